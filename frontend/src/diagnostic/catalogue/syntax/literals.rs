//! Numbers, characters and strings.

use unicode_normalization::UnicodeNormalization;

use super::brief;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn malformed_number(span: Span, found: &str) -> Diagnostic {
    let shown = brief(found);
    let diagnostic =
        Diagnostic::new("E0030", span, text!("`{shown}` 不是一个数", "`{shown}` is not a number"));
    let narrow: String = found.nfkc().collect();
    if narrow != found {
        return diagnostic
            .label(text!("数字要用半角", "digits must be the ASCII ones"))
            .rewrite(span, narrow);
    }
    diagnostic.help(text!(
        "数的写法有 `1_000`、`0xFF`、`0b101`、`7L`、`1.5`、`1.5F` 和 `1e-3`；名字不能以数字开头",
        "numbers look like `1_000`, `0xFF`, `0b101`, `7L`, `1.5`, `1.5F` or `1e-3`; a name cannot start with a digit"
    ))
}

pub fn leading_zero(span: Span, found: &str) -> Diagnostic {
    let rest = found.trim_start_matches(['0', '_']);
    let right = if rest.starts_with(|first: char| first.is_ascii_digit()) {
        rest.to_owned()
    } else {
        format!("0{rest}")
    };
    Diagnostic::new("E0030", span, text!("数不能以多余的 0 开头", "a number cannot have a leading zero"))
        .rewrite(span, right)
}

pub fn number_too_large(span: Span) -> Diagnostic {
    Diagnostic::new("E0031", span, text!("这个数太大", "this number is too large")).help(text!(
        "长数 最大是 9223372036854775807，短实数 约 3.4e38，实数 约 1.8e308",
        "a 长数 holds up to 9223372036854775807, a 短实数 about 3.4e38 and a 实数 about 1.8e308"
    ))
}

pub fn malformed_numeral(span: Span, found: &str, digits: Option<String>) -> Diagnostic {
    let shown = brief(found);
    let diagnostic = Diagnostic::new(
        "E0032",
        span,
        text!("`{shown}` 读不成一个数", "`{shown}` does not read as a number"),
    )
    .help(text!(
        "中文数字要带上位数，如 `十五`、`一百零一`、`两千零二十四`",
        "a Chinese numeral names its units, as in `十五`, `一百零一` or `两千零二十四`"
    ));
    match digits {
        Some(digits) => diagnostic.rewrite(span, digits),
        None => diagnostic,
    }
}

pub fn bad_escape(span: Span, found: &str) -> Diagnostic {
    let help = match found.starts_with("\\u") {
        true => text!(
            "`\\u` 后面是四个十六进制数字；代理项要成对出现",
            "`\\u` takes four hexadecimal digits, and a surrogate must be one of a pair"
        ),
        false => text!(
            "转义有 `\\t \\b \\n \\r \\\" \\' \\$ \\\\` 和 `\\uXXXX`；反斜杠本身写成 `\\\\`",
            "the escapes are `\\t \\b \\n \\r \\\" \\' \\$ \\\\` and `\\uXXXX`; a backslash itself is `\\\\`"
        ),
    };
    Diagnostic::new("E0033", span, text!("`{found}` 不是有效的转义", "`{found}` is not a valid escape"))
        .help(help)
}

pub fn not_one_character(span: Span, inside: &str) -> Diagnostic {
    Diagnostic::new(
        "E0034",
        span,
        text!("单引号里必须正好是一个字", "single quotes must hold exactly one character"),
    )
    .help(text!("文 写在双引号里", "a 文 stands in double quotes"))
    .rewrite(span, format!("\"{inside}\""))
}

pub fn comment_as_operand(span: Span, comment: &str) -> Diagnostic {
    let inside = &comment['“'.len_utf8()..comment.len() - '”'.len_utf8()];
    let quote = match comment.starts_with('‘') && inside.chars().count() == 1 {
        true => "'",
        false if inside.contains('\n') => "\"\"\"",
        false => "\"",
    };
    Diagnostic::new(
        "E0035",
        span,
        text!("中文引号里的是注释，不是字符串", "Chinese quotation marks make a comment, not a string"),
    )
    .label(text!("这里需要一个值；请改用半角的 `{quote}`", "a value is needed here; use the ASCII `{quote}`"))
    .rewrite(span, format!("{quote}{inside}{quote}"))
}

pub fn template_name_runs_on(span: Span, run: &str, length: usize) -> Diagnostic {
    let (name, rest) = run.split_at(length);
    let shown = brief(run);
    Diagnostic::new("E0036", span, text!("找不到名字 `{shown}`", "cannot find the name `{shown}`"))
        .label(text!("`$` 后面连着的文字都算作名字", "all the letters after a `$` are taken as the name"))
        .rewrite(span, format!("${{{name}}}{rest}"))
}
