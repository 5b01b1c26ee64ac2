//! Finds the extent of strings, templates and characters. The parser reads their escapes.

use super::{Bracket, Kind, Lexer, characters};
use crate::diagnostic::catalogue::syntax as message;

const RAW_QUOTE: &[u8] = b"\"\"\"";

impl Lexer<'_> {
    pub(super) fn string(&mut self) {
        let start = self.position;
        let is_raw = self.rest().starts_with(RAW_QUOTE);
        let inside = start + if is_raw { RAW_QUOTE.len() } else { 1 };
        let (first, depth, faults) =
            (self.out.tokens.len(), self.brackets.depth(), self.out.diagnostics.len());
        self.mark(Kind::Open(Bracket::Quote), inside);
        if self.string_contents(is_raw) || self.gave_up {
            return;
        }
        // Whatever was found inside, or in the brackets that the string took the closers of, follows from this.
        self.out.diagnostics.truncate(faults);
        self.out.tokens.truncate(first + 1);
        self.out.tokens[first].kind = Kind::Broken;
        self.brackets.forget(depth);
        self.indentation.pending = None;
        let end = self.line_end(start);
        self.out
            .comments
            .truncate(self.out.comments.partition_point(|comment| (comment.start as usize) < start));
        self.out.denormal.truncate(self.out.denormal.partition_point(|name| name.start < start));
        let ran_off_the_file = self.position == self.text.len();
        self.position = end;
        self.report(message::unclosed_string(self.span(start, inside), &self.text[start..inside]));
        if is_raw || ran_off_the_file {
            self.give_up();
        }
    }

    /// Reads up to and including the closing quote, and says whether there was one.
    fn string_contents(&mut self, is_raw: bool) -> bool {
        let mut end = self.position;
        loop {
            let rest = &self.text.as_bytes()[end..];
            match rest {
                [] => return false,
                [b'\n', ..] if !is_raw => return false,
                [b'\\', b'\\' | b'"' | b'$', ..] if !is_raw => end += 2,
                // Of more than three quotes, the last three close a raw string.
                [b'"', ..] if !is_raw || rest.starts_with(RAW_QUOTE) && rest.get(3) != Some(&b'"') => {
                    self.chunk(end);
                    self.mark(Kind::Close(Bracket::Quote), end + if is_raw { RAW_QUOTE.len() } else { 1 });
                    return true;
                }
                [b'$', b'{', ..] => {
                    self.chunk(end);
                    if !self.template(is_raw) {
                        return false;
                    }
                    end = self.position;
                }
                [b'$', ..] if characters::is_letter(self.character_at(end + 1)) => {
                    self.chunk(end);
                    self.push(Kind::Dollar, end + 1);
                    end = self.name_end(end + 1);
                    self.push(Kind::Run, end);
                }
                [b'$', ..] if self.character_at(end + 1) == '『' => {
                    self.chunk(end);
                    self.push(Kind::Dollar, end + 1);
                    self.quoted_name();
                    end = self.position;
                }
                _ => end += 1,
            }
        }
    }

    fn chunk(&mut self, end: usize) {
        if end > self.position {
            self.push(Kind::Chunk, end);
        }
    }

    /// Reads `${…}`, and says whether it was closed.
    fn template(&mut self, is_raw: bool) -> bool {
        let depth = self.brackets.depth();
        self.mark(Kind::Open(Bracket::Template), self.position + 2);
        while self.brackets.depth() > depth {
            match self.rest().first() {
                None => return false,
                Some(b'\n') if !is_raw && self.brackets.depth() == depth + 1 => return false,
                Some(_) => self.token(),
            }
        }
        true
    }

    pub(super) fn character_literal(&mut self) {
        let start = self.position;
        let mut end = start + 1;
        loop {
            match self.text.as_bytes()[end..] {
                [b'\'', ..] => return self.push(Kind::Char, end + 1),
                [b'\\', b'\\' | b'\'', ..] => end += 2,
                [] | [b'\n', ..] => break,
                _ => end += 1,
            }
        }
        self.push(Kind::Broken, end);
        self.report(message::unclosed_string(self.span(start, start + 1), "'"));
    }
}
