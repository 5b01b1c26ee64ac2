//! Moves the test at the top of a loop to the bottom, leaving a copy in front. Each turn then takes one branch
//! instead of two, and the body is known to run, so more can be hoisted from it.

use cranelift_entity::SecondaryMap;

use super::Nest;
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::{blocks, ssa};

const LONGEST_TEST: usize = 12;

pub fn rotate(function: &mut Function, _: &Context) -> bool {
    let nest = Nest::new(function);
    let is_tested_at_top = |&id: &_| {
        let header = nest.loops.all[id].header;
        let data: &BlockData = &function.blocks[header];
        matches!(data.terminator, Terminator::Branch { .. })
            && data.instructions.len() <= LONGEST_TEST
            && !data.is_cold
            && nest.leaves(function, id, header)
            && !nest.latches(id).all(|latch| nest.leaves(function, id, latch))
    };
    let chosen: Vec<_> = nest.loops.all.keys().filter(is_tested_at_top).collect();
    let mut variables = Vec::new();
    let mut copies = SecondaryMap::<Block, Option<Block>>::new();
    for &id in &chosen {
        let header = nest.loops.all[id].header;
        function.blocks[header].for_each_definition(|value| variables.push(value));
        copies[header] = Some(function.blocks.push(function.blocks[header].clone()));
    }
    for &id in &chosen {
        let header = nest.loops.all[id].header;
        let Some(copy) = copies[header] else { continue };
        for from in nest.entering(id).flat_map(|from| [Some(from), copies[from]]).flatten() {
            blocks::redirect(function, from, header, copy);
        }
    }
    if !chosen.is_empty() {
        ssa::restore(function, variables);
    }
    !chosen.is_empty()
}
