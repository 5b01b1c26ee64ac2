//! Brings the counters of loops to one form.

use rustc_hash::FxHashMap;

use super::Nest;
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definitions, use_counts};

pub fn tidy_counters(function: &mut Function, _: &Context) -> bool {
    let stepped = step_before_testing(function);
    merge_twins(function) || stepped
}

/// A loop that includes its end steps its counter only after the test, in a block of its own. Stepping first,
/// where the sum may wrap unused, saves a jump on each turn.
fn step_before_testing(function: &mut Function) -> bool {
    let nest = Nest::new(function);
    let mut changed = false;
    for latch in nest.loops.all.keys().flat_map(|id| nest.latches(id)) {
        let data = &function.blocks[latch];
        if let (
            [Instruction { op: Op::Binary(Binary::Add | Binary::Subtract, ..), .. }],
            Terminator::Jump(_),
            &[test],
        ) = (&data.instructions[..], &data.terminator, nest.cfg.predecessors(latch))
            && data.parameters.is_empty()
            && matches!(function.blocks[test].terminator, Terminator::Branch { .. })
        {
            let step = function.blocks[latch].instructions.remove(0);
            function.blocks[test].instructions.push(step);
            changed = true;
        }
    }
    changed && blocks::straighten(function)
}

/// Of the counters that start alike and step alike, keeps the first.
fn merge_twins(function: &mut Function) -> bool {
    let (nest, definitions, uses) = (Nest::new(function), Definitions::new(function), use_counts(function));
    let mut twins = FxHashMap::default();
    for header in nest.loops.all.values().map(|data| data.header) {
        let parameters = &function.blocks[header].parameters;
        let mut histories = vec![Vec::new(); parameters.len()];
        let mut sources = nest.cfg.predecessors(header).to_vec();
        sources.dedup();
        for from in sources {
            function.blocks[from].terminator.for_each_edge(|edge| {
                let given = parameters.len().saturating_sub(edge.arguments.len());
                for (index, &parameter) in parameters.iter().enumerate().filter(|_| edge.block == header) {
                    let (base, step) = index
                        .checked_sub(given)
                        .map_or((parameter, 0), |at| definitions.offset(edge.arguments[at]));
                    histories[index].push(((base != parameter || index < given).then_some(base), step));
                }
            });
        }
        let mut firsts = FxHashMap::default();
        for (history, &parameter) in histories.iter().zip(parameters).filter(|pair| uses[*pair.1] > 0) {
            let first = *firsts.entry(history).or_insert(parameter);
            twins.extend((first != parameter).then_some((parameter, first)));
        }
    }
    for data in function.blocks.values_mut().filter(|_| !twins.is_empty()) {
        data.for_each_operand_mut(|value| *value = *twins.get(value).unwrap_or(value));
    }
    !twins.is_empty()
}
