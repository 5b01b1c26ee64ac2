//! Operations that move the lanes of vectors.

use cranelift_codegen::ir::{self, Endianness, InstBuilder, MemFlagsData, types};

use super::Translator;

impl Translator<'_> {
    pub(super) fn sum_lanes(&mut self, ty: ir::Type, vector: ir::Value) -> ir::Value {
        let first = self.builder.ins().extractlane(vector, 0);
        (1..ty.lane_count() as u8).fold(first, |sum, index| {
            let lane = self.builder.ins().extractlane(vector, index);
            self.builder.ins().iadd(sum, lane)
        })
    }

    pub(super) fn ramp(&mut self, first: ir::Value) -> ir::Value {
        let steps = self.builder.vector(types::I32X4, 3 << 96 | 2 << 64 | 1 << 32);
        let firsts = self.builder.ins().splat(types::I32X4, first);
        self.builder.ins().iadd(firsts, steps)
    }

    /// Cranelift's own narrowing saturates, so this picks out the bytes that are wanted.
    pub(super) fn narrow(&mut self, left: ir::Value, right: ir::Value) -> ir::Value {
        let ty = self.builder.function().dfg.value_type(left);
        let width = ty.lane_type().bytes() as u8;
        let wanted: Vec<u8> = (0..2 * ty.bytes() as u8).filter(|byte| byte % width < width / 2).collect();
        let wanted = self.builder.function().dfg.immediates.push(wanted.into());
        let [left, right] = [left, right].map(|vector| self.reinterpret(vector, types::I8X16));
        let bytes = self.builder.ins().shuffle(left, right, wanted);
        self.reinterpret(bytes, ty.split_lanes().expect("the lanes are wider than a byte"))
    }

    pub(super) fn reinterpret(&mut self, vector: ir::Value, ty: ir::Type) -> ir::Value {
        self.builder.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), vector)
    }
}
