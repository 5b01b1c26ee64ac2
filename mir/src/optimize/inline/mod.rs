//! Replaces calls by the bodies that they call.

mod dispatch;
mod early_exit;
mod handler;
mod policy;
mod splice;

pub use dispatch::expand_virtual_calls;
pub use early_exit::inline_early_exits;
pub use policy::{Inliner, Profile, Profiles};

use super::blocks;
use super::context::Context;
use crate::ir::*;

/// A call that has been cut out of its block.
struct Site {
    /// Ends where the call was.
    block: Block,
    call: Call,
    origin: Origin,
    /// Takes the results before its own arguments.
    normal: Edge,
    /// Takes the error before its own arguments.
    unwind: Option<Edge>,
}

/// Cuts out each call for which `choose` has a plan, given its block and whether it is an `Invoke`, and has
/// `replace` fill the gap. Says whether there was any, and leaves the blocks sorted.
fn replace_calls<Plan>(
    function: &mut Function,
    mut choose: impl FnMut(Block, &Call, bool) -> Option<Plan>,
    mut replace: impl FnMut(&mut Function, Site, Plan),
) -> bool {
    let count = function.blocks.len();
    for original in function.blocks.keys() {
        let data = &mut function.blocks[original];
        if data.calls().next().is_none() {
            continue;
        }
        let terminator = std::mem::replace(&mut data.terminator, Terminator::Unreachable);
        let (mut block, last_origin) = (original, data.origin);
        for instruction in std::mem::take(&mut data.instructions) {
            if let Op::Call(call) = &instruction.op
                && let Some(plan) = choose(original, call, false)
            {
                let (rest, origin) = (blocks::add_like(function, block), instruction.origin);
                function.blocks[rest].parameters = instruction.results;
                replace(
                    function,
                    Site { block, call: call.clone(), origin, normal: Edge::to(rest), unwind: None },
                    plan,
                );
                block = rest;
            } else {
                function.blocks[block].instructions.push(instruction);
            }
        }
        function.blocks[block].origin = last_origin;
        match terminator {
            Terminator::Invoke { call, normal, unwind } if let Some(plan) = choose(original, &call, true) => {
                replace(
                    function,
                    Site { block, call, origin: last_origin, normal, unwind: Some(unwind) },
                    plan,
                );
            }
            _ => function.blocks[block].terminator = terminator,
        }
    }
    let changed = function.blocks.len() > count;
    if changed {
        blocks::sort(function);
    }
    changed
}

/// For each block, whether it is warm and in some loop or recursion, here or in a caller.
fn hot_blocks(function: &Function, context: &Context) -> Vec<bool> {
    let (depths, heat) = (policy::loop_depths(function), context.survey.heat[context.id]);
    function.blocks.iter().map(|(block, data)| !data.is_cold && heat.depth + depths[block] > 0).collect()
}
