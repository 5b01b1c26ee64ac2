//! Runs a program that has just been compiled, straight from memory.
//!
//! The program takes this process's place. So its input, its signals and its exit status need no forwarding,
//! and there is no file to remove afterwards.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use jueju_backend::Target;
use rustix::fs::{MemfdFlags, memfd_create};

use crate::failure::{Failure, cause};

/// Returns only if the program cannot be started.
pub fn launch(executable: &[u8], target: Target, name: &Path, arguments: &[OsString]) -> Failure {
    let is_foreign = target != Target::host();
    // An emulator opens the file after it has started, so for it the file has to stay open.
    let file = match in_memory(executable, if is_foreign { MemfdFlags::empty() } else { MemfdFlags::CLOEXEC })
    {
        Ok(file) => file,
        Err(error) => return cannot_run(&error),
    };
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    if !is_foreign {
        return cannot_run(&Command::new(path).arg0(name).args(arguments).exec());
    }
    let architecture = target.architecture();
    for emulator in [format!("qemu-{architecture}"), format!("qemu-{architecture}-static")] {
        let error = emulate(&emulator, architecture).arg("-0").arg(name).arg(&path).args(arguments).exec();
        if error.kind() != ErrorKind::NotFound {
            return cannot_run(&error);
        }
    }
    Failure::WrongCall(say!(
        "在这台机器上运行 {target} 的程序需要 qemu-{architecture}（软件包 qemu-user）；`jueju build` 不需要它",
        "running a program for {target} here needs qemu-{architecture} (package qemu-user); `jueju build` does not",
    ))
}

fn in_memory(executable: &[u8], flags: MemfdFlags) -> io::Result<File> {
    let mut file = File::from(memfd_create("jueju", flags)?);
    file.write_all(executable)?;
    Ok(file)
}

fn emulate(emulator: &str, architecture: &str) -> Command {
    let mut command = Command::new(emulator);
    // A program that calls C needs the foreign C library, which distributions install here.
    if env::var_os("QEMU_LD_PREFIX").is_none() {
        command.arg("-L").arg(format!("/usr/{architecture}-linux-gnu"));
    }
    command
}

fn cannot_run(error: &io::Error) -> Failure {
    let cause = cause(error);
    Failure::WrongCall(say!("无法启动程序：{cause}", "cannot start the program: {cause}"))
}
