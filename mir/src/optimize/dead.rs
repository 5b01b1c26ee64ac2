//! Removes the instructions and block parameters that nothing with an effect depends on.

use cranelift_entity::EntityRef;

use super::context::Context;
use super::parameters;
use crate::ir::*;

struct Marks {
    is_live: Vec<bool>,
    pending: Vec<Value>,
}

impl Marks {
    fn mark(&mut self, value: Value) {
        if !std::mem::replace(&mut self.is_live[value.index()], true) {
            self.pending.push(value);
        }
    }
}

pub fn remove(function: &mut Function, context: &Context) -> bool {
    let is_needed = |op: &Op| context.effects().of(op).is_needed;
    let is_live = find_live(function, is_needed);
    let mut changed = parameters::retain(function, |parameter| is_live[parameter.index()]);
    for data in function.blocks.values_mut() {
        let before = data.instructions.len();
        data.instructions.retain(|instruction| {
            instruction.results.iter().any(|result| is_live[result.index()]) || is_needed(&instruction.op)
        });
        changed |= data.instructions.len() != before;
    }
    changed
}

fn find_live(function: &Function, is_needed: impl Fn(&Op) -> bool) -> Vec<bool> {
    let mut marks = Marks { is_live: vec![false; function.values.len()], pending: Vec::new() };
    let mut makers = vec![None; function.values.len()];
    let mut bindings = Vec::new();
    for data in function.blocks.values() {
        for Instruction { results, op, .. } in &data.instructions {
            if is_needed(op) {
                op.for_each_operand(|value| marks.mark(value));
            } else {
                results.iter().for_each(|result| makers[result.index()] = Some(op));
            }
        }
        data.terminator.for_each_own_operand(|value| marks.mark(value));
        data.terminator.for_each_edge(|edge| {
            function.parameters_for(edge).0.iter().for_each(|&given| marks.mark(given));
            bindings.extend(function.bindings(edge));
        });
    }
    bindings.sort_unstable();
    while let Some(value) = marks.pending.pop() {
        if let Some(op) = makers[value.index()] {
            op.for_each_operand(|operand| marks.mark(operand));
        } else {
            let arriving = &bindings[bindings.partition_point(|binding| binding.0 < value)..];
            arriving
                .iter()
                .take_while(|binding| binding.0 == value)
                .for_each(|binding| marks.mark(binding.1));
        }
    }
    marks.is_live
}
