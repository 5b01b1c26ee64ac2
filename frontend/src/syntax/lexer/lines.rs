//! Indentation, and the skipping of library bodies by it.

use super::{Kind, Lexer};
use crate::diagnostic::catalogue::syntax as message;
use crate::syntax::keywords::continues_construct;

/// An indentation measured twice: with tabs as narrow as can be, and wider than any line.
/// If two lines compare alike both ways, they do so at every tab width.
#[derive(Clone, Copy, Default)]
pub struct Width {
    narrow: u32,
    wide: u64,
    line_start: usize,
}

const WIDE_TAB: u64 = 1 << 32;

#[derive(Default)]
pub struct Indentation {
    /// That of the current line, until its first token takes it.
    pub pending: Option<Width>,
    /// The lines that the current one may stand under, and then the current one.
    open: Vec<Width>,
    is_mixed: bool,
}

impl Lexer<'_> {
    pub(super) fn start_line(&mut self) {
        let mut width = Width { line_start: self.position, ..Width::default() };
        loop {
            let (length, columns) = match self.rest() {
                [b' ', ..] => (1, 1),
                [0xC2, 0xA0, ..] => (2, 1),
                [0xE3, 0x80, 0x80, ..] => (3, 2),
                [b'\x0C', ..] => (1, 0),
                [b'\t', ..] => {
                    width.wide = (width.wide / WIDE_TAB + 1) * WIDE_TAB - 1;
                    (1, 1)
                }
                _ => break,
            };
            self.position += length;
            width.narrow += columns;
            width.wide += u64::from(columns);
        }
        self.indentation.pending = Some(width);
        self.in_function_header &= !self.brackets.is_empty();
    }

    /// The indentation of the line, if no token has been made on it yet.
    pub(super) fn take_indent(&mut self) -> Option<u32> {
        let mut width = self.indentation.pending.take()?;
        if !self.brackets.is_empty() {
            return Some(width.narrow);
        }
        while let Some(&above) = self.indentation.open.last() {
            if above.narrow.cmp(&width.narrow) != above.wide.cmp(&width.wide) {
                self.report_mixture(width, above);
                width = above;
            }
            if above.narrow < width.narrow {
                break;
            }
            self.indentation.open.pop();
        }
        self.indentation.open.push(width);
        Some(width.narrow)
    }

    fn report_mixture(&mut self, line: Width, above: Width) {
        if !std::mem::replace(&mut self.indentation.is_mixed, true) {
            let [line, above] = [line, above].map(|width| {
                let rest = &self.text[width.line_start..];
                self.span(width.line_start, self.text.len() - rest.trim_start().len())
            });
            self.report(message::mixed_indentation(line, above));
        }
    }

    /// Makes one token of a function's body: the rest of this line and the deeper lines, with any `其中`.
    /// The library indents with spaces, and keeps even its strings and brackets deeper than their function.
    pub(super) fn skip_body(&mut self) {
        let margin = self.indentation.open.last().map_or(0, |width| width.narrow as usize);
        let mut end = self.line_end(self.position) + 1;
        let mut line_start = end;
        while line_start < self.text.len() {
            let line_end = self.line_end(line_start);
            let line = &self.text[line_start..line_end];
            let indent = line.bytes().take_while(|&byte| byte == b' ').count();
            let code = &line[indent..];
            let is_tail = || code.starts_with("其中") || code.starts_with(')') || continues_construct(code);
            if indent > margin || indent == margin && is_tail() {
                end = line_end + 1;
            } else if !code.is_empty() && !code.starts_with('“') {
                break;
            }
            line_start = line_end + 1;
        }
        self.push(Kind::SkippedBody, end);
        self.start_line();
    }
}
