//! The one table of intrinsics: what each `【内建("名")】` function of the library expands to.
//!
//! An intrinsic works by the concrete types of the declaration that names it, with a receiver as its first
//! operand. Only `array_get`, `array_set`, `check_index`, `divide` and `remainder` check anything.

use jueju_frontend::program::Type;
use smallvec::smallvec;

use super::errors::Failure;
use super::{Emitter, Operand};
use crate::ir::{Binary, Comparison, Conversion, Element, Op, Type as Scalar, Unary, Value, Values};
use crate::lower::classes::{Slot, text_class};

#[derive(Clone, Copy)]
enum Intrinsic {
    Number(NumberIntrinsic),
    Array(ArrayIntrinsic),
    Text(TextIntrinsic),
    Type(TypeIntrinsic),
    /// Hints that control seldom gets here.
    Cold,
}

#[derive(Clone, Copy)]
enum NumberIntrinsic {
    Convert(Conversion),
    Unary(Unary),
    /// Both operands are first widened to the result's type.
    Binary(Binary),
    /// The count is a 数.
    Shift(Binary),
    UnsignedLess,
}

#[derive(Clone, Copy)]
enum ArrayIntrinsic {
    /// `(length)`, all zeros.
    New,
    /// Of a 组 or a 文.
    Length,
    Get {
        is_checked: bool,
    },
    Set {
        is_checked: bool,
    },
    /// `(from, index, to, index, count)`. The ranges may overlap.
    Copy,
    /// `(index, length)`
    CheckIndex,
}

/// Those with a scalar are for the texts whose 字 each take one of it.
#[derive(Clone, Copy)]
enum TextIntrinsic {
    New(Scalar),
    Get(Scalar),
    Set(Scalar),
    /// The bytes in each 字.
    Width,
    Hash,
    SetHash,
}

/// These speak of the declaration's type arguments.
#[derive(Clone, Copy)]
enum TypeIntrinsic {
    Zero,
    /// A constant, so that the branch it rules out is never instantiated.
    Same,
    /// Between two types that are the same.
    Reinterpret,
    /// `属`
    IsA,
    /// As `属`, but the type arguments must be the same too.
    IsExactly,
    /// Of an object that has passed `is_exactly`.
    CastExactly,
}

fn look_up(name: &str) -> Intrinsic {
    use Intrinsic::{Array, Number, Text, Type};
    use {ArrayIntrinsic as A, NumberIntrinsic as N, TextIntrinsic as T, TypeIntrinsic as Y};
    match name {
        "convert" => Number(N::Convert(Conversion::Numeric)),
        "zero_extend" => Number(N::Convert(Conversion::ZeroExtend)),
        "bits" => Number(N::Convert(Conversion::Bits)),
        "not" => Number(N::Unary(Unary::Not)),
        "count_ones" => Number(N::Unary(Unary::CountOnes)),
        "leading_zeros" => Number(N::Unary(Unary::LeadingZeros)),
        "trailing_zeros" => Number(N::Unary(Unary::TrailingZeros)),
        "absolute" => Number(N::Unary(Unary::Absolute)),
        "square_root" => Number(N::Unary(Unary::SquareRoot)),
        "floor" => Number(N::Unary(Unary::Floor)),
        "ceiling" => Number(N::Unary(Unary::Ceiling)),
        "truncate" => Number(N::Unary(Unary::Truncate)),
        "nearest" => Number(N::Unary(Unary::Nearest)),
        "add" => Number(N::Binary(Binary::Add)),
        "subtract" => Number(N::Binary(Binary::Subtract)),
        "multiply" => Number(N::Binary(Binary::Multiply)),
        "divide" => Number(N::Binary(Binary::Divide)),
        "remainder" => Number(N::Binary(Binary::Remainder)),
        "and" => Number(N::Binary(Binary::And)),
        "or" => Number(N::Binary(Binary::Or)),
        "xor" => Number(N::Binary(Binary::Xor)),
        "shift_left" => Number(N::Shift(Binary::ShiftLeft)),
        "shift_right" => Number(N::Shift(Binary::ShiftRight)),
        "shift_right_unsigned" => Number(N::Shift(Binary::ShiftRightUnsigned)),
        "unsigned_less" => Number(N::UnsignedLess),
        "array_new" => Array(A::New),
        "length" => Array(A::Length),
        "array_get" => Array(A::Get { is_checked: true }),
        "array_get_unchecked" => Array(A::Get { is_checked: false }),
        "array_set" => Array(A::Set { is_checked: true }),
        "array_set_unchecked" => Array(A::Set { is_checked: false }),
        "array_copy" => Array(A::Copy),
        "check_index" => Array(A::CheckIndex),
        "text_new_1" => Text(T::New(Scalar::I8)),
        "text_new_2" => Text(T::New(Scalar::I16)),
        "text_new_4" => Text(T::New(Scalar::I32)),
        "text_get_1" => Text(T::Get(Scalar::I8)),
        "text_get_2" => Text(T::Get(Scalar::I16)),
        "text_get_4" => Text(T::Get(Scalar::I32)),
        "text_set_1" => Text(T::Set(Scalar::I8)),
        "text_set_2" => Text(T::Set(Scalar::I16)),
        "text_set_4" => Text(T::Set(Scalar::I32)),
        "text_width" => Text(T::Width),
        "text_hash" => Text(T::Hash),
        "text_set_hash" => Text(T::SetHash),
        "zero" => Type(Y::Zero),
        "same_type" => Type(Y::Same),
        "reinterpret" => Type(Y::Reinterpret),
        "is_a" => Type(Y::IsA),
        "is_exactly" => Type(Y::IsExactly),
        "cast_exactly" => Type(Y::CastExactly),
        "cold" => Intrinsic::Cold,
        _ => panic!("the library names an unknown intrinsic, {name}"),
    }
}

impl Emitter<'_, '_> {
    pub(super) fn intrinsic(
        &mut self,
        name: &str,
        type_arguments: &[Type],
        operands: Vec<Operand>,
        result: Type,
    ) -> Option<Values> {
        match look_up(name) {
            // A generic sum of 断止 starts from `zero`, which is all that it can ever hold.
            Intrinsic::Number(_) if operands[0].ty == self.builtins.nothing => Some(self.zero(result).values),
            Intrinsic::Number(intrinsic) => {
                Some(smallvec![self.number_intrinsic(intrinsic, &operands, result)?])
            }
            Intrinsic::Array(intrinsic) => self.array_intrinsic(intrinsic, &operands, result),
            Intrinsic::Text(intrinsic) => self.text_intrinsic(intrinsic, &operands, result),
            Intrinsic::Type(intrinsic) => self.type_intrinsic(intrinsic, type_arguments, operands, result),
            Intrinsic::Cold => {
                self.builder.mark_cold();
                Some(Values::new())
            }
        }
    }

    fn number_intrinsic(
        &mut self,
        intrinsic: NumberIntrinsic,
        operands: &[Operand],
        result: Type,
    ) -> Option<Value> {
        let (mut first, result) = (operands[0].value(), self.lowering.scalars(result)[0]);
        let builder = &mut self.builder;
        Some(match intrinsic {
            NumberIntrinsic::Convert(conversion) => {
                if builder.type_of(first).is_real() && result.bits() < 32 {
                    first = builder.convert(conversion, first, Scalar::I32);
                }
                builder.convert(conversion, first, result)
            }
            NumberIntrinsic::Unary(op) => {
                let value = builder.value(Op::Unary(op, first), builder.type_of(first));
                builder.convert(Conversion::Numeric, value, result)
            }
            NumberIntrinsic::Binary(op) => {
                let [left, right] = [first, operands[1].value()]
                    .map(|value| builder.convert(Conversion::Numeric, value, result));
                self.checked_binary(op, left, right)?
            }
            NumberIntrinsic::Shift(op) => {
                let shifted = builder.convert(Conversion::Numeric, first, result);
                builder.binary(op, shifted, operands[1].value())
            }
            NumberIntrinsic::UnsignedLess => {
                builder.compare(Comparison::UnsignedLess, first, operands[1].value())
            }
        })
    }

    fn array_intrinsic(
        &mut self,
        intrinsic: ArrayIntrinsic,
        operands: &[Operand],
        result: Type,
    ) -> Option<Values> {
        let first = operands[0].value();
        if let ArrayIntrinsic::Get { is_checked: true } | ArrayIntrinsic::Set { is_checked: true } = intrinsic
        {
            let length = self.builder.value(Op::Length(first), Scalar::I32);
            self.check_index(operands[1].value(), length)?;
        }
        let operand = |index: usize| operands[index].clone();
        match intrinsic {
            ArrayIntrinsic::New => return Some(self.new_array(result, first).values),
            ArrayIntrinsic::Length => {
                return Some(self.builder.instruction(Op::Length(first), &[Scalar::I32]));
            }
            ArrayIntrinsic::Get { .. } => return Some(self.read_item(operand(0), operand(1))?.values),
            ArrayIntrinsic::Set { .. } => self.write_item(operand(0), operand(1), operand(2))?,
            ArrayIntrinsic::CheckIndex => self.check_index(first, operands[1].value())?,
            ArrayIntrinsic::Copy if self.is_exact_type(operands[0].ty) => {
                let class = self.lowering.instance_class(operands[0].ty);
                let [from, from_index, to, to_index, count] =
                    std::array::from_fn(|index| operands[index].value());
                self.builder.effect(Op::CopyElements { class, from, from_index, to, to_index, count })
            }
            ArrayIntrinsic::Copy => self.copy_item_by_item(operands)?,
        }
        Some(Values::new())
    }

    fn check_index(&mut self, index: Value, length: Value) -> Option<()> {
        let is_within = self.builder.compare(Comparison::UnsignedLess, index, length);
        self.guard(is_within, Failure::OutOfBounds, &[index, length])
    }

    /// For arrays whose items may be held differently. It goes backwards if that could overwrite its own input.
    fn copy_item_by_item(&mut self, operands: &[Operand]) -> Option<()> {
        let [from_index, to_index, count] = [1, 3, 4].map(|index| operands[index].value());
        let [zero, one] = [0, 1].map(|integer| self.builder.integer(integer, Scalar::I32));
        let is_backwards = self.builder.compare(Comparison::Less, from_index, to_index);
        let (header, copied) = self.builder.start_block(&[zero]);
        let mut done = vec![];
        let is_unfinished = self.builder.compare(Comparison::Less, copied[0], count);
        self.exit_unless(is_unfinished, &mut done);

        let next = self.builder.binary(Binary::Add, copied[0], one);
        let from_end = self.builder.binary(Binary::Subtract, count, next);
        let select = Op::Select { condition: is_backwards, then: from_end, otherwise: copied[0] };
        let offset = self.builder.value(select, Scalar::I32);
        let [source, target] = [from_index, to_index]
            .map(|start| Operand::single(self.builder.binary(Binary::Add, start, offset), self.builtins.int));
        let item = self.read_item(operands[0].clone(), source);
        if item.and_then(|item| self.write_item(operands[2].clone(), target, item)).is_some() {
            self.builder.jump(header, &[next]);
        }
        self.builder.enter(done)
    }

    fn text_intrinsic(
        &mut self,
        intrinsic: TextIntrinsic,
        operands: &[Operand],
        result: Type,
    ) -> Option<Values> {
        let first = operands[0].value();
        let element =
            |unit| Element { class: text_class(unit), array: first, index: operands[1].value(), part: 0 };
        let any_text = text_class(Scalar::I8);
        Some(match intrinsic {
            TextIntrinsic::New(unit) => self
                .builder
                .instruction(Op::NewArray { class: text_class(unit), length: first }, &[Scalar::Ref]),
            TextIntrinsic::Get(unit) => {
                let code = self.builder.value(Op::LoadElement(element(unit)), unit);
                smallvec![self.builder.convert(
                    Conversion::ZeroExtend,
                    code,
                    self.lowering.scalars(result)[0]
                )]
            }
            TextIntrinsic::Set(unit) => {
                let code = self.builder.convert(Conversion::Numeric, operands[2].value(), unit);
                self.builder.instruction(Op::StoreElement(element(unit), code), &[])
            }
            TextIntrinsic::Width => smallvec![self.text_width(first)],
            TextIntrinsic::Hash => self.load_slot(first, any_text, Slot::Content),
            TextIntrinsic::SetHash => {
                self.store_slot(first, any_text, Slot::Content, &operands[1].values);
                Values::new()
            }
        })
    }

    /// Chosen by tests of the class, so that the optimiser learns the class from a test of the width.
    fn text_width(&mut self, text: Value) -> Value {
        let builder = &mut self.builder;
        let class = builder.value(Op::ClassOf(text), Scalar::I32);
        let widest = builder.integer(4, Scalar::I32);
        [Scalar::I16, Scalar::I8].into_iter().fold(widest, |otherwise, unit| {
            let wanted = builder.integer(text_class(unit).as_u32().into(), Scalar::I32);
            let condition = builder.compare(Comparison::Equal, class, wanted);
            let then = builder.integer((unit.bits() / 8).into(), Scalar::I32);
            builder.value(Op::Select { condition, then, otherwise }, Scalar::I32)
        })
    }

    fn type_intrinsic(
        &mut self,
        intrinsic: TypeIntrinsic,
        arguments: &[Type],
        mut operands: Vec<Operand>,
        result: Type,
    ) -> Option<Values> {
        Some(match intrinsic {
            TypeIntrinsic::Zero => self.zero(result).values,
            TypeIntrinsic::Same => smallvec![self.builder.bool(arguments[0] == arguments[1])],
            TypeIntrinsic::Reinterpret => self.proven_cast(operands.remove(0), result)?.values,
            TypeIntrinsic::IsA => smallvec![self.is_a(operands.remove(0), arguments[0])?],
            TypeIntrinsic::IsExactly => {
                smallvec![self.passes(operands[0].value(), self.lowering.exact_filter(arguments[0]))]
            }
            TypeIntrinsic::CastExactly => {
                let object = operands.remove(0);
                self.lowering.flow.narrow(object.ty, self.lowering.exact_filter(result), result);
                if self.lowering.is_object_or_null(result) {
                    object.values
                } else {
                    self.unbox(object.value(), result)?
                }
            }
        })
    }
}
