//! Copies a callee's blocks into its caller.

use cranelift_entity::EntityRef;

use super::Site;
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;

/// Where errors are caught, the callee's own throws become jumps, which leave no trace.
pub fn splice(caller: &mut Function, site: Site, callee: &Function, context: &Context) {
    let (first_value, first_block, first_origin) =
        (caller.values.len(), caller.blocks.len(), caller.origins.len());
    let rename = |value: &mut Value| *value = Value::new(first_value + value.index());
    let moved = |origin: Origin| Origin::new(first_origin + origin.index());
    caller.values.extend(callee.values.values().copied());
    for data in callee.origins.values() {
        caller
            .origins
            .push(OriginData { inlined_at: Some(data.inlined_at.map_or(site.origin, moved)), ..*data });
    }
    for data in callee.blocks.values() {
        let mut data = data.clone();
        data.parameters.iter_mut().for_each(rename);
        data.for_each_operand_mut(rename);
        for instruction in &mut data.instructions {
            instruction.results.iter_mut().for_each(rename);
            instruction.origin = moved(instruction.origin);
        }
        data.terminator.for_each_edge_mut(|edge| edge.block = Block::new(first_block + edge.block.index()));
        if let Terminator::Return(results) = &data.terminator {
            data.terminator = Terminator::Jump(site.normal.after(results));
        }
        data.origin = moved(data.origin);
        data.is_cold |= caller.blocks[site.block].is_cold;
        caller.blocks.push(data);
    }
    if let Some(unwind) = &site.unwind {
        for block in caller.blocks.keys().skip(first_block) {
            catch_errors(caller, block, unwind, context);
        }
    }
    let entry = Edge { block: Block::new(first_block), arguments: site.call.arguments };
    caller.blocks[site.block].terminator = Terminator::Jump(entry);
}

/// Splits the block at everything that may throw, and sends the error along `unwind`.
fn catch_errors(function: &mut Function, mut block: Block, unwind: &Edge, context: &Context) {
    let data = &mut function.blocks[block];
    let (terminator, last_origin) =
        (std::mem::replace(&mut data.terminator, Terminator::Unreachable), data.origin);
    let invoke = |function: &mut Function, block: Block, call, normal, origin| {
        function.blocks[block].terminator =
            Terminator::Invoke { call, normal: Edge::to(normal), unwind: unwind.clone() };
        function.blocks[block].origin = origin;
    };
    for instruction in std::mem::take(&mut data.instructions) {
        if !context.effects().of(&instruction.op).may_throw {
            function.blocks[block].instructions.push(instruction);
            continue;
        }
        let rest = blocks::add_like(function, block);
        match instruction.op {
            Op::Call(call) => {
                function.blocks[rest].parameters = instruction.results;
                invoke(function, block, call, rest, instruction.origin);
            }
            Op::Guard { condition, failure, arguments } => {
                let failing = blocks::add_like(function, block);
                function.blocks[failing].is_cold = true;
                let beyond = blocks::add_like(function, failing);
                for &ty in &context.module.functions[failure].signature.results {
                    function.add_parameter(beyond, ty);
                }
                invoke(
                    function,
                    failing,
                    Call { callee: Callee::Direct(failure), arguments },
                    beyond,
                    instruction.origin,
                );
                let (then, otherwise) = (Edge::to(rest), Edge::to(failing));
                function.blocks[block].terminator = Terminator::Branch { condition, then, otherwise };
            }
            _ => unreachable!("only calls and guards throw"),
        }
        block = rest;
    }
    function.blocks[block].origin = last_origin;
    function.blocks[block].terminator = match terminator {
        Terminator::Throw { error, .. } => Terminator::Jump(unwind.after(&[error])),
        other => other,
    };
}
