//! Variables that are assigned more than once, and their translation into SSA (after Cytron and others).
//!
//! While a function is built, each read gives a placeholder. Once its blocks are all known, every placeholder
//! is replaced by the value that reaches it, which is a new block parameter where several do.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use crate::analysis::{Cfg, Dominators};
use crate::ir::{Block, Function, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(u32);
entity_impl!(Variable);

/// A place where several values of one variable meet. It becomes a block parameter only if it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Merge(u32);
entity_impl!(Merge);

#[derive(Default)]
pub struct Variables {
    declarations: PrimaryMap<Variable, Declaration>,
    /// What each block does with variables, in order.
    accesses: SecondaryMap<Block, Vec<Access>>,
}

struct Declaration {
    ty: Type,
    block: Block,
    assigned_in: Vec<Block>,
}

#[derive(Clone, Copy)]
enum Access {
    Assign(Variable, Value),
    Read(Variable, Value),
}

#[derive(Default)]
struct Merges {
    all: PrimaryMap<Merge, MergeData>,
    in_block: SecondaryMap<Block, Vec<Merge>>,
    by_value: SecondaryMap<Value, Option<Merge>>,
}

struct MergeData {
    variable: Variable,
    value: Value,
    /// One for each edge into the block, in the dominator tree's preorder.
    inputs: Vec<Value>,
    is_read: bool,
}

type Replacements = SecondaryMap<Value, Option<Value>>;

impl Variables {
    pub fn declare(&mut self, block: Block, ty: Type, value: Value) -> Variable {
        let variable = self.declarations.push(Declaration { ty, block, assigned_in: vec![] });
        self.accesses[block].push(Access::Assign(variable, value));
        variable
    }

    pub fn assign(&mut self, block: Block, variable: Variable, value: Value) {
        self.declarations[variable].assigned_in.push(block);
        self.accesses[block].push(Access::Assign(variable, value));
    }

    pub fn read(&mut self, block: Block, variable: Variable, function: &mut Function) -> Value {
        let placeholder = function.values.push(self.declarations[variable].ty);
        self.accesses[block].push(Access::Read(variable, placeholder));
        placeholder
    }

    /// Replaces every placeholder.
    pub fn resolve(&self, function: &mut Function) {
        if self.declarations.is_empty() {
            return;
        }
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(&cfg);
        let mut merges = self.place_merges(function, &cfg, &dominators);
        let replacements = self.trace_values(function, &dominators, &mut merges);
        merges.mark_read(replacements.values().flatten().copied().collect());
        merges.add_parameters(function, &dominators);
        for block in function.blocks.values_mut() {
            block.for_each_operand_mut(|value| *value = replacements[*value].unwrap_or(*value));
        }
    }

    /// Values meet in the iterated dominance frontier of the assignments, as far as the variable is in scope.
    fn place_merges(&self, function: &mut Function, cfg: &Cfg, dominators: &Dominators) -> Merges {
        let frontiers = dominance_frontiers(cfg, dominators);
        let mut merges = Merges::default();
        for (variable, declaration) in &self.declarations {
            let mut sources = declaration.assigned_in.clone();
            while let Some(source) = sources.pop() {
                for &block in &frontiers[source] {
                    let in_scope =
                        block != declaration.block && dominators.dominates(declaration.block, block);
                    let latest = merges.in_block[block].last();
                    if in_scope && latest.is_none_or(|&merge| merges.all[merge].variable != variable) {
                        let value = function.values.push(declaration.ty);
                        let merge =
                            merges.all.push(MergeData { variable, value, inputs: vec![], is_read: false });
                        merges.in_block[block].push(merge);
                        merges.by_value[value] = Some(merge);
                        sources.push(block);
                    }
                }
            }
        }
        merges
    }

    /// Walks down the dominator tree with each variable's current value, for reads and for merges.
    fn trace_values(
        &self,
        function: &Function,
        dominators: &Dominators,
        merges: &mut Merges,
    ) -> Replacements {
        let mut replacements = Replacements::new();
        let mut current = SecondaryMap::<Variable, Option<Value>>::new();
        let mut overwritten: Vec<(Block, Variable, Option<Value>)> = vec![];
        for &block in dominators.preorder() {
            while let Some((_, variable, value)) =
                overwritten.pop_if(|last| !dominators.dominates(last.0, block))
            {
                current[variable] = value;
            }
            let merged = merges.in_block[block].iter().map(|&merge| &merges.all[merge]);
            let merged = merged.map(|merge| Access::Assign(merge.variable, merge.value));
            for access in merged.chain(self.accesses[block].iter().copied()) {
                match access {
                    Access::Assign(variable, value) => {
                        let value = replacements[value].unwrap_or(value);
                        overwritten.push((block, variable, current[variable].replace(value)));
                    }
                    Access::Read(variable, placeholder) => replacements[placeholder] = current[variable],
                }
            }
            function.blocks[block].terminator.for_each_edge(|edge| {
                for &merge in &merges.in_block[edge.block] {
                    let merge = &mut merges.all[merge];
                    merge.inputs.push(current[merge.variable].expect("the variable is in scope"));
                }
            });
        }
        replacements
    }
}

impl Merges {
    fn mark_read(&mut self, mut values: Vec<Value>) {
        while let Some(value) = values.pop() {
            if let Some(merge) = self.by_value[value].map(|merge| &mut self.all[merge])
                && !std::mem::replace(&mut merge.is_read, true)
            {
                values.extend(&merge.inputs);
            }
        }
    }

    fn add_parameters(&self, function: &mut Function, dominators: &Dominators) {
        let read_in =
            |block| self.in_block[block].iter().map(|&merge| &self.all[merge]).filter(|merge| merge.is_read);
        let mut edges_seen = SecondaryMap::<Block, usize>::new();
        for &block in dominators.preorder() {
            let data = &mut function.blocks[block];
            data.parameters.extend(read_in(block).map(|merge| merge.value));
            data.terminator.for_each_edge_mut(|edge| {
                let index = edges_seen[edge.block];
                edge.arguments.extend(read_in(edge.block).map(|merge| merge.inputs[index]));
                edges_seen[edge.block] += 1;
            });
        }
    }
}

/// For each block, the first blocks after it that it does not strictly dominate.
fn dominance_frontiers(cfg: &Cfg, dominators: &Dominators) -> SecondaryMap<Block, Vec<Block>> {
    let mut frontiers = SecondaryMap::<Block, Vec<Block>>::new();
    for &block in cfg.order() {
        for &predecessor in cfg.predecessors(block) {
            let mut runner = Some(predecessor);
            while let Some(inner) = runner
                && runner != dominators.parent(block)
                && frontiers[inner].last() != Some(&block)
            {
                frontiers[inner].push(block);
                runner = dominators.parent(inner);
            }
        }
    }
    frontiers
}
