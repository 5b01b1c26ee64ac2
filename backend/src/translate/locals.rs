//! Under `-g`, gives each instruction its line, and keeps a copy of each simple local in the frame.

use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, types};
use jueju_mir::ir::{Value, VariableId};

use super::Translator;
use crate::debug::{Local, ScopeKey};
use crate::layout::WORD;
use crate::roots::Masks;

impl Translator<'_> {
    pub(super) fn locate(&mut self) {
        let location = self.new_mark(Masks::new());
        self.builder.locate(location);
    }

    /// Variables of one name and type in one function share a slot, which holds whichever was assigned last.
    pub(super) fn note(&mut self, variable: VariableId, value: Value) {
        if !self.unit.options.debug_info {
            return;
        }
        let (ty, origin) = (self.function.values[value], self.origin);
        let name = self.unit.module.tables.variables[variable].name.as_str();
        let key = (ScopeKey::of(self.function.origins[origin]), name, ty);
        let slot = *self.local_slots.entry(key).or_insert_with(|| {
            let data = StackSlotData::new(StackSlotKind::ExplicitSlot, WORD as u32, WORD.ilog2() as u8);
            let place = self.builder.function().create_sized_stack_slot(data);
            self.locals.push(Local { variable, ty, origin, place });
            place
        });
        let value = self.value(value);
        self.builder.ins().stack_store(types::I64, value, slot, 0);
    }
}
