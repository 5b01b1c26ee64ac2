//! What each word is. With no spaces between words, colour is what shows a reader the cut.

use super::{Analysis, Kind};
use crate::source::{FileId, Span};
use crate::syntax::words::{WordClass, Written};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Highlight {
    Keyword,
    /// A connector or a notation.
    Operator,
    Type,
    Function,
    Property,
    Entry,
    Variable,
    Number,
    Text,
    Comment,
}

impl Analysis {
    /// The words and comments of a file in order, each with whether it is a declaration.
    pub fn highlights(&self, file: FileId) -> Vec<(Span, Highlight, bool)> {
        let words = self.words(file);
        let coloured = words.iter().enumerate().filter_map(|(index, word)| {
            Some((
                word.span,
                self.highlight(word, words.get(index + 1))?,
                word.class == WordClass::Declaration,
            ))
        });
        let comments =
            self.program.syntax.recordings.get(&file).into_iter().flat_map(|recording| &recording.comments);
        let mut all: Vec<_> =
            coloured.chain(comments.map(|&comment| (comment, Highlight::Comment, false))).collect();
        all.sort_by_key(|&(span, ..)| span);
        all
    }

    fn highlight(&self, word: &Written, next: Option<&Written>) -> Option<Highlight> {
        Some(match word.class {
            WordClass::Keyword | WordClass::Opener => Highlight::Keyword,
            WordClass::Connector | WordClass::Notation => Highlight::Operator,
            WordClass::Type => Highlight::Type,
            WordClass::Number => Highlight::Number,
            WordClass::Text => Highlight::Text,
            WordClass::Mark if self.text(word.span).starts_with('"') => Highlight::Text,
            WordClass::Mark | WordClass::Equals => return None,
            WordClass::Name | WordClass::Declaration => match self.kind_of(word.span) {
                Some(Kind::Function | Kind::Method) => Highlight::Function,
                Some(Kind::Property | Kind::Constant) => Highlight::Property,
                Some(Kind::Entry) => Highlight::Entry,
                Some(_) => Highlight::Type,
                None if next.is_some_and(|next| next.line.is_none() && self.text(next.span) == "(") => {
                    Highlight::Function
                }
                None => Highlight::Variable,
            },
        })
    }

    fn kind_of(&self, name: Span) -> Option<Kind> {
        let uses = &self.program.index.uses;
        let definition =
            uses.binary_search_by_key(&name, |used| used.span).map_or(name, |index| uses[index].definition);
        self.declared(definition).map(|declared| declared.kind)
    }
}
