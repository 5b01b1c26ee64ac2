//! The operations that instructions perform.

use super::{
    ClassId, ClassSetId, ExternalId, FieldId, FunctionId, GlobalId, SelectorId, TextId, Value, Values,
    VariableId,
};

/// Its type is that of the value or global that holds it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Constant {
    /// An integer, sign-extended from its type, or a `Bool` as 0 or 1.
    Integer(i64),
    /// The bits of an `f64`. An `F32` is held exactly.
    Real(u64),
    Null,
    Text(TextId),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Op {
    Constant(Constant),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// Gives a `Bool`. Both operands have one type; `Ref`s are only equal or not.
    Compare(Comparison, Value, Value),
    /// Converts a number or a `Bool` to the result's type.
    Convert(Conversion, Value),
    Select {
        condition: Value,
        then: Value,
        otherwise: Value,
    },
    Call(Call),
    /// Unless the condition holds, calls `failure`, which never returns. Errors go to the caller, so
    /// inside a 尝试 a branch and an `Invoke` stand in its place.
    Guard {
        condition: Value,
        failure: FunctionId,
        arguments: Values,
    },
    /// A new object with these values in its first fields and zero in the rest.
    New {
        class: ClassId,
        fields: Values,
    },
    /// A new array of zeros. The length is an `I32` and not negative.
    NewArray {
        class: ClassId,
        length: Value,
    },
    /// The one object of a class without fields, such as a closure that captures nothing.
    Static(ClassId),
    LoadField {
        object: Value,
        field: FieldId,
    },
    StoreField {
        object: Value,
        field: FieldId,
        value: Value,
    },
    /// The `I32` length of any array.
    Length(Value),
    LoadElement(Element),
    StoreElement(Element, Value),
    /// Copies elements between two arrays of the class, which may be one array. The ranges are in bounds.
    CopyElements {
        class: ClassId,
        from: Value,
        from_index: Value,
        to: Value,
        to_index: Value,
        count: Value,
    },
    LoadGlobal(GlobalId),
    StoreGlobal(GlobalId, Value),
    /// Whether the object, which is not null, has one of the classes.
    InstanceOf {
        object: Value,
        classes: ClassSetId,
    },
    /// The `I32` index of the object's class in the module.
    ClassOf(Value),
    /// Tells a debugger that the variable now holds this value, which is no `Ref`.
    Note {
        variable: VariableId,
        value: Value,
    },
}

/// One part of one element of an array of exactly this class. The index is an `I32` within bounds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Element {
    pub class: ClassId,
    pub array: Value,
    pub index: Value,
    pub part: u8,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Values,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Callee {
    Direct(FunctionId),
    /// Chosen by the class of the first argument, which is not null.
    Virtual(SelectorId),
    /// Never in an `Invoke`, since it cannot throw.
    External(ExternalId),
}

/// The result has the operand's type.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Unary {
    /// The operand itself, of any type.
    Copy,
    /// Of an integer (wrapping) or a real.
    Negate,
    /// Of each bit of an integer, or of a `Bool`.
    Not,
    CountOnes,
    LeadingZeros,
    TrailingZeros,
    /// Of a real, as are the rest.
    Absolute,
    SquareRoot,
    Floor,
    Ceiling,
    Truncate,
    /// To the nearest whole number, ties to even.
    Nearest,
}

/// Operands and result have one type, except for a shift count, an `I32`, and for the last two. Integers wrap.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// For integers the divisor is not zero, and the least value over -1 wraps to itself.
    Divide,
    /// Of integers, with the dividend's sign. The divisor is not zero; any value over -1 leaves 0.
    Remainder,
    /// Of integers that are not negative, as is `RemainderUnsigned`. The divisor is not zero.
    DivideUnsigned,
    RemainderUnsigned,
    /// Of integers or `Bool`s, as are `Or` and `Xor`.
    And,
    Or,
    Xor,
    /// The count is taken modulo the width, in all three shifts.
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    /// From two `F64`s, the vector that holds them.
    Pair,
    /// From two vectors of integers, the one that holds the low half of each of their lanes.
    Narrow,
}

/// Integers compare as signed unless the name says otherwise. With a NaN only `NotEqual` holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    UnsignedLess,
    UnsignedLessOrEqual,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Conversion {
    /// Keeps the value where it can: sign-extends, truncates or rounds. A real becomes an `I32` or `I64` by
    /// rounding towards zero and saturating, with NaN as 0.
    Numeric,
    /// Widens an integer or a `Bool` with zeros.
    ZeroExtend,
    /// Between `F32` and `I32`, or `F64` and `I64`, keeping the bits.
    Bits,
    /// From a scalar to a vector that has it in every lane.
    Splat,
    /// From a vector of integers to the wrapping sum of its lanes.
    SumLanes,
    /// From an `I32` to the vector whose lanes count up from it.
    Ramp,
    /// From one half of a vector of integers to a vector whose lanes are twice as wide.
    Widen { is_high: bool, is_signed: bool },
    /// From a vector of two lanes to one of them.
    Half { is_high: bool },
}
