//! Does several turns of a loop over arrays of numbers at once, in the lanes of vectors.
//!
//! Each lane does exactly what its turn would have. Only sums of integers are regrouped, which cannot change them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::strip::{Conditions, Strip, copy_renamed};
use crate::ir::*;
use crate::optimize::definitions::Definition;

/// How many vectors each turn of the fast loop handles.
const VECTORS_PER_TURN: usize = 2;

pub struct Vectorizer<'v> {
    strip: &'v Strip<'v>,
    instructions: &'v [&'v Instruction],
    /// The values that have a lane for each turn.
    varying: FxHashSet<Value>,
    lanes: usize,
}

impl<'v> Vectorizer<'v> {
    pub fn plan(
        strip: &'v Strip,
        instructions: &'v [&'v Instruction],
        function: &Function,
        tables: &Tables,
        conditions: &mut Conditions,
    ) -> Option<Vectorizer<'v>> {
        let mut plan = Vectorizer { strip, instructions, varying: FxHashSet::default(), lanes: 0 };
        plan.find_sums(function)?;
        let mut accesses = Vec::new();
        for Instruction { results, op, .. } in instructions {
            let moved = match *op {
                Op::LoadElement(element) => {
                    accesses.push((element, false));
                    results[0]
                }
                Op::StoreElement(element, value) if plan.fills_lanes(value) => {
                    accesses.push((element, true));
                    value
                }
                _ if plan.is_bookkeeping(op) => continue,
                _ if plan.is_lanewise(op, function) => results[0],
                _ => return None,
            };
            plan.varying.extend(results);
            let lanes = (128 / function.values[moved].vector()?.lane().bits()) as usize;
            if ![0, lanes].contains(&std::mem::replace(&mut plan.lanes, lanes)) {
                return None;
            }
        }
        let is_plain = |element: &Element| {
            let is_one_part =
                tables.classes[element.class].element.as_ref().is_some_and(|parts| parts.len() == 1);
            is_one_part && strip.is_invariant(element.array) && strip.offset_of(element.index).is_some()
        };
        let sums_are_complete = plan.sums().all(|(_, next)| plan.varying.contains(&next));
        if accesses.is_empty() || !sums_are_complete || !accesses.iter().all(|access| is_plain(&access.0)) {
            return None;
        }
        conditions.distinct_arrays = plan.separate(&accesses)?;
        Some(plan)
    }

    pub fn turns(&self) -> usize {
        self.lanes * VECTORS_PER_TURN
    }

    /// The parameters other than the counter, each with its next value.
    fn sums(&self) -> impl Iterator<Item = (Value, Value)> {
        let pairs = self.strip.body.parameters.iter().copied().zip(self.strip.counted.next.iter().copied());
        pairs.filter(|pair| pair.0 != self.strip.counted.counter)
    }

    /// Each must be an integer that is added to once and used for nothing else.
    fn find_sums(&mut self, function: &Function) -> Option<()> {
        for (sum, next) in self.sums().collect::<Vec<_>>() {
            let Definition::Binary(Binary::Add, left, right) = self.strip.definitions.of(next) else {
                return None;
            };
            let mut uses = 0;
            for instruction in &self.strip.body.instructions {
                instruction.op.for_each_operand(|value| uses += usize::from(value == sum || value == next));
            }
            let carried =
                [left, right].into_iter().filter(|operand| self.strip.body.parameters.contains(operand));
            if uses != 1 || !function.values[sum].is_integer() || !carried.eq([sum]) {
                return None;
            }
            self.varying.insert(sum);
        }
        Some(())
    }

    fn fills_lanes(&self, value: Value) -> bool {
        self.strip.is_invariant(value) || self.varying.contains(&value)
    }

    /// Whether it only works out indices, or tests them.
    fn is_bookkeeping(&self, op: &Op) -> bool {
        let mut is_scalar = Definition::of(op).is_harmless();
        op.for_each_operand(|value| is_scalar &= !self.varying.contains(&value));
        is_scalar
    }

    /// Whether both targets have an instruction that does this to each lane.
    fn is_lanewise(&self, op: &Op, function: &Function) -> bool {
        use Binary::{
            Add, And, Divide, Multiply, Or, ShiftLeft, ShiftRight, ShiftRightUnsigned, Subtract, Xor,
        };
        match *op {
            Op::Unary(Unary::Negate | Unary::Absolute | Unary::SquareRoot, value) => self.fills_lanes(value),
            Op::Binary(op, left, right) if self.fills_lanes(left) && self.fills_lanes(right) => {
                match (op, function.values[left]) {
                    (Add | Subtract | And | Or | Xor, _) | (Multiply | Divide, Type::F32 | Type::F64) => true,
                    (Multiply, Type::I16 | Type::I32) => true,
                    (ShiftLeft | ShiftRightUnsigned, Type::I32 | Type::I64) | (ShiftRight, Type::I32) => {
                        self.strip.is_invariant(right)
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    /// The pairs of arrays that must differ, so that no turn touches an element that another stores to.
    fn separate(&self, accesses: &[(Element, bool)]) -> Option<Vec<(Value, Value)>> {
        let mut pairs = Vec::new();
        for (stored, _) in accesses.iter().filter(|access| access.1) {
            for (other, _) in accesses.iter().filter(|access| access.0.class == stored.class) {
                if self.strip.offset_of(stored.index) != self.strip.offset_of(other.index) {
                    pairs.push((stored.array != other.array).then_some((stored.array, other.array))?);
                }
            }
        }
        Some(pairs)
    }

    /// Fills the three blocks. Gives the fast loop's first arguments, its next, and those it leaves with.
    pub fn emit(&self, function: &mut Function, [setup, fast, finish]: [Block; 3]) -> [Values; 3] {
        let (counted, parameters) = (&self.strip.counted, &self.strip.body.parameters);
        let mut initial = counted.initial.clone();
        for (index, &sum) in parameters.iter().enumerate().filter(|own| own.0 != counted.position) {
            let zero = function.append_zero(setup, function.values[sum]);
            initial[index] = splat(function, setup, zero);
        }
        let mut carried: Values =
            initial.iter().map(|&first| function.add_parameter(fast, function.values[first])).collect();
        let counter = carried[counted.position];
        for done in 1..=VECTORS_PER_TURN {
            let mut names: FxHashMap<Value, Value> = parameters.iter().copied().zip(carried).collect();
            self.instructions
                .iter()
                .for_each(|instruction| self.emit_one(function, setup, fast, instruction, &mut names));
            carried = counted.next.iter().map(|next| names[next]).collect();
            let step = function.append_integer(fast, Type::I32, (done * self.lanes) as i64);
            carried[counted.position] =
                function.append(fast, Type::I32, Op::Binary(Binary::Add, counter, step));
        }
        let mut last = carried.clone();
        for (index, &sum) in parameters.iter().enumerate().filter(|own| own.0 != counted.position) {
            let ty = function.values[sum];
            let total = function.append(finish, ty, Op::Convert(Conversion::SumLanes, carried[index]));
            last[index] = function.append(finish, ty, Op::Binary(Binary::Add, counted.initial[index], total));
        }
        [initial, carried, last]
    }

    fn emit_one(
        &self,
        function: &mut Function,
        setup: Block,
        fast: Block,
        instruction: &Instruction,
        names: &mut FxHashMap<Value, Value>,
    ) {
        let mut widened = instruction.clone();
        let mut widen = |value: &mut Value| {
            if self.strip.is_invariant(*value) {
                *value = splat(function, setup, *value);
            }
        };
        let varies = instruction.results.iter().all(|result| self.varying.contains(result));
        match &mut widened.op {
            _ if !varies => {}
            Op::Binary(Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightUnsigned, value, _)
            | Op::StoreElement(_, value) => widen(value),
            Op::LoadElement(_) => {}
            other => other.for_each_operand_mut(widen),
        }
        copy_renamed(function, fast, &widened, names);
        for result in instruction.results.iter().filter(|_| varies) {
            function.values[names[result]] = vector_of(function, *result);
        }
    }
}

fn vector_of(function: &Function, scalar: Value) -> Type {
    function.values[scalar].vector().expect("the plan admits only numbers")
}

fn splat(function: &mut Function, block: Block, scalar: Value) -> Value {
    function.append(block, vector_of(function, scalar), Op::Convert(Conversion::Splat, scalar))
}
