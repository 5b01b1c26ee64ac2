//! Marks that are wrong, missing or borrowed from another language.

use super::brief;
use crate::diagnostic::{Diagnostic, Text};
use crate::source::Span;

/// The code of [`wrong_mark`], whose fixes the formatter applies.
pub const WRONG_MARK: &str = "E0010";

pub fn wrong_mark(span: Span, found: &str, right: &str) -> Diagnostic {
    let reason = match right {
        "、" => text!(
            "并列的各项用顿号 `、` 分开；逗号 `，` 用来开启一个块",
            "items are separated by `、`; a `，` opens a block"
        ),
        "；" if found == "、" => text!(
            "`、` 只在以 `。` 结束的块里分隔语句",
            "`、` separates statements only in a block that ends in `。`"
        ),
        _ if right.is_ascii() => text!("绝句的这个符号是半角的", "in Jueju this mark is the ASCII one"),
        _ => text!("绝句的这个符号是中文标点", "in Jueju this mark is the Chinese one"),
    };
    Diagnostic::new(
        WRONG_MARK,
        span,
        text!("这里要用 `{right}`，不是 `{found}`", "`{found}` stands where `{right}` is needed"),
    )
    .label(reason)
    .rewrite(span, right)
}

pub fn unusable_character(span: Span, character: char) -> Diagnostic {
    let code = u32::from(character);
    let is_invisible =
        character.is_control() || character.is_whitespace() || character.escape_debug().len() > 2;
    if is_invisible {
        return Diagnostic::new(
            "E0011",
            span,
            text!("代码里有看不见的字符 U+{code:04X}", "the code holds the invisible character U+{code:04X}"),
        )
        .rewrite(span, if character.is_whitespace() { " " } else { "" });
    }
    let message = text!(
        "`{character}`（U+{code:04X}）只能用在字符串和注释里",
        "`{character}` (U+{code:04X}) can be used only in strings and comments"
    );
    let diagnostic = Diagnostic::new("E0011", span, message);
    match character {
        '”' | '’' => diagnostic
            .label(text!("它结束注释，但这里没有开着的注释", "it closes a comment, but none is open")),
        '』' => diagnostic.label(text!("前面没有 `『`", "no `『` comes before it")),
        '＂' => diagnostic.rewrite(span, "\""),
        '＇' => diagnostic.rewrite(span, "'"),
        '％' => diagnostic.rewrite(span, "取余"),
        '#' => diagnostic.help(text!("注释写成 `“…”`", "a comment is written `“…”`")),
        '@' => diagnostic.help(text!(
            "标记写成 `【名】`，标签写成 `[名]`",
            "an annotation is written `【名】`, and a label `[名]`"
        )),
        '`' => diagnostic.help(text!("任何文字加上 `『』` 都能作名字", "`『』` makes a name of any text")),
        '｛' | '｝' => diagnostic.help(block_forms()),
        _ => diagnostic,
    }
}

pub fn foreign_operator(span: Span, found: &str, right: Option<&str>) -> Diagnostic {
    let diagnostic = Diagnostic::new("E0012", span, text!("绝句里没有 `{found}`", "Jueju has no `{found}`"));
    match (right, found) {
        (Some(""), _) => diagnostic
            .help(text!("函数类型写成 `(数、文)真假`", "a function type is written `(数、文)真假`"))
            .rewrite(span, ""),
        (Some(right), _) => {
            diagnostic.label(text!("绝句写作 `{right}`", "Jueju writes `{right}`")).rewrite(span, right)
        }
        (None, "->" | "=>") => diagnostic.help(text!(
            "分支写成 `条件，…。`，闭包写成 `「它+1」` 或 `函数，〖甲〗…。`",
            "a branch is written `条件，…。`, and a closure `「它+1」` or `函数，〖甲〗…。`"
        )),
        (None, "...") => diagnostic.help(text!(
            "个数不定的参数写成 `许多的 名：类型`",
            "a variable number of arguments is declared as `许多的 名：类型`"
        )),
        (None, _) => diagnostic,
    }
}

pub fn compound_assignment(span: Span, operator: &str, target: &str) -> Diagnostic {
    let (sign, is_step) = (operator[..1].replace('%', "取余"), !operator.ends_with('='));
    let operand = if is_step { "1" } else { "…" };
    let shown = brief(target);
    let diagnostic =
        Diagnostic::new("E0012", span, text!("绝句里没有 `{operator}`", "Jueju has no `{operator}`")).help(
            text!(
                "写成 `{shown} = {shown}{sign}{operand}` 或 `{shown}令置为「它{sign}{operand}」`",
                "write `{shown} = {shown}{sign}{operand}` or `{shown}令置为「它{sign}{operand}」`"
            ),
        );
    if is_step { diagnostic.rewrite(span, format!("令置为「它{sign}1」")) } else { diagnostic }
}

pub fn lone_question_mark(span: Span, has_dot: bool) -> Diagnostic {
    let help = match has_dot {
        true => text!(
            "Kotlin 的 `甲?.乙` 写成 `甲?的乙`，调用写成 `甲?去乙()`",
            "Kotlin's `a?.b` is `甲?的乙`, and a call is `甲?去乙()`"
        ),
        false => text!(
            "按条件取值写成 `若条件，甲。否则，乙。`",
            "a choice between two values is written `若条件，甲。否则，乙。`"
        ),
    };
    Diagnostic::new(
        "E0012",
        span,
        text!("`?` 后面要接 `的`、`去` 或记法", "`?` must be followed by `的`, `去` or a notation"),
    )
    .help(help)
}

pub fn foreign_comment(span: Span, inside: &str) -> Diagnostic {
    Diagnostic::new(
        "E0013",
        Span { end: span.start + 2, ..span },
        text!("绝句的注释写在 `“` 和 `”` 之间", "a Jueju comment stands between `“` and `”`"),
    )
    .rewrite(span, format!("“{inside}”"))
}

fn block_forms() -> Text {
    text!(
        "`为` 开启 事 或 物 的主体，`，` 开启其他的块，内容缩进写在下面；闭包写成 `「…」`",
        "`为` opens the body of a 事 or 物 and `，` any other block, with the lines indented below; a closure is `「…」`"
    )
}

pub fn braces(span: Span, right: Option<&str>) -> Diagnostic {
    let diagnostic = Diagnostic::new("E0014", span, text!("绝句不用花括号", "Jueju does not use braces"));
    match right {
        Some(right) => diagnostic.label(text!(
            "这里写 `{right}`，并删去对应的 `}}`",
            "write `{right}` here, and remove the matching `}}`"
        )),
        None => diagnostic,
    }
    .help(block_forms())
}

pub fn wrong_block_opener(span: Span, found: &str, right: &str) -> Diagnostic {
    Diagnostic::new(
        "E0014",
        span,
        text!("这里用 `{right}` 开启，不是 `{found}`", "this is opened by `{right}`, not by `{found}`"),
    )
    .help(block_forms())
    .rewrite(span, if right == "为" { " 为" } else { right })
}

pub fn unclosed_string(span: Span, quote: &str) -> Diagnostic {
    let diagnostic =
        Diagnostic::new("E0015", span, text!("缺少结尾的 `{quote}`", "the closing `{quote}` is missing"))
            .label(text!("从这里开始", "it opens here"));
    match quote {
        "\"" => diagnostic.help(text!(
            "跨行的字符串写在 `\"\"\"` 之间",
            "a string of several lines stands between `\"\"\"`"
        )),
        _ => diagnostic,
    }
}

pub fn unclosed_comment(span: Span, closer: &str) -> Diagnostic {
    Diagnostic::new(
        "E0016",
        span,
        text!("注释缺少结尾的 `{closer}`", "this comment lacks its closing `{closer}`"),
    )
    .label(text!("从这里开始", "it opens here"))
    .help(text!(
        "注释可以嵌套，所以里面的每个引号也都要成对",
        "comments nest, so each quotation mark inside needs its partner too"
    ))
}

pub fn unclosed_bracket(span: Span, opener: &str, closer: &str) -> Diagnostic {
    Diagnostic::new(
        "E0017",
        span,
        text!("`{opener}` 缺少对应的 `{closer}`", "this `{opener}` has no matching `{closer}`"),
    )
    .label(text!("从这里开始", "it opens here"))
}

pub fn stray_closer(span: Span, closer: &str) -> Diagnostic {
    Diagnostic::new("E0018", span, text!("`{closer}` 前面没有对应的括号", "this `{closer}` closes nothing"))
}
