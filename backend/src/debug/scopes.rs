//! The tree of inlined calls in one function, with the code and the locals of each.

use std::iter::successors;
use std::ops::Range;

use jueju_mir::ir::{Function, Origin, OriginData, SourceFunctionId, Tables};
use rustc_hash::FxHashMap;

use super::{Description, Local};

/// One copy of a function's body: the function, and the call that it was inlined at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeKey(SourceFunctionId, Option<Origin>);

impl ScopeKey {
    pub fn of(origin: OriginData) -> ScopeKey {
        ScopeKey(origin.function, origin.inlined_at)
    }
}

#[derive(Default)]
pub struct Scope {
    /// The function that was inlined, and the user's line that led to it.
    pub function: Option<SourceFunctionId>,
    pub call: Option<OriginData>,
    pub ranges: Vec<Range<u32>>,
    pub locals: Vec<Local<u32>>,
    pub children: Vec<usize>,
}

/// The innermost line of the user's that the origin is, or was inlined into.
pub fn visible(function: &Function, tables: &Tables, origin: Origin) -> Option<OriginData> {
    let caller = |data: &OriginData| data.inlined_at.map(|origin| function.origins[origin]);
    successors(Some(function.origins[origin]), caller)
        .find(|data| data.line != 0 && !tables.source_functions[data.function].in_library)
}

/// The first scope is the function itself.
pub fn of(function: &Function, tables: &Tables, description: &Description) -> Vec<Scope> {
    let mut tree = Tree { function, tables, scopes: vec![Scope::default()], indices: FxHashMap::default() };
    for (range, origin) in &description.lines {
        tree.cover(visible(function, tables, *origin), range);
    }
    for local in &description.locals {
        let origin = function.origins[local.origin];
        let index =
            if origin.inlined_at.is_none() { Some(&0) } else { tree.indices.get(&ScopeKey::of(origin)) };
        if let Some(&index) = index {
            tree.scopes[index].locals.push(*local);
        }
    }
    tree.scopes
}

struct Tree<'a> {
    function: &'a Function,
    tables: &'a Tables,
    scopes: Vec<Scope>,
    indices: FxHashMap<ScopeKey, usize>,
}

impl Tree<'_> {
    /// Adds code to the scope of its origin and to all around that, and gives the scope's index.
    fn cover(&mut self, origin: Option<OriginData>, range: &Range<u32>) -> usize {
        let Some(origin @ OriginData { inlined_at: Some(inlined_at), .. }) = origin else { return 0 };
        let call = visible(self.function, self.tables, inlined_at);
        let parent = self.cover(call, range);
        let index = *self.indices.entry(ScopeKey::of(origin)).or_insert_with(|| {
            let index = self.scopes.len();
            self.scopes.push(Scope { function: Some(origin.function), call, ..Scope::default() });
            self.scopes[parent].children.push(index);
            index
        });
        match self.scopes[index].ranges.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => self.scopes[index].ranges.push(range.clone()),
        }
        index
    }
}
