//! Runs simple initialisers when the program starts rather than on first use, so that no use need test a flag.
//!
//! That cannot be told apart from waiting if the initialiser is brief, cannot fail, and touches nothing but its
//! own globals and the objects that it makes. Most singletons and enums are like that.

use super::loops;
use crate::ir::*;

const LARGEST: usize = 1000;

/// The flag that the function sets, if it is an initialiser.
pub fn flag_of(function: &Function, tables: &Tables) -> Option<GlobalId> {
    function.blocks[function.entry()].instructions.iter().find_map(|instruction| match instruction.op {
        Op::StoreGlobal(global, _) if tables.flags[global] == Some(global) => Some(global),
        _ => None,
    })
}

pub fn run(module: &mut Module) {
    let simple: Vec<_> = module
        .functions
        .iter()
        .filter(|(_, function)| is_simple(function, &module.tables))
        .map(|it| it.0)
        .collect();
    let function = &mut module.functions[module.entry];
    let entry = function.entry();
    let rest = std::mem::take(&mut function.blocks[entry].instructions);
    for initializer in simple {
        function.append_into(
            entry,
            &[],
            Op::Call(Call { callee: Callee::Direct(initializer), arguments: Values::new() }),
        );
    }
    function.blocks[entry].instructions.extend(rest);
}

fn is_simple(function: &Function, tables: &Tables) -> bool {
    let Some(flag) = flag_of(function, tables) else { return false };
    let definitions = super::definitions::Definitions::new(function);
    let is_contained = |instruction: &Instruction| match instruction.op {
        Op::LoadGlobal(global) | Op::StoreGlobal(global, _) => tables.flags[global] == Some(flag),
        Op::NewArray { length, .. } => {
            definitions.integer(length).is_some_and(|length| length as usize <= LARGEST)
        }
        Op::Call(_) | Op::Guard { .. } => false,
        _ => true,
    };
    let goes_on = |data: &BlockData| {
        matches!(data.terminator, Terminator::Jump(_) | Terminator::Branch { .. } | Terminator::Return(_))
    };
    function.signature == Signature::default()
        && function.size() <= LARGEST
        && !loops::has_cycle(function)
        && function.blocks.values().all(goes_on)
        && function.instructions().all(is_contained)
}
