//! The ways in which the command fails, and the exit status of each.

use std::io::{self, ErrorKind};
use std::panic;
use std::path::Path;
use std::sync::Once;

use rustix::io::Errno;

use crate::cli::MessageFormat;
use crate::report;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(PartialEq, Eq, Debug)]
pub enum Failure {
    /// The program has errors, which have been shown.
    Refused,
    /// What was asked cannot be done: a wrong flag, a missing source, an unwritable output.
    WrongCall(String),
    /// The compiler panicked, and has said so.
    Internal,
}

impl Failure {
    pub fn reading(path: &Path, error: &io::Error) -> Failure {
        let (path, cause) = (path.display(), cause(error));
        Failure::WrongCall(say!("无法读取 {path}：{cause}", "cannot read {path}: {cause}"))
    }

    pub fn writing(path: &Path, error: &io::Error) -> Failure {
        let (path, cause) = (path.display(), cause(error));
        Failure::WrongCall(say!("无法写入 {path}：{cause}", "cannot write {path}: {cause}"))
    }

    /// Shows what has not been shown yet, and gives the exit status.
    pub fn conclude(self, format: MessageFormat) -> u8 {
        match self {
            Failure::Refused => 1,
            Failure::WrongCall(message) => {
                report::error(&message, format);
                2
            }
            // EX_SOFTWARE in sysexits.h.
            Failure::Internal => 70,
        }
    }
}

/// Why the system refused, in the user's language.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => say!("文件或目录不存在", "no such file or folder"),
        ErrorKind::PermissionDenied => say!("没有权限", "permission denied"),
        ErrorKind::IsADirectory => say!("这是一个目录", "it is a folder"),
        ErrorKind::NotADirectory => say!("路径中有一段不是目录", "a part of the path is not a folder"),
        ErrorKind::AlreadyExists => say!("已有同名的文件或目录", "a file or folder of that name exists"),
        ErrorKind::ReadOnlyFilesystem => say!("文件系统是只读的", "the file system is read-only"),
        ErrorKind::StorageFull => say!("磁盘空间不足", "no space is left on the device"),
        ErrorKind::InvalidFilename => say!("文件名太长", "the name is too long"),
        _ if Errno::from_io_error(error) == Some(Errno::LOOP) => {
            say!("符号链接指回了自己", "a symbolic link leads back to itself")
        }
        _ => error.to_string(),
    }
}

/// Makes a panic explain that the fault is the compiler's. Only the first does, since workers may panic together.
pub fn explain_panics(format: MessageFormat) {
    static EXPLAINED: Once = Once::new();
    let show_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        EXPLAINED.call_once(|| {
            report::error(&internal_error(), format);
            show_panic(panic);
        })
    }));
}

fn internal_error() -> String {
    let version = env!("CARGO_PKG_VERSION");
    say!(
        "编译器内部错误。这是 jueju {version} 自身的缺陷，不是你的程序的错。\n\
         请到本项目的问题追踪页报告，附上源文件、所用的命令和下面的信息。",
        "internal compiler error. This is a bug in jueju {version}, not in your program.\n\
         Please report it on the project's issue tracker, with the source, the command and the lines below.",
    )
}
