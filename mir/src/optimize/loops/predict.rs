//! Tests the bounds of a counted loop's indices once, in front of it.
//!
//! If the first and the last turn are within bounds then so is every other, and a copy of the loop with no such
//! tests runs. If not, the original does, and fails at the very turn that it always would have.

use cranelift_entity::EntityRef;

use super::counted::{Counted, Counting, Offset};
use super::{copy_loop, defined_in, size_of};
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::definitions::Definition;
use crate::optimize::{blocks, fold, ssa};

const LARGEST_LOOP: usize = 100;
/// How many instructions may be copied in one function.
const ALLOWANCE: usize = 600;

/// What makes a test inside the loop pass.
#[derive(Clone, Copy, PartialEq)]
enum Requirement {
    Holds(Value),
    /// The index stays from zero up to below this length.
    Within(Offset, Value),
}

pub fn predict_bounds(function: &mut Function, _: &Context) -> bool {
    let counting = Counting::new(function);
    let mut loops: Vec<_> = counting.nest.innermost().collect();
    loops.sort_by_key(|&id| std::cmp::Reverse(counting.nest.loops.all[id].depth));
    let (mut variables, mut allowance) = (Vec::new(), ALLOWANCE);
    for id in loops {
        let body = &counting.nest.loops.all[id].blocks;
        let size = size_of(function, body);
        // Beside a call, a test costs nothing.
        let calls = |&block: &Block| {
            !function.blocks[block].is_cold && function.blocks[block].calls().next().is_some()
        };
        if size > LARGEST_LOOP.min(allowance) || function.blocks[body[0]].is_cold || body.iter().any(calls) {
            continue;
        }
        let Some(counted) = counting.find(function, id) else { continue };
        let tests = predictable_tests(function, &counting, id, &counted);
        let steps_away = |step: i64| step == 0 || (step > 0) != counted.rises;
        if tests.is_empty() || counted.fixed_step(&counting.definitions).is_some_and(steps_away) {
            continue;
        }
        allowance -= size;
        variables.extend(defined_in(function, body));
        let fast = copy_without(function, body, &tests);
        body.iter().for_each(|&block| function.blocks[block].is_cold = true);
        Entrance { function, counted: &counted, block: counted.preheader }.write(&counting, &tests, fast);
    }
    let changed = !variables.is_empty();
    if changed {
        ssa::restore(function, variables);
    }
    changed
}

/// The conditions of guards, and of the branches that stand for them, as inside a 尝试. One that some turns skip is
/// left alone, since it may be skipped just when it would fail.
fn predictable_tests(
    function: &Function,
    counting: &Counting,
    id: LoopId,
    counted: &Counted,
) -> Vec<(Value, Requirement)> {
    let requirement = |condition| match counting.definitions.of(condition) {
        _ if counting.is_invariant(id, condition) => Some(Requirement::Holds(condition)),
        Definition::Compare(Comparison::UnsignedLess, index, length) if counting.is_invariant(id, length) => {
            Some(Requirement::Within(counting.offset_of(id, counted.counter, index)?, length))
        }
        _ => None,
    };
    let mut conditions = Vec::new();
    let blocks = counting.nest.loops.all[id].blocks.iter();
    for &block in blocks.filter(|&&block| counting.nest.dominators.dominates(block, counted.latch)) {
        let data = &function.blocks[block];
        conditions.extend(data.instructions.iter().filter_map(|instruction| match instruction.op {
            Op::Guard { condition, .. } => Some(condition),
            _ => None,
        }));
        if let Terminator::Branch { condition, otherwise, .. } = &data.terminator
            && let failing = &function.blocks[otherwise.block]
            && failing.is_cold
            && (matches!(failing.terminator, Terminator::Invoke { .. })
                || !counting.nest.loops.contains(id, otherwise.block))
        {
            conditions.push(*condition);
        }
    }
    conditions.into_iter().filter_map(|condition| Some((condition, requirement(condition)?))).collect()
}

fn copy_without(function: &mut Function, body: &[Block], tests: &[(Value, Requirement)]) -> Block {
    let first = copy_loop(function, body);
    let passes = |condition: Value| tests.iter().any(|test| test.0 == condition);
    for data in function.blocks.values_mut().skip(first.index()) {
        data.instructions.retain(|it| !matches!(it.op, Op::Guard { condition, .. } if passes(condition)));
        if let Terminator::Branch { condition, then, .. } = &data.terminator
            && passes(*condition)
        {
            data.terminator = Terminator::Jump(then.clone());
        }
    }
    first
}

/// Writes the chain of tests that leads to the copy. Each that fails leads to the original.
struct Entrance<'e> {
    function: &'e mut Function,
    counted: &'e Counted,
    block: Block,
}

impl Entrance<'_> {
    fn write(mut self, counting: &Counting, tests: &[(Value, Requirement)], fast: Block) {
        // A loop that steps by two and looks one ahead is in bounds only because it never lands on the last index.
        let is_shifted = |test: &(Value, Requirement)| matches!(test.1, Requirement::Within(offset, _) if offset.outside.is_some() || offset.constant != 0);
        let last =
            self.last_counter(self.counted.fixed_step(&counting.definitions), tests.iter().any(is_shifted));
        let (low, high) = self.in_order(self.counted.start(), last);
        for (position, &(_, requirement)) in tests.iter().enumerate() {
            match requirement {
                _ if tests[..position].iter().any(|earlier| earlier.1 == requirement) => {}
                Requirement::Holds(condition) => self.go_on_if(condition),
                // Sums may wrap, but two that are in order have not wrapped between them.
                Requirement::Within(offset, length) => {
                    let [low, high] = [low, high].map(|counter| self.index(counter, offset));
                    self.require(Comparison::UnsignedLessOrEqual, low, high);
                    self.require(Comparison::UnsignedLess, high, length);
                }
            }
        }
        self.function.blocks[self.block].terminator = Terminator::Jump(self.edge_to(fast));
    }

    /// The farthest that the counter can be on any turn. Unless `is_exact`, it may step over that value.
    fn last_counter(&mut self, fixed_step: Option<i64>, is_exact: bool) -> Value {
        let Counted { end, rises, includes_end, looks_ahead, advance: (op, step), .. } = *self.counted;
        let (forwards, backwards) = if rises { (1, Binary::Subtract) } else { (-1, Binary::Add) };
        let last_to_pass = self.plus(end, if includes_end { 0 } else { -forwards });
        let beyond = self.append(Op::Binary(op, last_to_pass, step));
        let last = if looks_ahead { last_to_pass } else { beyond };
        let is_by_ones = fixed_step == Some(forwards);
        // A step of one towards an end that is left out cannot wrap.
        if includes_end || !is_by_ones {
            let (near, far) = self.in_order(last_to_pass, beyond);
            self.require(Comparison::Less, near, far);
        }
        let zero = self.function.append_zero(self.block, Type::I32);
        let stride = if op == backwards { self.append(Op::Unary(Unary::Negate, step)) } else { step };
        self.require(Comparison::Less, zero, stride);
        let (low, high) = self.in_order(self.counted.start(), last);
        self.require(Comparison::LessOrEqual, low, high);
        if is_by_ones || !is_exact {
            return last;
        }
        let distance = self.append(Op::Binary(Binary::Subtract, high, low));
        self.require(Comparison::LessOrEqual, zero, distance);
        let left_over = self.append(Op::Binary(Binary::RemainderUnsigned, distance, stride));
        self.append(Op::Binary(backwards, last, left_over))
    }

    /// An earlier and a later value of the counter, with the one that should be lower first.
    fn in_order(&self, earlier: Value, later: Value) -> (Value, Value) {
        if self.counted.rises { (earlier, later) } else { (later, earlier) }
    }

    fn index(&mut self, counter: Value, Offset { outside, constant }: Offset) -> Value {
        let base = outside.map_or(counter, |outside| self.append(Op::Binary(Binary::Add, counter, outside)));
        self.plus(base, constant)
    }

    fn plus(&mut self, value: Value, constant: i64) -> Value {
        let constant = self.function.append_integer(self.block, Type::I32, fold::wrap(constant, Type::I32));
        self.append(Op::Binary(Binary::Add, value, constant))
    }

    fn append(&mut self, op: Op) -> Value {
        self.function.append(self.block, Type::I32, op)
    }

    fn require(&mut self, op: Comparison, left: Value, right: Value) {
        let condition = self.function.append(self.block, Type::Bool, Op::Compare(op, left, right));
        self.go_on_if(condition);
    }

    fn go_on_if(&mut self, condition: Value) {
        let next = blocks::add_like(self.function, self.block);
        let otherwise = self.edge_to(self.counted.header);
        self.function.blocks[self.block].terminator =
            Terminator::Branch { condition, then: Edge::to(next), otherwise };
        self.block = next;
    }

    fn edge_to(&self, header: Block) -> Edge {
        Edge { block: header, arguments: self.counted.initial.clone() }
    }
}
