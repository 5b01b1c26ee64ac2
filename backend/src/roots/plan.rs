//! Decides, before a function is translated, which references need a slot, and which slot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntitySet, SecondaryMap};
use jueju_mir::analysis::{Cfg, Liveness, LoopId, Loops};
use jueju_mir::ir::{Block, BlockData, Callee, Function, Op, Terminator, Type, Value};

/// A point in a block. Its parameters are defined at 0, and instruction `i` reads its operands at `step(i)`,
/// may collect just after that, and then defines its results. The terminator counts as a last instruction.
pub type Point = u32;

pub fn step(index: usize) -> Point {
    index as Point * 4 + 1
}

/// Whether the collector may run in the operation, and its caller go on afterwards.
fn is_safepoint(op: &Op) -> bool {
    matches!(op, Op::New { .. } | Op::NewArray { .. }) || is_call(op)
}

fn is_call(op: &Op) -> bool {
    matches!(op, Op::Call(call) if !matches!(call.callee, Callee::External(_)))
}

fn has_hot_call(block: &BlockData) -> bool {
    let invokes = matches!(block.terminator, Terminator::Invoke { .. });
    !block.is_cold && (invokes || block.instructions.iter().any(|instruction| is_call(&instruction.op)))
}

pub struct Plan<'a> {
    function: &'a Function,
    pub liveness: Liveness,
    /// The references that can be to objects in the heap.
    movable: EntitySet<Value>,
    pub slots: SecondaryMap<Value, Option<u32>>,
    pub slot_count: u32,
    /// For the block that was last given to `enter`, the last point at which each reference is needed.
    pub last_uses: SecondaryMap<Value, Point>,
    loops: Option<&'a Loops>,
    calling_loops: EntitySet<LoopId>,
}

impl<'a> Plan<'a> {
    pub fn new(function: &'a Function, cfg: &Cfg, loops: Option<&'a Loops>) -> Plan<'a> {
        let mut movable = EntitySet::new();
        movable.extend(function.values.iter().filter(|(_, ty)| **ty == Type::Ref).map(|(value, _)| value));
        for instruction in function.blocks.values().flat_map(|block| &block.instructions) {
            if let Op::Constant(_) | Op::Static(_) = instruction.op {
                movable.remove(instruction.results[0]);
            }
        }
        let mut plan = Plan {
            function,
            liveness: Liveness::new(function, cfg, |value| movable.contains(value)),
            movable,
            slots: SecondaryMap::new(),
            slot_count: 0,
            last_uses: SecondaryMap::new(),
            loops,
            calling_loops: EntitySet::new(),
        };
        let lives = plan.lives_across_safepoints(cfg);
        plan.assign_slots(lives);
        if let Some(loops) = loops {
            let calls = |block: &Block| has_hot_call(&function.blocks[*block]);
            plan.calling_loops.extend(loops.all.keys().filter(|&id| loops.all[id].blocks.iter().any(calls)));
        }
        plan
    }

    /// Fills `last_uses` for a block.
    pub fn enter(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        let mut note = |value: Value, point: Point| {
            if self.movable.contains(value) {
                self.last_uses[value] = point;
            }
        };
        data.for_each_definition(|value| note(value, 0));
        for (index, instruction) in data.instructions.iter().enumerate() {
            // An object is filled in after it has been allocated.
            let delay = if matches!(instruction.op, Op::New { .. }) { 2 } else { 0 };
            instruction.op.for_each_operand(|value| note(value, step(index) + delay));
        }
        let last = step(data.instructions.len());
        data.terminator.for_each_own_operand(|value| note(value, last));
        data.terminator.for_each_edge(|edge| edge.arguments.iter().for_each(|&value| note(value, last + 2)));
        self.liveness.live_out(block).iter().for_each(|&value| note(value, last + 2));
    }

    /// Each reference that outlives a safepoint, after the first and last points of its life, with the
    /// blocks laid end to end.
    fn lives_across_safepoints(&mut self, cfg: &Cfg) -> Vec<(Point, Point, Value)> {
        let mut lives: SecondaryMap<Value, (Point, Point)> = SecondaryMap::with_default((Point::MAX, 0));
        let mut crossing = EntitySet::new();
        let mut safepoints = Vec::new();
        let mut base = 0;
        for &block in cfg.order() {
            self.enter(block);
            let data = &self.function.blocks[block];
            let instructions = || data.instructions.iter().enumerate();
            safepoints.clear();
            safepoints.extend(
                instructions().filter(|(_, each)| is_safepoint(&each.op)).map(|(at, _)| step(at) + 1),
            );
            if let Terminator::Invoke { .. } = data.terminator {
                safepoints.push(step(data.instructions.len()) + 1);
            }
            let arriving =
                self.liveness.live_in(block).iter().chain(&data.parameters).map(|&value| (value, 0));
            let defined = instructions()
                .flat_map(|(at, each)| each.results.iter().map(move |&value| (value, step(at) + 3)));
            for (value, start) in arriving.chain(defined).filter(|&(value, _)| self.movable.contains(value)) {
                let end = self.last_uses[value];
                lives[value] = (lives[value].0.min(base + start), base + end.max(start));
                let next_safepoint = safepoints.get(safepoints.partition_point(|&point| point < start));
                if next_safepoint.is_some_and(|&point| point < end) {
                    crossing.insert(value);
                }
            }
            base += step(data.instructions.len() + 1);
        }
        crossing.iter().map(|value| (lives[value].0, lives[value].1, value)).collect()
    }

    /// References whose lives do not overlap share a slot.
    fn assign_slots(&mut self, mut lives: Vec<(Point, Point, Value)>) {
        lives.sort_unstable();
        let mut taken: BinaryHeap<Reverse<(Point, u32)>> = BinaryHeap::new();
        for (start, end, value) in lives {
            let slot = match taken.peek() {
                Some(&Reverse((free_after, slot))) if free_after < start => {
                    taken.pop();
                    slot
                }
                _ => taken.len() as u32,
            };
            taken.push(Reverse((end, slot)));
            self.slots[value] = Some(slot);
        }
        self.slot_count = taken.len() as u32;
    }

    /// The blocks of the innermost loop around this block, its header first, if that loop's hot paths make no
    /// call. There it pays to keep a reference in a register although its slot holds it too.
    pub fn quiet_loop(&self, block: Block) -> Option<&[Block]> {
        let loops = self.loops?;
        let id = loops.innermost(block).filter(|&id| !self.calling_loops.contains(id))?;
        Some(&loops.all[id].blocks)
    }

    pub fn is_aside_from_quiet_loop(&self, block: Block) -> bool {
        let is_cold = |block: Block| self.function.blocks[block].is_cold;
        is_cold(block) && self.quiet_loop(block).is_some_and(|blocks| !is_cold(blocks[0]))
    }

    /// The references with slots that the hot ones among these blocks use, sorted.
    pub fn used_in(&self, blocks: &[Block]) -> Vec<Value> {
        let mut used = Vec::new();
        for data in blocks.iter().map(|&block| &self.function.blocks[block]).filter(|data| !data.is_cold) {
            data.for_each_operand(|value| used.extend(self.slots[value].map(|_| value)));
        }
        used.sort_unstable();
        used
    }
}
