//! Declares a property: its accessors, and its storage if it needs any.

use super::{Container, Home, visibility};
use crate::check::prelude::*;
use crate::check::walk;

/// Whether the expression is a value that an executable can hold from the start.
fn is_literal(expr: &ast::Expr) -> bool {
    use ast::ExprKind::*;
    matches!(expr.kind, Integer { .. } | Real(_) | ShortReal(_) | Char(_) | Bool(_) | Text(_) | Null)
}

impl Program {
    pub(in crate::check) fn new_field(
        &mut self,
        name: Symbol,
        owner: ClassId,
        mutable: bool,
        holds: Holds,
    ) -> FieldId {
        self.declared.fields.push(holds);
        let field = self.fields.push(Field { name, owner, mutable });
        self.classes[owner].fields.push(field);
        field
    }

    pub(super) fn new_global(&mut self, global: Global, holds: Holds) -> GlobalId {
        self.declared.globals.push(holds);
        self.globals.push(global)
    }

    /// A public, final property with no storage.
    pub(in crate::check) fn new_property(
        &mut self,
        name: Name,
        source: PropertySource,
        mutability: Mutability,
        home: &Home,
    ) -> PropertyId {
        let property = self.declared.properties.next_key();
        let getter = self.new_function(name, Source::Getter(property), home);
        let setter = (mutability == Mutability::Mutable)
            .then(|| self.new_function(name, Source::Setter(property), home));
        self.declared.properties.push(Property {
            name,
            source,
            mutability,
            getter,
            setter,
            storage: None,
            value: Lazy::Pending,
        })
    }

    pub(super) fn declare_parameter_property(
        &mut self,
        parameter: &ast::Parameter,
        index: usize,
        mutability: Mutability,
        home: &Home,
    ) -> PropertyId {
        let property = self.new_property(parameter.name, PropertySource::Parameter(index), mutability, home);
        self.apply_header(self.declared.properties[property].getter, &parameter.header, None, true, home);
        self.align_setter(property, None);
        self.give_storage(property, mutability == Mutability::Mutable, false, home);
        property
    }

    pub(super) fn declare_property(&mut self, syntax: &Rc<ast::Property>, home: &Home) -> PropertyId {
        let property =
            self.new_property(syntax.name, PropertySource::Declared(syntax.clone()), syntax.mutability, home);
        let getter = self.declared.properties[property].getter;
        let [getter_code, setter_code] =
            [&syntax.getter, &syntax.setter].map(|it| it.as_ref()?.body.as_ref());
        let has_value = syntax.initializer.is_some() || syntax.delegate.is_some();
        self.apply_header(
            getter,
            &syntax.header,
            syntax.ty.as_ref(),
            has_value || getter_code.is_some(),
            home,
        );
        self.align_setter(property, syntax.setter.as_ref().and_then(|setter| visibility(&setter.header)));

        let is_mutable = syntax.mutability == Mutability::Mutable;
        let needs_storage = has_value
            || getter_code.is_none()
            || is_mutable && setter_code.is_none()
            || [getter_code, setter_code]
                .into_iter()
                .flatten()
                .any(|code| walk::mentions(&self.syntax, &code.statements, None, "本值"));
        let can_have_storage = syntax.mutability != Mutability::Constant
            && self.declared.functions[getter].modality != Modality::Abstract
            && !syntax.header.has(Modifier::Expect)
            && (home.extension.is_none()
                || syntax.delegate.is_some() && home.generics.len() == home.fixed_generics)
            && home.class().is_none_or(|class| self.classes[class].kind != ClassKind::Interface);
        if needs_storage && can_have_storage {
            let has_static_type = syntax.ty.as_ref().is_none_or(|ty| self.is_spelled_as_builtin(ty));
            let is_static = has_static_type && syntax.initializer.as_ref().is_some_and(is_literal);
            self.give_storage(property, is_mutable && syntax.delegate.is_none(), is_static, home);
        }
        property
    }

    /// Whether a literal of this type needs no box, judged before any name is resolved.
    fn is_spelled_as_builtin(&self, ty: &ast::Type) -> bool {
        const UNBOXED: [&str; 9] = ["字节", "短数", "数", "长数", "短实数", "实数", "字", "真假", "文"];
        matches!(&ty.kind, ast::TypeKind::Named { path, .. } if path.len() == 1 && UNBOXED.contains(&path[0].symbol.as_str()))
    }

    /// Gives the setter what the getter got from the header they share.
    fn align_setter(&mut self, property: PropertyId, visibility: Option<Visibility>) {
        let Property { getter, setter: Some(setter), .. } = self.declared.properties[property] else {
            return;
        };
        let mut info =
            FunctionInfo { source: Source::Setter(property), ..self.declared.functions[getter].clone() };
        info.access.visibility = visibility.unwrap_or(info.access.visibility);
        self.declared.functions[setter] = info;
        self.functions[setter].generics = self.functions[getter].generics.clone();
    }

    /// A static global starts with its value, so no initializer has to run for it.
    fn give_storage(&mut self, property: PropertyId, mutable: bool, is_static: bool, home: &Home) {
        let (name, holds) = (self.declared.properties[property].name.symbol, Holds::Property(property));
        self.declared.properties[property].storage = match home.container {
            Container::Class(class) => Some(Storage::Field(self.new_field(name, class, mutable, holds))),
            Container::Package(_) => {
                let initializer = (!is_static).then(|| self.file_info(home.scope.file).initializer);
                let initial = is_static.then_some(Constant::Null);
                Some(Storage::Global(self.new_global(Global { name, initial, initializer, mutable }, holds)))
            }
            Container::Body(_) => None,
        };
    }
}
