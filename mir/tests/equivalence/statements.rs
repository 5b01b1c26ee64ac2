//! The random statements and expressions, chosen to give every pass something to get wrong.

use cranelift_entity::EntityRef;
use jueju_mir::ir::Binary::*;
use jueju_mir::ir::Comparison::*;
use jueju_mir::ir::*;

use crate::generator::{Generator, SORTS, Sort};
use crate::kernels::REALS;

impl Generator<'_> {
    pub fn statements(&mut self, depth: u32) {
        for _ in 0..=self.below(3) {
            if depth == 0 || self.below(3) == 0 {
                self.simple_statement()
            } else {
                self.compound_statement(depth - 1)
            }
        }
    }

    fn simple_statement(&mut self) {
        let sort = self.one_of(&SORTS);
        let (cell, shape) = (self.pick(Sort::Cell), self.pick(Sort::Shape));
        let (sort, value) = match self.below(17) {
            0..=2 => (Sort::Number, self.number(2)),
            3..=5 => (sort, self.make(sort)),
            6 => (sort, self.pick(sort)),
            7 => (Sort::Shape, self.load(Type::Ref, cell, 2)),
            8 => (Sort::Shape, self.add(Type::Ref, Op::LoadGlobal(GlobalId::new(1)))),
            9 => return self.perform(Op::StoreField { object: cell, field: FieldId::new(2), value: shape }),
            10 => return self.perform(Op::StoreGlobal(GlobalId::new(1), shape)),
            11 | 12 => return self.store_number(),
            13 => return self.call_function(),
            14 => return self.update_reals(),
            _ => return self.observe(sort),
        };
        self.assign(sort, value);
    }

    fn store_number(&mut self) {
        let (value, object) = (self.number(1), self.pick(Sort::Cell));
        let store = match self.below(3) {
            0 => Op::StoreField { object, field: FieldId::new(1), value },
            1 => Op::StoreGlobal(GlobalId::new(0), value),
            _ => Op::StoreElement(self.any_element(), value),
        };
        self.perform(store);
    }

    fn compound_statement(&mut self, depth: u32) {
        match self.below(10) {
            0 | 1 if self.leeway > 0 => self.counted_loop(|generator| generator.statements(depth)),
            2 | 3 if self.leeway > 0 => self.counted_loop(Self::array_statement),
            4 if self.leeway > 0 => self.state_machine(depth),
            5 => self.attempt(|generator| generator.statements(depth)),
            6 => self.leave_early(),
            7 => {
                let subject = self.pick(Sort::Number);
                self.chain(subject, 4);
            }
            _ => {
                let condition = self.condition();
                self.choose(
                    condition,
                    |generator| generator.statements(depth),
                    |generator| generator.statements(0),
                );
            }
        }
    }

    fn chain(&mut self, subject: Value, links: u32) {
        let case = self.make(Sort::Number);
        let matches = self.compare(Equal, subject, case);
        self.choose(matches, Self::simple_statement, |generator| {
            (0..links.min(1)).for_each(|_| generator.chain(subject, links - 1))
        });
    }

    fn leave_early(&mut self) {
        let (condition, leaving, staying) = (self.condition(), self.label(), self.label());
        self.branch(condition, leaving, staying);
        self.enter(leaving);
        let throws =
            self.handler.is_none() && !self.function.signature.results.is_empty() && self.below(3) == 0;
        match self.exits.last() {
            _ if throws => {
                let fields = [self.pick(Sort::Number)][..].into();
                let error = self.add(Type::Ref, Op::New { class: ClassId::new(6), fields });
                self.end(Terminator::Throw { error, resumed: false });
            }
            Some(&exit) => self.jump(exit),
            None if self.function.signature.results.is_empty() => self.jump(staying),
            None => self.leave(),
        }
        self.enter(staying);
    }

    pub fn attempt(&mut self, body: impl FnOnce(&mut Self)) {
        let (handler, after) = (self.label_after(&[Type::Ref]), self.label());
        let outer = self.handler.replace(handler);
        body(self);
        self.handler = outer;
        self.jump(after);
        let error = self.enter(handler)[0];
        let shown = self.load(Type::I32, error, 5);
        self.print(shown);
        self.jump(after);
        self.enter(after);
    }

    pub fn call_function(&mut self) {
        if !self.callees.is_empty() && self.leeway > 0 {
            let (callee, sort) = self.one_of(self.callees);
            let arguments =
                SORTS.map(|sort| if self.below(3) == 0 { self.make(sort) } else { self.pick(sort) });
            let result = self.call(Callee::Direct(callee), &arguments, Some(sort)).unwrap();
            self.assign(sort, result);
            self.observe(sort);
        }
    }

    pub fn repeat(&mut self, turns: i64, body: impl FnOnce(&mut Self)) {
        let (start, end) = (self.constant(0), self.constant(turns));
        self.count(start, end, Less, 1, body);
    }

    fn counted_loop(&mut self, body: impl FnOnce(&mut Self)) {
        let (array, number) = (self.pick(Sort::Numbers), self.pick(Sort::Number));
        let length = self.add(Type::I32, Op::Length(array));
        let (small, few) = (self.binary(Remainder, number, 3), self.binary(And, number, 15));
        let (zero, last, near) =
            (self.constant(0), self.binary(Add, length, -1), self.binary(Add, number, 5));
        let (start, end, test, step) = match self.below(11) {
            0 => return self.repeat(3, body),
            1 => (small, few, LessOrEqual, 1),
            2 => (last, small, LessOrEqual, -1),
            3 => (number, near, Less, 1),
            4 => (small, last, LessOrEqual, 1),
            5 => (small, few, Less, 3),
            6 => (last, small, LessOrEqual, -2),
            _ => (zero, length, Less, 1),
        };
        self.count(start, end, test, step, body);
    }

    /// The two shapes that lowering gives: tested at the top if the end is left out, and at the bottom if not.
    fn count(&mut self, start: Value, end: Value, test: Comparison, step: i64, body: impl FnOnce(&mut Self)) {
        let (exit, position) = (self.label(), self.variables.len());
        self.variables.push((Sort::Number, start));
        let (header, turn) = (self.label(), self.label());
        let goes_on = |generator: &mut Self, op| {
            let counter = generator.variables[position].1;
            if step > 0 { generator.compare(op, counter, end) } else { generator.compare(op, end, counter) }
        };
        self.jump(header);
        self.enter(header);
        let condition = goes_on(self, test);
        self.branch(condition, turn, exit);
        self.enter(turn);
        self.exits.push(exit);
        self.leeway -= 1;
        body(self);
        self.leeway += 1;
        self.exits.pop();
        let condition = goes_on(self, Less);
        self.variables[position].1 = self.binary(Add, self.variables[position].1, step);
        if test == Less {
            self.jump(header)
        } else {
            self.branch(condition, turn, exit)
        }
        self.enter(exit);
    }

    /// A cycle with several ways in, as a generator with several places to resume has.
    fn state_machine(&mut self, depth: u32) {
        let (exit, position, number) = (self.label(), self.variables.len(), self.pick(Sort::Number));
        let (state, fuel) = (self.binary(And, number, 1), self.constant(4));
        self.variables.extend([(Sort::Number, state), (Sort::Number, fuel)]);
        let [header, first, second] = [(); 3].map(|()| self.label());
        self.jump(header);
        self.enter(header);
        let (value, cases) =
            (self.variables[position].1, vec![(0, self.edge(first)), (1, self.edge(second))]);
        self.end(Terminator::Switch { value, cases, otherwise: self.edge(exit) });
        self.leeway -= 1;
        for (label, next) in [(first, 1), (second, 0)] {
            self.enter(label);
            self.statements(depth.min(1));
            let (fuel, zero) = (self.binary(Add, self.variables[position + 1].1, -1), self.constant(0));
            (self.variables[position].1, self.variables[position + 1].1) = (self.constant(next), fuel);
            let goes_on = self.compare(Less, zero, fuel);
            self.branch(goes_on, header, exit);
        }
        self.leeway += 1;
        self.enter(exit);
    }

    pub fn element(&mut self, index: Value) -> Element {
        let array = self.pick(Sort::Numbers);
        let length = self.add(Type::I32, Op::Length(array));
        let is_inside = self.compare(UnsignedLess, index, length);
        self.guard(is_inside, index);
        Element { class: ClassId::new(3), array, index, part: 0 }
    }

    pub fn any_element(&mut self) -> Element {
        let (number, (op, constant)) = (
            self.pick(Sort::Number),
            self.one_of(&[(Add, 0), (Add, 0), (Add, -1), (And, 7), (And, 7), (Remainder, 9)]),
        );
        let index = self.binary(op, number, constant);
        self.element(index)
    }

    fn print(&mut self, number: Value) {
        self.perform(Op::Call(Call {
            callee: Callee::External(ExternalId::new(0)),
            arguments: [number][..].into(),
        }));
    }

    pub fn observe(&mut self, sort: Sort) {
        let value = self.pick(sort);
        let shown = match sort {
            Sort::Number => value,
            Sort::Cell => {
                for field in REALS {
                    let real = self.load(Type::F64, value, field);
                    let shown = self.add(Type::I32, Op::Convert(Conversion::Numeric, real));
                    self.print(shown);
                }
                self.load(Type::I32, value, 1)
            }
            Sort::Point => self.load(Type::I32, value, 3),
            Sort::Shape => return self.observe_shape(value),
            Sort::Numbers => {
                let (start, end) = (self.constant(0), self.add(Type::I32, Op::Length(value)));
                self.leeway += 1;
                self.count(start, end, Less, 1, |generator| {
                    let index = generator.variables[generator.variables.len() - 1].1;
                    let element = Element { class: ClassId::new(3), array: value, index, part: 0 };
                    let shown = generator.add(Type::I32, Op::LoadElement(element));
                    generator.print(shown);
                });
                return self.leeway -= 1;
            }
        };
        self.print(shown);
    }

    fn observe_shape(&mut self, shape: Value) {
        let null = self.function.append_zero(self.block, Type::Ref);
        let (is_null, scale, set) =
            (self.compare(Equal, shape, null), self.pick(Sort::Number), self.below(2));
        let measure = |generator: &mut Self| {
            let area =
                generator.call(Callee::Virtual(SelectorId::new(0)), &[shape, scale], Some(Sort::Number));
            generator.print(area.unwrap());
        };
        let as_circle = |generator: &mut Self| {
            let radius = generator.load(Type::I32, shape, 5);
            generator.assign(Sort::Number, radius);
        };
        self.choose(
            is_null,
            |generator| generator.print(scale),
            |generator| {
                let is_in_set = generator
                    .add(Type::Bool, Op::InstanceOf { object: shape, classes: ClassSetId::new(set) });
                if set == 0 {
                    generator.choose(is_in_set, as_circle, measure)
                } else {
                    generator.choose(is_in_set, measure, as_circle)
                }
            },
        );
    }

    fn condition(&mut self) -> Value {
        let (left, right, sort) = (self.number(1), self.number(0), self.one_of(&SORTS));
        let op = self.one_of(&[Equal, NotEqual, Less, LessOrEqual, UnsignedLess, UnsignedLessOrEqual]);
        let test = self.compare(op, left, right);
        let (one, other) = (self.pick(sort), self.pick(sort));
        match self.below(12) {
            0 => self.compare(Equal, one, other),
            1 => self.add(Type::Bool, Op::Unary(Unary::Not, test)),
            2 | 3 => {
                let (op, second) = (self.one_of(&[And, Or, Xor]), self.condition());
                self.add(Type::Bool, Op::Binary(op, test, second))
            }
            _ => test,
        }
    }

    fn number(&mut self, depth: u32) -> Value {
        let (cell, point) = (self.pick(Sort::Cell), self.pick(Sort::Point));
        match self.below(if depth == 0 { 9 } else { 18 }) {
            0..=3 => self.pick(Sort::Number),
            4 | 5 => self.make(Sort::Number),
            6 => self.load(Type::I32, cell, 1),
            7 => self.load(Type::I32, point, 4),
            8 => self.add(Type::I32, Op::LoadGlobal(GlobalId::new(0))),
            9 => {
                let element = self.any_element();
                self.add(Type::I32, Op::LoadElement(element))
            }
            kind => self
                .arithmetic(depth - 1, if kind < 16 { Type::I32 } else { [Type::I64, Type::F64][kind % 2] }),
        }
    }

    /// Works in the given type, and converts back.
    fn arithmetic(&mut self, depth: u32, ty: Type) -> Value {
        const ALL: [Binary; 11] = [
            Add,
            Subtract,
            Multiply,
            Divide,
            Remainder,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRight,
            ShiftRightUnsigned,
        ];
        let (left, right, op) = (
            self.number(depth),
            self.number(depth),
            self.one_of(if ty.is_real() { &ALL[..4] } else { &ALL }),
        );
        if matches!(op, Divide | Remainder) && !ty.is_real() {
            let zero = self.constant(0);
            let can_divide = self.compare(NotEqual, right, zero);
            self.guard(can_divide, left);
        }
        let [left, wide] = [left, right].map(|narrow| self.add(ty, Op::Convert(Conversion::Numeric, narrow)));
        let result = self.add(ty, Op::Binary(op, left, if ALL[8..].contains(&op) { right } else { wide }));
        self.add(Type::I32, Op::Convert(Conversion::Numeric, result))
    }
}
