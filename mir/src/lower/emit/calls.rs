//! Calls of functions, members, constructors and closures: direct wherever the types decide the callee.

use jueju_frontend::program::tree::{Call, Expr, ExprKind};
use jueju_frontend::program::{ClassId, Foreign, FunctionId, GlobalId, Type};
use smallvec::smallvec;

use super::{Emitter, Operand};
use crate::ir::{Callee, Op, Type as Scalar};
use crate::lower::TypeArguments;
use crate::lower::captures::is_lifted;
use crate::lower::dispatch::{Member, Method};

impl Emitter<'_, '_> {
    pub(super) fn call(&mut self, call: &Call) -> Option<Operand> {
        let type_arguments = self.type_arguments(call);
        if call.arguments.iter().any(|argument| self.inlined_closure(argument).is_some()) {
            return self.expand_call(call, type_arguments);
        }
        if self.lowering.builds_wrapper(call.function)
            && let ExprKind::Local(object) = call.arguments[0].kind
        {
            let operands = self.exprs(&call.arguments[1..])?;
            let built = self.call_direct(call.function, &type_arguments, operands)?;
            self.write_local(object, &built.values);
            return Some(self.unit());
        }
        let operands = self.exprs(&call.arguments)?;
        self.call_function(call.function, &type_arguments, operands, call.is_virtual)
    }

    fn type_arguments(&self, call: &Call) -> TypeArguments {
        call.type_arguments.iter().map(|&argument| self.concrete(argument)).collect()
    }

    pub(super) fn call_function(
        &mut self,
        function: FunctionId,
        type_arguments: &[Type],
        mut operands: Vec<Operand>,
        is_virtual: bool,
    ) -> Option<Operand> {
        let data = &self.lowering.program.functions[function];
        let is_intrinsic = matches!(data.foreign, Some(Foreign::Intrinsic(_)));
        let Some(owner) = data.owner else { return self.call_direct(function, type_arguments, operands) };
        let (inherited, own) = type_arguments.split_at(self.lowering.program.classes[owner].generics.len());
        let method = Method { function, type_arguments: own.into(), is_virtual };
        let receiver = self.receiver(operands.remove(0), owner, inherited)?;
        let is_decided = match is_virtual {
            true => self.lowering.is_final(receiver.ty) && self.is_exact(&receiver),
            // An intrinsic sees to the instantiation itself.
            false => inherited.is_empty() || is_intrinsic || self.is_exact(&receiver),
        };
        if !is_decided {
            return self.dispatch(receiver, Member::Method(method), operands);
        }
        let (function, type_arguments) = self.lowering.resolve(receiver.ty, &method);
        operands.insert(0, receiver);
        self.call_direct(function, &type_arguments, operands)
    }

    /// The operand as one of a class that is or extends `owner`. Erasure can leave it with a wider type,
    /// which is then cast to the owner with these arguments.
    pub(super) fn receiver(
        &mut self,
        operand: Operand,
        owner: ClassId,
        arguments: &[Type],
    ) -> Option<Operand> {
        let operand = self.require_present(operand)?;
        if self.lowering.view(operand.ty, owner).is_some() {
            return Some(operand);
        }
        self.convert(operand, self.lowering.program.types.class(owner, arguments))
    }

    pub(super) fn call_direct(
        &mut self,
        function: FunctionId,
        type_arguments: &[Type],
        operands: Vec<Operand>,
    ) -> Option<Operand> {
        if let Some(foreign) = self.lowering.program.functions[function].foreign.clone() {
            let signature = self.lowering.signature(function, type_arguments);
            let operands = self.conform_all(operands, &signature.parameters)?;
            return self.call_foreign(foreign, type_arguments, operands, signature.result);
        }
        let callee =
            self.lowering.instance_for(function, type_arguments, operands.iter().map(|operand| operand.ty));
        let signature = self.lowering.instances[callee].signature.clone();
        let mut arguments = self.convert_all(operands, &signature.parameters)?;
        if is_lifted(self.lowering.program, function) {
            arguments.extend(self.capture_all(function)?);
        }
        self.emit_call(Callee::Direct(callee), arguments, signature.result)
    }

    /// Leaves the member to the class of the receiver, which is one `Ref`.
    pub(super) fn dispatch(
        &mut self,
        receiver: Operand,
        member: Member,
        operands: Vec<Operand>,
    ) -> Option<Operand> {
        let selector = self.lowering.selector(receiver.ty, member);
        let signature = self.lowering.dispatch.selector(selector).signature.clone();
        let mut arguments = receiver.values;
        arguments.extend(self.convert_all(operands, &signature.parameters)?);
        self.emit_call(Callee::Virtual(selector), arguments, signature.result)
    }

    pub(super) fn invoke(&mut self, callee: &Expr, arguments: &[Expr]) -> Option<Operand> {
        if let Some(closure) = self.inlined_closure(callee) {
            let operands = self.exprs(arguments)?;
            return self.expand_closure(closure, operands);
        }
        let (callee, operands) = (self.expr(callee)?, self.exprs(arguments)?);
        let mut callee = self.require_present(callee)?;
        // A type parameter that is bounded by a function type can be erased to a class.
        if self.lowering.program.types.class_of(callee.ty).is_some() {
            let parameters: Vec<_> = operands.iter().map(|operand| operand.ty).collect();
            callee = self
                .convert(callee, self.lowering.program.types.function(&parameters, self.builtins.anything))?;
        }
        self.dispatch(callee, Member::Invoke, operands)
    }

    pub(super) fn construct(&mut self, call: &Call, global: Option<GlobalId>) -> Option<Operand> {
        let type_arguments = self.type_arguments(call);
        let mut operands = self.exprs(&call.arguments)?;
        if self.lowering.builds_wrapper(call.function) {
            return self.call_direct(call.function, &type_arguments, operands);
        }
        let program = &self.lowering.program;
        let owner = program.functions[call.function].owner.expect("a constructor has an owner");
        let ty = program.types.class(owner, &type_arguments);
        let class = self.lowering.instance_class(ty);
        self.lowering.flow.add(ty, class);
        self.lowering.study_constructor(call.function, global.is_some());
        let object =
            Operand::exact(self.builder.value(Op::New { class, fields: smallvec![] }, Scalar::Ref), ty);
        self.store_captured(&object)?;
        if let Some(global) = global {
            self.write_global(global, object.clone())?;
        }
        operands.insert(0, object.clone());
        self.call_direct(call.function, &type_arguments, operands)?;
        Some(object)
    }
}
