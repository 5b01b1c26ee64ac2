//! Writes a block anew, with its pairs in vectors.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{PAIR, Pair, Plan};
use crate::ir::*;
use crate::optimize::definitions::Definition;

/// In instructions.
const LEAST_GAIN: usize = 3;

type Types = PrimaryMap<Value, Type>;

impl Plan<'_> {
    /// Gives the block's new instructions, unless they cannot be put in order or save too little.
    pub(super) fn write(
        &self,
        types: &mut Types,
        uses: &SecondaryMap<Value, u32>,
    ) -> Option<Vec<Instruction>> {
        let mut writer = Writer {
            plan: self,
            types,
            output: Vec::new(),
            made: EntitySet::new(),
            vectors: FxHashMap::default(),
            begun: FxHashSet::default(),
            free: 0,
        };
        (0..self.block.instructions.len()).try_for_each(|position| writer.keep_in_place(position))?;
        let mut inner_uses = SecondaryMap::<Value, u32>::new();
        self.block.instructions.iter().for_each(|it| it.op.for_each_operand(|value| inner_uses[value] += 1));
        let results = self.block.instructions.iter().flat_map(|instruction| &instruction.results);
        results
            .filter(|&&result| uses[result] > inner_uses[result])
            .try_for_each(|&result| writer.scalar(result))?;
        (writer.output.len() + LEAST_GAIN <= self.block.instructions.len() + writer.free)
            .then_some(writer.output)
    }
}

/// Arithmetic is done when something asks for it, and that fails if it needs a load that is
/// still to come, or if one lane needs the other.
struct Writer<'w> {
    plan: &'w Plan<'w>,
    types: &'w mut Types,
    output: Vec<Instruction>,
    made: EntitySet<Value>,
    vectors: FxHashMap<Pair, Value>,
    begun: FxHashSet<Pair>,
    /// How many of the instructions take no time, or none on each turn of a loop.
    free: usize,
}

impl Writer<'_> {
    fn floats(op: &Op) -> bool {
        matches!(op, Op::Unary(..) | Op::Binary(..))
    }

    fn keep_in_place(&mut self, position: usize) -> Option<()> {
        let instructions = &self.plan.block.instructions;
        let Instruction { results, op, origin } = &instructions[position];
        let Some((first, second)) = self.plan.access_at(position) else {
            let is_real = |result: &Value| self.types[*result] == Type::F64;
            return if Self::floats(op) && results.iter().all(is_real) {
                Some(())
            } else {
                self.copy(position)
            };
        };
        match (&instructions[first].op, &instructions[second].op) {
            _ if self.plan.new_position(position) != position => {}
            (&Op::StoreField { object, field, value: left }, &Op::StoreField { value: right, .. }) => {
                let op = Op::StoreField { object, field, value: self.vector((left, right))? };
                self.output.push(Instruction { results: Values::new(), op, origin: *origin });
            }
            (load, _) => _ = self.define(self.plan.pairs[&results[0]], load.clone()),
        }
        Some(())
    }

    fn copy(&mut self, position: usize) -> Option<()> {
        let instruction = &self.plan.block.instructions[position];
        let mut operands = Values::new();
        instruction.op.for_each_operand(|operand| operands.push(operand));
        operands.into_iter().try_for_each(|operand| self.scalar(operand))?;
        instruction.results.iter().for_each(|&result| _ = self.made.insert(result));
        self.output.push(instruction.clone());
        Some(())
    }

    /// Sees that the value has been made, under its old name.
    fn scalar(&mut self, value: Value) -> Option<()> {
        let Some(&position) = self.plan.makers.get(&value).filter(|_| !self.made.contains(value)) else {
            return Some(());
        };
        let Instruction { op, origin, .. } = &self.plan.block.instructions[position];
        let Some(&pair) = self.plan.pairs.get(&value) else {
            return (Self::floats(op) && self.types[value] == Type::F64).then(|| self.copy(position))?;
        };
        let is_high = value == pair.1;
        let op = Op::Convert(Conversion::Half { is_high }, self.vector(pair)?);
        self.output.push(Instruction { results: [value][..].into(), op, origin: *origin });
        self.made.insert(value);
        self.free += usize::from(!is_high);
        Some(())
    }

    fn vector(&mut self, pair @ (left, right): Pair) -> Option<Value> {
        if let Some(&vector) = self.vectors.get(&pair) {
            return Some(vector);
        }
        self.begun.insert(pair).then_some(())?;
        let op = match (self.plan.definitions.of(left), self.plan.definitions.of(right)) {
            _ if self.plan.pairs.get(&left) != Some(&pair) => {
                self.scalar(left).and(self.scalar(right))?;
                self.free += usize::from([left, right].iter().all(|it| !self.plan.makers.contains_key(it)));
                if left == right {
                    Op::Convert(Conversion::Splat, left)
                } else {
                    Op::Binary(Binary::Pair, left, right)
                }
            }
            (Definition::Binary(op, a, b), Definition::Binary(_, c, d)) => {
                Op::Binary(op, self.vector((a, c))?, self.vector((b, d))?)
            }
            (Definition::Unary(op, a), Definition::Unary(_, b)) => Op::Unary(op, self.vector((a, b))?),
            _ => return None,
        };
        Some(self.define(pair, op))
    }

    fn define(&mut self, pair: Pair, op: Op) -> Value {
        let vector = self.types.push(PAIR);
        self.output.push(Instruction { results: [vector][..].into(), op, origin: self.plan.block.origin });
        self.vectors.insert(pair, vector);
        vector
    }
}
