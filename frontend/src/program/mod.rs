//! A checked program: its classes, functions and types, and the typed tree of each body.

mod entities;
pub mod tree;
mod types;

use std::rc::Rc;

use cranelift_entity::PrimaryMap;

pub use crate::syntax::ast::{ClassKind, Variance};
pub use entities::*;
pub use tree::{Body, Constant};
pub use types::{Type, TypeKind, Types, Variable};

use crate::diagnostic::Diagnostic;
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
}

/// The library's types that the compiler knows by name.
#[derive(Clone, Copy)]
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
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn signature(&mut self, _function: FunctionId) -> Rc<Signature> {
        todo!()
    }

    /// The typed tree, which for the library is made now. Abstract and foreign functions have none.
    pub fn body(&mut self, _function: FunctionId) -> Option<Rc<Body>> {
        todo!()
    }

    /// In terms of the owner's `generics`.
    pub fn field_type(&mut self, _field: FieldId) -> Type {
        todo!()
    }

    pub fn global_type(&mut self, _global: GlobalId) -> Type {
        todo!()
    }

    /// The function that a virtual call of `member` runs on an object of `class`.
    pub fn implementation(&mut self, _class: ClassId, _member: FunctionId) -> FunctionId {
        todo!()
    }

    /// The only function of that name in `绝句.内建`, or the member `值.试等`, `值.散列` or `值.化文`.
    pub fn library_function(&mut self, _name: &str) -> FunctionId {
        todo!()
    }

    /// Substitutes concrete arguments, then erases what only the checker needs: a projection becomes its
    /// type (`*` becomes `值?`), an intersection one of its parts, and `我属` its class.
    pub fn concrete(&self, _ty: Type, _generics: &[TypeParameterId], _arguments: &[Type]) -> Type {
        todo!()
    }

    /// The supertype of a class type (or that type itself) whose class is `ancestor`.
    pub fn supertype(&self, _ty: Type, _ancestor: ClassId) -> Option<Type> {
        todo!()
    }

    pub fn is_subclass(&self, _class: ClassId, _ancestor: ClassId) -> bool {
        todo!()
    }

    /// A type as a programmer writes it.
    pub fn show(&self, _ty: Type) -> String {
        todo!()
    }
}
