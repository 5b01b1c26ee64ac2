//! Messages about declarations: modifiers, functions, properties and where a program starts.

use super::list;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Name;

/// Why a declaration cannot stand where it does.
pub enum Misplaced {
    Construction,
    InExtension,
    Alias,
    Inner,
    Companion,
    Nested,
    Local,
}

pub enum OperatorFault {
    Name,
    Receiver,
    /// The number of parameters, and whether there may be more.
    Arity(usize, bool),
    Result(String),
}

pub fn misplaced_declaration(span: Span, why: Misplaced) -> Diagnostic {
    let label = match why {
        Misplaced::Construction => text!(
            "`造于` 只用在物里，`初` 只用在物和例里",
            "`造于` belongs in a class, and `初` in a class or a 例"
        ),
        Misplaced::InExtension => text!("扩物里只有事和属性", "a 扩物 holds only functions and properties"),
        Misplaced::Alias => text!("属别名写在文件的顶层", "a 属别名 stands at the top level of a file"),
        Misplaced::Inner => text!("内物写在另一个物里", "an 内物 stands inside another class"),
        Misplaced::Companion => text!(
            "伴生例写在物或类里，而且只有一个",
            "a 伴生例 stands in a class or an interface, which has only one"
        ),
        Misplaced::Nested => {
            text!("内物和局部的物里只能嵌套内物", "only an 内物 can be nested in an 内物 or a local class")
        }
        Misplaced::Local => {
            text!("事里面只能定义物、抽象物和储物", "only a 物, 抽象物 or 储物 can be declared in a body")
        }
    };
    Diagnostic::new("E0401", span, text!("这个定义不能写在这里", "this declaration cannot stand here"))
        .label(label)
}

pub fn misplaced_modifier(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new("E0402", span, text!("`{word}` 不能用在这里", "`{word}` does not apply here"))
}

pub fn conflicting_modifiers(span: Span, first: &str, second: &str) -> Diagnostic {
    Diagnostic::new(
        "E0403",
        span,
        match first == second {
            true => text!("`{first}` 写了两次", "`{first}` is written twice"),
            false => {
                text!("`{first}` 和 `{second}` 不能同用", "`{first}` and `{second}` cannot be used together")
            }
        },
    )
}

pub fn must_be_final(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(
        "E0403",
        span,
        text!("可以被覆写的成员不能用 `{what}`", "a member that can be overridden cannot have `{what}`"),
    )
    .help(text!("把它标为 `终定` 或 `私下`", "mark it `终定` or `私下`"))
}

pub fn cannot_be_generic(Name { span, .. }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0404",
        span,
        text!("这个定义不能有类型参数", "this declaration cannot have type parameters"),
    )
}

pub fn misplaced_variance(Name { span, .. }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0404",
        span,
        text!(
            "只有物和类的类型参数能标 `出` 或 `入`",
            "only the type parameters of a class can be marked `出` or `入`"
        ),
    )
}

pub fn misplaced_reified(Name { span, .. }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0404",
        span,
        text!(
            "只有 `内联的事` 的类型参数能标 `真`",
            "only the type parameters of a `内联的事` can be marked `真`"
        ),
    )
}

pub fn cyclic_bound(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0405",
        span,
        text!("`{symbol}` 的界绕回了它自己", "the bound of `{symbol}` leads back to itself"),
    )
}

pub fn second_class_bound(span: Span, parameter: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0405",
        span,
        text!(
            "`{parameter}` 的界里只能有一个物，其余须是类",
            "only one bound of `{parameter}` can be a class; the rest must be interfaces"
        ),
    )
}

pub fn bound_on_stranger(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0405",
        span,
        text!("`{symbol}` 不是这个 `对何` 的类型参数", "`{symbol}` is not a type parameter of this `对何`"),
    )
}

pub fn cyclic_alias(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0406",
        span,
        text!("属别名 `{symbol}` 用到了它自己", "the alias `{symbol}` is defined in terms of itself"),
    )
    .help(text!("递归的类型要定义成物", "a recursive type is declared as a class"))
}

pub fn alias_of_nothing(span: Span) -> Diagnostic {
    Diagnostic::new("E0406", span, text!("`断止` 不能有别名", "`断止` cannot have an alias"))
}

pub fn function_without_body(Name { symbol, span }: Name, is_member: bool) -> Diagnostic {
    Diagnostic::new("E0407", span, text!("`{symbol}` 没有代码", "`{symbol}` has no body")).help(
        match is_member {
            true => text!(
                "用 `为` 或 `=` 写出它，或标为 `抽象的`",
                "write one after `为` or `=`, or mark it `抽象的`"
            ),
            false => text!("用 `为` 或 `=` 写出它", "write one after `为` or `=`"),
        },
    )
}

pub fn unwanted_code(Name { symbol, span }: Name, is_expected: bool) -> Diagnostic {
    let word = if is_expected { "待例" } else { "抽象" };
    Diagnostic::new(
        "E0407",
        span,
        text!(
            "`{symbol}` 是{word}的，不能有代码或初始的值",
            "`{symbol}` is {word}, so it cannot have code or a value"
        ),
    )
}

pub fn second_vararg(Name { span, .. }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0408",
        span,
        text!("`许多的` 参数只能有一个", "there can be only one `许多的` parameter"),
    )
}

pub fn bad_operator(Name { symbol, span }: Name, fault: OperatorFault) -> Diagnostic {
    let label = match fault {
        OperatorFault::Name => text!(
            "算符的名字是固定的，如 `加`、`取值`、`较于`",
            "operators have fixed names, such as `加`, `取值` and `较于`"
        ),
        OperatorFault::Receiver => text!("算符要写在物或扩物里", "an operator is a member or an extension"),
        OperatorFault::Arity(count, false) => {
            text!("它要有 {count} 个参数", "it must take {count} parameter(s)")
        }
        OperatorFault::Arity(count, true) => {
            text!("它至少要有 {count} 个参数", "it must take at least {count} parameter(s)")
        }
        OperatorFault::Result(ty) => text!("它的结果须是 `{ty}`", "it must give a `{ty}`"),
    };
    Diagnostic::new("E0409", span, text!("`{symbol}` 不能作算符", "`{symbol}` cannot be an operator"))
        .label(label)
}

pub fn notation_shape(Name { symbol, span }: Name, postfix: bool) -> Diagnostic {
    Diagnostic::new(
        "E0410",
        span,
        match postfix {
            true => text!(
                "后缀记法「~{symbol}」只能绑定物或扩物里的属性",
                "the postfix notation 「~{symbol}」 binds only a property of a class or an extension"
            ),
            false => text!(
                "中缀记法「{symbol}」只能绑定物或扩物里恰有一个参数的事",
                "the infix notation 「{symbol}」 binds only a member or extension function of one parameter"
            ),
        },
    )
}

pub fn recursive_inline(Name { symbol, span }: Name, call: Span) -> Diagnostic {
    Diagnostic::new(
        "E0411",
        span,
        text!("`{symbol}` 是内联的，不能递归", "`{symbol}` is 内联, so it cannot be recursive"),
    )
    .related(call, text!("这里又调用了它", "it is called again here"))
}

pub fn needs_type_or_value(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0412",
        span,
        text!("`{symbol}` 既没有类型，也没有初始的值", "`{symbol}` has neither a type nor a first value"),
    )
}

pub fn cannot_have_storage(Name { symbol, span }: Name, is_extension: bool) -> Diagnostic {
    let place = if is_extension { "扩物" } else { "类" };
    Diagnostic::new(
        "E0413",
        span,
        text!(
            "{place}里的属性 `{symbol}` 不能存东西",
            "`{symbol}` is a property of a {place}, so it cannot store anything"
        ),
    )
    .help(text!("用 `取者`（和 `置者`）算出它", "compute it with `取者` (and `置者`)"))
}

pub fn local_accessor(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0414",
        span,
        text!("局部的量和变参没有取者、置者", "a local variable has no getter or setter"),
    )
}

pub fn setter_on_read_only(span: Span, Name { symbol, .. }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0414",
        span,
        text!("`{symbol}` 不是变参，不能有置者", "`{symbol}` is not a 变参, so it cannot have a setter"),
    )
}

pub fn setter_too_visible(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0414",
        span,
        text!("置者不能比它的属性更公开", "a setter cannot be more visible than its property"),
    )
}

pub fn setter_arity(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0414",
        span,
        text!("置者只有一个参数，就是新的值", "a setter has one parameter, the new value"),
    )
}

pub fn delegate_with_accessor(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0414",
        span,
        text!(
            "`{symbol}` 有代者，不能再写取者、置者",
            "`{symbol}` has a delegate, so it cannot have accessors too"
        ),
    )
}

pub fn bad_late(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0415", span, text!("`{symbol}` 不能是晚成的", "`{symbol}` cannot be 晚成")).help(text!(
        "`晚成` 用于不可空的变参，它没有初始的值、取者和置者",
        "`晚成` is for a 变参 that is not nullable and has no first value, getter or setter"
    ))
}

pub fn misplaced_constant(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0416", span, text!("`{symbol}` 不能是常参", "`{symbol}` cannot be a 常参")).help(text!(
        "常参写在顶层、例或伴生例里，用 `=` 给出值",
        "a 常参 stands at the top level or in a 例 or 伴生例, and has its value after `=`"
    ))
}

pub fn not_an_annotation(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0417", span, text!("`{symbol}` 不是记物", "`{symbol}` is not a 记物"))
}

pub fn misplaced_annotation(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0417", span, text!("`【{symbol}】` 不能用在这里", "`【{symbol}】` does not apply here"))
        .help(match symbol.as_str() {
            "测试" => text!("它用于顶层没有参数的事", "it marks a top-level function with no parameters"),
            "平台" => text!("它用于 `实际的` 定义", "it marks an `实际的` declaration"),
            _ => text!(
                "它用于顶层没有类型参数的 `待例的事`",
                "it marks a top-level `待例的事` with no type parameters"
            ),
        })
}

pub fn annotation_needs_literals(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0417",
        span,
        text!("这个标记的参数要直接写成文", "the arguments of this annotation must be written as plain text"),
    )
}

pub fn unknown_platform(span: Span, name: &str, known: &[&str]) -> Diagnostic {
    let (chinese, english) = list(known);
    Diagnostic::new("E0417", span, text!("没有 `{name}` 这个平台", "there is no platform `{name}`"))
        .help(text!("平台有 {chinese}", "the platforms are {english}"))
}

pub fn missing_actual(Name { symbol, span }: Name, platform: &str) -> Diagnostic {
    Diagnostic::new(
        "E0418",
        span,
        text!(
            "待例的 `{symbol}` 在 {platform} 上没有 `实际的` 定义",
            "the 待例 `{symbol}` has no `实际的` declaration for {platform}"
        ),
    )
    .help(text!(
        "在同一个包里写一个，名字和参数都相同",
        "write one in the same package, with the same name and parameters"
    ))
}

pub fn missing_expect(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0418",
        span,
        text!(
            "实际的 `{symbol}` 没有对应的 `待例的` 定义",
            "the 实际 `{symbol}` matches no `待例的` declaration"
        ),
    )
}

pub fn actual_differs(Name { symbol, span }: Name, expected: Span) -> Diagnostic {
    Diagnostic::new(
        "E0418",
        span,
        text!(
            "实际的 `{symbol}` 与待例的不符",
            "the 实际 `{symbol}` does not supply what the 待例 one declares"
        ),
    )
    .related(expected, text!("待例的在这里", "it is declared here"))
}

pub fn cannot_cross_to_c(span: Span, ty: &str, is_result: bool) -> Diagnostic {
    Diagnostic::new(
        "E0419",
        span,
        text!("`{ty}` 不能这样在绝句和 C 之间传递", "a `{ty}` cannot cross between Jueju and C this way"),
    )
    .help(match is_result {
        true => text!("结果可以是数、真假或效果", "a result is a number, 真假 or 效果"),
        false => text!(
            "参数可以是数、真假、文或数的组",
            "a parameter is a number, 真假, 文 or an array of numbers"
        ),
    })
}

pub fn entry_signature(span: Span) -> Diagnostic {
    Diagnostic::new("E0420", span, text!("`入口` 的参数不对", "`入口` has the wrong parameters"))
        .help(text!("写 `事 入口()` 或 `事 入口(参：行<文>)`", "write `事 入口()` or `事 入口(参：行<文>)`"))
}

pub fn several_entries(Name { span, .. }: Name, earlier: Span) -> Diagnostic {
    Diagnostic::new("E0420", span, text!("程序有不止一个入口", "the program has more than one start"))
        .related(earlier, text!("另一个在这里", "the other one is here"))
}

pub fn statement_outside_script(span: Span, entry: Option<Span>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0421",
        span,
        text!("顶层的这句话不会运行", "this top-level statement would never run"),
    )
    .help(text!(
        "把它放进事里；只有没有入口的主文件才运行顶层的句子",
        "move it into a function; only a main file with no 入口 runs its top-level statements"
    ));
    entry
        .into_iter()
        .fold(diagnostic, |it, entry| it.related(entry, text!("程序从这里开始", "the program starts here")))
}
