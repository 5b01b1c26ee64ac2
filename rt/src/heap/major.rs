//! Collecting everything: mark what is reachable, then slide it to the start of old space.
//!
//! Every word of a live object is marked, so its new address is the count of marks before it. A table of
//! that count for each block makes this one look-up and one population count, and so a single pass can
//! both move objects and correct their references, in place.

use core::ops::Range;

use super::bitmap::{self, BLOCK};
use super::slot::{self, Slot, is_in_heap};
use super::{Heap, PREFETCH_DISTANCE, old};
use crate::layout::WORD;
use crate::machine::prefetch;
use crate::object::Object;
use crate::region::{List, Stack, plan};
use crate::stack::walk::Walk;

/// A large array is scanned this many elements at a time, which bounds the work that is waiting.
const SLICE: usize = 4096;

/// Moving objects to win back less than one part in this many of their room is not worth the time.
const TOLERATED_GARBAGE: usize = 16;
/// Objects are moved about this many bytes at a time, while they are still in the cache.
const MOVE_STEP: usize = 4096;

/// The end of the longest start of old space that has hardly any garbage.
fn end_of_dense_prefix(used: Range<usize>) -> usize {
    let (mut garbage, mut dense_end) = (0, used.start);
    for block in used.clone().step_by(BLOCK) {
        let end = used.end.min(block + BLOCK);
        garbage += end - block - bitmap::count_in_block(block) * WORD;
        if garbage * TOLERATED_GARBAGE <= end - used.start {
            dense_end = end;
        }
    }
    dense_end
}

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
    /// The nursery must be empty. Unless `thorough`, a little garbage is left among objects that are mostly alive.
    pub(super) fn collect_old(&mut self, frame_pointer: usize, thorough: bool) {
        self.mark(frame_pointer);
        self.work.release();
        self.large.sweep();
        let used = self.old.used();
        let settled = if thorough { used.start } else { end_of_dense_prefix(used.clone()) };
        let first_gap = bitmap::find(settled..used.end, false);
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
        let mut destination = first_gap - bitmap::count_before(first_gap) * WORD;
        for block in (first_gap / BLOCK * BLOCK..end).step_by(BLOCK) {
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
        let mut top = first_gap;
        let mut next = plan::OLD.start;
        while next < end {
            let start = bitmap::find(next..end, true);
            next = bitmap::find(start..end, false);
            let mut unmoved = start;
            let mut move_up_to = |address: usize| {
                if start > first_gap && address > unmoved {
                    // SAFETY: all between `top` and these objects is garbage, or has been moved.
                    unsafe { (top as *mut u8).copy_from(unmoved as *const u8, address - unmoved) };
                    top += address - unmoved;
                }
                unmoved = address;
            };
            let mut next_move = start + MOVE_STEP;
            // SAFETY: a run of marks is a run of whole objects, and none is moved before it has been visited.
            unsafe {
                old::for_each_object(start..next, |object| {
                    object.for_each_slot(update);
                    if object.address() >= next_move {
                        move_up_to(object.address());
                        next_move = object.address() + MOVE_STEP;
                    }
                });
            }
            move_up_to(next);
        }
        self.old.top = top;
        self.destinations.release();
    }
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
