//! Operations on numbers.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use jueju_mir::ir::{Binary, Comparison, Conversion, Type, Unary, Value};

use super::{Operand, Translator};

impl Translator<'_> {
    pub(super) fn unary(&mut self, op: Unary, operand: Value) -> ir::Value {
        let is_real = self.type_of(operand).lane_type().is_float();
        let is_bool = self.function.values[operand] == Type::Bool;
        let value = self.value(operand);
        let ins = self.builder.ins();
        match op {
            Unary::Copy => value,
            Unary::Negate if is_real => ins.fneg(value),
            Unary::Negate => ins.ineg(value),
            Unary::Not if is_bool => self.builder.not(value),
            Unary::Not => ins.bnot(value),
            Unary::CountOnes => ins.popcnt(value),
            Unary::LeadingZeros => ins.clz(value),
            Unary::TrailingZeros => ins.ctz(value),
            Unary::Absolute => ins.fabs(value),
            Unary::SquareRoot => ins.sqrt(value),
            Unary::Floor => ins.floor(value),
            Unary::Ceiling => ins.ceil(value),
            Unary::Truncate => ins.trunc(value),
            Unary::Nearest => ins.nearest(value),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, left: Value, right: Value) -> ir::Value {
        let is_real = self.type_of(left).lane_type().is_float();
        let divisor = right;
        let (left, right) = (self.value(left), self.value(right));
        let ins = self.builder.ins();
        match op {
            Binary::Add if is_real => ins.fadd(left, right),
            Binary::Subtract if is_real => ins.fsub(left, right),
            Binary::Multiply if is_real => ins.fmul(left, right),
            Binary::Divide if is_real => ins.fdiv(left, right),
            Binary::Add => ins.iadd(left, right),
            Binary::Subtract => ins.isub(left, right),
            Binary::Multiply => ins.imul(left, right),
            Binary::Divide | Binary::Remainder | Binary::DivideUnsigned | Binary::RemainderUnsigned => {
                self.divide(op, (left, right), self.constant(divisor))
            }
            Binary::And => ins.band(left, right),
            Binary::Or => ins.bor(left, right),
            Binary::Xor => ins.bxor(left, right),
            Binary::ShiftLeft => ins.ishl(left, right),
            Binary::ShiftRight => ins.sshr(left, right),
            Binary::ShiftRightUnsigned => ins.ushr(left, right),
            Binary::Pair => {
                let both = ins.splat(types::F64X2, left);
                self.builder.ins().insertlane(both, right, 1)
            }
            Binary::Narrow => self.narrow(left, right),
        }
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> ir::Value {
        let (integers, reals) = match comparison {
            Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
            Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
            Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            Comparison::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            Comparison::UnsignedLess => (IntCC::UnsignedLessThan, FloatCC::LessThan),
            Comparison::UnsignedLessOrEqual => (IntCC::UnsignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        };
        let is_real = self.type_of(left).lane_type().is_float();
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let (left, right) = match (self.operands[left], self.operands[right]) {
            (Operand::ClassNumber(left), Operand::ClassNumber(right)) if is_equality => (left, right),
            (Operand::ClassNumber(number), Operand::Constant(index))
            | (Operand::Constant(index), Operand::ClassNumber(number))
                if is_equality =>
            {
                (number, self.builder.constant(types::I32, self.number_of_class(index).unwrap_or(-1)))
            }
            _ => (self.value(left), self.value(right)),
        };
        let ins = self.builder.ins();
        if is_real { ins.fcmp(reals, left, right) } else { ins.icmp(integers, left, right) }
    }

    pub(super) fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> ir::Value {
        let ty = self.type_of(then);
        let [condition, then, otherwise] = [condition, then, otherwise].map(|value| self.value(value));
        if ty.is_vector() {
            let mask = self.reinterpret(condition, ty);
            return self.builder.ins().bitselect(mask, then, otherwise);
        }
        self.builder.ins().select(condition, then, otherwise)
    }

    pub(super) fn convert(&mut self, conversion: Conversion, operand: Value, result: Value) -> ir::Value {
        let (from, to) = (self.type_of(operand), self.type_of(result));
        let value = self.value(operand);
        let ins = self.builder.ins();
        match conversion {
            _ if from == to => value,
            Conversion::Splat => ins.splat(to, value),
            Conversion::SumLanes => self.sum_lanes(from, value),
            Conversion::Ramp => self.ramp(value),
            Conversion::Widen { is_high: false, is_signed: true } => ins.swiden_low(value),
            Conversion::Widen { is_high: true, is_signed: true } => ins.swiden_high(value),
            Conversion::Widen { is_high: false, is_signed: false } => ins.uwiden_low(value),
            Conversion::Widen { is_high: true, is_signed: false } => ins.uwiden_high(value),
            Conversion::Half { is_high } => ins.extractlane(value, u8::from(is_high)),
            Conversion::Bits => ins.bitcast(to, MemFlagsData::new(), value),
            Conversion::ZeroExtend => ins.uextend(to, value),
            Conversion::Numeric => match (from.is_float(), to.is_float()) {
                (false, false) if from.bits() < to.bits() => ins.sextend(to, value),
                (false, false) => ins.ireduce(to, value),
                (false, true) => ins.fcvt_from_sint(to, value),
                (true, false) => ins.fcvt_to_sint_sat(to, value),
                (true, true) if from.bits() < to.bits() => ins.fpromote(to, value),
                (true, true) => ins.fdemote(to, value),
            },
        }
    }
}
