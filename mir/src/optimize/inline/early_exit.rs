//! Inlines only the test at the start of a function and the quick return behind it, so that the leaves of a
//! recursion cost no call.

use cranelift_entity::EntityRef;

use super::{replace_calls, splice};
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;
use crate::optimize::definitions::Definition;

/// The most instructions in the test, and in the return.
const LONGEST: usize = 4;

pub fn inline_early_exits(function: &mut Function, context: &Context) -> bool {
    let is_hot = super::hot_blocks(function, context);
    let choose = |block: Block, call: &Call, _| match call.callee {
        Callee::Direct(callee) if is_hot[block.index()] => stub(callee, &context.module.functions[callee]),
        _ => None,
    };
    replace_calls(function, choose, |caller, site, stub| splice::splice(caller, site, &stub, context))
}

/// A function that takes the callee's early exit, or else calls it.
fn stub(id: FunctionId, callee: &Function) -> Option<Function> {
    let entry = &callee.blocks[callee.entry()];
    let Terminator::Branch { then, otherwise, .. } = &entry.terminator else { return None };
    let is_short = |data: &BlockData| {
        let work = data.instructions.iter().filter(|it| !matches!(it.op, Op::Constant(_) | Op::Static(_)));
        let is_simple =
            |op: &Op| matches!(op, Op::LoadField { .. }) || Definition::of(op) != Definition::Opaque;
        work.clone().count() <= LONGEST && { work }.all(|instruction| is_simple(&instruction.op))
    };
    let returns = |data: &BlockData| {
        matches!(data.terminator, Terminator::Return(_)) && !data.is_cold && is_short(data)
    };
    let exit = [then.block, otherwise.block]
        .into_iter()
        .find(|&block| is_short(entry) && returns(&callee.blocks[block]))?;
    let (name, signature) = (String::new(), callee.signature.clone());
    let blocks = [entry.clone(), callee.blocks[exit].clone()].into_iter().collect();
    let (values, origins) = (callee.values.clone(), callee.origins.clone());
    let mut stub = Function { name, signature, blocks, values, origins, never_returns: false };
    // A trace shows the callee once, when it has been called.
    let glue = stub.origins.push(OriginData { line: 0, inlined_at: None, ..callee.origins[entry.origin] });
    let slow = stub.add_block(glue);
    let results: Values = callee.signature.results.iter().map(|&ty| stub.values.push(ty)).collect();
    stub.append_into(
        slow,
        &results,
        Op::Call(Call { callee: Callee::Direct(id), arguments: entry.parameters.clone() }),
    );
    stub.blocks[slow].terminator = Terminator::Return(results);
    stub.blocks[callee.entry()].terminator.for_each_edge_mut(|edge| {
        *edge =
            if edge.block == exit { Edge { block: Block::new(1), ..edge.clone() } } else { Edge::to(slow) };
    });
    blocks::sort(&mut stub);
    Some(stub)
}
