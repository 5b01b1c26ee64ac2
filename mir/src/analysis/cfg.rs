//! The order of a function's reachable blocks, and the edges that enter each.

use cranelift_entity::EntityRef;

use crate::ir::{Block, Function};

const UNREACHABLE: u32 = u32::MAX;

pub struct Cfg {
    order: Vec<Block>,
    positions: Vec<u32>,
    /// Where each block's run begins in `predecessors`.
    starts: Vec<u32>,
    predecessors: Vec<Block>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let order = reverse_postorder(function);
        let mut positions = vec![UNREACHABLE; function.blocks.len()];
        let mut starts = vec![0; function.blocks.len() + 1];
        for (position, &block) in order.iter().enumerate() {
            positions[block.index()] = position as u32;
            function.blocks[block].terminator.for_each_edge(|edge| starts[edge.block.index()] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        // Each entry now marks the end of its run, and filling the run backwards moves it to the start.
        let mut predecessors = vec![function.entry(); total as usize];
        for &block in order.iter().rev() {
            function.blocks[block].terminator.for_each_edge(|edge| {
                starts[edge.block.index()] -= 1;
                predecessors[starts[edge.block.index()] as usize] = block;
            });
        }
        Cfg { order, positions, starts, predecessors }
    }

    /// The reachable blocks in reverse postorder: only an edge that closes a cycle leads backwards.
    pub fn order(&self) -> &[Block] {
        &self.order
    }

    /// The block's index in [`Cfg::order`].
    pub fn position(&self, block: Block) -> usize {
        self.positions[block.index()] as usize
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.positions[block.index()] != UNREACHABLE
    }

    /// The reachable blocks that lead here, in reverse postorder, once for each edge.
    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.predecessors[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }

    /// Whether an edge from `from` to `to` closes a cycle.
    pub fn leads_backwards(&self, from: Block, to: Block) -> bool {
        self.position(to) <= self.position(from)
    }

    /// Whether some edge that closes a cycle enters the block.
    pub fn starts_cycle(&self, block: Block) -> bool {
        self.predecessors(block).last().is_some_and(|&last| self.leads_backwards(last, block))
    }

    /// How many blocks the function had, reachable or not.
    pub fn block_count(&self) -> usize {
        self.positions.len()
    }
}

/// The last edge is followed first, so that the target of the first edge comes first in the result.
fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = vec![false; function.blocks.len()];
    let mut stack = Vec::with_capacity(2 * function.blocks.len());
    stack.push((function.entry(), false));
    while let Some((block, finished)) = stack.pop() {
        if finished {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block.index()], true) {
            stack.push((block, true));
            function.blocks[block].terminator.for_each_edge(|edge| {
                if !seen[edge.block.index()] {
                    stack.push((edge.block, false));
                }
            });
        }
    }
    order.reverse();
    order
}
