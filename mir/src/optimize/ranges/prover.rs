//! Proves claims of the form `low <= high + slack`, in true arithmetic, by searching back from the claim.
//!
//! This is the idea of ABCD (Bodík, Gupta and Sarkar), with care for arithmetic that wraps. A claim about a block
//! parameter is proved on each edge that enters the block, assuming the claim for earlier turns of a loop.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::relations::{Point, Relation, Relations};
use crate::ir::*;
use crate::optimize::definitions::{Definition, Definitions, homes};

/// The steps that one search may take, and how deep it may go.
const FUEL: u32 = 120;
const DEEPEST: u32 = 9;
const MOST_EDGES: usize = 4;

/// A value, or zero.
type Term = Option<Value>;

#[derive(Clone, Copy)]
struct Claim {
    low: Term,
    high: Term,
    slack: i128,
}

pub struct Prover<'f> {
    function: &'f Function,
    definitions: Definitions,
    homes: SecondaryMap<Value, Block>,
    relations: Relations,
    /// For each block parameter, what each edge passes. `None` is what an `Invoke` gives.
    arguments: SecondaryMap<Value, SmallVec<[(Term, Point); 2]>>,
    assumed: Vec<Claim>,
    fuel: u32,
    depth: u32,
}

impl<'f> Prover<'f> {
    pub fn new(function: &'f Function) -> Prover<'f> {
        let definitions = Definitions::new(function);
        let mut arguments = function.value_table(SmallVec::new());
        for (block, data) in &function.blocks {
            let mut index = 0;
            data.terminator.for_each_edge(|edge| {
                let at = Point::Leaving(block, index);
                function.parameters_for(edge).0.iter().for_each(|&given| arguments[given].push((None, at)));
                function
                    .bindings(edge)
                    .for_each(|(parameter, argument)| arguments[parameter].push((Some(argument), at)));
                index += 1;
            });
        }
        let relations = Relations::new(function, &definitions);
        Prover {
            function,
            definitions,
            homes: homes(function),
            relations,
            arguments,
            assumed: Vec::new(),
            fuel: 0,
            depth: 0,
        }
    }

    /// False means only that no proof was found.
    pub fn at_most(&mut self, low: Term, high: Term, slack: i128, at: Point) -> bool {
        self.fuel = FUEL;
        self.prove(low, high, slack, at)
    }

    fn prove(&mut self, low: Term, high: Term, slack: i128, at: Point) -> bool {
        let constant = |term: Term| Some(i128::from(self.definitions.integer(term?)?));
        let slack = slack - constant(low).unwrap_or(0) + constant(high).unwrap_or(0);
        let [low, high] = [low, high].map(|term| term.filter(|_| constant(term).is_none()));
        if low == high {
            return slack >= 0;
        }
        let ((least_low, most_low), (least_high, most_high)) = (self.limits(low, 3), self.limits(high, 3));
        if most_low <= least_high + slack {
            return true;
        }
        if let Some(assumed) = self.assumed.iter().find(|claim| (claim.low, claim.high) == (low, high)) {
            return assumed.slack <= slack;
        }
        if least_low > most_high + slack || self.fuel == 0 || self.depth == DEEPEST {
            return false;
        }
        self.fuel -= 1;
        self.depth += 1;
        let claim = Claim { low, high, slack };
        let proved = low.is_some_and(|low| self.by_definition_of_low(low, claim, at))
            || high.is_some_and(|high| self.by_definition_of_high(high, claim, at))
            || self.by_relations(claim, at)
            || self.by_induction(claim);
        self.depth -= 1;
        proved
    }

    fn is_not_negative(&mut self, value: Value, at: Point) -> bool {
        self.prove(None, Some(value), 0, at)
    }

    fn limits_of_type(&self, value: Value) -> (i128, i128) {
        let half = 1 << (self.function.values[value].bits() - 1);
        (-half, half - 1)
    }

    /// The least and the most that the term can be anywhere, looking this deep into how it is made.
    fn limits(&self, term: Term, depth: u32) -> (i128, i128) {
        let Some(value) = term else { return (0, 0) };
        let (least, most) = self.limits_of_type(value);
        let inner = |operand| {
            if depth == 0 { self.limits_of_type(operand) } else { self.limits(Some(operand), depth - 1) }
        };
        let bits = |operand| self.function.values[operand].bits();
        let limits = match self.definitions.of(value) {
            Definition::Constant(Constant::Integer(integer)) => (integer.into(), integer.into()),
            Definition::Length(_) => (0, most),
            Definition::Convert(Conversion::ZeroExtend, narrow) => (0, (1 << bits(narrow)) - 1),
            Definition::Convert(Conversion::Numeric, from) if self.function.values[from].is_integer() => {
                inner(from)
            }
            Definition::Binary(op, left, right) => match (op, inner(left), inner(right)) {
                (Binary::Add, left, right) => (left.0 + right.0, left.1 + right.1),
                (Binary::Subtract, left, right) => (left.0 - right.1, left.1 - right.0),
                (Binary::Multiply, left @ (0.., _), right @ (0.., _)) => (left.0 * right.0, left.1 * right.1),
                (Binary::And, _, (0.., mask)) | (Binary::And, (0.., mask), _) => (0, mask),
                (Binary::RemainderUnsigned, _, (0.., divisor))
                | (Binary::Remainder, (0.., _), (0.., divisor)) => (0, divisor - 1),
                (Binary::Remainder, _, (0.., divisor)) => (1 - divisor, divisor - 1),
                (Binary::ShiftRightUnsigned, _, (count @ 1.., same))
                    if count == same && count < bits(left).into() =>
                {
                    (0, most >> (count - 1))
                }
                _ => (least, most),
            },
            _ => (least, most),
        };
        // Whatever may have wrapped can be anything.
        if least <= limits.0 && limits.0 <= limits.1 && limits.1 <= most { limits } else { (least, most) }
    }

    fn by_definition_of_low(&mut self, low: Value, Claim { high, slack, .. }: Claim, at: Point) -> bool {
        let Definition::Binary(op, left, right) = self.definitions.of(low) else { return false };
        let least = self.limits_of_type(low).0;
        match (op, self.definitions.integer(right).map(i128::from)) {
            // A sum that wraps upwards only gets smaller.
            (Binary::Add, Some(added)) => {
                self.prove(Some(left), high, slack - added, at)
                    && (added >= 0 || self.prove(None, Some(left), added - least, at))
            }
            (Binary::Subtract, _)
            | (
                Binary::ShiftRight | Binary::ShiftRightUnsigned | Binary::Divide | Binary::DivideUnsigned,
                Some(1..),
            ) => {
                self.prove(Some(left), high, slack, at)
                    && self.is_not_negative(left, at)
                    && self.is_not_negative(right, at)
            }
            (Binary::And, _) => [right, left]
                .into_iter()
                .any(|mask| self.prove(Some(mask), high, slack, at) && self.is_not_negative(mask, at)),
            (Binary::Remainder | Binary::RemainderUnsigned, _) => {
                self.prove(Some(right), high, slack + 1, at) && self.prove(None, Some(right), -1, at)
            }
            _ => false,
        }
    }

    fn by_definition_of_high(&mut self, high: Value, Claim { low, slack, .. }: Claim, at: Point) -> bool {
        let Definition::Binary(op, left, right) = self.definitions.of(high) else { return false };
        let most = self.limits_of_type(high).1;
        match (op, self.definitions.integer(right).map(i128::from)) {
            (Binary::Add, Some(added)) => {
                self.prove(low, Some(left), slack + added, at)
                    && (added <= 0 || self.prove(Some(left), None, most - added, at))
            }
            (Binary::Subtract, _) => {
                low.is_none()
                    && slack <= 0
                    && self.prove(Some(right), Some(left), slack, at)
                    && self.is_not_negative(right, at)
            }
            (Binary::ShiftRight | Binary::Remainder | Binary::RemainderUnsigned, _)
            | (Binary::Divide | Binary::DivideUnsigned, Some(1..)) => {
                self.prove(low, None, slack, at) && self.is_not_negative(left, at)
            }
            (Binary::And, _) => {
                self.prove(low, None, slack, at)
                    && (self.is_not_negative(right, at) || self.is_not_negative(left, at))
            }
            _ => false,
        }
    }

    fn by_relations(&mut self, claim: Claim, at: Point) -> bool {
        let about = |term: Term| term.map(|value| self.relations.about(value, at)).unwrap_or_default();
        let (of_low, of_high) = (about(claim.low), about(claim.high));
        of_low.into_iter().chain(of_high).any(|relation| self.by_relation(relation, claim, at))
    }

    fn by_relation(
        &mut self,
        Relation { op, left, right, .. }: Relation,
        Claim { low, high, slack }: Claim,
        at: Point,
    ) -> bool {
        use Comparison::*;
        let (one, other) = (Some(left), Some(right));
        let gap = i128::from(matches!(op, Less | UnsignedLess));
        match op {
            Less | LessOrEqual if low == one => self.prove(other, high, slack + gap, at),
            Less | LessOrEqual => high == other && self.prove(low, one, slack + gap, at),
            UnsignedLess | UnsignedLessOrEqual => {
                let follows = if low == one {
                    self.prove(other, high, slack + gap, at)
                } else if high == one {
                    self.prove(low, None, slack, at)
                } else {
                    high == other && self.prove(low, one, slack + gap, at)
                };
                follows && self.is_not_negative(right, at)
            }
            // What is at most another, and differs from it, is less.
            NotEqual => [(one, other), (other, one)].into_iter().any(|(own, limit)| {
                let is_limit = |term: Term| {
                    term == limit
                        || term.is_none()
                            && self.definitions.integer(right).or(self.definitions.integer(left)).is_some()
                };
                let (bounds_low, bounds_high) = (low == own && is_limit(high), high == own && is_limit(low));
                bounds_low
                    && self.prove(limit, high, slack + 1, at)
                    && !self.prove(limit, high, slack, at)
                    && self.prove(own, limit, 0, at)
                    || bounds_high
                        && self.prove(low, limit, slack + 1, at)
                        && !self.prove(low, limit, slack, at)
                        && self.prove(limit, own, 0, at)
            }),
            Equal => false,
        }
    }

    fn by_induction(&mut self, claim: Claim) -> bool {
        let Claim { low, high, slack } = claim;
        self.assumed.push(claim);
        let proved = self
            .on_every_edge(low, high, |prover, argument, at| prover.prove(argument, high, slack, at))
            || self.on_every_edge(high, low, |prover, argument, at| prover.prove(low, argument, slack, at));
        self.assumed.pop();
        proved
    }

    /// Whether the term is a block parameter for all of whose arguments `holds`, while `fixed` stays the same.
    fn on_every_edge(
        &mut self,
        term: Term,
        fixed: Term,
        holds: impl Fn(&mut Self, Term, Point) -> bool,
    ) -> bool {
        let Some(parameter) = term else { return false };
        let block = self.homes[parameter];
        let is_earlier = |fixed| {
            self.homes[fixed] != block && self.relations.dominators.dominates(self.homes[fixed], block)
        };
        (1..=MOST_EDGES).contains(&self.arguments[parameter].len())
            && fixed.is_none_or(is_earlier)
            && self.arguments[parameter]
                .clone()
                .into_iter()
                .all(|(argument, at)| argument.is_some() && holds(self, argument, at))
    }
}
