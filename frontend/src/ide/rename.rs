//! Renames a declaration and its uses.
//!
//! A new name can change how a run is cut, or hide another name, so the renamed program is checked again.

use super::{Analysis, spelled, unbracketed};
use crate::diagnostic::Text;
use crate::source::{FileId, Span, edited};
use crate::syntax::words::{WordClass, Written};

impl Analysis {
    /// The name at `offset` and every place where it is written, if it can be renamed.
    pub fn renamable(&self, file: FileId, offset: u32) -> Result<(Span, Vec<Span>), Text> {
        let found =
            self.name_at(file, offset).ok_or_else(|| text!("这里没有名字", "there is no name here"))?;
        let name = unbracketed(self.text(found.definition));
        let mut places = self.references(found.definition);
        if places.iter().any(|place| self.sources()[place.file].in_library) {
            return Err(text!(
                "`{name}` 是标准库声明的，不能改名",
                "`{name}` is declared by the standard library, and cannot be renamed"
            ));
        }
        // A notation or an import's alias stands for the declaration under a name of its own.
        let is_notation =
            |span: Span| self.word_at(span).is_some_and(|word| word.class == WordClass::Notation);
        places.retain(|&place| unbracketed(self.text(place)) == name && !is_notation(place));
        let is_declared =
            self.word_at(found.definition).is_some_and(|word| word.class == WordClass::Declaration);
        if !is_declared || !places.contains(&found.span) {
            return Err(text!(
                "这不是声明的名字，不能改名",
                "this is not a declared name, and cannot be renamed"
            ));
        }
        Ok((found.span, places))
    }

    pub fn rename(&self, file: FileId, offset: u32, new_name: &str) -> Result<Vec<(Span, String)>, Text> {
        let (_, places) = self.renamable(file, offset)?;
        let name = unbracketed(new_name.trim());
        if name.is_empty() || name.contains(['』', '\n']) {
            return Err(text!("`{new_name}` 不能作名字", "`{new_name}` cannot be a name"));
        }
        let (meaning, errors) = (self.meaning(), self.error_count());
        for spelling in [spelled(name), format!("『{name}』")] {
            let edits: Vec<(Span, String)> = places.iter().map(|&place| (place, spelling.clone())).collect();
            let renamed = self.analyse_again(self.inputs(|file, source| {
                Some(edited(&source.text, edits.iter().filter(|(place, _)| place.file == file).collect()))
            }));
            if renamed.error_count() <= errors && renamed.meaning() == meaning {
                return Ok(edits);
            }
        }
        Err(text!(
            "改名为 `{name}` 会与别的名字冲突，或改变程序的意思",
            "the name `{name}` would clash with another, or change what the program means"
        ))
    }

    fn error_count(&self) -> usize {
        self.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    fn word_at(&self, span: Span) -> Option<&Written> {
        self.words(span.file).get(self.word_number(span).1).filter(|word| word.span == span)
    }

    /// A place, in a form that a change of spelling does not move.
    fn word_number(&self, span: Span) -> (FileId, usize) {
        let words = self.words(span.file);
        (
            span.file,
            if words.is_empty() {
                span.start as usize
            } else {
                words.partition_point(|word| word.span.start < span.start)
            },
        )
    }

    /// Which word stands for which.
    fn meaning(&self) -> Vec<[(FileId, usize); 2]> {
        self.program
            .index
            .uses
            .iter()
            .map(|used| [used.span, used.definition].map(|span| self.word_number(span)))
            .collect()
    }
}
