//! Collecting the nursery: whatever is reachable in it is copied to the end of old space.
//!
//! The work is in proportion to what survives and to what the program has touched since the last time.
//! Copying goes depth first, which leaves an object next to the ones it refers to.

use core::mem::MaybeUninit;

use super::Heap;
use super::slot::{self, Slot, is_young};
use crate::machine::prefetch;
use crate::object::Object;
use crate::region::List;
use crate::stack::watermark;

/// Objects are copied in steps of this many bytes, so a little is read and written beyond their ends.
pub const COPY_STEP: usize = 32;

/// Once an object is copied, its first word is the new address with the lowest bit set, rotated to put
/// that bit at the top of the class number, where no class has it.
const FORWARDED_BIT: u32 = 31;

impl Heap {
    pub(super) fn collect_nursery(&mut self, frame_pointer: usize) {
        let mut copier = Copier { top: self.old.top, work: &mut self.work };
        let mut visit = |root: Slot| {
            if is_young(root.get()) {
                copier.copy_all_from(root);
            }
        };
        watermark::scan_new_frames(frame_pointer, &mut visit);
        slot::for_each_static_root(&mut visit);
        self.dirty.drain(&mut visit);
        self.old.top = copier.top;
    }
}

struct Copier<'a> {
    top: usize,
    /// The addresses of slots in copied objects that still hold young ones.
    work: &'a mut List<usize>,
}

impl Copier<'_> {
    #[inline(never)]
    fn copy_all_from(&mut self, root: Slot) {
        let (mut slot, mut top) = (root, self.top);
        self.work.with_stack(|work| {
            loop {
                // SAFETY: the slot holds a young object, and old space has room for the whole nursery.
                if let Some(copy) = unsafe { forward(slot, &mut top) } {
                    copy.for_each_slot(|field| {
                        if is_young(field.get()) {
                            prefetch(field.get());
                            work.push(field.address());
                        }
                    });
                }
                let Some(next) = work.pop() else { break };
                // SAFETY: only slots are pushed.
                slot = unsafe { Slot::at(next) };
            }
        });
        self.top = top;
    }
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
