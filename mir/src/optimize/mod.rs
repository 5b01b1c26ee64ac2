//! The optimiser.

use crate::ir::Module;

#[derive(Clone, Debug)]
pub struct Options {
    /// False for `-O0`, which only removes what cannot be reached.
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
    if options.verify
        && let Err(problem) = crate::verify(module)
    {
        panic!("invalid MIR after lowering: {problem}");
    }
}
