//! Help, the version, and wrong calls, in both languages.

use crate::support::{Folder, assert_holds};

#[test]
fn the_version_names_the_language_and_both_targets() {
    for flag in ["-version", "--version", "-V", "version"] {
        let version = Folder::new().jueju(&[flag]).run().success();
        assert_holds(
            &version,
            &[concat!("jueju ", env!("CARGO_PKG_VERSION")), "x86_64-linux", "aarch64-linux"],
        );
    }
}

#[test]
fn the_language_follows_jueju_lang_and_then_the_locale() {
    let settings = [
        (["", "", ""], "用法"),
        (["", "", "C.UTF-8"], "用法"),
        (["", "", "en_GB.UTF-8"], "Usage"),
        (["", "zh_CN.UTF-8", "en_US.UTF-8"], "用法"),
        (["en", "zh_CN.UTF-8", ""], "Usage"),
        (["zh", "en_US.UTF-8", ""], "用法"),
    ];
    let folder = Folder::new();
    for ([own, all, lang], word) in settings {
        let call = folder.jueju(&["--help"]).env("JUEJU_LANG", own).env("LC_ALL", all).env("LANG", lang);
        assert_holds(&call.env("LC_MESSAGES", "").run().success(), &[word]);
    }
}

#[test]
fn each_command_has_help() {
    let folder = Folder::new();
    assert_holds(&folder.jueju(&["build", "-h"]).run().success(), &["--output", "--target", "输出"]);
    assert_holds(
        &folder.jueju(&["help", "test"]).env("JUEJU_LANG", "en").run().success(),
        &["--filter", "Run"],
    );
}

#[test]
fn a_wrong_call_has_status_2_and_says_what_is_wrong() {
    let calls: [(&[&str], &str, &str); 8] = [
        (&[], "没有给出源文件", "no source"),
        (&["check"], "缺少", "is missing"),
        (&["甲.jue", "-o"], "缺少值", "needs a value"),
        (&["甲.jue", "--nowarm"], "是想写 --nowarn", "did you mean --nowarn"),
        (&["-t", "riscv64-linux", "甲.jue"], "x86_64-linux, aarch64-linux", "cannot be `riscv64-linux`"),
        (&["-T", "java", "甲.jue"], "exe, obj, asm, clif, mir", "cannot be `java`"),
        (&["--cpu", "fast", "甲.jue"], "baseline, native", "cannot be `fast`"),
        (&["-language-version", "0.2", "甲.jue"], "可以选：0.1", "cannot be `0.2`"),
    ];
    let folder = Folder::with("甲.jue", "说(1)\n");
    for (call, chinese, english) in calls {
        assert_holds(&folder.jueju(call).run().failure(2), &[chinese]);
        assert_holds(&folder.jueju(call).env("JUEJU_LANG", "en").run().failure(2), &[english]);
    }
    assert_eq!(folder.names(), ["甲.jue"]);
}

#[test]
fn completions_know_the_flags() {
    assert_holds(
        &Folder::new().jueju(&["completions", "bash"]).run().success(),
        &["--message-format", "explain"],
    );
}

#[test]
fn flags_may_come_before_the_command() {
    let folder = Folder::with("甲.jue", "说(1)\n");
    assert_eq!(folder.jueju(&["-nowarn", "--cpu", "baseline", "run", "甲.jue"]).run().success(), "1\n");
    folder.jueju(&["-o", "test", "甲.jue"]).run().success();
    assert_eq!(folder.names(), ["test", "甲.jue"]);
}
