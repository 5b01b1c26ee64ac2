//! Small conveniences for making and changing functions.

use std::mem::take;

use cranelift_entity::EntityRef;

use super::*;

impl Function {
    pub fn entry(&self) -> Block {
        Block::new(0)
    }

    pub fn parameters(&self) -> &[Value] {
        &self.blocks[self.entry()].parameters
    }

    pub fn is_hot(&self) -> bool {
        !self.blocks[self.entry()].is_cold
    }

    /// What it is an instantiation of.
    pub fn source(&self) -> SourceFunctionId {
        self.origins[self.blocks[self.entry()].origin].function
    }

    /// Moves the code out, leaving all that a caller needs to know.
    pub fn take_body(&mut self) -> Function {
        let Function { name, signature, blocks, values, origins, never_returns } = self;
        let (blocks, values, origins) = (take(blocks), take(values), take(origins));
        Function {
            name: take(name),
            signature: signature.clone(),
            blocks,
            values,
            origins,
            never_returns: *never_returns,
        }
    }

    /// Adds a block that holds nothing yet.
    pub fn add_block(&mut self, origin: Origin) -> Block {
        self.blocks.push(BlockData::empty(origin))
    }

    pub fn add_parameter(&mut self, block: Block, ty: Type) -> Value {
        let value = self.values.push(ty);
        self.blocks[block].parameters.push(value);
        value
    }

    /// Adds an instruction at the end of the block, with the origin of its terminator.
    pub fn append_into(&mut self, block: Block, results: &[Value], op: Op) {
        let data = &mut self.blocks[block];
        data.instructions.push(Instruction { results: results.into(), op, origin: data.origin });
    }

    /// Adds an instruction with one new result at the end of the block.
    pub fn append(&mut self, block: Block, ty: Type, op: Op) -> Value {
        let result = self.values.push(ty);
        self.append_into(block, &[result], op);
        result
    }

    pub fn append_integer(&mut self, block: Block, ty: Type, integer: i64) -> Value {
        self.append(block, ty, Op::Constant(Constant::Integer(integer)))
    }

    pub fn append_zero(&mut self, block: Block, ty: Type) -> Value {
        self.append(block, ty, Op::Constant(Constant::zero(ty)))
    }

    /// Has `rewrite` give a new operation for each instruction, given its results, or `None` to drop it. It may
    /// append others to the block first.
    pub fn rewrite_instructions(
        &mut self,
        mut rewrite: impl FnMut(&mut Function, Block, &[Value], Op) -> Option<Op>,
    ) {
        for block in self.blocks.keys() {
            for Instruction { results, op, origin } in take(&mut self.blocks[block].instructions) {
                if let Some(op) = rewrite(self, block, &results, op) {
                    self.blocks[block].instructions.push(Instruction { results, op, origin });
                }
            }
        }
    }

    /// The parameters that the edge's block gets from an `Invoke`, and those it gets from the edge's arguments.
    pub fn parameters_for(&self, edge: &Edge) -> (&[Value], &[Value]) {
        let parameters = &self.blocks[edge.block].parameters;
        parameters.split_at(parameters.len() - edge.arguments.len())
    }

    /// Each argument of the edge, after the parameter that it is for.
    pub fn bindings<'f>(&'f self, edge: &'f Edge) -> impl Iterator<Item = (Value, Value)> + 'f {
        self.parameters_for(edge).1.iter().copied().zip(edge.arguments.iter().copied())
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    pub fn for_each_edge<'f>(&'f self, mut visit: impl FnMut(&'f Edge)) {
        self.blocks.values().for_each(|block| block.terminator.for_each_edge(&mut visit));
    }

    /// A side table with room for every value, so that filling it need not keep growing it.
    pub fn value_table<T: Clone>(&self, default: T) -> SecondaryMap<Value, T> {
        table(self.values.len(), default)
    }

    pub fn block_table<T: Clone>(&self, default: T) -> SecondaryMap<Block, T> {
        table(self.blocks.len(), default)
    }

    /// How many instructions and terminators it has.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instructions.len() + 1).sum()
    }
}

fn table<K: EntityRef, T: Clone>(length: usize, default: T) -> SecondaryMap<K, T> {
    let mut table = SecondaryMap::with_default(default);
    table.resize(length);
    table
}

impl BlockData {
    pub fn empty(origin: Origin) -> BlockData {
        let terminator = Terminator::Unreachable;
        BlockData { parameters: Values::new(), instructions: Vec::new(), terminator, origin, is_cold: false }
    }

    /// Visits every value that the block uses, in order.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        for instruction in &self.instructions {
            instruction.op.for_each_operand(&mut visit);
        }
        self.terminator.for_each_operand(visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        for instruction in &mut self.instructions {
            instruction.op.for_each_operand_mut(&mut visit);
        }
        self.terminator.for_each_operand_mut(visit);
    }

    /// Its calls, an `Invoke` included.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let plain = self.instructions.iter().filter_map(|instruction| match &instruction.op {
            Op::Call(call) => Some(call),
            _ => None,
        });
        plain.chain(match &self.terminator {
            Terminator::Invoke { call, .. } => Some(call),
            _ => None,
        })
    }

    /// Visits the block's parameters and the results of its instructions, in order.
    pub fn for_each_definition(&self, visit: impl FnMut(Value)) {
        let results = self.instructions.iter().flat_map(|instruction| &instruction.results);
        self.parameters.iter().chain(results).copied().for_each(visit);
    }
}

impl Edge {
    /// An edge without arguments.
    pub fn to(block: Block) -> Edge {
        Edge { block, arguments: Values::new() }
    }

    /// The edge of an `Invoke` as an ordinary one, which passes these in place of the results or the error.
    pub fn after(&self, given: &[Value]) -> Edge {
        Edge { block: self.block, arguments: given.iter().chain(&self.arguments).copied().collect() }
    }
}

impl Op {
    pub fn copy(value: Value) -> Op {
        Op::Unary(Unary::Copy, value)
    }
}

impl Binary {
    pub fn divides(self) -> bool {
        matches!(
            self,
            Binary::Divide | Binary::DivideUnsigned | Binary::Remainder | Binary::RemainderUnsigned
        )
    }
}

impl Constant {
    /// What a new object's field of this scalar type holds.
    pub fn zero(ty: Type) -> Constant {
        match ty {
            Type::Ref => Constant::Null,
            Type::F32 | Type::F64 => Constant::Real(0),
            _ => Constant::Integer(0),
        }
    }
}

impl Type {
    /// Whether it is one of `I8` to `I64`.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32 | Type::I64)
    }

    pub fn is_real(self) -> bool {
        matches!(self, Type::F32 | Type::F64)
    }

    /// How many bits hold its value.
    pub fn bits(self) -> u32 {
        match self {
            Type::Bool => 1,
            Type::I8 => 8,
            Type::I16 => 16,
            Type::I32 | Type::F32 => 32,
            Type::I64 | Type::F64 | Type::Ref => 64,
            Type::Vector(_) => VECTOR_BITS,
        }
    }

    /// The type of one lane of a vector. Any other type is its own.
    pub fn lane(self) -> Type {
        match self {
            Type::Vector(Lane::I8) => Type::I8,
            Type::Vector(Lane::I16) => Type::I16,
            Type::Vector(Lane::I32) => Type::I32,
            Type::Vector(Lane::I64) => Type::I64,
            Type::Vector(Lane::F32) => Type::F32,
            Type::Vector(Lane::F64) => Type::F64,
            scalar => scalar,
        }
    }

    pub fn lane_count(self) -> usize {
        (self.bits() / self.lane().bits()) as usize
    }

    /// The vector whose lanes hold this type. A `Bool` takes a byte.
    pub fn vector(self) -> Option<Type> {
        Some(Type::Vector(match self {
            Type::Bool | Type::I8 => Lane::I8,
            Type::I16 => Lane::I16,
            Type::I32 => Lane::I32,
            Type::I64 => Lane::I64,
            Type::F32 => Lane::F32,
            Type::F64 => Lane::F64,
            Type::Ref | Type::Vector(_) => return None,
        }))
    }
}
