//! `是` and `即是`, which box and call 试等 only where the types leave no shorter way.

use jueju_frontend::program::{ClassKind, Type};
use smallvec::smallvec;

use super::{Emitter, Operand};
use crate::ir::{Binary, Comparison, Conversion, Type as Scalar, Value};
use crate::lower::representation::Form;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equality {
    ByValue,
    ByIdentity,
}

impl Emitter<'_, '_> {
    pub(super) fn equal(&mut self, left: Operand, right: Operand, equality: Equality) -> Option<Value> {
        let types = &self.lowering.program.types;
        let (plain_left, plain_right) = (types.without_null(left.ty), types.without_null(right.ty));
        if left.ty == self.builtins.null {
            Some(self.is_null(&right))
        } else if right.ty == self.builtins.null {
            Some(self.is_null(&left))
        } else if self.lowering.is_object_or_null(left.ty)
            && self.lowering.is_object_or_null(right.ty)
            && (equality == Equality::ByIdentity || self.equals_only_itself(plain_left))
        {
            Some(self.builder.compare(Comparison::Equal, left.value(), right.value()))
        } else if plain_left != left.ty {
            let (is_present, payload) = (self.is_present(&left), self.payload(left));
            let present =
                |emitter: &mut Self| Some(smallvec![emitter.equal(payload, right.clone(), equality)?]);
            Some(self.choose(is_present, present, |emitter| Some(smallvec![emitter.is_null(&right)]))?[0])
        } else if plain_right == left.ty && self.has_built_in_equality(left.ty) {
            let (is_present, payload) = (self.is_present(&right), self.payload(right));
            let present = |emitter: &mut Self| Some(smallvec![emitter.built_in_equal(left, payload)?]);
            Some(self.choose(is_present, present, |emitter| Some(smallvec![emitter.builder.bool(false)]))?[0])
        } else {
            let equals = self.lowering.program.library_function("试等");
            Some(self.call_function(equals, &[], vec![left, right], true)?.value())
        }
    }

    /// Whether no object of the type has a 试等 of its own.
    fn equals_only_itself(&mut self, ty: Type) -> bool {
        let program = &mut self.lowering.program;
        let Some(class) = program.types.class_of(ty) else { return true };
        let equals = program.library_function("试等");
        program.classes[class].kind == ClassKind::Enum
            || program.classes[class].is_final && program.implementation(class, equals) == equals
    }

    fn has_built_in_equality(&mut self, ty: Type) -> bool {
        ty == self.builtins.text || matches!(self.lowering.form(ty), Form::Scalar(_) | Form::Unit)
    }

    fn built_in_equal(&mut self, left: Operand, right: Operand) -> Option<Value> {
        match self.lowering.form(left.ty) {
            Form::Unit => Some(self.builder.bool(true)),
            Form::Scalar(Scalar::F32) => Some(self.same_real(left.value(), right.value(), Scalar::I32)),
            Form::Scalar(Scalar::F64) => Some(self.same_real(left.value(), right.value(), Scalar::I64)),
            Form::Scalar(_) => Some(self.builder.compare(Comparison::Equal, left.value(), right.value())),
            _ => {
                let equals = self.lowering.program.library_function("文相等");
                Some(self.call_direct(equals, &[], vec![left, right])?.value())
            }
        }
    }

    /// Whether two reals have the same bits, or are both NaN.
    fn same_real(&mut self, left: Value, right: Value, bits: Scalar) -> Value {
        let builder = &mut self.builder;
        let [left_bits, right_bits] = [left, right].map(|real| builder.convert(Conversion::Bits, real, bits));
        let [left_nan, right_nan] =
            [left, right].map(|real| builder.compare(Comparison::NotEqual, real, real));
        let same_bits = builder.compare(Comparison::Equal, left_bits, right_bits);
        let both_nan = builder.binary(Binary::And, left_nan, right_nan);
        builder.binary(Binary::Or, same_bits, both_nan)
    }
}
