//! What a concrete type becomes: the scalars that hold its values, and how it stands to other types.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use jueju_frontend::program::{ClassId, ClassKind, FieldId, Type, TypeKind};
use smallvec::{SmallVec, smallvec};

use super::Lowering;
use super::flow::Filter;
use crate::ir::Type as Scalar;

pub type Scalars = SmallVec<[Scalar; 8]>;

/// How many 内联物 may hold one another. Only one that holds itself comes near.
const WRAPPER_DEPTH_LIMIT: u32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// 断止: no scalars, and no values.
    Never,
    /// 效果: no scalars.
    Unit,
    /// A number, a 字 or a 真假.
    Scalar(Scalar),
    /// A 内联物: the scalars of its field, which has this type.
    Wrapper(Type),
    /// One `Ref` that is never null.
    Object,
    /// The nullable form of this type, which is one `Ref`: null stands for 空.
    NullableRef(Type),
    /// The nullable form of this type: a `Bool` that holds unless it is 空, then that type's scalars.
    Flagged(Type),
}

/// Whether the values of one type have the class of another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Always,
    Sometimes,
    Never,
}

#[derive(Default)]
pub struct Representations {
    forms: SecondaryMap<Type, Option<Form>>,
    supertypes: SecondaryMap<Type, Option<Rc<[Type]>>>,
    wrapper_depth: u32,
}

impl Lowering<'_> {
    pub fn form(&mut self, ty: Type) -> Form {
        if let Some(form) = self.representations.forms[ty] {
            return form;
        }
        let form = self.choose_form(ty);
        *self.representations.forms[ty].get_or_insert(form)
    }

    fn choose_form(&mut self, ty: Type) -> Form {
        let builtins = self.program.builtins;
        let primitives = [
            (builtins.nothing, Form::Never),
            (builtins.unit, Form::Unit),
            (builtins.bool, Form::Scalar(Scalar::Bool)),
            (builtins.byte, Form::Scalar(Scalar::I8)),
            (builtins.short, Form::Scalar(Scalar::I16)),
            (builtins.int, Form::Scalar(Scalar::I32)),
            (builtins.char, Form::Scalar(Scalar::I32)),
            (builtins.long, Form::Scalar(Scalar::I64)),
            (builtins.float, Form::Scalar(Scalar::F32)),
            (builtins.double, Form::Scalar(Scalar::F64)),
        ];
        if let Some(&(_, form)) = primitives.iter().find(|(primitive, _)| *primitive == ty) {
            return form;
        }
        match self.program.types.kind(ty) {
            TypeKind::Nullable(inner) if self.is_plain_ref(inner) => Form::NullableRef(inner),
            TypeKind::Nullable(inner) => Form::Flagged(inner),
            TypeKind::Class(class, _) if self.program.classes[class].kind == ClassKind::Inline => {
                self.wrapper_form(ty, class)
            }
            TypeKind::Class(..) | TypeKind::Function { .. } => Form::Object,
            _ => unreachable!("{} is not concrete", self.program.show(ty)),
        }
    }

    fn wrapper_form(&mut self, ty: Type, class: ClassId) -> Form {
        let class = &self.program.classes[class];
        if self.representations.wrapper_depth == WRAPPER_DEPTH_LIMIT {
            self.refuse(class.span, class.name);
            return Form::Unit;
        }
        let inner = self.field_type(class.fields[0], ty);
        self.representations.wrapper_depth += 1;
        self.form(inner);
        self.representations.wrapper_depth -= 1;
        Form::Wrapper(inner)
    }

    pub fn scalars(&mut self, ty: Type) -> Scalars {
        match self.form(ty) {
            Form::Never | Form::Unit => Scalars::new(),
            Form::Scalar(scalar) => smallvec![scalar],
            Form::Wrapper(inner) => self.scalars(inner),
            Form::Object | Form::NullableRef(_) => smallvec![Scalar::Ref],
            Form::Flagged(inner) => std::iter::once(Scalar::Bool).chain(self.scalars(inner)).collect(),
        }
    }

    /// Whether it is held in one `Ref` that is never null.
    pub fn is_plain_ref(&mut self, ty: Type) -> bool {
        match self.form(ty) {
            Form::Object => true,
            Form::Wrapper(inner) => self.is_plain_ref(inner),
            _ => false,
        }
    }

    /// Whether it is the address of an object of its own class, or null.
    pub fn is_object_or_null(&mut self, ty: Type) -> bool {
        self.form(self.program.types.without_null(ty)) == Form::Object
    }

    /// Whether it is a class type with type arguments.
    pub fn is_instantiation(&self, ty: Type) -> bool {
        self.program.types.class_of(ty).is_some_and(|class| !self.program.classes[class].generics.is_empty())
    }

    /// Whether all its values have one class, type arguments aside.
    pub fn is_final(&mut self, ty: Type) -> bool {
        self.program.types.class_of(ty).is_some_and(|class| self.program.classes[class].is_final)
            || self.form(ty) != Form::Object
    }

    /// The type of a field in this instantiation of its class.
    pub fn field_type(&mut self, field: FieldId, owner: Type) -> Type {
        let declared = self.program.field_type(field);
        self.within(owner, declared)
    }

    /// Makes a type that is written inside a class concrete, for one instantiation of the class.
    pub fn within(&self, instantiation: Type, ty: Type) -> Type {
        let types = &self.program.types;
        let class = types.class_of(instantiation).expect("only a class has an inside");
        self.program.concrete(ty, &self.program.classes[class].generics, &types.arguments(instantiation))
    }

    /// A type that is not nullable, followed by all that it extends: one type for each class.
    pub fn supertypes(&mut self, ty: Type) -> Rc<[Type]> {
        if let Some(known) = &self.representations.supertypes[ty] {
            return known.clone();
        }
        let direct = match self.program.types.class_of(ty) {
            Some(class) => {
                self.program.classes[class].supertypes.iter().map(|&parent| self.within(ty, parent)).collect()
            }
            None => vec![self.program.builtins.any],
        };
        let mut all = vec![ty];
        for parent in direct {
            let inherited = self.supertypes(parent);
            let (types, earlier) = (&self.program.types, all.len());
            for &ancestor in inherited.iter() {
                if !all[..earlier].iter().any(|&known| types.class_of(known) == types.class_of(ancestor)) {
                    all.push(ancestor);
                }
            }
        }
        self.representations.supertypes[ty].insert(all.into()).clone()
    }

    /// The instantiation of `class` that a type which is not nullable extends or is.
    pub fn view(&mut self, ty: Type, class: ClassId) -> Option<Type> {
        self.supertypes(ty).iter().copied().find(|&view| self.program.types.class_of(view) == Some(class))
    }

    /// Whether `from` is a type of objects that extends `to`, with the very type arguments of `to`.
    pub fn is_narrower(&mut self, from: Type, to: Type) -> bool {
        self.form(from) == Form::Object && self.supertypes(from)[1..].contains(&to)
    }

    /// The test that `属` makes for a type that is not nullable.
    pub fn filter(&self, ty: Type) -> Filter {
        match self.program.types.kind(ty) {
            TypeKind::Class(class, _) => Filter::Class(class),
            TypeKind::Function { parameters, .. } => Filter::Function(parameters.len()),
            _ => unreachable!("{} has no class", self.program.show(ty)),
        }
    }

    /// The test for being built with the type's own type arguments.
    pub fn exact_filter(&self, ty: Type) -> Filter {
        if self.is_instantiation(ty) { Filter::Exactly(ty) } else { self.filter(ty) }
    }

    /// Whether a value of type `from` passes the `属` test for `to`. Neither is nullable.
    pub fn relation(&mut self, from: Type, to: Type) -> Relation {
        let extends = |lowering: &mut Self, lower: Type, upper: Type| match lowering.filter(upper) {
            Filter::Class(class) => lowering.view(lower, class).is_some(),
            filter => lowering.filter(lower) == filter,
        };
        let has_no_subtypes = |lowering: &mut Self, ty: Type| {
            lowering.is_final(ty) || matches!(lowering.filter(ty), Filter::Function(_))
        };
        if extends(self, from, to) {
            Relation::Always
        } else if to == self.program.builtins.nothing
            || has_no_subtypes(self, from)
            || has_no_subtypes(self, to) && !extends(self, to, from)
        {
            Relation::Never
        } else {
            Relation::Sometimes
        }
    }

    /// Whether converting between the types takes no code.
    pub fn converts_freely(&mut self, from: Type, to: Type) -> bool {
        let types = &self.program.types;
        let (plain_from, plain_to) = (types.without_null(from), types.without_null(to));
        from == to
            || (plain_from == from || plain_to != to)
                && self.form(plain_from) == Form::Object
                && self.form(plain_to) == Form::Object
                && self.relation(plain_from, plain_to) == Relation::Always
    }

    /// Records a conversion that takes no code.
    pub fn convert_freely(&mut self, from: Type, to: Type) {
        self.flow.widen(self.program.types.without_null(from), self.program.types.without_null(to));
    }
}
