//! One mistake gives one error, in the right place, with a fix that mends it.

use super::{faults, parse};
use crate::source::edited;
use crate::syntax::lexer::MAX_NESTING;

/// A wrong line, its code, and the line after its first fix if it has one.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("说（较大(甲、2)）", "E0010", "说(较大(甲、2))"),
    ("说(行一(甲,甲,3))", "E0010", "说(行一(甲、甲、3))"),
    ("说(较大(甲，2))", "E0010", "说(较大(甲、2))"),
    ("若甲大0,说(1)。", "E0010", "若甲大0，说(1)。"),
    ("若甲大0，说(1).", "E0010", "若甲大0，说(1)。"),
    ("说(1);说(2)", "E0010", "说(1)；说(2)"),
    ("说(1)、说(2)", "E0010", "说(1)；说(2)"),
    ("说(甲\u{200B})", "E0011", "说(甲)"),
    ("说(甲#1)", "E0011", ""),
    ("说(甲>=1)", "E0012", "说(甲不小1)"),
    ("说(甲<甲)", "E0012", "说(甲小甲)"),
    ("说(甲!=1&&真)", "E0012", "说(甲不是1且真)"),
    ("说(!真)", "E0012", "说(非真)"),
    ("说(甲?:0)", "E0012", "说(甲空则0)"),
    ("说(甲大于等于1)", "E0012", "说(甲不小1)"),
    ("说(甲不等于1)", "E0012", "说(甲不是1)"),
    ("说(甲×2)", "E0012", "说(甲*2)"),
    ("如果甲大0，说(1)。", "E0012", "若甲大0，说(1)。"),
    ("甲++", "E0012", "甲令置为「它+1」"),
    ("甲 += 2", "E0012", ""),
    ("说(甲?.长度)", "E0012", ""),
    ("说(甲) // 注", "E0013", "说(甲) “注”"),
    ("若甲大0 {\n    说(1)\n  }", "E0014", ""),
    ("若甲大0：\n    说(1)", "E0014", "若甲大0，\n    说(1)"),
    ("说(\"${甲)", "E0015", ""),
    ("说('甲)", "E0015", ""),
    ("说(较大(甲、1)", "E0017", ""),
    ("说(甲]", "E0017", ""),
    ("说(甲))", "E0018", ""),
    ("说(１２)", "E0030", "说(12)"),
    ("说(0x)", "E0030", ""),
    ("说(9223372036854775808)", "E0031", ""),
    ("说(甲+一九八四)", "E0032", "说(甲+1984)"),
    ("说(十十)", "E0032", ""),
    ("说(\"\\d \\uD800\")", "E0033", ""),
    ("说('甲乙')", "E0034", "说(\"甲乙\")"),
    ("说(“好”)", "E0035", "说(\"好\")"),
    ("说(甲是‘好’)", "E0035", "说(甲是'好')"),
    ("说(\"$甲个\")", "E0036", "说(\"${甲}个\")"),
    ("若年令大甲，说(1)。", "E0101", "若年龄大甲，说(1)。"),
    ("说(甲的長度)", "E0101", "说(甲的长度)"),
    ("说(甲取馀2)", "E0101", "说(甲取余2)"),
    ("量 事件 = 1；事件；说(事件大0)", "E0102", ""),
    ("量『大小』= 1；说(大小)", "E0102", "量『大小』= 1；说(『大小』)"),
    ("量 _ = 1", "E0103", ""),
    ("val 丙 = 1\n  说(丙大0)", "E0104", "量 丙 = 1\n  说(丙大0)"),
    ("变量 丙 初1", "E0104", "变参 丙 初1"),
    ("量 丙：Int = 1", "E0104", "量 丙：数 = 1"),
    ("if (甲 > 0) {\n    说(1)\n  }", "E0104", ""),
    ("println(甲)", "E0104", "说(甲)"),
    ("说(甲之长度)", "E0105", ""),
    ("变参丙初0\n  说(丙大0)", "E0108", "变参丙 初0\n  说(丙大0)"),
    ("对1..3里项，说(项)。", "E0012", "对1..3里的项，说(项)。"),
    ("若甲大0则说(1)。", "E0014", "若甲大0，说(1)。"),
    ("说(12元)", "E0101", ""),
    ("判甲，大1，说(1)。", "E0110", ""),
    ("说(甲 甲)", "E0110", ""),
    ("说(『甲)", "E0017", ""),
    ("说(甲+)", "E0110", ""),
    ("若甲大0\n  说(1)", "E0110", ""),
    ("对1..3，说(1)。", "E0110", ""),
    ("若甲大0，说(1)否则，说(2)。", "E0111", "若甲大0，说(1)。否则，说(2)。"),
    ("说(若真，1。否则，2)", "E0111", "说(若真，1。否则，2。)"),
    ("说(1)。", "E0112", "说(1)"),
    ("若真，说(1)。说(2)", "E0112", "若真，说(1)。；说(2)"),
    ("若真，", "E0113", ""),
    ("事 内层()\n    说(1)", "E0113", "事 内层() 为\n    说(1)"),
    ("说(甲去映为，〖项〗\n    回项)", "E0114", ""),
    ("否则，说(1)。", "E0115", ""),
    ("重复，说(1)。", "E0116", ""),
    ("量 丙 初1", "E0117", "量 丙 = 1"),
    ("变参 丙 = 1", "E0117", "变参 丙 初1"),
    ("说(甲令为「-1」)", "E0119", "说(甲令为「它-1」)"),
    ("量 丙 = 甲空则回", "E0120", ""),
    ("若甲=1，说(1)。", "E0120", "若甲是1，说(1)。"),
    ("物 盒(变数 宽)", "E0121", "物 盒(变参 宽：数)"),
    ("引 绝句.数学.幂", "E0122", ""),
    ("私下 事 内层() = 1", "E0123", "私下的事 内层() = 1"),
];

fn program(lines: &str) -> String {
    format!("事 试(甲：数、年龄：数) 为\n  {lines}\n  说(甲)\n")
}

#[test]
fn one_mistake_gives_one_error() {
    let wrong = MISTAKES.iter().map(|&(line, code, _)| (line, code, faults(&program(line))));
    let wrong: Vec<_> = wrong.filter(|(_, code, found)| *found != [(2, *code)]).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_fix_mends_its_mistake() {
    for &(line, _, mended) in MISTAKES.iter().filter(|(.., mended)| !mended.is_empty()) {
        let source = program(line);
        let (_, diagnostics) = parse(&source);
        let edits = diagnostics[0].fixes.iter().take(1).flat_map(|fix| &fix.edits);
        assert_eq!(edited(&source, edits.collect()), program(mended));
        assert_eq!(faults(&program(mended)), [], "{mended}");
    }
}

#[test]
fn separate_mistakes_are_all_found() {
    let source = "事 甲(乙：数 为\n  回乙\n物 丙 为\n  量 丁 = 1+\n  事 戊() 为\n    若丁大0，说(甲(丁))\n    说(丁==1)\n";
    assert_eq!(faults(source), [(1, "E0017"), (4, "E0110"), (6, "E0111"), (7, "E0012")]);
}

#[test]
fn indentation_must_line_up_at_every_tab_width() {
    assert_eq!(faults("若真，\n\t若真，\n\t  说(1)\n\t说(2)\n"), []);
    assert_eq!(faults("若真，\n\t说(1)\n        说(2)\n"), [(3, "E0006")]);
    assert_eq!(faults("若真，\n    说(1)\n  说(2)\n  说(3)\n    说(4)\n"), [(3, "E0007")]);
    assert_eq!(faults("若真，\n    说(1)\n  否则，说(2)。\n"), [(3, "E0007")]);
    assert_eq!(faults("说(1)\n  说(2)\n"), [(2, "E0008")]);
}

#[test]
fn nesting_is_refused_past_the_limit_and_only_there() {
    let shapes: [fn(usize) -> String; 6] = [
        |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth)),
        |depth| format!("{}说(1)。", "若真，".repeat(depth)),
        |depth| {
            (0..depth).map(|level| format!("{}重复若真，\n", " ".repeat(level))).collect::<String>()
                + &" ".repeat(depth)
                + "停下"
        },
        |depth| format!("{}1{}", "\"${".repeat(depth / 2), "}\"".repeat(depth / 2)),
        |depth| format!("行一{}<数>{}()", "<行".repeat(depth), ">".repeat(depth)),
        |depth| format!("{}真", "非".repeat(depth)),
    ];
    let check = move || {
        for shape in shapes {
            let codes = |depth| faults(&shape(depth)).into_iter().map(|(_, code)| code).collect::<Vec<_>>();
            assert_eq!(codes(MAX_NESTING - 10), [""; 0], "{}", shape(2));
            assert_eq!(codes(MAX_NESTING * 3), ["E0004"], "{}", shape(2));
        }
    };
    std::thread::Builder::new().stack_size(1 << 28).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let (_, diagnostics) = parse(&"说(1+)\n".repeat(500));
    assert_eq!(diagnostics.len(), 100);
    assert!(diagnostics[99].help[0].english.contains("more than 100"));
}
