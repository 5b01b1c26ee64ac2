//! The Unicode properties of a 字, and its other cases.

use unicode_general_category::{GeneralCategory as Category, get_general_category};

use super::text::{Unit, at_any_width};
use crate::object::{Text, Units, to_char};

fn category(code: u32) -> Category {
    get_general_category(to_char(code))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_char_is_letter(code: u32) -> bool {
    use Category::*;
    matches!(
        category(code),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

#[unsafe(no_mangle)]
extern "C" fn jueju_char_is_upper(code: u32) -> bool {
    to_char(code).is_uppercase()
}

#[unsafe(no_mangle)]
extern "C" fn jueju_char_is_lower(code: u32) -> bool {
    to_char(code).is_lowercase()
}

/// The value of a decimal digit, or -1. Unicode keeps each script's digits together, from zero to nine.
#[unsafe(no_mangle)]
extern "C" fn jueju_char_digit(code: u32) -> i32 {
    let run = (0..=code).rev().take_while(|&code| category(code) == Category::DecimalNumber).count();
    (run as i32 - 1) % 10
}

/// Packs up to three characters into 21 bits each, the first one lowest.
fn pack(chars: impl Iterator<Item = char>) -> u64 {
    chars.enumerate().fold(0, |packed, (index, char)| packed | u64::from(char) << (21 * index))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_char_upper(code: u32) -> u64 {
    pack(to_char(code).to_uppercase())
}

#[unsafe(no_mangle)]
extern "C" fn jueju_char_lower(code: u32) -> u64 {
    pack(to_char(code).to_lowercase())
}

fn is_cased(code: u32) -> bool {
    jueju_char_is_upper(code) || jueju_char_is_lower(code) || category(code) == Category::TitlecaseLetter
}

/// Marks, and punctuation that can stand inside a word.
fn is_case_ignorable(code: u32) -> bool {
    use Category::*;
    matches!(category(code), NonspacingMark | EnclosingMark | Format | ModifierLetter | ModifierSymbol)
        || matches!(to_char(code), '\'' | '.' | ':' | '·' | '‘' | '’')
}

fn ends_word<Stored: Unit>(units: &[Stored], index: usize) -> bool {
    fn meets_cased(mut codes: impl Iterator<Item = u32>) -> bool {
        codes.find(|&code| !is_case_ignorable(code)).is_some_and(is_cased)
    }
    meets_cased(units[..index].iter().rev().map(|&unit| unit.into()))
        && !meets_cased(units[index + 1..].iter().map(|&unit| unit.into()))
}

/// Unicode's `Final_Sigma` condition.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_ends_word(text: Text, index: u32) -> bool {
    at_any_width!(Units, text, |units| ends_word(units, index as usize))
}
