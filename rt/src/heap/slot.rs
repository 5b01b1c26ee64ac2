//! Places that hold references, and finding them in objects.

use core::ops::Range;

use crate::layout::{Class, NONE, NURSERY, Table, WORD};
use crate::object::Object;
use crate::region::plan;
use crate::stack::unwind;
use crate::tables;

pub fn is_young(address: usize) -> bool {
    address >= NURSERY
}

/// Null and the static objects lie below the heap.
pub fn is_in_heap(address: usize) -> bool {
    address >= plan::OLD.start
}

/// A word that holds null or the address of an object.
#[derive(Clone, Copy)]
pub struct Slot(usize);

impl Slot {
    /// # Safety
    /// There is such a word at the address for as long as the result is in use.
    pub unsafe fn at(address: usize) -> Slot {
        Slot(address)
    }

    pub fn address(self) -> usize {
        self.0
    }

    pub fn get(self) -> usize {
        // SAFETY: see `at`.
        unsafe { *(self.0 as *const usize) }
    }

    /// Only the collector does this, to follow an object that has moved.
    pub fn set(self, address: usize) {
        // SAFETY: see `at`.
        unsafe { *(self.0 as *mut usize) = address }
    }

    /// Visits the last slot first, so that a stack of work gives them back in order.
    ///
    /// # Safety
    /// Each bit of the mask stands for a slot, bit 0 for the one at `first`.
    #[inline(always)]
    pub unsafe fn for_each_in_mask(first: usize, mut mask: u64, visit: &mut impl FnMut(Slot)) {
        while mask != 0 {
            let bit = mask.ilog2();
            mask ^= 1 << bit;
            visit(Slot(first + bit as usize * WORD));
        }
    }
}

/// Visits the slots of one object, or of one element of an array, which is `size` bytes long.
#[inline(always)]
unsafe fn for_each_in_record(class: &Class, start: usize, size: u32, visit: &mut impl FnMut(Slot)) {
    // SAFETY: the class's masks describe the caller's record.
    unsafe {
        Slot::for_each_in_mask(start, class.references, visit);
        if class.more_references != NONE {
            let masks = &tables::reference_masks()[class.more_references as usize..];
            for (offset, &mask) in (0..size as usize).step_by(64 * WORD).skip(1).zip(masks) {
                Slot::for_each_in_mask(start + offset, mask, visit);
            }
        }
    }
}

impl Object {
    pub fn has_references(self) -> bool {
        let class = self.class();
        class.references != 0 || class.more_references != NONE
    }

    #[inline(always)]
    pub fn for_each_slot(self, mut visit: impl FnMut(Slot)) {
        let class = self.class();
        if class.stride == 0 {
            // SAFETY: the object is one record of its class.
            unsafe { for_each_in_record(class, self.address(), class.size, &mut visit) }
        } else if self.has_references() {
            self.for_each_element_slot(0..self.length(), visit);
        }
    }

    /// Visits the slots of those elements of an array that lie in the range.
    #[inline(always)]
    pub fn for_each_element_slot(self, range: Range<usize>, mut visit: impl FnMut(Slot)) {
        let (class, elements) = (self.class(), self.elements());
        let indices = (range.start..range.end.min(self.length())).rev();
        if class.stride as usize == WORD {
            indices.for_each(|index| visit(Slot(elements + index * WORD)));
        } else {
            for index in indices {
                let start = elements + index * class.stride as usize;
                // SAFETY: each element is one record of the array's class.
                unsafe { for_each_in_record(class, start, class.stride, &mut visit) }
            }
        }
    }
}

/// Visits the roots that are not on the stack.
#[inline]
pub fn for_each_static_root(mut visit: impl FnMut(Slot)) {
    let globals = tables::extent(Table::Roots);
    (globals.address..globals.address + globals.bytes).step_by(WORD).for_each(|address| visit(Slot(address)));
    unwind::for_each_root(visit);
}
