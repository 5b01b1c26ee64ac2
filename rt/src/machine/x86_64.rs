//! x86-64.

use core::arch::{asm, naked_asm, x86_64};

use super::Landing;
use crate::stack::watermark;
use crate::{foreign, process};

/// The kernel's `ucontext_t`, as far as the frame pointer.
#[repr(C)]
pub struct SignalContext {
    before: [usize; 15],
    pub frame_pointer: usize,
}

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _start() -> ! {
    naked_asm!("xor ebp, ebp", "mov rdi, [rsp]", "lea rsi, [rsp + 8]", "call {}", sym process::start)
}

/// The entry of a program that calls C, which does what libc's own `_start` would.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn jueju_start_with_libc() -> ! {
    naked_asm!(
        "xor ebp, ebp",
        "mov rdi, [rsp]",
        "lea rsi, [rsp + 8]",
        "mov rcx, rsp",
        "call {}",
        sym foreign::start_libc,
    )
}

/// # Safety
/// `top` is the aligned end of memory that nothing else uses.
pub unsafe fn run_on_stack(top: usize, main: extern "C" fn() -> !) -> ! {
    // SAFETY: the caller gives the stack, and the old one is never returned to.
    unsafe {
        asm!("mov rsp, rdi", "xor ebp, ebp", "call rsi", in("rdi") top, in("rsi") main, options(noreturn))
    }
}

/// # Safety
/// The landing is that of a call that is still on the stack.
pub unsafe fn land(landing: Landing) -> ! {
    // SAFETY: a handler expects nothing of any other register.
    unsafe {
        asm!(
            "mov rbp, rsi",
            "mov rsp, rdi",
            "jmp rcx",
            in("rcx") landing.code,
            in("rsi") landing.frame_pointer,
            in("rdi") landing.stack_pointer,
            in("rax") landing.error,
            in("r15") landing.allocation_pointer,
            options(noreturn),
        )
    }
}

/// Where a marked frame returns to. Pops the true return address and goes there with all registers intact.
#[unsafe(naked)]
pub unsafe extern "C" fn return_through_watermark() {
    naked_asm!(
        "push rax",
        "push rax",
        "sub qword ptr [rip + {marks}], 8",
        "mov rax, [rip + {marks}]",
        "mov rax, [rax]",
        "mov [rsp + 8], rax",
        "pop rax",
        "ret",
        marks = sym watermark::RETURN_ADDRESSES,
    )
}

#[inline(always)]
pub fn frame_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, rbp", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults.
    unsafe { x86_64::_mm_prefetch::<{ x86_64::_MM_HINT_T0 }>(address as *const i8) }
}

/// For the calls that `rustix` does not offer.
///
/// # Safety
/// The arguments are right for the call.
pub unsafe fn system_call(number: u32, arguments: [usize; 4]) {
    // SAFETY: this is the kernel's convention.
    unsafe {
        asm!(
            "syscall",
            inout("rax") number as usize => _,
            in("rdi") arguments[0],
            in("rsi") arguments[1],
            in("rdx") arguments[2],
            in("r10") arguments[3],
            out("rcx") _,
            out("r11") _,
            options(nostack),
        );
    }
}
