//! Messages about files, words and syntax.

mod files;
mod grammar;
mod literals;
mod marks;
mod words;

pub use self::files::*;
pub use self::grammar::*;
pub use self::literals::*;
pub use self::marks::*;
pub use self::words::*;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A fix mends at most so many places of a line, so that it can still be shown.
const MOST_EDITS: usize = 64;

/// Whether two diagnostics on one line come from one slip, so that only the first is worth showing.
pub fn have_one_cause(first: &Diagnostic, second: &Diagnostic) -> bool {
    let is_unbalanced =
        |diagnostic: &Diagnostic| matches!(diagnostic.code, "E0011" | "E0015" | "E0017" | "E0018");
    first.code == second.code && !matches!(first.code, "E0102" | "E0103" | "W0103")
        || is_unbalanced(first) && is_unbalanced(second)
}

/// Makes one diagnostic of two that have one cause.
pub fn merge(first: &mut Diagnostic, second: Diagnostic) {
    if first.code == "E0017" && matches!(second.code, "E0011" | "E0015") {
        // The bracket's partner was swallowed by a string, or mistyped.
        *first = second;
    } else if first.code == second.code
        && let ([fix], [later]) = (&mut first.fixes[..], &second.fixes[..])
        && fix.edits.len() < MOST_EDITS
    {
        fix.edits.extend_from_slice(&later.edits);
    }
}

/// Source text as a message quotes it: on one line, and short.
fn brief(text: &str) -> String {
    const LONGEST: usize = 32;
    let line = text.lines().next().unwrap_or_default();
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}

impl Diagnostic {
    /// Offers to write `right` in place of what stands at `span`.
    fn rewrite(self, span: Span, right: impl Into<String>) -> Diagnostic {
        let right = right.into();
        let shown = brief(right.trim());
        let title = match (right.is_empty(), span.start == span.end) {
            (true, _) => text!("删去它", "remove it"),
            (false, true) => text!("补上 `{shown}`", "add `{shown}`"),
            (false, false) => text!("改为 `{shown}`", "write `{shown}`"),
        };
        self.fix(title, span, right)
    }
}
