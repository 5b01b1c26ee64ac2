//! The rules for a 量, a 变参 or a 常参 outside a body.

use crate::check::prelude::*;

impl Program {
    pub(super) fn check_property(&mut self, property: PropertyId) {
        let Property { getter, setter, storage, mutability, name, .. } = self.declared.properties[property];
        let Some(syntax) = self.declared.properties[property].syntax() else { return };
        let FunctionInfo { modality, scope, extension, .. } = self.declared.functions[getter].clone();
        let header = &syntax.header;
        self.check_header(header, &scope);
        self.check_notations(header, false, true);
        syntax.getter.iter().for_each(|getter| self.check_accessor_modifiers(getter, false));
        syntax.setter.iter().for_each(|setter| self.check_accessor_modifiers(setter, true));

        let [has_getter, has_setter] =
            [&syntax.getter, &syntax.setter].map(|it| it.as_ref().is_some_and(|it| it.body.is_some()));
        let value = syntax.initializer.as_ref().or(syntax.delegate.as_ref());
        let is_bodiless = modality == Modality::Abstract || header.has(Modifier::Expect);
        let is_constant = mutability == Mutability::Constant;
        let owner = self.functions[getter].owner;
        let is_in_object = owner.is_none_or(|owner| self.declared.classes[owner].instance.is_some());
        let narrows_setter =
            setter.is_some_and(|it| self.declared.functions[it].access.visibility == Visibility::Private);
        let fault = match &syntax.setter {
            _ if is_bodiless && (value.is_some() || has_getter || has_setter) => {
                message::unwanted_code(name, header.has(Modifier::Expect))
            }
            Some(accessor) if setter.is_none() => message::setter_on_read_only(accessor.keyword, name),
            Some(accessor) if narrows_setter && modality != Modality::Final => {
                message::must_be_final(accessor.keyword, "私下的置者")
            }
            Some(accessor)
                if setter.is_some_and(|it| self.visibility_of(it) > self.visibility_of(getter)) =>
            {
                message::setter_too_visible(accessor.keyword)
            }
            _ if is_constant
                && !is_bodiless
                && (!is_in_object || extension.is_some() || has_getter || syntax.initializer.is_none()) =>
            {
                message::misplaced_constant(name)
            }
            _ if syntax.delegate.is_some() && (has_getter || has_setter) => {
                message::delegate_with_accessor(name)
            }
            _ if storage.is_none()
                && !is_bodiless
                && !is_constant
                && (value.is_some() || !has_getter || setter.is_some() && !has_setter) =>
            {
                message::cannot_have_storage(name, extension.is_some())
            }
            _ if let Some(span) = header.find(Modifier::Inline).filter(|_| storage.is_some()) => {
                message::misplaced_modifier(span, "内联")
            }
            _ => {
                let ty = self.result_type(getter);
                if header.has(Modifier::Late) {
                    self.check_late(&syntax, ty);
                }
                if value.is_some() {
                    self.property_value(property);
                }
                return [getter].into_iter().chain(setter).for_each(|accessor| drop(self.body(accessor)));
            }
        };
        self.report(fault);
    }

    pub(super) fn visibility_of(&self, function: FunctionId) -> Visibility {
        self.declared.functions[function].access.visibility
    }

    /// `晚成` is for a plain 变参 whose type leaves 空 free to mean "not yet".
    pub(in crate::check) fn check_late(&mut self, syntax: &ast::Property, ty: Type) {
        let has_code =
            [&syntax.getter, &syntax.setter].into_iter().flatten().any(|accessor| accessor.body.is_some());
        let is_plain = !has_code && syntax.initializer.is_none() && syntax.delegate.is_none();
        if syntax.mutability != Mutability::Mutable || !is_plain || self.admits_null(ty) {
            self.report(message::bad_late(syntax.name));
        }
    }
}
