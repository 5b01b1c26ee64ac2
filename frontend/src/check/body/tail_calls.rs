//! Turns the calls that a `尾递归的事` makes to itself, last of all, into jumps to its start.

use crate::check::prelude::*;

impl Program {
    /// Gives the number of restarts in the expression afterwards. `is_tail` says that its value is returned.
    pub(super) fn restart_tail_calls(&self, expr: &mut Expr, function: FunctionId, is_tail: bool) -> usize {
        let visit = |expr: &mut Expr, is_tail| self.restart_tail_calls(expr, function, is_tail);
        match &mut expr.kind {
            ExprKind::Call(call)
                if is_tail
                    && call.function == function
                    && call.type_arguments == self.identity(&self.functions[function].generics) =>
            {
                *expr = Expr::new(
                    ExprKind::Restart(std::mem::take(&mut call.arguments)),
                    self.builtins.nothing,
                    expr.span,
                );
                1
            }
            ExprKind::Restart(_) => 1,
            ExprKind::Return(target, value) => visit(value, *target == function),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                visit(left, false) + visit(right, is_tail)
            }
            ExprKind::If(branches, otherwise) => {
                let in_branches =
                    branches.iter_mut().map(|(test, branch)| visit(test, false) + visit(branch, is_tail));
                in_branches.sum::<usize>() + visit(otherwise, is_tail)
            }
            ExprKind::Block(parts) => {
                // In a function that gives 效果, what comes just before the end or before a bare 回 is last too.
                let gives_unit = matches!(self.declared.functions[function].result, Lazy::Done(ty) if ty == self.builtins.unit);
                let (mut count, mut is_last) = (0, is_tail);
                for part in parts.iter_mut().rev() {
                    count += visit(part, is_last);
                    is_last = gives_unit
                        && match &part.kind {
                            ExprKind::Constant(Constant::Unit) => is_last,
                            ExprKind::Return(target, value) => {
                                *target == function && matches!(value.kind, ExprKind::Constant(_))
                            }
                            _ => false,
                        };
                }
                count
            }
            ExprKind::Try(_) => 0,
            _ => {
                let mut count = 0;
                expr.for_each_operand_mut(|operand| count += visit(operand, false));
                count
            }
        }
    }
}
