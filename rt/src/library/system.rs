//! The program's arguments, its environment and the clocks.

use rustix::event::poll;
use rustix::time::{ClockId, Timespec};

use crate::object::Array;
use crate::{clock, process};

/// Gives the length of the bytes, and copies them if they fit. The library tries again with more room.
pub fn offer(bytes: &[u8], buffer: &mut [u8]) -> i32 {
    if let Some(room) = buffer.get_mut(..bytes.len()) {
        room.copy_from_slice(bytes);
    }
    bytes.len() as i32
}

#[unsafe(no_mangle)]
extern "C" fn jueju_argument_count() -> u32 {
    process::argument_count() as u32
}

#[unsafe(no_mangle)]
extern "C" fn jueju_argument(index: u32, mut buffer: Array<u8>) -> i32 {
    process::argument(index as usize).map_or(-1, |argument| offer(argument.to_bytes(), &mut buffer))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_variable(name: Array<u8>, mut buffer: Array<u8>) -> i32 {
    if name.contains(&b'=') {
        return -1;
    }
    process::variable(&name).map_or(-1, |value| offer(value, &mut buffer))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_monotonic_nanoseconds() -> i64 {
    clock::nanoseconds(ClockId::Monotonic)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_wall_nanoseconds() -> i64 {
    clock::nanoseconds(ClockId::Realtime)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_sleep(milliseconds: i64) {
    let end = jueju_monotonic_nanoseconds().saturating_add(milliseconds.saturating_mul(1_000_000));
    while let left @ 1.. = end - jueju_monotonic_nanoseconds() {
        let time = Timespec { tv_sec: left / 1_000_000_000, tv_nsec: left % 1_000_000_000 };
        // Whatever ends the wait early, the loop waits for the rest.
        _ = poll(&mut [], Some(&time));
    }
}
