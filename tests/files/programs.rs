//! Runs each test program, 【测试】 suite and example on both targets, unoptimised and optimised,
//! with and without collector stress.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::support::{Call, Folder, Target, assert_holds, project, project_files};
use crate::trial;

/// One way to compile a program.
#[derive(Clone, Copy)]
struct Build {
    target: Target,
    flags: &'static [&'static str],
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |path: &Path, test: fn(&Path, Build)| {
        for target in Target::ALL {
            for (level, flags) in [("O0", &["-O0"][..]), ("optimised", &[])] {
                let (owned, variant) = (path.to_owned(), format!("{}:{level}", target.architecture()));
                trials.push(trial(path, &variant, move || test(&owned, Build { target, flags })));
            }
        }
    };
    for program in programs(&project("tests/programs")) {
        add(&program, |program, build| run_cases(program, build, &[program.to_owned()]));
    }
    let examples: Vec<_> = children(&project("examples")).into_iter().filter(|path| path.is_dir()).collect();
    for suite in children(&project("tests/library")).iter().chain(&examples) {
        add(suite, run_suite);
    }
    for cases in examples.iter().map(|example| example.join("cases")).filter(|cases| cases.is_dir()) {
        add(&cases, run_example);
    }
    trials
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the folder is readable").path()).collect();
    paths.sort();
    paths
}

/// Every `NAME.jue` and `NAME.d` at or under `path`.
fn programs(path: &Path) -> Vec<PathBuf> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("jue" | "d") => vec![path.to_owned()],
        _ if path.is_dir() => children(path).iter().flat_map(|child| programs(child)).collect(),
        _ => Vec::new(),
    }
}

/// Runs the call as it is, and then under collector stress unless the case is made to allocate a lot.
fn with_each_collector(case: &Path, call: impl Fn() -> Call, judge: impl Fn(Call)) {
    judge(call());
    if !case.file_stem().is_some_and(|stem| stem.to_string_lossy().ends_with("_heavy")) {
        judge(call().env("JUEJU_GC", "stress"));
    }
}

fn run_suite(suite: &Path, build: Build) {
    let folder = Folder::new();
    let call = || folder.jueju(&["test", "-t", build.target.name()]).args(build.flags).args([suite]);
    with_each_collector(suite, call, |call| call.run().assert_status(0));
}

fn run_example(cases: &Path, build: Build) {
    let outputs = project_files(&cases.to_string_lossy(), "out");
    assert!(!outputs.is_empty(), "the folder has no case");
    run_cases(cases.parent().expect("cases are inside their example"), build, &outputs);
}

/// Builds `program`, and runs it once for each case: the `.out`, `.in`, `.args` and `.exit` files of one stem.
fn run_cases(program: &Path, build: Build, cases: &[PathBuf]) {
    let folder = Folder::new();
    folder.build(program, build.target, build.flags);
    for case in cases {
        let beside = |extension| fs::read_to_string(case.with_extension(extension)).ok();
        let output = beside("out").expect("a case has a .out file");
        let (arguments, exit) = (beside("args").unwrap_or_default(), beside("exit").unwrap_or("0".into()));
        let exit: Vec<_> = exit.lines().collect();
        let input = fs::read(case.with_extension("in")).unwrap_or_default();
        let call = || folder.executable("program", build.target).args(arguments.lines()).input(input.clone());
        with_each_collector(case, call, |call| {
            let outcome = call.run();
            outcome.assert_output(&output);
            assert_holds(&outcome.failure(exit[0].parse().expect("a status comes first")), &exit[1..]);
        });
    }
}
