//! How diagnostics are shown: alignment, length, order, colour, and JSON.

use serde_json::{Value, json};

use crate::support::{Folder, Outcome, assert_holds};

const UNUSED_NAME: &str = "事 入口() 为\n  量 闲人 = 1\n";

fn check(source: &str, flags: &[&str]) -> Outcome {
    Folder::with("甲.jue", source).jueju(&["check", "甲.jue"]).args(flags).run()
}

#[test]
fn underlines_stay_aligned_after_wide_characters_and_tabs() {
    let message = check("事 入口() 为\n\t说(\"😀é\"+qqq)\n", &[]).failure(1);
    assert_holds(&message, &["甲.jue:2:9", "2 |     说(\"😀é\"+qqq)\n  |              ^^^"]);
}

#[test]
fn a_huge_line_is_abridged() {
    let terms = "1+".repeat(50_000);
    let message = check(&format!("说({terms}qqq+{terms}1)\n"), &[]).failure(1);
    assert_holds(&message, &["甲.jue:1:100003", "+1+qqq+1+", "^^^"]);
    assert!(message.len() < 2000, "{} bytes", message.len());
}

#[test]
fn a_huge_name_is_abridged() {
    let message = check(&format!("说({})\n", "q".repeat(20_000)), &[]).failure(1);
    assert!(message.len() < 3000, "{} bytes", message.len());
}

#[test]
fn a_fault_at_the_very_end_is_shown() {
    for source in ["说(1+", "说(1+\n", "量 甲 =\n\n"] {
        assert_holds(&check(source, &[]).failure(1), &["甲.jue:"]);
    }
}

#[test]
fn errors_come_in_source_order_and_are_capped() {
    let message = check(&"说(qqq)\n量 甲：数 = \"\"\n".repeat(50), &[]).failure(1);
    let lines =
        message.split("--> 甲.jue:").skip(1).map(|rest| rest.split(':').next().unwrap().parse().unwrap());
    let lines: Vec<u32> = lines.collect();
    assert!(lines.len() == 30 && lines.is_sorted(), "{lines:?}");
    assert_holds(&message, &["条没有显示", "jueju explain E"]);
}

#[test]
fn warnings_can_be_silenced_or_made_fatal() {
    assert_holds(&check(UNUSED_NAME, &[]).failure(0), &["警告[W", "闲人"]);
    assert_eq!(check(UNUSED_NAME, &["-nowarn"]).failure(0), "");
    assert_holds(&check(UNUSED_NAME, &["-Werror"]).failure(1), &["闲人", "-Werror"]);
    assert_holds(&check(UNUSED_NAME, &["--Werror", "--nowarn"]).failure(1), &["闲人"]);
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let folder = Folder::with("甲.jue", "说(qqq)\n");
    let call = || folder.jueju(&["check", "甲.jue"]);
    assert!(!call().run().stderr.contains('\x1b'));
    assert!(call().env("CLICOLOR_FORCE", "1").run().stderr.contains('\x1b'));
    assert!(!call().env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1").run().stderr.contains('\x1b'));
}

#[test]
fn json_gives_places_and_fixes_that_a_tool_can_apply() {
    let lines = check("说(较大(1,2))\n", &["--message-format", "json"]).failure(1);
    let message: Value = serde_json::from_str(&lines).unwrap();
    let span =
        json!({ "file": "甲.jue", "start": { "line": 1, "column": 7 }, "end": { "line": 1, "column": 8 } });
    assert_eq!(message["severity"], "error");
    assert_eq!(message["span"], span);
    assert_eq!(message["fixes"][0]["edits"], json!([{ "span": span, "text": "、" }]));
}

#[test]
fn json_covers_errors_without_a_place() {
    let lines = Folder::new().jueju(&["check", "--message-format=json", "无.jue"]).run().failure(2);
    let message: Value = serde_json::from_str(&lines).unwrap();
    assert_eq!(message, json!({ "severity": "error", "message": "无法读取 无.jue：文件或目录不存在" }));
}

#[test]
fn a_flood_of_unknown_names_is_all_reported_and_only_the_first_get_suggestions() {
    let source = format!("量 春江花月 = 1\n{}", "说(春江花夜)\n".repeat(300));
    let lines = check(&source, &["--message-format", "json"]).failure(1);
    assert_eq!(lines.matches("找不到名字 `春江花夜`").count(), 300);
    assert_eq!(lines.matches("是不是 `春江花月`").count(), 200);
}

#[test]
fn a_flood_of_errors_does_not_change_which_mistake_is_named() {
    let flood: String = (0..300).map(|number| format!("量 名{number}：春江花月? = 空\n")).collect();
    let lines = check(&format!("量 春江花月 = 1\n{flood}"), &["--message-format", "json"]).failure(1);
    assert_eq!(lines.matches("`春江花月` 不是类型").count(), 300);
}
