//! The runtime that is linked into every Jueju program. It stands on the kernel alone, without libc.
//!
//! It holds what generated code cannot do for itself: starting and ending (`process`), collecting garbage
//! (`heap`), unwinding and tracing (`stack`), output, and the system calls behind the library (`library`).

#![no_std]

mod cell;
mod clock;
mod foreign;
mod heap;
mod huge_pages;
pub mod layout;
mod library;
mod machine;
mod memory;
mod message;
mod object;
mod output;
mod process;
mod region;
mod signal;
mod stack;
mod tables;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let mut message = message::Message::fatal();
    message.text("internal error in the Jueju runtime");
    if let Some(location) = info.location() {
        message.text(" at ").text(location.file()).text(":").number(location.line() as usize);
    }
    message.exit_with_trace(machine::frame_pointer())
}

/// Rust's precompiled libraries name this, but nothing unwinds through Rust.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
