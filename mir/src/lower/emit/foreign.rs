//! Calls of functions that have no body: intrinsics, the runtime's functions, and those of shared libraries.

use jueju_frontend::program::{Foreign, Type};

use super::{Emitter, Operand};
use crate::ir::{Call, Callee, Effect, External, Op, Signature, Values};

impl Emitter<'_, '_> {
    pub(super) fn call_foreign(
        &mut self,
        foreign: Foreign,
        type_arguments: &[Type],
        operands: Vec<Operand>,
        result: Type,
    ) -> Option<Operand> {
        let (symbol, effect, library) = match foreign {
            Foreign::Intrinsic(name) => {
                return Some(Operand::new(self.intrinsic(&name, type_arguments, operands, result)?, result));
            }
            Foreign::Runtime { symbol, effect } => (symbol, parse_effect(&effect), None),
            Foreign::Shared { library, symbol } => (symbol, Effect::Writes, Some(library)),
        };
        let mut arguments = Values::new();
        for mut operand in operands {
            if library.is_some() && operand.ty == self.builtins.text {
                let encode = self.lowering.program.library_function("化C文");
                operand = self.call_direct(encode, &[], vec![operand])?;
            } else if self.lowering.item_type(operand.ty).is_some() {
                self.require_exact(&operand)?;
            }
            arguments.extend(operand.values);
        }
        let results = self.lowering.scalars(result);
        let signature =
            Signature { parameters: self.builder.types_of(&arguments), results: results.to_vec() };
        let callee =
            Callee::External(self.lowering.external(External { symbol, signature, effect, library }));
        let values = self.builder.instruction(Op::Call(Call { callee, arguments }), &results);
        self.returned(values, result)
    }
}

fn parse_effect(effect: &str) -> Effect {
    match effect {
        "pure" => Effect::Pure,
        "reads" => Effect::Reads,
        "writes" => Effect::Writes,
        _ => panic!("the library names an unknown effect, {effect}"),
    }
}
