//! Calls that may throw, guards, `抛下`, and `尝试` with its `接迎` and `终焉`.

use jueju_frontend::program::Type;
use jueju_frontend::program::tree::{Expr, Try};
use smallvec::smallvec;

use super::control::Scope;
use super::inline::Argument;
use super::{Emitter, Operand};
use crate::ir::{Block, Call, Callee, Edge, Op, Terminator, Type as Scalar, Value, Values};
use crate::lower::builder::{Arrival, Path};
use crate::lower::instances::Job;

/// Gathers the errors of one part of a 尝试.
#[derive(Default)]
pub(super) struct Handler {
    /// The block that calls unwind to, once there is such a call.
    landing: Option<Block>,
    arrivals: Vec<Arrival>,
}

/// An error that generated code raises itself, through a function of the library.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// `(index, length)`
    OutOfBounds,
    Null,
    DivisionByZero,
    /// `(object, the name of the type wanted)`
    WrongClass,
}

impl Failure {
    fn thrower(self) -> &'static str {
        match self {
            Failure::OutOfBounds => "抛越界",
            Failure::Null => "抛空值",
            Failure::DivisionByZero => "抛除零",
            Failure::WrongClass => "抛转型",
        }
    }
}

/// What is to be done once a 终焉 has run.
#[derive(Clone, Copy)]
enum Sequel {
    Complete,
    Rethrow,
    /// To the scope with this index.
    Jump(usize),
}

impl Emitter<'_, '_> {
    /// Calls a function of the module, whose errors go to the innermost handler if there is one.
    pub(super) fn emit_call(&mut self, callee: Callee, arguments: Values, result: Type) -> Option<Operand> {
        let (call, scalars) = (Call { callee, arguments }, self.lowering.scalars(result));
        let values = match self.landing() {
            None => self.builder.instruction(Op::Call(call), &scalars),
            Some(landing) => {
                let (onward, values) = self.builder.new_block(&scalars);
                self.builder.terminate(Terminator::Invoke {
                    call,
                    normal: Edge::to(onward),
                    unwind: Edge::to(landing),
                });
                self.builder.resume(Path::End(onward));
                values
            }
        };
        self.returned(values, result)
    }

    /// The result of a call, if there can be one.
    pub(super) fn returned(&mut self, values: Values, result: Type) -> Option<Operand> {
        if result == self.builtins.nothing {
            self.builder.unreachable()
        } else {
            Some(Operand::new(values, result))
        }
    }

    fn landing(&mut self) -> Option<Block> {
        let Handler { landing, arrivals } = self.handlers.last_mut()?;
        Some(*landing.get_or_insert_with(|| {
            let (block, error) = self.builder.new_block(&[Scalar::Ref]);
            arrivals.push((Path::End(block), error));
            block
        }))
    }

    /// Throws unless the condition holds.
    pub(super) fn guard(&mut self, condition: Value, failure: Failure, arguments: &[Value]) -> Option<()> {
        let known = self.builder.known_integer(condition);
        if known == Some(1) {
            return Some(());
        }
        let failure = self.lowering.program.library_function(failure.thrower());
        self.lowering.statics.hidden.insert(failure);
        let failure = self.lowering.instance(failure, &[]);
        if known.is_none() && self.handlers.is_empty() {
            self.builder.effect(Op::Guard { condition, failure, arguments: arguments.into() });
            return Some(());
        }
        let (holds, fails) = self.builder.branch(condition);
        self.builder.enter(fails);
        self.builder.mark_cold();
        self.emit_call(Callee::Direct(failure), arguments.into(), self.builtins.nothing);
        self.builder.enter(holds)
    }

    pub(super) fn fail<T>(&mut self, failure: Failure, arguments: &[Value]) -> Option<T> {
        let never = self.builder.bool(false);
        self.guard(never, failure, arguments);
        None
    }

    pub(super) fn throw(&mut self, error: Value) -> Option<()> {
        if self.handlers.is_empty() {
            self.builder.terminate(Terminator::Throw { error, resumed: false });
        } else {
            let thrower = self.lowering.request(Job::Throw);
            self.emit_call(Callee::Direct(thrower), smallvec![error], self.builtins.nothing);
        }
        None
    }

    /// The whole of [`Job::Throw`].
    pub(super) fn thrower(&mut self) -> Option<()> {
        let error = self.builder.parameters(&[Scalar::Ref])[0];
        self.throw(error)
    }

    fn rethrow(&mut self, error: Value) {
        match self.handlers.last_mut() {
            Some(handler) => handler.arrivals.push((self.builder.leave(), smallvec![error])),
            None => _ = self.builder.terminate(Terminator::Throw { error, resumed: true }),
        }
    }

    /// Emits code under a new handler. Gives what that gives, and the ways in which errors leave it.
    fn handling<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> (T, Vec<Arrival>) {
        self.handlers.push(Handler::default());
        let result = emit(self);
        (result, self.handlers.pop().expect("handlers close in order").arrivals)
    }

    pub(super) fn attempt(&mut self, tried: &Try, ty: Type) -> Option<Values> {
        let Some(finally) = &tried.finally else {
            let completed = self.catching(tried, ty);
            return self.builder.join(completed);
        };
        self.scopes.push(Scope::Finally(vec![]));
        let (completed, failed) = self.handling(|emitter| emitter.catching(tried, ty));
        let Some(Scope::Finally(jumps)) = self.scopes.pop() else { unreachable!("scopes close in order") };
        let jumps = jumps.into_iter().map(|(target, arrivals)| (Sequel::Jump(target), arrivals));
        let mut exits: Vec<_> =
            jumps.chain([(Sequel::Rethrow, failed), (Sequel::Complete, completed)]).collect();
        exits.retain(|(_, arrivals)| !arrivals.is_empty());
        self.finally(finally, exits)
    }

    /// Emits the body and each 接迎, and gives the ways in which they complete.
    fn catching(&mut self, tried: &Try, ty: Type) -> Vec<Arrival> {
        let (completed, failed) =
            self.handling(|emitter| emitter.arrive(|emitter| emitter.expr_as(&tried.body, ty)));
        let mut completed = Vec::from_iter(completed);
        let Some(error) = self.builder.join(failed) else { return completed };
        let error = Operand::new(error, self.builtins.throwable);
        for &(local, ref handler) in &tried.catches {
            let caught = self.local_type(local);
            let Some(is_caught) = self.is_a(error.clone(), caught) else { return completed };
            let (holds, fails) = self.builder.branch(is_caught);
            completed.extend(self.arrive_from(holds, |emitter| {
                let error = emitter.proven_cast(error.clone(), caught)?;
                emitter.bind(local, Argument::Value(error));
                emitter.expr_as(handler, ty)
            }));
            if self.builder.enter(fails).is_none() {
                return completed;
            }
        }
        self.rethrow(error.value());
        completed
    }

    /// Emits one copy of a 终焉 for all the ways out. Each brings its own number, then the values of them all:
    /// zeros in place of the others'.
    fn finally(&mut self, finally: &Expr, exits: Vec<(Sequel, Vec<Arrival>)>) -> Option<Values> {
        let shapes: Vec<_> =
            exits.iter().map(|(sequel, arrivals)| (*sequel, self.builder.types_of(&arrivals[0].1))).collect();
        let mut entries = vec![];
        for (number, (_, arrivals)) in exits.into_iter().enumerate() {
            let own = self.builder.join(arrivals)?;
            let mut values: Values = smallvec![self.builder.integer(number as i64, Scalar::I32)];
            for (other, (_, types)) in shapes.iter().enumerate() {
                values.extend(if other == number { own.clone() } else { self.builder.zeros(types) });
            }
            entries.push((self.builder.leave(), values));
        }
        let joined = self.builder.join(entries)?;
        self.statement(finally)?;

        let mut brought = joined[1..].iter().copied();
        for (path, (sequel, types)) in self.builder.switch(joined[0], shapes.len()).into_iter().zip(shapes) {
            let values: Values = brought.by_ref().take(types.len()).collect();
            self.builder.resume(path);
            match sequel {
                Sequel::Jump(target) => self.jump_out(target, values),
                Sequel::Rethrow => self.rethrow(values[0]),
                // It is the last, so every other path has been seen to.
                Sequel::Complete => return Some(values),
            }
        }
        None
    }
}
