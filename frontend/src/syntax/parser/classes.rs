//! Classes of every kind, their entries and constructors, and extensions.

use std::rc::Rc;

use super::{FunctionContext, Parse, Parser, Place};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Class, ClassKind, Constructor, Declaration, Delegation, Entry, ExprKind, Extension, Header, Name,
    PrimaryConstructor, Supertype,
};
use crate::syntax::cut::Head;
use crate::syntax::keywords::Opener;
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::vocabulary::Role;

#[derive(Default)]
struct Members {
    entries: Vec<Entry>,
    declarations: Vec<Declaration>,
    /// Whether the next line may list entries.
    takes_entries: bool,
}

impl Parser<'_> {
    pub(super) fn class(
        &mut self,
        header: Header,
        start: u32,
        keyword: Span,
        kind: ClassKind,
    ) -> Parse<Class> {
        let is_unnamed = kind == ClassKind::Companion
            && (self.at_body() || !matches!(self.kind(), Kind::Run | Kind::Quoted));
        let name = if is_unnamed { self.named_by(keyword) } else { self.local_name(Role::Type)? };
        let text = self.slice(name.span);
        if text.ends_with('为') && self.starts_line() && !self.at_line_end() && !self.at(Kind::Colon) {
            let at = text.len() - '为'.len_utf8();
            let word = self.vocabulary.word(&text[..at], false);
            self.declaring.push(word);
            return Err(self.fail(message::name_took_keyword(name.span, text, at, "为")));
        }
        let primary = self.primary_constructor()?;
        self.rest_of_class(Class { primary, ..Self::empty_class(header, kind, name) }, start)
    }

    fn named_by(&self, keyword: Span) -> Name {
        Name { symbol: Symbol::new(self.slice(keyword)), span: keyword }
    }

    fn empty_class(header: Header, kind: ClassKind, name: Name) -> Class {
        Class {
            header,
            kind,
            name,
            primary: None,
            supertypes: Vec::new(),
            header_end: name.span.end,
            entries: Vec::new(),
            members: Vec::new(),
            span: name.span,
        }
    }

    /// After `例` in an expression.
    pub(super) fn anonymous_object(&mut self, keyword: Span) -> Parse<ExprKind> {
        if !self.at(Kind::Colon) && !self.at_body() {
            return Err(self.unexpected(Expected::Spelling("：")));
        }
        let class = Self::empty_class(Header::default(), ClassKind::Object, self.named_by(keyword));
        Ok(ExprKind::Object(Rc::new(self.rest_of_class(class, keyword.start)?)))
    }

    /// The supertypes and the body.
    fn rest_of_class(&mut self, mut class: Class, start: u32) -> Parse<Class> {
        let mut has_supertype =
            (!self.at_body() || self.has_supertype_below()) && self.eat(Kind::Colon).is_some();
        while has_supertype {
            class.supertypes.push(self.supertype()?);
            // In brackets a `、` goes on with the list around the object, which can have no body there.
            has_supertype = !self.layout.in_brackets && !self.at_body() && self.eat_separator();
        }
        class.header_end = self.previous_end;
        let members = self.members(class.kind == ClassKind::Enum)?;
        Ok(Class {
            entries: members.entries,
            members: members.declarations,
            span: self.since(start),
            ..class
        })
    }

    /// Whether a `：` that ends this line is followed by a type, rather than by members, as it is in Python.
    fn has_supertype_below(&self) -> bool {
        let next = self.token_ahead(1);
        let is_type = |name: &str| self.vocabulary.find(name).is_some_and(|entry| self.view.sees_type(entry));
        self.at(Kind::Colon)
            && next.indent.is_some_and(|indent| indent > self.layout.margin)
            && next.name(self.text).is_some_and(is_type)
    }

    fn primary_constructor(&mut self) -> Parse<Option<PrimaryConstructor>> {
        let has_header = matches!(self.opener(), Some((Opener::Modifier(_) | Opener::Constructor, _)))
            || self.at(Kind::Open(Bracket::Annotation));
        let mut header = Header::default();
        if has_header && !self.starts_line() {
            header = self.header()?;
            self.expect_prefix("造于")?;
        } else if !self.at(Kind::Open(Bracket::Round)) {
            return Ok(None);
        }
        Ok(Some(PrimaryConstructor { header, parameters: self.parameters(true)? }))
    }

    fn supertype(&mut self) -> Parse<Supertype> {
        let ty = self.ty()?;
        let arguments = self.at(Kind::Open(Bracket::Round)).then(|| self.arguments()).transpose()?;
        let delegate = self.eat_prefix("代者").map(|_| self.head(Head::Plain)).transpose()?;
        Ok(Supertype { ty, arguments, delegate })
    }

    pub(super) fn extension(&mut self, header: Header, start: u32) -> Parse<Extension> {
        let receiver = self.ty()?;
        if !self.at_body() {
            return Err(self.unexpected(Expected::Spelling("为")));
        }
        Ok(Extension {
            header,
            receiver,
            members: self.members(false)?.declarations,
            span: self.since(start),
        })
    }

    /// `为` and the members under it, if there are any.
    fn members(&mut self, takes_entries: bool) -> Parse<Members> {
        let mut members = Members { takes_entries, ..Members::default() };
        if !self.at_body() {
            self.check_missing_body()?;
            return Ok(members);
        }
        self.with_function(FunctionContext::default(), |parser| {
            parser.recovering(|parser| {
                let opener = parser.body_opener()?;
                parser.lines(opener, |parser| {
                    parser.whole_line(|parser| parser.member_line(&mut members));
                })
            })
        })?;
        Ok(members)
    }

    fn member_line(&mut self, members: &mut Members) -> Parse<()> {
        loop {
            self.scoped(|parser| parser.member(members))?;
            if self.eat(Kind::Semicolon).is_none() || self.at_line_end() {
                return Ok(());
            }
        }
    }

    fn member(&mut self, members: &mut Members) -> Parse<()> {
        let start = self.offset;
        let header = self.header()?;
        let is_initializer = self.run() == "初";
        let is_entry =
            !is_initializer && (self.opener().is_none() || self.token_ahead(1).kind == Kind::Pause);
        if std::mem::take(&mut members.takes_entries) && is_entry {
            return self.entries(header, members);
        }
        members.declarations.push(if is_initializer {
            self.eat_prefix("初");
            Declaration::Initializer(Rc::new(self.nested(Self::block)?))
        } else {
            self.nested(|parser| parser.declaration_after(header, start, Place::Class))?
        });
        Ok(())
    }

    /// One line of entries. The list goes on if the line ends in `、`, or after an entry with a body.
    fn entries(&mut self, mut header: Header, members: &mut Members) -> Parse<()> {
        loop {
            let (name, _) = self.declared_name()?;
            let arguments = self
                .at(Kind::Open(Bracket::Round))
                .then(|| self.arguments())
                .transpose()?
                .unwrap_or_default();
            let object = Self::empty_class(Header::default(), ClassKind::Object, name);
            let has_body = self.run().starts_with('为') || self.at(Kind::Brace);
            let body = has_body
                .then(|| self.nested(|parser| parser.rest_of_class(object, name.span.start)))
                .transpose()?;
            members.entries.push(Entry { header, name, arguments, body: body.map(Rc::new) });
            members.takes_entries = has_body || self.eat_separator();
            if !members.takes_entries || self.at_line_end() {
                return Ok(());
            }
            header = self.header()?;
        }
    }

    /// After `造于`.
    pub(super) fn constructor(&mut self, header: Header, start: u32, keyword: Span) -> Parse<Constructor> {
        let parameters = self.parameters(false)?;
        let has_delegation = !self.at_body() && self.eat(Kind::Colon).is_some();
        let delegation = has_delegation.then(|| self.delegation()).transpose()?;
        let body =
            if self.at_body() { Some(self.body()?) } else { self.check_missing_body().map(|()| None)? };
        Ok(Constructor { header, keyword, parameters, delegation, body, span: self.since(start) })
    }

    fn delegation(&mut self) -> Parse<Delegation> {
        let start = self.offset;
        let to_super = self.eat_prefix("亲").is_some();
        if !to_super {
            self.expect_prefix("我")?;
        }
        if !self.at(Kind::Open(Bracket::Round)) {
            return Err(self.unexpected(Expected::Spelling("(")));
        }
        Ok(Delegation { to_super, arguments: self.arguments()?, span: self.since(start) })
    }
}
