//! How a function starts and ends: its parameters, what it captured, its result and its restarts.

use jueju_frontend::program::{Body, FunctionId, FunctionKind, Signature, Type};
use smallvec::smallvec;

use super::control::Destination;
use super::errors::Failure;
use super::inline::Argument;
use super::{Emitter, Operand};
use crate::ir::{self, Edge, Op, Terminator, Type as Scalar, Values};
use crate::lower::builder::{Arrival, Path};
use crate::lower::captures::{Capturer, is_lifted};
use crate::lower::instances::Instantiation;
use crate::lower::state_machine::{STOPPED, StateMachine};

impl Emitter<'_, '_> {
    pub(super) fn whole_function(&mut self, instance: &Instantiation, signature: &Signature) -> Option<()> {
        let function = instance.function;
        let data = &self.lowering.program.functions[function];
        let (kind, is_foreign) = (data.kind, data.foreign.is_some());
        if is_foreign {
            let operands = self.parameters(&signature.parameters);
            let result = self.call_direct(function, &instance.type_arguments, operands)?;
            return self.return_values(result.values);
        }
        self.locate(data.span);
        self.lowering.captured_by(Capturer::Function(function));
        let Some(body) = self.lowering.body(function) else { return self.builder.unreachable() };
        if self.lowering.builds_wrapper(function) {
            return self.wrapper_constructor(function, &body, signature);
        }
        let operands = self.prologue(instance, signature);
        if kind == FunctionKind::Resumable {
            return self.resumable(function, &body, operands);
        }
        for (path, values) in self.body(function, &body, Argument::values(operands), signature.result) {
            self.builder.resume(path);
            if signature.result == self.builtins.nothing {
                // Only storage that is still zero gives a 断止 that can be returned.
                self.fail::<()>(Failure::Null, &[]);
            } else {
                self.return_values(values);
            }
        }
        None
    }

    pub(super) fn parameters(&mut self, types: &[Type]) -> Vec<Operand> {
        types
            .iter()
            .map(|&ty| Operand::new(self.builder.parameters(&self.lowering.scalars(ty)), ty))
            .collect()
    }

    pub(super) fn return_values(&mut self, values: Values) -> Option<()> {
        self.builder.terminate(Terminator::Return(values));
        None
    }

    /// Takes the parameters, and binds the captured locals from wherever this kind of function finds them.
    fn prologue(&mut self, instance: &Instantiation, signature: &Signature) -> Vec<Operand> {
        let function = instance.function;
        let captured = self.lowering.captured_by(Capturer::Function(function));
        let data = &self.lowering.program.functions[function];
        let is_member = data.owner.is_some();
        if data.kind == FunctionKind::Closure {
            let closure = self.builder.parameters(&[Scalar::Ref])[0];
            let ty = self.lowering.program.types.function(&signature.parameters, signature.result);
            let class = self.lowering.closure_class(function, &instance.type_arguments, ty);
            self.load_captured(&captured, closure, class);
        }
        let mut operands = self.parameters(&signature.parameters);
        if is_member {
            operands[0].is_exact = !instance.is_for_views;
            if !captured.is_empty() {
                let class = self.lowering.instance_class(operands[0].ty);
                self.load_captured(&captured, operands[0].value(), class);
            }
        } else if is_lifted(self.lowering.program, function) {
            for &local in captured.iter() {
                let scalars = self.lowering.captured_scalars(local, self.local_type(local));
                let values = self.builder.parameters(&scalars);
                self.bind_captured(local, values);
            }
        }
        if let Some(&started) = self.lowering.statics.started.get(&function) {
            let yes = self.builder.bool(true);
            self.builder.effect(Op::StoreGlobal(started, yes));
        }
        operands
    }

    /// Emits a body, in the current frame, and gives the ways that it returns.
    pub(super) fn body(
        &mut self,
        function: FunctionId,
        body: &Body,
        mut arguments: Vec<Argument>,
        result: Type,
    ) -> Vec<Arrival> {
        self.open_scope(Destination::Return(function), &[result]);
        let start =
            self.lowering.captures.restarts(function).then(|| self.restart_point(body, &mut arguments));
        let parameters = &body.parameters[body.parameters.len() - arguments.len()..];
        for (&local, argument) in parameters.iter().zip(arguments) {
            self.bind(local, argument);
        }
        let last = self.arrive(|emitter| emitter.expr_as(&body.value, result));
        if let Some(start) = start {
            for (path, values) in self.close_scope() {
                self.builder.resume(path);
                self.builder.jump(start, &values);
            }
        }
        self.close_scope().into_iter().chain(last).collect()
    }

    /// Opens the scope of restarts, and starts their block, whose parameters take the place of the arguments.
    fn restart_point(&mut self, body: &Body, arguments: &mut [Argument]) -> ir::Block {
        let types: Vec<_> = body.parameters.iter().map(|&local| self.local_type(local)).collect();
        self.open_scope(Destination::Restart, &types);
        let mut operands: Vec<_> = arguments.iter_mut().filter_map(Argument::as_value).collect();
        let values: Values = operands.iter().flat_map(|operand| operand.values.clone()).collect();
        let (start, parameters) = self.builder.start_block(&values);
        let mut parameters = parameters.into_iter();
        for (operand, ty) in operands.iter_mut().zip(types) {
            self.lowering.convert_freely(operand.ty, ty);
            **operand = Operand::new(parameters.by_ref().take(operand.values.len()).collect(), ty);
        }
        start
    }

    /// `我` is a variable here, which storing to the one field sets.
    fn wrapper_constructor(
        &mut self,
        function: FunctionId,
        body: &Body,
        signature: &Signature,
    ) -> Option<()> {
        let operands = self.parameters(&signature.parameters);
        let unbuilt = self.zero(signature.result);
        self.bind_variables(body.parameters[0], unbuilt);
        let returns = self.body(function, body, Argument::values(operands), self.builtins.unit);
        self.builder.join(returns)?;
        let built = self.read_local(body.parameters[0])?;
        self.return_values(built.values)
    }

    /// Emits the body as if it never stopped. [`StateMachine::build`] cuts it up afterwards.
    fn resumable(&mut self, function: FunctionId, body: &Body, operands: Vec<Operand>) -> Option<()> {
        let (object, ty) = (operands[0].value(), operands[0].ty);
        let class = self.lowering.instance_class(ty);
        let state = self.lowering.add_field(class, "进度", Scalar::I32, true);
        let value = self.builder.value(Op::LoadField { object, field: state }, Scalar::I32);
        let stopped = self.builder.integer(STOPPED, Scalar::I32);
        self.builder.effect(Op::StoreField { object, field: state, value: stopped });
        let [start, end] = [(); 2].map(|()| self.builder.new_block(&[]).0);
        let cases = vec![(0, Edge::to(start))];
        let dispatch = self.builder.terminate(Terminator::Switch { value, cases, otherwise: Edge::to(end) });
        self.state_machine = Some(StateMachine { object, class, state, dispatch, suspensions: vec![] });

        self.builder.resume(Path::End(start));
        for (path, _) in self.body(function, body, Argument::values(operands), self.builtins.unit) {
            self.builder.resume(path);
            self.builder.jump(end, &[]);
        }
        self.builder.resume(Path::End(end));
        let no = self.builder.bool(false);
        self.return_values(smallvec![no])
    }

    pub(super) fn suspend(&mut self) {
        let machine = self.state_machine.as_mut().expect("only a resumable function suspends");
        let value = self.builder.integer(machine.suspensions.len() as i64 + 1, Scalar::I32);
        self.builder.effect(Op::StoreField { object: machine.object, field: machine.state, value });
        let yes = self.builder.bool(true);
        let (onward, _) = self.builder.new_block(&[]);
        machine.suspensions.push((self.builder.terminate(Terminator::Jump(Edge::to(onward))), yes));
        self.builder.resume(Path::End(onward));
    }
}
