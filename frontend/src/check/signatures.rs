//! What each function takes and gives, worked out when it is first needed.

use super::declare::{Container, Home};
use super::prelude::*;
use super::walk;

impl Program {
    pub fn signature(&mut self, function: FunctionId) -> Rc<Signature> {
        let parameters = self.parameter_types(function);
        Rc::new(Signature { parameters, result: self.result_type(function) })
    }

    /// The types of all that a function is passed, receivers first.
    pub(super) fn parameter_types(&mut self, function: FunctionId) -> Vec<Type> {
        let shape = self.shape(function);
        let owner = self.functions[function].owner.map(|owner| self.declared.classes[owner].ty);
        let leading = owner.into_iter().chain(shape.receiver).chain(shape.hidden.iter().copied());
        leading.chain(shape.parameters.iter().map(|parameter| self.passed_type(parameter))).collect()
    }

    /// A parameter's type as the function's body sees it.
    pub(super) fn passed_type(&self, parameter: &Parameter) -> Type {
        if parameter.is_vararg { self.array_of(parameter.ty) } else { parameter.ty }
    }

    pub(super) fn array_of(&self, item: Type) -> Type {
        self.types.class(self.builtins.array, &[item])
    }

    pub(super) fn shape(&mut self, function: FunctionId) -> Rc<Shape> {
        if let Some(shape) = &self.declared.functions[function].shape {
            return shape.clone();
        }
        let FunctionInfo { source, scope, extension, self_type, .. } =
            self.declared.functions[function].clone();
        let owner = self.functions[function].owner;
        let receiver = extension.map(|extension| self.extension_receiver(function, &extension, &scope));
        if let Some(self_type) = self_type {
            let bound = receiver.or(owner.map(|owner| self.declared.classes[owner].ty));
            self.type_parameters[self_type].bounds = bound.into_iter().collect();
        }
        let mut shape = Shape { receiver, ..Shape::default() };
        match source {
            Source::Declared(syntax) => {
                self.resolve_bounds(&syntax.header, &scope);
                shape.parameters = self.resolve_parameters(function, &syntax.parameters, &scope);
            }
            Source::Initializer | Source::Constructor(_) => {
                shape = self.constructor_shape(function, &source, &scope)
            }
            Source::Getter(property) => {
                if let Some(syntax) = self.declared.properties[property].syntax() {
                    self.resolve_bounds(&syntax.header, &scope);
                }
            }
            Source::Setter(property) => {
                let Property { name, getter, .. } = self.declared.properties[property];
                shape.parameters.push(Parameter::plain(name, self.result_type(getter)));
            }
            Source::Derived(derived) => shape.parameters = self.derived_parameters(function, derived),
            Source::Default(of, index) => shape = self.default_shape(of, index),
            Source::Forward(..) | Source::FileInitializer | Source::StaticInitializer(_) | Source::Built => {}
        }
        self.declared.functions[function].shape.insert(Rc::new(shape)).clone()
    }

    fn extension_receiver(
        &mut self,
        function: FunctionId,
        extension: &ast::Extension,
        scope: &Rc<Scope>,
    ) -> Type {
        let info = &self.declared.functions[function];
        let has_own_frame =
            info.self_type.is_some() || info.written_from < self.functions[function].generics.len();
        let scope = scope.parent.as_ref().filter(|_| has_own_frame).unwrap_or(scope);
        self.resolve_bounds(&extension.header, scope);
        self.resolve_type(&extension.receiver, scope)
    }

    fn constructor_shape(&mut self, constructor: FunctionId, source: &Source, scope: &Rc<Scope>) -> Shape {
        let class = self.owner(constructor);
        let info = &self.declared.classes[class];
        let syntax = info.syntax.clone();
        let hidden = match (info.outer_field, info.access.class) {
            _ if !info.constructors.contains(&constructor) => Vec::new(),
            (Some(_), Some(outer)) => vec![self.declared.classes[outer].ty],
            _ if self.classes[class].kind == ClassKind::Enum || info.entry_index.is_some() => {
                vec![self.builtins.text, self.builtins.int]
            }
            _ => Vec::new(),
        };
        let written = match source {
            Source::Constructor(secondary) => &secondary.parameters[..],
            _ => {
                syntax.as_ref().and_then(|class| class.primary.as_ref()).map_or(&[][..], |it| &it.parameters)
            }
        };
        Shape { receiver: None, hidden, parameters: self.resolve_parameters(constructor, written, scope) }
    }

    pub(super) fn owner(&self, member: FunctionId) -> ClassId {
        self.functions[member].owner.expect("a member has an owner")
    }

    fn resolve_parameters(
        &mut self,
        function: FunctionId,
        written: &[ast::Parameter],
        scope: &Scope,
    ) -> Vec<Parameter> {
        let is_inline = self.functions[function].kind == FunctionKind::Inline;
        let resolve = |(index, parameter): (usize, &ast::Parameter)| {
            let ty = self.resolve_type(&parameter.ty, scope);
            let is_vararg = parameter.header.has(Modifier::Vararg);
            let is_kept = is_vararg
                || parameter.header.has(Modifier::NoInline)
                || parameter.header.has(Modifier::CrossInline);
            // A default value is a function of its own, which can use only a real closure.
            let is_in_default = |later: &ast::Parameter| {
                walk::mentions(&self.syntax, &[], later.default.as_ref(), parameter.name.symbol.as_str())
            };
            let is_inlined = is_inline
                && !is_kept
                && matches!(self.types.kind(ty), TypeKind::Function { .. })
                && !written[index + 1..].iter().any(is_in_default);
            let default = parameter.default.as_ref().map(|_| self.declare_default(function, index));
            Parameter { name: parameter.name, ty, is_vararg, is_inlined, default }
        };
        written.iter().enumerate().map(resolve).collect()
    }

    /// A default value is a function of the receivers and of the parameters before it.
    pub(super) fn declare_default(&mut self, of: FunctionId, index: usize) -> FunctionId {
        let Function { name, span, kind, owner, enclosing, .. } = self.functions[of];
        let scope = self.declared.functions[of].scope.clone();
        let enclosing = enclosing.or_else(|| self.classes[owner?].enclosing);
        let container = match (owner, enclosing) {
            (Some(class), _) if kind != FunctionKind::Constructor => Container::Class(class),
            (_, Some(function)) => Container::Body(function),
            _ => Container::Package(self.file_info(scope.file).package),
        };
        let home = Home::new(scope, container, self.functions[of].generics.clone());
        self.new_function(Name { symbol: name, span }, Source::Default(of, index), &home)
    }

    fn default_shape(&mut self, of: FunctionId, index: usize) -> Shape {
        let whole = self.shape(of);
        let earlier = whole.parameters[..index].iter().filter(|parameter| !parameter.is_inlined);
        let parameters = earlier.map(|parameter| Parameter { default: None, ..parameter.clone() }).collect();
        Shape { receiver: whole.receiver, hidden: whole.hidden.clone(), parameters }
    }

    /// What a call gives. Where that is not written, the body is checked to find it.
    pub(super) fn result_type(&mut self, function: FunctionId) -> Type {
        match self.declared.functions[function].result {
            Lazy::Done(ty) => return ty,
            Lazy::Running => {
                let Function { name: symbol, span, .. } = self.functions[function];
                self.report(message::type_depends_on_itself(Name { symbol, span }));
                return self.builtins.error;
            }
            Lazy::Pending => {}
        }
        self.shape(function);
        self.declared.functions[function].result = Lazy::Running;
        let ty = self.stated_result(function).unwrap_or_else(|| self.inferred_result(function));
        self.declared.functions[function].result = Lazy::Done(ty);
        ty
    }

    /// The result type, if it can be had without checking this function's code.
    pub(super) fn stated_result(&mut self, function: FunctionId) -> Option<Type> {
        let info = &self.declared.functions[function];
        let (source, scope) = (info.source.clone(), info.scope.clone());
        match source {
            Source::Declared(syntax) => match (&syntax.result, &syntax.body) {
                (Some(written), _) => Some(self.resolve_type(written, &scope)),
                _ if syntax.header.has(Modifier::Generator) || syntax.is_expression => None,
                (None, Some(body)) => {
                    let body = self.syntax.body(body, &mut self.diagnostics);
                    (!walk::returns_value(&self.syntax, syntax.name.symbol, &body.block))
                        .then_some(self.builtins.unit)
                }
                (None, None) => Some(self.builtins.unit),
            },
            Source::Getter(property) => self.stated_property_type(property, &scope),
            Source::Default(of, index) => {
                let shape = self.shape(of);
                Some(self.passed_type(&shape.parameters[index]))
            }
            Source::Derived(derived) => Some(self.derived_result(function, derived)),
            Source::Forward(_, member) => Some(self.result_as_member(function, member)),
            _ => Some(self.builtins.unit),
        }
    }

    pub(super) fn stated_property_type(&mut self, property: PropertyId, scope: &Scope) -> Option<Type> {
        let Property { source, getter, .. } = self.declared.properties[property].clone();
        match source {
            PropertySource::Declared(syntax) => Some(self.resolve_type(syntax.ty.as_ref()?, scope)),
            PropertySource::Parameter(index) => {
                let shape = self.shape(self.declared.classes[self.owner(getter)].initializer?);
                Some(self.passed_type(&shape.parameters[index]))
            }
            PropertySource::Entry(class, _) => Some(self.declared.classes[class].ty),
            PropertySource::AllEntries(class) => Some(
                self.types.class(self.library_class("绝句.集合", "行"), &[self.declared.classes[class].ty]),
            ),
            PropertySource::Forward(_, original) => {
                Some(self.result_as_member(getter, self.declared.properties[original].getter))
            }
        }
    }

    fn inferred_result(&mut self, function: FunctionId) -> Type {
        if let Source::Getter(property) = self.declared.functions[function].source
            && let Some(syntax) = self.declared.properties[property].syntax()
        {
            if syntax.initializer.is_some() {
                return self.property_value(property).ty;
            }
            if syntax.delegate.is_none() && syntax.getter.as_ref().is_none_or(|getter| getter.body.is_none())
            {
                self.report(message::needs_type_or_value(syntax.name));
                return self.builtins.error;
            }
        }
        self.body(function);
        match self.declared.functions[function].result {
            Lazy::Done(ty) => ty,
            _ => self.builtins.error,
        }
    }

    /// In terms of the owner's `generics`.
    pub fn field_type(&mut self, field: FieldId) -> Type {
        self.held_type(self.declared.fields[field])
    }

    pub fn global_type(&mut self, global: GlobalId) -> Type {
        if let (Holds::Property(property), Some(_)) =
            (self.declared.globals[global], &self.globals[global].initial)
        {
            self.property_value(property);
        }
        self.held_type(self.declared.globals[global])
    }

    fn held_type(&mut self, holds: Holds) -> Type {
        let property = match holds {
            Holds::Value(ty) => return ty,
            Holds::Property(property) => property,
        };
        let syntax = self.declared.properties[property].syntax();
        if syntax.as_ref().is_some_and(|syntax| syntax.delegate.is_some()) {
            return self.property_value(property).ty;
        }
        let ty = self.result_type(self.declared.properties[property].getter);
        if syntax.is_some_and(|syntax| syntax.header.has(Modifier::Late)) {
            self.types.nullable(ty)
        } else {
            ty
        }
    }

    /// Substitutes type arguments that may be projections. A value that comes `Out` of a projected type has
    /// its upper limit, and one that goes `In` must have its lower limit.
    pub(super) fn substitute_projected(
        &self,
        ty: Type,
        generics: &[TypeParameterId],
        arguments: &[Type],
        position: Variance,
    ) -> Type {
        let is_projected = |&it: &Type| self.types.is_projected(it);
        if !self.types.contents(ty).parameters
            || position == Variance::Invariant
            || !arguments.iter().any(is_projected)
        {
            return self.types.substitute(ty, generics, arguments);
        }
        let inside = |part, variance| {
            self.substitute_projected(part, generics, arguments, compose(position, variance))
        };
        match self.types.kind(ty) {
            TypeKind::Parameter(parameter) => {
                let argument = self.types.substitute(ty, generics, arguments);
                match self.types.kind(argument) {
                    TypeKind::Projection(variance, inner) if variance == position => inner,
                    TypeKind::Projection(..) | TypeKind::Star if position == Variance::In => {
                        self.builtins.nothing
                    }
                    TypeKind::Projection(..) | TypeKind::Star => self.upper_limit(parameter, generics),
                    _ => argument,
                }
            }
            TypeKind::Class(class, parts) => {
                let variances =
                    self.classes[class].generics.iter().map(|&it| self.type_parameters[it].variance);
                let parts: Vec<_> =
                    parts.iter().zip(variances).map(|(&part, variance)| inside(part, variance)).collect();
                self.types.class(class, &parts)
            }
            TypeKind::Function { has_receiver, parameters, result } => {
                let parameters =
                    parameters.iter().map(|&parameter| inside(parameter, Variance::In)).collect();
                self.types.intern(TypeKind::Function {
                    has_receiver,
                    parameters,
                    result: inside(result, Variance::Out),
                })
            }
            TypeKind::Projection(variance, inner) => self.types.projection(variance, inside(inner, variance)),
            _ => self.types.map_parts(ty, |part| inside(part, Variance::Out)),
        }
    }

    /// What is known of a value whose type argument is `*`.
    pub(super) fn upper_limit(&self, parameter: TypeParameterId, generics: &[TypeParameterId]) -> Type {
        let stars = vec![self.types.intern(TypeKind::Star); generics.len()];
        let limit = |&bound: &Type| match self.types.kind(self.types.without_null(bound)) {
            TypeKind::Parameter(other) if generics.contains(&other) => self.upper_limit(other, generics),
            _ => self.types.substitute(bound, generics, &stars),
        };
        let limits = self.type_parameters[parameter].bounds.iter().map(limit);
        limits.reduce(|left, right| self.intersect(left, right)).unwrap_or(self.builtins.anything)
    }
}

/// The variance of a position with variance `inner` inside one with variance `outer`.
pub fn compose(outer: Variance, inner: Variance) -> Variance {
    match (outer, inner) {
        (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
        _ if outer == inner => Variance::Out,
        _ => Variance::In,
    }
}

impl Parameter {
    pub fn plain(name: Name, ty: Type) -> Parameter {
        Parameter { name, ty, is_vararg: false, is_inlined: false, default: None }
    }
}
