//! Blocks and statements.

use super::build::glue;
use super::{Checker, Usage, Want};
use crate::check::prelude::*;
use crate::syntax::ast::{ExprKind as Kind, StatementKind};

impl<'a> Checker<'_, 'a> {
    pub(super) fn block(&mut self, block: &'a ast::Block, want: Want) -> Expr {
        self.scoped(block.span, |checker| checker.block_here(block, want))
    }

    /// Checks a block in the current frame of locals.
    pub(super) fn block_here(&mut self, block: &'a ast::Block, want: Want) -> Expr {
        let (statements, last) = match block.statements.split_last() {
            Some((ast::Statement { kind: StatementKind::Expr(last), .. }, rest))
                if !block.is_layout && want.usage != Usage::Dropped =>
            {
                (rest, Some(last))
            }
            _ => (&block.statements[..], None),
        };
        let outer = std::mem::replace(&mut self.block, (&block.statements, None));
        let mut parts = self.statements(statements);
        let last = last.map(|last| self.open(last, want));
        self.block = outer;
        self.flow.dead |= last.as_ref().is_some_and(|last| self.resolve(last.ty) == self.builtins.nothing);
        let value = match last {
            Some(last) if !self.flow.dead || self.resolve(last.ty) == self.builtins.nothing => last,
            _ if self.flow.dead => {
                parts.extend(last);
                self.unreachable(glue(block.span))
            }
            _ if block.is_layout && want.usage == Usage::Needed => {
                self.refuse(message::layout_has_no_value(block.span))
            }
            _ => self.unit(block.statements.last().map_or(block.span, |statement| statement.span)),
        };
        self.after(parts, value)
    }

    pub(super) fn statements(&mut self, statements: &'a [ast::Statement]) -> Vec<Expr> {
        let mut parts = Vec::with_capacity(statements.len() + 1);
        let mut is_excused = self.flow.dead;
        for statement in statements {
            if self.flow.dead && !std::mem::replace(&mut is_excused, true) {
                self.report(message::unreachable_code(statement.span));
            }
            is_excused |= matches!(statement.kind, StatementKind::Error);
            self.statement(statement, &mut parts);
        }
        parts
    }

    pub(super) fn statement(&mut self, statement: &'a ast::Statement, parts: &mut Vec<Expr>) {
        let span = statement.span;
        let checked = match &statement.kind {
            StatementKind::Declaration(declaration) => return self.local_declaration(declaration, parts),
            StatementKind::Destructure { pattern, value } => {
                let value = self.value(value);
                return self.bind(pattern, value, parts);
            }
            StatementKind::Expr(expr) => self.dropped(expr),
            StatementKind::Assign { target, value } => {
                self.closed(|checker| checker.assignment(target, value, span))
            }
            StatementKind::For { items, pattern, body } => {
                self.for_loop(items, pattern.as_deref(), body, span)
            }
            StatementKind::While { condition, body } => self.while_loop(condition, body, span),
            StatementKind::DoWhile { body, condition } => self.do_while_loop(body, condition, span),
            StatementKind::Subject { subject, body } => self.scoped(span, |checker| {
                let definition = checker.define_subject(subject);
                let body = checker.block(body, Want::NOTHING);
                checker.after(vec![definition], body)
            }),
            StatementKind::Yield(value) => self.yield_value(value, span),
            StatementKind::Return { label, value } => self.return_from(*label, value.as_ref(), span),
            StatementKind::Rewrite { name, arguments } => self.rewrite(*name, arguments, span),
            StatementKind::Throw(error) => {
                let error = self.typed(error, self.builtins.throwable);
                self.jump(ExprKind::Throw(Box::new(error)), span)
            }
            StatementKind::Break(label) => self.leave_turn(*label, true, span),
            StatementKind::Continue(label) => self.leave_turn(*label, false, span),
            StatementKind::Error => self.jump(ExprKind::Unreachable, span),
        };
        parts.push(checked);
    }

    fn dropped(&mut self, expr: &'a ast::Expr) -> Expr {
        // These close their own statements, and must not close a 回 that belongs to a closure around them.
        if matches!(expr.kind, Kind::If { .. } | Kind::When(_) | Kind::Try(_)) {
            return self.open(expr, Want::NOTHING);
        }
        let checked = self.closed(|checker| checker.open(expr, Want::NOTHING));
        if self.has_no_effect(expr, &checked) && !self.is_error(checked.ty) {
            let dropped = match &expr.kind {
                Kind::Binary(binary) if binary.operator == ast::Operator::Equal && !binary.negated => {
                    message::Dropped::Comparison
                }
                Kind::Notation(_) => message::Dropped::Notation,
                _ => message::Dropped::Other,
            };
            self.declared.advice.push(message::unused_result(expr.span, dropped));
        }
        checked
    }

    /// Whether the last step of an expression does nothing but compute its value.
    fn has_no_effect(&self, syntax: &ast::Expr, checked: &Expr) -> bool {
        let is_pure_call = |call: &Call| {
            let function = &self.functions[call.function];
            self.in_library(function.span.file)
                && function.name != "加入"
                && call.arguments.iter().all(|argument| {
                    !matches!(self.types.kind(self.resolve(argument.ty)), TypeKind::Function { .. })
                })
        };
        match (&syntax.kind, &checked.kind) {
            _ if checked.ty == self.builtins.unit => false,
            (Kind::Parenthesized(inner), _) => self.has_no_effect(inner, checked),
            (
                Kind::Binary(_) | Kind::Prefix(..) | Kind::Notation(_) | Kind::Template(_),
                ExprKind::Call(call),
            ) => is_pure_call(call),
            (Kind::Name { .. } | Kind::Member(_), kind) => {
                matches!(kind, ExprKind::Local(_) | ExprKind::Field(..) | ExprKind::Constant(_))
            }
            (_, kind) => matches!(
                kind,
                ExprKind::Constant(_)
                    | ExprKind::Closure(_)
                    | ExprKind::Arithmetic(..)
                    | ExprKind::Negate(_)
                    | ExprKind::Compare(..)
                    | ExprKind::Equal(..)
                    | ExprKind::Identical(..)
                    | ExprKind::IsNull(_)
                    | ExprKind::Is(..)
                    | ExprKind::Not(_)
            ),
        }
    }
}
