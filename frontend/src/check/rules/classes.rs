//! The rules for each kind of class, and for constructors.

use crate::check::prelude::*;

impl Program {
    pub(super) fn check_class(&mut self, class: ClassId) {
        let info = &self.declared.classes[class];
        let (Some(syntax), scope, items) = (info.syntax.clone(), info.scope.clone(), info.items.clone())
        else {
            return;
        };
        self.check_header(&syntax.header, &scope);
        if syntax.header.has(Modifier::Expect) {
            return;
        }
        syntax.entries.iter().for_each(|entry| self.check_header(&entry.header, &scope));
        let info = &self.declared.classes[class];
        let names = info.members.values().chain(info.statics.values()).filter(|items| items.len() > 1);
        for items in names.cloned().collect::<Vec<_>>() {
            self.check_duplicates(&items, Some(class));
        }
        if self.check_kind(class, &syntax) && self.check_supertype_calls(class, &syntax) {
            self.check_constructors(class, &syntax);
        }
        items.iter().for_each(|&item| self.check_item(item));
        if let Some(Storage::Global(entry)) =
            self.declared.classes[class].entries.first().and_then(|&it| self.declared.properties[it].storage)
        {
            self.globals[entry].initializer.map(|initializer| self.body(initializer));
        }
        self.check_overrides(class, &items);
        self.check_variance(class, syntax.name, &items);
    }

    /// Gives whether the class is sound enough for its constructors to be checked.
    fn check_kind(&mut self, class: ClassId, syntax: &ast::Class) -> bool {
        let parameters = syntax.primary.as_ref().map_or(&[][..], |primary| &primary.parameters);
        let is_plain = |it: &ast::Parameter| it.property.is_some() && !it.header.has(Modifier::Vararg);
        let is_read_only = |it: &ast::Parameter| it.property == Some(Mutability::ReadOnly);
        let is_well_formed = match syntax.kind {
            ClassKind::Data => !parameters.is_empty() && parameters.iter().all(is_plain),
            ClassKind::Inline => {
                matches!(parameters, [only] if is_plain(only) && is_read_only(only))
                    && self.classes[class].fields.len() == 1
            }
            ClassKind::Annotation => {
                let types =
                    self.declared.classes[class].initializer.map(|it| self.shape(it)).unwrap_or_default();
                parameters.iter().all(is_read_only)
                    && syntax.members.is_empty()
                    && syntax.supertypes.is_empty()
                    && types.parameters.iter().all(|it| self.can_be_annotation_argument(it.ty))
            }
            ClassKind::Interface | ClassKind::Object | ClassKind::Companion => syntax.primary.is_none(),
            _ => true,
        };
        if !is_well_formed {
            self.report(message::malformed_class(syntax.name, syntax.kind));
        } else if syntax.kind == ClassKind::Inline && self.holds_itself(class) {
            self.report(message::recursive_inline_class(syntax.name));
        }
        if !self.classes[class].generics.is_empty()
            && self.is_subtype(self.declared.classes[class].ty, self.builtins.throwable)
        {
            self.report(message::generic_throwable(syntax.name));
        }
        is_well_formed
    }

    fn can_be_annotation_argument(&self, ty: Type) -> bool {
        let is_enum =
            self.types.class_of(ty).is_some_and(|class| self.classes[class].kind == ClassKind::Enum);
        self.is_basic(ty) || is_enum || ty == self.builtins.error
    }

    /// Whether a 内联物 is stored inside itself, and so would have no size.
    fn holds_itself(&mut self, class: ClassId) -> bool {
        let mut inner = self.declared.classes[class].ty;
        for _ in 0..self.classes.len() {
            let held = self.types.without_null(inner);
            let Some(holder) =
                self.types.class_of(held).filter(|&it| self.classes[it].kind == ClassKind::Inline)
            else {
                return false;
            };
            let Some(&field) = self.classes[holder].fields.first() else { return false };
            let declared = self.field_type(field);
            inner =
                self.types.substitute(declared, &self.classes[holder].generics, &self.types.arguments(held));
            if self.types.class_of(self.types.without_null(inner)) == Some(class) {
                return true;
            }
        }
        false
    }

    /// A superclass is written with its constructor's arguments, and an interface without. Gives whether all are.
    fn check_supertype_calls(&mut self, class: ClassId, syntax: &ast::Class) -> bool {
        let info = &self.declared.classes[class];
        let (scope, has_primary) =
            (info.scope.clone(), info.initializer.is_some_and(|it| info.constructors.contains(&it)));
        let count = self.diagnostics.len();
        for written in syntax
            .supertypes
            .iter()
            .filter(|_| !self.declared.broken_classes.contains(&class))
            .collect::<Vec<_>>()
        {
            let ty = self.resolve_type(&written.ty, &scope);
            let Some(above) = self.types.class_of(ty) else { continue };
            let (name, span) = (self.classes[above].name, written.ty.span);
            match (self.is_interface(above), &written.arguments, &written.delegate) {
                (is_interface, _, Some(delegate)) if !is_interface || self.is_interface(class) => {
                    self.report(message::cannot_delegate(delegate.span))
                }
                (true, Some(_), _) => self.report(message::interface_has_no_constructor(span, name)),
                (false, None, _) if has_primary => {
                    self.report(message::superclass_not_constructed(span, name))
                }
                (false, Some(_), _) if !has_primary => {
                    self.report(message::superclass_constructed_twice(span))
                }
                _ => {}
            }
        }
        self.diagnostics.len() == count
    }

    fn check_constructors(&mut self, class: ClassId, syntax: &ast::Class) {
        let ClassInfo { initializer: Some(initializer), constructors, scope, .. } =
            &self.declared.classes[class]
        else {
            return;
        };
        let (initializer, constructors, scope) = (*initializer, constructors.clone(), scope.clone());
        if let Some(primary) = &syntax.primary {
            self.check_modifiers(
                &primary.header,
                &[Modifier::Public, Modifier::Private, Modifier::Protected, Modifier::Internal],
            );
            self.check_parameters(initializer, &primary.parameters);
        }
        self.body(initializer);
        let items: Vec<_> = constructors.iter().copied().map(Item::Function).collect();
        self.check_duplicates(&items, Some(class));
        for &constructor in &constructors {
            let Source::Constructor(secondary) = self.declared.functions[constructor].source.clone() else {
                continue;
            };
            self.check_header(&secondary.header, &scope);
            self.check_parameters(constructor, &secondary.parameters);
            let mut chain = std::iter::successors(self.delegation_target(constructor), |&next| {
                self.delegation_target(next)
            });
            if chain.by_ref().take(constructors.len()).any(|next| next == constructor) {
                return self.report(message::cyclic_constructors(secondary.keyword));
            }
        }
    }

    /// The constructor of the same class that this one starts by calling.
    fn delegation_target(&mut self, constructor: FunctionId) -> Option<FunctionId> {
        let body = self.body(constructor)?;
        let mut exprs = vec![&body.value];
        while let Some(expr) = exprs.pop() {
            match &expr.kind {
                ExprKind::Block(parts) => exprs.extend(parts),
                ExprKind::Call(call)
                    if self.declared.classes[self.owner(constructor)]
                        .constructors
                        .contains(&call.function) =>
                {
                    return Some(call.function);
                }
                _ => {}
            }
        }
        None
    }
}
