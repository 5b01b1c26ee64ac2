//! What can keep a right program from becoming an executable.

use std::fmt;

use crate::Target;

#[derive(Debug)]
pub enum Error {
    UnknownTarget(String),
    UnknownCpu(String),
    /// The compiler was built where Rust's library for this target was not to be had.
    MissingRuntime(Target),
    /// Cranelift refused a function, as it does one that is beyond its limits.
    Codegen {
        function: String,
        reason: String,
    },
    Link(String),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::UnknownTarget(name) => {
                write!(formatter, "unknown target `{name}`: the targets are x86_64-linux and aarch64-linux")
            }
            Error::UnknownCpu(name) => write!(formatter, "unknown CPU `{name}`: choose baseline or native"),
            Error::MissingRuntime(target) => write!(
                formatter,
                "this compiler was built without the runtime for {target}: \
                 run `scripts/setup` in its source folder, then build it again"
            ),
            Error::Codegen { function, reason } => {
                write!(formatter, "cannot generate code for {function}: {reason}")
            }
            Error::Link(reason) => write!(formatter, "cannot link: {reason}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<object::write::Error> for Error {
    fn from(error: object::write::Error) -> Error {
        Error::Link(error.to_string())
    }
}
