//! Removes counted loops that do nothing, such as one that fills a new array with the zeros it already holds.

use super::counted::{Counted, Counting};
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definition, use_counts};

pub fn remove_idle(function: &mut Function, context: &Context) -> bool {
    let counting = Counting::new(function);
    let (Counting { nest, definitions, homes }, mut uses) = (&counting, use_counts(function));
    let mut changed = false;
    for id in nest.innermost().filter(|&id| nest.loops.all[id].blocks.len() == 1) {
        let Some(Counted { preheader, header, .. }) = counting.find_by_ones(function, id) else {
            continue;
        };
        let data = &function.blocks[header];
        // Whether the array is made on the way straight here, and nothing on that way uses it.
        let is_untouched = |array: Value| {
            let way = [preheader].into_iter().chain(nest.cfg.predecessors(preheader).iter().copied());
            let way: Vec<_> = way.take(if homes[array] == preheader { 1 } else { 3 }).collect();
            let mut is_used = false;
            for instruction in way.iter().flat_map(|&block| &function.blocks[block].instructions) {
                instruction.op.for_each_operand(|operand| is_used |= operand == array);
            }
            matches!(definitions.of(array), Definition::NewArray(_))
                && way.len() < 3
                && way.last() == Some(&homes[array])
                && !is_used
        };
        let is_idle = |instruction: &Instruction| match instruction.op {
            Op::StoreElement(element, value) => {
                definitions.of(value) == Definition::Constant(Constant::zero(function.values[value]))
                    && is_untouched(element.array)
            }
            ref op => !context.effects().of(op).is_needed,
        };
        let Terminator::Branch { then, otherwise, .. } = &data.terminator else { continue };
        let exit = if then.block == header { otherwise } else { then }.clone();
        data.for_each_operand(|value| uses[value] -= u32::from(homes[value] == header));
        let mut is_used_later = exit.arguments.iter().any(|&argument| homes[argument] == header);
        data.for_each_definition(|value| is_used_later |= uses[value] > 0);
        if !is_used_later && exit.block != header && data.instructions.iter().all(is_idle) {
            function.blocks[preheader].terminator = Terminator::Jump(exit);
            changed = true;
        }
    }
    if changed {
        blocks::sort(function);
    }
    changed
}
