//! Removes the block parameters that can only ever hold one value.

use cranelift_entity::EntityRef;

use crate::ir::*;

/// The blocks must be sorted. Each parameter is taken for a copy of its first argument until an edge says
/// otherwise, which also finds those that only pass a value round a loop.
pub fn remove_redundant(function: &mut Function) -> bool {
    if function.blocks.values().skip(1).all(|data| data.parameters.is_empty()) {
        return false;
    }
    let mut is_real = vec![false; function.values.len()];
    let (mut forward, mut backward) = (Vec::new(), Vec::new());
    for (block, data) in &function.blocks {
        data.terminator.for_each_edge(|edge| {
            function.parameters_for(edge).0.iter().for_each(|given| is_real[given.index()] = true);
            if edge.block > block { &mut forward } else { &mut backward }.extend(function.bindings(edge));
        });
    }
    let mut leaders: Vec<Value> = function.values.keys().collect();
    loop {
        forward.iter().for_each(|&(parameter, _)| leaders[parameter.index()] = parameter);
        // All forward edges into a block come before any edge out of it.
        for &(parameter, argument) in &forward {
            let (held, arriving) = (leaders[parameter.index()], leaders[argument.index()]);
            is_real[parameter.index()] |= held != parameter && held != arriving;
            leaders[parameter.index()] = if is_real[parameter.index()] { parameter } else { arriving };
        }
        let mut settled = true;
        for &(parameter, argument) in &backward {
            if !is_real[parameter.index()] && leaders[parameter.index()] != leaders[argument.index()] {
                is_real[parameter.index()] = true;
                settled = false;
            }
        }
        if settled {
            break;
        }
    }
    let changed = retain(function, |parameter| is_real[parameter.index()]);
    if changed {
        for data in function.blocks.values_mut() {
            data.for_each_operand_mut(|value| *value = leaders[value.index()]);
        }
    }
    changed
}

/// Drops the other parameters of every block but the entry, and their arguments. Says whether there were any.
pub fn retain(function: &mut Function, keep: impl Fn(Value) -> bool) -> bool {
    if function.blocks.values().skip(1).all(|data| data.parameters.iter().all(|&parameter| keep(parameter))) {
        return false;
    }
    for block in function.blocks.keys() {
        let mut terminator =
            std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
        terminator.for_each_edge_mut(|edge| {
            let mut parameters = function.parameters_for(edge).1.iter();
            edge.arguments.retain(|_| parameters.next().is_some_and(|&parameter| keep(parameter)));
        });
        function.blocks[block].terminator = terminator;
    }
    for data in function.blocks.values_mut().skip(1) {
        data.parameters.retain(|parameter| keep(*parameter));
    }
    true
}
