//! Expands an inline function, and the closures passed to it, in place.

use jueju_frontend::program::tree::{Call, Expr, ExprKind};
use jueju_frontend::program::{FunctionId, FunctionKind, Type};

use super::locals::Binding;
use super::{Activation, ActivationId, Emitter, Frame, Operand};
use crate::lower::TypeArguments;
use crate::lower::captures::Capturer;

/// Closures that each run the next one twice double the code at every level. This many expansions end that.
const EXPANSION_LIMIT: u32 = 1_000_000;

/// A closure that is never made: each call of it is replaced by its body.
#[derive(Clone, Copy)]
pub(super) struct InlinedClosure {
    function: FunctionId,
    activation: ActivationId,
}

pub(super) enum Argument {
    Value(Operand),
    Closure(InlinedClosure),
}

impl Argument {
    pub(super) fn values(operands: Vec<Operand>) -> Vec<Argument> {
        operands.into_iter().map(Argument::Value).collect()
    }

    pub(super) fn as_value(&mut self) -> Option<&mut Operand> {
        match self {
            Argument::Value(operand) => Some(operand),
            Argument::Closure(_) => None,
        }
    }
}

impl Emitter<'_, '_> {
    pub(super) fn inlined_closure(&self, expr: &Expr) -> Option<InlinedClosure> {
        match &expr.kind {
            &ExprKind::Closure(function)
                if self.lowering.program.functions[function].kind == FunctionKind::InlinedClosure =>
            {
                Some(InlinedClosure { function, activation: self.frame.activation })
            }
            &ExprKind::Local(local) => match self.binding(local) {
                Some(&Binding::Inlined(closure)) => Some(closure),
                _ => None,
            },
            ExprKind::Cast(operand, _) => self.inlined_closure(operand),
            _ => None,
        }
    }

    /// Evaluates what a local or a parameter of type `ty` is to be bound to.
    pub(super) fn argument(&mut self, expr: &Expr, ty: Type) -> Option<Argument> {
        if let Some(closure) = self.inlined_closure(expr) {
            return Some(Argument::Closure(closure));
        }
        let operand = self.expr(expr)?;
        self.conform(operand, ty).map(Argument::Value)
    }

    pub(super) fn expand_call(&mut self, call: &Call, type_arguments: TypeArguments) -> Option<Operand> {
        let function = call.function;
        let signature = self.lowering.signature(function, &type_arguments);
        let pairs = call.arguments.iter().zip(&signature.parameters);
        let arguments =
            pairs.map(|(argument, &ty)| self.argument(argument, ty)).collect::<Option<Vec<_>>>()?;

        let caller = self.frame.activation;
        let mut callers = std::iter::successors(Some(caller), |&inner| self.activations[inner].caller);
        // The emitted function itself may be this one, called without inlined closures.
        if callers.any(|outer| {
            self.activations[outer].caller.is_some() && self.activations[outer].function == function
        }) {
            self.lowering.refuse_as_endless(function);
        }
        let activation = self.activations.push(Activation { function, type_arguments, caller: Some(caller) });
        self.share_captured(function, activation, &arguments)?;
        self.expand(function, activation, arguments, signature.result)
    }

    /// Lets the expansion of a local function, or of a member of a local class, see the locals around it.
    fn share_captured(
        &mut self,
        function: FunctionId,
        activation: ActivationId,
        arguments: &[Argument],
    ) -> Option<()> {
        let captured = self.lowering.captured_by(Capturer::Function(function));
        let owner = self.lowering.program.functions[function].owner;
        match (owner, arguments.first()) {
            (Some(owner), Some(Argument::Value(object))) if !captured.is_empty() => {
                let view = self.lowering.view(object.ty, owner).expect("the receiver has the member");
                let class = self.lowering.instance_class(view);
                self.require_exact(object)?;
                let outer = std::mem::replace(&mut self.frame.activation, activation);
                self.load_captured(&captured, object.value(), class);
                self.frame.activation = outer;
            }
            _ => {
                for &local in captured.iter() {
                    let values = self.capture(local)?;
                    self.bindings.insert((activation, local), self.captured_binding(local, values));
                }
            }
        }
        Some(())
    }

    pub(super) fn expand_closure(
        &mut self,
        closure: InlinedClosure,
        operands: Vec<Operand>,
    ) -> Option<Operand> {
        let outer = std::mem::replace(&mut self.frame.activation, closure.activation);
        let type_arguments = self.type_arguments_of(closure.function);
        self.frame.activation = outer;
        let signature = self.lowering.signature(closure.function, &type_arguments);
        let operands = self.conform_all(operands, &signature.parameters)?;
        self.expand(closure.function, closure.activation, Argument::values(operands), signature.result)
    }

    fn expand(
        &mut self,
        function: FunctionId,
        activation: ActivationId,
        arguments: Vec<Argument>,
        result: Type,
    ) -> Option<Operand> {
        self.expansions += 1;
        if self.expansions > EXPANSION_LIMIT {
            self.lowering.refuse_as_endless(self.lowering.culprit);
        }
        let Some(body) = self.lowering.body(function) else { return self.builder.unreachable() };
        let call_site = self.builder.origin;
        let frame = Frame {
            activation,
            source: self.lowering.source_function(function),
            inlined_at: Some(call_site),
            is_hidden: false,
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let returns = self.body(function, &body, arguments, result);
        self.frame = outer;
        self.builder.origin = call_site;
        Some(Operand::new(self.builder.join(returns)?, result))
    }
}
