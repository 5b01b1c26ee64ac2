//! Recognises a loop that steps a counter towards a limit, and is tested at the bottom.

use cranelift_entity::SecondaryMap;

use super::Nest;
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::definitions::{Definition, Definitions, homes};
use crate::optimize::fold;

pub struct Counted {
    pub preheader: Block,
    pub header: Block,
    pub latch: Block,
    /// What the header's parameters are on the first turn.
    pub initial: Values,
    /// What they are on the next.
    pub next: Values,
    /// Which of them is the counter, an `I32`.
    pub position: usize,
    pub counter: Value,
    /// `Add` or `Subtract`, and the value from outside the loop that it is given.
    pub advance: (Binary, Value),
    /// There is another turn if the counter is short of this, from below or from above.
    pub end: Value,
    pub rises: bool,
    pub includes_end: bool,
    /// Whether it is the next turn's counter that is compared with the end, rather than this turn's.
    pub looks_ahead: bool,
}

/// An index that is the counter plus a constant, and perhaps plus a value from outside the loop.
#[derive(Clone, Copy, PartialEq)]
pub struct Offset {
    pub outside: Option<Value>,
    pub constant: i64,
}

/// A function's loops, with what it takes to tell how they count.
pub struct Counting {
    pub nest: Nest,
    pub definitions: Definitions,
    pub homes: SecondaryMap<Value, Block>,
}

impl Counting {
    pub fn new(function: &mut Function) -> Counting {
        let nest = Nest::with_preheaders(function);
        let homes = homes(function);
        Counting { nest, definitions: Definitions::new(function), homes }
    }

    pub fn is_invariant(&self, id: LoopId, value: Value) -> bool {
        !self.nest.loops.contains(id, self.homes[value])
    }

    pub fn find(&self, function: &Function, id: LoopId) -> Option<Counted> {
        let (preheader, header) = (self.nest.preheader(function, id)?, self.nest.loops.all[id].header);
        let [latch] = self.nest.latches(id).collect::<Vec<_>>()[..] else { return None };
        let Terminator::Jump(entry) = &function.blocks[preheader].terminator else { return None };
        let Terminator::Branch { condition, then, otherwise } = &function.blocks[latch].terminator else {
            return None;
        };
        let Definition::Compare(op @ (Comparison::Less | Comparison::LessOrEqual), left, right) =
            self.definitions.of(*condition)
        else {
            return None;
        };
        let (op, low, high, back) = if then.block == header {
            (op, left, right, then)
        } else {
            (fold::opposite(op), right, left, otherwise)
        };
        let rises = self.is_invariant(id, high);
        let (tested, end) = if rises { (low, high) } else { (high, low) };
        let parameters = &function.blocks[header].parameters;
        let position = parameters.iter().zip(&back.arguments).position(|(&own, &next)| {
            (tested == own || tested == next) && self.advance(id, own, next).is_some()
        })?;
        let counter = parameters[position];
        (function.values[counter] == Type::I32 && self.is_invariant(id, end)).then_some(Counted {
            preheader,
            header,
            latch,
            initial: entry.arguments.clone(),
            next: back.arguments.clone(),
            position,
            counter,
            advance: self.advance(id, counter, back.arguments[position])?,
            end,
            rises,
            includes_end: op == Comparison::LessOrEqual,
            looks_ahead: tested != counter,
        })
    }

    /// The loop, if it counts up by one and leaves out its end.
    pub fn find_by_ones(&self, function: &Function, id: LoopId) -> Option<Counted> {
        self.find(function, id).filter(|counted| {
            counted.rises && !counted.includes_end && counted.fixed_step(&self.definitions) == Some(1)
        })
    }

    fn advance(&self, id: LoopId, counter: Value, next: Value) -> Option<(Binary, Value)> {
        let advance = match self.definitions.of(next) {
            Definition::Binary(op @ (Binary::Add | Binary::Subtract), left, step) if left == counter => {
                (op, step)
            }
            Definition::Binary(Binary::Add, step, right) if right == counter => (Binary::Add, step),
            _ => return None,
        };
        self.is_invariant(id, advance.1).then_some(advance)
    }

    pub fn offset_of(&self, id: LoopId, counter: Value, index: Value) -> Option<Offset> {
        let (base, mut constant) = self.definitions.offset(index);
        let mut is_counter = |value| {
            let (base, added) = self.definitions.offset(value);
            constant += if base == counter { added } else { 0 };
            base == counter
        };
        let outside = match self.definitions.of(base) {
            _ if base == counter => None,
            Definition::Binary(Binary::Add, left, right) if is_counter(left) => Some(right),
            Definition::Binary(Binary::Add, left, right) if is_counter(right) => Some(left),
            _ => return None,
        };
        let constant = fold::wrap(constant, Type::I32);
        outside.is_none_or(|outside| self.is_invariant(id, outside)).then_some(Offset { outside, constant })
    }
}

impl Counted {
    pub fn start(&self) -> Value {
        self.initial[self.position]
    }

    /// What each turn adds to the counter, if that is a constant.
    pub fn fixed_step(&self, definitions: &Definitions) -> Option<i64> {
        definitions.integer(self.advance.1).filter(|_| self.advance.0 == Binary::Add)
    }

    /// For a loop that counts by ones: the number of turns, if it is fixed, and the loop is not left early.
    pub fn turns(&self, definitions: &Definitions) -> Option<usize> {
        let distance = definitions.integer(self.end)? - definitions.integer(self.start())?;
        usize::try_from(distance + i64::from(!self.looks_ahead)).ok()
    }
}
