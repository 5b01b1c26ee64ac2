//! Source files, and places in them.

use std::cell::OnceCell;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

pub type Sources = PrimaryMap<FileId, SourceFile>;

pub struct SourceFile {
    /// The path as messages and traces show it.
    pub path: String,
    /// The decoded text, in which every line ends in `\n`.
    pub text: Rc<str>,
    /// Whether the file belongs to the embedded standard library.
    pub in_library: bool,
    line_starts: OnceCell<Vec<u32>>,
}

impl SourceFile {
    pub fn new(path: String, text: Rc<str>, in_library: bool) -> SourceFile {
        SourceFile { path, text, in_library, line_starts: OnceCell::new() }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_line_ends = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
            std::iter::once(0).chain(after_line_ends).collect()
        })
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// The column of `offset` in characters, counted from 1.
    pub fn column(&self, offset: u32) -> u32 {
        let start = self.line_starts()[self.line(offset) as usize - 1];
        self.text[start as usize..offset as usize].chars().count() as u32 + 1
    }
}

/// `text` with each span replaced. Of edits that overlap, only the first is made.
pub fn edited(text: &str, mut edits: Vec<&(Span, String)>) -> String {
    edits.sort_by_key(|(span, _)| *span);
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        if let Some(kept) = text.get(done..span.start as usize) {
            result.extend([kept, replacement]);
            done = span.end as usize;
        }
    }
    result + &text[done..]
}
