//! Puts a fast loop in front of a small counted one.
//!
//! The fast loop does several turns at a time, with vectors if it can, and stops while at least one turn is left.
//! The original loop then does the rest, and so still makes every value that is used afterwards.

use rustc_hash::FxHashMap;

use super::counted::{Counted, Counting};
use super::vector;
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;

/// The most instructions that the turns of a fast loop without vectors may add up to.
const LARGEST_UNROLLED: usize = 32;
const MOST_UNROLLED: usize = 4;

/// A loop of one block that counts by ones.
pub struct Strip<'s> {
    pub counting: &'s Counting,
    pub id: LoopId,
    pub counted: Counted,
    pub body: BlockData,
}

/// The three blocks of a fast loop, without their terminators.
pub struct FastLoop {
    pub setup: Block,
    pub body: Block,
    pub finish: Block,
    /// How many turns of the original each of its own does.
    pub turns: usize,
    /// The arguments of its first turn, of its next, and of the original loop afterwards.
    pub initial: Values,
    pub next: Values,
    pub last: Values,
    /// It may run only if the arrays of each pair differ.
    pub distinct_arrays: Vec<(Value, Value)>,
}

pub fn add_fast_loops(function: &mut Function, context: &Context) -> bool {
    let counting = Counting::new(function);
    let count = function.blocks.len();
    let mut changed = false;
    for id in counting.nest.innermost().filter(|&id| counting.nest.loops.all[id].blocks.len() == 1) {
        let Some(counted) = counting.find_by_ones(function, id) else { continue };
        let body = function.blocks[counted.header].clone();
        changed |= !body.is_cold && Strip { counting: &counting, id, counted, body }.run(function, context);
    }
    if function.blocks.len() > count {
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
        let all_turns = self.counted.turns(&self.counting.definitions);
        let is_worthwhile = |fast: &FastLoop| all_turns.is_none_or(|all| all > 2 * fast.turns);
        let vectors = vector::fast_loop(self, function, context.tables()).filter(is_worthwhile);
        let Some(fast) = vectors.or_else(|| self.unroll(function).filter(is_worthwhile)) else {
            return false;
        };
        let Counted { preheader, header, position, .. } = self.counted;
        let (condition, limit) = self.test_entry(function, &fast);
        let slow = Edge { block: header, arguments: self.counted.initial.clone() };
        function.blocks[preheader].terminator =
            Terminator::Branch { condition, then: Edge::to(fast.setup), otherwise: slow };
        function.blocks[fast.setup].terminator =
            Terminator::Jump(Edge { block: fast.body, arguments: fast.initial });
        let condition =
            function.append(fast.body, Type::Bool, Op::Compare(Comparison::Less, fast.next[position], limit));
        let then = Edge { block: fast.body, arguments: fast.next };
        function.blocks[fast.body].terminator =
            Terminator::Branch { condition, then, otherwise: Edge::to(fast.finish) };
        function.blocks[fast.finish].terminator =
            Terminator::Jump(Edge { block: header, arguments: fast.last });
        true
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        self.counting.is_invariant(self.id, value)
    }

    /// An empty fast loop, which nothing leads to yet.
    pub fn new_fast_loop(&self, function: &mut Function, turns: usize) -> FastLoop {
        let [setup, body, finish] = [(); 3].map(|()| blocks::add_like(function, self.counted.header));
        let (initial, next, last) = (self.counted.initial.clone(), Values::new(), Values::new());
        FastLoop { setup, body, finish, turns, initial, next, last, distinct_arrays: Vec::new() }
    }

    /// Gives whether to enter the fast loop, and what its counter must stay below. The first is worked out in
    /// 64 bits, where nothing can overflow.
    fn test_entry(&self, function: &mut Function, fast: &FastLoop) -> (Value, Value) {
        let block = self.counted.preheader;
        let margin = i64::from(!self.counted.looks_ahead) - fast.turns as i64;
        let margin = function.append_integer(block, Type::I64, margin);
        let mut append = |ty, op| function.append(block, ty, op);
        let [start, end] = [self.counted.start(), self.counted.end]
            .map(|narrow| append(Type::I64, Op::Convert(Conversion::Numeric, narrow)));
        let limit = append(Type::I64, Op::Binary(Binary::Add, end, margin));
        let mut all = append(Type::Bool, Op::Compare(Comparison::Less, start, limit));
        for &(one, other) in &fast.distinct_arrays {
            let differ = append(Type::Bool, Op::Compare(Comparison::NotEqual, one, other));
            all = append(Type::Bool, Op::Binary(Binary::And, all, differ));
        }
        (all, append(Type::I32, Op::Convert(Conversion::Numeric, limit)))
    }

    /// A fast loop made of copies of the body.
    fn unroll(&self, function: &mut Function) -> Option<FastLoop> {
        let turns = MOST_UNROLLED.min(LARGEST_UNROLLED / self.body.instructions.len());
        let fast = (turns > 1).then(|| self.new_fast_loop(function, turns))?;
        let parameters = &self.body.parameters;
        let mut carried: Values =
            parameters.iter().map(|&own| function.add_parameter(fast.body, function.values[own])).collect();
        for _ in 0..turns {
            let mut names: FxHashMap<Value, Value> = parameters.iter().copied().zip(carried).collect();
            for mut copy in self.body.instructions.iter().cloned() {
                copy.op.for_each_operand_mut(|value| *value = *names.get(value).unwrap_or(value));
                for result in &mut copy.results {
                    let name = function.values.push(function.values[*result]);
                    names.insert(std::mem::replace(result, name), name);
                }
                function.blocks[fast.body].instructions.push(copy);
            }
            carried = self.counted.next.iter().map(|next| *names.get(next).unwrap_or(next)).collect();
        }
        Some(FastLoop { next: carried.clone(), last: carried, ..fast })
    }
}
