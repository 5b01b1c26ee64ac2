//! Passes over loops.

mod cache;
mod counted;
mod counters;
mod hoist;
mod idle;
mod jam;
mod predict;
mod rotate;
mod strip;
mod unroll;
mod unswitch;
mod vector;

use cranelift_entity::EntityRef;

pub use cache::cache_locations;
pub use counters::tidy_counters;
pub use hoist::hoist;
pub use idle::remove_idle;
pub use jam::jam;
pub use predict::predict_bounds;
pub use rotate::rotate;
pub use strip::add_fast_loops;
pub use unroll::unroll_completely;
pub use unswitch::unswitch;

use super::{blocks, parameters};
use crate::analysis::{Cfg, Dominators, LoopId, Loops};
use crate::ir::*;

/// A function's loops, with what they were found from.
pub struct Nest {
    cfg: Cfg,
    dominators: Dominators,
    loops: Loops,
}

impl Nest {
    fn new(function: &Function) -> Nest {
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(&cfg);
        Nest { loops: Loops::new(&cfg, &dominators), cfg, dominators }
    }

    /// Gives each loop a preheader first: the one block that enters it, and that leads nowhere else.
    fn with_preheaders(function: &mut Function) -> Nest {
        let nest = Nest::new(function);
        let count = function.blocks.len();
        for id in
            nest.loops.all.keys().filter(|&id| nest.preheader(function, id).is_none()).collect::<Vec<_>>()
        {
            let header = nest.loops.all[id].header;
            let preheader = blocks::add_like(function, header);
            let parameters = function.blocks[header].parameters.clone();
            let arguments = parameters
                .iter()
                .map(|&own| function.add_parameter(preheader, function.values[own]))
                .collect();
            function.blocks[preheader].terminator = Terminator::Jump(Edge { block: header, arguments });
            nest.entering(id).for_each(|from| blocks::redirect(function, from, header, preheader));
        }
        if function.blocks.len() == count {
            return nest;
        }
        blocks::sort(function);
        // A preheader that is entered by one edge can pass that edge's arguments on in plain sight.
        parameters::remove_redundant(function);
        Nest::new(function)
    }

    fn preheader(&self, function: &Function, id: LoopId) -> Option<Block> {
        let mut entering = self.entering(id);
        let only = entering.next().filter(|_| entering.next().is_none());
        only.filter(|&block| matches!(function.blocks[block].terminator, Terminator::Jump(_)))
    }

    /// The blocks outside the loop that lead to its header.
    fn entering(&self, id: LoopId) -> impl Iterator<Item = Block> {
        self.cfg
            .predecessors(self.loops.all[id].header)
            .iter()
            .copied()
            .filter(move |&from| !self.loops.contains(id, from))
    }

    /// The blocks inside the loop that lead to its header.
    fn latches(&self, id: LoopId) -> impl Iterator<Item = Block> {
        self.cfg
            .predecessors(self.loops.all[id].header)
            .iter()
            .copied()
            .filter(move |&from| self.loops.contains(id, from))
    }

    fn leaves(&self, function: &Function, id: LoopId, block: Block) -> bool {
        let mut leaves = false;
        function.blocks[block]
            .terminator
            .for_each_edge(|edge| leaves |= !self.loops.contains(id, edge.block));
        leaves
    }

    fn innermost(&self) -> impl Iterator<Item = LoopId> {
        self.loops.all.iter().filter(|(_, data)| data.is_innermost).map(|(id, _)| id)
    }
}

/// The blocks must be sorted.
pub fn has_cycle(function: &Function) -> bool {
    let mut found = false;
    for (block, data) in &function.blocks {
        data.terminator.for_each_edge(|edge| found |= edge.block <= block);
    }
    found
}

fn size_of(function: &Function, blocks: &[Block]) -> usize {
    blocks.iter().map(|&block| function.blocks[block].instructions.len() + 1).sum()
}

fn defined_in(function: &Function, blocks: &[Block]) -> Vec<Value> {
    let mut values = Vec::new();
    blocks.iter().for_each(|&block| function.blocks[block].for_each_definition(|value| values.push(value)));
    values
}

/// Makes a second loop like this one, which nothing leads to yet. Gives its header.
fn copy_loop(function: &mut Function, body: &[Block]) -> Block {
    let header = Block::new(function.blocks.len());
    copy_blocks(function, body, header)
}

/// Copies the sorted blocks of a loop, in order, with the edges to its header leading to `next` instead. Gives the
/// copy of the header. The copies define the same values.
fn copy_blocks(function: &mut Function, body: &[Block], next: Block) -> Block {
    let first = function.blocks.len();
    for &block in body {
        let mut copy = function.blocks[block].clone();
        copy.terminator.for_each_edge_mut(|edge| match body.binary_search(&edge.block) {
            Ok(0) => edge.block = next,
            Ok(position) => edge.block = Block::new(first + position),
            Err(_) => {}
        });
        function.blocks.push(copy);
    }
    Block::new(first)
}
