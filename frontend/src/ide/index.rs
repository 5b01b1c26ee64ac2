//! What the checker notes for editors: which declaration each name stands for.

use crate::program::Type;
use crate::source::Span;

/// The name that completion puts at the cursor. The checker lists the members that could stand in its place.
pub const CURSOR: &str = "光标处";

/// Empty unless the program was parsed with [`crate::syntax::Syntax::parse_recording`].
#[derive(Default)]
pub struct Index {
    /// In any order, and perhaps more than once.
    pub uses: Vec<Use>,
    /// For each access of the member [`CURSOR`]: its span, and the name of every declaration that fits the receiver.
    pub receivers: Vec<(Span, Vec<Span>)>,
    /// The name of each member, with that of a member that it overrides or implements.
    pub overrides: Vec<(Span, Span)>,
}

/// A name in one of the user's files. A declaration is a use of itself.
#[derive(Clone, Copy)]
pub struct Use {
    pub span: Span,
    /// The name in the declaration.
    pub definition: Span,
    /// The type of the value, for a local, a parameter or a property.
    pub ty: Option<Type>,
}
