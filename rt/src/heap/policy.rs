//! How large the nursery is, and when everything is collected.

use super::settings::{self, Settings};
use crate::layout::MIB;

/// Small enough to stay in the processor's second-level cache.
const SMALLEST_NURSERY: usize = 256 << 10;
/// A nursery grows beyond this only if there is a sign that its survivors would die, given more time.
const MODEST_NURSERY: usize = 4 * MIB;
/// This bounds a nursery pause.
const LARGEST_NURSERY: usize = 32 * MIB;
/// The nursery doubles if more than one part in this many survives...
const GROW_AT_SURVIVAL: usize = 32;
/// ...and halves once less than one part in this many has survived, so many times running.
const SHRINK_AT_SURVIVAL: usize = 512;
const QUIET_COLLECTIONS: usize = 16;

/// The least that the heap may grow between two full collections.
const LEAST_GROWTH: usize = 8 * MIB;
/// Garbage, the nursery and its survivors may together take one and a half times what is alive, or else this.
const LEAST_SPARE: usize = 56 * MIB;
/// A heap that is not growing may still have died. It is collected after this many times its size has
/// passed through the nursery, and more and more rarely while that frees little.
const FIRST_PATIENCE: usize = 32;

/// Under stress, everything is collected after this many allocations and one more for each
/// `STRESS_BYTES` of heap and stack, which keeps the cost linear.
const STRESS_ALLOCATIONS: usize = 8;
const STRESS_BYTES: usize = 512;

pub struct Policy {
    pub nursery_size: usize,
    quiet_collections: usize,
    /// The size of the heap outside the nursery at which everything is collected.
    pub threshold: usize,
    patience: usize,
    /// The size of the heap after the last full collection.
    live: usize,
    /// Whether that collection freed most of what the heap had grown by.
    promoted_in_vain: bool,
    /// The bytes that survived the last nursery collection.
    survived: usize,
    /// Since the last full collection.
    collections: usize,
    allocated: usize,
    limit: Option<usize>,
}

impl Policy {
    pub const INITIAL: Policy = Policy {
        nursery_size: SMALLEST_NURSERY,
        quiet_collections: 0,
        threshold: LEAST_GROWTH,
        patience: FIRST_PATIENCE,
        live: 0,
        promoted_in_vain: false,
        survived: 0,
        collections: 0,
        allocated: 0,
        limit: None,
    };

    pub fn new(settings: &Settings) -> Policy {
        let limit = settings.limit.unwrap_or(usize::MAX);
        Policy {
            nursery_size: SMALLEST_NURSERY.min(nursery_within(limit)),
            threshold: LEAST_GROWTH.min(limit / 2),
            limit: settings.limit,
            ..Policy::INITIAL
        }
    }

    /// The most that the whole heap may take. The system is asked only once a program has grown.
    pub fn limit(&mut self) -> usize {
        *self.limit.get_or_insert_with(settings::default_limit)
    }

    /// The most that may live outside the nursery.
    pub fn capacity(&mut self) -> usize {
        self.limit() - self.nursery_size
    }

    pub fn after_nursery_collection(&mut self, allocated: usize, survived: usize) {
        self.collections += 1;
        self.allocated += allocated;
        self.survived = survived;
        let is_quiet = survived * SHRINK_AT_SURVIVAL < allocated;
        self.quiet_collections = if is_quiet { self.quiet_collections + 1 } else { 0 };
        if survived * GROW_AT_SURVIVAL > allocated && allocated * 2 > self.nursery_size {
            let is_promising = self.promoted_in_vain || survived * 2 < allocated;
            let useful = if is_promising { (self.live / 2).max(LARGEST_NURSERY / 2) } else { 0 };
            let largest = useful.clamp(MODEST_NURSERY, LARGEST_NURSERY).min(nursery_within(self.limit()));
            self.nursery_size = self.nursery_size.max(largest.min(self.nursery_size * 2) & !0xfff);
        } else if self.quiet_collections >= QUIET_COLLECTIONS && self.nursery_size >= 2 * SMALLEST_NURSERY {
            self.nursery_size = (self.nursery_size / 2) & !0xfff;
            self.quiet_collections = 0;
        }
    }

    pub fn is_stress_due(&self, heap_and_stack: usize) -> bool {
        self.collections >= STRESS_ALLOCATIONS + heap_and_stack / STRESS_BYTES
    }

    pub fn is_full_collection_due(&self, heap: usize) -> bool {
        heap > self.threshold || (heap > LEAST_GROWTH && self.allocated / self.patience > heap)
    }

    /// `live` includes what is about to be allocated. A full collection costs in proportion to `traced`, the
    /// bytes of old space and stack, so it is they that the heap may grow by in full.
    pub fn after_full_collection(&mut self, before: usize, live: usize, traced: usize) {
        let was_idle = before <= self.threshold;
        if live < before / 4 * 3 {
            self.patience = FIRST_PATIENCE;
        } else if was_idle {
            self.patience = self.patience.saturating_mul(4);
        }
        self.promoted_in_vain = live * 2 < before + self.live;
        self.live = live;
        self.collections = 0;
        self.allocated = 0;
        let spare = (live + live / 2).max(LEAST_SPARE).saturating_sub(self.nursery_size + self.survived);
        let growth = traced.min(spare).max(live / 2).max(LEAST_GROWTH);
        // What survives the nursery comes on top of the threshold, and must fit as well.
        self.threshold = (live + growth).min(self.capacity().saturating_sub(self.nursery_size));
    }
}

fn nursery_within(limit: usize) -> usize {
    (limit / 16) & !7
}
