//! The things that a checked program is made of, each known by a typed index.

use cranelift_entity::entity_impl;

use super::{ClassKind, Constant, Type, Variance};
use crate::source::Span;
use crate::symbol::Symbol;

macro_rules! entities {
    ($($name:ident $prefix:literal;)*) => {$(
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

entities! {
    ClassId "class";
    FunctionId "function";
    FieldId "field";
    GlobalId "global";
    LocalId "local";
    TypeParameterId "parameter";
}

pub struct Class {
    pub name: Symbol,
    pub span: Span,
    pub kind: ClassKind,
    /// Every type parameter in force inside it: those of what encloses it, then its own.
    pub generics: Vec<TypeParameterId>,
    /// The class it extends, then its interfaces, in terms of `generics`. Empty only for 值.
    pub supertypes: Vec<Type>,
    /// Its own, without those it inherits. A 内联物 has exactly one.
    pub fields: Vec<FieldId>,
    /// Every function that has it as `owner`.
    pub functions: Vec<FunctionId>,
    /// For a class declared in a body: its functions may use the locals around it.
    pub enclosing: Option<FunctionId>,
    /// Nothing extends it.
    pub is_final: bool,
}

/// A 事, or anything else with code: an accessor, a constructor, a closure, a default argument.
pub struct Function {
    pub name: Symbol,
    pub span: Span,
    pub kind: FunctionKind,
    /// For a member or a constructor: the class of its first parameter, `我`.
    pub owner: Option<ClassId>,
    /// For a closure or a local function: it may use the locals around it.
    pub enclosing: Option<FunctionId>,
    /// Every type parameter in force inside it: those of its owner or of what encloses it, then its own.
    pub generics: Vec<TypeParameterId>,
    /// Where its code comes from, if it has no body.
    pub foreign: Option<Foreign>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum FunctionKind {
    Plain,
    /// 内联. A call must be expanded in place when one of its arguments is an inlined closure.
    Inline,
    /// Returns 效果. Its body first calls another constructor, unless the class extends only 值.
    Constructor,
    Closure,
    /// A closure that is a direct argument of a call of an inline function. That function only calls the
    /// parameter (perhaps from inlined closures of its own) or hands it to another such parameter.
    InlinedClosure,
    /// The body of a generator: a member of a final class, which takes only `我` and gives 真假. Its state
    /// lives in the object between calls. Once it has returned or thrown, every later call gives 假.
    Resumable,
}

#[derive(Clone, Debug)]
pub enum Foreign {
    /// `【内建("名")】`: an entry in MIR's table of intrinsics.
    Intrinsic(String),
    /// `【运行时("符号"、"效应")】`, where the effect is `pure`, `reads` or `writes`.
    Runtime { symbol: String, effect: String },
    /// `【动态链接("库"、"符号")】`
    Shared { library: String, symbol: String },
}

/// In terms of the function's `generics`.
#[derive(Debug)]
pub struct Signature {
    /// The owner, then an extension's receiver, then the declared parameters. A `许多` one is a 组.
    pub parameters: Vec<Type>,
    pub result: Type,
}

pub struct Field {
    pub name: Symbol,
    pub owner: ClassId,
    /// If false, only constructors store to it, once.
    pub mutable: bool,
}

/// The storage of a top-level property, a named 例 or an entry of a 例物.
pub struct Global {
    pub name: Symbol,
    /// Its value when the program starts. Without one it is zero until it is stored to.
    pub initial: Option<Constant>,
    /// Takes nothing and gives 效果. It runs once, before the first use of any global that names it.
    pub initializer: Option<FunctionId>,
    pub mutable: bool,
}

pub struct Local {
    pub name: Symbol,
    pub span: Span,
    pub ty: Type,
    /// The function whose body declares it.
    pub owner: FunctionId,
    /// It may be stored to after a closure has captured it, so the closure must share it and not copy it.
    pub mutable: bool,
}

pub struct TypeParameter {
    pub name: Symbol,
    pub span: Span,
    pub variance: Variance,
    /// 真
    pub reified: bool,
    /// It is `我属`, whose one bound is its class. It is in no list of `generics`.
    pub is_self: bool,
    /// Empty means `值?`.
    pub bounds: Vec<Type>,
}
