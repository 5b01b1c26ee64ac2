//! Passes and returns small objects as their fields, in calls that were not inlined.
//!
//! Only the signature changes here. The object is taken apart on one side of the call and made again on the other,
//! and the passes within each function then find that neither needs it.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::is_bare;
use super::webs::Webs;
use crate::ir::*;
use crate::optimize::definitions::{Definition, Definitions};
use crate::optimize::survey::{Effort, Fact, Slot, Survey};
use crate::optimize::{blocks, parallel};

const MOST_FIELDS: usize = 6;
const MOST_PARAMETERS: usize = 14;

/// An object as the fields that are passed for it.
#[derive(Clone)]
struct Shape {
    class: ClassId,
    fields: SmallVec<[FieldId; 4]>,
    /// A `Bool` comes first, which is false for null.
    may_be_null: bool,
}

#[derive(Clone, Default)]
struct Plan {
    /// By the index of the parameter, in order.
    parameters: Vec<(usize, Shape)>,
    result: Option<Shape>,
}

/// What one call site would gain.
enum Vote {
    PassesNew(FunctionId, usize),
    Result(FunctionId, i32),
}

/// Gives the functions that have changed.
pub fn unbox_signatures(module: &mut Module, survey: &mut Survey) -> Vec<FunctionId> {
    let plans = make_plans(module, survey);
    let is_planned = |call: &Call| matches!(call.callee, Callee::Direct(callee) if plans[callee].is_some());
    if plans.values().all(Option::is_none) {
        return Vec::new();
    }
    let mut changed = Vec::new();
    for (id, function) in &mut module.functions {
        let rewriter = Rewriter { tables: &module.tables, plans: &plans };
        if plans[id].is_some() || function.blocks.values().flat_map(BlockData::calls).any(is_planned) {
            changed.push(id);
            rewriter.rewrite_calls(function);
            if let Some(plan) = &plans[id] {
                update_facts(survey, id, &function.signature, plan);
                rewriter.rewrite_definition(function, plan);
            }
            blocks::sort(function);
        }
    }
    changed
}

fn make_plans(module: &Module, survey: &Survey) -> SecondaryMap<FunctionId, Option<Plan>> {
    let hot: Vec<_> = module.functions.keys().filter(|&id| survey.heat[id].effort == Effort::Full).collect();
    let mut offers = SecondaryMap::<FunctionId, Plan>::new();
    let mut votes = Vec::new();
    for (id, offer, own_votes) in parallel::improve(hot, |id| examine(module, survey, id)) {
        offers[id] = offer;
        votes.extend(own_votes);
    }
    // These are called in ways that have no call site to rewrite.
    let targets = module.tables.selectors.values().flat_map(|selector| &selector.targets);
    targets.for_each(|target| offers[target.1] = Plan::default());
    let mut passed_new = SecondaryMap::<FunctionId, SmallVec<[usize; 2]>>::new();
    let mut result_votes = SecondaryMap::<FunctionId, i32>::new();
    for vote in votes {
        match vote {
            Vote::PassesNew(callee, index) => passed_new[callee].push(index),
            Vote::Result(callee, vote) => result_votes[callee] += vote,
        }
    }
    let plans = offers.iter_mut().map(|(id, offer)| {
        let mut plan = std::mem::take(offer);
        let mut room = MOST_PARAMETERS.saturating_sub(module.functions[id].signature.parameters.len());
        plan.parameters.retain(|(index, shape)| {
            passed_new[id].contains(index)
                && room.checked_sub(shape.fields.len()).map(|left| room = left).is_some()
        });
        plan.result.take_if(|_| result_votes[id] <= 0);
        (id, (!plan.parameters.is_empty() || plan.result.is_some()).then_some(plan))
    });
    plans.collect()
}

/// What the function could take and give as fields, and what it would like of those that it calls.
fn examine(module: &Module, survey: &Survey, id: FunctionId) -> (FunctionId, Plan, Vec<Vote>) {
    let (function, tables) = (&module.functions[id], &module.tables);
    let definitions = Definitions::new(function);
    let webs = Webs::new(function, &definitions, |argument| !is_bare(&definitions, argument));
    let mut offer = Plan::default();
    if survey.heat[id].depth > 0 && !function.never_returns {
        for (index, &parameter) in function.parameters().iter().enumerate() {
            let web = webs.get(parameter);
            if let Fact::Instance(class) = survey.flow.fact(Slot::Parameter(Callee::Direct(id), index))
                && tables.classes[class].element.is_none()
                && web.stays_inside()
                && !web.is_stored_to
                && !web.is_passed
                && web.loaded.len() <= MOST_FIELDS
                && web.loaded.iter().all(|field| {
                    !tables.fields[*field].mutable && tables.classes[class].fields.contains(field)
                })
            {
                offer
                    .parameters
                    .push((index, Shape { class, fields: web.loaded.clone(), may_be_null: false }));
            }
        }
        offer.result = fresh_result(module, survey, id, &definitions, &webs);
    }
    let mut votes = Vec::new();
    for data in function.blocks.values().filter(|data| !data.is_cold) {
        for call in data.calls() {
            let Callee::Direct(callee) = call.callee else { continue };
            let new = call
                .arguments
                .iter()
                .enumerate()
                .filter(|it| matches!(definitions.of(*it.1), Definition::New(_)));
            votes.extend(new.map(|(index, _)| Vote::PassesNew(callee, index)));
        }
        for (callee, result) in direct_results(function, data) {
            votes.push(Vote::Result(callee, if webs.get(result).escapes { -1 } else { 1 }));
        }
    }
    (id, offer, votes)
}

/// The block's direct calls that have one result, with that result.
fn direct_results<'f>(
    function: &'f Function,
    data: &'f BlockData,
) -> impl Iterator<Item = (FunctionId, Value)> + 'f {
    let plain = data.instructions.iter().filter_map(|instruction| match &instruction.op {
        Op::Call(call) => Some((call.callee, &instruction.results[..])),
        _ => None,
    });
    let invoked = match &data.terminator {
        Terminator::Invoke { call, normal, .. } => Some((call.callee, function.parameters_for(normal).0)),
        _ => None,
    };
    plain.chain(invoked).filter_map(|found| match found {
        (Callee::Direct(callee), &[result]) => Some((callee, result)),
        _ => None,
    })
}

/// The shape of the result, if that is always null or an object that nothing else refers to.
fn fresh_result(
    module: &Module,
    survey: &Survey,
    id: FunctionId,
    definitions: &Definitions,
    webs: &Webs,
) -> Option<Shape> {
    let function = &module.functions[id];
    if function.signature.results != [Type::Ref] {
        return None;
    }
    let fact = survey.flow.fact(Slot::Result(Callee::Direct(id), 0));
    let (Fact::Instance(class) | Fact::InstanceOrNull(class)) = fact else { return None };
    let mut is_fresh = SecondaryMap::<Value, bool>::new();
    function
        .for_each_edge(|edge| function.bindings(edge).for_each(|(parameter, _)| is_fresh[parameter] = true));
    function.for_each_edge(|edge| {
        function.parameters_for(edge).0.iter().for_each(|&given| is_fresh[given] = false)
    });
    for instruction in function.instructions() {
        if let Op::New { .. } | Op::Call(Call { callee: Callee::Direct(_), .. }) = instruction.op
            && !matches!(&instruction.op, Op::Call(call) if call.callee != Callee::Direct(id))
        {
            instruction.results.iter().for_each(|&result| is_fresh[result] = true);
        }
    }
    let returned =
        function.values.keys().filter(|&value| webs.get(value).is_returned && !definitions.is_null(value));
    let fields = &module.tables.classes[class].fields;
    let all_fresh = { returned }.all(|value| is_fresh[value] && !webs.get(value).escapes);
    (all_fresh && (1..=MOST_FIELDS).contains(&fields.len())).then(|| Shape {
        class,
        fields: fields[..].into(),
        may_be_null: !fact.is_not_null(),
    })
}

fn update_facts(survey: &mut Survey, id: FunctionId, old: &Signature, plan: &Plan) {
    let (flow, callee) = (&mut survey.flow, Callee::Direct(id));
    let of_field = |&field| flow.fact(Slot::Field(field));
    let parameters = (0..old.parameters.len()).flat_map(|index| match plan.shape_of(index) {
        Some(shape) => shape.fields.iter().map(of_field).collect(),
        None => vec![flow.fact(Slot::Parameter(callee, index))],
    });
    let results = match &plan.result {
        Some(shape) if shape.may_be_null => vec![Fact::Anything; shape.fields.len() + 1],
        Some(shape) => shape.fields.iter().map(of_field).collect(),
        None => (0..old.results.len()).map(|index| flow.fact(Slot::Result(callee, index))).collect(),
    };
    flow.replace_signature(id, parameters.collect(), results);
}

impl Plan {
    fn shape_of(&self, parameter: usize) -> Option<&Shape> {
        self.parameters.iter().find(|planned| planned.0 == parameter).map(|planned| &planned.1)
    }
}

struct Rewriter<'r> {
    tables: &'r Tables,
    plans: &'r SecondaryMap<FunctionId, Option<Plan>>,
}

impl Rewriter<'_> {
    fn types(&self, shape: &Shape) -> Vec<Type> {
        let fields = shape.fields.iter().map(|&field| self.tables.fields[field].ty);
        shape.may_be_null.then_some(Type::Bool).into_iter().chain(fields).collect()
    }

    fn load(&self, function: &mut Function, block: Block, object: Value, shape: &Shape) -> Values {
        let fields = shape.fields.iter();
        fields
            .map(|&field| {
                function.append(block, self.tables.fields[field].ty, Op::LoadField { object, field })
            })
            .collect()
    }

    fn remake(&self, function: &mut Function, block: Block, parts: &[Value], shape: &Shape) -> Op {
        let fields = self.tables.classes[shape.class].fields.iter().map(|field| {
            let passed = shape.fields.iter().position(|passed| passed == field);
            passed.map_or_else(
                || function.append_zero(block, self.tables.fields[*field].ty),
                |index| parts[index],
            )
        });
        Op::New { class: shape.class, fields: fields.collect() }
    }

    /// Passes the fields of the arguments, and gives the plan of the callee.
    fn rewrite_arguments(&self, function: &mut Function, block: Block, call: &mut Call) -> Option<&Plan> {
        let Callee::Direct(callee) = call.callee else { return None };
        let plan = self.plans[callee].as_ref()?;
        for (index, shape) in plan.parameters.iter().rev() {
            let object = call.arguments.remove(*index);
            call.arguments.insert_many(*index, self.load(function, block, object, shape));
        }
        Some(plan)
    }

    /// Makes a block that takes the parts of a result, and passes the object on along `onward`.
    fn receive(&self, function: &mut Function, model: Block, shape: &Shape, onward: &Edge) -> Block {
        let first = blocks::add_like(function, model);
        let parts: Values =
            self.types(shape).into_iter().map(|ty| function.add_parameter(first, ty)).collect();
        let passing = |object| onward.after(&[object]);
        let mut block = first;
        if shape.may_be_null {
            block = blocks::add_like(function, model);
            let (then, otherwise) = (Edge::to(block), passing(function.append_zero(first, Type::Ref)));
            function.blocks[first].terminator = Terminator::Branch { condition: parts[0], then, otherwise };
        }
        let new = self.remake(function, block, &parts[usize::from(shape.may_be_null)..], shape);
        function.blocks[block].terminator = Terminator::Jump(passing(function.append(block, Type::Ref, new)));
        first
    }

    fn rewrite_calls(&self, function: &mut Function) {
        function.rewrite_instructions(|function, block, _, mut op| {
            if let Op::Call(call) = &mut op {
                self.rewrite_arguments(function, block, call);
            }
            Some(op)
        });
        for block in function.blocks.keys() {
            let mut terminator =
                std::mem::replace(&mut function.blocks[block].terminator, Terminator::Unreachable);
            if let Terminator::Invoke { call, normal, .. } = &mut terminator
                && let Some(Plan { result: Some(shape), .. }) = self.rewrite_arguments(function, block, call)
            {
                *normal = Edge::to(self.receive(function, block, shape, normal));
            }
            function.blocks[block].terminator = terminator;
            self.rewrite_results(function, block);
        }
    }

    /// Splits the block after each call whose result is unboxed, from the last to the first.
    fn rewrite_results(&self, function: &mut Function, block: Block) {
        for index in (0..function.blocks[block].instructions.len()).rev() {
            let Op::Call(Call { callee: Callee::Direct(callee), .. }) =
                function.blocks[block].instructions[index].op
            else {
                continue;
            };
            let Some(Plan { result: Some(shape), .. }) = &self.plans[callee] else { continue };
            let parts: Values = self.types(shape).into_iter().map(|ty| function.values.push(ty)).collect();
            let data = &mut function.blocks[block];
            let rest = BlockData {
                parameters: std::mem::replace(&mut data.instructions[index].results, parts.clone()),
                instructions: data.instructions.split_off(index + 1),
                terminator: std::mem::replace(&mut data.terminator, Terminator::Unreachable),
                ..*data
            };
            let rest = function.blocks.push(rest);
            let receiver = self.receive(function, block, shape, &Edge::to(rest));
            function.blocks[block].terminator = Terminator::Jump(Edge { block: receiver, arguments: parts });
        }
    }

    fn rewrite_definition(&self, function: &mut Function, plan: &Plan) {
        let entry = function.entry();
        let body = std::mem::take(&mut function.blocks[entry].instructions);
        for (index, shape) in plan.parameters.iter().rev() {
            let parts: Values = self.types(shape).into_iter().map(|ty| function.values.push(ty)).collect();
            let object = function.blocks[entry].parameters.remove(*index);
            let new = self.remake(function, entry, &parts, shape);
            function.append_into(entry, &[object], new);
            function.blocks[entry].parameters.insert_many(*index, parts);
        }
        function.blocks[entry].instructions.extend(body);
        function.signature.parameters =
            function.parameters().iter().map(|&value| function.values[value]).collect();
        if let Some(shape) = &plan.result {
            function.signature.results = self.types(shape);
            function.blocks.keys().for_each(|block| self.rewrite_return(function, block, shape));
        }
    }

    fn rewrite_return(&self, function: &mut Function, mut block: Block, shape: &Shape) {
        let Terminator::Return(ref results) = function.blocks[block].terminator else { return };
        let (object, mut parts) = (results[0], Values::new());
        if shape.may_be_null {
            let (present, absent) = (blocks::add_like(function, block), blocks::add_like(function, block));
            let zeros = self.types(shape).into_iter().map(|ty| function.append_zero(absent, ty)).collect();
            function.blocks[absent].terminator = Terminator::Return(zeros);
            let null = function.append_zero(block, Type::Ref);
            let condition =
                function.append(block, Type::Bool, Op::Compare(Comparison::NotEqual, object, null));
            let (then, otherwise) = (Edge::to(present), Edge::to(absent));
            function.blocks[block].terminator = Terminator::Branch { condition, then, otherwise };
            parts.push(function.append_integer(present, Type::Bool, 1));
            block = present;
        }
        parts.extend(self.load(function, block, object, shape));
        function.blocks[block].terminator = Terminator::Return(parts);
    }
}
