//! The words of a file as the parser read them, for the formatter and for editors.

use super::cut::Word;
use super::keywords::Keyword;
use crate::source::Span;
use crate::symbol::Symbol;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum WordClass {
    Keyword,
    /// The keyword of a declaration or an import.
    Opener,
    /// A keyword that joins operands, such as `的` or `且`.
    Connector,
    /// A name where it is declared.
    Declaration,
    Name,
    /// A name in a type.
    Type,
    Notation,
    Number,
    /// A character, or a stretch of a string.
    Text,
    /// The `=` of an assignment or a declaration.
    Equals,
    Mark,
}

impl WordClass {
    pub(super) fn of(word: Word) -> WordClass {
        match word {
            Word::Keyword(Keyword::Body | Keyword::Naming | Keyword::Each) => WordClass::Keyword,
            Word::Keyword(keyword) if keyword.is_connector() => WordClass::Connector,
            Word::Keyword(_) => WordClass::Keyword,
            Word::Name(_) | Word::UnknownName => WordClass::Name,
            Word::Number | Word::Numeral(_) => WordClass::Number,
            Word::Infix(_) | Word::Postfix(_) | Word::UnknownConnector => WordClass::Notation,
            Word::Mark(_) | Word::LineEnd => WordClass::Mark,
        }
    }
}

/// All that was read in one file, in order. The rest of a statement with an error is missing.
#[derive(Default, Debug)]
pub struct Recording {
    pub words: Vec<Written>,
    pub comments: Vec<Span>,
    /// Each local, label and type parameter, with the stretch in which it is in scope.
    pub scopes: Vec<(Symbol, Span)>,
}

/// A word or a mark.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub span: Span,
    pub class: WordClass,
    /// The line that it is the first word of.
    pub line: Option<Line>,
    /// Whether the words would be cut otherwise without the space before it.
    pub needs_space: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub role: LineRole,
    /// Its indentation, in columns.
    pub indent: u32,
    /// How many layout blocks its statement stands in, the file among them.
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum LineRole {
    Statement,
    /// It goes on with a statement at that statement's own indentation, as `否则` does.
    Clause,
    /// It goes on with a statement by being deeper.
    Continuation,
    Bracketed,
}
