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

fn convert<From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = To::from_code(from.into());
    }
}

#[inline(never)]
fn copy_across_widths(from: Text, from_index: usize, mut to: Draft, to_index: usize, count: usize) {
    at_any_width!(Units, from, |from| {
        at_any_width!(DraftUnits, to, |to| convert(&from[from_index..][..count], &mut to[to_index..]))
    });
}

/// The two may differ in width, as long as each 字 copied fits.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_copy(from: Text, from_index: u32, mut to: Draft, to_index: u32, count: u32) {
    let (from_index, to_index, count) = (from_index as usize, to_index as usize, count as usize);
    let copy = |from: *const u8, to: *mut u8, width: usize| {
        // SAFETY: the library has checked both ranges.
        unsafe { ptr::copy(from.add(from_index * width), to.add(to_index * width), count * width) }
    };
    match (from.units(), to.units()) {
        (Units::Narrow(from), DraftUnits::Narrow(to)) => copy(from.as_ptr(), to.as_mut_ptr(), 1),
        (Units::Medium(from), DraftUnits::Medium(to)) => {
            copy(from.as_ptr().cast(), to.as_mut_ptr().cast(), 2)
        }
        (Units::Wide(from), DraftUnits::Wide(to)) => copy(from.as_ptr().cast(), to.as_mut_ptr().cast(), 4),
        _ => copy_across_widths(from, from_index, to, to_index, count),
    }
}

#[unsafe(no_mangle)]
extern "C" fn jueju_integer_length(value: i64) -> u32 {
    value.unsigned_abs().checked_ilog10().unwrap_or(0) + 1 + u32::from(value < 0)
}

/// Writes from the last digit to the first, two at a time, so that it takes half as many divisions.
fn write_integer<To: Unit>(value: i64, units: &mut [To]) {
    let mut rest = value.unsigned_abs();
    let digit = |value| To::from_code(u32::from(b'0') + value);
    for pair in units.rchunks_mut(2) {
        let last_two = (rest % 100) as u32;
        pair[0] = digit(last_two / 10);
        pair[pair.len() - 1] = digit(last_two % 10);
        rest /= 100;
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
