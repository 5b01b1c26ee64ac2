//! Which values are still needed at the borders of each block.

use cranelift_entity::EntityRef;

use super::Cfg;
use crate::ir::{Block, Function, Value};

pub struct Liveness {
    live_in: Vec<Vec<Value>>,
    live_out: Vec<Vec<Value>>,
}

impl Liveness {
    /// Follows each `tracked` value back from its uses to its definition, so the work is the size of the answer.
    pub fn new(function: &Function, cfg: &Cfg, tracked: impl Fn(Value) -> bool) -> Liveness {
        let mut homes = vec![function.entry(); function.values.len()];
        let mut uses = Vec::new();
        for &block in cfg.order() {
            let data = &function.blocks[block];
            data.for_each_definition(|value| homes[value.index()] = block);
            data.for_each_operand(|value| {
                if homes[value.index()] != block && tracked(value) {
                    uses.push((value, block));
                }
            });
        }
        uses.sort_unstable();
        let mut live_in = vec![Vec::new(); function.blocks.len()];
        let mut live_out = live_in.clone();
        let mut pending = Vec::new();
        for (value, block) in uses {
            pending.push(block);
            while let Some(block) = pending.pop() {
                if block == homes[value.index()] || !push_once(&mut live_in[block.index()], value) {
                    continue;
                }
                for &predecessor in cfg.predecessors(block) {
                    if push_once(&mut live_out[predecessor.index()], value) {
                        pending.push(predecessor);
                    }
                }
            }
        }
        Liveness { live_in, live_out }
    }

    /// The values defined elsewhere that the block or what follows it needs, sorted. Its parameters are not among them.
    pub fn live_in(&self, block: Block) -> &[Value] {
        &self.live_in[block.index()]
    }

    /// All that is live into the block's successors, sorted. What only its terminator uses is not among them.
    pub fn live_out(&self, block: Block) -> &[Value] {
        &self.live_out[block.index()]
    }
}

/// Values arrive in order, so one that is already there is the last.
fn push_once(values: &mut Vec<Value>, value: Value) -> bool {
    let is_new = values.last() != Some(&value);
    if is_new {
        values.push(value);
    }
    is_new
}
