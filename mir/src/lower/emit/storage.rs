//! Reading and writing fields, items of arrays, and globals.

use jueju_frontend::program::tree::{Expr, ExprKind};
use jueju_frontend::program::{FieldId, GlobalId, Type};
use smallvec::smallvec;

use super::errors::Failure;
use super::{Emitter, Operand};
use crate::ir::{self, Callee, Element, Op, Type as Scalar, Value, Values};
use crate::lower::assumptions::Assumption;
use crate::lower::classes::Slot;
use crate::lower::dispatch::Member;
use crate::lower::representation::Form;

impl Emitter<'_, '_> {
    pub(super) fn load_slot(&mut self, object: Value, class: ir::ClassId, slot: Slot) -> Values {
        let fields = self.lowering.classes.fields(class, slot).into_iter();
        fields
            .map(|field| {
                self.builder.value(Op::LoadField { object, field }, self.lowering.tables.fields[field].ty)
            })
            .collect()
    }

    pub(super) fn store_slot(&mut self, object: Value, class: ir::ClassId, slot: Slot, values: &[Value]) {
        for (field, &value) in self.lowering.classes.fields(class, slot).into_iter().zip(values) {
            self.builder.effect(Op::StoreField { object, field, value });
        }
    }

    /// Throws 空值错误 if storage that is still zero was read, and zero is no value of its type. The test is
    /// left out while the assumption holds.
    pub(super) fn check_ready(&mut self, operand: Operand, is_ready: Option<Assumption>) -> Option<Operand> {
        let mut content = operand.ty;
        while let Form::Wrapper(inner) = self.lowering.form(content) {
            content = inner;
        }
        match self.lowering.form(content) {
            Form::Object | Form::Never if is_ready.is_some_and(|is_ready| self.relies_on(is_ready)) => {}
            Form::Object => {
                let is_set = self.builder.is_not_zero(operand.value());
                self.guard(is_set, Failure::Null, &[])?;
            }
            Form::Never => self.fail(Failure::Null, &[])?,
            _ => {}
        }
        Some(operand)
    }

    /// The object as one that has the field, and the instantiation of the field's class that its type extends.
    fn field_holder(&mut self, object: Operand, field: FieldId) -> Option<(Operand, Type)> {
        let owner = self.lowering.program.fields[field].owner;
        let erased = vec![self.builtins.anything; self.lowering.program.classes[owner].generics.len()];
        let object = self.receiver(object, owner, &erased)?;
        let view = self.lowering.view(object.ty, owner).expect("a receiver extends the owner");
        Some((object, view))
    }

    pub(super) fn read_field(&mut self, object: Operand, field: FieldId) -> Option<Operand> {
        let (object, view) = self.field_holder(object, field)?;
        if let Form::Wrapper(inner) = self.lowering.form(view) {
            return Some(Operand::new(object.values, inner));
        }
        if self.lowering.is_instantiation(view) && !self.is_exact(&object) {
            return self.dispatch(object, Member::GetField(field), vec![]);
        }
        let class = self.lowering.instance_class(view);
        let values = self.load_slot(object.value(), class, Slot::Field(field));
        let operand = Operand::new(values, self.lowering.field_type(field, view));
        self.check_ready(operand, Some(Assumption::FieldReady(field)))
    }

    pub(super) fn assign_field(&mut self, object: &Expr, field: FieldId, value: &Expr) -> Option<()> {
        if let ExprKind::Local(local) = object.kind
            && let Form::Wrapper(inner) = self.lowering.form(self.local_type(local))
        {
            let values = self.expr_as(value, inner)?;
            self.write_local(local, &values);
            return Some(());
        }
        let (object, value) = (self.expr(object)?, self.expr(value)?);
        self.write_field(object, field, value)
    }

    pub(super) fn write_field(&mut self, object: Operand, field: FieldId, value: Operand) -> Option<()> {
        let (object, view) = self.field_holder(object, field)?;
        if self.lowering.is_instantiation(view) && !self.is_exact(&object) {
            return self.dispatch(object, Member::SetField(field), vec![value]).map(drop);
        }
        let (class, ty) = (self.lowering.instance_class(view), self.lowering.field_type(field, view));
        let value = self.convert(value, ty)?;
        self.store_slot(object.value(), class, Slot::Field(field), &value.values);
        Some(())
    }

    /// An array of zeros. The length is not negative.
    pub(super) fn new_array(&mut self, ty: Type, length: Value) -> Operand {
        let class = self.lowering.instance_class(ty);
        self.lowering.flow.add(ty, class);
        Operand::exact(self.builder.value(Op::NewArray { class, length }, Scalar::Ref), ty)
    }

    /// The array is made first, so that a long list of items need not be held all at once.
    pub(super) fn array_of(&mut self, items: &[Expr], ty: Type) -> Option<Operand> {
        let length = self.builder.integer(items.len() as i64, Scalar::I32);
        let array = self.new_array(ty, length);
        for (index, item) in (0..).zip(items) {
            let item = self.expr(item)?;
            let index = Operand::single(self.builder.integer(index, Scalar::I32), self.builtins.int);
            self.write_item(array.clone(), index, item)?;
        }
        Some(array)
    }

    /// The type of an exact array's items, and the place of each scalar of one of them.
    fn item_parts(
        &mut self,
        array: &Operand,
        index: &Operand,
    ) -> (Type, impl Iterator<Item = Element> + use<>) {
        let item = self.lowering.item_type(array.ty).expect("it is an array");
        let (class, array, index) = (self.lowering.instance_class(array.ty), array.value(), index.value());
        (item, (0..=u8::MAX).map(move |part| Element { class, array, index, part }))
    }

    /// The index is within bounds.
    pub(super) fn read_item(&mut self, array: Operand, index: Operand) -> Option<Operand> {
        if !self.is_exact(&array) {
            return self.dispatch(array, Member::GetItem, vec![index]);
        }
        let (item, parts) = self.item_parts(&array, &index);
        let parts = parts.zip(self.lowering.scalars(item));
        Some(Operand::new(
            parts.map(|(part, scalar)| self.builder.value(Op::LoadElement(part), scalar)).collect(),
            item,
        ))
    }

    /// The index is within bounds.
    pub(super) fn write_item(&mut self, array: Operand, index: Operand, value: Operand) -> Option<()> {
        if !self.is_exact(&array) {
            return self.dispatch(array, Member::SetItem, vec![index, value]).map(drop);
        }
        let (item, parts) = self.item_parts(&array, &index);
        for (part, value) in parts.zip(self.convert(value, item)?.values) {
            self.builder.effect(Op::StoreElement(part, value));
        }
        Some(())
    }

    pub(super) fn read_global(&mut self, global: GlobalId) -> Option<Operand> {
        self.initialize(global)?;
        let (ty, parts) = self.lowering.global(global);
        let load = |part| self.builder.value(Op::LoadGlobal(part), self.lowering.tables.globals[part].ty);
        let operand = Operand::new(parts.into_iter().map(load).collect(), ty);
        if self.lowering.program.globals[global].initial.is_some() {
            Some(operand)
        } else {
            self.check_ready(operand, None)
        }
    }

    pub(super) fn write_global(&mut self, global: GlobalId, value: Operand) -> Option<()> {
        self.initialize(global)?;
        let (ty, parts) = self.lowering.global(global);
        for (part, value) in parts.into_iter().zip(self.convert(value, ty)?.values) {
            self.builder.effect(Op::StoreGlobal(part, value));
        }
        Some(())
    }

    /// Runs the global's initializer unless it has started, which it has if this is it.
    fn initialize(&mut self, global: GlobalId) -> Option<()> {
        let emitted = self.activations.values().next().map(|activation| activation.function);
        let initializer = self.lowering.program.globals[global].initializer;
        let Some(initializer) = initializer.filter(|_| initializer != emitted) else { return Some(()) };
        let started =
            self.builder.value(Op::LoadGlobal(self.lowering.started_flag(initializer)), Scalar::Bool);
        let start = |emitter: &mut Self| {
            emitter.builder.mark_cold();
            let callee = Callee::Direct(emitter.lowering.instance(initializer, &[]));
            Some(emitter.emit_call(callee, smallvec![], emitter.builtins.unit)?.values)
        };
        self.choose(started, |_| Some(smallvec![]), start).map(drop)
    }
}
