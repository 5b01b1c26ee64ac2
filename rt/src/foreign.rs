//! Calls into shared libraries. The linker keeps this, and its need of libc, only in programs that make them.

use core::ffi::{CStr, c_char, c_void};
use core::ptr;

use crate::layout::Binding;
use crate::message::Message;
use crate::{machine, output, process, tables};

type Arguments = *const *const c_char;

const RTLD_NOW: i32 = 2;
const UNBUFFERED: i32 = 2;

unsafe extern "C" {
    fn __libc_start_main(
        main: unsafe extern "C" fn(i32, Arguments) -> !,
        count: i32,
        arguments: Arguments,
        init: usize,
        fini: usize,
        loader_fini: usize,
        stack_end: usize,
    ) -> !;
    fn dlopen(name: *const c_char, flags: i32) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
    fn dlerror() -> *const c_char;
    fn setvbuf(stream: *mut c_void, buffer: *mut c_char, mode: i32, size: usize) -> i32;
    safe fn exit(status: i32) -> !;
}

/// # Safety
/// The arguments are what the dynamic loader left for the program's entry.
pub unsafe extern "C" fn start_libc(
    count: i32,
    arguments: Arguments,
    loader_fini: usize,
    stack_end: usize,
) -> ! {
    // SAFETY: this is the call that libc's own start-up file makes.
    unsafe { __libc_start_main(main, count, arguments, 0, 0, loader_fini, stack_end) }
}

unsafe extern "C" fn main(count: i32, arguments: Arguments) -> ! {
    process::TERMINATE.set(exit);
    // SAFETY: libc is started, its `stdout` holds a stream, and it passes the kernel's arguments on.
    unsafe {
        // What C prints must not wait in a buffer while later output of the program overtakes it.
        let stream = dlsym(ptr::null_mut(), c"stdout".as_ptr()).cast::<*mut c_void>();
        if !stream.is_null() {
            setvbuf(*stream, ptr::null_mut(), UNBUFFERED, 0);
        }
        process::start(count, arguments)
    }
}

/// Gives the address of a C function that is about to be called. It may print, or exit, so the output goes first.
#[unsafe(no_mangle)]
extern "C" fn jueju_prepare_foreign_call(binding: &mut Binding) -> u64 {
    output::flush();
    if binding.address == 0 {
        binding.address = look_up(tables::name(binding.library), tables::name(binding.symbol));
    }
    binding.address
}

#[cold]
fn look_up(library: &CStr, symbol: &CStr) -> u64 {
    // SAFETY: the names end with zeros, and `dlerror` gives null or such a string.
    let reason = unsafe {
        let handle = dlopen(library.as_ptr(), RTLD_NOW);
        let address = if handle.is_null() { handle } else { dlsym(handle, symbol.as_ptr()) };
        if !address.is_null() {
            return address as u64;
        }
        dlerror().as_ref().map_or(c"", |reason| CStr::from_ptr(reason))
    };
    Message::fatal()
        .text("动态链接失败：无法从 ")
        .bytes(library.to_bytes())
        .text(" 取得 ")
        .bytes(symbol.to_bytes())
        .text("：")
        .bytes(reason.to_bytes())
        .exit_with_trace(machine::frame_pointer())
}
