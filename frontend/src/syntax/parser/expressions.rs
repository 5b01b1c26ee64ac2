//! Operators, by precedence climbing, and the `你` chain.

use super::{Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Binary, Expr, ExprKind, Name, NotationUse, Operator, Prefix};
use crate::syntax::cut::{Expect, Head, Word};
use crate::syntax::keywords::{self, Keyword, Opener};
use crate::syntax::lexer::{Bracket, Kind};

/// The levels of the infix operators, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Equality,
    Comparison,
    NamedCheck,
    Elvis,
    Notation,
    Range,
    Additive,
    Multiplicative,
    Cast,
}

#[derive(Clone, Copy)]
enum Infix {
    Operator(Operator),
    Notation(Symbol),
    Is,
    As {
        optional: bool,
    },
    Elvis,
    /// An operator of another language: the level and the spelling of Jueju's, and how many tokens it has.
    Foreign(Level, &'static str, usize),
}

impl Infix {
    fn level(self) -> Level {
        match self {
            Infix::Operator(Operator::Or) => Level::Or,
            Infix::Operator(Operator::And) => Level::And,
            Infix::Operator(Operator::Equal | Operator::Identical) => Level::Equality,
            Infix::Operator(Operator::Less | Operator::Greater) => Level::Comparison,
            Infix::Operator(Operator::In) | Infix::Is => Level::NamedCheck,
            Infix::Elvis => Level::Elvis,
            Infix::Notation(_) => Level::Notation,
            Infix::Operator(Operator::Range) => Level::Range,
            Infix::Operator(Operator::Add | Operator::Subtract) => Level::Additive,
            Infix::Operator(Operator::Multiply | Operator::Divide) => Level::Multiplicative,
            Infix::As { .. } => Level::Cast,
            Infix::Foreign(level, ..) => level,
        }
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.tighter_than(None)
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn tighter_than(&mut self, floor: Option<Level>) -> Parse<Expr> {
        let mut left = self.nested(Self::prefixed)?;
        while let Some(infix) = self.infix()?.filter(|infix| Some(infix.level()) > floor) {
            left = self.apply(left, infix)?;
        }
        Ok(left)
    }

    pub(super) fn finish(&self, start: u32, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    /// The next connector. A `?` or `不` before it is consumed, and waits for whoever takes the connector.
    pub(super) fn connector(&mut self) -> Parse<Word> {
        if self.pending_negation.is_none() {
            if self.pending_safe.is_none() && self.at(Kind::Question) {
                let question = self.take_mark();
                self.pending_safe = Some(question.to(self.eat(Kind::Dot).unwrap_or(question)));
            }
            self.pending_negation = self.eat_keyword(Expect::Connector, Keyword::Negation);
        }
        let word =
            self.peek(if self.pending_negation.is_some() { Expect::Negated } else { Expect::Connector });
        let is_notation = matches!(word, Word::Infix(_) | Word::Postfix(_));
        let is_access = matches!(word, Word::Keyword(Keyword::Of | Keyword::LiteraryOf | Keyword::Do));
        if let Some(question) = self.pending_safe.filter(|_| !is_notation && !is_access) {
            return Err(self.fail(message::lone_question_mark(question, self.slice(question).ends_with('.'))));
        }
        if word == Word::UnknownConnector && !self.at_trailer() {
            return Err(self.unknown_piece());
        }
        if self.pending_negation.is_some()
            && !is_notation
            && !matches!(word, Word::Keyword(Keyword::Binary(_) | Keyword::Is))
        {
            return Err(self.unexpected(Expected::Comparison));
        }
        Ok(word)
    }

    /// Whether what follows an expression may be the start of something else, rather than a mistaken connector.
    fn at_trailer(&self) -> bool {
        let run = self.run();
        let starts_run = self.offset == self.token().start;
        let is_name = self.vocabulary.find(run).is_some_and(|entry| entry.is_local_value());
        starts_run && (is_name || self.starts_line() || self.just_closed() || run == "取者" || run == "置者")
            || matches!(keywords::opener(run), Some((Opener::Modifier(_), _)))
    }

    fn infix(&mut self) -> Parse<Option<Infix>> {
        Ok(Some(match self.connector()? {
            Word::Keyword(Keyword::Binary(operator)) => Infix::Operator(operator),
            Word::Keyword(Keyword::Is) => Infix::Is,
            Word::Keyword(Keyword::As) => Infix::As { optional: false },
            Word::Keyword(Keyword::AsOrNull) => Infix::As { optional: true },
            Word::Keyword(Keyword::Elvis) => Infix::Elvis,
            Word::Infix(symbol) => Infix::Notation(symbol),
            Word::Mark(Kind::Plus) => Infix::Operator(Operator::Add),
            Word::Mark(Kind::Minus) => Infix::Operator(Operator::Subtract),
            Word::Mark(Kind::Star) => Infix::Operator(Operator::Multiply),
            Word::Mark(Kind::Slash) => Infix::Operator(Operator::Divide),
            Word::Mark(Kind::DotDot) => Infix::Operator(Operator::Range),
            Word::Mark(Kind::Foreign | Kind::Less | Kind::Greater) => return Ok(self.foreign_infix()),
            _ => return Ok(None),
        }))
    }

    fn foreign_infix(&self) -> Option<Infix> {
        let (level, right) = match self.slice(self.here()) {
            ">" if self.text[self.offset as usize..].starts_with(">=") => {
                return Some(Infix::Foreign(Level::Comparison, "不小", 2));
            }
            "==" => (Level::Equality, "是"),
            "!=" => (Level::Equality, "不是"),
            "===" => (Level::Equality, "即是"),
            "!==" => (Level::Equality, "不即是"),
            "<" | "＜" => (Level::Comparison, "小"),
            ">" | "＞" => (Level::Comparison, "大"),
            "<=" => (Level::Comparison, "不大"),
            "&&" => (Level::And, "且"),
            "||" => (Level::Or, "或"),
            "?:" => (Level::Elvis, "空则"),
            "%" => (Level::Notation, "取余"),
            "&" => (Level::Notation, "位交"),
            "|" => (Level::Notation, "位并"),
            "^" => (Level::Notation, "位异"),
            "..<" => (Level::Notation, "止"),
            _ => return None,
        };
        Some(Infix::Foreign(level, right, 1))
    }

    fn apply(&mut self, left: Expr, infix: Infix) -> Parse<Expr> {
        let (start, floor) = (left.span.start, Some(infix.level()));
        let negation = self.pending_negation.take();
        let negated = negation.is_some();
        let is_flawed = self.piece().is_some_and(|(piece, _)| piece.flaw.is_some());
        let word = self.take();
        let kind = match infix {
            Infix::Operator(operator) => {
                let is_link = matches!(operator, Operator::And | Operator::Or) && self.imply_subject();
                let right = self.tighter_than(floor)?;
                if is_link && matches!(left.kind, ExprKind::Name { name, .. } if name.symbol == "你") {
                    // In `你且大0` the pronoun only names the subject.
                    return Ok(right);
                }
                let operator_span = negation.unwrap_or(word).to(word);
                ExprKind::Binary(Box::new(Binary { operator, operator_span, negated, left, right }))
            }
            Infix::Notation(symbol) => {
                return self.infix_notation(left, Name { symbol, span: word }, negated, is_flawed);
            }
            Infix::Is => ExprKind::Is { value: Box::new(left), ty: Box::new(self.cast_type()?), negated },
            Infix::As { optional } => {
                ExprKind::As { value: Box::new(left), ty: Box::new(self.cast_type()?), optional }
            }
            Infix::Elvis => {
                let right = match self.kind() {
                    Kind::Comma | Kind::StrayComma if self.layout.head == Head::None => {
                        let block = self.nested(Self::block)?;
                        Expr { span: block.span, kind: ExprKind::Block(Box::new(block)) }
                    }
                    _ => self.tighter_than(floor)?,
                };
                ExprKind::Elvis(Box::new(left), Box::new(right))
            }
            Infix::Foreign(_, right, tokens) => {
                let span = if tokens > 1 { word.to(self.take_mark()) } else { word };
                self.report(message::foreign_operator(span, self.slice(span), Some(right)));
                self.tighter_than(floor)?;
                return Ok(Expr { kind: ExprKind::Error, span: self.since(start) });
            }
        };
        Ok(self.finish(start, kind))
    }

    fn infix_notation(&mut self, left: Expr, name: Name, negated: bool, is_flawed: bool) -> Parse<Expr> {
        let start = left.span.start;
        let safe = self.pending_safe.take().is_some();
        let (right, ends_here) = match self.peek(Expect::Operand) {
            Word::Mark(Kind::Comma | Kind::StrayComma) if self.layout.head == Head::None => {
                (self.trailing_closure(Some(name.symbol))?, true)
            }
            Word::Mark(Kind::Open(Bracket::Corner)) | Word::Keyword(Keyword::Closure) => {
                (self.nested(Self::primary)?, true)
            }
            Word::Mark(Kind::Open(Bracket::Round)) => {
                let right = self.nested(Self::primary)?;
                let is_reference = matches!(&right.kind, ExprKind::Parenthesized(inner) if matches!(inner.kind, ExprKind::Reference { .. }));
                let next = self.connector()?;
                if is_reference
                    || matches!(
                        next,
                        Word::Postfix(_) | Word::Keyword(Keyword::Of | Keyword::LiteraryOf | Keyword::Do)
                    )
                {
                    (right, true)
                } else {
                    self.pending_operand = Some(right);
                    (self.tighter_than(Some(Level::Notation))?, false)
                }
            }
            _ => (self.tighter_than(Some(Level::Notation))?, false),
        };
        let span = self.span(start, right.span.end);
        let notation = NotationUse { name, negated, safe, left, right: Some(right) };
        let whole = Expr {
            kind: if is_flawed { ExprKind::Error } else { ExprKind::Notation(Box::new(notation)) },
            span,
        };
        // After a bracketed right side, an access or a postfix notation applies to the whole result.
        if ends_here { self.postfixed(whole) } else { Ok(whole) }
    }

    fn prefixed(&mut self) -> Parse<Expr> {
        if let Some(operand) = self.pending_operand.take() {
            return self.postfixed(operand);
        }
        let prefix = match self.peek(Expect::Operand) {
            Word::Mark(Kind::Minus) => Prefix::Minus,
            Word::Mark(Kind::Plus) => Prefix::Plus,
            Word::Keyword(Keyword::Not) => Prefix::Not,
            _ => return self.primary().and_then(|operand| self.postfixed(operand)),
        };
        let start = self.take().start;
        if prefix == Prefix::Minus && matches!(self.peek(Expect::Operand), Word::Number | Word::Numeral(_)) {
            return self.negative_number(start);
        }
        let operand = self.nested(Self::prefixed)?;
        Ok(Expr {
            span: self.span(start, operand.span.end),
            kind: ExprKind::Prefix(prefix, Box::new(operand)),
        })
    }

    /// `它` or `你`. If it is only implied, its span is empty.
    pub(super) fn pronoun(text: &str, span: Span) -> Expr {
        Expr {
            kind: ExprKind::Name {
                name: Name { symbol: Symbol::new(text), span },
                type_arguments: Vec::new(),
            },
            span,
        }
    }

    /// Whether `word` can only stand after an operand.
    pub(super) fn is_connector(word: Word) -> bool {
        match word {
            Word::Keyword(keyword) => keyword.is_connector() && !keyword.ends_expression(),
            Word::Infix(_) | Word::Postfix(_) => true,
            Word::Mark(
                Kind::Question | Kind::Star | Kind::Slash | Kind::DotDot | Kind::Open(Bracket::Square),
            ) => true,
            Word::Mark(Kind::Less | Kind::Greater | Kind::Foreign) => true,
            _ => false,
        }
    }

    /// After `且` or `或`: supplies `你` if a chain's next link starts with a connector.
    fn imply_subject(&mut self) -> bool {
        let is_implied = self.layout.in_chain && Self::is_connector(self.peek(Expect::Link));
        if is_implied {
            self.pending_operand = Some(Self::pronoun("你", self.span(self.offset, self.offset)));
        }
        is_implied
    }

    /// After `你`: whether an operand follows, which makes it no pronoun.
    pub(super) fn at_subject(&mut self) -> bool {
        match self.peek(Expect::AfterYou) {
            Word::Keyword(keyword) => !keyword.is_connector(),
            Word::Name(_) | Word::UnknownName | Word::Number | Word::Numeral(_) => true,
            Word::Mark(kind) => {
                matches!(kind, Kind::Quoted | Kind::Char | Kind::Open(Bracket::Round | Bracket::Quote))
            }
            _ => false,
        }
    }

    pub(super) fn subject(&mut self) -> Parse<Expr> {
        self.tighter_than(Some(Level::NamedCheck))
    }

    /// The links after `你` and its subject. The `且` or `或` before the first joins nothing.
    pub(super) fn chain(&mut self, you: Span, subject: Expr) -> Parse<Expr> {
        if let Word::Keyword(Keyword::Binary(Operator::And | Operator::Or)) = self.connector()? {
            self.take();
            self.imply_subject();
        } else {
            self.pending_operand = Some(Self::pronoun("你", self.span(subject.span.end, subject.span.end)));
        }
        let chain = Box::new(self.expression()?);
        Ok(self.finish(you.start, ExprKind::WithSubject { subject: Box::new(subject), chain }))
    }
}
