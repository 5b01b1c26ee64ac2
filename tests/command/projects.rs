//! `jueju new` and `jueju test`.

use crate::support::{Folder, assert_holds};

const SUITE: &str = "\
【测试】的事 加法成立() = 断言(1+1是2)
【测试】的事 乘法出错() = 断言(6*7是41)
【测试】的事 加法可换() = 断言(1+2是2+1)
事 入口() = 说(\"入口不该运行\")
";

#[test]
fn a_new_project_runs_and_tests_at_once() {
    let folder = Folder::new();
    assert_holds(&folder.jueju(&["new", "新 作"]).run().success(), &["jueju run 新 作"]);
    assert_eq!(folder.jueju(&["run", "-Werror", "新 作"]).run().success(), "你好，世界！\n");
    assert_holds(&folder.jueju(&["test", "新 作"]).run().success(), &["问候里有名字"]);
}

#[test]
fn a_folder_in_use_is_left_alone() {
    let folder = Folder::with("旧作/main.jue", "说(1)\n");
    assert_holds(&folder.jueju(&["new", "旧作"]).run().failure(2), &["已经存在"]);
    assert_eq!(folder.read("旧作/main.jue"), "说(1)\n");
}

#[test]
fn a_failed_test_shows_its_place_and_values_and_the_rest_still_run() {
    let outcome = Folder::with("算术.jue", SUITE).jueju(&["test", "算术.jue"]).run();
    outcome.assert_status(1);
    let shown = outcome.stdout + &outcome.stderr;
    assert_holds(&shown, &["加法成立", "乘法出错", "算术.jue:2", "42", "41", "加法可换"]);
    assert!(!shown.contains("入口不该运行"));
}

#[test]
fn a_filter_chooses_tests_by_name() {
    let shown =
        Folder::with("算术.jue", SUITE).jueju(&["test", "算术.jue", "--filter", "加法"]).run().success();
    assert_holds(&shown, &["加法成立", "加法可换"]);
    assert!(!shown.contains("乘法出错"));
}
