//! Takes a test whose answer is the same on every turn out of a small loop, by making a copy of the loop for one
//! answer. The width of a text and the class of a closure are the usual cases.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Nest, copy_loop, defined_in, size_of};
use crate::analysis::LoopId;
use crate::ir::*;
use crate::optimize::definitions::homes;
use crate::optimize::ssa;

const LARGEST_LOOP: usize = 64;

/// The copies are paid for out of the allowance.
pub fn unswitch(function: &mut Function, allowance: &mut usize) -> bool {
    let nest = Nest::with_preheaders(function);
    let homes = homes(function);
    let mut chosen: Vec<_> =
        nest.innermost().filter_map(|id| Some((id, invariant_test(function, &nest, &homes, id)?))).collect();
    chosen.sort_by_key(|&(id, _)| std::cmp::Reverse(nest.loops.all[id].depth));
    let mut variables = Vec::new();
    for (id, (tested, answer)) in chosen {
        let (body, size) = (&nest.loops.all[id].blocks, size_of(function, &nest.loops.all[id].blocks));
        let Some(preheader) = nest.preheader(function, id).filter(|_| size <= LARGEST_LOOP.min(*allowance))
        else {
            continue;
        };
        let Terminator::Jump(otherwise) = function.blocks[preheader].terminator.clone() else { continue };
        *allowance -= size;
        variables.extend(defined_in(function, body));
        let first = copy_loop(function, body);
        for (position, &block) in body.iter().enumerate() {
            decide(
                &mut function.blocks[Block::new(first.index() + position)].terminator,
                tested,
                answer,
                true,
            );
            decide(&mut function.blocks[block].terminator, tested, answer, false);
        }
        let then = Edge { block: first, ..otherwise.clone() };
        function.blocks[preheader].terminator = match function.values[tested] {
            Type::Bool => Terminator::Branch { condition: tested, then, otherwise },
            _ => Terminator::Switch { value: tested, cases: vec![(answer, then)], otherwise },
        };
    }
    let changed = !variables.is_empty();
    if changed {
        ssa::restore(function, variables);
    }
    changed
}

/// A value from outside that chooses between warm paths in the loop, and one thing that it may be.
fn invariant_test(
    function: &Function,
    nest: &Nest,
    homes: &SecondaryMap<Value, Block>,
    id: LoopId,
) -> Option<(Value, i64)> {
    let stays = |edge: &Edge| nest.loops.contains(id, edge.block) && !function.blocks[edge.block].is_cold;
    let warm =
        nest.loops.all[id].blocks.iter().map(|&block| &function.blocks[block]).filter(|data| !data.is_cold);
    let mut tests = warm.filter_map(|data| match &data.terminator {
        Terminator::Branch { condition, then, otherwise } if stays(then) && stays(otherwise) => {
            Some((*condition, 1))
        }
        Terminator::Switch { value, cases, .. } if (1..=2).contains(&cases.len()) => {
            Some((*value, cases[0].0))
        }
        _ => None,
    });
    tests.find(|&(tested, _)| !nest.loops.contains(id, homes[tested]))
}

/// Simplifies a terminator, knowing whether the value is the answer.
fn decide(terminator: &mut Terminator, tested: Value, answer: i64, is_answer: bool) {
    let taken = match terminator {
        Terminator::Branch { condition, then, otherwise } if *condition == tested => {
            if is_answer {
                then
            } else {
                otherwise
            }
        }
        Terminator::Switch { value, cases, otherwise } if *value == tested && is_answer => {
            cases.iter_mut().find(|case| case.0 == answer).map_or(otherwise, |case| &mut case.1)
        }
        Terminator::Switch { value, cases, .. } if *value == tested => {
            return cases.retain(|case| case.0 != answer);
        }
        _ => return,
    };
    *terminator = Terminator::Jump(taken.clone());
}
