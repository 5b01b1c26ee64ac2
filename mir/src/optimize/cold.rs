//! Marks the blocks that seldom run.

use cranelift_entity::SecondaryMap;

use super::parallel;
use crate::analysis::Cfg;
use crate::ir::*;

/// Spreads the hints that lowering left. A function whose entry is cold makes the blocks that call it cold, but
/// is itself judged like any other, since it may have much to do when it does run.
pub fn spread_hints(module: &mut Module) {
    let mut is_rare = SecondaryMap::<FunctionId, bool>::new();
    for (id, function) in &mut module.functions {
        let entry = function.entry();
        is_rare[id] = std::mem::take(&mut function.blocks[entry].is_cold);
    }
    parallel::change_functions(module, |_, function| {
        let cfg = Cfg::new(function);
        for &block in &cfg.order()[1..] {
            let is_entered_cold = cfg.predecessors(block).iter().all(|&from| {
                let from = &function.blocks[from];
                from.is_cold
                    || matches!(&from.terminator, Terminator::Invoke { unwind, .. } if unwind.block == block)
            });
            let calls_rare = function.blocks[block]
                .calls()
                .any(|call| matches!(call.callee, Callee::Direct(id) if is_rare[id]));
            function.blocks[block].is_cold |=
                is_entered_cold || calls_rare && is_conditional(function, &cfg, block);
        }
        mark_doomed(function);
    });
}

fn is_conditional(function: &Function, cfg: &Cfg, block: Block) -> bool {
    matches!(cfg.predecessors(block), &[from] if matches!(function.blocks[from].terminator, Terminator::Branch { .. }))
}

/// Marks the blocks from which the function cannot return, unless that is all of them. They must be sorted.
pub fn mark_doomed(function: &mut Function) {
    let mut is_doomed = function.block_table(false);
    for (block, data) in function.blocks.iter().rev() {
        let mut has_way_on = matches!(data.terminator, Terminator::Return(_));
        data.terminator.for_each_edge(|edge| has_way_on |= !is_doomed[edge.block]);
        is_doomed[block] = !has_way_on;
    }
    if !is_doomed[function.entry()] {
        function.blocks.iter_mut().for_each(|(block, data)| data.is_cold |= is_doomed[block]);
    }
}
