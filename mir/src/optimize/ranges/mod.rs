//! Settles the comparisons of integers that follow from the tests above them and from how loops count. This is
//! what removes most checks of bounds and of divisors.

mod prover;
mod relations;

use super::context::Context;
use super::survey::Effort;
use crate::ir::*;
use prover::Prover;
use relations::Point;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let is_thorough = context.effort() == Effort::Full;
    let mut prover = Prover::new(function);
    let mut found = Vec::new();
    for (block, data) in function.blocks.iter().filter(|(_, data)| !data.is_cold) {
        for (index, instruction) in data.instructions.iter().enumerate() {
            let simpler =
                simpler(&mut prover, function, &instruction.op, Point::Before(block, index), is_thorough);
            found.extend(simpler.map(|op| (block, index, op)));
        }
    }
    let changed = !found.is_empty();
    found.into_iter().for_each(|(block, index, op)| function.blocks[block].instructions[index].op = op);
    changed
}

fn simpler(prover: &mut Prover, function: &Function, op: &Op, at: Point, is_thorough: bool) -> Option<Op> {
    use Comparison::*;
    let (Op::Compare(_, left, right) | Op::Binary(_, left, right)) = *op else { return None };
    if !function.values[left].is_integer() {
        return None;
    }
    let mut at_most = |low, high, slack| prover.at_most(low, high, slack, at);
    let (left_term, right_term) = (Some(left), Some(right));
    let truth = match *op {
        Op::Compare(op @ (UnsignedLess | UnsignedLessOrEqual), ..) => {
            (at_most(left_term, right_term, -i128::from(op == UnsignedLess)) && at_most(None, left_term, 0))
                .then_some(true)
        }
        _ if !is_thorough => None,
        Op::Compare(op @ (Less | LessOrEqual), ..) => {
            let slack = -i128::from(op == Less);
            if at_most(left_term, right_term, slack) {
                Some(true)
            } else {
                at_most(right_term, left_term, -1 - slack).then_some(false)
            }
        }
        Op::Compare(op, ..) => (at_most(right_term, left_term, -1) || at_most(left_term, right_term, -1))
            .then_some(op == NotEqual),
        Op::Binary(op @ (Binary::Divide | Binary::Remainder), ..)
            if at_most(None, left_term, 0) && at_most(None, right_term, 0) =>
        {
            let op = if op == Binary::Divide { Binary::DivideUnsigned } else { Binary::RemainderUnsigned };
            return Some(Op::Binary(op, left, right));
        }
        _ => None,
    };
    truth.map(|truth| Op::Constant(Constant::Integer(truth.into())))
}
