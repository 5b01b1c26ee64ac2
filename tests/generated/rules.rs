//! The types that random programs use, and every way to make an expression of each.

use Operand::{Closure, Index, Of, Small};
use Type::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Long,
    Double,
    Float,
    Bool,
    Char,
    Text,
    MaybeInt,
    Point,
    Length,
    Node,
    MaybeNode,
    Shape,
    Ints,
    Reals,
    Nodes,
    List,
    IntBox,
    TextBox,
    Function,
    Any,
    Sequence,
}

pub struct Spelling {
    pub ty: Type,
    pub name: [&'static str; 2],
    /// Values that need nothing else.
    pub leaves: &'static [[&'static str; 2]],
    /// What is printed for the value `#0`. Reals go through integers, since JVMs differ in their digits.
    pub shown: [&'static str; 2],
}

const PLAIN: [&str; 2] = ["#0", "#0"];
const fn alike(text: &'static str) -> [&'static str; 2] {
    [text, text]
}

#[rustfmt::skip]
pub const TYPES: &[Spelling] = &[
    Spelling { ty: Int, name: ["数", "Int"], shown: PLAIN, leaves: &[
        alike("0"), alike("1"), alike("2"), alike("3"), alike("7"), alike("8"), alike("31"), alike("32"), alike("1000"), alike("65536"),
        alike("(-1)"), alike("(-4)"), alike("(-129)"), ["(数.最大值)", "Int.MAX_VALUE"], ["(数.最小值)", "Int.MIN_VALUE"], alike("2147483646"),
    ] },
    Spelling { ty: Long, name: ["长数", "Long"], shown: PLAIN, leaves: &[
        alike("0L"), alike("1L"), alike("10L"), alike("64L"), alike("(-1L)"), alike("(-7L)"), alike("4294967296L"), alike("6364136223846793005L"),
        ["(长数.最大值)", "Long.MAX_VALUE"], ["(长数.最小值)", "Long.MIN_VALUE"],
    ] },
    Spelling { ty: Double, name: ["实数", "Double"], shown: ["(#0*4096.0)去化长数()", "(#0*4096.0).toLong()"], leaves: &[
        alike("0.0"), alike("(-0.0)"), alike("1.0"), alike("0.1"), alike("(-2.5)"), alike("3.0e9"), alike("1.0e300"), alike("(0.0/0.0)"),
    ] },
    Spelling { ty: Float, name: ["短实数", "Float"], shown: ["(#0*4096.0F)去化长数()", "(#0*4096.0F).toLong()"], leaves: &[
        alike("0.0F"), alike("0.1F"), alike("(-1.5F)"), alike("16777216.0F"),
    ] },
    Spelling { ty: Bool, name: ["真假", "Boolean"], shown: PLAIN, leaves: &[["真", "true"], ["假", "false"]] },
    Spelling { ty: Char, name: ["字", "Char"], shown: PLAIN, leaves: &[alike("'a'"), alike("'é'"), alike("'绝'")] },
    Spelling { ty: Text, name: ["文", "String"], shown: PLAIN, leaves: &[alike("\"\""), alike("\"ab\""), alike("\"é\""), alike("\"绝句\"")] },
    Spelling { ty: MaybeInt, name: ["数?", "Int?"], shown: PLAIN, leaves: &[["原样<数?>(空)", "same<Int?>(null)"], ["原样<数?>(0)", "same<Int?>(0)"]] },
    Spelling { ty: Point, name: ["P", "P"], shown: PLAIN, leaves: &[["P(1、2L)", "P(1, 2L)"]] },
    Spelling { ty: Length, name: ["M", "M"], shown: PLAIN, leaves: &[alike("M(5)")] },
    Spelling { ty: Node, name: ["N", "N"], shown: ["称(#0)", "weigh(#0)"], leaves: &[["N(1、空、\"n\")", "N(1, null, \"n\")"]] },
    Spelling { ty: MaybeNode, name: ["N?", "N?"], shown: ["称(#0)", "weigh(#0)"], leaves: &[["原样<N?>(空)", "same<N?>(null)"]] },
    Spelling { ty: Shape, name: ["S", "S"], shown: ["#0去area(1)", "#0.area(1)"], leaves: &[["原样<S>(S0)", "same<S>(S0)"]] },
    Spelling { ty: Ints, name: ["组<数>", "Array<Int>"], shown: ["#0", "#0.toList()"], leaves: &[["组(9)「它*3」", "Array(9) { it*3 }"], ["组一(4、-1、7)", "arrayOf(4, -1, 7)"]] },
    Spelling { ty: Reals, name: ["组<实数>", "Array<Double>"], shown: ["#0去映为「(它*64.0)去化长数()」", "#0.map { (it*64.0).toLong() }"], leaves: &[["组(11)「它*0.5」", "Array(11) { it*0.5 }"]] },
    Spelling { ty: Nodes, name: ["组<N?>", "Array<N?>"], shown: ["#0去映为「称(它)」", "#0.map { weigh(it) }"], leaves: &[["组<N?>(6)「空」", "Array<N?>(6) { null }"]] },
    Spelling { ty: List, name: ["行<数>", "List<Int>"], shown: PLAIN, leaves: &[["行一<数>()", "listOf<Int>()"], ["行一(3、1、2)", "listOf(3, 1, 2)"]] },
    Spelling { ty: IntBox, name: ["B<数?>", "B<Int?>"], shown: ["#0的item", "#0.item"], leaves: &[["B<数?>(空)", "B<Int?>(null)"]] },
    Spelling { ty: TextBox, name: ["B<文>", "B<String>"], shown: ["#0的item", "#0.item"], leaves: &[alike("B(\"b\")")] },
    Spelling { ty: Function, name: ["(数)数", "(Int) -> Int"], shown: alike("#0(3)"), leaves: &[["原样<(数)数>(「它+1」)", "same<(Int) -> Int>({ it+1 })"]] },
    Spelling { ty: Any, name: ["值?", "Any?"], shown: PLAIN, leaves: &[["原样<值?>(空)", "same<Any?>(null)"], ["原样<值?>(1)", "same<Any?>(1)"]] },
    Spelling { ty: Sequence, name: ["序列<数>", "Sequence<Int>"], shown: ["#0去取前(5)去化行()", "#0.take(5).toList()"], leaves: &[["数到(4)", "countTo(4)"]] },
];

impl Type {
    pub fn spelling(self) -> &'static Spelling {
        &TYPES[self as usize]
    }
}

#[derive(Clone, Copy)]
pub enum Operand {
    Of(Type),
    /// A 数 from 0 to 7.
    Small,
    /// A 数 that is usually, but not always, a valid index.
    Index,
    Closure(&'static [Type], Type),
}

/// The result's type, the templates for Jueju and Kotlin, and what stands for `#0`, `#1` and so on.
pub type Rule = (Type, &'static str, &'static str, &'static [Operand]);

const INTS: &[Operand] = &[Of(Int), Of(Int)];
const LONGS: &[Operand] = &[Of(Long), Of(Long)];
const REALS: &[Operand] = &[Of(Double), Of(Double)];
const BOOLS: &[Operand] = &[Of(Bool), Of(Bool)];

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    (Int, "#0+#1", "#0 + #1", INTS),
    (Int, "#0+#1", "#0 + #1", &[Of(Int), Small]),
    (Int, "#0-#1", "#0 - #1", INTS),
    (Int, "#0*#1", "#0 * #1", INTS),
    (Int, "#0/#1", "#0 / #1", INTS),
    (Int, "#0/(#1位并1)", "#0 / (#1 or 1)", INTS),
    (Int, "#0取余(#1位并1)", "#0 % (#1 or 1)", INTS),
    (Int, "#0取余8", "#0 % 8", &[Of(Int)]),
    (Int, "#0/(-4)", "#0 / (-4)", &[Of(Int)]),
    (Int, "#0取模(#1位并1)", "#0.mod(#1 or 1)", INTS),
    (Int, "#0位交#1", "#0 and #1", INTS),
    (Int, "#0位异#1", "#0 xor #1", INTS),
    (Int, "#0位左移#1", "#0 shl #1", INTS),
    (Int, "#0位右移#1", "#0 shr #1", INTS),
    (Int, "#0位直右移#1", "#0 ushr #1", INTS),
    (Int, "-#0", "-#0", &[Of(Int)]),
    (Int, "#0的绝对值", "kotlin.math.abs(#0)", &[Of(Int)]),
    (Int, "较大(#0、#1)", "maxOf(#0, #1)", INTS),
    (Int, "#0去化字节()+#1去化短数()", "#0.toByte() + #1.toShort()", INTS),
    (Int, "#0去化数()", "#0.toInt()", &[Of(Long)]),
    (Int, "#0去化数()", "#0.toInt()", &[Of(Double)]),
    (Int, "#0去化数()", "#0.toInt()", &[Of(Float)]),
    (Int, "#0-#1", "#0 - #1", &[Of(Char), Of(Char)]),
    (Int, "#0的长度", "#0.length", &[Of(Text)]),
    (Int, "#0的长度", "#0.size", &[Of(Ints)]),
    (Int, "#0空则#1", "#0 ?: #1", &[Of(MaybeInt), Of(Int)]),
    (Int, "#0的x", "#0.x", &[Of(Point)]),
    (Int, "#0的n", "#0.n", &[Of(Length)]),
    (Int, "#0的n", "#0.n", &[Of(Node)]),
    (Int, "#0去bump(#1)", "#0.bump(#1)", &[Of(Node), Of(Int)]),
    (Int, "#0去area(#1)", "#0.area(#1)", &[Of(Shape), Of(Int)]),
    (Int, "#0[#1]", "#0[#1]", &[Of(Ints), Index]),
    (Int, "#0[#1]", "#0[#1]", &[Of(Ints), Index]),
    (Int, "#0(#1)", "#0(#1)", &[Of(Function), Of(Int)]),
    (Int, "#0去折叠(#1、#2)", "#0.fold(#1, #2)", &[Of(List), Of(Int), Closure(&[Int, Int], Int)]),
    (Int, "#0去取前(6)去求和()", "#0.take(6).sum()", &[Of(Sequence)]),
    (Int, "#0去令为(#1)", "#0.let(#1)", &[Of(Point), Closure(&[Point], Int)]),
    (Int, "尝试，#0。接迎错误，#1。", "try { #0 } catch (e: Exception) { #1 }", INTS),
    (Int, "尝试，#0!。接迎空值错误，#1。", "try { #0!! } catch (e: NullPointerException) { #1 }", &[Of(MaybeInt), Of(Int)]),
    (Int, "尝试，原样<值?>(#0)作数。接迎错误，辨(它)。", "try { same<Any?>(#0) as Int } catch (e: Exception) { kind(e) }", &[Of(Any)]),
    (Long, "#0+#1", "#0 + #1", LONGS),
    (Long, "#0-#1", "#0 - #1", &[Of(Int), Of(Long)]),
    (Long, "#0*#1", "#0 * #1", LONGS),
    (Long, "#0/(#1位并1L)", "#0 / (#1 or 1L)", LONGS),
    (Long, "#0取余(#1位并1L)", "#0 % (#1 or 1L)", LONGS),
    (Long, "#0/10L", "#0 / 10L", &[Of(Long)]),
    (Long, "#0位异#1", "#0 xor #1", LONGS),
    (Long, "#0位左移#1", "#0 shl #1", &[Of(Long), Of(Int)]),
    (Long, "#0位直右移#1", "#0 ushr #1", &[Of(Long), Of(Int)]),
    (Long, "#0去化长数()", "#0.toLong()", &[Of(Int)]),
    (Long, "#0去化长数()", "#0.toLong()", &[Of(Double)]),
    (Long, "#0的y", "#0.y", &[Of(Point)]),
    (Double, "#0+#1", "#0 + #1", REALS),
    (Double, "#0-#1", "#0 - #1", REALS),
    (Double, "#0*#1", "#0 * #1", &[Of(Double), Of(Int)]),
    (Double, "#0/#1", "#0 / #1", REALS),
    (Double, "#0+#1", "#0 + #1", &[Of(Float), Of(Double)]),
    (Double, "-#0", "-#0", &[Of(Double)]),
    (Double, "较小(#0、#1)", "minOf(#0, #1)", REALS),
    (Double, "#0去化实数()", "#0.toDouble()", &[Of(Long)]),
    (Double, "#0[#1]", "#0[#1]", &[Of(Reals), Index]),
    (Float, "#0*#1", "#0 * #1", &[Of(Float), Of(Float)]),
    (Float, "#0+#1", "#0 + #1", &[Of(Float), Of(Long)]),
    (Float, "#0去化短实数()", "#0.toFloat()", &[Of(Double)]),
    (Bool, "#0小#1", "#0 < #1", INTS),
    (Bool, "#0大#1", "#0 > #1", &[Of(Int), Small]),
    (Bool, "#0不小#1", "#0 >= #1", INTS),
    (Bool, "#0是#1", "#0 == #1", INTS),
    (Bool, "#0取余2是0", "#0 % 2 == 0", &[Of(Int)]),
    (Bool, "#0不大#1", "#0 <= #1", &[Of(Long), Of(Int)]),
    (Bool, "#0不大#1", "#0 <= #1", REALS),
    (Bool, "#0不是#1", "#0 != #1", REALS),
    (Bool, "#0小#1", "#0 < #1", &[Of(Text), Of(Text)]),
    (Bool, "#0是#1", "#0 == #1", &[Of(Text), Of(Text)]),
    (Bool, "#0是#1", "#0 == #1", &[Of(Point), Of(Point)]),
    (Bool, "#0是#1", "#0 == #1", &[Of(MaybeInt), Of(MaybeInt)]),
    (Bool, "相同(#0、#1)", "alike(#0, #1)", REALS),
    (Bool, "相同<值?>(#0、#1)", "alike<Any?>(#0, #1)", &[Of(Any), Of(Any)]),
    (Bool, "#0即是#1", "#0 === #1", &[Of(Node), Of(MaybeNode)]),
    (Bool, "#0即是#1", "#0 === #1", &[Of(Point), Of(Point)]),
    (Bool, "#0存于2..5", "#0 in 2..5", &[Of(Int)]),
    (Bool, "#0去试存(#1)", "#0.contains(#1)", &[Of(List), Small]),
    (Bool, "原样<值?>(#0)属文", "same<Any?>(#0) is String", &[Of(Any)]),
    (Bool, "原样<S>(#0)属S1", "same<S>(#0) is S1", &[Of(Shape)]),
    (Bool, "#0且#1", "#0 && #1", BOOLS),
    (Bool, "#0或#1", "#0 || #1", BOOLS),
    (Bool, "非#0", "!#0", &[Of(Bool)]),
    (Char, "'A'+#0", "'A' + #0", &[Small]),
    (Char, "(#0+\"xy句\")[#1]", "(#0 + \"xy句\")[#1]", &[Of(Text), Index]),
    (Text, "裁(#0+#1)", "clip(#0 + #1)", &[Of(Text), Of(Text)]),
    (Text, "裁(#0+#1+#2)", "clip(#0 + #1 + #2)", &[Of(Text), Of(Long), Of(Char)]),
    (Text, "裁(\"${#0}_${#1}\")", "clip(\"${show(#0)}_${show(#1)}\")", &[Of(Any), Of(Bool)]),
    (Text, "#0去倒序()", "#0.reversed()", &[Of(Text)]),
    (Text, "#0的tag", "#0.tag", &[Of(Node)]),
    (Text, "#0的item", "#0.item", &[Of(TextBox)]),
    (MaybeInt, "原样<数?>(#0)", "same<Int?>(#0)", &[Of(Int)]),
    (MaybeInt, "原样<N?>(#0)?的next?的n", "same<N?>(#0)?.next?.n", &[Of(MaybeNode)]),
    (MaybeInt, "原样<值?>(#0)试作数", "same<Any?>(#0) as? Int", &[Of(Any)]),
    (MaybeInt, "#0去找(#1)", "#0.find(#1)", &[Of(List), Closure(&[Int], Bool)]),
    (MaybeInt, "#0的item", "#0.item", &[Of(IntBox)]),
    (Point, "P(#0、#1)", "P(#0, #1)", &[Of(Int), Of(Long)]),
    (Point, "P(y=#0、x=#1)", "P(y = #0, x = #1)", &[Of(Long), Of(Int)]),
    (Point, "#0去复制(x=#1)", "#0.copy(x = #1)", &[Of(Point), Of(Int)]),
    (Point, "#0+#1", "#0 + #1", &[Of(Point), Of(Point)]),
    (Length, "M(#0)", "M(#0)", &[Of(Int)]),
    (Node, "N(#0、#1、#2)", "N(#0, #1, #2)", &[Of(Int), Of(MaybeNode), Of(Text)]),
    (Node, "#0空则#1", "#0 ?: #1", &[Of(MaybeNode), Of(Node)]),
    (MaybeNode, "原样<N?>(#0)", "same<N?>(#0)", &[Of(Node)]),
    (MaybeNode, "#0的next", "#0.next", &[Of(Node)]),
    (MaybeNode, "#0[#1]", "#0[#1]", &[Of(Nodes), Index]),
    (Shape, "原样<S>(S1(#0))", "same<S>(S1(#0))", &[Of(Int)]),
    (Shape, "原样<S>(S2(#0、#1))", "same<S>(S2(#0, #1))", &[Of(Shape), Of(Point)]),
    (Ints, "组(#0+4、#1)", "Array(#0 + 4, #1)", &[Small, Closure(&[Int], Int)]),
    (Reals, "组(#0+6、#1)", "Array(#0 + 6, #1)", &[Small, Closure(&[Int], Double)]),
    (Nodes, "组<N?>(#0+4、#1)", "Array<N?>(#0 + 4, #1)", &[Small, Closure(&[Int], MaybeNode)]),
    (List, "#0去映为(#1)", "#0.map(#1)", &[Of(List), Closure(&[Int], Int)]),
    (List, "#0去映为(#1)", "#0.map(#1)", &[Of(List), Of(Function)]),
    (List, "#0去滤出(#1)", "#0.filter(#1)", &[Of(List), Closure(&[Int], Bool)]),
    (List, "(#0+#1)去取前(7)", "(#0 + #1).take(7)", &[Of(List), Of(Int)]),
    (List, "#0去排序()", "#0.sorted()", &[Of(List)]),
    (List, "#0去化行()", "#0.toList()", &[Of(Ints)]),
    (List, "#0去取前(#1)去化行()", "#0.take(#1).toList()", &[Of(Sequence), Small]),
    (IntBox, "B<数?>(#0)", "B<Int?>(#0)", &[Of(MaybeInt)]),
    (IntBox, "#0去turn<数?>(#1)", "#0.turn<Int?>(#1)", &[Of(TextBox), Closure(&[Text], MaybeInt)]),
    (TextBox, "#0去turn(#1)", "#0.turn(#1)", &[Of(IntBox), Closure(&[MaybeInt], Text)]),
    (Function, "#0", "#0", &[Closure(&[Int], Int)]),
    (Function, "#0去::bump", "#0::bump", &[Of(Node)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(Int)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(Long)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(Text)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(Point)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(Length)]),
    (Any, "原样<值?>(#0)", "same<Any?>(#0)", &[Of(MaybeInt)]),
    (Any, "原样<行<值?>>(#0)去找「真」", "same<List<Any?>>(#0).find { true }", &[Of(List)]),
    (Any, "原样<B<*>>(#0)的item", "same<B<*>>(#0).item", &[Of(IntBox)]),
    (Sequence, "#0去映为(#1)", "#0.map(#1)", &[Of(Sequence), Closure(&[Int], Int)]),
    (Sequence, "#0去滤出(#1)", "#0.filter(#1)", &[Of(Sequence), Closure(&[Int], Bool)]),
    (Sequence, "数到(#0)", "countTo(#0)", &[Small]),
];
