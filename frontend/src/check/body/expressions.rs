//! The entry point for expressions, with literals, casts and the handling of 空.

use super::build::{cast, choose, glue, named};
use super::flow::{Outcome, uncast};
use super::{Checker, Want};
use crate::check::infer::Origin;
use crate::check::prelude::*;
use crate::syntax::ast::ExprKind as Kind;

impl<'a> Checker<'_, 'a> {
    /// Checks an expression, and leaves open whatever its surroundings may still decide.
    pub(super) fn open(&mut self, expr: &'a ast::Expr, want: Want) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Kind::Integer { value, is_long: false } => self.integer_literal(*value, want, span),
            Kind::Integer { value, .. } => Expr { ty: self.builtins.long, ..self.integer(*value, span) },
            Kind::Real(value) => self.constant(Constant::Real(*value), span),
            Kind::ShortReal(value) => {
                Expr { ty: self.builtins.float, ..self.constant(Constant::Real((*value).into()), span) }
            }
            Kind::Char(value) => self.constant(Constant::Char(*value), span),
            Kind::Bool(value) => self.constant(Constant::Bool(*value), span),
            Kind::Null => self.constant(Constant::Null, span),
            Kind::Text(text) => self.text(text, span),
            Kind::Template(parts) => self.template(parts, span),
            Kind::Name { .. } | Kind::Member(_) => self.variable(expr, want),
            Kind::This => self.this(None, span),
            Kind::Super { .. } => self.refuse(message::bare_super(span)),
            Kind::Parenthesized(inner) => self.open(inner, want),
            Kind::Call { callee, arguments } => self.call(callee, arguments, want, span),
            Kind::Index { receiver, indices } => self.index(receiver, indices, want, span),
            Kind::Reference { .. } | Kind::Closure(_) => self.function_value(expr, want.hint),
            Kind::NotNull(value) => self.assert_not_null(value, span),
            Kind::Prefix(operator, operand) => self.prefix(*operator, operand, want, span),
            Kind::Binary(binary) => self.binary(binary, expr, want),
            Kind::Notation(notation) => self.notation(notation, want, span),
            Kind::Is { value, ty, negated } => {
                let value = self.value(value);
                let test = self.type_test(value, ty, span);
                if *negated { self.not(test) } else { test }
            }
            Kind::As { value, ty, optional } => self.explicit_cast(value, ty, *optional, span),
            Kind::Elvis(left, right) => self.elvis(left, right, want, span),
            Kind::Block(block) => self.block(block, want),
            Kind::WithSubject { subject, chain } => self.scoped(span, |checker| {
                let definition = checker.define_subject(subject);
                let value = checker.open(chain, want);
                checker.after(vec![definition], value)
            }),
            Kind::If { branches, otherwise } => self.conditional(branches, otherwise.as_deref(), want, span),
            Kind::When(when) => self.when(when, want, span),
            Kind::Try(tried) => self.attempt(tried, want, span),
            Kind::Object(class) => self.anonymous_object(class),
            Kind::Error => self.error(span),
        }
    }

    /// A literal takes whichever integer type is wanted, if it fits.
    pub(super) fn integer_literal(&mut self, value: i64, want: Want, span: Span) -> Expr {
        let hint = want.hint.map(|hint| self.types.without_null(self.resolve(hint)));
        let ty = match hint {
            _ if !self.integer_fits(value, self.builtins.int) => self.builtins.long,
            Some(hint) if self.integer_fits(value, hint) => hint,
            _ => self.solver().fresh(Origin::Literal(value), span),
        };
        Expr { ty, ..self.integer(value, span) }
    }

    /// Declares `你`.
    pub(super) fn define_subject(&mut self, subject: &'a ast::Expr) -> Expr {
        let value = self.value(subject);
        let local = self.implicit_local(named("你", glue(subject.span)), value.ty);
        self.remember_origin(local, &value);
        self.define(local, value)
    }

    /// Makes a value safe to use twice. What must run first is added to `before`.
    pub(super) fn reusable(&mut self, value: Expr, before: &mut Vec<Expr>) -> Expr {
        if self.path(&value).is_some() { value } else { self.saved(value, before) }
    }

    /// Evaluates a value now, in `before`, and gives what reads it later.
    pub(super) fn saved(&mut self, value: Expr, before: &mut Vec<Expr>) -> Expr {
        match value.kind {
            ExprKind::Constant(_) | ExprKind::Closure(_) => value,
            ExprKind::Local(local) if !self.declared.locals[local].is_variable => value,
            _ => {
                let (span, function) = (value.span, self.function());
                let local = self.new_local(named("", span), value.ty, function);
                before.push(self.define(local, value));
                self.local(local, span)
            }
        }
    }

    /// `甲?…`: runs `access` on the receiver unless that is 空.
    pub(super) fn unless_null(
        &mut self,
        receiver: Expr,
        span: Span,
        access: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        if !self.admits_null(receiver.ty) {
            let result = access(self, receiver);
            let ty = self.types.nullable(result.ty);
            return Expr::new(ExprKind::Block(vec![result]), ty, span);
        }
        let mut before = Vec::new();
        let receiver = self.reusable(receiver, &mut before);
        if let [Expr { kind: ExprKind::Let(local, Some(value)), .. }] = &before[..] {
            self.remember_origin(*local, value);
        }
        let skipped = self.flow.clone();
        self.assume(&receiver, Outcome::NotNull);
        let result = access(self, self.known_not_null(receiver.clone()));
        self.join_flow(skipped);
        let (ty, null) = (self.types.nullable(result.ty), self.constant(Constant::Null, glue(span)));
        self.after(before, choose(self.is_null(receiver), null, result, ty, span))
    }

    fn known_not_null(&self, value: Expr) -> Expr {
        let ty = self.not_null(value.ty);
        cast(value, ty, Cast::Proven)
    }

    fn assert_not_null(&mut self, value: &'a ast::Expr, span: Span) -> Expr {
        let value = self.value(value);
        if !self.admits_null(value.ty) {
            if !self.is_error(value.ty) {
                self.report(message::needless_assertion(
                    Span { start: span.end - 1, ..span },
                    &self.show(value.ty),
                ));
            }
            return value;
        }
        self.assume(&value, Outcome::NotNull);
        let ty = self.not_null(value.ty);
        Expr::new(ExprKind::Cast(Box::new(value), Cast::NotNull), ty, span)
    }

    fn elvis(&mut self, left: &'a ast::Expr, right: &'a ast::Expr, want: Want, span: Span) -> Expr {
        let hint =
            want.hint.map(|hint| self.resolve(hint)).filter(|&hint| !self.types.contents(hint).variables);
        let hint = hint.map(|hint| self.types.nullable(hint));
        let left = self.closed(|checker| checker.open(left, Want { hint, ..Want::VALUE }));
        let missing = self.flow.clone();
        self.assume(&left, Outcome::NotNull);
        let present = std::mem::replace(&mut self.flow, missing);
        let right = self.open(right, want);
        self.flow.dead |= right.ty == self.builtins.nothing;
        self.join_flow(present);

        let mut before = Vec::new();
        let left = self.reusable(left, &mut before);
        let value = self.known_not_null(left.clone());
        let ty = self.join([&value, &right], want, span);
        self.after(before, choose(self.is_null(left), right, value, ty, span))
    }

    pub(super) fn type_test(&mut self, value: Expr, written: &ast::Type, span: Span) -> Expr {
        let ty = self.tested_type(written, value.ty);
        if let TypeKind::Parameter(parameter) = self.types.kind(self.types.without_null(ty))
            && !self.type_parameters[parameter].reified
            && !self.in_library(span.file)
            && !self.is_subtype(self.types.without_null(value.ty), self.types.nullable(ty))
        {
            self.report(message::not_reified(written.span, self.type_parameters[parameter].name));
        } else if !self.can_overlap(uncast(&value).ty, ty) {
            self.report(message::never_that_type(span, &self.show(uncast(&value).ty), &self.show(ty)));
        }
        self.test(ExprKind::Is(Box::new(value), ty), span)
    }

    fn explicit_cast(
        &mut self,
        value: &'a ast::Expr,
        written: &ast::Type,
        optional: bool,
        span: Span,
    ) -> Expr {
        let value = self.value(value);
        let ty = self.tested_type(written, value.ty);
        if !self.can_overlap(uncast(&value).ty, ty) {
            self.report(message::never_that_type(span, &self.show(uncast(&value).ty), &self.show(ty)));
        }
        if !optional {
            self.narrow(&value, ty);
            return Expr::new(ExprKind::Cast(Box::new(value), Cast::Checked), ty, span);
        }
        let mut before = Vec::new();
        let value = self.reusable(value, &mut before);
        let fails = self.not(self.test(ExprKind::Is(Box::new(value.clone()), ty), span));
        let null = self.constant(Constant::Null, glue(span));
        self.after(before, choose(fails, null, cast(value, ty, Cast::Checked), self.types.nullable(ty), span))
    }

    /// The type after `属` or `作`. A generic class written bare takes the arguments that the value implies.
    fn tested_type(&mut self, written: &ast::Type, of: Type) -> Type {
        let ast::TypeKind::Named { path, arguments } = &written.kind else {
            return self.written_type(written);
        };
        if !arguments.is_empty() {
            return self.written_type(written);
        }
        let Some(item) = self.program.resolve_path(path, &self.scope) else { return self.builtins.error };
        let arguments: Vec<_> =
            self.own_generics(item).into_iter().map(|it| self.implied_argument(item, it, of)).collect();
        self.program.instantiate_name(item, path[path.len() - 1], &arguments, &self.scope)
    }

    fn implied_argument(&self, item: Item, generic: TypeParameterId, of: Type) -> Type {
        let implied = |face: Type| {
            let Item::Class(class) = item else { return None };
            let seen = self.supertype(self.declared.classes[class].ty, self.types.class_of(face)?)?;
            let position =
                self.types.arguments(seen).iter().position(|&it| it == self.types.parameter(generic))?;
            Some(self.types.arguments(face)[position])
        };
        self.faces(of).into_iter().find_map(implied).unwrap_or_else(|| self.types.intern(TypeKind::Star))
    }
}
