//! `jueju build`: what it writes, where, and what it never writes.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{Folder, JUEJU, Target, assert_holds};

const HELLO: &str = "说(\"你好\")\n";

fn hello() -> Folder {
    Folder::with("问好.jue", HELLO)
}

#[test]
fn a_source_alone_builds_to_its_stem() {
    let folder = hello();
    assert_eq!(folder.jueju(&["问好.jue"]).run().success(), "");
    assert_eq!(folder.names(), ["问好", "问好.jue"]);
    assert_eq!(folder.executable("问好", Target::HOST).run().success(), "你好\n");
}

#[test]
fn a_folder_builds_to_its_name_or_inside_itself() {
    let folder = Folder::with("作品/诗/main.jue", HELLO);
    folder.jueju(&["build", "作品/诗/"]).run().success();
    assert_eq!(folder.executable("诗", Target::HOST).run().success(), "你好\n");
    folder.jueju(&["build", "作品"]).run().success();
    assert_eq!(folder.executable("作品/作品", Target::HOST).run().success(), "你好\n");
}

#[test]
fn the_output_folder_is_made() {
    let folder = hello();
    folder.jueju(&["-d", "出 品/甲", "问好.jue"]).run().success();
    folder.jueju(&["-d", "出 品/甲", "-o", "别名", "问好.jue"]).run().success();
    for name in ["出 品/甲/问好", "出 品/甲/别名"] {
        assert_eq!(folder.executable(name, Target::HOST).run().success(), "你好\n");
    }
}

#[test]
fn the_lone_compiler_builds_static_executables_for_both_targets() {
    for target in Target::ALL {
        let folder = hello();
        let triple = format!("{}-unknown-linux-gnu", target.architecture());
        let mut call = folder.command(JUEJU).args(["-t", &triple, "问好.jue"]);
        call.command.env_clear().env("PATH", "");
        call.run().success();
        assert_eq!(folder.executable("问好", target).run().success(), "你好\n");
        let executable = fs::read(folder.path("问好")).unwrap();
        assert!(!executable.windows(8).any(|window| window == b"ld-linux"), "it asks for a dynamic loader");
    }
}

#[test]
fn every_form_can_be_written() {
    let folder = Folder::with("甲.jue", "事 入口() 为\n  说(听())\n");
    for form in ["obj", "asm", "clif", "mir"] {
        folder.jueju(&["-T", form, "-O0", "甲.jue"]).run().success();
    }
    assert_eq!(folder.names(), ["甲.clif", "甲.jue", "甲.mir", "甲.o", "甲.s"]);
    assert!(fs::read(folder.path("甲.o")).unwrap().starts_with(b"\x7fELF"));
    assert_holds(&folder.read("甲.s"), &["入口", "ret"]);
    assert_holds(&folder.read("甲.clif"), &["入口", "block0"]);
    assert_holds(&folder.read("甲.mir"), &["入口"]);
    assert_eq!(
        folder.jueju(&["-T", "mir", "-O0", "-o", "-", "甲.jue"]).run().success(),
        folder.read("甲.mir")
    );
}

#[test]
fn the_same_source_gives_the_same_bytes() {
    let folder = Folder::with("甲.jue", "说((1..9)映为「它*它」去分组「它取余3」)\n");
    for name in ["头次", "再次"] {
        folder.jueju(&["-o", name, "甲.jue"]).run().success();
    }
    assert!(fs::read(folder.path("头次")).unwrap() == fs::read(folder.path("再次")).unwrap());
}

#[test]
fn a_failed_build_leaves_everything_as_it_was() {
    let folder = Folder::with("甲.jue", "说(无此名)\n");
    folder.write("甲", "an earlier build");
    folder.jueju(&["甲.jue"]).run().failure(1);
    folder.jueju(&["-d", "出品", "甲.jue"]).run().failure(1);
    assert_eq!(folder.names(), ["甲", "甲.jue"]);
    assert_eq!(folder.read("甲"), "an earlier build");
}

#[test]
fn no_source_is_overwritten_under_any_name() {
    let folder = hello();
    folder.write("无后缀", HELLO);
    folder.write("邻居.jue", HELLO);
    symlink("问好.jue", folder.path("链接")).unwrap();
    let calls: [&[&str]; 4] = [
        &["无后缀"],
        &["-o", "./问好.jue", "问好.jue"],
        &["-o", "链接", "问好.jue"],
        &["-o", "邻居.jue", "问好.jue"],
    ];
    for call in calls {
        assert_holds(&folder.jueju(call).run().failure(2), &["覆盖源文件"]);
    }
    for name in ["无后缀", "问好.jue", "邻居.jue"] {
        assert_eq!(folder.read(name), HELLO);
    }
}

#[test]
fn an_unwritable_output_names_the_cause() {
    let folder = hello();
    folder.write("目录/文件", "");
    let causes = [("无/出品", "不存在"), ("目录", "是一个目录"), ("目录/文件/出品", "不是目录")];
    for (output, cause) in causes {
        assert_holds(&folder.jueju(&["-o", output, "问好.jue"]).run().failure(2), &[output, cause]);
    }
    assert_eq!(folder.names(), ["目录", "问好.jue"]);
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let written = hello().jueju(&["-T", "mir", "-O0", "-o", "/proc/self/fd/1", "问好.jue"]).run().success();
    assert_holds(&written, &["你好"]);
}

#[test]
fn verbose_times_each_stage() {
    let outcome = hello().jueju(&["-verbose", "问好.jue"]).run();
    let stages: Vec<_> = outcome.stderr.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(stages, ["parse", "check", "lower", "optimise", "generate", "link"]);
}

#[test]
fn check_writes_nothing() {
    let folder = hello();
    assert_eq!(folder.jueju(&["check", "问好.jue"]).run().failure(0), "");
    assert_eq!(folder.names(), ["问好.jue"]);
}
