//! Messages about types and inference.

use super::abridged;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Name;

/// What would turn a value into one of the wanted type.
pub enum Remedy {
    OutOfRange,
    Convert { to: String, source: String },
    HandleNull { unstable: bool },
    AllowNull,
    Compare,
    WrapInError,
    CharQuotes,
    ToText,
}

impl Diagnostic {
    fn about_instability(self, unstable: bool) -> Diagnostic {
        match unstable {
            true => self.help(text!(
                "它随时可能被别处改变，所以先判断也不作数；先把它存进一个局部的 `量`",
                "something else may change it at any time, so a test does not last; copy it to a local `量` first"
            )),
            false => self,
        }
    }
}

pub fn mismatch(span: Span, wanted: &str, found: &str, remedy: Option<Remedy>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0301",
        span,
        text!("这里需要 `{wanted}`，得到的却是 `{found}`", "expected `{wanted}`, found `{found}`"),
    )
    .label(text!("这是 `{found}`", "this is `{found}`"));
    match remedy {
        None => diagnostic,
        Some(Remedy::OutOfRange) => diagnostic
            .help(text!("这个数超出了 `{wanted}` 的范围", "the number is out of the range of `{wanted}`")),
        Some(Remedy::Convert { to, source }) => {
            let is_simple = source.chars().all(|it| it.is_alphanumeric() || it == '.');
            let converted =
                if is_simple { format!("{source}去化{to}()") } else { format!("({source})去化{to}()") };
            diagnostic.fix(
                text!(
                    "数的类型不会自动转换，用 `化{to}()`",
                    "numbers are never converted unasked; use `化{to}()`"
                ),
                span,
                converted,
            )
        }
        Some(Remedy::HandleNull { unstable }) => diagnostic
            .help(text!(
                "它可能是空：先判断 `不空`，用 `空则` 给一个备用的值，或用 `!` 断言",
                "it may be 空: test `不空` first, give a fallback with `空则`, or assert with `!`"
            ))
            .about_instability(unstable),
        Some(Remedy::AllowNull) => diagnostic.help(text!(
            "只有可空的类型才能是空，如 `{wanted}?`",
            "only a nullable type, such as `{wanted}?`, can be 空"
        )),
        Some(Remedy::Compare) => diagnostic.help(text!(
            "别的值不会自动变成真假；写出比较，如 `甲不是0`、`甲不空`",
            "no other value turns into a 真假 unasked; write a test, such as `甲不是0` or `甲不空`"
        )),
        Some(Remedy::WrapInError) => diagnostic.help(text!(
            "抛下的是错误，如 `错误(\"…\")`",
            "what is thrown is an error, such as `错误(\"…\")`"
        )),
        Some(Remedy::CharQuotes) => diagnostic
            .help(text!("字写在单引号里，如 `'甲'`", "a 字 is written in single quotes, as in `'甲'`")),
        Some(Remedy::ToText) => {
            diagnostic.help(text!("用 `去化文()` 把它变成文", "turn it into text with `去化文()`"))
        }
    }
}

/// Adds to a mismatch which parameter the value was for.
pub fn in_argument(mismatch: Diagnostic, callee: Symbol, parameter: Symbol, signature: &str) -> Diagnostic {
    mismatch.help(text!(
        "它是传给 `{callee}` 的 `{parameter}`，定义是 `{signature}`",
        "it is passed to `{callee}` as `{parameter}`, declared as `{signature}`"
    ))
}

pub fn nullable_receiver(
    receiver: Span,
    source: &str,
    ty: &str,
    unstable: bool,
    can_be_safe: bool,
) -> Diagnostic {
    let source = abridged(source);
    let diagnostic = Diagnostic::new(
        "E0302",
        receiver,
        text!("`{source}` 是 `{ty}`，可能是空", "`{source}` is a `{ty}`, so it may be 空"),
    )
    .help(text!(
        "先判断 `不空`，或用 `空则` 给一个备用的值",
        "test `不空` first, or give a fallback with `空则`"
    ))
    .about_instability(unstable);
    let end = Span { start: receiver.end, ..receiver };
    match can_be_safe {
        true => diagnostic.fix(text!("加 `?`：是空就得到空", "add `?` to get 空 when it is"), end, "?").fix(
            text!("加 `!`：是空就抛下空值错误", "add `!` to throw 空值错误 when it is"),
            end,
            "!",
        ),
        false => diagnostic,
    }
}

pub fn nullable_callee(span: Span, ty: &str) -> Diagnostic {
    Diagnostic::new(
        "E0302",
        span,
        text!("这个闭包是 `{ty}`，可能是空", "this closure is a `{ty}`, so it may be 空"),
    )
    .help(text!("先判断 `不空`，或写 `?去用(…)`", "test `不空` first, or write `?去用(…)`"))
}

pub fn cannot_infer(span: Span, parameter: Option<Symbol>) -> Diagnostic {
    let message = match parameter {
        Some(name) => text!("推不出类型参数 `{name}` 是什么", "cannot infer the type parameter `{name}`"),
        None => text!("推不出这里的类型", "cannot infer the type here"),
    };
    Diagnostic::new("E0303", span, message).help(text!(
        "写明类型，如 `动行一<数>()` 或 `量 甲：行<数> = …`",
        "state it, as in `动行一<数>()` or `量 甲：行<数> = …`"
    ))
}

pub fn parameter_needs_type(span: Span) -> Diagnostic {
    Diagnostic::new("E0303", span, text!("推不出这个参数的类型", "cannot infer the type of this parameter"))
        .help(text!("写明它，如 `〖甲：数〗`", "state it, as in `〖甲：数〗`"))
}

pub fn type_depends_on_itself(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0304",
        span,
        text!(
            "`{symbol}` 用到了自己，推不出它的类型",
            "`{symbol}` uses itself, so its type cannot be inferred"
        ),
    )
    .help(text!(
        "写明类型：递归的事写成 `事 名(…)：类型`",
        "state the type: a recursive function is written `事 名(…)：类型`"
    ))
}

pub fn unstated_nothing(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0304",
        span,
        text!("`{symbol}` 从不返回，须写明它的类型", "`{symbol}` never returns, so it must state its type"),
    )
    .help(text!("在参数后面写 `：断止`", "write `：断止` after its parameters"))
}

pub fn violated_bound(span: Span, parameter: Symbol, found: &str, bound: &str) -> Diagnostic {
    Diagnostic::new("E0305", span, text!("`{found}` 不是 `{bound}`", "`{found}` is not a `{bound}`")).label(
        text!(
            "类型参数 `{parameter}` 须是 `{bound}`",
            "the type parameter `{parameter}` must be a `{bound}`"
        ),
    )
}

pub fn type_argument_count(span: Span, name: Symbol, parameters: &[Symbol], given: usize) -> Diagnostic {
    let wanted = parameters.len();
    let diagnostic = Diagnostic::new(
        "E0306",
        span,
        text!(
            "`{name}` 有 {wanted} 个类型参数，这里给了 {given} 个",
            "`{name}` takes {wanted} type argument(s), but {given} are given"
        ),
    );
    let names = parameters.iter().map(|name| name.as_str()).collect::<Vec<_>>().join("、");
    if wanted == 0 {
        diagnostic
    } else {
        diagnostic.help(text!("写成 `{name}<{names}>` 的样子", "it is written like `{name}<{names}>`"))
    }
}

pub fn misplaced_projection(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0307",
        span,
        text!(
            "`出`、`入` 和 `*` 只能用在类型的类型参数上",
            "`出`, `入` and `*` can be used only as arguments of a type"
        ),
    )
}

pub fn conflicting_projection(span: Span, parameter: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0307",
        span,
        text!(
            "这与 `{parameter}` 定义时的型变相反",
            "this is the opposite of the variance that `{parameter}` is declared with"
        ),
    )
}

pub fn misplaced_self_type(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0308",
        span,
        text!("`我属` 只能用在成员的结果类型里", "`我属` can be used only in the result type of a member"),
    )
}

pub fn not_reified(span: Span, parameter: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0309",
        span,
        text!("运行时不知道 `{parameter}` 是什么", "`{parameter}` is not known when the program runs"),
    )
    .help(text!(
        "写成 `对何<真 {parameter}>皆有 内联的事`",
        "declare it as `对何<真 {parameter}>皆有 内联的事`"
    ))
}

pub fn incomparable(span: Span, left: &str, right: &str, are_numbers: bool) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0310",
        span,
        text!("`{left}` 和 `{right}` 不可能相等", "a `{left}` and a `{right}` can never be equal"),
    );
    match are_numbers {
        true => diagnostic.help(text!(
            "先把一边化成另一边的类型，如 `去化实数()`",
            "convert one side to the other's type first, as with `去化实数()`"
        )),
        false => diagnostic,
    }
}

pub fn no_identity(span: Span, ty: &str) -> Diagnostic {
    Diagnostic::new(
        "E0310",
        span,
        text!(
            "`{ty}` 是内联物，没有 `即是` 可比的身份",
            "`{ty}` is a 内联物, so it has no identity for `即是` to compare"
        ),
    )
    .help(text!("用 `是` 比较它的值", "compare its value with `是`"))
}

pub fn not_catchable(span: Span, ty: &str) -> Diagnostic {
    Diagnostic::new("E0324", span, text!("`{ty}` 不能接迎", "`{ty}` cannot be caught")).help(text!(
        "能接迎的是 `可抛` 的子类，如 `错误`",
        "what is caught is a subclass of `可抛`, such as `错误`"
    ))
}

pub fn not_constant(span: Span, source: &str) -> Diagnostic {
    let source = abridged(source);
    Diagnostic::new(
        "E0325",
        span,
        text!("这里需要常量，`{source}` 却不是", "a constant is needed here, and `{source}` is not one"),
    )
    .help(text!(
        "常量是数、字、真假或文，只由字面量和常参算出；别的值用 `量`",
        "a constant is a number, 字, 真假 or 文 made only from literals and 常参; use `量` for other values"
    ))
}

pub fn endless_instantiation(span: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new("E0326", span, text!("`{name}` 用越来越大的类型实例化，没有尽头或超出了上限", "`{name}` is instantiated on ever larger types, without end or past the limit"))
        .help(text!(
            "每种类型参数都要编译一份代码；在递归处把值 `作值?`，类型就不再变大",
            "code is compiled once for each type argument; cast the value with `作值?` where it recurses, and the type stops growing"
        ))
}

pub fn needless_assertion(mark: Span, ty: &str) -> Diagnostic {
    Diagnostic::new(
        "W0301",
        mark,
        text!(
            "这个值是 `{ty}`，不会是空，不必加 `!`",
            "this value is a `{ty}` and cannot be 空, so `!` is needless"
        ),
    )
    .fix(text!("去掉 `!`", "remove `!`"), mark, "")
}

pub fn never_that_type(span: Span, found: &str, tested: &str) -> Diagnostic {
    Diagnostic::new(
        "W0302",
        span,
        text!("`{found}` 不可能是 `{tested}`", "a `{found}` is never a `{tested}`"),
    )
    .help(text!(
        "`属` 和 `作` 不转换值；要转换，用 `去化数()` 之类",
        "`属` and `作` convert nothing; for that use `去化数()` and its kin"
    ))
}
