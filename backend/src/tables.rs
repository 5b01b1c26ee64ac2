//! The tables by which the runtime walks the stack: for each call, its frame, its handler and its line.

use jueju_mir::ir::{Function, Origin, Tables};
use object::pod::{Pod, bytes_of, slice_from_all_bytes};
use rustc_hash::FxHashMap;

use crate::codegen::Code;
use crate::layout::{self, NONE};

// SAFETY: it is `repr(C)`, and made of integers with no padding between them; so are the rest.
unsafe impl Pod for layout::Class {}
// SAFETY: as above.
unsafe impl Pod for layout::Site {}
// SAFETY: as above.
unsafe impl Pod for layout::Frame {}
// SAFETY: as above.
unsafe impl Pod for layout::Origin {}
// SAFETY: as above.
unsafe impl Pod for layout::Binding {}

/// Strings, each stored once and ended by a zero.
#[derive(Default, Clone)]
pub struct Names {
    pub bytes: Vec<u8>,
    offsets: FxHashMap<String, u32>,
}

impl Names {
    pub fn add(&mut self, name: &str) -> u32 {
        if let Some(&offset) = self.offsets.get(name) {
            return offset;
        }
        let offset = self.bytes.len() as u32;
        self.bytes.extend(name.bytes().chain([0]));
        self.offsets.insert(name.to_owned(), offset);
        offset
    }
}

pub struct StackTables<'a> {
    tables: &'a Tables,
    pub names: Names,
    pub sites: Vec<layout::Site>,
    pub frames: Vec<u32>,
    pub origins: Vec<layout::Origin>,
    known_frames: FxHashMap<(u32, u32, &'a [u32]), u32>,
    known_origins: FxHashMap<layout::Origin, u32>,
    /// The index of each origin of the current function, once it has one.
    local_origins: FxHashMap<Origin, u32>,
}

impl<'a> StackTables<'a> {
    pub fn new(tables: &'a Tables, names: Names) -> StackTables<'a> {
        StackTables {
            tables,
            names,
            sites: Vec::new(),
            frames: Vec::new(),
            origins: Vec::new(),
            known_frames: FxHashMap::default(),
            known_origins: FxHashMap::default(),
            local_origins: FxHashMap::default(),
        }
    }

    /// Adds the calls of a function whose code lies at `start`, after that of all added before.
    pub fn add(&mut self, function: &Function, code: &'a Code, start: u32) {
        self.local_origins = FxHashMap::default();
        for call in &code.calls {
            let site = layout::Site {
                return_offset: start + call.return_offset,
                frame: self.frame(code, &call.roots),
                handler: call.handler.map_or(NONE, |offset| start + offset),
                origin: self.origin(function, Some(call.origin)),
            };
            self.sites.push(site);
        }
    }

    fn frame(&mut self, code: &Code, masks: &'a [u32]) -> u32 {
        *self.known_frames.entry((code.frame_size, code.roots_depth, masks)).or_insert_with(|| {
            let start = self.frames.len() as u32;
            let mask_count = masks.len() as u32;
            let frame = layout::Frame { size: code.frame_size, roots_depth: code.roots_depth, mask_count };
            self.frames
                .extend(slice_from_all_bytes::<u32>(bytes_of(&frame)).expect("a frame is made of u32s"));
            self.frames.extend(masks);
            start
        })
    }

    fn origin(&mut self, function: &Function, origin: Option<Origin>) -> u32 {
        let Some((origin, data)) = origin.and_then(|origin| Some((origin, function.origins.get(origin)?)))
        else {
            return NONE;
        };
        if let Some(&index) = self.local_origins.get(&origin) {
            return index;
        }
        let caller = self.origin(function, data.inlined_at);
        let index = if data.line == 0 {
            caller
        } else {
            let source = &self.tables.source_functions[data.function];
            let (name, file) = (self.names.add(&source.name), self.names.add(&source.file));
            let entry = layout::Origin { function: name, file, line: data.line, caller };
            *self.known_origins.entry(entry).or_insert_with(|| {
                self.origins.push(entry);
                self.origins.len() as u32 - 1
            })
        };
        self.local_origins.insert(origin, index);
        index
    }
}
