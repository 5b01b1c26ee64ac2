//! A checked program: its classes, functions and types, and the typed tree of each body.
//!
//! [`Program::signature`], [`Program::body`] and their kin take `&mut self`, because the library is checked
//! only as far as it is reached.

mod entities;
mod hierarchy;
mod show;
pub mod tree;
mod types;

use cranelift_entity::PrimaryMap;

pub use crate::syntax::ast::{ClassKind, Variance};
pub use entities::*;
pub use tree::{Body, Constant};
pub use types::{Type, TypeKind, Types, Variable};

use crate::Options;
use crate::check::declared::Declared;
use crate::diagnostic::Diagnostic;
use crate::ide::Index;
use crate::syntax::Syntax;

pub struct Program {
    pub syntax: Syntax,
    pub diagnostics: Vec<Diagnostic>,
    pub types: Types,
    pub builtins: Builtins,
    pub classes: PrimaryMap<ClassId, Class>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub type_parameters: PrimaryMap<TypeParameterId, TypeParameter>,
    /// Takes nothing, runs the whole program and reports any error that nothing else catches.
    pub entry: Option<FunctionId>,
    pub index: Index,
    pub(crate) options: Options,
    pub(crate) declared: Declared,
}

/// The library's types that the compiler knows by name.
#[derive(Clone, Copy, Default)]
pub struct Builtins {
    pub byte: Type,
    pub short: Type,
    pub int: Type,
    pub long: Type,
    pub float: Type,
    pub double: Type,
    pub char: Type,
    pub bool: Type,
    pub text: Type,
    pub unit: Type,
    pub nothing: Type,
    pub any: Type,
    /// `值?`
    pub anything: Type,
    /// `断止?`, the type of 空.
    pub null: Type,
    pub throwable: Type,
    pub error: Type,
    pub array: ClassId,
}

impl Program {
    /// A program in which nothing is declared yet, not even the built-in types.
    pub(crate) fn new(syntax: Syntax, diagnostics: Vec<Diagnostic>, options: Options) -> Program {
        let types = Types::default();
        let error = types.intern(TypeKind::Error);
        Program {
            syntax,
            diagnostics,
            types,
            builtins: Builtins { error, ..Builtins::default() },
            classes: PrimaryMap::new(),
            functions: PrimaryMap::new(),
            fields: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            locals: PrimaryMap::new(),
            type_parameters: PrimaryMap::new(),
            entry: None,
            index: Index::default(),
            options,
            declared: Declared::default(),
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
