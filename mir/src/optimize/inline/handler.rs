//! Finds the handlers to which a throw can simply jump.
//!
//! All that a jump loses is the trace, which is wanted only if the error is passed on or reported.

use rustc_hash::FxHashSet;

use crate::ir::*;
use crate::optimize::context::Context;

const LONGEST_SEARCH: usize = 200;

/// Whether the handler is sure to deal with an error, which has this class if that is known.
pub fn is_final(function: &Function, handler: Block, class: Option<ClassId>, context: &Context) -> bool {
    // Each block that the error can reach, once for each name that it has there.
    let mut pending = vec![(handler, function.blocks[handler].parameters[0])];
    let mut seen = FxHashSet::default();
    while let Some((block, error)) = pending.pop() {
        if !seen.insert((block, error)) {
            continue;
        }
        let data = &function.blocks[block];
        if seen.len() > LONGEST_SEARCH || passes_on(data, error, context) {
            return false;
        }
        let mut follow = |edge: &Edge| {
            if !function.blocks[edge.block].parameters.contains(&error) {
                pending.push((edge.block, error));
            }
            pending.extend(
                function.bindings(edge).filter(|pair| pair.1 == error).map(|pair| (edge.block, pair.0)),
            );
        };
        match class.and_then(|class| chosen_edge(data, error, class, context.tables())) {
            Some(edge) => follow(edge),
            None => data.terminator.for_each_edge(follow),
        }
    }
    true
}

fn passes_on(data: &BlockData, error: Value, context: &Context) -> bool {
    let is_fatal =
        |call: &Call| matches!(call.callee, Callee::Direct(id) if context.module.functions[id].never_returns);
    let is_guarded =
        |it: &Instruction| matches!(&it.op, Op::Guard { arguments, .. } if arguments.contains(&error));
    matches!(data.terminator, Terminator::Throw { error: thrown, resumed: true } if thrown == error)
        || data.calls().any(|call| is_fatal(call) && call.arguments.contains(&error))
        || data.instructions.iter().any(is_guarded)
}

/// Where the block goes, if it ends by testing the error's class.
fn chosen_edge<'f>(data: &'f BlockData, error: Value, class: ClassId, tables: &Tables) -> Option<&'f Edge> {
    let Terminator::Branch { condition, then, otherwise } = &data.terminator else { return None };
    let test = data.instructions.iter().find(|instruction| instruction.results[..] == [*condition])?;
    let Op::InstanceOf { object, classes } = test.op else { return None };
    (object == error).then(|| if tables.class_sets[classes].contains(&class) { then } else { otherwise })
}
