//! The compiler makes many small allocations, for which the C library's allocator is much slower than mimalloc.
//!
//! The `mimalloc` crate always asks for an alignment, which takes a slower path than the plain calls made here.

use std::alloc::{GlobalAlloc, Layout};

use libmimalloc_sys as mimalloc;

/// Every block has at least this alignment.
const PLAIN_ALIGNMENT: usize = size_of::<usize>();

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: mimalloc gives blocks of the size and alignment that are asked for, and any thread may free them.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: any size will do, and a layout's alignment is a power of two.
        unsafe {
            match layout.align() {
                ..=PLAIN_ALIGNMENT => mimalloc::mi_malloc(layout.size()).cast(),
                alignment => mimalloc::mi_malloc_aligned(layout.size(), alignment).cast(),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's block came from this allocator.
        unsafe {
            match layout.align() {
                ..=PLAIN_ALIGNMENT => mimalloc::mi_realloc(block.cast(), size).cast(),
                alignment => mimalloc::mi_realloc_aligned(block.cast(), size, alignment).cast(),
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller's block came from this allocator.
        unsafe { mimalloc::mi_free(block.cast()) }
    }
}
