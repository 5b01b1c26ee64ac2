//! Encodings, indentation and limits.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn binary_file(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0001",
        span,
        text!("这是二进制文件，不是源代码", "this is a binary file, not source code"),
    )
    .help(text!(
        "文件里有零字节。如果它是 UTF-16 文本，请带上字节序标记（BOM）保存，或另存为 UTF-8",
        "it holds zero bytes; if it is UTF-16 text, save it with a byte-order mark, or as UTF-8"
    ))
}

pub fn undecodable(span: Span, encoding: &str) -> Diagnostic {
    Diagnostic::new(
        "E0002",
        span,
        text!("文件里有不是 {encoding} 文本的字节", "the file holds bytes that are not {encoding} text"),
    )
    .label(text!("第一处在这里", "the first of them is here"))
    .help(text!(
        "请重新输入这处文字，再把文件保存为 UTF-8",
        "type this text again, and save the file as UTF-8"
    ))
}

pub fn file_too_large(span: Span, mebibytes: usize) -> Diagnostic {
    Diagnostic::new(
        "E0003",
        span,
        text!("文件太大：上限是 {mebibytes} MiB", "the file is too large: the limit is {mebibytes} MiB"),
    )
    .help(text!("请把它分成几个文件", "split it into several files"))
}

pub fn too_deep(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(
        "E0004",
        span,
        text!("嵌套太深：上限是 {limit} 层", "this is nested too deeply: the limit is {limit} levels"),
    )
    .help(text!(
        "请用 `量` 或 `事` 给里面的部分起个名字",
        "give the inner parts names of their own with `量` or `事`"
    ))
}

/// Makes `last` say that more errors follow it.
pub fn note_too_many_errors(last: &mut Diagnostic, limit: usize) {
    last.help.push(text!(
        "这个文件的语法错误超过 {limit} 处，其余的不再列出",
        "this file has more than {limit} syntax errors; the rest are not shown"
    ));
}

pub fn mixed_indentation(span: Span, other: Span) -> Diagnostic {
    Diagnostic::new("E0006", span, text!("缩进混用了制表符和空格", "the indentation mixes tabs and spaces"))
        .label(text!(
            "这一行有多深，取决于制表符有多宽",
            "how deep this line is depends on the width of a tab"
        ))
        .related(other, text!("与这一行相比", "compared with this line"))
        .help(text!(
            "整个文件只用空格缩进，或者只用制表符",
            "indent the whole file with spaces only, or with tabs only"
        ))
}

pub fn bad_dedent(span: Span, block: Span) -> Diagnostic {
    Diagnostic::new(
        "E0007",
        span,
        text!("这一行的缩进与任何一个块都对不齐", "this line's indentation lines up with no open block"),
    )
    .related(block, text!("块从这一列开始", "the block starts at this column"))
    .help(text!(
        "让它与块里的各行对齐，或与开启这个块的那一行对齐",
        "align it with the block's lines, or with the line that opened the block"
    ))
}

pub fn unexpected_indentation(span: Span) -> Diagnostic {
    Diagnostic::new("E0008", span, text!("这一行缩进得更深，却接不上前一行", "this line is indented further, but does not continue the one above"))
        .help(text!(
            "更深的行是前一行的延续。如果它是新的语句，请与前一行对齐；如果它是块，请在前一行末尾写 `，`",
            "a deeper line continues the line above; align it if it is a new statement, or end the line above with `，` if it is a block"
        ))
}

pub fn legacy_encoding(span: Span) -> Diagnostic {
    Diagnostic::new(
        "W0101",
        span,
        text!(
            "这个文件不是 UTF-8，已按 GB18030（GBK）读入",
            "this file is not UTF-8, and was read as GB18030 (GBK)"
        ),
    )
    .help(text!("请把它另存为 UTF-8；`jueju fmt` 也会这样做", "save it as UTF-8, as `jueju fmt` does"))
}

pub fn wrong_folder(span: Span, package: &[&str]) -> Diagnostic {
    let (name, folder) = (package.join("."), package.join("/"));
    Diagnostic::new(
        "W0102",
        span,
        text!(
            "包 `{name}` 的文件不在 `{folder}/` 文件夹里",
            "this file of package `{name}` is not in a folder `{folder}/`"
        ),
    )
    .help(text!(
        "引入一个包时，只会到它的文件夹里找文件",
        "an import looks for a package's files only in its folder"
    ))
}
