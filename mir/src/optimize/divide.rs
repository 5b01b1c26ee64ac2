//! Divides 32-bit integers by a constant with one 64-bit product and a shift (Granlund and Montgomery).
//!
//! Cranelift's own sequence stays within 32 bits, and is twice as long for it.

use super::context::Context;
use super::definitions::Definitions;
use crate::ir::*;

pub fn run(function: &mut Function, _: &Context) -> bool {
    let definitions = Definitions::new(function);
    let division = |function: &Function, op: &Op| match *op {
        Op::Binary(op, dividend, divisor) if op.divides() && function.values[dividend] == Type::I32 => {
            let by = definitions.integer(divisor).filter(|&by| by > 2 && by.count_ones() > 1)?;
            Some((op, dividend, divisor, by))
        }
        _ => None,
    };
    if !function.instructions().any(|instruction| division(function, &instruction.op).is_some()) {
        return false;
    }
    function.rewrite_instructions(|function, block, _, op| {
        let Some((op, dividend, divisor, by)) = division(function, &op) else { return Some(op) };
        let quotient =
            quotient(function, block, dividend, by, matches!(op, Binary::Divide | Binary::Remainder));
        if matches!(op, Binary::Divide | Binary::DivideUnsigned) {
            return Some(Op::copy(quotient));
        }
        let whole = function.append(block, Type::I32, Op::Binary(Binary::Multiply, quotient, divisor));
        Some(Op::Binary(Binary::Subtract, dividend, whole))
    });
    true
}

/// The multiplier is below 2^32 and exact for a magnitude of up to 2^31, so the product fits.
fn quotient(function: &mut Function, block: Block, dividend: Value, by: i64, is_signed: bool) -> Value {
    let shift = 32 + i64::from(by.ilog2());
    let multiplier = function.append_integer(block, Type::I64, (1 << shift) / by + 1);
    let (shift, sign_bit) =
        (function.append_integer(block, Type::I32, shift), function.append_integer(block, Type::I32, 31));
    let widening = if is_signed { Conversion::Numeric } else { Conversion::ZeroExtend };
    let wide = function.append(block, Type::I64, Op::Convert(widening, dividend));
    let product = function.append(block, Type::I64, Op::Binary(Binary::Multiply, wide, multiplier));
    let floor = function.append(block, Type::I64, Op::Binary(Binary::ShiftRight, product, shift));
    let floor = function.append(block, Type::I32, Op::Convert(Conversion::Numeric, floor));
    if !is_signed {
        return floor;
    }
    let minus_one_if_negative =
        function.append(block, Type::I32, Op::Binary(Binary::ShiftRight, dividend, sign_bit));
    function.append(block, Type::I32, Op::Binary(Binary::Subtract, floor, minus_one_if_negative))
}
