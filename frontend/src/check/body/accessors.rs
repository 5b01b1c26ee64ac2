//! The code of a property: its first value, its getter and its setter.

use super::build::{cast, choose, glue};
use super::{Checker, FrameKind, Want};
use crate::check::prelude::*;

impl Program {
    /// The checked initializer or delegate. It belongs to the function that initializes the class or the file.
    pub(in crate::check) fn property_value(&mut self, property: PropertyId) -> Expr {
        let Property { value, getter, name, .. } = &self.declared.properties[property];
        if let Lazy::Done(value) = value {
            return value.clone();
        }
        let (getter, span) = (*getter, name.span);
        let Some(syntax) = self.declared.properties[property].syntax() else { return self.error(span) };
        let class = self.functions[getter].owner;
        let (function, scope) = match class
            .zip(class.and_then(|class| self.declared.classes[class].initializer))
        {
            Some((class, initializer)) => (initializer, self.construction(class).scope.clone()),
            None => (self.file_info(span.file).initializer, self.declared.functions[getter].scope.clone()),
        };
        Checker::new(self, function, scope).initial_value(property, &syntax)
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn initial_value(&mut self, property: PropertyId, syntax: &'a ast::Property) -> Expr {
        let Property { getter, storage, .. } = self.declared.properties[property];
        match std::mem::replace(&mut self.declared.properties[property].value, Lazy::Running) {
            Lazy::Pending => {}
            Lazy::Running => return self.refuse(message::type_depends_on_itself(syntax.name)),
            Lazy::Done(value) => {
                self.declared.properties[property].value = Lazy::Done(value.clone());
                return value;
            }
        }
        let stated = syntax.ty.as_ref().map(|_| self.result_type(getter));
        let mut value = match (&syntax.initializer, &syntax.delegate, stated) {
            (Some(initializer), _, Some(ty)) => self.typed(initializer, ty),
            (Some(initializer), _, None) => self.value(initializer),
            (_, Some(delegate), _) => {
                self.closed(|checker| checker.open(delegate, Want { delegated: stated, ..Want::VALUE }))
            }
            _ => self.error(syntax.span),
        };
        self.finish(&mut value);
        if syntax.mutability == Mutability::Constant {
            self.program.check_constant(&value);
        }
        if let (Some(Storage::Global(global)), ExprKind::Constant(constant)) = (storage, &value.kind)
            && let Some(initial) = &mut self.globals[global].initial
        {
            *initial = constant.clone();
        }
        self.declared.properties[property].value = Lazy::Done(value.clone());
        value
    }

    pub(super) fn getter(&mut self, property: PropertyId, syntax: Option<&'a ast::Property>) -> Expr {
        if let PropertySource::Forward(field, original) = self.declared.properties[property].source {
            return self.forward(self.declared.properties[original].getter, Some(field));
        }
        self.enter();
        let name = self.declared.properties[property].name;
        let span = glue(name.span);
        if let Some(block) = syntax.and_then(|syntax| syntax.getter.as_ref()?.body.as_ref()) {
            self.backing = Some(property);
            return self.returning(name, block.is_layout, |checker, want| checker.block(block, want));
        }
        if self.declared.properties[property].mutability == Mutability::Constant {
            return self.program.property_value(property);
        }
        if self.declared.properties[property].storage.is_none() {
            return self.unreachable(span);
        }
        let stored = self.storage(property, span);
        match syntax {
            Some(ast::Property { delegate: Some(delegate), .. }) => {
                self.returning(name, false, |checker, _| {
                    checker.simple_operator("代为取", stored, Vec::new(), delegate.span)
                })
            }
            Some(syntax) if syntax.header.has(Modifier::Late) => {
                let (mut before, function) = (Vec::new(), self.function());
                let (value, ty) = (self.saved(stored, &mut before), self.result_type(function));
                let label = self.text(name.symbol.as_str(), span);
                let failure = self.call_hook("抛未初始化", &[], vec![label], span);
                self.after(
                    before,
                    choose(self.is_null(value.clone()), failure, cast(value, ty, Cast::Proven), ty, span),
                )
            }
            _ => stored,
        }
    }

    pub(super) fn setter(&mut self, property: PropertyId, syntax: Option<&'a ast::Property>) -> Expr {
        if let PropertySource::Forward(field, original) = self.declared.properties[property].source
            && let Some(setter) = self.declared.properties[original].setter
        {
            return self.forward(setter, Some(field));
        }
        let given = self.enter().pop().expect("a setter takes the new value");
        let name = self.declared.properties[property].name;
        let span = glue(name.span);
        // The parameter has the property's name, which here must still mean the property.
        self.scope.names.borrow_mut().clear();
        if let Some(block) = syntax.and_then(|syntax| syntax.setter.as_ref()?.body.as_ref()) {
            self.backing = Some(property);
            let frame = self.frame();
            (frame.kind, frame.labels) = (FrameKind::Function, smallvec![name.symbol]);
            let written = block.parameters.as_deref().unwrap_or_default();
            if written.len() > 1 {
                self.report(message::setter_arity(block.span));
            }
            let mut parts = Vec::new();
            let local = self.declare_pattern(written.first(), given.ty, glue(block.span), &mut parts);
            parts.insert(0, self.define(local, given));
            let body = self.block(block, Want::NOTHING);
            return self.after(parts, body);
        }
        match syntax.and_then(|syntax| syntax.delegate.as_ref()) {
            _ if self.declared.properties[property].storage.is_none() => self.unreachable(span),
            Some(delegate) => {
                let stored = self.storage(property, span);
                self.simple_operator(
                    "代为置",
                    stored,
                    vec![Expr { span: delegate.span, ..given }],
                    delegate.span,
                )
            }
            None => self.store(property, given, span),
        }
    }
}
