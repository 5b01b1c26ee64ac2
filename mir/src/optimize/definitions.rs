//! How each value was made, in a form that is cheap to copy and compare.

use cranelift_entity::SecondaryMap;

use crate::ir::*;

/// An operation without its lists of operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub enum Definition {
    /// A parameter, or the result of a load or a call.
    #[default]
    Opaque,
    Constant(Constant),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    Compare(Comparison, Value, Value),
    Convert(Conversion, Value),
    Select(Value, Value, Value),
    New(ClassId),
    /// With its length.
    NewArray(Value),
    Static(ClassId),
    Length(Value),
    InstanceOf(Value, ClassSetId),
    ClassOf(Value),
}

impl Definition {
    pub fn of(op: &Op) -> Definition {
        match *op {
            Op::Constant(constant) => Definition::Constant(constant),
            Op::Unary(op, value) => Definition::Unary(op, value),
            Op::Binary(op, left, right) => Definition::Binary(op, left, right),
            Op::Compare(op, left, right) => Definition::Compare(op, left, right),
            Op::Convert(op, value) => Definition::Convert(op, value),
            Op::Select { condition, then, otherwise } => Definition::Select(condition, then, otherwise),
            Op::New { class, .. } => Definition::New(class),
            Op::NewArray { length, .. } => Definition::NewArray(length),
            Op::Static(class) => Definition::Static(class),
            Op::Length(array) => Definition::Length(array),
            Op::InstanceOf { object, classes } => Definition::InstanceOf(object, classes),
            Op::ClassOf(object) => Definition::ClassOf(object),
            _ => Definition::Opaque,
        }
    }

    /// Whether the same operands always give the same value.
    pub fn is_repeatable(self) -> bool {
        !matches!(self, Definition::Opaque | Definition::New(_) | Definition::NewArray(_))
    }

    /// Whether it may run where the program would not have run it. A division or a look at an object may rely
    /// on a test that came before.
    pub fn is_harmless(self) -> bool {
        match self {
            Definition::Binary(op, ..) => !op.divides(),
            Definition::Length(_) | Definition::InstanceOf(..) | Definition::ClassOf(_) => false,
            _ => self.is_repeatable(),
        }
    }
}

pub struct Definitions(pub SecondaryMap<Value, Definition>);

impl Definitions {
    pub fn new(function: &Function) -> Definitions {
        let mut definitions = function.value_table(Definition::Opaque);
        for instruction in function.instructions() {
            if let [result] = instruction.results[..] {
                definitions[result] = Definition::of(&instruction.op);
            }
        }
        Definitions(definitions)
    }

    pub fn of(&self, value: Value) -> Definition {
        self.0[value]
    }

    pub fn integer(&self, value: Value) -> Option<i64> {
        match self.of(value) {
            Definition::Constant(Constant::Integer(integer)) => Some(integer),
            _ => None,
        }
    }

    /// Like [`Definition::is_harmless`], but knowing which divisors are constants.
    pub fn is_harmless(&self, op: &Op) -> bool {
        match *op {
            Op::Binary(Binary::Divide | Binary::Remainder, _, divisor) if self.integer(divisor) > Some(0) => {
                true
            }
            _ => Definition::of(op).is_harmless(),
        }
    }

    pub fn is_null(&self, value: Value) -> bool {
        self.of(value) == Definition::Constant(Constant::Null)
    }

    /// The value as another plus a constant, which may be itself plus zero. The sum may wrap.
    pub fn offset(&self, value: Value) -> (Value, i64) {
        match self.of(value) {
            Definition::Binary(Binary::Add, base, added) if let Some(added) = self.integer(added) => {
                (base, added)
            }
            _ => (value, 0),
        }
    }
}

/// The block that defines each value.
pub fn homes(function: &Function) -> SecondaryMap<Value, Block> {
    let mut homes = function.value_table(function.entry());
    for (block, data) in &function.blocks {
        data.for_each_definition(|value| homes[value] = block);
    }
    homes
}

/// How often each value is used.
pub fn use_counts(function: &Function) -> SecondaryMap<Value, u32> {
    let mut counts = function.value_table(0);
    for data in function.blocks.values() {
        data.for_each_operand(|value| counts[value] += 1);
    }
    counts
}
