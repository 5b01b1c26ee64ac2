//! Which files are compiled, and what happens when one cannot be read.

use crate::support::{Folder, assert_holds};

const BROKEN: &str = "这不是程序(((\n";

fn packages() -> Folder {
    let folder = Folder::with("源/店/柜台/main.jue", "包 店.柜台 为\n引 仓库.存货\n事 入口() = 说(存货())\n");
    folder.write("源/仓库/甲.jue", "包 仓库 为\n事 存货()：数 = 底数+2\n");
    folder.write("源/仓库/乙.jue", "包 仓库 为\n常参 底数 = 40\n");
    folder
}

#[test]
fn imports_are_found_under_the_source_root_and_neighbours_are_left_alone() {
    let folder = packages();
    folder.write("源/店/柜台/邻居.jue", BROKEN);
    folder.write("源/仓库/深处/丙.jue", BROKEN);
    assert_eq!(folder.jueju(&["run", "源/店/柜台/main.jue"]).run().success(), "42\n");
    let mut from_inside = folder.jueju(&["run", "main.jue"]);
    from_inside.command.current_dir(folder.path("源/店/柜台"));
    assert_eq!(from_inside.run().success(), "42\n");
}

#[test]
fn a_folder_is_all_of_its_visible_sources_each_once() {
    let folder = packages();
    folder.write("源/.草稿/丙.jue", BROKEN);
    folder.write("源/说明.txt", BROKEN);
    assert_eq!(folder.jueju(&["run", "-Werror", "源"]).run().success(), "42\n");
    assert_eq!(folder.jueju(&["run", "源", "./源/仓库/甲.jue"]).run().success(), "42\n");
}

#[test]
fn a_source_that_is_not_there_is_a_wrong_call() {
    let folder = Folder::with("空的/说明.txt", "");
    assert_holds(&folder.jueju(&["无 此.jue"]).run().failure(2), &["无 此.jue", "不存在"]);
    assert_holds(&folder.jueju(&["空的"]).run().failure(2), &["空的", "没有 .jue 文件"]);
}

#[test]
fn a_binary_file_is_refused_as_such() {
    let folder = Folder::with("图.jue", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe\x80");
    let message = folder.jueju(&["check", "图.jue"]).env("JUEJU_LANG", "en").run().failure(1);
    assert_holds(&message, &["图.jue", "binary"]);
}

#[test]
fn a_source_may_come_from_a_pipe() {
    assert_eq!(Folder::new().jueju(&["run", "/dev/stdin"]).input("说(六*七)\n").run().success(), "42\n");
}
