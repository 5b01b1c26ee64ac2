//! The write barrier, which remembers each slot of an old object that is given a young one.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::Builder;
use crate::layout::{BITMAP, BITMAP_SHIFT, DIRTY_WORDS, NURSERY, WORD};
use crate::symbol::{Helper, Symbol};

const WORD_SHIFT: i64 = WORD.ilog2() as i64;

/// Follows a store to `address + offset`. With `in_line`, the slot's bit is set without a call, which is worth the
/// code where a store may need it again and again.
pub fn write(
    builder: &mut Builder,
    object: ir::Value,
    (address, offset): (ir::Value, i32),
    stored: ir::Value,
    in_line: bool,
) {
    // This is just below the nursery for an old object, and above it for a young one.
    let ceiling = builder.ins().bor_imm_u(object, NURSERY as i64 - 1);
    let young_in_old = builder.ins().icmp(IntCC::UnsignedGreaterThan, stored, ceiling);
    let (remember, done) = (builder.new_block(true), builder.next_block());
    builder.fork(young_in_old, remember, done);
    builder.switch_to(remember);
    let slot = builder.ins().iadd_imm_s(address, i64::from(offset));
    if in_line {
        set_bit_if_listed(builder, slot, done);
    }
    builder.call(Symbol::Helper(Helper::Remember), &[slot]);
    builder.jump(done, &[]);
    builder.switch_to(done);
}

/// The body of the helper: sets the slot's bit, and lists the word of the bitmap if it was clean.
pub fn remember(builder: &mut Builder, slot: ir::Value) {
    let done = builder.new_block(false);
    let (address, bit) = set_bit_if_listed(builder, slot, done);
    builder.store(bit, address, 0);
    let list = builder.word(DIRTY_WORDS as i64);
    let count = builder.load(types::I32, list, 0);
    let entry = builder.index(list, count, types::I32.bytes());
    let index = builder.ins().ushr_imm_u(slot, i64::from(BITMAP_SHIFT));
    let index = builder.ins().ireduce(types::I32, index);
    builder.store(index, entry, WORD as i32);
    let count = builder.ins().iadd_imm_u(count, 1);
    builder.store(count, list, 0);
    builder.jump(done, &[]);
    builder.switch_to(done);
    builder.ins().return_(&[]);
}

/// A word of the bitmap that is not zero is listed already, so the bit is set and control goes to `done`.
/// Otherwise it goes on, with the word's address and the bit.
fn set_bit_if_listed(builder: &mut Builder, slot: ir::Value, done: ir::Block) -> (ir::Value, ir::Value) {
    let (listed, clean) = (builder.next_block(), builder.next_block());
    let index = builder.ins().ushr_imm_u(slot, i64::from(BITMAP_SHIFT));
    let offset = builder.ins().ishl_imm_u(index, WORD_SHIFT);
    let address = builder.ins().iadd_imm_u(offset, BITMAP as i64);
    let before = builder.load(types::I64, address, 0);
    let (one, position) = (builder.word(1), builder.ins().ushr_imm_u(slot, WORD_SHIFT));
    let bit = builder.ins().ishl(one, position);
    builder.fork(before, listed, clean);
    builder.switch_to(listed);
    let after = builder.ins().bor(before, bit);
    builder.store(after, address, 0);
    builder.jump(done, &[]);
    builder.switch_to(clean);
    (address, bit)
}
