//! The ends of blocks, and the edges between them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, BlockCall, InstBuilder, JumpTableData, types};
use jueju_mir::ir::{Block, Edge, Terminator, Value};
use rustc_hash::FxHashMap;

use super::builder::Destination;
use super::{Operand, Translator};

/// Up to this many cases are tested one after another.
const LONGEST_CHAIN: usize = 4;
/// Up to this many are searched by halves. Processors predict a few such tests better than one jump through a table.
const LARGEST_SEARCH: usize = 32;
/// A jump table has at most this many entries for each case.
const SPARSEST_TABLE: u64 = 8;

impl Translator<'_> {
    pub(super) fn terminator(&mut self, terminator: &Terminator) {
        match terminator {
            Terminator::Jump(edge) => self.jump(edge, Vec::new()),
            Terminator::Branch { condition, then, otherwise } => self.branch(*condition, then, otherwise),
            Terminator::Switch { value, cases, otherwise } => self.switch(*value, cases, otherwise),
            Terminator::Invoke { call, normal, unwind } => self.invoke(call, normal, unwind),
            Terminator::Return(values) => {
                let values = self.values(values);
                self.builder.ins().return_(&values);
            }
            Terminator::Throw { error, resumed } => self.throw(*error, *resumed),
            Terminator::Unreachable => self.builder.unreachable(),
        }
    }

    /// Cranelift lays a branch's first way out before its second, and takes whatever lies between a loop's ends
    /// for part of the loop. So the way that stays in the deeper loop goes first.
    fn branch(&mut self, condition: Value, then: &Edge, otherwise: &Edge) {
        let depth = |edge: &Edge| self.loops.map_or(0, |loops| loops.depth(edge.block));
        let stays_deeper = depth(otherwise) > depth(then);
        let condition = self.value(condition);
        let is_reversed = stays_deeper && self.builder.comparison(condition).is_some();
        let (then, otherwise) = (self.destination(then), self.destination(otherwise));
        if is_reversed {
            let opposite = self.builder.not(condition);
            self.builder.branch(opposite, &otherwise, &then);
        } else {
            self.builder.branch(condition, &then, &otherwise);
        }
    }

    /// Makes the block's counterpart if this is the first edge to it.
    fn reach(&mut self, block: Block) {
        if self.targets[block].is_none() {
            let target = self.new_target(block);
            self.targets[block] =
                Some((target, self.roots.first_arrival(&mut self.builder, self.cfg, block, target)));
        }
    }

    /// Writes whatever the edge needs in the current block. `arguments` come before its own.
    fn leave_along(&mut self, edge: &Edge, mut arguments: Vec<ir::Value>) -> Destination {
        self.reach(edge.block);
        arguments.extend(edge.arguments.iter().map(|&argument| self.peek(argument)));
        let (target, arrival) = self.targets[edge.block].as_ref().expect("it has just been reached");
        self.roots.arrive(&mut self.builder, arrival, &mut arguments);
        (*target, arguments)
    }

    pub(super) fn jump(&mut self, edge: &Edge, leading: Vec<ir::Value>) {
        let (target, arguments) = self.leave_along(edge, leading);
        self.builder.jump(target, &arguments);
    }

    /// Where a branch goes to take an edge. If references must be stored or loaded, that is a block of its own.
    fn destination(&mut self, edge: &Edge) -> Destination {
        self.reach(edge.block);
        let needs_moves =
            self.targets[edge.block].as_ref().is_some_and(|(_, arrival)| self.roots.needs_moves(arrival));
        if needs_moves || edge.arguments.iter().any(|&argument| self.roots.needs_load(argument)) {
            (self.edge_block(edge), Vec::new())
        } else {
            self.leave_along(edge, Vec::new())
        }
    }

    fn edge_block(&mut self, edge: &Edge) -> ir::Block {
        let current = self.builder.current_block();
        let is_cold = self.function.blocks[edge.block].is_cold;
        let block = if is_cold { self.builder.new_block(true) } else { self.builder.next_block() };
        self.builder.switch_to(block);
        self.jump(edge, Vec::new());
        self.builder.switch_to(current);
        block
    }

    fn switch(&mut self, value: Value, cases: &[(i64, Edge)], otherwise: &Edge) {
        let mut blocks = FxHashMap::default();
        let mut block_for = |translator: &mut Self, edge: &Edge| {
            *blocks.entry((edge.block, edge.arguments.clone())).or_insert_with(|| translator.edge_block(edge))
        };
        let mut keys: Vec<(i64, ir::Block)> =
            cases.iter().map(|(key, edge)| (*key, block_for(self, edge))).collect();
        let otherwise = block_for(self, otherwise);
        let ty = self.type_of(value);
        let value = if let Operand::ClassNumber(number) = self.operands[value] {
            keys.retain_mut(|(key, _)| self.number_of_class(*key).map(|number| *key = number).is_some());
            keys.sort_unstable_by_key(|&(key, _)| key);
            number
        } else {
            self.value(value)
        };
        if ty.bits() < 32 {
            let widened = self.builder.ins().sextend(types::I32, value);
            self.search(types::I32, widened, &keys, otherwise);
        } else {
            self.search(ty, value, &keys, otherwise);
        }
    }

    /// Goes to the block of the case with this value: by a chain of tests, by a table, or by halving the cases.
    fn search(&mut self, ty: ir::Type, value: ir::Value, cases: &[(i64, ir::Block)], otherwise: ir::Block) {
        let Some((&(first, block), rest)) = cases.split_first() else {
            return self.builder.jump(otherwise, &[]);
        };
        if cases.len() <= LONGEST_CHAIN {
            let next = self.builder.next_block();
            let key = self.builder.constant(ty, first);
            let is_equal = self.builder.ins().icmp(IntCC::Equal, value, key);
            self.builder.fork(is_equal, block, next);
            self.builder.switch_to(next);
            self.search(ty, value, rest, otherwise);
        } else if cases.len() > LARGEST_SEARCH
            && cases[cases.len() - 1].0.abs_diff(first) < cases.len() as u64 * SPARSEST_TABLE
        {
            self.jump_table(ty, value, cases, otherwise);
        } else {
            let (low, high) = cases.split_at(cases.len() / 2);
            let (below, above) = (self.builder.next_block(), self.builder.next_block());
            let pivot = self.builder.constant(ty, high[0].0);
            let is_below = self.builder.ins().icmp(IntCC::SignedLessThan, value, pivot);
            self.builder.fork(is_below, below, above);
            for (block, cases) in [(below, low), (above, high)] {
                self.builder.switch_to(block);
                self.search(ty, value, cases, otherwise);
            }
        }
    }

    fn jump_table(
        &mut self,
        ty: ir::Type,
        value: ir::Value,
        cases: &[(i64, ir::Block)],
        otherwise: ir::Block,
    ) {
        let builder = &mut self.builder;
        let first = cases[0].0;
        let mut blocks = Vec::new();
        for &(key, block) in cases {
            blocks.resize(key.abs_diff(first) as usize, otherwise);
            blocks.push(block);
        }
        let first = builder.constant(ty, first);
        let mut index = builder.ins().isub(value, first);
        if ty == types::I64 {
            let beyond = builder.word(blocks.len() as i64);
            let bounded = builder.ins().umin(index, beyond);
            index = builder.ins().ireduce(types::I32, bounded);
        }
        let function = builder.function();
        let mut call = |block| BlockCall::new(block, [], &mut function.dfg.value_lists);
        let (otherwise, entries) = (call(otherwise), blocks.into_iter().map(call).collect::<Vec<_>>());
        let table = function.create_jump_table(JumpTableData::new(otherwise, &entries));
        builder.ins().br_table(index, table);
    }
}
