//! Stand-ins for libc, so that linking a program that calls C needs no sysroot.
//!
//! All that a linker takes from a shared library is its name and the names of its functions. The runtime
//! needs only a few, by which it starts libc and then opens whatever libraries the program names.

use object::write::elf::{FileHeader, Sym, Writer};
use object::{Endianness, elf};

use crate::{Error, Target};

/// Before glibc 2.34 the second was a library of its own; since then it is an empty one.
pub const LIBRARIES: [(&str, &[&str]); 2] = [
    ("libc.so.6", &["__libc_start_main", "exit", "setvbuf"]),
    ("libdl.so.2", &["dlerror", "dlopen", "dlsym"]),
];

pub fn shared_library(target: Target, name: &str, symbols: &[&str]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut bytes);
    let name = writer.add_dynamic_string(name.as_bytes());
    let symbols: Vec<_> = symbols.iter().map(|symbol| writer.add_dynamic_string(symbol.as_bytes())).collect();

    writer.reserve_file_header();
    writer.reserve_null_section_index();
    let section = writer.reserve_dynsym_section_index();
    writer.reserve_dynstr_section_index();
    writer.reserve_dynamic_section_index();
    writer.reserve_shstrtab_section_index();
    writer.reserve_null_dynamic_symbol_index();
    symbols.iter().for_each(|_| _ = writer.reserve_dynamic_symbol_index());
    writer.reserve_dynsym();
    writer.reserve_dynstr();
    writer.reserve_dynamic(2);
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    let e_machine = match target {
        Target::X86_64 => elf::EM_X86_64,
        Target::Aarch64 => elf::EM_AARCH64,
    };
    let header =
        FileHeader { os_abi: 0, abi_version: 0, e_type: elf::ET_DYN, e_machine, e_entry: 0, e_flags: 0 };
    writer.write_file_header(&header)?;
    writer.write_null_dynamic_symbol();
    for symbol in symbols {
        writer.write_dynamic_symbol(&Sym {
            name: Some(symbol),
            section: Some(section),
            st_info: elf::STB_GLOBAL << 4 | elf::STT_FUNC,
            st_other: elf::STV_DEFAULT,
            st_shndx: 0,
            st_value: 1,
            st_size: 0,
        });
    }
    writer.write_dynstr();
    writer.write_align_dynamic();
    writer.write_dynamic_string(elf::DT_SONAME, name)?;
    writer.write_dynamic(elf::DT_NULL, 0)?;
    writer.write_shstrtab();
    writer.write_null_section_header();
    writer.write_dynsym_section_header(0, 1);
    writer.write_dynstr_section_header(0);
    writer.write_dynamic_section_header(0);
    writer.write_shstrtab_section_header();
    Ok(bytes)
}
