//! Turns the body of a generator, emitted as if it never stopped, into a function that can be resumed.
//!
//! Each suspension becomes a return, and the entry gains an edge to the code after it. A value whose definition
//! then no longer dominates a use is kept in a field: stored where it is defined, and loaded for that use.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::analysis::{Cfg, Dominators};
use crate::ir::*;

/// The state of a generator that is running or has ended. It starts in state 0.
pub const STOPPED: i64 = -1;

pub struct StateMachine {
    pub object: Value,
    pub class: ClassId,
    pub state: FieldId,
    /// The block that ends in a switch on the state.
    pub dispatch: Block,
    /// For each state from 1 on, the block that stores it and jumps on, and what it is to return instead.
    pub suspensions: Vec<(Block, Value)>,
}

/// How a value is had again after a suspension.
#[derive(Clone, Copy)]
enum Saved {
    Field(FieldId),
    Constant(Constant),
}

impl StateMachine {
    pub fn build(&self, function: &mut Function, mut add_field: impl FnMut(Type) -> FieldId) {
        self.cut_at_suspensions(function);
        let dominators = Dominators::new(&Cfg::new(function));
        let mut homes = SecondaryMap::<Value, Option<Block>>::new();
        let mut constants = SecondaryMap::<Value, Option<Constant>>::new();
        for (block, data) in &function.blocks {
            data.for_each_definition(|value| homes[value] = Some(block));
            for instruction in &data.instructions {
                if let Op::Constant(constant) = instruction.op {
                    constants[instruction.results[0]] = Some(constant);
                }
            }
        }
        let is_lost =
            |value: Value, block| homes[value].is_some_and(|home| !dominators.dominates(home, block));
        let mut saved = SecondaryMap::<Value, Option<Saved>>::new();
        for (block, data) in &function.blocks {
            data.for_each_operand(|value| {
                if is_lost(value, block) && saved[value].is_none() {
                    let field = || Saved::Field(add_field(function.values[value]));
                    saved[value] = Some(constants[value].map_or_else(field, Saved::Constant));
                }
            });
        }
        for block in function.blocks.keys() {
            self.save_and_restore(function, block, &saved, |value| is_lost(value, block));
        }
    }

    fn cut_at_suspensions(&self, function: &mut Function) {
        for (state, &(block, result)) in (1..).zip(&self.suspensions) {
            let onward = std::mem::replace(
                &mut function.blocks[block].terminator,
                Terminator::Return(smallvec![result]),
            );
            match (onward, &mut function.blocks[self.dispatch].terminator) {
                (Terminator::Jump(edge), Terminator::Switch { cases, .. }) => cases.push((state, edge)),
                _ => unreachable!("a suspension jumps on, and the dispatch is a switch"),
            }
        }
    }

    fn save_and_restore(
        &self,
        function: &mut Function,
        block: Block,
        saved: &SecondaryMap<Value, Option<Saved>>,
        is_lost: impl Fn(Value) -> bool,
    ) {
        let (data, values, object) = (&mut function.blocks[block], &mut function.values, self.object);
        let save = |code: &mut Vec<Instruction>, defined: &[Value], origin| {
            for &value in defined {
                if let Some(Saved::Field(field)) = saved[value] {
                    code.push(Instruction {
                        results: smallvec![],
                        op: Op::StoreField { object, field, value },
                        origin,
                    });
                }
            }
        };
        let mut restored = FxHashMap::default();
        let mut restore = |code: &mut Vec<Instruction>, value: &mut Value, origin| {
            let Some(how) = saved[*value].filter(|_| is_lost(*value)) else { return };
            *value = *restored.entry(*value).or_insert_with(|| {
                let op = match how {
                    Saved::Field(field) => Op::LoadField { object, field },
                    Saved::Constant(constant) => Op::Constant(constant),
                };
                let result = values.push(values[*value]);
                code.push(Instruction { results: smallvec![result], op, origin });
                result
            });
        };
        let mut code = Vec::with_capacity(data.instructions.len());
        save(&mut code, &data.parameters, data.origin);
        for mut instruction in data.instructions.drain(..) {
            let (results, origin) = (instruction.results.clone(), instruction.origin);
            instruction.op.for_each_operand_mut(|value| restore(&mut code, value, origin));
            code.push(instruction);
            save(&mut code, &results, origin);
        }
        data.terminator.for_each_operand_mut(|value| restore(&mut code, value, data.origin));
        data.instructions = code;
    }
}
