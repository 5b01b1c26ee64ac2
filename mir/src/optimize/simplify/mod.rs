//! One walk down the dominator tree that folds constants, numbers values, forwards loads, resolves virtual calls,
//! and drops each test whose answer is known from those above it.
//!
//! These are done together because each uncovers work for the others. What is learnt from a branch holds only
//! below it, and is undone on the way back up.

mod algebra;
mod comparisons;
mod control;
mod memory;
mod thread;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::definitions::{Definition, Definitions};
use super::survey::{Fact, Location};
use super::{blocks, fold};
use crate::analysis::{Cfg, Dominators};
use crate::ir::*;
use algebra::Rewrite;
use control::Arrival;
use memory::Memory;

/// The blocks must be sorted, and are again afterwards. Says whether control flow changed, in which case
/// another walk may find more.
pub fn run(function: &mut Function, context: &Context) -> bool {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let mut simplifier = Simplifier::new(function, context, &cfg, &dominators);
    simplifier.walk();
    let Simplifier { constants, shortcuts, changed_flow, .. } = simplifier;
    let entry = function.entry();
    function.blocks[entry].instructions.splice(0..0, constants);
    let threaded = thread::apply(function, &cfg, shortcuts);
    if changed_flow && !threaded {
        blocks::sort(function);
    }
    changed_flow || threaded
}

/// What makes two values the same.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Computed(Definition, Type),
    /// With the version of its kind of memory.
    Loaded(Location, Type, u32),
}

#[derive(Clone, Copy)]
struct Known {
    /// The value to use instead, or the value itself.
    leader: Value,
    fact: Fact,
}

struct Simplifier<'s> {
    function: &'s mut Function,
    context: &'s Context<'s>,
    cfg: &'s Cfg,
    dominators: &'s Dominators,
    definitions: Definitions,
    known: Vec<Known>,
    /// What `known` held before the branches above the current block were taken into account.
    undo: Vec<(Value, Known)>,
    /// An entry counts only where its block dominates.
    numbered: FxHashMap<Key, (Value, Block)>,
    /// They go at the top of the entry block, so that each has one name.
    constants: Vec<Instruction>,
    memory: Memory,
    arrivals: Vec<Arrival>,
    is_entered: Vec<bool>,
    block: Block,
    output: Vec<Instruction>,
    shortcuts: Vec<thread::Shortcut>,
    changed_flow: bool,
}

impl<'s> Simplifier<'s> {
    fn new(
        function: &'s mut Function,
        context: &'s Context,
        cfg: &'s Cfg,
        dominators: &'s Dominators,
    ) -> Self {
        let mut known: Vec<_> =
            function.values.keys().map(|leader| Known { leader, fact: Fact::Anything }).collect();
        let looping = || cfg.order().iter().filter(|&&block| cfg.starts_cycle(block));
        let carried = || looping().flat_map(|&block| &function.blocks[block].parameters);
        if carried().any(|&parameter| function.values[parameter] == Type::Ref) {
            let facts = context.reference_facts(function);
            carried().for_each(|parameter| known[parameter.index()].fact = facts[parameter.index()]);
        }
        Simplifier {
            context,
            cfg,
            dominators,
            definitions: Definitions(function.value_table(Definition::Opaque)),
            known,
            undo: Vec::new(),
            numbered: FxHashMap::with_capacity_and_hasher(function.size(), Default::default()),
            constants: Vec::new(),
            memory: Memory::new(function, context),
            arrivals: vec![Arrival::NONE; function.values.len()],
            is_entered: vec![false; function.blocks.len()],
            block: function.entry(),
            output: Vec::new(),
            shortcuts: Vec::new(),
            changed_flow: false,
            function,
        }
    }

    fn walk(&mut self) {
        let mut open: Vec<(Block, usize)> = Vec::new();
        for &block in self.dominators.preorder() {
            while let Some((_, mark)) = open.pop_if(|(above, _)| !self.dominators.dominates(*above, block)) {
                self.forget_since(mark);
                self.memory.leave();
            }
            if open.last().map(|above| above.0) != self.dominators.parent(block)
                || !self.may_be_entered(block)
            {
                let data = &mut self.function.blocks[block];
                (data.instructions, data.terminator) = (Vec::new(), Terminator::Unreachable);
                continue;
            }
            open.push((block, self.undo.len()));
            self.block = block;
            self.memory.enter(block, self.cfg, self.dominators);
            self.enter();
            self.simplify_block();
        }
    }

    fn simplify_block(&mut self) {
        let data = &mut self.function.blocks[self.block];
        let instructions = std::mem::take(&mut data.instructions);
        let mut terminator = std::mem::replace(&mut data.terminator, Terminator::Unreachable);
        self.output = Vec::with_capacity(instructions.len());
        if !instructions.into_iter().all(|instruction| self.instruction(instruction)) {
            self.changed_flow |= !matches!(terminator, Terminator::Unreachable);
            terminator = Terminator::Unreachable;
        }
        self.release_objects(|_| true);
        let terminator = self.terminator(terminator);
        let data = &mut self.function.blocks[self.block];
        (data.instructions, data.terminator) = (std::mem::take(&mut self.output), terminator);
    }

    /// Says whether control can pass beyond it.
    fn instruction(&mut self, mut instruction: Instruction) -> bool {
        instruction.op.for_each_operand_mut(|value| *value = self.leader(*value));
        match &mut instruction.op {
            Op::Guard { .. } => return self.guard(instruction),
            Op::Call(call) => {
                self.resolve(call);
                return self.call(instruction);
            }
            Op::StoreField { .. } | Op::StoreElement(..) | Op::StoreGlobal(..) | Op::CopyElements { .. } => {
                self.store(instruction);
            }
            Op::Note { .. } => self.emit(instruction),
            _ => self.compute(instruction),
        }
        true
    }

    /// Handles an instruction with one result and no effect.
    fn compute(&mut self, mut instruction: Instruction) {
        let result = instruction.results[0];
        let ty = self.function.values[result];
        let fact = loop {
            let fact = self.context.evaluate(self.function, &instruction, 0, |value| self.fact(value));
            if let Fact::Constant(constant) = fact {
                return self.learn(result, Fact::Constant(constant));
            }
            match self.rewrite(&instruction.op, ty) {
                Some(Rewrite::Value(value)) => return self.replace(result, value),
                Some(Rewrite::Op(op)) => instruction.op = op,
                None => break fact,
            }
        };
        let definition = Definition::of(&instruction.op);
        if let Definition::Static(_) = definition {
            let object = self.shared(instruction.op, ty, fact);
            return self.replace(result, object);
        }
        let key = match Location::loaded_by(&instruction.op) {
            Some(location) => Some(self.key_of(location, ty)),
            None => definition.is_repeatable().then_some(Key::Computed(definition, ty)),
        };
        if let Some(key) = key {
            if let Some(earlier) = self.look_up(&key) {
                return self.replace(result, earlier);
            }
            self.numbered.insert(key, (result, self.block));
        }
        self.definitions.0[result] = definition;
        self.known[result.index()].fact = fact;
        match instruction.op {
            Op::New { .. } => return self.allocate(instruction),
            Op::LoadField { object, .. } | Op::Length(object) => self.assume_not_null(object),
            _ => {}
        }
        self.emit(instruction);
    }

    fn emit(&mut self, instruction: Instruction) {
        self.release_operands(&instruction.op);
        self.output.push(instruction);
    }

    /// Computes something that the function did not before.
    fn make(&mut self, op: Op, ty: Type) -> Value {
        let result = self.new_value(ty);
        let origin = self.function.blocks[self.block].origin;
        self.compute(Instruction { results: [result][..].into(), op, origin });
        self.leader(result)
    }

    fn new_value(&mut self, ty: Type) -> Value {
        let leader = self.function.values.push(ty);
        self.known.push(Known { leader, fact: Fact::Anything });
        leader
    }

    fn constant(&mut self, constant: Constant, ty: Type) -> Value {
        self.shared(Op::Constant(constant), ty, Fact::Constant(constant))
    }

    fn integer(&mut self, integer: i64, ty: Type) -> Value {
        self.constant(Constant::Integer(fold::wrap(integer, ty)), ty)
    }

    /// The function's one copy of an operation without operands.
    fn shared(&mut self, op: Op, ty: Type, fact: Fact) -> Value {
        let definition = Definition::of(&op);
        if let Some(&(value, _)) = self.numbered.get(&Key::Computed(definition, ty)) {
            return value;
        }
        let (value, entry) = (self.new_value(ty), self.function.entry());
        self.numbered.insert(Key::Computed(definition, ty), (value, entry));
        self.definitions.0[value] = definition;
        self.known[value.index()].fact = fact;
        self.constants.push(Instruction {
            results: [value][..].into(),
            op,
            origin: self.function.blocks[entry].origin,
        });
        value
    }

    fn look_up(&self, key: &Key) -> Option<Value> {
        let &(value, block) = self.numbered.get(key)?;
        self.dominators.dominates(block, self.block).then(|| self.leader(value))
    }

    fn leader(&self, mut value: Value) -> Value {
        while self.known[value.index()].leader != value {
            value = self.known[value.index()].leader;
        }
        value
    }

    fn fact(&self, value: Value) -> Fact {
        self.known[self.leader(value).index()].fact
    }

    fn replace(&mut self, value: Value, leader: Value) {
        self.known[value.index()].leader = leader;
    }

    /// Records what is true of a value wherever it is used.
    fn learn(&mut self, value: Value, fact: Fact) {
        self.known[value.index()].fact = fact;
        if let Fact::Constant(constant) = fact {
            let constant = self.constant(constant, self.function.values[value]);
            self.replace(value, constant);
        }
    }

    /// Records what is true of a value from here on down.
    fn assume(&mut self, value: Value, fact: Fact) {
        let value = self.leader(value);
        let before = self.known[value.index()];
        if before.fact != fact && before.fact.constant().is_none() {
            self.undo.push((value, before));
            self.learn(value, fact);
        }
    }

    fn assume_not_null(&mut self, object: Value) {
        self.assume(object, self.fact(object).without_null());
    }

    fn forget_since(&mut self, mark: usize) {
        for (value, before) in self.undo.drain(mark..).rev() {
            self.known[value.index()] = before;
        }
    }
}
