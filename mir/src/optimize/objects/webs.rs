//! Escape analysis. A *web* is a group of references that edges pass to one another.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::Access;
use crate::ir::*;
use crate::optimize::definitions::Definitions;

#[derive(Clone, Default)]
pub struct Web {
    /// It is stored, passed, thrown or compared.
    pub escapes: bool,
    pub is_returned: bool,
    pub is_stored_to: bool,
    /// It has more than one member.
    pub is_passed: bool,
    /// The fields that are loaded from it, sorted.
    pub loaded: SmallVec<[FieldId; 4]>,
}

pub struct Webs {
    /// For each value, the one that stands for its web.
    roots: Vec<Value>,
    /// For each root, the index of its web. The first is that of all values that are never used as objects.
    indices: Vec<u32>,
    webs: Vec<Web>,
}

impl Webs {
    /// An argument belongs to its parameter's web if it `joins`. Otherwise it is only read from, so it does not
    /// matter to the parameter, but escapes as far as its own web goes.
    pub fn new(function: &Function, definitions: &Definitions, joins: impl Fn(Value) -> bool) -> Webs {
        let (roots, indices) = (function.values.keys().collect(), vec![0; function.values.len()]);
        let mut webs = Webs { roots, indices, webs: vec![Web::default()] };
        let mut outsiders = Vec::new();
        function.for_each_edge(|edge| {
            for (parameter, argument) in
                function.bindings(edge).filter(|pair| function.values[pair.0] == Type::Ref)
            {
                if joins(argument) { webs.unite(parameter, argument) } else { outsiders.push(argument) }
            }
        });
        for value in function.values.keys() {
            webs.roots[value.index()] = webs.find(value);
        }
        let mut note = |value, change: &dyn Fn(&mut Web)| {
            if function.values[value] == Type::Ref {
                change(webs.get_mut(value));
            }
        };
        function.for_each_edge(|edge| {
            edge.arguments.iter().for_each(|&value| note(value, &|web| web.is_passed = true))
        });
        let escape = |web: &mut Web| web.escapes = true;
        outsiders.into_iter().for_each(|value| note(value, &escape));
        for data in function.blocks.values() {
            for Instruction { op, .. } in &data.instructions {
                match Access::of(op, definitions) {
                    Some((object, Access::Load(field))) => note(object, &|web| web.load(field)),
                    Some((object, Access::Store(_, value))) => {
                        note(object, &|web| web.is_stored_to = true);
                        note(value, &escape);
                    }
                    Some((_, Access::Test(_))) => {}
                    None => op.for_each_operand(|value| note(value, &escape)),
                }
            }
            match &data.terminator {
                Terminator::Return(values) => {
                    values.iter().for_each(|&value| note(value, &|web| web.is_returned = true))
                }
                other => other.for_each_own_operand(|value| note(value, &escape)),
            }
        }
        webs
    }

    fn find(&mut self, mut value: Value) -> Value {
        while self.roots[value.index()] != value {
            let above = self.roots[self.roots[value.index()].index()];
            self.roots[value.index()] = above;
            value = above;
        }
        value
    }

    fn unite(&mut self, one: Value, other: Value) {
        let (one, other) = (self.find(one), self.find(other));
        self.roots[one.max(other).index()] = one.min(other);
    }

    /// A value made after the webs were is on its own.
    pub fn root(&self, value: Value) -> Value {
        self.roots.get(value.index()).copied().unwrap_or(value)
    }

    pub fn get(&self, value: Value) -> &Web {
        &self.webs[self.indices[self.root(value).index()] as usize]
    }

    fn get_mut(&mut self, value: Value) -> &mut Web {
        let root = self.root(value);
        if self.indices[root.index()] == 0 {
            self.indices[root.index()] = self.webs.len() as u32;
            self.webs.push(Web::default());
        }
        &mut self.webs[self.indices[root.index()] as usize]
    }
}

impl Web {
    fn load(&mut self, field: FieldId) {
        if let Err(position) = self.loaded.binary_search(&field) {
            self.loaded.insert(position, field);
        }
    }

    pub fn stays_inside(&self) -> bool {
        !self.escapes && !self.is_returned
    }
}
