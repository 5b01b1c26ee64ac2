//! Random statements. Every loop is short, whatever its bounds are.

use crate::generator::{Generator, Kind, shown, type_name};
use crate::rules::{Operand, Type};
use crate::twin::Twin;

/// The templates for an assignment, and the types of its object and of its value.
const STORES: &[(&str, &str, Type, Type)] = &[
    ("#0[#2] = #1", "#0[#2] = #1", Type::Ints, Type::Int),
    ("#0[#2] = #1", "#0[#2] = #1", Type::Reals, Type::Double),
    ("#0[#2] = #1", "#0[#2] = #1", Type::Nodes, Type::MaybeNode),
    (
        "#0[#2]令置为「它+#1」",
        "#0.let { array -> val i = #2; val old = array[i]; array[i] = old + #1 }",
        Type::Ints,
        Type::Int,
    ),
    ("#0的n = #1", "#0.n = #1", Type::Node, Type::Int),
    ("#0的next = #1", "#0.next = #1", Type::Node, Type::MaybeNode),
    ("#0的tag = #1", "#0.tag = #1", Type::Node, Type::Text),
    ("#0的item = #1", "#0.item = #1", Type::IntBox, Type::MaybeInt),
    ("#0的item = #1", "#0.item = #1", Type::TextBox, Type::Text),
];

/// Ranges made from a 数 `#0` and the small numbers `#1` and `#2`, and whether their items make likely indices.
const RANGES: &[(&str, &str, bool)] = &[
    ("0止#1", "0 until #1", true),
    ("1..#1", "1..#1", true),
    ("#1降至0", "#1 downTo 0", true),
    ("0至#1步长(#2+1)", "0..#1 step (#2 + 1)", true),
    ("(数.最大值-#1)..数.最大值", "(Int.MAX_VALUE - #1)..Int.MAX_VALUE", false),
    (
        "(数.最小值+#1)降至数.最小值步长(#2+1)",
        "(Int.MIN_VALUE + #1) downTo Int.MIN_VALUE step (#2 + 1)",
        false,
    ),
    ("(#0取余5)止(#1-2)", "(#0 % 5) until (#1 - 2)", false),
];

impl Generator {
    pub fn statement(&mut self, depth: u32) {
        match self.random.u32(..if depth == 0 { 12 } else { 24 }) {
            0..=2 => self.declaration(),
            3..=5 => self.assignment(),
            6 | 7 => self.store(),
            8 | 9 => self.print(),
            10 => self.jump(),
            11 => self.yield_or_print(),
            12 | 13 => self.conditional(depth - 1),
            14..=17 => self.for_loop(depth - 1),
            18 => self.while_loop(depth - 1),
            19 => self.when(depth - 1),
            20 | 21 => self.try_statement(depth - 1),
            22 => self.inline_closure(depth - 1),
            _ => self.function(1),
        }
    }

    fn statements(&mut self, depth: u32) {
        (0..self.random.u32(1..4)).for_each(|_| self.statement(depth));
    }

    fn block(&mut self, jueju: &str, kotlin: &str, parts: &[&Twin], depth: u32) {
        self.line(jueju, kotlin, parts);
        self.nested(|this| this.statements(depth));
    }

    fn declaration(&mut self) {
        let ty = self.any_type();
        let value = self.expression(ty, 3);
        let (kind, jueju, kotlin) = match self.chance(60) {
            true => (Kind::Mutable, "变参 #0：#1 初#2", "var #0: #1 = #2;"),
            false => (Kind::ReadOnly, "量 #0：#1 = #2", "val #0: #1 = #2;"),
        };
        let name = self.declare(ty, kind);
        self.line(jueju, kotlin, &[&name, &type_name(ty), &value]);
    }

    fn assignment(&mut self) {
        let Some((name, ty)) = self.variable(|_, kind| kind == Kind::Mutable) else { return self.print() };
        let value = self.expression(ty, 2);
        match ty {
            Type::Int if self.chance(20) => {
                self.line("#0令置为「它位异#1」", "#0 = #0 xor #1;", &[&name, &value])
            }
            Type::Int | Type::Long | Type::Double if self.chance(50) => {
                self.line("#0 = #0+#1", "#0 = #0 + #1;", &[&name, &value])
            }
            _ => self.line("#0 = #1", "#0 = #1;", &[&name, &value]),
        }
    }

    fn store(&mut self) {
        let possible: Vec<_> =
            STORES.iter().filter(|store| self.variables.iter().any(|it| it.ty == store.2)).collect();
        if possible.is_empty() {
            return self.declaration();
        }
        let &(jueju, kotlin, object, value) = self.pick(&possible);
        let (object, value, index) =
            (self.leaf(object), self.expression(value, 2), self.operand(Operand::Index, 1));
        self.line(jueju, &format!("{kotlin};"), &[&object, &value, &index]);
    }

    fn print(&mut self) {
        let ty = self.any_type();
        let value = self.expression(ty, 2);
        self.line("说(#0)", "println(show(#0));", &[&shown(ty, &value)]);
    }

    fn yield_or_print(&mut self) {
        if !self.exits.in_generator {
            return self.print();
        }
        let value = self.expression(Type::Int, 2);
        self.line("回交(#0)", "yield(#0);", &[&value]);
    }

    fn jump(&mut self) {
        let test = self.expression(Type::Bool, 2);
        match (self.exits.loops.clone(), self.exits.function.clone()) {
            (loops, _) if !loops.is_empty() && self.chance(70) => {
                let (label, jump) = (
                    self.pick(&loops),
                    self.pick(&[Twin::new("停下", "break"), Twin::new("略过", "continue")]),
                );
                self.line("若#0，#1[#2]。", "if (#0) #1@#2;", &[&test, &jump, &label]);
            }
            (_, Some((name, result))) if self.chance(60) => {
                let value = self.expression(result, 1);
                self.line("若#0，回[#1]#2。", "if (#0) return #2;", &[&test, &name, &value]);
            }
            _ => {
                let code = self.operand(Operand::Small, 1);
                self.line("若#0，抛下F(#1)。", "if (#0) throw F(#1);", &[&test, &code]);
            }
        }
    }

    fn conditional(&mut self, depth: u32) {
        if self.chance(25) {
            let (ty, plain) = self.pick(&[(Type::MaybeInt, Type::Int), (Type::MaybeNode, Type::Node)]);
            let (value, name) = (self.expression(ty, 2), self.fresh_name('v'));
            self.line("量 #0：#1 = #2", "val #0: #1 = #2;", &[&name, &type_name(ty), &value]);
            self.line("若#0不空，", "if (#0 != null) {", &[&name]);
            self.nested(|this| this.with_copy(plain, &name, depth));
        } else {
            let test = self.expression(Type::Bool, 2);
            self.block("若#0，", "if (#0) {", &[&test], depth);
        }
        if self.chance(50) {
            self.block("否则，", "else {", &[], depth);
        }
    }

    /// Statements that can use a smart-cast value.
    fn with_copy(&mut self, ty: Type, value: &Twin, depth: u32) {
        let copy = self.declare(ty, Kind::ReadOnly);
        self.line("量 #0：#1 = #2", "val #0: #1 = #2;", &[&copy, &type_name(ty), value]);
        self.statements(depth);
    }

    fn for_loop(&mut self, depth: u32) {
        let (items, kind) = match self.random.u32(..10) {
            0..=4 => {
                let (jueju, kotlin, is_index) = self.pick(RANGES);
                let operands =
                    [Operand::Of(Type::Int), Operand::Small, Operand::Small].map(|it| self.operand(it, 0));
                (
                    Twin::fill(jueju, kotlin, &operands.each_ref()),
                    if is_index { Kind::Counter } else { Kind::ReadOnly },
                )
            }
            5 | 6 => (Twin::fill("#0的索引", "#0.indices", &[&self.leaf(Type::Ints)]), Kind::Counter),
            7 => (self.expression(Type::Ints, 1), Kind::ReadOnly),
            8 => (self.expression(Type::List, 1), Kind::ReadOnly),
            _ => (
                Twin::fill("#0去取前(5)", "#0.take(5)", &[&self.expression(Type::Sequence, 2)]),
                Kind::ReadOnly,
            ),
        };
        let (label, item) = (self.fresh_name('l'), self.declare(Type::Int, kind));
        self.line("对#0里的#1，[#2]", "#2@ for (#1 in #0) {", &[&items, &item, &label]);
        self.loop_body(label, depth);
        self.variables.pop();
    }

    fn loop_body(&mut self, label: Twin, depth: u32) {
        self.nested(|this| {
            this.exits.loops.push(label);
            this.statements(depth);
            if this.exits.in_generator {
                this.yield_or_print();
            }
        });
    }

    fn while_loop(&mut self, depth: u32) {
        let (test, limit) = (self.expression(Type::Bool, 1), self.operand(Operand::Small, 0));
        let (label, counter) = (self.fresh_name('l'), self.declare(Type::Int, Kind::Counter));
        self.line("变数 #0 初-1", "var #0 = -1;", &[&counter]);
        self.line(
            "重复若#0小#1且(#0小1或#2)，[#3]",
            "#3@ while (#0 < #1 && (#0 < 1 || #2)) {",
            &[&counter, &limit, &test, &label],
        );
        self.line("  #0 = #0+1", "  #0 = #0 + 1;", &[&counter]);
        self.loop_body(label, depth);
    }

    fn when(&mut self, depth: u32) {
        if self.chance(50) {
            let subject = self.operand(Operand::Small, 2);
            self.line("判#0，", "when (#0) {", &[&subject]);
            return self.nested(|this| {
                for (jueju, kotlin) in [
                    ("0，", "0 -> {"),
                    ("1、5，", "1, 5 -> {"),
                    ("2，", "2 -> {"),
                    ("4，", "4 -> {"),
                    ("否则，", "else -> {"),
                ] {
                    this.block(jueju, kotlin, &[], 0);
                }
            });
        }
        let (shape, name) = (self.expression(Type::Shape, 2), self.fresh_name('v'));
        self.line("判属原样<S>(#0)成#1，", "when (val #1 = same<S>(#0)) {", &[&shape, &name]);
        self.nested(|this| {
            for (case, field, ty) in [("S1", "a", Type::Int), ("S2", "p", Type::Point)] {
                this.line("于#0，", "is #0 -> {", &[&Twin::same(case)]);
                this.nested(|this| {
                    this.with_copy(ty, &Twin::fill("#0的#1", "#0.#1", &[&name, &Twin::same(field)]), depth)
                });
            }
            this.block("否则，", "else -> {", &[], depth);
        });
    }

    fn try_statement(&mut self, depth: u32) {
        self.block("尝试，", "try {", &[], depth);
        let has_catch = self.chance(80);
        if has_catch {
            let classes = [
                ("错误", "Exception"),
                ("错误", "Exception"),
                ("F", "F"),
                ("越界错误", "IndexOutOfBoundsException"),
            ];
            let ((jueju, kotlin), error) = (self.pick(&classes), self.fresh_name('e'));
            self.line("接迎#0成#1，", "catch (#1: #0) {", &[&Twin::new(jueju, kotlin), &error]);
            self.nested(|this| this.with_copy(Type::Int, &Twin::fill("辨(#0)", "kind(#0)", &[&error]), 0));
        }
        if !has_catch || self.chance(30) {
            self.block("终焉，", "finally {", &[], 0);
        }
    }

    /// A closure that is expanded in place, so it can return from its function or yield.
    fn inline_closure(&mut self, depth: u32) {
        let items = self.expression(Type::List, 1);
        let item = self.declare(Type::Int, Kind::ReadOnly);
        self.line("#0去逐个，〖#1〗", "; #0.forEach { #1 ->", &[&items, &item]);
        self.nested(|this| {
            this.statements(depth);
            this.line("", "Unit", &[]);
        });
        self.variables.pop();
    }
}
