//! Files and folders. A path is UTF-8 with a zero after it, and a failure gives its `errno` negated.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use linux_raw_sys::general::{__NR_getcwd, PATH_MAX};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::{BorrowedFd, FromRawFd, IntoRawFd, OwnedFd};
use rustix::fs::{self, FileType, Mode, OFlags, RawDir};
use rustix::io::{self, Errno, Result, retry_on_intr};

use super::system::offer;
use crate::object::Array;
use crate::{machine, output};

fn path(bytes: &[u8]) -> Result<&CStr> {
    CStr::from_bytes_until_nul(bytes).map_err(|_| Errno::INVAL)
}

fn attempt<Status: From<i32>>(operation: impl FnOnce() -> Result<Status>) -> Status {
    operation().unwrap_or_else(|error| (-error.raw_os_error()).into())
}

fn borrow(file: i32) -> BorrowedFd<'static> {
    // SAFETY: the library passes only standard input, or a file that it has opened and not yet closed.
    unsafe { BorrowedFd::borrow_raw(file) }
}

/// The purpose is 0 to read, 1 to replace and 2 to append.
#[unsafe(no_mangle)]
extern "C" fn jueju_open(name: Array<u8>, purpose: u32) -> i32 {
    let flags = match purpose {
        0 => OFlags::RDONLY,
        1 => OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
        _ => OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND,
    };
    let open = || fs::open(path(&name)?, flags | OFlags::CLOEXEC, Mode::from_raw_mode(0o666));
    attempt(|| retry_on_intr(open).map(IntoRawFd::into_raw_fd))
}

/// Reads into the buffer from `start` on. Gives the number of bytes, which is zero only at the end.
#[unsafe(no_mangle)]
extern "C" fn jueju_read(file: i32, mut buffer: Array<u8>, start: u32) -> i32 {
    if file == rustix::stdio::raw_stdin() {
        output::flush();
    }
    let file = borrow(file);
    attempt(|| {
        loop {
            match io::read(file, &mut buffer[start as usize..]) {
                Err(Errno::INTR) => {}
                Err(Errno::AGAIN) => {
                    _ = retry_on_intr(|| poll(&mut [PollFd::new(&file, PollFlags::IN)], None))?
                }
                result => return result.map(|count| count as i32),
            }
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn jueju_write(file: i32, bytes: Array<u8>) -> i32 {
    attempt(|| output::write_all(borrow(file), &bytes).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_close(file: i32) {
    // SAFETY: the library closes each file that it has opened once.
    drop(unsafe { OwnedFd::from_raw_fd(file) });
}

/// Gives 1 for a regular file, 2 for a folder and 0 for anything else.
#[unsafe(no_mangle)]
extern "C" fn jueju_file_kind(name: Array<u8>) -> i32 {
    attempt(|| {
        Ok(match FileType::from_raw_mode(fs::stat(path(&name)?)?.st_mode) {
            FileType::RegularFile => 1,
            FileType::Directory => 2,
            _ => 0,
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn jueju_file_size(name: Array<u8>) -> i64 {
    attempt(|| Ok(fs::stat(path(&name)?)?.st_size))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_make_folder(name: Array<u8>) -> i32 {
    attempt(|| fs::mkdir(path(&name)?, Mode::from_raw_mode(0o777)).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_remove(name: Array<u8>) -> i32 {
    attempt(|| match fs::unlink(path(&name)?) {
        Err(Errno::ISDIR) => fs::rmdir(path(&name)?).map(|()| 0),
        result => result.map(|()| 0),
    })
}

#[unsafe(no_mangle)]
extern "C" fn jueju_rename(old: Array<u8>, new: Array<u8>) -> i32 {
    attempt(|| fs::rename(path(&old)?, path(&new)?).map(|()| 0))
}

/// Offers the names in a folder, each with a `/` after it.
#[unsafe(no_mangle)]
extern "C" fn jueju_list_folder(name: Array<u8>, mut buffer: Array<u8>) -> i32 {
    attempt(|| {
        let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let mut records = [MaybeUninit::uninit(); 4096];
        let mut folder = RawDir::new(fs::open(path(&name)?, flags, Mode::empty())?, &mut records);
        let mut length = 0;
        while let Some(entry) = folder.next().transpose()? {
            let name = entry.file_name().to_bytes();
            if name != b"." && name != b".." {
                for part in [name, b"/"] {
                    length += offer(part, buffer.get_mut(length as usize..).unwrap_or_default());
                }
            }
        }
        Ok(length)
    })
}

/// Offers the path. rustix's `getcwd` needs an allocator.
#[unsafe(no_mangle)]
extern "C" fn jueju_current_folder(mut buffer: Array<u8>) -> i32 {
    let mut room = [0; PATH_MAX as usize];
    // SAFETY: the kernel writes no more than the length given.
    unsafe { machine::system_call(__NR_getcwd, [room.as_mut_ptr() as usize, room.len(), 0, 0]) };
    attempt(|| match path(&room)?.to_bytes() {
        name @ [b'/', ..] => Ok(offer(name, &mut buffer)),
        _ => Err(Errno::NOENT),
    })
}
