//! Walking the stack by its frame pointers, each of which points to the caller's and a return address.

use super::{BOTTOM, watermark};
use crate::cell::Global;
use crate::heap::slot::Slot;
use crate::layout::{Frame, Site, Table, WORD};
use crate::region::plan;
use crate::tables;

/// A function of the program that is waiting for a call to return.
#[derive(Clone, Copy)]
pub struct Activation {
    pub frame_pointer: usize,
    pub site: &'static Site,
    /// Where the callee keeps the address that it will return to.
    pub return_slot: *mut usize,
    /// Whether that address is replaced by a watermark.
    pub marked: bool,
}

impl Activation {
    fn description(&self) -> *const Frame {
        tables::frames().as_ptr().wrapping_add(self.site.frame as usize).cast()
    }

    pub fn stack_pointer(&self) -> usize {
        // SAFETY: each site has a frame in the table.
        self.frame_pointer - unsafe { (*self.description()).size } as usize
    }

    /// Visits the slots of this frame that hold live references.
    #[inline]
    pub fn for_each_root(&self, mut visit: impl FnMut(Slot)) {
        let description = self.description();
        // SAFETY: the frame's masks follow it in the table, and their bits stand for slots with references.
        unsafe {
            let first = self.frame_pointer - (*description).roots_depth as usize;
            for index in 0..(*description).mask_count as usize {
                let mask = *description.add(1).cast::<u32>().add(index);
                Slot::for_each_in_mask(first + index * 32 * WORD, mask.into(), &mut visit);
            }
        }
    }
}

/// The activations from the innermost outwards. Frames of the runtime have no site, and are passed over.
pub struct Walk {
    frame_pointer: usize,
    /// How many watermarks lie further out.
    pub watermarks: usize,
}

impl Walk {
    /// Starts with the caller of the function that has this frame pointer.
    pub fn new(frame_pointer: usize) -> Walk {
        Walk { frame_pointer, watermarks: watermark::count() }
    }
}

impl Iterator for Walk {
    type Item = Activation;

    #[inline]
    fn next(&mut self) -> Option<Activation> {
        // The tests also end a walk that starts in C, which need not keep a frame pointer.
        while (BOTTOM.get()..plan::STACK.end - WORD).contains(&self.frame_pointer) {
            let record = (self.frame_pointer & !(WORD - 1)) as *mut usize;
            let return_slot = record.wrapping_add(1);
            // SAFETY: both words are on the stack.
            let (caller, mut address) = unsafe { (*record, *return_slot) };
            self.frame_pointer = if caller > self.frame_pointer { caller } else { 0 };
            let marked = watermark::is_mark(address);
            if marked {
                self.watermarks = self.watermarks.checked_sub(1)?;
                address = watermark::return_address(self.watermarks);
            }
            if let Some(site) = site_at(address) {
                return Some(Activation { frame_pointer: caller, site, return_slot, marked });
            }
        }
        None
    }
}

const CACHE_SIZE: usize = 512;

/// Stacks repeat a few return addresses, so a small cache saves nearly every search.
static CACHE: Global<[Option<&Site>; CACHE_SIZE]> = Global::new([None; CACHE_SIZE]);

#[inline]
fn site_at(address: usize) -> Option<&'static Site> {
    let offset = address.wrapping_sub(tables::extent(Table::Code).address);
    // SAFETY: only this function uses the cache.
    let cached = &mut unsafe { CACHE.borrow() }[(offset >> 2) % CACHE_SIZE];
    if cached.is_none_or(|site| site.return_offset as usize != offset) {
        *cached = Some(search(offset)?);
    }
    *cached
}

#[inline(never)]
fn search(offset: usize) -> Option<&'static Site> {
    let sites = tables::sites();
    sites.binary_search_by_key(&offset, |site| site.return_offset as usize).ok().map(|index| &sites[index])
}
