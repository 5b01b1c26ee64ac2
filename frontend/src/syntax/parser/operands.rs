//! Operands, and all that binds to one more tightly than a prefix: accesses, calls, indices and postfix notations.

use super::{FunctionContext, Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Access, Argument, Block, Expr, ExprKind, Member, Name, NotationUse, Statement, StatementKind,
};
use crate::syntax::cut::{Expect, Head, Word};
use crate::syntax::keywords::Keyword;
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::words::WordClass;

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Parse<Expr> {
        let start = self.offset;
        let kind = match self.peek(Expect::Operand) {
            Word::Name(_) | Word::UnknownName | Word::Mark(Kind::Quoted) => self.name_expression()?,
            Word::Number | Word::Numeral(_) => self.number(false),
            Word::Mark(Kind::Char) => self.character(),
            Word::Mark(Kind::Open(Bracket::Quote)) => self.string()?,
            Word::Mark(Kind::Open(Bracket::Round)) => {
                ExprKind::Parenthesized(Box::new(self.bracketed(Bracket::Round, Self::expression)?))
            }
            Word::Mark(Kind::Open(Bracket::Corner)) => self.corner_closure(None)?,
            Word::Mark(Kind::ColonColon) => self.reference(None, false)?,
            Word::Keyword(keyword) if keyword.is_operand() => return self.keyword_operand(keyword),
            _ => return Err(self.unexpected(Expected::Expression)),
        };
        Ok(self.finish(start, kind))
    }

    fn name_expression(&mut self) -> Parse<ExprKind> {
        let Some(name) = self.used_name(Expect::Operand)? else { return Ok(ExprKind::Error) };
        self.check_second_reading(name);
        Ok(ExprKind::Name { name, type_arguments: self.explicit_type_arguments()? })
    }

    fn keyword_operand(&mut self, keyword: Keyword) -> Parse<Expr> {
        let span = self.take();
        let kind = match keyword {
            Keyword::It => {
                self.uses_it = true;
                return Ok(Self::pronoun("它", span));
            }
            Keyword::You => {
                self.layout.in_chain = true;
                return if self.at_subject() {
                    self.subject().and_then(|subject| self.chain(span, subject))
                } else {
                    Ok(Self::pronoun("你", span))
                };
            }
            Keyword::This => ExprKind::This,
            Keyword::Super => ExprKind::Super {
                ty: self.explicit_type_arguments()?.pop().map(Box::new),
                label: self.label_use()?,
            },
            Keyword::True | Keyword::False => ExprKind::Bool(keyword == Keyword::True),
            Keyword::Null => ExprKind::Null,
            Keyword::If => self.if_expression()?,
            Keyword::Try => self.try_expression()?,
            Keyword::Closure if self.at(Kind::Run) => {
                return Err(self.fail(message::foreign_word(span, "函数", "事")));
            }
            Keyword::Closure => ExprKind::Closure(Box::new(self.closure_block(None)?)),
            Keyword::Object => self.anonymous_object(span)?,
            form => self.when_expression(form, span)?,
        };
        Ok(self.finish(span.start, kind))
    }

    /// `「…」`
    fn corner_closure(&mut self, callee: Option<Symbol>) -> Parse<ExprKind> {
        let start = self.offset;
        let outer_uses_it = std::mem::take(&mut self.uses_it);
        let function = FunctionContext { inline_closure: Some(callee), ..self.function };
        let (parameters, statement) = self.scoped(|parser| {
            parser.with_function(function, |parser| {
                parser.bracketed(Bracket::Corner, |parser| {
                    let has_parameters = parser.at(Kind::Open(Bracket::Parameters));
                    let parameters = has_parameters
                        .then(|| parser.list(Bracket::Parameters, Self::local_pattern))
                        .transpose()?;
                    Ok((parameters, parser.corner_statement(has_parameters)?))
                })
            })
        })?;
        self.uses_it = outer_uses_it;
        let block = Block {
            label: None,
            parameters,
            statements: vec![statement],
            is_layout: false,
            span: self.since(start),
        };
        Ok(ExprKind::Closure(Box::new(block)))
    }

    fn corner_statement(&mut self, has_parameters: bool) -> Parse<Statement> {
        let start = self.offset;
        let first = self.peek(if has_parameters { Expect::Statement } else { Expect::ClosureStart });
        if !has_parameters
            && (Self::is_connector(first) || matches!(first, Word::Mark(Kind::Plus | Kind::Bang)))
        {
            self.pending_operand = Some(Self::pronoun("它", self.span(start, start)));
        }
        let kind = self.plain_statement(Expect::Statement)?;
        let span = self.since(start);
        if first == Word::Mark(Kind::Minus) && !has_parameters && !self.uses_it {
            self.report(message::ambiguous_minus(span, self.slice(span)));
            return Ok(Statement { kind: StatementKind::Error, span });
        }
        Ok(Statement { kind, span })
    }

    /// A `「」` or a `，` block as the last argument.
    pub(super) fn trailing_closure(&mut self, callee: Option<Symbol>) -> Parse<Expr> {
        let start = self.offset;
        let kind = match self.kind() {
            Kind::Open(Bracket::Corner) => self.corner_closure(callee)?,
            _ => ExprKind::Closure(Box::new(self.nested(|parser| parser.closure_block(callee))?)),
        };
        Ok(self.finish(start, kind))
    }

    pub(super) fn postfixed(&mut self, mut operand: Expr) -> Parse<Expr> {
        loop {
            let start = operand.span.start;
            let kind = match self.connector()? {
                Word::Keyword(Keyword::Of | Keyword::LiteraryOf) => self.access(operand, Access::Of)?,
                Word::Keyword(Keyword::Do) => self.access(operand, Access::Do)?,
                Word::Mark(Kind::Dot) => self.access(operand, Access::Dot)?,
                Word::Postfix(symbol) => self.postfix_notation(operand, symbol),
                Word::Mark(Kind::Bang) => {
                    self.take_mark();
                    ExprKind::NotNull(Box::new(operand))
                }
                Word::Mark(Kind::ColonColon) => self.reference(Some(operand), false)?,
                Word::Mark(Kind::Open(Bracket::Round)) => {
                    ExprKind::Call { callee: Box::new(operand), arguments: self.arguments()? }
                }
                Word::Mark(Kind::Open(Bracket::Square)) => {
                    ExprKind::Index { receiver: Box::new(operand), indices: self.indices()? }
                }
                Word::Mark(kind) if self.opens_trailing_closure(&operand, kind) => {
                    self.call_with_closure(operand)?
                }
                _ => return Ok(operand),
            };
            operand = self.finish(start, kind);
        }
    }

    fn postfix_notation(&mut self, left: Expr, symbol: Symbol) -> ExprKind {
        let (negated, safe) = (self.pending_negation.take().is_some(), self.pending_safe.take().is_some());
        let is_flawed = self.piece().is_some_and(|(piece, _)| piece.flaw.is_some());
        let name = Name { symbol, span: self.take() };
        if is_flawed {
            ExprKind::Error
        } else {
            ExprKind::Notation(Box::new(NotationUse { name, negated, safe, left, right: None }))
        }
    }

    fn access(&mut self, receiver: Expr, access: Access) -> Parse<ExprKind> {
        let question = self.pending_safe.take();
        let word = self.take();
        let connector = question.unwrap_or(word).to(word);
        if access == Access::Do && question.is_none() && self.at(Kind::ColonColon) {
            return self.reference(Some(receiver), true);
        }
        let Some(name) = self.used_name(Expect::Member)? else { return Ok(ExprKind::Error) };
        let type_arguments = self.explicit_type_arguments()?;
        Ok(ExprKind::Member(Box::new(Member {
            receiver,
            access,
            connector,
            safe: question.is_some(),
            name,
            type_arguments,
        })))
    }

    fn reference(&mut self, receiver: Option<Expr>, is_bound: bool) -> Parse<ExprKind> {
        self.take_mark();
        let name = self.used_name(Expect::Member)?;
        Ok(name.map_or(ExprKind::Error, |name| ExprKind::Reference {
            receiver: receiver.map(Box::new),
            is_bound,
            name,
        }))
    }

    fn opens_trailing_closure(&self, operand: &Expr, mark: Kind) -> bool {
        let takes_closure = match &operand.kind {
            ExprKind::Name { name, .. } => name.span.start < name.span.end,
            ExprKind::Member(_) | ExprKind::Error => true,
            ExprKind::Call { arguments, .. } => arguments.last().is_none_or(|last| !last.trailing),
            _ => false,
        };
        let next = self.token_ahead(1);
        let opens = match mark {
            Kind::Open(Bracket::Corner) => true,
            _ if self.layout.head != Head::None => false,
            Kind::Comma => true,
            // No `。` answers it, so it opens a block only if it can hardly be a mistaken `、`.
            Kind::StrayComma => {
                next.kind == Kind::Open(Bracket::Parameters)
                    || matches!(&operand.kind, ExprKind::Member(member) if member.access == Access::Do)
                    || matches!(operand.kind, ExprKind::Call { .. })
                        && next.indent.is_some()
                        && self.slice(self.here()) == "，"
            }
            _ => false,
        };
        takes_closure && opens
    }

    fn call_with_closure(&mut self, operand: Expr) -> Parse<ExprKind> {
        let (callee, mut arguments) = match operand.kind {
            ExprKind::Call { callee, arguments } => (callee, arguments),
            _ => (Box::new(operand), Vec::new()),
        };
        let name = match &callee.kind {
            ExprKind::Name { name, .. } => Some(name.symbol),
            ExprKind::Member(member) => Some(member.name.symbol),
            _ => None,
        };
        arguments.push(Argument {
            name: None,
            spread: false,
            trailing: true,
            value: self.trailing_closure(name)?,
        });
        Ok(ExprKind::Call { callee, arguments })
    }

    fn indices(&mut self) -> Parse<Vec<Expr>> {
        let open = self.here();
        let indices = self.list(Bracket::Square, Self::expression)?;
        if indices.is_empty() {
            return Err(self.fail(message::expected(
                self.span(open.end, self.previous_end),
                Expected::Expression,
                "]",
            )));
        }
        Ok(indices)
    }

    pub(super) fn arguments(&mut self) -> Parse<Vec<Argument>> {
        let mut arguments = Vec::with_capacity(self.count_items());
        self.bracketed(Bracket::Round, |parser| {
            let mut goes_on = true;
            while goes_on && !parser.at(Kind::Close(Bracket::Round)) {
                arguments.push(parser.argument()?);
                goes_on = parser.eat_separator();
            }
            if goes_on
                && (arguments.is_empty() || !parser.starts_line())
                && let Some(diagnostic) = parser.comment_as_operand()
            {
                let value = Expr { kind: ExprKind::Error, span: diagnostic.span };
                arguments.push(Argument { name: None, spread: false, trailing: false, value });
                parser.report(diagnostic);
            }
            Ok(arguments)
        })
    }

    fn argument(&mut self) -> Parse<Argument> {
        let mut name = None;
        if matches!(self.kind(), Kind::Run | Kind::Quoted) && self.token_ahead(1).kind == Kind::Equals {
            name = Some(self.whole_name()?);
            self.take_mark();
        }
        let spread = self.eat_keyword(Expect::Argument, Keyword::Spread).is_some();
        Ok(Argument { name, spread, trailing: false, value: self.expression()? })
    }

    /// The `=` of an assignment or a declaration, which unlike that of a named argument is set off by spaces.
    pub(super) fn eat_equals(&mut self) -> Option<Span> {
        self.at(Kind::Equals).then(|| self.take_token(WordClass::Equals))
    }
}
