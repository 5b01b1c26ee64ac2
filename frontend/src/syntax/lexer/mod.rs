//! Finds all that needs no vocabulary: runs, marks, strings, comments, indentation and matching brackets.
//!
//! A mark typed in the wrong width is reported and then stands for the right one, so that parsing goes on.

mod brackets;
pub mod characters;
mod lines;
mod strings;
mod token;

use std::ops::Range;

use self::brackets::Brackets;
use self::lines::Indentation;
pub use self::token::{Bracket, Kind, Token};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax as message;
use crate::source::{FileId, Span};

/// How deep brackets, templates, blocks and types may nest.
pub const MAX_NESTING: usize = 1000;
/// Text with more faults than this is no program.
const MAX_FAULTS: usize = 10_000;

/// A generous guess, for reserving room. What is not used is never touched, and so costs less than growing would.
const BYTES_PER_TOKEN: usize = 4;

#[derive(Default)]
pub struct Lexed {
    /// Ends with [`Kind::End`], and holds nothing else if the lexer gave up.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    /// The names that are not in NFC.
    pub denormal: Vec<Range<usize>>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bodies {
    Lex,
    /// Make one token of each function's body, found by its indentation alone.
    Skip,
}

/// Lexes `text` from `start`, which is its beginning or that of a skipped body. The text ends in `\n`.
pub fn lex(file: FileId, text: &str, start: usize, bodies: Bodies) -> Lexed {
    let room = if bodies == Bodies::Lex { (text.len() - start) / BYTES_PER_TOKEN } else { 0 };
    let mut lexer = Lexer {
        file,
        text,
        position: start,
        bodies,
        in_function_header: false,
        indentation: Indentation::default(),
        brackets: Brackets::default(),
        gave_up: false,
        out: Lexed { tokens: Vec::with_capacity(room), ..Lexed::default() },
    };
    if start == 0 {
        lexer.position = if text.starts_with("#!") { lexer.line_end(0) } else { 0 };
        lexer.start_line();
    }
    while lexer.position < text.len() {
        lexer.token();
    }
    lexer.abandon_brackets(0);
    if lexer.gave_up {
        lexer.out.tokens.clear();
    }
    lexer.indentation.pending = None;
    lexer.push(Kind::End, text.len());
    lexer.out
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    position: usize,
    bodies: Bodies,
    in_function_header: bool,
    indentation: Indentation,
    brackets: Brackets,
    gave_up: bool,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn character_at(&self, position: usize) -> char {
        self.text[position..].chars().next().unwrap_or('\n')
    }

    fn line_end(&self, position: usize) -> usize {
        memchr::memchr(b'\n', &self.text.as_bytes()[position..])
            .map_or(self.text.len(), |length| position + length)
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.gave_up {
            self.out.diagnostics.push(diagnostic);
        }
        if self.out.diagnostics.len() >= MAX_FAULTS {
            self.give_up();
        }
    }

    fn give_up(&mut self) {
        self.gave_up = true;
        self.position = self.text.len();
    }

    /// Makes a token of the text from here to `end`.
    fn push(&mut self, kind: Kind, end: usize) {
        let indent = self.take_indent();
        let last = self.out.tokens.len() as u32;
        self.out.tokens.push(Token {
            kind,
            start: self.position.min(end) as u32,
            end: end as u32,
            indent,
            last,
        });
        self.position = self.position.max(end);
    }

    /// Reads one token, space or comment.
    fn token(&mut self) {
        let start = self.position;
        match self.rest() {
            [b' ' | b'\t' | b'\x0C', ..] => self.position += 1,
            [b'\n', ..] => {
                self.position += 1;
                self.start_line();
            }
            [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0xE4..=0xE9, ..] => self.run(),
            [b'"', ..] => self.string(),
            [b'\'', ..] => self.character_literal(),
            [b'/', b'/' | b'*', ..] => self.foreign_comment(),
            [b'=', ..] if self.in_function_header && self.brackets.is_empty() => self.skip_body(),
            [b':', b':', ..] => self.push(Kind::ColonColon, start + 2),
            rest => match (characters::foreign_operator(rest), rest) {
                (Some(length), _) => self.push(Kind::Foreign, start + length),
                (None, [b'.', b'.', ..]) => self.push(Kind::DotDot, start + 2),
                (None, [b'.', b'\n', ..]) => self.wrong_mark(start + 1, "。", Kind::FullStop),
                (None, _) => self.other(self.character_at(start)),
            },
        }
    }

    fn other(&mut self, character: char) {
        let end = self.position + character.len_utf8();
        if character == '：' && self.text[end..].starts_with('：') {
            return self.wrong_mark(end + character.len_utf8(), "::", Kind::ColonColon);
        }
        if let Some(kind) = characters::mark(character) {
            return self.mark(kind, end);
        }
        match character {
            '\u{3000}' | '\u{A0}' => self.position = end,
            '“' => self.comment("“", "”"),
            '‘' => self.comment("‘", "’"),
            '『' => self.quoted_name(),
            '{' => self.open_brace(),
            '}' => self.close_brace(),
            _ if characters::continues_name(character) => self.run(),
            _ if characters::is_symbol(character) => {
                let symbols = self.text[end..].find(|next| !characters::is_symbol(next));
                self.push(Kind::Run, symbols.map_or(self.text.len(), |length| end + length));
            }
            _ => self.unusable(character),
        }
    }

    fn unusable(&mut self, character: char) {
        let end = self.position + character.len_utf8();
        match characters::intended_mark(character).and_then(|right| Some((right, characters::mark(right)?))) {
            Some((right, kind)) => self.wrong_mark(end, right.encode_utf8(&mut [0; 4]), kind),
            None => {
                self.report(message::unusable_character(self.span(self.position, end), character));
                self.push(Kind::Broken, end);
            }
        }
    }

    fn wrong_mark(&mut self, end: usize, right: &str, kind: Kind) {
        let start = self.position;
        self.mark(kind, end);
        self.report(message::wrong_mark(self.span(start, end), &self.text[start..end], right));
    }

    fn run(&mut self) {
        let mut end = self.name_end(self.position);
        if end == self.position {
            return self.unusable(self.character_at(end));
        }
        while self.continues_number(end) {
            end = self.name_end(end + 1);
        }
        if self.bodies == Bodies::Skip && self.brackets.is_empty() {
            let run = &self.text[self.position..end];
            if self.in_function_header && run == "为" {
                return self.skip_body();
            }
            self.in_function_header |= run == "事" || run.ends_with("的事");
        }
        self.push(Kind::Run, end);
    }

    /// Where the name characters from `start` end.
    fn name_end(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = start;
        let mut is_simple = true;
        loop {
            match bytes[end..] {
                [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => end += 1,
                // U+4E00 to U+9FFF, where nearly all Chinese characters are.
                [0xE4, 0xB8..=0xBF, ..] | [0xE5..=0xE9, ..] => end += 3,
                [0x80..=0xFF, ..] if characters::continues_name(self.character_at(end)) => {
                    end += self.character_at(end).len_utf8();
                    is_simple = false;
                }
                _ => break,
            }
        }
        if !is_simple {
            self.note_if_denormal(start..end);
        }
        end
    }

    fn note_if_denormal(&mut self, name: Range<usize>) {
        if !unicode_normalization::is_nfc(&self.text[name.clone()]) {
            self.out.denormal.push(name);
        }
    }

    /// Whether the mark at `end` is the point of `1.5` or the sign of `1e-3`, and so part of the run.
    fn continues_number(&self, end: usize) -> bool {
        let (before, after) = self.text.as_bytes()[self.position..].split_at(end - self.position);
        match (before, after) {
            ([.., b'0'..=b'9'], [b'.', b'0'..=b'9', ..]) => true,
            ([mantissa @ .., b'e' | b'E'], [b'+' | b'-', b'0'..=b'9', ..]) => {
                let digits = mantissa
                    .iter()
                    .rev()
                    .take_while(|byte| matches!(byte, b'0'..=b'9' | b'_' | b'.'))
                    .count();
                digits > 0 && !mantissa[..mantissa.len() - digits].last().is_some_and(u8::is_ascii_alphabetic)
            }
            _ => false,
        }
    }

    fn quoted_name(&mut self) {
        let inside = self.position + '『'.len_utf8();
        let rest = &self.text[inside..];
        match rest.find(['』', '\n']).filter(|&length| rest[length..].starts_with('』')) {
            Some(0) => {
                let end = inside + '』'.len_utf8();
                self.report(message::empty_name(self.span(self.position, end)));
                self.push(Kind::Broken, end);
            }
            Some(length) => {
                self.note_if_denormal(inside..inside + length);
                self.push(Kind::Quoted, inside + length + '』'.len_utf8());
            }
            None => {
                self.report(message::unclosed_bracket(self.span(self.position, inside), "『", "』"));
                self.push(Kind::Broken, self.line_end(inside));
            }
        }
    }

    fn comment(&mut self, opener: &str, closer: &str) {
        let start = self.position;
        let mut depth = 0usize;
        // All four quotation marks start with the same byte, which Chinese text never does.
        for offset in memchr::memchr_iter(0xE2, self.rest()) {
            let rest = &self.text[start + offset..];
            if rest.starts_with(opener) {
                depth += 1;
            } else if rest.starts_with(closer) {
                depth -= 1;
                if depth == 0 {
                    self.position = start + offset + closer.len();
                    return self.out.comments.push(self.span(start, self.position));
                }
            }
        }
        self.report(message::unclosed_comment(self.span(start, start + opener.len()), closer));
        self.give_up();
    }

    /// `//` and `/* */`.
    fn foreign_comment(&mut self) {
        let start = self.position;
        let (inside_end, end) = match self.text[start..].strip_prefix("/*").map(|rest| rest.find("*/")) {
            Some(Some(length)) => (start + 2 + length, start + 4 + length),
            Some(None) => (self.text.len(), self.text.len()),
            None => (self.line_end(start), self.line_end(start)),
        };
        self.position = end;
        self.report(message::foreign_comment(self.span(start, end), self.text[start + 2..inside_end].trim()));
    }
}
