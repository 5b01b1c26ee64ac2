//! Links a program with the runtime, in this process.

mod files;
mod stand_in;

use std::sync::{Arc, OnceLock};

use self::files::{Input, MemoryFiles};
use crate::{Error, Object, Target, data};

/// An archive, which `build.rs` leaves empty if it could not build for the target.
pub fn runtime(target: Target) -> Result<&'static [u8], Error> {
    let archive: &[u8] = match target {
        Target::X86_64 => include_bytes!(concat!(env!("OUT_DIR"), "/x86_64.a")),
        Target::Aarch64 => include_bytes!(concat!(env!("OUT_DIR"), "/aarch64.a")),
    };
    if archive.is_empty() { Err(Error::MissingRuntime(target)) } else { Ok(archive) }
}

pub fn link(object: &Object) -> Result<Vec<u8>, Error> {
    let (emulation, loader) = match object.target {
        Target::X86_64 => ("elf_x86_64", "/lib64/ld-linux-x86-64.so.2"),
        Target::Aarch64 => ("aarch64linux", "/lib/ld-linux-aarch64.so.1"),
    };
    let data_address = format!("--section-start={}={:#x}", data::SECTION, data::ADDRESS);
    let mut arguments = vec!["wild", "-m", emulation, "--gc-sections", &data_address, "-o", "program"];
    let mut inputs =
        vec![("program.o", Input::new(&object.bytes)), ("runtime.a", Input::new(runtime(object.target)?))];
    if object.calls_c {
        arguments.extend(["-e", "jueju_start_with_libc", "-dynamic-linker", loader, "-z", "now"]);
        for (name, symbols) in stand_in::LIBRARIES {
            inputs.push((name, Input::new(&stand_in::shared_library(object.target, name, symbols)?)));
        }
    } else {
        arguments.push("-static");
    }
    if !object.has_debug_info {
        arguments.push("--strip-debug");
    }
    arguments.extend(inputs.iter().map(|(name, _)| name));
    run(&arguments, inputs).map_err(|error| Error::Link(error.to_string()))
}

fn run(arguments: &[&str], inputs: Vec<(&'static str, Input)>) -> libwild::error::Result<Vec<u8>> {
    let mut parsed = libwild::Args::new(|| arguments.iter())?;
    parsed.parse(|| arguments.iter())?;
    let output = Arc::new(OnceLock::new());
    libwild::Linker::with_file_system(MemoryFiles { inputs, output: Arc::clone(&output) }).run(&parsed)?;
    let executable =
        Arc::try_unwrap(output).map_or_else(|shared| shared.get().cloned(), OnceLock::into_inner);
    executable.ok_or_else(|| libwild::error::Error::with_message("the linker wrote nothing"))
}
