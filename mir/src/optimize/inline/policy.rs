//! Decides which calls are worth inlining.
//!
//! A callee no larger than its call always is. Beyond that, the allowance grows with how hot the site is, and most
//! of all when it is handed an object made here: inlining is then what lets the object, and the virtual calls on
//! it, disappear.

use std::cell::OnceCell;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::{handler, replace_calls, splice};
use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::startup;
use crate::optimize::survey::Effort;

/// What a call costs besides its arguments, in instructions.
const CALL_COST: usize = 4;
/// Where inlining moves a function rather than copying it.
const ONLY_CALL_ALLOWANCE: usize = 60;
/// A function is copied into itself once, if it is no larger than this.
const RECURSION_ALLOWANCE: usize = 60;
/// Unless it is handed new objects, a callee is inlined in so many rounds at most. This ends mutual recursion.
const MOST_ROUNDS_FOR_CALLEE: u32 = 2;

/// What matters about a function as a callee.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    pub cost: usize,
    /// A bit for each parameter that it looks into and does not keep.
    opened: u32,
    returns_new: bool,
    has_loop: bool,
    calls_itself: bool,
    throws: bool,
    /// The class of every error that it throws itself, if they have one.
    thrown: Option<ClassId>,
}

pub type Profiles = SecondaryMap<FunctionId, Profile>;

impl Profile {
    /// The blocks must be sorted.
    pub fn new(id: FunctionId, function: &Function) -> Profile {
        let mut profile = Profile::default();
        let parameters = function.parameters();
        let bit =
            |value| parameters.iter().take(32).position(|&own| own == value).map_or(0, |index| 1 << index);
        let (mut kept, new_objects) = (0, new_objects(function));
        for (block, data) in &function.blocks {
            let mut cost =
                usize::from(!matches!(data.terminator, Terminator::Jump(_) | Terminator::Return(_)));
            for Instruction { op, .. } in &data.instructions {
                cost += cost_of(op);
                match *op {
                    Op::LoadField { object, .. } | Op::InstanceOf { object, .. } => {
                        profile.opened |= bit(object)
                    }
                    Op::StoreField { object, value, .. } => {
                        profile.opened |= bit(object);
                        kept |= bit(value);
                    }
                    Op::StoreElement(_, value) | Op::StoreGlobal(_, value) => kept |= bit(value),
                    _ => {}
                }
            }
            for call in data.calls() {
                profile.calls_itself |= call.callee == Callee::Direct(id);
                profile.opened |= call.arguments.iter().fold(0, |bits, &argument| bits | bit(argument));
            }
            match &data.terminator {
                Terminator::Return(results) => {
                    profile.returns_new |= results.iter().any(|&result| new_objects.contains(result))
                }
                Terminator::Throw { error, .. } => {
                    let class = data.instructions.iter().find_map(|instruction| match instruction.op {
                        Op::New { class, .. } if instruction.results[0] == *error => Some(class),
                        _ => None,
                    });
                    profile.thrown = class.filter(|_| !profile.throws || profile.thrown == class);
                    profile.throws = true;
                }
                Terminator::Invoke { call, .. } => cost += CALL_COST + call.arguments.len(),
                Terminator::Switch { cases, .. } => cost += cases.len(),
                _ => {}
            }
            data.terminator.for_each_edge(|edge| profile.has_loop |= edge.block <= block);
            profile.cost += cost;
        }
        profile.opened &= !kept;
        profile
    }
}

fn cost_of(op: &Op) -> usize {
    match op {
        Op::Constant(_) | Op::Static(_) | Op::Note { .. } => 0,
        Op::Call(Call { arguments, .. }) | Op::New { fields: arguments, .. } => CALL_COST + arguments.len(),
        Op::NewArray { .. } | Op::CopyElements { .. } => 2 * CALL_COST,
        _ => 1,
    }
}

/// The values that may be an object whose making is in sight.
fn new_objects(function: &Function) -> EntitySet<Value> {
    let mut objects = EntitySet::new();
    for instruction in function.instructions().filter(|it| matches!(it.op, Op::New { .. } | Op::Static(_))) {
        objects.insert(instruction.results[0]);
    }
    // The second time takes in what comes round a loop.
    for _ in 0..2 {
        function.for_each_edge(|edge| {
            for (parameter, argument) in function.bindings(edge) {
                if objects.contains(argument) {
                    objects.insert(parameter);
                }
            }
        });
    }
    objects
}

/// How many loops are around each block. The blocks must be sorted.
pub fn loop_depths(function: &Function) -> SecondaryMap<Block, u32> {
    let cfg = Cfg::new(function);
    if !cfg.order().iter().any(|&block| cfg.starts_cycle(block)) {
        return SecondaryMap::new();
    }
    let loops = Loops::new(&cfg, &Dominators::new(&cfg));
    function.blocks.keys().map(|block| (block, loops.depth(block))).collect()
}

/// Inlines into one function, a round at a time.
pub struct Inliner<'c> {
    context: &'c Context<'c>,
    profiles: &'c Profiles,
    /// How much more the function may grow.
    allowance: usize,
    round: u32,
    /// For each callee, in how many rounds it has been inlined, and the last of them.
    history: FxHashMap<FunctionId, (u32, u32)>,
}

/// What is known around the calls of one round. Most rounds need none of it.
struct Surroundings<'f> {
    function: &'f Function,
    loop_depths: OnceCell<SecondaryMap<Block, u32>>,
    new_objects: OnceCell<EntitySet<Value>>,
}

impl<'c> Inliner<'c> {
    pub fn new(context: &'c Context, profiles: &'c Profiles) -> Inliner<'c> {
        let allowance = match context.effort() {
            Effort::Least => 0,
            Effort::Modest => 200 + profiles[context.id].cost / 2,
            Effort::Full => 1200 + profiles[context.id].cost,
        };
        Inliner { context, profiles, allowance, round: 0, history: FxHashMap::default() }
    }

    /// Says whether anything was inlined. The blocks must be sorted, and are again afterwards.
    pub fn round(&mut self, function: &mut Function) -> bool {
        self.round += 1;
        let around = Surroundings { function, loop_depths: OnceCell::new(), new_objects: OnceCell::new() };
        let mut plans = Vec::new();
        for (block, data) in &function.blocks {
            plans.extend(data.calls().map(|call| self.choose(&around, block, call)));
        }
        if plans.iter().all(Option::is_none) {
            return false;
        }
        let (mut plans, context) = (plans.into_iter(), self.context);
        replace_calls(
            function,
            |_, _, _| plans.next().flatten(),
            |caller, site, callee| splice::splice(caller, site, &context.module.functions[callee], context),
        )
    }

    fn choose(&mut self, around: &Surroundings, block: Block, call: &Call) -> Option<FunctionId> {
        let Callee::Direct(callee) = call.callee else { return None };
        let (profile, data) = (self.profiles[callee], &around.function.blocks[block]);
        let loses_trace = || match &data.terminator {
            Terminator::Invoke { call: invoked, unwind, .. } if std::ptr::eq(invoked, call) => {
                !handler::is_final(around.function, unwind.block, profile.thrown, self.context)
            }
            _ => false,
        };
        if callee == self.context.id
            || profile.calls_itself
            || profile.throws && loses_trace()
            || self.context.module.functions[callee].never_returns
            || call.arguments.is_empty()
                && startup::flag_of(&self.context.module.functions[callee], self.context.tables()).is_some()
        {
            return None;
        }
        let growth = profile.cost.saturating_sub(CALL_COST + call.arguments.len());
        let opens_new = || {
            let new_objects = around.new_objects.get_or_init(|| new_objects(around.function));
            let mut arguments = call.arguments.iter().take(32).enumerate();
            arguments
                .any(|(index, &argument)| profile.opened >> index & 1 == 1 && new_objects.contains(argument))
        };
        let (rounds, last) = self.history.get(&callee).copied().unwrap_or_default();
        let rounds = rounds + u32::from(last != self.round);
        if rounds > MOST_ROUNDS_FOR_CALLEE && growth > 0 && !opens_new() {
            return None;
        }
        if growth > 0 {
            if data.is_cold || growth > self.allowance {
                return None;
            }
            let in_loop = around.loop_depths.get_or_init(|| loop_depths(around.function))[block] > 0;
            if growth > self.most_growth(callee, in_loop, opens_new()) {
                return None;
            }
            self.allowance -= growth;
        }
        self.history.insert(callee, (rounds, self.round));
        Some(callee)
    }

    fn most_growth(&self, callee: FunctionId, in_loop: bool, opens_new: bool) -> usize {
        let (survey, profile) = (self.context.survey, self.profiles[callee]);
        let is_hot = in_loop || survey.heat[self.context.id].depth > 0;
        let by_heat = match self.context.effort() {
            Effort::Full if opens_new && (is_hot || profile.has_loop) => 400,
            Effort::Full if is_hot && profile.returns_new => 120,
            Effort::Full if in_loop => 100,
            Effort::Full if is_hot => 50,
            // What starts a chain of iterators is called once, but its objects are then used in a loop.
            Effort::Full if opens_new || profile.returns_new => 30,
            Effort::Modest if opens_new && (is_hot || profile.has_loop) => 30,
            Effort::Modest if profile.returns_new && !profile.has_loop => 12,
            Effort::Modest if in_loop => 6,
            _ => 0,
        };
        // A call is nothing beside nested loops, and they get better registers in a function of their own.
        if survey.graph.nodes[callee.index()].loop_depth > 1 && !opens_new {
            return 0;
        }
        let is_only_call = survey.graph.nodes[callee.index()].callers == 1 && !profile.has_loop;
        if is_only_call { by_heat.max(ONLY_CALL_ALLOWANCE) } else { by_heat }
    }

    /// Copies a small recursive function into its own calls, so that half of the levels need no call.
    pub fn unroll_recursion(&self, function: &mut Function) -> bool {
        let profile = Profile::new(self.context.id, function);
        if !profile.calls_itself || profile.has_loop || profile.cost > RECURSION_ALLOWANCE {
            return false;
        }
        let (original, own) = (function.clone(), Callee::Direct(self.context.id));
        replace_calls(
            function,
            |block, call, is_caught| {
                (call.callee == own && !is_caught && !original.blocks[block].is_cold).then_some(())
            },
            |caller, site, ()| splice::splice(caller, site, &original, self.context),
        )
    }
}
