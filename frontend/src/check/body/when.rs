//! `判` in all its kinds, which becomes a chain of tests, and whether it covers every case.

use super::build::{choose, glue, named};
use super::call::Argument;
use super::flow::{Flow, uncast};
use super::variables::Location;
use super::{Checker, Usage, Want};
use crate::check::prelude::*;
use crate::syntax::ast::{BranchHead, Condition};

/// The cases that the branches have taken so far.
#[derive(Default)]
struct Covered {
    types: Vec<Type>,
    /// Entries and objects.
    globals: FxHashSet<GlobalId>,
    constants: Vec<Constant>,
}

/// The pieces of a 判 as its branches are checked.
struct Chain {
    subject: Option<LocalId>,
    covered: Covered,
    branches: Vec<(Expr, Expr)>,
    otherwise: Option<Expr>,
    /// Each `上皆`, with the number of branches above it.
    follow_ups: Vec<(usize, Expr)>,
    ends: Flow,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn when(&mut self, when: &'a ast::When, want: Want, span: Span) -> Expr {
        self.scoped(span, |checker| {
            let mut before = Vec::new();
            let subject = when.subject.as_ref().map(|subject| {
                let value = checker.value(subject);
                let local = checker
                    .implicit_local(when.binding.unwrap_or_else(|| named("", glue(subject.span))), value.ty);
                checker.remember_origin(local, &value);
                before.push(checker.define(local, value));
                local
            });
            let (covered, branches, follow_ups) = Default::default();
            let mut chain =
                Chain { subject, covered, branches, otherwise: None, follow_ups, ends: Flow::never() };
            for branch in &when.branches {
                checker.branch(branch, &mut chain, want);
            }
            let value = checker.finish_when(chain, want, when.keyword, span);
            checker.after(before, value)
        })
    }

    fn branch(&mut self, branch: &'a ast::Branch, chain: &mut Chain, want: Want) {
        let conditions = match &branch.head {
            BranchHead::AnyAbove => {
                let above = chain.branches.len() + usize::from(chain.otherwise.is_some());
                if above == 0 {
                    self.report(message::nothing_above(branch.head_span));
                }
                std::mem::swap(&mut self.flow, &mut chain.ends);
                chain.follow_ups.push((above, self.block(&branch.body, Want::NOTHING)));
                return std::mem::swap(&mut self.flow, &mut chain.ends);
            }
            _ if chain.otherwise.is_some() => {
                return self.report(message::branch_after_else(branch.head_span));
            }
            BranchHead::Otherwise => None,
            BranchHead::Conditions(conditions) => Some(conditions),
        };
        let (mut test, mut taken) = (None, Flow::never());
        for condition in conditions.into_iter().flatten() {
            let (one, failed) = self.scoped(branch.head_span, |checker| checker.case(condition, chain));
            let held = std::mem::replace(&mut self.flow, failed);
            taken = self.merge(taken, held);
            test = Some(match test {
                Some(earlier) => self.test(ExprKind::Or(Box::new(earlier), Box::new(one)), branch.head_span),
                None => one,
            });
        }
        let failed = if test.is_some() { std::mem::replace(&mut self.flow, taken) } else { Flow::never() };
        let body = self.block(&branch.body, want);
        let end = std::mem::replace(&mut self.flow, failed);
        chain.ends = self.merge(std::mem::take(&mut chain.ends), end);
        match test {
            Some(test) => chain.branches.push((test, body)),
            None => chain.otherwise = Some(body),
        }
    }

    /// One condition. As for any condition, the flow goes on as if it held.
    fn case(&mut self, condition: &'a Condition, chain: &mut Chain) -> (Expr, Flow) {
        let span = match condition {
            Condition::Equal(value) | Condition::Test(value) | Condition::In(value) => value.span,
            Condition::Is(ty) => ty.span,
        };
        let subject = match chain.subject {
            Some(local) => {
                self.scope.add(Symbol::new("它"), Item::Local(local));
                self.read(Location::Local(local), named("它", span), span)
            }
            None => self.error(span),
        };
        let test = match condition {
            Condition::Test(test) => {
                let (test, failed) = self.condition(test);
                self.note_covered(&test, chain);
                return (test, failed);
            }
            Condition::Is(ty) => self.type_test(subject, ty, span),
            Condition::In(container) => {
                self.closed(|checker| checker.membership(Argument::checked(subject), container, span, span))
            }
            Condition::Equal(value) => {
                let value = self.compared_value(value, subject.ty);
                self.equality(subject, value, false, span)
            }
        };
        self.note_covered(&test, chain);
        let failed = self.split_on(&test);
        (self.by_ordinal(test), failed)
    }

    /// Compares an entry by its number, so that many such tests can become one jump.
    fn by_ordinal(&mut self, test: Expr) -> Expr {
        if let ExprKind::Identical(subject, entry) = &test.kind
            && let ExprKind::Global(global) = entry.kind
            && let Holds::Property(property) = self.declared.globals[global]
            && let PropertySource::Entry(_, ordinal) = self.declared.properties[property].source
            && subject.ty == entry.ty
        {
            let number = Box::new(self.library_member((**subject).clone(), "序号"));
            let wanted = Box::new(self.integer(ordinal as i64, test.span));
            return self.test(ExprKind::Compare(Comparison::Equal, number, wanted), test.span);
        }
        test
    }

    fn note_covered(&self, test: &Expr, chain: &mut Chain) {
        let is_subject = |value: &Expr| matches!(uncast(value).kind, ExprKind::Local(local) if Some(local) == chain.subject);
        match &test.kind {
            ExprKind::Or(left, right) => {
                [left, right].into_iter().for_each(|side| self.note_covered(side, chain))
            }
            ExprKind::Is(value, ty) if is_subject(value) => chain.covered.types.push(*ty),
            ExprKind::IsNull(value) if is_subject(value) => chain.covered.constants.push(Constant::Null),
            ExprKind::Equal(value, case) | ExprKind::Identical(value, case) if is_subject(value) => {
                match &case.kind {
                    ExprKind::Global(global) => _ = chain.covered.globals.insert(*global),
                    ExprKind::Constant(constant @ Constant::Bool(_)) => {
                        chain.covered.constants.push(constant.clone())
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn finish_when(&mut self, chain: Chain, mut want: Want, keyword: Span, span: Span) -> Expr {
        let Chain { subject, covered, mut branches, otherwise, follow_ups, ends } = chain;
        let mut otherwise = otherwise.unwrap_or_else(|| {
            let missing = subject.and_then(|subject| self.missing_cases(self.locals[subject].ty, &covered));
            if missing.as_ref().is_some_and(Vec::is_empty) {
                return self.jump(ExprKind::Unreachable, glue(span));
            }
            if want.usage == Usage::Needed {
                return self.refuse(message::not_exhaustive(keyword, &missing.unwrap_or_default()));
            }
            want = Want::NOTHING;
            self.unit(glue(span))
        });
        self.join_flow(ends);
        let ty = self.join(branches.iter().map(|(_, branch)| branch).chain([&otherwise]), want, span);
        if follow_ups.is_empty() {
            return Expr::new(ExprKind::If(branches, Box::new(otherwise)), ty, span);
        }

        // Each branch notes its position, and each 上皆 runs if that is above its own.
        let function = self.function();
        let taken = self.program.new_local(named("", span), self.program.builtins.int, function);
        let mut parts = vec![self.define(taken, self.integer(0, glue(span)))];
        for (position, body) in branches.iter_mut().map(|(_, body)| body).chain([&mut otherwise]).enumerate()
        {
            let note = self
                .effect(ExprKind::SetLocal(taken, Box::new(self.integer(position as i64, span))), glue(span));
            *body = self.after(vec![note], std::mem::replace(body, self.error(span)));
        }
        let value = self.saved(Expr::new(ExprKind::If(branches, Box::new(otherwise)), ty, span), &mut parts);
        for (above, body) in follow_ups {
            let (position, limit) = (self.local(taken, span), self.integer(above as i64, span));
            let test = self
                .test(ExprKind::Compare(Comparison::Less, Box::new(position), Box::new(limit)), glue(span));
            parts.push(choose(test, body, self.unit(span), self.builtins.unit, span));
        }
        self.after(parts, value)
    }

    /// The cases of the type that no branch takes, or nothing if they cannot be listed.
    fn missing_cases(&self, ty: Type, covered: &Covered) -> Option<Vec<String>> {
        if self.is_error(ty) || covered.types.iter().any(|&it| self.is_error(it)) {
            return Some(Vec::new());
        }
        let plain = self.not_null(ty);
        let mut missing = match covered.types.iter().any(|&wide| self.is_subtype(plain, wide)) {
            true => Vec::new(),
            false => self
                .classes_of(plain)
                .into_iter()
                .filter_map(|it| self.missing_in(it, covered))
                .min_by_key(Vec::len)?,
        };
        let takes_null = covered.constants.contains(&Constant::Null)
            || covered.types.iter().any(|&it| self.types.is_marked_nullable(it));
        if self.admits_null(ty) && !takes_null {
            missing.push("空".to_owned());
        }
        Some(missing)
    }

    fn missing_in(&self, class: ClassId, covered: &Covered) -> Option<Vec<String>> {
        let info = &self.declared.classes[class];
        let takes = |&ty: &Type| {
            self.types.class_of(self.types.without_null(ty)).is_some_and(|wide| self.is_subclass(class, wide))
        };
        if covered.types.iter().any(takes)
            || info.instance.is_some_and(|instance| covered.globals.contains(&instance))
        {
            return Some(Vec::new());
        }
        let name = self.classes[class].name;
        Some(match self.classes[class].kind {
            _ if info.ty == self.builtins.bool => {
                let cases = [(true, "真"), (false, "假")].into_iter();
                cases
                    .filter(|&(value, _)| !covered.constants.contains(&Constant::Bool(value)))
                    .map(|(_, it)| it.to_owned())
                    .collect()
            }
            ClassKind::Enum => {
                let entries = info.entries.iter().map(|&entry| &self.declared.properties[entry]);
                let is_taken = |entry: &Property| matches!(entry.storage, Some(Storage::Global(it)) if covered.globals.contains(&it));
                entries
                    .filter(|entry| !is_taken(entry))
                    .map(|entry| format!("{name}.{}", entry.name.symbol))
                    .collect()
            }
            ClassKind::Sealed => {
                let missing = |&case: &ClassId| {
                    self.missing_in(case, covered)
                        .unwrap_or_else(|| vec![self.classes[case].name.to_string()])
                };
                info.subclasses.iter().flat_map(missing).collect()
            }
            _ => return None,
        })
    }
}
