//! What memory each call may change, and whether it may throw.
//!
//! Memory is divided into kinds: each field, each class of array and each global. Two kinds never overlap. They
//! share a fixed number of bits, so a summary has one size however large the program is.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::CallGraph;
use super::graph::Site;
use crate::ir::*;
use crate::optimize::parallel;

/// A set of kinds of memory.
pub type Kinds = u128;
pub const KINDS: usize = Kinds::BITS as usize;

/// One scalar of memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Location {
    Field(Value, FieldId),
    Element(Element),
    Global(GlobalId),
}

impl Location {
    pub fn loaded_by(op: &Op) -> Option<Location> {
        match *op {
            Op::LoadField { object, field } => Some(Location::Field(object, field)),
            Op::LoadElement(element) => Some(Location::Element(element)),
            Op::LoadGlobal(global) => Some(Location::Global(global)),
            _ => None,
        }
    }

    /// With the value stored.
    pub fn stored_by(op: &Op) -> Option<(Location, Value)> {
        match *op {
            Op::StoreField { object, field, value } => Some((Location::Field(object, field), value)),
            Op::StoreElement(element, value) => Some((Location::Element(element), value)),
            Op::StoreGlobal(global, value) => Some((Location::Global(global), value)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// What may have changed when it returns. When it throws, anything may have.
    pub writes: Kinds,
    pub may_throw: bool,
    /// It may store, throw, do I/O or never finish, so it has to run even if its results are unused.
    pub is_needed: bool,
}

impl Summary {
    fn include(&mut self, other: Summary) {
        self.writes |= other.writes;
        self.may_throw |= other.may_throw;
        self.is_needed |= other.is_needed;
    }
}

#[derive(Default)]
pub struct Effects {
    /// A field that is not mutable is of no kind.
    fields: SecondaryMap<FieldId, Kinds>,
    arrays: SecondaryMap<ClassId, Kinds>,
    globals: SecondaryMap<GlobalId, Kinds>,
    externals: SecondaryMap<ExternalId, Summary>,
    functions: SecondaryMap<FunctionId, Summary>,
    selectors: SecondaryMap<SelectorId, Summary>,
}

impl Effects {
    pub fn new(module: &Module, graph: &CallGraph) -> Effects {
        let mut effects = Effects::of_tables(&module.tables);
        let mut summaries = parallel::map_functions(module, |_, function| effects.of_body(function));
        summaries.resize(graph.nodes.len(), Summary::default());
        let may_return: fn(&Site) -> bool = |site| site.may_return;
        for component in graph.components(may_return) {
            let mut summary =
                Summary { is_needed: graph.is_recursive(&component, may_return), ..Summary::default() };
            for &node in &component {
                summary.include(summaries[node]);
                summary.is_needed |= graph.nodes[node].has_cycle;
                for site in graph.nodes[node].sites.iter().filter(|site| site.may_return) {
                    summary.include(summaries[site.callee]);
                }
            }
            component.iter().for_each(|&node| summaries[node] = summary);
        }
        let (functions, selectors) = summaries.split_at(module.functions.len());
        effects.functions = module.functions.keys().map(|id| (id, functions[id.index()])).collect();
        effects.selectors = module.tables.selectors.keys().map(|id| (id, selectors[id.index()])).collect();
        effects
    }

    fn of_tables(tables: &Tables) -> Effects {
        let mut effects = Effects::default();
        let mut last: Kinds = 1;
        let mut next_kind = || {
            last = last.rotate_left(1);
            last
        };
        for (id, _) in tables.fields.iter().filter(|(_, field)| field.mutable) {
            effects.fields[id] = next_kind();
        }
        tables.globals.keys().for_each(|id| effects.globals[id] = next_kind());
        let mut open_to_externals = 0;
        for (id, class) in &tables.classes {
            let Some(parts) = &class.element else { continue };
            effects.arrays[id] = next_kind();
            if parts[..] != [Type::Ref] {
                open_to_externals |= effects.arrays[id];
            }
            class.fields.iter().for_each(|&field| open_to_externals |= effects.fields[field]);
        }
        for (id, _) in tables.externals.iter().filter(|(_, external)| external.effect == Effect::Writes) {
            effects.externals[id] = Summary { writes: open_to_externals, may_throw: false, is_needed: true };
        }
        effects
    }

    /// What the function does itself, while the summaries of all that it calls are still empty.
    fn of_body(&self, function: &Function) -> Summary {
        let mut summary = Summary::default();
        for block in function.blocks.values() {
            match block.terminator {
                Terminator::Throw { .. } | Terminator::Unreachable => {
                    summary.include(Summary { writes: 0, may_throw: true, is_needed: true });
                    continue;
                }
                Terminator::Invoke { .. } => summary.writes = Kinds::MAX,
                _ => {}
            }
            block.instructions.iter().for_each(|instruction| summary.include(self.of(&instruction.op)));
        }
        summary
    }

    pub fn kind_of(&self, location: Location) -> Kinds {
        match location {
            Location::Field(_, field) => self.fields[field],
            Location::Element(element) => self.arrays[element.class],
            Location::Global(global) => self.globals[global],
        }
    }

    pub fn of_call(&self, call: &Call) -> Summary {
        match call.callee {
            Callee::Direct(function) => self.functions[function],
            Callee::Virtual(selector) => self.selectors[selector],
            Callee::External(external) => self.externals[external],
        }
    }

    pub fn of(&self, op: &Op) -> Summary {
        let writing = |writes| Summary { writes, may_throw: false, is_needed: true };
        match *op {
            Op::Call(ref call) => self.of_call(call),
            Op::Guard { .. } => Summary { writes: 0, may_throw: true, is_needed: true },
            Op::CopyElements { class, .. } | Op::StoreElement(Element { class, .. }, _) => {
                writing(self.arrays[class])
            }
            Op::StoreField { field, .. } => writing(self.fields[field]),
            Op::StoreGlobal(global, _) => writing(self.globals[global]),
            Op::Note { .. } => writing(0),
            _ => Summary::default(),
        }
    }

    /// What may change between entering the block and entering any that follows it.
    pub fn writes_of(&self, block: &BlockData) -> Kinds {
        if let Terminator::Invoke { .. } = block.terminator {
            return Kinds::MAX;
        }
        block.instructions.iter().fold(0, |writes, instruction| writes | self.of(&instruction.op).writes)
    }
}
