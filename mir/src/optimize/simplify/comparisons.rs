//! Identities for comparisons, which look through how their operands were made.

use super::algebra::Rewrite;
use super::{Key, Simplifier};
use crate::ir::*;
use crate::optimize::definitions::Definition;
use crate::optimize::fold;

impl Simplifier<'_> {
    pub(super) fn rewrite_comparison(
        &mut self,
        op: Comparison,
        left: Value,
        right: Value,
    ) -> Option<Rewrite> {
        let ty = self.function.values[left];
        let is_equality = matches!(op, Comparison::Equal | Comparison::NotEqual);
        if is_equality && self.are_out_of_order(left, right) {
            return self.instead(Op::Compare(op, right, left));
        }
        if ty.is_real() {
            return None;
        }
        if left == right {
            return self.exactly(fold::compare(op, Constant::Null, Constant::Null).into(), Type::Bool);
        }
        if op == Comparison::UnsignedLessOrEqual && self.definitions.integer(left) == Some(0) {
            return self.exactly(1, Type::Bool);
        }
        let (first, second) = if is_equality { (left, right) } else { (right, left) };
        let opposite = Key::Computed(Definition::Compare(fold::opposite(op), first, second), Type::Bool);
        if let Some(opposite) = self.look_up(&opposite).and_then(|value| self.definitions.integer(value)) {
            return self.exactly(1 - opposite, Type::Bool);
        }
        if !matches!(op, Comparison::UnsignedLess | Comparison::UnsignedLessOrEqual) {
            let against_zero =
                |value, zero| self.ordered_pair(value).filter(|_| self.definitions.integer(zero) == Some(0));
            if let Some((left, right)) =
                against_zero(left, right).or(against_zero(right, left).map(|(a, b)| (b, a)))
            {
                return self.instead(Op::Compare(op, left, right));
            }
        }
        self.rewrite_comparison_with_constant(op, left, right)
    }

    fn rewrite_comparison_with_constant(
        &mut self,
        op: Comparison,
        left: Value,
        right: Value,
    ) -> Option<Rewrite> {
        let (ty, constant) = (self.function.values[left], self.fact(right).constant()?);
        let is_zero = constant == Constant::Integer(0);
        let is_equality = matches!(op, Comparison::Equal | Comparison::NotEqual);
        let is_one_bit = matches!(constant, Constant::Integer(integer) if integer.count_ones() == 1);
        match self.definitions.of(left) {
            _ if ty == Type::Bool && is_zero == (op == Comparison::NotEqual) => self.just(left),
            _ if ty == Type::Bool => self.instead(Op::Unary(Unary::Not, left)),
            _ if is_zero && op == Comparison::UnsignedLess => self.exactly(0, Type::Bool),
            Definition::Convert(_, bit)
                if is_zero && is_equality && self.function.values[bit] == Type::Bool =>
            {
                let falsehood = self.integer(0, Type::Bool);
                self.instead(Op::Compare(op, bit, falsehood))
            }
            Definition::Select(condition, then, otherwise) if self.is_choice_of_constants(left, 2) => {
                let [then, otherwise] = [then, otherwise]
                    .map(|arm| self.make(Op::Compare(op, self.leader(arm), right), Type::Bool));
                self.instead(Op::Select { condition, then, otherwise })
            }
            Definition::Binary(Binary::And, _, bit) if is_equality && bit == right && is_one_bit => {
                let zero = self.integer(0, ty);
                self.instead(Op::Compare(fold::opposite(op), left, zero))
            }
            // Whether a power of two divides a number does not depend on its sign.
            Definition::Binary(Binary::Remainder, dividend, divisor) if is_zero && is_equality => {
                let divisor =
                    self.definitions.integer(divisor).filter(|&by| by > 0 && by.count_ones() == 1)?;
                let mask = self.integer(divisor - 1, ty);
                let low_bits = self.make(Op::Binary(Binary::And, self.leader(dividend), mask), ty);
                self.instead(Op::Compare(op, low_bits, right))
            }
            _ => None,
        }
    }

    /// Whether the value is a constant, or a choice this deep between constants.
    fn is_choice_of_constants(&self, value: Value, depth: u32) -> bool {
        match self.definitions.of(self.leader(value)) {
            Definition::Select(_, then, otherwise) if depth > 0 => {
                self.is_choice_of_constants(then, depth - 1)
                    && self.is_choice_of_constants(otherwise, depth - 1)
            }
            definition => matches!(definition, Definition::Constant(_)),
        }
    }

    /// The integers `a` and `b`, if the value is `(a > b) - (a < b)`, as 较于 gives.
    fn ordered_pair(&self, value: Value) -> Option<(Value, Value)> {
        let Definition::Binary(Binary::Subtract, above, below) = self.definitions.of(value) else {
            return None;
        };
        let less = |bit| match self.definitions.of(bit) {
            Definition::Convert(_, test)
                if let Definition::Compare(Comparison::Less, low, high) = self.definitions.of(test) =>
            {
                Some((low, high))
            }
            _ => None,
        };
        let (first, second) = less(below)?;
        let is_integer = |value| self.function.values[value].is_integer();
        (less(above)? == (second, first) && is_integer(first) && is_integer(value)).then_some((first, second))
    }
}
