//! The values of numbers, characters and strings.

use std::str::CharIndices;

use super::{Parse, Parser, Reported};
use crate::diagnostic::catalogue::syntax as message;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Prefix};
use crate::syntax::cut::{Expect, Word};
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::numerals::{self, Number, NumberFault};
use crate::syntax::vocabulary::Origin;
use crate::syntax::words::WordClass;

impl Parser<'_> {
    /// A number without its sign. After a `-`, the magnitude of the least 长数 fits too, and wraps to it.
    pub(super) fn number(&mut self, after_minus: bool) -> ExprKind {
        let word = self.peek(Expect::Operand);
        let span = self.take();
        if let Word::Numeral(value) = word {
            return ExprKind::Integer { value, is_long: false };
        }
        let text = self.slice(span);
        let diagnostic = match numerals::arabic(text) {
            Ok(Number::Integer { magnitude, is_long })
                if magnitude <= i64::MAX as u64 + u64::from(after_minus) =>
            {
                return ExprKind::Integer { value: magnitude as i64, is_long };
            }
            Ok(Number::Real(value)) => return ExprKind::Real(value),
            Ok(Number::ShortReal(value)) => return ExprKind::ShortReal(value),
            Ok(Number::Integer { .. }) | Err(NumberFault::TooLarge) => message::number_too_large(span),
            Err(NumberFault::LeadingZero) => message::leading_zero(span, text),
            Err(NumberFault::Malformed) => message::malformed_number(span, text),
        };
        self.report(diagnostic);
        ExprKind::Error
    }

    /// The number after the `-` at `start`. The sign is part of the literal unless something binds to it more tightly.
    pub(super) fn negative_number(&mut self, start: u32) -> Parse<Expr> {
        let (digits, kind) = (self.offset, self.number(true));
        let needs_sign = matches!(kind, ExprKind::Integer { value: i64::MIN, .. });
        let literal = self.finish(digits, kind);
        let literal_span = literal.span;
        let operand = self.postfixed(literal)?;
        let span = self.span(start, operand.span.end);
        let kind = match operand.kind {
            ExprKind::Integer { value, is_long } => {
                ExprKind::Integer { value: value.wrapping_neg(), is_long }
            }
            ExprKind::Real(value) => ExprKind::Real(-value),
            ExprKind::ShortReal(value) => ExprKind::ShortReal(-value),
            _ if needs_sign => return Err(self.fail(message::number_too_large(literal_span))),
            _ => ExprKind::Prefix(Prefix::Minus, Box::new(operand)),
        };
        Ok(Expr { kind, span })
    }

    pub(super) fn character(&mut self) -> ExprKind {
        let span = self.take_token(WordClass::Text);
        let inside = self.span(span.start + 1, span.end - 1);
        let text = self.unescape(inside);
        let mut characters = text.chars();
        if let (Some(character), None) = (characters.next(), characters.next()) {
            return ExprKind::Char(character);
        }
        self.fail(message::not_one_character(span, self.slice(inside)));
        ExprKind::Error
    }

    pub(super) fn string(&mut self) -> Parse<ExprKind> {
        let is_raw = self.slice(self.here()).len() > 1;
        let mut pieces = self.bracketed(Bracket::Quote, |parser| {
            let mut pieces = Vec::new();
            while !parser.at(Kind::Close(Bracket::Quote)) {
                pieces.push(parser.string_piece(is_raw)?);
            }
            Ok(pieces)
        })?;
        Ok(match &mut pieces[..] {
            [] => ExprKind::Text(String::new()),
            [Expr { kind: ExprKind::Text(text), .. }] => ExprKind::Text(std::mem::take(text)),
            _ => ExprKind::Template(pieces),
        })
    }

    fn string_piece(&mut self, is_raw: bool) -> Parse<Expr> {
        match self.kind() {
            Kind::Chunk => {
                let span = self.take_token(WordClass::Text);
                let text = if is_raw { self.slice(span).to_owned() } else { self.unescape(span) };
                Ok(Expr { kind: ExprKind::Text(text), span })
            }
            Kind::Dollar => self.template_name(),
            Kind::Open(Bracket::Template) => self.bracketed(Bracket::Template, Self::expression),
            _ => Err(Reported),
        }
    }

    /// `$名`, which takes the whole run.
    fn template_name(&mut self) -> Parse<Expr> {
        let dollar = self.take_mark();
        let (span, text) = (self.here(), self.run());
        let kind = match text {
            "我" => ExprKind::This,
            "它" | "你" => {
                self.uses_it |= text == "它";
                Self::pronoun(text, span).kind
            }
            _ => match self.known_beginning(text) {
                Some(length) => {
                    self.report(message::template_name_runs_on(dollar.to(span), text, length));
                    ExprKind::Error
                }
                None => {
                    return Ok(Expr {
                        kind: ExprKind::Name { name: self.whole_name()?, type_arguments: Vec::new() },
                        span,
                    });
                }
            },
        };
        self.take_token(WordClass::Keyword);
        Ok(Expr { kind, span })
    }

    /// If `text` is unknown, the length of the user's longest name or pronoun that it starts with.
    fn known_beginning(&self, text: &str) -> Option<usize> {
        let (length, _, entry) = self
            .vocabulary
            .prefixes(text)
            .filter(|&(length, _, entry)| {
                self.view.sees(entry) || matches!(&text[..length], "它" | "我" | "你")
            })
            .last()?;
        let is_own = entry.is_local() || entry.is_from(Origin::User) || entry.keyword.is_some();
        (length < text.len()
            && is_own
            && !self.vocabulary.find(text).is_some_and(|entry| entry.is_from(Origin::Unimported)))
        .then_some(length)
    }

    fn unescape(&mut self, span: Span) -> String {
        let source = self.slice(span);
        if !source.contains('\\') {
            return source.to_owned();
        }
        let mut text = String::with_capacity(source.len());
        let mut characters = source.char_indices();
        while let Some((start, character)) = characters.next() {
            let value = if character == '\\' { escape(&mut characters) } else { Some(character) };
            text.push(value.unwrap_or_else(|| {
                let faulty = self.span(span.start + start as u32, span.start + characters.offset() as u32);
                self.report(message::bad_escape(faulty, self.slice(faulty)));
                char::REPLACEMENT_CHARACTER
            }));
        }
        text
    }
}

/// Reads what follows a backslash.
fn escape(characters: &mut CharIndices) -> Option<char> {
    Some(match characters.next()?.1 {
        't' => '\t',
        'b' => '\u{8}',
        'n' => '\n',
        'r' => '\r',
        same @ ('"' | '\'' | '$' | '\\') => same,
        'u' => {
            let first = code_unit(characters)?;
            let is_pair = (0xD800..0xDC00).contains(&first) && characters.as_str().starts_with("\\u");
            let second = if is_pair { characters.nth(1).and_then(|_| code_unit(characters)) } else { None };
            char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?
        }
        _ => return None,
    })
}

fn code_unit(characters: &mut CharIndices) -> Option<u16> {
    let digits = characters
        .as_str()
        .get(..4)
        .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    characters.nth(3);
    u16::from_str_radix(digits, 16).ok()
}
