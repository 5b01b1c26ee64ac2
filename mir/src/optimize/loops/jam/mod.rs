//! Runs the inner loops of two outer turns as one, where each is a sum of reals, such as a dot product.
//!
//! Such a sum cannot be regrouped, so each addition waits for the last and the processor is mostly idle. A second
//! sum fills those gaps. The next outer turn's is therefore worked out *ahead*, beside this turn's, and the next
//! turn takes the result unless what it read may have changed. Working ahead only reads, so if any of its tests
//! fails it is dropped, and the original loop runs.
//!
//! This must come before `ranges`, which may remove a test because of what the turn before has passed.

mod rewrite;

use rustc_hash::FxHashSet;

use super::counted::{Counted, Counting};
use super::size_of;
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::definitions::Definition;
use crate::optimize::ssa;
use crate::optimize::survey::Location;

/// With more work or more sums than this, a turn has few gaps to fill.
const LARGEST_BODY: usize = 24;
const MOST_SUMS: usize = 2;
const LONGEST_WAY_IN: usize = 32;

struct Jam {
    outer: Counted,
    inner: Counted,
    /// The blocks from the outer header to the inner preheader. Each is entered only from the one before.
    way_in: Vec<Block>,
    /// The outer loop's blocks.
    blocks: Vec<Block>,
    /// The arrays that are read on the way in or inside, and that are of a class which the outer loop stores to.
    watched: Vec<(ClassId, Value)>,
    /// The guards in the rest of this turn, with what they need. The next turn may rely on their having passed.
    later_guards: Vec<Instruction>,
}

pub fn jam(function: &mut Function, context: &Context) -> bool {
    let counting = Counting::new(function);
    let jams: Vec<Jam> =
        counting.nest.innermost().filter_map(|id| Jam::find(function, &counting, id, context)).collect();
    let variables: Vec<_> = jams.iter().flat_map(|jam| jam.apply(function)).collect();
    if !jams.is_empty() {
        ssa::restore(function, variables);
    }
    !jams.is_empty()
}

impl Jam {
    fn find(function: &Function, counting: &Counting, id: LoopId, context: &Context) -> Option<Jam> {
        let (nest, around) = (&counting.nest, counting.nest.loops.all[id].parent?);
        let (inner, outer) = (counting.find(function, id)?, counting.find(function, around)?);
        let (body, blocks) = (&function.blocks[inner.header], nest.loops.all[around].blocks.clone());
        let sums = body.parameters.iter().filter(|&&own| function.values[own].is_real()).count();
        let has_same_turns =
            [inner.start(), inner.end, inner.advance.1].iter().all(|&it| counting.is_invariant(around, it));
        let is_plain = |&block: &Block| {
            !matches!(function.blocks[block].terminator, Terminator::Invoke { .. })
                && (block == inner.header || nest.loops.innermost(block) == Some(around))
                && (block == outer.latch || !nest.leaves(function, around, block))
        };
        let fits = inner.latch == inner.header && !body.is_cold && body.instructions.len() <= LARGEST_BODY;
        if !(fits && (1..=MOST_SUMS).contains(&sums) && has_same_turns && blocks.iter().all(is_plain)) {
            return None;
        }
        let mut way_in = vec![inner.preheader];
        while way_in[0] != outer.header {
            let &[from] = nest.cfg.predecessors(way_in[0]) else { return None };
            way_in.insert(0, from);
        }
        let mut jam = Jam { outer, inner, way_in, blocks, watched: Vec::new(), later_guards: Vec::new() };
        jam.watched = jam.arrays_to_watch(function, counting, id, context)?;
        jam.later_guards = jam.find_later_guards(function, counting, context)?;
        jam.can_work_ahead(function).then_some(jam)
    }

    /// Fails unless every one of them can be tested before the inner loop has run.
    fn find_later_guards(
        &self,
        function: &Function,
        counting: &Counting,
        context: &Context,
    ) -> Option<Vec<Instruction>> {
        let (effects, blocks) = (context.effects(), || self.blocks.iter().copied());
        let written = blocks().fold(0, |written, block| written | effects.writes_of(&function.blocks[block]));
        let (mut needed, mut found) = (FxHashSet::default(), Vec::new());
        for block in
            blocks().rev().filter(|block| *block != self.inner.header && !self.way_in.contains(block))
        {
            let is_on_every_turn = counting.nest.dominators.dominates(block, self.outer.latch);
            for instruction @ Instruction { results, op, .. } in
                function.blocks[block].instructions.iter().rev()
            {
                let is_fixed = Definition::of(op).is_repeatable()
                    || Location::loaded_by(op).is_some_and(|at| effects.kind_of(at) & written == 0);
                match *op {
                    Op::Guard { condition, .. } if is_on_every_turn => _ = needed.insert(condition),
                    Op::Guard { .. } => return None,
                    _ if is_fixed && needed.remove(&results[0]) => {
                        op.for_each_operand(|it| _ = needed.insert(it))
                    }
                    _ => continue,
                }
                found.push(instruction.clone());
            }
        }
        let is_at_hand =
            |&value: &Value| counting.nest.dominators.dominates(counting.homes[value], self.inner.preheader);
        found.reverse();
        needed.iter().all(is_at_hand).then_some(found)
    }

    fn ops_ahead<'f>(&self, function: &'f Function) -> impl Iterator<Item = &'f Op> {
        let blocks = self.way_in.iter().chain([&self.inner.header]);
        blocks.flat_map(|&block| &function.blocks[block].instructions).map(|instruction| &instruction.op)
    }

    /// Whether the work only reads, and needs nothing of the next turn but its counter.
    fn can_work_ahead(&self, function: &Function) -> bool {
        let carried = &function.blocks[self.outer.header].parameters;
        let mut is_known = true;
        let mut check = |value| is_known &= value == self.outer.counter || !carried.contains(&value);
        self.way_in.iter().for_each(|&block| function.blocks[block].for_each_operand(&mut check));
        let body = &function.blocks[self.inner.header];
        body.instructions.iter().for_each(|instruction| instruction.op.for_each_operand(&mut check));
        self.inner.next.iter().copied().for_each(check);
        let only_reads = |op: &Op| {
            Definition::of(op).is_repeatable()
                || Location::loaded_by(op).is_some()
                || matches!(op, Op::Guard { .. })
        };
        let is_followed = |&block: &Block| {
            matches!(function.blocks[block].terminator, Terminator::Jump(_) | Terminator::Branch { .. })
        };
        is_known
            && size_of(function, &self.way_in) <= LONGEST_WAY_IN
            && self.way_in.iter().all(is_followed)
            && self.ops_ahead(function).all(only_reads)
    }

    /// Fails if the outer loop may change something that is read ahead, in a way that no test of arrays would tell.
    fn arrays_to_watch(
        &self,
        function: &Function,
        counting: &Counting,
        id: LoopId,
        context: &Context,
    ) -> Option<Vec<(ClassId, Value)>> {
        let mut watched = Vec::new();
        for Instruction { op, .. } in
            self.blocks.iter().flat_map(|&block| &function.blocks[block].instructions)
        {
            for read in self.ops_ahead(function).filter_map(Location::loaded_by) {
                match (op, read) {
                    (Op::StoreElement(stored, _), Location::Element(Element { class, array, .. })) => {
                        let is_new = stored.class == class && !watched.contains(&(class, array));
                        if is_new && !counting.is_invariant(id, array) {
                            return None;
                        }
                        watched.extend(is_new.then_some((class, array)));
                    }
                    _ if context.effects().of(op).writes & context.effects().kind_of(read) != 0 => {
                        return None;
                    }
                    _ => {}
                }
            }
        }
        Some(watched)
    }
}
