//! Functions, their blocks, and the edges between blocks.

use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;

use super::{Block, Call, Op, Origin, Signature, SourceFunctionId, Type, Value};

pub type Values = SmallVec<[Value; 4]>;

#[derive(Clone, Debug)]
pub struct Function {
    /// Readable, with type arguments. Not necessarily unique.
    pub name: String,
    pub signature: Signature,
    /// The first is the entry: its parameters are the function's, and no edge leads to it.
    /// The others may come in any order, and may be unreachable.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub values: PrimaryMap<Value, Type>,
    pub origins: PrimaryMap<Origin, OriginData>,
    /// It ends only by throwing or by ending the program.
    pub never_returns: bool,
}

/// The source line that an instruction came from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct OriginData {
    pub function: SourceFunctionId,
    /// Counted from 1. Zero marks glue code, which a trace leaves out.
    pub line: u32,
    /// The call that this code was inlined at.
    pub inlined_at: Option<Origin>,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct BlockData {
    pub parameters: Values,
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
    /// Where the terminator came from.
    pub origin: Origin,
    /// It seldom runs, or for the entry block, the function is not among the hottest. Only a hint.
    pub is_cold: bool,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Instruction {
    pub results: Values,
    pub op: Op,
    pub origin: Origin,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Edge {
    pub block: Block,
    pub arguments: Values,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Terminator {
    Jump(Edge),
    Branch {
        condition: Value,
        then: Edge,
        otherwise: Edge,
    },
    /// On an integer. The cases are sorted and distinct.
    Switch {
        value: Value,
        cases: Vec<(i64, Edge)>,
        otherwise: Edge,
    },
    /// A call inside a 尝试. The parameters of `normal`'s block are the call's results and then the edge's
    /// arguments; those of `unwind`'s block are the error and then the edge's arguments.
    Invoke {
        call: Call,
        normal: Edge,
        unwind: Edge,
    },
    Return(Values),
    /// Throws to the caller. `resumed` marks an error that is only passing through a 接迎 or a 终焉, whose
    /// trace goes on rather than starting again.
    Throw {
        error: Value,
        resumed: bool,
    },
    Unreachable,
}
