//! MIR: a whole program in typed SSA, with no generics, closures or nullable numbers left.
//!
//! A source value becomes zero or more scalars, so functions may have several results and array elements
//! several parts. No operation checks anything by itself: every test is a [`Op::Guard`] or a branch.

mod edit;
mod function;
mod op;
mod visit;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};

pub use function::*;
pub use op::*;

macro_rules! entities {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

entities! {
    FunctionId "fn";
    ClassId "class";
    ClassSetId "set";
    FieldId "field";
    GlobalId "global";
    SelectorId "selector";
    TextId "text";
    ExternalId "external";
    SourceFunctionId "source";
    VariableId "variable";
    /// Local to a function.
    Block "block";
    /// Local to a function.
    Value "v";
    /// Local to a function.
    Origin "origin";
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Type {
    /// 0 or 1.
    Bool,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
    /// The start of an object, or null. The collector may move the object at any call or allocation.
    Ref,
    /// 128 bits, which only the optimiser makes, and never passes to a function. Arithmetic works on each lane
    /// (a shift has one scalar count). A comparison gives a *mask*, with all bits of a lane set or none, and a
    /// choice takes one. A load or a store covers as many elements as there are lanes, or a field and its
    /// neighbour: see [`Tables::neighbours`].
    Vector(Lane),
}

pub const VECTOR_BITS: u32 = 128;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Lane {
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub results: Vec<Type>,
}

pub struct Module {
    pub functions: PrimaryMap<FunctionId, Function>,
    /// Takes and returns nothing, and lets no error escape.
    pub entry: FunctionId,
    pub tables: Tables,
}

/// All of a module but its code, so that functions can be changed in parallel while this is read.
#[derive(Default)]
pub struct Tables {
    /// The first three are the classes of text: see [`TEXT_CLASSES`].
    pub classes: PrimaryMap<ClassId, Class>,
    /// What each [`Op::InstanceOf`] admits, sorted.
    pub class_sets: PrimaryMap<ClassSetId, Vec<ClassId>>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub globals: PrimaryMap<GlobalId, Global>,
    /// For each global that is only touched once its initialiser has started, the `Bool` that says so. A flag has
    /// itself, and only the initialiser stores to it.
    pub flags: SecondaryMap<GlobalId, Option<GlobalId>>,
    pub selectors: PrimaryMap<SelectorId, Selector>,
    /// Text literals, each stored once.
    pub texts: PrimaryMap<TextId, String>,
    pub externals: PrimaryMap<ExternalId, External>,
    pub source_functions: PrimaryMap<SourceFunctionId, SourceFunction>,
    /// Empty unless the program is built for a debugger.
    pub variables: PrimaryMap<VariableId, Variable>,
}

impl Tables {
    /// For each `F64` field, the `F64` field that comes next in every class that has it. The two lie side by side.
    pub fn neighbours(&self) -> SecondaryMap<FieldId, Option<FieldId>> {
        let is_real = |&field: &FieldId| self.fields[field].ty == Type::F64;
        let (mut neighbours, mut seen) = (SecondaryMap::new(), EntitySet::new());
        for class in self.classes.values() {
            for (index, field) in class.fields.iter().enumerate().filter(|own| is_real(own.1)) {
                let next = class.fields.get(index + 1).copied().filter(is_real);
                let agrees = seen.insert(*field) || neighbours[*field] == next;
                neighbours[*field] = next.filter(|_| agrees);
            }
        }
        neighbours
    }
}

impl Module {
    pub fn instantiation_counts(&self) -> SecondaryMap<SourceFunctionId, u32> {
        let mut counts = SecondaryMap::new();
        self.functions.values().for_each(|function| counts[function.source()] += 1);
        counts
    }

    pub fn signature_of(&self, callee: Callee) -> &Signature {
        match callee {
            Callee::Direct(function) => &self.functions[function].signature,
            Callee::Virtual(selector) => &self.tables.selectors[selector].signature,
            Callee::External(external) => &self.tables.externals[external].signature,
        }
    }
}

/// A 文 is an array of one of the first three classes, whose elements are `I8`, `I16` and `I32`: always the
/// narrowest that holds its widest 字. They share one `I32` field, the cached hash, which starts as zero.
pub const TEXT_CLASSES: usize = 3;

/// The shape of an object: one instantiation of a class, a closure, a box, a captured variable or an array.
#[derive(Clone, Debug)]
pub struct Class {
    /// As a program sees it, without type arguments.
    pub name: String,
    /// A class that is extended has its fields first in each subclass, under the same ids.
    pub fields: Vec<FieldId>,
    /// For an array, the parts of one element (none for a 组 of 效果). An array has at most one field, an `I32`.
    pub element: Option<Vec<Type>>,
    /// The class it extends, if any. Only a hint for numbering classes so that their sets are ranges.
    pub parent: Option<ClassId>,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    /// If false, the field of an object is given its value at most once, before it is ever loaded.
    pub mutable: bool,
}

/// One scalar of static storage.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub ty: Type,
    /// Its value when the program starts.
    pub initial: Constant,
}

/// One instantiation of a member that is called on one static type. Its first parameter is the object.
#[derive(Clone, Debug)]
pub struct Selector {
    pub name: String,
    pub signature: Signature,
    /// Every class that can receive the call, sorted, with its function. May be empty in dead code.
    pub targets: Vec<(ClassId, FunctionId)>,
}

/// A function with the C calling convention. It neither allocates objects, nor throws, nor calls back.
#[derive(Clone, Debug)]
pub struct External {
    pub symbol: String,
    pub signature: Signature,
    pub effect: Effect,
    /// The shared library that has it, or `None` for the runtime. The runtime is passed a `Ref` as the
    /// object's address; a shared library gets the address of the array's first element.
    pub library: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Effect {
    /// The result depends on the arguments alone.
    Pure,
    /// It reads the objects that it is given.
    Reads,
    /// It may also do I/O and write to the arrays that it is given, but never stores a `Ref`.
    Writes,
}

/// A local as a debugger shows it.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub is_char: bool,
}

/// A function as a trace names it.
#[derive(Clone, Debug)]
pub struct SourceFunction {
    pub name: String,
    pub file: String,
    pub in_library: bool,
}
