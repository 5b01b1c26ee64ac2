//! Signals: a fault below the stack is an overflow, and a failed write is an error rather than a death.

use core::mem::MaybeUninit;

use linux_raw_sys::general::{
    __NR_rt_sigaction, __NR_sigaltstack, SA_NODEFER, SA_ONSTACK, SA_RESETHAND, SA_SIGINFO, SIGPIPE, SIGSEGV,
    SIGXFSZ,
};
use rustix::process::{Signal, getpid, kill_process};

use crate::cell::Global;
use crate::message::Message;
use crate::{machine, output, process, stack};

/// Room for the kernel's record of the widest vector registers, and for printing a trace.
const HANDLER_STACK_SIZE: usize = 64 << 10;
static HANDLER_STACK: Global<MaybeUninit<[u8; HANDLER_STACK_SIZE]>> = Global::new(MaybeUninit::uninit());

const IGNORE: usize = 1;
/// x86-64 insists on this flag, even for a handler that never returns.
const SA_RESTORER: u32 = 0x0400_0000;

/// The start of the kernel's `siginfo_t`.
#[repr(C)]
struct Fault {
    codes: [i32; 4],
    address: usize,
}

pub fn install() {
    let stack = [&raw const HANDLER_STACK as usize, 0, HANDLER_STACK_SIZE];
    // SAFETY: the array has the layout of `stack_t`, and only the handler uses that memory.
    unsafe { machine::system_call(__NR_sigaltstack, [stack.as_ptr() as usize, 0, 0, 0]) };
    let flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND | SA_NODEFER | SA_RESTORER;
    set_action(SIGSEGV, on_fault as *const () as usize, flags);
    set_action(SIGPIPE, IGNORE, 0);
    set_action(SIGXFSZ, IGNORE, 0);
}

fn set_action(signal: u32, handler: usize, flags: u32) {
    let (restorer, mask) = (0, 0);
    let action = [handler, flags as usize, restorer, mask];
    let arguments = [signal as usize, action.as_ptr() as usize, 0, size_of::<u64>()];
    // SAFETY: the array has the layout of the kernel's `sigaction` on both targets.
    unsafe { machine::system_call(__NR_rt_sigaction, arguments) };
}

extern "C" fn on_fault(_signal: i32, fault: &Fault, context: &machine::SignalContext) -> ! {
    if stack::is_guard(fault.address) {
        Message::fatal()
            .text("栈溢出：调用层数过多，用尽了 ")
            .number(stack::size() >> 20)
            .text(" MB 的栈")
            .exit_with_trace(context.frame_pointer);
    }
    // Only C can fault elsewhere. The action is the default again, so the signal ends the program.
    output::finish(1);
    let _ = kill_process(getpid(), Signal::SEGV);
    process::exit(1)
}
