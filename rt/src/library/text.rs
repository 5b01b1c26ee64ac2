//! Filling in new text: by copying, from an integer, or in another case.

use core::{ptr, slice};

use crate::object::{Object, Text, Units};

/// A 文 that the library has just made and is still filling.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Draft(Object);

pub enum DraftUnits<'a> {
    Narrow(&'a mut [u8]),
    Medium(&'a mut [u16]),
    Wide(&'a mut [u32]),
}

impl Draft {
    pub fn units(&mut self) -> DraftUnits<'_> {
        let (start, length) = (self.0.elements(), self.0.length());
        // SAFETY: the class number of a 文 says how wide its elements are, and the library never passes a
        // draft as the source of a copy into itself.
        unsafe {
            match self.0.class_number() {
                0 => DraftUnits::Narrow(slice::from_raw_parts_mut(start as *mut u8, length)),
                1 => DraftUnits::Medium(slice::from_raw_parts_mut(start as *mut u16, length)),
                _ => DraftUnits::Wide(slice::from_raw_parts_mut(start as *mut u32, length)),
            }
        }
    }

    /// The bytes of a draft that has one for each 字. A wider one has none to offer.
    pub fn bytes(&mut self) -> &mut [u8] {
        match self.units() {
            DraftUnits::Narrow(bytes) => bytes,
            _ => &mut [],
        }
    }
}

/// The storage of one 字.
pub trait Unit: Copy + Eq + Into<u32> {
    /// The code must fit.
    fn from_code(code: u32) -> Self;
}

macro_rules! units {
    ($($unit:ty)*) => {$(
        impl Unit for $unit {
            fn from_code(code: u32) -> Self {
                code as $unit
            }
        }
    )*};
}

units!(u8 u16 u32);

/// Evaluates `$body` with `$units` as the slice of whichever width a 文 or a draft has.
macro_rules! at_any_width {
    ($kind:ident, $text:expr, |$units:ident| $body:expr) => {
        match $text.units() {
            $kind::Narrow($units) => $body,
            $kind::Medium($units) => $body,
            $kind::Wide($units) => $body,
        }
    };
}

pub(super) use at_any_width;

/// Up to this many 字 are copied without a loop, whose end a processor could seldom predict.
const SHORT: usize = 16;

#[inline(always)]
fn convert<From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = To::from_code(from.into());
    }
}

/// Copies the first `N` and the last `N`, which may overlap.
#[inline(always)]
fn convert_ends<const N: usize, From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    let ends = [from.first_chunk::<N>(), from.last_chunk()];
    let [head, tail] = ends.map(|end| end.map(|units| units.map(|unit| To::from_code(unit.into()))));
    to.first_chunk_mut().zip(head).into_iter().for_each(|(to, head)| *to = head);
    to.last_chunk_mut().zip(tail).into_iter().for_each(|(to, tail)| *to = tail);
}

#[inline(never)]
fn copy_long<From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    if size_of::<From>() != size_of::<To>() {
        return convert(from, to);
    }
    // SAFETY: the two are as long as each other, and their units are of one size.
    unsafe { ptr::copy(from.as_ptr().cast(), to.as_mut_ptr(), to.len()) }
}

#[inline(always)]
fn copy<From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    match from.len() {
        ..=2 => convert_ends::<1, _, _>(from, to),
        3..=4 => convert_ends::<2, _, _>(from, to),
        5..=8 => convert_ends::<4, _, _>(from, to),
        9..=SHORT => convert_ends::<8, _, _>(from, to),
        _ => copy_long(from, to),
    }
}

/// The two may differ in width, as long as each 字 copied fits.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_copy(from: Text, from_index: u32, mut to: Draft, to_index: u32, count: u32) {
    let range = |start: u32| start as usize..start as usize + count as usize;
    at_any_width!(Units, from, |from| at_any_width!(DraftUnits, to, |to| {
        // SAFETY: the library has checked both ranges.
        let (from, to) =
            unsafe { (from.get_unchecked(range(from_index)), to.get_unchecked_mut(range(to_index))) };
        copy(from, to)
    }))
}

#[unsafe(no_mangle)]
extern "C" fn jueju_integer_length(value: i64) -> u32 {
    static POWERS: [u64; 20] = {
        let (mut powers, mut exponent) = ([1; 20], 1);
        while exponent < powers.len() {
            powers[exponent] = powers[exponent - 1] * 10;
            exponent += 1;
        }
        powers
    };
    // The count of bits gives that of digits to within one, since 1233/4096 is about log10(2).
    let magnitude = value.unsigned_abs() | 1;
    let fewest = ((magnitude.ilog2() + 1) * 1233) >> 12;
    fewest + u32::from(magnitude >= POWERS[fewest as usize]) + u32::from(value < 0)
}

/// The two digits of each number below 100.
static DIGIT_PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut number) = ([[0; 2]; 100], 0);
    while number < 100 {
        pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
        number += 1;
    }
    pairs
};

/// Writes from the last digit to the first, two at a time, so that it takes half as many divisions.
fn write_integer<To: Unit>(value: i64, units: &mut [To]) {
    let mut rest = value.unsigned_abs();
    let (odd, pairs) = units.as_rchunks_mut::<2>();
    for pair in pairs.iter_mut().rev() {
        *pair = DIGIT_PAIRS[(rest % 100) as usize].map(|digit| To::from_code(digit.into()));
        rest /= 100;
    }
    if let [first] = odd {
        *first = To::from_code(u32::from(b'0') + rest as u32);
    }
    if value < 0 {
        units[0] = To::from_code(b'-'.into());
    }
}

/// The range is as long as [`jueju_integer_length`] says.
#[unsafe(no_mangle)]
extern "C" fn jueju_integer_text(value: i64, mut to: Draft, start: u32, end: u32) {
    at_any_width!(DraftUnits, to, |to| write_integer(value, &mut to[start as usize..end as usize]));
}

pub fn ascii(text: &Text) -> Option<&[u8]> {
    match text.units() {
        Units::Narrow(units) if units.is_ascii() => Some(units),
        _ => None,
    }
}

#[unsafe(no_mangle)]
extern "C" fn jueju_text_is_ascii(text: Text) -> bool {
    ascii(&text).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn jueju_ascii_change_case(mut draft: Draft, upper: bool) {
    if upper { draft.bytes().make_ascii_uppercase() } else { draft.bytes().make_ascii_lowercase() }
}
