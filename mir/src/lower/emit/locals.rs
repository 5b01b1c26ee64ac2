//! Locals, and how closures, local functions and local classes take them along.

use jueju_frontend::program::tree::Expr;
use jueju_frontend::program::{FunctionId, LocalId, Type};
use smallvec::{SmallVec, smallvec};

use super::inline::{Argument, InlinedClosure};
use super::{Emitter, Operand};
use crate::ir::{self, Op, Type as Scalar, Value, Values};
use crate::lower::TypeArguments;
use crate::lower::assumptions::Assumption;
use crate::lower::captures::Capturer;
use crate::lower::classes::Slot;
use crate::lower::variables::Variable;

#[derive(Clone)]
pub(super) enum Binding {
    /// It never changes.
    Fixed(Operand),
    /// It never changes, and belongs to a function around this one.
    Captured(Operand),
    /// One variable for each scalar.
    Variables(SmallVec<[Variable; 4]>),
    Cell(Value),
    Inlined(InlinedClosure),
}

impl Emitter<'_, '_> {
    pub(super) fn local_type(&self, local: LocalId) -> Type {
        self.concrete(self.lowering.program.locals[local].ty)
    }

    pub(super) fn binding(&self, local: LocalId) -> Option<&Binding> {
        self.bindings.get(&(self.frame.activation, local))
    }

    fn set_binding(&mut self, local: LocalId, binding: Binding) {
        self.bindings.insert((self.frame.activation, local), binding);
    }

    pub(super) fn declare(&mut self, local: LocalId, value: Option<&Expr>) -> Option<()> {
        let ty = self.local_type(local);
        let argument = match value {
            Some(value) => self.argument(value, ty)?,
            None => {
                self.lowering.assumptions.refute(Assumption::LocalReady(local));
                Argument::Value(self.zero(ty))
            }
        };
        self.bind(local, argument);
        Some(())
    }

    /// Makes a local afresh, with a value of its type or of a narrower class.
    pub(super) fn bind(&mut self, local: LocalId, argument: Argument) {
        let operand = match argument {
            Argument::Value(operand) => operand,
            Argument::Closure(closure) => return self.set_binding(local, Binding::Inlined(closure)),
        };
        self.note(local, &operand.values);
        let captures = &self.lowering.captures;
        let is_shared = captures.is_shared(local);
        if !is_shared && !captures.is_assigned(local) {
            return self.set_binding(local, Binding::Fixed(operand));
        }
        let ty = self.local_type(local);
        self.lowering.convert_freely(operand.ty, ty);
        if is_shared {
            let cell = self.new_cell(ty, operand.values);
            self.set_binding(local, Binding::Cell(cell));
        } else {
            self.bind_variables(local, operand);
        }
    }

    pub(super) fn bind_variables(&mut self, local: LocalId, operand: Operand) {
        let variables = operand.values.iter().map(|&value| self.builder.declare(value)).collect();
        self.set_binding(local, Binding::Variables(variables));
    }

    fn new_cell(&mut self, ty: Type, fields: Values) -> Value {
        self.builder.value(Op::New { class: self.lowering.cell_class(ty), fields }, Scalar::Ref)
    }

    pub(super) fn read_local(&mut self, local: LocalId) -> Option<Operand> {
        let operand = match self.binding(local).cloned() {
            Some(Binding::Fixed(operand)) => return Some(operand),
            Some(Binding::Variables(variables)) => {
                let values = variables.iter().map(|&variable| self.builder.read(variable)).collect();
                return Some(Operand::new(values, self.local_type(local)));
            }
            Some(Binding::Captured(operand)) => operand,
            Some(Binding::Cell(cell)) => {
                let ty = self.local_type(local);
                let class = self.lowering.cell_class(ty);
                Operand::new(self.load_slot(cell, class, Slot::Content), ty)
            }
            Some(Binding::Inlined(_)) | None => self.misused(local),
        };
        self.check_ready(operand, Some(Assumption::LocalReady(local)))
    }

    pub(super) fn write_local(&mut self, local: LocalId, values: &[Value]) {
        self.note(local, values);
        match self.binding(local).cloned() {
            Some(Binding::Variables(variables)) => variables
                .iter()
                .zip(values)
                .for_each(|(&variable, &value)| self.builder.assign(variable, value)),
            Some(Binding::Cell(cell)) => {
                let class = self.lowering.cell_class(self.local_type(local));
                self.store_slot(cell, class, Slot::Content, values);
            }
            _ => self.misused(local),
        }
    }

    /// Tells a debugger what the local now holds.
    fn note(&mut self, local: LocalId, values: &[Value]) {
        if self.lowering.options.debug_info
            && let Some(variable) = self.lowering.debugger_variable(local, self.local_type(local))
        {
            self.builder.effect(Op::Note { variable, value: values[0] });
        }
    }

    fn misused(&self, local: LocalId) -> ! {
        let program = &self.lowering.program;
        let function = self.lowering.qualified_name(self.activations[self.frame.activation].function);
        panic!("the local {} has no storage where {function} uses it", program.locals[local].name)
    }

    /// The scalars that hand a local to a capturer: its cell, or else its value.
    pub(super) fn capture(&mut self, local: LocalId) -> Option<Values> {
        let ty = self.local_type(local);
        match self.binding(local) {
            Some(&Binding::Cell(cell)) => Some(smallvec![cell]),
            Some(Binding::Captured(operand)) => Some(operand.values.clone()),
            Some(_) => {
                let operand = self.read_local(local)?;
                Some(self.convert(operand, ty)?.values)
            }
            // A local function can be called before a local that it uses has been declared.
            None => {
                self.lowering.assumptions.refute(Assumption::LocalReady(local));
                let zeros = self.zero(ty).values;
                Some(if self.lowering.captures.is_shared(local) {
                    smallvec![self.new_cell(ty, zeros)]
                } else {
                    zeros
                })
            }
        }
    }

    pub(super) fn capture_all(&mut self, function: FunctionId) -> Option<Values> {
        let mut values = Values::new();
        for &local in self.lowering.captured_by(Capturer::Function(function)).iter() {
            values.extend(self.capture(local)?);
        }
        Some(values)
    }

    /// How a capturer holds the scalars that [`Emitter::capture`] gave it.
    pub(super) fn captured_binding(&self, local: LocalId, values: Values) -> Binding {
        if self.lowering.captures.is_shared(local) {
            Binding::Cell(values[0])
        } else {
            Binding::Captured(Operand::new(values, self.local_type(local)))
        }
    }

    pub(super) fn bind_captured(&mut self, local: LocalId, values: Values) {
        self.set_binding(local, self.captured_binding(local, values));
    }

    pub(super) fn load_captured(&mut self, locals: &[LocalId], object: Value, class: ir::ClassId) {
        for &local in locals {
            let values = self.load_slot(object, class, Slot::Captured(local));
            self.bind_captured(local, values);
        }
    }

    /// Gives a new object of a local class the locals that it and the classes it extends use.
    pub(super) fn store_captured(&mut self, object: &Operand) -> Option<()> {
        let mut next = Some(object.ty);
        while let Some(ty) = next
            && let Some(source) = self.lowering.program.types.class_of(ty)
            && self.lowering.program.classes[source].enclosing.is_some()
        {
            let class = self.lowering.instance_class(ty);
            for &local in self.lowering.captured_by(Capturer::Class(source)).iter() {
                let values = self.capture(local)?;
                self.store_slot(object.value(), class, Slot::Captured(local), &values);
            }
            next = self.lowering.superclass(ty);
        }
        Some(())
    }

    /// The type arguments in force here, for a function that is written here.
    pub(super) fn type_arguments_of(&self, function: FunctionId) -> TypeArguments {
        let program = &self.lowering.program;
        let generics = program.functions[function].generics.iter();
        generics.map(|&generic| self.concrete(program.types.parameter(generic))).collect()
    }

    pub(super) fn closure(&mut self, function: FunctionId) -> Option<Operand> {
        let arguments = self.type_arguments_of(function);
        let signature = self.lowering.signature(function, &arguments);
        let ty = self.lowering.program.types.function(&signature.parameters, signature.result);
        let class = self.lowering.closure_class(function, &arguments, ty);
        let fields = self.capture_all(function)?;
        Some(Operand::single(self.new_value_object(class, fields, ty), ty))
    }

    /// Makes a closure or a box as an object of type `ty`. One that holds nothing need not be a new one.
    pub(super) fn new_value_object(&mut self, class: ir::ClassId, fields: Values, ty: Type) -> Value {
        self.lowering.flow.add(ty, class);
        self.builder
            .value(if fields.is_empty() { Op::Static(class) } else { Op::New { class, fields } }, Scalar::Ref)
    }
}
