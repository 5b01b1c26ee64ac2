//! Large arrays, which have pages of their own and never move.

use core::ops::Range;

use super::bitmap::{self, Cover};
use crate::layout::{ARRAY_HEADER_SIZE, WORD};
use crate::object::Object;
use crate::region::{self, HUGE_PAGE, List, PAGE, Region, plan};

const CACHE_LINE: usize = 64;

#[derive(Clone, Copy)]
struct Allocation {
    object: usize,
    end: usize,
}

impl Allocation {
    fn pages(self) -> Range<usize> {
        self.object / PAGE * PAGE..self.end
    }
}

pub struct LargeSpace {
    region: Region,
    bitmap: Cover,
    /// Sorted by address.
    allocations: List<Allocation>,
    /// The search for room goes on in the gap before this allocation.
    cursor: usize,
    /// Free pages from here on read as zeros.
    stale_end: usize,
    pub bytes: usize,
}

impl LargeSpace {
    pub const fn new() -> LargeSpace {
        LargeSpace {
            region: Region::new(plan::LARGE),
            bitmap: Cover::new(plan::LARGE),
            allocations: List::new(plan::LARGE_LIST),
            cursor: 0,
            stale_end: plan::LARGE.start,
            bytes: 0,
        }
    }

    pub fn mapped_bytes(&self) -> usize {
        self.region.mapped().len()
    }

    pub fn objects(&self) -> impl Iterator<Item = Object> + '_ {
        // SAFETY: each allocation holds an array.
        self.allocations.iter().map(|allocation| unsafe { Object::at(allocation.object) })
    }

    fn gap_before(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(plan::LARGE.start, |before| self.allocations[before].end);
        start..self.allocations.get(index).map_or(usize::MAX, |allocation| allocation.pages().start)
    }

    /// A new array of zeros with this first word.
    pub fn allocate(&mut self, header: u64, bytes: usize) -> usize {
        // Elements start on a cache line, and on a different one in each array, so that arrays that are
        // walked in step do not compete for the same sets of the cache.
        let offset = (self.allocations.len() % 12 * 5 + 1) * CACHE_LINE - ARRAY_HEADER_SIZE as usize;
        let size = (offset + bytes).next_multiple_of(PAGE);
        while self.gap_before(self.cursor).len() < size {
            self.cursor += 1;
        }
        let start = self.gap_before(self.cursor).start;
        let allocation = Allocation { object: start + offset, end: start + size };
        // A large array is worth a huge page from the start.
        self.region.grow_to(allocation.end.max(plan::LARGE.start + HUGE_PAGE + 1));
        self.bitmap.grow_to(self.region.mapped().end);
        self.allocations.push(allocation);
        let moved = &mut self.allocations[self.cursor..];
        moved.copy_within(..moved.len() - 1, 1);
        moved[0] = allocation;
        self.bytes += size;
        // SAFETY: the pages are mapped, and free.
        unsafe {
            (allocation.object as *mut u8)
                .write_bytes(0, bytes.min(self.stale_end.saturating_sub(allocation.object)));
            *(allocation.object as *mut u64) = header;
        }
        allocation.object
    }

    /// Frees the arrays that are not marked, and unmarks the rest.
    pub fn sweep(&mut self) {
        let mut kept = 0;
        for index in 0..self.allocations.len() {
            let allocation = self.allocations[index];
            if bitmap::is_set(allocation.object) {
                bitmap::clear(allocation.object..allocation.object + WORD);
                self.allocations[kept] = allocation;
                kept += 1;
            } else {
                self.bytes -= allocation.pages().len();
                self.stale_end = self.stale_end.max(allocation.end);
            }
        }
        self.allocations.truncate(kept);
        self.cursor = 0;
    }

    /// Gives free pages back to the system, but for the first `bytes` in gaps that can hold `wanted`. Clearing
    /// those again costs far less than the faults that would bring them back.
    pub fn keep_room(&mut self, mut bytes: usize, wanted: usize) {
        let stale_end = core::mem::replace(&mut self.stale_end, plan::LARGE.start);
        for index in 0..=self.allocations.len() {
            let gap = self.gap_before(index);
            let stale = gap.start..gap.end.min(stale_end);
            let kept = if gap.len() > wanted { stale.len().min(bytes.next_multiple_of(PAGE)) } else { 0 };
            if kept > 0 {
                bytes = bytes.saturating_sub(kept);
                self.stale_end = stale.start + kept;
            }
            if kept < stale.len() {
                // SAFETY: only dead arrays lay in the gap.
                unsafe { region::discard(stale.start + kept..stale.end) };
            }
        }
        // SAFETY: there is nothing beyond the last array.
        unsafe {
            self.region.shrink_to(self.gap_before(self.allocations.len()).start.max(self.stale_end));
            self.bitmap.shrink_to(self.region.mapped().end);
        }
    }
}
