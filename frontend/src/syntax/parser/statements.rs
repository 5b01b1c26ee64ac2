//! Statements: loops, jumps and assignments.

use super::blocks::Purpose;
use super::{Layout, Parse, Parser, Place};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::symbol::Symbol;
use crate::syntax::ast::{Expr, ExprKind, Name, Pattern, Statement, StatementKind};
use crate::syntax::cut::{Expect, Head, Word};
use crate::syntax::keywords::Keyword;
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::words::WordClass;

impl Parser<'_> {
    pub(super) fn statement(&mut self, place: Place, expect: Expect) -> Parse<Statement> {
        let start = self.offset;
        let kind = if self.at_declaration() {
            self.declaration_statement(place)?
        } else {
            self.plain_statement(expect)?
        };
        Ok(Statement { kind, span: self.since(start) })
    }

    /// Any statement but a declaration.
    pub(super) fn plain_statement(&mut self, expect: Expect) -> Parse<StatementKind> {
        let (None, Word::Keyword(keyword)) = (self.pending_operand.as_ref().map(drop), self.peek(expect))
        else {
            return self.expression_statement();
        };
        let parse = match keyword {
            Keyword::For => Self::for_loop,
            Keyword::While => Self::while_loop,
            Keyword::Repeat => Self::repeat_loop,
            Keyword::You => Self::you_statement,
            Keyword::Return => Self::return_statement,
            Keyword::Yield => Self::yield_statement,
            Keyword::Rewrite => Self::rewrite,
            Keyword::Throw => |parser: &mut Self| parser.expression().map(StatementKind::Throw),
            Keyword::Break => |parser: &mut Self| parser.label_use().map(StatementKind::Break),
            Keyword::Continue => |parser: &mut Self| parser.label_use().map(StatementKind::Continue),
            _ => return self.expression_statement(),
        };
        self.take();
        self.nested(parse)
    }

    fn expression_statement(&mut self) -> Parse<StatementKind> {
        let target = self.expression()?;
        if self.eat_equals().is_some() {
            return Ok(StatementKind::Assign { target: Box::new(target), value: self.expression()? });
        }
        let operator = self.slice(self.here());
        if self.at(Kind::Foreign) && matches!(operator, "+=" | "-=" | "*=" | "/=" | "%=" | "++" | "--") {
            return Err(self.fail(message::compound_assignment(
                self.here(),
                operator,
                self.slice(target.span),
            )));
        }
        Ok(StatementKind::Expr(target))
    }

    /// The expression after `若`, `对` and the like, which a `，` ends.
    pub(super) fn head(&mut self, head: Head) -> Parse<Expr> {
        self.with_layout(Layout { head, ..self.layout }, Self::expression)
    }

    /// `对…里的名，…`
    fn for_loop(&mut self) -> Parse<StatementKind> {
        let items = self.with_layout(Layout { head: Head::For, ..self.layout }, |parser| {
            let items = parser.expression()?;
            parser
                .eat_keyword(Expect::Connector, Keyword::Each)
                .ok_or_else(|| parser.unexpected(Expected::Spelling("里的")))?;
            Ok(items)
        })?;
        self.scoped(|parser| {
            let pattern = match (parser.kind(), parser.run()) {
                (_, "你") => Some(Pattern::Name(
                    Name { symbol: Symbol::new("你"), span: parser.take_token(WordClass::Keyword) },
                    None,
                )),
                (_, "它") => {
                    parser.take_token(WordClass::Keyword);
                    None
                }
                (Kind::Run | Kind::Quoted, _) => Some(parser.local_pattern()?),
                _ => None,
            };
            Ok(StatementKind::For { items, pattern: pattern.map(Box::new), body: Box::new(parser.block()?) })
        })
    }

    /// `重复若…，…`
    fn while_loop(&mut self) -> Parse<StatementKind> {
        Ok(StatementKind::While { condition: self.head(Head::Plain)?, body: Box::new(self.block()?) })
    }

    /// `重复，…。若…。` The condition sees the body's locals.
    fn repeat_loop(&mut self) -> Parse<StatementKind> {
        self.scoped(|parser| {
            let body = parser.unscoped_block(Purpose::Part)?;
            let is_tail = parser.next_run().starts_with(['若', '当']);
            if !is_tail
                || parser
                    .indent()
                    .is_some_and(|indent| indent < parser.layout.margin && !parser.layout.in_brackets)
            {
                return Err(parser.fail(message::missing_loop_condition(parser.gap(), body.span)));
            }
            parser.join_line();
            let keyword = parser.take_prefix('若'.len_utf8(), WordClass::Keyword);
            let condition = parser.head(Head::Plain)?;
            parser.full_stop(keyword)?;
            Ok(StatementKind::DoWhile { body: Box::new(body), condition })
        })
    }

    /// `你言，…`, or any other statement that starts with `你`.
    fn you_statement(&mut self) -> Parse<StatementKind> {
        let you = self.span(self.previous_end - '你'.len_utf8() as u32, self.previous_end);
        self.layout.in_chain = true;
        let first = if self.at_subject() {
            let subject = self.with_layout(Layout { head: Head::Plain, ..self.layout }, Self::subject)?;
            if matches!(self.kind(), Kind::Comma | Kind::StrayComma) {
                return Ok(StatementKind::Subject { subject, body: Box::new(self.block()?) });
            }
            self.chain(you, subject)?
        } else {
            Self::pronoun("你", you)
        };
        self.pending_operand = Some(first);
        self.expression_statement()
    }

    fn return_statement(&mut self) -> Parse<StatementKind> {
        let keyword = self.span(self.previous_end - '回'.len_utf8() as u32, self.previous_end);
        let label = self.label_use()?;
        let has_value =
            !self.at_block_end() && !matches!(self.kind(), Kind::FullStop | Kind::Pause | Kind::Semicolon);
        let value = if has_value { Some(self.expression()?) } else { None };
        if let (None, Some(closure)) = (label, self.function.inline_closure) {
            self.report(message::bare_return_in_inline_closure(keyword, closure));
            return Ok(StatementKind::Error);
        }
        Ok(StatementKind::Return { label, value })
    }

    fn yield_statement(&mut self) -> Parse<StatementKind> {
        Ok(StatementKind::Yield(match self.expression()? {
            Expr { kind: ExprKind::Parenthesized(inner), .. } => *inner,
            value => value,
        }))
    }

    /// `回重写 名(…)` or `回重写(…)`
    fn rewrite(&mut self) -> Parse<StatementKind> {
        let brackets = Kind::Open(Bracket::Round);
        let name = if self.at(brackets) { None } else { Some(self.whole_name()?) };
        if !self.at(brackets) {
            return Err(self.unexpected(Expected::Spelling("(")));
        }
        Ok(StatementKind::Rewrite { name, arguments: self.arguments()? })
    }
}
