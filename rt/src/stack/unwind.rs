//! Throwing: finding the nearest handler, and noting the calls on the way there.
//!
//! A handler may pass its error on, after a 终焉 that has itself thrown and caught others. So the traces of
//! caught errors are kept on a small stack, each until its handler is left behind or reached again.

use super::trace::Trace;
use super::walk::{Activation, Walk};
use super::watermark;
use crate::cell::Global;
use crate::heap::slot::Slot;
use crate::layout::{NONE, Table};
use crate::machine::{self, Landing};
use crate::message::Message;
use crate::object::Object;
use crate::tables;

const CAPACITY: usize = 32;

#[derive(Clone, Copy)]
struct Caught {
    error: usize,
    frame_pointer: usize,
    handler: u32,
    trace: Trace,
}

struct History {
    caught: [Caught; CAPACITY],
    length: usize,
}

static HISTORY: Global<History> = Global::new(History {
    caught: [Caught { error: 0, frame_pointer: 0, handler: 0, trace: Trace::EMPTY }; CAPACITY],
    length: 0,
});

fn history() -> &'static mut History {
    // SAFETY: no function that takes the history calls another that does.
    unsafe { HISTORY.borrow() }
}

impl History {
    fn trace_of(&self, error: Object) -> Option<&Trace> {
        let latest = self.caught[..self.length].iter().rfind(|caught| caught.error == error.address())?;
        Some(&latest.trace)
    }

    fn record(&mut self, error: Object, catcher: &Activation, trace: &Trace) {
        let (frame_pointer, handler) = (catcher.frame_pointer, catcher.site.handler);
        for index in (0..self.length).rev() {
            let caught = &self.caught[index];
            let is_reached_again = caught.frame_pointer == frame_pointer && caught.handler == handler;
            if caught.frame_pointer < frame_pointer || is_reached_again || caught.error == error.address() {
                self.remove(index);
            }
        }
        if self.length == CAPACITY {
            // The outermost and the latest are the likeliest to be passed on.
            self.remove(CAPACITY / 2);
        }
        self.caught[self.length] = Caught { error: error.address(), frame_pointer, handler, trace: *trace };
        self.length += 1;
    }

    fn remove(&mut self, index: usize) {
        if index + 1 < self.length {
            self.caught.copy_within(index + 1..self.length, index);
        }
        self.length -= 1;
    }
}

/// Visits the errors whose traces are kept, for the collector.
pub fn for_each_root(mut visit: impl FnMut(Slot)) {
    let history = history();
    for caught in &mut history.caught[..history.length] {
        // SAFETY: the field holds a reference.
        visit(unsafe { Slot::at(&raw mut caught.error as usize) });
    }
}

/// `frame_pointer` is that of the generated helper which the thrower called.
#[unsafe(no_mangle)]
extern "C" fn jueju_throw(
    error: Object,
    resumed: bool,
    frame_pointer: usize,
    allocation_pointer: usize,
) -> ! {
    let history = history();
    let earlier = if resumed { history.trace_of(error) } else { None };
    let mut trace = earlier.copied().unwrap_or(Trace::EMPTY);
    // The function that resumes an error is in its trace already, with the line that failed.
    let mut is_recorded = earlier.is_some();
    let mut walk = Walk::new(frame_pointer);
    while let Some(activation) = walk.next() {
        if !core::mem::take(&mut is_recorded) {
            trace.push(activation.site.origin);
        }
        if activation.site.handler != NONE {
            history.record(error, &activation, &trace);
            watermark::keep(walk.watermarks);
            let landing = Landing {
                code: tables::extent(Table::Code).address + activation.site.handler as usize,
                frame_pointer: activation.frame_pointer,
                stack_pointer: activation.stack_pointer(),
                error: error.address(),
                allocation_pointer,
            };
            // SAFETY: the walk found that call on the stack.
            unsafe { machine::land(landing) }
        }
    }
    Message::fatal().text("报告未接住的错误时，又抛下了错误").exit_with_trace(frame_pointer)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print_trace(error: Object) {
    if let Some(trace) = history().trace_of(error) {
        trace.print();
    }
}
