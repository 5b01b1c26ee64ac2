//! Moves an allocation down to the one block that needs it, so that the other paths make nothing.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::*;
use crate::optimize::context::Context;

#[derive(Clone, Copy, Default, PartialEq)]
enum Users {
    #[default]
    None,
    One(Block),
    Several,
}

pub fn sink_allocations(function: &mut Function, _: &Context) -> bool {
    let is_new = |instruction: &Instruction| matches!(instruction.op, Op::New { .. });
    if function.blocks.len() == 1 || !function.instructions().any(is_new) {
        return false;
    }
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let is_loop = |&block: &Block| {
        cfg.predecessors(block)
            .iter()
            .all(|&from| !cfg.leads_backwards(from, block) || dominators.dominates(block, from))
    };
    // In a cycle that is no loop, there is no telling how often a block runs.
    if !cfg.order().iter().all(is_loop) {
        return false;
    }
    let loops = Loops::new(&cfg, &dominators);
    let mut users = SecondaryMap::<Value, Users>::new();
    let mut sunk = SecondaryMap::<Block, Vec<Instruction>>::new();
    // Going backwards meets every use before its definition, so an object follows the one that holds it.
    for (block, data) in function.blocks.iter_mut().rev() {
        data.terminator.for_each_operand(|value| users[value].add(block));
        for instruction in std::mem::take(&mut data.instructions).into_iter().rev() {
            let home = match instruction.results.first().map(|&result| users[result]) {
                Some(Users::One(user))
                    if is_new(&instruction)
                        && loops.innermost(user).is_none_or(|id| loops.contains(id, block)) =>
                {
                    user
                }
                _ => block,
            };
            instruction.op.for_each_operand(|value| users[value].add(home));
            if home == block { &mut data.instructions } else { &mut sunk[home] }.push(instruction);
        }
        data.instructions.reverse();
    }
    for (block, instructions) in sunk.iter() {
        function.blocks[block].instructions.splice(0..0, instructions.iter().rev().cloned());
    }
    sunk.values().any(|instructions| !instructions.is_empty())
}

impl Users {
    fn add(&mut self, block: Block) {
        *self = if *self == Users::None || *self == Users::One(block) {
            Users::One(block)
        } else {
            Users::Several
        };
    }
}
