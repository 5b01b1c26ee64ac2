//! The walk over expressions, and those that only compute.

use jueju_frontend::program::tree::{Arithmetic, Comparison, Expr, ExprKind};
use jueju_frontend::program::{Constant, Type};

use super::control::Destination;
use super::equality::Equality;
use super::errors::Failure;
use super::{Emitter, Operand};
use crate::ir::{self, Binary, Conversion, Op, Unary, Value, Values};

impl Emitter<'_, '_> {
    /// The expression's value, in its own type or a narrower class.
    pub(super) fn expr(&mut self, expr: &Expr) -> Option<Operand> {
        self.located(expr, |emitter| {
            let ty = emitter.concrete(expr.ty);
            let operand = emitter.compute(expr, ty)?;
            emitter.conform(operand, ty)
        })
    }

    /// The scalars of the expression's value, converted to the concrete type.
    pub(super) fn expr_as(&mut self, expr: &Expr, ty: Type) -> Option<Values> {
        self.located(expr, |emitter| {
            // A value that is only dropped need not be converted to its own type first, which might box it.
            let operand = match expr.kind {
                ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Try(_) if ty == emitter.builtins.unit => {
                    emitter.compute(expr, ty)?
                }
                _ => emitter.expr(expr)?,
            };
            Some(emitter.convert(operand, ty)?.values)
        })
    }

    pub(super) fn statement(&mut self, expr: &Expr) -> Option<()> {
        self.expr_as(expr, self.builtins.unit).map(drop)
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) -> Option<Vec<Operand>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The one scalar of a number, a 字 or a 真假.
    pub(super) fn scalar(&mut self, expr: &Expr, ty: Type) -> Option<Value> {
        Some(self.expr_as(expr, ty)?[0])
    }

    pub(super) fn located<T>(&mut self, expr: &Expr, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.origin;
        self.locate(expr.span);
        let result = emit(self);
        self.builder.origin = outer;
        result
    }

    fn compute(&mut self, expr: &Expr, ty: Type) -> Option<Operand> {
        match &expr.kind {
            ExprKind::Constant(constant) => Some(self.constant(constant, ty)),
            ExprKind::Local(local) => self.read_local(*local),
            ExprKind::Global(global) => self.read_global(*global),
            ExprKind::Field(object, field) => {
                let object = self.expr(object)?;
                self.read_field(object, *field)
            }
            ExprKind::Call(call) => self.call(call),
            ExprKind::Construct(call, global) => self.construct(call, *global),
            ExprKind::Invoke(callee, arguments) => self.invoke(callee, arguments),
            ExprKind::Closure(function) => self.closure(*function),
            ExprKind::Array(items) => self.array_of(items, ty),
            ExprKind::Arithmetic(op, left, right) => self.arithmetic(*op, left, right, ty),
            ExprKind::Negate(operand) => {
                let value = self.scalar(operand, ty)?;
                Some(Operand::single(
                    self.builder.value(Op::Unary(Unary::Negate, value), self.builder.type_of(value)),
                    ty,
                ))
            }
            ExprKind::Widen(operand) => {
                let (value, scalar) = (self.expr(operand)?.value(), self.lowering.scalars(ty)[0]);
                Some(Operand::single(self.builder.convert(Conversion::Numeric, value, scalar), ty))
            }
            ExprKind::Cast(operand, cast) => {
                let operand = self.expr(operand)?;
                self.explicit_cast(operand, ty, *cast)
            }
            ExprKind::Block(items) => self.block(items, ty),
            ExprKind::If(branches, otherwise) => self.branches(branches, otherwise, ty),
            ExprKind::Try(tried) => Some(Operand::new(self.attempt(tried, ty)?, ty)),
            ExprKind::Compare(..)
            | ExprKind::Equal(..)
            | ExprKind::Identical(..)
            | ExprKind::IsNull(_)
            | ExprKind::Is(..)
            | ExprKind::Not(_)
            | ExprKind::And(..)
            | ExprKind::Or(..) => self.test(expr).map(|value| self.truth(value)),
            _ => self.perform(expr).map(|()| self.unit()),
        }
    }

    /// The expressions that give a 真假.
    fn test(&mut self, expr: &Expr) -> Option<Value> {
        match &expr.kind {
            ExprKind::Compare(comparison, left, right) => {
                let (left, right) = (self.expr(left)?.value(), self.expr(right)?.value());
                Some(match comparison {
                    Comparison::Equal => self.builder.compare(ir::Comparison::Equal, left, right),
                    Comparison::Less => self.builder.compare(ir::Comparison::Less, left, right),
                    Comparison::LessOrEqual => self.builder.compare(ir::Comparison::LessOrEqual, left, right),
                    Comparison::Greater => self.builder.compare(ir::Comparison::Less, right, left),
                    Comparison::GreaterOrEqual => {
                        self.builder.compare(ir::Comparison::LessOrEqual, right, left)
                    }
                })
            }
            ExprKind::Equal(left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.equal(left, right, Equality::ByValue)
            }
            ExprKind::Identical(left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.equal(left, right, Equality::ByIdentity)
            }
            ExprKind::IsNull(operand) => {
                let operand = self.expr(operand)?;
                Some(self.is_null(&operand))
            }
            ExprKind::Is(operand, ty) => {
                let operand = self.expr(operand)?;
                self.is_a(operand, self.concrete(*ty))
            }
            ExprKind::Not(operand) => {
                let value = self.scalar(operand, self.builtins.bool)?;
                Some(self.builder.not(value))
            }
            _ => self.condition_value(expr),
        }
    }

    /// The expressions that give 效果, or never give anything.
    fn perform(&mut self, expr: &Expr) -> Option<()> {
        match &expr.kind {
            ExprKind::Let(local, value) => self.declare(*local, value.as_deref())?,
            ExprKind::SetLocal(local, value) => {
                let values = self.expr_as(value, self.local_type(*local))?;
                self.write_local(*local, &values);
            }
            ExprKind::SetGlobal(global, value) => {
                let value = self.expr(value)?;
                self.write_global(*global, value)?;
            }
            ExprKind::SetField(object, field, value) => self.assign_field(object, *field, value)?,
            ExprKind::Loop(looped) => self.repeat(looped)?,
            ExprKind::Count(count) => self.count(count)?,
            ExprKind::Break(id) => self.jump_to(Destination::Break(*id), &[])?,
            ExprKind::Continue(id) => self.jump_to(Destination::Continue(*id), &[])?,
            ExprKind::Return(function, value) => {
                self.jump_to(Destination::Return(*function), std::slice::from_ref(value))?
            }
            ExprKind::Restart(arguments) => self.jump_to(Destination::Restart, arguments)?,
            ExprKind::Suspend => self.suspend(),
            ExprKind::Throw(error) => {
                let error = self.scalar(error, self.builtins.throwable)?;
                self.throw(error)?;
            }
            ExprKind::Unreachable => self.builder.unreachable()?,
            _ => unreachable!("it has a value"),
        }
        Some(())
    }

    pub(super) fn constant(&mut self, constant: &Constant, ty: Type) -> Operand {
        let ty = match constant {
            Constant::Integer(_) | Constant::Real(_) => self.lowering.program.types.without_null(ty),
            Constant::Char(_) => self.builtins.char,
            Constant::Bool(_) => self.builtins.bool,
            Constant::Text(_) => self.builtins.text,
            Constant::Null => self.builtins.null,
            Constant::Unit => self.builtins.unit,
        };
        match self.lowering.constant(constant) {
            Some(constant) => {
                Operand::single(self.builder.constant(constant, self.lowering.scalars(ty)[0]), ty)
            }
            None => self.zero(ty),
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, left: &Expr, right: &Expr, ty: Type) -> Option<Operand> {
        let (left, right) = (self.scalar(left, ty)?, self.scalar(right, ty)?);
        let op = match op {
            Arithmetic::Add => Binary::Add,
            Arithmetic::Subtract => Binary::Subtract,
            Arithmetic::Multiply => Binary::Multiply,
            Arithmetic::Divide => Binary::Divide,
        };
        Some(Operand::single(self.checked_binary(op, left, right)?, ty))
    }

    /// The operation, after a test of its divisor if it has an integer one.
    pub(super) fn checked_binary(&mut self, op: Binary, left: Value, right: Value) -> Option<Value> {
        if matches!(op, Binary::Divide | Binary::Remainder) && self.builder.type_of(right).is_integer() {
            let is_divisor = self.builder.is_not_zero(right);
            self.guard(is_divisor, Failure::DivisionByZero, &[])?;
        }
        Some(self.builder.binary(op, left, right))
    }

    fn block(&mut self, items: &[Expr], ty: Type) -> Option<Operand> {
        let Some((last, statements)) = items.split_last() else { return Some(self.unit()) };
        statements.iter().try_for_each(|statement| self.statement(statement))?;
        if ty == self.builtins.unit { self.statement(last).map(|()| self.unit()) } else { self.expr(last) }
    }
}
