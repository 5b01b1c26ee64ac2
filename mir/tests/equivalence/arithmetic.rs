//! The interpreter's arithmetic, written apart from the optimiser's so that each checks the other.

use jueju_mir::ir::{Binary, Comparison, Conversion, Type, Unary};

#[derive(Clone, PartialEq, Debug)]
pub enum Datum {
    Integer(i64),
    Real(f64),
    Null,
    Object(usize),
    Lanes(Vec<Datum>),
}

use Datum::{Integer, Lanes, Real};

impl Datum {
    pub fn integer(&self) -> i64 {
        let Integer(integer) = self else { panic!("{self:?} is no integer") };
        *integer
    }
}

fn fit(integer: i128, ty: Type) -> Datum {
    Integer(match ty {
        Type::Bool => integer as i64 & 1,
        Type::I32 => i64::from(integer as i32),
        Type::I64 => integer as i64,
        _ => panic!("the generator makes no {ty}"),
    })
}

fn unsigned(integer: i64, ty: Type) -> i128 {
    i128::from(integer).rem_euclid(1 << ty.bits())
}

pub fn unary(op: Unary, operand: &Datum, ty: Type) -> Datum {
    match (op, operand) {
        (Unary::Copy, _) => operand.clone(),
        (_, Lanes(lanes)) => Lanes(lanes.iter().map(|lane| unary(op, lane, ty.lane())).collect()),
        (Unary::Negate, &Integer(integer)) => fit(-i128::from(integer), ty),
        (Unary::Not, &Integer(integer)) => fit((!integer).into(), ty),
        _ => panic!("the generator makes no {op:?} of {operand:?}"),
    }
}

pub fn binary(op: Binary, left: &Datum, right: &Datum, ty: Type) -> Datum {
    match (left, right) {
        _ if op == Binary::Pair => Lanes(vec![left.clone(), right.clone()]),
        (Lanes(left), Lanes(right)) if op == Binary::Narrow => {
            Lanes(left.iter().chain(right).map(|lane| fit(lane.integer().into(), ty.lane())).collect())
        }
        (Lanes(left), Lanes(right)) => {
            Lanes(left.iter().zip(right).map(|(a, b)| binary(op, a, b, ty.lane())).collect())
        }
        (Lanes(left), count) => Lanes(left.iter().map(|lane| binary(op, lane, count, ty.lane())).collect()),
        (&Real(left), &Real(right)) => Real(match op {
            Binary::Add => left + right,
            Binary::Subtract => left - right,
            Binary::Multiply => left * right,
            _ => left / right,
        }),
        _ => fit(exactly(op, left.integer(), right.integer(), ty), ty),
    }
}

fn exactly(op: Binary, left: i64, right: i64, ty: Type) -> i128 {
    let (a, b, count) = (i128::from(left), i128::from(right), right.rem_euclid(ty.bits().into()));
    match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide => a / b,
        Binary::Remainder => a % b,
        Binary::DivideUnsigned => unsigned(left, ty) / unsigned(right, ty),
        Binary::RemainderUnsigned => unsigned(left, ty) % unsigned(right, ty),
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => a << count,
        Binary::ShiftRight => a >> count,
        Binary::ShiftRightUnsigned => unsigned(left, ty) >> count,
        Binary::Pair | Binary::Narrow => panic!("{op:?} makes no integer"),
    }
}

pub fn compare(op: Comparison, left: &Datum, right: &Datum, ty: Type) -> Datum {
    let (Lanes(left), Lanes(right)) = (left, right) else {
        return Integer(holds(op, left, right, ty).into());
    };
    Lanes(left.iter().zip(right).map(|(a, b)| Integer(-i64::from(holds(op, a, b, ty.lane())))).collect())
}

pub fn select(condition: &Datum, then: &Datum, otherwise: &Datum) -> Datum {
    match (condition, then, otherwise) {
        (Lanes(masks), Lanes(then), Lanes(otherwise)) => {
            assert!(masks.iter().all(|mask| matches!(mask, Integer(0 | -1))), "{masks:?} are no masks");
            Lanes(masks.iter().zip(then).zip(otherwise).map(|((mask, a), b)| select(mask, a, b)).collect())
        }
        _ => if condition.integer() == 0 { otherwise } else { then }.clone(),
    }
}

fn holds(op: Comparison, left: &Datum, right: &Datum, ty: Type) -> bool {
    match (op, left, right) {
        (Comparison::Equal, ..) => left == right,
        (Comparison::NotEqual, ..) => left != right,
        (Comparison::Less, Real(left), Real(right)) => left < right,
        (Comparison::LessOrEqual, Real(left), Real(right)) => left <= right,
        (Comparison::Less, ..) => left.integer() < right.integer(),
        (Comparison::LessOrEqual, ..) => left.integer() <= right.integer(),
        (Comparison::UnsignedLess, ..) => unsigned(left.integer(), ty) < unsigned(right.integer(), ty),
        (Comparison::UnsignedLessOrEqual, ..) => {
            unsigned(left.integer(), ty) <= unsigned(right.integer(), ty)
        }
    }
}

pub fn convert(op: Conversion, operand: &Datum, from: Type, to: Type) -> Datum {
    match (op, operand) {
        (Conversion::Splat, _) => Lanes(vec![operand.clone(); to.lane_count()]),
        (Conversion::SumLanes, Lanes(lanes)) => {
            fit(lanes.iter().map(|lane| i128::from(lane.integer())).sum(), to)
        }
        (Conversion::Ramp, &Integer(first)) => {
            Lanes((0..to.lane_count() as i128).map(|step| fit(i128::from(first) + step, from)).collect())
        }
        (Conversion::Half { is_high }, Lanes(lanes)) => lanes[usize::from(is_high)].clone(),
        (Conversion::Widen { is_high, is_signed }, Lanes(lanes)) => {
            let half = &lanes[usize::from(is_high) * to.lane_count()..][..to.lane_count()];
            let op = if is_signed { Conversion::Numeric } else { Conversion::ZeroExtend };
            Lanes(half.iter().map(|lane| convert(op, lane, from.lane(), to.lane())).collect())
        }
        (Conversion::ZeroExtend, &Integer(integer)) => fit(unsigned(integer, from), to),
        (Conversion::Numeric, &Integer(integer)) if to == Type::F64 => Real(integer as f64),
        (Conversion::Numeric, &Integer(integer)) => fit(integer.into(), to),
        (Conversion::Numeric, &Real(real)) if to == Type::I32 => Integer((real as i32).into()),
        _ => panic!("the generator makes no {op:?} of {operand:?}"),
    }
}
