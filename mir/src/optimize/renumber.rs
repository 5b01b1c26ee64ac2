//! Numbers a function's values and origins afresh, leaving out those that are no longer there.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;

/// The blocks must be sorted. Functions that differ only in their numbering come out the same.
pub fn run(function: &mut Function) {
    let mut values = PrimaryMap::with_capacity(function.size());
    let mut names = function.value_table(Value::from_u32(0));
    let mut origins = Origins {
        old: &function.origins,
        ids: SecondaryMap::new(),
        new: PrimaryMap::new(),
        seen: FxHashMap::default(),
    };
    for data in function.blocks.values_mut() {
        let results = data.instructions.iter_mut().flat_map(|instruction| &mut instruction.results);
        for value in data.parameters.iter_mut().chain(results) {
            names[*value] = values.push(function.values[*value]);
            *value = names[*value];
        }
        data.for_each_operand_mut(|value| *value = names[*value]);
        data.instructions
            .iter_mut()
            .for_each(|instruction| instruction.origin = origins.keep(instruction.origin));
        data.origin = origins.keep(data.origin);
    }
    (function.values, function.origins) = (values, origins.new);
}

struct Origins<'f> {
    old: &'f PrimaryMap<Origin, OriginData>,
    ids: SecondaryMap<Origin, Option<Origin>>,
    new: PrimaryMap<Origin, OriginData>,
    seen: FxHashMap<OriginData, Origin>,
}

impl Origins<'_> {
    fn keep(&mut self, origin: Origin) -> Origin {
        if let Some(kept) = self.ids[origin] {
            return kept;
        }
        let data = self.old[origin];
        let data = OriginData { inlined_at: data.inlined_at.map(|outer| self.keep(outer)), ..data };
        *self.ids[origin].insert(*self.seen.entry(data).or_insert_with(|| self.new.push(data)))
    }
}
