//! What a program gets from its input, its arguments and its environment, UTF-8 or not.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, Target};

#[test]
fn bytes_that_are_not_utf8_become_replacement_characters() {
    let source = "事 入口(参：行<文>) 为\n  说(参)\n  说(环境变量(\"MIXED\"))\n  说(听())\n  说(读全部())\n";
    let folder = Folder::with("甲.jue", source);
    let long = "长".repeat(200);
    for target in Target::ALL {
        let outcome = folder
            .build("甲.jue", target, &[])
            .args([OsStr::from_bytes(b"a\xFFb"), OsStr::new(""), OsStr::new(&long)])
            .env("MIXED", OsStr::from_bytes(b"x=\xE4\xB8"))
            .input(*b"\xC0\x80\r\n\xED\xA0\x80\xF0\x9F\x98")
            .run();
        let expected = format!("[a?b、、{long}]\nx=?\n??\n????\n").replace('?', "\u{FFFD}");
        assert_eq!((outcome.status, outcome.stdout), (0, expected));
    }
}

#[test]
fn lines_and_bytes_share_one_buffer() {
    let source = "说(输入各行()去取前(2)去化行())\n量 余下 = 读全部字节()\n说(余下的长度)\n输出字节(余下去截取(0、3))\n说(听())\n";
    let input = format!("一\n\n{}", "末".repeat(30_000));
    let outcome = Folder::with("甲.jue", source).jueju(&["run", "甲.jue"]).input(input).run();
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "[一、]\n90000\n末空\n"));
}

#[test]
fn a_file_that_cannot_be_written_is_an_error_with_its_cause() {
    let source = "尝试，写文件(\"/dev/full\"、\"甲\")。\n接迎读写错误，说(它的信息)。\n";
    let outcome = Folder::with("甲.jue", source).jueju(&["run", "甲.jue"]).run();
    assert_eq!(outcome.stdout, "无法写入「/dev/full」：没有剩余空间\n");
}
