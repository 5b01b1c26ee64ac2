//! Reading the system's clocks.

use rustix::time::{ClockId, clock_gettime};

pub fn nanoseconds(clock: ClockId) -> i64 {
    let time = clock_gettime(clock);
    time.tv_sec.wrapping_mul(1_000_000_000).wrapping_add(time.tv_nsec)
}

/// In nanoseconds, for measuring how long something takes.
pub fn now() -> usize {
    nanoseconds(ClockId::Monotonic) as usize
}
