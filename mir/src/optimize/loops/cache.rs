//! Keeps a field or a global that a loop both reads and changes in a variable, so that no turn has to load it.
//!
//! The stores stay, so memory is always right for whatever an error or a call may look at. A cold path that may
//! change the location, such as the growth of a list, loads it again.

use super::hoist::{Certainty, Safety};
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::ssa;
use crate::optimize::survey::Location;

/// Any more would be spilled, which is no better than the load.
const MOST_CACHED: usize = 4;

struct Cached {
    location: Location,
    load: Op,
    ty: Type,
}

pub fn cache_locations(function: &mut Function, context: &Context) -> bool {
    let safety = Safety::new(function, context);
    let mut variables = Vec::new();
    for id in safety.nest.innermost() {
        let Some(preheader) = safety.nest.preheader(function, id) else { continue };
        for cached in choose(function, &safety, id) {
            let variable = function.append(preheader, cached.ty, cached.load.clone());
            variables.push(variable);
            for &block in &safety.nest.loops.all[id].blocks {
                rewrite(function, block, &cached, variable, context);
            }
        }
    }
    let changed = !variables.is_empty();
    if changed {
        ssa::restore(function, variables);
    }
    changed
}

fn choose(function: &Function, safety: &Safety, id: LoopId) -> Vec<Cached> {
    let blocks = &safety.nest.loops.all[id].blocks;
    let warm = || blocks.iter().map(|&block| &function.blocks[block]).filter(|data| !data.is_cold);
    let is_invoke = |&block: &Block| matches!(function.blocks[block].terminator, Terminator::Invoke { .. });
    let mut chosen: Vec<Cached> = Vec::new();
    if blocks.iter().any(is_invoke) || warm().any(|data| data.calls().next().is_some()) {
        return chosen;
    }
    let mut reached = Certainty::Sure;
    for &block in blocks {
        let within = safety.within(id, block, reached);
        for Instruction { results, op, .. } in &function.blocks[block].instructions {
            if let Some(location @ (Location::Field(..) | Location::Global(_))) = Location::loaded_by(op)
                && !function.blocks[block].is_cold
                && chosen.len() < MOST_CACHED
                && chosen.iter().all(|cached| cached.location != location)
                && safety.is_invariant(id, op)
                && safety.is_safe(op, if within < reached { within } else { reached })
            {
                chosen.push(Cached { location, load: op.clone(), ty: function.values[results[0]] });
            }
            reached.lower_to(safety.after(op));
        }
        if safety.may_stop(function, id, block) {
            reached = Certainty::Unsure;
        }
    }
    let warm_ops = || warm().flat_map(|data| &data.instructions).map(|instruction| &instruction.op);
    chosen.retain(|cached| !warm_ops().any(|op| may_change(op, cached.location, safety.context)));
    chosen
}

/// Whether the operation may write to the location under another name.
fn may_change(op: &Op, location: Location, context: &Context) -> bool {
    match (op, location) {
        (&Op::StoreField { object, field, .. }, Location::Field(own, wanted)) => {
            field == wanted && object != own
        }
        (Op::Call(call), _) => {
            context.effects().of_call(call).writes & context.effects().kind_of(location) != 0
        }
        _ => false,
    }
}

fn rewrite(function: &mut Function, block: Block, cached: &Cached, variable: Value, context: &Context) {
    for mut instruction in std::mem::take(&mut function.blocks[block].instructions) {
        let refresh = match Location::stored_by(&instruction.op) {
            Some((location, value)) if location == cached.location => Some(Op::copy(value)),
            _ => may_change(&instruction.op, cached.location, context).then(|| cached.load.clone()),
        };
        if instruction.op == cached.load {
            instruction.op = Op::copy(variable);
        }
        function.blocks[block].instructions.push(instruction);
        if let Some(op) = refresh {
            function.append_into(block, &[variable], op);
        }
    }
}
