//! Facts about the whole program that code relies on before they can be known.
//!
//! Each holds until it is refuted, which happens at most once. The functions that relied on it are then stale,
//! and are emitted again without it.

use std::collections::BTreeSet;

use jueju_frontend::program::{FieldId, LocalId, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// Every object of this type was built with these very type arguments: no `盒<数>` is seen as a `盒<值>`.
    Exact(Type),
    /// The field is never read before a constructor has stored to it.
    FieldReady(FieldId),
    /// The local is never read by a closure or a local function before it has a value.
    LocalReady(LocalId),
}

#[derive(Default)]
pub struct Assumptions {
    refuted: FxHashSet<Assumption>,
    dependents: FxHashMap<Assumption, Vec<ir::FunctionId>>,
    stale: BTreeSet<ir::FunctionId>,
}

impl Assumptions {
    /// Whether `dependent` may rely on the assumption, as it is then taken to.
    pub fn rely_on(&mut self, assumption: Assumption, dependent: ir::FunctionId) -> bool {
        if self.is_refuted(assumption) {
            return false;
        }
        let dependents = self.dependents.entry(assumption).or_default();
        if dependents.last() != Some(&dependent) {
            dependents.push(dependent);
        }
        true
    }

    pub fn refute(&mut self, assumption: Assumption) {
        if self.refuted.insert(assumption) {
            self.stale.extend(self.dependents.remove(&assumption).unwrap_or_default());
        }
    }

    pub fn is_refuted(&self, assumption: Assumption) -> bool {
        self.refuted.contains(&assumption)
    }

    pub fn next_stale(&mut self) -> Option<ir::FunctionId> {
        self.stale.pop_first()
    }
}
