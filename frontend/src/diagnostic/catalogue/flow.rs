//! Messages about assignment, branches and jumps.

use super::list;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Name;

/// `is_declared_variable` says that the name was declared with `量` or `常参`, rather than as a parameter.
pub fn read_only(
    Name { symbol, span }: Name,
    declared: Option<Span>,
    is_declared_variable: bool,
) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0501",
        span,
        text!("`{symbol}` 是只读的，不能赋值", "`{symbol}` is read-only, so it cannot be assigned"),
    );
    match declared {
        None => diagnostic,
        Some(declared) => diagnostic.related(declared, text!("定义在这里", "declared here")).help(
            match is_declared_variable {
                true => text!(
                    "要改变它，定义成 `变参 {symbol} 初…`",
                    "to change it, declare it as `变参 {symbol} 初…`"
                ),
                false => text!("要改变它，得用 `变参` 来存", "a value that changes is kept in a `变参`"),
            },
        ),
    }
}

pub fn not_assignable(span: Span) -> Diagnostic {
    Diagnostic::new("E0502", span, text!("不能给这个赋值", "this cannot be assigned")).help(text!(
        "`=` 的左边是变参、属性或下标；比较相等用 `是`",
        "the left of `=` is a variable, a property or an index; equality is `是`"
    ))
}

pub fn read_before_assignment(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new("E0503", span, text!("`{symbol}` 在这里可能还没有值", "`{symbol}` may have no value yet"))
        .help(text!("到这里的每条路上都要先给它赋值", "every way of getting here must assign it first"))
}

pub fn assigned_twice(Name { symbol, span }: Name, earlier: Option<Span>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0504",
        span,
        text!("`{symbol}` 是量，只能赋值一次", "`{symbol}` is a 量, so it can be assigned only once"),
    );
    match earlier {
        Some(earlier) => {
            diagnostic.related(earlier, text!("这里可能已经赋过了", "it may have been assigned here"))
        }
        None => diagnostic.label(text!("这里可能运行不止一次", "this may run more than once")),
    }
}

pub fn never_initialized(Name { symbol, span }: Name, constructor: Option<Span>) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0505",
        span,
        text!("`{symbol}` 没有初始的值", "`{symbol}` is given no first value"),
    )
    .help(text!(
        "在定义处或 `初` 里给它赋值，或写成 `晚成的变参`",
        "give it one here or in `初`, or make it a `晚成的变参`"
    ));
    constructor.into_iter().fold(diagnostic, |it, span| {
        it.related(span, text!("从这里造出来时还没有", "construction can end here without it"))
    })
}

pub fn missing_return(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0506",
        span,
        text!(
            "`{symbol}` 可能走到末尾而没有 `回` 一个值",
            "`{symbol}` can reach its end without a `回` of a value"
        ),
    )
    .help(text!(
        "每条路都要以 `回…` 结束；多行的块不把最后一行当作结果",
        "every path must end in `回…`; a layout block does not give its last line as a result"
    ))
}

pub fn closure_missing_return(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0506",
        span,
        text!(
            "这个闭包可能走到末尾而没有 `回` 一个值",
            "this closure can reach its end without a `回` of a value"
        ),
    )
    .help(text!("多行的闭包用 `回…` 给出结果", "a layout closure gives its result with `回…`"))
}

pub fn return_needs_value(span: Span, wanted: &str) -> Diagnostic {
    Diagnostic::new("E0507", span, text!("这个 `回` 要带一个 `{wanted}`", "this `回` must give a `{wanted}`"))
}

pub fn return_outside_function(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0508",
        span,
        text!("`回` 只能用在事或闭包里", "`回` can be used only in a function or a closure"),
    )
    .help(text!("要结束程序，用 `退出(0)`", "to end the program, use `退出(0)`"))
}

/// `jump` is the keyword, with any label.
pub fn jump_out_of_closure(span: Span, jump: &str) -> Diagnostic {
    Diagnostic::new("E0509", span, text!("`{jump}` 不能从这个闭包里跳到外面", "`{jump}` cannot jump out of this closure")).help(text!(
        "只有传给 `内联的事`、且参数不是 `跨嵌` 或 `不嵌` 的闭包才行；别的闭包可能过后才运行",
        "only a closure passed to a `内联的事`, and not to a `跨嵌` or `不嵌` parameter, can do that; any other may run later"
    ))
}

pub fn outside_loop(span: Span, keyword: &str) -> Diagnostic {
    Diagnostic::new(
        "E0510",
        span,
        text!("`{keyword}` 只能用在循环里", "`{keyword}` can be used only in a loop"),
    )
    .help(text!("要离开这件事，用 `回`", "to leave the function, use `回`"))
}

pub fn yield_outside_generator(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0511",
        span,
        text!("`回交` 只能用在 `断续的事` 里", "`回交` can be used only in a `断续的事`"),
    )
}

pub fn value_in_generator_return(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0512",
        span,
        text!("`断续的事` 里的 `回` 不能带值", "a `回` in a `断续的事` takes no value"),
    )
    .help(text!("用 `回交(…)` 交出一项", "hand out an item with `回交(…)`"))
}

pub fn generator_result(span: Span, found: &str) -> Diagnostic {
    Diagnostic::new(
        "E0512",
        span,
        text!(
            "`断续的事` 的结果是 `序列<…>`，不是 `{found}`",
            "a `断续的事` gives a `序列<…>`, not a `{found}`"
        ),
    )
}

pub fn rewrite_outside_tail_recursion(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0513",
        span,
        text!("`回重写` 只能用在 `尾递归的事` 里", "`回重写` can be used only in a `尾递归的事`"),
    )
}

pub fn not_a_tail_call(span: Span) -> Diagnostic {
    Diagnostic::new("E0513", span, text!("这个 `回重写` 不能变成循环", "this `回重写` cannot become a loop"))
        .help(text!(
            "它要调用这件事自己，而且不在闭包或 `尝试` 里",
            "it must call this very function, outside any closure or `尝试`"
        ))
}

pub fn if_without_else(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0514",
        span,
        text!("当作值的 `若` 要有 `否则`", "a `若` that is used as a value needs a `否则`"),
    )
}

pub fn layout_has_no_value(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0515",
        span,
        text!("这里需要一个值，多行的块却没有值", "a value is needed here, but a layout block has none"),
    )
    .help(text!(
        "把它写在一行，如 `，甲、乙。`，或让它以 `回`、`抛下` 结束",
        "write it on one line, as in `，甲、乙。`, or end it with `回` or `抛下`"
    ))
}

pub fn not_exhaustive(keyword: Span, missing: &[String]) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "E0516",
        keyword,
        text!("当作值的 `判` 要顾及所有情况", "a `判` that is used as a value must cover every case"),
    );
    if missing.is_empty() {
        return diagnostic.help(text!("加一个 `否则` 分支", "add a `否则` branch"));
    }
    let (chinese, english) = list(missing);
    diagnostic
        .label(text!("漏了 {chinese}", "not covered: {english}"))
        .help(text!("补上它们，或加一个 `否则` 分支", "add what is missing, or a `否则` branch"))
}

pub fn branch_after_else(span: Span) -> Diagnostic {
    Diagnostic::new(
        "E0517",
        span,
        text!("`否则` 之后的分支永远轮不到", "a branch after `否则` can never be taken"),
    )
    .help(text!("把 `否则` 放到最后", "move `否则` to the end"))
}

pub fn nothing_above(span: Span) -> Diagnostic {
    Diagnostic::new("E0517", span, text!("`上皆` 上面没有分支", "there is no branch above `上皆`"))
}

pub fn inlined_parameter_kept(Name { symbol, span }: Name) -> Diagnostic {
    Diagnostic::new(
        "E0518",
        span,
        text!(
            "`{symbol}` 会就地展开，只能直接调用或传给别的 `内联的事`",
            "`{symbol}` is expanded in place, so it can only be called here or passed to another `内联的事`"
        ),
    )
    .help(text!(
        "要在别的闭包里调用它，标为 `跨嵌的`；要保存它，标为 `不嵌的`",
        "mark it `跨嵌的` to call it from another closure, or `不嵌的` to keep it"
    ))
}

pub fn unreachable_code(span: Span) -> Diagnostic {
    Diagnostic::new("W0501", span, text!("这里的代码永远不会运行", "this code can never run"))
}

/// What a statement whose result is dropped ends in.
pub enum Dropped {
    Comparison,
    Notation,
    Other,
}

pub fn unused_result(span: Span, dropped: Dropped) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        "W0502",
        span,
        text!("算出的结果没有用到", "the result is computed and then dropped"),
    );
    diagnostic.help(match dropped {
        Dropped::Comparison => text!("`是` 是比较；赋值用 `=`", "`是` compares; assignment is `=`"),
        Dropped::Notation => text!(
            "记法一律从左往右结合，也许少了括号：`队加入(甲到乙)`",
            "notations group to the left, so brackets may be missing, as in `队加入(甲到乙)`"
        ),
        Dropped::Other => text!(
            "用 `说(…)` 显示它，用 `回` 给出它，或把它存起来",
            "print it with `说(…)`, give it with `回`, or store it"
        ),
    })
}

pub fn no_tail_calls(span: Span) -> Diagnostic {
    Diagnostic::new(
        "W0503",
        span,
        text!("这件事标了 `尾递归`，却没有尾调用", "this function is marked `尾递归` but makes no tail call"),
    )
    .help(text!(
        "调用自己须是最后一步，之后不再计算",
        "a call of itself must be the last step, with nothing computed after it"
    ))
}
