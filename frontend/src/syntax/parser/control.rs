//! The constructs with branches: 若, 判 and 尝试.

use super::{Layout, Parse, Parser, Reported};
use crate::diagnostic::catalogue::syntax::Expected;
use crate::source::Span;
use crate::syntax::ast::{Branch, BranchHead, Catch, Condition, ExprKind, Name, Try, When};
use crate::syntax::cut::{Expect, Head, Word};
use crate::syntax::keywords::Keyword;
use crate::syntax::lexer::Kind;
use crate::syntax::vocabulary::Role;

impl Parser<'_> {
    /// Consumes `否则`, `接迎` or `终焉` if it belongs to the construct being parsed.
    ///
    /// Within a line it belongs to the innermost construct. At the start of a line it belongs to the statement's
    /// outermost one, which this is not if it `has_rival`.
    fn eat_clause(&mut self, keyword: &str, has_rival: bool) -> bool {
        let is_ours = match self.indent().filter(|_| !self.layout.in_brackets) {
            None => true,
            Some(indent) if indent > self.layout.margin => !has_rival,
            Some(indent) => indent == self.layout.margin && !self.layout.is_inline,
        };
        if !is_ours || !self.next_run().starts_with(keyword) {
            return false;
        }
        self.join_line();
        self.eat_prefix(keyword).is_some()
    }

    pub(super) fn if_expression(&mut self) -> Parse<ExprKind> {
        let mut branches = Vec::with_capacity(1);
        loop {
            let condition = self.head(Head::Plain)?;
            branches.push((condition, self.with_layout(Layout { in_if: true, ..self.layout }, Self::block)?));
            if !self.eat_clause("否则", self.layout.in_if) {
                return Ok(ExprKind::If { branches, otherwise: None });
            }
            if self.eat_prefix("若").is_none() {
                return Ok(ExprKind::If { branches, otherwise: Some(Box::new(self.block()?)) });
            }
        }
    }

    pub(super) fn try_expression(&mut self) -> Parse<ExprKind> {
        let block =
            |parser: &mut Self| parser.with_layout(Layout { in_try: true, ..parser.layout }, Self::block);
        let body = block(self)?;
        let mut catches = Vec::new();
        while self.eat_clause("接迎", self.layout.in_try) {
            let ty = self.ty()?;
            catches
                .push(self.scoped(|parser| Ok(Catch { ty, name: parser.binding()?, body: block(parser)? }))?);
        }
        let finally = if self.eat_clause("终焉", self.layout.in_try) { Some(self.block()?) } else { None };
        if catches.is_empty() && finally.is_none() {
            return Err(self.unexpected(Expected::Handler));
        }
        Ok(ExprKind::Try(Box::new(Try { body, catches, finally })))
    }

    /// `成名`
    fn binding(&mut self) -> Parse<Option<Name>> {
        self.eat_prefix("成").map(|_| self.local_name(Role::Value)).transpose()
    }

    pub(super) fn when_expression(&mut self, form: Keyword, keyword: Span) -> Parse<ExprKind> {
        let subject = if form == Keyword::WhenBare { None } else { Some(self.head(Head::When)?) };
        self.scoped(|parser| {
            let binding = if subject.is_some() { parser.binding()? } else { None };
            let comma = parser.comma()?;
            let branches = match parser.starts_line() {
                true => parser.layout_branches(comma, form, binding)?,
                false => parser.inline_branches(comma, form, binding)?,
            };
            Ok(ExprKind::When(Box::new(When { keyword, subject, binding, branches })))
        })
    }

    fn layout_branches(&mut self, comma: Span, form: Keyword, binding: Option<Name>) -> Parse<Vec<Branch>> {
        let mut branches = Vec::new();
        self.lines(comma, |parser| branches.push(parser.whole_line(|parser| parser.branch(form, binding))))?;
        // Without one of its branches the 判 would only draw more errors.
        branches.into_iter().collect::<Option<_>>().ok_or(Reported)
    }

    fn inline_branches(&mut self, comma: Span, form: Keyword, binding: Option<Name>) -> Parse<Vec<Branch>> {
        self.with_layout(Layout { is_inline: true, head: Head::None, ..self.layout }, |parser| {
            let mut branches = Vec::new();
            loop {
                let branch = parser.branch(form, binding)?;
                let is_last = matches!(branch.head, BranchHead::Otherwise);
                branches.push(branch);
                if is_last {
                    parser.eat(Kind::FullStop);
                    parser.closed_at = Some(parser.offset);
                    return Ok(branches);
                }
                if parser.at(Kind::FullStop) || matches!(parser.kind(), Kind::End | Kind::Close(_)) {
                    return parser.full_stop(comma).map(|()| branches);
                }
                parser.eat(Kind::Pause).or_else(|| parser.eat(Kind::Semicolon));
            }
        })
    }

    fn branch(&mut self, form: Keyword, binding: Option<Name>) -> Parse<Branch> {
        let start = self.offset;
        let head = if self.eat_prefix("否则").is_some() {
            BranchHead::Otherwise
        } else if self.run() == "上皆" && self.token_ahead(1).kind == Kind::Comma {
            self.eat_prefix("上皆");
            BranchHead::AnyAbove
        } else {
            let layout = Layout { head: Head::Plain, ..self.layout };
            BranchHead::Conditions(self.with_layout(layout, |parser| parser.conditions(form, binding))?)
        };
        Ok(Branch { head, head_span: self.since(start), body: self.block()? })
    }

    fn conditions(&mut self, form: Keyword, binding: Option<Name>) -> Parse<Vec<Condition>> {
        let mut conditions = Vec::new();
        // One 于 serves for all the types or ranges after it.
        let mut after_among = false;
        loop {
            let takes_among = matches!(form, Keyword::WhenIs | Keyword::WhenIn);
            let has_among = takes_among && self.eat_prefix("于").is_some();
            after_among |= has_among;
            conditions.push(match form {
                Keyword::WhenBare => Condition::Test(self.expression()?),
                _ if !has_among && self.at_test(binding) => Condition::Test(self.expression()?),
                Keyword::WhenIs if after_among => Condition::Is(self.ty()?),
                Keyword::WhenIn if after_among => Condition::In(self.expression()?),
                _ if takes_among => return Err(self.unexpected(Expected::Spelling("于"))),
                _ => Condition::Equal(self.expression()?),
            });
            if self.eat(Kind::Pause).is_none() {
                return Ok(conditions);
            }
            self.join_aligned_line();
        }
    }

    /// Whether the condition starts with `它` or with the subject's name.
    fn at_test(&mut self, binding: Option<Name>) -> bool {
        let name = match self.peek(Expect::Operand) {
            Word::Keyword(keyword) => return keyword == Keyword::It,
            Word::Name(symbol) => Some(symbol.as_str()),
            Word::Mark(Kind::Quoted) => self.token().name(self.text),
            _ => None,
        };
        binding.is_some_and(|binding| Some(binding.symbol.as_str()) == name)
    }
}
