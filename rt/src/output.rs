//! Standard output, which is buffered, and standard error, which is not.

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::{AsFd, BorrowedFd};
use rustix::io::{Errno, Result};

use crate::cell::Global;
use crate::message::Message;
use crate::object::{Array, Text, Units, to_char};
use crate::process;

const CAPACITY: usize = 32 << 10;
const LONGEST_CHAR: usize = 4;

struct Buffer {
    bytes: [u8; CAPACITY],
    length: usize,
    on_terminal: bool,
}

static BUFFER: Global<Buffer> = Global::new(Buffer { bytes: [0; CAPACITY], length: 0, on_terminal: false });

fn buffer() -> &'static mut Buffer {
    // SAFETY: each function here takes the buffer once. Those that end the program take it again, but never
    // return to the first user.
    unsafe { BUFFER.borrow() }
}

fn standard_output() -> BorrowedFd<'static> {
    // SAFETY: the runtime never closes it.
    unsafe { rustix::stdio::stdout() }
}

pub fn standard_error() -> BorrowedFd<'static> {
    // SAFETY: the runtime never closes it.
    unsafe { rustix::stdio::stderr() }
}

pub fn initialize() {
    buffer().on_terminal = rustix::termios::isatty(standard_output());
}

/// Writes all the bytes, however often the system stops short.
pub fn write_all(file: impl AsFd, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        match rustix::io::write(&file, bytes) {
            Ok(0) => return Err(Errno::IO),
            Ok(written) => bytes = &bytes[written..],
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => match poll(&mut [PollFd::new(&file, PollFlags::OUT)], None) {
                Ok(_) | Err(Errno::INTR) => {}
                Err(error) => return Err(error),
            },
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

impl Buffer {
    fn write_out(&mut self) -> Result<()> {
        // The bytes stay until they are written, in case the stack overflows on the way.
        let result = write_all(standard_output(), &self.bytes[..self.length]);
        self.length = 0;
        result
    }

    #[inline(never)]
    fn flush(&mut self) {
        if let Err(error) = self.write_out() {
            process::exit(status_after(error, 0));
        }
    }

    fn push_bytes(&mut self, mut bytes: &[u8]) {
        loop {
            let (now, later) = bytes.split_at(bytes.len().min(CAPACITY - self.length));
            self.bytes[self.length..][..now.len()].copy_from_slice(now);
            self.length += now.len();
            if later.is_empty() {
                return;
            }
            self.flush();
            bytes = later;
        }
    }

    fn push_codes(&mut self, codes: impl Iterator<Item = u32>) {
        for code in codes {
            if self.length > CAPACITY - LONGEST_CHAR {
                self.flush();
            }
            self.length += to_char(code).encode_utf8(&mut self.bytes[self.length..][..LONGEST_CHAR]).len();
        }
    }

    fn push_text(&mut self, text: Text) {
        match text.units() {
            Units::Narrow(units) if units.is_ascii() => self.push_bytes(units),
            Units::Narrow(units) => self.push_codes(units.iter().map(|&unit| unit.into())),
            Units::Medium(units) => self.push_codes(units.iter().map(|&unit| unit.into())),
            Units::Wide(units) => self.push_codes(units.iter().copied()),
        }
    }

    /// On a terminal, a line is shown as soon as it is whole.
    fn end_print(&mut self) {
        if self.on_terminal && self.bytes[..self.length].contains(&b'\n') {
            self.flush();
        }
    }
}

/// The status to end with after a failed write. A reader that has left wants no more, which is no failure.
fn status_after(error: Errno, status: i32) -> i32 {
    if error == Errno::PIPE {
        return status;
    }
    let reason = match error {
        Errno::NOSPC | Errno::DQUOT => "空间不足",
        Errno::FBIG => "文件过大",
        Errno::BADF => "它没有为写入而打开",
        _ => "系统拒绝写入",
    };
    let code = error.raw_os_error() as usize;
    Message::new()
        .text("读写错误：无法写入标准输出：")
        .text(reason)
        .text(" (errno ")
        .number(code)
        .text(")")
        .send();
    1
}

/// Ends the program if the output cannot be written.
pub fn flush() {
    let buffer = buffer();
    if buffer.length > 0 {
        buffer.flush();
    }
}

/// Flushes for a program that is about to end with `status`, and gives the status it should end with.
pub fn finish(status: i32) -> i32 {
    buffer().write_out().map_or_else(|error| status_after(error, status), |()| status)
}

fn print(push: impl FnOnce(&mut Buffer)) {
    let buffer = buffer();
    push(buffer);
    buffer.end_print();
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print(text: Text) {
    print(|buffer| buffer.push_text(text));
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print_line(text: Text) {
    print(|buffer| {
        buffer.push_text(text);
        buffer.push_bytes(b"\n");
    });
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print_bytes(bytes: Array<u8>, count: u32) {
    print(|buffer| buffer.push_bytes(&bytes[..count as usize]));
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print_char(code: u32) {
    print(|buffer| buffer.push_codes([code].into_iter()));
}

#[unsafe(no_mangle)]
extern "C" fn jueju_print_integer(value: i64) {
    buffer().push_bytes(itoa::Buffer::new().format(value).as_bytes());
}

#[unsafe(no_mangle)]
extern "C" fn jueju_flush() {
    flush();
}

/// The output goes first, so that the two streams keep their order where they share a file.
#[unsafe(no_mangle)]
extern "C" fn jueju_print_error(text: Text) {
    let written = buffer().write_out();
    let mut message = Message::new();
    for char in text.chars() {
        message.text(char.encode_utf8(&mut [0; LONGEST_CHAR]));
    }
    message.flush();
    // A closed pipe must not hide the report of an uncaught error, so it is left for the next write to find.
    if let Err(error) = written
        && error != Errno::PIPE
    {
        process::exit(status_after(error, 1));
    }
}
