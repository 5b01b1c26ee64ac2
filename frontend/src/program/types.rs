//! Interned types, and substitution in them.

use std::cell::RefCell;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{ClassId, TypeParameterId, Variance};

/// Two types are the same exactly when their indices are.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);
entity_impl!(Type, "type");

/// An unknown that inference is solving for. None is left in a finished body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable(u32);
entity_impl!(Variable, "?");

/// A type from [`super::Program::concrete`] is made of the first three kinds alone.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum TypeKind {
    /// With one argument for each of the class's `generics`.
    Class(ClassId, Rc<[Type]>),
    /// Never of another nullable type.
    Nullable(Type),
    /// A receiver is the first of the parameters. Concrete types have none, so that both forms are one type.
    Function {
        has_receiver: bool,
        parameters: Rc<[Type]>,
        result: Type,
    },
    Parameter(TypeParameterId),
    /// `出 甲` or `入 甲`, as a type argument.
    Projection(Variance, Type),
    /// `*`, as a type argument.
    Star,
    /// A value of all these types at once, from a smart cast or as the common supertype of several.
    Intersection(Rc<[Type]>),
    Variable(Variable),
    /// Fits everywhere, so that one mistake gives one error.
    Error,
}

/// What occurs anywhere inside a type, so that most walks end at once.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    pub parameters: bool,
    pub variables: bool,
    pub errors: bool,
    /// Projections, intersections and receivers, which only the checker cares about.
    pub refinements: bool,
    pub depth: u32,
    /// The number of nodes when written out, which may be exponential in the depth. It saturates.
    pub size: u32,
}

type Arguments = SmallVec<[Type; 4]>;

#[derive(Default)]
pub struct Types {
    kinds: RefCell<PrimaryMap<Type, (TypeKind, Contents)>>,
    indices: RefCell<FxHashMap<TypeKind, Type>>,
    /// Class types are the commonest, so they are kept apart, under keys that take no allocation to make.
    classes: RefCell<FxHashMap<(ClassId, Arguments), Type>>,
}

impl TypeKind {
    pub fn for_each_part(&self, mut visit: impl FnMut(Type)) {
        match self {
            TypeKind::Class(_, parts) | TypeKind::Intersection(parts) => {
                parts.iter().copied().for_each(visit)
            }
            TypeKind::Nullable(inner) | TypeKind::Projection(_, inner) => visit(*inner),
            TypeKind::Function { parameters, result, .. } => {
                parameters.iter().chain([result]).copied().for_each(visit)
            }
            TypeKind::Parameter(_) | TypeKind::Star | TypeKind::Variable(_) | TypeKind::Error => {}
        }
    }
}

impl Types {
    pub fn intern(&self, kind: TypeKind) -> Type {
        match kind {
            TypeKind::Class(class, arguments) => self.class(class, &arguments),
            _ => *self.indices.borrow_mut().entry(kind).or_insert_with_key(|kind| self.add(kind.clone())),
        }
    }

    fn add(&self, kind: TypeKind) -> Type {
        let mut contents = Contents {
            parameters: matches!(kind, TypeKind::Parameter(_)),
            variables: matches!(kind, TypeKind::Variable(_)),
            errors: kind == TypeKind::Error,
            refinements: matches!(
                kind,
                TypeKind::Projection(..)
                    | TypeKind::Star
                    | TypeKind::Intersection(_)
                    | TypeKind::Function { has_receiver: true, .. }
            ),
            depth: 1,
            size: 1,
        };
        kind.for_each_part(|part| {
            let inner = self.contents(part);
            contents.parameters |= inner.parameters;
            contents.variables |= inner.variables;
            contents.errors |= inner.errors;
            contents.refinements |= inner.refinements;
            contents.depth = contents.depth.max(inner.depth + 1);
            contents.size = contents.size.saturating_add(inner.size);
        });
        self.kinds.borrow_mut().push((kind, contents))
    }

    #[inline]
    pub fn kind(&self, ty: Type) -> TypeKind {
        self.kinds.borrow()[ty].0.clone()
    }

    #[inline]
    pub fn contents(&self, ty: Type) -> Contents {
        self.kinds.borrow()[ty].1
    }

    pub fn class(&self, class: ClassId, arguments: &[Type]) -> Type {
        let mut classes = self.classes.borrow_mut();
        let known = classes.entry((class, Arguments::from_slice(arguments)));
        *known.or_insert_with(|| self.add(TypeKind::Class(class, arguments.into())))
    }

    pub fn function(&self, parameters: &[Type], result: Type) -> Type {
        self.intern(TypeKind::Function { has_receiver: false, parameters: parameters.into(), result })
    }

    pub fn parameter(&self, parameter: TypeParameterId) -> Type {
        self.intern(TypeKind::Parameter(parameter))
    }

    pub fn nullable(&self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Nullable(_) | TypeKind::Star | TypeKind::Error => ty,
            TypeKind::Projection(variance, inner) => self.projection(variance, self.nullable(inner)),
            _ => self.intern(TypeKind::Nullable(ty)),
        }
    }

    /// The type less any `?` written on it. A type parameter may still stand for a nullable type.
    #[inline]
    pub fn without_null(&self, ty: Type) -> Type {
        match self.kinds.borrow()[ty].0 {
            TypeKind::Nullable(inner) => inner,
            _ => ty,
        }
    }

    pub fn is_marked_nullable(&self, ty: Type) -> bool {
        self.without_null(ty) != ty
    }

    /// Whether a type argument is `*`, `出 甲` or `入 甲`.
    pub(crate) fn is_projected(&self, argument: Type) -> bool {
        matches!(self.kinds.borrow()[argument].0, TypeKind::Star | TypeKind::Projection(..))
    }

    /// The class of a class type that is not nullable.
    #[inline]
    pub fn class_of(&self, ty: Type) -> Option<ClassId> {
        match self.kinds.borrow()[ty].0 {
            TypeKind::Class(class, _) => Some(class),
            _ => None,
        }
    }

    /// The arguments of a class type; none for any other.
    pub fn arguments(&self, ty: Type) -> Rc<[Type]> {
        match self.kind(ty) {
            TypeKind::Class(_, arguments) => arguments,
            _ => Rc::default(),
        }
    }

    pub(crate) fn projection(&self, variance: Variance, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Projection(inner, _) if inner == variance => ty,
            TypeKind::Projection(..) | TypeKind::Star => self.intern(TypeKind::Star),
            _ => self.intern(TypeKind::Projection(variance, ty)),
        }
    }

    /// Rebuilds a type with each of its direct parts replaced.
    pub(crate) fn map_parts(&self, ty: Type, mut map: impl FnMut(Type) -> Type) -> Type {
        match self.kind(ty) {
            TypeKind::Class(class, arguments) => {
                self.class(class, &arguments.iter().copied().map(map).collect::<Arguments>())
            }
            TypeKind::Intersection(parts) => {
                self.intern(TypeKind::Intersection(parts.iter().copied().map(map).collect()))
            }
            TypeKind::Nullable(inner) => self.nullable(map(inner)),
            TypeKind::Projection(variance, inner) => self.projection(variance, map(inner)),
            TypeKind::Function { has_receiver, parameters, result } => {
                let parameters = parameters.iter().copied().map(&mut map).collect();
                self.intern(TypeKind::Function { has_receiver, parameters, result: map(result) })
            }
            TypeKind::Parameter(_) | TypeKind::Star | TypeKind::Variable(_) | TypeKind::Error => ty,
        }
    }

    /// Replaces each of `generics` by the argument in its position.
    pub fn substitute(&self, ty: Type, generics: &[TypeParameterId], arguments: &[Type]) -> Type {
        if !self.contents(ty).parameters {
            return ty;
        }
        match self.kind(ty) {
            TypeKind::Parameter(parameter) => {
                generics.iter().position(|&generic| generic == parameter).map_or(ty, |index| arguments[index])
            }
            _ => self.map_parts(ty, |part| self.substitute(part, generics, arguments)),
        }
    }
}
