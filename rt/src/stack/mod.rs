//! The program's stack: making it, walking it, and unwinding it.

pub mod trace;
pub mod unwind;
pub mod walk;
pub mod watermark;

use rustix::process::{Resource, getrlimit};

use crate::cell::Global;
use crate::region::{self, PAGE, plan};

const USUAL_SIZE: usize = 256 << 20;

/// The lowest address of the stack. Nothing is mapped for a long way below it.
static BOTTOM: Global<usize> = Global::new(plan::STACK.end);

/// What `ulimit -v` and `ulimit -d` allow.
pub fn mappable_bytes() -> usize {
    let limit = |resource| getrlimit(resource).current.map_or(usize::MAX, |bytes| bytes as usize);
    limit(Resource::As).min(limit(Resource::Data))
}

/// Maps the stack and gives its top. Pages take memory only once they are used.
pub fn create() -> usize {
    let size = USUAL_SIZE.min(mappable_bytes() / 4).next_multiple_of(PAGE);
    region::map(plan::STACK.end - size..plan::STACK.end);
    BOTTOM.set(plan::STACK.end - size);
    plan::STACK.end
}

pub fn size() -> usize {
    plan::STACK.end - BOTTOM.get()
}

pub fn is_guard(address: usize) -> bool {
    (plan::STACK.start..BOTTOM.get()).contains(&address)
}

/// The bytes in use above a frame.
pub fn depth(frame_pointer: usize) -> usize {
    plan::STACK.end - frame_pointer
}
