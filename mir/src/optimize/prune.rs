//! Removes the functions, selectors and globals that the program cannot use, and the classes that it never makes
//! from every selector and set. Classes keep their ids, since `ClassOf` gives those as numbers.

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};

use super::parallel;
use crate::ir::*;

#[derive(Clone, Copy)]
enum Mention {
    Function(FunctionId),
    Selector(SelectorId),
    Class(ClassId),
    Global(GlobalId),
}

#[derive(Default)]
struct Used {
    functions: EntitySet<FunctionId>,
    selectors: EntitySet<SelectorId>,
    classes: EntitySet<ClassId>,
    /// A global that is only stored to is not used.
    globals: EntitySet<GlobalId>,
}

pub fn run(module: &mut Module) {
    let used = find_used(module);
    let tables = &mut module.tables;
    let functions = compact(&mut module.functions, &used.functions);
    let selectors = compact(&mut tables.selectors, &used.selectors);
    let globals = compact(&mut tables.globals, &used.globals);
    let flags = std::mem::take(&mut tables.flags);
    for (global, flag) in flags.iter().filter(|(global, _)| used.globals.contains(*global)) {
        tables.flags[globals[global]] =
            flag.filter(|&flag| used.globals.contains(flag)).map(|flag| globals[flag]);
    }
    module.entry = functions[module.entry];
    for selector in tables.selectors.values_mut() {
        selector.targets.retain(|target| used.classes.contains(target.0));
        selector.targets.iter_mut().for_each(|target| target.1 = functions[target.1]);
    }
    for classes in tables.class_sets.values_mut() {
        classes.retain(|&class| used.classes.contains(class));
    }
    let renumber = |call: &mut Call| match &mut call.callee {
        Callee::Direct(function) => *function = functions[*function],
        Callee::Virtual(selector) => *selector = selectors[*selector],
        Callee::External(_) => {}
    };
    parallel::change_functions(module, |_, function| {
        for data in function.blocks.values_mut() {
            data.instructions.retain_mut(|instruction| {
                match &mut instruction.op {
                    Op::Call(call) => renumber(call),
                    Op::Guard { failure, .. } => *failure = functions[*failure],
                    Op::StoreGlobal(global, _) if !used.globals.contains(*global) => return false,
                    Op::StoreGlobal(global, _) | Op::LoadGlobal(global) => *global = globals[*global],
                    _ => {}
                }
                true
            });
            if let Terminator::Invoke { call, .. } = &mut data.terminator {
                renumber(call);
            }
        }
    });
}

/// Gives the new id of each item that is kept.
fn compact<K: EntityRef, V>(table: &mut PrimaryMap<K, V>, kept: &EntitySet<K>) -> SecondaryMap<K, K> {
    let mut ids = SecondaryMap::with_default(K::new(0));
    for (id, item) in std::mem::take(table).into_iter().filter(|(id, _)| kept.contains(*id)) {
        ids[id] = table.push(item);
    }
    ids
}

/// A selector's target is used once both the selector and the class are.
fn find_used(module: &Module) -> Used {
    let mentions = parallel::map_functions(module, |_, function| mentions_in(function));
    let mut used = Used::default();
    let mut waiting = SecondaryMap::<ClassId, Vec<Mention>>::new();
    let mut pending = vec![Mention::Function(module.entry)];
    pending.extend((0..TEXT_CLASSES).map(|index| Mention::Class(ClassId::new(index))));
    while let Some(mention) = pending.pop() {
        match mention {
            Mention::Function(id) if used.functions.insert(id) => pending.extend(&mentions[id.index()]),
            Mention::Class(id) if used.classes.insert(id) => pending.append(&mut waiting[id]),
            Mention::Selector(id) if used.selectors.insert(id) => {
                for &(class, target) in &module.tables.selectors[id].targets {
                    let list = if used.classes.contains(class) { &mut pending } else { &mut waiting[class] };
                    list.push(Mention::Function(target));
                }
            }
            Mention::Global(id) => _ = used.globals.insert(id),
            _ => {}
        }
    }
    used
}

fn mentions_in(function: &Function) -> Vec<Mention> {
    let calls = function.blocks.values().flat_map(BlockData::calls).filter_map(|call| match call.callee {
        Callee::Direct(function) => Some(Mention::Function(function)),
        Callee::Virtual(selector) => Some(Mention::Selector(selector)),
        Callee::External(_) => None,
    });
    let others = function.instructions().filter_map(|instruction| match instruction.op {
        Op::Guard { failure, .. } => Some(Mention::Function(failure)),
        Op::New { class, .. } | Op::NewArray { class, .. } | Op::Static(class) => Some(Mention::Class(class)),
        Op::LoadGlobal(global) => Some(Mention::Global(global)),
        _ => None,
    });
    calls.chain(others).collect()
}
