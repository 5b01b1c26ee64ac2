//! The functions of the module: which have been asked for, and which still wait to be emitted.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use jueju_frontend::program::{ClassKind, FunctionId, FunctionKind, Signature, Type};
use rustc_hash::FxHashMap;

use super::{Lowering, TypeArguments};
use crate::ir;

/// A type argument past either limit is taken as a sign that types are growing without end.
const TYPE_DEPTH_LIMIT: u32 = 200;
const TYPE_SIZE_LIMIT: u32 = 10_000;
/// Copies can also multiply while their types stay small, and no one would wait for those either.
const COPY_LIMIT: u32 = 100_000;

/// What a function of the module does.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Job {
    Function(Instantiation),
    /// Answers a selector for one class whose own member does not fit it.
    Bridge(ir::SelectorId, ir::ClassId),
    /// Throws its argument. Calling it lets a 尝试 catch what its own function throws, with a trace.
    Throw,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instantiation {
    pub function: FunctionId,
    pub type_arguments: TypeArguments,
    /// The parameters, by position, that have a narrower type in this copy than they are declared with.
    narrowed: Vec<(usize, Type)>,
    /// It is a member for objects that were built with other type arguments, and are only seen with these.
    pub is_for_views: bool,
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
    copies: SecondaryMap<FunctionId, u32>,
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
        self.instance_for(function, arguments, [])
    }

    /// The instance to call with values of these types. The library writes each operation once, on an interface
    /// such as 可迭, so it gets a copy for each narrower type that it is given, whose calls on it can be direct.
    pub fn instance_for(
        &mut self,
        function: FunctionId,
        arguments: &[Type],
        given: impl IntoIterator<Item = Type>,
    ) -> ir::FunctionId {
        let mut narrowed = vec![];
        if self.program.functions[function].owner.is_none() && self.is_in_library(function) {
            let signature = self.program.signature(function);
            for (position, (given, &declared)) in given.into_iter().zip(&signature.parameters).enumerate() {
                let class = self.program.types.class_of(declared);
                if class.is_some_and(|class| self.program.classes[class].kind == ClassKind::Interface) {
                    let declared = self.program.concrete(
                        declared,
                        &self.program.functions[function].generics,
                        arguments,
                    );
                    if self.is_narrower(given, declared) {
                        narrowed.push((position, given));
                    }
                }
            }
        }
        let type_arguments = arguments.into();
        self.request(Job::Function(Instantiation { function, type_arguments, narrowed, is_for_views: false }))
    }

    pub fn instance_for_views(
        &mut self,
        function: FunctionId,
        type_arguments: TypeArguments,
    ) -> ir::FunctionId {
        self.request(Job::Function(Instantiation {
            function,
            type_arguments,
            narrowed: vec![],
            is_for_views: true,
        }))
    }

    pub fn is_in_library(&self, function: FunctionId) -> bool {
        self.program.syntax.sources[self.program.functions[function].span.file].in_library
    }

    pub fn request(&mut self, job: Job) -> ir::FunctionId {
        if let Some(&id) = self.instances.ids.get(&job) {
            return id;
        }
        let mut culprit = self.culprit;
        let signature = match job {
            Job::Function(ref instantiation) => {
                if !self.is_in_library(instantiation.function) {
                    culprit = instantiation.function;
                }
                self.instances.copies[instantiation.function] += 1;
                if self.is_past_limits(instantiation) {
                    self.refuse_as_endless(self.culprit);
                }
                Rc::new(self.instance_signature(instantiation))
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

    fn instance_signature(&mut self, instantiation: &Instantiation) -> Signature {
        let mut signature = self.signature(instantiation.function, &instantiation.type_arguments);
        for &(position, ty) in &instantiation.narrowed {
            signature.parameters[position] = ty;
        }
        if self.builds_wrapper(instantiation.function) {
            signature.result = signature.parameters.remove(0);
        }
        signature
    }

    /// Whether it is the constructor of a 内联物, which has no object to take, and gives `我` instead.
    pub fn builds_wrapper(&self, function: FunctionId) -> bool {
        let function = &self.program.functions[function];
        function.kind == FunctionKind::Constructor
            && function.owner.is_some_and(|owner| self.program.classes[owner].kind == ClassKind::Inline)
    }

    fn is_past_limits(&self, instantiation: &Instantiation) -> bool {
        let mut contents = instantiation.type_arguments.iter().map(|&ty| self.program.types.contents(ty));
        self.instances.copies[instantiation.function] > COPY_LIMIT
            || contents.any(|contents| contents.depth > TYPE_DEPTH_LIMIT || contents.size > TYPE_SIZE_LIMIT)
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
            Job::Function(Instantiation { function, type_arguments, narrowed, .. }) => {
                let name = self.qualified_name(*function) + &self.show_arguments(type_arguments);
                narrowed.iter().fold(name, |name, &(_, ty)| format!("{name}/{}", self.program.show(ty)))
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
