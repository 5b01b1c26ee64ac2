//! Makes the body of each function when it is first asked for.

use super::build::{glue, named};
use super::{Checker, FrameKind, Want};
use crate::check::infer::Origin;
use crate::check::prelude::*;

impl Program {
    /// The typed tree, which for the library is made now. Abstract and foreign functions have none.
    pub fn body(&mut self, function: FunctionId) -> Option<Rc<Body>> {
        if let Lazy::Pending = self.declared.functions[function].result {
            self.result_type(function);
        }
        match &self.declared.functions[function].body {
            Lazy::Done(body) => return body.clone(),
            Lazy::Running => return None,
            Lazy::Pending => self.declared.functions[function].body = Lazy::Running,
        }
        let error_count = self.diagnostics.len();
        let mut body = self.make_body(function);
        if let Some(body) =
            body.as_mut().filter(|_| self.diagnostics[error_count..].iter().any(Diagnostic::is_error))
        {
            body.value = self.unreachable(body.value.span);
        }
        let body = body.map(Rc::new);
        self.declared.functions[function].body = Lazy::Done(body.clone());
        body
    }

    fn make_body(&mut self, function: FunctionId) -> Option<Body> {
        let FunctionInfo { source, modality, .. } = self.declared.functions[function].clone();
        if modality == Modality::Abstract || self.functions[function].foreign.is_some() {
            return None;
        }
        if let Some(actual) = self.actual_of(function) {
            return Some(self.check_code(function, |checker| checker.forward(actual, None)));
        }
        Some(match source {
            Source::Declared(syntax) => self.declared_body(function, &syntax)?,
            Source::Getter(property) => {
                let syntax = self.declared.properties[property].syntax();
                self.check_code(function, |checker| checker.getter(property, syntax.as_deref()))
            }
            Source::Setter(property) => {
                let syntax = self.declared.properties[property].syntax();
                self.check_code(function, |checker| checker.setter(property, syntax.as_deref()))
            }
            Source::Initializer => {
                let class = self.owner(function);
                let syntax = self.class_syntax(class)?;
                let outer = self.declared.classes[class].access.class.and_then(|it| self.class_syntax(it));
                self.check_code(function, |checker| checker.class_initializer(&syntax, outer.as_deref()))
            }
            Source::Constructor(syntax) => {
                self.check_code(function, |checker| checker.secondary_constructor(&syntax))
            }
            Source::Default(of, index) => {
                let source = self.declared.functions[of].source.clone();
                let class = self.functions[of].owner.and_then(|class| self.class_syntax(class));
                self.check_code(function, |checker| {
                    checker.default_argument(&source, class.as_deref(), index)
                })
            }
            Source::Derived(derived) => self.check_code(function, |checker| checker.derived(derived)),
            Source::Forward(field, member) => {
                self.check_code(function, |checker| checker.forward(member, Some(field)))
            }
            Source::FileInitializer => {
                let file = self.file_info(self.functions[function].span.file).syntax.clone();
                self.check_code(function, |checker| checker.file_initializer(&file))
            }
            Source::StaticInitializer(class) => {
                let syntax = self.class_syntax(class)?;
                self.check_code(function, |checker| checker.static_initializer(class, &syntax))
            }
            Source::Built => return None,
        })
    }

    fn class_syntax(&self, class: ClassId) -> Option<Rc<ast::Class>> {
        self.declared.classes[class].syntax.clone()
    }

    /// Runs `check` with a new checker for the function, and finishes the types of what it gives.
    fn check_code<'a>(
        &mut self,
        function: FunctionId,
        check: impl FnOnce(&mut Checker<'_, 'a>) -> Expr,
    ) -> Body {
        let scope = self.declared.functions[function].scope.clone();
        let mut checker = Checker::new(self, function, scope);
        let mut value = check(&mut checker);
        checker.finish(&mut value);
        Body { parameters: checker.parameters, value }
    }

    fn declared_body(&mut self, function: FunctionId, syntax: &ast::Function) -> Option<Body> {
        let written = self.syntax.body(syntax.body.as_ref()?, &mut self.diagnostics);
        let mut body = self.check_code(function, |checker| checker.declared_function(syntax, &written));
        if let Some(modifier) = syntax.header.find(Modifier::TailRecursive)
            && self.restart_tail_calls(&mut body.value, function, true) == 0
        {
            self.declared.advice.push(message::no_tail_calls(modifier));
        }
        Some(body)
    }
}

impl<'a> Checker<'_, 'a> {
    /// Declares the function's receivers and parameters, and gives them as expressions.
    pub(in crate::check) fn enter(&mut self) -> Vec<Expr> {
        let function = self.function();
        let (shape, Function { name, span, owner, .. }) =
            (self.shape(function), &self.program.functions[function]);
        let (name, span, owner) = (*name, glue(*span), *owner);
        let self_type = self.declared.functions[function].self_type.map(|it| self.types.parameter(it));
        if let Some(class) = owner {
            let ty =
                self_type.filter(|_| shape.receiver.is_none()).unwrap_or(self.declared.classes[class].ty);
            let this = self.new_local(named("我", span), ty, function);
            self.parameters.push(this);
            self.scope =
                self.program.with_receivers(&self.scope, class, self.program.local(this, span), Some(name));
        }
        if let Some(receiver) = shape.receiver {
            let this = self.declare_receiver(self_type.unwrap_or(receiver), smallvec![name], span);
            self.parameters.push(this);
        }
        for &ty in &shape.hidden {
            let hidden = self.new_local(named("", span), ty, function);
            self.parameters.push(hidden);
        }
        self.scope = self.scope.child(ScopeKind::Local);
        for parameter in &shape.parameters {
            let local = self.implicit_local(parameter.name, self.passed_type(parameter));
            self.declared.locals[local].is_inlined = parameter.is_inlined;
            self.parameters.push(local);
        }
        self.parameters.iter().map(|&parameter| self.local(parameter, span)).collect()
    }

    /// The function's result type, unless it is being inferred from this very body.
    fn stated(&self) -> Option<Type> {
        match self.declared.functions[self.function()].result {
            Lazy::Done(ty) => Some(ty),
            _ => None,
        }
    }

    pub(super) fn set_result(&mut self, ty: Type) {
        let function = self.function();
        self.declared.functions[function].result = Lazy::Done(self.resolve(ty));
    }

    fn declared_function(&mut self, syntax: &ast::Function, body: &'a ast::FunctionBody) -> Expr {
        self.enter();
        if syntax.header.has(Modifier::Generator) {
            let stated = self.stated();
            let sequence = self.generator(syntax, body, stated);
            self.set_result(stated.unwrap_or(sequence.ty));
            return sequence;
        }
        let value = self
            .returning(syntax.name, !syntax.is_expression, |checker, want| checker.function_body(body, want));
        if syntax.result.is_none() && self.stated() == Some(self.builtins.nothing) {
            self.report(message::unstated_nothing(syntax.name));
        }
        value
    }

    pub(super) fn function_body(&mut self, body: &'a ast::FunctionBody, want: Want) -> Expr {
        if body.where_clause.is_empty() {
            return self.block(&body.block, want);
        }
        self.scoped(body.block.span, |checker| {
            let definitions = checker.where_clause(&body.where_clause);
            let value = checker.block(&body.block, want);
            checker.after(definitions, value)
        })
    }

    /// Checks code that a `回` can leave, and infers its result type if that is not stated. A layout block gives
    /// its value only by `回`.
    pub(super) fn returning(
        &mut self,
        name: Name,
        is_layout: bool,
        check: impl FnOnce(&mut Self, Want) -> Expr,
    ) -> Expr {
        let stated = self.stated();
        let result = stated.unwrap_or_else(|| self.solver().fresh(Origin::Join, name.span));
        let frame = self.frame();
        (frame.kind, frame.result, frame.labels) = (FrameKind::Function, result, smallvec![name.symbol]);
        let value = check(self, if is_layout { Want::NOTHING } else { Want { hint: stated, ..Want::VALUE } });
        let gives_unit = stated.map_or(!self.frame().returns_value, |stated| {
            stated == self.builtins.unit || self.is_error(stated)
        });
        if is_layout && !self.flow.dead && !gives_unit {
            self.report(message::missing_return(name));
        } else {
            self.require(&value, result);
        }
        self.check_postponed(0);
        self.solver().fix_since(0);
        self.set_result(result);
        value
    }

    fn default_argument(&mut self, of: &'a Source, class: Option<&'a ast::Class>, index: usize) -> Expr {
        let given = self.enter();
        let written = match of {
            Source::Declared(syntax) => &syntax.parameters,
            Source::Constructor(syntax) => &syntax.parameters,
            Source::Initializer if let Some(primary) = class.and_then(|class| class.primary.as_ref()) => {
                &primary.parameters
            }
            _ => return self.component(given[0].clone(), index),
        };
        if let Source::Default(constructor, _) = self.declared.functions[self.function()].source
            && self.functions[constructor].kind == FunctionKind::Constructor
        {
            let class = self.owner(constructor);
            self.scope = self.program.with_outer_object(&self.scope, class, given.first());
        }
        let wanted = self.stated().unwrap_or(self.builtins.error);
        match &written[index].default {
            Some(default) => self.typed(default, wanted),
            None => self.error(written[index].name.span),
        }
    }

    /// Hands the call on: to an `实际的` function, or to the member of the delegate in `field`.
    pub(super) fn forward(&mut self, target: FunctionId, field: Option<FieldId>) -> Expr {
        let function = self.function();
        let mut arguments = self.enter();
        let span = glue(self.functions[function].span);
        if let Some(field) = field {
            arguments[0] = self.own_field(arguments[0].clone(), field);
        }
        let type_arguments = self.arguments_as_member(self.functions[function].owner, target, function);
        self.call_of(target, type_arguments, arguments, span)
    }
}

impl Program {
    /// The scope with `我` in it, and before that the outer objects of an 内物.
    pub(in crate::check) fn with_receivers(
        &mut self,
        scope: &Rc<Scope>,
        class: ClassId,
        this: Expr,
        member: Option<Symbol>,
    ) -> Rc<Scope> {
        let outer = self.declared.classes[class].outer_field.map(|field| self.own_field(this.clone(), field));
        let labels = [self.classes[class].name].into_iter().chain(member).collect();
        self.with_outer_object(scope, class, outer.as_ref()).child(ScopeKind::Receiver {
            value: this,
            labels,
            class: Some(class),
        })
    }

    /// The scope with `outer` in it as the outer object, if the class is an 内物.
    pub(super) fn with_outer_object(
        &mut self,
        scope: &Rc<Scope>,
        class: ClassId,
        outer: Option<&Expr>,
    ) -> Rc<Scope> {
        let info = &self.declared.classes[class];
        match (info.outer_field.and(info.access.class), outer) {
            (Some(host), Some(outer)) => self.with_receivers(scope, host, outer.clone(), None),
            _ => scope.clone(),
        }
    }
}
