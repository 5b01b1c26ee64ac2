//! `回`, `回重写`, `停下` and `略过`: what each one leaves, and whether it can.

use super::build::glue;
use super::call::{Purpose, Site};
use super::flow::Flow;
use super::{Checker, FrameKind, Want};
use crate::check::prelude::*;

fn spelled(keyword: &str, label: Option<Name>) -> String {
    label.map_or_else(|| keyword.to_owned(), |label| format!("{keyword}[{}]", label.symbol))
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn jump(&mut self, kind: ExprKind, span: Span) -> Expr {
        self.flow.dead = true;
        Expr::new(kind, self.builtins.nothing, span)
    }

    fn refuse_jump(&mut self, diagnostic: Diagnostic) -> Expr {
        self.flow.dead = true;
        self.refuse(diagnostic)
    }

    /// Whether a jump from here can reach the frame: only through closures that are expanded in place.
    pub(super) fn can_reach(&self, frame: usize) -> bool {
        self.frames[frame + 1..].iter().all(|between| between.is_inlined())
    }

    pub(super) fn return_from(
        &mut self,
        label: Option<Name>,
        value: Option<&'a ast::Expr>,
        span: Span,
    ) -> Expr {
        let target = self
            .frames
            .iter()
            .rposition(|frame| label.is_none_or(|label| frame.labels.contains(&label.symbol)));
        let refusal = match (target.map(|target| (self.frames[target].kind, self.can_reach(target))), label) {
            (None, Some(label)) => Some(message::unknown_label(label)),
            (Some((FrameKind::Initializer, _)), _) => Some(message::return_outside_function(span)),
            (Some((_, false)), _) => Some(message::jump_out_of_closure(span, &spelled("回", label))),
            (Some((FrameKind::Generator { .. }, _)), _) if value.is_some() => {
                Some(message::value_in_generator_return(span))
            }
            _ => None,
        };
        let (Some(target), None) = (target, &refusal) else {
            value.map(|value| self.typed(value, self.builtins.error));
            refusal.into_iter().for_each(|refusal| self.report(refusal));
            return self.jump(ExprKind::Unreachable, span);
        };
        let (function, result) = (self.frames[target].function, self.resolve(self.frames[target].result));
        let value = match (value, self.frames[target].kind) {
            (_, FrameKind::Generator { .. }) => self.constant(Constant::Bool(false), span),
            (Some(value), _) if self.types.contents(result).variables => {
                let postponed = self.postponed.len();
                let value = self.open(value, Want::of(result));
                self.require(&value, result);
                self.check_postponed(postponed);
                value
            }
            (Some(value), _) => self.typed(value, result),
            (None, _) if self.fits(self.builtins.unit, result) => self.unit(span),
            (None, _) => {
                let wanted = self.solver().describe(result, true);
                self.refuse(message::return_needs_value(span, &self.show(wanted)))
            }
        };
        self.frames[target].returns_value |= self.resolve(value.ty) != self.builtins.unit;
        if self.functions[function].kind == FunctionKind::Constructor {
            self.check_initialized(span);
        }
        self.jump(ExprKind::Return(function, Box::new(value)), span)
    }

    /// `停下`, or else `略过`.
    pub(super) fn leave_turn(&mut self, label: Option<Name>, is_break: bool, span: Span) -> Expr {
        let keyword = if is_break { "停下" } else { "略过" };
        let found = self.frames.iter().enumerate().rev().find_map(|(depth, frame)| {
            let position = frame
                .loops
                .iter()
                .rposition(|it| label.is_none_or(|label| it.label == Some(label.symbol)))?;
            Some((depth, position))
        });
        let (depth, position) = match (found, label) {
            (Some((depth, _)), _) if !self.can_reach(depth) => {
                return self.refuse_jump(message::jump_out_of_closure(span, &spelled(keyword, label)));
            }
            (Some(found), _) => found,
            (None, Some(label)) => return self.refuse_jump(message::unknown_label(label)),
            (None, None) => {
                return self.refuse(message::outside_loop(span, keyword));
            }
        };
        let local_count = self.locals.len();
        let target = &mut self.frames[depth].loops[position];
        let id = target.id;
        if !is_break {
            target.locals_at_continue.get_or_insert(local_count);
        }
        let earlier = std::mem::replace(
            if is_break { &mut target.breaks } else { &mut target.continues },
            Flow::never(),
        );
        let merged = self.merge(earlier, self.flow.clone());
        let target = &mut self.frames[depth].loops[position];
        *(if is_break { &mut target.breaks } else { &mut target.continues }) = merged;
        self.jump(if is_break { ExprKind::Break(id) } else { ExprKind::Continue(id) }, span)
    }

    /// `回重写`
    pub(super) fn rewrite(&mut self, name: Option<Name>, arguments: &'a [ast::Argument], span: Span) -> Expr {
        let function = self.frames[0].function;
        if !self.has_modifier(Item::Function(function), Modifier::TailRecursive) {
            return self.refuse_jump(message::rewrite_outside_tail_recursion(span));
        }
        if self.frames.len() > 1 || self.frame().tries > 0 {
            return self.refuse_jump(message::not_a_tail_call(span));
        }
        let mut restart = match name {
            None => self.rewritten_arguments(arguments, &self.parameters.clone(), span),
            Some(name) => self.closed(|checker| {
                let (arguments, want) = (checker.arguments(arguments), Want::of(checker.frames[0].result));
                checker.resolve_call(Site { arguments, want, ..Site::new(name, Purpose::Call, span) })
            }),
        };
        if name.is_some() && !self.is_error(restart.ty) {
            self.finish_types(&mut restart);
            if self.restart_tail_calls(&mut restart, function, true) == 0 {
                return self.refuse_jump(message::not_a_tail_call(span));
            }
        }
        let end = self.jump(ExprKind::Unreachable, glue(span));
        self.after(vec![restart], end)
    }
}
