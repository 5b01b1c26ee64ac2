//! Blocks, statements and declarations that are not put together as the grammar says.

use super::brief;
use crate::diagnostic::{Diagnostic, Text};
use crate::source::Span;
use crate::symbol::Symbol;

/// What the parser was looking for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Spelling(&'static str),
    Expression,
    Name,
    Type,
    Declaration,
    Accessor,
    Comparison,
    Handler,
    LineEnd,
}

impl Expected {
    fn text(self) -> Text {
        match self {
            Expected::Spelling(spelling) => text!(" `{spelling}`", "`{spelling}`"),
            Expected::Expression => text!("一个表达式", "an expression"),
            Expected::Name => text!("一个名字", "a name"),
            Expected::Type => text!("一个类型", "a type"),
            Expected::Declaration => text!(
                "一个声明（`事`、`量`、`变参`、`物` 等）",
                "a declaration (`事`, `量`, `变参`, `物` and so on)"
            ),
            Expected::Accessor => text!(" `取者` 或 `置者`", "`取者` or `置者`"),
            Expected::Comparison => {
                text!("可以用 `不` 否定的比较或记法", "a comparison or a notation for `不` to negate")
            }
            Expected::Handler => text!(" `接迎` 或 `终焉`", "`接迎` or `终焉`"),
            Expected::LineEnd => text!("语句的结尾", "the end of the statement"),
        }
    }
}

pub fn expected(span: Span, expected: Expected, found: &str) -> Diagnostic {
    let (Text { chinese, english }, found) = (expected.text(), brief(found));
    let diagnostic = Diagnostic::new(
        "E0110",
        span,
        text!("这里应是{chinese}，却是 `{found}`", "expected {english}, found `{found}`"),
    );
    match (expected, found.as_str()) {
        (Expected::Expression, "[") => {
            diagnostic.help(text!("一行值写成 `行一(1、2、3)`", "a list is written `行一(1、2、3)`"))
        }
        (Expected::Declaration, "取者" | "置者") => diagnostic.help(text!(
            "`{found}` 要比它的属性缩进得更深",
            "a `{found}` is indented further than its property"
        )),
        (_, "【") => {
            diagnostic.help(text!("下标和标签用半角的 `[]`", "an index or a label takes the ASCII `[]`"))
        }
        (Expected::Spelling("("), "<") | (Expected::Name, "<") => diagnostic.help(text!(
            "类型参数写在声明之前：`对何<项>皆有 …`",
            "type parameters stand before the declaration: `对何<项>皆有 …`"
        )),
        (Expected::Spelling("："), _) => {
            diagnostic.help(text!("参数写成 `名：类型`", "a parameter is written `名：类型`"))
        }
        (Expected::Spelling("里的"), _) => {
            diagnostic.help(text!("循环写成 `对数们里的项，…`", "a loop is written `对数们里的项，…`"))
        }
        _ => diagnostic,
    }
}

pub fn expected_at_line_end(span: Span, expected: Expected) -> Diagnostic {
    let Text { chinese, english } = expected.text();
    let diagnostic = Diagnostic::new(
        "E0110",
        span,
        text!("这一行结束了，还缺少{chinese}", "the line ends where {english} is expected"),
    );
    match expected {
        Expected::Spelling(mark @ "，") => diagnostic.rewrite(span, mark),
        Expected::Expression => diagnostic
            .help(text!("要接着写，下一行须缩进得更深", "to go on, the next line must be indented further")),
        _ => diagnostic,
    }
}

pub fn missing_left_operand(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new(
        "E0110",
        span,
        text!("`{word}` 的左边缺少操作数", "`{word}` lacks an operand on its left"),
    )
    .help(text!(
        "在 判 的条件里，被判的值写作 `它`，如 `它{word}…`",
        "in a condition of a 判 the subject is written `它`, as in `它{word}…`"
    ))
}

pub fn missing_full_stop(span: Span, opener: Span) -> Diagnostic {
    Diagnostic::new("E0111", span, text!("这个块缺少结尾的 `。`", "this block lacks its closing `。`"))
        .related(opener, text!("写在同一行的块从这里开始", "the inline block opens here"))
        .rewrite(span, "。")
}

pub fn stray_full_stop(span: Span) -> Diagnostic {
    Diagnostic::new("E0112", span, text!("这个 `。` 没有可以结束的块", "this `。` has no block to close"))
        .help(text!(
            "只有紧跟在 `，` 后、写在同一行的块才以 `。` 结束",
            "only a block on the same line as its `，` ends in `。`"
        ))
        .rewrite(span, "")
}

pub fn missing_separator(gap: Span, next: Span) -> Diagnostic {
    Diagnostic::new(
        "E0112",
        next,
        text!("同一行的两个语句之间要有 `；`", "two statements on one line need a `；` between them"),
    )
    .rewrite(gap, "；")
}

pub fn missing_block(opener: Span, word: &str) -> Diagnostic {
    let help = match word {
        "为" => text!(
            "没有成员的声明不写 `为`；什么也不做的 事 写成 `= 效果`",
            "a declaration with no members leaves `为` out, and a 事 that does nothing is `= 效果`"
        ),
        _ => text!(
            "把语句缩进写在下面，或写在同一行并以 `。` 结束",
            "indent its statements below, or write them on this line and end them with `。`"
        ),
    };
    Diagnostic::new(
        "E0113",
        opener,
        text!("`{word}` 后面没有缩进的内容", "no indented lines follow this `{word}`"),
    )
    .help(help)
}

pub fn body_on_same_line(span: Span, opener: Span) -> Diagnostic {
    Diagnostic::new(
        "E0113",
        span,
        text!(
            "`为` 之后的内容要另起一行并缩进",
            "what follows `为` must stand on lines of its own, indented"
        ),
    )
    .related(opener, text!("只有一个表达式的 事 可以改用 `=`", "a 事 of one expression can use `=` instead"))
}

pub fn missing_body_opener(span: Span) -> Diagnostic {
    Diagnostic::new("E0113", span, text!("这一行末尾缺少 `为`", "`为` is missing at the end of this line"))
        .rewrite(span, " 为")
}

pub fn layout_in_brackets(opener: Span) -> Diagnostic {
    Diagnostic::new(
        "E0114",
        opener,
        text!("括号里不能有分行缩进的块", "a layout block cannot stand inside brackets"),
    )
    .help(text!(
        "先用 `量` 给这个值起个名字，再把名字写进括号",
        "name the value with `量` first, and put the name in the brackets"
    ))
    .help(text!("如果只是要分隔参数，请用 `、`", "if it is only to separate arguments, use `、`"))
}

pub fn orphan_clause(span: Span, word: &str) -> Diagnostic {
    let owner = if word == "否则" { "若" } else { "尝试" };
    Diagnostic::new("E0115", span, text!("这个 `{word}` 没有对应的 `{owner}`", "this `{word}` belongs to no `{owner}`")).help(text!(
        "行首的 `{word}` 属于同一缩进上、紧挨着它的那个 `{owner}`",
        "at the start of a line, `{word}` belongs to the `{owner}` just before it that starts a line at the same indentation"
    ))
}

pub fn missing_loop_condition(span: Span, body: Span) -> Diagnostic {
    Diagnostic::new(
        "E0116",
        span,
        text!("`重复，…` 之后缺少条件 `若…。`", "the condition `若…。` is missing after `重复，…`"),
    )
    .related(Span { end: body.start, ..body }, text!("循环从这里开始", "the loop starts here"))
    .help(text!("不停的循环写成 `重复若真，…`", "an endless loop is written `重复若真，…`"))
}

/// `with_spaces` is the word together with the spaces around it.
pub fn wrong_initializer_word(span: Span, with_spaces: Span, right: &str) -> Diagnostic {
    let message = match right {
        "初" => text!("变参的初值用 `初` 引出，不是 `=`", "the first value of a 变参 follows `初`, not `=`"),
        _ => text!(
            "这里的值用 `=` 引出；`初` 只用于变参的声明",
            "this value follows `=`; `初` is only for declaring a 变参"
        ),
    };
    Diagnostic::new("E0117", span, message).rewrite(with_spaces, if right == "初" { " 初" } else { " = " })
}

pub fn bare_return_in_inline_closure(span: Span, label: Option<Symbol>) -> Diagnostic {
    let diagnostic = Diagnostic::new("E0118", span, text!("单行闭包里的 `回` 要带标签", "in an inline closure, `回` needs a label")).help(text!(
        "写成 `回[名]`：名是闭包的标签、接收闭包的函数，或外层的 事。闭包的值是它的最后一个表达式",
        "write `回[名]` with the closure's label, the function that takes it, or the enclosing 事; a closure's value is its last expression"
    ));
    match label {
        Some(label) => diagnostic.rewrite(span, format!("回[{label}]")),
        None => diagnostic,
    }
}

pub fn ambiguous_minus(span: Span, inside: &str) -> Diagnostic {
    let shown = brief(inside);
    Diagnostic::new(
        "E0119",
        span,
        text!(
            "`「{shown}」` 可以是减法，也可以是负数",
            "`「{shown}」` could be a subtraction or a negative value"
        ),
    )
    .fix(
        text!("减法写成 `「它{shown}」`", "for a subtraction, write `「它{shown}」`"),
        span,
        format!("它{inside}"),
    )
    .fix(
        text!("负数写成 `「({shown})」`", "for the negative value, write `「({shown})」`"),
        span,
        format!("({inside})"),
    )
}

pub fn jump_as_value(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new(
        "E0120",
        span,
        text!("`{word}` 是语句，不能用作值", "`{word}` is a statement, and cannot be used as a value"),
    )
    .help(text!("把它写在块里，如 `甲空则，{word}…。`", "put it in a block, as in `甲空则，{word}…。`"))
}

pub fn assignment_as_value(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0120",
        span,
        text!("赋值是语句，不能用作值", "an assignment is a statement, and cannot be used as a value"),
    )
    .fix(text!("比较是否相等用 `是`", "to compare, write `是`"), span, "是")
}

pub fn typed_parameter(span: Span, name: &str, ty: &str, may_be_property: bool) -> Diagnostic {
    let keyword = if may_be_property { "变参 " } else { "" };
    Diagnostic::new(
        "E0121",
        span,
        text!(
            "参数不能用 `变` 或 `常` 加类型来声明",
            "a parameter cannot be declared with `变` or `常` and a type"
        ),
    )
    .rewrite(span, format!("{keyword}{name}：{ty}"))
}

pub fn parameter_cannot_be_property(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new("E0121", span, text!("这个参数不能带 `{word}`", "this parameter cannot have `{word}`"))
        .help(text!(
            "只有 物 名字后面的参数能带 `量` 或 `变参`",
            "only the parameters after a class's name can have `量` or `变参`"
        ))
        .rewrite(span, "")
}

pub fn only_in_class(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new("E0122", span, text!("`{word}` 只能写在 物 里", "`{word}` can stand only in a class"))
}

pub fn only_at_top_level(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new(
        "E0122",
        span,
        text!(
            "`{word}` 只能单独写在文件的最外层",
            "`{word}` can stand only by itself at the top level of a file"
        ),
    )
}

pub fn late_package(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0122",
        span,
        text!("`包` 只能写一次，而且要在文件的最前面", "`包` can stand only once, at the start of a file"),
    )
}

pub fn second_accessor(span: Span, first: Span, word: &str) -> Diagnostic {
    Diagnostic::new("E0122", span, text!("`{word}` 只能有一个", "there can be only one `{word}`"))
        .related(first, text!("前一个在这里", "the first is here"))
}

pub fn unjoined_modifier(span: Span, joint: &str) -> Diagnostic {
    Diagnostic::new(
        "E0123",
        span,
        text!("修饰符后面缺少 `{joint}`", "`{joint}` is missing after this modifier"),
    )
    .help(text!(
        "修饰符写成 `私下的事`、`私下、内联的事`",
        "modifiers are written as in `私下的事` and `私下、内联的事`"
    ))
    .rewrite(span, joint)
}
