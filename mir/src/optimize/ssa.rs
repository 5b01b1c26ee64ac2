//! Puts a function back into SSA form.
//!
//! A pass may treat values as variables for a while: copy a block as it stands, or assign to one value in several
//! places. This then gives each definition a name of its own, and adds block parameters where they meet (Cytron
//! and others). Where no definition arrives, a variable is zero.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::blocks;
use crate::analysis::{Cfg, Dominators};
use crate::ir::*;

type Blocks = SmallVec<[Block; 2]>;

/// Restores the form for these variables, and leaves the blocks sorted. Some of the new parameters may be dead.
pub fn restore(function: &mut Function, variables: impl IntoIterator<Item = Value>) {
    blocks::sort(function);
    let mut is_variable = vec![false; function.values.len()];
    variables.into_iter().for_each(|variable| is_variable[variable.index()] = true);
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let added = place_parameters(function, &cfg, &dominators, &is_variable);
    let current = vec![None; function.values.len()];
    let mut renamer = Renamer { is_variable, current, undo: Vec::new(), zeros: Vec::new() };
    let mut open: Vec<(Block, usize)> = Vec::new();
    for &block in dominators.preorder() {
        while let Some((_, mark)) = open.pop_if(|(above, _)| !dominators.dominates(*above, block)) {
            for (variable, previous) in renamer.undo.drain(mark..).rev() {
                renamer.current[variable.index()] = previous;
            }
        }
        open.push((block, renamer.undo.len()));
        renamer.rename(function, block, &added);
    }
    let entry = function.entry();
    function.blocks[entry].instructions.splice(0..0, renamer.zeros);
}

/// For each block, the variables that it needs a parameter for.
fn place_parameters(
    function: &Function,
    cfg: &Cfg,
    dominators: &Dominators,
    is_variable: &[bool],
) -> SecondaryMap<Block, Values> {
    let mut last_defined = vec![None; function.values.len()];
    let mut crosses_blocks = vec![false; function.values.len()];
    let mut definitions = Vec::new();
    for (block, data) in &function.blocks {
        let mut step = |op: Option<&Op>, results: &[Value]| {
            let mut read =
                |value: Value| crosses_blocks[value.index()] |= last_defined[value.index()] != Some(block);
            match op {
                Some(op) => op.for_each_operand(&mut read),
                None if results.is_empty() => data.terminator.for_each_operand(&mut read),
                None => {}
            }
            for &result in results.iter().filter(|result| is_variable[result.index()]) {
                last_defined[result.index()] = Some(block);
                definitions.push((result, block));
            }
        };
        if !data.parameters.is_empty() {
            step(None, &data.parameters);
        }
        data.instructions.iter().for_each(|instruction| step(Some(&instruction.op), &instruction.results));
        step(None, &[]);
    }
    definitions.retain(|definition| crosses_blocks[definition.0.index()]);
    definitions.sort_unstable();
    let frontiers = frontiers(cfg, dominators);
    let mut added = function.block_table(Values::new());
    for group in definitions.chunk_by(|one, other| one.0 == other.0) {
        let variable = group[0].0;
        let mut pending: Vec<_> = group.iter().map(|definition| definition.1).collect();
        while let Some(block) = pending.pop() {
            for &meeting in &frontiers[block] {
                if added[meeting].last() != Some(&variable) {
                    added[meeting].push(variable);
                    pending.push(meeting);
                }
            }
        }
    }
    added
}

/// For each block, those just beyond what it dominates.
fn frontiers(cfg: &Cfg, dominators: &Dominators) -> SecondaryMap<Block, Blocks> {
    let mut frontiers = SecondaryMap::<Block, Blocks>::new();
    for &block in cfg.order() {
        for &predecessor in cfg.predecessors(block) {
            let mut runner = Some(predecessor);
            while let Some(above) = runner
                && runner != dominators.parent(block)
                && frontiers[above].last() != Some(&block)
            {
                frontiers[above].push(block);
                runner = dominators.parent(above);
            }
        }
    }
    frontiers
}

struct Renamer {
    is_variable: Vec<bool>,
    current: Vec<Option<Value>>,
    undo: Vec<(Value, Option<Value>)>,
    zeros: Vec<Instruction>,
}

impl Renamer {
    fn rename(&mut self, function: &mut Function, block: Block, added: &SecondaryMap<Block, Values>) {
        let mut data = blocks::take(function, block);
        // A block's own parameter hides an added one for the same variable.
        let own = data.parameters.len();
        data.parameters.extend_from_slice(&added[block]);
        let (own, extra) = data.parameters.split_at_mut(own);
        extra.iter_mut().chain(own).for_each(|parameter| self.define(function, parameter));
        for instruction in &mut data.instructions {
            instruction.op.for_each_operand_mut(|value| self.read(function, value));
            instruction.results.iter_mut().for_each(|result| self.define(function, result));
        }
        data.terminator.for_each_edge_mut(|edge| edge.arguments.extend_from_slice(&added[edge.block]));
        data.terminator.for_each_operand_mut(|value| self.read(function, value));
        function.blocks[block] = data;
    }

    fn define(&mut self, function: &mut Function, value: &mut Value) {
        if self.is_variable[value.index()] {
            let name = function.values.push(function.values[*value]);
            self.undo.push((*value, self.current[value.index()].replace(name)));
            *value = name;
        }
    }

    fn read(&mut self, function: &mut Function, value: &mut Value) {
        if self.is_variable[value.index()] {
            *value = *self.current[value.index()].get_or_insert_with(|| {
                let ty = function.values[*value];
                let (zero, origin) = (function.values.push(ty), function.blocks[function.entry()].origin);
                self.zeros.push(Instruction {
                    results: [zero][..].into(),
                    op: Op::Constant(Constant::zero(ty)),
                    origin,
                });
                zero
            });
        }
    }
}
