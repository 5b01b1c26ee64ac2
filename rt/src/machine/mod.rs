//! The few things that must be said in each architecture's own instructions.

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub use aarch64::*;
#[cfg(target_arch = "x86_64")]
pub use x86_64::*;

/// The registers that a handler of errors starts with.
pub struct Landing {
    pub code: usize,
    pub frame_pointer: usize,
    pub stack_pointer: usize,
    pub error: usize,
    pub allocation_pointer: usize,
}

pub extern "C" fn exit_group(status: i32) -> ! {
    loop {
        // SAFETY: the call takes no pointers.
        unsafe { system_call(linux_raw_sys::general::__NR_exit_group, [status as usize, 0, 0, 0]) };
    }
}
