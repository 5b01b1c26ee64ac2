//! Operators and notations. Those on numbers are built in; the rest are calls.

use super::build::{cast, choose, named};
use super::call::{Argument, Purpose, Site};
use super::flow::uncast;
use super::{Checker, Want};
use crate::check::prelude::*;
use crate::program::tree::Arithmetic;
use crate::syntax::ast::{Operator, Prefix};

impl<'a> Checker<'_, 'a> {
    /// Calls the `算符` of that name.
    pub(super) fn operator(
        &mut self,
        name: Name,
        receiver: Expr,
        arguments: Vec<Argument<'a>>,
        want: Want,
        span: Span,
    ) -> Expr {
        let site =
            Site { receiver: Some(receiver), arguments, want, ..Site::new(name, Purpose::Operator, span) };
        self.resolve_call(site)
    }

    /// Calls an `算符` whose operands are all checked and whose result waits for nothing.
    pub(super) fn simple_operator(
        &mut self,
        name: &str,
        receiver: Expr,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let arguments = operands.into_iter().map(Argument::checked).collect();
        self.closed(|checker| checker.operator(named(name, span), receiver, arguments, Want::VALUE, span))
    }

    /// The built-in number or 字 type that a value has, looking through bounds and smart casts.
    fn scalar_type(&self, ty: Type) -> Option<Type> {
        let is_scalar = |&face: &Type| self.number_rank(face).is_some() || face == self.builtins.char;
        self.faces(ty).into_iter().find(is_scalar).filter(|_| !self.admits_null(ty))
    }

    fn number_type(&self, ty: Type) -> Option<Type> {
        self.scalar_type(ty).filter(|&scalar| scalar != self.builtins.char)
    }

    /// The type in which arithmetic on two values is done, if both are numbers.
    fn promoted_type(&self, left: Type, right: Type) -> Option<Type> {
        let candidates = [self.builtins.int, self.number_type(left)?, self.number_type(right)?];
        candidates.into_iter().max_by_key(|&ty| self.number_rank(ty))
    }

    fn promote(&self, operand: Expr, ty: Type) -> Box<Expr> {
        let own = self.scalar_type(operand.ty).unwrap_or(ty);
        Box::new(self.widen(cast(operand, own, Cast::Proven), ty))
    }

    pub(super) fn prefix(
        &mut self,
        operator: Prefix,
        operand: &'a ast::Expr,
        want: Want,
        span: Span,
    ) -> Expr {
        let operand = self.value(operand);
        let name = match (operator, self.promoted_type(operand.ty, operand.ty)) {
            (Prefix::Not, _) if self.is_subtype(operand.ty, self.builtins.bool) => {
                return Expr { span, ..self.not(operand) };
            }
            (Prefix::Minus, Some(ty)) => {
                let operand = self.promote(operand, ty);
                return match operand.kind {
                    ExprKind::Constant(Constant::Integer(value)) if ty == self.builtins.int => {
                        self.integer_literal((value as i32).wrapping_neg().into(), want, span)
                    }
                    ExprKind::Constant(Constant::Real(value)) => {
                        Expr::new(ExprKind::Constant(Constant::Real(-value)), ty, span)
                    }
                    _ => Expr::new(ExprKind::Negate(operand), ty, span),
                };
            }
            (Prefix::Plus, Some(ty)) => return Expr { span, ..*self.promote(operand, ty) },
            (Prefix::Not, _) => "取非",
            (Prefix::Minus, _) => "取负",
            (Prefix::Plus, _) => "取正",
        };
        self.operator(named(name, span), operand, Vec::new(), want, span)
    }

    pub(super) fn binary(&mut self, binary: &'a ast::Binary, whole: &'a ast::Expr, want: Want) -> Expr {
        let span = whole.span;
        let test = match binary.operator {
            Operator::And | Operator::Or => {
                let (test, failed) = self.scoped(span, |checker| checker.condition(whole));
                self.join_flow(failed);
                return test;
            }
            Operator::Add => return self.arithmetic(Arithmetic::Add, "加", binary, want, span),
            Operator::Subtract => return self.arithmetic(Arithmetic::Subtract, "减", binary, want, span),
            Operator::Multiply => return self.arithmetic(Arithmetic::Multiply, "乘", binary, want, span),
            Operator::Divide => return self.arithmetic(Arithmetic::Divide, "除", binary, want, span),
            Operator::Range => {
                let left = self.value(&binary.left);
                let right = self.argument(&binary.right);
                return self.operator(named("取至", binary.operator_span), left, vec![right], want, span);
            }
            Operator::Less | Operator::Greater => {
                let (left, right) = (self.value(&binary.left), self.argument(&binary.right));
                return self.comparison(binary, left, right, span);
            }
            Operator::In => {
                let item = self.argument(&binary.left);
                self.membership(item, &binary.right, binary.operator_span, span)
            }
            Operator::Equal | Operator::Identical => {
                let left = self.value(&binary.left);
                let right = self.compared_value(&binary.right, left.ty);
                self.equality(left, right, binary.operator == Operator::Identical, span)
            }
        };
        if binary.negated { self.not(test) } else { test }
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        name: &str,
        binary: &'a ast::Binary,
        want: Want,
        span: Span,
    ) -> Expr {
        let left = self.value(&binary.left);
        if operator == Arithmetic::Add && self.faces(left.ty).contains(&self.builtins.text) {
            let right = self.value(&binary.right);
            return self.append_text(left, right, span);
        }
        if self.number_type(left.ty).is_none() {
            let right = self.argument(&binary.right);
            return self.operator(named(name, binary.operator_span), left, vec![right], want, span);
        }
        let right = self.value(&binary.right);
        let Some(ty) = self.promoted_type(left.ty, right.ty) else {
            return self.operator(
                named(name, binary.operator_span),
                left,
                vec![Argument::checked(right)],
                want,
                span,
            );
        };
        let (left, right) = (self.promote(left, ty), self.promote(right, ty));
        match self.fold(operator, &left, &right, ty) {
            Some(Constant::Integer(value)) if ty == self.builtins.int => {
                self.integer_literal(value, want, span)
            }
            Some(constant) => Expr::new(ExprKind::Constant(constant), ty, span),
            None => Expr::new(ExprKind::Arithmetic(operator, left, right), ty, span),
        }
    }

    fn comparison(&mut self, binary: &ast::Binary, left: Expr, mut right: Argument<'a>, span: Span) -> Expr {
        let comparison = match (binary.operator, binary.negated) {
            (Operator::Less, false) => Comparison::Less,
            (Operator::Less, true) => Comparison::GreaterOrEqual,
            (_, false) => Comparison::Greater,
            (_, true) => Comparison::LessOrEqual,
        };
        if let Some(scalar) = self.scalar_type(left.ty) {
            let value = self.settle_argument(right);
            let is_chars = scalar == self.builtins.char && self.scalar_type(value.ty) == Some(scalar);
            if let Some(ty) = self.promoted_type(left.ty, value.ty).or(is_chars.then_some(scalar)) {
                return self.test(
                    ExprKind::Compare(comparison, self.promote(left, ty), self.promote(value, ty)),
                    span,
                );
            }
            right = Argument::checked(value);
        }
        let order = self.operator(named("较于", binary.operator_span), left, vec![right], Want::VALUE, span);
        self.require(&order, self.builtins.int);
        self.test(ExprKind::Compare(comparison, Box::new(order), Box::new(self.integer(0, span))), span)
    }

    /// `存于`. As in Kotlin, the container is evaluated first.
    pub(super) fn membership(
        &mut self,
        item: Argument<'a>,
        container: &'a ast::Expr,
        keyword: Span,
        span: Span,
    ) -> Expr {
        let container = self.value(container);
        let test = self.operator(named("试存", keyword), container, vec![item], Want::VALUE, span);
        self.require(&test, self.builtins.bool);
        Expr { ty: self.builtins.bool, ..test }
    }

    /// The right side of `是`. What it leaves open follows the left side, as in `名单是行一()`.
    pub(super) fn compared_value(&mut self, expr: &'a ast::Expr, left: Type) -> Expr {
        self.closed(|checker| {
            let value = checker.open(expr, Want::VALUE);
            if !checker.solver().can_fix(value.ty) {
                checker.fits(value.ty, left);
            }
            value
        })
    }

    pub(super) fn equality(
        &mut self,
        mut left: Expr,
        mut right: Expr,
        by_identity: bool,
        span: Span,
    ) -> Expr {
        match (&left.kind, &right.kind) {
            (_, ExprKind::Constant(Constant::Null)) => return Expr { span, ..self.is_null(left) },
            (ExprKind::Constant(Constant::Null), _) => return Expr { span, ..self.is_null(right) },
            _ => {}
        }
        let is_inline = |it: &&Expr| {
            self.types
                .class_of(self.types.without_null(uncast(it).ty))
                .is_some_and(|it| self.classes[it].kind == ClassKind::Inline)
        };
        if let Some(ty) = [&left, &right].into_iter().find(is_inline).map(|it| it.ty).filter(|_| by_identity)
        {
            self.report(message::no_identity(span, &self.show(ty)));
        }
        self.adapt_literal(&mut right, left.ty);
        self.adapt_literal(&mut left, right.ty);
        self.check_comparable(uncast(&left).ty, uncast(&right).ty, span);
        let [left_scalar, right_scalar] = [&left, &right].map(|it| self.scalar_type(self.not_null(it.ty)));
        match left_scalar.filter(|_| left_scalar == right_scalar) {
            Some(ty) if !self.admits_null(left.ty) && !self.admits_null(right.ty) => self.test(
                ExprKind::Compare(Comparison::Equal, self.promote(left, ty), self.promote(right, ty)),
                span,
            ),
            Some(ty) if !self.is_integer(ty) && ty != self.builtins.char => {
                self.nullable_real_equality(left, right, ty, span)
            }
            _ if by_identity || self.is_enum(left.ty) => {
                self.test(ExprKind::Identical(Box::new(left), Box::new(right)), span)
            }
            _ => self.test(ExprKind::Equal(Box::new(left), Box::new(right)), span),
        }
    }

    pub(super) fn is_enum(&self, ty: Type) -> bool {
        self.types
            .class_of(self.types.without_null(ty))
            .is_some_and(|class| self.classes[class].kind == ClassKind::Enum)
    }

    fn adapt_literal(&self, literal: &mut Expr, other: Type) {
        let other = self.types.without_null(other);
        if matches!(literal.kind, ExprKind::Constant(Constant::Integer(value)) if self.integer_fits(value, other))
            && literal.ty == self.builtins.int
        {
            literal.ty = other;
        }
    }

    /// Refuses to compare values that can never be equal, where one of them has no 试等 of its own making.
    pub(super) fn check_comparable(&mut self, left: Type, right: Type, span: Span) {
        let is_strict = |ty: Type| {
            let ty = self.types.without_null(ty);
            let kind = self.types.class_of(ty).map(|class| self.classes[class].kind);
            self.is_basic(ty) || matches!(kind, Some(ClassKind::Enum | ClassKind::Inline))
        };
        if (is_strict(left) || is_strict(right)) && !self.can_overlap(left, right) {
            let are_numbers =
                [left, right].iter().all(|&ty| self.number_rank(self.types.without_null(ty)).is_some());
            self.report(message::incomparable(span, &self.show(left), &self.show(right), are_numbers));
        }
    }

    /// Reals compare by IEEE 754 whenever both sides are known to be reals, nullable or not.
    fn nullable_real_equality(&mut self, left: Expr, right: Expr, real: Type, span: Span) -> Expr {
        let mut before = Vec::new();
        let (left, right) = (self.saved(left, &mut before), self.saved(right, &mut before));
        let [left_is_null, right_is_null] = [&left, &right].map(|it| self.is_null(it.clone()));
        let [left, right] = [left, right].map(|it| Box::new(cast(it, real, Cast::Proven)));
        let compared = self.test(ExprKind::Compare(Comparison::Equal, left, right), span);
        let both_present =
            self.test(ExprKind::And(Box::new(self.not(right_is_null.clone())), Box::new(compared)), span);
        self.after(before, choose(left_is_null, right_is_null, both_present, self.builtins.bool, span))
    }

    pub(super) fn notation(&mut self, notation: &'a ast::NotationUse, want: Want, span: Span) -> Expr {
        let left = self.value(&notation.left);
        let want = if notation.negated { Want::VALUE } else { want };
        let apply = |checker: &mut Self, left: Expr| {
            let result = checker.apply_notation(notation, left, want, span);
            if !notation.negated {
                return result;
            }
            if !checker.fits(result.ty, checker.builtins.bool) {
                let found = checker.solver().describe(result.ty, false);
                checker.report(message::cannot_negate(notation.name, &checker.show(found)));
            }
            checker.not(result)
        };
        if notation.safe { self.unless_null(left, span, apply) } else { apply(self, left) }
    }

    fn apply_notation(&mut self, notation: &'a ast::NotationUse, left: Expr, want: Want, span: Span) -> Expr {
        let Name { symbol, span: name_span } = notation.name;
        let name = Name { symbol: notation_key(symbol, notation.right.is_none()), span: name_span };
        if let Some(right) = &notation.right {
            let arguments = vec![self.argument(right)];
            return self.resolve_call(Site {
                receiver: Some(left),
                arguments,
                want,
                ..Site::new(name, Purpose::Call, span)
            });
        }
        let mut site = Site { receiver: Some(left), want, ..Site::new(name, Purpose::Value, span) };
        let step = match symbol.as_str() {
            "后" => Some("后继"),
            "前" => Some("前驱"),
            _ => None,
        };
        if (step.is_some() || symbol == "空")
            && !self.can_resolve(&site)
            && let Some(left) = site.receiver.take()
        {
            return match step {
                Some(step) => self.operator(named(step, name_span), left, Vec::new(), want, span),
                None => Expr { span, ..self.is_null(left) },
            };
        }
        let location = self.resolve_variable(site);
        self.read(location, name, span)
    }

    pub(super) fn index(
        &mut self,
        receiver: &'a ast::Expr,
        indices: &'a [ast::Expr],
        want: Want,
        span: Span,
    ) -> Expr {
        if let (ast::ExprKind::This, [ast::Expr { kind: ast::ExprKind::Name { name, .. }, .. }]) =
            (&receiver.kind, indices)
            && self.has_receiver_label(name.symbol)
        {
            return self.this(Some(*name), span);
        }
        let receiver = self.value(receiver);
        let arguments = indices.iter().map(|index| self.argument(index)).collect();
        self.operator(named("取值", span), receiver, arguments, want, span)
    }
}
