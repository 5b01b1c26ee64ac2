//! Checks code, and turns it into the typed tree in the same pass.
//!
//! One [`Checker`] takes one function together with the closures in it. An expression is first checked
//! *open*, when its type may still hold variables, and is *closed* by the statement or receiver around it.

mod accessors;
mod branches;
pub(super) mod build;
mod call;
mod closures;
mod constants;
mod constructors;
mod derived;
mod expressions;
mod finish;
mod flow;
mod functions;
mod generators;
mod jumps;
mod locals;
mod loops;
mod mismatch;
mod names;
mod operators;
mod places;
mod references;
mod statements;
mod tail_calls;
mod text;
mod variables;
mod when;

use std::ops::{Deref, DerefMut};

pub use flow::{Facts, Slot};

use super::infer::{Inference, Solver};
use super::prelude::*;
use crate::program::tree::LoopId;
use flow::{Flow, Implications, Path};

pub struct Checker<'p, 'a> {
    program: &'p mut Program,
    scope: Rc<Scope>,
    /// The function, then the closures that are being checked inside it.
    frames: Vec<Frame>,
    flow: Flow,
    /// The function's own parameters, receivers first.
    parameters: Vec<LocalId>,
    inference: Inference,
    /// The statements of the block being checked, and what they assign once that has been asked for.
    block: (&'a [ast::Statement], Option<super::walk::Assignments>),
    /// Closures that wait for an enclosing call to say what they take.
    postponed: Vec<closures::Postponed<'a>>,
    /// Checked closures, whose types are final only once the expression around them is closed.
    unfinished: Vec<finish::Unfinished>,
    /// Locals that stand for another value: a smart cast of one applies to both.
    aliases: FxHashMap<LocalId, Path>,
    implications: FxHashMap<LocalId, Implications>,
    /// What was declared without a value and may be given one here.
    deferred: FxHashSet<Slot>,
    /// Uses of inlined parameters that are not yet known to be calls.
    loose_inlined: Vec<(LocalId, Span)>,
    /// The property whose storage `本值` names.
    backing: Option<PropertyId>,
}

struct Frame {
    function: FunctionId,
    kind: FrameKind,
    /// The names that choose it in `回[名]`.
    labels: SmallVec<[Symbol; 2]>,
    result: Type,
    returns_value: bool,
    start: u32,
    loops: Vec<LoopFrame>,
    /// How many 尝试 enclose the code being checked.
    tries: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum FrameKind {
    Function,
    /// Code that has nothing to return from: an initializer, a default value, a script.
    Initializer,
    Generator {
        iterator: LocalId,
        item: Type,
    },
    Closure {
        inlined: bool,
    },
}

struct LoopFrame {
    id: LoopId,
    label: Option<Symbol>,
    breaks: Flow,
    continues: Flow,
    /// How many locals there were at the first `略过`, which skips the declarations of the rest.
    locals_at_continue: Option<usize>,
}

/// What the surroundings want of an expression.
#[derive(Clone, Copy)]
struct Want {
    usage: Usage,
    /// Guides inference, but is not enforced.
    hint: Option<Type>,
    /// The expression follows `代者`, for a property of this type.
    delegated: Option<Type>,
}

#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Dropped,
    /// The end of an inline closure, which may also be a statement.
    IfAny,
    Needed,
}

impl Want {
    const NOTHING: Want = Want { usage: Usage::Dropped, hint: None, delegated: None };
    const VALUE: Want = Want { usage: Usage::Needed, hint: None, delegated: None };

    fn of(ty: Type) -> Want {
        Want { hint: Some(ty), ..Want::VALUE }
    }
}

impl Deref for Checker<'_, '_> {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.program
    }
}

impl DerefMut for Checker<'_, '_> {
    fn deref_mut(&mut self) -> &mut Program {
        self.program
    }
}

impl<'p, 'a> Checker<'p, 'a> {
    /// A checker for code in `function` that sees `scope`, and has nothing to return from until it is told so.
    pub(super) fn new(program: &'p mut Program, function: FunctionId, scope: Rc<Scope>) -> Self {
        let captured = program.declared.functions[function].captured.clone();
        let frame = Frame::new(
            function,
            FrameKind::Initializer,
            program.builtins.unit,
            program.functions[function].span.start,
        );
        Checker {
            program,
            scope,
            frames: vec![frame],
            flow: Flow { facts: captured.unwrap_or_default(), ..Flow::default() },
            parameters: Vec::new(),
            inference: Inference::default(),
            block: (&[], None),
            postponed: Vec::new(),
            unfinished: Vec::new(),
            aliases: FxHashMap::default(),
            implications: FxHashMap::default(),
            deferred: FxHashSet::default(),
            loose_inlined: Vec::new(),
            backing: None,
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.program.report(diagnostic);
    }

    /// Reports a mistake, and gives an expression that stands in for the wrong one.
    fn refuse(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.span;
        self.report(diagnostic);
        self.error(span)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the function's own frame is never popped")
    }

    fn function(&self) -> FunctionId {
        self.frames[self.frames.len() - 1].function
    }

    fn note_use(&mut self, name: Name, item: Item) {
        self.program.record_use(&self.scope, name, item);
    }

    fn written_type(&mut self, ty: &ast::Type) -> Type {
        self.program.resolve_type(ty, &self.scope)
    }

    fn solver(&mut self) -> Solver<'_> {
        Solver { program: self.program, state: &mut self.inference }
    }

    fn resolve(&self, ty: Type) -> Type {
        self.inference.resolve(&self.program.types, ty)
    }

    /// Makes `sub` a subtype of `sup` if it can be, and otherwise changes nothing.
    fn fits(&mut self, sub: Type, sup: Type) -> bool {
        sub == sup || self.solver().attempt(|solver| solver.subtype(sub, sup))
    }

    fn is_error(&self, ty: Type) -> bool {
        self.types.contents(self.resolve(ty)).errors
    }

    /// Checks an expression whose type is its own affair.
    fn value(&mut self, expr: &'a ast::Expr) -> Expr {
        self.closed(|checker| checker.open(expr, Want::VALUE))
    }

    /// Checks an expression that must fit `wanted`.
    fn typed(&mut self, expr: &'a ast::Expr, wanted: Type) -> Expr {
        self.closed(|checker| {
            let checked = checker.open(expr, Want::of(wanted));
            checker.require(&checked, wanted);
            checked
        })
    }

    /// Runs `check`, and then settles everything that it left open.
    fn closed(&mut self, check: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (variables, postponed) = (self.inference.variable_count(), self.postponed.len());
        let mut expr = check(self);
        self.check_postponed(postponed);
        if self.inference.variable_count() > variables {
            self.solver().fix_since(variables);
            self.report_failures();
        }
        expr.ty = self.resolve(expr.ty);
        self.flow.dead |= expr.ty == self.builtins.nothing;
        expr
    }

    fn source_text(&self, span: Span) -> String {
        self.syntax.sources[span.file].slice(span).to_owned()
    }

    /// Runs `check` in a new frame of locals, and notes those that it never used.
    fn scoped<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let inner = outer.child(ScopeKind::Local);
        self.scope = inner.clone();
        let result = check(self);
        if !self.in_library(span.file) {
            self.note_unused(&inner);
        }
        self.scope = outer;
        result
    }
}

impl Frame {
    fn new(function: FunctionId, kind: FrameKind, result: Type, start: u32) -> Frame {
        Frame {
            function,
            kind,
            labels: SmallVec::new(),
            result,
            returns_value: false,
            start,
            loops: vec![],
            tries: 0,
        }
    }

    fn is_inlined(&self) -> bool {
        self.kind == FrameKind::Closure { inlined: true }
    }
}
