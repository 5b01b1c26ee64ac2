//! Runs the Kotlin twins. Starting its compiler is slow, so many go into each call, and outputs are cached.

use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::Folder;
use crate::twin::Twin;

const PROGRAMS_PER_CALL: usize = 500;
const SEPARATOR: &str = "\u{1}\n";

/// The 况物 in the prelude has its cases in each program, so each package gets its own.
const PRELUDE: &str = include_str!("prelude.kt");

fn cached(program: &Twin) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    (PRELUDE, &program.kotlin).hash(&mut hasher);
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("kotlin_{:016x}.out", hasher.finish()))
}

/// What each program prints.
pub fn outputs(kotlinc: &OsStr, programs: &[(u64, Twin)]) -> Vec<String> {
    let missing: Vec<_> = programs.iter().filter(|(_, program)| !cached(program).exists()).collect();
    missing.chunks(PROGRAMS_PER_CALL).for_each(|batch| run_batch(kotlinc, batch));
    programs
        .iter()
        .map(|(_, program)| std::fs::read_to_string(cached(program)).expect("it was just run"))
        .collect()
}

fn run_batch(kotlinc: &OsStr, batch: &[&(u64, Twin)]) {
    let folder = Folder::new();
    let (shared, own) =
        PRELUDE.split_at(PRELUDE.find("sealed class").expect("the prelude ends in its sealed class"));
    let mut calls = String::new();
    for (seed, program) in batch {
        folder.write(
            &format!("p{seed}.kt"),
            format!("package p{seed}\nimport prelude.*\n{own}{}", program.kotlin),
        );
        calls += &format!("p{seed}.main(); println('\\u0001')\n");
    }
    folder.write("prelude.kt", format!("package prelude\n{shared}"));
    folder.write("main.kt", format!("fun main() {{\n{calls}}}\n"));
    let mut compile = Command::new(kotlinc);
    compile
        .args(["-J-Xmx6g", "-J-XX:+UseSerialGC", "-nowarn", "-include-runtime", "-d"])
        .args([folder.path("all.jar"), folder.path("")]);
    run(&mut compile, &folder);
    let printed = run(
        Command::new("java").args([
            "-Dfile.encoding=UTF-8",
            "-Dstdout.encoding=UTF-8",
            "-cp",
            "all.jar",
            "MainKt",
        ]),
        &folder,
    );
    for ((_, program), output) in batch.iter().zip(printed.split(SEPARATOR)) {
        std::fs::write(cached(program), output).expect("cargo's folder for tests is writable");
    }
}

fn run(command: &mut Command, folder: &Folder) -> String {
    let output = command.current_dir(folder.path("")).output().expect("Kotlin and Java are installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}
