//! Copying and comparing text, and converting it to and from UTF-8.

use core::slice;

use crate::object::{Array, Object, Text, Units};

/// A 文 that the library has just made and is still filling.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Draft(Object);

enum DraftUnits<'a> {
    Narrow(&'a mut [u8]),
    Medium(&'a mut [u16]),
    Wide(&'a mut [u32]),
}

impl Draft {
    fn units(&mut self) -> DraftUnits<'_> {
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
trait Unit: Copy + Into<u32> {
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

fn convert<From: Unit, To: Unit>(from: &[From], to: &mut [To]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = To::from_code(from.into());
    }
}

/// The two may differ in width, as long as each 字 copied fits.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_copy(from: Text, from_index: u32, mut to: Draft, to_index: u32, count: u32) {
    use {DraftUnits as To, Units as From};
    if count == 0 {
        return;
    }
    let source = from_index as usize..from_index as usize + count as usize;
    let target = to_index as usize..to_index as usize + count as usize;
    match (from.units(), to.units()) {
        (From::Narrow(from), To::Narrow(to)) => to[target].copy_from_slice(&from[source]),
        (From::Medium(from), To::Medium(to)) => to[target].copy_from_slice(&from[source]),
        (From::Wide(from), To::Wide(to)) => to[target].copy_from_slice(&from[source]),
        (From::Narrow(from), To::Medium(to)) => convert(&from[source], &mut to[target]),
        (From::Narrow(from), To::Wide(to)) => convert(&from[source], &mut to[target]),
        (From::Medium(from), To::Narrow(to)) => convert(&from[source], &mut to[target]),
        (From::Medium(from), To::Wide(to)) => convert(&from[source], &mut to[target]),
        (From::Wide(from), To::Narrow(to)) => convert(&from[source], &mut to[target]),
        (From::Wide(from), To::Medium(to)) => convert(&from[source], &mut to[target]),
    }
}

/// Every 文 has its narrowest width, so two of different widths differ.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_equal(left: Text, right: Text) -> bool {
    match (left.units(), right.units()) {
        (Units::Narrow(left), Units::Narrow(right)) => left == right,
        (Units::Medium(left), Units::Medium(right)) => left == right,
        (Units::Wide(left), Units::Wide(right)) => left == right,
        _ => false,
    }
}

fn ascii(text: &Text) -> Option<&[u8]> {
    match text.units() {
        Units::Narrow(units) if units.is_ascii() => Some(units),
        _ => None,
    }
}

#[unsafe(no_mangle)]
extern "C" fn jueju_utf8_length(text: Text) -> u64 {
    ascii(&text).map_or_else(|| text.chars().map(char::len_utf8).sum(), <[u8]>::len) as u64
}

/// The array has room for [`jueju_utf8_length`] bytes.
#[unsafe(no_mangle)]
extern "C" fn jueju_utf8_encode(text: Text, mut bytes: Array<u8>) {
    if let Some(ascii) = ascii(&text) {
        return bytes[..ascii.len()].copy_from_slice(ascii);
    }
    let mut length = 0;
    for char in text.chars() {
        length += char.encode_utf8(&mut bytes[length..]).len();
    }
}

/// Each longest piece that could have begun a character, but did not, stands for one U+FFFD.
fn for_each_decoded(bytes: &[u8], mut visit: impl FnMut(char)) {
    for chunk in bytes.utf8_chunks() {
        chunk.valid().chars().for_each(&mut visit);
        if !chunk.invalid().is_empty() {
            visit(char::REPLACEMENT_CHARACTER);
        }
    }
}

/// Gives the length of the decoded text times eight, plus its width.
#[unsafe(no_mangle)]
extern "C" fn jueju_utf8_measure(bytes: Array<u8>, start: u32, end: u32) -> u64 {
    let bytes = &bytes[start as usize..end as usize];
    let (mut length, mut bits) = (0, 0);
    if bytes.is_ascii() {
        length = bytes.len() as u64;
    } else {
        for_each_decoded(bytes, |char| {
            length += 1;
            bits |= u32::from(char);
        });
    }
    let width = match bits {
        ..0x100 => 1,
        0x100..0x1_0000 => 2,
        _ => 4,
    };
    length << 3 | width
}

fn decode<To: Unit>(bytes: &[u8], units: &mut [To]) {
    let mut units = units.iter_mut();
    for_each_decoded(bytes, |char| {
        if let Some(unit) = units.next() {
            *unit = To::from_code(char.into());
        }
    });
}

/// The draft has the length and width that [`jueju_utf8_measure`] gave.
#[unsafe(no_mangle)]
extern "C" fn jueju_utf8_decode(bytes: Array<u8>, start: u32, end: u32, mut text: Draft) {
    let bytes = &bytes[start as usize..end as usize];
    match text.units() {
        DraftUnits::Narrow(units) if units.len() == bytes.len() => units.copy_from_slice(bytes),
        DraftUnits::Narrow(units) => decode(bytes, units),
        DraftUnits::Medium(units) => decode(bytes, units),
        DraftUnits::Wide(units) => decode(bytes, units),
    }
}
