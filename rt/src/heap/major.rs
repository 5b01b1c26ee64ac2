//! Collecting everything: mark what is reachable, then slide it to the start of old space.
//!
//! Every word of a live object is marked, so its new address is the count of marks before it. A table of
//! that count for each block makes this one look-up and one population count, and so a single pass can
//! both move objects and correct their references, in place.

use super::bitmap::{self, BLOCK};
use super::slot::{self, Slot, is_in_heap};
use super::{Heap, old};
use crate::layout::WORD;
use crate::machine::prefetch;
use crate::object::Object;
use crate::region::{List, Stack, plan};
use crate::stack::walk::Walk;

/// How many objects are on their way from memory while one is scanned.
const PREFETCH_DISTANCE: usize = 8;
/// A large array is scanned this many elements at a time, which bounds the work that is waiting.
const SLICE: usize = 4096;

pub fn for_each_root(frame_pointer: usize, visit: &mut dyn FnMut(Slot)) {
    Walk::new(frame_pointer).for_each(|activation| activation.for_each_root(&mut *visit));
    slot::for_each_static_root(visit);
}

#[inline(always)]
fn reach(slot: Slot, work: &mut Stack<usize>) {
    let address = slot.get();
    if is_in_heap(address) && !bitmap::is_set(address) {
        bitmap::set(address);
        work.push(address);
    }
}

impl Heap {
    /// The nursery must be empty.
    pub(super) fn collect_old(&mut self, frame_pointer: usize) {
        self.mark(frame_pointer);
        self.work.release();
        self.large.sweep();
        let used = self.old.used();
        let first_gap = bitmap::find(used.clone(), false);
        if first_gap < used.end {
            self.compact(first_gap, frame_pointer);
        }
        bitmap::clear(used);
    }

    fn mark(&mut self, frame_pointer: usize) {
        let arrays = &mut self.unfinished_arrays;
        self.work.with_stack(|work| for_each_root(frame_pointer, &mut |root| reach(root, work)));
        loop {
            mark_waiting(&mut self.work, arrays);
            let Some((array, start)) = arrays.pop() else { return };
            let slice = start..start + SLICE;
            if slice.end < array.length() {
                arrays.push((array, slice.end));
            }
            self.work.with_stack(|work| array.for_each_element_slot(slice, |slot| reach(slot, work)));
        }
    }

    /// Nothing below `first_gap` moves.
    fn compact(&mut self, first_gap: usize, frame_pointer: usize) {
        let end = self.old.top;
        let mut destination = first_gap / BLOCK * BLOCK;
        for block in (destination..end).step_by(BLOCK) {
            self.destinations.push(destination);
            destination += bitmap::count_in_block(block) * WORD;
        }
        let destinations = &self.destinations[..];
        let mut update = move |slot: Slot| {
            let address = slot.get();
            if address.wrapping_sub(first_gap) < end - first_gap {
                slot.set(
                    destinations[address / BLOCK - first_gap / BLOCK] + bitmap::count_before(address) * WORD,
                );
            }
        };
        for_each_root(frame_pointer, &mut update);
        self.large.objects().for_each(|array| array.for_each_slot(update));
        let mut run = plan::OLD.start..first_gap;
        let mut top = run.start;
        while run.start < end {
            // SAFETY: a run of marks is a run of whole objects, and all between `top` and it is free.
            unsafe {
                let mut moved = run.start;
                old::for_each_object(run.clone(), |object| {
                    object.for_each_slot(update);
                    // Moving a piece at a time finds it still in the cache.
                    if object.address() - moved >= SLICE {
                        slide(moved..object.address(), &mut top);
                        moved = object.address();
                    }
                });
                slide(moved..run.end, &mut top);
            }
            run.start = bitmap::find(run.end..end, true);
            run.end = bitmap::find(run.start..end, false);
        }
        self.old.top = top;
        self.destinations.release();
    }
}

#[inline(always)]
unsafe fn slide(from: core::ops::Range<usize>, top: &mut usize) {
    if from.start != *top {
        // SAFETY: the caller gives objects, and free room below them.
        unsafe { (*top as *mut u8).copy_from(from.start as *const u8, from.len()) };
    }
    *top += from.len();
}

/// Scans the objects that have been reached, and all that they lead to but the elements of large arrays.
#[inline(never)]
fn mark_waiting(work: &mut List<usize>, arrays: &mut List<(Object, usize)>) {
    let mut queue = [0; PREFETCH_DISTANCE];
    let (mut taken, mut given) = (0, 0);
    work.with_stack(|work| {
        loop {
            while given - taken < PREFETCH_DISTANCE
                && let Some(address) = work.pop()
            {
                prefetch(address);
                queue[given % PREFETCH_DISTANCE] = address;
                given += 1;
            }
            if taken == given {
                return;
            }
            let address = queue[taken % PREFETCH_DISTANCE];
            taken += 1;
            // SAFETY: the address came from a slot.
            let object = unsafe { Object::at(address) };
            if address < plan::LARGE.start {
                bitmap::set_range(address..address + object.size());
                object.for_each_slot(|slot| reach(slot, work));
            } else if object.has_references() {
                arrays.push((object, 0));
            }
        }
    });
}
