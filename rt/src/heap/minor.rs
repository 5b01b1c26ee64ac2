//! Collecting the nursery: whatever is reachable in it is copied to the end of old space.
//!
//! The work is in proportion to what survives and to what the program has touched since the last time.
//! Copying goes depth first, which leaves an object next to the ones it refers to.

use core::mem::MaybeUninit;

use super::Heap;
use super::slot::{self, Slot, is_young};
use crate::machine::prefetch;
use crate::object::Object;
use crate::region::{List, Stack};
use crate::stack::watermark;

/// Objects are copied in steps of this many bytes, so a little is read and written beyond their ends.
pub const COPY_STEP: usize = 32;

/// Once an object is copied, its first word is the new address with the lowest bit set, rotated to put
/// that bit at the top of the class number, where no class has it.
const FORWARDED_BIT: u32 = 31;

/// Roots are taken this many at a time, so that their objects come from memory together.
const BATCH: usize = 32;

impl Heap {
    pub(super) fn collect_nursery(&mut self, frame_pointer: usize) {
        let (work, top) = (&mut self.work, &mut self.old.top);
        let mut visit = |root: Slot| {
            work.with_stack(|work| enqueue(root, work));
            if work.len() == BATCH {
                *top = copy_reachable(work, *top);
            }
        };
        watermark::scan_new_frames(frame_pointer, &mut visit);
        slot::for_each_static_root(&mut visit);
        self.dirty.drain(&mut visit);
        *top = copy_reachable(work, *top);
    }
}

#[inline(always)]
fn enqueue(slot: Slot, work: &mut Stack<usize>) {
    if is_young(slot.get()) {
        prefetch(slot.get());
        work.push(slot.address());
    }
}

/// Copies to `top` the objects in the slots that are waiting, and all young ones that those lead to. Gives the
/// new top.
#[inline(never)]
fn copy_reachable(work: &mut List<usize>, mut top: usize) -> usize {
    work.with_stack(|work| {
        while let Some(address) = work.pop() {
            // SAFETY: it is a slot that holds a young object, and old space has room for the whole nursery.
            if let Some(copy) = unsafe { forward(Slot::at(address), &mut top) } {
                copy.for_each_slot(|field| enqueue(field, work));
            }
        }
    });
    top
}

/// Points the slot at its object's copy. Gives the copy if it had to be made.
#[inline(always)]
unsafe fn forward(slot: Slot, top: &mut usize) -> Option<Object> {
    type Step = MaybeUninit<[u64; COPY_STEP / 8]>;
    let (from, to) = (slot.get(), *top);
    // SAFETY: the caller promises an object and room for it; both spaces are mapped a step further.
    unsafe {
        let header = *(from as *const usize);
        if header >> FORWARDED_BIT & 1 != 0 {
            slot.set(header.rotate_right(FORWARDED_BIT) - 1);
            return None;
        }
        let size = Object::at(from).size();
        let mut offset = 0;
        loop {
            *((to + offset) as *mut Step) = *((from + offset) as *const Step);
            offset += COPY_STEP;
            if offset >= size {
                break;
            }
            crate::memory::hide_loop();
        }
        *(from as *mut usize) = (to + 1).rotate_left(FORWARDED_BIT);
        slot.set(to);
        *top = to + size;
        Some(Object::at(to))
    }
}
