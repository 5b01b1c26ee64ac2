//! Makes one instantiation of a generic class or function stand for all that the program cannot tell from it.
//!
//! A `动行<甲>` and a `动行<乙>` have the same fields and the same code, but for naming each other's parts. So every
//! function, class and selector is first taken for a twin of all that look the same with those names left out.
//! Twins that name things which are not twins are then parted, again and again, until none are left to part.
//!
//! This saves optimising and compiling each copy, but blurs what the survey can learn of each. So it is done only
//! for a large program, and for `-O0`.

use std::hash::Hash;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::parallel;
use crate::ir::*;

/// Each round looks one call deeper. A program that needs more is left as it is.
const MOST_ROUNDS: usize = 64;

/// A function, a class or a selector, numbered in that order.
type Node = usize;

/// What a node names.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Names {
    in_order: Vec<Node>,
    /// For a selector, each class with its target. For a class, each selector with its target.
    answers: Vec<(Node, Node)>,
}

/// A name in a function's code.
enum Mention<'f> {
    Function(&'f mut FunctionId),
    Class(&'f mut ClassId),
    Selector(&'f mut SelectorId),
    Field(&'f mut FieldId),
}

struct Numbering {
    first_class: Node,
    first_selector: Node,
    /// For each field, the first class that has it, and its position there.
    places: SecondaryMap<FieldId, (Node, usize)>,
}

/// The twins that are stood for are left in place, with nothing naming them.
pub fn run(module: &mut Module) {
    let numbering = Numbering::new(module);
    let mut names = parallel::change_functions(module, |_, function| numbering.take_names(function));
    numbering.add_names_in_tables(&module.tables, &mut names);
    let twins = part(first_guess(module, &numbering), &names)
        .filter(|twins| names[numbering.first_selector..].iter().all(|own| has_one_answer_each(own, twins)))
        .unwrap_or_else(|| (0..names.len()).collect());
    let tables = std::mem::take(&mut module.tables);
    parallel::change_functions(module, |id, function| {
        numbering.give_names(function, names[id.index()].in_order.iter().map(|&node| twins[node]), &tables)
    });
    module.tables = numbering.rename_in_tables(tables, &twins);
    module.entry = FunctionId::new(twins[module.entry.index()]);
}

/// For each node, the first that looks the same. Functions must have had their names taken out.
fn first_guess(module: &Module, numbering: &Numbering) -> Vec<Node> {
    let tables = &module.tables;
    let mut sets = SecondaryMap::<ClassId, Vec<ClassSetId>>::new();
    for (set, classes) in &tables.class_sets {
        classes.iter().for_each(|&class| sets[class].push(set));
    }
    let copies = module.instantiation_counts();
    let functions = module.functions.values().map(|function| {
        let Function { signature, blocks, values, origins, never_returns, .. } = function;
        (copies[function.source()] > 1).then_some((signature, blocks, values, origins, never_returns))
    });
    let classes = tables.classes.iter().map(|(id, class)| {
        let fields = class.fields.iter().map(|&field| (&tables.fields[field], numbering.places[field].1));
        // A class without fields may have a static object, which must stay distinct from any other.
        (class.element.is_some() || !class.fields.is_empty())
            .then(|| (&class.name, &class.element, fields.collect::<Vec<_>>(), &sets[id]))
    });
    let mut twins = Vec::new();
    add_firsts(&mut twins, functions);
    add_firsts(&mut twins, classes);
    add_firsts(&mut twins, tables.selectors.values().map(|selector| Some(&selector.signature)));
    twins
}

fn add_firsts<K: Hash + Eq>(twins: &mut Vec<Node>, looks: impl Iterator<Item = Option<K>>) {
    let mut firsts = FxHashMap::default();
    for look in looks {
        let node = twins.len();
        twins.push(look.map_or(node, |look| *firsts.entry(look).or_insert(node)));
    }
}

fn part(mut twins: Vec<Node>, names: &[Names]) -> Option<Vec<Node>> {
    for _ in 0..MOST_ROUNDS {
        let mut counts = vec![0u32; twins.len()];
        twins.iter().for_each(|&first| counts[first] += 1);
        let looks = twins.iter().zip(names);
        let mut parted = Vec::with_capacity(twins.len());
        add_firsts(
            &mut parted,
            looks.map(|(&first, own)| (counts[first] > 1).then(|| (first, own.seen_as(&twins)))),
        );
        if parted == twins {
            return Some(twins);
        }
        twins = parted;
    }
    None
}

/// Twins may have the same answers and still differ, if one gives to this selector what the other gives to that.
fn has_one_answer_each(selector: &Names, twins: &[Node]) -> bool {
    selector.seen_as(twins).answers.is_sorted_by(|one, next| one.0 < next.0)
}

impl Names {
    fn seen_as(&self, twins: &[Node]) -> Names {
        let mut answers: Vec<_> = self.answers.iter().map(|&(to, with)| (twins[to], twins[with])).collect();
        answers.sort_unstable();
        answers.dedup();
        Names { in_order: self.in_order.iter().map(|&node| twins[node]).collect(), answers }
    }
}

impl Numbering {
    fn new(module: &Module) -> Numbering {
        let first_class = module.functions.len();
        let mut places = SecondaryMap::new();
        for (id, class) in module.tables.classes.iter().rev() {
            for (position, &field) in class.fields.iter().enumerate() {
                places[field] = (first_class + id.index(), position);
            }
        }
        Numbering { first_class, first_selector: first_class + module.tables.classes.len(), places }
    }

    fn node_of(&self, class: ClassId) -> Node {
        self.first_class + class.index()
    }

    fn class_at(&self, node: Node) -> ClassId {
        ClassId::new(node - self.first_class)
    }

    /// Leaves zero in place of each name, or for a field its position.
    fn take_names(&self, function: &mut Function) -> Names {
        fn blank<K: EntityRef>(id: &mut K) -> usize {
            std::mem::replace(id, K::new(0)).index()
        }
        let mut in_order = Vec::new();
        for_each_mention(function, |mention| {
            in_order.push(match mention {
                Mention::Function(id) => blank(id),
                Mention::Class(id) => self.first_class + blank(id),
                Mention::Selector(id) => self.first_selector + blank(id),
                Mention::Field(id) => {
                    let (class, position) = self.places[*id];
                    *id = FieldId::new(position);
                    class
                }
            })
        });
        Names { in_order, answers: Vec::new() }
    }

    fn give_names(&self, function: &mut Function, mut nodes: impl Iterator<Item = Node>, tables: &Tables) {
        for_each_mention(function, |mention| {
            let node = nodes.next().expect("as many names were taken");
            match mention {
                Mention::Function(id) => *id = FunctionId::new(node),
                Mention::Class(id) => *id = self.class_at(node),
                Mention::Selector(id) => *id = SelectorId::new(node - self.first_selector),
                Mention::Field(id) => *id = tables.classes[self.class_at(node)].fields[id.index()],
            }
        });
    }

    fn add_names_in_tables(&self, tables: &Tables, names: &mut Vec<Names>) {
        for class in tables.classes.values() {
            let owners = class.fields.iter().map(|&field| self.places[field].0);
            let in_order = owners.chain(class.parent.map(|parent| self.node_of(parent))).collect();
            names.push(Names { in_order, answers: Vec::new() });
        }
        for selector in tables.selectors.values() {
            let answers: Vec<_> = selector
                .targets
                .iter()
                .map(|&(class, target)| (self.node_of(class), target.index()))
                .collect();
            let node = names.len();
            answers.iter().for_each(|&(class, target)| names[class].answers.push((node, target)));
            names.push(Names { in_order: Vec::new(), answers });
        }
    }

    fn rename_in_tables(&self, mut tables: Tables, twins: &[Node]) -> Tables {
        let twin = |class: ClassId| self.class_at(twins[self.node_of(class)]);
        let fields: Vec<Vec<FieldId>> = tables.classes.values().map(|class| class.fields.clone()).collect();
        for class in tables.classes.values_mut() {
            class.parent = class.parent.map(twin);
            for field in &mut class.fields {
                let (owner, position) = self.places[*field];
                *field = fields[self.class_at(twins[owner]).index()][position];
            }
        }
        for classes in tables.class_sets.values_mut() {
            classes.retain(|&class| twin(class) == class);
        }
        for Selector { targets, .. } in tables.selectors.values_mut() {
            targets.iter_mut().for_each(|own| *own = (twin(own.0), FunctionId::new(twins[own.1.index()])));
            targets.sort_unstable();
            targets.dedup();
        }
        tables
    }
}

fn for_each_mention(function: &mut Function, mut visit: impl FnMut(Mention)) {
    fn callee(call: &mut Call) -> Option<Mention<'_>> {
        match &mut call.callee {
            Callee::Direct(function) => Some(Mention::Function(function)),
            Callee::Virtual(selector) => Some(Mention::Selector(selector)),
            Callee::External(_) => None,
        }
    }
    for data in function.blocks.values_mut() {
        let in_instructions =
            data.instructions.iter_mut().filter_map(|instruction| match &mut instruction.op {
                Op::Call(call) => callee(call),
                Op::Guard { failure, .. } => Some(Mention::Function(failure)),
                Op::LoadField { field, .. } | Op::StoreField { field, .. } => Some(Mention::Field(field)),
                Op::New { class, .. }
                | Op::NewArray { class, .. }
                | Op::CopyElements { class, .. }
                | Op::LoadElement(Element { class, .. })
                | Op::StoreElement(Element { class, .. }, _) => Some(Mention::Class(class)),
                _ => None,
            });
        in_instructions.for_each(&mut visit);
        if let Terminator::Invoke { call, .. } = &mut data.terminator {
            callee(call).into_iter().for_each(&mut visit);
        }
    }
}
