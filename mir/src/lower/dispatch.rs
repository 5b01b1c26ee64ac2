//! Selectors: the operations whose code depends on the class of an object, and each class's answer to them.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use jueju_frontend::program::{ClassId, ClassKind, FieldId, FunctionId, Signature, Type, TypeKind, Variance};
use rustc_hash::FxHashMap;

use super::classes::Shape;
use super::instances::Job;
use super::representation::Form;
use super::{Lowering, TypeArguments};
use crate::ir::{self, Callee, Op, SelectorId, Terminator};

/// Anything but a virtual method or a closure's call is selected only for a type that is not exact.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Member {
    Method(Method),
    Invoke,
    GetField(FieldId),
    SetField(FieldId),
    GetItem,
    SetItem,
    Unbox,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Method {
    pub function: FunctionId,
    /// Its own, without those of its class.
    pub type_arguments: TypeArguments,
    pub is_virtual: bool,
}

#[derive(Clone)]
pub struct Selector {
    receiver: Type,
    pub member: Member,
    /// Without the receiver.
    pub signature: Rc<Signature>,
    /// The user's function that first needed it.
    culprit: FunctionId,
}

#[derive(Default)]
pub struct Dispatch {
    selectors: PrimaryMap<SelectorId, Selector>,
    ids: FxHashMap<(Type, Member), SelectorId>,
    by_receiver: SecondaryMap<Type, Vec<SelectorId>>,
    /// Classes that can receive a selector and have no target in it yet.
    unanswered: Vec<(SelectorId, ir::ClassId)>,
}

impl Dispatch {
    pub fn selector(&self, id: SelectorId) -> &Selector {
        &self.selectors[id]
    }

    pub fn add_receiver(&mut self, ty: Type, class: ir::ClassId) {
        self.unanswered.extend(self.by_receiver[ty].iter().map(|&selector| (selector, class)));
    }
}

impl Lowering<'_> {
    pub fn selector(&mut self, receiver: Type, member: Member) -> SelectorId {
        let key = (receiver, member);
        if let Some(&id) = self.dispatch.ids.get(&key) {
            return id;
        }
        let (name, signature) = self.describe(receiver, &key.1);
        let mut parameters = vec![ir::Type::Ref];
        signature.parameters.iter().for_each(|&parameter| parameters.extend(self.scalars(parameter)));
        let results = self.scalars(signature.result).to_vec();
        let id = self.tables.selectors.push(ir::Selector {
            name: format!("{}.{name}", self.program.show(receiver)),
            signature: ir::Signature { parameters, results },
            targets: vec![],
        });
        let dispatch = &mut self.dispatch;
        dispatch.selectors.push(Selector {
            receiver,
            member: key.1.clone(),
            signature: signature.into(),
            culprit: self.culprit,
        });
        dispatch.ids.insert(key, id);
        dispatch.by_receiver[receiver].push(id);
        dispatch.unanswered.extend(self.flow.classes(receiver).iter().map(|&class| (id, class)));
        id
    }

    /// A member's name, and its signature as seen through the receiver's type.
    fn describe(&mut self, receiver: Type, member: &Member) -> (String, Signature) {
        let (int, unit) = (self.program.builtins.int, self.program.builtins.unit);
        let (name, parameters, result) = match *member {
            Member::Method(ref method) => {
                let arguments = self.method_arguments(receiver, method.function, &method.type_arguments);
                let signature = self.signature(method.function, &arguments);
                let name = self.program.functions[method.function].name;
                let name = format!("{name}{}", self.show_arguments(&method.type_arguments));
                (name, signature.parameters[1..].to_vec(), signature.result)
            }
            Member::Invoke => match self.program.types.kind(receiver) {
                TypeKind::Function { parameters, result, .. } => ("用".into(), parameters.to_vec(), result),
                _ => unreachable!("{} cannot be called", self.program.show(receiver)),
            },
            Member::GetField(field) | Member::SetField(field) => {
                let owner = self.view(receiver, self.program.fields[field].owner).expect("it has the field");
                let (name, ty) = (self.program.fields[field].name, self.field_type(field, owner));
                match member {
                    Member::GetField(_) => (format!("{name}.取"), vec![], ty),
                    _ => (format!("{name}.置"), vec![ty], unit),
                }
            }
            Member::GetItem => ("取".into(), vec![int], self.program.types.arguments(receiver)[0]),
            Member::SetItem => ("置".into(), vec![int, self.program.types.arguments(receiver)[0]], unit),
            Member::Unbox => ("内容".into(), vec![], receiver),
        };
        (name, Signature { parameters, result })
    }

    /// All the type arguments of a member, when it is called on this type with these of its own.
    pub fn method_arguments(&mut self, receiver: Type, function: FunctionId, own: &[Type]) -> TypeArguments {
        let owner = self.program.functions[function].owner.expect("a member has an owner");
        let view = self.view(receiver, owner).expect("the receiver has the member");
        self.program.types.arguments(view).iter().chain(own).copied().collect()
    }

    /// What a call of the method runs on an object that was built as this type.
    pub fn resolve(&mut self, built: Type, method: &Method) -> (FunctionId, TypeArguments) {
        let function = match self.program.types.class_of(built) {
            Some(class) if method.is_virtual => self.program.implementation(class, method.function),
            _ => method.function,
        };
        (function, self.method_arguments(built, function, &method.type_arguments))
    }

    /// The instance that answers a call on type `seen` for an object that was built as `built`.
    ///
    /// Where it can, an object that is seen with wider type arguments runs the member with those. Otherwise a
    /// member that wraps its object, as a parser's `多个` does, would make a new class for each class that it
    /// meets, which might then reach the same call.
    fn method_target(&mut self, seen: Type, built: Type, method: &Method) -> ir::FunctionId {
        let (function, arguments) = self.resolve(built, method);
        let owner = self.program.functions[function].owner.expect("a member has an owner");
        if self.can_serve_views(function, owner) && self.view(seen, owner).is_some() {
            let widened = self.method_arguments(seen, function, &method.type_arguments);
            if widened != arguments {
                return self.instance_for_views(function, widened);
            }
        }
        self.instance(function, &arguments)
    }

    /// The private state of a class with an `入` parameter may not fit the narrower arguments that it is seen
    /// with. Local classes and the library rely on knowing their own.
    fn can_serve_views(&self, function: FunctionId, owner: ClassId) -> bool {
        let class = &self.program.classes[owner];
        !self.is_in_library(function)
            && class.enclosing.is_none()
            && class.kind != ClassKind::Inline
            && class
                .generics
                .iter()
                .all(|&generic| self.program.type_parameters[generic].variance != Variance::In)
    }

    /// Finds one missing target, unless none is missing.
    pub fn resolve_next_target(&mut self) -> bool {
        let Some((selector, class)) = self.dispatch.unanswered.pop() else { return false };
        self.culprit = self.dispatch.selectors[selector].culprit;
        let target = self.fitting_target(selector, class);
        let target = target.unwrap_or_else(|| self.request(Job::Bridge(selector, class)));
        self.tables.selectors[selector].targets.push((class, target));
        true
    }

    /// The class's own function, if it can take the call with no code in between.
    fn fitting_target(&mut self, selector: SelectorId, class: ir::ClassId) -> Option<ir::FunctionId> {
        let Selector { receiver, member, signature: wanted, .. } = self.dispatch.selectors[selector].clone();
        let target = match (member, self.classes.shape(class).clone()) {
            (Member::Invoke, Shape::Closure(function, arguments)) => self.instance(function, &arguments),
            (Member::Method(method), Shape::Closure(..)) => {
                self.instance(method.function, &method.type_arguments)
            }
            (Member::Method(method), Shape::Instance(built)) => self.method_target(receiver, built, &method),
            _ => return None,
        };
        let given = self.instances[target].signature.clone();
        let (receiver, parameters) =
            given.parameters.split_at(given.parameters.len() - wanted.parameters.len());
        let passed = wanted.parameters.iter().copied().zip(parameters.iter().copied());
        let conversions = passed.chain([(given.result, wanted.result)]);
        if receiver.iter().any(|&receiver| self.form(receiver) != Form::Object)
            || !conversions.clone().all(|(from, to)| self.converts_freely(from, to))
        {
            return None;
        }
        receiver.iter().for_each(|&receiver| self.flow.add(receiver, class));
        conversions.for_each(|(from, to)| self.convert_freely(from, to));
        Some(target)
    }
}

/// Calls directly through each selector whose classes all share one target, and drops those selectors.
pub fn devirtualize(
    functions: &mut PrimaryMap<ir::FunctionId, ir::Function>,
    selectors: &mut PrimaryMap<SelectorId, ir::Selector>,
) {
    let mut callees = PrimaryMap::<SelectorId, Callee>::new();
    for (_, mut selector) in std::mem::take(selectors) {
        selector.targets.sort_unstable();
        callees.push(match *selector.targets {
            [(_, first), ref rest @ ..] if rest.iter().all(|&(_, other)| other == first) => {
                Callee::Direct(first)
            }
            _ => Callee::Virtual(selectors.push(selector)),
        });
    }
    let redirect = |call: &mut ir::Call| {
        if let Callee::Virtual(selector) = call.callee {
            call.callee = callees[selector];
        }
    };
    for block in functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        for instruction in &mut block.instructions {
            if let Op::Call(call) = &mut instruction.op {
                redirect(call);
            }
        }
        if let Terminator::Invoke { call, .. } = &mut block.terminator {
            redirect(call);
        }
    }
}
