//! `若` and `尝试`, and the type that several branches have in common.

use super::build::{glue, named};
use super::flow::Flow;
use super::{Checker, Usage, Want};
use crate::check::infer::Origin;
use crate::check::prelude::*;
use crate::program::tree::Try;

impl<'a> Checker<'_, 'a> {
    /// The type of an expression that has the value of one of these.
    pub(super) fn join<'e>(
        &mut self,
        branches: impl IntoIterator<Item = &'e Expr>,
        want: Want,
        span: Span,
    ) -> Type {
        let nothing = self.builtins.nothing;
        let types: Vec<_> =
            branches.into_iter().map(|branch| self.resolve(branch.ty)).filter(|&ty| ty != nothing).collect();
        match types.first() {
            None => nothing,
            Some(_) if want.usage == Usage::Dropped => self.builtins.unit,
            Some(&first) if types.iter().all(|&ty| ty == first) => first,
            Some(_) => {
                let joined = self.solver().fresh(Origin::Join, span);
                types.into_iter().for_each(|ty| _ = self.fits(ty, joined));
                joined
            }
        }
    }

    pub(super) fn conditional(
        &mut self,
        written: &'a [(ast::Expr, ast::Block)],
        otherwise: Option<&'a ast::Block>,
        want: Want,
        span: Span,
    ) -> Expr {
        let is_refused = otherwise.is_none() && want.usage == Usage::Needed;
        if is_refused {
            self.report(message::if_without_else(span));
        }
        let want = if otherwise.is_some() { want } else { Want::NOTHING };
        let (mut branches, mut ends) = (Vec::new(), Flow::never());
        // One frame for all branches, so that a subject named in one condition is `你` in those after it.
        let otherwise = self.scoped(span, |checker| {
            for (condition, block) in written {
                let (test, failed) = checker.condition(condition);
                branches.push((test, checker.block(block, want)));
                let end = std::mem::replace(&mut checker.flow, failed);
                ends = checker.merge(std::mem::take(&mut ends), end);
            }
            match otherwise {
                Some(block) => checker.block(block, want),
                None => checker.unit(glue(span)),
            }
        });
        self.join_flow(ends);
        let ty = self.join(branches.iter().map(|(_, branch)| branch).chain([&otherwise]), want, span);
        Expr::new(
            ExprKind::If(branches, Box::new(otherwise)),
            if is_refused { self.builtins.error } else { ty },
            span,
        )
    }

    /// `尝试`. An error may come from any point of the body, so a 接迎 knows only what all of them share.
    pub(super) fn attempt(&mut self, syntax: &'a ast::Try, want: Want, span: Span) -> Expr {
        let entry = self.flow.clone();
        self.frame().tries += 1;
        let body = self.block(&syntax.body, want);
        let mut ends = std::mem::replace(&mut self.flow, entry);
        self.forget_assigned_in(&syntax.body, None);
        self.flow.add_assigned(&ends);
        let interrupted = self.flow.clone();

        let mut catches = Vec::new();
        for catch in &syntax.catches {
            catches.push(self.scoped(catch.body.span, |checker| {
                let ty = checker.caught_type(&catch.ty);
                let local = checker
                    .implicit_local(catch.name.unwrap_or_else(|| named("它", glue(catch.ty.span))), ty);
                (local, checker.block(&catch.body, want))
            }));
            let end = std::mem::replace(&mut self.flow, interrupted.clone());
            ends = self.merge(ends, end);
        }
        let finally = syntax.finally.as_ref().map(|block| self.finally(block, syntax, &mut ends));
        self.frame().tries -= 1;
        self.flow = ends;
        let ty = self.join([&body].into_iter().chain(catches.iter().map(|(_, handler)| handler)), want, span);
        Expr::new(ExprKind::Try(Box::new(Try { body, catches, finally })), ty, span)
    }

    fn caught_type(&mut self, written: &ast::Type) -> Type {
        let ty = self.written_type(written);
        let is_erased =
            matches!(self.types.kind(ty), TypeKind::Parameter(it) if !self.type_parameters[it].reified);
        if is_erased || !self.is_subtype(ty, self.builtins.throwable) {
            return self.refuse(message::not_catchable(written.span, &self.show(ty))).ty;
        }
        ty
    }

    /// Checks `终焉`, and adds what it does to the flow at the normal end.
    fn finally(&mut self, block: &'a ast::Block, syntax: &ast::Try, ends: &mut Flow) -> Expr {
        syntax.catches.iter().for_each(|catch| self.forget_assigned_in(&catch.body, None));
        self.flow.add_assigned(ends);
        let before = self.flow.unassigned.clone();
        let finally = self.block(block, Want::NOTHING);
        let after = std::mem::replace(&mut self.flow, std::mem::take(ends));
        self.forget_assigned_in(block, None);
        self.flow.dead |= after.dead;
        self.flow.add_assigned(&after);
        before.difference(&after.unassigned).for_each(|&slot| self.flow.set_unassigned(slot, false));
        *ends = self.flow.clone();
        finally
    }
}
