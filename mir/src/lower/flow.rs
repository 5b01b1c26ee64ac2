//! Which classes the objects of each static type can have.
//!
//! Building an object puts its class in the set of its type. A conversion is an edge from one type's set to
//! another's: a widening lets every class through, and a cast those that pass its test.

use cranelift_entity::SecondaryMap;
use jueju_frontend::program::{ClassId, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir;

/// A test of an object's class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Filter {
    /// It is this class or extends it, with any type arguments.
    Class(ClassId),
    /// It is this instantiation of a generic class, or extends it.
    Exactly(Type),
    /// It is a closure with this many parameters.
    Function(usize),
}

#[derive(Default)]
pub struct Flow {
    nodes: SecondaryMap<Type, Node>,
    /// Every class in every set, whether or not it has been passed on yet.
    members: FxHashSet<(Type, ir::ClassId)>,
    /// The members that have not been passed on.
    pending: Vec<(Type, ir::ClassId)>,
    edges: FxHashSet<(Type, Option<Filter>, Type)>,
    /// Casts are found by their test, so that a class never meets the many casts from 值 that would refuse it.
    casts: FxHashMap<(Type, Filter), Vec<Type>>,
    passed_by: SecondaryMap<ir::ClassId, Vec<Filter>>,
    passing: FxHashMap<Filter, Vec<ir::ClassId>>,
}

#[derive(Clone, Default)]
struct Node {
    classes: Vec<ir::ClassId>,
    widenings: Vec<Type>,
    has_casts: bool,
}

impl Flow {
    /// Introduces a class, with every test that it passes. Classes are introduced in order.
    pub fn add_class(&mut self, class: ir::ClassId, filters: Vec<Filter>) {
        for &filter in &filters {
            self.passing.entry(filter).or_default().push(class);
        }
        self.passed_by[class] = filters;
    }

    /// The classes that pass the test, sorted.
    pub fn passing(&self, filter: Filter) -> &[ir::ClassId] {
        self.passing.get(&filter).map_or(&[], Vec::as_slice)
    }

    pub fn admits(&self, filter: Filter, class: ir::ClassId) -> bool {
        self.passing(filter).binary_search(&class).is_ok()
    }

    /// The classes that [`Flow::next`] has given for the type so far.
    pub fn classes(&self, ty: Type) -> &[ir::ClassId] {
        &self.nodes[ty].classes
    }

    pub fn add(&mut self, ty: Type, class: ir::ClassId) {
        if self.members.insert((ty, class)) {
            self.pending.push((ty, class));
        }
    }

    pub fn widen(&mut self, from: Type, to: Type) {
        if from != to && self.edges.insert((from, None, to)) {
            self.nodes[from].widenings.push(to);
            self.nodes[from].classes.clone().into_iter().for_each(|class| self.add(to, class));
        }
    }

    pub fn narrow(&mut self, from: Type, filter: Filter, to: Type) {
        if self.edges.insert((from, Some(filter), to)) {
            self.nodes[from].has_casts = true;
            self.casts.entry((from, filter)).or_default().push(to);
            let mut classes = self.passing(filter).to_vec();
            classes.retain(|&class| self.members.contains(&(from, class)));
            classes.into_iter().for_each(|class| self.add(to, class));
        }
    }

    /// Passes on, and gives, one class that is new to a type.
    pub fn next(&mut self) -> Option<(Type, ir::ClassId)> {
        let (ty, class) = self.pending.pop()?;
        let node = &mut self.nodes[ty];
        node.classes.push(class);
        let mut onward = node.widenings.clone();
        if node.has_casts {
            let casts = self.passed_by[class].iter().filter_map(|&filter| self.casts.get(&(ty, filter)));
            onward.extend(casts.flatten());
        }
        onward.into_iter().for_each(|to| self.add(to, class));
        Some((ty, class))
    }
}
