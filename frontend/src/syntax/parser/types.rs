//! Types, type arguments and type parameters.

use super::{Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::symbol::Symbol;
use crate::syntax::ast::{Header, Name, Type, TypeKind, TypeParameter, Variance};
use crate::syntax::cut::Expect;
use crate::syntax::keywords;
use crate::syntax::lexer::{Bracket, Kind, MAX_NESTING};
use crate::syntax::vocabulary::Role;
use crate::syntax::words::WordClass;

/// What may follow a type's name within its run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    /// One of [`TRAILERS`].
    Trailer,
    /// The name that is declared, as in `变数甲`.
    Name,
    /// The rest of an expression, as in `甲属文且乙`.
    Connector,
}

/// The keywords that can follow the type of a declaration.
const TRAILERS: [&str; 8] = ["为", "初", "代者", "取者", "置者", "皆有", "其中", "成"];

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parse<Type> {
        self.type_before(Sequel::Trailer)
    }

    /// The type after `变` or `常`.
    pub(super) fn leading_type(&mut self) -> Parse<Type> {
        self.type_before(Sequel::Name)
    }

    /// The type after `属` or `作`.
    pub(super) fn cast_type(&mut self) -> Parse<Type> {
        self.type_before(Sequel::Connector)
    }

    /// `：类型`
    pub(super) fn type_annotation(&mut self) -> Parse<Option<Type>> {
        if self.at_body() {
            return Ok(None);
        }
        self.eat(Kind::Colon).map(|_| self.ty()).transpose()
    }

    fn type_before(&mut self, sequel: Sequel) -> Parse<Type> {
        self.nested(|parser| {
            let start = parser.offset;
            let mut ty = match parser.at(Kind::Open(Bracket::Round)) {
                true => parser.bracketed_type(None, sequel)?,
                false => parser.named_type(sequel)?,
            };
            if parser.eat(Kind::Question).is_some() {
                ty = Type { kind: TypeKind::Nullable(Box::new(ty)), span: parser.since(start) };
            }
            if parser.at(Kind::Dot) && parser.token_ahead(1).kind == Kind::Open(Bracket::Round) {
                parser.take_mark();
                return parser.bracketed_type(Some(ty), sequel);
            }
            Ok(ty)
        })
    }

    /// A function type, or a type in brackets.
    fn bracketed_type(&mut self, receiver: Option<Type>, sequel: Sequel) -> Parse<Type> {
        let start = receiver.as_ref().map_or(self.offset, |receiver| receiver.span.start);
        let mut parameters = self.list(Bracket::Round, Self::ty)?;
        if self.slice(self.here()) == "->" {
            self.report(message::foreign_operator(self.here(), "->", Some("")));
            self.take_mark();
        }
        if receiver.is_none() && parameters.len() == 1 && !self.at_result_type(sequel) {
            return Ok(Type { kind: parameters.remove(0).kind, span: self.since(start) });
        }
        let result = Box::new(self.type_before(sequel)?);
        Ok(Type {
            kind: TypeKind::Function { receiver: receiver.map(Box::new), parameters, result },
            span: self.since(start),
        })
    }

    fn at_result_type(&self, sequel: Sequel) -> bool {
        let run = self.run();
        match self.kind() {
            Kind::Quoted | Kind::Open(Bracket::Round) => true,
            Kind::Run if self.known_type_name(sequel).is_some() => true,
            Kind::Run => {
                sequel == Sequel::Trailer && !TRAILERS.iter().any(|trailer| run.starts_with(trailer))
            }
            _ => false,
        }
    }

    fn named_type(&mut self, sequel: Sequel) -> Parse<Type> {
        let start = self.offset;
        let mut path = self.type_name(sequel)?.map(|name| vec![name]);
        while self.at(Kind::Dot) && matches!(self.token_ahead(1).kind, Kind::Run | Kind::Quoted) {
            self.take_mark();
            match (self.type_name(sequel)?, &mut path) {
                (Some(name), Some(path)) => path.push(name),
                _ => path = None,
            }
        }
        let arguments = if self.at(Kind::Less) { self.type_arguments()? } else { Vec::new() };
        let kind = path.map_or(TypeKind::Error, |path| TypeKind::Named { path, arguments });
        Ok(Type { kind, span: self.since(start) })
    }

    /// The longest known type that the run starts with and that `sequel` can follow.
    fn known_type_name(&self, sequel: Sequel) -> Option<(usize, Symbol)> {
        let run = self.run();
        let fits = |rest: &str| {
            sequel != Sequel::Trailer
                || rest.is_empty()
                || TRAILERS.iter().any(|trailer| rest.starts_with(trailer))
        };
        let types = self.vocabulary.prefixes(run).filter(|&(length, _, entry)| {
            entry.is_plain && self.view.sees_type(entry) && fits(&run[length..])
        });
        types.last().and_then(|(length, _, entry)| Some((length, entry.symbol?)))
    }

    /// One name of a type's path. There is none if it is wrong and has been reported.
    fn type_name(&mut self, sequel: Sequel) -> Parse<Option<Name>> {
        if sequel == Sequel::Connector || self.at(Kind::Quoted) {
            return self.used_name(Expect::Type);
        }
        let (run, next) = (self.run(), self.token_ahead(1));
        // With a name after it, the whole run is the type, known or not.
        let name_follows = next.indent.is_none()
            && (next.kind == Kind::Quoted
                || next.kind == Kind::Run && !next.text(self.text).starts_with('初'));
        let known = self
            .known_type_name(sequel)
            .filter(|&(length, _)| length == run.len() || sequel != Sequel::Name || !name_follows);
        if let Some((length, symbol)) = known {
            return Ok(Some(Name { symbol, span: self.take_prefix(length, WordClass::Type) }));
        }
        if let Some(right) = keywords::in_place_of(run) {
            self.report(message::foreign_word(self.here(), run, right));
            self.take_token(WordClass::Type);
            return Ok(None);
        }
        if !keywords::is_plain(run)
            && !self.vocabulary.find(run).is_some_and(|entry| self.view.sees_type(entry))
        {
            return Err(self.unexpected(Expected::Type));
        }
        match run.strip_suffix('为').filter(|_| next.indent.is_some()) {
            Some(name) => Ok(Some(Name {
                symbol: Symbol::new(name),
                span: self.take_prefix(name.len(), WordClass::Type),
            })),
            None => self.whole_name().map(Some),
        }
    }

    /// The type arguments after a name in an expression. A `<` that opens none is a mistaken `小`.
    pub(super) fn explicit_type_arguments(&mut self) -> Parse<Vec<Type>> {
        if self.at(Kind::Less) && self.angle_is_closed() { self.type_arguments() } else { Ok(Vec::new()) }
    }

    fn angle_is_closed(&self) -> bool {
        let (mut index, mut depth) = (self.index, 0);
        loop {
            let token = self.tokens[index];
            match token.kind {
                _ if depth > MAX_NESTING => return true,
                Kind::Less => depth += 1,
                Kind::Greater if depth == 1 => {
                    return !matches!(self.tokens[index + 1].text(self.text).as_bytes(), [b'0'..=b'9', ..]);
                }
                Kind::Greater => depth -= 1,
                Kind::Run if token.text(self.text).starts_with(|first: char| first.is_ascii_digit()) => {
                    return false;
                }
                Kind::Run
                | Kind::Quoted
                | Kind::Dot
                | Kind::Question
                | Kind::Star
                | Kind::Pause
                | Kind::Open(Bracket::Round) => {}
                Kind::Comma | Kind::StrayComma if token.text(self.text) == "," => {}
                _ => return false,
            }
            index = token.last as usize + 1;
        }
    }

    fn angled<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.expect(Kind::Less, "<")?;
        let mut items = vec![item(self)?];
        while self.eat_separator() {
            items.push(item(self)?);
        }
        self.expect(Kind::Greater, ">")?;
        Ok(items)
    }

    fn type_arguments(&mut self) -> Parse<Vec<Type>> {
        self.angled(|parser| {
            let start = parser.offset;
            let kind = match parser.variance() {
                Variance::Invariant if parser.eat(Kind::Star).is_some() => TypeKind::Star,
                Variance::Invariant => return parser.ty(),
                variance => TypeKind::Projection(variance, Box::new(parser.ty()?)),
            };
            Ok(Type { kind, span: parser.since(start) })
        })
    }

    /// Consumes `keyword` if it is a run of its own before a name or a type. Elsewhere it is a name itself.
    fn eat_soft_modifier(&mut self, keyword: &str) -> bool {
        let is_modifier = self.run() == keyword
            && matches!(self.token_ahead(1).kind, Kind::Run | Kind::Quoted | Kind::Open(Bracket::Round));
        is_modifier && self.eat_prefix(keyword).is_some()
    }

    fn variance(&mut self) -> Variance {
        if self.eat_soft_modifier("出") {
            Variance::Out
        } else if self.eat_soft_modifier("入") {
            Variance::In
        } else {
            Variance::Invariant
        }
    }

    /// After `对何`: `<…>其中 … 皆有`. The parameters are put in scope.
    pub(super) fn type_parameters(&mut self, header: &mut Header) -> Parse<()> {
        let parameters = self.angled(|parser| {
            let reified = parser.eat_soft_modifier("真");
            let variance = parser.variance();
            let name = parser.local_name(Role::Type)?;
            header.bounds.extend(parser.type_annotation()?.map(|bound| (name, bound)));
            Ok(TypeParameter { name, variance, reified })
        })?;
        header.type_parameters.extend(parameters);
        self.join_aligned_line();
        let mut has_bound = self.eat_prefix("其中").is_some();
        while has_bound {
            let name = self.whole_name()?;
            self.expect(Kind::Colon, "：")?;
            header.bounds.push((name, self.ty()?));
            has_bound = self.eat_separator();
        }
        self.join_aligned_line();
        self.expect_prefix("皆有").map(drop)
    }
}
