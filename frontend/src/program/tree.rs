//! The typed tree: what a checked function does, with every name resolved and all sugar removed.
//!
//! It holds no conversions between types of the same value. Wherever an expression is used (as an
//! argument, in an assignment, as a result or as a branch), its value is converted from its own type to
//! the type wanted there. Converting to 效果 drops the value; a conversion that is no widening is a cast.

use std::rc::Rc;

use cranelift_entity::entity_impl;

use super::{FieldId, FunctionId, GlobalId, LocalId, Type};
use crate::source::Span;

#[derive(Debug)]
pub struct Body {
    /// One for each parameter of the function's signature, receivers first.
    pub parameters: Vec<LocalId>,
    /// The function returns this value, unless a [`ExprKind::Return`] comes first.
    pub value: Expr,
}

/// Names a loop. Unique in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Constant {
    /// Of whichever integer type the expression has.
    Integer(i64),
    /// A 实数, or a 短实数 held exactly.
    Real(f64),
    Char(char),
    Bool(bool),
    Text(Rc<str>),
    Null,
    /// 效果
    Unit,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    /// A local of this function or of one that encloses it. `我` is a local too.
    Local(LocalId),
    /// Makes the local afresh each time it runs. Without a value it holds zero until it is assigned.
    Let(LocalId, Option<Box<Expr>>),
    SetLocal(LocalId, Box<Expr>),
    /// Runs the global's initializer first, if that has not started yet.
    Global(GlobalId),
    /// Runs the global's initializer first, as a read does.
    SetGlobal(GlobalId, Box<Expr>),
    /// The object's type is the field's class or one that extends it, and is not nullable.
    Field(Box<Expr>, FieldId),
    /// Object, field, value. In the constructor of a 内联物 this gives `我` its value.
    SetField(Box<Expr>, FieldId, Box<Expr>),
    /// The result is converted from the signature's type to this expression's.
    Call(Box<Call>),
    /// Makes an object of the constructor's class, with the call's type arguments, and calls the constructor
    /// with it in front of the call's arguments. A global given here holds the object before that call.
    Construct(Box<Call>, Option<GlobalId>),
    /// Calls a value of a function type.
    Invoke(Box<Expr>, Vec<Expr>),
    /// A closure over the locals that the function uses, with the type arguments in force here.
    Closure(FunctionId),
    /// A new 组 of these items.
    Array(Vec<Expr>),
    /// Both operands have this expression's type, which is 数, 长数, 短实数 or 实数.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    /// Widens a number to this expression's number type.
    Widen(Box<Expr>),
    /// Both operands have the same number type, or are 字. Reals compare as IEEE 754 says.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// `是` by 试等, for operands of any two types, nullable or not. Here NaN equals itself and 0.0 is not -0.0.
    Equal(Box<Expr>, Box<Expr>),
    /// `即是`. Unboxed values are compared as by [`ExprKind::Equal`].
    Identical(Box<Expr>, Box<Expr>),
    IsNull(Box<Expr>),
    /// `属`: tests the class and not its type arguments. A nullable type admits 空.
    Is(Box<Expr>, Type),
    /// Converts to this expression's type.
    Cast(Box<Expr>, Cast),
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// Its value is the last expression's, or 效果 if there is none.
    Block(Vec<Expr>),
    /// The first branch whose condition holds, or else the last expression.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    Loop(Box<Loop>),
    Count(Box<Count>),
    Break(LoopId),
    Continue(LoopId),
    /// Leaves this function or, from a closure that is inlined, the one named.
    Return(FunctionId, Box<Expr>),
    /// Starts this function again with new arguments, receivers included. Never inside a 尝试.
    Restart(Vec<Expr>),
    /// In a resumable function, or a closure inlined in one: returns 真, and the next call goes on from here.
    Suspend,
    Throw(Box<Expr>),
    Try(Box<Try>),
    /// Control never gets here: the end of an exhaustive 判, or code that was refused.
    Unreachable,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: FunctionId,
    /// One for each of the function's `generics`.
    pub type_arguments: Vec<Type>,
    /// One for each parameter, receivers first, evaluated in order. Defaults are already filled in.
    pub arguments: Vec<Expr>,
    /// Whether the first argument's class chooses the function. False for a final member, and after `亲`.
    pub is_virtual: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Comparison {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Cast {
    /// The checker has shown that the value has this type, so nothing is tested.
    Proven,
    /// `作`: throws 转型错误 for the wrong class, and 空值错误 for an unwanted 空.
    Checked,
    /// `!`: throws 空值错误 for 空.
    NotNull,
}

/// `重复若`, or `重复…若` when the body runs first. `略过` goes to the condition.
#[derive(Clone, Debug)]
pub struct Loop {
    pub id: LoopId,
    pub condition: Expr,
    pub body: Expr,
    pub body_first: bool,
}

/// A loop over 数, 长数 or 字 that never overflows. Start, end and step are evaluated once, in that order.
#[derive(Clone, Debug)]
pub struct Count {
    pub id: LoopId,
    /// Made afresh for each turn. It has the type of `start` and `end`.
    pub counter: LocalId,
    pub start: Expr,
    pub end: Expr,
    /// Known to be positive; 1 if absent. A 长数 in a loop over 长数, else a 数.
    pub step: Option<Expr>,
    pub direction: Direction,
    pub body: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    /// 止
    UpUntil,
    /// 至, `..`
    UpThrough,
    /// 降至
    DownThrough,
}

#[derive(Clone, Debug)]
pub struct Try {
    pub body: Expr,
    /// Each catches errors of its local's type.
    pub catches: Vec<(LocalId, Expr)>,
    pub finally: Option<Expr>,
}

/// Lists the direct operands of an expression once, for shared and for exclusive references.
macro_rules! for_each_operand {
    ($kind:expr, $visit:ident, $($reference:tt)+) => {
        match $kind {
            ExprKind::Constant(_)
            | ExprKind::Local(_)
            | ExprKind::Let(_, None)
            | ExprKind::Global(_)
            | ExprKind::Closure(_)
            | ExprKind::Break(_)
            | ExprKind::Continue(_)
            | ExprKind::Suspend
            | ExprKind::Unreachable => {}
            ExprKind::Let(_, Some(operand))
            | ExprKind::SetLocal(_, operand)
            | ExprKind::SetGlobal(_, operand)
            | ExprKind::Field(operand, _)
            | ExprKind::Negate(operand)
            | ExprKind::Widen(operand)
            | ExprKind::IsNull(operand)
            | ExprKind::Is(operand, _)
            | ExprKind::Cast(operand, _)
            | ExprKind::Not(operand)
            | ExprKind::Return(_, operand)
            | ExprKind::Throw(operand) => $visit(operand),
            ExprKind::SetField(left, _, right)
            | ExprKind::Arithmetic(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::Equal(left, right)
            | ExprKind::Identical(left, right)
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right) => {
                $visit(left);
                $visit(right);
            }
            ExprKind::Call(call) | ExprKind::Construct(call, _) => {
                ($($reference)+ call.arguments).into_iter().for_each($visit)
            }
            ExprKind::Invoke(callee, arguments) => {
                $visit(callee);
                arguments.into_iter().for_each($visit);
            }
            ExprKind::Array(items) | ExprKind::Block(items) | ExprKind::Restart(items) => {
                items.into_iter().for_each($visit)
            }
            ExprKind::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    $visit(condition);
                    $visit(branch);
                }
                $visit(otherwise);
            }
            ExprKind::Loop(looped) => {
                $visit($($reference)+ looped.condition);
                $visit($($reference)+ looped.body);
            }
            ExprKind::Count(count) => {
                $visit($($reference)+ count.start);
                $visit($($reference)+ count.end);
                if let Some(step) = $($reference)+ count.step {
                    $visit(step);
                }
                $visit($($reference)+ count.body);
            }
            ExprKind::Try(tried) => {
                $visit($($reference)+ tried.body);
                for (_, handler) in $($reference)+ tried.catches {
                    $visit(handler);
                }
                if let Some(finally) = $($reference)+ tried.finally {
                    $visit(finally);
                }
            }
        }
    };
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind, ty, span }
    }

    /// Visits each direct operand. The body of a closure is not one.
    pub fn for_each_operand<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        for_each_operand!(&self.kind, visit, &)
    }

    pub(crate) fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        for_each_operand!(&mut self.kind, visit, &mut)
    }
}
