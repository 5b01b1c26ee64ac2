//! Random statements that vectors may be able to do: the bodies of loops over arrays, and updates of real fields.

use cranelift_entity::EntityRef;
use jueju_mir::ir::Binary::*;
use jueju_mir::ir::Comparison::*;
use jueju_mir::ir::*;

use crate::generator::{Generator, Sort};

/// A cell's three reals, which lie side by side.
pub const REALS: [usize; 3] = [7, 8, 9];

impl Generator<'_> {
    pub fn array_statement(&mut self) {
        let value = self.lane(2);
        if self.below(3) > 0 {
            let to = self.near_counter();
            self.perform(Op::StoreElement(to, value));
        }
        for _ in 0..self.below(3) {
            let (op, term) = (self.one_of(&[Add, Add, Subtract]), self.lane(1));
            self.variables[0].1 = self.add(Type::I32, Op::Binary(op, self.variables[0].1, term));
        }
    }

    fn counter(&self) -> Value {
        self.variables[self.variables.len() - 1].1
    }

    fn near_counter(&mut self) -> Element {
        let offset = self.one_of(&[0, 0, 0, 0, 0, 1, -1]);
        let index = self.binary(Add, self.counter(), offset);
        self.element(index)
    }

    fn lane(&mut self, depth: u32) -> Value {
        let kind = self.below(if depth == 0 { 4 } else { 9 });
        let op = match kind {
            0 => return self.counter(),
            1 => return self.pick(Sort::Number),
            2 | 3 => Op::LoadElement(self.near_counter()),
            4 | 5 => {
                let (op, left, right) =
                    (self.one_of(&[Less, Equal, UnsignedLess]), self.lane(0), self.lane(0));
                let (condition, zero) = (self.compare(op, left, right), self.constant(0));
                let arms = [zero, self.lane(depth - 1), self.lane(0)];
                Op::Select { condition, then: self.one_of(&arms), otherwise: self.one_of(&arms) }
            }
            6 => {
                let [left, right] = [Conversion::Numeric, Conversion::ZeroExtend].map(|widen| {
                    let narrow = self.lane(depth - 1);
                    self.add(Type::I64, Op::Convert(widen, narrow))
                });
                let (sum, count) = (self.add(Type::I64, Op::Binary(Add, left, right)), self.constant(3));
                Op::Convert(
                    Conversion::Numeric,
                    self.add(Type::I64, Op::Binary(ShiftRightUnsigned, sum, count)),
                )
            }
            _ => Op::Binary(
                self.one_of(&[Add, Subtract, Multiply, Xor, ShiftLeft]),
                self.lane(depth - 1),
                self.lane(0),
            ),
        };
        self.add(Type::I32, op)
    }

    /// Moves one cell's reals by those of another, which may be the same, with now and then something in the way.
    pub fn update_reals(&mut self) {
        let (cell, other, number) = (self.pick(Sort::Cell), self.pick(Sort::Cell), self.pick(Sort::Number));
        let mut shift = self.add(Type::F64, Op::Convert(Conversion::Numeric, number));
        let (op, skew) = (self.one_of(&[Add, Subtract]), self.one_of(&[0, 0, 0, 1]));
        for position in self.one_of(&[[0, 1, 2], [0, 1, 2], [2, 1, 0], [1, 0, 1]]) {
            let own = self.load(Type::F64, cell, REALS[position]);
            let source = self.load(Type::F64, other, REALS[(position + skew) % REALS.len()]);
            let moved = self.add(Type::F64, Op::Binary(Subtract, source, shift));
            let value = self.add(Type::F64, Op::Binary(op, own, moved));
            self.perform(Op::StoreField { object: cell, field: FieldId::new(REALS[position]), value });
            match self.below(12) {
                0 => shift = self.one_of(&[value, moved, own]),
                1 => _ = self.any_element(),
                2 => self.observe(Sort::Cell),
                _ => {}
            }
        }
    }
}
