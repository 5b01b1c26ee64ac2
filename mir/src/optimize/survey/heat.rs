//! Guesses where the time will go, so that code grows only there.

use std::cmp::Reverse;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::CallGraph;
use super::graph::Site;
use crate::ir::{Function, FunctionId, Module};

/// The hottest functions get full effort until their sizes add up to this, plus a share of the program's size.
/// A small program has it everywhere, and a large one still compiles at a steady rate.
const FULL_EFFORT_SIZE: usize = 12_000;
const FULL_EFFORT_SHARE: usize = 40;

#[derive(Clone, Copy, Default)]
pub struct Heat {
    /// How many loops and recursions can be under way around a call to the function.
    pub depth: u32,
    pub effort: Effort,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Effort {
    /// Library code that only the paths of errors reach.
    #[default]
    Least,
    /// Whatever does not make the code much larger.
    Modest,
    Full,
}

fn is_in_library(module: &Module, function: &Function) -> bool {
    module.tables.source_functions.get(function.source()).is_some_and(|source| source.in_library)
}

pub fn estimate(module: &Module, graph: &CallGraph) -> SecondaryMap<FunctionId, Heat> {
    let depths = depths(module, graph);
    let mut heat = SecondaryMap::<FunctionId, Heat>::new();
    let mut warm = Vec::new();
    for id in module.functions.keys() {
        if let Some(depth) = depths[id.index()] {
            heat[id] = Heat { depth, effort: Effort::Modest };
            warm.push(id);
        }
    }
    warm.sort_by_key(|&id| Reverse(heat[id].depth + graph.nodes[id.index()].loop_depth));
    let total: usize = graph.nodes.iter().map(|node| node.size).sum();
    let mut allowance = FULL_EFFORT_SIZE + total / FULL_EFFORT_SHARE;
    for id in warm {
        if let Some(left) = allowance.checked_sub(graph.nodes[id.index()].size) {
            allowance = left;
            heat[id].effort = Effort::Full;
        }
    }
    heat
}

/// For each node, its depth, or `None` if only the paths of errors reach it.
fn depths(module: &Module, graph: &CallGraph) -> Vec<Option<u32>> {
    let is_warm: fn(&Site) -> bool = |site| !site.is_cold || site.may_return;
    let mut depths = vec![None; graph.nodes.len()];
    for (id, function) in &module.functions {
        // What looks cold, such as a handler, may be where a user's program does its work.
        if id == module.entry || !is_in_library(module, function) {
            depths[id.index()] = Some(0);
        }
    }
    for component in graph.components(is_warm).into_iter().rev() {
        let Some(entering) = component.iter().filter_map(|&node| depths[node]).max() else { continue };
        let depth = entering + u32::from(graph.is_recursive(&component, is_warm));
        for site in component.iter().flat_map(|&node| &graph.nodes[node].sites).filter(|site| is_warm(site)) {
            let inherited = if site.is_cold { 0 } else { depth + site.loop_depth };
            depths[site.callee] = depths[site.callee].max(Some(inherited));
        }
        component.iter().for_each(|&node| depths[node] = Some(depth));
    }
    depths
}
