//! What is known of the whole program: who calls whom, how often, with what, and to what effect.
//!
//! All of it stays true while functions are improved one by one, since that never changes what they do.

mod effects;
mod fact;
mod flow;
mod graph;
mod heat;
mod settled;

use cranelift_entity::SecondaryMap;

pub use effects::{Effects, KINDS, Kinds, Location};
pub use fact::Fact;
pub use flow::{Flow, Slot};
pub use graph::CallGraph;
pub use heat::{Effort, Heat};

use crate::ir::{FieldId, FunctionId, Module, SelectorId};

pub struct Survey {
    pub graph: CallGraph,
    pub effects: Effects,
    pub flow: Flow,
    pub heat: SecondaryMap<FunctionId, Heat>,
    /// The function of each selector whose classes all share one.
    pub only_targets: SecondaryMap<SelectorId, Option<FunctionId>>,
    /// See [`crate::ir::Tables::neighbours`].
    pub neighbours: SecondaryMap<FieldId, Option<FieldId>>,
}

impl Survey {
    pub fn new(module: &Module) -> Survey {
        let graph = CallGraph::new(module);
        let mut only_targets = SecondaryMap::new();
        for (id, selector) in &module.tables.selectors {
            let first = selector.targets.first().map(|target| target.1);
            only_targets[id] = first.filter(|&first| selector.targets.iter().all(|target| target.1 == first));
        }
        Survey {
            effects: Effects::new(module, &graph),
            flow: Flow::new(module, &settled::find(module, &graph)),
            heat: heat::estimate(module, &graph),
            only_targets,
            neighbours: module.tables.neighbours(),
            graph,
        }
    }
}
