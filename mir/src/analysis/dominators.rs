//! The dominator tree, by the iterative method of Cooper, Harvey and Kennedy.

use cranelift_entity::EntityRef;

use super::Cfg;
use crate::ir::Block;

/// Answers only for reachable blocks.
pub struct Dominators {
    nodes: Vec<Node>,
    preorder: Vec<Block>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: Option<Block>,
    /// The block's subtree is `preorder[first..first + size]`.
    first: u32,
    size: u32,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        let order = cfg.order();
        let parents = parent_positions(cfg);
        let mut sizes = vec![1; order.len()];
        for position in (1..order.len()).rev() {
            sizes[parents[position]] += sizes[position];
        }
        let mut nodes = vec![Node::default(); cfg.block_count()];
        let mut preorder = order.to_vec();
        let mut next_child = vec![1; order.len()];
        nodes[order[0].index()].size = sizes[0];
        for (position, &block) in order.iter().enumerate().skip(1) {
            let parent = parents[position];
            let first = next_child[parent];
            next_child[parent] += sizes[position];
            next_child[position] = first + 1;
            preorder[first as usize] = block;
            nodes[block.index()] = Node { parent: Some(order[parent]), first, size: sizes[position] };
        }
        Dominators { nodes, preorder }
    }

    /// The immediate dominator. The entry has none.
    pub fn parent(&self, block: Block) -> Option<Block> {
        self.nodes[block.index()].parent
    }

    /// Whether every path to `block` passes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let dominator = self.nodes[dominator.index()];
        self.nodes[block.index()].first.wrapping_sub(dominator.first) < dominator.size
    }

    /// The tree from the top, with siblings in reverse postorder. Where every cycle has one way in, a block
    /// comes after all of its predecessors but those that close a loop.
    pub fn preorder(&self) -> &[Block] {
        &self.preorder
    }
}

/// For each position in reverse postorder, that of the immediate dominator.
fn parent_positions(cfg: &Cfg) -> Vec<usize> {
    const UNKNOWN: usize = usize::MAX;
    let mut parents = vec![UNKNOWN; cfg.order().len()];
    parents[0] = 0;
    loop {
        let mut changed = false;
        for (position, &block) in cfg.order().iter().enumerate().skip(1) {
            // Latest first: where a long chain of tests joins, each step up the tree is then taken once.
            let predecessors = cfg.predecessors(block).iter().rev().map(|&from| cfg.position(from));
            let parent = predecessors
                .filter(|&from| parents[from] != UNKNOWN)
                .reduce(|left, right| common_ancestor(&parents, left, right))
                .expect("a reachable block has an earlier predecessor");
            changed |= std::mem::replace(&mut parents[position], parent) != parent;
        }
        if !changed {
            return parents;
        }
    }
}

fn common_ancestor(parents: &[usize], mut left: usize, mut right: usize) -> usize {
    while left != right {
        if left > right {
            left = parents[left];
        } else {
            right = parents[right];
        }
    }
    left
}
