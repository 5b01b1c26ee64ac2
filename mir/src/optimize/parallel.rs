//! Spreads work on functions over the cores. Results keep their order, so the output does not depend on timing.

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use crate::ir::{Function, FunctionId, Module};

/// With less to do than this, waking other threads costs more than it saves: functions to read through, and
/// functions to improve.
const FEWEST_SCANNED: usize = 200;
const FEWEST_IMPROVED: usize = 8;

fn map<T: Send, R: Send>(items: Vec<T>, fewest: usize, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    if items.len() < fewest {
        items.into_iter().map(work).collect()
    } else {
        items.into_par_iter().map(work).collect()
    }
}

/// For work that takes many passes over each item.
pub fn improve<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    map(items, FEWEST_IMPROVED, work)
}

pub fn map_functions<R: Send>(module: &Module, work: impl Fn(FunctionId, &Function) -> R + Sync) -> Vec<R> {
    map(module.functions.keys().collect(), FEWEST_SCANNED, |id| work(id, &module.functions[id]))
}

pub fn change_functions<R: Send>(
    module: &mut Module,
    work: impl Fn(FunctionId, &mut Function) -> R + Sync,
) -> Vec<R> {
    let functions = module.functions.values_mut().enumerate().collect();
    map(functions, FEWEST_SCANNED, |(index, function)| work(FunctionId::new(index), function))
}
