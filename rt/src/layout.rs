//! All that generated code and the runtime agree on. The backend compiles this file too.
//!
//! An object starts at a multiple of 8 with its 32-bit class number. An array's 32-bit length comes next;
//! in any other object those four bytes are free for fields.

pub const WORD: usize = 8;
pub const HEADER_SIZE: u32 = 4;
pub const LENGTH_OFFSET: u32 = 4;
pub const ARRAY_HEADER_SIZE: u32 = 8;

/// The classes of text have the first numbers, in order of width: 1, 2 and 4 bytes a 字.
pub const TEXT_WIDTHS: [u32; 3] = [1, 2, 4];

/// Arrays of more bytes than this are not put in the nursery, and never move.
pub const LARGE_OBJECT: usize = 256 << 10;

/// Every part of the heap has a fixed address, so generated code finds it without loading anything.
pub const GIB: usize = 1 << 30;
pub const MIB: usize = 1 << 20;

/// Objects are allocated downwards, from the pinned register to this address. It is a power of two and lies
/// above the rest of the heap, so one bit of an address says whether the object is young.
pub const NURSERY: usize = 256 * GIB;
/// Generated code may write this many bytes below the object that it is clearing.
pub const CLEARING_STEP: usize = 64;

/// One bit for each word of the heap outside the nursery. Between full collections, a bit marks a slot
/// that may hold a young object.
pub const BITMAP: usize = 4 * GIB;
/// An address shifted by this much is the index of its 64-bit word in the bitmap.
pub const BITMAP_SHIFT: u32 = 9;
/// A 64-bit count, then the 32-bit index of each word of the bitmap that is not zero.
pub const DIRTY_WORDS: usize = 8 * GIB + 32 * MIB;

/// Stands for an index or an offset that is absent.
pub const NONE: u32 = u32::MAX;

/// The symbol `jueju_tables` is an array with one [`Extent`] for each of these.
#[derive(Clone, Copy)]
pub enum Table {
    /// Of bytes. Sites and handlers are offsets into it.
    Code,
    /// Of bytes: globals and static objects.
    Data,
    /// Of words: the globals that hold references.
    Roots,
    /// Of [`Class`], by class number.
    Classes,
    /// Of `u64`: see [`Class::more_references`].
    ReferenceMasks,
    /// Of [`Site`], sorted.
    Sites,
    /// Of `u32`: [`Frame`]s, each followed by its masks.
    Frames,
    /// Of [`Origin`].
    Origins,
    /// Of bytes: names in UTF-8, each ended by a zero.
    Names,
}

pub const TABLE_COUNT: usize = Table::Names as usize + 1;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Extent {
    pub address: usize,
    pub bytes: usize,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Class {
    /// The bytes of an object, or the offset of an array's first element.
    pub size: u32,
    /// The bytes of one element; zero if this is not an array.
    pub stride: u32,
    /// Which of the first 64 words of the object, or of each element, are references.
    pub references: u64,
    /// Where the masks for any further words start, or [`NONE`].
    pub more_references: u32,
    /// The offset in the data of the class's name, a 文.
    pub name: u32,
    /// Where an object keeps its identity hash, in a program that ever asks for one.
    pub hash_offset: u32,
    pub padding: u32,
}

/// A call in generated code, during which the stack may be walked.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Site {
    pub return_offset: u32,
    /// Where the calling function's [`Frame`] at this call starts, counted in `u32`s.
    pub frame: u32,
    /// The offset of the code that receives an error, or [`NONE`].
    pub handler: u32,
    pub origin: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Frame {
    /// How far the stack pointer is below the frame pointer.
    pub size: u32,
    /// How far the first slot for references is below the frame pointer.
    pub roots_depth: u32,
    /// How many `u32` masks follow, with a bit set for each slot that is in use.
    pub mask_count: u32,
}

/// One line of a trace.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Origin {
    pub function: u32,
    pub file: u32,
    pub line: u32,
    /// The origin of the call that this code was inlined at, or [`NONE`].
    pub caller: u32,
}

/// A function of a shared library, looked up when it is first called.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Binding {
    pub address: u64,
    /// An offset in the names, as is `symbol`.
    pub library: u32,
    pub symbol: u32,
}
