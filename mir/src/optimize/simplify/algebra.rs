//! Identities that make an operation simpler, or bring it to the one form by which it is numbered.

use super::Simplifier;
use crate::ir::*;
use crate::optimize::definitions::Definition;
use crate::optimize::fold;

pub enum Rewrite {
    Value(Value),
    Op(Op),
}

impl Simplifier<'_> {
    pub(super) fn rewrite(&mut self, op: &Op, ty: Type) -> Option<Rewrite> {
        match *op {
            _ if matches!(ty, Type::Vector(_)) => None,
            Op::Unary(op, value) => self.rewrite_unary(op, value),
            Op::Binary(op, left, right) if ty.is_real() => self.rewrite_real(op, left, right, ty),
            Op::Binary(op, left, right) => self.rewrite_integer(op, left, right, ty),
            Op::Compare(op, left, right) => self.rewrite_comparison(op, left, right),
            Op::Convert(op, value) => self.rewrite_conversion(op, value, ty),
            Op::Select { condition, then, otherwise } => self.rewrite_select(condition, then, otherwise, ty),
            Op::Length(array) if let Definition::NewArray(length) = self.definitions.of(array) => {
                self.just(length)
            }
            _ => None,
        }
    }

    pub(super) fn just(&self, value: Value) -> Option<Rewrite> {
        Some(Rewrite::Value(self.leader(value)))
    }

    pub(super) fn exactly(&mut self, integer: i64, ty: Type) -> Option<Rewrite> {
        Some(Rewrite::Value(self.integer(integer, ty)))
    }

    pub(super) fn instead(&self, mut op: Op) -> Option<Rewrite> {
        op.for_each_operand_mut(|value| *value = self.leader(*value));
        Some(Rewrite::Op(op))
    }

    fn with_integer(&mut self, op: Binary, left: Value, right: i64, ty: Type) -> Option<Rewrite> {
        let is_shift = matches!(op, Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightUnsigned);
        let right = self.integer(right, if is_shift { Type::I32 } else { ty });
        self.instead(Op::Binary(op, left, right))
    }

    /// Constants go on the right, and otherwise the older value goes first.
    pub(super) fn are_out_of_order(&self, left: Value, right: Value) -> bool {
        let rank = |value| (self.fact(value).constant().is_some(), value);
        rank(left) > rank(right)
    }

    fn rewrite_unary(&mut self, op: Unary, value: Value) -> Option<Rewrite> {
        match (op, self.definitions.of(value)) {
            (Unary::Copy, _) => self.just(value),
            (Unary::Not | Unary::Negate, Definition::Unary(inner, original)) if inner == op => {
                self.just(original)
            }
            (Unary::Not, Definition::Compare(inner, left, right))
                if !self.function.values[left].is_real() =>
            {
                self.instead(Op::Compare(fold::opposite(inner), right, left))
            }
            _ => None,
        }
    }

    /// Dividing by a power of two is the one thing that can be done another way without changing a bit.
    fn rewrite_real(&mut self, op: Binary, left: Value, right: Value, ty: Type) -> Option<Rewrite> {
        let (Binary::Divide, Constant::Real(bits)) = (op, self.fact(right).constant()?) else { return None };
        let inverse = 1.0 / f64::from_bits(bits);
        let is_power_of_two = bits << (64 - (f64::MANTISSA_DIGITS - 1)) == 0;
        if !is_power_of_two || !(inverse as f32).is_normal() {
            return None;
        }
        let inverse = self.constant(Constant::Real(inverse.to_bits()), ty);
        self.instead(Op::Binary(Binary::Multiply, left, inverse))
    }

    fn rewrite_integer(&mut self, op: Binary, left: Value, right: Value, ty: Type) -> Option<Rewrite> {
        use Binary::{Add, And, Multiply, Or, Subtract, Xor};
        if matches!(op, Add | Multiply | And | Or | Xor) && self.are_out_of_order(left, right) {
            return self.instead(Op::Binary(op, right, left));
        }
        if let Some(right) = self.definitions.integer(right) {
            return self.rewrite_with_constant(op, left, right, ty);
        }
        match (op, self.definitions.of(left)) {
            (Subtract | Xor, _) if left == right => self.exactly(0, ty),
            (And | Or, _) if left == right => self.just(left),
            (Subtract, Definition::Binary(Add, kept, added)) if added == right => self.just(kept),
            (Subtract, Definition::Binary(Add, added, kept)) if added == right => self.just(kept),
            _ => None,
        }
    }

    fn rewrite_with_constant(&mut self, op: Binary, left: Value, right: i64, ty: Type) -> Option<Rewrite> {
        use Binary::*;
        let is_all_ones = right == fold::wrap(-1, ty);
        let is_power_of_two = right > 0 && right.count_ones() == 1;
        match (op, right) {
            (Add | Or | Xor | ShiftLeft | ShiftRight | ShiftRightUnsigned, 0) | (Multiply | Divide, 1) => {
                self.just(left)
            }
            (Multiply | And, 0) | (Remainder, 1 | -1) => self.exactly(0, ty),
            (Multiply | Divide, -1) => self.instead(Op::Unary(Unary::Negate, left)),
            (Subtract, _) => self.with_integer(Add, left, right.wrapping_neg(), ty),
            (And, _) if is_all_ones => self.just(left),
            (Or, _) if is_all_ones => self.exactly(right, ty),
            (Xor, _) if is_all_ones => self.instead(Op::Unary(Unary::Not, left)),
            (RemainderUnsigned, _) if is_power_of_two => self.with_integer(And, left, right - 1, ty),
            (DivideUnsigned, _) if is_power_of_two => {
                self.with_integer(ShiftRightUnsigned, left, right.trailing_zeros().into(), ty)
            }
            (Add | Multiply | And | Or | Xor, _) => {
                let Definition::Binary(inner, base, first) = self.definitions.of(left) else { return None };
                let first = self.fact(first).constant().filter(|_| inner == op)?;
                let both = self.constant(fold::binary(op, first, Constant::Integer(right), ty)?, ty);
                self.instead(Op::Binary(op, base, both))
            }
            _ => None,
        }
    }

    fn rewrite_conversion(&mut self, op: Conversion, value: Value, to: Type) -> Option<Rewrite> {
        let from = self.function.values[value];
        if from == to {
            return self.just(value);
        }
        let Definition::Convert(inner, original) = self.definitions.of(value) else { return None };
        let is_undone = match (op, inner) {
            (Conversion::Bits, Conversion::Bits) => true,
            (Conversion::Numeric, Conversion::Numeric | Conversion::ZeroExtend) => {
                from.is_integer() && to.is_integer() && from.bits() > to.bits()
            }
            _ => false,
        };
        self.just(original).filter(|_| is_undone && self.function.values[original] == to)
    }

    fn rewrite_select(
        &mut self,
        condition: Value,
        then: Value,
        otherwise: Value,
        ty: Type,
    ) -> Option<Rewrite> {
        let integers = [condition, then, otherwise].map(|value| self.definitions.integer(value));
        match integers {
            [Some(0), ..] => self.just(otherwise),
            [Some(_), ..] => self.just(then),
            _ if then == otherwise => self.just(then),
            [_, Some(1), Some(0)] if ty == Type::Bool => self.just(condition),
            [_, Some(1), Some(0)] => self.instead(Op::Convert(Conversion::ZeroExtend, condition)),
            [_, Some(0), Some(1)] if ty == Type::Bool => self.instead(Op::Unary(Unary::Not, condition)),
            [_, _, Some(0)] if ty == Type::Bool => self.instead(Op::Binary(Binary::And, condition, then)),
            [_, Some(1), _] if ty == Type::Bool => self.instead(Op::Binary(Binary::Or, condition, otherwise)),
            [_, Some(0), _] if ty == Type::Bool => {
                let negation = self.make(Op::Unary(Unary::Not, condition), ty);
                self.instead(Op::Binary(Binary::And, negation, otherwise))
            }
            _ if ty.is_integer() => self.rewrite_conditional_sum(condition, then, otherwise, ty),
            _ => None,
        }
    }

    /// Chooses what to add rather than whether to, so that a running total waits for one instruction, not two.
    fn rewrite_conditional_sum(
        &mut self,
        condition: Value,
        then: Value,
        otherwise: Value,
        ty: Type,
    ) -> Option<Rewrite> {
        let added_to = |sum, total| match self.definitions.of(sum) {
            Definition::Binary(Binary::Add, left, right) if left == total => Some(self.leader(right)),
            Definition::Binary(Binary::Add, left, right) if right == total => Some(self.leader(left)),
            _ => None,
        };
        let (total, parts) = match (added_to(then, otherwise), added_to(otherwise, then)) {
            (Some(added), _) => (otherwise, [Some(added), None]),
            (_, added) => (then, [None, Some(added?)]),
        };
        let [then, otherwise] = parts.map(|part| part.unwrap_or_else(|| self.integer(0, ty)));
        let added = self.make(Op::Select { condition, then, otherwise }, ty);
        self.instead(Op::Binary(Binary::Add, total, added))
    }
}
