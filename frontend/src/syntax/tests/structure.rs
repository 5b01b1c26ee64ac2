//! Precedence, blocks and literals.

use super::parse_sound;
use super::render::Renderer;

const NAMES: &str = "量 子 = 0；量 丑 = 0；量 寅 = 0；量 卯 = 0\n";

#[track_caller]
fn assert_trees(cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        let syntax = parse_sound(&format!("{NAMES}{source}"));
        let file = syntax.files.last().unwrap();
        let renderer = Renderer(&syntax.sources[file.id]);
        let found: Vec<_> =
            file.statements[4..].iter().map(|statement| renderer.statement(statement)).collect();
        assert_eq!(found.join("; "), *wanted, "{source}");
    }
}

#[test]
fn each_level_binds_tighter_than_the_one_before() {
    assert_trees(&[
        ("子或丑且寅是卯大子", "(子 或 (丑 且 (寅 是 (卯 大 子))))"),
        ("子小丑存于寅空则卯取余2", "(子 小 (丑 存于 (寅 ?: (卯 取余 2))))"),
        ("子到丑..寅+卯*子作数", "(子 到 (丑 .. (寅 + (卯 * (子 as 数)))))"),
        ("子-丑-寅", "((子 - 丑) - 寅)"),
        ("非子的丑不空", "(Not (子.丑 不空))"),
        ("子不属文且丑不大寅", "((子 is 文) 且 (丑 不大 寅))"),
        ("子+丑?到寅?.的卯", "((子 + 丑) ?到 寅?.卯)"),
    ]);
}

#[test]
fn a_sign_joins_a_literal_unless_something_binds_tighter() {
    assert_trees(&[
        ("-9223372036854775808", "-9223372036854775808"),
        ("-5的子", "(Minus 5.子)"),
        ("子-两千", "(子 - 2000)"),
    ]);
}

#[test]
fn an_access_after_a_bracketed_right_side_applies_to_the_whole() {
    assert_trees(&[
        ("子以(丑)始", "((子 以 丑) 始)"),
        ("子以丑始", "(子 以 (丑 始))"),
        ("子取余(丑)+1", "(子 取余 (丑 + 1))"),
        ("子映为「+1」的长度*2", "((子 映为 fn{(它 + 1)}).长度 * 2)"),
    ]);
}

#[test]
fn closures_trail_and_imply_their_subject() {
    assert_trees(&[
        ("子去丑(寅=1、许多 卯)，它。的子", "子.丑[寅=1, *卯, fn{它}].子"),
        ("子「为空」；子「空」；子「-它」", "子[fn{(它 为空)}]; 子[fn{空}]; 子[fn{(Minus 它)}]"),
        ("若子(丑)，寅。", "if 子[丑] {寅}"),
        ("子 = 丑空则，回。", "子 = (丑 ?: {回})"),
    ]);
}

#[test]
fn a_chain_gives_its_subject_to_each_link() {
    assert_trees(&[
        ("你子的丑且大0且寅或不是3", "(you 子.丑: (((你 大 0) 且 寅) 或 (你 不是 3)))"),
        ("你子大0且小9", "(you 子: ((你 大 0) 且 (你 小 9)))"),
        ("你子(1)，你的丑 = 2。", "with 子[1] {你.丑 = 2}"),
        ("子或为空", "(子 或 为空)"),
    ]);
}

#[test]
fn an_else_pairs_by_its_place() {
    assert_trees(&[
        ("若子，若丑，1。否则，2。", "if 子 {if 丑 {1} else {2}}"),
        ("若子，若丑，1。。否则，2。", "if 子 {if 丑 {1}} else {2}"),
        ("若子，若丑，1。\n否则，2。", "if 子 {if 丑 {1}} else {2}"),
        ("若子，若丑，1。\n  否则，2。", "if 子 {if 丑 {1}} else {2}"),
        ("子，若丑，1。\n  否则，2。\n  的寅", "子[fn{if 丑 {1} else {2}}].寅"),
        ("判断，\n  子，若丑，1。\n  否则，2。", "when 子 {if 丑 {1}} | 否则 {2}"),
    ]);
}

#[test]
fn inline_and_layout_blocks_nest() {
    assert_trees(&[
        ("对子里的，1、对丑里的，2。、3。", "for 子 {1; for 丑 {2}; 3}"),
        ("若子，对丑里的，\n  1\n    +2\n  3\n4", "if 子 {for 丑 {(1 + 2); 3}}; 4"),
        ("重复，\n  量 余量 = 1\n当余量大0。", "do {量 余量 = 1} while (余量 大 0)"),
        ("若子，\n\u{3000}1\n  2", "if 子 {1; 2}"),
    ]);
}

#[test]
fn each_kind_of_condition_is_told_apart() {
    assert_trees(&[
        ("判子成此，\n  1、此大2、它小0，3。\n  上皆，4。", "when == 1, (此 大 2), (它 小 0) {3} | 上皆 {4}"),
        ("判属子，于数、文?，1。否则，2。", "when is 数, is 文? {1} | 否则 {2}"),
        ("判存子，\n  于1..2、于丑，3。", "when in (1 .. 2), in 丑 {3}"),
    ]);
}

#[test]
fn strings_hold_escapes_and_templates() {
    assert_trees(&[
        (r#""\u4E00\uD840\uDC00\$\t$""#, r#""一𠀀$\t$""#),
        (r#""左$子 ${丑+"$寅"}""#, r#"template["左" 子 " " (丑 + template[寅])]"#),
        ("\"\"\"\\n\r\n\"\"\"\"", r#""\\n\n\"""#),
    ]);
}
