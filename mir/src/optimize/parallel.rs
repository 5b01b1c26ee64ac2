//! Spreads work on functions over the cores. Results keep their order, so the output does not depend on timing.

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use crate::ir::{Function, FunctionId, Module};

/// With fewer items than this, waking other threads costs more than it saves.
const FEWEST_SHARED: usize = 200;

pub fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    if items.len() < FEWEST_SHARED {
        items.into_iter().map(work).collect()
    } else {
        items.into_par_iter().map(work).collect()
    }
}

pub fn map_functions<R: Send>(module: &Module, work: impl Fn(FunctionId, &Function) -> R + Sync) -> Vec<R> {
    map(module.functions.keys().collect(), |id| work(id, &module.functions[id]))
}

pub fn change_functions(module: &mut Module, work: impl Fn(FunctionId, &mut Function) + Sync) {
    let functions = module.functions.values_mut().enumerate().collect();
    map(functions, |(index, function)| work(FunctionId::new(index), function));
}
