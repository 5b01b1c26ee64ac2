//! Writes the loop that does two turns' sums, and the way to it.

use rustc_hash::FxHashMap;

use super::Jam;
use crate::ir::*;
use crate::optimize::blocks;
use crate::optimize::definitions::use_counts;
use crate::optimize::loops::counted::Counted;

impl Jam {
    /// Gives the values that are now defined in several places.
    pub(super) fn apply(&self, function: &mut Function) -> Vec<Value> {
        let Counted { preheader, header, ref initial, .. } = self.inner;
        let body = function.blocks[header].clone();
        let Terminator::Branch { condition, then, otherwise } = &body.terminator else {
            unreachable!("a counted loop ends in a branch")
        };
        let exit = if then.block == header { otherwise } else { then };
        let results = results_of(function, &body, exit);
        let [take, begin, give_up, finish] = [(); 4].map(|()| blocks::add_like(function, header));
        let is_ready = function.values.push(Type::Bool);
        function.blocks[give_up].terminator =
            Terminator::Jump(Edge { block: header, arguments: initial.clone() });

        [give_up, header].into_iter().for_each(|block| function.blocks[block].is_cold = true);

        let mut ahead = Ahead { function, names: FxHashMap::default(), block: begin, give_up };
        ahead.copy(&self.later_guards);
        ahead.enter_next_turn(&self.outer);
        ahead.follow(&self.way_in, header);
        let (again, done) = (ahead.write_loop(&body, &self.inner), Edge::to(finish));
        let Ahead { function, names, block: latch, .. } = ahead;
        let (then, otherwise) = if then.block == header { (again, done) } else { (done, again) };
        function.blocks[latch].terminator = Terminator::Branch { condition: *condition, then, otherwise };

        let mut variables = vec![is_ready];
        body.for_each_definition(|value| variables.push(value));
        let mut keep = |function: &mut Function, own: Value| {
            let ty = function.values[own];
            let kept = function.append_zero(self.outer.preheader, ty);
            function.append_into(finish, &[kept], Op::copy(*names.get(&own).unwrap_or(&own)));
            variables.push(kept);
            kept
        };
        for result in results {
            let kept = keep(function, result);
            function.append_into(take, &[result], Op::copy(kept));
        }
        let watched: Vec<_> =
            self.watched.iter().map(|&(class, array)| (class, keep(function, array))).collect();
        for (block, truth) in [(self.outer.preheader, 0), (take, 0), (finish, 1)] {
            function.append_into(block, &[is_ready], Op::Constant(Constant::Integer(truth)));
        }
        for block in [take, finish] {
            function.blocks[block].terminator = Terminator::Jump(exit.clone());
        }
        function.blocks[preheader].terminator =
            Terminator::Branch { condition: is_ready, then: Edge::to(take), otherwise: Edge::to(begin) };
        self.blocks.iter().for_each(|&block| watch_stores(function, block, &watched, is_ready));
        variables
    }
}

/// The values that the loop makes for the code after it.
fn results_of(function: &Function, body: &BlockData, exit: &Edge) -> Vec<Value> {
    let (mut uses, mut results) = (use_counts(function), Vec::new());
    body.for_each_operand(|value| uses[value] -= 1);
    body.for_each_definition(|value| {
        results.extend((uses[value] > 0 || exit.arguments.contains(&value)).then_some(value))
    });
    results
}

/// After a store to an array that was read ahead, the result is no longer ready.
fn watch_stores(function: &mut Function, block: Block, watched: &[(ClassId, Value)], is_ready: Value) {
    let stores = function.blocks[block].instructions.iter().filter_map(|instruction| match instruction.op {
        Op::StoreElement(element, _) => Some(element),
        _ => None,
    });
    for stored in stores.collect::<Vec<_>>() {
        for &(_, array) in watched.iter().filter(|read| read.0 == stored.class) {
            let differs =
                function.append(block, Type::Bool, Op::Compare(Comparison::NotEqual, stored.array, array));
            function.append_into(block, &[is_ready], Op::Binary(Binary::And, is_ready, differs));
        }
    }
}

/// Writes the next turn's work, under new names.
struct Ahead<'a> {
    function: &'a mut Function,
    names: FxHashMap<Value, Value>,
    block: Block,
    give_up: Block,
}

impl Ahead<'_> {
    fn name(&self, own: Value) -> Value {
        *self.names.get(&own).unwrap_or(&own)
    }

    fn enter_next_turn(&mut self, outer: &Counted) {
        let (op, step) = outer.advance;
        let next = self.function.append(self.block, Type::I32, Op::Binary(op, outer.counter, step));
        let tested = if outer.looks_ahead { next } else { outer.counter };
        let (low, high) = if outer.rises { (tested, outer.end) } else { (outer.end, tested) };
        let op = if outer.includes_end { Comparison::LessOrEqual } else { Comparison::Less };
        let has_next = self.function.append(self.block, Type::Bool, Op::Compare(op, low, high));
        self.require(has_next, true);
        self.names.insert(outer.counter, next);
    }

    /// Copies blocks that lead from each to the next, and from the last to `end`.
    fn follow(&mut self, way: &[Block], end: Block) {
        for (&block, &next) in way.iter().zip(way[1..].iter().chain([&end])) {
            let data = self.function.blocks[block].clone();
            self.copy(&data.instructions);
            if let Terminator::Branch { condition, then, .. } = &data.terminator {
                self.require(self.name(*condition), then.block == next);
            }
            let mut bindings = Vec::new();
            data.terminator.for_each_edge(|edge| {
                bindings.extend(self.function.bindings(edge).filter(|_| edge.block == next))
            });
            bindings
                .into_iter()
                .for_each(|(parameter, argument)| _ = self.names.insert(parameter, self.name(argument)));
        }
    }

    /// Enters the loop that does both turns' bodies with one counter. Gives the edge to its next turn.
    fn write_loop(&mut self, body: &BlockData, inner: &Counted) -> Edge {
        let header = blocks::add_like(self.function, self.block);
        let (mut initial, mut next) = (inner.initial.clone(), inner.next.clone());
        let others = || body.parameters.iter().zip(&inner.next).filter(|own| *own.0 != inner.counter);
        self.function.blocks[header].parameters = body.parameters.clone();
        self.function.blocks[header].instructions = body.instructions.clone();
        for (&own, _) in others() {
            initial.push(self.name(own));
            self.names.insert(own, self.function.add_parameter(header, self.function.values[own]));
        }
        self.names.remove(&inner.counter);
        self.function.blocks[self.block].terminator =
            Terminator::Jump(Edge { block: header, arguments: initial });
        self.block = header;
        self.copy(&body.instructions);
        next.extend(others().map(|(_, &own)| self.name(own)));
        Edge { block: header, arguments: next }
    }

    fn copy(&mut self, instructions: &[Instruction]) {
        for Instruction { results, mut op, .. } in instructions.iter().cloned() {
            op.for_each_operand_mut(|value| *value = self.name(*value));
            match op {
                Op::Guard { condition, .. } => self.require(condition, true),
                _ => {
                    _ = self.names.insert(
                        results[0],
                        self.function.append(self.block, self.function.values[results[0]], op),
                    )
                }
            }
        }
    }

    fn require(&mut self, condition: Value, truth: bool) {
        let next = blocks::add_like(self.function, self.block);
        let [then, otherwise] = if truth { [next, self.give_up] } else { [self.give_up, next] }.map(Edge::to);
        self.function.blocks[self.block].terminator = Terminator::Branch { condition, then, otherwise };
        self.block = next;
    }
}
