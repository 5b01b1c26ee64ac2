//! The machines that code is made for.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// Linux on one architecture.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Target {
    X86_64,
    Aarch64,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    /// The target of the architecture that the compiler itself runs on.
    pub fn host() -> Target {
        if cfg!(target_arch = "aarch64") { Target::Aarch64 } else { Target::X86_64 }
    }

    /// As `-t` and `【平台】` spell it.
    pub fn name(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64-linux",
            Target::Aarch64 => "aarch64-linux",
        }
    }

    /// As triples and qemu spell it.
    pub fn architecture(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64",
            Target::Aarch64 => "aarch64",
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Target {
    type Err = Error;

    /// Accepts a target's name or a full triple, such as `aarch64-unknown-linux-gnu`.
    fn from_str(text: &str) -> Result<Target, Error> {
        let parts: Vec<&str> = text.split('-').collect();
        let system = match &parts[1..] {
            ["unknown" | "pc", system @ ..] => system,
            system => system,
        };
        match (parts[0], system) {
            ("x86_64" | "amd64", ["linux"] | ["linux", "gnu" | "musl"]) => Ok(Target::X86_64),
            ("aarch64" | "arm64", ["linux"] | ["linux", "gnu" | "musl"]) => Ok(Target::Aarch64),
            _ => Err(Error::UnknownTarget(text.to_owned())),
        }
    }
}

/// Which optional instructions the code may use.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Cpu {
    /// x86-64-v2 (SSE4.2 and POPCNT), or Armv8.0.
    #[default]
    Baseline,
    /// All that this machine has. For another architecture than this machine's, the baseline.
    Native,
}

impl FromStr for Cpu {
    type Err = Error;

    fn from_str(text: &str) -> Result<Cpu, Error> {
        match text {
            "baseline" => Ok(Cpu::Baseline),
            "native" => Ok(Cpu::Native),
            _ => Err(Error::UnknownCpu(text.to_owned())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_triples_are_targets() {
        for target in Target::ALL {
            assert_eq!(target.name().parse::<Target>().ok(), Some(target));
            let triple = format!("{}-unknown-linux-gnu", target.architecture());
            assert_eq!(triple.parse::<Target>().ok(), Some(target));
        }
    }

    #[test]
    fn other_systems_are_refused() {
        for text in ["", "x86_64", "x86_64-pc-windows-gnu", "riscv64-linux", "aarch64-linux-android"] {
            assert!(text.parse::<Target>().is_err(), "{text}");
        }
    }
}
