//! Finds the globals that the program's start stores to before anything can load them. What they held until then,
//! such as null, is never seen.

use cranelift_entity::{EntityRef, EntitySet};

use super::CallGraph;
use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::*;

/// How far down from the entry calls are followed step by step.
const DEEPEST: u32 = 2;

struct Search<'m> {
    module: &'m Module,
    graph: &'m CallGraph,
    /// The nodes of the graph that may have run so far.
    may_have_run: Vec<bool>,
    may_be_loaded: EntitySet<GlobalId>,
    settled: EntitySet<GlobalId>,
}

pub fn find(module: &Module, graph: &CallGraph) -> EntitySet<GlobalId> {
    let may_have_run = vec![false; graph.nodes.len()];
    let mut search =
        Search { module, graph, may_have_run, may_be_loaded: EntitySet::new(), settled: EntitySet::new() };
    search.follow(module.entry, 0);
    search.settled
}

impl Search<'_> {
    /// Goes through a function that is sure to be called next, unless the program ends.
    fn follow(&mut self, id: FunctionId, depth: u32) {
        let function = &self.module.functions[id];
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(&cfg);
        let mut returning =
            function.blocks.iter().filter(|(_, data)| matches!(data.terminator, Terminator::Return(_)));
        let (Some((last, _)), None) = (returning.next(), returning.next()) else {
            return self.may_run(id.index());
        };
        // The spine is the blocks that every return passes. Each other block comes after the last of them that
        // dominates it, and before the next.
        let mut segments = vec![0; function.blocks.len()];
        for &block in &cfg.order()[1..] {
            let above = dominators.parent(block).map_or(0, |parent| segments[parent.index()]);
            segments[block.index()] = above + usize::from(dominators.dominates(block, last));
        }
        let loops = Loops::new(&cfg, &dominators);
        let mut order = cfg.order().to_vec();
        order.sort_by_key(|block| segments[block.index()]);
        for block in order {
            // A load may be hoisted to the front of a loop, so a store inside one settles nothing.
            let is_sure = dominators.dominates(block, last) && loops.depth(block) == 0;
            let data = &function.blocks[block];
            data.instructions.iter().for_each(|instruction| self.step(&instruction.op, is_sure, depth));
            let Terminator::Invoke { call, unwind, .. } = &data.terminator else { continue };
            // Only the entry's handler, which ends the program, is known not to go on with the call half done.
            let handler = &function.blocks[unwind.block];
            let is_fatal = depth == 0 && matches!(handler.terminator, Terminator::Unreachable);
            handler
                .instructions
                .iter()
                .filter(|_| is_fatal)
                .for_each(|instruction| self.step(&instruction.op, false, depth));
            self.call(call.callee, is_sure && is_fatal, depth);
        }
    }

    fn step(&mut self, op: &Op, is_sure: bool, depth: u32) {
        match *op {
            Op::LoadGlobal(global) => _ = self.may_be_loaded.insert(global),
            Op::StoreGlobal(global, _) if is_sure && !self.may_be_loaded.contains(global) => {
                _ = self.settled.insert(global)
            }
            Op::Call(Call { callee, .. }) => self.call(callee, is_sure, depth),
            Op::Guard { failure, .. } => self.may_run(failure.index()),
            _ => {}
        }
    }

    fn call(&mut self, callee: Callee, is_sure: bool, depth: u32) {
        match callee {
            Callee::Direct(id) if is_sure && depth < DEEPEST && !self.may_have_run[id.index()] => {
                self.follow(id, depth + 1);
                self.may_have_run[id.index()] = true;
            }
            _ => self.graph.node_of(callee).into_iter().for_each(|node| self.may_run(node)),
        }
    }

    fn may_run(&mut self, node: usize) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.may_have_run[node], true) {
                pending.extend(self.graph.nodes[node].sites.iter().map(|site| site.callee));
                self.graph.nodes[node]
                    .loaded_globals
                    .iter()
                    .for_each(|&global| _ = self.may_be_loaded.insert(global));
            }
        }
    }
}
