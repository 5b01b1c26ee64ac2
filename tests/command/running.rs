//! `jueju run`: the program takes the compiler's place.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Folder, JUEJU, Target, assert_holds};

const ECHO: &str = "事 入口(参：行<文>) 为\n  说(参)\n  说(听())\n  告警(\"完\")\n  退出(7)\n";

#[test]
fn arguments_input_and_status_pass_through() {
    let folder = Folder::with("回声.jue", ECHO);
    let calls: [&[&str]; 5] = [
        &["run", "回声.jue"],
        &["-run", "回声.jue"],
        &["回声.jue", "--run", "-O0", "--cpu", "baseline"],
        &["-language-version", "0.1", "-run", "回声.jue"],
        &["-t", Target::FOREIGN.name(), "-run", "回声.jue"],
    ];
    for call in calls {
        let outcome = folder.jueju(call).args(["--", "甲 乙", "-run", "--help"]).input("一行\n").run();
        outcome.assert_output("[甲 乙、-run、--help]\n一行\n");
        assert_eq!(outcome.failure(7), "完\n");
    }
}

#[test]
fn nothing_is_left_behind() {
    let (folder, scratch) = (Folder::with("甲.jue", "说(1)\n"), Folder::new());
    assert_eq!(folder.jueju(&["-run", "甲.jue"]).env("TMPDIR", scratch.path("")).run().success(), "1\n");
    assert_eq!(folder.names(), ["甲.jue"]);
    assert!(scratch.names().is_empty());
}

#[test]
fn a_signal_reaches_the_program() {
    let folder = Folder::with("等候.jue", "告警(\"就绪\")\n听()\n");
    let mut call = folder.jueju(&["run", "等候.jue"]);
    let mut child = call.command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    assert_eq!(BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap(), "就绪");
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn a_foreign_program_without_an_emulator_says_what_is_missing() {
    let folder = Folder::with("甲.jue", "说(1)\n");
    let call = folder.jueju(&["run", "-t", Target::FOREIGN.name(), "甲.jue"]).env("PATH", folder.path(""));
    assert_holds(&call.run().failure(2), &["qemu-user"]);
}

#[test]
fn a_modest_address_space_is_enough() {
    let folder = Folder::with("甲.jue", "说(行一(3、1、2)去排序())\n");
    for kilobytes in [400_000, 1_000_000, 1_200_000, 2_000_000] {
        let script = format!("ulimit -v {kilobytes} && exec \"$0\" -run 甲.jue");
        assert_eq!(folder.command("sh").args(["-c", &script, JUEJU]).run().success(), "[1、2、3]\n");
    }
}
