//! What all declarations share, and functions.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{FunctionContext, Parse, Parser, Place, SkippedBody};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::syntax::LazyBody;
use crate::syntax::ast::{
    Alias, Annotation, Block, ClassKind, Declaration, Function, FunctionBody, Header, Modifier, Mutability,
    Parameter, Statement, StatementKind, Type,
};
use crate::syntax::cut::Expect;
use crate::syntax::keywords::{self, Opener};
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::vocabulary::{Entry, Role};
use crate::syntax::words::WordClass;

impl Parser<'_> {
    /// The word that opens a declaration here, and its length.
    pub(super) fn opener(&self) -> Option<(Opener, usize)> {
        let (run, next) = (self.run(), self.token_ahead(1));
        keywords::opener(run).filter(|&(opener, length)| match opener {
            Opener::Modifier(_) => length < run.len() || matches!(next.kind, Kind::Pause | Kind::Run),
            // Without a name it is an anonymous object.
            Opener::Class(ClassKind::Object) => {
                next.kind == Kind::Quoted || next.kind == Kind::Run && next.text(self.text) != "为"
            }
            _ => true,
        })
    }

    pub(super) fn at_declaration(&self) -> bool {
        let Some((opener, length)) = self.opener() else { return self.at(Kind::Open(Bracket::Annotation)) };
        // A name such as 事件 that was declared without its brackets has been reported there.
        let is_name =
            |(end, _, entry): (usize, _, &Entry)| end > length && entry.is_plain && self.view.sees(entry);
        matches!(opener, Opener::Modifier(_)) || !self.vocabulary.prefixes(self.run()).any(is_name)
    }

    pub(super) fn declaration_statement(&mut self, place: Place) -> Parse<StatementKind> {
        let next = self.token_ahead(1);
        let is_spaced = self.run() == "量"
            && next.text(self.text) == "提"
            && self.token_ahead(2).kind == Kind::Open(Bracket::Round);
        if is_spaced || self.run() == "量提" && next.kind == Kind::Open(Bracket::Round) {
            return self.destructuring();
        }
        let declaration = self.declaration(place)?;
        let declared = match &declaration {
            Declaration::Class(class) => Some((class.name, Role::Type)),
            Declaration::Alias(alias) => Some((alias.name, Role::Type)),
            Declaration::Function(function) => Some((function.name, Role::Value)),
            Declaration::Property(property) => Some((property.name, Role::Value)),
            _ => None,
        };
        if let Some((name, role)) = declared.filter(|_| place == Place::Code) {
            let word = self.vocabulary.word(name.symbol.as_str(), true);
            self.enter(word, role);
        }
        Ok(StatementKind::Declaration(declaration))
    }

    /// `量提(…) = …`
    fn destructuring(&mut self) -> Parse<StatementKind> {
        self.eat_prefix("量");
        let mut names = Vec::new();
        let pattern = self.pattern(&mut names)?;
        self.eat_equals().ok_or_else(|| self.unexpected(Expected::Spelling("=")))?;
        let value = self.expression()?;
        names.into_iter().for_each(|word| self.enter(word, Role::Value));
        Ok(StatementKind::Destructure { pattern: Box::new(pattern), value })
    }

    pub(super) fn declaration(&mut self, place: Place) -> Parse<Declaration> {
        self.scoped(|parser| {
            let start = parser.offset;
            let header = parser.header()?;
            parser.nested(|parser| parser.declaration_after(header, start, place))
        })
    }

    pub(super) fn declaration_after(
        &mut self,
        header: Header,
        start: u32,
        place: Place,
    ) -> Parse<Declaration> {
        let Some((opener, length)) = self.opener() else {
            return Err(self.unexpected(Expected::Declaration));
        };
        let keyword = self.take_prefix(length, WordClass::Opener);
        Ok(match opener {
            Opener::Function => Declaration::Function(Rc::new(self.function(header, start, place)?)),
            Opener::Property(mutability) => {
                Declaration::Property(Rc::new(self.property(header, start, keyword, mutability, None)?))
            }
            Opener::TypedProperty(mutability) => {
                Declaration::Property(Rc::new(self.typed_property(header, start, keyword, mutability)?))
            }
            Opener::Class(kind) => Declaration::Class(Rc::new(self.class(header, start, keyword, kind)?)),
            Opener::Extension => Declaration::Extension(Rc::new(self.extension(header, start)?)),
            Opener::Constructor if place == Place::Class => {
                Declaration::Constructor(Rc::new(self.constructor(header, start, keyword)?))
            }
            Opener::Alias => {
                let (name, _) = self.declared_name()?;
                self.eat_equals().ok_or_else(|| self.unexpected(Expected::Spelling("=")))?;
                Declaration::Alias(Rc::new(Alias { header, name, ty: self.ty()?, span: self.since(start) }))
            }
            Opener::Constructor => {
                return Err(self.fail(message::only_in_class(keyword, self.slice(keyword))));
            }
            _ => return Err(self.fail(message::only_at_top_level(keyword, self.slice(keyword)))),
        })
    }

    /// Annotations, `对何` and modifiers. The first two may stand on lines of their own.
    pub(super) fn header(&mut self) -> Parse<Header> {
        let documentation =
            self.comments_before().iter().rfind(|&&comment| self.slice(comment).starts_with('‘'));
        let mut header = Header { documentation: documentation.copied(), ..Header::default() };
        loop {
            match self.opener() {
                Some((Opener::Modifier(modifier), length)) => {
                    header.modifiers.push((modifier, self.take_prefix(length, WordClass::Keyword)));
                    self.end_of_modifier();
                    continue;
                }
                Some((Opener::Notation, length)) => {
                    self.take_prefix(length, WordClass::Keyword);
                    header.notations.push(self.notation()?);
                    self.end_of_modifier();
                    continue;
                }
                Some((Opener::ForAll, length)) => {
                    self.take_prefix(length, WordClass::Keyword);
                    self.type_parameters(&mut header)?;
                }
                None if self.at(Kind::Open(Bracket::Annotation)) => {
                    header.annotations.extend(self.list(Bracket::Annotation, Self::annotation)?);
                    self.eat_prefix("的").or_else(|| self.eat(Kind::Pause));
                }
                _ => return Ok(header),
            }
            self.join_aligned_line();
        }
    }

    fn end_of_modifier(&mut self) {
        if self.eat_prefix("的").or_else(|| self.eat(Kind::Pause)).is_none() {
            let is_last = !matches!(self.opener(), Some((Opener::Modifier(_) | Opener::Notation, _)));
            let space = self
                .span(self.previous_end, if self.starts_line() { self.previous_end } else { self.offset });
            self.fail(message::unjoined_modifier(space, if is_last { "的" } else { "、" }));
        }
    }

    fn annotation(&mut self) -> Parse<Annotation> {
        let start = self.offset;
        let mut path = vec![self.whole_name()?];
        while self.eat(Kind::Dot).is_some() {
            path.push(self.whole_name()?);
        }
        let arguments = if self.at(Kind::Open(Bracket::Round)) { self.arguments()? } else { Vec::new() };
        Ok(Annotation { path, arguments, span: self.since(start) })
    }

    fn function(&mut self, header: Header, start: u32, place: Place) -> Parse<Function> {
        let (name, word) = self.declared_name()?;
        if place == Place::Code {
            self.enter(word, Role::Value);
        }
        let parameters = self.parameters(false)?;
        let result = self.type_annotation()?;
        let is_expression = self.kind() != Kind::End && self.slice(self.here()).starts_with(['=', '＝']);
        let function = FunctionContext {
            may_yield: header.has(Modifier::Generator),
            may_rewrite: header.has(Modifier::TailRecursive),
            inline_closure: None,
        };
        let body = if self.at(Kind::SkippedBody) {
            let span = self.take_mark();
            self.previous_end -= 1;
            let (margin, locals) = (self.layout.margin, self.scope.clone());
            Some(LazyBody::skipped(SkippedBody { span, margin, parsed: OnceCell::new(), locals, function }))
        } else if self.at(Kind::Equals) || self.at_body() {
            Some(LazyBody::parsed(self.with_function(function, Self::function_body)?))
        } else {
            self.check_missing_body()?;
            None
        };
        Ok(Function { header, name, parameters, result, body, is_expression, span: self.since(start) })
    }

    /// Deeper lines after a header are a body that lacks its `为`.
    pub(super) fn check_missing_body(&mut self) -> Parse<()> {
        if self.starts_line() && !self.at_line_end() && !self.layout.in_brackets {
            return Err(self.fail(message::missing_body_opener(self.gap())));
        }
        Ok(())
    }

    /// From the `=` or `为` on.
    pub(super) fn function_body(&mut self) -> Parse<FunctionBody> {
        for declared in self.where_names.get(&self.layout.line_start).into_iter().flatten() {
            self.enter(declared.word, declared.role);
        }
        let start = self.offset;
        let block = self.scoped(|parser| match parser.eat_equals() {
            Some(_) => parser.recovering(Self::expression_body),
            None => parser.recovering(Self::body),
        })?;
        let block = block.unwrap_or_else(|| Self::failed_block(self.since(start)));
        let has_clause = self.next_run() == "其中" && self.token_ahead(1).kind == Kind::Comma;
        let mut where_clause = Vec::new();
        if has_clause
            && self.indent() == Some(self.layout.margin)
            && !self.layout.is_inline
            && !self.layout.in_brackets
        {
            self.join_line();
            self.eat_prefix("其中");
            where_clause = self.block()?.statements;
        }
        Ok(FunctionBody { block, where_clause })
    }

    fn expression_body(&mut self) -> Parse<Block> {
        let start = self.offset;
        let kind = self.plain_statement(Expect::Statement)?;
        let span = self.since(start);
        Ok(Block {
            label: None,
            parameters: None,
            statements: vec![Statement { kind, span }],
            is_layout: false,
            span,
        })
    }

    /// `为` and the lines under it.
    pub(super) fn body(&mut self) -> Parse<Block> {
        let opener = self.body_opener()?;
        let statements = self.layout_statements(opener)?;
        Ok(Block {
            label: None,
            parameters: None,
            statements,
            is_layout: true,
            span: self.since(opener.start),
        })
    }

    /// Parses the last part of a declaration. After a mistake there, the declaration itself can still be kept.
    pub(super) fn recovering<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<Option<T>> {
        match parse(self) {
            Ok(result) => Ok(Some(result)),
            Err(reported) if self.layout.is_inline || self.layout.in_brackets => Err(reported),
            Err(_) => {
                self.skip_statement();
                Ok(None)
            }
        }
    }

    /// `(名：类型 = 言、…)`. Each name is in scope from the next parameter on.
    pub(super) fn parameters(&mut self, may_be_properties: bool) -> Parse<Vec<Parameter>> {
        if !self.at(Kind::Open(Bracket::Round)) {
            return Err(self.unexpected(Expected::Spelling("(")));
        }
        self.list(Bracket::Round, |parser| {
            let header = parser.header()?;
            let (property, leading_type) = parser.parameter_keyword(may_be_properties)?;
            let (name, word) = parser.declared_name()?;
            let ty = match leading_type {
                Some(ty) => ty,
                None => parser.expect(Kind::Colon, "：").and_then(|_| parser.ty())?,
            };
            let mut equals = parser.eat_equals();
            if let Some(wrong) = equals.is_none().then(|| parser.eat_prefix("初")).flatten() {
                parser.report(message::wrong_initializer_word(wrong, parser.with_spaces(wrong), "="));
                equals = Some(wrong);
            }
            let default = equals.map(|_| parser.expression()).transpose()?;
            parser.enter(word, Role::Value);
            Ok(Parameter { header, property, name, ty, default })
        })
    }

    /// The `量` or `变参` that makes a constructor's parameter a property.
    fn parameter_keyword(&mut self, may_be_property: bool) -> Parse<(Option<Mutability>, Option<Type>)> {
        let has_own_run = self.token_ahead(1).kind != Kind::Colon;
        match self.opener() {
            Some((Opener::Property(mutability), length))
                if may_be_property && mutability != Mutability::Constant =>
            {
                self.take_prefix(length, WordClass::Opener);
                Ok((Some(mutability), None))
            }
            Some((Opener::Property(_), length)) if has_own_run => {
                let keyword = self.take_prefix(length, WordClass::Opener);
                self.report(message::parameter_cannot_be_property(keyword, self.slice(keyword)));
                Ok((None, None))
            }
            Some((Opener::TypedProperty(_), length)) if has_own_run => {
                let keyword = self.take_prefix(length, WordClass::Opener);
                let ty = self.leading_type()?;
                let (span, name) = (keyword.to(self.here()), self.slice(self.here()));
                self.report(message::typed_parameter(span, name, self.slice(ty.span), may_be_property));
                Ok((may_be_property.then_some(Mutability::Mutable), Some(ty)))
            }
            _ => Ok((None, None)),
        }
    }
}
