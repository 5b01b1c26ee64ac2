//! Calls, and the choice among everything that a name could mean.
//!
//! Arguments other than closures are checked once, before any candidate is looked at, so nested overloaded
//! calls cost no more than plain ones. Candidates come in levels, nearest first; the first level in which any
//! applies decides, and within it the most specific one.

mod applicability;
mod assemble;
mod candidates;
mod contracts;
mod explain;
mod invoke;

use super::flow::uncast;
use super::variables::{Location, PropertyUse};
use super::{Checker, Want};
use crate::check::prelude::*;
use applicability::{Applied, Mismatch};
pub use assemble::Making;
use candidates::{Candidate, Receiver};

/// One use of a name, with all that was written around it.
pub struct Site<'a> {
    pub name: Name,
    pub purpose: Purpose,
    /// The package or class before the name.
    pub qualifier: Option<Item>,
    pub receiver: Option<Expr>,
    pub is_super: bool,
    pub type_arguments: Vec<Type>,
    pub arguments: Vec<Argument<'a>>,
    pub(super) want: Want,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Value,
    Call,
    /// A call of a function that must be marked `算符`.
    Operator,
}

pub struct Argument<'a> {
    name: Option<Name>,
    is_spread: bool,
    /// It is spread, and the `许多` parameter takes nothing after it.
    is_all_items: bool,
    /// It goes to the last parameter, whatever comes before.
    is_last: bool,
    value: Operand<'a>,
}

enum Operand<'a> {
    Checked(Expr),
    /// A closure or a reference, which is checked once it is known what it must be.
    Waiting(&'a ast::Expr),
}

impl Site<'_> {
    pub fn new(name: Name, purpose: Purpose, span: Span) -> Self {
        let (type_arguments, arguments) = (Vec::new(), Vec::new());
        Site {
            name,
            purpose,
            qualifier: None,
            receiver: None,
            is_super: false,
            type_arguments,
            arguments,
            want: Want::VALUE,
            span,
        }
    }
}

impl<'a> Argument<'a> {
    fn new(value: Operand<'a>) -> Self {
        Argument { name: None, is_spread: false, is_all_items: false, is_last: false, value }
    }

    pub fn checked(value: Expr) -> Self {
        Argument::new(Operand::Checked(value))
    }

    pub fn last(self) -> Self {
        Argument { is_last: true, ..self }
    }

    pub fn giving_all_items(self, is_spread: bool) -> Self {
        Argument { is_spread, is_all_items: is_spread, ..self }
    }

    fn span(&self) -> Span {
        match &self.value {
            Operand::Checked(value) => value.span,
            Operand::Waiting(syntax) => syntax.span,
        }
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn argument(&mut self, mut expr: &'a ast::Expr) -> Argument<'a> {
        while let ast::ExprKind::Parenthesized(inner) = &expr.kind {
            expr = inner;
        }
        let value = match expr.kind {
            ast::ExprKind::Closure(_) | ast::ExprKind::Reference { .. } => Operand::Waiting(expr),
            _ => Operand::Checked(self.open(expr, Want::VALUE)),
        };
        Argument::new(value)
    }

    pub(super) fn arguments(&mut self, written: &'a [ast::Argument]) -> Vec<Argument<'a>> {
        let check = |it: &'a ast::Argument| Argument {
            name: it.name,
            is_spread: it.spread,
            is_last: it.trailing,
            ..self.argument(&it.value)
        };
        written.iter().map(check).collect()
    }

    /// The value of an argument that turned out to be the operand of something built in.
    pub(super) fn settle_argument(&mut self, argument: Argument<'a>) -> Expr {
        match argument.value {
            Operand::Checked(value) => Expr { ty: self.solver().fix_type(value.ty), ..value },
            Operand::Waiting(syntax) => self.value(syntax),
        }
    }

    pub(super) fn call(
        &mut self,
        callee: &'a ast::Expr,
        written: &'a [ast::Argument],
        want: Want,
        span: Span,
    ) -> Expr {
        if !matches!(callee.kind, ast::ExprKind::Name { .. } | ast::ExprKind::Member(_)) {
            let callee = self.value(callee);
            let arguments = self.arguments(written);
            return self.invoke(callee, arguments, want, span);
        }
        self.with_site(callee, Purpose::Call, span, |checker, site| {
            let arguments = checker.arguments(written);
            checker.resolve_call(Site { arguments, want, ..site })
        })
    }

    pub(super) fn resolve_call(&mut self, mut site: Site<'a>) -> Expr {
        if site.name.symbol == "用"
            && let Some(callee) = site.receiver.take_if(|receiver| self.callable_face(receiver.ty).is_some())
        {
            return self.invoke(callee, site.arguments, site.want, site.span);
        }
        let candidates = self.candidates(&site);
        match self.choose(candidates, &mut site) {
            Some(applied) if matches!(applied.candidate.item, Item::Function(_)) => {
                self.finish_call(applied, site, Making::New)
            }
            Some(applied) => self.call_value(applied, site),
            None => self.abandon(site),
        }
    }

    pub(super) fn resolve_variable(&mut self, mut site: Site<'a>) -> Location {
        let candidates = self.candidates(&site);
        match self.choose(candidates, &mut site) {
            Some(applied) => self.location(applied, &mut site),
            None => Location::Value(self.error(site.span)),
        }
    }

    /// Calls whichever constructor of the type the arguments fit.
    pub(super) fn resolve_constructor(
        &mut self,
        ty: Type,
        written: &'a [ast::Argument],
        making: Making,
        span: Span,
    ) -> Expr {
        let arguments = self.arguments(written);
        let Some(class) = self.types.class_of(ty) else { return self.error(span) };
        let mut site = Site {
            arguments,
            ..Site::new(Name { symbol: self.classes[class].name, span }, Purpose::Call, span)
        };
        let candidates = self.constructor_candidates(class, ty, &making, span);
        match self.choose(candidates, &mut site) {
            Some(applied) => self.finish_call(applied, site, making),
            None => self.abandon(site),
        }
    }

    /// Whether anything applies at the site. Nothing is reported, and nothing changes.
    pub(super) fn can_resolve(&mut self, site: &Site<'a>) -> bool {
        self.candidates(site).iter().any(|candidate| self.probe(candidate, site).is_ok())
    }

    fn probe(&mut self, candidate: &Candidate, site: &Site<'a>) -> Result<Applied, Mismatch> {
        let snapshot = self.inference.snapshot();
        let result = self.apply(candidate, site);
        self.inference.roll_back(snapshot);
        result
    }

    /// The candidate that wins, with its constraints in force. If there is none, says why.
    fn choose(&mut self, candidates: Vec<Candidate>, site: &mut Site<'a>) -> Option<Applied> {
        if site.receiver.as_ref().is_some_and(|receiver| self.is_error(receiver.ty)) {
            return None;
        }
        for level in candidates.chunk_by(|first, second| first.level == second.level) {
            if let [only] = level {
                let snapshot = self.inference.snapshot();
                match self.apply(only, site) {
                    Ok(applied) => return Some(applied),
                    Err(_) => self.inference.roll_back(snapshot),
                }
                continue;
            }
            let applicable: Vec<_> =
                level.iter().filter_map(|candidate| self.probe(candidate, site).ok()).collect();
            if !applicable.is_empty() {
                return match self.most_specific(&applicable) {
                    Some(best) => self.apply(&best.candidate, site).ok(),
                    None => {
                        self.explain_ambiguity(&applicable, site);
                        None
                    }
                };
            }
        }
        if site.name.symbol == crate::ide::CURSOR {
            self.offer_members(site);
        }
        if self.excuse_null_receiver(site) {
            let candidates = self.candidates(site);
            return self.choose(candidates, site);
        }
        self.explain_failure(&candidates, site);
        None
    }

    /// Ends a call that was refused. Its closures are still checked, for the names that they use.
    fn abandon(&mut self, site: Site<'a>) -> Expr {
        for argument in site.arguments {
            match argument.value {
                Operand::Checked(value) => self.solver().give_up_on(value.ty),
                Operand::Waiting(syntax) => {
                    drop(self.function_argument(syntax, self.builtins.error, Some(site.name.symbol), true))
                }
            }
        }
        self.loose_inlined.clear();
        self.error(site.span)
    }

    /// The objects that a candidate is called on: its owner's, then an extension's.
    fn receivers(&mut self, applied: &Applied, site: &mut Site<'a>) -> Vec<Expr> {
        self.check_receiver_access(applied, site);
        let mut receivers = Vec::new();
        for receiver in applied.candidate.dispatch.iter().chain(&applied.candidate.extension) {
            receivers.extend(match receiver {
                Receiver::Implicit(value) => Some(value.clone()),
                Receiver::Written if applied.receiver_is_place => {
                    site.receiver.take().map(|it| self.pass_place(it))
                }
                Receiver::Written => site.receiver.take(),
            });
        }
        receivers
    }

    /// Some members that can be seen from here still cannot be used on every object.
    fn check_receiver_access(&mut self, applied: &Applied, site: &Site<'a>) {
        let member = applied.candidate.item;
        let (Some(Receiver::Written), Some(receiver), Some(access)) =
            (&applied.candidate.dispatch, &site.receiver, self.access_of(member))
        else {
            return;
        };
        let Some(owner) = access.class.filter(|_| access.visibility < Visibility::Internal && !site.is_super)
        else {
            return;
        };
        if self.in_library(site.span.file)
            || !self.can_see(&self.scope, member)
            || self.classes[owner].kind == ClassKind::Companion
        {
            return;
        }
        if access.visibility == Visibility::Protected {
            let is_own_kind =
                |class: ClassId| self.is_subclass(class, owner) && self.view_as(receiver.ty, class).is_some();
            if !self.scope.classes().any(is_own_kind) {
                self.report(message::protected_on_other_object(site.name, &self.show(receiver.ty)));
            }
        } else if !matches!(uncast(receiver).kind, ExprKind::Local(this) if self.locals[this].name == "我")
            && self.variance_fault(owner, member, true).is_some()
        {
            self.report(message::private_to_this(site.name));
        }
    }

    fn location(&mut self, applied: Applied, site: &mut Site<'a>) -> Location {
        self.note_use(site.name, applied.candidate.item);
        match applied.candidate.item {
            Item::Local(local) => Location::Local(local),
            Item::Property(property) => {
                let receivers = self.receivers(&applied, site);
                let ty = self.result_of(&applied, self.declared.properties[property].getter);
                let type_arguments = applied.instance.function_arguments();
                Location::Property(PropertyUse {
                    property,
                    type_arguments,
                    receivers,
                    ty,
                    is_super: site.is_super,
                })
            }
            item => Location::Value(
                self.object_named_by(item, site.span).unwrap_or_else(|| self.error(site.span)),
            ),
        }
    }

    fn result_of(&mut self, applied: &Applied, function: FunctionId) -> Type {
        let result = match self.functions[function].kind {
            FunctionKind::Constructor => self.declared.classes[self.owner(function)].ty,
            _ => self.result_type(function),
        };
        applied.instance.substitute(self, result, Variance::Out)
    }

    /// Whether a call goes through the receiver's class. After `亲` it does not, so there must be code to run.
    pub(super) fn dispatches(&mut self, function: FunctionId, is_super: bool, span: Span) -> bool {
        let modality = self.declared.functions[function].modality;
        if is_super && modality == Modality::Abstract {
            self.report(message::abstract_super(span, self.functions[function].name));
        }
        !is_super && modality != Modality::Final
    }
}
