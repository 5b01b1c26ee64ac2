//! The tables in which the compiler describes the program.

use core::ffi::CStr;
use core::slice;

use crate::layout::{Class, Extent, Origin, Site, TABLE_COUNT, Table};

unsafe extern "C" {
    safe static jueju_tables: [Extent; TABLE_COUNT];
}

pub fn extent(table: Table) -> Extent {
    jueju_tables[table as usize]
}

/// `T` is the type that [`Table`] gives for the table.
fn entries<T>(table: Table) -> &'static [T] {
    let Extent { address, bytes } = extent(table);
    // SAFETY: the compiler wrote that many bytes of such entries there, aligned, and they never change.
    unsafe { slice::from_raw_parts(address as *const T, bytes / size_of::<T>()) }
}

pub fn classes() -> &'static [Class] {
    entries(Table::Classes)
}

pub fn reference_masks() -> &'static [u64] {
    entries(Table::ReferenceMasks)
}

pub fn sites() -> &'static [Site] {
    entries(Table::Sites)
}

pub fn frames() -> &'static [u32] {
    entries(Table::Frames)
}

pub fn origins() -> &'static [Origin] {
    entries(Table::Origins)
}

pub fn name(offset: u32) -> &'static CStr {
    CStr::from_bytes_until_nul(&entries(Table::Names)[offset as usize..]).unwrap_or_default()
}
