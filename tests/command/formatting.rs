//! `jueju fmt`: what it does to files. The style itself is tested in the frontend.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, assert_holds};

#[test]
fn a_file_is_rewritten_in_place_and_keeps_its_permissions() {
    let folder = Folder::with("源/脚本.jue", "\u{FEFF}量甲=较大（1,2）\r\n说( 甲 )");
    fs::set_permissions(folder.path("源/脚本.jue"), Permissions::from_mode(0o777)).unwrap();
    assert_eq!(folder.jueju(&["fmt", "源"]).run().success(), "");
    assert_eq!(folder.read("源/脚本.jue"), "量 甲 = 较大(1、2)\n说(甲)\n");
    assert_eq!(fs::metadata(folder.path("源/脚本.jue")).unwrap().permissions().mode() & 0o777, 0o777);
    folder.jueju(&["fmt", "--check", "源"]).run().success();
}

#[test]
fn checking_names_the_file_and_changes_nothing() {
    let folder = Folder::with("甲.jue", "量甲=1\n");
    let outcome = folder.jueju(&["fmt", "--check", "甲.jue"]).run();
    outcome.assert_status(1);
    assert_holds(&outcome.stdout, &["甲.jue"]);
    assert_eq!(folder.read("甲.jue"), "量甲=1\n");
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_while_the_others_are_formatted() {
    let folder = Folder::with("坏.jue", "说（1+）\n");
    folder.write("好.jue", "量甲=1\n");
    assert_holds(&folder.jueju(&["fmt", "."]).run().failure(1), &["坏.jue:1:5", "E0110"]);
    assert_eq!([folder.read("坏.jue"), folder.read("好.jue")], ["说（1+）\n", "量 甲 = 1\n"]);
}

#[test]
fn a_space_stays_for_the_sake_of_a_name_in_the_next_file() {
    let folder = Folder::with("主.jue", "量 左 = 1\n说(左 大 左)\n说(左 小 左)\n");
    folder.write("邻.jue", "量左大左=0\n");
    folder.jueju(&["fmt", "主.jue"]).run().success();
    assert_eq!(folder.read("主.jue"), "量 左 = 1\n说(左大 左)\n说(左小左)\n");
    assert_eq!(folder.read("邻.jue"), "量左大左=0\n");
}
