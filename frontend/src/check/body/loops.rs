//! Loops. A `对` over a range, an array or text becomes a counted loop; any other uses an iterator.

use super::build::{choose, glue, named};
use super::call::{Purpose, Site};
use super::flow::{Flow, Slot};
use super::{Checker, LoopFrame, Want};
use crate::check::prelude::*;
use crate::program::tree::{Count, Direction, Loop, LoopId};

/// The values of a counted loop.
struct Range {
    start: Expr,
    end: Expr,
    step: Option<Expr>,
    direction: Direction,
}

/// How a `对` gets its items.
enum Turns {
    Counted(Range),
    /// The counter is an index into this array or text.
    Indexed(Range, Expr),
    /// While the first holds, the second is the next item.
    Iterated(Expr, Expr),
}

impl<'a> Checker<'_, 'a> {
    /// Checks what a loop repeats. The flow goes on from the end of a turn; that of its `停下` is returned.
    fn repeated<T>(&mut self, body: &ast::Block, check: impl FnOnce(&mut Self) -> T) -> (T, LoopFrame) {
        let id = LoopId::from_u32(self.declared.loop_count);
        self.declared.loop_count += 1;
        let label = body.label.map(|label| label.symbol);
        self.frame().loops.push(LoopFrame {
            id,
            label,
            breaks: Flow::never(),
            continues: Flow::never(),
            locals_at_continue: None,
        });
        let (entry, first_local) = (self.flow.clone(), self.locals.len());
        let checked = check(self);
        let mut frame = self.frame().loops.pop().expect("it was pushed above");
        self.join_flow(std::mem::replace(&mut frame.continues, Flow::never()));
        self.check_assigned_once(&entry, first_local);
        (checked, frame)
    }

    /// Refuses to let code that may run again assign a 量 that was declared outside it.
    pub(super) fn check_assigned_once(&mut self, entry: &Flow, first_local: usize) {
        if self.flow.dead || Rc::ptr_eq(&self.flow.assigned, &entry.assigned) {
            return;
        }
        for (&slot, &span) in self.flow.assigned.clone().iter() {
            let is_inside = matches!(slot, Slot::Local(local) if local.as_u32() as usize >= first_local);
            if !is_inside && !entry.assigned.contains_key(&slot) {
                self.report(message::assigned_twice(named(&self.source_text(span), span), None));
            }
        }
    }

    /// A condition that is plainly 真 never ends its loop.
    fn loop_condition(&mut self, condition: &'a ast::Expr) -> (Expr, Flow) {
        let (test, failed) = self.condition(condition);
        let is_endless = matches!(test.kind, ExprKind::Constant(Constant::Bool(true)));
        (test, if is_endless { Flow::never() } else { failed })
    }

    fn finish_loop(&mut self, kind: ExprKind, ended: Flow, frame: LoopFrame, span: Span) -> Expr {
        self.flow = self.merge(ended, frame.breaks);
        self.effect(kind, span)
    }

    pub(super) fn while_loop(&mut self, condition: &'a ast::Expr, body: &'a ast::Block, span: Span) -> Expr {
        self.forget_assigned_in(body, Some(condition));
        self.scoped(span, |checker| {
            let (condition, ended) = checker.loop_condition(condition);
            let (body, frame) = checker.repeated(body, |checker| checker.block(body, Want::NOTHING));
            let kind = ExprKind::Loop(Box::new(Loop { id: frame.id, condition, body, body_first: false }));
            checker.finish_loop(kind, ended, frame, span)
        })
    }

    /// The condition sees the body's locals.
    pub(super) fn do_while_loop(
        &mut self,
        body: &'a ast::Block,
        condition: &'a ast::Expr,
        span: Span,
    ) -> Expr {
        self.forget_assigned_in(body, Some(condition));
        self.scoped(span, |checker| {
            let (body, frame) = checker.repeated(body, |checker| checker.block_here(body, Want::NOTHING));
            for skipped in frame.locals_at_continue.unwrap_or(usize::MAX)..checker.locals.len() {
                checker.flow.set_unassigned(Slot::Local(LocalId::from_u32(skipped as u32)), true);
            }
            let (condition, ended) = checker.loop_condition(condition);
            let kind = ExprKind::Loop(Box::new(Loop { id: frame.id, condition, body, body_first: true }));
            checker.finish_loop(kind, ended, frame, span)
        })
    }

    pub(super) fn for_loop(
        &mut self,
        items: &'a ast::Expr,
        pattern: Option<&ast::Pattern>,
        body: &'a ast::Block,
        span: Span,
    ) -> Expr {
        let mut before = Vec::new();
        let items = self.value(items);
        let head = items.span;
        let turns = self.turns(items, &mut before);
        self.forget_assigned_in(body, None);
        let ended = self.flow.clone();
        let (kind, frame) = self.repeated(body, |checker| {
            let (id, function) =
                (checker.frame().loops.last().expect("this loop's own").id, checker.function());
            let turn = |checker: &mut Self, item: Expr| {
                checker.scoped(span, |checker| {
                    let mut parts = Vec::new();
                    let local = checker.declare_pattern(pattern, item.ty, glue(head), &mut parts);
                    parts.insert(0, checker.define(local, item));
                    let body = checker.block(body, Want::NOTHING);
                    checker.after(parts, body)
                })
            };
            let (range, source) = match turns {
                Turns::Counted(range) => (range, None),
                Turns::Indexed(range, source) => (range, Some(source)),
                Turns::Iterated(condition, item) => {
                    return ExprKind::Loop(Box::new(Loop {
                        id,
                        condition,
                        body: turn(checker, item),
                        body_first: false,
                    }));
                }
            };
            let Range { start, end, step, direction } = range;
            let counter = checker.new_local(named("", head), start.ty, function);
            let mut item = checker.local(counter, head);
            if let Some(source) = source {
                item = checker.simple_operator("取值", source, vec![item], head);
            }
            let skip = checker.skip_surrogates(id, &item, [&start, &end]);
            let body = turn(checker, item);
            let body = checker.after(skip.into_iter().collect(), body);
            ExprKind::Count(Box::new(Count { id, counter, start, end, step, direction, body }))
        });
        let looped = self.finish_loop(kind, ended, frame, span);
        self.after(before, looped)
    }

    /// The codes between U+D7FF and U+E000 are no 字, so a loop that may cross them passes them over.
    fn skip_surrogates(&self, id: LoopId, counter: &Expr, ends: [&Expr; 2]) -> Option<Expr> {
        let (below, above, span) = ('\u{D7FF}', '\u{E000}', glue(counter.span));
        let is_low =
            |end: &&Expr| matches!(end.kind, ExprKind::Constant(Constant::Char(end)) if end <= below);
        if ends[0].ty != self.builtins.char || ends.iter().all(is_low) {
            return None;
        }
        let [past, before] =
            [(Comparison::Greater, below), (Comparison::Less, above)].map(|(comparison, limit)| {
                let limit = Box::new(self.constant(Constant::Char(limit), span));
                Box::new(self.test(ExprKind::Compare(comparison, Box::new(counter.clone()), limit), span))
            });
        let next = Expr::new(ExprKind::Continue(id), self.builtins.nothing, span);
        Some(choose(
            self.test(ExprKind::And(past, before), span),
            next,
            self.unit(span),
            self.builtins.unit,
            span,
        ))
    }

    fn turns(&mut self, items: Expr, before: &mut Vec<Expr>) -> Turns {
        let span = items.span;
        if self.is_written_range(&items) {
            return Turns::Counted(self.range(items));
        }
        let class = self.types.class_of(items.ty);
        if class == Some(self.builtins.array) || items.ty == self.builtins.text {
            let source = self.saved(items, before);
            return Turns::Indexed(self.indices_of(source.clone()), source);
        }
        if class == Some(self.library_class("绝句.集合", "序列")) {
            // A generator is asked once for each turn, where its iterator would be asked twice.
            let generics = &self.classes[self.library_class("绝句.集合", "序列")].generics;
            let item = self.substitute_projected(
                self.types.parameter(generics[0]),
                generics,
                &self.types.arguments(items.ty),
                Variance::Out,
            );
            let cursor = self.call_hook("取游标", &[item], vec![items], span);
            let cursor = self.saved(cursor, before);
            let advance = self.library_member(cursor.clone(), "推进");
            return Turns::Iterated(advance, self.library_member(cursor, "当前"));
        }
        let iterator = self.simple_operator("迭", items, Vec::new(), span);
        let iterator = self.saved(iterator, before);
        let [has_next, next] = ["还有", "下一个"].map(|name| {
            let site = Site {
                receiver: Some(iterator.clone()),
                ..Site::new(named(name, glue(span)), Purpose::Call, span)
            };
            self.closed(|checker| checker.resolve_call(site))
        });
        self.require(&has_next, self.builtins.bool);
        Turns::Iterated(has_next, next)
    }

    /// Calls or reads a member of one of the library's classes, whether or not it is public.
    pub(super) fn library_member(&mut self, object: Expr, name: &str) -> Expr {
        let (span, member) = (object.span, self.members_of_type(object.ty, Symbol::new(name))[0]);
        let function = self.function_of(member).expect("the library declares it");
        let owner = self.view_as(object.ty, self.owner(function)).expect("the member came from this type");
        self.program.call_of(function, self.program.types.arguments(owner).to_vec(), vec![object], span)
    }

    fn indices_of(&mut self, source: Expr) -> Range {
        let name = named("长度", glue(source.span));
        let site = Site { receiver: Some(source), ..Site::new(name, Purpose::Value, name.span) };
        let end = self.closed(|checker| {
            let location = checker.resolve_variable(site);
            checker.read(location, name, name.span)
        });
        Range { start: self.integer(0, name.span), end, step: None, direction: Direction::UpUntil }
    }

    /// The name and the operands of a call of one of the library's functions or properties.
    fn library_call<'e>(&self, expr: &'e Expr) -> Option<(&'static str, &'e [Expr])> {
        let ExprKind::Call(call) = &expr.kind else { return None };
        let function = &self.functions[call.function];
        self.in_library(function.span.file).then_some((function.name.as_str(), &call.arguments))
    }

    /// Whether the expression makes a range of integers or 字 on the spot.
    fn is_written_range(&self, expr: &Expr) -> bool {
        let is_integer = |it: &Expr| self.is_integer(self.resolve(it.ty));
        match self.library_call(expr) {
            Some(("索引", [_])) => true,
            Some(("步长", [range, step])) => {
                is_integer(step)
                    && !matches!(self.library_call(range), Some(("步长", _)))
                    && self.is_written_range(range)
            }
            Some(("取至" | "至" | "止" | "降至", ends @ [_, _])) => {
                ends.iter().all(is_integer)
                    || ends.iter().all(|end| self.resolve(end.ty) == self.builtins.char)
            }
            _ => false,
        }
    }

    /// Takes apart what [`Self::is_written_range`] accepts.
    fn range(&mut self, expr: Expr) -> Range {
        let ExprKind::Call(call) = expr.kind else { unreachable!("a written range is a call") };
        let name = self.functions[call.function].name;
        let mut operands: Vec<_> =
            call.arguments.into_iter().map(|it| Expr { ty: self.resolve(it.ty), ..it }).collect();
        let first = operands.remove(0);
        let Some(second) = operands.pop() else { return self.indices_of(first) };
        let Builtins { int, long, char, .. } = self.builtins;
        let direction = match name.as_str() {
            "止" => Direction::UpUntil,
            "降至" => Direction::DownThrough,
            "步长" => {
                let range = self.range(first);
                let (hook, ty) =
                    if range.start.ty == long { ("查长步长", long) } else { ("查步长", int) };
                let mut step = self.widen(second, ty);
                if !matches!(step.kind, ExprKind::Constant(Constant::Integer(1..))) {
                    step = self.call_hook(hook, &[], vec![step], expr.span);
                }
                return Range { step: Some(step), ..range };
            }
            _ => Direction::UpThrough,
        };
        let ty = [char, long].into_iter().find(|&ty| first.ty == ty || second.ty == ty).unwrap_or(int);
        Range { start: self.widen(first, ty), end: self.widen(second, ty), step: None, direction }
    }
}
