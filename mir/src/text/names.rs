//! The words that both the printer and the parser use.

use crate::ir::{Binary, Comparison, Conversion, Effect, Lane, Type, Unary};

pub(super) trait Named: Copy + Sized {
    fn name(self) -> &'static str;
    fn from_name(name: &str) -> Option<Self>;
}

macro_rules! names {
    ($($ty:ident { $($variant:ident $({ $($fields:tt)* })? $name:literal),* $(,)? })*) => {$(
        impl Named for $ty {
            fn name(self) -> &'static str {
                match self { $($ty::$variant $({ $($fields)* })? => $name),* }
            }

            fn from_name(name: &str) -> Option<Self> {
                match name { $($name => Some($ty::$variant $({ $($fields)* })?),)* _ => None }
            }
        }
    )*};
}

const TYPES: [(Type, &str); 14] = [
    (Type::Bool, "bool"),
    (Type::I8, "i8"),
    (Type::I16, "i16"),
    (Type::I32, "i32"),
    (Type::I64, "i64"),
    (Type::F32, "f32"),
    (Type::F64, "f64"),
    (Type::Ref, "ref"),
    (Type::Vector(Lane::I8), "i8x16"),
    (Type::Vector(Lane::I16), "i16x8"),
    (Type::Vector(Lane::I32), "i32x4"),
    (Type::Vector(Lane::I64), "i64x2"),
    (Type::Vector(Lane::F32), "f32x4"),
    (Type::Vector(Lane::F64), "f64x2"),
];

impl Named for Type {
    fn name(self) -> &'static str {
        TYPES.iter().find(|entry| entry.0 == self).expect("every type has a name").1
    }

    fn from_name(name: &str) -> Option<Type> {
        TYPES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

names! {
    Effect { Pure "pure", Reads "reads", Writes "writes" }
    Unary {
        Copy "copy", Negate "neg", Not "not", CountOnes "count_ones", LeadingZeros "leading_zeros",
        TrailingZeros "trailing_zeros", Absolute "abs", SquareRoot "sqrt", Floor "floor", Ceiling "ceiling",
        Truncate "truncate", Nearest "nearest",
    }
    Binary {
        Add "add", Subtract "sub", Multiply "mul", Divide "div", Remainder "rem", And "and", Or "or",
        Xor "xor", ShiftLeft "shl", ShiftRight "shr", ShiftRightUnsigned "ushr", DivideUnsigned "udiv",
        RemainderUnsigned "urem", Pair "pair", Narrow "narrow",
    }
    Comparison {
        Equal "eq", NotEqual "ne", Less "lt", LessOrEqual "le", UnsignedLess "ult", UnsignedLessOrEqual "ule",
    }
    Conversion {
        Numeric "convert", ZeroExtend "zero_extend", Bits "bits", Splat "splat", SumLanes "sum_lanes", Ramp "ramp",
        Widen { is_high: false, is_signed: true } "widen_low", Widen { is_high: true, is_signed: true } "widen_high",
        Widen { is_high: false, is_signed: false } "zero_extend_low",
        Widen { is_high: true, is_signed: false } "zero_extend_high",
        Half { is_high: false } "low_half", Half { is_high: true } "high_half",
    }
}
