//! Reading and assigning locals and properties.

use super::build::named;
use super::call::{Argument, Purpose, Site};
use super::constants::relocate;
use super::flow::{Slot, uncast};
use super::{Checker, Want};
use crate::check::prelude::*;

/// What a name or a member access turned out to be.
#[derive(Clone)]
pub enum Location {
    Local(LocalId),
    Property(PropertyUse),
    /// `本值`
    Backing(PropertyId),
    /// A 例, or something that was refused.
    Value(Expr),
}

#[derive(Clone)]
pub struct PropertyUse {
    pub property: PropertyId,
    pub type_arguments: Vec<Type>,
    pub receivers: Vec<Expr>,
    /// The type of what is read.
    pub ty: Type,
    pub is_super: bool,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn read(&mut self, location: Location, name: Name, span: Span) -> Expr {
        let value = match location {
            Location::Value(value) => return value,
            Location::Local(local) => self.read_local(local, name, span),
            Location::Backing(property) => self.storage(property, span),
            Location::Property(used) => self.read_property(used, name, span),
        };
        self.smart_cast(value)
    }

    fn read_local(&mut self, local: LocalId, name: Name, span: Span) -> Expr {
        self.declared.locals[local].used = true;
        self.check_assigned(Slot::Local(local), name);
        if self.declared.locals[local].is_inlined {
            match self.capture_point(local) {
                Some(_) => self.report(message::inlined_parameter_kept(name)),
                None => self.loose_inlined.push((local, span)),
            }
        }
        let value = self.local(local, span);
        match self.declared.locals[local].delegated {
            Some(ty) => Expr { ty, ..self.simple_operator("代为取", value, Vec::new(), span) },
            None => value,
        }
    }

    fn read_property(&mut self, mut used: PropertyUse, name: Name, span: Span) -> Expr {
        let Property { getter, mutability, storage, .. } = self.declared.properties[used.property];
        if mutability == Mutability::Constant
            && !self.has_modifier(Item::Property(used.property), Modifier::Expect)
        {
            let mut value = self.program.property_value(used.property);
            if !self.is_constant(&value) {
                return self.error(span);
            }
            relocate(&mut value, span);
            used.receivers
                .retain(|receiver| !matches!(receiver.kind, ExprKind::Global(_) | ExprKind::Local(_)));
            return self.after(used.receivers, value);
        }
        if let Some(slot) = self.slot_of(&used) {
            self.check_assigned(slot, name);
        }
        let kind = match storage.filter(|_| self.is_direct(&used)) {
            Some(Storage::Field(field)) => ExprKind::Field(Box::new(used.receivers.remove(0)), field),
            Some(Storage::Global(global)) => self.global(global, span).kind,
            None => self.accessor_call(getter, used.clone(), None, span),
        };
        Expr::new(kind, used.ty, span)
    }

    /// Whether the property's storage can stand in for its accessors.
    fn is_direct(&self, used: &PropertyUse) -> bool {
        let property = &self.declared.properties[used.property];
        property.is_plain() && self.declared.functions[property.getter].modality == Modality::Final
    }

    fn accessor_call(
        &mut self,
        function: FunctionId,
        used: PropertyUse,
        value: Option<Expr>,
        span: Span,
    ) -> ExprKind {
        let PropertyUse { type_arguments, receivers: mut arguments, is_super, .. } = used;
        arguments.extend(value);
        let is_virtual = self.dispatches(function, is_super, span);
        ExprKind::Call(Box::new(Call { function, type_arguments, arguments, is_virtual }))
    }

    /// The slot that a property is, when it is a global or belongs to the object under construction.
    fn slot_of(&self, used: &PropertyUse) -> Option<Slot> {
        let storage = self.declared.properties[used.property].storage?;
        let is_own = match (storage, used.receivers.first().map(|it| &uncast(it).kind)) {
            (Storage::Global(_), _) => true,
            (Storage::Field(field), Some(&ExprKind::Local(local))) => {
                self.locals[local].name == "我"
                    && self.locals[local].owner == self.frames[0].function
                    && self.functions[self.frames[0].function].owner == Some(self.fields[field].owner)
            }
            _ => false,
        };
        is_own.then_some(storage.into())
    }

    /// The storage of a property of the class or file that is being checked.
    pub(super) fn storage(&mut self, property: PropertyId, span: Span) -> Expr {
        match (self.declared.properties[property].storage, self.find_receiver(None, true, span)) {
            (Some(Storage::Global(global)), _) => self.global(global, span),
            (Some(Storage::Field(field)), Some((this, _))) => self.own_field(this, field),
            _ => self.refuse(message::no_backing_field(span)),
        }
    }

    pub(super) fn store(&mut self, property: PropertyId, value: Expr, span: Span) -> Expr {
        let kind = match self.storage(property, span).kind {
            ExprKind::Global(global) => ExprKind::SetGlobal(global, Box::new(value)),
            ExprKind::Field(object, field) => ExprKind::SetField(object, field, Box::new(value)),
            refused => refused,
        };
        self.effect(kind, span)
    }

    pub(super) fn assignment(&mut self, target: &'a ast::Expr, value: &'a ast::Expr, span: Span) -> Expr {
        match &target.kind {
            ast::ExprKind::Parenthesized(inner) => self.assignment(inner, value, span),
            ast::ExprKind::Name { .. } | ast::ExprKind::Member(_) => {
                self.with_site(target, Purpose::Value, target.span, |checker, site| {
                    let name = site.name;
                    let location = checker.settled_location(site);
                    let wanted = checker.assigned_type(&location);
                    let value = checker.typed(value, wanted);
                    checker.write(location, name, value, span)
                })
            }
            ast::ExprKind::Index { receiver, indices } => {
                let receiver = self.value(receiver);
                let mut arguments: Vec<_> = indices.iter().map(|index| self.argument(index)).collect();
                arguments.push(self.argument(value).last());
                self.operator(named("置值", target.span), receiver, arguments, Want::NOTHING, span)
            }
            _ => {
                let (target, _) = (self.value(target), self.typed(value, self.builtins.error));
                if self.is_error(target.ty) {
                    target
                } else {
                    self.refuse(message::not_assignable(target.span))
                }
            }
        }
    }

    /// Locates a variable and fixes its type, before anything is known of what is done with it.
    pub(super) fn settled_location(&mut self, site: Site<'a>) -> Location {
        let variables = self.inference.variable_count();
        let location = self.locate(site);
        self.solver().fix_since(variables);
        self.report_failures();
        location
    }

    /// The type that a value must have to be assigned there.
    pub(super) fn assigned_type(&mut self, location: &Location) -> Type {
        match location {
            Location::Local(local) => {
                self.declared.locals[*local].delegated.unwrap_or(self.locals[*local].ty)
            }
            Location::Backing(property) => {
                self.program.result_type(self.declared.properties[*property].getter)
            }
            Location::Property(used) => {
                let getter = self.declared.properties[used.property].getter;
                let ty = self.result_type(getter);
                self.resolve(self.substitute_projected(
                    ty,
                    &self.functions[getter].generics,
                    &used.type_arguments,
                    Variance::In,
                ))
            }
            Location::Value(_) => self.builtins.error,
        }
    }

    pub(super) fn write(&mut self, location: Location, name: Name, value: Expr, span: Span) -> Expr {
        match location {
            Location::Local(local) => self.write_local(local, name, value, span),
            Location::Property(used) => self.write_property(used, name, value, span),
            Location::Backing(property) if self.declared.properties[property].setter.is_some() => {
                self.store(property, value, span)
            }
            Location::Backing(property) => self.refuse_assignment(name, Item::Property(property)),
            Location::Value(value) if self.is_error(value.ty) => value,
            Location::Value(value) => self.refuse(message::not_assignable(value.span)),
        }
    }

    fn refuse_assignment(&mut self, name: Name, item: Item) -> Expr {
        let keyword = match item {
            Item::Local(local) => self.declared.locals[local].keyword,
            Item::Property(property) => {
                self.declared.properties[property].syntax().map(|syntax| syntax.keyword)
            }
            _ => None,
        };
        let declared =
            self.name_of(item).map(|it| it.span).filter(|it| !self.in_library(it.file) && it.start < it.end);
        self.refuse(message::read_only(name, declared, keyword.is_some()))
    }

    fn write_local(&mut self, local: LocalId, name: Name, value: Expr, span: Span) -> Expr {
        let (info, is_captured) = (self.declared.locals[local].clone(), self.capture_point(local).is_some());
        if !info.is_variable && !self.initializes(Slot::Local(local), name, is_captured) {
            return self.refuse_assignment(name, Item::Local(local));
        }
        if info.delegated.is_some() {
            self.declared.locals[local].used = true;
            return self.simple_operator("代为置", self.local(local, span), vec![value], span);
        }
        if info.is_variable {
            self.locals[local].mutable = true;
            self.declared.locals[local].assigned_by_closure |= is_captured;
            self.forget(|_, changed| changed == local);
        }
        self.flow.set_unassigned(Slot::Local(local), false);
        self.narrow_by_value(local, value.ty);
        self.effect(ExprKind::SetLocal(local, Box::new(value)), span)
    }

    /// After `甲 = "文"`, 甲 is known to be a 文.
    pub(super) fn narrow_by_value(&mut self, local: LocalId, ty: Type) {
        let Local { ty: declared, span, .. } = self.locals[local];
        if ty != declared && self.types.without_null(ty) != self.builtins.nothing && !self.is_error(ty) {
            // Between two instances of one class the declared one is kept: its values need no converting.
            let [own, given] = [declared, ty].map(|it| self.types.class_of(self.types.without_null(it)));
            let known =
                if own.is_some() && own == given && !self.admits_null(ty) { self.builtins.any } else { ty };
            self.narrow(&self.local(local, span), known);
        }
    }

    /// Whether this may be the one assignment of a 量 that was declared without a value.
    fn initializes(&mut self, slot: Slot, name: Name, is_captured: bool) -> bool {
        if !self.deferred.contains(&slot) || is_captured {
            return false;
        }
        if let Some(earlier) =
            Rc::make_mut(&mut self.flow.assigned).insert(slot, name.span).filter(|_| !self.flow.dead)
        {
            self.report(message::assigned_twice(name, Some(earlier)));
        }
        true
    }

    fn write_property(&mut self, mut used: PropertyUse, name: Name, value: Expr, span: Span) -> Expr {
        let Property { setter, storage, .. } = self.declared.properties[used.property];
        let is_captured = self.frames[1..].iter().any(|frame| !frame.is_inlined());
        if let Some(slot) = self.slot_of(&used).filter(|slot| self.deferred.contains(slot) && !is_captured)
            && if setter.is_some() {
                self.flow.unassigned.contains(&slot)
            } else {
                self.initializes(slot, name, false)
            }
        {
            self.flow.set_unassigned(slot, false);
            return self.store(used.property, value, span);
        }
        let Some(setter) = setter else { return self.refuse_assignment(name, Item::Property(used.property)) };
        let access = self.declared.functions[setter].access;
        if self.can_see(&self.scope, Item::Property(used.property)) && !self.can_access(&self.scope, access) {
            self.report(message::setter_out_of_reach(name));
        }
        let kind = match storage.filter(|_| self.is_direct(&used)) {
            Some(Storage::Field(field)) => {
                ExprKind::SetField(Box::new(used.receivers.remove(0)), field, Box::new(value))
            }
            Some(Storage::Global(global)) => {
                self.global_type(global);
                ExprKind::SetGlobal(global, Box::new(value))
            }
            None => self.accessor_call(setter, used, Some(value), span),
        };
        self.effect(kind, span)
    }

    /// `甲[…] = 新`, from operands that are already checked.
    pub(super) fn write_index(&mut self, mut operands: Vec<Expr>, value: Expr, span: Span) -> Expr {
        let receiver = operands.remove(0);
        let mut arguments: Vec<_> = operands.into_iter().map(Argument::checked).collect();
        arguments.push(Argument::checked(value).last());
        self.closed(|checker| checker.operator(named("置值", span), receiver, arguments, Want::NOTHING, span))
    }
}
