//! What branches and guards say about pairs of integers, and where that holds.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::analysis::{Cfg, Dominators};
use crate::ir::*;
use crate::optimize::definitions::{Definition, Definitions};
use crate::optimize::fold;

/// How many of a value's relations are looked at, nearest first.
const MOST_CONSIDERED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Point {
    /// Before the instruction with this index.
    Before(Block, usize),
    /// On the edge with this index.
    Leaving(Block, usize),
}

impl Point {
    fn position(self) -> (Block, usize) {
        match self {
            Point::Before(block, index) => (block, index),
            Point::Leaving(block, _) => (block, usize::MAX),
        }
    }
}

/// A comparison that holds at a point and wherever that dominates.
#[derive(Clone, Copy)]
pub struct Relation {
    pub op: Comparison,
    pub left: Value,
    pub right: Value,
    since: Point,
}

pub struct Relations {
    pub dominators: Dominators,
    /// Under each of their operands that is not constant, in the order of the blocks.
    by_value: SecondaryMap<Value, Vec<Relation>>,
}

impl Relations {
    /// The blocks must be sorted.
    pub fn new(function: &Function, definitions: &Definitions) -> Relations {
        let cfg = Cfg::new(function);
        let mut relations = Relations { dominators: Dominators::new(&cfg), by_value: SecondaryMap::new() };
        let mut add = |condition, holds, since| relations.add(function, definitions, condition, holds, since);
        for (block, data) in &function.blocks {
            if let &[from] = cfg.predecessors(block)
                && let Terminator::Branch { condition, then, .. } = &function.blocks[from].terminator
            {
                add(*condition, then.block == block, Point::Before(block, 0));
            }
            for (index, instruction) in data.instructions.iter().enumerate() {
                if let Op::Guard { condition, .. } = instruction.op {
                    add(condition, true, Point::Before(block, index + 1));
                }
            }
            if let Terminator::Branch { condition, then, otherwise } = &data.terminator {
                for (index, _) in
                    [then, otherwise].iter().enumerate().filter(|edge| !edge.1.arguments.is_empty())
                {
                    add(*condition, index == 0, Point::Leaving(block, index));
                }
            }
        }
        relations
    }

    fn add(
        &mut self,
        function: &Function,
        definitions: &Definitions,
        condition: Value,
        holds: bool,
        since: Point,
    ) {
        let Definition::Compare(op, left, right) = definitions.of(condition) else { return };
        let (op, left, right) = if holds { (op, left, right) } else { (fold::opposite(op), right, left) };
        for operand in [left, right] {
            if function.values[operand].is_integer() && definitions.integer(operand).is_none() {
                self.by_value[operand].push(Relation { op, left, right, since });
            }
        }
    }

    pub fn about(&self, value: Value, at: Point) -> SmallVec<[Relation; 4]> {
        let all = &self.by_value[value];
        let earlier = &all[..all.partition_point(|relation| relation.since.position() <= at.position())];
        let holds = |relation: &&Relation| match relation.since {
            Point::Before(block, _) => self.dominators.dominates(block, at.position().0),
            edge => edge == at,
        };
        earlier.iter().rev().take(MOST_CONSIDERED).filter(holds).copied().collect()
    }
}
