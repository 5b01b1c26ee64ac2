//! Old space: objects that survived the nursery, packed one after another.

use core::ops::Range;

use super::bitmap::Cover;
use crate::object::Object;
use crate::region::{Region, plan};

pub struct OldSpace {
    region: Region,
    bitmap: Cover,
    /// Where the next survivor goes.
    pub top: usize,
}

impl OldSpace {
    pub const fn new() -> OldSpace {
        OldSpace { region: Region::new(plan::OLD), bitmap: Cover::new(plan::OLD), top: plan::OLD.start }
    }

    pub fn used(&self) -> Range<usize> {
        plan::OLD.start..self.top
    }

    pub fn mapped_bytes(&self) -> usize {
        self.region.mapped().len()
    }

    pub fn make_room(&mut self, bytes: usize) {
        // SAFETY: there is nothing above the top.
        unsafe { self.region.reserve(self.top..self.top + bytes) };
        self.bitmap.grow_to(self.region.mapped().end);
    }

    /// Gives back the memory that lies more than `bytes` above the top.
    pub fn keep_room(&mut self, bytes: usize) {
        // SAFETY: there is nothing above the top.
        unsafe {
            self.region.shrink_to(self.top + bytes);
            self.bitmap.shrink_to(self.region.mapped().end);
        }
    }
}

/// Visits objects that lie side by side.
///
/// # Safety
/// The range holds whole objects and nothing else.
#[inline(always)]
pub unsafe fn for_each_object(range: Range<usize>, mut visit: impl FnMut(Object)) {
    let mut address = range.start;
    while address < range.end {
        // SAFETY: each object starts where the last one ended.
        let object = unsafe { Object::at(address) };
        address += object.size();
        visit(object);
    }
}
