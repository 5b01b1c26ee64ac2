//! Turns a chain of tests of one integer, or of one object's class, into a `Switch`.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;

use super::blocks;
use super::context::Context;
use super::definitions::{Definition, Definitions, use_counts};
use crate::ir::*;

const SHORTEST_CHAIN: usize = 4;
/// A test that admits more classes than this is left to compare with a range.
const LARGEST_SET: usize = 16;

/// A branch that goes one way for some values of its subject.
struct Test<'f> {
    subject: Value,
    cases: Vec<i64>,
    matched: &'f Edge,
    otherwise: &'f Edge,
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    if function.blocks.len() <= SHORTEST_CHAIN {
        return false;
    }
    let (definitions, uses) = (Definitions::new(function), use_counts(function));
    let mut entering = vec![0u32; function.blocks.len()];
    function.for_each_edge(|edge| entering[edge.block.index()] += 1);
    // A later link of a chain disappears, so it must hold nothing but its test.
    let is_link = |function: &Function, block: Block| {
        let data = &function.blocks[block];
        matches!((&data.instructions[..], &data.terminator), ([only], Terminator::Branch { condition, .. })
            if only.results[..] == [*condition] && uses[*condition] == 1)
            && data.parameters.is_empty()
            && entering[block.index()] == 1
    };
    let mut changed = false;
    for block in function.blocks.keys() {
        let Some(first) = test(function, block, &definitions, context.tables()) else { continue };
        let subject = first.subject;
        let chain: Vec<_> = std::iter::successors(Some(first), |Test { otherwise, .. }| {
            let next = is_link(function, otherwise.block)
                .then(|| test(function, otherwise.block, &definitions, context.tables()));
            next.flatten().filter(|next| next.subject == subject)
        })
        .collect();
        if chain.len() < SHORTEST_CHAIN {
            continue;
        }
        // Going backwards lets the first test that admits a value have it.
        let cases =
            chain.iter().rev().flat_map(|test| test.cases.iter().map(|&case| (case, test.matched.clone())));
        let mut sorted = BTreeMap::new();
        sorted.extend(cases);
        let mut links: Vec<_> = chain.iter().map(|test| test.otherwise.clone()).collect();
        let otherwise = links.swap_remove(links.len() - 1);
        links.into_iter().for_each(|link| drop(blocks::take(function, link.block)));
        let is_object = function.values[subject] == Type::Ref;
        let value = if is_object { function.append(block, Type::I32, Op::ClassOf(subject)) } else { subject };
        function.blocks[block].terminator =
            Terminator::Switch { value, cases: sorted.into_iter().collect(), otherwise };
        changed = true;
    }
    if changed {
        blocks::sort(function);
    }
    changed
}

fn test<'f>(
    function: &'f Function,
    block: Block,
    definitions: &Definitions,
    tables: &Tables,
) -> Option<Test<'f>> {
    let Terminator::Branch { condition, then, otherwise } = &function.blocks[block].terminator else {
        return None;
    };
    match definitions.of(*condition) {
        Definition::Compare(op @ (Comparison::Equal | Comparison::NotEqual), subject, case)
            if function.values[subject].is_integer() =>
        {
            let (matched, otherwise) =
                if op == Comparison::Equal { (then, otherwise) } else { (otherwise, then) };
            Some(Test { subject, cases: vec![definitions.integer(case)?], matched, otherwise })
        }
        Definition::InstanceOf(subject, set) if tables.class_sets[set].len() <= LARGEST_SET => {
            let cases = tables.class_sets[set].iter().map(|class| class.index() as i64).collect();
            Some(Test { subject, cases, matched: then, otherwise })
        }
        _ => None,
    }
}
