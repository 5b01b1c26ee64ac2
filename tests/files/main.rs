//! The tests that are files: programs with their expected output, 【测试】 suites, and the manual's examples.
//! `docs/testing.md` gives the formats.

mod manual;
mod programs;
#[path = "../support/mod.rs"]
pub mod support;

use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

fn main() -> ExitCode {
    let trials = [programs::trials(), manual::trials()].into_iter().flatten().collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// A test that is named after a path in the repository, and fails by panicking.
fn trial(path: &Path, variant: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    let name = path.strip_prefix(support::project("")).expect("tests are in the repository").display();
    Trial::test(format!("{name}:{variant}"), || {
        test();
        Ok(())
    })
}
