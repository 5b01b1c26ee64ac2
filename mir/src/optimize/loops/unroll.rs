//! Writes out every turn of a short loop whose length is fixed.

use super::counted::Counting;
use super::{copy_blocks, defined_in, size_of};
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::{blocks, ssa};

const MOST_TURNS: usize = 16;
const LARGEST_RESULT: usize = 160;

/// Each copy keeps its test, and the loop itself stays after the last. Folding the tests then removes both.
pub fn unroll_completely(function: &mut Function, context: &Context) -> bool {
    let counting = Counting::new(function);
    let Counting { nest, definitions, .. } = &counting;
    let mut variables = Vec::new();
    let mut allowance = 4 * LARGEST_RESULT;
    for id in nest.innermost() {
        let Some(counted) = counting.find_by_ones(function, id) else { continue };
        let body = &nest.loops.all[id].blocks;
        let size = size_of(function, body);
        let is_repeated = nest.loops.all[id].depth + context.survey.heat[context.id].depth > 1;
        let fits = |&turns: &usize| {
            (1..=MOST_TURNS).contains(&turns) && turns * size <= LARGEST_RESULT.min(allowance)
        };
        let Some(turns) = counted.turns(definitions).filter(fits).filter(|_| is_repeated) else { continue };
        allowance -= turns * size;
        variables.extend(defined_in(function, body));
        let first = (0..turns).fold(counted.header, |next, _| copy_blocks(function, body, next));
        blocks::redirect(function, counted.preheader, counted.header, first);
    }
    let changed = !variables.is_empty();
    if changed {
        ssa::restore(function, variables);
    }
    changed
}
