//! A thin layer over Cranelift's cursor. MIR is in SSA already, so `cranelift-frontend` is not needed.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{
    self, AbiParam, BlockArg, ExtFuncData, ExternalName, InsertBuilder, InstBuilder, InstructionData,
    MemFlagsData, SourceLoc, TrapCode, types,
};
use cranelift_codegen::isa::CallConv;
use jueju_mir::ir::{Lane, Module, Signature, Type, VECTOR_BITS};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::symbol::{Helper, Runtime, Symbol};

/// Jueju's own calling convention. It is the only one in which an error may unwind into a handler.
pub const CONVENTION: CallConv = CallConv::Tail;

pub fn clif_type(ty: Type) -> ir::Type {
    match ty {
        Type::Bool | Type::I8 => types::I8,
        Type::I16 => types::I16,
        Type::I32 => types::I32,
        Type::I64 | Type::Ref => types::I64,
        Type::F32 => types::F32,
        Type::F64 => types::F64,
        Type::Vector(Lane::I8) => types::I8X16,
        Type::Vector(Lane::I16) => types::I16X8,
        Type::Vector(Lane::I32) => types::I32X4,
        Type::Vector(Lane::I64) => types::I64X2,
        Type::Vector(Lane::F32) => types::F32X4,
        Type::Vector(Lane::F64) => types::F64X2,
    }
}

pub fn clif_signature(signature: &Signature, call_conv: CallConv) -> ir::Signature {
    // C expects its caller to widen small integers.
    let parameter = |&ty: &Type| match ty {
        Type::Bool if call_conv == CallConv::SystemV => AbiParam::new(types::I8).uext(),
        Type::I8 | Type::I16 if call_conv == CallConv::SystemV => AbiParam::new(clif_type(ty)).sext(),
        _ => AbiParam::new(clif_type(ty)),
    };
    let returns = signature.results.iter().map(|&ty| AbiParam::new(clif_type(ty))).collect();
    ir::Signature { params: signature.parameters.iter().map(parameter).collect(), returns, call_conv }
}

pub fn signature_of(symbol: Symbol, module: &Module) -> ir::Signature {
    use CallConv::{PreserveAll, SystemV};
    use Type::{Bool, I32, I64, Ref};
    let (parameters, results, convention): (&[Type], &[Type], _) = match symbol {
        Symbol::Function(id) => return clif_signature(&module.functions[id].signature, CONVENTION),
        Symbol::External(id) => return clif_signature(&module.tables.externals[id].signature, SystemV),
        Symbol::Helper(Helper::Main) => (&[], &[], SystemV),
        Symbol::Helper(Helper::Refill | Helper::Remember) => (&[I64], &[], PreserveAll),
        Symbol::Helper(Helper::ColdCall) => (&[], &[], PreserveAll),
        Symbol::Helper(Helper::NewArray) => (&[I32, I64, I64, I64], &[Ref], CONVENTION),
        Symbol::Helper(Helper::Throw) => (&[Ref, Bool], &[], CONVENTION),
        Symbol::Runtime(Runtime::Collect) => (&[I64; 3], &[I64], SystemV),
        Symbol::Runtime(Runtime::AllocateLarge) => (&[I64; 4], &[Ref, I64], SystemV),
        Symbol::Runtime(Runtime::CopyReferences) => (&[Ref, I32, Ref, I32, I32], &[], SystemV),
        Symbol::Runtime(Runtime::CopyBytes) => (&[I64; 3], &[], SystemV),
        Symbol::Runtime(Runtime::Throw) => (&[Ref, Bool, I64, I64], &[], SystemV),
        Symbol::Runtime(Runtime::PrepareForeignCall) => (&[I64], &[I64], SystemV),
        Symbol::Runtime(Runtime::Exit) => (&[I32], &[], SystemV),
    };
    clif_signature(&Signature { parameters: parameters.to_vec(), results: results.to_vec() }, convention)
}

/// A block, with the arguments to go there with.
pub type Destination = (ir::Block, Vec<ir::Value>);

pub fn block_arguments(values: &[ir::Value]) -> SmallVec<[BlockArg; 8]> {
    values.iter().copied().map(BlockArg::Value).collect()
}

pub struct Builder<'f> {
    cursor: FuncCursor<'f>,
    module: &'f Module,
    callees: FxHashMap<(Symbol, bool), ir::FuncRef>,
}

impl<'f> Builder<'f> {
    pub fn new(function: &'f mut ir::Function, module: &'f Module) -> Builder<'f> {
        Builder { cursor: FuncCursor::new(function), module, callees: FxHashMap::default() }
    }

    pub fn ins(&mut self) -> InsertBuilder<'_, &mut FuncCursor<'f>> {
        self.cursor.ins()
    }

    pub fn function(&mut self) -> &mut ir::Function {
        self.cursor.func
    }

    /// Gives the instructions that follow this location.
    pub fn locate(&mut self, location: SourceLoc) {
        self.cursor.set_srcloc(location);
    }

    pub fn current_block(&self) -> ir::Block {
        self.cursor.current_block().expect("the builder is in a block")
    }

    pub fn new_block(&mut self, is_cold: bool) -> ir::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        if is_cold {
            self.cursor.func.layout.set_cold(block);
        }
        block
    }

    /// A block that is as cold as the current one.
    pub fn next_block(&mut self) -> ir::Block {
        self.new_block(self.cursor.func.layout.is_cold(self.current_block()))
    }

    pub fn switch_to(&mut self, block: ir::Block) {
        self.cursor.goto_bottom(block);
    }

    pub fn add_parameter(&mut self, block: ir::Block, ty: ir::Type) -> ir::Value {
        self.cursor.func.dfg.append_block_param(block, ty)
    }

    pub fn parameters(&self, block: ir::Block) -> Vec<ir::Value> {
        self.cursor.func.dfg.block_params(block).to_vec()
    }

    pub fn results(&self, instruction: ir::Inst) -> &[ir::Value] {
        self.cursor.func.dfg.inst_results(instruction)
    }

    pub fn jump(&mut self, block: ir::Block, arguments: &[ir::Value]) {
        self.ins().jump(block, &block_arguments(arguments));
    }

    pub fn branch(&mut self, condition: ir::Value, then: &Destination, otherwise: &Destination) {
        self.ins().brif(
            condition,
            then.0,
            &block_arguments(&then.1),
            otherwise.0,
            &block_arguments(&otherwise.1),
        );
    }

    /// Branches to two blocks that have no parameters.
    pub fn fork(&mut self, condition: ir::Value, then: ir::Block, otherwise: ir::Block) {
        self.ins().brif(condition, then, &[], otherwise, &[]);
    }

    /// The opposite of a condition. Of a comparison it is another, which a branch can be fused with.
    pub fn not(&mut self, condition: ir::Value) -> ir::Value {
        match self.comparison(condition) {
            Some((relation, [left, right])) => self.ins().icmp(relation.complement(), left, right),
            None => self.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        }
    }

    /// The comparison of integers that a condition is, if it is one.
    pub fn comparison(&self, condition: ir::Value) -> Option<(IntCC, [ir::Value; 2])> {
        let graph = &self.cursor.func.dfg;
        match graph.insts[graph.value_def(condition).inst()?] {
            InstructionData::IntCompare { cond, args, .. } => Some((cond, args)),
            _ => None,
        }
    }

    pub fn unreachable(&mut self) {
        self.ins().trap(TrapCode::unwrap_user(1));
    }

    pub fn callee(&mut self, symbol: Symbol) -> ir::FuncRef {
        self.import(symbol, false)
    }

    fn import(&mut self, symbol: Symbol, widened: bool) -> ir::FuncRef {
        *self.callees.entry((symbol, widened)).or_insert_with(|| {
            let function = &mut *self.cursor.func;
            let mut signature = signature_of(symbol, self.module);
            for parameter in
                signature.params.iter_mut().filter(|each| widened && each.value_type == types::I32)
            {
                parameter.value_type = types::I64;
            }
            let signature = function.import_signature(signature);
            let name = ExternalName::User(function.declare_imported_user_function(symbol.encode()));
            function.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    pub fn call(&mut self, symbol: Symbol, arguments: &[ir::Value]) -> ir::Inst {
        let callee = self.callee(symbol);
        self.ins().call(callee, arguments)
    }

    /// A call on a cold path. An argument must be in a certain register, and the register allocator would bind
    /// an index or a length to that register for its whole life, or split its life in the middle of a loop. So
    /// each is widened, which makes a copy that nothing else uses; the callee ignores the upper half.
    pub fn call_with_copies(&mut self, symbol: Symbol, arguments: &[ir::Value]) -> ir::Inst {
        let copy = |&argument: &ir::Value| match self.cursor.func.dfg.value_type(argument) {
            types::I32 => self.ins().sextend(types::I64, argument),
            _ => argument,
        };
        let copies: Vec<ir::Value> = arguments.iter().map(copy).collect();
        let callee = self.import(symbol, true);
        self.ins().call(callee, &copies)
    }

    /// The value of any type that has these bits, in each lane if it is a vector.
    pub fn constant(&mut self, ty: ir::Type, bits: i64) -> ir::Value {
        match ty {
            // Cranelift would build a real afresh, through an integer register, in each block that uses it. The
            // lane of a constant vector is one load, which it hoists out of loops.
            types::F32 | types::F64 if bits != 0 => {
                let vector =
                    self.vector(ty.by(VECTOR_BITS / ty.bits()).expect("a vector"), bits as u64 as u128);
                self.ins().extractlane(vector, 0)
            }
            types::F32 => self.ins().f32const(ir::immediates::Ieee32::with_bits(bits as u32)),
            types::F64 => self.ins().f64const(ir::immediates::Ieee64::with_bits(bits as u64)),
            _ if ty.is_vector() => {
                let lane = self.constant(ty.lane_type(), bits);
                self.ins().splat(ty, lane)
            }
            _ => self.ins().iconst(ty, (bits as u64 & (u64::MAX >> (64 - ty.bits()))) as i64),
        }
    }

    pub fn vector(&mut self, ty: ir::Type, bits: u128) -> ir::Value {
        let constant = self.cursor.func.dfg.constants.insert(bits.to_le_bytes()[..].into());
        self.ins().vconst(ty, constant)
    }

    pub fn word(&mut self, bits: i64) -> ir::Value {
        self.constant(types::I64, bits)
    }

    /// No load is marked `can_move`: Cranelift would sink it past a call, and read where the object used to be.
    /// None is marked `aligned`, which a vector in an array is not.
    fn flags() -> MemFlagsData {
        MemFlagsData::new().with_notrap()
    }

    pub fn load(&mut self, ty: ir::Type, address: ir::Value, offset: i32) -> ir::Value {
        self.ins().load(ty, Self::flags(), address, offset)
    }

    pub fn store(&mut self, value: ir::Value, address: ir::Value, offset: i32) {
        self.ins().store(Self::flags(), value, address, offset);
    }

    /// `base + index * stride`, for a 32-bit index that is not negative.
    pub fn index(&mut self, base: ir::Value, index: ir::Value, stride: u32) -> ir::Value {
        let offset = self.scale(index, stride);
        self.ins().iadd(base, offset)
    }

    /// `count * stride` as a word, for a 32-bit count that is not negative.
    pub fn scale(&mut self, count: ir::Value, stride: u32) -> ir::Value {
        let count = self.ins().uextend(types::I64, count);
        match stride {
            1 => count,
            _ if stride.is_power_of_two() => self.ins().ishl_imm_u(count, i64::from(stride.ilog2())),
            _ => self.ins().imul_imm_u(count, i64::from(stride)),
        }
    }
}
