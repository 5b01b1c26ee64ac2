//! Memory from the system. Each region has a fixed range of addresses and maps only as much of it as is
//! needed, so it grows without moving and takes nothing from `ulimit -v` in advance.

use core::ffi::c_void;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Range};
use core::slice;

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

use crate::layout::{BITMAP, DIRTY_WORDS, GIB, MIB, NURSERY};
use crate::message::Message;
use crate::{huge_pages, machine};

/// The largest page of any supported system.
pub const PAGE: usize = 64 << 10;
pub const HUGE_PAGE: usize = 2 << 20;

/// The plan of the address space. It fits the 39 bits of the smallest aarch64 kernels, and leaves a gap at
/// 128 GiB, where they put shared libraries if the stack is unlimited.
///
/// The busiest ends lie a few megabytes off the round addresses, each by a different amount. AMD's first-level
/// cache tells lines apart by their low 28 bits alone, so the globals, the oldest objects and their words in the
/// bitmap would otherwise keep evicting each other.
pub mod plan {
    use super::{BITMAP, DIRTY_WORDS, GIB, MIB, NURSERY, PAGE, Range};

    pub const MARKS: Range<usize> = BITMAP..DIRTY_WORDS;
    pub const DIRTY: Range<usize> = DIRTY_WORDS..12 * GIB;
    pub const DESTINATIONS: Range<usize> = 12 * GIB..14 * GIB;
    pub const LARGE_LIST: Range<usize> = 14 * GIB..15 * GIB;
    pub const WATERMARKS: Range<usize> = 15 * GIB..16 * GIB;
    pub const WORK: Range<usize> = 16 * GIB + 64 * MIB..29 * GIB;
    pub const UNFINISHED_ARRAYS: Range<usize> = 29 * GIB..30 * GIB;
    pub const STACK: Range<usize> = 30 * GIB..31 * GIB - 6 * MIB;
    pub const OLD: Range<usize> = 32 * GIB + 8 * MIB..127 * GIB;
    pub const LARGE: Range<usize> = 136 * GIB + 20 * MIB..255 * GIB;
    /// It has a page below the objects, for code that clears a little too far.
    pub const YOUNG: Range<usize> = NURSERY - PAGE..NURSERY + GIB;
}

#[cold]
pub fn refused() -> ! {
    Message::fatal().text("内存不足：系统不再提供更多内存").exit_with_trace(machine::frame_pointer())
}

/// Maps zeroed pages at exactly these addresses, or ends the program.
pub fn map(range: Range<usize>) {
    let flags = MapFlags::PRIVATE | MapFlags::NORESERVE | MapFlags::FIXED_NOREPLACE;
    let start = range.start as *mut c_void;
    // SAFETY: the flags forbid replacing what is mapped already.
    if unsafe { mmap_anonymous(start, range.len(), ProtFlags::READ | ProtFlags::WRITE, flags) } != Ok(start) {
        refused();
    }
}

/// Gives pages back to the system. They stay mapped, and read as zeros.
///
/// # Safety
/// Nothing in the range is needed.
pub unsafe fn discard(range: Range<usize>) {
    let start = range.start as *mut u8;
    // SAFETY: the caller gives up the contents.
    unsafe {
        if madvise(start.cast(), range.len(), Advice::LinuxDontNeed).is_err() {
            start.write_bytes(0, range.len());
        }
    }
}

pub struct Region {
    start: usize,
    end: usize,
    limit: usize,
    /// Below this, the size of the pages has been settled.
    undecided: usize,
}

impl Region {
    pub const fn new(range: Range<usize>) -> Region {
        Region { start: range.start, end: range.start, limit: range.end, undecided: range.start }
    }

    pub fn mapped(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Maps everything below `end`.
    #[inline]
    pub fn grow_to(&mut self, end: usize) {
        if end > self.end {
            self.extend(end);
        }
    }

    #[cold]
    #[inline(never)]
    fn extend(&mut self, end: usize) {
        // SAFETY: what is not mapped yet holds nothing.
        unsafe { self.reserve(self.end..end) }
    }

    /// Maps everything below the end of `room`, which is about to be filled from its start, perhaps only in part.
    /// A region that stays small keeps to small pages, and a larger one grows by whole huge pages.
    ///
    /// # Safety
    /// Nothing from the start of `room` onwards is in use.
    pub unsafe fn reserve(&mut self, room: Range<usize>) {
        if room.end > self.end {
            let end =
                room.end.next_multiple_of(if room.end - self.start <= HUGE_PAGE { PAGE } else { HUGE_PAGE });
            if end > self.limit {
                refused();
            }
            map(self.end..end);
            self.end = end;
        }
        let batch = room.start.next_multiple_of(HUGE_PAGE)..self.end / HUGE_PAGE * HUGE_PAGE;
        if self.end - self.start > HUGE_PAGE && batch.start >= self.undecided && !batch.is_empty() {
            self.undecided = batch.start + HUGE_PAGE;
            // SAFETY: it is mapped, and the caller has no use for its contents.
            unsafe { huge_pages::choose_for(batch) };
        }
    }

    /// Gives back the huge pages above `end`.
    ///
    /// # Safety
    /// Nothing from `end` onwards is needed.
    pub unsafe fn shrink_to(&mut self, end: usize) {
        let end = end.max(self.start + 1).next_multiple_of(HUGE_PAGE);
        // SAFETY: the caller gives up the contents.
        if end < self.end && unsafe { munmap(end as *mut c_void, self.end - end) }.is_ok() {
            (self.end, self.undecided) = (end, self.undecided.min(end));
        }
    }
}

/// A growing array in a region of its own.
#[repr(C)]
pub struct List<T> {
    /// First, because `machine::return_through_watermark` pops by changing it.
    top: usize,
    region: Region,
    items: PhantomData<T>,
}

impl<T: Copy> List<T> {
    pub const fn new(range: Range<usize>) -> List<T> {
        List { top: range.start, region: Region::new(range), items: PhantomData }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.with_stack(|stack| stack.push(item));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let item = *self.last()?;
        self.top -= size_of::<T>();
        Some(item)
    }

    /// Lends the list out as a stack whose top can stay in a register.
    #[inline(always)]
    pub fn with_stack(&mut self, work: impl FnOnce(&mut Stack<T>)) {
        let (top, Range { start, end }) = (self.top, self.region.mapped());
        let mut stack = Stack { start, top, end, list: self };
        work(&mut stack);
        self.top = stack.top;
    }

    pub fn truncate(&mut self, length: usize) {
        self.top = self.top.min(self.region.start + length * size_of::<T>());
    }

    /// Empties the list and gives back most of its memory.
    pub fn release(&mut self) {
        self.truncate(0);
        // SAFETY: no item is left.
        unsafe { self.region.shrink_to(self.top) };
    }
}

pub struct Stack<'a, T> {
    start: usize,
    top: usize,
    end: usize,
    list: &'a mut List<T>,
}

impl<T: Copy> Stack<'_, T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        let top = self.top + size_of::<T>();
        if top > self.end {
            self.list.region.extend(top);
            self.end = self.list.region.end;
        }
        // SAFETY: the place is mapped.
        unsafe { (self.top as *mut T).write(item) };
        self.top = top;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.top == self.start {
            return None;
        }
        self.top -= size_of::<T>();
        // SAFETY: everything below the top was pushed.
        Some(unsafe { *(self.top as *const T) })
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let start = self.region.start;
        // SAFETY: everything below the top was pushed.
        unsafe { slice::from_raw_parts(start as *const T, (self.top - start) / size_of::<T>()) }
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: everything below the top was pushed.
        unsafe { slice::from_raw_parts_mut(self.region.start as *mut T, self.len()) }
    }
}
