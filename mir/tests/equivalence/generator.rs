//! Makes random modules that always finish. Every block takes every variable as a parameter, so control can be
//! given any shape.

use cranelift_entity::{EntityRef, PrimaryMap};
use jueju_mir::ir::*;

/// What a variable holds. A function's parameters are one of each.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Number,
    Numbers,
    Cell,
    Point,
    /// A circle, a square, the static nothing, or null.
    Shape,
}

pub const SORTS: [Sort; 5] = [Sort::Number, Sort::Numbers, Sort::Cell, Sort::Point, Sort::Shape];
const EDGE_CASES: [i32; 8] = [i32::MIN, i32::MIN + 1, -8, -1, 32, 33, i32::MAX - 1, i32::MAX];

impl Sort {
    fn ty(self) -> Type {
        if self == Sort::Number { Type::I32 } else { Type::Ref }
    }
}

pub struct Generator<'g> {
    random: &'g mut fastrand::Rng,
    pub function: Function,
    pub block: Block,
    /// Those at the start can be assigned. The counters of loops come after them.
    pub variables: Vec<(Sort, Value)>,
    pub assignable: usize,
    /// The functions made before, with what they return.
    pub callees: &'g [(FunctionId, Sort)],
    pub result: Sort,
    pub handler: Option<Label>,
    pub exits: Vec<Label>,
    /// How many loops and calls may still be nested, which bounds the time that the module takes.
    pub leeway: u32,
}

/// A block that takes the first so many variables.
#[derive(Clone, Copy)]
pub struct Label(Block, usize);

pub fn generate(seed: u64) -> Module {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut module = jueju_mir::parse(include_str!("prelude.mir")).unwrap();
    let origins = module.functions[module.entry].origins.clone();
    let mut callees = Vec::new();
    for index in 0..4 {
        let result = SORTS[random.usize(..SORTS.len())];
        let (blocks, values, origins) = (PrimaryMap::new(), PrimaryMap::new(), origins.clone());
        let signature = Signature::default();
        let mut function = Function {
            name: format!("random{index}"),
            signature,
            blocks,
            values,
            origins,
            never_returns: false,
        };
        let block = function.add_block(Origin::new(0));
        let (variables, exits, random) = (Vec::new(), Vec::new(), &mut random);
        let mut generator = Generator {
            random,
            function,
            block,
            variables,
            assignable: 0,
            callees: &callees,
            result,
            handler: None,
            exits,
            leeway: 2,
        };
        if index == 3 {
            generator.entry()
        } else {
            generator.body()
        }
        module.entry = module.functions.push(generator.function);
        callees.push((module.entry, result));
    }
    module
}

impl Generator<'_> {
    fn body(&mut self) {
        self.function.signature =
            Signature { parameters: SORTS.map(Sort::ty).into(), results: vec![self.result.ty()] };
        self.variables = SORTS.map(|sort| (sort, self.function.add_parameter(self.block, sort.ty()))).into();
        self.declare();
        let size = self.below(4) as u32;
        self.statements(size);
        self.leave();
    }

    fn entry(&mut self) {
        let zero = self.constant(0);
        self.variables.push((Sort::Number, zero));
        self.declare();
        for _ in 0..4 {
            self.attempt(|generator| generator.repeat(3, |generator| generator.call_function()));
            self.attempt(|generator| generator.statements(2));
        }
        SORTS.into_iter().for_each(|sort| self.observe(sort));
        self.end(Terminator::Return(Values::new()));
    }

    fn declare(&mut self) {
        for sort in [Sort::Number, Sort::Number, Sort::Numbers, Sort::Point, Sort::Shape, Sort::Cell] {
            let value = self.make(sort);
            self.variables.push((sort, value));
        }
        self.assignable = self.variables.len();
    }

    pub fn leave(&mut self) {
        let result = if self.below(2) == 0 { self.make(self.result) } else { self.pick(self.result) };
        self.end(Terminator::Return([result][..].into()));
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.random.usize(..limit)
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn pick(&mut self, sort: Sort) -> Value {
        let fitting: Vec<_> =
            self.variables.iter().filter(|variable| variable.0 == sort).map(|variable| variable.1).collect();
        self.one_of(&fitting)
    }

    pub fn assign(&mut self, sort: Sort, value: Value) {
        let fitting: Vec<_> = (0..self.assignable).filter(|&index| self.variables[index].0 == sort).collect();
        let index = self.one_of(&fitting);
        self.variables[index].1 = value;
    }

    pub fn add(&mut self, ty: Type, op: Op) -> Value {
        self.function.append(self.block, ty, op)
    }

    pub fn perform(&mut self, op: Op) {
        self.function.append_into(self.block, &[], op);
    }

    pub fn constant(&mut self, integer: i64) -> Value {
        self.function.append_integer(self.block, Type::I32, integer)
    }

    pub fn binary(&mut self, op: Binary, left: Value, right: i64) -> Value {
        let right = self.constant(right);
        self.add(Type::I32, Op::Binary(op, left, right))
    }

    pub fn compare(&mut self, op: Comparison, left: Value, right: Value) -> Value {
        self.add(Type::Bool, Op::Compare(op, left, right))
    }

    pub fn load(&mut self, ty: Type, object: Value, field: usize) -> Value {
        self.add(ty, Op::LoadField { object, field: FieldId::new(field) })
    }

    fn new_object(&mut self, class: usize, fields: &[Value]) -> Value {
        self.add(Type::Ref, Op::New { class: ClassId::new(class), fields: fields.into() })
    }

    /// A value that has just been made, from numbers that are at hand.
    pub fn make(&mut self, sort: Sort) -> Value {
        let (one, other) = (self.pick(Sort::Number), self.pick(Sort::Number));
        match (sort, self.below(5)) {
            (Sort::Number, 0) => {
                let edge_case = self.one_of(&EDGE_CASES);
                self.constant(edge_case.into())
            }
            (Sort::Number, _) => {
                let small = self.below(9);
                self.constant(small as i64)
            }
            (Sort::Numbers, _) => {
                let varying = self.binary(Binary::And, one, 15);
                let least = self.one_of(&[0, 9, 20]);
                let length = self.binary(Binary::Add, varying, least);
                self.add(Type::Ref, Op::NewArray { class: ClassId::new(3), length })
            }
            (Sort::Cell, given) => self.new_object(4, &[one][..given % 2]),
            (Sort::Point, _) => {
                let point = self.new_object(5, &[]);
                let constructor =
                    FunctionId::new(if self.handler.is_some() { self.one_of(&[1, 5]) } else { 1 });
                self.call(Callee::Direct(constructor), &[point, one, other], None);
                point
            }
            (Sort::Shape, 0) => self.function.append_zero(self.block, Type::Ref),
            (Sort::Shape, 1) => self.add(Type::Ref, Op::Static(ClassId::new(8))),
            (Sort::Shape, 2) => {
                let corner = self.pick(Sort::Point);
                self.new_object(7, &[corner])
            }
            (Sort::Shape, _) => self.new_object(6, &[one]),
        }
    }

    /// A new block that takes these and then the variables.
    pub fn label_after(&mut self, given: &[Type]) -> Label {
        let block = self.function.add_block(Origin::new(0));
        for ty in given.iter().copied().chain(self.variables.iter().map(|variable| variable.0.ty())) {
            self.function.add_parameter(block, ty);
        }
        Label(block, self.variables.len())
    }

    pub fn label(&mut self) -> Label {
        self.label_after(&[])
    }

    pub fn edge(&self, Label(block, count): Label) -> Edge {
        Edge { block, arguments: self.variables[..count].iter().map(|variable| variable.1).collect() }
    }

    /// Goes on in the label's block, and gives the parameters before its variables.
    pub fn enter(&mut self, Label(block, count): Label) -> Vec<Value> {
        let parameters = &self.function.blocks[block].parameters;
        let (given, own) = parameters.split_at(parameters.len() - count);
        self.block = block;
        self.variables.resize(count, (Sort::Number, own[0]));
        self.variables.iter_mut().zip(own).for_each(|(variable, &parameter)| variable.1 = parameter);
        given.into()
    }

    pub fn end(&mut self, terminator: Terminator) {
        self.function.blocks[self.block].terminator = terminator;
    }

    pub fn jump(&mut self, label: Label) {
        self.end(Terminator::Jump(self.edge(label)));
    }

    pub fn branch(&mut self, condition: Value, then: Label, otherwise: Label) {
        self.end(Terminator::Branch { condition, then: self.edge(then), otherwise: self.edge(otherwise) });
    }

    pub fn choose(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let [first, second, after] = [(); 3].map(|()| self.label());
        self.branch(condition, first, second);
        self.enter(first);
        then(self);
        self.jump(after);
        self.enter(second);
        otherwise(self);
        self.jump(after);
        self.enter(after);
    }

    pub fn call(&mut self, callee: Callee, arguments: &[Value], result: Option<Sort>) -> Option<Value> {
        let (call, ty) = (Call { callee, arguments: arguments.into() }, result.map(Sort::ty));
        let Some(handler) = self.handler else {
            let result = ty.map(|ty| self.function.values.push(ty));
            self.function.append_into(self.block, result.as_slice(), Op::Call(call));
            return result;
        };
        let normal = self.label_after(ty.as_slice());
        self.end(Terminator::Invoke { call, normal: self.edge(normal), unwind: self.edge(handler) });
        self.enter(normal).pop()
    }

    pub fn guard(&mut self, condition: Value, shown: Value) {
        let failure = FunctionId::new(0);
        if self.handler.is_some() || self.below(4) == 0 {
            self.choose(
                condition,
                |_| {},
                |generator| _ = generator.call(Callee::Direct(failure), &[shown], None),
            );
        } else {
            self.perform(Op::Guard { condition, failure, arguments: [shown][..].into() });
        }
    }
}
