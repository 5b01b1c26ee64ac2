//! The functions of the module: which have been asked for, and which still wait to be emitted.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use jueju_frontend::program::{ClassKind, FunctionId, FunctionKind, Signature, Type};
use rustc_hash::FxHashMap;

use super::{Lowering, TypeArguments};
use crate::ir;

/// A type argument past either limit is taken as a sign that types are growing without end.
const TYPE_DEPTH_LIMIT: u32 = 200;
const TYPE_SIZE_LIMIT: u32 = 10_000;

/// What a function of the module does.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Job {
    Function(FunctionId, TypeArguments),
    /// Answers a selector for one class whose own member does not fit it.
    Bridge(ir::SelectorId, ir::ClassId),
    /// Throws its argument. Calling it lets a 尝试 catch what its own function throws, with a trace.
    Throw,
}

pub struct Instance {
    pub job: Job,
    /// In concrete types, and without the closure or the captured locals that a function may also take.
    pub signature: Rc<Signature>,
    pub culprit: FunctionId,
    pub code: Option<ir::Function>,
}

#[derive(Default)]
pub struct Instances {
    all: PrimaryMap<ir::FunctionId, Instance>,
    ids: FxHashMap<Job, ir::FunctionId>,
    /// A stack, so that types which grow in several ways at once reach a limit before they multiply.
    waiting: Vec<ir::FunctionId>,
}

impl Instances {
    pub fn next(&mut self) -> Option<ir::FunctionId> {
        self.waiting.pop()
    }

    pub fn into_functions(self) -> PrimaryMap<ir::FunctionId, ir::Function> {
        self.all.into_iter().map(|(_, instance)| instance.code.expect("nothing is waiting")).collect()
    }
}

impl Index<ir::FunctionId> for Instances {
    type Output = Instance;

    fn index(&self, id: ir::FunctionId) -> &Instance {
        &self.all[id]
    }
}

impl IndexMut<ir::FunctionId> for Instances {
    fn index_mut(&mut self, id: ir::FunctionId) -> &mut Instance {
        &mut self.all[id]
    }
}

impl Lowering<'_> {
    pub fn instance(&mut self, function: FunctionId, arguments: &[Type]) -> ir::FunctionId {
        self.request(Job::Function(function, arguments.into()))
    }

    pub fn request(&mut self, job: Job) -> ir::FunctionId {
        if let Some(&id) = self.instances.ids.get(&job) {
            return id;
        }
        let mut culprit = self.culprit;
        let signature = match job {
            Job::Function(function, ref arguments) => {
                if !self.program.syntax.sources[self.program.functions[function].span.file].in_library {
                    culprit = function;
                }
                if arguments.iter().any(|&argument| self.is_overgrown(argument)) {
                    self.refuse_as_endless(self.culprit);
                }
                let mut signature = self.signature(function, arguments);
                if self.builds_wrapper(function) {
                    signature.result = signature.parameters.remove(0);
                }
                Rc::new(signature)
            }
            Job::Bridge(selector, _) => self.dispatch.selector(selector).signature.clone(),
            Job::Throw => {
                let builtins = self.program.builtins;
                Rc::new(Signature { parameters: vec![builtins.throwable], result: builtins.nothing })
            }
        };
        let id = self.instances.all.push(Instance { job: job.clone(), signature, culprit, code: None });
        self.instances.ids.insert(job, id);
        self.instances.waiting.push(id);
        id
    }

    /// Whether it is the constructor of a 内联物, which has no object to take, and gives `我` instead.
    pub fn builds_wrapper(&self, function: FunctionId) -> bool {
        let function = &self.program.functions[function];
        function.kind == FunctionKind::Constructor
            && function.owner.is_some_and(|owner| self.program.classes[owner].kind == ClassKind::Inline)
    }

    fn is_overgrown(&self, ty: Type) -> bool {
        let contents = self.program.types.contents(ty);
        contents.depth > TYPE_DEPTH_LIMIT || contents.size > TYPE_SIZE_LIMIT
    }

    pub fn refuse_as_endless(&mut self, mut function: FunctionId) {
        while let Some(enclosing) = self.program.functions[function].enclosing {
            function = enclosing;
        }
        let function = &self.program.functions[function];
        self.refuse(function.span, function.name);
    }

    /// A function's signature in concrete types.
    pub fn signature(&mut self, function: FunctionId, arguments: &[Type]) -> Signature {
        let declared = self.program.signature(function);
        let concrete = |ty| self.program.concrete(ty, &self.program.functions[function].generics, arguments);
        let parameters = declared.parameters.iter().copied().map(concrete).collect();
        Signature { parameters, result: concrete(declared.result) }
    }

    pub fn instance_name(&self, job: &Job) -> String {
        match job {
            Job::Function(function, arguments) => {
                self.qualified_name(*function) + &self.show_arguments(arguments)
            }
            Job::Bridge(selector, class) => {
                format!("{}@{}", self.tables.selectors[*selector].name, self.tables.classes[*class].name)
            }
            Job::Throw => "抛下".into(),
        }
    }

    pub fn show_arguments(&self, arguments: &[Type]) -> String {
        let shown: Vec<_> = arguments.iter().map(|&argument| self.program.show(argument)).collect();
        if shown.is_empty() { String::new() } else { format!("<{}>", shown.join("、")) }
    }
}
