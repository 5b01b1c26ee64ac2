//! From MIR to an executable. This crate knows nothing of Jueju's syntax.
//!
//! The static data is laid out first (`data`). Then each function is translated to Cranelift's IR
//! (`translate`, with `roots` for the collector's sake) and compiled (`codegen`). The code and the tables that
//! describe it become one object file (`tables`, `elf`), which is linked with the runtime (`link`).

mod codegen;
mod data;
mod debug;
mod elf;
mod error;
mod isa;
#[path = "../../rt/src/layout.rs"]
pub mod layout;
mod link;
mod placement;
mod roots;
mod symbol;
mod tables;
mod target;
mod translate;
mod usage;

use jueju_mir::ir::Module;

use self::codegen::Unit;
pub use self::error::Error;
pub use self::target::{Cpu, Target};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub target: Target,
    pub cpu: Cpu,
    /// Whether Cranelift optimises.
    pub optimize: bool,
    /// Whether the object holds DWARF.
    pub debug_info: bool,
}

/// A whole program as one ELF object file.
pub struct Object {
    pub bytes: Vec<u8>,
    target: Target,
    calls_c: bool,
    has_debug_info: bool,
}

pub fn compile(module: &Module, options: &Options) -> Result<Object, Error> {
    let unit = Unit::new(module, options);
    let calls_c =
        unit.usage.externals.iter().any(|external| module.tables.externals[external].library.is_some());
    Ok(Object {
        bytes: elf::write(&unit, &unit.compile()?)?,
        target: options.target,
        calls_c,
        has_debug_info: options.debug_info,
    })
}

/// The machine code as Cranelift lists it, for people to read.
pub fn assembly(module: &Module, options: &Options) -> Result<String, Error> {
    Unit::new(module, options).assembly()
}

/// What Cranelift is given, before it optimises.
pub fn clif(module: &Module, options: &Options) -> Result<String, Error> {
    Unit::new(module, options).clif()
}

/// Fails if [`link`] would, for want of the target's runtime.
pub fn require_runtime(target: Target) -> Result<(), Error> {
    link::runtime(target).map(drop)
}

/// Gives the bytes of an executable, which is static unless the program calls C.
pub fn link(object: &Object) -> Result<Vec<u8>, Error> {
    link::link(object)
}
