//! Works on two neighbouring 实数 fields at once, such as the x and y of a point, in the lanes of a vector.
//!
//! Two stores of values that are made alike become one, and so on back through the arithmetic to the loads. Each
//! lane does exactly what the program did. A block is rewritten on trial, and kept if it has become shorter.

mod write;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::definitions::{Definition, Definitions, use_counts};
use super::survey::Location;
use crate::ir::*;

const PAIR: Type = Type::Vector(Lane::F64);
/// The test of a new order of loads and stores is quadratic.
const LONGEST_BLOCK: usize = 256;
const DEEPEST_TREE: u32 = 12;

type Pair = (Value, Value);

/// This must be the last pass: no other knows that such a load or store covers two fields.
pub fn run(function: &mut Function, context: &Context) -> bool {
    let stores_real = |it: &Instruction| matches!(it.op, Op::StoreField { value, .. } if function.values[value] == Type::F64);
    if function.instructions().filter(|it| stores_real(it)).count() < 2 {
        return false;
    }
    let (definitions, uses) = (Definitions::new(function), use_counts(function));
    let mut rewritten = FxHashMap::default();
    for (block, data) in function.blocks.iter().filter(|(_, data)| !data.is_cold) {
        let plan = Plan::new(data, &definitions, context);
        let output = plan.and_then(|plan| plan.write(&mut function.values, &uses));
        rewritten.extend(output.map(|output| (block, output)));
    }
    let warm = function.blocks.iter().filter(|(_, data)| !data.is_cold);
    let code = warm.flat_map(|(block, data)| rewritten.get(&block).unwrap_or(&data.instructions));
    if rewritten.is_empty() || would_stall(code, function, context) {
        return false;
    }
    rewritten.into_iter().for_each(|(block, output)| function.blocks[block].instructions = output);
    true
}

/// Whether a load of two fields may follow a store to one of them, for which a processor has to wait.
fn would_stall<'f>(
    code: impl Iterator<Item = &'f Instruction>,
    function: &Function,
    context: &Context,
) -> bool {
    let (mut loaded, mut stored) = (Vec::new(), Vec::new());
    let covered = |field, moved: Value| {
        (field, context.survey.neighbours[field].filter(|_| function.values[moved] == PAIR))
    };
    for Instruction { results, op, .. } in code {
        match *op {
            Op::LoadField { field, .. } if function.values[results[0]] == PAIR => {
                loaded.push(covered(field, results[0]))
            }
            Op::StoreField { field, value, .. } => stored.push(covered(field, value)),
            _ => {}
        }
    }
    let overlap = |load: &(FieldId, Option<FieldId>), store: &(FieldId, Option<FieldId>)| {
        load != store && (store.0 == load.0 || Some(store.0) == load.1 || store.1 == Some(load.0))
    };
    loaded.iter().any(|load| stored.iter().any(|store| overlap(load, store)))
}

/// What is to be paired in one block.
struct Plan<'p> {
    block: &'p BlockData,
    definitions: &'p Definitions,
    context: &'p Context<'p>,
    /// The position of the instruction that makes each value.
    makers: FxHashMap<Value, usize>,
    /// The positions of loads and of stores that become one, with the first field's first.
    accesses: Vec<(usize, usize)>,
    /// For each value that a vector will make, the pair that it is in.
    pairs: FxHashMap<Value, Pair>,
}

impl<'p> Plan<'p> {
    fn new(block: &'p BlockData, definitions: &'p Definitions, context: &'p Context) -> Option<Plan<'p>> {
        if block.instructions.len() > LONGEST_BLOCK {
            return None;
        }
        let numbered = || block.instructions.iter().enumerate();
        let makers =
            numbered().flat_map(|(at, it)| it.results.iter().map(move |&result| (result, at))).collect();
        let mut plan =
            Plan { block, definitions, context, makers, accesses: Vec::new(), pairs: FxHashMap::default() };
        let stores = || numbered().filter_map(|(at, it)| Some((at, Location::stored_by(&it.op)?)));
        for (first, (one, left)) in stores() {
            let partners = stores().filter(|&(second, (other, right))| {
                plan.are_neighbours(one, other)
                    && plan.are_alike(left, right)
                    && plan.access_at(second).is_none()
            });
            if let Some((second, (_, right))) = partners.min_by_key(|partner| partner.0.abs_diff(first))
                && plan.access_at(first).is_none()
            {
                plan.accesses.push((first, second));
                plan.pair_up((left, right), DEEPEST_TREE);
            }
        }
        (!plan.accesses.is_empty() && plan.keeps_order()).then_some(plan)
    }

    fn are_neighbours(&self, one: Location, other: Location) -> bool {
        matches!((one, other), (Location::Field(object, first), Location::Field(same, second))
            if object == same && self.context.survey.neighbours[first] == Some(second))
    }

    fn access_at(&self, position: usize) -> Option<(usize, usize)> {
        self.accesses.iter().copied().find(|access| access.0 == position || access.1 == position)
    }

    fn maker(&self, value: Value) -> Option<&'p Op> {
        self.makers.get(&value).map(|&position| &self.block.instructions[position].op)
    }

    /// Whether one instruction could make both.
    fn are_alike(&self, left: Value, right: Value) -> bool {
        match (self.maker(left), self.maker(right)) {
            _ if left == right => false,
            (Some(Op::Binary(one, ..)), Some(Op::Binary(other, ..))) => one == other,
            (Some(Op::Unary(one, _)), Some(Op::Unary(other, _))) => {
                one == other && matches!(one, Unary::Negate | Unary::Absolute | Unary::SquareRoot)
            }
            (Some(one), Some(other)) => (Location::loaded_by(one).zip(Location::loaded_by(other)))
                .is_some_and(|(one, other)| self.are_neighbours(one, other)),
            _ => false,
        }
    }

    fn pair_up(&mut self, (left, right): Pair, depth: u32) {
        if depth == 0
            || !self.are_alike(left, right)
            || [left, right].iter().any(|it| self.pairs.contains_key(it))
        {
            return;
        }
        self.pairs.extend([(left, (left, right)), (right, (left, right))]);
        match (self.definitions.of(left), self.definitions.of(right)) {
            (Definition::Binary(_, a, b), Definition::Binary(_, c, d)) => {
                self.pair_up((a, c), depth - 1);
                self.pair_up((b, d), depth - 1);
            }
            (Definition::Unary(_, a), Definition::Unary(_, b)) => self.pair_up((a, b), depth - 1),
            _ => self.accesses.push((self.makers[&left], self.makers[&right])),
        }
    }

    /// Two loads happen where the earlier did, and two stores where the later did.
    fn new_position(&self, position: usize) -> usize {
        match self.access_at(position) {
            Some((first, second)) if self.block.instructions[position].results.is_empty() => {
                first.max(second)
            }
            Some((first, second)) => first.min(second),
            None => position,
        }
    }

    /// Whether nothing that moves passes anything that could tell.
    fn keeps_order(&self) -> bool {
        let op = |position: usize| &self.block.instructions[position].op;
        let touched = |position| match *op(position) {
            Op::LoadField { field, .. } => Some((field, false)),
            Op::StoreField { field, .. } => Some((field, true)),
            _ => None,
        };
        let conflict = |moved, other| match (touched(moved), touched(other)) {
            (Some((field, stores)), Some((same, also_stores))) => field == same && (stores || also_stores),
            (Some((_, stores)), None) => {
                matches!(op(other), Op::Call(_)) || stores && matches!(op(other), Op::Guard { .. })
            }
            (None, _) => false,
        };
        self.accesses.iter().flat_map(|&(first, second)| [first, second]).all(|moved| {
            (0..self.block.instructions.len())
                .filter(|&other| other != moved && conflict(moved, other))
                .all(|other| moved.cmp(&other) == self.new_position(moved).cmp(&self.new_position(other)))
        })
    }
}
