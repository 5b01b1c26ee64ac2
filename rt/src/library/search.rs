//! Comparing text, and looking for one piece in another.

use super::text::{Unit, at_any_width};
use crate::object::{Text, Units};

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

/// The difference between the first codes that differ.
fn difference<Left: Unit, Right: Unit>(left: &[Left], right: &[Right]) -> Option<i32> {
    let mut codes = left.iter().zip(right).map(|(&left, &right)| (left.into(), right.into()));
    codes.find(|(left, right)| left != right).map(|(left, right)| left as i32 - right as i32)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_text_compare(left: Text, right: Text) -> i32 {
    at_any_width!(Units, left, |left| at_any_width!(Units, right, |right| difference(left, right)))
        .unwrap_or(left.len() as i32 - right.len() as i32)
}

/// Tests a whole chunk without a branch, which compiles to a few vector instructions.
fn find_code<Stored: Unit>(units: &[Stored], code: u32) -> Option<usize> {
    let wanted = Some(Stored::from_code(code)).filter(|&unit| unit.into() == code)?;
    let (chunks, rest) = units.as_chunks::<16>();
    for (index, chunk) in chunks.iter().enumerate() {
        let matches = (0..16).fold(0u16, |matches, lane| matches | u16::from(chunk[lane] == wanted) << lane);
        if matches != 0 {
            return Some(index * 16 + matches.trailing_zeros() as usize);
        }
    }
    rest.iter().position(|&unit| unit == wanted).map(|index| chunks.len() * 16 + index)
}

fn find<Stored: Unit, Wanted: Unit>(units: &[Stored], piece: &[Wanted], mut start: usize) -> Option<usize> {
    let Some((&first, others)) = piece.split_first() else { return Some(start.min(units.len())) };
    let starts = &units[..units.len().checked_sub(others.len())?];
    loop {
        start += find_code(starts.get(start..)?, first.into())? + 1;
        if difference(&units[start..], others).is_none() {
            return Some(start - 1);
        }
    }
}

/// Gives -1 if the 字 is not there, from `start` on.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_find_char(text: Text, code: u32, start: u32) -> i32 {
    at_any_width!(Units, text, |units| find(units, &[code], start as usize)).map_or(-1, |index| index as i32)
}

/// Gives -1 if the piece is not there, from `start` on.
#[unsafe(no_mangle)]
extern "C" fn jueju_text_find(text: Text, piece: Text, start: u32) -> i32 {
    at_any_width!(Units, text, |units| at_any_width!(Units, piece, |piece| find(
        units,
        piece,
        start as usize
    )))
    .map_or(-1, |index| index as i32)
}
