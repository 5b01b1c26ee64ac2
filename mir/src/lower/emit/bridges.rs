//! Bridges: what a class does for a selector whose types are not its own.

use jueju_frontend::program::Signature;

use super::{Emitter, Operand};
use crate::ir::{self, Callee, Type as Scalar};
use crate::lower::classes::{Shape, Slot};
use crate::lower::dispatch::Member;
use crate::lower::representation::Form;

impl Emitter<'_, '_> {
    /// The whole of a bridge. An argument or a result that has the wrong class throws 转型错误.
    pub(super) fn bridge(
        &mut self,
        selector: ir::SelectorId,
        class: ir::ClassId,
        signature: &Signature,
    ) -> Option<()> {
        let object = self.builder.parameters(&[Scalar::Ref])[0];
        let operands = self.parameters(&signature.parameters);
        let member = self.lowering.dispatch.selector(selector).member.clone();
        let result = match self.lowering.classes.shape(class).clone() {
            Shape::Closure(function, arguments) => {
                let callee = self.lowering.instance(function, &arguments);
                let own = self.lowering.instances[callee].signature.clone();
                let mut arguments = self.convert_all(operands, &own.parameters)?;
                arguments.insert(0, object);
                self.emit_call(Callee::Direct(callee), arguments, own.result)?
            }
            Shape::Instance(ty) if self.lowering.form(ty) == Form::Object => {
                self.lowering.flow.add(ty, class);
                self.answer(member, Operand::exact(object, ty), operands)?
            }
            Shape::Instance(ty) => {
                let content = Operand::new(self.load_slot(object, class, Slot::Content), ty);
                self.answer(member, content, operands)?
            }
            Shape::Cell(_) => unreachable!("no value is a cell"),
        };
        let result = self.convert(result, signature.result)?;
        self.return_values(result.values)
    }

    /// Does what the member asks of a receiver whose type is the one it was built as.
    fn answer(&mut self, member: Member, receiver: Operand, mut operands: Vec<Operand>) -> Option<Operand> {
        match member {
            Member::Method(method) => {
                let (function, type_arguments) = self.lowering.resolve(receiver.ty, &method);
                operands.insert(0, receiver);
                return self.call_direct(function, &type_arguments, operands);
            }
            Member::GetField(field) => return self.read_field(receiver, field),
            Member::GetItem => return self.read_item(receiver, operands.remove(0)),
            Member::Unbox => return Some(receiver),
            Member::SetField(field) => self.write_field(receiver, field, operands.remove(0))?,
            Member::SetItem => self.write_item(receiver, operands.remove(0), operands.remove(0))?,
            Member::Invoke => unreachable!("only closures are invoked"),
        }
        Some(self.unit())
    }
}
