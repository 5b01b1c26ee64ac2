//! What the environment says about the heap: `JUEJU_GC`, `JUEJU_HEAP` and the limits of the system.

use core::ffi::CStr;

use rustix::fs::{Mode, OFlags};

use crate::message::Message;
use crate::{process, stack};

#[derive(Clone, Copy)]
pub struct Settings {
    pub stress: bool,
    pub verify: bool,
    pub statistics: bool,
    pub limit: Option<usize>,
}

impl Settings {
    pub const DEFAULT: Settings = Settings { stress: false, verify: false, statistics: false, limit: None };

    /// Ends the program if a variable cannot be understood.
    pub fn from_environment() -> Settings {
        let mut settings = Settings::DEFAULT;
        for switch in process::variable(b"JUEJU_GC").unwrap_or_default().split(|&byte| byte == b',') {
            match switch {
                b"" => {}
                b"stress" => settings.stress = true,
                b"verify" => settings.verify = true,
                b"stats" => settings.statistics = true,
                _ => refuse("JUEJU_GC", switch, "stress, verify or stats, separated by commas"),
            }
        }
        settings.limit = process::variable(b"JUEJU_HEAP").filter(|text| !text.is_empty()).map(|text| {
            parse_size(text).unwrap_or_else(|| refuse("JUEJU_HEAP", text, "a size such as 512K, 64M or 2G"))
        });
        settings
    }
}

fn refuse(variable: &str, found: &[u8], expected: &str) -> ! {
    Message::new()
        .text(variable)
        .text(": expected ")
        .text(expected)
        .text(", but found `")
        .bytes(found)
        .text("`")
        .send();
    process::exit(1)
}

/// A count of bytes that is not zero, with an optional unit.
fn parse_size(text: &[u8]) -> Option<usize> {
    let (digits, unit) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let shift = match unit {
        [] | [b'B' | b'b'] => 0,
        [letter] | [letter, b'B' | b'b'] | [letter, b'i', b'B'] => {
            10 + 10 * b"KMGT".iter().position(|unit| unit.eq_ignore_ascii_case(letter))?
        }
        _ => return None,
    };
    let count = digits
        .iter()
        .try_fold(0usize, |count, digit| count.checked_mul(10)?.checked_add((digit - b'0').into()))?;
    count.checked_mul(1 << shift).filter(|&size| size > 0)
}

/// The limit where `JUEJU_HEAP` sets none. It stops short of what the system would kill the program for.
pub fn default_limit() -> usize {
    let system = rustix::system::sysinfo();
    let memory = system.totalram as usize * system.mem_unit as usize;
    let container = [c"/sys/fs/cgroup/memory.max", c"/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let memory = container.into_iter().filter_map(size_in_file).fold(memory, usize::min);
    memory.min(stack::mappable_bytes().saturating_sub(stack::size())) / 4 * 3
}

fn size_in_file(path: &CStr) -> Option<usize> {
    let file = rustix::fs::open(path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty()).ok()?;
    let mut bytes = [0; 32];
    let length = rustix::io::read(file, &mut bytes).ok()?;
    parse_size(bytes[..length].trim_ascii())
}
