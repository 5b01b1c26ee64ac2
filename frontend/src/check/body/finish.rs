//! The last pass over checked code, which writes the solution of each type variable into the tree.

use super::Checker;
use super::build::named;
use crate::check::prelude::*;

/// A closure, or a member made for a generator, whose types may still hold variables.
pub struct Unfinished {
    function: FunctionId,
    parameters: Vec<LocalId>,
    value: Expr,
    result: Type,
}

impl Checker<'_, '_> {
    pub(super) fn defer_finishing(
        &mut self,
        function: FunctionId,
        parameters: Vec<LocalId>,
        value: Expr,
        result: Type,
    ) {
        self.unfinished.push(Unfinished { function, parameters, value, result });
    }

    /// Settles all that is open, in the expression and in every closure checked so far.
    pub(super) fn finish(&mut self, expr: &mut Expr) {
        self.check_postponed(0);
        self.solver().fix_since(0);
        self.report_failures();
        let unfinished = std::mem::take(&mut self.unfinished);
        for Unfinished { function, parameters, result, .. } in &unfinished {
            let (receivers, result) =
                (usize::from(self.functions[*function].owner.is_some()), self.resolve(*result));
            self.set_signature(*function, &parameters[receivers..], result);
        }
        for Unfinished { function, parameters, mut value, .. } in unfinished {
            self.finish_types(&mut value);
            self.set_body(function, parameters, value);
        }
        self.finish_types(expr);
        for (local, span) in std::mem::take(&mut self.loose_inlined) {
            self.report(message::inlined_parameter_kept(named(self.locals[local].name.as_str(), span)));
        }
    }

    pub(super) fn finish_types(&mut self, expr: &mut Expr) {
        expr.ty = self.resolve(expr.ty);
        expr.for_each_operand_mut(|operand| self.finish_types(operand));
        match &mut expr.kind {
            ExprKind::Let(local, _) => self.locals[*local].ty = self.resolve(self.locals[*local].ty),
            ExprKind::Call(call) | ExprKind::Construct(call, _) => {
                call.type_arguments.iter_mut().for_each(|argument| *argument = self.resolve(*argument));
                self.check_reified(call, expr.span);
            }
            // A postponed closure had only the type of its parameter.
            ExprKind::Closure(function) if self.declared.functions[*function].shape.is_some() => {
                let signature = self.signature(*function);
                expr.ty = self.types.function(&signature.parameters, signature.result);
            }
            _ => {}
        }
    }

    /// What is passed for a `真` parameter must itself be known when the program runs.
    fn check_reified(&mut self, call: &Call, span: Span) {
        for (index, &argument) in call.type_arguments.iter().enumerate() {
            if self.type_parameters[self.functions[call.function].generics[index]].reified
                && let TypeKind::Parameter(given) = self.types.kind(self.types.without_null(argument))
                && !self.type_parameters[given].reified
            {
                self.report(message::not_reified(span, self.type_parameters[given].name));
            }
        }
    }
}
