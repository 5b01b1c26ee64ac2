//! Writing and reading reals as Kotlin spells them.

use core::str::FromStr;

use super::text::Draft;
use crate::object::{Text, Units};

/// A number that is not negative: `0.d₁d₂… × 10^point`. Neither the first nor the last digit is zero.
struct Decimal {
    digits: [u8; 24],
    length: usize,
    point: i64,
}

fn split_at_byte(bytes: &[u8], separator: u8) -> (&[u8], &[u8]) {
    bytes
        .iter()
        .position(|&byte| byte == separator)
        .map_or((bytes, &[]), |at| (&bytes[..at], &bytes[at + 1..]))
}

impl Decimal {
    /// Reads what `ryu` writes: `12.5`, `0.001` or `1.25e-7`.
    fn read(spelling: &str) -> Decimal {
        let mut decimal = Decimal { digits: [b'0'; 24], length: 0, point: 0 };
        let (mantissa, exponent) = split_at_byte(spelling.as_bytes(), b'e');
        let (whole, fraction) = split_at_byte(mantissa, b'.');
        let (whole, significant) = match whole {
            b"0" => (&[][..], &fraction[fraction.iter().take_while(|&&digit| digit == b'0').count()..]),
            _ => (whole, fraction),
        };
        decimal.length = whole.len() + significant.len();
        decimal.digits[..whole.len()].copy_from_slice(whole);
        decimal.digits[whole.len()..decimal.length].copy_from_slice(significant);
        decimal.point = decimal.length as i64 - fraction.len() as i64;
        if !exponent.is_empty() {
            decimal.point +=
                str::from_utf8(exponent).ok().and_then(|exponent| exponent.parse().ok()).unwrap_or(0);
        }
        decimal.trim();
        decimal
    }

    fn trim(&mut self) {
        self.length =
            self.digits[..self.length].iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        if self.length == 0 {
            self.point = 1;
        }
    }

    /// Kotlin always shows two digits, and so picks the closest two. That differs from the shortest spelling
    /// only among the very least reals, which are small multiples of `unit × 10^exponent`.
    fn of_tiny(multiple: u64, unit: f64, exponent: i64) -> Decimal {
        let (mut scaled, mut point) = (multiple as f64 * unit * 10.0, exponent + 1);
        while scaled >= 99.5 {
            scaled /= 10.0;
            point += 1;
        }
        let mut decimal = Decimal::read(itoa::Buffer::new().format((scaled + 0.5) as u8));
        decimal.point = point;
        decimal
    }

    fn of_double(value: f64) -> Decimal {
        let decimal = Decimal::read(ryu::Buffer::new().format_finite(value.abs()));
        if value.is_subnormal() && decimal.length == 1 {
            return Decimal::of_tiny(value.abs().to_bits(), 4.940_656_458_412_465, -324);
        }
        decimal
    }

    fn of_float(value: f32) -> Decimal {
        let decimal = Decimal::read(ryu::Buffer::new().format_finite(value.abs()));
        if value.is_subnormal() && decimal.length == 1 {
            return Decimal::of_tiny(value.abs().to_bits().into(), 1.401_298_464_324_817, -45);
        }
        decimal
    }

    /// Zero outside the digits that are stored.
    fn digit(&self, index: i64) -> u8 {
        usize::try_from(index)
            .ok()
            .and_then(|index| self.digits[..self.length].get(index))
            .map_or(b'0', |&digit| digit)
    }

    fn round_half_up(&mut self, places: i64) {
        let kept = self.point + places;
        let rounds_up = self.digit(kept) >= b'5';
        self.length = kept.clamp(0, self.length as i64) as usize;
        if rounds_up {
            match self.digits[..self.length].iter().rposition(|&digit| digit != b'9') {
                Some(last) => {
                    self.digits[last] += 1;
                    self.length = last + 1;
                }
                None => (self.digits[0], self.length, self.point) = (b'1', 1, self.point + 1),
            }
        }
        self.trim();
    }
}

struct Writer<'a> {
    bytes: &'a mut [u8],
    length: usize,
}

impl Writer<'_> {
    fn push(&mut self, bytes: impl IntoIterator<Item = u8>) {
        for byte in bytes {
            self.bytes[self.length] = byte;
            self.length += 1;
        }
    }

    /// Writes the digits with `point` of them before the decimal point, and `places` after it.
    fn push_digits(&mut self, decimal: &Decimal, point: i64, places: i64) {
        self.push((point.min(1) - 1..point).map(|index| decimal.digit(index)));
        if places > 0 {
            self.push([b'.']);
            self.push((point..point + places).map(|index| decimal.digit(index)));
        }
    }

    fn push_shortest(&mut self, decimal: &Decimal) {
        let is_plain = (-2..=7).contains(&decimal.point);
        let point = if is_plain { decimal.point } else { 1 };
        self.push_digits(decimal, point, (decimal.length as i64 - point).max(1));
        if !is_plain {
            self.push([b'E']);
            self.push(itoa::Buffer::new().format(decimal.point - 1).bytes());
        }
    }
}

/// Writes the sign, and the names of what is not finite. Gives the number of bytes written.
fn write(value: f64, mut draft: Draft, push_magnitude: impl FnOnce(&mut Writer)) -> u32 {
    let mut writer = Writer { bytes: draft.bytes(), length: 0 };
    if value.is_nan() {
        writer.push(*b"NaN");
        return writer.length as u32;
    }
    if value.is_sign_negative() {
        writer.push([b'-']);
    }
    if value.is_infinite() {
        writer.push(*b"Infinity");
    } else {
        push_magnitude(&mut writer);
    }
    writer.length as u32
}

#[unsafe(no_mangle)]
extern "C" fn jueju_double_text(value: f64, draft: Draft) -> u32 {
    write(value, draft, |writer| match value.abs() {
        // Here `ryu` spells as Kotlin does.
        plain @ 1e-3..1e7 => writer.push(ryu::Buffer::new().format_finite(plain).bytes()),
        _ => writer.push_shortest(&Decimal::of_double(value)),
    })
}

#[unsafe(no_mangle)]
extern "C" fn jueju_float_text(value: f32, draft: Draft) -> u32 {
    write(value.into(), draft, |writer| writer.push_shortest(&Decimal::of_float(value)))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_double_fixed(value: f64, places: u32, draft: Draft) -> u32 {
    write(value, draft, |writer| {
        let mut decimal = Decimal::of_double(value);
        decimal.round_half_up(places.into());
        writer.push_digits(&decimal, decimal.point, places.into());
    })
}

/// Kotlin allows spaces around a real and a type letter after it, and has one name each for infinity and NaN.
fn parse<Real: FromStr>(text: Text) -> Option<Real> {
    let Units::Narrow(bytes) = text.units() else { return None };
    let start = bytes.iter().position(|&byte| byte > b' ')?;
    let end = bytes.iter().rposition(|&byte| byte > b' ')?;
    let mut spelling = &bytes[start..=end];
    let ([b'+' | b'-', unsigned @ ..] | unsigned) = spelling;
    if unsigned != b"NaN" && unsigned != b"Infinity" {
        if !matches!(unsigned.first()?, b'0'..=b'9' | b'.') {
            return None;
        }
        if let [number @ .., b'f' | b'F' | b'd' | b'D'] = spelling {
            spelling = number;
        }
    }
    str::from_utf8(spelling).ok()?.parse().ok()
}

/// Gives NaN for what is no real; [`jueju_text_is_real`] tells that from a spelled NaN.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_double(text: Text) -> f64 {
    parse(text).unwrap_or(f64::NAN)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_text_float(text: Text) -> f32 {
    parse(text).unwrap_or(f32::NAN)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_text_is_real(text: Text) -> bool {
    parse::<f64>(text).is_some()
}
