//! Closures: what they take comes from where they are passed, and what they give flows back into inference.

use super::build::{glue, named};
use super::flow::{Flow, Slot};
use super::{Checker, Frame, FrameKind, Usage, Want};
use crate::check::infer::Origin;
use crate::check::prelude::*;

/// A closure in a call that is itself an argument, as in `表一("加"到「+1」)`. Only the outer call knows its type.
pub struct Postponed<'a> {
    function: FunctionId,
    syntax: &'a ast::Expr,
    wanted: Type,
    label: Option<Symbol>,
    scope: Rc<Scope>,
    flow: Flow,
}

/// What a closure is expected to be.
pub struct Expected {
    pub has_receiver: bool,
    /// The receiver first. Absent if nothing says what the closure takes.
    pub inputs: Option<Vec<Type>>,
    pub result: Type,
}

/// The block of a closure, with its parameters if they are written.
fn parts(syntax: &ast::Expr) -> Option<(&ast::Block, Option<&[ast::Pattern]>)> {
    match &syntax.kind {
        ast::ExprKind::Closure(block) => Some((block, block.parameters.as_deref())),
        _ => None,
    }
}

impl<'a> Checker<'_, 'a> {
    /// A closure or a reference that is not directly an argument.
    pub(super) fn function_value(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> Expr {
        let wanted = match hint {
            Some(hint) if self.may_be_function(syntax, hint) => hint,
            Some(hint) if self.solver().function_type(hint).is_some() => {
                let diagnostic = self.closure_mismatch(syntax, hint);
                self.report(diagnostic);
                self.builtins.error
            }
            _ => self.solver().fresh(Origin::Join, syntax.span),
        };
        self.function_argument(syntax, wanted, None, false)
    }

    /// Whether a closure or a reference could be of the wanted type, judged without checking it.
    pub(super) fn may_be_function(&mut self, syntax: &ast::Expr, wanted: Type) -> bool {
        let wanted = self.types.without_null(self.resolve(wanted));
        match (self.types.kind(wanted), parts(syntax)) {
            (TypeKind::Function { has_receiver, parameters, .. }, Some((_, written))) => {
                let count = parameters.len() - usize::from(has_receiver);
                written.map_or(count <= 1, |written| written.len() == count)
            }
            (TypeKind::Function { .. } | TypeKind::Variable(_) | TypeKind::Error, _) => true,
            _ => wanted == self.builtins.any,
        }
    }

    pub(super) fn closure_mismatch(&mut self, syntax: &ast::Expr, wanted: Type) -> Diagnostic {
        let wanted = self.solver().describe(wanted, true);
        match (self.types.kind(self.types.without_null(wanted)), parts(syntax)) {
            (TypeKind::Function { has_receiver, parameters, .. }, Some((_, written))) => {
                let count = parameters.len() - usize::from(has_receiver);
                message::closure_arity(syntax.span, &self.show(wanted), count, written.map(<[_]>::len))
            }
            _ => message::unwanted_closure(syntax.span, &self.show(wanted)),
        }
    }

    /// Whether enough is known to check the closure or reference now.
    pub(super) fn is_ready(&mut self, syntax: &ast::Expr, wanted: Type) -> bool {
        let is_typed = |pattern: &ast::Pattern| matches!(pattern, ast::Pattern::Name(_, Some(_)));
        let is_self_typed = parts(syntax)
            .and_then(|(_, written)| written)
            .is_some_and(|written| written.iter().all(is_typed));
        match self.solver().function_type(wanted).map(|it| self.types.kind(it)) {
            Some(TypeKind::Function { has_receiver, parameters, .. }) => {
                let needed =
                    if is_self_typed { &parameters[..usize::from(has_receiver)] } else { &parameters };
                needed.iter().all(|&input| self.solver().can_fix(input))
            }
            _ => is_self_typed || !self.types.contents(self.resolve(wanted)).variables,
        }
    }

    /// Checks a closure or a reference against the type of its parameter. `label` is the callee's name.
    pub(super) fn function_argument(
        &mut self,
        syntax: &'a ast::Expr,
        wanted: Type,
        label: Option<Symbol>,
        inlined: bool,
    ) -> Expr {
        let is_bound = matches!(syntax.kind, ast::ExprKind::Reference { is_bound: true, .. });
        let function = self.new_closure(inlined && !is_bound, syntax.span);
        if inlined || is_bound || self.is_ready(syntax, wanted) {
            return self.check_function(function, syntax, wanted, label);
        }
        let (scope, flow) = (self.scope.clone(), self.flow.clone());
        self.postponed.push(Postponed { function, syntax, wanted, label, scope, flow });
        Expr::new(ExprKind::Closure(function), wanted, syntax.span)
    }

    /// Checks the closures that were postponed after the first `count`.
    pub(super) fn check_postponed(&mut self, count: usize) {
        for Postponed { function, syntax, wanted, label, scope, flow } in self.postponed.split_off(count) {
            let outer = (std::mem::replace(&mut self.scope, scope), std::mem::replace(&mut self.flow, flow));
            self.check_function(function, syntax, wanted, label);
            (self.scope, self.flow) = outer;
        }
    }

    fn check_function(
        &mut self,
        function: FunctionId,
        syntax: &'a ast::Expr,
        wanted: Type,
        label: Option<Symbol>,
    ) -> Expr {
        let known = self.solver().function_type(wanted).filter(|&known| self.may_be_function(syntax, known));
        let mut expected = match known.map(|known| self.types.kind(known)) {
            Some(TypeKind::Function { has_receiver, parameters, result }) => {
                Expected { has_receiver, inputs: Some(parameters.to_vec()), result }
            }
            _ if self.is_error(wanted) => {
                Expected { has_receiver: false, inputs: None, result: self.builtins.error }
            }
            _ => Expected {
                has_receiver: false,
                inputs: None,
                result: self.solver().fresh(Origin::Join, syntax.span),
            },
        };
        // A sibling in `行一(「1」、「"二"」)` says what this closure takes, but not what it gives.
        if known.is_some() && !self.solver().is_below_function(wanted) {
            expected.result = self.solver().fresh(Origin::Join, syntax.span);
        }
        let value = match parts(syntax) {
            Some((block, _)) => self.closure(function, block, expected, label),
            None => self.reference(function, syntax, expected),
        };
        self.require(&value, wanted);
        value
    }

    fn new_closure(&mut self, inlined: bool, span: Span) -> FunctionId {
        let home = self.local_home();
        let name = Name { symbol: self.functions[self.function()].name, span };
        let function = self.new_function(name, Source::Built, &home);
        self.functions[function].kind =
            if inlined { FunctionKind::InlinedClosure } else { FunctionKind::Closure };
        function
    }

    /// A closure whose body `build` makes from the parameters.
    pub(super) fn build_closure(
        &mut self,
        inputs: &[Type],
        result: Type,
        inlined: bool,
        span: Span,
        build: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        let function = self.new_closure(inlined, span);
        self.fill_closure(function, inputs, result, span, build)
    }

    pub(super) fn fill_closure(
        &mut self,
        function: FunctionId,
        inputs: &[Type],
        result: Type,
        span: Span,
        build: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        let parameters: Vec<_> =
            inputs.iter().map(|&ty| self.new_local(named("", span), ty, function)).collect();
        let given = parameters.iter().map(|&parameter| self.local(parameter, span)).collect();
        self.inside_closure(function, result, span, |checker| (parameters, build(checker, given)));
        Expr::new(ExprKind::Closure(function), self.types.function(inputs, result), span)
    }

    /// Runs `check` in the closure's frame. What the closure finds out does not hold after it.
    fn inside_closure(
        &mut self,
        function: FunctionId,
        result: Type,
        span: Span,
        check: impl FnOnce(&mut Self) -> (Vec<LocalId>, Expr),
    ) {
        let inlined = self.functions[function].kind == FunctionKind::InlinedClosure;
        let (outer, postponed, first_local) = (self.flow.clone(), self.postponed.len(), self.locals.len());
        if !inlined && self.flow.unassigned.iter().any(|slot| !matches!(slot, Slot::Local(_))) {
            Rc::make_mut(&mut self.flow.unassigned).retain(|slot| matches!(slot, Slot::Local(_)));
        }
        self.flow.dead &= inlined;
        self.frames.push(Frame::new(function, FrameKind::Closure { inlined }, result, span.start));
        let (parameters, value) = check(self);
        self.check_postponed(postponed);
        self.frames.pop();
        self.check_assigned_once(&outer, first_local);
        self.flow = outer;
        self.defer_finishing(function, parameters, value, result);
    }

    fn closure(
        &mut self,
        function: FunctionId,
        block: &'a ast::Block,
        expected: Expected,
        label: Option<Symbol>,
    ) -> Expr {
        let Expected { has_receiver, result, .. } = expected;
        let inputs = self.closure_inputs(block, expected);
        if self.functions[function].kind == FunctionKind::InlinedClosure {
            self.forget_assigned_in(block, None);
        }
        let labels: SmallVec<[Symbol; 2]> = block.label.map(|it| it.symbol).or(label).into_iter().collect();
        self.inside_closure(function, result, block.span, |checker| {
            checker.frame().labels = labels.clone();
            checker.scoped(block.span, |checker| {
                let mut parameters = Vec::new();
                if has_receiver {
                    parameters.push(checker.declare_receiver(inputs[0], labels, block.span));
                } else if result == checker.builtins.error {
                    // The receiver that the refused call might have had explains any unknown name.
                    checker.declare_stand_in_receiver(block.span);
                }
                let mut statements = Vec::new();
                for (index, &ty) in inputs[usize::from(has_receiver)..].iter().enumerate() {
                    let pattern = block.parameters.as_ref().map(|written| &written[index]);
                    parameters.push(checker.declare_pattern(pattern, ty, glue(block.span), &mut statements));
                }
                let value = checker.closure_body(block, result);
                (parameters, checker.after(statements, value))
            })
        });
        let ty = self.types.intern(TypeKind::Function { has_receiver, parameters: inputs.into(), result });
        Expr::new(ExprKind::Closure(function), ty, block.span)
    }

    fn closure_inputs(&mut self, block: &ast::Block, expected: Expected) -> Vec<Type> {
        let is_refused = expected.result == self.builtins.error;
        let written = block.parameters.as_deref();
        let count =
            expected.inputs.as_ref().map_or(written.map_or(usize::from(is_refused), <[_]>::len), Vec::len);
        let mut inputs = Vec::new();
        for index in 0..count {
            let given = expected.inputs.as_ref().map(|inputs| inputs[index]);
            let pattern =
                index.checked_sub(usize::from(expected.has_receiver)).and_then(|index| written?.get(index));
            inputs.push(match (pattern, given) {
                (Some(ast::Pattern::Name(name, Some(stated))), _) => {
                    let stated = self.written_type(stated);
                    match given.filter(|&given| !self.fits(given, stated)) {
                        Some(given) => {
                            self.require(&Expr { ty: given, ..self.error(name.span) }, stated);
                            self.builtins.error
                        }
                        None => stated,
                    }
                }
                (_, Some(given)) => self.solver().fix_type(given),
                _ if is_refused => self.builtins.error,
                (
                    Some(ast::Pattern::Name(Name { span, .. }, _) | ast::Pattern::Destructure(_, span)),
                    None,
                ) => self.refuse(message::parameter_needs_type(*span)).ty,
                (None, None) => self.builtins.error,
            });
        }
        self.report_failures();
        inputs
    }

    fn closure_body(&mut self, block: &'a ast::Block, result: Type) -> Expr {
        let unit = self.builtins.unit;
        if self.resolve(result) == unit || result == self.builtins.error {
            return self.block(
                block,
                if self.resolve(result) == unit {
                    Want::NOTHING
                } else {
                    Want { usage: Usage::IfAny, ..Want::VALUE }
                },
            );
        }
        let value = self.block(block, Want { usage: Usage::IfAny, ..Want::of(result) });
        let is_missing = value.ty == unit && self.frame().returns_value;
        if block.is_layout && (is_missing || !self.fits(value.ty, result)) {
            self.report(message::closure_missing_return(block.span));
            self.solver().give_up_on(result);
        } else {
            self.require(&value, result);
        }
        value
    }

    pub(super) fn declare_receiver(
        &mut self,
        ty: Type,
        labels: SmallVec<[Symbol; 2]>,
        span: Span,
    ) -> LocalId {
        let function = self.function();
        let local = self.new_local(named("我", glue(span)), ty, function);
        let value = self.local(local, span);
        self.scope =
            self.scope.child(ScopeKind::Receiver { value, labels, class: None }).child(ScopeKind::Local);
        local
    }

    fn declare_stand_in_receiver(&mut self, span: Span) {
        let receiver = ScopeKind::Receiver { value: self.error(span), labels: SmallVec::new(), class: None };
        self.scope = self.scope.child(receiver).child(ScopeKind::Local);
    }
}
