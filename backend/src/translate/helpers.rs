//! The helpers that stand between generated code and the runtime.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use jueju_mir::ir::{FunctionId, Signature, Type};

use super::builder::{CONVENTION, clif_signature};
use super::{Builder, barrier};
use crate::data::{self, COLD_CALL_WORDS};
use crate::layout::{CLEARING_STEP, LARGE_OBJECT, LENGTH_OFFSET, NURSERY, WORD};
use crate::symbol::{Helper, Runtime, Symbol};

pub fn write(builder: &mut Builder, helper: Helper, entry: FunctionId) {
    let block = builder.new_block(false);
    builder.switch_to(block);
    let types: Vec<ir::Type> =
        builder.function().signature.params.iter().map(|each| each.value_type).collect();
    let parameters: Vec<ir::Value> = types.into_iter().map(|ty| builder.add_parameter(block, ty)).collect();
    match (helper, &parameters[..]) {
        (Helper::Main, []) => main(builder, entry),
        (Helper::Refill, &[bytes]) => refill(builder, bytes),
        (Helper::NewArray, &[length, number, size, stride]) => {
            new_array(builder, length, number, size, stride)
        }
        (Helper::Remember, &[slot]) => barrier::remember(builder, slot),
        (Helper::ColdCall, []) => cold_call(builder),
        (Helper::Throw, &[error, resumed]) => {
            call_with_context(builder, Runtime::Throw, &[error, resumed]);
            builder.unreachable();
        }
        _ => unreachable!("the parameters are those of the helper's signature"),
    }
}

/// Calls the runtime, telling it where the stack starts and how far the nursery is used.
fn call_with_context(builder: &mut Builder, function: Runtime, arguments: &[ir::Value]) -> Vec<ir::Value> {
    let context = [builder.ins().get_frame_pointer(types::I64), builder.ins().get_pinned_reg(types::I64)];
    let call = builder.call(Symbol::Runtime(function), &[arguments, &context].concat());
    builder.results(call).to_vec()
}

/// Starts with a nursery that has no room, so that a program that makes no objects maps no heap.
fn main(builder: &mut Builder, entry: FunctionId) {
    let empty = builder.word(NURSERY as i64);
    builder.ins().set_pinned_reg(empty);
    builder.call(Symbol::Function(entry), &[]);
    let success = builder.constant(types::I32, 0);
    builder.call(Symbol::Runtime(Runtime::Exit), &[success]);
    builder.unreachable();
}

/// Collects, and leaves the pinned register at room for the bytes.
fn refill(builder: &mut Builder, bytes: ir::Value) {
    let top = call_with_context(builder, Runtime::Collect, &[bytes])[0];
    let room = builder.ins().isub(top, bytes);
    builder.ins().set_pinned_reg(room);
    builder.ins().return_(&[]);
}

/// Where a cold call's argument or result lies, from the start of the data.
pub fn cold_call_offset(index: usize) -> i32 {
    ((1 + index) * WORD) as i32
}

/// Calls any function whose few arguments and results are integers or references, which all travel in the same
/// registers. Those that the function does not have are passed too, and mean nothing.
fn cold_call(builder: &mut Builder) {
    let words = vec![Type::I64; COLD_CALL_WORDS];
    let signature = clif_signature(&Signature { parameters: words.clone(), results: words }, CONVENTION);
    let signature = builder.function().import_signature(signature);
    let area = builder.word(data::ADDRESS);
    let callee = builder.load(types::I64, area, 0);
    let arguments: [_; COLD_CALL_WORDS] =
        std::array::from_fn(|index| builder.load(types::I64, area, cold_call_offset(index)));
    let call = builder.ins().call_indirect(signature, callee, &arguments);
    for index in 0..COLD_CALL_WORDS {
        builder.store(builder.results(call)[index], area, cold_call_offset(index));
    }
    builder.ins().return_(&[]);
}

fn new_array(
    builder: &mut Builder,
    length: ir::Value,
    number: ir::Value,
    size: ir::Value,
    stride: ir::Value,
) {
    let [small, clear, again, done] = [(); 4].map(|()| builder.new_block(false));
    let [large, full] = [(); 2].map(|()| builder.new_block(true));
    let length = builder.ins().uextend(types::I64, length);
    let shifted_length = builder.ins().ishl_imm_u(length, i64::from(LENGTH_OFFSET * 8));
    let header = builder.ins().bor(number, shifted_length);
    let element_bytes = builder.ins().imul(length, stride);
    let exact = builder.ins().iadd(size, element_bytes);
    let padded = builder.ins().iadd_imm_u(exact, WORD as i64 - 1);
    let bytes = builder.ins().band_imm_s(padded, -(WORD as i64));
    let is_small = builder.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, bytes, LARGE_OBJECT as i64);
    builder.fork(is_small, small, large);

    builder.switch_to(large);
    let results = call_with_context(builder, Runtime::AllocateLarge, &[header, bytes]);
    builder.ins().set_pinned_reg(results[1]);
    builder.ins().return_(&results[..1]);

    builder.switch_to(small);
    let top = builder.ins().get_pinned_reg(types::I64);
    let room = builder.ins().isub(top, bytes);
    let fits = builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, room, NURSERY as i64);
    builder.branch(fits, &(clear, vec![room]), &(full, Vec::new()));

    builder.switch_to(full);
    builder.call(Symbol::Helper(Helper::Refill), &[bytes]);
    let room = builder.ins().get_pinned_reg(types::I64);
    builder.jump(clear, &[room]);

    builder.switch_to(clear);
    let array = builder.add_parameter(clear, types::I64);
    builder.ins().set_pinned_reg(array);
    let end = builder.ins().iadd(array, bytes);
    builder.jump(again, &[end]);

    // Clearing goes downwards, so the last step overshoots only into free room.
    builder.switch_to(again);
    let cleared = builder.add_parameter(again, types::I64);
    let cleared = builder.ins().iadd_imm_s(cleared, -(CLEARING_STEP as i64));
    let zeros = builder.constant(types::I64X2, 0);
    for offset in (0..CLEARING_STEP as i32).step_by(types::I64X2.bytes() as usize) {
        builder.store(zeros, cleared, offset);
    }
    let is_more = builder.ins().icmp(IntCC::UnsignedGreaterThan, cleared, array);
    builder.branch(is_more, &(again, vec![cleared]), &(done, Vec::new()));

    builder.switch_to(done);
    builder.store(header, array, 0);
    builder.ins().return_(&[array]);
}
