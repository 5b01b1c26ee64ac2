//! Hunts for wrong code with random programs, each of which must print the same however it is compiled.
//!
//! `JUEJU_SEEDS=0..2000` chooses the programs, and `JUEJU_DEPTH` how deeply their blocks nest. If `KOTLINC` names a
//! Kotlin compiler, each program's Kotlin twin must print the same too.

#[path = "../support/mod.rs"]
pub mod support;

mod expressions;
mod generator;
mod kotlin;
mod rules;
mod statements;
mod twin;

use std::ops::Range;

use rayon::prelude::*;
use support::{Folder, Target};

const QUICK_SEEDS: Range<u64> = 0..40;

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("JUEJU_SEEDS") else { return QUICK_SEEDS };
    let (first, end) = text.split_once("..").expect("JUEJU_SEEDS is FIRST..END");
    first.parse().expect("FIRST is a number")..end.parse().expect("END is a number")
}

/// What the program prints in each way of building and running it, or how that failed.
fn outputs(source: &str) -> Vec<(&'static str, String)> {
    let folder = Folder::with("随机.jue", source);
    let run = |target: Target, collector: &str| {
        let outcome = folder.executable("program", target).env("JUEJU_GC", collector).run();
        format!("{}{}status {}", outcome.stdout, outcome.stderr, outcome.status)
    };
    let build_and_run = |target: Target, flags: &[&str]| {
        let built = folder
            .jueju(&["build", "-nowarn", "-t", target.name(), "-o", "program", "随机.jue"])
            .args(flags)
            .run();
        if built.status == 0 { run(target, "") } else { built.stderr }
    };
    vec![
        ("-O0", build_and_run(Target::HOST, &["-O0"])),
        ("optimised", build_and_run(Target::HOST, &[])),
        ("collector stress", run(Target::HOST, "stress")),
        ("the other target", build_and_run(Target::FOREIGN, &[])),
    ]
}

/// Says how the outputs differ, and keeps the program where it can be looked at.
fn fault(seed: u64, source: &str, outputs: &[(&str, String)]) -> Option<String> {
    let (first_way, first) = &outputs[0];
    let report = if first.ends_with("完\nstatus 0") {
        let (way, other) = outputs.iter().find(|(_, output)| output != first)?;
        let (line, (one, other)) = first
            .lines()
            .zip(other.lines().chain([""]))
            .enumerate()
            .find(|(_, (one, other))| one != other)?;
        format!("line {} is {one:?} with {first_way} but {other:?} with {way}", line + 1)
    } else {
        let start = first.floor_char_boundary(first.len().saturating_sub(600));
        format!("it did not run to its end:\n{}", &first[start..])
    };
    let kept = format!("{}/random_{seed}.jue", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&kept, source).expect("cargo's folder for tests is writable");
    Some(format!("{kept}: {report}\n"))
}

#[test]
fn random_programs_print_the_same_every_way() {
    let depth = std::env::var("JUEJU_DEPTH").map_or(3, |text| text.parse().expect("JUEJU_DEPTH is a number"));
    let programs: Vec<_> = seeds().map(|seed| (seed, generator::program(seed, depth))).collect();
    let from_kotlin = std::env::var_os("KOTLINC").map(|kotlinc| kotlin::outputs(&kotlinc, &programs));
    let check = |(index, (seed, program)): (usize, &(u64, twin::Twin))| {
        let mut outputs = outputs(&program.jueju);
        outputs.extend(from_kotlin.as_ref().map(|printed| ("Kotlin", format!("{}status 0", printed[index]))));
        fault(*seed, &program.jueju, &outputs)
    };
    let faults: Vec<_> = programs.par_iter().enumerate().filter_map(check).collect();
    assert!(
        faults.is_empty(),
        "{} of {} programs went wrong:\n{}",
        faults.len(),
        programs.len(),
        faults.concat()
    );
}
