//! Division of integers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use jueju_mir::ir::Binary;

use super::Translator;

/// Dividing a 32-bit number by some constant is multiplying it by `factor` in 64 bits, and shifting right.
/// Cranelift's own way takes the high half of a product, which on x86-64 ties up two particular registers.
#[derive(Clone, Copy)]
struct Reciprocal {
    factor: i64,
    shift: i64,
}

impl Reciprocal {
    /// For dividends of up to `2^bits` in magnitude. The factor is rounded up, and the shift is the least at
    /// which the error of that cannot reach the next whole number.
    fn of(divisor: i64, bits: u32) -> Option<Reciprocal> {
        let divisor =
            u64::try_from(divisor).ok().filter(|&divisor| divisor > 2 && !divisor.is_power_of_two())?;
        (bits..u64::BITS).find_map(|shift| {
            let factor = (1u64 << shift) / divisor + 1;
            let error = factor * divisor - (1 << shift);
            (factor < 1 << 32 && error <= 1 << (shift - bits))
                .then_some(Reciprocal { factor: factor as i64, shift: shift.into() })
        })
    }
}

impl Translator<'_> {
    /// `constant` is the divisor, if it is known.
    pub(super) fn divide(
        &mut self,
        op: Binary,
        (dividend, divisor): (ir::Value, ir::Value),
        constant: Option<i64>,
    ) -> ir::Value {
        let ty = self.builder.function().dfg.value_type(dividend);
        let is_signed = matches!(op, Binary::Divide | Binary::Remainder);
        let reciprocal = constant
            .filter(|_| ty == types::I32)
            .and_then(|divisor| Reciprocal::of(divisor, 32 - u32::from(is_signed)));
        if let Some(reciprocal) = reciprocal {
            let quotient = self.multiply_by(reciprocal, dividend, is_signed);
            if matches!(op, Binary::Divide | Binary::DivideUnsigned) {
                return quotient;
            }
            let whole = self.builder.ins().imul(quotient, divisor);
            return self.builder.ins().isub(dividend, whole);
        }
        let ins = self.builder.ins();
        match op {
            Binary::Divide if constant.is_none_or(|divisor| divisor == -1) => {
                self.wrapping_divide(ty, dividend, divisor)
            }
            Binary::Divide => ins.sdiv(dividend, divisor),
            Binary::Remainder => ins.srem(dividend, divisor),
            Binary::DivideUnsigned => ins.udiv(dividend, divisor),
            _ => ins.urem(dividend, divisor),
        }
    }

    fn multiply_by(
        &mut self,
        Reciprocal { factor, shift }: Reciprocal,
        dividend: ir::Value,
        is_signed: bool,
    ) -> ir::Value {
        let builder = &mut self.builder;
        if !is_signed {
            let wide = builder.ins().uextend(types::I64, dividend);
            let product = builder.ins().imul_imm_u(wide, factor);
            let quotient = builder.ins().ushr_imm_u(product, shift);
            return builder.ins().ireduce(types::I32, quotient);
        }
        let wide = builder.ins().sextend(types::I64, dividend);
        let product = builder.ins().imul_imm_u(wide, factor);
        let floor = builder.ins().sshr_imm_u(product, shift);
        let floor = builder.ins().ireduce(types::I32, floor);
        // A negative quotient has been rounded down, and must go towards zero.
        let sign = builder.ins().sshr_imm_u(dividend, 31);
        builder.ins().isub(floor, sign)
    }

    /// The machine traps on the least value over -1, so division by -1 is a negation on a cold path.
    fn wrapping_divide(&mut self, ty: ir::Type, dividend: ir::Value, divisor: ir::Value) -> ir::Value {
        let builder = &mut self.builder;
        let (divide, negate, done) = (builder.next_block(), builder.new_block(true), builder.next_block());
        let minus_one = builder.constant(ty, -1);
        let is_usual = builder.ins().icmp(IntCC::NotEqual, divisor, minus_one);
        builder.fork(is_usual, divide, negate);
        builder.switch_to(divide);
        let quotient = builder.ins().sdiv(dividend, divisor);
        builder.jump(done, &[quotient]);
        builder.switch_to(negate);
        let negation = builder.ins().ineg(dividend);
        builder.jump(done, &[negation]);
        builder.switch_to(done);
        builder.add_parameter(done, ty)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The dividends at which an error would show first: those next to the outermost multiples.
    fn hardest(divisor: i64, least: i64, greatest: i64) -> impl Iterator<Item = i64> {
        let near = move |end: i64| {
            [end, end / divisor * divisor - 1, end / divisor * divisor, end / divisor * divisor + 1]
        };
        [least, 0, greatest]
            .into_iter()
            .flat_map(near)
            .filter(move |dividend| (least..=greatest).contains(dividend))
    }

    fn divisors() -> impl Iterator<Item = i64> {
        let around_powers = (12..32).flat_map(|power| [(1 << power) - 1, (1 << (power - 1)) + 1]);
        (3..3000)
            .chain(around_powers)
            .chain([1_000_000_007])
            .filter(|&divisor| !(divisor as u64).is_power_of_two())
    }

    #[test]
    fn signed_reciprocals_exist_and_are_exact() {
        for divisor in divisors() {
            let Reciprocal { factor, shift } = Reciprocal::of(divisor, 31).unwrap();
            for dividend in hardest(divisor, i32::MIN.into(), i32::MAX.into()) {
                assert_eq!(((dividend * factor) >> shift) - (dividend >> 31), dividend / divisor);
            }
        }
    }

    #[test]
    fn unsigned_reciprocals_are_exact_where_they_exist() {
        assert!(Reciprocal::of(10, 32).is_some() && Reciprocal::of(7, 32).is_none());
        for (divisor, reciprocal) in
            divisors().filter_map(|divisor| Some((divisor, Reciprocal::of(divisor, 32)?)))
        {
            for dividend in hardest(divisor, 0, u32::MAX.into()) {
                let product = dividend as u64 * reciprocal.factor as u64;
                assert_eq!((product >> reciprocal.shift) as i64, dividend / divisor);
            }
        }
    }
}
