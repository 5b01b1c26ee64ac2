//! Keeps a deep stack from being scanned whole at every collection of the nursery.
//!
//! Once a frame has been scanned it holds only old objects, until its function runs again. To learn when
//! that is, the scan replaces a return address now and then with that of a stub. While the stub is there,
//! nothing beyond it has run, and the next scan can stop.

use super::walk::Walk;
use crate::cell::Global;
use crate::heap::slot::Slot;
use crate::machine;
use crate::region::{List, plan};

const FRAMES_BETWEEN_MARKS: usize = 64;

/// The addresses that were replaced, the outermost first.
pub static RETURN_ADDRESSES: Global<List<usize>> = Global::new(List::new(plan::WATERMARKS));

/// How many entries the scan in progress has added. If memory runs out, the trace must not count them.
static PENDING: Global<usize> = Global::new(0);

fn return_addresses() -> &'static mut List<usize> {
    // SAFETY: each use below is over within its statement.
    unsafe { RETURN_ADDRESSES.borrow() }
}

fn stub() -> usize {
    machine::return_through_watermark as *const () as usize
}

pub fn is_mark(address: usize) -> bool {
    address == stub()
}

pub fn count() -> usize {
    return_addresses().len() - PENDING.get()
}

pub fn return_address(index: usize) -> usize {
    return_addresses()[index]
}

/// Forgets the marks of frames that are being unwound.
pub fn keep(count: usize) {
    return_addresses().truncate(count);
}

/// Visits the roots of the frames that have run since the last call.
#[inline]
pub fn scan_new_frames(frame_pointer: usize, mut visit: impl FnMut(Slot)) {
    let older = count();
    for (index, activation) in Walk::new(frame_pointer).take_while(|frame| !frame.marked).enumerate() {
        activation.for_each_root(&mut visit);
        if (index + 1) % FRAMES_BETWEEN_MARKS == 0 {
            return_addresses().push(activation.return_slot as usize);
            PENDING.set(PENDING.get() + 1);
        }
    }
    PENDING.set(0);
    // Until here the new entries are slots, innermost first. They become what the slots held, outermost first.
    let new = &mut return_addresses()[older..];
    new.reverse();
    for entry in new {
        // SAFETY: the entry is the address of a return slot, and the stub will go where the slot pointed.
        *entry = unsafe { (*entry as *mut usize).replace(stub()) };
    }
}
