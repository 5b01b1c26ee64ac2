//! What the runtime itself says on standard error. It does without `core::fmt`, which is large.

use crate::stack::trace;
use crate::{output, process};

const CAPACITY: usize = 512;

pub struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl Message {
    pub fn new() -> Message {
        Message { bytes: [0; CAPACITY], length: 0 }
    }

    /// The last words of a program that is failing, which come after all its output.
    pub fn fatal() -> Message {
        output::finish(1);
        Message::new()
    }

    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Message {
        for &byte in bytes {
            if self.length >= CAPACITY {
                self.flush();
            }
            self.bytes[self.length] = byte;
            self.length += 1;
        }
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Message {
        self.bytes(text.as_bytes())
    }

    #[inline(never)]
    pub fn number(&mut self, number: usize) -> &mut Message {
        self.text(itoa::Buffer::new().format(number))
    }

    pub fn flush(&mut self) {
        // There is nowhere left to report that standard error cannot be written.
        let _ = output::write_all(output::standard_error(), &self.bytes[..self.length]);
        self.length = 0;
    }

    /// Ends the line and writes it.
    pub fn send(&mut self) {
        self.text("\n").flush();
    }

    /// Sends the message with a trace of the calls from `frame_pointer` outwards, and exits with 1.
    pub fn exit_with_trace(&mut self, frame_pointer: usize) -> ! {
        self.send();
        trace::print_stack(frame_pointer);
        process::exit(1)
    }
}
