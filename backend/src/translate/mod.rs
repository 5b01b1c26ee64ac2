//! From one MIR function to one Cranelift function.
//!
//! Compile time is in proportion to the CLIF that comes out, so whatever is seldom run is one call to a helper.

mod allocate;
mod arithmetic;
mod barrier;
mod builder;
mod calls;
mod control;
mod divide;
mod helpers;
mod locals;
mod objects;
mod vectors;

use cranelift_codegen::ir::{self, SourceLoc, UserFuncName};
use cranelift_entity::SecondaryMap;
use jueju_mir::analysis::{Cfg, Dominators, Loops};
use jueju_mir::ir::{Block, Function, FunctionId, Instruction, Op, Origin, Type, Value};
use rustc_hash::FxHashMap;

pub use self::builder::Builder;
use self::builder::{clif_type, signature_of};
use crate::codegen::Unit;
use crate::data::Data;
use crate::debug::{Local, ScopeKey};
use crate::roots::{Arrival, Masks, Tracker};
use crate::symbol::Symbol;

/// What must be known about a function's code that Cranelift does not keep.
#[derive(Default)]
pub struct Notes {
    /// An instruction's source location is an index into these.
    pub marks: Vec<Mark>,
    /// The slots for references.
    pub roots: Option<ir::StackSlot>,
    pub locals: Vec<Local<ir::StackSlot>>,
}

pub struct Mark {
    pub origin: Origin,
    /// For a call, the slots that hold live references during it.
    pub roots: Masks,
}

pub fn translate(unit: &Unit, symbol: Symbol, output: &mut ir::Function) -> Notes {
    output.name = UserFuncName::User(symbol.encode());
    output.signature = signature_of(symbol, unit.module);
    let mut builder = Builder::new(output, unit.module);
    match symbol {
        Symbol::Function(id) => {
            let function = &unit.module.functions[id];
            let cfg = Cfg::new(function);
            let has_cycle = cfg.order().iter().any(|&block| cfg.starts_cycle(block));
            let loops = has_cycle.then(|| Loops::new(&cfg, &Dominators::new(&cfg)));
            Translator::new(unit, function, &cfg, loops.as_ref(), builder).run()
        }
        Symbol::Helper(helper) => {
            helpers::write(&mut builder, helper, unit.module.entry);
            Notes::default()
        }
        Symbol::External(_) | Symbol::Runtime(_) => unreachable!("the runtime is compiled already"),
    }
}

/// What stands for a MIR value.
#[derive(Clone, Copy)]
enum Operand {
    /// A reference that has a slot: the tracker knows where it is.
    Tracked,
    Plain(ir::Value),
    /// Made anew at each use, or folded into it.
    Constant(i64),
    /// The index of a class, which is looked up only if its number will not do.
    ClassNumber(ir::Value),
}

struct Translator<'a> {
    unit: &'a Unit<'a>,
    data: &'a Data,
    function: &'a Function,
    cfg: &'a Cfg,
    loops: Option<&'a Loops>,
    builder: Builder<'a>,
    roots: Tracker<'a>,
    operands: SecondaryMap<Value, Operand>,
    /// The blocks that some translated edge leads to.
    targets: SecondaryMap<Block, Option<(ir::Block, Arrival)>>,
    /// The blocks that call a guard's failure with no arguments, which guards on one line share.
    failures: FxHashMap<(FunctionId, Origin), ir::Block>,
    /// Room in the nursery that is claimed for the next objects of this block: its address, and the bytes left.
    claim: Option<(ir::Value, u32)>,
    /// Whether the current block is a warm one inside a loop of a hot function.
    is_in_hot_loop: bool,
    origin: Origin,
    marks: Vec<Mark>,
    locals: Vec<Local<ir::StackSlot>>,
    local_slots: FxHashMap<(ScopeKey, &'a str, Type), ir::StackSlot>,
}

impl<'a> Translator<'a> {
    fn new(
        unit: &'a Unit,
        function: &'a Function,
        cfg: &'a Cfg,
        loops: Option<&'a Loops>,
        mut builder: Builder<'a>,
    ) -> Translator<'a> {
        Translator {
            unit,
            data: &unit.data,
            function,
            cfg,
            loops,
            roots: Tracker::new(function, cfg, loops, &mut builder),
            builder,
            operands: function.value_table(Operand::Tracked),
            targets: function.block_table(None),
            failures: FxHashMap::default(),
            claim: None,
            is_in_hot_loop: false,
            origin: function.blocks[function.entry()].origin,
            marks: Vec::new(),
            locals: Vec::new(),
            local_slots: FxHashMap::default(),
        }
    }

    fn run(mut self) -> Notes {
        let entry = self.function.entry();
        self.targets[entry] = Some((self.new_target(entry), Arrival::default()));
        for &block in self.cfg.order() {
            self.block(block);
        }
        Notes { marks: self.marks, roots: self.roots.area, locals: self.locals }
    }

    fn new_target(&mut self, block: Block) -> ir::Block {
        let data = &self.function.blocks[block];
        let target = self.builder.new_block(data.is_cold && block != self.function.entry());
        for &parameter in &data.parameters {
            self.builder.add_parameter(target, self.type_of(parameter));
        }
        target
    }

    fn block(&mut self, block: Block) {
        let (target, arrival) =
            self.targets[block].take().expect("in reverse postorder, an edge comes first");
        self.builder.switch_to(target);
        self.roots.enter_block(block, &arrival);
        // Only an edge that closes a cycle is still to come.
        self.targets[block] = self.cfg.starts_cycle(block).then_some((target, arrival));
        let data = &self.function.blocks[block];
        self.is_in_hot_loop =
            self.function.is_hot() && !data.is_cold && self.loops.is_some_and(|loops| loops.depth(block) > 0);
        for (&parameter, value) in data.parameters.iter().zip(self.builder.parameters(target)) {
            self.define(parameter, value);
        }
        for (index, instruction) in data.instructions.iter().enumerate() {
            self.enter(index, instruction.origin);
            self.instruction(instruction, &data.instructions[index + 1..]);
        }
        self.enter(data.instructions.len(), data.origin);
        self.terminator(&data.terminator);
    }

    fn enter(&mut self, index: usize, origin: Origin) {
        self.roots.enter_instruction(index);
        self.origin = origin;
        if self.unit.options.debug_info {
            self.locate();
        }
    }

    fn instruction(&mut self, instruction: &Instruction, later: &[Instruction]) {
        let results = &instruction.results;
        let value = match instruction.op {
            Op::Constant(constant) => {
                let bits = self.data.bits(constant, self.function.values[results[0]]);
                return self.operands[results[0]] = Operand::Constant(bits);
            }
            Op::Static(class) => {
                return self.operands[results[0]] = Operand::Constant(self.data.statics[class]);
            }
            Op::ClassOf(object) => {
                return self.operands[results[0]] = Operand::ClassNumber(self.class_number(object));
            }
            Op::Call(ref call) => return self.call(call, results),
            Op::Guard { condition, failure, ref arguments } => {
                return self.guard(condition, failure, arguments);
            }
            Op::New { class, ref fields } => return self.new_object(results[0], class, fields, later),
            Op::NewArray { class, length } => return self.new_array(results[0], class, length, later),
            Op::StoreField { object, field, value } => return self.store_field(object, field, value),
            Op::StoreElement(element, value) => return self.store_element(element, value),
            Op::StoreGlobal(global, value) => return self.store_global(global, value),
            Op::CopyElements { class, from, from_index, to, to_index, count } => {
                return self.copy_elements(class, [from, from_index, to, to_index, count]);
            }
            Op::Note { variable, value } => return self.note(variable, value),
            Op::Unary(op, operand) => self.unary(op, operand),
            Op::Binary(op, left, right) => self.binary(op, left, right),
            Op::Compare(comparison, left, right) => self.compare(comparison, left, right),
            Op::Convert(conversion, operand) => self.convert(conversion, operand, results[0]),
            Op::Select { condition, then, otherwise } => self.select(condition, then, otherwise),
            Op::LoadField { object, field } => self.load_field(object, field, results[0]),
            Op::Length(array) => self.length(array),
            Op::LoadElement(element) => self.load_element(element, results[0]),
            Op::LoadGlobal(global) => self.load_global(global),
            Op::InstanceOf { object, classes } => self.instance_of(object, classes),
        };
        self.define(results[0], value);
    }

    fn type_of(&self, value: Value) -> ir::Type {
        clif_type(self.function.values[value])
    }

    fn define(&mut self, result: Value, value: ir::Value) {
        if self.roots.tracks(result) {
            self.roots.define(result, value);
        } else {
            self.operands[result] = Operand::Plain(value);
        }
    }

    fn constant(&self, value: Value) -> Option<i64> {
        match self.operands[value] {
            Operand::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// The value, for use on the current path from here on.
    fn value(&mut self, value: Value) -> ir::Value {
        match self.operands[value] {
            Operand::Tracked => self.roots.get(&mut self.builder, value),
            _ => self.peek(value),
        }
    }

    /// The value, for use on a path that branches off.
    fn peek(&mut self, value: Value) -> ir::Value {
        match self.operands[value] {
            Operand::Tracked => self.roots.peek(&mut self.builder, value),
            Operand::Plain(plain) => plain,
            Operand::Constant(bits) => self.builder.constant(self.type_of(value), bits),
            Operand::ClassNumber(number) => self.table_entry(self.data.class_indices, number),
        }
    }

    fn values(&mut self, values: &[Value]) -> Vec<ir::Value> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// A location that stands for the current line, and for these live references.
    fn new_mark(&mut self, roots: Masks) -> SourceLoc {
        self.marks.push(Mark { origin: self.origin, roots });
        SourceLoc::new(self.marks.len() as u32 - 1)
    }

    /// Enters a call in the tables by which the stack is walked.
    fn mark(&mut self, call: ir::Inst, roots: Masks) {
        let location = self.new_mark(roots);
        self.builder.function().set_srcloc(call, location);
    }
}
