//! Shorthands for the pieces of typed tree that sugar is rewritten to.

use crate::check::prelude::*;

/// An empty span, which marks code that a trace leaves out.
pub fn glue(span: Span) -> Span {
    Span { end: span.start, ..span }
}

impl Program {
    pub(in crate::check) fn error(&self, span: Span) -> Expr {
        Expr::new(ExprKind::Unreachable, self.builtins.error, span)
    }

    pub(in crate::check) fn unreachable(&self, span: Span) -> Expr {
        Expr::new(ExprKind::Unreachable, self.builtins.nothing, span)
    }

    pub(in crate::check) fn constant(&self, constant: Constant, span: Span) -> Expr {
        let ty = match constant {
            Constant::Integer(_) => self.builtins.int,
            Constant::Real(_) => self.builtins.double,
            Constant::Char(_) => self.builtins.char,
            Constant::Bool(_) => self.builtins.bool,
            Constant::Text(_) => self.builtins.text,
            Constant::Null => self.builtins.null,
            Constant::Unit => self.builtins.unit,
        };
        Expr::new(ExprKind::Constant(constant), ty, span)
    }

    pub(in crate::check) fn unit(&self, span: Span) -> Expr {
        self.constant(Constant::Unit, span)
    }

    pub(in crate::check) fn integer(&self, value: i64, span: Span) -> Expr {
        self.constant(Constant::Integer(value), span)
    }

    pub(in crate::check) fn text(&self, text: &str, span: Span) -> Expr {
        self.constant(Constant::Text(text.into()), span)
    }

    /// An expression that is run for its effect.
    pub(in crate::check) fn effect(&self, kind: ExprKind, span: Span) -> Expr {
        Expr::new(kind, self.builtins.unit, span)
    }

    pub(in crate::check) fn test(&self, kind: ExprKind, span: Span) -> Expr {
        Expr::new(kind, self.builtins.bool, span)
    }

    pub(in crate::check) fn not(&self, test: Expr) -> Expr {
        let span = test.span;
        self.test(ExprKind::Not(Box::new(test)), span)
    }

    pub(in crate::check) fn is_null(&self, value: Expr) -> Expr {
        let span = value.span;
        self.test(ExprKind::IsNull(Box::new(value)), span)
    }

    /// The statements, and then the value.
    pub(in crate::check) fn after(&self, mut statements: Vec<Expr>, value: Expr) -> Expr {
        if statements.is_empty() {
            return value;
        }
        let (ty, span) = (value.ty, value.span);
        statements.push(value);
        Expr::new(ExprKind::Block(statements), ty, span)
    }

    pub(in crate::check) fn new_local(&mut self, name: Name, ty: Type, owner: FunctionId) -> LocalId {
        self.declared.locals.push(LocalInfo::default());
        self.locals.push(Local { name: name.symbol, span: name.span, ty, owner, mutable: false })
    }

    pub(in crate::check) fn local(&self, local: LocalId, span: Span) -> Expr {
        Expr::new(ExprKind::Local(local), self.locals[local].ty, span)
    }

    pub(in crate::check) fn define(&self, local: LocalId, value: Expr) -> Expr {
        let span = value.span;
        self.effect(ExprKind::Let(local, Some(Box::new(value))), span)
    }

    /// A field of an object whose class has the field's own generics as arguments.
    pub(in crate::check) fn own_field(&mut self, object: Expr, field: FieldId) -> Expr {
        let span = object.span;
        Expr::new(ExprKind::Field(Box::new(object), field), self.field_type(field), span)
    }

    pub(in crate::check) fn global(&mut self, global: GlobalId, span: Span) -> Expr {
        Expr::new(ExprKind::Global(global), self.global_type(global), span)
    }

    pub(in crate::check) fn call_of(
        &mut self,
        function: FunctionId,
        type_arguments: Vec<Type>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let result = self.result_type(function);
        let ty = self.types.substitute(result, &self.functions[function].generics, &type_arguments);
        let is_virtual = self.declared.functions[function].modality != Modality::Final;
        Expr::new(
            ExprKind::Call(Box::new(Call { function, type_arguments, arguments, is_virtual })),
            ty,
            span,
        )
    }

    /// Calls one of the functions that the library provides for the compiler.
    pub(in crate::check) fn call_hook(
        &mut self,
        name: &str,
        type_arguments: &[Type],
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let function = self.library_function(name);
        self.call_of(function, type_arguments.to_vec(), arguments, span)
    }

    /// Makes an object by its class's first constructor, and stores it in `global` before that runs.
    pub(in crate::check) fn construct(
        &self,
        ty: Type,
        arguments: Vec<Expr>,
        global: Option<GlobalId>,
        span: Span,
    ) -> Expr {
        let class = self.types.class_of(ty).expect("only classes are constructed");
        let function = self.declared.classes[class].constructors[0];
        let call = Call {
            function,
            type_arguments: self.types.arguments(ty).to_vec(),
            arguments,
            is_virtual: false,
        };
        Expr::new(ExprKind::Construct(Box::new(call), global), ty, span)
    }

    /// Supplies what a function of [`Source::Built`] takes, receivers aside, and gives.
    pub(in crate::check) fn set_signature(
        &mut self,
        function: FunctionId,
        parameters: &[LocalId],
        result: Type,
    ) {
        let parameter = |&local: &LocalId| {
            let Local { name: symbol, span, ty, .. } = self.locals[local];
            Parameter::plain(Name { symbol, span }, ty)
        };
        let shape = Shape { parameters: parameters.iter().map(parameter).collect(), ..Shape::default() };
        let info = &mut self.declared.functions[function];
        (info.shape, info.result) = (Some(Rc::new(shape)), Lazy::Done(result));
    }

    pub(in crate::check) fn set_body(&mut self, function: FunctionId, parameters: Vec<LocalId>, value: Expr) {
        self.declared.functions[function].body = Lazy::Done(Some(Rc::new(Body { parameters, value })));
    }
}

pub fn cast(value: Expr, ty: Type, kind: Cast) -> Expr {
    if value.ty == ty {
        return value;
    }
    let span = value.span;
    Expr::new(ExprKind::Cast(Box::new(value), kind), ty, span)
}

pub fn choose(condition: Expr, then: Expr, otherwise: Expr, ty: Type, span: Span) -> Expr {
    Expr::new(ExprKind::If(vec![(condition, then)], Box::new(otherwise)), ty, span)
}

pub fn named(text: &str, span: Span) -> Name {
    Name { symbol: Symbol::new(text), span }
}
