//! The classes of MIR: one for each instantiation, box, array, closure and cell, with its fields.

use cranelift_entity::{EntityRef, SecondaryMap};
use jueju_frontend::program::{ClassKind, FieldId, FunctionId, LocalId, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assumptions::Assumption;
use super::captures::Capturer;
use super::flow::Filter;
use super::representation::{Form, Scalars};
use super::{Lowering, TypeArguments};
use crate::ir::{self, Type as Scalar};

pub type Fields = SmallVec<[ir::FieldId; 4]>;

/// What a class is made for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The objects of a class type or, if its values are no objects, their boxes.
    Instance(Type),
    Closure(FunctionId, TypeArguments),
    /// Holds a local of this type that closures share.
    Cell(Type),
}

/// A place in an object that holds one source value, in as many fields as that has scalars.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Field(FieldId),
    Captured(LocalId),
    /// What a box or a cell holds, or the hash of a 文.
    Content,
}

#[derive(Default)]
pub struct Classes {
    ids: FxHashMap<Shape, ir::ClassId>,
    shapes: SecondaryMap<ir::ClassId, Option<Shape>>,
    slots: FxHashMap<(ir::ClassId, Slot), Fields>,
    sets: FxHashMap<Filter, ir::ClassSetId>,
}

impl Classes {
    pub fn shape(&self, class: ir::ClassId) -> &Shape {
        self.shapes[class].as_ref().expect("every class has a shape")
    }

    /// The fields of a slot that the class itself declares.
    pub fn fields(&self, class: ir::ClassId, slot: Slot) -> Fields {
        self.slots[&(class, slot)].clone()
    }
}

/// The class of the texts whose 字 each take one `unit`.
pub fn text_class(unit: Scalar) -> ir::ClassId {
    ir::ClassId::new((unit.bits() / 8).ilog2() as usize)
}

impl Lowering<'_> {
    pub fn add_text_classes(&mut self) {
        let text = self.program.builtins.text;
        let hash =
            self.tables.fields.push(ir::Field { name: "散列".into(), ty: Scalar::I32, mutable: true });
        for unit in [Scalar::I8, Scalar::I16, Scalar::I32] {
            let class = self.add_class(Shape::Instance(text), self.program.show(text), None);
            self.tables.classes[class].fields.push(hash);
            self.tables.classes[class].element = Some(vec![unit]);
            self.classes.slots.insert((class, Slot::Content), Fields::from_slice(&[hash]));
            self.introduce(class, text);
            self.flow.add(text, class);
        }
    }

    /// The class of the objects, or the boxes, of a class type other than 文.
    pub fn instance_class(&mut self, ty: Type) -> ir::ClassId {
        if let Some(&class) = self.classes.ids.get(&Shape::Instance(ty)) {
            return class;
        }
        let source = self.program.types.class_of(ty).expect("only a class type has instances");
        let parent = self.superclass(ty).map(|parent| self.instance_class(parent));
        let class =
            self.add_class(Shape::Instance(ty), self.program.classes[source].name.to_string(), parent);
        if self.form(ty) != Form::Object {
            let scalars = self.scalars(ty);
            self.add_slot(class, Slot::Content, "内容", scalars, false);
        } else if let Some(item) = self.item_type(ty) {
            self.tables.classes[class].element = Some(self.scalars(item).to_vec());
        } else {
            for field in self.program.classes[source].fields.clone() {
                let field_type = self.field_type(field, ty);
                let scalars = self.scalars(field_type);
                let data = &self.program.fields[field];
                self.add_slot(class, Slot::Field(field), data.name.as_str(), scalars, data.mutable);
            }
            self.add_captures(class, Capturer::Class(source), |lowering, local| lowering.within(ty, local));
        }
        self.introduce(class, ty);
        class
    }

    /// The class of a closure whose type is `ty`.
    pub fn closure_class(&mut self, function: FunctionId, arguments: &[Type], ty: Type) -> ir::ClassId {
        let shape = Shape::Closure(function, arguments.into());
        if let Some(&class) = self.classes.ids.get(&shape) {
            return class;
        }
        let class = self.add_class(shape, "函数".into(), None);
        self.add_captures(class, Capturer::Function(function), |lowering, local| {
            lowering.program.concrete(local, &lowering.program.functions[function].generics, arguments)
        });
        self.introduce(class, ty);
        class
    }

    pub fn cell_class(&mut self, content: Type) -> ir::ClassId {
        if let Some(&class) = self.classes.ids.get(&Shape::Cell(content)) {
            return class;
        }
        let class = self.add_class(Shape::Cell(content), "变参".into(), None);
        let scalars = self.scalars(content);
        self.add_slot(class, Slot::Content, "内容", scalars, true);
        class
    }

    /// The class that a class type extends, unless that is 值.
    pub fn superclass(&self, ty: Type) -> Option<Type> {
        let class = &self.program.classes[self.program.types.class_of(ty)?];
        let parent = self.within(ty, *class.supertypes.first()?);
        let kind = self.program.classes[self.program.types.class_of(parent)?].kind;
        (parent != self.program.builtins.any && kind != ClassKind::Interface).then_some(parent)
    }

    /// The type of the items, if this is a 组.
    pub fn item_type(&self, ty: Type) -> Option<Type> {
        let types = &self.program.types;
        (types.class_of(ty) == Some(self.program.builtins.array)).then(|| types.arguments(ty)[0])
    }

    fn add_class(&mut self, shape: Shape, name: String, parent: Option<ir::ClassId>) -> ir::ClassId {
        let fields = parent.map_or(vec![], |parent| self.tables.classes[parent].fields.clone());
        let class = self.tables.classes.push(ir::Class { name, fields, element: None, parent });
        self.classes.ids.insert(shape.clone(), class);
        self.classes.shapes[class] = Some(shape);
        class
    }

    fn add_captures(
        &mut self,
        class: ir::ClassId,
        capturer: Capturer,
        concrete: impl Fn(&Self, Type) -> Type,
    ) {
        for &local in self.captured_by(capturer).iter() {
            let scalars = self.captured_scalars(local, concrete(self, self.program.locals[local].ty));
            self.add_slot(
                class,
                Slot::Captured(local),
                self.program.locals[local].name.as_str(),
                scalars,
                false,
            );
        }
    }

    fn add_slot(&mut self, class: ir::ClassId, slot: Slot, name: &str, scalars: Scalars, mutable: bool) {
        let fields = scalars.into_iter().map(|scalar| self.add_field(class, name, scalar, mutable)).collect();
        self.classes.slots.insert((class, slot), fields);
    }

    /// Adds a field at the end of a class that nothing extends yet.
    pub fn add_field(&mut self, class: ir::ClassId, name: &str, ty: Scalar, mutable: bool) -> ir::FieldId {
        let field = self.tables.fields.push(ir::Field { name: name.into(), ty, mutable });
        self.tables.classes[class].fields.push(field);
        field
    }

    /// Tells the flow analysis which tests the class passes.
    fn introduce(&mut self, class: ir::ClassId, ty: Type) {
        let mut filters = vec![];
        for &supertype in self.supertypes(ty).iter() {
            filters.push(self.filter(supertype));
            if self.is_instantiation(supertype) {
                filters.push(Filter::Exactly(supertype));
            }
        }
        self.flow.add_class(class, filters);
    }

    /// The set stays empty until every class is known.
    pub fn class_set(&mut self, filter: Filter) -> ir::ClassSetId {
        *self.classes.sets.entry(filter).or_insert_with(|| self.tables.class_sets.push(vec![]))
    }

    pub fn fill_class_sets(&mut self) {
        for (&filter, &set) in &self.classes.sets {
            self.tables.class_sets[set] = self.flow.passing(filter).to_vec();
        }
    }

    /// A field that can be read too early changes after it has been read.
    pub fn mark_exposed_fields_mutable(&mut self) {
        for (&(_, slot), fields) in &self.classes.slots {
            if let Slot::Field(field) = slot
                && self.assumptions.is_refuted(Assumption::FieldReady(field))
            {
                fields.iter().for_each(|&field| self.tables.fields[field].mutable = true);
            }
        }
    }
}
