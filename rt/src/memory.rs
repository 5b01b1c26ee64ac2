//! The functions of libc that compiled Rust and generated code take for granted.
//!
//! Short runs, the usual kind, are handled without a loop, by two accesses that may overlap.

use core::arch::asm;
use core::mem::MaybeUninit;

#[cfg(target_arch = "x86_64")]
type Vector = MaybeUninit<core::arch::x86_64::__m128i>;
#[cfg(target_arch = "aarch64")]
type Vector = MaybeUninit<core::arch::aarch64::uint8x16_t>;

type Block = [Vector; 2];
const BLOCK: usize = size_of::<Block>();

/// Keeps LLVM from recognising a loop, and replacing it with a call to one of these functions.
#[inline(always)]
pub fn hide_loop() {
    // SAFETY: it does nothing.
    unsafe { asm!("", options(nostack, preserves_flags)) }
}

/// Copies between one and two `T`s' worth of bytes, reading all before writing any.
#[inline(always)]
unsafe fn move_ends<T>(to: *mut u8, from: *const u8, count: usize) {
    let last = count - size_of::<T>();
    // SAFETY: both ends lie within the caller's `count` bytes.
    unsafe {
        let (head, tail) = (from.cast::<T>().read_unaligned(), from.add(last).cast::<T>().read_unaligned());
        to.cast::<T>().write_unaligned(head);
        to.add(last).cast::<T>().write_unaligned(tail);
    }
}

/// Copies more than two blocks' worth, in whichever direction reads each byte before overwriting it.
#[inline(always)]
unsafe fn move_blocks(to: *mut u8, from: *const u8, count: usize) {
    let last = count - BLOCK;
    // SAFETY: no offset is above `last`.
    unsafe {
        let read = |offset| from.add(offset).cast::<Block>().read_unaligned();
        let write = |offset, block| to.add(offset).cast::<Block>().write_unaligned(block);
        let (head, tail) = (read(0), read(last));
        if (to as usize).wrapping_sub(from as usize) >= count {
            let mut offset = BLOCK - to as usize % BLOCK;
            while offset < last {
                write(offset, read(offset));
                offset += BLOCK;
                hide_loop();
            }
        } else {
            let mut end = count - (to as usize + count) % BLOCK;
            while end > BLOCK {
                end -= BLOCK;
                write(end, read(end));
                hide_loop();
            }
        }
        write(0, head);
        write(last, tail);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memmove(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    // SAFETY: each arm is given a count in the range that it handles.
    unsafe {
        match count {
            0 => {}
            1 => move_ends::<MaybeUninit<u8>>(to, from, count),
            2..4 => move_ends::<MaybeUninit<u16>>(to, from, count),
            4..8 => move_ends::<MaybeUninit<u32>>(to, from, count),
            8..16 => move_ends::<MaybeUninit<u64>>(to, from, count),
            16..32 => move_ends::<Vector>(to, from, count),
            32..=64 => move_ends::<Block>(to, from, count),
            _ => move_blocks(to, from, count),
        }
    }
    to
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    // Called through a pointer that LLVM cannot see through, or it would turn this back into `memcpy`.
    let copy: unsafe extern "C" fn(_, _, _) -> _ = core::hint::black_box(memmove);
    // SAFETY: `memmove` asks less of its caller.
    unsafe { copy(to, from, count) }
}

/// Fills at least `N` bytes, `N` at a time.
#[inline(always)]
unsafe fn fill<const N: usize>(to: *mut u8, byte: u8, count: usize) {
    let last = count - N;
    let mut offset = 0;
    // SAFETY: no offset is above `last`.
    unsafe {
        while offset < last {
            to.add(offset).cast::<[u8; N]>().write([byte; N]);
            offset += N;
            hide_loop();
        }
        to.add(last).cast::<[u8; N]>().write([byte; N]);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memset(to: *mut u8, byte: i32, count: usize) -> *mut u8 {
    // SAFETY: each arm is given a count in the range that it handles.
    unsafe {
        match count {
            0 => {}
            1..8 => fill::<1>(to, byte as u8, count),
            8..64 => fill::<8>(to, byte as u8, count),
            #[cfg(target_arch = "x86_64")]
            // The string instruction is slow to start, but then writes whole cache lines without reading them.
            2048.. => asm!(
                "rep stosb",
                inout("rdi") to => _,
                inout("rcx") count => _,
                in("al") byte as u8,
                options(nostack, preserves_flags),
            ),
            _ => fill::<64>(to, byte as u8, count),
        }
    }
    to
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, count: usize) -> i32 {
    let mut offset = 0;
    // SAFETY: all that is read lies within `count` bytes.
    unsafe {
        let word = |start: *const u8, offset| start.add(offset).cast::<u64>().read_unaligned();
        while offset + 8 <= count && word(left, offset) == word(right, offset) {
            offset += 8;
        }
        while offset < count {
            let difference = i32::from(*left.add(offset)) - i32::from(*right.add(offset));
            if difference != 0 {
                return difference;
            }
            offset += 1;
        }
    }
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcmp(left: *const u8, right: *const u8, count: usize) -> i32 {
    // SAFETY: the two have one contract.
    unsafe { memcmp(left, right, count) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn strlen(string: *const u8) -> usize {
    let mut length = 0;
    // SAFETY: the caller's string ends with a zero.
    while unsafe { *string.add(length) } != 0 {
        length += 1;
        hide_loop();
    }
    length
}
