//! Arithmetic on constants, giving exactly what the machine would.

use crate::ir::{Binary, Comparison, Constant, Conversion, Type, Unary};

/// Brings an integer back to the form in which a constant of this type is held.
pub fn wrap(integer: i64, ty: Type) -> i64 {
    let unused = 64 - ty.bits();
    if ty == Type::Bool { integer & 1 } else { integer << unused >> unused }
}

fn unsigned(integer: i64, ty: Type) -> u64 {
    integer as u64 & (u64::MAX >> (64 - ty.bits()))
}

/// Rounding an `f64` sum, product, quotient or root to `f32` is the same as computing it in `f32`. The bits of a
/// NaN differ between machines, so making one is left to the machine.
fn real(real: f64, ty: Type) -> Option<Constant> {
    let rounded = if ty == Type::F32 { f64::from(real as f32) } else { real };
    (!real.is_nan()).then(|| Constant::Real(rounded.to_bits()))
}

pub fn unary(op: Unary, operand: Constant, ty: Type) -> Option<Constant> {
    match operand {
        Constant::Integer(integer) => {
            let bits = unsigned(integer, ty);
            let result = match op {
                Unary::Negate => integer.wrapping_neg(),
                Unary::Not => !integer,
                Unary::CountOnes => bits.count_ones().into(),
                Unary::LeadingZeros => (bits.leading_zeros() - (64 - ty.bits())).into(),
                Unary::TrailingZeros => bits.trailing_zeros().min(ty.bits()).into(),
                _ => return None,
            };
            Some(Constant::Integer(wrap(result, ty)))
        }
        Constant::Real(bits) => {
            let operand = f64::from_bits(bits);
            let result = match op {
                Unary::Negate => -operand,
                Unary::Absolute => operand.abs(),
                Unary::SquareRoot => operand.sqrt(),
                Unary::Floor => operand.floor(),
                Unary::Ceiling => operand.ceil(),
                Unary::Truncate => operand.trunc(),
                Unary::Nearest => operand.round_ties_even(),
                _ => return None,
            };
            real(result, ty)
        }
        Constant::Null | Constant::Text(_) => None,
    }
}

pub fn binary(op: Binary, left: Constant, right: Constant, ty: Type) -> Option<Constant> {
    match (left, right) {
        (Constant::Integer(left), Constant::Integer(right)) => {
            Some(Constant::Integer(wrap(integer_binary(op, left, right, ty)?, ty)))
        }
        (Constant::Real(left), Constant::Real(right)) => {
            let (left, right) = (f64::from_bits(left), f64::from_bits(right));
            match op {
                Binary::Add => real(left + right, ty),
                Binary::Subtract => real(left - right, ty),
                Binary::Multiply => real(left * right, ty),
                Binary::Divide => real(left / right, ty),
                _ => None,
            }
        }
        _ => None,
    }
}

fn integer_binary(op: Binary, left: i64, right: i64, ty: Type) -> Option<i64> {
    let count = right as u32 % ty.bits();
    Some(match op {
        Binary::Add => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::Multiply => left.wrapping_mul(right),
        Binary::Divide => (right != 0).then(|| left.wrapping_div(right))?,
        Binary::Remainder => (right != 0).then(|| left.wrapping_rem(right))?,
        Binary::DivideUnsigned => unsigned(left, ty).checked_div(unsigned(right, ty))? as i64,
        Binary::RemainderUnsigned => unsigned(left, ty).checked_rem(unsigned(right, ty))? as i64,
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
        Binary::ShiftLeft => left << count,
        Binary::ShiftRight => left >> count,
        Binary::ShiftRightUnsigned => (unsigned(left, ty) >> count) as i64,
        Binary::Pair | Binary::Narrow => return None,
    })
}

pub fn compare(op: Comparison, left: Constant, right: Constant) -> bool {
    use std::cmp::Ordering::{Equal, Less};
    let is_unsigned = matches!(op, Comparison::UnsignedLess | Comparison::UnsignedLessOrEqual);
    let order = match (left, right) {
        // Extending the sign keeps the unsigned order.
        (Constant::Integer(left), Constant::Integer(right)) if is_unsigned => {
            Some((left as u64).cmp(&(right as u64)))
        }
        (Constant::Integer(left), Constant::Integer(right)) => Some(left.cmp(&right)),
        (Constant::Real(left), Constant::Real(right)) => {
            f64::from_bits(left).partial_cmp(&f64::from_bits(right))
        }
        _ => (left == right).then_some(Equal),
    };
    match op {
        Comparison::Equal => order == Some(Equal),
        Comparison::NotEqual => order != Some(Equal),
        Comparison::Less | Comparison::UnsignedLess => order == Some(Less),
        Comparison::LessOrEqual | Comparison::UnsignedLessOrEqual => matches!(order, Some(Less | Equal)),
    }
}

/// The comparison that, with its operands exchanged, holds exactly when this one does not. Not for reals.
pub fn opposite(op: Comparison) -> Comparison {
    match op {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::LessOrEqual,
        Comparison::LessOrEqual => Comparison::Less,
        Comparison::UnsignedLess => Comparison::UnsignedLessOrEqual,
        Comparison::UnsignedLessOrEqual => Comparison::UnsignedLess,
    }
}

pub fn convert(op: Conversion, operand: Constant, from: Type, to: Type) -> Option<Constant> {
    let integer = |integer| Some(Constant::Integer(wrap(integer, to)));
    match (op, operand) {
        (Conversion::Numeric, Constant::Integer(operand)) => match to {
            Type::F32 => real((operand as f32).into(), to),
            Type::F64 => real(operand as f64, to),
            _ => integer(operand),
        },
        (Conversion::Numeric, Constant::Real(bits)) => match to {
            Type::I32 => integer((f64::from_bits(bits) as i32).into()),
            Type::I64 => integer(f64::from_bits(bits) as i64),
            _ => real(f64::from_bits(bits), to),
        },
        (Conversion::ZeroExtend, Constant::Integer(operand)) => integer(unsigned(operand, from) as i64),
        (Conversion::Bits, Constant::Integer(bits)) => match to {
            Type::F32 => real(f32::from_bits(bits as u32).into(), to),
            Type::F64 => real(f64::from_bits(bits as u64), to),
            _ => None,
        },
        (Conversion::Bits, Constant::Real(bits)) if !f64::from_bits(bits).is_nan() => match to {
            Type::I32 => integer((f64::from_bits(bits) as f32).to_bits().into()),
            Type::I64 => integer(bits as i64),
            _ => None,
        },
        _ => None,
    }
}
