//! Does several turns of a loop over arrays of numbers at once, in the lanes of vectors.
//!
//! Each lane does exactly what its turn would have. Only sums of integers are regrouped, which cannot change them;
//! a sum of reals takes its terms out of the lanes, in order.
//!
//! The new loop is written on trial, in blocks that nothing leads to, and is given up at the first thing that has
//! no counterpart in vectors.

mod lanes;

use rustc_hash::FxHashMap;

use super::counted::Offset;
use super::strip::{FastLoop, Strip};
use crate::ir::*;
use crate::optimize::definitions::Definition;
use crate::optimize::fold;
use lanes::Parts;

/// A turn fills one vector of the narrowest elements, and at least this many of the widest elements or sums.
const FEWEST_VECTORS: u32 = 2;
const LARGEST_LOOP: usize = 160;

struct Access {
    element: Element,
    offset: Offset,
    bits: u32,
    is_store: bool,
}

struct Vectorizer<'v> {
    strip: &'v Strip<'v>,
    function: &'v mut Function,
    fast: FastLoop,
    /// The fast loop's counter, which is that of its first lane.
    counter: Value,
    parts: FxHashMap<Value, Parts>,
    /// For each sum, the value that is its total so far in this turn, and what stands for that.
    totals: Vec<(Value, Value)>,
}

pub fn fast_loop(strip: &Strip, function: &mut Function, tables: &Tables) -> Option<FastLoop> {
    let accesses = accesses(strip, function, tables)?;
    let widths = || accesses.iter().map(|access| access.bits);
    let sums = strip.body.parameters.iter().filter(|&&own| own != strip.counted.counter);
    let widest = widths().chain(sums.map(|&sum| function.values[sum].bits())).max()?;
    let turns = (VECTOR_BITS / widths().min()?).max(FEWEST_VECTORS * VECTOR_BITS / widest);
    let distinct_arrays = separate(&accesses)?;
    let fast = FastLoop { distinct_arrays, ..strip.new_fast_loop(function, turns as usize) };
    let (counter, parts) = (strip.counted.counter, FxHashMap::default());
    let mut vectorizer = Vectorizer { strip, function, fast, counter, parts, totals: Vec::new() };
    vectorizer.begin()?;
    strip.body.instructions.iter().try_for_each(|instruction| vectorizer.instruction(instruction))?;
    let fast = vectorizer.end()?;
    let most = LARGEST_LOOP.min(fast.turns * strip.body.instructions.len());
    (function.blocks[fast.body].instructions.len() <= most).then_some(fast)
}

/// The loads and stores of elements, provided that each moves along with the counter.
fn accesses(strip: &Strip, function: &Function, tables: &Tables) -> Option<Vec<Access>> {
    let mut accesses = Vec::new();
    for Instruction { results, op, .. } in &strip.body.instructions {
        let (element, moved, is_store) = match *op {
            Op::LoadElement(element) => (element, results[0], false),
            Op::StoreElement(element, value) => (element, value, true),
            _ => continue,
        };
        let is_one_part =
            tables.classes[element.class].element.as_ref().is_some_and(|parts| parts.len() == 1);
        let offset = strip.counting.offset_of(strip.id, strip.counted.counter, element.index);
        let offset = offset.filter(|_| is_one_part && strip.is_invariant(element.array))?;
        accesses.push(Access {
            element,
            offset,
            bits: function.values[moved].vector()?.lane().bits(),
            is_store,
        });
    }
    Some(accesses)
}

/// The pairs of arrays that must differ, so that no turn touches an element that another stores to.
fn separate(accesses: &[Access]) -> Option<Vec<(Value, Value)>> {
    let mut pairs = Vec::new();
    for stored in accesses.iter().filter(|access| access.is_store) {
        let alike = accesses.iter().filter(|other| other.element.class == stored.element.class);
        for other in alike.filter(|other| other.offset != stored.offset) {
            let pair = (stored.element.array, other.element.array);
            pairs.push((pair.0 != pair.1).then_some(pair)?);
        }
    }
    pairs.dedup();
    Some(pairs)
}

impl Vectorizer<'_> {
    /// Gives the fast loop its parameters. All but the counter must be sums. One of integers starts at zero.
    fn begin(&mut self) -> Option<()> {
        for (index, &own) in self.strip.body.parameters.iter().enumerate() {
            let ty = self.function.values[own];
            if index == self.strip.counted.position {
                self.counter = self.function.add_parameter(self.fast.body, ty);
                continue;
            }
            if ty != Type::F64 {
                self.fast.initial[index] = ty.is_integer().then(|| self.uniform_integer(0, ty))??;
            }
            let ty = self.function.values[self.fast.initial[index]];
            self.totals.push((own, self.function.add_parameter(self.fast.body, ty)));
        }
        Some(())
    }

    /// Loads, stores and sums keep their order. Other arithmetic is done when one of those asks for it.
    fn instruction(&mut self, Instruction { results, op, .. }: &Instruction) -> Option<()> {
        match *op {
            Op::LoadElement(element) => {
                let ty = self.function.values[results[0]];
                let (places, vector) = (self.places(element, ty)?, ty.vector()?);
                let loaded = places.into_iter().map(|at| self.append(vector, Op::LoadElement(at))).collect();
                let loaded = if ty == Type::Bool { self.negate(loaded) } else { loaded };
                self.parts.insert(results[0], loaded);
            }
            Op::StoreElement(element, value) => {
                let ty = self.function.values[value];
                let parts = self.parts_of(value)?;
                let parts = if ty == Type::Bool { self.ones_from_masks(parts, Type::I8)? } else { parts };
                for (place, part) in self.places(element, ty)?.into_iter().zip(parts) {
                    self.function.append_into(self.fast.body, &[], Op::StoreElement(place, part));
                }
            }
            Op::Binary(op @ (Binary::Add | Binary::Subtract), total, term) if self.is_total(total) => {
                self.add_to_total(op, total, term, results[0])?
            }
            Op::Binary(Binary::Add, term, total) if self.is_total(total) => {
                self.add_to_total(Binary::Add, total, term, results[0])?
            }
            _ if Definition::of(op).is_harmless() => {}
            // Reals divide without any test.
            Op::Binary(Binary::Divide, left, _) if self.function.values[left].is_real() => {}
            _ => return None,
        }
        Some(())
    }

    /// Where each vector of an access starts.
    fn places(&mut self, element: Element, ty: Type) -> Option<Vec<Element>> {
        let Strip { counting, id, counted, .. } = self.strip;
        let Offset { outside, constant } = counting.offset_of(*id, counted.counter, element.index)?;
        let first = match outside {
            Some(outside) => self.append(Type::I32, Op::Binary(Binary::Add, self.counter, outside)),
            None => self.counter,
        };
        let starts = (0..self.fast.turns as i64).step_by(ty.vector()?.lane_count());
        Some(starts.map(|start| Element { index: self.plus(first, constant + start), ..element }).collect())
    }

    fn is_total(&self, value: Value) -> bool {
        self.totals.iter().any(|total| total.0 == value)
    }

    /// The old total is forgotten, so any other use of it finds a parameter that has no lanes, and fails.
    fn add_to_total(&mut self, op: Binary, total: Value, term: Value, result: Value) -> Option<()> {
        let position = self.totals.iter().position(|own| own.0 == total)?;
        let (parts, before) = (self.parts_of(term)?, self.totals[position].1);
        let ty = self.function.values[before];
        let after = if ty == Type::F64 {
            // A second term in the same turn would have to go between the lanes of the first.
            self.strip.body.parameters.contains(&total).then_some(())?;
            let lanes = parts.into_iter().flat_map(|part| [(part, false), (part, true)]);
            lanes.fold(before, |sum, (part, is_high)| {
                let term = self.append(ty, Op::Convert(Conversion::Half { is_high }, part));
                self.append(ty, Op::Binary(op, sum, term))
            })
        } else {
            let term =
                parts.into_iter().reduce(|sum, part| self.append(ty, Op::Binary(Binary::Add, sum, part)))?;
            self.append(ty, Op::Binary(op, before, term))
        };
        self.totals[position] = (result, after);
        Some(())
    }

    fn end(mut self) -> Option<FastLoop> {
        let counted = &self.strip.counted;
        let mut totals = std::mem::take(&mut self.totals).into_iter();
        for (index, &next) in counted.next.iter().enumerate() {
            let (next, last) = if index == counted.position {
                let counter = self.plus(self.counter, self.fast.turns as i64);
                (counter, counter)
            } else {
                let (_, total) = totals.next().filter(|total| total.0 == next)?;
                (total, self.finish_sum(total, counted.initial[index]))
            };
            self.fast.next.push(next);
            self.fast.last.push(last);
        }
        Some(self.fast)
    }

    fn finish_sum(&mut self, total: Value, start: Value) -> Value {
        let (ty, finish) = (self.function.values[start], self.fast.finish);
        if ty == Type::F64 {
            return total;
        }
        let sum = self.function.append(finish, ty, Op::Convert(Conversion::SumLanes, total));
        self.function.append(finish, ty, Op::Binary(Binary::Add, start, sum))
    }

    fn plus(&mut self, index: Value, constant: i64) -> Value {
        let constant = fold::wrap(constant, Type::I32);
        let constant = self.function.append_integer(self.fast.setup, Type::I32, constant);
        self.append(Type::I32, Op::Binary(Binary::Add, index, constant))
    }

    fn append(&mut self, ty: Type, op: Op) -> Value {
        self.function.append(self.fast.body, ty, op)
    }
}
