//! The part of a file that a message shows: the lines that hold its spans, with huge ones abridged.

use std::ops::Range;

use annotate_snippets::Snippet;
use jueju_frontend::source::{SourceFile, Span};

/// A line of up to this many bytes is shown whole.
const LONGEST_LINE: usize = 240;
/// Of a longer line, this many bytes are kept on each side of where a span starts or ends.
const CONTEXT: usize = 36;

pub struct Excerpt {
    /// Whether something before a span has been left out of its line.
    pub is_abridged: bool,
    first_line: usize,
    text: String,
    /// Where each piece that is kept starts, in the file and in `text`.
    pieces: Vec<(usize, usize)>,
}

impl Excerpt {
    /// There must be at least one span, and all are in `file`.
    pub fn around(spans: &[Span], file: &SourceFile) -> Excerpt {
        // The end of the file is shown as the end of its last line.
        let last = file.text.strip_suffix('\n').unwrap_or(&file.text).len();
        let ends = spans.iter().flat_map(|span| [span.start, span.end]);
        let mut marks: Vec<_> = ends.map(|offset| last.min(offset as usize)).collect();
        marks.sort();
        let [first_line, last_line] =
            [0, marks.len() - 1].map(|index| file.line(marks[index] as u32) as usize);

        let mut excerpt = Excerpt { is_abridged: false, first_line, text: String::new(), pieces: Vec::new() };
        let starts = file.line_starts();
        for line in first_line..=last_line {
            let end = starts.get(line).map_or(last, |&next| next as usize - 1);
            excerpt.add_line(&file.text, starts[line - 1] as usize..end, &marks);
            excerpt.text.push('\n');
        }
        excerpt.text.pop();
        excerpt
    }

    fn add_line(&mut self, source: &str, line: Range<usize>, marks: &[usize]) {
        let reach = if line.len() <= LONGEST_LINE { LONGEST_LINE } else { CONTEXT };
        let mut marks: Vec<_> =
            marks.iter().copied().filter(|mark| (line.start..=line.end).contains(mark)).collect();
        if marks.is_empty() {
            marks.push(line.start);
        }
        let mut shown_to = line.start;
        for mark in marks {
            let start = source.floor_char_boundary(mark.saturating_sub(reach)).max(shown_to);
            let end = source.ceil_char_boundary(mark + reach).min(line.end);
            if start > shown_to {
                self.is_abridged = true;
                self.text += "...";
            }
            self.pieces.push((start, self.text.len()));
            self.text += &source[start..end];
            shown_to = end;
        }
        if shown_to < line.end {
            self.text += "...";
        }
    }

    /// Where one of the spans lies in the excerpt.
    pub fn range(&self, span: Span) -> Range<usize> {
        let place = |offset: u32| {
            let after = self.pieces.partition_point(|&(start, _)| start <= offset as usize);
            let (in_file, in_text) = self.pieces[after - 1];
            self.text.len().min(in_text + offset as usize - in_file)
        };
        place(span.start)..place(span.end)
    }

    pub fn snippet<'a, T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(self.text.clone()).line_start(self.first_line)
    }
}
