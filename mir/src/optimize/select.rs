//! Turns a branch over a little arithmetic into a choice of values, which cannot be mispredicted.

use cranelift_entity::EntityRef;

use super::blocks;
use super::context::Context;
use super::definitions::{Definition, Definitions};
use crate::ir::*;

/// Both sides and the choices together may have this many instructions.
const MOST_WORK: usize = 6;
/// Or this many, if the branch is on the bits of some number, which a processor can seldom predict.
const MOST_WORK_ON_BITS: usize = 12;

pub fn run(function: &mut Function, _: &Context) -> bool {
    let mut entering = vec![0u32; function.blocks.len()];
    function.for_each_edge(|edge| entering[edge.block.index()] += 1);
    let definitions = Definitions::new(function);
    let mut changed = false;
    for block in function.blocks.keys() {
        changed |= convert(function, block, &entering, &definitions).is_some();
    }
    if changed {
        blocks::sort(function);
    }
    changed
}

/// One side of a branch: the block on the way, if there is one, and the edge to where the sides meet.
fn side<'f>(
    function: &'f Function,
    edge: &'f Edge,
    entering: &[u32],
    definitions: &Definitions,
) -> (Option<Block>, &'f Edge) {
    let data = &function.blocks[edge.block];
    let is_cheap = |instruction: &Instruction| definitions.is_harmless(&instruction.op);
    match &data.terminator {
        Terminator::Jump(onward)
            if entering[edge.block.index()] == 1
                && !data.is_cold
                && data.parameters.is_empty()
                && data.instructions.iter().all(is_cheap) =>
        {
            (Some(edge.block), onward)
        }
        _ => (None, edge),
    }
}

fn convert(function: &mut Function, block: Block, entering: &[u32], definitions: &Definitions) -> Option<()> {
    let Terminator::Branch { condition, ref then, ref otherwise } = function.blocks[block].terminator else {
        return None;
    };
    let ((first, then), (second, otherwise)) =
        (side(function, then, entering, definitions), side(function, otherwise, entering, definitions));
    let passed = || [first, second].into_iter().flatten();
    let choices = || then.arguments.iter().zip(&otherwise.arguments).filter(|pair| pair.0 != pair.1);
    let work =
        choices().count() + passed().map(|side| function.blocks[side].instructions.len()).sum::<usize>();
    let is_on_bits = matches!(definitions.of(condition), Definition::Compare(_, tested, _)
        if matches!(definitions.of(tested), Definition::Binary(Binary::And, ..)));
    let most_work = if is_on_bits { MOST_WORK_ON_BITS } else { MOST_WORK };
    // x86-64 chooses between reals with a branch anyway.
    if then.block != otherwise.block
        || work > most_work
        || choices().any(|pair| function.values[*pair.0].is_real())
    {
        return None;
    }
    let (mut joined, others) = (then.clone(), otherwise.arguments.clone());
    for side in passed() {
        let mut instructions = blocks::take(function, side).instructions;
        function.blocks[block].instructions.append(&mut instructions);
    }
    for (then, otherwise) in joined.arguments.iter_mut().zip(others).filter(|pair| *pair.0 != pair.1) {
        *then =
            function.append(block, function.values[*then], Op::Select { condition, then: *then, otherwise });
    }
    function.blocks[block].terminator = Terminator::Jump(joined);
    Some(())
}
