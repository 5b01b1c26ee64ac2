//! Keeps one copy of the instantiations of a function that come to the same machine code.
//!
//! Where a field lies depends only on the types of the fields up to it, and where an element lies only on the types
//! of its parts and on whether the array has a field. So a function is compared with each of those replaced by the
//! first of its kind.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::survey::CallGraph;
use crate::ir::*;

/// The first of its kind for each thing that a function mentions.
struct Firsts {
    fields: SecondaryMap<FieldId, Option<FieldId>>,
    arrays: SecondaryMap<ClassId, Option<ClassId>>,
    functions: Vec<FunctionId>,
}

/// Functions must be renumbered. The copies are left in place, with nothing calling them.
pub fn run(module: &mut Module) -> bool {
    let instantiations = module.instantiation_counts();
    if instantiations.values().all(|&count| count < 2) {
        return false;
    }
    let mut firsts = Firsts::new(module);
    let mut seen = FxHashMap::default();
    // Callees come first, so that callers of copies are found to be copies too.
    for node in CallGraph::new(module).components(|_| true).into_iter().flatten() {
        let id = FunctionId::new(node);
        if let Some(function) =
            module.functions.get(id).filter(|function| instantiations[function.source()] > 1)
        {
            let key = (
                &function.signature,
                &function.values,
                &function.origins,
                function.never_returns,
                firsts.code_of(id, function),
            );
            firsts.functions[node] = *seen.entry(key).or_insert(id);
        }
    }
    let redirect = |function: &mut FunctionId| *function = firsts.functions[function.index()];
    let targets = module.tables.selectors.values_mut().flat_map(|selector| &mut selector.targets);
    targets.for_each(|target| redirect(&mut target.1));
    module
        .functions
        .values_mut()
        .flat_map(|function| function.blocks.values_mut())
        .for_each(|data| for_each_callee(data, redirect));
    firsts.functions.iter().enumerate().any(|(index, first)| first.index() != index)
}

fn for_each_callee(data: &mut BlockData, mut visit: impl FnMut(&mut FunctionId)) {
    for instruction in &mut data.instructions {
        if let Op::Call(Call { callee: Callee::Direct(callee), .. }) | Op::Guard { failure: callee, .. } =
            &mut instruction.op
        {
            visit(callee);
        }
    }
    if let Terminator::Invoke { call: Call { callee: Callee::Direct(callee), .. }, .. } = &mut data.terminator
    {
        visit(callee);
    }
}

impl Firsts {
    fn new(module: &Module) -> Firsts {
        let mut firsts = Firsts {
            fields: SecondaryMap::new(),
            arrays: SecondaryMap::new(),
            functions: module.functions.keys().collect(),
        };
        let (mut fields, mut arrays) = (FxHashMap::default(), FxHashMap::default());
        for (id, class) in &module.tables.classes {
            if let Some(parts) = &class.element {
                firsts.arrays[id] = Some(*arrays.entry((parts, class.fields.len())).or_insert(id));
                continue;
            }
            let mut previous = None;
            for &field in &class.fields {
                let Field { ty, mutable, .. } = module.tables.fields[field];
                previous = Some(*fields.entry((previous, ty, mutable)).or_insert(field));
                firsts.fields[field] = previous;
            }
        }
        firsts
    }

    fn code_of(&self, id: FunctionId, function: &Function) -> Vec<BlockData> {
        // No function has this id, so it can stand for whichever is calling itself.
        let itself = FunctionId::new(self.functions.len());
        let mut blocks: Vec<_> = function.blocks.values().cloned().collect();
        for data in &mut blocks {
            for_each_callee(data, |callee| {
                *callee = if *callee == id { itself } else { self.functions[callee.index()] }
            });
            for instruction in &mut data.instructions {
                match &mut instruction.op {
                    Op::LoadField { field, .. } | Op::StoreField { field, .. } => {
                        *field = self.fields[*field].unwrap_or(*field)
                    }
                    Op::LoadElement(Element { class, .. })
                    | Op::StoreElement(Element { class, .. }, _)
                    | Op::CopyElements { class, .. } => {
                        *class = self.arrays[*class].unwrap_or(*class);
                    }
                    _ => {}
                }
            }
        }
        blocks
    }
}
