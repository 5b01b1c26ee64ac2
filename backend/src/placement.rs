//! Where in a cache line a function should start.
//!
//! A processor fetches a line at a time, so a short loop that straddles two can take twice as long. Cranelift
//! does not align loops, but a whole function can be moved until its loops lie well.

use std::ops::Range;

use cranelift_codegen::CompiledCode;

pub const CACHE_LINE: u32 = 64;
/// Every function starts on this boundary, which is also all that its constants need.
pub const FUNCTION_ALIGNMENT: u32 = 16;
/// Beyond this length, one more line makes little difference to a loop.
const LONGEST_LOOP: u32 = 3 * CACHE_LINE;

/// The best offset from the start of a line, for a function that has short loops. Cranelift misreports the
/// edges that follow a cold block which it has moved, so for a loop that allocates this is only a guess.
pub fn best_offset(compiled: &CompiledCode) -> Option<u32> {
    let starts = &compiled.bb_starts;
    let end_of = |block| starts.get(starts.partition_point(|&start| start <= block)).copied();
    let backwards = compiled.bb_edges.iter().filter(|(from, to)| to <= from);
    let loops = backwards.map(|&(from, to)| to..end_of(from).unwrap_or(compiled.buffer.total_size()));
    best_for(&loops.filter(|code| (1..=LONGEST_LOOP).contains(&(code.end - code.start))).collect::<Vec<_>>())
}

fn best_for(loops: &[Range<u32>]) -> Option<u32> {
    // The shorter the loop, the more of its time a further line takes.
    let cost = |offset: u32, code: &Range<u32>| {
        let crossings = (offset + code.end - 1) / CACHE_LINE - (offset + code.start) / CACHE_LINE;
        crossings * LONGEST_LOOP / (code.end - code.start).max(CACHE_LINE / 2)
    };
    let offsets = (0..CACHE_LINE).step_by(FUNCTION_ALIGNMENT as usize).filter(|_| !loops.is_empty());
    offsets.min_by_key(|&offset| loops.iter().map(|code| cost(offset, code)).sum::<u32>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_moves_until_its_loops_fit_their_lines() {
        assert_eq!(best_for(&[]), None);
        assert_eq!(best_for(&[8..40, 64..100]), Some(0));
        assert_eq!(best_for(&[40..80, 100..130]), Some(32));
    }
}
