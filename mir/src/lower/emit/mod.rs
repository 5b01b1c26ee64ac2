//! Emits one function of the module, by a single walk over its typed tree.
//!
//! Whatever emits code gives `None` when control does not come out of it, so `?` skips dead code and all that
//! it would have instantiated.

mod bridges;
mod calls;
mod control;
mod conversions;
mod equality;
mod errors;
mod expressions;
mod foreign;
mod functions;
mod inline;
mod intrinsics;
mod locals;
mod storage;

use cranelift_entity::{PrimaryMap, entity_impl};
use jueju_frontend::program::{Builtins, FunctionId, LocalId, Type};
use jueju_frontend::source::Span;
use rustc_hash::FxHashMap;

use super::assumptions::Assumption;
use super::builder::Builder;
use super::instances::Job;
use super::state_machine::StateMachine;
use super::{Lowering, TypeArguments};
use crate::ir::{self, Value, Values};

/// A source value, in its scalars.
#[derive(Clone)]
struct Operand {
    values: Values,
    /// Concrete. It may be narrower than the type of the expression, which makes calls on it more direct.
    ty: Type,
    /// It is known to have been built with the type arguments of `ty`, whatever other objects of that type are.
    is_exact: bool,
}

impl Operand {
    fn new(values: Values, ty: Type) -> Operand {
        Operand { values, ty, is_exact: false }
    }

    fn single(value: Value, ty: Type) -> Operand {
        Operand::new(Values::from_slice(&[value]), ty)
    }

    fn exact(object: Value, ty: Type) -> Operand {
        Operand { is_exact: true, ..Operand::single(object, ty) }
    }

    /// Its first scalar, which for a number or an object is the only one.
    fn value(&self) -> Value {
        self.values[0]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ActivationId(u32);
entity_impl!(ActivationId);

/// One copy of a function's locals: the emitted function's own, or those of an inline function expanded in it.
/// An inlined closure runs in the activation that wrote it.
struct Activation {
    function: FunctionId,
    type_arguments: TypeArguments,
    caller: Option<ActivationId>,
}

/// The body that is being walked.
#[derive(Clone, Copy)]
struct Frame {
    activation: ActivationId,
    source: ir::SourceFunctionId,
    inlined_at: Option<ir::Origin>,
    /// Traces leave it out.
    is_hidden: bool,
}

struct Emitter<'l, 'p> {
    lowering: &'l mut Lowering<'p>,
    builtins: Builtins,
    id: ir::FunctionId,
    builder: Builder,
    activations: PrimaryMap<ActivationId, Activation>,
    frame: Frame,
    bindings: FxHashMap<(ActivationId, LocalId), locals::Binding>,
    /// What a jump from here may lead to or pass through, innermost last.
    scopes: Vec<control::Scope>,
    /// Where an error from here goes, innermost last.
    handlers: Vec<errors::Handler>,
    expansions: u32,
    /// The line that was last looked up, in whichever file.
    line: u32,
    state_machine: Option<StateMachine>,
}

pub fn function(lowering: &mut Lowering, id: ir::FunctionId) -> ir::Function {
    let (job, signature) = (lowering.instances[id].job.clone(), lowering.instances[id].signature.clone());
    let mut emitter = Emitter::new(lowering, id, &job);
    match job {
        Job::Function(instance) => emitter.whole_function(&instance, &signature),
        Job::Bridge(selector, class) => emitter.bridge(selector, class, &signature),
        Job::Throw => emitter.thrower(),
    };
    let Emitter { builder, state_machine, .. } = emitter;
    let never_returns = signature.result == lowering.program.builtins.nothing;
    let mut function = builder.finish(&lowering.scalars(signature.result), never_returns);
    if let Some(machine) = state_machine {
        machine.build(&mut function, |ty| lowering.add_field(machine.class, "暂存", ty, true));
    }
    function
}

impl<'l, 'p> Emitter<'l, 'p> {
    fn new(lowering: &'l mut Lowering<'p>, id: ir::FunctionId, job: &Job) -> Self {
        // Glue code has only line 0, so it does not matter whose it is said to be.
        let (function, type_arguments) = match job {
            Job::Function(instance) => (instance.function, instance.type_arguments.clone()),
            Job::Bridge(..) | Job::Throw => (lowering.culprit, TypeArguments::new()),
        };
        let mut activations = PrimaryMap::new();
        let activation = activations.push(Activation { function, type_arguments, caller: None });
        let source = lowering.source_function(function);
        let origin = ir::OriginData { function: source, line: 0, inlined_at: None };
        Emitter {
            builtins: lowering.program.builtins,
            builder: Builder::new(lowering.instance_name(job), origin),
            frame: Frame {
                activation,
                source,
                inlined_at: None,
                is_hidden: lowering.statics.hidden.contains(&function),
            },
            lowering,
            id,
            activations,
            bindings: FxHashMap::default(),
            scopes: vec![],
            handlers: vec![],
            expansions: 0,
            line: 1,
            state_machine: None,
        }
    }

    /// A type from the body that is being walked, made concrete.
    fn concrete(&self, ty: Type) -> Type {
        let (program, activation) = (&self.lowering.program, &self.activations[self.frame.activation]);
        program.concrete(ty, &program.functions[activation.function].generics, &activation.type_arguments)
    }

    /// Marks what is emitted next as coming from this place. An empty span is glue code.
    fn locate(&mut self, span: Span) {
        let line = if span.start == span.end || self.frame.is_hidden { 0 } else { self.line_of(span) };
        self.builder.locate(ir::OriginData {
            function: self.frame.source,
            line,
            inlined_at: self.frame.inlined_at,
        });
    }

    /// Most expressions are on the line of the one before, so that line is tried first.
    fn line_of(&mut self, span: Span) -> u32 {
        let file = &self.lowering.program.syntax.sources[span.file];
        let bounds = file.line_starts().get(self.line as usize - 1..=self.line as usize);
        if !matches!(bounds, Some(&[start, end]) if (start..end).contains(&span.start)) {
            self.line = file.line(span.start);
        }
        self.line
    }

    fn relies_on(&mut self, assumption: Assumption) -> bool {
        self.lowering.assumptions.rely_on(assumption, self.id)
    }

    /// Whether every object of the type was built with its type arguments.
    fn is_exact_type(&mut self, ty: Type) -> bool {
        !self.lowering.is_instantiation(ty) || self.relies_on(Assumption::Exact(ty))
    }

    fn is_exact(&mut self, operand: &Operand) -> bool {
        operand.is_exact || !self.lowering.is_object_or_null(operand.ty) || self.is_exact_type(operand.ty)
    }

    fn unit(&self) -> Operand {
        Operand::new(Values::new(), self.builtins.unit)
    }

    fn truth(&self, value: Value) -> Operand {
        Operand::single(value, self.builtins.bool)
    }

    fn zero(&mut self, ty: Type) -> Operand {
        Operand::new(self.builder.zeros(&self.lowering.scalars(ty)), ty)
    }
}
