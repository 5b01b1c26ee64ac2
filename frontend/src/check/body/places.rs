//! `取置`: passes a variable, a property or an index itself, as a pair of closures that read and assign it.

use super::Checker;
use super::build::{glue, named};
use super::flow::uncast;
use super::variables::{Location, PropertyUse};
use crate::check::prelude::*;

enum Place {
    Variable(Location),
    /// The call of `取值` that reads it.
    Index(Call),
}

impl Checker<'_, '_> {
    /// The `T` of a wanted `取置<T>`, unless the value is such an object already.
    pub(super) fn wanted_place(&self, value: &Expr, wanted: Type) -> Option<Type> {
        let wanted = self.resolve(wanted);
        let class = self.types.class_of(wanted).filter(|&class| self.classes[class].name == "取置")?;
        let is_needed = self.in_library(self.classes[class].span.file)
            && self.view_as(self.resolve(value.ty), class).is_none();
        is_needed.then(|| self.types.arguments(wanted)[0])
    }

    /// The declared type of the place that an expression has read, if it can be assigned too.
    pub(super) fn place_type(&self, value: &Expr) -> Option<Type> {
        self.place(value).map(|_| self.resolve(uncast(value).ty))
    }

    fn place(&self, value: &Expr) -> Option<Place> {
        let value = uncast(value);
        let property = |holds, type_arguments, receivers, is_super| match holds {
            Holds::Property(property) if self.declared.properties[property].setter.is_some() => {
                let used = PropertyUse { property, type_arguments, receivers, ty: value.ty, is_super };
                Some(Place::Variable(Location::Property(used)))
            }
            _ => None,
        };
        let variable = |local: LocalId| {
            self.declared.locals[local].is_variable.then_some(Place::Variable(Location::Local(local)))
        };
        match &value.kind {
            ExprKind::Local(local) => variable(*local),
            ExprKind::Global(global) => {
                property(self.declared.globals[*global], Vec::new(), Vec::new(), false)
            }
            ExprKind::Field(object, field) => {
                let owner = self.view_as(self.resolve(object.ty), self.fields[*field].owner)?;
                property(
                    self.declared.fields[*field],
                    self.types.arguments(owner).to_vec(),
                    vec![(**object).clone()],
                    false,
                )
            }
            ExprKind::Call(call) => {
                match (self.item_of(call.function), self.functions[call.function].name.as_str()) {
                    (Item::Property(read), _) => {
                        let is_super = !call.is_virtual
                            && self.declared.functions[call.function].modality != Modality::Final;
                        property(
                            Holds::Property(read),
                            call.type_arguments.clone(),
                            call.arguments.clone(),
                            is_super,
                        )
                    }
                    (_, "取值" | "取") if call.arguments.len() > 1 => Some(Place::Index((**call).clone())),
                    (_, "代为取") => match call.arguments[0].kind {
                        ExprKind::Local(local) if self.declared.locals[local].delegated.is_some() => {
                            variable(local)
                        }
                        _ => None,
                    },
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Turns the read of a place into a `取置`. Its receivers and indices are evaluated here, once.
    pub(super) fn pass_place(&mut self, value: Expr) -> Expr {
        let (ty, span) = (self.resolve(uncast(&value).ty), value.span);
        let Some(mut place) = self.place(&value) else { return value };
        let mut before = Vec::new();
        let operands = match &mut place {
            Place::Variable(Location::Property(used)) => &mut used.receivers,
            Place::Index(call) => &mut call.arguments,
            Place::Variable(_) => &mut Vec::new(),
        };
        for operand in operands {
            let mut taken = std::mem::replace(operand, self.error(span));
            taken.ty = self.solver().fix_type(taken.ty);
            *operand = self.saved(taken, &mut before);
        }
        let name = named(&self.source_text(span), span);
        let writer =
            self.build_closure(&[ty], self.builtins.unit, false, span, |checker, mut given| match &place {
                Place::Variable(location) => checker.write(location.clone(), name, given.remove(0), span),
                Place::Index(call) => checker.write_index(call.arguments.clone(), given.remove(0), span),
            });
        let reader = self.build_closure(&[], ty, false, span, |checker, _| match place {
            Place::Variable(location) => checker.read(location, name, span),
            Place::Index(call) => Expr::new(ExprKind::Call(Box::new(call)), ty, span),
        });
        let class = self.types.class(self.library_class(PRIVATE_PACKAGE, "存取位"), &[ty]);
        self.after(before, self.construct(class, vec![reader, writer], None, glue(span)))
    }
}
