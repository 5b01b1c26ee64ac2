//! The cutting of words, names and notations.

use super::brief;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbol;

impl Diagnostic {
    fn reading(self, words: &[&str]) -> Diagnostic {
        if words.len() < 2 {
            return self;
        }
        let reading = words.iter().map(|word| brief(word)).collect::<Vec<_>>().join("·");
        self.label(text!("这段文字读作 {reading}", "this text was read as {reading}"))
    }

    fn near_words(self, span: Span, near: &[Symbol]) -> Diagnostic {
        near.iter().fold(self, |diagnostic, name| {
            diagnostic.fix(text!("是不是 `{name}`？", "did you mean `{name}`?"), span, name.as_str())
        })
    }
}

pub fn unknown_name_in_run(
    span: Span,
    name: &str,
    words: &[&str],
    near: &[Symbol],
    keyword: Option<&str>,
) -> Diagnostic {
    let name = brief(name);
    let diagnostic =
        Diagnostic::new("E0101", span, text!("找不到名字 `{name}`", "cannot find the name `{name}`"))
            .reading(words)
            .near_words(span, near);
    match keyword {
        Some(keyword) => diagnostic.help(text!(
            "`{keyword}` 是苛构词，以它开头的名字要写在 `『』` 里",
            "`{keyword}` is a strict keyword; a name that starts with it is written in `『』`"
        )),
        None => diagnostic,
    }
}

pub fn unknown_connector(span: Span, word: &str, words: &[&str], near: &[Symbol]) -> Diagnostic {
    let word = brief(word);
    let message = text!(
        "`{word}` 不是运算符，也不是这里生效的记法",
        "`{word}` is neither an operator nor a notation in force here"
    );
    Diagnostic::new("E0101", span, message).reading(words).near_words(span, near).help(text!(
        "读属性用 `的`，调用用 `去名(…)`；同一行的语句用 `；` 分开",
        "a property is read with `的` and a function is called with `去名(…)`; statements on one line are separated by `；`"
    ))
}

pub fn name_begins_with_keyword(span: Span, name: &str, keyword: &str) -> Diagnostic {
    let shown = brief(name);
    Diagnostic::new(
        "E0102",
        span,
        text!(
            "名字 `{shown}` 以苛构词 `{keyword}` 开头",
            "the name `{shown}` starts with the strict keyword `{keyword}`"
        ),
    )
    .help(text!(
        "换个名字，或者在声明和使用处都写成 `『{shown}』`",
        "choose another name, or write `『{shown}』` here and at each use"
    ))
    .rewrite(span, format!("『{name}』"))
}

pub fn name_needs_brackets(span: Span, name: &str) -> Diagnostic {
    let shown = brief(name);
    Diagnostic::new(
        "E0102",
        span,
        text!(
            "名字 `{shown}` 在使用处也要写成 `『{shown}』`",
            "the name `{shown}` must be written `『{shown}』` where it is used too"
        ),
    )
    .rewrite(span, format!("『{name}』"))
}

pub fn keyword_as_name(span: Span, name: &str) -> Diagnostic {
    Diagnostic::new(
        "E0103",
        span,
        text!("`{name}` 是构词，不能直接作名字", "`{name}` is a keyword, and cannot be a plain name"),
    )
    .help(text!(
        "换个名字，或者在声明和使用处都写成 `『{name}』`",
        "choose another name, or write `『{name}』` here and at each use"
    ))
    .rewrite(span, format!("『{name}』"))
}

pub fn underscore_as_name(span: Span) -> Diagnostic {
    Diagnostic::new("E0103", span, text!("名字不能只有 `_`", "a name cannot be made of `_` alone")).help(
        text!(
            "以 `_` 开头的名字（如 `_余`）不用也不会有警告",
            "a name that starts with `_`, such as `_余`, draws no warning when it is unused"
        ),
    )
}

pub fn malformed_name(span: Span, name: &str) -> Diagnostic {
    let shown = brief(name);
    Diagnostic::new("E0103", span, text!("`{shown}` 不能直接作名字", "`{shown}` cannot be a plain name"))
        .label(text!(
            "名字以文字或 `_` 开头，后面是文字和数字",
            "a name is a letter or `_`, followed by letters and digits"
        ))
        .rewrite(span, format!("『{name}』"))
}

pub fn empty_name(span: Span) -> Diagnostic {
    Diagnostic::new("E0103", span, text!("`『』` 里没有名字", "there is no name in these `『』`"))
}

pub fn name_too_long(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(
        "E0103",
        span,
        text!("名字太长：上限是 {limit} 个字", "this name is too long: the limit is {limit} characters"),
    )
}

pub fn foreign_word(span: Span, found: &str, right: &str) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0104",
        span,
        text!("`{found}` 在绝句里写作 `{right}`", "`{found}` is written `{right}` in Jueju"),
    );
    let example = match right {
        "变参" if found == "var" => "变参 名 初0",
        "事" => "事 名(甲：数)：数 为",
        "物" => "物 名(量 甲：数) 为",
        "若" | "否则" => "若甲大乙，说(甲)。否则，说(乙)。",
        "判" => "判甲，",
        "对" => "对数们里的项，说(项)。",
        "重复若" => "重复若甲小10，甲 = 甲+1。",
        "重复" => "重复，甲 = 甲+1。若甲小10。",
        "尝试" | "接迎" | "终焉" => "尝试，…。接迎错误成误，…。终焉，…。",
        _ => return diagnostic.rewrite(span, right),
    };
    diagnostic.help(text!("例如 `{example}`", "for example, `{example}`"))
}

pub fn notation_not_in_force(span: Span, name: &str, postfix: bool) -> Diagnostic {
    let mark = if postfix { "~" } else { "" };
    let package = if name == "之" { "绝句.符号" } else { "包名" };
    Diagnostic::new(
        "E0105",
        span,
        text!(
            "记法「{mark}{name}」在这个文件里没有生效",
            "the notation 「{mark}{name}」 is not in force in this file"
        ),
    )
    .help(text!(
        "用 `引记法 {package} 「{mark}{name}」` 引入它；`引全` 不引入记法",
        "import it with `引记法 {package} 「{mark}{name}」`; `引全` brings no notations"
    ))
}

pub fn unknown_notation(
    span: Span,
    name: &str,
    postfix: bool,
    package: &str,
    has_other_form: bool,
    near: &[Symbol],
) -> Diagnostic {
    let (mark, other) = if postfix { ("~", "") } else { ("", "~") };
    let diagnostic = Diagnostic::new(
        "E0106",
        span,
        text!(
            "包 `{package}` 没有记法「{mark}{name}」",
            "package `{package}` has no notation 「{mark}{name}」"
        ),
    );
    match has_other_form {
        true => diagnostic.help(text!(
            "它有「{other}{name}」；`~` 表示后缀记法",
            "it has 「{other}{name}」; a `~` marks a postfix notation"
        )),
        false => diagnostic.near_words(span, near),
    }
}

pub fn bad_notation(span: Span, found: &str) -> Diagnostic {
    let found = brief(found);
    Diagnostic::new("E0107", span, text!("「{found}」不能作记法", "「{found}」 cannot be a notation")).help(text!(
        "记法由文字或数学符号（如 `∪`）组成，不能是已有的运算符；`+` 之类用 `算符的事 加` 来定义",
        "a notation is made of letters or of mathematical symbols such as `∪`, and is no existing operator; `+` is defined by `算符的事 加`"
    ))
}

pub fn name_took_keyword(span: Span, run: &str, at: usize, keyword: &str) -> Diagnostic {
    let (name, rest) = run.split_at(at);
    let shown = brief(run);
    Diagnostic::new("E0108", span, text!("`{keyword}` 前面要有空格", "a space is needed before `{keyword}`"))
        .label(text!(
            "声明的名字一直延续到空格或符号，这里成了 `{shown}`",
            "a declared name goes on to the next space or mark, so this one is `{shown}`"
        ))
        .rewrite(span, format!("{name} {rest}"))
}

pub fn two_readings(span: Span, name: &str, (first, second): (usize, usize)) -> Diagnostic {
    let (left, connector, right) = (&name[..first], &name[first..second], &name[second..]);
    Diagnostic::new("W0103", span, text!("`{name}` 有两种读法", "`{name}` can be read in two ways"))
        .label(text!(
            "读作名字 `{name}`，而不是 {left}·{connector}·{right}",
            "it is read as the name `{name}`, not as {left}·{connector}·{right}"
        ))
        .fix(
            text!("要这个名字，写成 `『{name}』`", "for the name, write `『{name}』`"),
            span,
            format!("『{name}』"),
        )
        .fix(
            text!("要另一种读法，加上空格", "for the other reading, add spaces"),
            span,
            format!("{left} {connector} {right}"),
        )
}
