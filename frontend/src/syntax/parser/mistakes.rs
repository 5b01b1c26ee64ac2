//! Says what is wrong with the next word, and finds the place to go on from.

use super::{Parse, Parser, Reported};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::cut::{Flaw, Word};
use crate::syntax::keywords::Keyword;
use crate::syntax::lexer::Kind;
use crate::syntax::similar::similar;
use crate::syntax::vocabulary::{Origin, Role};
use crate::syntax::{MAX_ERRORS, keywords, numerals};

/// Of a long run, so many words are shown on each side of the unknown one.
const WORDS_SHOWN: usize = 8;

impl Parser<'_> {
    /// Reports a mistake that parsing can go on from.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if self.gave_up {
            return;
        }
        if diagnostic.is_error() {
            self.lines_with_errors.insert(self.source.line(diagnostic.span.start));
        }
        self.diagnostics.push(diagnostic);
    }

    /// Reports a mistake unless its line has one already, which it probably follows from.
    pub(super) fn fail(&mut self, diagnostic: Diagnostic) -> Reported {
        if !self.has_error_on_line(diagnostic.span) {
            self.report(diagnostic);
        }
        Reported
    }

    /// A word and the spaces beside it, for a fix that sets them anew.
    pub(super) fn with_spaces(&self, word: Span) -> Span {
        let before = self.text[..word.start as usize].trim_end_matches(' ');
        let after = self.text[word.end as usize..].trim_start_matches(' ');
        let start = if before.ends_with('\n') { word.start } else { before.len() as u32 };
        self.span(start, (self.text.len() - after.len()) as u32)
    }

    fn has_error_on_line(&self, span: Span) -> bool {
        self.lines_with_errors.contains(&self.source.line(span.start))
    }

    pub(super) fn give_up(&mut self) -> Reported {
        self.gave_up = true;
        self.jump_to(self.tokens.len());
        Reported
    }

    /// Skips the rest of the statement's line, with the deeper lines and the clauses that belong to it.
    pub(super) fn skip_statement(&mut self) {
        (self.pending_operand, self.pending_safe, self.pending_negation) = (None, None, None);
        if self.lines_with_errors.len() > MAX_ERRORS {
            self.give_up();
        }
        // Starting over from the line's first token keeps the walk outside of all brackets.
        let mut index = self.layout.line_start;
        while self.tokens[index].kind != Kind::End {
            index = self.tokens[index].last as usize + 1;
            let token = self.tokens[index];
            let text = token.text(self.text);
            let is_clause = keywords::continues_construct(text) || text == "其中";
            let margin = self.layout.margin;
            if index >= self.index
                && token.indent.is_some_and(|indent| indent < margin || indent == margin && !is_clause)
            {
                break;
            }
        }
        self.jump_to(index);
    }

    pub(super) fn end_of_line(&mut self) -> Parse<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.unexpected(Expected::LineEnd)) }
    }

    /// The best account of why the next word is not the `expected` one.
    pub(super) fn unexpected(&mut self, expected: Expected) -> Reported {
        let here = self.piece().filter(|_| !self.at_line_end()).map_or(self.here(), |(_, span)| span);
        let found = self.slice(here);
        let wants_operand = expected == Expected::Expression;
        let diagnostic = match self.kind() {
            Kind::Broken => return Reported,
            _ if wants_operand && let Some(comment) = self.comment_as_operand() => comment,
            Kind::End => message::expected_at_line_end(self.gap(), expected),
            Kind::Brace => message::braces(here, None),
            Kind::Foreign => message::foreign_operator(here, found, None),
            Kind::Bang if wants_operand => message::foreign_operator(here, found, Some("非")),
            Kind::Run
                if keywords::continues_construct(found)
                    && (wants_operand || expected == Expected::LineEnd) =>
            {
                message::orphan_clause(self.span(here.start, here.start + 6), &found[..6])
            }
            _ if expected == Expected::LineEnd && self.starts_line() => message::unexpected_indentation(here),
            Kind::FullStop if expected == Expected::LineEnd => message::stray_full_stop(here),
            Kind::Pause if expected == Expected::LineEnd => message::wrong_mark(here, found, "；"),
            Kind::Equals
                if !wants_operand && (self.layout.in_brackets || expected == Expected::Spelling("，")) =>
            {
                message::assignment_as_value(here)
            }
            Kind::Run if let Some(right) = keywords::in_place_of(self.run()) => {
                message::foreign_word(self.here(), self.run(), right)
            }
            _ if expected == Expected::LineEnd && self.just_closed() => {
                message::missing_separator(self.gap(), here)
            }
            _ => message::expected(here, expected, found),
        };
        self.fail(diagnostic)
    }

    /// The error for a comment on this line that stands where a string may have been meant.
    pub(super) fn comment_as_operand(&self) -> Option<Diagnostic> {
        let comment = *self.comments_before().first()?;
        let is_in_line = self.layout.in_brackets
            || !self.slice(self.span(self.previous_end.min(comment.start), comment.start)).contains('\n');
        is_in_line.then(|| message::comment_as_operand(comment, self.slice(comment)))
    }

    pub(super) fn report_flaw(&mut self, flaw: Flaw, word: Word, span: Span) {
        let text = self.slice(span);
        self.report(match flaw {
            Flaw::Unbracketed => message::name_needs_brackets(span, text),
            Flaw::NotInForce => message::notation_not_in_force(span, text, matches!(word, Word::Postfix(_))),
            Flaw::Misspelled(right) => message::foreign_operator(span, text, Some(right)),
        });
    }

    /// Whether the unknown piece that comes next is a name on its own, which the checker can say more about.
    pub(super) fn is_lone_unknown_name(&self, text: &str) -> bool {
        self.cutter.pieces.len() == 1 && keywords::is_plain(text) && keywords::in_place_of(text).is_none()
    }

    /// Reports the unknown piece that comes next.
    pub(super) fn unknown_piece(&mut self) -> Reported {
        let Some((piece, span)) = self.piece().filter(|(_, span)| !self.has_error_on_line(*span)) else {
            return Reported;
        };
        let text = self.slice(span);
        let is_name = piece.word == Word::UnknownName;
        let jump = ["回", "抛下", "停下", "略过"].into_iter().find(|jump| text.starts_with(jump));
        let diagnostic = if let Some(right) = keywords::in_place_of(text) {
            self.note_foreign_declaration(right);
            message::foreign_word(span, text, right)
        } else if !is_name {
            self.uncuttable(span, false)
        } else if text.chars().all(|character| numerals::is_numeral_character(character) || character == '〇')
        {
            message::malformed_numeral(span, text, numerals::digit_by_digit(text))
        } else if text.starts_with(|first: char| first.is_numeric() && !first.is_alphabetic()) {
            message::malformed_number(span, text)
        } else if keywords::continues_construct(text) {
            return self.unexpected(Expected::Expression);
        } else if let Some(jump) = jump.filter(|jump| self.is_word_after(text, jump)) {
            message::jump_as_value(self.span(span.start, span.start + jump.len() as u32), jump)
        } else if let Some(connector) = keywords::strict_prefix(text)
            .filter(|word| keywords::is_connector(word) && self.is_word_after(text, word))
        {
            message::missing_left_operand(
                self.span(span.start, span.start + connector.len() as u32),
                connector,
            )
        } else if keywords::is_regular(text) || keywords::strict_prefix(text) == Some(text) {
            message::expected(span, Expected::Expression, text)
        } else {
            self.uncuttable(span, true)
        };
        self.fail(diagnostic)
    }

    /// Whether `text` looks like `keyword` and its operand, rather than like a name that starts with it.
    fn is_word_after(&self, text: &str, keyword: &str) -> bool {
        let rest = &text[keyword.len()..];
        rest.is_empty()
            || rest.starts_with(|first: char| first.is_ascii_digit())
            || self.vocabulary.prefixes(rest).any(|(.., entry)| {
                entry.is_local()
                    || entry.is_from(Origin::User)
                    || entry.keyword.is_some_and(Keyword::is_operand)
            })
    }

    /// After `val` or `fun`, the name that follows counts as declared.
    fn note_foreign_declaration(&mut self, keyword: &str) {
        let next = self.token_ahead(1);
        if keywords::opener(keyword).is_some() && next.kind == Kind::Run {
            let word = self.vocabulary.word(next.text(self.text), false);
            self.declaring.push(word);
        }
    }

    fn uncuttable(&self, unknown: Span, is_name: bool) -> Diagnostic {
        let (start, at) = self.cut.map_or((unknown.start, 0), |cut| (cut.start, cut.consumed));
        let pieces = &self.cutter.pieces;
        let boundary =
            |index: usize| start + index.checked_sub(1).map_or(0, |before| pieces[before].end as u32);
        let shown = at.saturating_sub(WORDS_SHOWN)..pieces.len().min(at + WORDS_SHOWN + 1);
        let mut words: Vec<&str> =
            shown.clone().map(|index| self.slice(self.span(boundary(index), boundary(index + 1)))).collect();
        if shown.start > 0 {
            words.insert(0, "…");
        }
        if shown.end < pieces.len() {
            words.push("…");
        }
        let text = self.slice(unknown);
        let near = self.similar_words(text, is_name);
        match is_name {
            true => message::unknown_name_in_run(unknown, text, &words, &near, keywords::strict_prefix(text)),
            false => message::unknown_connector(unknown, text, &words, &near),
        }
    }

    fn similar_words(&self, unknown: &str, is_name: bool) -> Vec<Symbol> {
        let known = self.vocabulary.entries().filter(|&(word, entry)| {
            let is_notation =
                self.view.has_notation(word, entry, false) || self.view.has_notation(word, entry, true);
            match is_name {
                true => entry.is_plain && self.view.sees(entry),
                false => is_notation || entry.keyword.is_some_and(|keyword| keyword.is_connector()),
            }
        });
        // Among names that are equally alike, the program's own are the likelier.
        let (own, others): (Vec<_>, Vec<_>) =
            known.partition(|(_, entry)| entry.is_local() || entry.is_from(Origin::User));
        let near = similar(unknown, own.iter().chain(&others).filter_map(|(_, entry)| entry.symbol));
        let near_own: Vec<Symbol> = near
            .iter()
            .copied()
            .filter(|&name| own.iter().any(|(_, entry)| entry.symbol == Some(name)))
            .collect();
        if near_own.is_empty() { near } else { near_own }
    }

    /// Keeps the names that a failed statement declared known, so that their uses raise no further error.
    pub(super) fn keep_unparsed_names(&mut self, first: usize) {
        for word in self.declaring.split_off(first) {
            self.enter(word, Role::Value);
            self.enter(word, Role::Type);
            self.unparsed_names.push(self.vocabulary.symbol(word));
        }
    }
}
