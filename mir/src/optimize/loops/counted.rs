//! Recognises a loop that counts up by one to a limit, and is tested at the bottom.

use cranelift_entity::SecondaryMap;

use super::Nest;
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::definitions::{Definition, Definitions};

pub struct Counted {
    pub preheader: Block,
    pub header: Block,
    /// What the header's parameters are on the first turn.
    pub initial: Values,
    /// What they are on the next.
    pub next: Values,
    /// Which of them is the counter, an `I32`.
    pub position: usize,
    pub counter: Value,
    /// There is another turn if `counter + lead < end`.
    pub end: Value,
    pub lead: i64,
}

impl Counted {
    pub fn find(
        function: &Function,
        nest: &Nest,
        definitions: &Definitions,
        homes: &SecondaryMap<Value, Block>,
        id: LoopId,
    ) -> Option<Counted> {
        let (preheader, header) = (nest.preheader(function, id)?, nest.loops.all[id].header);
        let [latch] = nest.latches(id).collect::<Vec<_>>()[..] else { return None };
        let Terminator::Jump(entry) = &function.blocks[preheader].terminator else { return None };
        let Terminator::Branch { condition, then, otherwise } = &function.blocks[latch].terminator else {
            return None;
        };
        let (tested, end, back) = match definitions.of(*condition) {
            Definition::Compare(Comparison::Less, tested, end) if then.block == header => (tested, end, then),
            Definition::Compare(Comparison::LessOrEqual, end, tested) if otherwise.block == header => {
                (tested, end, otherwise)
            }
            _ => return None,
        };
        let (counter, lead) = definitions.offset(tested);
        let position =
            function.blocks[header].parameters.iter().position(|&parameter| parameter == counter)?;
        let counts = function.values[counter] == Type::I32
            && definitions.offset(back.arguments[position]) == (counter, 1)
            && (0..=1).contains(&lead)
            && !nest.loops.contains(id, homes[end]);
        let (initial, next) = (entry.arguments.clone(), back.arguments.clone());
        counts.then_some(Counted { preheader, header, initial, next, position, counter, end, lead })
    }

    pub fn start(&self) -> Value {
        self.initial[self.position]
    }

    /// The number of turns, if it is fixed, and the loop is not left early.
    pub fn turns(&self, definitions: &Definitions) -> Option<usize> {
        usize::try_from(definitions.integer(self.end)? - self.lead - definitions.integer(self.start())? + 1)
            .ok()
    }
}
