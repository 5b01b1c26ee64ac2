//! Making objects. The pinned register moves down through the nursery, whose end is a constant.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use jueju_mir::ir::{ClassId, Instruction, Op, Value};

use super::Translator;
use crate::data::shape::size_of_type;
use crate::layout::{HEADER_SIZE, NURSERY, WORD};
use crate::symbol::{Helper, Symbol};

/// An array of a known size up to this many bytes is made in line, like any other object.
const LARGEST_INLINE_ARRAY: u64 = 128;
/// How far to look ahead, in instructions, for objects to claim room for at once.
const LOOKAHEAD: usize = 64;

impl Translator<'_> {
    pub(super) fn new_object(
        &mut self,
        result: Value,
        class: ClassId,
        fields: &[Value],
        later: &[Instruction],
    ) {
        let shapes = &self.data.shapes;
        let mut image = self.blank_object(class, 0);
        let mut variable = Vec::new();
        for (&field, &value) in self.unit.module.tables.classes[class].fields.iter().zip(fields) {
            let offset = shapes.offsets[field];
            let bytes = &mut image[offset as usize..][..size_of_type(self.function.values[value]) as usize];
            match self.constant(value) {
                Some(bits) => {
                    bytes.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, bits)| *byte = Some(bits))
                }
                None => {
                    bytes.fill(None);
                    variable.push((offset, value));
                }
            }
        }
        self.allocate(result, &image, &variable, later);
    }

    pub(super) fn new_array(&mut self, result: Value, class: ClassId, length: Value, later: &[Instruction]) {
        if let Some(length) = self.inline_length(class, length) {
            return self.allocate(result, &self.blank_object(class, length), &[], later);
        }
        let shape = &self.data.shapes.classes[class];
        let length = self.value(length);
        let [number, size, stride] =
            [shape.number, shape.size, shape.stride].map(|each| self.builder.word(each.into()));
        let roots = self.roots.before_call(&mut self.builder);
        let call = self.builder.call(Symbol::Helper(Helper::NewArray), &[length, number, size, stride]);
        self.mark(call, roots);
        self.define(result, self.builder.results(call)[0]);
    }

    fn inline_length(&self, class: ClassId, length: Value) -> Option<u32> {
        let length = u32::try_from(self.constant(length)?).ok()?;
        (self.data.shapes.classes[class].bytes(length.into()) <= LARGEST_INLINE_ARRAY).then_some(length)
    }

    /// The bytes of an object whose fields and elements are all zero.
    fn blank_object(&self, class: ClassId, length: u32) -> Vec<Option<u8>> {
        let shape = &self.data.shapes.classes[class];
        let header = [shape.number, length].into_iter().flat_map(u32::to_le_bytes);
        header.chain(std::iter::repeat(0)).take(shape.bytes(length.into()) as usize).map(Some).collect()
    }

    /// Makes an object from the bytes that are known, a word at a time, and the fields that are not.
    fn allocate(
        &mut self,
        result: Value,
        image: &[Option<u8>],
        fields: &[(u32, Value)],
        later: &[Instruction],
    ) {
        let (room, left) = self.claim.take().unwrap_or_else(|| {
            let bytes = image.len() as u32 + self.bytes_to_follow(later);
            (self.claim_room(bytes), bytes)
        });
        let left = left - image.len() as u32;
        self.claim = (left > 0).then_some((room, left));
        for (word, offset) in image.chunks(WORD).zip((left..).step_by(WORD)) {
            let bits = word.iter().rev().fold(0, |bits, byte| bits << 8 | i64::from(byte.unwrap_or(0)));
            let (low, high) = word.split_at(HEADER_SIZE as usize);
            let (ty, bits, offset) = match [low, high].map(|half| half.iter().any(Option::is_some)) {
                [true, true] => (types::I64, bits, offset),
                [true, false] => (types::I32, bits, offset),
                [false, true] => (types::I32, bits >> 32, offset + HEADER_SIZE),
                [false, false] => continue,
            };
            let known = self.builder.constant(ty, bits);
            self.builder.store(known, room, offset as i32);
        }
        for &(offset, field) in fields {
            let field = self.value(field);
            self.builder.store(field, room, (left + offset) as i32);
        }
        let object = if left == 0 { room } else { self.builder.ins().iadd_imm_u(room, i64::from(left)) };
        self.define(result, object);
        self.roots.note_birth(result);
    }

    /// The bytes of the objects that will be made before anything else can collect. Nothing ever walks the
    /// nursery, so it does no harm if an error leaves some of them unmade.
    fn bytes_to_follow(&self, later: &[Instruction]) -> u32 {
        let sizes = later.iter().take(LOOKAHEAD).map_while(|instruction| match instruction.op {
            Op::New { class, .. } => Some(self.data.shapes.classes[class].size),
            Op::NewArray { class, length } => {
                Some(self.data.shapes.classes[class].bytes(self.inline_length(class, length)?.into()) as u32)
            }
            Op::Call(_) => None,
            _ => Some(0),
        });
        sizes.sum()
    }

    /// Takes bytes from the nursery, collecting first if it has too few.
    fn claim_room(&mut self, bytes: u32) -> ir::Value {
        let (roots, carried) = self.roots.before_cold_path(&mut self.builder);
        let location = self.new_mark(roots);
        let mut hot = self.values(&carried);
        let builder = &mut self.builder;
        let top = builder.ins().get_pinned_reg(types::I64);
        let room = builder.ins().iadd_imm_s(top, -i64::from(bytes));
        let fits = builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, room, NURSERY as i64);
        hot.push(room);
        let (refill, done) = (builder.new_block(true), builder.next_block());
        let parameters: Vec<ir::Value> =
            hot.iter().map(|_| builder.add_parameter(done, types::I64)).collect();
        builder.branch(fits, &(done, hot), &(refill, Vec::new()));

        builder.switch_to(refill);
        let mut cold = self.roots.around_cold_call(builder, &carried, |builder| {
            let bytes = builder.word(bytes.into());
            let call = builder.call(Symbol::Helper(Helper::Refill), &[bytes]);
            builder.function().set_srcloc(call, location);
        });
        cold.push(builder.ins().get_pinned_reg(types::I64));
        builder.jump(done, &cold);

        builder.switch_to(done);
        self.roots.after_cold_path(&carried, &parameters);
        let room = parameters[carried.len()];
        builder.ins().set_pinned_reg(room);
        room
    }
}
