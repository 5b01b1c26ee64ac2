//! Decides whether new memory gets huge pages.
//!
//! They save most of the page faults and of the misses in the TLB, and usually cost a tenth as much as small pages.
//! But one can take far longer to come by: the kernel may have to compact memory first, and a virtual machine
//! may have to fetch it back from its host. So the first of each batch is timed, and after a slow one the next
//! few batches make do with small pages.

use core::ffi::c_void;
use core::ops::Range;

use rustix::mm::{Advice, madvise};

use crate::cell::Global;
use crate::clock;

/// About what a huge page's worth of small ones costs, the misses that follow included.
const SLOW_NANOSECONDS: usize = 2_500_000;
/// How many batches get small pages after a slow huge one. This doubles while they stay slow.
const SHORTEST_PAUSE: u32 = 1;
const LONGEST_PAUSE: u32 = 16;

static PAUSE: Global<u32> = Global::new(SHORTEST_PAUSE);
static PAUSE_LEFT: Global<u32> = Global::new(0);

/// # Safety
/// The range is mapped, is made of whole huge pages, and holds nothing yet.
pub unsafe fn choose_for(batch: Range<usize>) {
    if let Some(left) = PAUSE_LEFT.get().checked_sub(1) {
        PAUSE_LEFT.set(left);
        return advise(&batch, Advice::LinuxNoHugepage);
    }
    advise(&batch, Advice::LinuxHugepage);
    let start = clock::now();
    // SAFETY: the byte is mapped, and not in use.
    unsafe { (batch.start as *mut u8).write_volatile(0) };
    if clock::now() - start < SLOW_NANOSECONDS {
        PAUSE.set(SHORTEST_PAUSE);
    } else {
        advise(&batch, Advice::LinuxNoHugepage);
        PAUSE_LEFT.set(PAUSE.get());
        PAUSE.set(LONGEST_PAUSE.min(2 * PAUSE.get()));
    }
}

fn advise(range: &Range<usize>, advice: Advice) {
    // SAFETY: advice on pages changes no contents. A system without huge pages refuses it, harmlessly.
    let _ = unsafe { madvise(range.start as *mut c_void, range.len(), advice) };
}
