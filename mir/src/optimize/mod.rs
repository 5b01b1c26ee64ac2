//! The optimiser. It sees the whole program, and works in three stages:
//!
//! 1. Callees are inlined into callers from the bottom up. Each round is followed by simplification and scalar
//!    replacement, which turn virtual calls into direct ones for the next.
//! 2. With what that has shown of the whole program, hot functions get a second go, in which the remaining virtual
//!    calls are guessed at, and then their signatures lose their boxes.
//! 3. Loops, ranges and branches are tuned, in each function by itself.
//!
//! Between passes, the blocks of every function are reachable and *sorted*: numbered in reverse postorder.

mod blocks;
mod cold;
mod context;
mod dead;
mod definitions;
mod divide;
mod fold;
mod inline;
mod loops;
mod merge;
mod objects;
mod pairs;
mod parallel;
mod parameters;
mod prune;
mod ranges;
mod renumber;
mod select;
mod share;
mod simplify;
mod ssa;
mod stages;
mod startup;
mod survey;
mod switch;
#[cfg(test)]
mod tests;

use crate::ir::{Function, FunctionId, Module};
use context::Context;
use inline::{Profile, Profiles};
use survey::{Effort, Survey};

/// The size, in instructions, beyond which instantiations are shared.
const LARGE_PROGRAM: usize = 40_000;

/// Each round unboxes one more level of nested objects.
const UNBOXING_ROUNDS: usize = 3;

#[derive(Clone, Debug)]
pub struct Options {
    /// False for `-O0`, which only shares instantiations and removes what cannot be reached.
    pub optimize: bool,
    /// Whether to check the invariants after every pass.
    pub verify: bool,
    /// Prints each function whose name contains this after every pass, on standard error.
    pub dump: Option<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options { optimize: true, verify: cfg!(debug_assertions), dump: None }
    }
}

/// Improves the module without changing what it does.
pub fn optimize(module: &mut Module, options: &Options) {
    if !options.optimize || module.functions.values().map(Function::size).sum::<usize>() > LARGE_PROGRAM {
        options.run("share", module, share::run);
    }
    options.run("prune", module, prune::run);
    options.run("sort", module, |module| {
        parallel::change_functions(module, |_, function| blocks::sort(function))
    });
    cold::spread_hints(module);
    if !options.optimize {
        return;
    }
    let survey = Survey::new(module);
    inline_in_waves(module, &survey, options, survey.graph.waves(), stages::inline);
    options.run("prune", module, prune::run);
    options.run("startup", module, startup::run);

    let mut survey = Survey::new(module);
    let hot = module.functions.keys().filter(|&id| survey.heat[id].effort == Effort::Full).collect();
    inline_in_waves(module, &survey, options, vec![hot], stages::speculate);
    for _ in 0..UNBOXING_ROUNDS {
        let changed = options.run("unbox", module, |module| objects::unbox_signatures(module, &mut survey));
        if changed.is_empty() {
            break;
        }
        improve_each(module, &survey, options, changed, stages::remove_objects);
    }

    improve_each(module, &survey, options, module.functions.keys().collect(), stages::finish);
    options.run("merge", module, merge::run);
    options.run("prune", module, prune::run);
}

/// The functions of a wave are improved as copies, so that each can inline the others as they were.
fn inline_in_waves(
    module: &mut Module,
    survey: &Survey,
    options: &Options,
    waves: Vec<Vec<FunctionId>>,
    stage: fn(&mut Function, &Context, &Profiles),
) {
    let mut profiles: Profiles =
        module.functions.keys().zip(parallel::map_functions(module, Profile::new)).collect();
    for wave in waves {
        let improved = parallel::improve(wave, |id| {
            let mut function = module.functions[id].clone();
            stage(&mut function, &Context { module, survey, options, id }, &profiles);
            (id, Profile::new(id, &function), function)
        });
        for (id, profile, function) in improved {
            (profiles[id], module.functions[id]) = (profile, function);
        }
    }
}

/// Runs a stage that needs no other function's body.
fn improve_each(
    module: &mut Module,
    survey: &Survey,
    options: &Options,
    ids: Vec<FunctionId>,
    stage: fn(&mut Function, &Context),
) {
    let taken = ids.into_iter().map(|id| (id, module.functions[id].take_body())).collect();
    let improved = parallel::improve(taken, |(id, mut function)| {
        stage(&mut function, &Context { module, survey, options, id });
        (id, function)
    });
    improved.into_iter().for_each(|(id, function)| module.functions[id] = function);
}

impl Options {
    /// Runs a pass over the whole module, and then dumps and verifies.
    fn run<R>(&self, pass: &str, module: &mut Module, run: impl FnOnce(&mut Module) -> R) -> R {
        let result = run(module);
        module.functions.values().for_each(|function| self.show(pass, function));
        if self.verify
            && let Err(problem) = crate::verify(module)
        {
            panic!("invalid MIR after {pass}: {problem}");
        }
        result
    }

    /// Dumps and verifies one function after a pass has changed it.
    fn inspect(&self, pass: &str, module: &Module, function: &Function) {
        self.show(pass, function);
        if self.verify
            && let Err(problem) = crate::verify_function(module, function)
        {
            panic!("invalid MIR after {pass}: {problem}");
        }
    }

    fn show(&self, pass: &str, function: &Function) {
        if self.dump.as_ref().is_some_and(|wanted| function.name.contains(wanted)) {
            eprintln!("; after {pass}\n{function}");
        }
    }
}
