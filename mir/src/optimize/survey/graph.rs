//! The call graph. A selector is a node of its own, between its callers and its targets, which keeps it linear.

use cranelift_entity::EntityRef;

use crate::analysis::{Cfg, Dominators, Loops};
use crate::ir::*;
use crate::optimize::parallel;

/// Waves of inlining beyond this many are run as one, so that a long chain of calls still runs in parallel.
const MOST_WAVES: usize = 32;

pub struct CallGraph {
    /// The functions by their ids, and then the selectors.
    pub nodes: Vec<Node>,
    function_count: usize,
}

#[derive(Default)]
pub struct Node {
    pub sites: Vec<Site>,
    pub loaded_globals: Vec<GlobalId>,
    pub size: usize,
    /// How deeply its loops nest.
    pub loop_depth: u32,
    pub has_cycle: bool,
    /// How many sites lead here.
    pub callers: u32,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub callee: usize,
    pub loop_depth: u32,
    pub is_cold: bool,
    /// Whether the caller may go on to return.
    pub may_return: bool,
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        let mut graph = CallGraph { nodes: Vec::new(), function_count: module.functions.len() };
        graph.nodes = parallel::map_functions(module, |_, function| graph.scan(function));
        for selector in module.tables.selectors.values() {
            let site = |target: FunctionId| Site {
                callee: target.index(),
                loop_depth: 0,
                is_cold: false,
                may_return: true,
            };
            let sites = selector.targets.iter().map(|target| site(target.1)).collect();
            graph.nodes.push(Node { sites, ..Node::default() });
        }
        let callees: Vec<_> =
            graph.nodes.iter().flat_map(|node| &node.sites).map(|site| site.callee).collect();
        callees.into_iter().for_each(|callee| graph.nodes[callee].callers += 1);
        graph
    }

    pub fn node_of(&self, callee: Callee) -> Option<usize> {
        match callee {
            Callee::Direct(function) => Some(function.index()),
            Callee::Virtual(selector) => Some(self.function_count + selector.index()),
            Callee::External(_) => None,
        }
    }

    fn scan(&self, function: &Function) -> Node {
        let cfg = Cfg::new(function);
        let has_cycle = cfg.order().iter().any(|&block| cfg.starts_cycle(block));
        let loops = has_cycle.then(|| Loops::new(&cfg, &Dominators::new(&cfg)));
        let mut node = Node { size: function.size(), has_cycle, ..Node::default() };
        for (block, data) in &function.blocks {
            let loop_depth = loops.as_ref().map_or(0, |loops| loops.depth(block));
            node.loop_depth = node.loop_depth.max(loop_depth);
            let may_return = !matches!(data.terminator, Terminator::Throw { .. } | Terminator::Unreachable);
            for callee in data.calls().filter_map(|call| self.node_of(call.callee)) {
                node.sites.push(Site { callee, loop_depth, is_cold: data.is_cold, may_return });
            }
            for instruction in &data.instructions {
                if let Op::LoadGlobal(global) = instruction.op {
                    node.loaded_globals.push(global);
                } else if let Op::Guard { failure, .. } = instruction.op {
                    node.sites.push(Site {
                        callee: failure.index(),
                        loop_depth,
                        is_cold: true,
                        may_return: false,
                    });
                }
            }
        }
        node
    }

    /// The groups of nodes that reach each other by the sites followed, callees before their callers.
    pub fn components(&self, follow: fn(&Site) -> bool) -> Vec<Vec<usize>> {
        let numbers = vec![UNSEEN; self.nodes.len()];
        let mut search = Tarjan { graph: self, follow, numbers, open: Vec::new(), components: Vec::new() };
        for node in 0..self.nodes.len() {
            search.visit(node);
        }
        search.components
    }

    pub fn is_recursive(&self, component: &[usize], follow: fn(&Site) -> bool) -> bool {
        let first = component[0];
        component.len() > 1 || self.nodes[first].sites.iter().any(|site| follow(site) && site.callee == first)
    }

    /// The functions in groups that can be improved side by side, each after those that it calls, cycles apart.
    pub fn waves(&self) -> Vec<Vec<FunctionId>> {
        let mut levels = vec![0; self.nodes.len()];
        let mut waves = vec![Vec::new(); MOST_WAVES];
        for node in self.components(|site| !site.is_cold).into_iter().flatten() {
            let below = self.nodes[node].sites.iter().map(|site| levels[site.callee]).max().unwrap_or(0);
            levels[node] = below;
            if node < self.function_count {
                levels[node] += 1;
                waves[below.min(MOST_WAVES - 1)].push(FunctionId::new(node));
            }
        }
        waves
    }
}

const UNSEEN: usize = usize::MAX;
const CLOSED: usize = usize::MAX - 1;

/// Tarjan's search for strongly connected components.
struct Tarjan<'g> {
    graph: &'g CallGraph,
    follow: fn(&Site) -> bool,
    /// For an open node, the lowest position in `open` that it is known to reach.
    numbers: Vec<usize>,
    open: Vec<usize>,
    components: Vec<Vec<usize>>,
}

impl Tarjan<'_> {
    fn visit(&mut self, node: usize) -> usize {
        if self.numbers[node] != UNSEEN {
            return self.numbers[node];
        }
        let position = self.open.len();
        self.numbers[node] = position;
        self.open.push(node);
        for site in &self.graph.nodes[node].sites {
            if (self.follow)(site) {
                self.numbers[node] = self.visit(site.callee).min(self.numbers[node]);
            }
        }
        if self.numbers[node] == position {
            let component: Vec<_> = self.open.drain(position..).rev().collect();
            component.iter().for_each(|&member| self.numbers[member] = CLOSED);
            self.components.push(component);
        }
        self.numbers[node]
    }
}
