//! Calls of every kind, guards, and throwing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    self, BlockArg, BlockCall, ExceptionTableData, ExceptionTableItem, InstBuilder, types,
};
use cranelift_codegen::isa::CallConv;
use jueju_mir::ir::{Call, Callee, Edge, ExternalId, FunctionId, Signature, Type, Value};

use super::Translator;
use super::builder::{CONVENTION, clif_signature, clif_type};
use super::helpers::cold_call_offset;
use crate::data::{self, COLD_CALL_WORDS};
use crate::roots::Masks;
use crate::symbol::{Helper, Runtime, Symbol};

/// What a call instruction names.
enum Target {
    Direct(ir::FuncRef),
    Indirect(ir::SigRef, ir::Value),
}

fn suits_cold_call(signature: &Signature) -> bool {
    let suit =
        |types: &[Type]| types.len() <= COLD_CALL_WORDS && types.iter().all(|&ty| clif_type(ty).is_int());
    suit(&signature.parameters) && suit(&signature.results)
}

impl Translator<'_> {
    /// Does all that comes before the call instruction, and gives its target, arguments and live references.
    fn prepare(&mut self, call: &Call) -> (Target, Vec<ir::Value>, Masks) {
        let mut arguments = self.values(&call.arguments);
        let target = match call.callee {
            Callee::External(external) => {
                return (self.external(external, &mut arguments), arguments, Masks::new());
            }
            Callee::Direct(function) => Target::Direct(self.builder.callee(Symbol::Function(function))),
            Callee::Virtual(selector) => {
                let signature =
                    clif_signature(&self.unit.module.tables.selectors[selector].signature, CONVENTION);
                let number = self.builder.load(types::I32, arguments[0], 0);
                let entry = self.table_entry(self.data.rows[selector], number);
                let address = self.builder.ins().uextend(types::I64, entry);
                Target::Indirect(self.builder.function().import_signature(signature), address)
            }
        };
        (target, arguments, self.roots.before_call(&mut self.builder))
    }

    fn external(&mut self, id: ExternalId, arguments: &mut [ir::Value]) -> Target {
        let external = &self.unit.module.tables.externals[id];
        if external.library.is_none() {
            return Target::Direct(self.builder.callee(Symbol::External(id)));
        }
        let binding = self.builder.word(self.data.bindings[id]);
        let lookup = self.builder.call(Symbol::Runtime(Runtime::PrepareForeignCall), &[binding]);
        self.mark(lookup, Masks::new());
        for (argument, _) in
            arguments.iter_mut().zip(&external.signature.parameters).filter(|(_, ty)| **ty == Type::Ref)
        {
            *argument = self.first_element(*argument);
        }
        let signature = clif_signature(&external.signature, CallConv::SystemV);
        Target::Indirect(self.builder.function().import_signature(signature), self.builder.results(lookup)[0])
    }

    /// What C is given for an array: the address of its elements, or null for null.
    fn first_element(&mut self, array: ir::Value) -> ir::Value {
        let (present, done) = (self.builder.next_block(), self.builder.next_block());
        let is_present = self.builder.ins().icmp_imm_u(IntCC::NotEqual, array, 0);
        self.builder.branch(is_present, &(present, Vec::new()), &(done, vec![array]));
        self.builder.switch_to(present);
        let number = self.builder.load(types::I32, array, 0);
        let offset = self.table_entry(self.data.class_sizes, number);
        let address = self.builder.index(array, offset, 1);
        self.builder.jump(done, &[address]);
        self.builder.switch_to(done);
        self.builder.add_parameter(done, types::I64)
    }

    pub(super) fn call(&mut self, call: &Call, results: &[Value]) {
        if let Callee::Direct(function) = call.callee
            && self.roots.is_aside_from_quiet_loop()
            && suits_cold_call(&self.unit.module.functions[function].signature)
        {
            return self.cold_call(function, &call.arguments, results);
        }
        let (target, arguments, roots) = self.prepare(call);
        let instruction = match target {
            Target::Direct(callee) => self.builder.ins().call(callee, &arguments),
            Target::Indirect(signature, address) => {
                self.builder.ins().call_indirect(signature, address, &arguments)
            }
        };
        self.mark(instruction, roots);
        for (index, &result) in results.iter().enumerate() {
            self.define(result, self.builder.results(instruction)[index]);
        }
    }

    /// A plain call, however rare, would make the loop around it keep its reals on the stack and most else too.
    /// So this one goes through a helper that preserves every register, and its values go through memory.
    fn cold_call(&mut self, function: FunctionId, arguments: &[Value], results: &[Value]) {
        let area = self.builder.word(data::ADDRESS);
        let callee = self.builder.callee(Symbol::Function(function));
        let address = self.builder.ins().func_addr(types::I64, callee);
        self.builder.store(address, area, 0);
        for (index, argument) in self.values(arguments).into_iter().enumerate() {
            self.builder.store(argument, area, cold_call_offset(index));
        }
        let roots = self.roots.before_call(&mut self.builder);
        let call = self.builder.call(Symbol::Helper(Helper::ColdCall), &[]);
        self.mark(call, roots);
        for (index, &result) in results.iter().enumerate() {
            let value = self.builder.load(self.type_of(result), area, cold_call_offset(index));
            self.define(result, value);
        }
    }

    /// Each way out of the call has a block of its own, in which references can be loaded for the edge.
    pub(super) fn invoke(&mut self, call: &Call, normal: &Edge, unwind: &Edge) {
        let (target, arguments, roots) = self.prepare(call);
        let (returned, thrown) = (self.builder.next_block(), self.builder.new_block(true));
        let results = &self.unit.module.signature_of(call.callee).results;
        for &ty in results {
            self.builder.add_parameter(returned, clif_type(ty));
        }
        self.builder.add_parameter(thrown, types::I64);
        let graph = &mut self.builder.function().dfg;
        let on_return = BlockCall::new(
            returned,
            (0..results.len() as u32).map(BlockArg::TryCallRet),
            &mut graph.value_lists,
        );
        let on_error = BlockCall::new(thrown, [BlockArg::TryCallExn(0)], &mut graph.value_lists);
        let signature = match target {
            Target::Direct(callee) => graph.ext_funcs[callee].signature,
            Target::Indirect(signature, _) => signature,
        };
        let table = ExceptionTableData::new(signature, on_return, [ExceptionTableItem::Default(on_error)]);
        let table = graph.exception_tables.push(table);
        let instruction = match target {
            Target::Direct(callee) => self.builder.ins().try_call(callee, &arguments, table),
            Target::Indirect(_, address) => self.builder.ins().try_call_indirect(address, &arguments, table),
        };
        self.mark(instruction, roots);
        for (block, edge) in [(returned, normal), (thrown, unwind)] {
            self.builder.switch_to(block);
            self.jump(edge, self.builder.parameters(block));
        }
    }

    pub(super) fn guard(&mut self, condition: Value, failure: FunctionId, arguments: &[Value]) {
        let condition = self.value(condition);
        let (current, passed) = (self.builder.current_block(), self.builder.next_block());
        let key = (failure, self.origin);
        let failed = self.failures.get(&key).copied().unwrap_or_else(|| {
            let failed = self.builder.new_block(true);
            self.builder.switch_to(failed);
            let values: Vec<ir::Value> = arguments.iter().map(|&argument| self.peek(argument)).collect();
            self.leave_by(Symbol::Function(failure), &values);
            if arguments.is_empty() {
                self.failures.insert(key, failed);
            }
            failed
        });
        self.builder.switch_to(current);
        self.builder.fork(condition, passed, failed);
        self.builder.switch_to(passed);
    }

    pub(super) fn throw(&mut self, error: Value, resumed: bool) {
        let arguments = [self.value(error), self.builder.constant(types::I8, resumed.into())];
        self.leave_by(Symbol::Helper(Helper::Throw), &arguments);
    }

    /// Calls what never returns. Nothing in this frame is needed again.
    fn leave_by(&mut self, callee: Symbol, arguments: &[ir::Value]) {
        let call = self.builder.call_with_copies(callee, arguments);
        self.mark(call, Masks::new());
        self.builder.unreachable();
    }
}
