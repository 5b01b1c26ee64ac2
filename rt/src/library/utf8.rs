//! Converting text to and from UTF-8.

use super::text::{Draft, DraftUnits, Unit, ascii};
use crate::object::{Array, Text};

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
