//! Puts a fast loop in front of a small counted one.
//!
//! The fast loop does several turns at a time, with vectors if it can, and has no guards: it stops before any could
//! fail, and while at least one turn is left. The original loop then does the rest, and so still decides how the
//! whole ends, by an error or not.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Nest;
use super::counted::Counted;
use super::vector::Vectorizer;
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definition, Definitions, homes};

/// The most instructions that the turns of a fast loop without vectors may add up to.
const LARGEST_UNROLLED: usize = 32;
const MOST_UNROLLED: usize = 4;

/// An index that is the counter plus a constant, and perhaps plus a value from outside the loop.
#[derive(Clone, Copy, PartialEq)]
pub struct Offset {
    pub outside: Option<Value>,
    pub constant: i64,
}

/// A loop of one block.
pub struct Strip<'s> {
    pub counted: Counted,
    pub body: BlockData,
    pub definitions: &'s Definitions,
    homes: &'s SecondaryMap<Value, Block>,
}

/// What must hold for the fast loop to run.
#[derive(Default)]
pub struct Conditions {
    /// Each index must stay from zero up to below its length.
    bounds: Vec<(Offset, Value)>,
    invariants: Vec<Value>,
    pub distinct_arrays: Vec<(Value, Value)>,
}

pub fn add_fast_loops(function: &mut Function, context: &Context) -> bool {
    let nest = Nest::with_preheaders(function);
    let (definitions, homes) = (Definitions::new(function), homes(function));
    let mut changed = false;
    for id in nest.innermost().filter(|&id| nest.loops.all[id].blocks.len() == 1) {
        let Some(counted) = Counted::find(function, &nest, &definitions, &homes, id) else { continue };
        let body = function.blocks[counted.header].clone();
        changed |= !body.is_cold
            && Strip { counted, body, definitions: &definitions, homes: &homes }.run(function, context);
    }
    if changed {
        blocks::sort(function);
    }
    changed
}

impl Strip<'_> {
    fn run(&self, function: &mut Function, context: &Context) -> bool {
        let is_heavy = |op: &Op| {
            matches!(op, Op::Call(_) | Op::New { .. } | Op::NewArray { .. } | Op::CopyElements { .. })
        };
        if self.body.instructions.iter().any(|instruction| is_heavy(&instruction.op)) {
            return false;
        }
        let mut conditions = Conditions::default();
        let kept: Vec<_> =
            self.body.instructions.iter().filter(|it| !self.predicts(&it.op, &mut conditions)).collect();
        let vectorizer = Vectorizer::plan(self, &kept, function, context.tables(), &mut conditions);
        let unrolled = MOST_UNROLLED.min(LARGEST_UNROLLED / kept.len().max(1));
        let turns = vectorizer.as_ref().map_or(unrolled, Vectorizer::turns);
        if turns < 2 || self.counted.turns(self.definitions).is_some_and(|all| all <= 2 * turns) {
            return false;
        }
        let Counted { preheader, header, position, .. } = self.counted;
        let [setup, fast, finish] = [(); 3].map(|()| blocks::add_like(function, header));
        let (condition, limit) = self.test_entry(function, &conditions, turns as i64);
        let slow = Edge { block: header, arguments: self.counted.initial.clone() };
        function.blocks[preheader].terminator =
            Terminator::Branch { condition, then: Edge::to(setup), otherwise: slow };
        let [initial, next, last] = match vectorizer {
            Some(vectorizer) => vectorizer.emit(function, [setup, fast, finish]),
            None => self.emit_turns(function, fast, &kept, turns),
        };
        function.blocks[setup].terminator = Terminator::Jump(Edge { block: fast, arguments: initial });
        let condition =
            function.append(fast, Type::Bool, Op::Compare(Comparison::Less, next[position], limit));
        let then = Edge { block: fast, arguments: next };
        function.blocks[fast].terminator =
            Terminator::Branch { condition, then, otherwise: Edge::to(finish) };
        function.blocks[finish].terminator = Terminator::Jump(Edge { block: header, arguments: last });
        true
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        self.homes[value] != self.counted.header
    }

    pub fn offset_of(&self, index: Value) -> Option<Offset> {
        let (base, constant) = self.definitions.offset(index);
        let outside = match self.definitions.of(base) {
            _ if base == self.counted.counter => None,
            Definition::Binary(Binary::Add, left, right) if left == self.counted.counter => Some(right),
            Definition::Binary(Binary::Add, left, right) if right == self.counted.counter => Some(left),
            _ => return None,
        };
        outside.is_none_or(|outside| self.is_invariant(outside)).then_some(Offset { outside, constant })
    }

    /// If this is a guard that can be tested in advance, notes how.
    fn predicts(&self, op: &Op, conditions: &mut Conditions) -> bool {
        let Op::Guard { condition, .. } = *op else { return false };
        if self.is_invariant(condition) {
            conditions.invariants.push(condition);
        } else if let Definition::Compare(Comparison::UnsignedLess, index, length) =
            self.definitions.of(condition)
            && let Some(offset) = self.offset_of(index).filter(|_| self.is_invariant(length))
        {
            conditions.bounds.push((offset, length));
        } else {
            return false;
        }
        true
    }

    /// Gives whether to enter the fast loop, and what its counter must stay below. All is worked out in 64 bits,
    /// where nothing can overflow.
    fn test_entry(&self, function: &mut Function, conditions: &Conditions, turns: i64) -> (Value, Value) {
        let mut code = Wide { function, block: self.counted.preheader };
        let start = code.sum(Some(self.counted.start()), 0);
        let mut limit = code.sum(Some(self.counted.end), 1 - self.counted.lead - turns);
        let mut tests = conditions.invariants.clone();
        for &(offset, length) in &conditions.bounds {
            let offset = code.sum(offset.outside, offset.constant);
            let lowest = code.append(Type::I64, Op::Unary(Unary::Negate, offset));
            tests.push(code.compare(Comparison::LessOrEqual, lowest, start));
            let room = code.sum(Some(length), 1 - turns);
            let then = code.append(Type::I64, Op::Binary(Binary::Subtract, room, offset));
            let condition = code.compare(Comparison::Less, then, limit);
            limit = code.append(Type::I64, Op::Select { condition, then, otherwise: limit });
        }
        for &(one, other) in &conditions.distinct_arrays {
            tests.push(code.compare(Comparison::NotEqual, one, other));
        }
        let has_room = code.compare(Comparison::Less, start, limit);
        let all = tests
            .into_iter()
            .fold(has_room, |all, test| code.append(Type::Bool, Op::Binary(Binary::And, all, test)));
        (all, code.append(Type::I32, Op::Convert(Conversion::Numeric, limit)))
    }

    /// Fills the fast loop with copies of the body. Gives its first arguments, its next, and those it leaves with.
    fn emit_turns(
        &self,
        function: &mut Function,
        fast: Block,
        kept: &[&Instruction],
        turns: usize,
    ) -> [Values; 3] {
        let parameters = &self.body.parameters;
        let mut carried: Values =
            parameters.iter().map(|&own| function.add_parameter(fast, function.values[own])).collect();
        for _ in 0..turns {
            let mut names: FxHashMap<Value, Value> = parameters.iter().copied().zip(carried).collect();
            for &instruction in kept {
                copy_renamed(function, fast, instruction, &mut names);
            }
            carried = self.counted.next.iter().map(|next| *names.get(next).unwrap_or(next)).collect();
        }
        [self.counted.initial.clone(), carried.clone(), carried]
    }
}

pub fn copy_renamed(
    function: &mut Function,
    block: Block,
    instruction: &Instruction,
    names: &mut FxHashMap<Value, Value>,
) {
    let mut copy = instruction.clone();
    copy.op.for_each_operand_mut(|value| *value = *names.get(value).unwrap_or(value));
    for result in &mut copy.results {
        let name = function.values.push(function.values[*result]);
        names.insert(std::mem::replace(result, name), name);
    }
    function.blocks[block].instructions.push(copy);
}

/// Appends 64-bit arithmetic to a block.
struct Wide<'f> {
    function: &'f mut Function,
    block: Block,
}

impl Wide<'_> {
    fn append(&mut self, ty: Type, op: Op) -> Value {
        self.function.append(self.block, ty, op)
    }

    fn sum(&mut self, narrow: Option<Value>, constant: i64) -> Value {
        let constant = self.function.append_integer(self.block, Type::I64, constant);
        let Some(narrow) = narrow else { return constant };
        let wide = self.append(Type::I64, Op::Convert(Conversion::Numeric, narrow));
        self.append(Type::I64, Op::Binary(Binary::Add, wide, constant))
    }

    fn compare(&mut self, op: Comparison, left: Value, right: Value) -> Value {
        self.append(Type::Bool, Op::Compare(op, left, right))
    }
}
