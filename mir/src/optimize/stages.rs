//! The order of the passes within one function, for each stage of the optimiser.

use super::context::Context;
use super::inline::{self, Inliner, Profiles};
use super::survey::{Effort, Slot};
use super::{
    blocks, cold, dead, divide, loops, objects, pairs, parameters, ranges, renumber, select, simplify, switch,
};
use crate::ir::{Function, Op};

/// How many instructions unswitching may copy in one function.
const UNSWITCHING_ALLOWANCE: usize = 320;

/// How often passes that feed each other are repeated, at most.
fn most_rounds(context: &Context) -> usize {
    match context.effort() {
        Effort::Least => 1,
        Effort::Modest => 3,
        Effort::Full => 16,
    }
}

/// Cheap passes that only remove things. Says whether blocks or their parameters have changed.
fn tidy(function: &mut Function, context: &Context) -> bool {
    let removed = context.run("parameters", function, |function, _| parameters::remove_redundant(function));
    context.run("blocks", function, |function, _| blocks::straighten(function)) || removed
}

pub fn simplify(function: &mut Function, context: &Context) {
    tidy(function, context);
    for _ in 0..most_rounds(context) {
        let mut changed_flow = false;
        context.run("simplify", function, |function, context| {
            changed_flow = simplify::run(function, context);
            true
        });
        context.run("dead", function, dead::remove);
        if !(tidy(function, context) | changed_flow) {
            break;
        }
    }
}

/// Runs a pass, and simplifies what it leaves.
fn with_cleanup(
    name: &str,
    function: &mut Function,
    context: &Context,
    pass: impl FnOnce(&mut Function, &Context) -> bool,
) -> bool {
    let changed = context.run(name, function, pass);
    if changed {
        context.run("dead", function, dead::remove);
        simplify(function, context);
    }
    changed
}

/// Taking an object apart may free those that were in its fields.
pub fn remove_objects(function: &mut Function, context: &Context) {
    simplify(function, context);
    for _ in 0..most_rounds(context) {
        if !with_cleanup("scalars", function, context, objects::replace_with_scalars)
            && !with_cleanup("split", function, context, objects::split_parameters)
        {
            break;
        }
    }
}

fn inline_rounds(function: &mut Function, context: &Context, inliner: &mut Inliner) {
    for _ in 1..most_rounds(context) {
        if !context.run("inline", function, |function, _| inliner.round(function)) {
            break;
        }
        remove_objects(function, context);
    }
}

fn form_switches(function: &mut Function, context: &Context) {
    if context.run("switch", function, switch::run) {
        context.run("dead", function, dead::remove);
    }
}

pub fn inline(function: &mut Function, context: &Context, profiles: &Profiles) {
    let mut inliner = Inliner::new(context, profiles);
    context.run("inline", function, |function, _| inliner.round(function));
    remove_objects(function, context);
    inline_rounds(function, context, &mut inliner);
    form_switches(function, context);
    renumber::run(function);
}

pub fn speculate(function: &mut Function, context: &Context, profiles: &Profiles) {
    let mut inliner = Inliner::new(context, profiles);
    remove_objects(function, context);
    inline_rounds(function, context, &mut inliner);
    if context.run("dispatch", function, |function, context| {
        inline::expand_virtual_calls(function, context, profiles)
    }) {
        inline_rounds(function, context, &mut inliner);
    }
    let unrolled = context.run("recursion", function, |function, _| inliner.unroll_recursion(function));
    if context.run("early exits", function, inline::inline_early_exits) || unrolled {
        remove_objects(function, context);
    }
    renumber::run(function);
}

pub fn finish(function: &mut Function, context: &Context) {
    let is_known = |op: &Op| matches!(*op, Op::LoadGlobal(global) if context.survey.flow.fact(Slot::Global(global)).constant().is_some());
    if function.instructions().any(|instruction| is_known(&instruction.op)) {
        simplify(function, context);
    }
    let has_cycle = loops::has_cycle(function);
    let is_hot = context.effort() == Effort::Full && (has_cycle || context.survey.heat[context.id].depth > 0);
    match context.effort() {
        _ if is_hot => tune(function, context, has_cycle),
        Effort::Modest
            if has_cycle && function.instructions().any(|it| matches!(it.op, Op::Guard { .. })) =>
        {
            with_cleanup("ranges", function, context, ranges::run);
        }
        _ => {}
    }
    cold::mark_doomed(function);
    let entry = function.entry();
    function.blocks[entry].is_cold = !is_hot;
    renumber::run(function);
}

fn tune(function: &mut Function, context: &Context, has_cycle: bool) {
    cold::mark_doomed(function);
    if has_cycle {
        with_cleanup("counters", function, context, loops::tidy_counters);
        with_cleanup("rotate", function, context, loops::rotate);
        with_cleanup("hoist", function, context, loops::hoist);
        let mut allowance = UNSWITCHING_ALLOWANCE;
        while with_cleanup("unswitch", function, context, |function, _| {
            loops::unswitch(function, &mut allowance)
        }) {
            with_cleanup("hoist", function, context, loops::hoist);
        }
        with_cleanup("idle", function, context, loops::remove_idle);
        with_cleanup("cache", function, context, loops::cache_locations);
        with_cleanup("unroll", function, context, loops::unroll_completely);
        with_cleanup("jam", function, context, loops::jam);
        tidy(function, context);
    }
    with_cleanup("ranges", function, context, ranges::run);
    form_switches(function, context);
    // The second time takes in a choice that had another inside it.
    let _ = with_cleanup("select", function, context, select::run)
        && with_cleanup("select", function, context, select::run);
    if has_cycle {
        with_cleanup("hoist", function, context, loops::hoist);
        if with_cleanup("predict", function, context, loops::predict_bounds) {
            with_cleanup("select", function, context, select::run);
        }
        with_cleanup("strip", function, context, loops::add_fast_loops);
        tidy(function, context);
    }
    context.run("sink", function, objects::sink_allocations);
    context.run("divide", function, divide::run);
    context.run("pairs", function, pairs::run);
}
