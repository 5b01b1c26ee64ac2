//! One bit for each word of old space and of the large objects.
//!
//! The bitmap has two uses in turn. While the program runs it is the remembered set: the write barrier sets
//! the bit of each slot that is given a young object, and lists the words of the bitmap that it dirties. A
//! full collection, which starts with an empty nursery and so with no bit set, uses it for marks.

use core::ops::Range;
use core::slice;

use super::PREFETCH_DISTANCE;
use super::slot::Slot;
use crate::layout::{BITMAP, BITMAP_SHIFT, DIRTY_WORDS, WORD};
use crate::machine::prefetch;
use crate::region::{Region, plan};

/// The bytes of heap that one word of the bitmap covers.
pub const BLOCK: usize = 1 << BITMAP_SHIFT;

const fn word_address(address: usize) -> usize {
    BITMAP + (address >> BITMAP_SHIFT) * WORD
}

fn bit(address: usize) -> u32 {
    (address / WORD % 64) as u32
}

/// The bits of the block that holds an address, which must be in mapped heap.
fn word(address: usize) -> &'static mut u64 {
    // SAFETY: `Cover` maps the bitmap along with the heap, and no use of a word outlasts its statement.
    unsafe { &mut *(word_address(address) as *mut u64) }
}

/// The part of the bitmap for one space.
pub struct Cover(Region);

impl Cover {
    pub const fn new(space: Range<usize>) -> Cover {
        assert!(word_address(space.end) <= plan::MARKS.end);
        Cover(Region::new(word_address(space.start)..word_address(space.end)))
    }

    pub fn grow_to(&mut self, space_end: usize) {
        self.0.grow_to(word_address(space_end) + WORD);
    }

    /// # Safety
    /// The space ends there from now on.
    pub unsafe fn shrink_to(&mut self, space_end: usize) {
        // SAFETY: bits beyond the space are not used.
        unsafe { self.0.shrink_to(word_address(space_end) + WORD) }
    }
}

#[inline]
pub fn is_set(address: usize) -> bool {
    *word(address) >> bit(address) & 1 != 0
}

#[inline]
pub fn set(address: usize) {
    *word(address) |= 1 << bit(address);
}

/// Sets the bit of each word in a range that is not empty.
#[inline]
pub fn set_range(range: Range<usize>) {
    let last = range.end - WORD;
    let (from_first, up_to_last) = (u64::MAX << bit(range.start), u64::MAX >> (63 - bit(last)));
    if range.start / BLOCK == last / BLOCK {
        *word(last) |= from_first & up_to_last;
    } else {
        *word(range.start) |= from_first;
        (range.start / BLOCK + 1..last / BLOCK).for_each(|block| *word(block * BLOCK) = u64::MAX);
        *word(last) |= up_to_last;
    }
}

/// Clears every block that the range touches.
pub fn clear(range: Range<usize>) {
    (range.start / BLOCK..range.end.div_ceil(BLOCK)).for_each(|block| *word(block * BLOCK) = 0);
}

/// How many bits are set in the block of an address.
#[inline]
pub fn count_in_block(address: usize) -> usize {
    word(address).count_ones() as usize
}

/// How many bits are set in the block of an address, before its own.
#[inline]
pub fn count_before(address: usize) -> usize {
    (*word(address) & !(u64::MAX << bit(address))).count_ones() as usize
}

/// The first address in the range whose bit is `wanted`, or else the range's end.
#[inline]
pub fn find(range: Range<usize>, wanted: bool) -> usize {
    let flip = if wanted { 0 } else { u64::MAX };
    let mut address = range.start;
    while address < range.end {
        let rest = (*word(address) ^ flip) >> bit(address);
        if rest != 0 {
            return range.end.min(address + rest.trailing_zeros() as usize * WORD);
        }
        address = (address / BLOCK + 1) * BLOCK;
    }
    range.end
}

/// The list of dirty words. It has room for all the words there are, so the barrier need not test for room.
pub struct DirtyList(Region);

const DIRTY_COUNT: *mut usize = DIRTY_WORDS as *mut usize;
const DIRTY_INDICES: *mut u32 = (DIRTY_WORDS + WORD) as *mut u32;

impl DirtyList {
    pub const fn new() -> DirtyList {
        DirtyList(Region::new(plan::DIRTY))
    }

    pub fn make_room(&mut self, heap_bytes: usize) {
        self.0.grow_to(DIRTY_INDICES as usize + heap_bytes / BLOCK * size_of::<u32>());
    }

    /// What the write barrier does. The slot is in old space or in a large object.
    pub fn remember(&mut self, slot: Slot) {
        if *word(slot.address()) == 0 {
            // SAFETY: there is room for each word of the bitmap once.
            unsafe {
                *DIRTY_INDICES.add(*DIRTY_COUNT) = (slot.address() >> BITMAP_SHIFT) as u32;
                *DIRTY_COUNT += 1;
            }
        }
        set(slot.address());
    }

    /// Visits each remembered slot, and forgets it.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(Slot)) {
        // SAFETY: the heap has made room, and only slots ever have their bits set while the program runs.
        unsafe {
            let indices = slice::from_raw_parts(DIRTY_INDICES, DIRTY_COUNT.replace(0));
            for (position, &index) in indices.iter().enumerate() {
                if let Some(&coming) = indices.get(position + PREFETCH_DISTANCE) {
                    let block = coming as usize * BLOCK;
                    prefetch(block + word(block).trailing_zeros() as usize * WORD);
                }
                let block = index as usize * BLOCK;
                Slot::for_each_in_mask(block, core::mem::take(word(block)), &mut visit);
            }
        }
    }
}
