//! Where each field and element lies in an object, and which number each class has.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use jueju_mir::ir::{Class, ClassId, FieldId, TEXT_CLASSES, Tables, Type};

use crate::layout::{ARRAY_HEADER_SIZE, HEADER_SIZE, WORD};

pub fn size_of_type(ty: Type) -> u32 {
    match ty {
        Type::Bool | Type::I8 => 1,
        Type::I16 => 2,
        Type::I32 | Type::F32 => 4,
        Type::I64 | Type::F64 | Type::Ref => 8,
        Type::Vector(_) => 16,
    }
}

#[derive(Clone, Default)]
pub struct Shape {
    /// What the header of its objects holds.
    pub number: u32,
    /// The bytes of an object, or the offset of an array's first element.
    pub size: u32,
    /// The bytes of one element.
    pub stride: u32,
    /// The offset of each part in an element.
    pub parts: Vec<u32>,
    /// The offsets of the references in an object, or in an element.
    pub references: Vec<u32>,
    pub hash_offset: u32,
}

impl Shape {
    /// The bytes of an object with this many elements.
    pub fn bytes(&self, length: u64) -> u64 {
        (u64::from(self.size) + u64::from(self.stride) * length).next_multiple_of(WORD as u64)
    }
}

pub struct Shapes {
    pub classes: PrimaryMap<ClassId, Shape>,
    pub offsets: SecondaryMap<FieldId, u32>,
    /// The classes that have objects, by number.
    pub numbered: Vec<ClassId>,
}

impl Shapes {
    /// With `hashes`, every object has room for an identity hash.
    pub fn new(tables: &Tables, built: &EntitySet<ClassId>, hashes: bool) -> Shapes {
        let mut offsets = SecondaryMap::new();
        let mut classes: PrimaryMap<ClassId, Shape> =
            tables.classes.values().map(|class| shape_of(class, tables, hashes, &mut offsets)).collect();
        let mut numbered = preorder(tables);
        numbered.retain(|&class| built.contains(class));
        // Dead code may still name a class that has no objects. It gets a number that no header holds.
        classes.values_mut().for_each(|shape| shape.number = numbered.len() as u32);
        for (number, &class) in numbered.iter().enumerate() {
            classes[class].number = number as u32;
        }
        Shapes { classes, offsets, numbered }
    }

    /// The class's number, if it has objects.
    pub fn number(&self, class: ClassId) -> Option<u32> {
        self.classes
            .get(class)
            .map(|shape| shape.number)
            .filter(|&number| (number as usize) < self.numbered.len())
    }
}

/// Text first, then each class before those that extend it, so that a class and its heirs form a range.
fn preorder(tables: &Tables) -> Vec<ClassId> {
    let mut children: SecondaryMap<ClassId, Vec<ClassId>> = SecondaryMap::new();
    let mut pending = Vec::new();
    for (id, class) in tables.classes.iter().skip(TEXT_CLASSES).rev() {
        match class.parent {
            Some(parent) => children[parent].push(id),
            None => pending.push(id),
        }
    }
    let mut order: Vec<ClassId> = tables.classes.keys().take(TEXT_CLASSES).collect();
    while let Some(class) = pending.pop() {
        order.push(class);
        pending.extend(&children[class]);
    }
    order
}

fn shape_of(class: &Class, tables: &Tables, hashes: bool, offsets: &mut SecondaryMap<FieldId, u32>) -> Shape {
    let mut shape = Shape::default();
    let mut record = Record::after(if class.element.is_some() { ARRAY_HEADER_SIZE } else { HEADER_SIZE });
    for &field in &class.fields {
        let offset = record.place(tables.fields[field].ty);
        assert!(offsets[field] == 0 || offsets[field] == offset, "{field} lies at two offsets");
        offsets[field] = offset;
    }
    if hashes {
        shape.hash_offset = record.place(Type::I32);
    }
    if let Some(parts) = &class.element {
        let mut element = Record::after(0);
        shape.parts = parts.iter().map(|&part| element.place(part)).collect();
        let alignment = parts.iter().map(|&part| size_of_type(part)).max().unwrap_or(1);
        shape.stride = element.end.next_multiple_of(alignment);
        shape.size = record.end.next_multiple_of(alignment);
        shape.references = element.references;
    } else {
        shape.size = record.end.next_multiple_of(WORD as u32);
        shape.references = record.references;
    }
    shape
}

/// Places scalars one at a time, each in the smallest hole that alignment has left, or else at the end.
/// What comes later never moves what came before, so a field has one offset in all the heirs of its class.
struct Record {
    end: u32,
    /// The size and offset of each hole. The size is a power of two, and divides the offset.
    holes: Vec<(u32, u32)>,
    references: Vec<u32>,
}

impl Record {
    fn after(header: u32) -> Record {
        Record { end: header, holes: Vec::new(), references: Vec::new() }
    }

    fn place(&mut self, ty: Type) -> u32 {
        let size = size_of_type(ty);
        let offset = if let Some(index) = self.holes.iter().position(|&(room, _)| room >= size) {
            let (room, offset) = self.holes.remove(index);
            self.leave_holes(offset + size, offset + room);
            offset
        } else {
            let offset = self.end.next_multiple_of(size);
            self.leave_holes(self.end, offset);
            self.end = offset + size;
            offset
        };
        if ty == Type::Ref {
            self.references.push(offset);
        }
        offset
    }

    fn leave_holes(&mut self, mut start: u32, end: u32) {
        while start < end {
            let size = 1 << start.trailing_zeros();
            self.holes.push((size, start));
            start += size;
        }
        self.holes.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offsets(types: &[Type]) -> Vec<u32> {
        let mut record = Record::after(HEADER_SIZE);
        types.iter().map(|&ty| record.place(ty)).collect()
    }

    #[test]
    fn a_number_shares_the_first_word_with_the_header() {
        assert_eq!(offsets(&[Type::Ref, Type::Ref, Type::I32]), [8, 16, 4]);
    }

    #[test]
    fn small_fields_fill_holes_without_overlapping() {
        let types = [Type::Bool, Type::I64, Type::I16, Type::I8, Type::I8, Type::F32, Type::I16];
        assert_eq!(offsets(&types), [4, 8, 6, 5, 16, 20, 18]);
    }
}
