//! Runs a module, and panics wherever a machine could crash or read rubbish.

use cranelift_entity::EntityRef;
use jueju_mir::ir::*;

use crate::arithmetic::{self, Datum};

/// The results of a call, or its error.
type Outcome = Result<Vec<Datum>, Datum>;

struct Object {
    class: ClassId,
    /// Its fields or its elements.
    slots: Vec<Datum>,
}

struct Machine<'m> {
    module: &'m Module,
    /// It starts with the static object of each class.
    heap: Vec<Object>,
    globals: Vec<Datum>,
    printed: Vec<i64>,
}

/// Gives the arguments of every external call.
pub fn run(module: &Module) -> Vec<i64> {
    let heap = module.tables.classes.keys().map(|class| Object { class, slots: Vec::new() }).collect();
    let globals = module.tables.globals.values().map(|global| datum(global.initial)).collect();
    let mut machine = Machine { module, heap, globals, printed: Vec::new() };
    machine.run(module.entry, Vec::new()).expect("no error escapes the entry");
    machine.printed
}

fn datum(constant: Constant) -> Datum {
    match constant {
        Constant::Integer(integer) => Datum::Integer(integer),
        Constant::Real(bits) => Datum::Real(f64::from_bits(bits)),
        Constant::Null => Datum::Null,
        Constant::Text(_) => panic!("the generator makes no text"),
    }
}

fn load(slots: &[Datum]) -> Datum {
    match slots {
        [scalar] => scalar.clone(),
        lanes => Datum::Lanes(lanes.to_vec()),
    }
}

fn store(slots: &mut [Datum], datum: &Datum) {
    match datum {
        Datum::Lanes(lanes) => slots.clone_from_slice(lanes),
        scalar => slots[0] = scalar.clone(),
    }
}

struct Frame<'f> {
    function: &'f Function,
    values: Vec<Datum>,
}

impl Frame<'_> {
    fn get(&self, value: Value) -> &Datum {
        &self.values[value.index()]
    }

    fn all(&self, values: &[Value]) -> Vec<Datum> {
        values.iter().map(|&value| self.get(value).clone()).collect()
    }

    fn set(&mut self, values: &[Value], data: Vec<Datum>) {
        values.iter().zip(data).for_each(|(value, datum)| self.values[value.index()] = datum);
    }

    fn holds(&self, condition: Value) -> bool {
        self.get(condition).integer() != 0
    }
}

impl Machine<'_> {
    fn run(&mut self, id: FunctionId, mut arguments: Vec<Datum>) -> Outcome {
        let function = &self.module.functions[id];
        let mut frame = Frame { function, values: vec![Datum::Null; function.values.len()] };
        let mut block = &function.blocks[function.entry()];
        loop {
            frame.set(&block.parameters, arguments);
            for instruction in &block.instructions {
                let results = self.execute(&frame, instruction)?;
                frame.set(&instruction.results, results);
            }
            let (edge, given) = match &block.terminator {
                Terminator::Jump(edge) => (edge, Vec::new()),
                Terminator::Branch { condition, then, otherwise } => {
                    (if frame.holds(*condition) { then } else { otherwise }, Vec::new())
                }
                Terminator::Switch { value, cases, otherwise } => {
                    let case = cases.iter().find(|case| case.0 == frame.get(*value).integer());
                    (case.map_or(otherwise, |case| &case.1), Vec::new())
                }
                Terminator::Invoke { call, normal, unwind } => {
                    match self.call(call.callee, frame.all(&call.arguments)) {
                        Ok(results) => (normal, results),
                        Err(error) => (unwind, vec![error]),
                    }
                }
                Terminator::Return(results) => return Ok(frame.all(results)),
                Terminator::Throw { error, .. } => return Err(frame.get(*error).clone()),
                Terminator::Unreachable => panic!("reached the unreachable in {id}"),
            };
            arguments = [given, frame.all(&edge.arguments)].concat();
            block = &function.blocks[edge.block];
        }
    }

    fn call(&mut self, callee: Callee, arguments: Vec<Datum>) -> Outcome {
        match callee {
            Callee::Direct(function) => self.run(function, arguments),
            Callee::Virtual(selector) => {
                let class = self.object(&arguments[0]).class;
                let targets = &self.module.tables.selectors[selector].targets;
                self.run(targets.iter().find(|target| target.0 == class).expect("a target").1, arguments)
            }
            Callee::External(_) => {
                self.printed.push(arguments[0].integer());
                Ok(Vec::new())
            }
        }
    }

    fn object(&mut self, reference: &Datum) -> &mut Object {
        let Datum::Object(index) = reference else { panic!("{reference:?} is no object") };
        &mut self.heap[*index]
    }

    fn allocate(&mut self, class: ClassId, slots: Vec<Datum>) -> Datum {
        self.heap.push(Object { class, slots });
        Datum::Object(self.heap.len() - 1)
    }

    fn fields(&mut self, frame: &Frame, object: Value, field: FieldId, moved: Value) -> &mut [Datum] {
        let (classes, object) = (&self.module.tables.classes, self.object(frame.get(object)));
        let first = classes[object.class].fields.iter().position(|&own| own == field).expect("the field");
        &mut object.slots[first..][..frame.function.values[moved].lane_count()]
    }

    fn elements(&mut self, frame: &Frame, element: Element, moved: Value) -> &mut [Datum] {
        let (array, index) =
            (self.object(frame.get(element.array)), frame.get(element.index).integer() as usize);
        assert_eq!(array.class, element.class);
        &mut array.slots[index..][..frame.function.values[moved].lane_count()]
    }

    fn execute(&mut self, frame: &Frame, instruction: &Instruction) -> Outcome {
        match instruction.op {
            Op::Call(ref call) => return self.call(call.callee, frame.all(&call.arguments)),
            Op::Guard { condition, .. } if frame.holds(condition) => {}
            Op::Guard { failure, ref arguments, .. } => {
                return Err(self.run(failure, frame.all(arguments)).unwrap_err());
            }
            Op::StoreField { object, field, value } => {
                store(self.fields(frame, object, field, value), frame.get(value))
            }
            Op::StoreGlobal(global, value) => self.globals[global.index()] = frame.get(value).clone(),
            Op::StoreElement(element, value) => store(self.elements(frame, element, value), frame.get(value)),
            ref op => return Ok(vec![self.compute(frame, op, instruction.results[0])]),
        }
        Ok(Vec::new())
    }

    fn compute(&mut self, frame: &Frame, op: &Op, result: Value) -> Datum {
        let (tables, types) = (&self.module.tables, &frame.function.values);
        let truth = |holds: bool| Datum::Integer(holds.into());
        match *op {
            Op::Constant(constant) => datum(constant),
            Op::Unary(op, value) => arithmetic::unary(op, frame.get(value), types[result]),
            Op::Binary(op, left, right) => {
                arithmetic::binary(op, frame.get(left), frame.get(right), types[result])
            }
            Op::Compare(op, left, right) => {
                arithmetic::compare(op, frame.get(left), frame.get(right), types[left])
            }
            Op::Convert(op, value) => arithmetic::convert(op, frame.get(value), types[value], types[result]),
            Op::Select { condition, then, otherwise } => {
                arithmetic::select(frame.get(condition), frame.get(then), frame.get(otherwise))
            }
            Op::New { class, ref fields } => {
                let rest = tables.classes[class].fields[fields.len()..].iter();
                let zeros = rest.map(|&field| datum(Constant::zero(tables.fields[field].ty)));
                self.allocate(class, frame.all(fields).into_iter().chain(zeros).collect())
            }
            Op::NewArray { class, length } => {
                self.allocate(class, vec![Datum::Integer(0); frame.get(length).integer() as usize])
            }
            Op::Static(class) => Datum::Object(class.index()),
            Op::LoadField { object, field } => load(self.fields(frame, object, field, result)),
            Op::Length(array) => Datum::Integer(self.object(frame.get(array)).slots.len() as i64),
            Op::LoadElement(element) => load(self.elements(frame, element, result)),
            Op::LoadGlobal(global) => self.globals[global.index()].clone(),
            Op::InstanceOf { object, classes } => {
                truth(tables.class_sets[classes].contains(&self.object(frame.get(object)).class))
            }
            Op::ClassOf(object) => Datum::Integer(self.object(frame.get(object)).class.index() as i64),
            _ => panic!("the generator makes no `{op}`"),
        }
    }
}
