//! Traces: which calls an error passed through, and how they are shown.

use super::walk::Walk;
use crate::layout::NONE;
use crate::message::Message;
use crate::tables;

const INNERMOST: usize = 24;
const OUTERMOST: usize = 8;

/// The origins of the innermost and the outermost calls, and a count of all.
#[derive(Clone, Copy)]
pub struct Trace {
    count: usize,
    innermost: [u32; INNERMOST],
    /// A ring.
    outermost: [u32; OUTERMOST],
}

impl Trace {
    pub const EMPTY: Trace = Trace { count: 0, innermost: [0; INNERMOST], outermost: [0; OUTERMOST] };

    #[inline]
    pub fn push(&mut self, origin: u32) {
        if origin == NONE {
            return;
        }
        match self.innermost.get_mut(self.count) {
            Some(place) => *place = origin,
            None => self.outermost[self.count % OUTERMOST] = origin,
        }
        self.count += 1;
    }

    pub fn print(&self) {
        self.innermost.iter().take(self.count).copied().for_each(print_call);
        let resumes_at = self.count.saturating_sub(OUTERMOST).max(INNERMOST);
        if resumes_at > INNERMOST {
            Message::new().text("    ……略去 ").number(resumes_at - INNERMOST).text(" 层调用……").send();
        }
        (resumes_at..self.count).for_each(|index| print_call(self.outermost[index % OUTERMOST]));
    }
}

/// One line for the call, and one for each call that it was inlined into.
fn print_call(mut index: u32) {
    while let Some(origin) = tables::origins().get(index as usize) {
        Message::new()
            .text("    在 ")
            .bytes(tables::name(origin.function).to_bytes())
            .text(" (")
            .bytes(tables::name(origin.file).to_bytes())
            .text(":")
            .number(origin.line as usize)
            .text(")")
            .send();
        index = origin.caller;
    }
}

pub fn print_stack(frame_pointer: usize) {
    let mut trace = Trace::EMPTY;
    Walk::new(frame_pointer).for_each(|activation| trace.push(activation.site.origin));
    trace.print();
}
