//! The words of a file as the parser read them, for the formatter and for editors.

use super::cut::Word;
use super::keywords::Keyword;
use crate::source::Span;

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
    pub words: Vec<(Span, WordClass)>,
    pub comments: Vec<Span>,
    /// Where each line of a layout block or of the top level starts. Any other line continues one of these.
    pub statement_starts: Vec<u32>,
}

impl Recording {
    pub(super) fn add(&mut self, span: Span, class: WordClass) {
        self.words.push((span, class));
    }

    pub(super) fn start_statement(&mut self, offset: u32) {
        self.statement_starts.push(offset);
    }
}
