//! Turns a hot virtual call with few targets into a test of the class and direct calls, which can be inlined.

use cranelift_entity::EntityRef;

use super::policy::Profiles;
use super::{Site, replace_calls};
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::context::Context;

const MOST_CLASSES: usize = 12;
const MOST_TARGETS: usize = 8;
/// Tests only pay if they save a call, so some target must cost no more than this.
const SMALL_TARGET: usize = 50;

pub fn expand_virtual_calls(function: &mut Function, context: &Context, profiles: &Profiles) -> bool {
    let is_virtual = |call: &Call| matches!(call.callee, Callee::Virtual(_));
    if !function.blocks.values().flat_map(BlockData::calls).any(is_virtual) {
        return false;
    }
    let is_hot = super::hot_blocks(function, context);
    let choose = |block: Block, call: &Call, _| {
        let Callee::Virtual(selector) = call.callee else { return None };
        let classes = &context.tables().selectors[selector].targets[..];
        if !is_hot[block.index()] || classes.len() > MOST_CLASSES {
            return None;
        }
        let mut targets: Vec<_> = classes.iter().map(|class| class.1).collect();
        targets.sort_unstable();
        targets.dedup();
        let pays = targets.len() <= MOST_TARGETS
            && targets.iter().any(|&target| profiles[target].cost <= SMALL_TARGET);
        pays.then_some((classes, targets))
    };
    replace_calls(function, choose, |function, site, (classes, targets)| {
        let blocks: Vec<_> =
            targets.iter().map(|&target| call_directly(function, &site, target, context)).collect();
        let edge = |target| Edge::to(blocks[targets.partition_point(|&other| other < target)]);
        let last = targets[targets.len() - 1];
        let cases = classes
            .iter()
            .filter(|class| class.1 != last)
            .map(|&(class, target)| (class.index() as i64, edge(target)));
        let value = function.append(site.block, Type::I32, Op::ClassOf(site.call.arguments[0]));
        function.blocks[site.block].terminator =
            Terminator::Switch { value, cases: cases.collect(), otherwise: edge(last) };
    })
}

/// Makes a block that calls the target and goes on as the site does.
fn call_directly(function: &mut Function, site: &Site, target: FunctionId, context: &Context) -> Block {
    let block = blocks::add_like(function, site.block);
    function.blocks[block].origin = site.origin;
    let call = Call { callee: Callee::Direct(target), arguments: site.call.arguments.clone() };
    function.blocks[block].terminator = if let Some(unwind) = &site.unwind {
        Terminator::Invoke { call, normal: site.normal.clone(), unwind: unwind.clone() }
    } else {
        let types = &context.module.functions[target].signature.results;
        let results: Values = types.iter().map(|&ty| function.values.push(ty)).collect();
        function.append_into(block, &results, Op::Call(call));
        Terminator::Jump(site.normal.after(&results))
    };
    block
}
