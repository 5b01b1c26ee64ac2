//! aarch64.

use core::arch::{asm, naked_asm};

use super::Landing;
use crate::stack::watermark;
use crate::{foreign, process};

/// The kernel's `ucontext_t`, as far as the frame pointer.
#[repr(C)]
pub struct SignalContext {
    before: [usize; 52],
    pub frame_pointer: usize,
}

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("mov x29, xzr", "ldr x0, [sp]", "add x1, sp, 8", "bl {}", sym process::start)
}

/// The entry of a program that calls C, which does what libc's own `_start` would.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn jueju_start_with_libc() -> ! {
    naked_asm!(
        "mov x29, xzr",
        "mov x2, x0",
        "ldr x0, [sp]",
        "add x1, sp, 8",
        "mov x3, sp",
        "bl {}",
        sym foreign::start_libc,
    )
}

/// # Safety
/// `top` is the aligned end of memory that nothing else uses.
pub unsafe fn run_on_stack(top: usize, main: extern "C" fn() -> !) -> ! {
    // SAFETY: the caller gives the stack, and the old one is never returned to.
    unsafe { asm!("mov sp, x0", "mov x29, xzr", "blr x1", in("x0") top, in("x1") main, options(noreturn)) }
}

/// # Safety
/// The landing is that of a call that is still on the stack.
pub unsafe fn land(landing: Landing) -> ! {
    // SAFETY: a handler expects nothing of any other register.
    unsafe {
        asm!(
            "mov x29, x2",
            "mov sp, x3",
            "br x4",
            in("x4") landing.code,
            in("x2") landing.frame_pointer,
            in("x3") landing.stack_pointer,
            in("x0") landing.error,
            in("x21") landing.allocation_pointer,
            options(noreturn),
        )
    }
}

/// Where a marked frame returns to. Pops the true return address and goes there with all results intact.
#[unsafe(naked)]
pub unsafe extern "C" fn return_through_watermark() {
    naked_asm!(
        "adrp x16, {marks}",
        "ldr x17, [x16, :lo12:{marks}]",
        "ldr x30, [x17, -8]!",
        "str x17, [x16, :lo12:{marks}]",
        "ret",
        marks = sym watermark::RETURN_ADDRESSES,
    )
}

#[inline(always)]
pub fn frame_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, x29", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack, preserves_flags)) }
}

/// For the calls that `rustix` does not offer.
///
/// # Safety
/// The arguments are right for the call.
pub unsafe fn system_call(number: u32, arguments: [usize; 4]) {
    // SAFETY: this is the kernel's convention.
    unsafe {
        asm!(
            "svc 0",
            in("x8") number as usize,
            inout("x0") arguments[0] => _,
            in("x1") arguments[1],
            in("x2") arguments[2],
            in("x3") arguments[3],
            options(nostack),
        );
    }
}

/// Rust's precompiled atomics ask this whether they may use newer instructions. The answer is no.
#[unsafe(no_mangle)]
extern "C" fn getauxval(_kind: usize) -> usize {
    0
}

/// Debian builds the C parts of Rust's library with stack protection, which expects these two of libc.
#[unsafe(no_mangle)]
static __stack_chk_guard: usize = 0x00ff_0a0d_6a75_6500;

#[unsafe(no_mangle)]
extern "C" fn __stack_chk_fail() -> ! {
    panic!()
}
