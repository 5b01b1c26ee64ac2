//! Messages about names, imports and visibility.

use super::{list, spelled};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Name;

pub const DECLARED_TWICE: &str = "E0205";

impl Diagnostic {
    pub(super) fn near_names(self, span: Span, near: &[Symbol]) -> Diagnostic {
        near.iter().fold(self, |diagnostic, &name| {
            let name = spelled(name);
            diagnostic.fix(text!("是不是 `{name}`？", "did you mean `{name}`?"), span, name)
        })
    }
}

pub fn unknown_name(Name { symbol, span }: Name, near: &[Symbol]) -> Diagnostic {
    Diagnostic::new("E0201", span, text!("找不到名字 `{symbol}`", "cannot find the name `{symbol}`"))
        .near_names(span, near)
}

pub fn name_not_imported(Name { symbol, span }: Name, package: &str, line_start: Span) -> Diagnostic {
    let path = if package.is_empty() { spelled(symbol) } else { format!("{package}.{}", spelled(symbol)) };
    Diagnostic::new("E0202", span, text!("`{symbol}` 还没有引入", "`{symbol}` is not imported")).fix(
        text!("在文件开头写 `引 {path}`", "write `引 {path}` at the top of the file"),
        line_start,
        format!("引 {path}\n"),
    )
}

pub fn unknown_package(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0203", span, text!("找不到包 `{symbol}`", "cannot find the package `{symbol}`")).help(
        text!(
            "包 `甲.乙` 的文件放在源码根目录下的 `甲/乙/` 里，并以 `包 甲.乙 为` 开头",
            "the files of package `甲.乙` are in `甲/乙/` under the source root, and start with `包 甲.乙 为`"
        ),
    )
}

pub fn not_found_inside(Name { symbol, span }: Name, place: &str, near: &[Symbol]) -> Diagnostic {
    Diagnostic::new("E0204", span, text!("`{place}` 里没有 `{symbol}`", "`{place}` has no `{symbol}`"))
        .near_names(span, near)
}

pub fn declared_twice(Name { symbol, span }: Name, earlier: Span) -> Diagnostic {
    Diagnostic::new(DECLARED_TWICE, span, text!("`{symbol}` 重复定义了", "`{symbol}` is declared twice"))
        .related(earlier, text!("这里已经有一个", "the other one is here"))
        .help(text!(
            "换个名字；同名的事要有不同的参数类型",
            "rename one; functions that share a name must differ in their parameter types"
        ))
}

pub fn out_of_reach(span: Span, declared: Name, class: Option<Symbol>, is_protected: bool) -> Diagnostic {
    let name = declared.symbol;
    let message = match class {
        Some(class) if is_protected => {
            text!(
                "`{name}` 是族内的，只能在 `{class}` 和它的子类里使用",
                "`{name}` is 族内, so only `{class}` and its subclasses can use it"
            )
        }
        Some(class) => text!(
            "`{name}` 是私下的，只能在 `{class}` 里使用",
            "`{name}` is 私下, so only `{class}` can use it"
        ),
        None => text!(
            "`{name}` 是私下的，只能在它自己的文件里使用",
            "`{name}` is 私下, so only its own file can use it"
        ),
    };
    Diagnostic::new("E0206", span, message).related(declared.span, text!("定义在这里", "declared here"))
}

pub fn constructor_out_of_reach(Name { symbol, span }: Name, declared: Span) -> Diagnostic {
    Diagnostic::new(
        "E0206",
        span,
        text!("这里不能使用 `{symbol}` 的这个造于", "this constructor of `{symbol}` cannot be used here"),
    )
    .related(declared, text!("它不是公开的", "it is not public"))
}

pub fn setter_out_of_reach(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0206", span, text!("这里不能给 `{symbol}` 赋值", "`{symbol}` cannot be assigned here"))
        .label(text!("它的置者不是公开的", "its setter is not public"))
}

pub fn protected_on_other_object(Name { symbol, span }: Name, ty: &str) -> Diagnostic {
    Diagnostic::new(
        "E0206",
        span,
        text!(
            "`{symbol}` 是族内的，不能在别的 `{ty}` 上使用",
            "`{symbol}` is 族内, so it cannot be used on just any `{ty}`"
        ),
    )
    .help(text!(
        "子类只能在自己这一类的对象上使用它",
        "a subclass can use it only on objects of its own type"
    ))
}

pub fn private_to_this(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0206",
        span,
        text!("`{symbol}` 只能在 `我` 上使用", "`{symbol}` can be used only on `我`"),
    )
    .help(text!(
        "它是私下的，不守 `出`、`入` 的规矩，在别的对象上就不安全",
        "it is private and breaks the rules of `出` and `入`, so on another object it is unsafe"
    ))
}

pub fn package_imported_as_name(span: Span, package: &str) -> Diagnostic {
    Diagnostic::new(
        "E0207",
        span,
        text!("`{package}` 是包，`引` 只引入一个名字", "`{package}` is a package, and `引` imports one name"),
    )
    .fix(
        text!("用 `引全` 引入包里所有的名字", "import all of its names with `引全`"),
        span,
        format!("引全 {package}"),
    )
}

pub fn nothing_to_import_from(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0207",
        span,
        text!(
            "`{symbol}` 不是包或类型，里面没有可引入的名字",
            "`{symbol}` is no package or type, so it holds nothing to import"
        ),
    )
    .help(text!("用 `引` 引入它本身", "import it by itself with `引`"))
}

pub fn not_a_type(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0208", span, text!("`{symbol}` 不是类型", "`{symbol}` is not a type")).label(text!(
        "这里要写类型，如 `数`、`文`、`行<数>`",
        "a type belongs here, such as `数`, `文` or `行<数>`"
    ))
}

pub fn type_as_value(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0209", span, text!("`{symbol}` 是类型，不是值", "`{symbol}` is a type, not a value"))
        .help(text!("要造一个，写 `{symbol}(…)`", "to make one, write `{symbol}(…)`"))
}

pub fn function_as_value(Name { symbol, span }: Name, takes_nothing: bool) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0210",
        span,
        text!("`{symbol}` 是事，调用它要加括号", "`{symbol}` is a function, and calling it needs brackets"),
    )
    .help(text!("要把它当作值，写 `::{symbol}`", "to use it as a value, write `::{symbol}`"));
    match takes_nothing {
        true => diagnostic.fix(text!("调用它", "call it"), Span { start: span.end, ..span }, "()"),
        false => diagnostic,
    }
}

/// `as_read` is the edit that makes the call a plain read.
pub fn not_callable(Name { symbol, span }: Name, as_read: Option<(Span, String)>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0211",
        span,
        text!("`{symbol}` 不是事，不能调用", "`{symbol}` is not a function, so it cannot be called"),
    );
    match as_read {
        Some((call, read)) => diagnostic.fix(
            text!("去掉括号；属性用 `的` 读取", "drop the brackets; a property is read with `的`"),
            call,
            read,
        ),
        None => diagnostic,
    }
}

pub fn unknown_member(
    Name { symbol, span }: Name,
    ty: &str,
    near: &[Symbol],
    only_for: &[String],
) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0212",
        span,
        text!("`{ty}` 没有成员 `{symbol}`", "`{ty}` has no member `{symbol}`"),
    )
    .near_names(span, near);
    if only_for.is_empty() {
        return diagnostic;
    }
    let (chinese, english) = list(only_for);
    diagnostic.help(text!("有 `{symbol}` 的是 {chinese}", "`{symbol}` exists on {english}"))
}

pub fn notation_not_bound(Name { symbol, span }: Name, ty: &str) -> Diagnostic {
    Diagnostic::new(
        "E0213",
        span,
        text!("记法{symbol}不能用于 `{ty}`", "the notation {symbol} does not apply to `{ty}`"),
    )
    .help(match ty.split('<').next() {
        Some(class @ ("行" | "集")) if symbol == "「加入」" => {
            super::calls::read_only_collection(class)
        }
        _ => text!(
            "要让它适用，在 `扩物 {ty}` 里写一个 `记法{symbol}的` 成员",
            "to make it apply, write a member marked `记法{symbol}的` in `扩物 {ty}`"
        ),
    })
}

pub fn dot_after_value(dot: Span, is_call: bool) -> Diagnostic {
    let word = if is_call { "去" } else { "的" };
    Diagnostic::new(
        "E0214",
        dot,
        text!("值的后面不用 `.`，用 `的` 或 `去`", "a value is followed by `的` or `去`, not by `.`"),
    )
    .label(text!("`.` 只连接包和类型的名字", "`.` joins only the names of packages and types"))
    .fix(text!("改成 `{word}`", "write `{word}`"), dot, word)
}

pub fn reference_after_value(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0214",
        span,
        text!("`::` 前面应是类型；值的后面用 `去::`", "`::` follows a type; after a value write `去::`"),
    )
    .fix(text!("改成 `去::`", "write `去::`"), Span { start: span.end, ..span }, "去")
}

pub fn pronoun_out_of_place(Name { symbol, span }: Name) -> Diagnostic {
    let help = match symbol.as_str() {
        "它" => text!(
            "`它` 是只有一个参数的闭包的参数，或没有起名的 `对`、`接迎` 的那一项",
            "`它` is the parameter of a closure that takes one, or the unnamed item of a `对` or `接迎`"
        ),
        "你" => text!(
            "先用 `你甲，…` 或 `对…里的你，…` 指明主语",
            "name a subject first, with `你甲，…` or `对…里的你，…`"
        ),
        _ => text!("`本值` 只用在取者和置者里", "`本值` is used only in a getter or a setter"),
    };
    Diagnostic::new("E0215", span, text!("这里的 `{symbol}` 无所指", "`{symbol}` refers to nothing here"))
        .help(help)
}

pub fn no_this(span: Span) -> Diagnostic {
    Diagnostic::new("E0215", span, text!("这里的 `我` 无所指", "`我` refers to nothing here")).help(text!(
        "`我` 用在成员、扩物和带接收者的闭包里；调用别的造于时还没有 `我`",
        "`我` exists in members, extensions and closures with a receiver, but not yet in the arguments for another constructor"
    ))
}

pub fn no_backing_field(span: Span) -> Diagnostic {
    Diagnostic::new("E0215", span, text!("这个属性没有 `本值`", "this property has no `本值`"))
        .help(text!("类和扩物里的属性不存东西", "a property of an interface or an extension stores nothing"))
}

pub fn no_super(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0216",
        span,
        text!("`亲` 只能用在物的成员里", "`亲` can be used only in a member of a class"),
    )
}

pub fn bare_super(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0216",
        span,
        text!("`亲` 不是值，后面要跟 `的` 或 `去`", "`亲` is not a value; `的` or `去` must follow it"),
    )
}

pub fn not_a_direct_supertype(span: Span, class: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0216",
        span,
        text!("`亲<…>` 里要写 `{class}` 的直接超类型", "`亲<…>` must name a direct supertype of `{class}`"),
    )
}

pub fn abstract_super(span: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0216",
        span,
        text!(
            "`亲` 的 `{name}` 是抽象的，没有代码可运行",
            "the `{name}` of `亲` is abstract, so there is no code to run"
        ),
    )
}

pub fn ambiguous_super(span: Span, member: Symbol, supertypes: &[String]) -> Diagnostic {
    let ((chinese, english), first) = (list(supertypes), &supertypes[0]);
    Diagnostic::new("E0217", span, text!("{chinese} 都有 `{member}`", "{english} each have `{member}`"))
        .help(text!("指明一个，如 `亲<{first}>`", "choose one, as in `亲<{first}>`"))
}

pub fn needs_object(Name { symbol, span }: Name, class: Symbol) -> Diagnostic {
    Diagnostic::new(
        "E0218",
        span,
        text!(
            "`{symbol}` 是 `{class}` 的成员，这里却没有 `{class}` 的对象",
            "`{symbol}` is a member of `{class}`, but there is no `{class}` here"
        ),
    )
    .help(text!(
        "在一个对象上使用它，或把它放进 `伴生例`；嵌套的物要用外层的成员，得是 `内物`",
        "use it on an object, or move it to the `伴生例`; a nested class sees outer members only as an `内物`"
    ))
}

pub fn needs_outer_object(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0218",
        span,
        text!(
            "`{symbol}` 是内物，造它要有外层的对象",
            "`{symbol}` is an 内物, so making one needs an outer object"
        ),
    )
    .help(text!("写成 `外层去{symbol}(…)`", "write `外层去{symbol}(…)`"))
}

pub fn unknown_label(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0219",
        span,
        text!("外面没有叫 `{symbol}` 的标签", "nothing around here has the label `{symbol}`"),
    )
    .help(text!(
        "标签写在块的逗号后面：`，[{symbol}]`",
        "a label follows the comma of a block: `，[{symbol}]`"
    ))
}

pub fn exposed_type(Name { symbol, span }: Name, hidden: Name) -> Diagnostic {
    let class = hidden.symbol;
    Diagnostic::new(
        "E0220",
        span,
        text!(
            "`{symbol}` 用到了不如它公开的类型 `{class}`",
            "`{symbol}` exposes the less visible type `{class}`"
        ),
    )
    .related(hidden.span, text!("定义在这里", "declared here"))
    .help(text!("让两者同样公开，或同样私下", "give both the same visibility"))
}

pub fn unused_name(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("W0201", span, text!("`{symbol}` 没有用到", "`{symbol}` is never used")).help(text!(
        "删掉它；若是有意的，让名字以 `_` 开头",
        "remove it, or start its name with `_` if that is intended"
    ))
}

pub fn property_after_do(connector: Span, name: Symbol) -> Diagnostic {
    Diagnostic::new(
        "W0203",
        connector,
        text!(
            "`{name}` 是属性，用 `的` 读取；`去` 用于调用",
            "`{name}` is a property, which is read with `的`; `去` is for calls"
        ),
    )
    .fix(
        text!("改成 `的`", "write `的`"),
        Span { start: connector.end - "去".len() as u32, ..connector },
        "的",
    )
}

pub fn deprecated(Name { symbol, span }: Name, advice: &str) -> Diagnostic {
    let diagnostic = Diagnostic::new("W0202", span, text!("`{symbol}` 已废弃", "`{symbol}` is deprecated"));
    if advice.is_empty() { diagnostic } else { diagnostic.label(text!("{advice}", "{advice}")) }
}
