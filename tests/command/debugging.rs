//! Built programs under a debugger.

use crate::support::{Folder, assert_holds};

const SOURCE: &str = "\
事 累加(上限：数)：数 为
  变参 总和 初0
  对1至上限里的项，
    总和 = 总和+项
  量 半数 = 总和/2.0
  量 标记 = '甲'
  说(\"${标记}${半数}\")
  回总和
事 入口() 为
  量 结果 = 累加(10)
  说(结果)
";

fn gdb(flags: &[&str], commands: &[&str]) -> String {
    let folder = Folder::with("求和.jue", SOURCE);
    folder.jueju(&["build", "-o", "program", "求和.jue"]).args(flags).run().success();
    let commands = commands.iter().flat_map(|&command| ["-ex", command]);
    let call = folder.command("gdb").env("LC_ALL", "C.UTF-8").args(["-nx", "-batch"]);
    call.args(commands).args(["./program"]).run().success()
}

#[test]
fn gdb_breaks_at_a_line_steps_and_prints_locals() {
    let commands = [
        "break 求和.jue:5",
        "run",
        "bt",
        "print 总和",
        "print 上限",
        "next",
        "next",
        "print 半数",
        "finish",
        "continue",
    ];
    let session = gdb(&["-g", "-O0"], &commands);
    assert_holds(&session, &["#0  累加 () at 求和.jue:5", "入口 () at 求和.jue:10"]);
    assert_holds(
        &session,
        &["$1 = 55", "$2 = 10", "6\t  量 标记", "7\t  说(", "$3 = 27.5", "exited normally"],
    );
}

#[test]
fn gdb_shows_inlined_calls_in_optimised_code() {
    let session = gdb(&["-g"], &["break 求和.jue:7", "run", "bt"]);
    assert_holds(&session, &["累加 () at 求和.jue:7", "入口 () at 求和.jue:10"]);
}

#[test]
fn functions_have_their_own_names_without_debug_information() {
    assert_holds(&gdb(&["-O0"], &["break 累加", "run", "bt"]), &["in 累加 ()", "in 入口 ()"]);
}
