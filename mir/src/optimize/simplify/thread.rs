//! Jump threading: an edge into a test whose answer it settles gets its own copy of the block, without the test.
//!
//! This is what dissolves the flag of a nullable result, the 真假 of an iterator and the state of a generator.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Simplifier;
use crate::analysis::Cfg;
use crate::ir::*;
use crate::optimize::ssa;
use crate::optimize::survey::Fact;

/// The most instructions that are copied to save a test.
const LONGEST_COPY: usize = 8;
/// Searching the cases of a wider `Switch` once for each of them would take quadratic time.
pub const WIDEST_SWITCH: usize = 64;

pub struct Shortcut {
    from: Block,
    /// Which edge of `from`.
    index: usize,
    through: Block,
    to: Block,
}

/// The edge that a `Branch` or a `Switch` takes on finding this value.
pub fn taken(terminator: &Terminator, found: i64) -> Option<&Edge> {
    match terminator {
        Terminator::Branch { then, otherwise, .. } => Some(if found == 0 { otherwise } else { then }),
        Terminator::Switch { cases, otherwise, .. } => {
            Some(cases.binary_search_by_key(&found, |case| case.0).map_or(otherwise, |index| &cases[index].1))
        }
        _ => None,
    }
}

impl Simplifier<'_> {
    /// Works out the test at the end of the edge's block from what is known here.
    pub(super) fn look_ahead(&mut self, edge: &Edge, index: usize) {
        let target = &self.function.blocks[edge.block];
        let tested = match target.terminator {
            Terminator::Branch { condition, .. } => condition,
            Terminator::Switch { value, ref cases, .. } if cases.len() <= WIDEST_SWITCH => value,
            _ => return,
        };
        if target.instructions.len() > LONGEST_COPY || self.cfg.predecessors(edge.block).len() < 2 {
            return;
        }
        // Along an edge that closes a loop, what is known of the block's own values is about the turn before.
        let mut inside: SmallVec<[(Value, Fact); 16]> = SmallVec::new();
        inside.extend(self.function.parameters_for(edge).0.iter().map(|&given| (given, Fact::Anything)));
        inside.extend(
            self.function.bindings(edge).map(|(parameter, argument)| (parameter, self.fact(argument))),
        );
        let fact = |inside: &[(Value, Fact)], value| {
            inside.iter().find(|own| own.0 == value).map_or_else(|| self.fact(value), |own| own.1)
        };
        for instruction in &target.instructions {
            for (index, &result) in instruction.results.iter().enumerate() {
                let found =
                    self.context.evaluate(self.function, instruction, index, |value| fact(&inside, value));
                inside.push((result, found));
            }
        }
        if let Fact::Constant(Constant::Integer(found)) = fact(&inside, tested)
            && let Some(onward) = taken(&target.terminator, found)
        {
            self.shortcuts.push(Shortcut { from: self.block, index, through: edge.block, to: onward.block });
        }
    }
}

/// Says whether any shortcut was taken, in which case the blocks are sorted afterwards.
pub fn apply(function: &mut Function, cfg: &Cfg, mut shortcuts: Vec<Shortcut>) -> bool {
    // That a loop's first turn is known is no reason to copy its header. That a later turn is known is.
    let closing = shortcuts.iter().filter(|shortcut| cfg.leads_backwards(shortcut.from, shortcut.through));
    let state_machines: FxHashSet<Block> = closing.map(|shortcut| shortcut.through).collect();
    shortcuts
        .retain(|shortcut| !cfg.starts_cycle(shortcut.through) || state_machines.contains(&shortcut.through));
    let mut copies = FxHashMap::default();
    let mut variables = Vec::new();
    let mut redirections = FxHashMap::default();
    for &Shortcut { from, index, through, to } in &shortcuts {
        let copy = *copies.entry((through, to)).or_insert_with(|| copy_leading_to(function, through, to));
        if let Some(copy) = copy {
            function.blocks[through].for_each_definition(|value| variables.push(value));
            redirections.insert((from, index), copy);
        }
    }
    if redirections.is_empty() {
        return false;
    }
    shortcuts.dedup_by_key(|shortcut| shortcut.from);
    for Shortcut { from, .. } in shortcuts {
        let mut index = 0;
        function.blocks[from].terminator.for_each_edge_mut(|edge| {
            edge.block = redirections.get(&(from, index)).copied().unwrap_or(edge.block);
            index += 1;
        });
    }
    ssa::restore(function, variables);
    true
}

/// Copies the block, unless its test has gone or has different ways of reaching `to`.
fn copy_leading_to(function: &mut Function, block: Block, to: Block) -> Option<Block> {
    let data = &function.blocks[block];
    let mut edges = Vec::new();
    data.terminator.for_each_edge(|edge| edges.extend((edge.block == to).then_some(edge)));
    edges.dedup();
    let (&[onward], Some(_)) = (&edges[..], taken(&data.terminator, 0)) else { return None };
    let copy = BlockData {
        parameters: data.parameters.clone(),
        instructions: data.instructions.clone(),
        terminator: Terminator::Jump(onward.clone()),
        ..*data
    };
    Some(function.blocks.push(copy))
}
