//! Conditions, branches, loops, and the jumps that leave them.

use jueju_frontend::program::tree::{Count, Direction, Expr, ExprKind, Loop, LoopId};
use jueju_frontend::program::{FunctionId, Type};
use smallvec::smallvec;

use super::inline::Argument;
use super::{ActivationId, Emitter, Operand};
use crate::ir::{Binary, Comparison, Op, Value, Values};
use crate::lower::TypeArguments;
use crate::lower::builder::{Arrival, Path};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Break(LoopId),
    Continue(LoopId),
    Return(FunctionId),
    Restart,
}

pub(super) enum Scope {
    /// Gathers the jumps to a destination, which bring values of these types.
    Target { destination: (ActivationId, Destination), types: TypeArguments, arrivals: Vec<Arrival> },
    /// Holds up the jumps that leave a 尝试, by the index of their target's scope, until its 终焉 has run.
    Finally(Vec<(usize, Vec<Arrival>)>),
}

/// The paths out of a condition.
#[derive(Default)]
struct Outcomes {
    holds: Vec<Path>,
    fails: Vec<Path>,
}

impl Emitter<'_, '_> {
    pub(super) fn open_scope(&mut self, destination: Destination, types: &[Type]) {
        let destination = (self.frame.activation, destination);
        self.scopes.push(Scope::Target { destination, types: types.into(), arrivals: vec![] });
    }

    pub(super) fn close_scope(&mut self) -> Vec<Arrival> {
        match self.scopes.pop() {
            Some(Scope::Target { arrivals, .. }) => arrivals,
            _ => unreachable!("scopes close in order"),
        }
    }

    pub(super) fn jump_to(&mut self, destination: Destination, exprs: &[Expr]) -> Option<()> {
        let wanted = (self.frame.activation, destination);
        let found = self.scopes.iter().enumerate().rev().find_map(|(index, scope)| match scope {
            Scope::Target { destination, types, .. } if *destination == wanted => {
                Some((index, types.clone()))
            }
            _ => None,
        });
        let (target, types) = found.expect("a jump is inside its destination");
        let mut values = Values::new();
        for (expr, ty) in exprs.iter().zip(types) {
            values.extend(self.expr_as(expr, ty)?);
        }
        self.jump_out(target, values);
        None
    }

    /// Leaves for the scope with this index, or for the first 终焉 on the way there.
    pub(super) fn jump_out(&mut self, target: usize, values: Values) {
        let arrival = (self.builder.leave(), values);
        let on_the_way = self.scopes[target..].iter().rposition(|scope| matches!(scope, Scope::Finally(_)));
        match &mut self.scopes[target + on_the_way.unwrap_or(0)] {
            Scope::Target { arrivals, .. } => arrivals.push(arrival),
            Scope::Finally(jumps) => match jumps.iter_mut().find(|(other, _)| *other == target) {
                Some((_, arrivals)) => arrivals.push(arrival),
                None => jumps.push((target, vec![arrival])),
            },
        }
    }

    /// Emits code, and sets aside the path out of it to be joined with others.
    pub(super) fn arrive(&mut self, emit: impl FnOnce(&mut Self) -> Option<Values>) -> Option<Arrival> {
        let values = emit(self)?;
        Some((self.builder.leave(), values))
    }

    /// Does the same for code that the paths lead to, if there are any.
    pub(super) fn arrive_from(
        &mut self,
        paths: impl IntoIterator<Item = Path>,
        emit: impl FnOnce(&mut Self) -> Option<Values>,
    ) -> Option<Arrival> {
        self.builder.enter(paths)?;
        self.arrive(emit)
    }

    pub(super) fn choose(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self) -> Option<Values>,
        otherwise: impl FnOnce(&mut Self) -> Option<Values>,
    ) -> Option<Values> {
        let (holds, fails) = self.builder.branch(condition);
        let arrivals = [self.arrive_from(holds, then), self.arrive_from(fails, otherwise)];
        self.builder.join(arrivals.into_iter().flatten().collect())
    }

    /// Branches on an expression without making a value of each `非`, `且` and `或` in it.
    fn condition(&mut self, expr: &Expr) -> Outcomes {
        match &expr.kind {
            ExprKind::Not(operand) => {
                let Outcomes { holds, fails } = self.condition(operand);
                Outcomes { holds: fails, fails: holds }
            }
            ExprKind::And(left, right) => {
                let Outcomes { holds, mut fails } = self.condition(left);
                let second = self.condition_from(holds, right);
                fails.extend(second.fails);
                Outcomes { holds: second.holds, fails }
            }
            ExprKind::Or(left, right) => {
                let Outcomes { mut holds, fails } = self.condition(left);
                let second = self.condition_from(fails, right);
                holds.extend(second.holds);
                Outcomes { holds, fails: second.fails }
            }
            _ => self.located(expr, |emitter| {
                let Some(value) = emitter.scalar(expr, emitter.builtins.bool) else {
                    return Outcomes::default();
                };
                let (holds, fails) = emitter.builder.branch(value);
                Outcomes { holds: holds.into_iter().collect(), fails: fails.into_iter().collect() }
            }),
        }
    }

    fn condition_from(&mut self, paths: Vec<Path>, expr: &Expr) -> Outcomes {
        self.builder.enter(paths).map(|()| self.condition(expr)).unwrap_or_default()
    }

    pub(super) fn condition_value(&mut self, expr: &Expr) -> Option<Value> {
        let (yes, no) = (self.builder.bool(true), self.builder.bool(false));
        let Outcomes { holds, fails } = self.condition(expr);
        let holds = holds.into_iter().map(|path| (path, smallvec![yes]));
        let fails = fails.into_iter().map(|path| (path, smallvec![no]));
        Some(self.builder.join(holds.chain(fails).collect())?[0])
    }

    pub(super) fn branches(
        &mut self,
        branches: &[(Expr, Expr)],
        otherwise: &Expr,
        ty: Type,
    ) -> Option<Operand> {
        let mut arrivals = vec![];
        let mut remaining = vec![self.builder.leave()];
        for (condition, branch) in branches {
            let Outcomes { holds, fails } = self.condition_from(remaining, condition);
            arrivals.extend(self.arrive_from(holds, |emitter| emitter.expr_as(branch, ty)));
            remaining = fails;
        }
        arrivals.extend(self.arrive_from(remaining, |emitter| emitter.expr_as(otherwise, ty)));
        Some(Operand::new(self.builder.join(arrivals)?, ty))
    }

    pub(super) fn repeat(&mut self, looped: &Loop) -> Option<()> {
        let (start, _) = self.builder.start_block(&[]);
        self.open_scope(Destination::Break(looped.id), &[]);
        let (again, done) = if looped.body_first {
            let turned = self.turn(looped.id, &looped.body);
            let Outcomes { holds, fails } =
                turned.map(|()| self.condition(&looped.condition)).unwrap_or_default();
            (self.builder.enter(holds), fails)
        } else {
            // A jump in the condition may go on with this very loop.
            self.open_scope(Destination::Continue(looped.id), &[]);
            let Outcomes { holds, fails } = self.condition(&looped.condition);
            let end = self.arrive_from(holds, |emitter| emitter.expr_as(&looped.body, emitter.builtins.unit));
            (self.join_turn(end), fails)
        };
        if again.is_some() {
            self.builder.jump(start, &[]);
        }
        self.leave_loop(done)
    }

    /// Emits a loop's body, and goes on from where its end meets each `略过`.
    fn turn(&mut self, id: LoopId, body: &Expr) -> Option<()> {
        self.open_scope(Destination::Continue(id), &[]);
        let end = self.arrive(|emitter| emitter.expr_as(body, emitter.builtins.unit));
        self.join_turn(end)
    }

    fn join_turn(&mut self, end: Option<Arrival>) -> Option<()> {
        let arrivals = self.close_scope().into_iter().chain(end).collect();
        self.builder.join(arrivals).map(drop)
    }

    fn leave_loop(&mut self, done: Vec<Path>) -> Option<()> {
        let breaks = self.close_scope().into_iter().map(|(path, _)| path);
        self.builder.enter(done.into_iter().chain(breaks))
    }

    /// The counter moves only when it is known to stay within the end, so it cannot overflow.
    pub(super) fn count(&mut self, count: &Count) -> Option<()> {
        let ty = self.local_type(count.counter);
        let (start, end) = (self.scalar(&count.start, ty)?, self.scalar(&count.end, ty)?);
        let step = match &count.step {
            Some(step) => self.expr(step)?.value(),
            None => self.builder.integer(1, self.builder.type_of(start)),
        };
        let range = CountRange { end, step, direction: count.direction };
        let by_one = self.builder.known_integer(step) == Some(1);
        // `counter < end` before each turn is all that counting up by one to an excluded end needs.
        let tests_first = by_one && count.direction == Direction::UpUntil;

        let mut done = vec![];
        if !tests_first {
            let is_within = self.is_within(start, range);
            self.exit_unless(is_within, &mut done);
        }
        let stop = if by_one { end } else { self.stop(range) };
        let (header, counter) = self.builder.start_block(&[start]);
        let counter = counter[0];
        if tests_first {
            let is_within = self.is_within(counter, range);
            self.exit_unless(is_within, &mut done);
        }
        self.bind(count.counter, Argument::Value(Operand::single(counter, ty)));
        self.open_scope(Destination::Break(count.id), &[]);
        if self.turn(count.id, &count.body).is_some() {
            if !tests_first {
                let (low, high) = CountRange { end: stop, ..range }.order(counter);
                let has_next = self.builder.compare(Comparison::Less, low, high);
                self.exit_unless(has_next, &mut done);
            }
            let advance =
                if count.direction == Direction::DownThrough { Binary::Subtract } else { Binary::Add };
            let next = self.builder.binary(advance, counter, step);
            self.builder.jump(header, &[next]);
        }
        self.leave_loop(done)
    }

    /// The condition is no constant.
    pub(super) fn exit_unless(&mut self, condition: Value, exits: &mut Vec<Path>) {
        let (holds, fails) = self.builder.branch(condition);
        exits.extend(fails);
        self.builder.enter(holds);
    }

    fn is_within(&mut self, counter: Value, range: CountRange) -> Value {
        let (low, high) = range.order(counter);
        let is_open = range.direction == Direction::UpUntil;
        self.builder.compare(if is_open { Comparison::Less } else { Comparison::LessOrEqual }, low, high)
    }

    /// The nearest counter from which another step would pass the end. If that is not a number of the counter's
    /// type, the one at that end of the type does as well.
    fn stop(&mut self, range @ CountRange { end, step, direction }: CountRange) -> Value {
        let ty = self.builder.type_of(end);
        let slack = self.builder.integer((direction != Direction::UpUntil).into(), ty);
        let margin = self.builder.binary(Binary::Subtract, step, slack);
        let least = i64::MIN >> (i64::BITS - ty.bits());
        let (retreat, extreme) = if direction == Direction::DownThrough {
            (Binary::Add, !least)
        } else {
            (Binary::Subtract, least)
        };
        let (stop, extreme) = (self.builder.binary(retreat, end, margin), self.builder.integer(extreme, ty));
        let (low, high) = range.order(stop);
        let condition = self.builder.compare(Comparison::LessOrEqual, low, high);
        self.builder.value(Op::Select { condition, then: stop, otherwise: extreme }, ty)
    }
}

#[derive(Clone, Copy)]
struct CountRange {
    end: Value,
    step: Value,
    direction: Direction,
}

impl CountRange {
    /// The counter and the end, with the one first that is lower while the loop runs.
    fn order(self, counter: Value) -> (Value, Value) {
        if self.direction == Direction::DownThrough { (self.end, counter) } else { (counter, self.end) }
    }
}
