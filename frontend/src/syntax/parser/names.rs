//! Names, where they are declared and where they are used.

use super::{Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Name, Pattern};
use crate::syntax::cut::{Expect, Word};
use crate::syntax::keywords;
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::vocabulary::{MAX_NAME_LENGTH, Origin, Role, WordId};
use crate::syntax::words::WordClass;

impl<'a> Parser<'a> {
    /// Consumes a `『』` name or the rest of a run, and says which it was.
    fn name_text(&mut self, class: WordClass) -> Parse<(&'a str, Span, bool)> {
        let (text, is_quoted) = match self.kind() {
            Kind::Run => (self.next_run(), false),
            Kind::Quoted => (self.token().name(self.text).unwrap_or_default(), true),
            _ => return Err(self.unexpected(Expected::Name)),
        };
        Ok((text, self.take_token(class), is_quoted))
    }

    /// A name that takes the rest of its run but declares nothing, such as a label after `回`.
    pub(super) fn whole_name(&mut self) -> Parse<Name> {
        let (text, span, is_quoted) = self.name_text(WordClass::Name)?;
        if !is_quoted
            && self.vocabulary.find(text).is_some_and(|entry| !entry.is_plain && self.view.sees(entry))
        {
            self.report(message::name_needs_brackets(span, text));
        }
        Ok(Name { symbol: Symbol::new(text), span })
    }

    /// A name that is being declared. It is not in scope yet.
    pub(super) fn declared_name(&mut self) -> Parse<(Name, WordId)> {
        let (text, span, is_quoted) = self.name_text(WordClass::Declaration)?;
        if text.len() > MAX_NAME_LENGTH && text.chars().count() > MAX_NAME_LENGTH {
            return Err(self.fail(message::name_too_long(span, MAX_NAME_LENGTH)));
        }
        if !is_quoted {
            self.check_plain_name(text, span);
        }
        let word = self.vocabulary.word(text, is_quoted);
        self.declaring.push(word);
        Ok((Name { symbol: self.vocabulary.symbol(word), span }, word))
    }

    fn check_plain_name(&mut self, text: &str, span: Span) {
        if keywords::is_regular(text) || keywords::strict_prefix(text) == Some(text) {
            self.report(message::keyword_as_name(span, text));
        } else if let Some(keyword) = keywords::strict_prefix(text) {
            self.report(message::name_begins_with_keyword(span, text, keyword));
        } else if text.bytes().all(|byte| byte == b'_') {
            self.report(message::underscore_as_name(span));
        } else if !keywords::is_spelled_as_name(text) {
            self.report(message::malformed_name(span, text));
        }
    }

    /// Declares a name and puts it in scope at once.
    pub(super) fn local_name(&mut self, role: Role) -> Parse<Name> {
        let (name, word) = self.declared_name()?;
        self.enter(word, role);
        Ok(name)
    }

    /// A name whose run is cut. There is none if it is unknown and has been reported.
    pub(super) fn used_name(&mut self, expect: Expect) -> Parse<Option<Name>> {
        match self.peek(expect) {
            Word::Mark(Kind::Quoted) => self.whole_name().map(Some),
            Word::Name(symbol) => Ok(Some(Name { symbol, span: self.take() })),
            Word::UnknownName => {
                let text = self.piece().map_or("", |(_, span)| self.slice(span));
                if self.is_lone_unknown_name(text) {
                    return Ok(Some(Name { symbol: Symbol::new(text), span: self.take() }));
                }
                let reported = self.unknown_piece();
                if !keywords::is_plain(text) || keywords::in_place_of(text).is_some() {
                    return Err(reported);
                }
                self.take();
                Ok(None)
            }
            _ => Err(self.unexpected(if expect == Expect::Type { Expected::Type } else { Expected::Name })),
        }
    }

    /// Warns if one of the user's own names could also be read as a local, a connector and an operand.
    pub(super) fn check_second_reading(&mut self, name: Name) {
        let text = self.slice(name.span);
        if self.view.in_library || text.len() < "a是b".len() {
            return;
        }
        if let Some(cuts) = self.context().second_reading(text)
            && self.vocabulary.find(text).is_some_and(|entry| entry.is_local() || entry.is_from(Origin::User))
        {
            self.report(message::two_readings(name.span, text, cuts));
        }
    }

    /// `[名]` after a jump or `亲`.
    pub(super) fn label_use(&mut self) -> Parse<Option<Name>> {
        if !self.at(Kind::Open(Bracket::Square)) {
            return Ok(None);
        }
        self.bracketed(Bracket::Square, Self::whole_name).map(Some)
    }

    /// `名`, `名：类型` or `提(…)`. Its names are added to `names`, for the caller to put in scope.
    pub(super) fn pattern(&mut self, names: &mut Vec<WordId>) -> Parse<Pattern> {
        let start = self.offset;
        if self.at_destructuring() {
            self.take_token(WordClass::Keyword);
            let parts = self.list(Bracket::Round, |parser| parser.pattern(names))?;
            return Ok(Pattern::Destructure(parts, self.since(start)));
        }
        let (name, word) = self.declared_name()?;
        names.push(word);
        Ok(Pattern::Name(name, self.type_annotation()?))
    }

    pub(super) fn at_destructuring(&self) -> bool {
        self.run() == "提" && self.token_ahead(1).kind == Kind::Open(Bracket::Round)
    }

    /// A pattern whose names are in scope at once.
    pub(super) fn local_pattern(&mut self) -> Parse<Pattern> {
        let mut names = Vec::new();
        let pattern = self.pattern(&mut names)?;
        names.into_iter().for_each(|word| self.enter(word, Role::Value));
        Ok(pattern)
    }
}
