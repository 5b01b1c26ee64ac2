//! The start and the end of the program, its arguments and its environment.

use core::ffi::{CStr, c_char};
use core::slice;

use rustix::fd::BorrowedFd;
use rustix::fs::{Mode, OFlags, open};
use rustix::io::fcntl_getfd;

use crate::cell::Global;
use crate::{heap, machine, output, signal, stack};

type Strings = &'static [*const c_char];

static ARGUMENTS: Global<Strings> = Global::new(&[]);
static ENVIRONMENT: Global<Strings> = Global::new(&[]);

/// How the process ends. A program that calls C leaves that to libc, which has buffers of its own.
pub static TERMINATE: Global<extern "C" fn(i32) -> !> = Global::new(machine::exit_group);

unsafe extern "C" {
    /// Generated: calls the program's entry.
    safe fn main() -> !;
}

/// Runs the program.
///
/// # Safety
/// The arguments are the kernel's: the environment and the auxiliary vector follow them.
pub unsafe extern "C" fn start(count: i32, arguments: *const *const c_char) -> ! {
    // SAFETY: the caller promises that layout, in which each list ends with a null.
    unsafe {
        let environment = arguments.add(count as usize + 1);
        let variables = (0..).take_while(|&index| !(*environment.add(index)).is_null()).count();
        ARGUMENTS.set(slice::from_raw_parts(arguments, count as usize).get(1..).unwrap_or_default());
        ENVIRONMENT.set(slice::from_raw_parts(environment, variables));
        rustix::param::init(environment.cast_mut().cast());
    }
    occupy_closed_streams();
    signal::install();
    output::initialize();
    heap::initialize();
    // SAFETY: the stack is new and nothing else uses it.
    unsafe { machine::run_on_stack(stack::create(), main) }
}

/// If a standard stream is closed, the next file to be opened would take its number and receive what is printed.
/// What stands in for it reads as empty and cannot be written.
fn occupy_closed_streams() {
    // SAFETY: the descriptors are only asked whether they are open.
    let streams = [0, 1, 2].map(|number| unsafe { BorrowedFd::borrow_raw(number) });
    for _ in streams.into_iter().filter(|stream| fcntl_getfd(stream).is_err()) {
        core::mem::forget(open(c"/dev/null", OFlags::RDONLY, Mode::empty()));
    }
}

fn string(pointer: *const c_char) -> &'static CStr {
    // SAFETY: the kernel's strings end with a zero and last as long as the process.
    unsafe { CStr::from_ptr(pointer) }
}

/// Not counting the program's name.
pub fn argument_count() -> usize {
    ARGUMENTS.get().len()
}

pub fn argument(index: usize) -> Option<&'static CStr> {
    ARGUMENTS.get().get(index).copied().map(string)
}

pub fn variable(name: &[u8]) -> Option<&'static [u8]> {
    ENVIRONMENT
        .get()
        .iter()
        .find_map(|&entry| string(entry).to_bytes().strip_prefix(name)?.strip_prefix(b"="))
}

/// Flushes the output and ends the program.
pub fn exit(status: i32) -> ! {
    let status = output::finish(status);
    heap::report_statistics();
    TERMINATE.get()(status)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_exit(status: i32) -> ! {
    exit(status)
}
