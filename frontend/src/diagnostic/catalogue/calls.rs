//! Messages about calls: their arguments, overloads, operators and closures.

use super::{lines, list};
use crate::diagnostic::{Diagnostic, Text};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{ClassKind, Name};
use crate::syntax::similar::similar;

impl Diagnostic {
    fn declared_as(self, signature: &str) -> Diagnostic {
        self.help(text!("它的定义是 `{signature}`", "it is declared as `{signature}`"))
    }
}

pub fn missing_argument(span: Span, callee: Symbol, parameter: Symbol, signature: &str) -> Diagnostic {
    Diagnostic::new(
        "E0311",
        span,
        text!(
            "调用 `{callee}` 时少了参数 `{parameter}`",
            "the call of `{callee}` lacks the argument `{parameter}`"
        ),
    )
    .declared_as(signature)
}

pub fn too_few_arguments(span: Span, wanted: usize, given: usize) -> Diagnostic {
    Diagnostic::new(
        "E0311",
        span,
        text!(
            "这个闭包要 {wanted} 个参数，这里给了 {given} 个",
            "this closure takes {wanted} argument(s), but gets {given}"
        ),
    )
}

pub fn surplus_argument(span: Span, callee: Symbol, count: usize, signature: Option<String>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0312",
        span,
        text!("参数太多了：`{callee}` 只要 {count} 个", "too many arguments: `{callee}` takes {count}"),
    );
    signature.into_iter().fold(diagnostic, |diagnostic, signature| diagnostic.declared_as(&signature))
}

pub fn unknown_argument(Name { symbol, span }: Name, callee: Symbol, known: &[Symbol]) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0313",
        span,
        text!("`{callee}` 没有叫 `{symbol}` 的参数", "`{callee}` has no parameter named `{symbol}`"),
    )
    .near_names(span, &similar(symbol.as_str(), known.iter().copied()));
    let (chinese, english) = list(known);
    if known.is_empty() {
        diagnostic
    } else {
        diagnostic.help(text!("它的参数是 {chinese}", "its parameters are {english}"))
    }
}

pub fn repeated_argument(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0314",
        span,
        text!("参数 `{symbol}` 给了两次", "the argument `{symbol}` is given twice"),
    )
}

pub fn unnamed_after_named(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0314",
        span,
        text!(
            "前面的具名参数打乱了次序，这个参数也要具名",
            "a named argument before this one is out of order, so this one needs a name too"
        ),
    )
}

pub fn misplaced_spread(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0315",
        span,
        text!("只有 `许多的` 参数能用 `许多` 铺开", "only a `许多的` parameter can be given a spread"),
    )
}

pub fn no_overload(Name { symbol, span }: Name, given: &[String], choices: &[String]) -> Diagnostic {
    let (given, choices) = (given.join("、"), lines(choices));
    Diagnostic::new(
        "E0316",
        span,
        text!("没有哪个 `{symbol}` 接受 `({given})`", "no `{symbol}` accepts `({given})`"),
    )
    .help(text!("现有的是：{choices}", "these exist:{choices}"))
}

pub fn ambiguous_call(Name { symbol, span }: Name, choices: &[String]) -> Diagnostic {
    let choices = lines(choices);
    Diagnostic::new(
        "E0317",
        span,
        text!(
            "不止一个 `{symbol}` 合适，分不出该用哪个",
            "more than one `{symbol}` fits, and none fits best"
        ),
    )
    .help(text!("合适的有：{choices}", "these fit:{choices}"))
    .help(text!(
        "用 `作` 指明参数的类型，或写出包名",
        "state an argument's type with `作`, or write the package's name"
    ))
}

pub fn ambiguous_reference(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0317",
        span,
        text!("看不出 `::{symbol}` 接受什么参数", "cannot tell what `::{symbol}` takes"),
    )
    .help(text!(
        "写明它的类型，如 `量 甲：(数)文 = ::{symbol}`",
        "state its type, as in `量 甲：(数)文 = ::{symbol}`"
    ))
}

/// How the `算符` of that name is written where it is used.
fn operator_sign(name: Symbol) -> &'static str {
    match name.as_str() {
        "加" | "取正" => "+",
        "减" | "取负" => "-",
        "乘" => "*",
        "除" => "/",
        "取至" => "..",
        "取非" => "非",
        "取值" => "[…]",
        "置值" => "[…] =",
        "用" => "(…)",
        "试存" => "存于",
        "较于" => "大、小",
        "迭" => "对",
        "后继" => "后",
        "前驱" => "前",
        "代为取" | "代为置" => "代者",
        _ => "提",
    }
}

pub(super) fn read_only_collection(class: &str) -> Text {
    text!(
        "`{class}` 是只读的；要修改，用 `动{class}`",
        "a `{class}` is read-only; use a `动{class}` to change it"
    )
}

pub fn no_operator(Name { symbol, span }: Name, ty: &str) -> Diagnostic {
    let sign = operator_sign(symbol);
    let diagnostic = Diagnostic::new(
        "E0318",
        span,
        text!("`{sign}` 不能用于 `{ty}`", "`{sign}` cannot be used on `{ty}`"),
    )
    .label(text!("`{ty}` 没有 `算符的事 {symbol}`", "`{ty}` has no `算符的事 {symbol}`"));
    match ty.split('<').next() {
        Some(class @ ("行" | "表")) if symbol == "置值" => diagnostic.help(read_only_collection(class)),
        Some("数" | "长数") if symbol == "迭" => diagnostic.help(text!(
            "要数若干次，写区间，如 `1..5`、`0止次数`",
            "to count, write a range, such as `1..5` or `0止次数`"
        )),
        _ if sign == "提" => diagnostic.help(text!(
            "`提(…)` 里的名字不能多于它的部分；储物的每个参数是一部分",
            "`提(…)` can have no more names than the value has parts; each parameter of a 储物 is one"
        )),
        _ => diagnostic,
    }
}

pub fn wrong_operands(
    span: Span,
    operator: Symbol,
    left: &str,
    right: &str,
    is_nullable: bool,
) -> Diagnostic {
    let sign = operator_sign(operator);
    let diagnostic = Diagnostic::new(
        "E0318",
        span,
        text!("`{sign}` 不能用于 `{left}` 和 `{right}`", "`{sign}` cannot be used on `{left}` and `{right}`"),
    );
    match right {
        _ if is_nullable => diagnostic.help(text!(
            "右边可能是空：先判断 `不空`，或用 `空则`",
            "the right side may be 空: test `不空` first, or use `空则`"
        )),
        "文" if operator == "加" => diagnostic.help(text!(
            "要连成文，写 `\"${{甲}}${{乙}}\"`",
            "to join them as text, write `\"${{甲}}${{乙}}\"`"
        )),
        _ => diagnostic,
    }
}

pub fn not_an_operator(span: Span, declared: Name) -> Diagnostic {
    let name = declared.symbol;
    Diagnostic::new("E0319", span, text!("`{name}` 没有标为 `算符`", "`{name}` is not marked `算符`"))
        .related(declared.span, text!("写成 `算符的事 {name}`", "declare it as `算符的事 {name}`"))
}

pub fn cannot_negate(Name { symbol, span }: Name, found: &str) -> Diagnostic {
    Diagnostic::new(
        "E0320",
        span,
        text!(
            "「{symbol}」得到的是 `{found}`，不能加 `不`",
            "「{symbol}」 gives `{found}`, so `不` cannot negate it"
        ),
    )
}

pub fn closure_arity(span: Span, wanted: &str, count: usize, written: Option<usize>) -> Diagnostic {
    let label = match written {
        Some(written) => text!("它写了 {written} 个", "it names {written}"),
        None => text!("用 `，〖甲、乙〗…。` 给它们起名", "name them with `，〖甲、乙〗…。`"),
    };
    Diagnostic::new(
        "E0321",
        span,
        text!(
            "这个闭包应是 `{wanted}`，要有 {count} 个参数",
            "this closure must be a `{wanted}`, with {count} parameter(s)"
        ),
    )
    .label(label)
}

pub fn unwanted_closure(span: Span, wanted: &str) -> Diagnostic {
    Diagnostic::new(
        "E0301",
        span,
        text!("这里需要 `{wanted}`，得到的却是闭包", "expected `{wanted}`, found a closure"),
    )
}

pub fn cannot_construct(Name { symbol, span }: Name, kind: ClassKind) -> Diagnostic {
    let help = match kind {
        ClassKind::Object | ClassKind::Companion => {
            text!("例只有一个，直接写 `{symbol}`", "there is only one of a 例; write just `{symbol}`")
        }
        ClassKind::Enum => {
            text!("用它列出的一项，如 `{symbol}.某项`", "use one of its entries, as in `{symbol}.某项`")
        }
        ClassKind::Annotation => text!("记物写成 `【{symbol}】`", "a 记物 is applied as `【{symbol}】`"),
        _ => text!(
            "它是抽象的：造它的子类，或写 `例：{symbol} 为`",
            "it is abstract: make a subclass, or write `例：{symbol} 为`"
        ),
    };
    Diagnostic::new("E0322", span, text!("不能直接造 `{symbol}`", "`{symbol}` cannot be constructed"))
        .help(help)
}

pub fn not_a_place(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0323",
        span,
        text!("这里需要一个可以赋值的位置", "a place that can be assigned is needed here"),
    )
    .help(text!("`取置` 接受变参、可变的属性或下标", "a `取置` takes a 变参, a mutable property or an index"))
}
