//! From MIR to an executable.

mod error;
mod target;

use std::path::Path;

use jueju_mir::ir::Module;

pub use error::Error;
pub use target::{Cpu, Target};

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
}

pub fn compile(_module: &Module, options: &Options) -> Result<Object, Error> {
    Err(Error::MissingRuntime(options.target))
}

pub fn assembly(_module: &Module, options: &Options) -> Result<String, Error> {
    Err(Error::MissingRuntime(options.target))
}

pub fn clif(_module: &Module, options: &Options) -> Result<String, Error> {
    Err(Error::MissingRuntime(options.target))
}

pub fn require_runtime(target: Target) -> Result<(), Error> {
    Err(Error::MissingRuntime(target))
}

pub fn link(_object: &Object, _output: &Path) -> Result<(), Error> {
    Err(Error::MissingRuntime(Target::host()))
}
