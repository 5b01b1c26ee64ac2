//! Scalar replacement: the fields of an object that never escapes become variables.
//!
//! A web may hold many objects over time, as long as none is still needed when the next is made. Every access is
//! then to the latest, and one set of variables serves them all.

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::webs::Webs;
use super::{Access, is_bare, tag_of};
use crate::analysis::{Cfg, Liveness};
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definition, Definitions};
use crate::optimize::ssa;

#[derive(Default)]
struct Candidate {
    classes: Vec<ClassId>,
    has_parameters: bool,
    /// One for each field that is loaded.
    variables: Values,
}

/// By the root of each web.
type Candidates = FxHashMap<Value, Candidate>;

pub fn replace_with_scalars(function: &mut Function, context: &Context) -> bool {
    if !function.instructions().any(|instruction| matches!(instruction.op, Op::New { .. })) {
        return false;
    }
    let definitions = Definitions::new(function);
    let webs = Webs::new(function, &definitions, |argument| !is_bare(&definitions, argument));
    let mut candidates = find_candidates(function, &definitions, &webs);
    if candidates.values().any(|candidate| candidate.has_parameters) {
        drop_overlapping(function, &webs, &mut candidates);
    }
    if candidates.is_empty() {
        return false;
    }
    let mut variables = Vec::new();
    for value in function.values.keys() {
        let Some(candidate) = candidates.get_mut(&webs.root(value)) else { continue };
        function.values[value] = Type::I32;
        if value == webs.root(value) {
            let fields = webs.get(value).loaded.iter();
            candidate.variables =
                fields.map(|&field| function.values.push(context.tables().fields[field].ty)).collect();
            variables.extend_from_slice(&candidate.variables);
        }
    }
    rewrite_accesses(function, &definitions, &webs, &candidates, context.tables());
    tag_bare_arguments(function, &definitions);
    ssa::restore(function, variables);
    true
}

fn find_candidates(function: &Function, definitions: &Definitions, webs: &Webs) -> Candidates {
    let mut candidates = Candidates::default();
    let mut foreign: Vec<Value> = function.parameters().to_vec();
    for instruction in function.instructions() {
        match (&instruction.op, &instruction.results[..]) {
            (&Op::New { class, .. }, &[object]) if webs.get(object).stays_inside() => {
                candidates.entry(webs.root(object)).or_default().classes.push(class);
            }
            (_, results) => {
                foreign.extend(results.iter().filter(|&&result| function.values[result] == Type::Ref))
            }
        }
    }
    function.for_each_edge(|edge| {
        foreign.extend(function.parameters_for(edge).0);
        for (parameter, argument) in function.bindings(edge) {
            let Some(candidate) = candidates.get_mut(&webs.root(parameter)) else { continue };
            candidate.has_parameters = true;
            if let Definition::Static(class) = definitions.of(argument) {
                candidate.classes.push(class);
            }
        }
    });
    foreign.into_iter().for_each(|value| drop(candidates.remove(&webs.root(value))));
    for candidate in candidates.values_mut() {
        candidate.classes.sort_unstable();
        candidate.classes.dedup();
    }
    candidates
}

/// Drops the webs in which an object may be made while an earlier one is still needed.
fn drop_overlapping(function: &Function, webs: &Webs, candidates: &mut Candidates) {
    let mut tracked = EntitySet::new();
    let members = function
        .values
        .keys()
        .filter(|&value| candidates.get(&webs.root(value)).is_some_and(|it| it.has_parameters));
    members.for_each(|member| _ = tracked.insert(member));
    let liveness = Liveness::new(function, &Cfg::new(function), |value| tracked.contains(value));
    for (block, data) in &function.blocks {
        let mut live: FxHashSet<Value> = liveness.live_out(block).iter().copied().collect();
        data.terminator.for_each_operand(|value| live.extend(tracked.contains(value).then_some(value)));
        for Instruction { results, op, .. } in data.instructions.iter().rev() {
            if let [object] = results[..]
                && tracked.contains(object)
            {
                live.remove(&object);
                if live.iter().any(|&other| webs.root(other) == webs.root(object)) {
                    candidates.remove(&webs.root(object));
                }
            }
            op.for_each_operand(|value| live.extend(tracked.contains(value).then_some(value)));
        }
    }
}

fn rewrite_accesses(
    function: &mut Function,
    definitions: &Definitions,
    webs: &Webs,
    candidates: &Candidates,
    tables: &Tables,
) {
    function.rewrite_instructions(|function, block, results, op| {
        if let Op::New { class, fields: values } = &op
            && let Some(candidate) = candidates.get(&webs.root(results[0]))
        {
            for (field, &variable) in webs.get(results[0]).loaded.iter().zip(&candidate.variables) {
                let given = tables.classes[*class].fields.iter().zip(values).find(|given| given.0 == field);
                let zero = Op::Constant(Constant::zero(function.values[variable]));
                function.append_into(block, &[variable], given.map_or(zero, |given| Op::copy(*given.1)));
            }
            return Some(tag_of(Some(*class)));
        }
        let Some((object, access)) = Access::of(&op, definitions) else { return Some(op) };
        let Some(candidate) = candidates.get(&webs.root(object)) else { return Some(op) };
        let variable = |field| {
            webs.get(object).loaded.binary_search(&field).ok().map(|index| candidate.variables[index])
        };
        match access {
            Access::Load(field) => variable(field).map(Op::copy),
            Access::Store(field, value) => {
                function.append_into(block, &[variable(field)?], Op::copy(value));
                None
            }
            Access::Test(test) => Some(test.on_tag(function, block, object, &candidate.classes, tables)),
        }
    });
}

/// Passes a tag instead of a null or a static object, wherever a parameter has become a tag.
fn tag_bare_arguments(function: &mut Function, definitions: &Definitions) {
    for block in function.blocks.keys() {
        let mut terminator =
            std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
        terminator.for_each_edge_mut(|edge| {
            let parameters = Values::from(function.parameters_for(edge).1);
            for (parameter, argument) in parameters.into_iter().zip(&mut edge.arguments) {
                if function.values[parameter] != function.values[*argument] {
                    let class = if let Definition::Static(class) = definitions.of(*argument) {
                        Some(class)
                    } else {
                        None
                    };
                    *argument = function.append(block, Type::I32, tag_of(class));
                }
            }
        });
        function.blocks[block].terminator = terminator;
    }
}
