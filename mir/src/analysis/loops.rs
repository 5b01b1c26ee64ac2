//! Natural loops and how they nest. A cycle with several ways in is not a loop.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};

use super::{Cfg, Dominators};
use crate::ir::Block;

/// An inner loop has a lower id than those around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

pub struct Loop {
    pub header: Block,
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    /// In reverse postorder, those of inner loops included.
    pub blocks: Vec<Block>,
    pub is_innermost: bool,
}

pub struct Loops {
    pub all: PrimaryMap<LoopId, Loop>,
    innermost: Vec<Option<LoopId>>,
}

impl Loops {
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut loops = Loops { all: PrimaryMap::new(), innermost: vec![None; cfg.block_count()] };
        for &header in cfg.order().iter().rev() {
            let mut latches = cfg.predecessors(header).iter().copied();
            if cfg.starts_cycle(header) && latches.any(|from| dominators.dominates(header, from)) {
                loops.discover(header, cfg, dominators);
            }
        }
        for id in loops.all.keys().rev() {
            loops.all[id].depth = loops.all[id].parent.map_or(1, |parent| loops.all[parent].depth + 1);
        }
        for &block in cfg.order() {
            let mut around = loops.innermost(block);
            while let Some(id) = around {
                loops.all[id].blocks.push(block);
                around = loops.all[id].parent;
            }
        }
        loops
    }

    /// Walks back from the latches to the header, stepping over the inner loops, which are already known.
    fn discover(&mut self, header: Block, cfg: &Cfg, dominators: &Dominators) {
        let id =
            self.all.push(Loop { header, parent: None, depth: 0, blocks: Vec::new(), is_innermost: true });
        self.innermost[header.index()] = Some(id);
        let mut pending = cfg.predecessors(header).to_vec();
        pending.retain(|&from| dominators.dominates(header, from));
        while let Some(block) = pending.pop() {
            let Some(mut inner) = self.innermost(block) else {
                self.innermost[block.index()] = Some(id);
                pending.extend(cfg.predecessors(block));
                continue;
            };
            while let Some(parent) = self.all[inner].parent {
                inner = parent;
            }
            if inner != id {
                self.all[inner].parent = Some(id);
                self.all[id].is_innermost = false;
                pending.extend(cfg.predecessors(self.all[inner].header));
            }
        }
    }

    /// The smallest loop that holds the block.
    pub fn innermost(&self, block: Block) -> Option<LoopId> {
        self.innermost.get(block.index()).copied().flatten()
    }

    /// How many loops hold the block.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost(block).map_or(0, |id| self.all[id].depth)
    }

    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        let around = std::iter::successors(self.innermost(block), |&inner| self.all[inner].parent);
        around.take_while(|&inner| inner <= id).any(|inner| inner == id)
    }
}
