//! Appends instructions to one function, and makes blocks only where control really splits or meets.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::statics::zero;
use super::variables::{Variable, Variables};
use crate::ir::*;

/// Control that has got somewhere and has yet to be told where to go on. It must be used exactly once.
pub enum Path {
    /// The end of a block that has no terminator yet.
    End(Block),
    /// The edge with this index out of a block, which leads nowhere yet.
    Edge(Block, usize),
}

/// A path, with the values that it brings to where it joins others.
pub type Arrival = (Path, Values);

const USUAL_ORIGINS: usize = 14;

pub struct Builder {
    function: Function,
    /// Where the next instruction goes. There is none after a jump.
    current: Option<Path>,
    /// Given to each new instruction.
    pub origin: Origin,
    origins: FxHashMap<OriginData, Origin>,
    integers: SecondaryMap<Value, Option<i64>>,
    variables: Variables,
}

impl Builder {
    pub fn new(name: String, origin: OriginData) -> Builder {
        let mut function = Function {
            name,
            signature: Signature::default(),
            blocks: PrimaryMap::new(),
            values: PrimaryMap::new(),
            origins: PrimaryMap::new(),
            never_returns: false,
        };
        let first = function.origins.push(origin);
        let mut origins = FxHashMap::with_capacity_and_hasher(USUAL_ORIGINS, Default::default());
        origins.insert(origin, first);
        Builder {
            current: Some(Path::End(function.add_block(first))),
            function,
            origin: first,
            origins,
            integers: SecondaryMap::new(),
            variables: Variables::default(),
        }
    }

    pub fn finish(mut self, results: &[Type], never_returns: bool) -> Function {
        self.variables.resolve(&mut self.function);
        self.function.signature.results = results.to_vec();
        self.function.never_returns = never_returns;
        self.function
    }

    /// Adds parameters to the function.
    pub fn parameters(&mut self, types: &[Type]) -> Values {
        self.function.signature.parameters.extend(types);
        self.block_parameters(self.function.entry(), types)
    }

    pub fn locate(&mut self, origin: OriginData) {
        if self.function.origins[self.origin] != origin {
            self.origin = *self.origins.entry(origin).or_insert_with(|| self.function.origins.push(origin));
        }
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.function.values[value]
    }

    pub fn types_of(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.type_of(value)).collect()
    }

    /// What the value is, if it is a constant integer or `Bool`.
    pub fn known_integer(&self, value: Value) -> Option<i64> {
        self.integers[value]
    }

    pub fn instruction(&mut self, op: Op, types: &[Type]) -> Values {
        let results: Values = types.iter().map(|&ty| self.function.values.push(ty)).collect();
        self.append(op, results.clone());
        results
    }

    pub fn value(&mut self, op: Op, ty: Type) -> Value {
        let result = self.function.values.push(ty);
        self.append(op, Values::from_slice(&[result]));
        result
    }

    pub fn effect(&mut self, op: Op) {
        self.append(op, Values::new());
    }

    fn append(&mut self, op: Op, results: Values) {
        let block = self.block();
        self.function.blocks[block].instructions.push(Instruction { results, op, origin: self.origin });
    }

    pub fn constant(&mut self, constant: Constant, ty: Type) -> Value {
        let value = self.value(Op::Constant(constant), ty);
        if let Constant::Integer(integer) = constant {
            self.integers[value] = Some(integer);
        }
        value
    }

    pub fn integer(&mut self, integer: i64, ty: Type) -> Value {
        self.constant(Constant::Integer(integer), ty)
    }

    pub fn bool(&mut self, bool: bool) -> Value {
        self.integer(bool.into(), Type::Bool)
    }

    pub fn zeros(&mut self, types: &[Type]) -> Values {
        types.iter().map(|&ty| self.constant(zero(ty), ty)).collect()
    }

    pub fn not(&mut self, value: Value) -> Value {
        match self.known_integer(value) {
            Some(known) => self.bool(known == 0),
            None => self.value(Op::Unary(Unary::Not, value), Type::Bool),
        }
    }

    pub fn binary(&mut self, op: Binary, left: Value, right: Value) -> Value {
        self.value(Op::Binary(op, left, right), self.type_of(left))
    }

    pub fn compare(&mut self, op: Comparison, left: Value, right: Value) -> Value {
        self.value(Op::Compare(op, left, right), Type::Bool)
    }

    /// Whether the value is neither zero nor null.
    pub fn is_not_zero(&mut self, value: Value) -> Value {
        if let Some(known) = self.known_integer(value) {
            return self.bool(known != 0);
        }
        let zero = self.zeros(&[self.type_of(value)])[0];
        self.compare(Comparison::NotEqual, value, zero)
    }

    /// Converts a value to a type that it may have already.
    pub fn convert(&mut self, conversion: Conversion, value: Value, ty: Type) -> Value {
        if self.type_of(value) == ty { value } else { self.value(Op::Convert(conversion, value), ty) }
    }

    /// Makes a variable that holds the value. It can be used wherever this place dominates.
    pub fn declare(&mut self, value: Value) -> Variable {
        let block = self.block();
        self.variables.declare(block, self.type_of(value), value)
    }

    pub fn assign(&mut self, variable: Variable, value: Value) {
        let block = self.block();
        self.variables.assign(block, variable, value);
    }

    pub fn read(&mut self, variable: Variable) -> Value {
        let block = self.block();
        self.variables.read(block, variable, &mut self.function)
    }

    /// A block that nothing leads to yet, and its parameters.
    pub fn new_block(&mut self, types: &[Type]) -> (Block, Values) {
        let block = self.function.add_block(self.origin);
        (block, self.block_parameters(block, types))
    }

    fn block_parameters(&mut self, block: Block, types: &[Type]) -> Values {
        types.iter().map(|&ty| self.function.add_parameter(block, ty)).collect()
    }

    /// The block that the next instruction goes in, which is made if control is still on an edge.
    fn block(&mut self) -> Block {
        if let Some(Path::End(block)) = self.current {
            return block;
        }
        self.start_block(&[]).0
    }

    /// Goes on in a new block that takes these values, so that later code can jump back to it.
    pub fn start_block(&mut self, values: &[Value]) -> (Block, Values) {
        let (block, parameters) = self.new_block(&self.types_of(values));
        self.jump(block, values);
        self.resume(Path::End(block));
        (block, parameters)
    }

    /// Hints that control seldom gets here.
    pub fn mark_cold(&mut self) {
        let block = self.block();
        self.function.blocks[block].is_cold = true;
    }

    pub fn leave(&mut self) -> Path {
        let path = self.current.take().expect("control gets here");
        if let Path::End(block) = path {
            self.function.blocks[block].origin = self.origin;
        }
        path
    }

    pub fn resume(&mut self, path: Path) {
        debug_assert!(self.current.is_none(), "a path would be lost");
        self.current = Some(path);
    }

    /// Ends the current block, and gives it.
    pub fn terminate(&mut self, terminator: Terminator) -> Block {
        let block = self.block();
        self.leave();
        self.function.blocks[block].terminator = terminator;
        block
    }

    /// Says that control does not get here. It gives `None`, as all code does that control does not leave.
    pub fn unreachable<T>(&mut self) -> Option<T> {
        self.terminate(Terminator::Unreachable);
        None
    }

    pub fn jump(&mut self, block: Block, arguments: &[Value]) {
        let path = self.leave();
        self.aim(path, Edge { block, arguments: arguments.into() });
    }

    fn aim(&mut self, path: Path, edge: Edge) {
        match path {
            Path::End(block) => self.function.blocks[block].terminator = Terminator::Jump(edge),
            Path::Edge(block, index) => match (&mut self.function.blocks[block].terminator, index) {
                (Terminator::Branch { then, .. }, 0) => *then = edge,
                (Terminator::Switch { cases, .. }, _) if index < cases.len() => cases[index].1 = edge,
                (Terminator::Branch { otherwise, .. } | Terminator::Switch { otherwise, .. }, _) => {
                    *otherwise = edge
                }
                _ => unreachable!("only branches and switches leave edges open"),
            },
        }
    }

    /// The paths on which the condition holds and fails. A constant has only one of them.
    pub fn branch(&mut self, condition: Value) -> (Option<Path>, Option<Path>) {
        match self.known_integer(condition) {
            Some(0) => (None, Some(self.leave())),
            Some(_) => (Some(self.leave()), None),
            None => {
                let open = Edge::to(self.function.entry());
                let block =
                    self.terminate(Terminator::Branch { condition, then: open.clone(), otherwise: open });
                (Some(Path::Edge(block, 0)), Some(Path::Edge(block, 1)))
            }
        }
    }

    /// One path for each number below `count` that the value may be.
    pub fn switch(&mut self, value: Value, count: usize) -> Vec<Path> {
        if count == 1 {
            return vec![self.leave()];
        }
        let otherwise = Edge::to(self.function.entry());
        let cases = (0..count as i64 - 1).map(|case| (case, otherwise.clone())).collect();
        let block = self.terminate(Terminator::Switch { value, cases, otherwise });
        (0..count).map(|index| Path::Edge(block, index)).collect()
    }

    /// Goes on from where the arrivals meet, if there are any. Only values that differ become parameters.
    pub fn join(&mut self, mut arrivals: Vec<Arrival>) -> Option<Values> {
        if arrivals.len() <= 1 {
            let (path, values) = arrivals.pop()?;
            self.resume(path);
            return Some(values);
        }
        let block = self.function.add_block(self.origin);
        let mut joined = arrivals[0].1.clone();
        let mut differing = vec![];
        for (index, value) in joined.iter_mut().enumerate() {
            if arrivals.iter().any(|(_, values)| values[index] != *value) {
                *value = self.function.add_parameter(block, self.type_of(*value));
                differing.push(index);
            }
        }
        for (path, values) in arrivals {
            self.aim(path, Edge { block, arguments: differing.iter().map(|&index| values[index]).collect() });
        }
        self.resume(Path::End(block));
        Some(joined)
    }

    /// Joins paths that bring no values.
    pub fn enter(&mut self, paths: impl IntoIterator<Item = Path>) -> Option<()> {
        self.join(paths.into_iter().map(|path| (path, smallvec![])).collect()).map(drop)
    }
}
