//! Conversions between any two concrete types, and the tests that go with them.

use jueju_frontend::program::tree::Cast;
use jueju_frontend::program::{Constant, Type};
use smallvec::smallvec;

use super::errors::Failure;
use super::{Emitter, Operand};
use crate::ir::{Comparison, Op, Type as Scalar, Value, Values};
use crate::lower::classes::Slot;
use crate::lower::dispatch::Member;
use crate::lower::flow::Filter;
use crate::lower::representation::{Form, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    Checked,
    Proven,
}

impl Emitter<'_, '_> {
    /// The conversion at every use of a value: to 效果 it drops the value, and unless it widens it is checked.
    pub(super) fn convert(&mut self, operand: Operand, to: Type) -> Option<Operand> {
        if to == self.builtins.unit && operand.ty != self.builtins.nothing {
            return Some(self.unit());
        }
        self.cast(operand, to, Trust::Checked)
    }

    /// Converts, but leaves an object the type it has if that extends the one wanted.
    pub(super) fn conform(&mut self, operand: Operand, to: Type) -> Option<Operand> {
        let is_kept = operand.ty == to || self.lowering.is_narrower(operand.ty, to);
        if is_kept { Some(operand) } else { self.convert(operand, to) }
    }

    pub(super) fn conform_all(&mut self, operands: Vec<Operand>, types: &[Type]) -> Option<Vec<Operand>> {
        operands.into_iter().zip(types).map(|(operand, &ty)| self.conform(operand, ty)).collect()
    }

    /// The scalars of all the operands, each converted to its type.
    pub(super) fn convert_all(
        &mut self,
        operands: impl IntoIterator<Item = Operand>,
        types: &[Type],
    ) -> Option<Values> {
        let mut values = Values::new();
        for (operand, &ty) in operands.into_iter().zip(types) {
            values.extend(self.convert(operand, ty)?.values);
        }
        Some(values)
    }

    pub(super) fn explicit_cast(&mut self, operand: Operand, to: Type, cast: Cast) -> Option<Operand> {
        match cast {
            Cast::Proven => self.proven_cast(operand, to),
            Cast::Checked => self.cast(operand, to, Trust::Checked),
            Cast::NotNull => {
                let operand = self.require_present(operand)?;
                self.conform(operand, to)
            }
        }
    }

    pub(super) fn proven_cast(&mut self, operand: Operand, to: Type) -> Option<Operand> {
        self.cast(operand, to, Trust::Proven)
    }

    fn cast(&mut self, operand: Operand, to: Type, trust: Trust) -> Option<Operand> {
        let types = &self.lowering.program.types;
        let (from, plain_to) = (operand.ty, types.without_null(to));
        let from_nullable = types.is_marked_nullable(from);
        if from == to {
            Some(operand)
        } else if from == self.builtins.nothing {
            self.builder.unreachable()
        } else if self.lowering.converts_freely(from, to) {
            self.lowering.convert_freely(from, to);
            Some(Operand::new(operand.values, to))
        } else if plain_to == to {
            let operand =
                if trust == Trust::Proven { self.payload(operand) } else { self.require_present(operand)? };
            self.cast_present(operand, to, trust)
        } else if from_nullable {
            let is_present = self.is_present(&operand);
            let present = |emitter: &mut Self| {
                let payload = emitter.payload(operand);
                Some(emitter.cast(payload, to, trust)?.values)
            };
            Some(Operand::new(self.choose(is_present, present, |emitter| Some(emitter.zero(to).values))?, to))
        } else {
            let mut values = self.cast(operand, plain_to, trust)?.values;
            if let Form::Flagged(_) = self.lowering.form(to) {
                values.insert(0, self.builder.bool(true));
            }
            Some(Operand::new(values, to))
        }
    }

    /// Neither type is nullable.
    fn cast_present(&mut self, operand: Operand, to: Type, trust: Trust) -> Option<Operand> {
        let from = operand.ty;
        if from == to {
            return Some(operand);
        }
        let values =
            match (self.lowering.relation(from, to), self.lowering.form(from), self.lowering.form(to)) {
                (_, Form::Never, _) => return self.builder.unreachable(),
                (Relation::Never, ..) => {
                    let arguments = self.cast_failure_arguments(operand, to)?;
                    return self.fail(Failure::WrongClass, &arguments);
                }
                (Relation::Always, Form::Object, _) => {
                    self.lowering.convert_freely(from, to);
                    operand.values
                }
                (Relation::Always, Form::Wrapper(inner), Form::Wrapper(wanted)) => {
                    self.convert(Operand::new(operand.values, inner), wanted)?.values
                }
                (Relation::Always, ..) => {
                    let class = self.lowering.instance_class(from);
                    smallvec![self.new_value_object(class, operand.values, to)]
                }
                (Relation::Sometimes, _, form) => {
                    let filter = self.lowering.filter(to);
                    if trust == Trust::Checked {
                        self.require_class(&operand, filter, to)?;
                    }
                    self.lowering.flow.narrow(from, filter, to);
                    if form == Form::Object { operand.values } else { self.unbox(operand.value(), to)? }
                }
            };
        Some(Operand::new(values, to))
    }

    pub(super) fn unbox(&mut self, object: Value, ty: Type) -> Option<Values> {
        if self.is_exact_type(ty) {
            let class = self.lowering.instance_class(ty);
            Some(self.load_slot(object, class, Slot::Content))
        } else {
            Some(self.dispatch(Operand::single(object, ty), Member::Unbox, vec![])?.values)
        }
    }

    fn require_class(&mut self, object: &Operand, filter: Filter, wanted: Type) -> Option<()> {
        let passes = self.passes(object.value(), filter);
        let arguments = self.cast_failure_arguments(object.clone(), wanted)?;
        self.guard(passes, Failure::WrongClass, &arguments)
    }

    /// For code that can work only on the very instantiation that the object's type names.
    pub(super) fn require_exact(&mut self, object: &Operand) -> Option<()> {
        if self.is_exact(object) {
            Some(())
        } else {
            self.require_class(object, Filter::Exactly(object.ty), object.ty)
        }
    }

    fn cast_failure_arguments(&mut self, operand: Operand, wanted: Type) -> Option<[Value; 2]> {
        let name = Constant::Text(self.lowering.program.show(wanted).into());
        Some([
            self.convert(operand, self.builtins.any)?.value(),
            self.constant(&name, self.builtins.text).value(),
        ])
    }

    pub(super) fn passes(&mut self, object: Value, filter: Filter) -> Value {
        self.builder.value(Op::InstanceOf { object, classes: self.lowering.class_set(filter) }, Scalar::Bool)
    }

    /// `属`
    pub(super) fn is_a(&mut self, operand: Operand, ty: Type) -> Option<Value> {
        let types = &self.lowering.program.types;
        let (from, to) = (types.without_null(operand.ty), types.without_null(ty));
        let admits_null = to != ty;
        match (self.lowering.relation(from, to), admits_null) {
            (Relation::Always, true) => Some(self.builder.bool(true)),
            (Relation::Always, false) => Some(self.is_present(&operand)),
            (Relation::Never, true) => Some(self.is_null(&operand)),
            (Relation::Never, false) => Some(self.builder.bool(false)),
            (Relation::Sometimes, _) => {
                let (is_present, filter) = (self.is_present(&operand), self.lowering.filter(to));
                let present = |emitter: &mut Self| Some(smallvec![emitter.passes(operand.value(), filter)]);
                let absent = |emitter: &mut Self| Some(smallvec![emitter.builder.bool(admits_null)]);
                Some(self.choose(is_present, present, absent)?[0])
            }
        }
    }

    /// Whether the value, which may be of any type, is not 空.
    pub(super) fn is_present(&mut self, operand: &Operand) -> Value {
        match self.lowering.form(operand.ty) {
            _ if operand.ty == self.builtins.null => self.builder.bool(false),
            Form::NullableRef(_) => self.builder.is_not_zero(operand.value()),
            Form::Flagged(_) => operand.value(),
            _ => self.builder.bool(true),
        }
    }

    pub(super) fn is_null(&mut self, operand: &Operand) -> Value {
        if let Form::NullableRef(_) = self.lowering.form(operand.ty) {
            let null = self.builder.zeros(&[Scalar::Ref])[0];
            return self.builder.compare(Comparison::Equal, operand.value(), null);
        }
        let is_present = self.is_present(operand);
        self.builder.not(is_present)
    }

    /// What a value is when it is known not to be 空.
    pub(super) fn payload(&mut self, operand: Operand) -> Operand {
        match self.lowering.form(operand.ty) {
            Form::NullableRef(inner) => Operand::new(operand.values, inner),
            Form::Flagged(inner) => Operand::new(operand.values[1..].into(), inner),
            _ => operand,
        }
    }

    /// `!`
    pub(super) fn require_present(&mut self, operand: Operand) -> Option<Operand> {
        if self.lowering.program.types.is_marked_nullable(operand.ty) {
            let is_present = self.is_present(&operand);
            self.guard(is_present, Failure::Null, &[])?;
        }
        Some(self.payload(operand))
    }
}
