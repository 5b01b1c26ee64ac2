//! DWARF, for `-g`: lines, frames, inlined calls, and the locals that are numbers.
//!
//! The library's source is not on the user's disk, so its code is shown as part of the line that called it.

mod scopes;
mod sections;

use cranelift_codegen::gimli::write::{
    self as dwarf, Address, AttributeValue, DwarfUnit, Expression, FileId, LineProgram, LineString,
    UnitEntryId,
};
use cranelift_codegen::gimli::{self, DwAt, DwTag, Encoding, Format, LineEncoding};
use cranelift_codegen::isa::unwind::UnwindInfo;
use jueju_mir::ir::{Function, Origin, OriginData, SourceFunctionId, Type, VariableId};
use rustc_hash::FxHashMap;

pub use self::scopes::ScopeKey;
use self::scopes::{Scope, visible};
pub use self::sections::write;
use crate::Target;
use crate::codegen::{Code, Unit};
use crate::data::shape::size_of_type;

const ENCODING: Encoding = Encoding { address_size: 8, format: Format::Dwarf32, version: 4 };

/// What a debugger needs to know about one function's machine code.
pub struct Description {
    /// Stretches of code in order, each with where it came from.
    pub lines: Vec<(std::ops::Range<u32>, Origin)>,
    pub locals: Vec<Local<u32>>,
    pub unwind: Option<UnwindInfo>,
}

/// A variable, and its place in the frame: a stack slot, and later how far that is below the frame pointer.
#[derive(Clone, Copy)]
pub struct Local<Place> {
    pub variable: VariableId,
    pub ty: Type,
    pub origin: Origin,
    pub place: Place,
}

/// An address is an offset into the object's code.
fn address(offset: u64) -> Address {
    Address::Symbol { symbol: 0, addend: offset as i64 }
}

fn string(text: &str) -> Vec<u8> {
    text.replace('\0', " ").into_bytes()
}

struct Describer<'a> {
    unit: &'a Unit<'a>,
    dwarf: DwarfUnit,
    files: FxHashMap<&'a str, FileId>,
    types: FxHashMap<(Type, bool), UnitEntryId>,
    /// The entries that stand for functions wherever they are inlined.
    inlined: FxHashMap<SourceFunctionId, UnitEntryId>,
}

impl<'a> Describer<'a> {
    fn new(unit: &'a Unit<'a>, code_size: u64) -> Describer<'a> {
        let sources = &unit.module.tables.source_functions;
        let file =
            sources.values().find(|source| !source.in_library).map_or("program.jue", |source| &source.file);
        // The files are named as the compiler was given them, so a debugger finds them from the same folder.
        let line_string = |text| LineString::String(string(text));
        let mut dwarf = DwarfUnit::new(ENCODING);
        dwarf.unit.line_program = LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            line_string("."),
            None,
            line_string(file),
            None,
        );
        let (files, types, inlined) = Default::default();
        let mut describer = Describer { unit, dwarf, files, types, inlined };
        let attributes = [
            (
                gimli::DW_AT_producer,
                AttributeValue::String(string(concat!("jueju ", env!("CARGO_PKG_VERSION")))),
            ),
            // Debuggers know no Jueju, and C's expressions serve for numbers.
            (gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99)),
            (gimli::DW_AT_name, AttributeValue::String(string(file))),
            (gimli::DW_AT_comp_dir, AttributeValue::String(string("."))),
            (gimli::DW_AT_low_pc, AttributeValue::Address(address(0))),
            (gimli::DW_AT_high_pc, AttributeValue::Udata(code_size)),
        ];
        describer.set(describer.dwarf.unit.root(), attributes);
        describer
    }

    fn set(&mut self, entry: UnitEntryId, attributes: impl IntoIterator<Item = (DwAt, AttributeValue)>) {
        attributes.into_iter().for_each(|(name, value)| self.dwarf.unit.get_mut(entry).set(name, value));
    }

    fn add(
        &mut self,
        parent: UnitEntryId,
        tag: DwTag,
        attributes: impl IntoIterator<Item = (DwAt, AttributeValue)>,
    ) -> UnitEntryId {
        let entry = self.dwarf.unit.add(parent, tag);
        self.set(entry, attributes);
        entry
    }

    fn file(&mut self, function: SourceFunctionId) -> FileId {
        let name = self.unit.module.tables.source_functions[function].file.as_str();
        let lines = &mut self.dwarf.unit.line_program;
        let folder = lines.default_directory();
        *self
            .files
            .entry(name)
            .or_insert_with(|| lines.add_file(LineString::String(string(name)), folder, None))
    }

    fn add_function(&mut self, function: &Function, code: &Code, description: &Description, start: u64) {
        let tables = &self.unit.module.tables;
        let mut frame_base = Expression::new();
        frame_base.op_reg(match self.unit.options.target {
            Target::X86_64 => gimli::X86_64::RBP,
            Target::Aarch64 => gimli::AArch64::X29,
        });
        let attributes = [
            (gimli::DW_AT_name, AttributeValue::String(string(&function.name))),
            (gimli::DW_AT_low_pc, AttributeValue::Address(address(start))),
            (gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64)),
            (gimli::DW_AT_frame_base, AttributeValue::Exprloc(frame_base)),
        ];
        let entry = self.add(self.dwarf.unit.root(), gimli::DW_TAG_subprogram, attributes);
        let scopes = scopes::of(function, tables, description);
        self.add_scope(entry, &scopes, 0, start);

        let opening = (0, function.blocks[function.entry()].origin);
        let rows = [opening]
            .into_iter()
            .chain(description.lines.iter().map(|(range, origin)| (range.start, *origin)));
        let rows: Vec<_> =
            rows.filter_map(|(offset, origin)| Some((offset, visible(function, tables, origin)?))).collect();
        self.add_lines(&rows, start, code.bytes.len() as u64);
    }

    fn add_lines(&mut self, rows: &[(u32, OriginData)], start: u64, size: u64) {
        if rows.is_empty() {
            return;
        }
        self.dwarf.unit.line_program.begin_sequence(Some(address(start)));
        let mut last = None;
        for &(offset, origin) in rows.iter().filter(|&&(_, origin)| last.replace(origin) != Some(origin)) {
            let file = self.file(origin.function);
            let lines = &mut self.dwarf.unit.line_program;
            let row = lines.row();
            (row.address_offset, row.file, row.line) = (offset.into(), file, origin.line.into());
            lines.generate_row();
        }
        self.dwarf.unit.line_program.end_sequence(size);
    }

    fn add_scope(&mut self, entry: UnitEntryId, scopes: &[Scope], index: usize, start: u64) {
        scopes[index].locals.iter().for_each(|local| self.add_local(entry, local));
        for &child in &scopes[index].children {
            let scope = &scopes[child];
            // In a unit that has a base address, ranges are offsets from it.
            let ranges = scope.ranges.iter().map(|range| dwarf::Range::OffsetPair {
                begin: start + u64::from(range.start),
                end: start + u64::from(range.end),
            });
            let ranges = self.dwarf.unit.ranges.add(dwarf::RangeList(ranges.collect()));
            let mut attributes = vec![(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges))];
            if let Some(function) = scope.function {
                attributes
                    .push((gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(self.inlined(function))));
            }
            if let Some(call) = scope.call {
                attributes.push((
                    gimli::DW_AT_call_file,
                    AttributeValue::FileIndex(Some(self.file(call.function))),
                ));
                attributes.push((gimli::DW_AT_call_line, AttributeValue::Udata(call.line.into())));
            }
            let inner = self.add(entry, gimli::DW_TAG_inlined_subroutine, attributes);
            self.add_scope(inner, scopes, child, start);
        }
    }

    fn inlined(&mut self, function: SourceFunctionId) -> UnitEntryId {
        if let Some(&entry) = self.inlined.get(&function) {
            return entry;
        }
        let name = string(&self.unit.module.tables.source_functions[function].name);
        let attributes = [
            (gimli::DW_AT_name, AttributeValue::String(name)),
            (gimli::DW_AT_inline, AttributeValue::Inline(gimli::DW_INL_inlined)),
        ];
        let entry = self.add(self.dwarf.unit.root(), gimli::DW_TAG_subprogram, attributes);
        self.inlined.insert(function, entry);
        entry
    }

    fn add_local(&mut self, scope: UnitEntryId, local: &Local<u32>) {
        let variable = &self.unit.module.tables.variables[local.variable];
        let mut location = Expression::new();
        location.op_fbreg(-i64::from(local.place));
        let attributes = [
            (gimli::DW_AT_name, AttributeValue::String(string(&variable.name))),
            (gimli::DW_AT_type, AttributeValue::UnitRef(self.base_type(local.ty, variable.is_char))),
            (gimli::DW_AT_location, AttributeValue::Exprloc(location)),
        ];
        self.add(scope, gimli::DW_TAG_variable, attributes);
    }

    fn base_type(&mut self, ty: Type, is_char: bool) -> UnitEntryId {
        if let Some(&entry) = self.types.get(&(ty, is_char)) {
            return entry;
        }
        let (name, encoding) = match ty {
            // Only under this name does gdb show a character.
            _ if is_char => ("char32_t", gimli::DW_ATE_UTF),
            Type::Bool => ("真假", gimli::DW_ATE_boolean),
            Type::I8 => ("字节", gimli::DW_ATE_signed),
            Type::I16 => ("短数", gimli::DW_ATE_signed),
            Type::I32 => ("数", gimli::DW_ATE_signed),
            Type::I64 => ("长数", gimli::DW_ATE_signed),
            Type::F32 => ("短实数", gimli::DW_ATE_float),
            Type::F64 => ("实数", gimli::DW_ATE_float),
            Type::Ref | Type::Vector(_) => unreachable!("only scalars that the collector ignores are noted"),
        };
        let attributes = [
            (gimli::DW_AT_name, AttributeValue::String(string(name))),
            (gimli::DW_AT_encoding, AttributeValue::Encoding(encoding)),
            (gimli::DW_AT_byte_size, AttributeValue::Udata(size_of_type(ty).into())),
        ];
        let entry = self.add(self.dwarf.unit.root(), gimli::DW_TAG_base_type, attributes);
        self.types.insert((ty, is_char), entry);
        entry
    }
}
