//! `jueju explain`. The examples of its entries are run with those of the rest of the manual.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Folder, assert_holds, project_files};

/// Every code that stands between these two marks in the files of a folder.
fn codes(folder: &str, extension: &str, before: &str, after: &str) -> BTreeSet<String> {
    let is_code =
        |code: &&str| code.starts_with(['E', 'W']) && code[1..].bytes().all(|byte| byte.is_ascii_digit());
    let mut codes = BTreeSet::new();
    for file in project_files(folder, extension) {
        let text = fs::read_to_string(file).unwrap();
        let rests = text.match_indices(before).map(|(offset, _)| &text[offset + before.len()..]);
        let candidates = rests.filter(|rest| rest.get(5..).is_some_and(|rest| rest.starts_with(after)));
        codes.extend(candidates.map(|rest| &rest[..5]).filter(is_code).map(str::to_owned));
    }
    codes
}

#[test]
fn every_code_is_explained_in_both_languages() {
    let catalogue = codes("frontend/src/diagnostic/catalogue", "rs", "\"", "\"");
    let entries = codes("docs/errors", "md", "\n## ", "\n");
    let unmatched: Vec<_> = catalogue.symmetric_difference(&entries).collect();
    assert!(
        !catalogue.is_empty() && unmatched.is_empty(),
        "in only one of the catalogue and docs/errors: {unmatched:?}"
    );
    let folder = Folder::new();
    for code in &catalogue {
        let chinese = folder.jueju(&["explain", code]).run().success();
        let english =
            folder.jueju(&["explain", &code.to_lowercase()]).env("JUEJU_LANG", "en").run().success();
        assert_holds(&chinese, &[code, "有问题的写法：", "正确的写法："]);
        assert_holds(&english, &[code, "Wrong:", "Right:"]);
        assert_ne!(chinese.lines().nth(2), english.lines().nth(2), "{code}");
    }
}

#[test]
fn an_unknown_code_is_a_wrong_call() {
    assert_holds(&Folder::new().jueju(&["explain", "E9999"]).run().failure(2), &["E9999"]);
}
