//! From types as they are written to interned types, and the bounds of type parameters.

use super::prelude::*;

impl Program {
    pub(super) fn resolve_type(&mut self, ty: &ast::Type, scope: &Scope) -> Type {
        match &ty.kind {
            ast::TypeKind::Named { path, arguments } => match self.resolve_path(path, scope) {
                Some(item) => self.apply_type_name(item, path[path.len() - 1], arguments, ty.span, scope),
                None => self.builtins.error,
            },
            ast::TypeKind::Nullable(inner) => {
                let inner = self.resolve_type(inner, scope);
                self.types.nullable(inner)
            }
            ast::TypeKind::Function { receiver, parameters, result } => {
                let inputs = receiver.as_deref().into_iter().chain(parameters);
                let parameters = inputs.map(|input| self.resolve_type(input, scope)).collect();
                let result = self.resolve_type(result, scope);
                self.types.intern(TypeKind::Function { has_receiver: receiver.is_some(), parameters, result })
            }
            ast::TypeKind::Projection(..) | ast::TypeKind::Star => {
                self.report(message::misplaced_projection(ty.span));
                self.builtins.error
            }
            ast::TypeKind::Error => self.builtins.error,
        }
    }

    /// The package, class, alias or type parameter that `甲.乙.丙` names.
    pub(super) fn resolve_path(&mut self, path: &[Name], scope: &Scope) -> Option<Item> {
        let Some(mut item) = self.find_type_name(scope, path[0].symbol) else {
            self.report_unknown_type(path[0], scope);
            return None;
        };
        self.record_use(scope, path[0], item);
        for &name in &path[1..] {
            let Some(inner) = self.type_name_inside(item, name.symbol, scope) else {
                self.report_unknown_import(item, name, scope);
                return None;
            };
            self.record_use(scope, name, inner);
            item = inner;
        }
        Some(item)
    }

    pub(super) fn type_name_inside(&mut self, outer: Item, name: Symbol, scope: &Scope) -> Option<Item> {
        let outer = self.class_named_by(outer).map_or(outer, Item::Class);
        let items = self.items_inside(outer, name, scope.file);
        let mut types = items.into_iter().filter(|&item| self.function_of(item).is_none());
        types.find(|&item| !self.is_library_secret(scope, item))
    }

    /// The class that an item is, or is an alias of.
    pub(super) fn class_named_by(&mut self, item: Item) -> Option<ClassId> {
        match item {
            Item::Class(class) => Some(class),
            Item::Alias(alias) => {
                let ty = self.alias_type(alias);
                self.types.class_of(ty)
            }
            _ => None,
        }
    }

    fn report_unknown_type(&mut self, name: Name, scope: &Scope) {
        if name.symbol == "我属" {
            return self.report(message::misplaced_self_type(name.span));
        }
        let mut known = self.names_in(scope, self.search_for(name.symbol));
        if known.iter().any(|&(known, _)| known == name.symbol) {
            return self.report(message::not_a_type(name));
        }
        known.retain(|(_, item)| matches!(item, Item::Class(_) | Item::Alias(_) | Item::TypeParameter(_)));
        self.report_unknown(scope, name, known);
    }

    /// The type parameters that are written after a type's name.
    pub(super) fn own_generics(&self, item: Item) -> Vec<TypeParameterId> {
        match item {
            Item::Class(class) => {
                self.classes[class].generics[self.declared.classes[class].inherited_generics..].to_vec()
            }
            Item::Alias(alias) => self.declared.aliases[alias].generics.clone(),
            _ => Vec::new(),
        }
    }

    pub(super) fn apply_type_name(
        &mut self,
        item: Item,
        name: Name,
        arguments: &[ast::Type],
        span: Span,
        scope: &Scope,
    ) -> Type {
        let generics = self.own_generics(item);
        if generics.len() != arguments.len() {
            let names: Vec<_> = generics.iter().map(|&generic| self.type_parameters[generic].name).collect();
            self.report(message::type_argument_count(span, name.symbol, &names, arguments.len()));
            return self.builtins.error;
        }
        let resolve = |(argument, &generic)| self.resolve_type_argument(argument, generic, scope);
        let arguments: Vec<_> = arguments.iter().zip(&generics).map(resolve).collect();
        let ty = self.instantiate_name(item, name, &arguments, scope);
        if !arguments.is_empty() && !self.in_library(span.file) {
            self.declared.written_types.push((ty, span));
        }
        ty
    }

    /// The type that a name stands for, given one argument for each of its own generics.
    pub(super) fn instantiate_name(
        &mut self,
        item: Item,
        name: Name,
        arguments: &[Type],
        scope: &Scope,
    ) -> Type {
        match item {
            Item::TypeParameter(parameter) => self.types.parameter(parameter),
            Item::Class(class) => {
                self.types.class(class, &[&self.outer_arguments(class, scope), arguments].concat())
            }
            Item::Alias(alias) => {
                let ty = self.alias_type(alias);
                self.types.substitute(ty, &self.declared.aliases[alias].generics, arguments)
            }
            _ => {
                self.report(message::not_a_type(name));
                self.builtins.error
            }
        }
    }

    /// The arguments that a local class or an 内物 takes from what encloses it.
    pub(super) fn outer_arguments(&self, class: ClassId, scope: &Scope) -> Vec<Type> {
        let info = &self.declared.classes[class];
        let inherited = &self.classes[class].generics[..info.inherited_generics];
        let Some(outer) = info.access.class.filter(|_| !inherited.is_empty()) else {
            return self.identity(inherited);
        };
        match scope.classes().find_map(|around| self.supertype(self.declared.classes[around].ty, outer)) {
            Some(outer) => self.types.arguments(outer).to_vec(),
            None => vec![self.types.intern(TypeKind::Star); inherited.len()],
        }
    }

    fn resolve_type_argument(
        &mut self,
        argument: &ast::Type,
        generic: TypeParameterId,
        scope: &Scope,
    ) -> Type {
        match &argument.kind {
            ast::TypeKind::Star => self.types.intern(TypeKind::Star),
            ast::TypeKind::Projection(variance, inner) => {
                let inner = self.resolve_type(inner, scope);
                match self.type_parameters[generic].variance {
                    Variance::Invariant => self.types.projection(*variance, inner),
                    declared if declared == *variance => inner,
                    _ => {
                        self.report(message::conflicting_projection(
                            argument.span,
                            self.type_parameters[generic].name,
                        ));
                        self.builtins.error
                    }
                }
            }
            _ => self.resolve_type(argument, scope),
        }
    }

    pub(super) fn alias_type(&mut self, alias: AliasId) -> Type {
        let Alias { syntax, scope, ty, .. } = &mut self.declared.aliases[alias];
        let (syntax, scope) = (syntax.clone(), scope.clone());
        match *ty {
            Lazy::Done(ty) => return ty,
            Lazy::Running => {
                self.report(message::cyclic_alias(syntax.name));
                return self.builtins.error;
            }
            Lazy::Pending => *ty = Lazy::Running,
        }
        let ty = self.resolve_type(&syntax.ty, &scope);
        self.declared.aliases[alias].ty = Lazy::Done(ty);
        self.resolve_bounds(&syntax.header, &scope);
        if ty == self.builtins.nothing {
            self.report(message::alias_of_nothing(syntax.ty.span));
        }
        ty
    }

    /// Reads the bounds in a header, whose type parameters `scope` declares. Doing so again changes nothing.
    pub(super) fn resolve_bounds(&mut self, header: &ast::Header, scope: &Scope) {
        if header.bounds.is_empty() {
            return;
        }
        let own = |program: &Program, name: Name| match program.items_in(scope, name.symbol).first() {
            Some(&Item::TypeParameter(parameter))
                if header.type_parameters.iter().any(|it| it.name.symbol == name.symbol) =>
            {
                Some(parameter)
            }
            _ => None,
        };
        let first = header.type_parameters.first().and_then(|parameter| own(self, parameter.name));
        if first.is_some_and(|first| !self.declared.bounded.insert(first)) {
            return;
        }
        let is_class = |program: &Program, bound: Type| {
            let plain = program.types.without_null(bound);
            plain != program.builtins.any
                && program.types.class_of(plain).is_some_and(|class| !program.is_interface(class))
        };
        for (name, written) in &header.bounds {
            let bound = self.resolve_type(written, scope);
            match own(self, *name) {
                Some(parameter) if self.bound_leads_to(bound, parameter) => {
                    self.report(message::cyclic_bound(*name))
                }
                Some(parameter)
                    if is_class(self, bound)
                        && self.type_parameters[parameter].bounds.iter().any(|&it| is_class(self, it)) =>
                {
                    self.report(message::second_class_bound(written.span, name.symbol))
                }
                Some(parameter) => self.type_parameters[parameter].bounds.push(bound),
                None => self.report(message::bound_on_stranger(*name)),
            }
        }
    }

    fn bound_leads_to(&self, bound: Type, target: TypeParameterId) -> bool {
        let TypeKind::Parameter(parameter) = self.types.kind(self.types.without_null(bound)) else {
            return false;
        };
        parameter == target
            || self.type_parameters[parameter].bounds.iter().any(|&next| self.bound_leads_to(next, target))
    }

    /// Compares the arguments of every type written so far with their bounds.
    pub(super) fn check_written_types(&mut self) {
        for (ty, span) in std::mem::take(&mut self.declared.written_types) {
            let TypeKind::Class(class, arguments) = self.types.kind(ty) else { continue };
            let generics = self.classes[class].generics.clone();
            for (&generic, &argument) in generics.iter().zip(arguments.iter()) {
                if self.types.is_projected(argument) {
                    continue;
                }
                for bound in self.type_parameters[generic].bounds.clone() {
                    let bound = self.substitute_projected(bound, &generics, &arguments, Variance::Out);
                    if !self.is_subtype(argument, bound) {
                        let name = self.type_parameters[generic].name;
                        self.report(message::violated_bound(
                            span,
                            name,
                            &self.show(argument),
                            &self.show(bound),
                        ));
                    }
                }
            }
        }
    }
}
