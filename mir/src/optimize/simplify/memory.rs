//! Remembers what memory holds, and folds a constructor's stores into the allocation before them.
//!
//! Each kind of memory has a version, which changes whenever it may be written. A load is numbered together with
//! the version, so nothing ever has to be struck from the table.

use cranelift_entity::EntityRef;

use super::{Key, Simplifier};
use crate::analysis::{Cfg, Dominators};
use crate::ir::*;
use crate::optimize::context::Context;
use crate::optimize::survey::{KINDS, Kinds, Location};

/// Past this many blocks between a join and its dominator, all of memory is taken to have changed.
const LONGEST_SEARCH: usize = 256;
/// How many objects may wait for their stores at once.
const MOST_HELD: usize = 4;
/// Of the dominator tree.
const USUAL_DEPTH: usize = 12;

pub struct Memory {
    /// For each block on the way down the dominator tree.
    versions: Vec<[u32; KINDS]>,
    latest: u32,
    /// For each block.
    writes: Vec<Kinds>,
    /// For each block, the last join whose search passed it.
    searched_for: Vec<Option<Block>>,
    /// Allocations that are held back, because nothing has used them yet and some fields have no value.
    held: Vec<Instruction>,
}

impl Memory {
    pub fn new(function: &Function, context: &Context) -> Memory {
        let writes = function.blocks.values().map(|block| context.effects().writes_of(block)).collect();
        let searched_for = vec![None; function.blocks.len()];
        Memory {
            versions: Vec::with_capacity(USUAL_DEPTH),
            latest: 0,
            writes,
            searched_for,
            held: Vec::new(),
        }
    }

    pub fn enter(&mut self, block: Block, cfg: &Cfg, dominators: &Dominators) {
        self.versions.push(self.versions.last().copied().unwrap_or([0; KINDS]));
        if cfg.predecessors(block).len() < 2 {
            return;
        }
        let mut between = cfg.predecessors(block).to_vec();
        let (mut written, mut searched) = (0, 0);
        while let Some(passed) = between.pop() {
            if Some(passed) == dominators.parent(block)
                || self.searched_for[passed.index()].replace(block) == Some(block)
            {
                continue;
            }
            searched += 1;
            if searched > LONGEST_SEARCH {
                return self.change(Kinds::MAX);
            }
            written |= self.writes[passed.index()];
            between.extend(cfg.predecessors(passed));
        }
        self.change(written);
    }

    pub fn leave(&mut self) {
        self.versions.pop();
    }

    pub fn change(&mut self, mut kinds: Kinds) {
        self.latest += 1;
        let versions = self.versions.last_mut().expect("a block has been entered");
        if kinds == Kinds::MAX {
            return versions.fill(self.latest);
        }
        while kinds != 0 {
            versions[kinds.trailing_zeros() as usize] = self.latest;
            kinds &= kinds - 1;
        }
    }

    fn version(&self, kind: Kinds) -> u32 {
        self.versions
            .last()
            .and_then(|versions| versions.get(kind.trailing_zeros() as usize))
            .copied()
            .unwrap_or(0)
    }
}

impl Simplifier<'_> {
    pub(super) fn key_of(&self, location: Location, ty: Type) -> Key {
        Key::Loaded(location, ty, self.memory.version(self.context.effects().kind_of(location)))
    }

    fn remember(&mut self, location: Location, value: Value) {
        self.numbered.insert(self.key_of(location, self.function.values[value]), (value, self.block));
    }

    pub(super) fn store(&mut self, instruction: Instruction) {
        let stored = Location::stored_by(&instruction.op);
        if let Some((location, value)) = stored {
            if self.look_up(&self.key_of(location, self.function.values[value])) == Some(value) {
                return;
            }
            if let Location::Field(object, field) = location
                && self.fold_store(object, field, value)
            {
                return self.remember(location, value);
            }
        }
        self.memory.change(self.context.effects().of(&instruction.op).writes);
        if let Some((location, value)) = stored {
            self.remember(location, value);
        }
        self.emit(instruction);
    }

    pub(super) fn allocate(&mut self, instruction: Instruction) {
        let Op::New { class, fields: values } = &instruction.op else { return self.emit(instruction) };
        let tables = self.context.tables();
        let fields = &tables.classes[*class].fields;
        for (index, &field) in fields.iter().enumerate() {
            let Field { ty, mutable, .. } = tables.fields[field];
            // A field that is not mutable may yet get its one value from a call, which changes no version.
            if let Some(value) =
                values.get(index).copied().or_else(|| mutable.then(|| self.constant(Constant::zero(ty), ty)))
            {
                self.remember(Location::Field(instruction.results[0], field), value);
            }
        }
        if values.len() == fields.len() {
            return self.emit(instruction);
        }
        self.release_operands(&instruction.op);
        if self.memory.held.len() == MOST_HELD {
            self.output.push(self.memory.held.remove(0));
        }
        self.memory.held.push(instruction);
    }

    /// Gives the value to the object's allocation, if that is still held back.
    fn fold_store(&mut self, object: Value, field: FieldId, value: Value) -> bool {
        self.release_objects(|held| held == value);
        let Some(position) = self.memory.held.iter().position(|held| held.results[0] == object) else {
            return false;
        };
        let mut allocation = self.memory.held.remove(position);
        let tables = self.context.tables();
        let (mut folded, mut is_complete) = (false, false);
        if let Op::New { class, fields: values } = &mut allocation.op
            && let fields = &tables.classes[*class].fields
            && let Some(index) = fields.iter().position(|&own| own == field)
            && let skipped = &fields[values.len().min(index)..=index]
            && skipped.iter().all(|&passed| passed == field || tables.fields[passed].mutable)
        {
            for &passed in &fields[values.len().min(index + 1)..=index] {
                values
                    .push(self.constant(Constant::zero(tables.fields[passed].ty), tables.fields[passed].ty));
            }
            values[index] = value;
            (folded, is_complete) = (true, values.len() == fields.len());
        }
        if is_complete {
            self.output.push(allocation);
        } else {
            self.memory.held.insert(position, allocation);
        }
        folded
    }

    pub(super) fn release_operands(&mut self, op: &Op) {
        if !self.memory.held.is_empty() {
            op.for_each_operand(|operand| self.release_objects(|held| held == operand));
        }
    }

    pub(super) fn release_objects(&mut self, is_wanted: impl Fn(Value) -> bool) {
        self.output.extend(self.memory.held.extract_if(.., |held| is_wanted(held.results[0])));
    }
}
