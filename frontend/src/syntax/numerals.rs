//! Numbers, in Arabic digits and in Chinese.

/// No Chinese numeral that fits a 长数 has more characters.
pub const LONGEST_NUMERAL: usize = 48;
const DIGITS: [char; 10] = ['零', '一', '二', '三', '四', '五', '六', '七', '八', '九'];
const UNITS: [(char, i64); 5] = [('亿', 100_000_000), ('万', 10_000), ('千', 1000), ('百', 100), ('十', 10)];

pub fn is_numeral_character(character: char) -> bool {
    character == '两' || DIGITS.contains(&character) || UNITS.iter().any(|&(unit, _)| unit == character)
}

/// Calls `found` with the length and the value of each Chinese numeral that `text` starts with, the shortest first.
pub fn chinese_prefixes(text: &str, mut found: impl FnMut(usize, i64)) {
    let mut characters = ['零'; LONGEST_NUMERAL];
    for (count, character) in
        text.chars().take(LONGEST_NUMERAL).take_while(|&next| is_numeral_character(next)).enumerate()
    {
        characters[count] = character;
        let value = match characters[..=count] {
            ['零'] => Some(0),
            _ => positive(&characters[..=count], &UNITS, Place { is_first: true, is_last: true }),
        };
        if let Some(value) = value {
            found((count + 1) * character.len_utf8(), value);
        }
    }
}

/// Where a part stands in its numeral.
#[derive(Clone, Copy)]
struct Place {
    /// Here `十` needs no `一` before it.
    is_first: bool,
    /// Here a bare digit takes the next lower unit.
    is_last: bool,
}

/// Splits at the greatest unit: `[high] unit [low]`.
fn positive(numeral: &[char], units: &[(char, i64)], place: Place) -> Option<i64> {
    let Some((&(unit, scale), lower)) = units.split_first() else { return digit(numeral) };
    let Some(at) = numeral.iter().rposition(|&character| character == unit) else {
        return positive(numeral, lower, place);
    };
    let is_section = scale >= 10_000;
    let high = match &numeral[..at] {
        [] if scale == 10 && place.is_first => 1,
        ['两'] if scale >= 100 => 2,
        high if is_section => {
            positive(high, if unit == '亿' { units } else { lower }, Place { is_last: false, ..place })?
        }
        high => digit(high)?,
    };
    let low = match &numeral[at + 1..] {
        [] => 0,
        // 零 stands for places that are skipped, as in 一百零一 and 十万零五千.
        ['零', low @ ..] => positive(low, lower, Place { is_first: true, ..place })
            .filter(|&low| low < scale / 10 || is_section && high % 10 == 0)?,
        low @ [_] if place.is_last || scale == 10 => digit(low)? * (scale / 10),
        [_] => return None,
        low => positive(low, lower, Place { is_first: false, ..place })
            .filter(|&low| is_section || low >= scale / 10)?,
    };
    high.checked_mul(scale)?.checked_add(low)
}

fn digit(numeral: &[char]) -> Option<i64> {
    let [character] = numeral else { return None };
    DIGITS.iter().position(|digit| digit == character).filter(|&value| value > 0).map(|value| value as i64)
}

/// The value of a numeral that was spelled digit by digit, like a year, in Arabic digits.
pub fn digit_by_digit(text: &str) -> Option<String> {
    let value =
        |character| DIGITS.iter().position(|&digit| digit == character).or((character == '〇').then_some(0));
    let digits: String = text
        .chars()
        .map(|character| char::from_digit(value(character)? as u32, 10))
        .collect::<Option<_>>()?;
    (!digits.starts_with('0')).then_some(digits)
}

/// The length of the number in Arabic digits that `text` starts with, or zero.
pub fn arabic_length(text: &[u8]) -> usize {
    let digits = |from: usize, is_digit: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|byte| is_digit(byte) || **byte == b'_').count()
    };
    let with_long_suffix = |end: usize| end + usize::from(text.get(end) == Some(&b'L'));
    let mut end = match text {
        [b'0', b'x' | b'X', first, ..] if first.is_ascii_hexdigit() => {
            return with_long_suffix(digits(2, u8::is_ascii_hexdigit));
        }
        [b'0', b'b' | b'B', b'0' | b'1', ..] => return with_long_suffix(digits(2, u8::is_ascii_digit)),
        [b'0'..=b'9', ..] => digits(0, u8::is_ascii_digit),
        _ => return 0,
    };
    if text.get(end) == Some(&b'L') {
        return end + 1;
    }
    if let [b'.', b'0'..=b'9', ..] = text[end..] {
        end = digits(end + 1, u8::is_ascii_digit);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = text[end..] {
        end = digits(end + 2, u8::is_ascii_digit);
    }
    end + usize::from(matches!(text.get(end), Some(b'F' | b'f')))
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Number {
    /// The sign comes later, and with it the check that the value fits.
    Integer {
        magnitude: u64,
        is_long: bool,
    },
    Real(f64),
    ShortReal(f32),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NumberFault {
    LeadingZero,
    Malformed,
    TooLarge,
}

/// The value of a literal that [`arabic_length`] measured.
pub fn arabic(literal: &str) -> Result<Number, NumberFault> {
    let (digits, radix) = match literal.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&literal[2..], 16),
        [b'0', b'b' | b'B', ..] => (&literal[2..], 2),
        [b'0', b'0'..=b'9' | b'_', ..] => return Err(NumberFault::LeadingZero),
        _ => (literal, 10),
    };
    let goes_on = |rest: &str| rest.starts_with(|next: char| next == '_' || next.is_digit(radix));
    if digits.match_indices('_').any(|(at, _)| !goes_on(&digits[at + 1..])) {
        return Err(NumberFault::Malformed);
    }
    if radix == 10 && digits.contains(['.', 'e', 'E', 'F', 'f']) {
        return real(&digits.replace('_', ""));
    }
    let magnitude = digits.trim_end_matches('L').chars().filter(|&digit| digit != '_').try_fold(
        0u64,
        |value, digit| {
            let digit = digit.to_digit(radix).ok_or(NumberFault::Malformed)?;
            value
                .checked_mul(radix.into())
                .and_then(|value| value.checked_add(digit.into()))
                .ok_or(NumberFault::TooLarge)
        },
    )?;
    Ok(Number::Integer { magnitude, is_long: digits.ends_with('L') })
}

fn real(digits: &str) -> Result<Number, NumberFault> {
    let number = match digits.strip_suffix(['F', 'f']) {
        Some(digits) => digits.parse().ok().filter(|value: &f32| value.is_finite()).map(Number::ShortReal),
        None => digits.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Real),
    };
    number.ok_or(NumberFault::TooLarge)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(numeral: &str) -> Option<i64> {
        let mut whole = None;
        chinese_prefixes(numeral, |length, value| whole = (length == numeral.len()).then_some(value));
        whole
    }

    /// The standard spelling of a positive number.
    fn spell(value: i64) -> String {
        let Some(&(unit, scale)) = UNITS.iter().find(|&&(_, scale)| value >= scale) else {
            return DIGITS[value as usize].to_string();
        };
        let low = match value % scale {
            0 => String::new(),
            low if low < scale / 10 => format!("零{}", spell(low)),
            low => spell(low),
        };
        format!("{}{unit}{low}", spell(value / scale))
    }

    proptest! {
        #[test]
        fn chinese_numerals_round_trip(digits in "[1-9](0|0|[0-9]){0,17}") {
            let value: i64 = digits.parse().unwrap();
            prop_assert_eq!(read(&spell(value)), Some(value));
        }
    }

    #[test]
    fn colloquial_forms_read_as_people_read_them() {
        for (numeral, value) in
            [("十二万", 120_000), ("三千六", 3600), ("两亿五", 250_000_000), ("二十万零三千", 203_000)]
        {
            assert_eq!(read(numeral), Some(value), "{numeral}");
        }
    }

    #[test]
    fn malformed_numerals_have_no_value() {
        for numeral in [
            "一九八四",
            "十百",
            "三百万万",
            "两",
            "两十",
            "五百零",
            "二十零一",
            "零五",
            "三千五十",
            "九百亿亿亿",
        ] {
            assert_eq!(read(numeral), None, "{numeral}");
        }
    }

    #[test]
    fn arabic_literals_are_measured_and_read() {
        let first = |text: &str| arabic(&text[..arabic_length(text.as_bytes())]);
        assert_eq!(first("0x1F_FFL且"), Ok(Number::Integer { magnitude: 0x1FFF, is_long: true }));
        assert_eq!(first("2.5e-1F大"), Ok(Number::ShortReal(0.25)));
        assert_eq!(first("007"), Err(NumberFault::LeadingZero));
        assert_eq!(first("1_"), Err(NumberFault::Malformed));
        assert_eq!(first("0b12"), Err(NumberFault::Malformed));
        assert_eq!(first("99999999999999999999"), Err(NumberFault::TooLarge));
    }
}
