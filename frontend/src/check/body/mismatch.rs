//! Reports a value that does not fit what is wanted, at the branch that is to blame and with what would help.

use super::Checker;
use crate::check::infer::Origin;
use crate::check::prelude::*;

impl Checker<'_, '_> {
    pub(super) fn report_failures(&mut self) {
        for failure in std::mem::take(&mut self.inference.failures) {
            let parameter = match failure.origin {
                Origin::Argument(parameter) => Some(self.type_parameters[parameter].name),
                _ => None,
            };
            self.report(
                match (
                    failure.conflict.map(|(found, wanted)| (self.show(found), self.show(wanted))),
                    parameter,
                ) {
                    (Some((found, wanted)), Some(name)) => {
                        message::violated_bound(failure.span, name, &found, &wanted)
                    }
                    (Some((found, wanted)), None) => message::mismatch(failure.span, &wanted, &found, None),
                    (None, _) => message::cannot_infer(failure.span, parameter),
                },
            );
        }
    }

    /// Reports it if the expression does not fit `wanted`.
    pub(super) fn require(&mut self, expr: &Expr, wanted: Type) {
        if !self.fits(expr.ty, wanted) {
            let diagnostic = self.mismatch(expr, wanted);
            self.report(diagnostic);
            self.solver().give_up_on(expr.ty);
            self.solver().give_up_on(wanted);
        }
    }

    pub(super) fn mismatch(&mut self, expr: &Expr, wanted: Type) -> Diagnostic {
        let expr = self.blame(expr, wanted);
        let (found, wanted) = (self.solver().describe(expr.ty, false), self.solver().describe(wanted, true));
        let target = self.types.without_null(wanted);
        let remedy = match &expr.kind {
            ExprKind::Constant(Constant::Integer(value))
                if self.is_integer(target) && !self.integer_fits(*value, target) =>
            {
                Some(message::Remedy::OutOfRange)
            }
            _ if self.number_rank(found).is_some() && self.number_rank(target).is_some() => {
                Some(message::Remedy::Convert { to: self.show(target), source: self.source_text(expr.span) })
            }
            _ if found == self.builtins.null => {
                return message::mismatch(
                    expr.span,
                    &self.show(wanted),
                    "空",
                    Some(message::Remedy::AllowNull),
                );
            }
            _ if self.admits_null(found) && self.is_subtype(self.not_null(found), wanted) => {
                Some(message::Remedy::HandleNull { unstable: self.is_unstable(expr) })
            }
            _ if found == self.builtins.text && target == self.builtins.char => {
                Some(message::Remedy::CharQuotes)
            }
            _ if target == self.builtins.text => Some(message::Remedy::ToText),
            _ if target == self.builtins.bool => Some(message::Remedy::Compare),
            _ if target == self.builtins.throwable => Some(message::Remedy::WrapInError),
            _ => None,
        };
        message::mismatch(expr.span, &self.show(wanted), &self.show(found), remedy)
    }

    /// The branch of an expression that keeps it from fitting `wanted`.
    fn blame<'e>(&mut self, expr: &'e Expr, wanted: Type) -> &'e Expr {
        let branches: Vec<&Expr> = match &expr.kind {
            ExprKind::Block(parts) => parts.last().into_iter().collect(),
            ExprKind::If(branches, otherwise) => {
                branches.iter().map(|it| &it.1).chain([&**otherwise]).collect()
            }
            ExprKind::Try(tried) => {
                [&tried.body].into_iter().chain(tried.catches.iter().map(|it| &it.1)).collect()
            }
            _ => Vec::new(),
        };
        let written = branches
            .into_iter()
            .filter(|branch| branch.span != expr.span && branch.span.start < branch.span.end);
        let culprit = written.into_iter().find(|branch| !self.fits(branch.ty, wanted));
        culprit.map_or(expr, |branch| self.blame(branch, wanted))
    }
}
