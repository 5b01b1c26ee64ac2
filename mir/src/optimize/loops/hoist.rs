//! Moves what is the same on every turn to the front of its loop.
//!
//! Arithmetic can always move. A look at an object can if the object is known to be there, or if the first turn
//! would have made it anyway. A guard can if nothing that could be seen comes before it.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Nest;
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definition, Definitions, homes};
use crate::optimize::survey::{Fact, Kinds, Location};

/// How sure the first turn is to get this far.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Certainty {
    Unsure,
    /// Unless an index is outside its array, which says nothing of any other object.
    ButForIndices,
    Sure,
    /// And nothing with an effect has happened yet.
    Untouched,
}

/// Tells what may safely run in front of a loop.
pub(super) struct Safety<'s> {
    pub context: &'s Context<'s>,
    pub nest: Nest,
    pub homes: SecondaryMap<Value, Block>,
    definitions: Definitions,
    facts: Vec<Fact>,
}

impl<'s> Safety<'s> {
    pub fn new(function: &mut Function, context: &'s Context) -> Safety<'s> {
        let nest = Nest::with_preheaders(function);
        let (definitions, facts) = (Definitions::new(function), context.reference_facts(function));
        Safety { context, nest, homes: homes(function), definitions, facts }
    }

    pub fn is_invariant(&self, id: LoopId, op: &Op) -> bool {
        let mut is_invariant = true;
        op.for_each_operand(|value| is_invariant &= !self.nest.loops.contains(id, self.homes[value]));
        is_invariant
    }

    /// The certainty inside a block, when `before` holds for all that precedes it.
    pub fn within(&self, id: LoopId, block: Block, before: Certainty) -> Certainty {
        let is_on_every_turn =
            || self.nest.latches(id).all(|latch| self.nest.dominators.dominates(block, latch));
        if before != Certainty::Unsure && is_on_every_turn() { before } else { Certainty::Unsure }
    }

    /// The most that can hold once the operation has stayed in the loop.
    pub fn after(&self, op: &Op) -> Certainty {
        match *op {
            Op::Guard { condition, .. }
                if let Definition::Compare(Comparison::UnsignedLess, _, limit) =
                    self.definitions.of(condition)
                    && let Definition::Length(_) | Definition::Constant(_) = self.definitions.of(limit) =>
            {
                Certainty::ButForIndices
            }
            Op::Guard { .. } | Op::Call(_) => Certainty::Unsure,
            _ if self.context.effects().of(op).is_needed => Certainty::Sure,
            _ => Certainty::Untouched,
        }
    }

    /// Whether control may stop short of the blocks that come after this one.
    pub fn may_stop(&self, function: &Function, id: LoopId, block: Block) -> bool {
        let mut goes_back = false;
        function.blocks[block].terminator.for_each_edge(|edge| goes_back |= edge.block <= block);
        goes_back
            || self.nest.leaves(function, id, block)
            || matches!(function.blocks[block].terminator, Terminator::Invoke { .. })
    }

    pub fn is_safe(&self, op: &Op, certainty: Certainty) -> bool {
        let class_of = |object: Value| match self.facts.get(object.index()) {
            Some(&(Fact::Instance(class) | Fact::Array(class, _))) => {
                Some(&self.context.tables().classes[class])
            }
            _ => None,
        };
        let definition = Definition::of(op);
        match *op {
            Op::Guard { .. } => certainty == Certainty::Untouched,
            Op::LoadGlobal(_) => true,
            Op::LoadField { object, field }
                if class_of(object).is_some_and(|class| class.fields.contains(&field)) =>
            {
                true
            }
            Op::Length(array) if class_of(array).is_some_and(|class| class.element.is_some()) => true,
            Op::LoadField { .. } | Op::Length(_) | Op::InstanceOf { .. } | Op::ClassOf(_) => {
                certainty >= Certainty::ButForIndices
            }
            Op::LoadElement(_) => certainty >= Certainty::Sure,
            _ => {
                self.definitions.is_harmless(op) || definition.is_repeatable() && certainty >= Certainty::Sure
            }
        }
    }
}

impl Certainty {
    pub fn lower_to(&mut self, most: Certainty) {
        if most < *self {
            *self = most;
        }
    }
}

pub fn hoist(function: &mut Function, context: &Context) -> bool {
    let mut safety = Safety::new(function, context);
    let writes: Vec<Kinds> = function.blocks.values().map(|data| context.effects().writes_of(data)).collect();
    let mut changed = false;
    for id in safety.nest.loops.all.keys() {
        let Some(preheader) = safety.nest.preheader(function, id) else { continue };
        let blocks = safety.nest.loops.all[id].blocks.clone();
        let written = blocks.iter().fold(0, |written, block| written | writes[block.index()]);
        let mut reached = Certainty::Untouched;
        for block in blocks {
            let mut certainty = safety.within(id, block, reached);
            let data = &mut function.blocks[block];
            let may_hoist = !data.is_cold;
            let hoisted = data.instructions.extract_if(.., |Instruction { results, op, .. }| {
                let is_stable =
                    Location::loaded_by(op).is_none_or(|at| context.effects().kind_of(at) & written == 0);
                let moves =
                    may_hoist && is_stable && safety.is_invariant(id, op) && safety.is_safe(op, certainty);
                if moves {
                    results.iter().for_each(|&result| safety.homes[result] = preheader);
                } else {
                    certainty.lower_to(safety.after(op));
                    reached.lower_to(safety.after(op));
                }
                moves
            });
            let mut hoisted: Vec<_> = hoisted.collect();
            changed |= !hoisted.is_empty();
            function.blocks[preheader].instructions.append(&mut hoisted);
            if safety.may_stop(function, id, block) {
                reached = Certainty::Unsure;
            }
        }
    }
    changed
}
