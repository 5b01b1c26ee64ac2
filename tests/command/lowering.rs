//! What lowering makes of a program before any optimisation, and what it refuses.

use jueju_mir::ir::{Callee, Function, Module, Op, Terminator, Type};

use crate::support::{Folder, assert_holds};

fn lowered(source: &str) -> Module {
    let folder = Folder::with("甲.jue", source);
    let text = folder.jueju(&["build", "-O0", "-T", "mir", "-o", "-", "甲.jue"]).run().success();
    jueju_mir::parse(&text).expect("printed MIR reads back")
}

fn refusal(source: &str) -> String {
    Folder::with("甲.jue", source).jueju(&["build", "甲.jue"]).run().failure(1)
}

fn function<'m>(module: &'m Module, name: &str) -> &'m Function {
    let mut named = module.functions.values().filter(|function| function.name == name);
    named.next().unwrap_or_else(|| panic!("no function is called {name}"))
}

fn count(function: &Function, is_counted: impl Fn(&Op) -> bool) -> usize {
    let instructions = function.blocks.values().flat_map(|block| &block.instructions);
    instructions.filter(|instruction| is_counted(&instruction.op)).count()
}

fn virtual_calls(function: &Function) -> usize {
    count(function, |op| matches!(op, Op::Call(call) if matches!(call.callee, Callee::Virtual(_))))
}

fn allocations(function: &Function) -> usize {
    count(function, |op| matches!(op, Op::New { .. }))
}

fn guards(function: &Function) -> usize {
    count(function, |op| matches!(op, Op::Guard { .. }))
}

#[test]
fn values_are_unboxed_in_generic_code() {
    let module = lowered(
        "内联物 米(量 数值：实数)
对何<T>皆有 事 原样(甲：T?)：T? = 甲
原样(1)；原样(米(1.0))；原样(\"文\")；原样(效果)
",
    );
    let parameters = |name| function(&module, name).signature.parameters.clone();
    assert_eq!(parameters("原样<数>"), [Type::Bool, Type::I32]);
    assert_eq!(parameters("原样<米>"), [Type::Bool, Type::F64]);
    assert_eq!(parameters("原样<文>"), [Type::Ref]);
    assert_eq!(parameters("原样<效果>"), [Type::Bool]);
}

const SHAPES: &str = "类 形 为
  事 面积()：数
物 圆：形 为
  实现的事 面积() = 3
物 方：形 为
  实现的事 面积() = 4
事 测(某：形) = 某去面积()
测(圆())
";

#[test]
fn a_call_is_direct_until_a_second_class_reaches_its_type() {
    let module = lowered(&format!("{SHAPES}方()\n"));
    assert_eq!(virtual_calls(function(&module, "测")), 0);
    assert!(module.functions.values().all(|function| function.name != "方.面积"));

    let module = lowered(&format!("{SHAPES}测(方())\n"));
    assert_eq!(virtual_calls(function(&module, "测")), 1);
}

#[test]
fn only_a_type_that_variance_reaches_pays_for_it() {
    let module = lowered(
        "对何<出 T>皆有 物 盒(量 所载：T)
事 读窄(某：盒<数>) = 某的所载
事 读宽(某：盒<值>) = 某的所载
读窄(盒(1))
读宽(盒<数>(1))
读宽(盒<文>(\"\"))
",
    );
    assert_eq!(count(function(&module, "读窄"), |op| matches!(op, Op::LoadField { .. })), 1);
    assert_eq!(virtual_calls(function(&module, "读宽")), 1);
}

#[test]
fn only_a_field_that_can_be_read_early_is_tested() {
    let module = lowered(
        "物 甲 为
  量 先 = \"先\"
  初，读先(我)、读后(我)。
  量 后 = \"后\"
事 读先(某：甲)：文 = 某的先
事 读后(某：甲)：文 = 某的后
甲()
",
    );
    assert_eq!(guards(function(&module, "读先")), 0);
    assert_eq!(guards(function(&module, "读后")), 1);
}

#[test]
fn an_inlined_closure_needs_no_object_and_no_cell() {
    let module = lowered(
        "内联的事 两遍(做：()效果) 为
  做()；做()
事 累计()：数 为
  变参 和 初0
  两遍，和 = 和+1。
  回和
累计()
",
    );
    assert_eq!(allocations(function(&module, "累计")), 0);
}

#[test]
fn a_variable_is_a_block_parameter_only_where_its_values_meet() {
    let module = lowered(
        "事 数到(上限：数)：数 为
  变参 不动 初0
  不动 = 1
  变参 无人读 初0
  变参 当前 初0
  重复若当前小上限，
    若当前是5，无人读 = 1。
    当前 = 当前+不动
  回当前
数到(9)
",
    );
    let blocks = function(&module, "数到").blocks.values().skip(1);
    assert_eq!(blocks.map(|block| block.parameters.len()).sum::<usize>(), 1);
}

#[test]
fn nested_finally_blocks_are_emitted_once_each() {
    let mut source = "事 标记() = 1\n事 深入(甲：数) 为\n".to_owned();
    for depth in 1..=40 {
        let indent = "  ".repeat(depth);
        source += &format!("{indent}尝试，若100/甲是{depth}，回。\n{indent}终焉，\n");
    }
    source += &format!("{}标记()\n深入(1)\n", "  ".repeat(41));
    let module = lowered(&source);
    let blocks = function(&module, "深入").blocks.values();
    assert_eq!(blocks.filter(|block| matches!(block.terminator, Terminator::Switch { .. })).count(), 40);
}

#[test]
fn types_that_grow_without_end_are_refused() {
    for growth in [
        "套(行一(甲))",
        "套(甲到甲)",
        "套(行一(甲))；套(集一(甲))",
        "套(「甲」)",
        "行一(甲)去逐个「套(行一(它))」",
    ] {
        let message = refusal(&format!("对何<T>皆有 事 套(甲：T)：效果 为\n  {growth}\n套(1)\n"));
        assert_holds(&message, &["甲.jue:1:", "套"]);
    }
}

#[test]
fn types_that_grow_through_a_virtual_call_are_refused() {
    let message = refusal(
        "类 可裹 为
  事 再裹()：可裹
对何<T>皆有 物 裹(量 所载：T)：可裹 为
  实现的事 再裹()：可裹 = 裹(我)
变参 某：可裹 初裹(1)
某 = 某去再裹()
",
    );
    assert_holds(&message, &["甲.jue:4:", "再裹"]);
}

#[test]
fn growth_that_is_never_reached_is_no_error() {
    let module = lowered("对何<T>皆有 事 套(甲：T)：效果 = 套(行一(甲))\n说(1)\n");
    assert!(module.functions.values().all(|function| !function.name.starts_with('套')));
}

#[test]
fn an_inline_function_that_expands_itself_is_refused() {
    let message = refusal("内联的事 反复(做：()效果)：效果 为\n  做()\n  反复(做)\n反复，说(1)。\n");
    assert_holds(&message, &["甲.jue:", "反复"]);
}

#[test]
fn the_library_is_copied_for_each_kind_of_collection_that_it_is_given() {
    let module = lowered("说(行一(1、2)去求和()+(1..2)去求和()+组一(1、2)去求和())\n");
    let sums = module.functions.values().filter(|function| function.name.starts_with("求和<数>/"));
    assert_eq!(sums.count(), 3);
    assert!(module.tables.selectors.values().all(|selector| !selector.name.ends_with(".迭")));
}

#[test]
fn copies_that_multiply_past_the_limit_are_refused() {
    let parameters = "A、B、C、D、E、F、G、H、I、J";
    let message = refusal(&format!(
        "对何<{parameters}>皆有 事 洗牌()：效果 为
  洗牌<B、A、C、D、E、F、G、H、I、J>()
  洗牌<B、C、D、E、F、G、H、I、J、A>()
洗牌<字节、短数、数、长数、短实数、实数、字、文、真假、值>()
"
    ));
    assert_holds(&message, &["甲.jue:1:", "洗牌"]);
}

#[test]
fn expansions_that_multiply_past_the_limit_are_refused() {
    let nested = format!("{}效果{}", "两遍「".repeat(40), "」".repeat(40));
    let message = refusal(&format!("内联的事 两遍(做：()效果) 为\n  做()；做()\n事 入口() = {nested}\n"));
    assert_holds(&message, &["甲.jue:3:", "入口"]);
}

/// Each of so many classes is kept in a list and a map of its own. Searching the first list tests its very class.
fn many_instantiations(count: usize) -> String {
    let unit = |n| {
        let found = if n == 0 { format!("各项去寻位(项{n}(1))") } else { "0".into() };
        format!(
            "储物 项{n}(量 号：数)
事 算{n}()：数 为
  量 各项 = 动行一<项{n}>()
  量 册 = 动表一<数、项{n}>()
  对0..9里的i，各项去加入(项{n}(i))、册[i] = 项{n}({n})。
  回各项[9]的号+册[3]!的号+{found}
总计 = 总计+算{n}()
"
        )
    };
    format!("变参 总计 初0\n{}说(总计)\n", (0..count).map(unit).collect::<String>())
}

#[test]
fn a_large_program_has_one_copy_of_instantiations_that_are_alike() {
    let folder = Folder::with("甲.jue", many_instantiations(200));
    for level in ["-O0", "-O1"] {
        assert_eq!(folder.jueju(&["-run", level, "甲.jue"]).run().success(), "21701\n");
        let text = folder.jueju(&["build", level, "-T", "mir", "-o", "-", "甲.jue"]).run().success();
        let copies = text.lines().filter(|line| line.contains("= function \"散列核.重排<")).count();
        assert_eq!(copies, 2, "at {level}");
    }
}
