//! Writes the code, the data and the runtime's tables as one object file.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::gimli::write::RelocationTarget;
use object::pod::{Pod, bytes_of_slice};
use object::write::{self, SectionId, StandardSection, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope, elf,
};
use rustc_hash::FxHashMap;

use crate::codegen::{Code, Unit};
use crate::layout::{Extent, TABLE_COUNT, Table, WORD};
use crate::placement::{CACHE_LINE, FUNCTION_ALIGNMENT};
use crate::symbol::{Helper, Symbol};
use crate::tables::StackTables;
use crate::{Error, Target, data, debug};

pub fn write(unit: &Unit, codes: &[Code]) -> Result<Vec<u8>, Error> {
    let mut writer = Writer::new(unit);
    let starts: Vec<u64> = codes.iter().map(|code| writer.define(code)).collect();
    let mut stack = StackTables::new(&unit.module.tables, unit.data.names.clone());
    for (code, &start) in codes.iter().zip(&starts) {
        writer.relocate(code, start)?;
        if let Symbol::Function(function) = code.symbol {
            stack.add(&unit.module.functions[function], code, start as u32);
        }
    }
    writer.add_tables(&stack)?;
    if unit.options.debug_info {
        writer.add_debug_info(codes, &starts)?;
    }
    Ok(writer.file.write()?)
}

fn architecture(target: Target) -> Architecture {
    match target {
        Target::X86_64 => Architecture::X86_64,
        Target::Aarch64 => Architecture::Aarch64,
    }
}

/// A stretch of a section.
#[derive(Clone, Copy)]
struct Span {
    section: SectionId,
    offset: u64,
    bytes: usize,
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    file: write::Object<'a>,
    text: SectionId,
    read_only: SectionId,
    symbols: FxHashMap<Symbol, SymbolId>,
}

impl<'a> Writer<'a> {
    fn new(unit: &'a Unit<'a>) -> Writer<'a> {
        let mut file =
            write::Object::new(BinaryFormat::Elf, architecture(unit.options.target), Endianness::Little);
        file.add_section(Vec::new(), b".note.GNU-stack".to_vec(), SectionKind::Elf(elf::SHT_PROGBITS));
        let (text, read_only) =
            (file.section_id(StandardSection::Text), file.section_id(StandardSection::ReadOnlyData));
        Writer { unit, file, text, read_only, symbols: FxHashMap::default() }
    }

    fn add_symbol(
        &mut self,
        name: &str,
        kind: SymbolKind,
        scope: SymbolScope,
        span: Option<Span>,
    ) -> SymbolId {
        self.file.add_symbol(write::Symbol {
            name: name.replace('\0', " ").into_bytes(),
            value: span.map_or(0, |span| span.offset),
            size: span.map_or(0, |span| span.bytes as u64),
            kind,
            scope,
            weak: false,
            section: span.map_or(SymbolSection::Undefined, |span| SymbolSection::Section(span.section)),
            flags: SymbolFlags::None,
        })
    }

    fn append<T: Pod>(&mut self, section: SectionId, items: &[T], alignment: usize) -> Span {
        let bytes = bytes_of_slice(items);
        Span {
            section,
            offset: self.file.append_section_data(section, bytes, alignment as u64),
            bytes: bytes.len(),
        }
    }

    /// The program's own functions are local symbols, whose names need not be unique.
    fn define(&mut self, code: &Code) -> u64 {
        if let Some(offset) = code.line_offset {
            self.append(self.text, &vec![0u8; offset as usize], CACHE_LINE as usize);
        }
        let span = self.append(self.text, &code.bytes, FUNCTION_ALIGNMENT as usize);
        let is_main = code.symbol == Symbol::Helper(Helper::Main);
        let scope = if is_main { SymbolScope::Linkage } else { SymbolScope::Compilation };
        let id = self.add_symbol(code.symbol.name(self.unit.module), SymbolKind::Text, scope, Some(span));
        self.symbols.insert(code.symbol, id);
        span.offset
    }

    /// What is not defined by now is the runtime's.
    fn symbol(&mut self, symbol: Symbol) -> SymbolId {
        if let Some(&id) = self.symbols.get(&symbol) {
            return id;
        }
        let id = self.add_symbol(symbol.name(self.unit.module), SymbolKind::Text, SymbolScope::Dynamic, None);
        self.symbols.insert(symbol, id);
        id
    }

    fn relocate(&mut self, code: &Code, start: u64) -> Result<(), Error> {
        for relocation in &code.relocations {
            let r_type = match relocation.kind {
                Reloc::X86CallPCRel4 => elf::R_X86_64_PLT32,
                Reloc::Arm64Call => elf::R_AARCH64_CALL26,
                Reloc::X86PCRel4 => elf::R_X86_64_PC32,
                Reloc::Aarch64AdrPrelPgHi21 => elf::R_AARCH64_ADR_PREL_PG_HI21,
                Reloc::Aarch64AddAbsLo12Nc => elf::R_AARCH64_ADD_ABS_LO12_NC,
                kind => unreachable!("code refers only to functions near by, and has no {kind}"),
            };
            let relocation = write::Relocation {
                offset: start + u64::from(relocation.offset),
                symbol: self.symbol(relocation.target),
                addend: relocation.addend,
                flags: RelocationFlags::Elf { r_type },
            };
            self.file.add_relocation(self.text, relocation)?;
        }
        Ok(())
    }

    fn add_data(&mut self) -> Result<Span, Error> {
        let section = self.file.add_section(Vec::new(), data::SECTION.into(), SectionKind::Data);
        let span = self.append(section, &self.unit.data.bytes, WORD);
        for &(offset, function) in &self.unit.data.function_addresses {
            let symbol = self.symbol(Symbol::Function(function));
            self.file.add_relocation(section, absolute(offset as u64, size_of::<u32>() as u8, symbol, 0))?;
        }
        Ok(span)
    }

    fn add_tables(&mut self, stack: &StackTables) -> Result<(), Error> {
        let (data, section) = (&self.unit.data, self.read_only);
        let statics = self.add_data()?;
        let code_size = self.file.section(self.text).data().len();
        let spans: [(Table, Span); TABLE_COUNT] = [
            (Table::Code, Span { section: self.text, offset: 0, bytes: code_size }),
            (Table::Data, statics),
            (Table::Roots, Span { offset: data.roots.start as u64, bytes: data.roots.len(), ..statics }),
            (Table::Classes, self.append(section, &data.classes, size_of::<crate::layout::Class>())),
            (Table::ReferenceMasks, self.append(section, &data.reference_masks, WORD)),
            (Table::Sites, self.append(section, &stack.sites, WORD)),
            (Table::Frames, self.append(section, &stack.frames, WORD)),
            (Table::Origins, self.append(section, &stack.origins, WORD)),
            (Table::Names, self.append(section, &stack.names.bytes, 1)),
        ];
        let mut extents = [[0u64; 2]; TABLE_COUNT];
        spans.iter().for_each(|&(table, span)| extents[table as usize] = [0, span.bytes as u64]);
        let directory = self.append(section, extents.as_flattened(), WORD);
        self.add_symbol("jueju_tables", SymbolKind::Data, SymbolScope::Linkage, Some(directory));
        for (table, span) in spans {
            let offset = directory.offset + (table as usize * size_of::<Extent>()) as u64;
            let symbol = self.file.section_symbol(span.section);
            self.file.add_relocation(section, absolute(offset, WORD as u8, symbol, span.offset as i64))?;
        }
        Ok(())
    }

    fn add_debug_info(&mut self, codes: &[Code], starts: &[u64]) -> Result<(), Error> {
        let sections =
            debug::write(self.unit, codes, starts).map_err(|error| Error::Link(error.to_string()))?;
        let mut ids = FxHashMap::default();
        for (kind, section) in &sections {
            let id = self.file.add_section(Vec::new(), kind.name().into(), SectionKind::Debug);
            self.append(id, section.bytes.slice(), 1);
            ids.insert(*kind, id);
        }
        for (kind, section) in &sections {
            for relocation in &section.relocations {
                let symbol = self.file.section_symbol(match relocation.target {
                    RelocationTarget::Symbol(_) => self.text,
                    RelocationTarget::Section(target) => ids[&target],
                });
                let entry = absolute(relocation.offset as u64, relocation.size, symbol, relocation.addend);
                self.file.add_relocation(ids[kind], entry)?;
            }
        }
        Ok(())
    }
}

/// Puts the address of a symbol in `bytes` bytes.
fn absolute(offset: u64, bytes: u8, symbol: SymbolId, addend: i64) -> write::Relocation {
    let (kind, encoding) = (object::RelocationKind::Absolute, object::RelocationEncoding::Generic);
    write::Relocation {
        offset,
        symbol,
        addend,
        flags: RelocationFlags::Generic { kind, encoding, size: bytes * 8 },
    }
}
