//! Calls, guards and terminators: where they can lead, and what is known once they have.

use cranelift_entity::EntityRef;

use super::Simplifier;
use crate::ir::*;
use crate::optimize::definitions::Definition;
use crate::optimize::survey::{Fact, Kinds, Slot};

/// How far into a condition made of `And` and `Or` to look for what it implies.
const DEEPEST_CONDITION: u32 = 4;

/// What the edges seen so far pass to a block parameter.
#[derive(Clone, Copy)]
pub struct Arrival {
    /// The one value that they all pass.
    value: Option<Value>,
    fact: Fact,
    is_seen: bool,
}

impl Arrival {
    pub const NONE: Arrival = Arrival { value: None, fact: Fact::Nothing, is_seen: false };
}

impl Simplifier<'_> {
    /// Only a cycle with several ways in can be entered by an edge that has not been seen yet.
    pub(super) fn may_be_entered(&self, block: Block) -> bool {
        let is_unseen =
            |&from: &Block| self.cfg.leads_backwards(from, block) && !self.dominators.dominates(block, from);
        block == self.function.entry()
            || self.is_entered[block.index()]
            || self.cfg.predecessors(block).iter().any(is_unseen)
    }

    pub(super) fn enter(&mut self) {
        let block = self.block;
        for (index, parameter) in self.function.blocks[block].parameters.clone().into_iter().enumerate() {
            match self.arrivals[parameter.index()] {
                _ if block == self.function.entry() => {
                    self.learn(parameter, self.context.parameter_fact(index))
                }
                _ if self.cfg.starts_cycle(block) => self.learn(parameter, self.fact(parameter)),
                Arrival { value: Some(only), fact, .. } => {
                    self.replace(parameter, only);
                    self.assume(only, fact);
                }
                Arrival { fact, .. } => self.learn(parameter, fact),
            }
        }
        if let &[from] = self.cfg.predecessors(block)
            && let Some((value, case)) = self.case_of(from)
        {
            self.assume_integer(value, case, DEEPEST_CONDITION);
        }
    }

    /// What the terminator of `from` must have found, if its only edge to the current block was taken.
    fn case_of(&self, from: Block) -> Option<(Value, i64)> {
        match &self.function.blocks[from].terminator {
            Terminator::Branch { condition, then, .. } => {
                Some((*condition, (then.block == self.block).into()))
            }
            Terminator::Switch { value, cases, .. } if cases.len() <= super::thread::WIDEST_SWITCH => {
                cases.iter().find(|case| case.1.block == self.block).map(|case| (*value, case.0))
            }
            _ => None,
        }
    }

    fn assume_integer(&mut self, value: Value, integer: i64, depth: u32) {
        let value = self.leader(value);
        let definition = self.definitions.of(value);
        self.assume(value, Fact::integer(integer));
        let Some(depth) = depth.checked_sub(1) else { return };
        let is_bool = self.function.values[value] == Type::Bool;
        match (definition, integer) {
            (Definition::Unary(Unary::Not, inner), _) if is_bool => {
                self.assume_integer(inner, 1 - integer, depth)
            }
            (Definition::Binary(Binary::And, left, right), 1)
            | (Definition::Binary(Binary::Or, left, right), 0)
                if is_bool =>
            {
                self.assume_integer(left, integer, depth);
                self.assume_integer(right, integer, depth);
            }
            (Definition::Compare(op @ (Comparison::Equal | Comparison::NotEqual), left, right), _) => {
                match (self.fact(right).constant(), (op == Comparison::Equal) == (integer == 1)) {
                    (Some(Constant::Integer(equal)), true) => self.assume_integer(left, equal, depth),
                    (Some(Constant::Null), true) => self.assume(left, Fact::NULL),
                    (Some(Constant::Null), false) => self.assume_not_null(left),
                    _ => {}
                }
            }
            (Definition::InstanceOf(object, classes), 1)
                if let [only] = self.context.tables().class_sets[classes][..] =>
            {
                self.assume(object, Fact::Instance(only));
            }
            (Definition::ClassOf(object), _) => {
                self.assume(object, Fact::Instance(ClassId::new(integer as usize)))
            }
            _ => {}
        }
    }

    /// Says whether the guard can be passed.
    pub(super) fn guard(&mut self, mut instruction: Instruction) -> bool {
        let Op::Guard { condition, failure, ref arguments } = instruction.op else { return true };
        match self.definitions.integer(condition) {
            Some(0) => {
                instruction.op =
                    Op::Call(Call { callee: Callee::Direct(failure), arguments: arguments.clone() });
                self.emit(instruction);
                return false;
            }
            Some(_) => {}
            None => {
                self.emit(instruction);
                self.assume_integer(condition, 1, DEEPEST_CONDITION);
            }
        }
        true
    }

    /// Makes a virtual call direct, if only one function can receive it.
    pub(super) fn resolve(&mut self, call: &mut Call) {
        let Callee::Virtual(selector) = call.callee else { return };
        let tables = self.context.tables();
        let targets = &tables.selectors[selector].targets;
        let class = self.fact(call.arguments[0]).class(tables);
        let found = class.and_then(|class| targets.binary_search_by_key(&class, |target| target.0).ok());
        if let Some(target) =
            found.map(|index| targets[index].1).or(self.context.survey.only_targets[selector])
        {
            call.callee = Callee::Direct(target);
        }
    }

    fn may_return(&self, call: &Call) -> bool {
        !matches!(call.callee, Callee::Direct(callee) if self.context.module.functions[callee].never_returns)
    }

    /// Says whether the call can return.
    pub(super) fn call(&mut self, instruction: Instruction) -> bool {
        let Op::Call(call) = &instruction.op else { return true };
        self.memory.change(self.context.effects().of_call(call).writes);
        for (index, &result) in instruction.results.iter().enumerate() {
            self.learn(result, self.context.survey.flow.fact(Slot::Result(call.callee, index)));
        }
        let may_return = self.may_return(call);
        self.emit(instruction);
        may_return
    }

    pub(super) fn terminator(&mut self, mut terminator: Terminator) -> Terminator {
        terminator.for_each_operand_mut(|value| *value = self.leader(*value));
        if let Terminator::Invoke { call, .. } = &mut terminator {
            self.resolve(call);
        }
        if let Some(simpler) = self.simpler(&terminator) {
            self.changed_flow = true;
            return self.terminator(simpler);
        }
        match &terminator {
            Terminator::Branch { condition, then, otherwise } => {
                for (index, (edge, truth)) in [(then, 1), (otherwise, 0)].into_iter().enumerate() {
                    let mark = self.undo.len();
                    if self.cfg.predecessors(edge.block).len() > 1 {
                        self.assume_integer(*condition, truth, DEEPEST_CONDITION);
                    }
                    self.follow(edge, index);
                    self.forget_since(mark);
                }
            }
            Terminator::Invoke { call, normal, unwind } => {
                self.memory.change(Kinds::MAX);
                for (index, result) in
                    Values::from(self.function.parameters_for(normal).0).into_iter().enumerate()
                {
                    self.arrive(
                        result,
                        None,
                        self.context.survey.flow.fact(Slot::Result(call.callee, index)),
                    );
                }
                self.arrive(self.function.blocks[unwind.block].parameters[0], None, Fact::Anything);
                self.follow(normal, 0);
                self.follow(unwind, 1);
            }
            _ => {
                let mut indices = 0..;
                terminator.for_each_edge(|edge| self.follow(edge, indices.next().unwrap_or_default()));
            }
        }
        terminator
    }

    fn simpler(&mut self, terminator: &Terminator) -> Option<Terminator> {
        let jump = |edge: &Edge| Some(Terminator::Jump(edge.clone()));
        match terminator {
            Terminator::Branch { condition: value, .. } | Terminator::Switch { value, .. }
                if let Some(integer) = self.definitions.integer(*value) =>
            {
                jump(super::thread::taken(terminator, integer)?)
            }
            Terminator::Switch { cases, otherwise, .. } if cases.iter().all(|case| case.1 == *otherwise) => {
                jump(otherwise)
            }
            Terminator::Branch { condition, then, otherwise } => {
                if self.turn_into_guard(*condition, otherwise, false) {
                    jump(then)
                } else if self.turn_into_guard(*condition, then, true) {
                    jump(otherwise)
                } else {
                    None
                }
            }
            Terminator::Invoke { call, normal, .. } if !self.context.effects().of_call(call).may_throw => {
                let types = &self.context.module.signature_of(call.callee).results;
                let results: Values = types.iter().map(|&ty| self.new_value(ty)).collect();
                let origin = self.function.blocks[self.block].origin;
                self.call(Instruction { results: results.clone(), op: Op::Call(call.clone()), origin });
                Some(Terminator::Jump(normal.after(&results)))
            }
            _ => None,
        }
    }

    /// If all that the edge leads to is a call that never returns, puts a guard in its place.
    fn turn_into_guard(&mut self, mut condition: Value, edge: &Edge, is_taken_if: bool) -> bool {
        let target = &self.function.blocks[edge.block];
        let [Instruction { op: Op::Call(call), origin, .. }] = &target.instructions[..] else { return false };
        let (Callee::Direct(failure), origin) = (call.callee, *origin) else { return false };
        if self.may_return(call) || !edge.arguments.is_empty() || self.cfg.predecessors(edge.block).len() > 1
        {
            return false;
        }
        let arguments = call.arguments.iter().map(|&argument| self.leader(argument)).collect();
        if is_taken_if {
            condition = self.make(Op::Unary(Unary::Not, condition), Type::Bool);
        }
        self.guard(Instruction {
            results: Values::new(),
            op: Op::Guard { condition, failure, arguments },
            origin,
        });
        true
    }

    /// Notes that the edge, which has this index in the current block's terminator, can be taken.
    fn follow(&mut self, edge: &Edge, index: usize) {
        self.is_entered[edge.block.index()] = true;
        let parameters = Values::from(self.function.parameters_for(edge).1);
        for (parameter, &argument) in parameters.into_iter().zip(&edge.arguments) {
            self.arrive(parameter, Some(argument), self.fact(argument));
        }
        self.look_ahead(edge, index);
    }

    fn arrive(&mut self, parameter: Value, value: Option<Value>, fact: Fact) {
        let before = self.arrivals[parameter.index()];
        self.arrivals[parameter.index()] = Arrival {
            value: value.filter(|_| !before.is_seen || before.value == value),
            fact: before.fact.join(fact, self.context.tables()),
            is_seen: true,
        };
    }
}
