//! The arithmetic of a loop's body, lane by lane.
//!
//! Every value has one lane for each turn, so a wide value takes more vectors than a narrow one. A `Bool` is a
//! *mask*, with all bits of a lane set or none, and is as wide as what it came from.

use smallvec::{SmallVec, smallvec};

use super::Vectorizer;
use crate::ir::*;
use crate::optimize::definitions::Definition;

/// The vectors that hold a value's lanes, earliest first.
pub type Parts = SmallVec<[Value; 4]>;

fn integer_with(bits: u32) -> Option<Type> {
    [Type::I8, Type::I16, Type::I32, Type::I64].into_iter().find(|ty| ty.bits() == bits)
}

/// Whether both targets have an instruction that does this to each lane.
fn is_lanewise(op: Binary, ty: Type) -> bool {
    use Binary::{Add, And, Divide, Multiply, Or, Subtract, Xor};
    matches!(
        (op, ty),
        (Add | Subtract | And | Or | Xor, _)
            | (Multiply | Divide, Type::F32 | Type::F64)
            | (Multiply, Type::I16 | Type::I32)
    )
}

fn is_lanewise_shift(op: Binary, ty: Type) -> bool {
    use Binary::{ShiftLeft, ShiftRight, ShiftRightUnsigned};
    matches!((op, ty), (ShiftLeft | ShiftRightUnsigned, Type::I32 | Type::I64) | (ShiftRight, Type::I32))
}

impl Vectorizer<'_> {
    pub(super) fn parts_of(&mut self, value: Value) -> Option<Parts> {
        if let Some(parts) = self.parts.get(&value) {
            return Some(parts.clone());
        }
        let ty = self.function.values[value];
        let parts = if self.strip.is_invariant(value) {
            self.uniform(value, ty)?
        } else if value == self.strip.counted.counter {
            self.counter_lanes()?
        } else {
            self.compute(self.strip.counting.definitions.of(value), ty)?
        };
        self.parts.insert(value, parts.clone());
        Some(parts)
    }

    fn compute(&mut self, definition: Definition, ty: Type) -> Option<Parts> {
        match definition {
            Definition::Unary(
                op @ (Unary::Negate | Unary::Not | Unary::Absolute | Unary::SquareRoot),
                value,
            ) => {
                let parts = self.parts_of(value)?;
                Some(self.map(parts, |part| Op::Unary(op, part)))
            }
            Definition::Binary(op, value, count)
                if is_lanewise_shift(op, ty) && self.strip.is_invariant(count) =>
            {
                let parts = self.parts_of(value)?;
                Some(self.map(parts, |part| Op::Binary(op, part, count)))
            }
            Definition::Binary(op, left, right) if is_lanewise(op, ty) => {
                let (left, right) = (self.parts_of(left)?, self.parts_of(right)?);
                let right = self.resize(right, self.lane_of(&left).bits(), true)?;
                let ty = self.function.values[left[0]];
                Some(self.zip(ty, left, right, |left, right| Op::Binary(op, left, right)))
            }
            Definition::Compare(op, left, right) if self.function.values[left] != Type::Bool => {
                let (left, right) = (self.parts_of(left)?, self.parts_of(right)?);
                let mask = integer_with(self.lane_of(&left).bits())?.vector()?;
                Some(self.zip(mask, left, right, |left, right| Op::Compare(op, left, right)))
            }
            Definition::Convert(op, value) if ty.is_integer() => self.convert(op, value, ty),
            Definition::Select(condition, then, otherwise) if ty != Type::Bool => {
                self.select(condition, then, otherwise, ty)
            }
            _ => None,
        }
    }

    fn convert(&mut self, op: Conversion, value: Value, to: Type) -> Option<Parts> {
        let parts = self.parts_of(value)?;
        match self.function.values[value] {
            Type::Bool => self.ones_from_masks(parts, to),
            from if from.is_integer() => self.resize(parts, to.bits(), op == Conversion::Numeric),
            _ => None,
        }
    }

    fn select(&mut self, condition: Value, then: Value, otherwise: Value, ty: Type) -> Option<Parts> {
        let (vector, masks) = (ty.vector()?, self.parts_of(condition)?);
        let [then_is_zero, otherwise_is_zero] =
            [then, otherwise].map(|arm| self.strip.counting.definitions.integer(arm) == Some(0));
        let masks = if then_is_zero { self.map(masks, |mask| Op::Unary(Unary::Not, mask)) } else { masks };
        let masks = self.resize(masks, ty.bits(), true)?;
        if then_is_zero || otherwise_is_zero {
            let kept = self.parts_of(if then_is_zero { otherwise } else { then })?;
            return Some(self.zip(vector, masks, kept, |mask, kept| Op::Binary(Binary::And, mask, kept)));
        }
        let arms = self.parts_of(then)?.into_iter().zip(self.parts_of(otherwise)?);
        let choose =
            |(condition, (then, otherwise))| self.append(vector, Op::Select { condition, then, otherwise });
        Some(masks.into_iter().zip(arms).map(choose).collect())
    }

    /// Turns masks into ones and zeros of this type.
    pub(super) fn ones_from_masks(&mut self, masks: Parts, ty: Type) -> Option<Parts> {
        let masks = self.resize(masks, ty.bits(), true)?;
        Some(self.negate(masks))
    }

    /// Also turns ones into masks.
    pub(super) fn negate(&mut self, parts: Parts) -> Parts {
        self.map(parts, |part| Op::Unary(Unary::Negate, part))
    }

    /// Doubles or halves the width of integers until it is this many bits.
    fn resize(&mut self, parts: Parts, bits: u32, is_signed: bool) -> Option<Parts> {
        let own = self.lane_of(&parts).bits();
        let mut resized = Parts::new();
        if own == bits {
            return Some(parts);
        } else if own < bits {
            let ty = integer_with(own * 2)?.vector()?;
            for part in parts {
                for is_high in [false, true] {
                    resized
                        .push(self.append(ty, Op::Convert(Conversion::Widen { is_high, is_signed }, part)));
                }
            }
        } else {
            let ty = integer_with(own / 2)?.vector()?;
            for pair in parts.chunks(2) {
                resized.push(self.append(ty, Op::Binary(Binary::Narrow, pair[0], *pair.get(1)?)));
            }
        }
        self.resize(resized, bits, is_signed)
    }

    /// A value from outside the loop, in every lane.
    fn uniform(&mut self, mut value: Value, ty: Type) -> Option<Parts> {
        let (vector, setup) = (ty.vector()?, self.fast.setup);
        if ty == Type::Bool {
            let one = self.function.append(setup, Type::I8, Op::Convert(Conversion::ZeroExtend, value));
            value = self.function.append(setup, Type::I8, Op::Unary(Unary::Negate, one));
        }
        let splat = self.function.append(setup, vector, Op::Convert(Conversion::Splat, value));
        let count = self.fast.turns / vector.lane_count();
        (count > 0).then(|| smallvec![splat; count])
    }

    pub(super) fn uniform_integer(&mut self, integer: i64, ty: Type) -> Option<Value> {
        let scalar = self.function.append_integer(self.fast.setup, ty, integer);
        Some(self.uniform(scalar, ty)?[0])
    }

    fn counter_lanes(&mut self) -> Option<Parts> {
        let ty = Type::I32.vector()?;
        let first = self.append(ty, Op::Convert(Conversion::Ramp, self.counter));
        let mut parts = smallvec![first];
        for start in (0..self.fast.turns).step_by(ty.lane_count()).skip(1) {
            let start = self.uniform_integer(start as i64, Type::I32)?;
            parts.push(self.append(ty, Op::Binary(Binary::Add, first, start)));
        }
        Some(parts)
    }

    fn lane_of(&self, parts: &Parts) -> Type {
        self.function.values[parts[0]].lane()
    }

    fn map(&mut self, parts: Parts, op: impl Fn(Value) -> Op) -> Parts {
        parts.into_iter().map(|part| self.append(self.function.values[part], op(part))).collect()
    }

    fn zip(&mut self, ty: Type, left: Parts, right: Parts, op: impl Fn(Value, Value) -> Op) -> Parts {
        left.into_iter().zip(right).map(|(left, right)| self.append(ty, op(left, right))).collect()
    }
}
