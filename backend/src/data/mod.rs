//! The program's static data: globals, literals, and the tables that generated code reads.
//!
//! It is laid out before any function is translated and is linked at a fixed address, so code refers to
//! it by plain constants, which need no register to be kept in and no relocation.

mod dispatch;
pub mod shape;

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use jueju_mir::ir::{
    ClassId, ClassSetId, Constant, ExternalId, FunctionId, GlobalId, Module, SelectorId, TextId, Type,
};
use object::pod::{bytes_of, bytes_of_slice};
use rustc_hash::FxHashMap;

use self::dispatch::DispatchTable;
use self::shape::{Shapes, size_of_type};
use crate::layout::{self, NONE, TEXT_WIDTHS, WORD};
use crate::tables::Names;
use crate::usage::Usage;

pub const SECTION: &str = ".jueju";
/// Above any code, and low enough that every address fits a signed 32-bit immediate.
pub const ADDRESS: i64 = 1 << 30;

/// The data starts with a word for the callee of a cold call, and then words for its arguments and results.
pub const COLD_CALL_WORDS: usize = 6;

/// How to tell whether a class number is in a set.
#[derive(Clone, Copy, Default)]
pub enum Membership {
    #[default]
    Never,
    Range {
        first: u32,
        count: u32,
    },
    /// A byte for each number in the range, and then a zero for all others.
    Table {
        first: u32,
        count: u32,
        address: i64,
    },
}

/// The bytes, and the address of everything in them.
pub struct Data {
    pub bytes: Vec<u8>,
    pub shapes: Shapes,
    pub globals: SecondaryMap<GlobalId, i64>,
    /// The offsets of the globals that hold references.
    pub roots: Range<usize>,
    pub statics: SecondaryMap<ClassId, i64>,
    texts: SecondaryMap<TextId, i64>,
    pub memberships: SecondaryMap<ClassSetId, Membership>,
    /// Where the 32-bit entry for class 0 would be.
    pub rows: SecondaryMap<SelectorId, i64>,
    /// The offsets at which the linker is to put the 32-bit address of a function.
    pub function_addresses: Vec<(usize, FunctionId)>,
    /// The tables from a class's number to its index in the module, and to [`shape::Shape::size`], in 32 bits.
    pub class_indices: i64,
    pub class_sizes: i64,
    pub bindings: SecondaryMap<ExternalId, i64>,
    pub classes: Vec<layout::Class>,
    pub reference_masks: Vec<u64>,
    pub names: Names,
}

impl Data {
    pub fn new(module: &Module, usage: &Usage) -> Data {
        let hashes = usage.calls(module, "jueju_identity_hash");
        let mut data = Data {
            bytes: vec![0; (1 + COLD_CALL_WORDS) * WORD],
            shapes: Shapes::new(&module.tables, &usage.classes, hashes),
            globals: SecondaryMap::new(),
            roots: 0..0,
            statics: SecondaryMap::new(),
            texts: SecondaryMap::new(),
            memberships: SecondaryMap::new(),
            rows: SecondaryMap::new(),
            function_addresses: Vec::new(),
            class_indices: 0,
            class_sizes: 0,
            bindings: SecondaryMap::new(),
            classes: Vec::new(),
            reference_masks: Vec::new(),
            names: Names::default(),
        };
        for text in usage.texts.iter() {
            data.texts[text] = data.add_text(&module.tables.texts[text]);
        }
        for class in usage.statics.iter() {
            data.statics[class] = data.add_object(class, 0, &[]);
        }
        for set in usage.class_sets.iter() {
            data.memberships[set] = data.add_membership(&module.tables.class_sets[set]);
        }
        data.add_globals(module);
        data.add_dispatch_table(module, usage);
        data.add_bindings(module, usage);
        data.add_classes(module);
        data
    }

    /// The bits of a constant as a register of its type holds them.
    pub fn bits(&self, constant: Constant, ty: Type) -> i64 {
        match constant {
            Constant::Integer(integer) => integer,
            Constant::Real(bits) if ty.lane() == Type::F32 => (f64::from_bits(bits) as f32).to_bits().into(),
            Constant::Real(bits) => bits as i64,
            Constant::Null => 0,
            Constant::Text(text) => self.texts[text],
        }
    }

    fn add(&mut self, bytes: &[u8], alignment: usize) -> i64 {
        let offset = self.bytes.len().next_multiple_of(alignment);
        self.bytes.resize(offset, 0);
        self.bytes.extend(bytes);
        ADDRESS + offset as i64
    }

    fn add_object(&mut self, class: ClassId, length: u32, elements: &[u8]) -> i64 {
        let shape = &self.shapes.classes[class];
        let mut object = [shape.number.to_le_bytes(), length.to_le_bytes()].concat();
        object.resize(shape.size as usize, 0);
        object.extend(elements);
        object.resize(shape.bytes(length.into()) as usize, 0);
        self.add(&object, WORD)
    }

    fn add_text(&mut self, text: &str) -> i64 {
        let widest = text.chars().map(u64::from).max().unwrap_or(0);
        let number = TEXT_WIDTHS.iter().take_while(|&&width| widest >> (8 * width) != 0).count();
        let width = TEXT_WIDTHS[number] as usize;
        let units: Vec<u8> =
            text.chars().flat_map(|char| u32::from(char).to_le_bytes().into_iter().take(width)).collect();
        self.add_object(self.shapes.numbered[number], (units.len() / width) as u32, &units)
    }

    fn add_membership(&mut self, classes: &[ClassId]) -> Membership {
        let numbers: Vec<u32> = classes.iter().filter_map(|&class| self.shapes.number(class)).collect();
        let (Some(&first), Some(&last)) = (numbers.iter().min(), numbers.iter().max()) else {
            return Membership::Never;
        };
        let count = last - first + 1;
        if count as usize == numbers.len() {
            return Membership::Range { first, count };
        }
        let mut table = vec![0; count as usize + 1];
        numbers.iter().for_each(|number| table[(number - first) as usize] = 1);
        Membership::Table { first, count, address: self.add(&table, 1) }
    }

    fn add_globals(&mut self, module: &Module) {
        let (references, numbers): (Vec<_>, Vec<_>) =
            module.tables.globals.iter().partition(|(_, global)| global.ty == Type::Ref);
        let start = self.bytes.len().next_multiple_of(WORD);
        self.roots = start..start + references.len() * WORD;
        for (id, global) in references.into_iter().chain(numbers) {
            let size = size_of_type(global.ty) as usize;
            self.globals[id] = self.add(&self.bits(global.initial, global.ty).to_le_bytes()[..size], size);
        }
    }

    fn add_dispatch_table(&mut self, module: &Module, usage: &Usage) {
        const ENTRY: usize = size_of::<u32>();
        let start = self.add(&[], ENTRY);
        let mut table = DispatchTable::default();
        for selector in usage.selectors.iter() {
            let targets = module.tables.selectors[selector].targets.iter();
            let mut row: Vec<(u32, FunctionId)> = targets
                .filter_map(|&(class, function)| Some((self.shapes.number(class)?, function)))
                .collect();
            row.sort_unstable();
            self.rows[selector] = start + table.add(&row) * ENTRY as i64;
        }
        for entry in table.entries {
            self.function_addresses.extend(entry.map(|function| (self.bytes.len(), function)));
            self.add(&[0; ENTRY], ENTRY);
        }
    }

    fn add_bindings(&mut self, module: &Module, usage: &Usage) {
        for id in usage.externals.iter() {
            let external = &module.tables.externals[id];
            if let Some(library) = &external.library {
                let (library, symbol) = (self.names.add(library), self.names.add(&external.symbol));
                self.bindings[id] =
                    self.add(bytes_of(&layout::Binding { address: 0, library, symbol }), WORD);
            }
        }
    }

    fn add_classes(&mut self, module: &Module) {
        let numbered = self.shapes.numbered.clone();
        let indices: Vec<u32> = numbered.iter().map(|class| class.as_u32()).collect();
        self.class_indices = self.add(bytes_of_slice(&indices), size_of::<u32>());
        let sizes: Vec<u32> = numbered.iter().map(|&class| self.shapes.classes[class].size).collect();
        self.class_sizes = self.add(bytes_of_slice(&sizes), size_of::<u32>());
        let mut names = FxHashMap::default();
        for class in numbered {
            let name = module.tables.classes[class].name.as_str();
            let name = *names.entry(name).or_insert_with(|| (self.add_text(name) - ADDRESS) as u32);
            let shape = &self.shapes.classes[class];
            let record_size = if shape.stride == 0 { shape.size } else { shape.stride };
            let mut masks = vec![0u64; (record_size as usize).div_ceil(64 * WORD)];
            for word in shape.references.iter().map(|&offset| offset as usize / WORD) {
                masks[word / 64] |= 1 << (word % 64);
            }
            let mut more_references = NONE;
            if masks[1..].iter().any(|&mask| mask != 0) {
                more_references = self.reference_masks.len() as u32;
                self.reference_masks.extend(&masks[1..]);
            }
            self.classes.push(layout::Class {
                size: shape.size,
                stride: shape.stride,
                references: masks[0],
                more_references,
                name,
                hash_offset: shape.hash_offset,
                padding: 0,
            });
        }
    }
}
