//! Follows constants and classes through the whole program: into parameters, results, fields, globals and arrays.
//!
//! It takes no account of order or of branches. Each function says what flows where, and the facts are then
//! pushed along until none changes, which is soon because the lattice is shallow.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use super::Fact;
use crate::ir::*;
use crate::optimize::parallel;

/// A place that outlives one call's instructions.
#[derive(Clone, Copy)]
pub enum Slot {
    Parameter(Callee, usize),
    Result(Callee, usize),
    Field(FieldId),
    Global(GlobalId),
    /// Any reference in an array of this class.
    Element(ClassId),
}

impl Slot {
    /// Where the operation's result with this index is read from.
    pub fn read_by(op: &Op, index: usize, ty: Type) -> Option<Slot> {
        match *op {
            Op::Call(Call { callee, .. }) => Some(Slot::Result(callee, index)),
            Op::LoadField { field, .. } => Some(Slot::Field(field)),
            Op::LoadGlobal(global) => Some(Slot::Global(global)),
            Op::LoadElement(element) if ty == Type::Ref => Some(Slot::Element(element.class)),
            _ => None,
        }
    }
}

type Node = u32;

/// The node of all that is outside the program.
const OUTSIDE: Node = 0;

#[derive(Clone, Copy)]
enum Source {
    Known(Fact),
    Node(Node),
}

#[derive(Default)]
pub struct Flow {
    /// The first nodes of the parameters and of the results.
    functions: SecondaryMap<FunctionId, [Node; 2]>,
    selectors: SecondaryMap<SelectorId, [Node; 2]>,
    first_field: Node,
    first_global: Node,
    first_element: Node,
    facts: Vec<Fact>,
}

impl Flow {
    pub fn new(module: &Module, settled: &EntitySet<GlobalId>) -> Flow {
        let tables = &module.tables;
        let mut flow = Flow { facts: vec![Fact::Anything], ..Flow::default() };
        for (id, function) in &module.functions {
            flow.functions[id] = flow.add_signature(&function.signature);
        }
        for (id, selector) in &tables.selectors {
            flow.selectors[id] = flow.add_signature(&selector.signature);
        }
        flow.first_field = flow.add_nodes(tables.fields.len());
        flow.first_global = flow.add_nodes(tables.globals.len());
        flow.first_element = flow.add_nodes(tables.classes.len());
        let slots = flow.facts.len();
        let mut first_locals = SecondaryMap::new();
        for (id, function) in &module.functions {
            let parameters = function.blocks.values().skip(1).map(|block| block.parameters.len());
            first_locals[id] = flow.add_nodes(parameters.sum());
        }
        let mut flows = parallel::map_functions(module, |id, function| {
            Scan { flow: &flow, tables, function, sources: Vec::new(), found: Vec::new() }
                .run(id, first_locals[id])
        });
        flows.push(flow.of_tables(tables, settled));
        flow.solve(flows, tables);
        flow.facts.truncate(slots);
        flow
    }

    pub fn fact(&self, slot: Slot) -> Fact {
        match self.facts[self.node(slot) as usize] {
            Fact::Nothing => Fact::Anything,
            fact => fact,
        }
    }

    /// Says what is known of a function whose signature has changed.
    pub fn replace_signature(&mut self, function: FunctionId, parameters: Vec<Fact>, results: Vec<Fact>) {
        self.functions[function] = [parameters, results].map(|facts| {
            let first = self.facts.len() as Node;
            self.facts.extend(facts);
            first
        });
    }

    fn add_nodes(&mut self, count: usize) -> Node {
        let first = self.facts.len();
        self.facts.resize(first + count, Fact::Nothing);
        first as Node
    }

    fn add_signature(&mut self, signature: &Signature) -> [Node; 2] {
        [self.add_nodes(signature.parameters.len()), self.add_nodes(signature.results.len())]
    }

    fn node(&self, slot: Slot) -> Node {
        let of_callee = |callee, side: usize, index: usize| match callee {
            Callee::Direct(function) => self.functions[function][side] + index as Node,
            Callee::Virtual(selector) => self.selectors[selector][side] + index as Node,
            Callee::External(_) => OUTSIDE,
        };
        match slot {
            Slot::Parameter(callee, index) => of_callee(callee, 0, index),
            Slot::Result(callee, index) => of_callee(callee, 1, index),
            Slot::Field(field) => self.first_field + field.as_u32(),
            Slot::Global(global) => self.first_global + global.as_u32(),
            Slot::Element(class) => self.first_element + class.as_u32(),
        }
    }

    fn of_tables(&self, tables: &Tables, settled: &EntitySet<GlobalId>) -> Vec<(Source, Node)> {
        let mut found = Vec::new();
        let mut add = |source, slot| found.push((source, self.node(slot)));
        for (id, global) in tables.globals.iter().filter(|(id, _)| !settled.contains(*id)) {
            add(Source::Known(Fact::Constant(global.initial)), Slot::Global(id));
        }
        for (id, class) in tables.classes.iter().filter(|(_, class)| class.element.is_some()) {
            add(Source::Known(Fact::NULL), Slot::Element(id));
            class.fields.iter().for_each(|&field| add(Source::Node(OUTSIDE), Slot::Field(field)));
        }
        for (id, selector) in &tables.selectors {
            for &(class, target) in &selector.targets {
                let (outer, inner) = (Callee::Virtual(id), Callee::Direct(target));
                add(Source::Known(Fact::Instance(class)), Slot::Parameter(inner, 0));
                for index in 1..selector.signature.parameters.len() {
                    add(
                        Source::Node(self.node(Slot::Parameter(outer, index))),
                        Slot::Parameter(inner, index),
                    );
                }
                for index in 0..selector.signature.results.len() {
                    add(Source::Node(self.node(Slot::Result(inner, index))), Slot::Result(outer, index));
                }
            }
        }
        found
    }

    fn solve(&mut self, flows: Vec<Vec<(Source, Node)>>, tables: &Tables) {
        const END: u32 = u32::MAX;
        // The edges out of each node form a linked list.
        let mut first_edges = vec![END; self.facts.len()];
        let mut edges = Vec::new();
        let mut pending = Vec::new();
        for (source, sink) in flows.into_iter().flatten() {
            match source {
                Source::Known(fact) => pending.push((fact, sink)),
                Source::Node(OUTSIDE) => pending.push((Fact::Anything, sink)),
                Source::Node(node) => {
                    let next = std::mem::replace(&mut first_edges[node as usize], edges.len() as u32);
                    edges.push((sink, next));
                }
            }
        }
        while let Some((arriving, node)) = pending.pop() {
            let joined = self.facts[node as usize].join(arriving, tables);
            if std::mem::replace(&mut self.facts[node as usize], joined) != joined {
                let mut edge = first_edges[node as usize];
                while let Some(&(sink, next)) = edges.get(edge as usize) {
                    pending.push((joined, sink));
                    edge = next;
                }
            }
        }
    }
}

/// Lists what flows where in one function.
struct Scan<'m> {
    flow: &'m Flow,
    tables: &'m Tables,
    function: &'m Function,
    /// For each value.
    sources: Vec<Source>,
    found: Vec<(Source, Node)>,
}

impl Scan<'_> {
    fn run(mut self, id: FunctionId, first_local: Node) -> Vec<(Source, Node)> {
        self.find_sources(id, first_local);
        for block in self.function.blocks.values() {
            block.instructions.iter().for_each(|instruction| self.stores(&instruction.op));
            for call in block.calls() {
                self.pass(&call.arguments, |index| Slot::Parameter(call.callee, index));
            }
            match &block.terminator {
                Terminator::Return(values) => {
                    self.pass(values, |index| Slot::Result(Callee::Direct(id), index))
                }
                Terminator::Invoke { call, normal, unwind } => {
                    for (index, &result) in self.function.parameters_for(normal).0.iter().enumerate() {
                        self.bind(result, Source::Node(self.flow.node(Slot::Result(call.callee, index))));
                    }
                    self.bind(self.function.blocks[unwind.block].parameters[0], Source::Node(OUTSIDE));
                }
                _ => {}
            }
        }
        let function = self.function;
        function.for_each_edge(|edge| {
            for (parameter, argument) in function.bindings(edge) {
                self.bind(parameter, self.sources[argument.index()]);
            }
        });
        self.found
    }

    fn find_sources(&mut self, id: FunctionId, first_local: Node) {
        let function = self.function;
        self.sources = vec![Source::Known(Fact::Anything); function.values.len()];
        for (index, parameter) in function.parameters().iter().enumerate() {
            self.sources[parameter.index()] =
                Source::Node(self.flow.node(Slot::Parameter(Callee::Direct(id), index)));
        }
        let locals = function.blocks.values().skip(1).flat_map(|block| &block.parameters);
        for (parameter, node) in locals.zip(first_local..) {
            self.sources[parameter.index()] = Source::Node(node);
        }
        for Instruction { results, op, .. } in function.instructions() {
            for (index, &result) in results.iter().enumerate() {
                self.sources[result.index()] = match *op {
                    Op::Constant(constant) => Source::Known(Fact::Constant(constant)),
                    Op::New { class, .. } | Op::Static(class) => Source::Known(Fact::Instance(class)),
                    Op::NewArray { class, length } => Source::Known(match self.sources[length.index()] {
                        Source::Known(length) => Fact::array(class, length),
                        Source::Node(_) => Fact::Instance(class),
                    }),
                    _ => Slot::read_by(op, index, function.values[result])
                        .map_or(Source::Known(Fact::Anything), |slot| Source::Node(self.flow.node(slot))),
                };
            }
        }
    }

    fn stores(&mut self, op: &Op) {
        match *op {
            Op::Guard { failure, ref arguments, .. } => {
                self.pass(arguments, |index| Slot::Parameter(Callee::Direct(failure), index));
            }
            Op::New { class, fields: ref values } => {
                let fields = &self.tables.classes[class].fields;
                self.pass(values, |index| Slot::Field(fields[index]));
                for &field in &fields[values.len()..] {
                    let zero = Fact::Constant(Constant::zero(self.tables.fields[field].ty));
                    self.found.push((Source::Known(zero), self.flow.node(Slot::Field(field))));
                }
            }
            Op::StoreField { field, value, .. } => self.pass(&[value], |_| Slot::Field(field)),
            Op::StoreGlobal(global, value) => self.pass(&[value], |_| Slot::Global(global)),
            Op::StoreElement(element, value) if self.function.values[value] == Type::Ref => {
                self.pass(&[value], |_| Slot::Element(element.class));
            }
            _ => {}
        }
    }

    fn pass(&mut self, values: &[Value], slot: impl Fn(usize) -> Slot) {
        for (index, value) in values.iter().enumerate() {
            self.found.push((self.sources[value.index()], self.flow.node(slot(index))));
        }
    }

    fn bind(&mut self, parameter: Value, source: Source) {
        if let Source::Node(node) = self.sources[parameter.index()] {
            self.found.push((source, node));
        }
    }
}
