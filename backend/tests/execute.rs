//! Runs each program in `mir/` on both targets, with and without Cranelift's optimiser, and under collector
//! stress. A line that starts with `;>` is a line of its output.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::sync::RwLock;

use jueju_backend::{Cpu, Options, Target};
use jueju_mir::ir::Module;

/// A child that is started while another thread writes an executable would hold it open, so that it cannot run.
static WRITING: RwLock<()> = RwLock::new(());

fn executable(module: &Module, target: Target, optimize: bool) -> Vec<u8> {
    let options = Options { target, cpu: Cpu::Baseline, optimize, debug_info: false };
    jueju_backend::link(&jueju_backend::compile(module, &options).unwrap()).unwrap()
}

fn run(executable: &[u8], target: Target, collector: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program");
    {
        let _writing = WRITING.write().unwrap();
        fs::write(&path, executable).unwrap();
    }
    fs::set_permissions(&path, Permissions::from_mode(0o755)).unwrap();
    let mut command = Command::new(&path);
    if target != Target::host() {
        command = Command::new(format!("qemu-{}", target.architecture()));
        command.arg(&path);
    }
    let _running = WRITING.read().unwrap();
    let output = command.env("JUEJU_GC", collector).output().expect("`scripts/setup` installs qemu-user");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{} on {target} with `{collector}`: {errors}", output.status);
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

fn check(source: &str, collectors: &[&str]) {
    let module = jueju_mir::parse(source).unwrap();
    jueju_mir::verify(&module).unwrap();
    let expected: String =
        source.lines().filter_map(|line| line.strip_prefix(";> ")).flat_map(|line| [line, "\n"]).collect();
    for target in Target::ALL {
        for optimize in [false, true] {
            let bytes = executable(&module, target, optimize);
            assert!(bytes == executable(&module, target, optimize), "two builds differ");
            for collector in collectors {
                assert_eq!(run(&bytes, target, collector), expected, "on {target} with `{collector}`");
            }
        }
    }
}

#[test]
fn references_survive_calls_loops_and_joins() {
    check(include_str!("mir/roots.mir"), &["", "stress,verify"]);
}

#[test]
fn old_and_large_objects_keep_young_ones_alive() {
    check(include_str!("mir/barrier.mir"), &["verify", "stress"]);
}

#[test]
fn errors_unwind_a_deep_stack_that_has_been_scanned() {
    check(include_str!("mir/unwind.mir"), &["verify", "stress"]);
}

#[test]
fn a_cold_call_leaves_the_values_of_its_loop_intact() {
    check(include_str!("mir/cold_call.mir"), &["", "stress,verify"]);
}

#[test]
fn classes_are_told_apart_however_they_are_numbered() {
    check(include_str!("mir/classes.mir"), &[""]);
}
