//! Reading and writing objects and globals, and tests of class.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use jueju_mir::ir::{ClassId, ClassSetId, Element, FieldId, GlobalId, Type, Value};

use super::builder::clif_type;
use super::{Translator, barrier};
use crate::data::Membership;
use crate::layout::LENGTH_OFFSET;
use crate::roots::Masks;
use crate::symbol::{Runtime, Symbol};

impl Translator<'_> {
    pub(super) fn load_field(&mut self, object: Value, field: FieldId, result: Value) -> ir::Value {
        let object = self.value(object);
        self.builder.load(self.type_of(result), object, self.data.shapes.offsets[field] as i32)
    }

    pub(super) fn store_field(&mut self, object: Value, field: FieldId, value: Value) {
        let address = self.value(object);
        self.store_in(object, (address, self.data.shapes.offsets[field] as i32), value);
    }

    pub(super) fn length(&mut self, array: Value) -> ir::Value {
        let array = self.value(array);
        self.builder.load(types::I32, array, LENGTH_OFFSET as i32)
    }

    /// The place of a part of an element, as an address and an offset from it.
    fn element_place(&mut self, element: Element) -> (ir::Value, i32) {
        let shape = &self.data.shapes.classes[element.class];
        let offset = shape.size + shape.parts[element.part as usize];
        let array = self.value(element.array);
        let whole_offset =
            |index: i64| i32::try_from(index * i64::from(shape.stride) + i64::from(offset)).ok();
        match self.constant(element.index).and_then(whole_offset) {
            Some(offset) => (array, offset),
            None => {
                let index = self.value(element.index);
                (self.builder.index(array, index, shape.stride), offset as i32)
            }
        }
    }

    pub(super) fn load_element(&mut self, element: Element, result: Value) -> ir::Value {
        let (address, offset) = self.element_place(element);
        let ty = self.type_of(result);
        if !ty.is_vector() || !ty.lane_type().is_float() {
            return self.builder.load(ty, address, offset);
        }
        // Cranelift would fold a load of reals into `cmpps`, which faults unless the address is aligned.
        let bits = self.builder.load(ty.as_int(), address, offset);
        self.reinterpret(bits, ty)
    }

    pub(super) fn store_element(&mut self, element: Element, value: Value) {
        let place = self.element_place(element);
        self.store_in(element.array, place, value);
    }

    /// Stores into an object. If that makes an old object refer to a young one, the slot is remembered.
    fn store_in(&mut self, object: Value, (address, offset): (ir::Value, i32), value: Value) {
        let stored = self.value(value);
        self.builder.store(stored, address, offset);
        if self.function.values[value] != Type::Ref
            || self.constant(value).is_some()
            || self.roots.is_fresh(object)
        {
            return;
        }
        let object = self.value(object);
        barrier::write(&mut self.builder, object, (address, offset), stored, self.is_in_hot_loop);
    }

    pub(super) fn copy_elements(&mut self, class: ClassId, operands: [Value; 5]) {
        let shape = &self.data.shapes.classes[class];
        let arguments @ [from, from_index, to, to_index, count] = operands.map(|operand| self.value(operand));
        let call = if shape.references.is_empty() {
            let [to, from] = [(to, to_index), (from, from_index)].map(|(array, index)| {
                let address = self.builder.index(array, index, shape.stride);
                self.builder.ins().iadd_imm_u(address, i64::from(shape.size))
            });
            let bytes = self.builder.scale(count, shape.stride);
            self.builder.call(Symbol::Runtime(Runtime::CopyBytes), &[to, from, bytes])
        } else {
            self.builder.call(Symbol::Runtime(Runtime::CopyReferences), &arguments)
        };
        self.mark(call, Masks::new());
    }

    pub(super) fn load_global(&mut self, global: GlobalId) -> ir::Value {
        let address = self.builder.word(self.data.globals[global]);
        self.builder.load(clif_type(self.unit.module.tables.globals[global].ty), address, 0)
    }

    /// Globals are roots, so they need no barrier.
    pub(super) fn store_global(&mut self, global: GlobalId, value: Value) {
        let value = self.value(value);
        let address = self.builder.word(self.data.globals[global]);
        self.builder.store(value, address, 0);
    }

    pub(super) fn class_number(&mut self, object: Value) -> ir::Value {
        let object = self.value(object);
        self.builder.load(types::I32, object, 0)
    }

    /// The number of the class with this index in the module, if it has objects.
    pub(super) fn number_of_class(&self, index: i64) -> Option<i64> {
        let class = ClassId::from_u32(u32::try_from(index).ok().filter(|&index| index < u32::MAX)?);
        self.data.shapes.number(class).map(i64::from)
    }

    /// Reads a static table of 32-bit entries.
    pub(super) fn table_entry(&mut self, table: i64, index: ir::Value) -> ir::Value {
        let table = self.builder.word(table);
        let address = self.builder.index(table, index, types::I32.bytes());
        self.builder.load(types::I32, address, 0)
    }

    pub(super) fn instance_of(&mut self, object: Value, classes: ClassSetId) -> ir::Value {
        let number = self.class_number(object);
        let builder = &mut self.builder;
        match self.data.memberships[classes] {
            Membership::Never => builder.constant(types::I8, 0),
            Membership::Range { first, count: 1 } => {
                builder.ins().icmp_imm_u(IntCC::Equal, number, i64::from(first))
            }
            Membership::Range { first, count } => {
                let position = builder.ins().iadd_imm_s(number, -i64::from(first));
                builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, position, i64::from(count))
            }
            Membership::Table { first, count, address } => {
                let position = builder.ins().iadd_imm_s(number, -i64::from(first));
                let (table, last) = (builder.word(address), builder.constant(types::I32, count.into()));
                let position = builder.ins().umin(position, last);
                let address = builder.index(table, position, 1);
                builder.load(types::I8, address, 0)
            }
        }
    }
}
