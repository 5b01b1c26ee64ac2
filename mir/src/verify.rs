//! Checks that MIR is well formed. In the reachable blocks of each function:
//!
//! 1. Every value is defined once, and its definition dominates each of its uses.
//! 2. The entry block takes the signature's parameters, and no edge leads to it.
//! 3. Every edge gives its block the types it takes, and every `Return` the signature's results.
//! 4. Operands and results have the types that their operation's documentation asks for.
//! 5. A constant fits its type; the cases of a `Switch` are sorted and distinct.
//! 6. The failure of a `Guard` never returns, and an `Invoke` never calls an external function.
//!
//! In the tables, sets of classes and the targets of selectors are sorted and distinct, and each target has
//! its selector's signature.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Cfg, Dominators};
use crate::ir::*;

type Checked = Result<(), String>;

/// Says what is wrong, and where, if the module breaks an invariant.
pub fn verify(module: &Module) -> Checked {
    for (id, classes) in &module.tables.class_sets {
        require(classes.is_sorted_by(|a, b| a < b), "is not sorted").map_err(|e| format!("{id} {e}"))?;
    }
    for (id, selector) in &module.tables.selectors {
        let fits = |&(_, target): &(_, FunctionId)| module.functions[target].signature == selector.signature;
        require(selector.targets.is_sorted_by(|a, b| a.0 < b.0), "is not sorted")
            .and(require(selector.targets.iter().all(fits), "has a target with another signature"))
            .map_err(|problem| format!("{id} ({}) {problem}", selector.name))?;
    }
    module.functions.values().try_for_each(|function| verify_function(module, function))
}

/// Checks one function, which need not be in the module yet.
pub fn verify_function(module: &Module, function: &Function) -> Checked {
    let verifier = Verifier { module, function };
    verifier.run().map_err(|problem| format!("{problem}\nin {function}"))
}

fn require(holds: bool, problem: &str) -> Checked {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

fn fits(constant: Constant, ty: Type) -> bool {
    match constant {
        Constant::Integer(integer) if ty == Type::Bool => integer == 0 || integer == 1,
        Constant::Integer(integer) => ty.is_integer() && matches!(integer >> (ty.bits() - 1), 0 | -1),
        Constant::Real(bits) => {
            let real = f64::from_bits(bits);
            ty == Type::F64 || ty == Type::F32 && (real.is_nan() || f64::from(real as f32) == real)
        }
        Constant::Null | Constant::Text(_) => ty == Type::Ref,
    }
}

struct Verifier<'m> {
    module: &'m Module,
    function: &'m Function,
}

impl Verifier<'_> {
    fn run(&self) -> Checked {
        let function = self.function;
        let cfg = Cfg::new(function);
        require(cfg.predecessors(function.entry()).is_empty(), "an edge leads to the entry block")?;
        self.check_dominance(&cfg)?;
        self.have(function.parameters(), &function.signature.parameters)?;
        for &block in cfg.order() {
            let data = &function.blocks[block];
            for Instruction { results, op, origin } in &data.instructions {
                require(function.origins.is_valid(*origin), "the origin does not exist")
                    .and_then(|()| self.check_op(op, results))
                    .map_err(|problem| format!("{block}: `{op}`: {problem}"))?;
            }
            require(function.origins.is_valid(data.origin), "the origin does not exist")
                .and_then(|()| self.check_terminator(&data.terminator))
                .map_err(|problem| format!("{block}: `{}`: {problem}", data.terminator))?;
        }
        Ok(())
    }

    fn check_dominance(&self, cfg: &Cfg) -> Checked {
        let dominators = Dominators::new(cfg);
        let mut homes = SecondaryMap::<Value, Option<Block>>::new();
        let mut problem = None;
        for &block in cfg.order() {
            let data = &self.function.blocks[block];
            // Each step uses its operands and then defines its results.
            let mut step = |operands: Values, results: &[Value]| {
                for value in operands {
                    if !homes[value].is_some_and(|home| dominators.dominates(home, block)) {
                        problem.get_or_insert(format!("{block}: {value} is not defined on every path here"));
                    }
                }
                for &value in results {
                    if homes[value].replace(block).is_some() {
                        problem.get_or_insert(format!("{block}: {value} is defined twice"));
                    }
                }
            };
            step(Values::new(), &data.parameters);
            for instruction in &data.instructions {
                step(operands_of(&instruction.op), &instruction.results);
            }
            let mut operands = Values::new();
            data.terminator.for_each_operand(|value| operands.push(value));
            step(operands, &[]);
        }
        problem.map_or(Ok(()), Err)
    }

    fn types(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.function.values[value]).collect()
    }

    fn have(&self, values: &[Value], wanted: &[Type]) -> Checked {
        if values.iter().map(|&value| &self.function.values[value]).eq(wanted) {
            return Ok(());
        }
        Err(format!("{values:?} have the types {:?}, not {wanted:?}", self.types(values)))
    }

    fn check_op(&self, op: &Op, results: &[Value]) -> Checked {
        use Type::{Bool, I32, Ref};
        let tables = &self.module.tables;
        let operands = operands_of(op);
        let shape =
            |wanted: &[Type], given: &[Type]| self.have(&operands, wanted).and(self.have(results, given));
        match op {
            Op::Call(call) => {
                let signature = self.module.signature_of(call.callee);
                shape(&signature.parameters, &signature.results)
            }
            Op::Guard { failure, .. } => {
                let failure = &self.module.functions[*failure];
                require(failure.never_returns, "the failure may return")?;
                shape(&[&[Bool], &failure.signature.parameters[..]].concat(), &[])
            }
            Op::New { class, fields } => {
                let class = &tables.classes[*class];
                require(class.element.is_none(), "the class is an array")?;
                let given = class.fields.iter().take(fields.len());
                shape(&given.map(|&field| tables.fields[field].ty).collect::<Vec<_>>(), &[Ref])
            }
            Op::NewArray { class, .. } => self.parts(*class).and(shape(&[I32], &[Ref])),
            Op::Static(class) => require(tables.classes[*class].fields.is_empty(), "the class has fields")
                .and(shape(&[], &[Ref])),
            Op::LoadField { field, .. } => shape(&[Ref], &[self.field(*field, results.first())]),
            Op::StoreField { field, value, .. } => shape(&[Ref, self.field(*field, Some(value))], &[]),
            Op::Length(_) | Op::ClassOf(_) => shape(&[Ref], &[I32]),
            Op::LoadElement(element) => shape(&[Ref, I32], &[self.part(element, results.first())?]),
            Op::StoreElement(element, value) => shape(&[Ref, I32, self.part(element, Some(value))?], &[]),
            Op::CopyElements { class, .. } => self.parts(*class).and(shape(&[Ref, I32, Ref, I32, I32], &[])),
            Op::LoadGlobal(global) => shape(&[], &[tables.globals[*global].ty]),
            Op::StoreGlobal(global, _) => shape(&[tables.globals[*global].ty], &[]),
            Op::Note { value, .. } => require(self.function.values[*value] != Ref, "it notes a reference"),
            Op::InstanceOf { .. } => shape(&[Ref], &[Bool]),
            _ => {
                let &[result] = results else { return Err("it has one result".to_owned()) };
                let (operands, result) = (self.types(&operands), self.function.values[result]);
                require(
                    computes(op, &operands, result),
                    &format!("it cannot make {result} from {operands:?}"),
                )
            }
        }
    }

    /// The type that the value moved to or from the field should have.
    fn field(&self, field: FieldId, moved: Option<&Value>) -> Type {
        let tables = &self.module.tables;
        match moved.map(|&moved| self.function.values[moved]) {
            Some(pair @ Type::Vector(Lane::F64)) if tables.neighbours()[field].is_some() => pair,
            _ => tables.fields[field].ty,
        }
    }

    fn parts(&self, class: ClassId) -> Result<&[Type], String> {
        self.module.tables.classes[class].element.as_deref().ok_or_else(|| "the class is no array".to_owned())
    }

    /// The type that the value moved to or from the element should have.
    fn part(&self, element: &Element, moved: Option<&Value>) -> Result<Type, String> {
        let parts = self.parts(element.class)?;
        if let ([only], Some(&moved)) = (parts, moved)
            && only.vector() == Some(self.function.values[moved])
        {
            return Ok(self.function.values[moved]);
        }
        parts.get(usize::from(element.part)).copied().ok_or_else(|| "the part does not exist".to_owned())
    }

    fn check_edge(&self, edge: &Edge, leading: &[Type]) -> Checked {
        let given = [leading, &self.types(&edge.arguments)].concat();
        self.have(&self.function.blocks[edge.block].parameters, &given)
    }

    fn check_terminator(&self, terminator: &Terminator) -> Checked {
        let mut checked = match terminator {
            Terminator::Jump(_) | Terminator::Unreachable => Ok(()),
            Terminator::Branch { condition, .. } => self.have(&[*condition], &[Type::Bool]),
            Terminator::Switch { value, cases, .. } => {
                require(self.function.values[*value].is_integer(), "the value is no integer")?;
                require(cases.is_sorted_by(|a, b| a.0 < b.0), "the cases are not sorted and distinct")
            }
            Terminator::Invoke { call, normal, unwind } => {
                require(!matches!(call.callee, Callee::External(_)), "an external function cannot throw")?;
                let signature = self.module.signature_of(call.callee);
                self.have(&call.arguments, &signature.parameters)?;
                return self
                    .check_edge(normal, &signature.results)
                    .and(self.check_edge(unwind, &[Type::Ref]));
            }
            Terminator::Return(values) => self.have(values, &self.function.signature.results),
            Terminator::Throw { error, .. } => self.have(&[*error], &[Type::Ref]),
        };
        terminator.for_each_edge(|edge| checked = checked.clone().and_then(|()| self.check_edge(edge, &[])));
        checked
    }
}

fn operands_of(op: &Op) -> Values {
    let mut operands = Values::new();
    op.for_each_operand(|value| operands.push(value));
    operands
}

/// Whether an operation that touches no memory can make this result from these operands.
fn computes(op: &Op, operands: &[Type], result: Type) -> bool {
    if operands.iter().chain([&result]).any(|ty| ty.lane_count() > 1) {
        return computes_in_lanes(op, operands, result);
    }
    let is_bits = result.is_integer() || result == Type::Bool;
    let is_number = |ty: Type| ty.is_integer() || ty.is_real();
    match (op, operands) {
        (Op::Constant(constant), []) => fits(*constant, result),
        (Op::Unary(op, _), &[operand]) if operand == result => match op {
            Unary::Copy => true,
            Unary::Negate => is_number(result),
            Unary::Not => is_bits,
            Unary::CountOnes | Unary::LeadingZeros | Unary::TrailingZeros => result.is_integer(),
            _ => result.is_real(),
        },
        (Op::Binary(op, ..), &[left, right]) if left == result => match op {
            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide => {
                left == right && is_number(left)
            }
            Binary::Remainder | Binary::DivideUnsigned | Binary::RemainderUnsigned => {
                left == right && left.is_integer()
            }
            Binary::And | Binary::Or | Binary::Xor => left == right && is_bits,
            Binary::Pair | Binary::Narrow => false,
            _ => left.is_integer() && right == Type::I32,
        },
        (Op::Compare(op, ..), &[left, right]) if left == right && result == Type::Bool => match op {
            Comparison::Equal | Comparison::NotEqual => true,
            Comparison::Less | Comparison::LessOrEqual => is_number(left),
            Comparison::UnsignedLess | Comparison::UnsignedLessOrEqual => left.is_integer(),
        },
        (Op::Convert(op, _), &[from]) => match op {
            Conversion::Numeric if from.is_real() => is_number(result) && result.bits() >= 32,
            Conversion::Numeric => from != Type::Ref && is_number(result),
            Conversion::ZeroExtend => {
                (from.is_integer() || from == Type::Bool)
                    && result.is_integer()
                    && from.bits() <= result.bits()
            }
            Conversion::Bits => is_number(from) && is_number(result) && from.bits() == result.bits(),
            _ => false,
        },
        (Op::Select { .. }, _) => operands == [Type::Bool, result, result],
        _ => false,
    }
}

fn computes_in_lanes(op: &Op, operands: &[Type], result: Type) -> bool {
    let is_mask_for = |mask: Type, ty: Type| mask.lane().is_integer() && mask.lane_count() == ty.lane_count();
    let is_wider = |wide: Type, narrow: Type| {
        [wide, narrow].iter().all(|ty| ty.bits() == VECTOR_BITS && ty.lane().is_integer())
            && narrow.lane_count() == 2 * wide.lane_count()
    };
    let lanes: Vec<_> = operands.iter().map(|ty| ty.lane()).collect();
    match (op, operands) {
        (Op::Binary(Binary::Pair, ..), _) => operands == [Type::F64; 2] && result == Type::Vector(Lane::F64),
        (Op::Binary(Binary::Narrow, ..), &[left, right]) => left == right && is_wider(left, result),
        (Op::Unary(..) | Op::Binary(..), _) => operands[0] == result && computes(op, &lanes, result.lane()),
        (Op::Compare(..), &[left, right]) => {
            left == right && is_mask_for(result, left) && computes(op, &lanes, Type::Bool)
        }
        (Op::Select { .. }, &[mask, then, otherwise]) => {
            is_mask_for(mask, result) && [then, otherwise] == [result; 2]
        }
        (Op::Convert(op, _), &[from]) => match op {
            Conversion::Splat => from.vector() == Some(result),
            Conversion::Ramp => from == Type::I32 && from.vector() == Some(result),
            Conversion::SumLanes => result.is_integer() && result.vector() == Some(from),
            Conversion::Widen { .. } => is_wider(result, from),
            Conversion::Half { .. } => from.lane_count() == 2 && from.lane() == result,
            _ => false,
        },
        _ => false,
    }
}
