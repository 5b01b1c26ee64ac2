//! Passes the fields of immutable objects from block to block, in place of the objects.
//!
//! Each parameter gets its own copy of the fields, so any number of objects may be needed at once, and some may
//! have been made elsewhere. Those that were made only to be passed along are then dead.

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::webs::Webs;
use super::{Access, tag_of};
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::definitions::{Definition, Definitions};
use crate::optimize::survey::Fact;

const MOST_FIELDS: usize = 8;

struct Splitter<'s> {
    tables: &'s Tables,
    webs: Webs,
    facts: Vec<Fact>,
    /// For the root of each web to split, the classes that enter it.
    classes: FxHashMap<Value, Vec<ClassId>>,
    /// For each parameter that is split, its tag and then the fields that its web loads.
    parts: FxHashMap<Value, Values>,
}

pub fn split_parameters(function: &mut Function, context: &Context) -> bool {
    let mut passed = EntitySet::new();
    function.for_each_edge(|edge| edge.arguments.iter().for_each(|&argument| _ = passed.insert(argument)));
    if !function.instructions().any(|it| matches!(it.op, Op::New { .. }) && passed.contains(it.results[0])) {
        return false;
    }
    let definitions = Definitions::new(function);
    let mut inner = EntitySet::new();
    function
        .for_each_edge(|edge| function.bindings(edge).for_each(|(parameter, _)| _ = inner.insert(parameter)));
    function.for_each_edge(|edge| {
        function.parameters_for(edge).0.iter().for_each(|&given| _ = inner.remove(given))
    });
    let webs = Webs::new(function, &definitions, |argument| inner.contains(argument));
    let (tables, facts) = (context.tables(), context.reference_facts(function));
    let mut splitter =
        Splitter { tables, webs, facts, classes: FxHashMap::default(), parts: FxHashMap::default() };
    splitter.choose(function, &definitions, &inner);
    if splitter.classes.is_empty() {
        return false;
    }
    splitter.add_parameters(function);
    function.rewrite_instructions(|function, block, _, op| {
        Some(splitter.rewrite(function, block, op, &definitions))
    });
    true
}

impl Splitter<'_> {
    fn choose(&mut self, function: &Function, definitions: &Definitions, inner: &EntitySet<Value>) {
        let (mut unfit, mut worthwhile) = (FxHashSet::default(), FxHashSet::default());
        function.for_each_edge(|edge| {
            unfit.extend(function.parameters_for(edge).0.iter().map(|&given| self.webs.root(given)));
            for (parameter, argument) in function.bindings(edge) {
                if function.values[parameter] != Type::Ref || inner.contains(argument) {
                    continue;
                }
                let root = self.webs.root(parameter);
                match self.facts[argument.index()] {
                    Fact::Instance(class) => self.classes.entry(root).or_default().push(class),
                    Fact::NULL => {}
                    _ => _ = unfit.insert(root),
                }
                worthwhile.extend(matches!(definitions.of(argument), Definition::New(_)).then_some(root));
            }
        });
        // The fields would be loaded before the call, which may be the constructor that stores them.
        for data in
            function.blocks.values().filter(|data| matches!(data.terminator, Terminator::Invoke { .. }))
        {
            data.terminator.for_each_edge(|edge| {
                let loaded_from = function
                    .bindings(edge)
                    .filter(|pair| !inner.contains(pair.1) && !definitions.is_null(pair.1));
                unfit.extend(loaded_from.map(|pair| self.webs.root(pair.0)));
            });
        }
        self.classes.retain(|root, classes| {
            classes.sort_unstable();
            classes.dedup();
            let web = self.webs.get(*root);
            let is_immutable =
                !web.is_stored_to && web.loaded.iter().all(|&field| !self.tables.fields[field].mutable);
            let fits = web.stays_inside() && is_immutable && web.loaded.len() <= MOST_FIELDS;
            fits && worthwhile.contains(root) && !unfit.contains(root)
        });
    }

    /// The old parameters stay, until they are found dead.
    fn add_parameters(&mut self, function: &mut Function) {
        let old: Vec<Values> = function.blocks.values().map(|data| data.parameters.clone()).collect();
        for (block, parameters) in function.blocks.keys().zip(&old) {
            for &parameter in parameters.iter().filter(|&&it| self.classes.contains_key(&self.webs.root(it)))
            {
                let fields =
                    self.webs.get(parameter).loaded.iter().map(|&field| self.tables.fields[field].ty);
                let parts =
                    std::iter::once(Type::I32).chain(fields).map(|ty| function.add_parameter(block, ty));
                self.parts.insert(parameter, parts.collect());
            }
        }
        for block in function.blocks.keys() {
            let mut terminator =
                std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
            terminator.for_each_edge_mut(|edge| {
                let parameters = &old[edge.block.index()];
                let parameters = &parameters[parameters.len() - edge.arguments.len()..];
                for (index, &parameter) in
                    parameters.iter().enumerate().filter(|it| self.parts.contains_key(it.1))
                {
                    let parts = self.take_apart(function, block, edge.arguments[index], parameter);
                    edge.arguments.extend(parts);
                }
            });
            function.blocks[block].terminator = terminator;
        }
    }

    /// The parts of an argument, as its parameter wants them.
    fn take_apart(&self, function: &mut Function, block: Block, object: Value, parameter: Value) -> Values {
        if let Some(parts) = self.parts.get(&object) {
            return parts.clone();
        }
        let class = self.facts[object.index()].class(self.tables);
        let mut parts = Values::from_slice(&[function.append(block, Type::I32, tag_of(class))]);
        for &field in &self.webs.get(parameter).loaded {
            let ty = self.tables.fields[field].ty;
            let has_field = class.is_some_and(|class| self.tables.classes[class].fields.contains(&field));
            let op =
                if has_field { Op::LoadField { object, field } } else { Op::Constant(Constant::zero(ty)) };
            parts.push(function.append(block, ty, op));
        }
        parts
    }

    fn rewrite(&self, function: &mut Function, block: Block, op: Op, definitions: &Definitions) -> Op {
        let Some((object, access)) = Access::of(&op, definitions) else { return op };
        let Some(parts) = self.parts.get(&object) else { return op };
        match access {
            Access::Load(field) => {
                Op::copy(parts[1 + self.webs.get(object).loaded.partition_point(|&it| it < field)])
            }
            Access::Test(test) => {
                test.on_tag(function, block, parts[0], &self.classes[&self.webs.root(object)], self.tables)
            }
            Access::Store(..) => unreachable!("a web that is stored to is not split"),
        }
    }
}
