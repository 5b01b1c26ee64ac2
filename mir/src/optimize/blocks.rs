//! Tidies control flow: drops what cannot be reached, skips empty blocks, and joins straight lines.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::definitions::use_counts;
use crate::analysis::Cfg;
use crate::ir::*;

/// Keeps only the reachable blocks, and numbers them in reverse postorder.
pub fn sort(function: &mut Function) {
    let cfg = Cfg::new(function);
    if cfg.order().iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut sorted = PrimaryMap::with_capacity(cfg.order().len());
    for &block in cfg.order() {
        let mut data = take(function, block);
        data.terminator.for_each_edge_mut(|edge| edge.block = Block::new(cfg.position(edge.block)));
        sorted.push(data);
    }
    function.blocks = sorted;
}

/// Leaves an empty block in its place.
pub fn take(function: &mut Function, block: Block) -> BlockData {
    let empty = BlockData::empty(function.blocks[block].origin);
    std::mem::replace(&mut function.blocks[block], empty)
}

/// The blocks must be sorted, and are again afterwards. Says whether any edge has changed.
pub fn straighten(function: &mut Function) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    let skipped = skip_empty(function);
    if skipped {
        sort(function);
    }
    let joined = join(function);
    if joined {
        sort(function);
    }
    skipped || joined
}

/// Going backwards, an empty block's own edge has been redirected before any edge to it is.
fn skip_empty(function: &mut Function) -> bool {
    let mut counts = None;
    let mut skippable = function.block_table(false);
    for (block, data) in function.blocks.iter().skip(1) {
        if let (Terminator::Jump(edge), []) = (&data.terminator, &data.instructions[..]) {
            skippable[block] = data.parameters.iter().all(|&parameter| {
                let passed_on = edge.arguments.iter().filter(|&&argument| argument == parameter).count();
                counts.get_or_insert_with(|| use_counts(function))[parameter] as usize == passed_on
            });
        }
    }
    let mut changed = false;
    for block in function.blocks.keys().rev() {
        let mut terminator =
            std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
        terminator.for_each_edge_mut(|edge| {
            if let Terminator::Jump(onward) = &function.blocks[edge.block].terminator
                && skippable[edge.block]
                && edge.block > block
                && function.parameters_for(edge).0.is_empty()
            {
                let bound =
                    |value| function.bindings(edge).find(|pair| pair.0 == value).map_or(value, |pair| pair.1);
                *edge = Edge {
                    block: onward.block,
                    arguments: onward.arguments.iter().copied().map(bound).collect(),
                };
                changed = true;
            }
        });
        if let Some(only) = only_way_on(function, block, &terminator) {
            terminator = Terminator::Jump(only.clone());
            changed = true;
        }
        function.blocks[block].terminator = terminator;
    }
    changed
}

/// The edge that a branch always takes, because the other is the same or is never taken.
fn only_way_on<'t>(function: &Function, block: Block, terminator: &'t Terminator) -> Option<&'t Edge> {
    let Terminator::Branch { then, otherwise, .. } = terminator else { return None };
    let is_never_taken = |edge: &Edge| {
        let target = &function.blocks[edge.block];
        edge.block != block
            && target.instructions.is_empty()
            && matches!(target.terminator, Terminator::Unreachable)
    };
    if then == otherwise || is_never_taken(otherwise) {
        Some(then)
    } else {
        is_never_taken(then).then_some(otherwise)
    }
}

fn join(function: &mut Function) -> bool {
    let mut entering = vec![0u32; function.blocks.len()];
    function.for_each_edge(|edge| entering[edge.block.index()] += 1);
    let mut replacements = function.value_table(None);
    let (mut changed, mut replaced) = (false, false);
    for block in function.blocks.keys() {
        while let Terminator::Jump(edge) = &function.blocks[block].terminator
            && entering[edge.block.index()] == 1
        {
            for (parameter, argument) in function.bindings(edge) {
                replacements[parameter] = Some(replacements[argument].unwrap_or(argument));
                replaced = true;
            }
            let mut next = take(function, edge.block);
            let data = &mut function.blocks[block];
            data.instructions.append(&mut next.instructions);
            (data.terminator, data.origin) = (next.terminator, next.origin);
            data.is_cold &= next.is_cold;
            changed = true;
        }
    }
    if replaced {
        for data in function.blocks.values_mut() {
            data.for_each_operand_mut(|value| {
                while let Some(replacement) = replacements[*value] {
                    *value = replacement;
                }
            });
        }
    }
    changed
}

/// Makes the edges from `from` to `old` lead to `new`.
pub fn redirect(function: &mut Function, from: Block, old: Block, new: Block) {
    function.blocks[from].terminator.for_each_edge_mut(|edge| {
        if edge.block == old {
            edge.block = new;
        }
    });
}

/// Adds an empty block that stands for the same place in the source, and is as cold.
pub fn add_like(function: &mut Function, model: Block) -> Block {
    let block = function.add_block(function.blocks[model].origin);
    function.blocks[block].is_cold = function.blocks[model].is_cold;
    block
}
