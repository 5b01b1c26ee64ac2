//! Constant expressions: which ones count, and arithmetic on them.

use crate::check::prelude::*;
use crate::program::tree::Arithmetic;

impl Program {
    /// Whether the expression is made only of literals, 常参, and the library's operations on those.
    pub(in crate::check) fn is_constant(&self, expr: &Expr) -> bool {
        let is_allowed = match &expr.kind {
            ExprKind::Constant(constant) => !matches!(constant, Constant::Null | Constant::Unit),
            ExprKind::Local(local) => self.declared.locals[*local].is_constant,
            ExprKind::Call(call) => {
                let function = &self.functions[call.function];
                let is_operation = function.owner.is_some()
                    || self.declared.functions[call.function].extension.is_some()
                    || ["连两文", "连文", "化为文"].contains(&function.name.as_str());
                is_operation && self.in_library(function.span.file) && self.is_basic(expr.ty)
            }
            ExprKind::Arithmetic(Arithmetic::Divide, _, divisor) => {
                !matches!(divisor.kind, ExprKind::Constant(Constant::Integer(0)))
            }
            ExprKind::Unreachable
            | ExprKind::Array(_)
            | ExprKind::Arithmetic(..)
            | ExprKind::Negate(_)
            | ExprKind::Widen(_)
            | ExprKind::Compare(..)
            | ExprKind::Equal(..)
            | ExprKind::Not(_)
            | ExprKind::And(..)
            | ExprKind::Or(..) => true,
            _ => false,
        };
        let mut all_constant = is_allowed;
        expr.for_each_operand(|operand| all_constant = all_constant && self.is_constant(operand));
        all_constant
    }

    /// Whether the type is a number, 字, 真假 or 文.
    pub(in crate::check) fn is_basic(&self, ty: Type) -> bool {
        self.number_rank(ty).is_some()
            || [self.builtins.char, self.builtins.bool, self.builtins.text].contains(&ty)
    }

    /// Numbers are promoted to the type of the higher rank.
    pub(in crate::check) fn number_rank(&self, ty: Type) -> Option<usize> {
        let Builtins { byte, short, int, long, float, double, .. } = self.builtins;
        [byte, short, int, long, float, double].iter().position(|&number| number == ty)
    }

    /// The result of arithmetic on two constants of type `ty`, unless it throws.
    pub(super) fn fold(&self, operator: Arithmetic, left: &Expr, right: &Expr, ty: Type) -> Option<Constant> {
        let (ExprKind::Constant(left), ExprKind::Constant(right)) = (&left.kind, &right.kind) else {
            return None;
        };
        match (left, right) {
            (&Constant::Integer(left), &Constant::Integer(right)) => {
                let value = match operator {
                    Arithmetic::Add => left.wrapping_add(right),
                    Arithmetic::Subtract => left.wrapping_sub(right),
                    Arithmetic::Multiply => left.wrapping_mul(right),
                    Arithmetic::Divide => (right != 0).then(|| left.wrapping_div(right))?,
                };
                Some(Constant::Integer(if ty == self.builtins.int { (value as i32).into() } else { value }))
            }
            (&Constant::Real(left), &Constant::Real(right)) => {
                let value = match operator {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    Arithmetic::Divide => left / right,
                };
                // Rounding twice is harmless for these four: a 实数 has over twice the digits of a 短实数.
                let value = if ty == self.builtins.float { (value as f32).into() } else { value };
                (!value.is_nan()).then_some(Constant::Real(value))
            }
            _ => None,
        }
    }

    /// Widens a number to a type of the same or a higher rank.
    pub(super) fn widen(&self, number: Expr, ty: Type) -> Expr {
        let span = number.span;
        let kind = match number.kind {
            _ if number.ty == ty => return number,
            ExprKind::Constant(Constant::Integer(value)) if ty == self.builtins.float => {
                ExprKind::Constant(Constant::Real((value as f32).into()))
            }
            ExprKind::Constant(Constant::Integer(value)) if ty == self.builtins.double => {
                ExprKind::Constant(Constant::Real(value as f64))
            }
            ExprKind::Constant(constant) => ExprKind::Constant(constant),
            _ => ExprKind::Widen(Box::new(number)),
        };
        Expr::new(kind, ty, span)
    }
}

/// Moves a copy of a 常参's value to the place where it is used.
pub fn relocate(expr: &mut Expr, span: Span) {
    expr.span = span;
    expr.for_each_operand_mut(|operand| relocate(operand, span));
}

impl<'a> super::Checker<'_, 'a> {
    /// Checks `【名(…)】` as a call of the 记物's constructor whose arguments are all constants.
    pub(in crate::check) fn annotation_arguments(&mut self, ty: Type, annotation: &'a ast::Annotation) {
        let arguments = &annotation.arguments;
        let mut call = self.closed(|checker| {
            checker.resolve_constructor(ty, arguments, super::call::Making::New, annotation.span)
        });
        self.finish(&mut call);
        let mut values = vec![&call];
        while let Some(value) = values.pop() {
            let is_written = arguments.iter().any(|argument| argument.value.span.contains(value.span));
            match &value.kind {
                ExprKind::Local(local) if self.locals[*local].name == "" => {}
                ExprKind::Let(..) | ExprKind::Array(_) => {
                    value.for_each_operand(|operand| values.push(operand))
                }
                _ if !is_written => value.for_each_operand(|operand| values.push(operand)),
                ExprKind::Global(_) if self.is_enum(value.ty) => {}
                _ => self.program.check_constant(value),
            }
        }
    }
}
