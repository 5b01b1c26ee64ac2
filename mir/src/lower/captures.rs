//! What the bodies of functions do with locals: which they assign, and which they take from around them.

use std::collections::BTreeSet;
use std::rc::Rc;

use jueju_frontend::program::tree::{Expr, ExprKind};
use jueju_frontend::program::{ClassId, FunctionId, FunctionKind, LocalId, Program, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::Lowering;
use super::representation::Scalars;
use crate::ir;

/// Code that may use the locals around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Capturer {
    Function(FunctionId),
    /// A local class captures for all its members, and for the local class that it extends.
    Class(ClassId),
}

/// Answers for a local once [`Lowering::captured_by`] has been asked about the function that declares it.
#[derive(Default)]
pub struct Captures {
    captured: FxHashMap<Capturer, Rc<[LocalId]>>,
    declared_in: FxHashMap<LocalId, FunctionId>,
    assigned: FxHashSet<LocalId>,
    shared: FxHashSet<LocalId>,
    restarting: FxHashSet<FunctionId>,
}

impl Captures {
    /// Whether it is stored to after it is declared.
    pub fn is_assigned(&self, local: LocalId) -> bool {
        self.assigned.contains(&local)
    }

    /// Whether it lives in a cell, because it changes and code that is not inlined uses it.
    pub fn is_shared(&self, local: LocalId) -> bool {
        self.shared.contains(&local)
    }

    pub fn restarts(&self, function: FunctionId) -> bool {
        self.restarting.contains(&function)
    }

    fn declares(&self, capturer: Capturer, local: LocalId) -> bool {
        self.declared_in.get(&local).is_some_and(|&function| capturer == Capturer::Function(function))
    }
}

/// What one body mentions.
#[derive(Default)]
struct Mentions {
    locals: Vec<LocalId>,
    capturers: Vec<Capturer>,
}

/// Whether a function takes the locals that it captures as further parameters.
pub fn is_lifted(program: &Program, function: FunctionId) -> bool {
    let function = &program.functions[function];
    function.enclosing.is_some() && function.owner.is_none() && function.kind != FunctionKind::Closure
}

/// The capturer that this very expression has to give its locals to.
pub fn capturer_of(program: &Program, expr: &Expr) -> Option<Capturer> {
    match &expr.kind {
        ExprKind::Closure(function) => Some(Capturer::Function(*function)),
        ExprKind::Call(call) if is_lifted(program, call.function) => Some(Capturer::Function(call.function)),
        ExprKind::Construct(call, _) => local_class(program, program.functions[call.function].owner),
        _ => None,
    }
}

fn local_class(program: &Program, class: Option<ClassId>) -> Option<Capturer> {
    class.filter(|&class| program.classes[class].enclosing.is_some()).map(Capturer::Class)
}

impl Lowering<'_> {
    /// The locals that it uses without declaring them, itself or through other capturers, in a fixed order.
    pub fn captured_by(&mut self, capturer: Capturer) -> Rc<[LocalId]> {
        if !self.captures.captured.contains_key(&capturer) {
            self.find_captures(capturer);
        }
        self.captures.captured[&capturer].clone()
    }

    /// How a captured local of this concrete type is handed over.
    pub fn captured_scalars(&mut self, local: LocalId, ty: Type) -> Scalars {
        if self.captures.is_shared(local) { smallvec![ir::Type::Ref] } else { self.scalars(ty) }
    }

    /// Solves for `root` and all that it mentions at once, since they may mention each other.
    fn find_captures(&mut self, root: Capturer) {
        let mut found = FxHashMap::from_iter([(root, BTreeSet::new())]);
        let mut users = FxHashMap::<Capturer, Vec<Capturer>>::default();
        let mut needs = vec![];
        let mut unread = vec![root];
        while let Some(user) = unread.pop() {
            let mentions = self.mentions(user);
            needs.extend(mentions.locals.into_iter().map(|local| (user, local)));
            for used in mentions.capturers {
                if let Some(known) = self.captures.captured.get(&used) {
                    needs.extend(known.iter().map(|&local| (user, local)));
                    continue;
                }
                users.entry(used).or_default().push(user);
                if found.insert(used, BTreeSet::new()).is_none() {
                    unread.push(used);
                }
            }
        }
        while let Some((user, local)) = needs.pop() {
            if !self.captures.declares(user, local) && found.entry(user).or_default().insert(local) {
                needs.extend(users.get(&user).into_iter().flatten().map(|&outer| (outer, local)));
            }
        }
        for (capturer, locals) in found {
            let is_inlined = matches!(capturer, Capturer::Function(function)
                if self.program.functions[function].kind == FunctionKind::InlinedClosure);
            if !is_inlined {
                self.captures
                    .shared
                    .extend(locals.iter().filter(|&&local| self.program.locals[local].mutable));
            }
            self.captures.captured.insert(capturer, locals.into_iter().collect());
        }
    }

    fn mentions(&mut self, capturer: Capturer) -> Mentions {
        let mut mentions = Mentions::default();
        match capturer {
            Capturer::Function(function) => {
                if let Some(body) = self.body(function) {
                    self.captures.declared_in.extend(body.parameters.iter().map(|&local| (local, function)));
                    self.scan(function, &body.value, &mut mentions);
                }
            }
            Capturer::Class(class) if self.program.classes[class].enclosing.is_some() => {
                let class = &self.program.classes[class];
                let parent = class.supertypes.first().and_then(|&parent| self.program.types.class_of(parent));
                mentions.capturers.extend(class.functions.iter().copied().map(Capturer::Function));
                mentions.capturers.extend(local_class(self.program, parent));
            }
            Capturer::Class(_) => {}
        }
        mentions
    }

    fn scan(&mut self, function: FunctionId, expr: &Expr, mentions: &mut Mentions) {
        let captures = &mut self.captures;
        match &expr.kind {
            ExprKind::Local(local) => mentions.locals.push(*local),
            ExprKind::SetLocal(local, _) => {
                mentions.locals.push(*local);
                captures.assigned.insert(*local);
            }
            ExprKind::Let(local, _) => captures.declared_in.extend([(*local, function)]),
            ExprKind::Count(count) => captures.declared_in.extend([(count.counter, function)]),
            ExprKind::Try(tried) => {
                captures.declared_in.extend(tried.catches.iter().map(|(local, _)| (*local, function)))
            }
            ExprKind::Restart(_) => captures.restarting.extend([function]),
            _ => mentions.capturers.extend(capturer_of(self.program, expr)),
        }
        expr.for_each_operand(|operand| self.scan(function, operand, mentions));
    }
}
