//! Lowering: from a checked program to MIR, for just the code that its entry can reach.
//!
//! Each function is emitted once for each list of type arguments that it is called with. Emitting it asks
//! for more [`instances`], and tells the [`flow`] analysis which classes are built and which types they are
//! converted to. That gives each virtual call its targets ([`dispatch`]), which are more instances, and so on
//! until nothing is new. Where cheaper code needs a fact about the whole program, the fact is assumed, and the
//! functions that relied on it are emitted again if it proves false ([`assumptions`]).

mod assumptions;
mod builder;
mod captures;
mod classes;
mod dispatch;
mod emit;
mod exposure;
mod flow;
mod instances;
mod representation;
mod state_machine;
mod statics;
mod variables;

use std::rc::Rc;

use jueju_frontend::diagnostic::{Diagnostic, catalogue};
use jueju_frontend::program::{Body, FunctionId, Program, Type};
use jueju_frontend::source::Span;
use jueju_frontend::symbol::Symbol;
use smallvec::SmallVec;

use crate::ir::{self, Module};
use assumptions::Assumption;

type TypeArguments = SmallVec<[Type; 4]>;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Note the values of the user's simple locals, for a debugger.
    pub debug_info: bool,
}

/// Lowers a program that has an entry and no errors. It fails if instantiation would never end.
pub fn lower(program: &mut Program, options: Options) -> Result<Module, Box<Diagnostic>> {
    let entry = program.entry.expect("a program without errors has an entry");
    let mut lowering = Lowering::new(program, options, entry);
    let entry = lowering.instance(entry, &[]);
    lowering.run()?;
    Ok(lowering.finish(entry))
}

/// All that outlives the emission of one function.
struct Lowering<'p> {
    program: &'p mut Program,
    options: Options,
    tables: ir::Tables,
    representations: representation::Representations,
    classes: classes::Classes,
    statics: statics::Statics,
    instances: instances::Instances,
    flow: flow::Flow,
    dispatch: dispatch::Dispatch,
    assumptions: assumptions::Assumptions,
    captures: captures::Captures,
    constructors: exposure::Constructors,
    /// The user's function that led to the code now being emitted.
    culprit: FunctionId,
    /// Ends the work once the current function is done.
    error: Option<Diagnostic>,
}

impl<'p> Lowering<'p> {
    fn new(program: &'p mut Program, options: Options, entry: FunctionId) -> Self {
        let mut lowering = Lowering {
            program,
            options,
            tables: Default::default(),
            representations: Default::default(),
            classes: Default::default(),
            statics: Default::default(),
            instances: Default::default(),
            flow: Default::default(),
            dispatch: Default::default(),
            assumptions: Default::default(),
            captures: Default::default(),
            constructors: Default::default(),
            culprit: entry,
            error: None,
        };
        lowering.add_text_classes();
        lowering
    }

    fn run(&mut self) -> Result<(), Box<Diagnostic>> {
        loop {
            self.settle_flow();
            if let Some(error) = self.error.take() {
                return Err(error.into());
            }
            // Stale functions wait until nothing else does, so that one emission covers many refutations.
            let Some(id) = self.instances.next().or_else(|| self.assumptions.next_stale()) else {
                return Ok(());
            };
            self.culprit = self.instances[id].culprit;
            self.instances[id].code = Some(emit::function(self, id));
        }
    }

    /// Follows every class to every type that it can now have, and gives it a target in that type's selectors.
    fn settle_flow(&mut self) {
        loop {
            if let Some((ty, class)) = self.flow.next() {
                if self.is_instantiation(ty) && !self.flow.admits(flow::Filter::Exactly(ty), class) {
                    self.assumptions.refute(Assumption::Exact(ty));
                }
                self.dispatch.add_receiver(ty, class);
            } else if !self.resolve_next_target() {
                return;
            }
        }
    }

    fn finish(mut self, entry: ir::FunctionId) -> Module {
        self.fill_class_sets();
        self.mark_exposed_fields_mutable();
        let mut functions = self.instances.into_functions();
        dispatch::devirtualize(&mut functions, &mut self.tables.selectors);
        Module { functions, entry, tables: self.tables }
    }

    /// Refuses the program, because what is declared there would be instantiated without end.
    fn refuse(&mut self, span: Span, name: Symbol) {
        self.error.get_or_insert_with(|| catalogue::types::endless_instantiation(span, name));
    }

    /// A library function is checked only now, so asking for its body may bring an error to light.
    fn body(&mut self, function: FunctionId) -> Option<Rc<Body>> {
        let known = self.program.diagnostics.len();
        let body = self.program.body(function);
        if let Some(error) = self.program.diagnostics[known..].iter().find(|found| found.is_error()) {
            self.error.get_or_insert_with(|| error.clone());
        }
        body.filter(|_| self.error.is_none())
    }
}
