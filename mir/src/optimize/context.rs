//! What a pass over one function may consult, and the one place where such a pass is run.

use cranelift_entity::EntityRef;

use super::survey::{Effects, Effort, Fact, Slot, Survey};
use super::{Options, fold};
use crate::ir::*;

/// Finding a character of a literal takes time in proportion to its index.
const NEAREST_CHARACTERS: i64 = 256;

#[derive(Clone, Copy)]
pub struct Context<'m> {
    /// The bodies of other functions are there only while inlining.
    pub module: &'m Module,
    pub survey: &'m Survey,
    pub options: &'m Options,
    /// The function being improved.
    pub id: FunctionId,
}

impl<'m> Context<'m> {
    /// Runs a pass, which says whether it changed anything, and then dumps and verifies as the options ask.
    pub fn run(
        &self,
        name: &str,
        function: &mut Function,
        pass: impl FnOnce(&mut Function, &Self) -> bool,
    ) -> bool {
        let changed = pass(function, self);
        if changed {
            self.options.inspect(name, self.module, function);
        }
        changed
    }

    pub fn tables(&self) -> &'m Tables {
        &self.module.tables
    }

    pub fn effects(&self) -> &'m Effects {
        &self.survey.effects
    }

    pub fn effort(&self) -> Effort {
        self.survey.heat[self.id].effort
    }

    pub fn parameter_fact(&self, index: usize) -> Fact {
        self.survey.flow.fact(Slot::Parameter(Callee::Direct(self.id), index))
    }

    /// What is known of the instruction's result with this index, given what is known of its operands.
    pub fn evaluate(
        &self,
        function: &Function,
        instruction: &Instruction,
        index: usize,
        fact: impl Fn(Value) -> Fact,
    ) -> Fact {
        let tables = self.tables();
        let ty = function.values[instruction.results[index]];
        let constant = |value| fact(value).constant();
        let truth = |holds: bool| Constant::Integer(holds.into());
        let folded = || match instruction.op {
            Op::Constant(constant) => Some(constant),
            Op::Unary(op, value) => fold::unary(op, constant(value)?, ty),
            Op::Binary(op, left, right) => fold::binary(op, constant(left)?, constant(right)?, ty),
            Op::Convert(op, value) => fold::convert(op, constant(value)?, function.values[value], ty),
            Op::Compare(op, left, right) if self.are_distinct(fact(left), fact(right)) => {
                Some(truth(op == Comparison::NotEqual))
            }
            Op::Compare(op, left, right) => Some(truth(fold::compare(op, constant(left)?, constant(right)?))),
            Op::Length(text) if let Some(Constant::Text(text)) = constant(text) => {
                Some(Constant::Integer(tables.texts[text].chars().count() as i64))
            }
            Op::LoadElement(Element { array, index, .. }) if ty.is_integer() => {
                match (constant(array)?, constant(index)?) {
                    (Constant::Text(text), Constant::Integer(index @ 0..NEAREST_CHARACTERS)) => {
                        Some(Constant::Integer(fold::wrap(
                            tables.texts[text].chars().nth(index as usize)? as i64,
                            ty,
                        )))
                    }
                    _ => None,
                }
            }
            Op::InstanceOf { classes, .. } if tables.class_sets[classes].is_empty() => Some(truth(false)),
            Op::InstanceOf { object, classes } => {
                Some(truth(tables.class_sets[classes].binary_search(&fact(object).class(tables)?).is_ok()))
            }
            Op::ClassOf(object) => Some(Constant::Integer(fact(object).class(tables)?.index() as i64)),
            _ => None,
        };
        match instruction.op {
            Op::Unary(Unary::Copy, value) => fact(value),
            Op::Select { then, otherwise, .. } => fact(then).join(fact(otherwise), tables),
            Op::New { class, .. } | Op::Static(class) => Fact::Instance(class),
            Op::NewArray { class, length } => Fact::array(class, fact(length)),
            Op::Length(array) if let Fact::Array(_, length) = fact(array) => Fact::integer(length.into()),
            ref op if let Some(slot) = Slot::read_by(op, index, ty) => self.survey.flow.fact(slot),
            _ => folded().map_or(Fact::Anything, Fact::Constant),
        }
    }

    /// Whether these are references that cannot be the same.
    fn are_distinct(&self, left: Fact, right: Fact) -> bool {
        match (left, right) {
            (Fact::NULL, other) | (other, Fact::NULL) => other.is_not_null(),
            (Fact::Instance(one), Fact::Instance(other) | Fact::InstanceOrNull(other))
            | (Fact::InstanceOrNull(one), Fact::Instance(other)) => one != other,
            _ => false,
        }
    }

    /// What is known of each reference wherever it is used. Unlike a single walk, this sees around loops.
    pub fn reference_facts(&self, function: &Function) -> Vec<Fact> {
        let mut facts = vec![Fact::Anything; function.values.len()];
        for (index, parameter) in function.parameters().iter().enumerate() {
            facts[parameter.index()] = self.parameter_fact(index);
        }
        for instruction in function.instructions() {
            for (index, &result) in instruction.results.iter().enumerate() {
                if function.values[result] == Type::Ref {
                    facts[result.index()] = self.evaluate(function, instruction, index, |_| Fact::Anything);
                }
            }
        }
        let mut bindings = Vec::new();
        function.for_each_edge(|edge| {
            bindings
                .extend(function.bindings(edge).filter(|binding| function.values[binding.0] == Type::Ref));
        });
        bindings.iter().for_each(|binding| facts[binding.0.index()] = Fact::Nothing);
        function.for_each_edge(|edge| {
            function.parameters_for(edge).0.iter().for_each(|given| facts[given.index()] = Fact::Anything);
        });
        bindings.sort_unstable_by_key(|binding| binding.1);
        let mut pending = bindings.clone();
        while let Some((parameter, argument)) = pending.pop() {
            let joined = facts[parameter.index()].join(facts[argument.index()], self.tables());
            if std::mem::replace(&mut facts[parameter.index()], joined) != joined {
                let onward = &bindings[bindings.partition_point(|binding| binding.1 < parameter)..];
                pending.extend(onward.iter().take_while(|binding| binding.1 == parameter));
            }
        }
        facts
    }
}
