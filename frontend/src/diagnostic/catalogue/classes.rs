//! Messages about classes: their kinds, inheritance and overriding.

use super::{lines, list};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{ClassKind, Name};

pub enum OverrideFault {
    Final,
    ReadOnly,
    Type { found: String, wanted: String },
    Visibility,
    Bounds,
    Default,
}

pub fn not_a_supertype(span: Span, ty: &str) -> Diagnostic {
    Diagnostic::new("E0601", span, text!("`{ty}` 不能作超类型", "`{ty}` cannot be a supertype")).help(text!(
        "超类型是物或类，不带 `?`、`出`、`入` 和 `*`",
        "a supertype is a class or an interface, without `?`, `出`, `入` or `*`"
    ))
}

pub fn repeated_supertype(span: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0601",
        span,
        text!("超类型 `{name}` 写了两次", "the supertype `{name}` is written twice"),
    )
}

pub fn inconsistent_supertypes(span: Span, first: &str, second: &str) -> Diagnostic {
    Diagnostic::new(
        "E0601",
        span,
        text!(
            "一个物不能既是 `{first}` 又是 `{second}`",
            "one class cannot be both a `{first}` and a `{second}`"
        ),
    )
}

pub fn cannot_extend_class(span: Span, name: Symbol, has_one: bool) -> Diagnostic {
    Diagnostic::new(
        "E0602",
        span,
        match has_one {
            true => text!(
                "`{name}` 已经继承了一个物，别的超类型只能是类",
                "`{name}` already extends a class, so its other supertypes must be interfaces"
            ),
            false => text!(
                "`{name}` 不能继承物，它的超类型只能是类",
                "`{name}` cannot extend a class; its supertypes must be interfaces"
            ),
        },
    )
}

pub fn cyclic_inheritance(span: Span, class: Symbol, above: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0603",
        span,
        text!("`{class}` 经由 `{above}` 继承了它自己", "`{class}` inherits from itself through `{above}`"),
    )
}

pub fn final_supertype(span: Span, declared: Name, can_open: bool) -> Diagnostic {
    let name = declared.symbol;
    let diagnostic = Diagnostic::new(
        "E0604",
        span,
        text!("`{name}` 不是开放的，不能继承", "`{name}` is not 开放, so it cannot be extended"),
    );
    match can_open {
        true => diagnostic
            .related(declared.span, text!("写成 `开放的物 {name}`", "declare it as `开放的物 {name}`")),
        false => diagnostic,
    }
}

pub fn sealed_elsewhere(span: Span, declared: Name) -> Diagnostic {
    let name = declared.symbol;
    Diagnostic::new(
        "E0605",
        span,
        text!("`{name}` 是况物，不能在这里继承", "`{name}` is a 况物, so it cannot be extended here"),
    )
    .help(text!(
        "它的各种情况要在同一个包里，而且不在事的里面",
        "its cases are declared in its own package, outside any function"
    ))
}

pub fn superclass_not_constructed(span: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0606",
        span,
        text!(
            "`{name}` 是物，继承时要调用它的造于",
            "`{name}` is a class, so extending it calls its constructor"
        ),
    )
    .fix(
        text!("加上括号和参数", "add brackets, with any arguments"),
        Span { start: span.end, ..span },
        "()",
    )
}

pub fn interface_has_no_constructor(span: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0606",
        span,
        text!(
            "`{name}` 是类，没有造于，后面不加括号",
            "`{name}` is an interface and has no constructor, so no brackets follow it"
        ),
    )
}

pub fn superclass_constructed_twice(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0606",
        span,
        text!(
            "这个物没有主造于，不能在这里传参数",
            "this class has no primary constructor, so no arguments can be passed here"
        ),
    )
    .help(text!("在每个造于上写 `：亲(…)`", "write `：亲(…)` on each constructor"))
}

pub fn must_call_primary(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0607",
        span,
        text!("这个造于要先调用主造于", "this constructor must first call the primary one"),
    )
    .help(text!("写成 `造于(…)：我(…)`", "write `造于(…)：我(…)`"))
}

pub fn cyclic_constructors(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0607",
        span,
        text!("这个造于绕回来调用了它自己", "this constructor ends up calling itself"),
    )
}

pub fn cannot_delegate(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0608",
        span,
        text!(
            "只有物能用 `代者`，而且只能代它实现的类",
            "only a class can use `代者`, and only for an interface"
        ),
    )
}

pub fn malformed_class(Name { symbol, span }: Name, kind: ClassKind) -> Diagnostic {
    let label = match kind {
        ClassKind::Data => text!(
            "储物至少有一个参数，每个都是 `量` 或 `变参`",
            "a 储物 has at least one parameter, and each is a `量` or a `变参`"
        ),
        ClassKind::Inline => text!(
            "内联物恰有一个 `量` 参数，此外不存东西",
            "a 内联物 has exactly one parameter, a `量`, and stores nothing else"
        ),
        ClassKind::Annotation => text!(
            "记物只有 `量` 参数，是数、字、真假、文或例物",
            "a 记物 has only `量` parameters: numbers, 字, 真假, 文 or a 例物"
        ),
        _ => text!(
            "类和例没有造于，名字后面不加括号",
            "an interface or a 例 has no constructor, so no brackets follow its name"
        ),
    };
    Diagnostic::new(
        "E0609",
        span,
        text!("`{symbol}` 的写法不合它的种类", "`{symbol}` does not have the form that its kind needs"),
    )
    .label(label)
}

pub fn recursive_inline_class(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0609",
        span,
        text!("内联物 `{symbol}` 不能装着它自己", "the 内联物 `{symbol}` cannot hold itself"),
    )
}

pub fn generic_throwable(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0609",
        span,
        text!(
            "`{symbol}` 是可抛的，不能有类型参数",
            "`{symbol}` can be thrown, so it cannot have type parameters"
        ),
    )
    .label(text!("`接迎` 分辨不了类型参数", "`接迎` cannot tell type arguments apart"))
}

pub fn missing_override(
    Name { symbol, span }: Name,
    overridden: &str,
    keyword: &str,
    start: Option<Span>,
) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0610",
        span,
        text!(
            "`{symbol}` 取代了 `{overridden}`，要标为 `{keyword}`",
            "`{symbol}` replaces `{overridden}`, so it must be marked `{keyword}`"
        ),
    );
    start.into_iter().fold(diagnostic, |it, start| {
        it.fix(text!("加上 `{keyword}的`", "add `{keyword}的`"), start, format!("{keyword}的"))
    })
}

pub fn overrides_nothing(Name { symbol, span }: Name, namesakes: &[String]) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0611",
        span,
        text!(
            "超类型里没有这样的 `{symbol}` 可以覆写或实现",
            "no supertype has such a `{symbol}` to override or implement"
        ),
    );
    let choices = lines(namesakes);
    if namesakes.is_empty() {
        diagnostic
    } else {
        diagnostic.help(text!("同名的有：{choices}", "these have the same name:{choices}"))
    }
}

pub fn bad_override(Name { symbol, span }: Name, overridden: &str, fault: OverrideFault) -> Diagnostic {
    let label = match fault {
        OverrideFault::Final => text!("它不是 `开放的`", "that one is not `开放`"),
        OverrideFault::ReadOnly => text!("它是变参，这个也得是", "that one is a 变参, so this must be too"),
        OverrideFault::Type { found, wanted } => text!(
            "它的类型是 `{wanted}`，这个却是 `{found}`",
            "that one has the type `{wanted}`, but this has `{found}`"
        ),
        OverrideFault::Visibility => {
            text!("这个不能比它更不公开", "this cannot be less visible than that one")
        }
        OverrideFault::Bounds => {
            text!("类型参数的界要和它的相同", "the bounds of the type parameters must be the same")
        }
        OverrideFault::Default => text!(
            "参数的默认值沿用它的，不能另写",
            "default values come from that one, and cannot be written again"
        ),
    };
    Diagnostic::new(
        "E0612",
        span,
        text!("`{symbol}` 不能取代 `{overridden}`", "`{symbol}` cannot replace `{overridden}`"),
    )
    .label(label)
}

pub fn unimplemented_members(Name { symbol, span }: Name, missing: &[String]) -> Diagnostic {
    let (chinese, english) = list(missing);
    Diagnostic::new(
        "E0613",
        span,
        text!("`{symbol}` 还没有实现 {chinese}", "`{symbol}` does not implement {english}"),
    )
    .help(text!(
        "用 `实现的` 写出来，或改成 `抽象物`",
        "write what is missing with `实现的`, or make this an `抽象物`"
    ))
}

pub fn abstract_in_concrete_class(Name { symbol, span }: Name, class: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0613",
        span,
        text!("`{symbol}` 是抽象的，`{class}` 却不是", "`{symbol}` is abstract, but `{class}` is not"),
    )
    .help(text!("写成 `抽象物 {class}`", "declare it as `抽象物 {class}`"))
}

pub fn conflicting_inheritance(span: Span, member: &str, owners: &[Symbol]) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0614",
        span,
        text!(
            "继承到了不止一个 `{member}`，要自己覆写它",
            "more than one `{member}` is inherited, so it must be overridden here"
        ),
    );
    let Some(first) = owners.first() else { return diagnostic };
    let (chinese, english) = list(owners);
    diagnostic
        .label(text!("它们来自 {chinese}", "they come from {english}"))
        .help(text!("在里面可以用 `亲<{first}>` 选一个", "inside it, `亲<{first}>` chooses one"))
}

pub fn variance_position(span: Span, member: Symbol, parameter: Symbol, is_out: bool) -> Diagnostic {
    Diagnostic::new(
        "E0615",
        span,
        match is_out {
            true => text!(
                "`{parameter}` 标了 `出`，只能给出去，`{member}` 却要把它收进来",
                "`{parameter}` is marked `出`, so it can only be given out, but `{member}` takes it in"
            ),
            false => text!(
                "`{parameter}` 标了 `入`，只能收进来，`{member}` 却要把它给出去",
                "`{parameter}` is marked `入`, so it can only be taken in, but `{member}` gives it out"
            ),
        },
    )
    .help(text!("去掉这个标记，或把成员改成私下的", "remove the mark, or make the member private"))
}

pub fn wrong_override_word(span: Span, right: &str) -> Diagnostic {
    Diagnostic::new("W0601", span, text!("这里该用 `{right}`", "the word here is `{right}`"))
        .help(text!(
            "`实现` 用于抽象的成员，`覆写` 用于已有代码的成员",
            "`实现` is for an abstract member, and `覆写` for one that has code"
        ))
        .fix(text!("改成 `{right}`", "write `{right}`"), span, right)
}
