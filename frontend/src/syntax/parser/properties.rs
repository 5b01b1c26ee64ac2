//! 量, 变参 and 常参, with their accessors.

use super::{FunctionContext, Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::syntax::ast::{Accessor, Expr, ExprKind, Header, Mutability, Name, Property, Type};
use crate::syntax::keywords::Opener;
use crate::syntax::lexer::{Bracket, Kind};

impl Parser<'_> {
    /// After `变` or `常`: `变数 甲 初0`.
    pub(super) fn typed_property(
        &mut self,
        header: Header,
        start: u32,
        keyword: Span,
        mutability: Mutability,
    ) -> Parse<Property> {
        if self.run() == "量" {
            self.eat_prefix("量");
            let keyword = self.since(keyword.start);
            let right = if mutability == Mutability::Mutable { "变参" } else { "常参" };
            self.report(message::foreign_word(keyword, self.slice(keyword), right));
            return self.property(header, start, keyword, mutability, None);
        }
        let ty = self.leading_type()?;
        self.property(header, start, keyword, mutability, Some(ty))
    }

    pub(super) fn property(
        &mut self,
        header: Header,
        start: u32,
        keyword: Span,
        mutability: Mutability,
        leading_type: Option<Type>,
    ) -> Parse<Property> {
        let (name, _) = self.declared_name()?;
        let has_leading_type = leading_type.is_some();
        let ty = if has_leading_type { leading_type } else { self.type_annotation()? };
        let initializer = self.initializer(mutability)?;
        let delegate = if initializer.is_none() && self.eat_prefix("代者").is_some() {
            Some(self.value()?)
        } else {
            None
        };
        if initializer.is_none() && delegate.is_none() && (ty.is_none() || has_leading_type) {
            self.check_swallowed_keyword(name, ty.is_none())?;
        }
        let (mut getter, mut setter) = (None, None);
        while let Some((is_getter, accessor)) = self.accessor()? {
            let keyword = accessor.keyword;
            if let Some(first) =
                (if is_getter { &mut getter } else { &mut setter }).replace(Box::new(accessor))
            {
                self.report(message::second_accessor(keyword, first.keyword, self.slice(keyword)));
            }
        }
        Ok(Property {
            header,
            mutability,
            keyword,
            name,
            ty,
            initializer,
            delegate,
            getter,
            setter,
            span: self.since(start),
        })
    }

    /// `= 言` for a 量 or 常参, `初言` for a 变参.
    fn initializer(&mut self, mutability: Mutability) -> Parse<Option<Expr>> {
        let is_mutable = mutability == Mutability::Mutable;
        let (word, is_right) = match self.eat_equals() {
            Some(equals) => (equals, !is_mutable),
            None => match self.eat_prefix("初") {
                Some(word) => (word, is_mutable),
                None => return Ok(None),
            },
        };
        if !is_right {
            self.fail(message::wrong_initializer_word(
                word,
                self.with_spaces(word),
                if is_mutable { "初" } else { "=" },
            ));
        }
        self.value().map(Some)
    }

    fn value(&mut self) -> Parse<Expr> {
        let start = self.offset;
        let value = self.recovering(Self::expression)?;
        Ok(value.unwrap_or_else(|| self.finish(start, ExprKind::Error)))
    }

    /// In `变参甲初0` the name has taken the `初` too.
    fn check_swallowed_keyword(&mut self, name: Name, lacks_type: bool) -> Parse<()> {
        let text = self.slice(name.span);
        let found = ["初", "代者"]
            .into_iter()
            .find_map(|keyword| Some((text.rfind(keyword).filter(|&at| at > 0)?, keyword)));
        let Some((at, keyword)) = found.filter(|_| !text.starts_with('『') && !self.at_accessor()) else {
            return Ok(());
        };
        let value_follows = text[at + keyword.len()..].starts_with(|first: char| first.is_ascii_digit())
            || !self.at_line_end();
        if !lacks_type && !value_follows {
            return Ok(());
        }
        let word = self.vocabulary.word(&text[..at], false);
        self.declaring.push(word);
        Err(self.fail(message::name_took_keyword(name.span, text, at, keyword)))
    }

    fn at_accessor(&self) -> bool {
        matches!(self.run(), "取者" | "置者")
            || matches!(self.opener(), Some((Opener::Modifier(_), _)))
            || self.at(Kind::Open(Bracket::Annotation))
    }

    /// A `取者` or `置者`, and whether it is the former.
    fn accessor(&mut self) -> Parse<Option<(bool, Accessor)>> {
        if !self.at_accessor() {
            return Ok(None);
        }
        let header = self.header()?;
        let is_getter = self.run() == "取者";
        let keyword = self.eat_prefix(if is_getter { "取者" } else { "置者" });
        let keyword = keyword.ok_or_else(|| self.unexpected(Expected::Accessor))?;
        let has_body = !self.starts_line() && !matches!(self.kind(), Kind::Semicolon | Kind::Run);
        let body =
            has_body.then(|| self.with_function(FunctionContext::default(), Self::block)).transpose()?;
        Ok(Some((is_getter, Accessor { header, keyword, body })))
    }
}
