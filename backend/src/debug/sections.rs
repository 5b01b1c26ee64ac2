//! Turns the description of a program into the bytes of DWARF's sections.

use cranelift_codegen::gimli::write::{
    DebugFrame, EndianVec, Error, FrameTable, RelocateWriter, Relocation, Sections,
};
use cranelift_codegen::gimli::{LittleEndian, SectionId};
use cranelift_codegen::isa::unwind::UnwindInfo;

use super::{Describer, address};
use crate::codegen::{Code, Unit};
use crate::symbol::Symbol;

/// A relocation against a symbol is against the start of the code.
#[derive(Clone)]
pub struct Section {
    pub bytes: EndianVec<LittleEndian>,
    pub relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// `starts` has the offset of each function's code.
pub fn write(unit: &Unit, codes: &[Code], starts: &[u64]) -> Result<Vec<(SectionId, Section)>, Error> {
    let code_size =
        starts.last().zip(codes.last()).map_or(0, |(start, code)| start + code.bytes.len() as u64);
    let mut describer = Describer::new(unit, code_size);
    let mut frames = FrameTable::default();
    let common = frames.add_cie(unit.isa.create_systemv_cie().expect("both targets are System V"));
    for (code, &start) in codes.iter().zip(starts) {
        let Some(description) = &code.description else { continue };
        if let Some(UnwindInfo::SystemV(unwind)) = &description.unwind {
            frames.add_fde(common, unwind.to_fde(address(start)));
        }
        if let Symbol::Function(function) = code.symbol {
            describer.add_function(&unit.module.functions[function], code, description, start);
        }
    }
    let empty = Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() };
    let (mut sections, mut frame_section) = (Sections::new(empty.clone()), DebugFrame(empty));
    describer.dwarf.write(&mut sections)?;
    frames.write_debug_frame(&mut frame_section)?;
    let mut written = vec![(SectionId::DebugFrame, frame_section.0)];
    sections.for_each(|id, section| {
        written.extend((!section.bytes.slice().is_empty()).then(|| (id, section.clone())));
        Ok::<(), Error>(())
    })?;
    Ok(written)
}
