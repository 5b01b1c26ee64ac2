//! How classes are related, and what becomes of a type once its parameters are known.

use super::{ClassId, ClassKind, Program, Type, TypeKind, TypeParameterId, Variance};
use crate::check::declared::Lazy;

impl Program {
    /// The class itself, then every class and interface above it, each in terms of the class's generics.
    pub(crate) fn ancestors(&self, class: ClassId) -> &[(ClassId, Type)] {
        match &self.declared.classes[class].ancestors {
            Lazy::Done(ancestors) => ancestors,
            _ => &[],
        }
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        class == ancestor || self.ancestors(class).iter().any(|&(above, _)| above == ancestor)
    }

    /// The supertype of a class type (or that type itself) whose class is `ancestor`.
    pub fn supertype(&self, ty: Type, ancestor: ClassId) -> Option<Type> {
        let TypeKind::Class(class, arguments) = self.types.kind(ty) else { return None };
        if class == ancestor {
            return Some(ty);
        }
        let &(_, above) = self.ancestors(class).iter().find(|&&(above, _)| above == ancestor)?;
        Some(self.types.substitute(above, &self.classes[class].generics, &arguments))
    }

    /// The class that this one extends, which is 值 for an interface.
    pub fn superclass(&self, class: ClassId) -> Option<ClassId> {
        self.types.class_of(*self.classes[class].supertypes.first()?)
    }

    /// The class, the class it extends, and so on.
    pub(crate) fn class_chain(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.superclass(class))
    }

    pub(crate) fn is_interface(&self, class: ClassId) -> bool {
        self.classes[class].kind == ClassKind::Interface
    }

    /// Type parameters as the arguments for themselves.
    pub(crate) fn identity(&self, generics: &[TypeParameterId]) -> Vec<Type> {
        generics.iter().map(|&generic| self.types.parameter(generic)).collect()
    }

    /// The class and function types that a value of this type is known to have, unless it is 空.
    pub(crate) fn faces(&self, ty: Type) -> smallvec::SmallVec<[Type; 2]> {
        match self.types.kind(ty) {
            TypeKind::Nullable(inner) => self.faces(inner),
            TypeKind::Intersection(parts) => parts.iter().flat_map(|&part| self.faces(part)).collect(),
            TypeKind::Parameter(parameter) => match &self.type_parameters[parameter].bounds[..] {
                [] => smallvec::smallvec![self.builtins.any],
                bounds => bounds.iter().flat_map(|&bound| self.faces(bound)).collect(),
            },
            _ => smallvec::smallvec![ty],
        }
    }

    /// The type as an instance of `class`, looking through bounds and intersections.
    pub(crate) fn view_as(&self, ty: Type, class: ClassId) -> Option<Type> {
        let any = self.builtins.any;
        let found = self.faces(ty).into_iter().find_map(|face| self.supertype(face, class));
        found.or((self.types.class_of(any) == Some(class)).then_some(any))
    }

    /// Whether a value of the type may be 空.
    pub(crate) fn admits_null(&self, ty: Type) -> bool {
        match self.types.kind(ty) {
            TypeKind::Nullable(_) => true,
            TypeKind::Intersection(parts) => parts.iter().all(|&part| self.admits_null(part)),
            TypeKind::Parameter(parameter) => {
                self.type_parameters[parameter].bounds.iter().all(|&bound| self.admits_null(bound))
            }
            _ => false,
        }
    }

    /// The type of a value of `ty` that is known not to be 空.
    pub(crate) fn not_null(&self, ty: Type) -> Type {
        let inner = self.types.without_null(ty);
        match self.admits_null(inner) {
            true => self.types.intern(TypeKind::Intersection([inner, self.builtins.any].into())),
            false => inner,
        }
    }

    /// Substitutes concrete arguments, then erases what only the checker needs: a projection becomes its
    /// type (`*` and `入 甲` become `值?`), an intersection one of its parts, and `我属` its class.
    pub fn concrete(&self, ty: Type, generics: &[TypeParameterId], arguments: &[Type]) -> Type {
        let contents = self.types.contents(ty);
        if !contents.parameters && !contents.refinements {
            return ty;
        }
        let concrete = |part| self.concrete(part, generics, arguments);
        match self.types.kind(ty) {
            TypeKind::Parameter(parameter) => match generics.iter().position(|&generic| generic == parameter)
            {
                Some(index) => arguments[index],
                None if self.type_parameters[parameter].is_self => {
                    concrete(self.type_parameters[parameter].bounds[0])
                }
                None => self.builtins.anything,
            },
            TypeKind::Star | TypeKind::Projection(Variance::In, _) => self.builtins.anything,
            TypeKind::Projection(_, inner) => concrete(inner),
            TypeKind::Function { parameters, result, .. } => {
                let parameters: Vec<_> = parameters.iter().copied().map(concrete).collect();
                self.types.function(&parameters, concrete(result))
            }
            TypeKind::Intersection(parts) => {
                self.narrowest(&parts.iter().copied().map(concrete).collect::<Vec<_>>())
            }
            _ => self.types.map_parts(ty, concrete),
        }
    }

    /// The part of an intersection that says most about how its values are stored.
    fn narrowest(&self, parts: &[Type]) -> Type {
        let narrower = |best: Type, part: Type| match (self.types.class_of(best), self.types.class_of(part)) {
            (Some(above), Some(below)) if above != below && self.is_subclass(below, above) => part,
            (_, None) if best == self.builtins.any => part,
            _ => best,
        };
        let best = parts.iter().map(|&part| self.types.without_null(part)).reduce(narrower);
        let best = best.unwrap_or(self.builtins.any);
        if parts.iter().all(|&part| self.types.is_marked_nullable(part)) {
            self.types.nullable(best)
        } else {
            best
        }
    }
}
