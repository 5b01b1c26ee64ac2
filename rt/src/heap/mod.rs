//! The heap and its collector, which is generational, precise and moving.
//!
//! Generated code allocates by lowering a register through the nursery, and calls here when that is full.
//! Survivors are copied to old space (`minor`), which is now and then marked and compacted (`major`).

mod bitmap;
mod large;
mod major;
mod minor;
mod old;
mod policy;
mod settings;
pub mod slot;
mod statistics;
mod verify;

use core::ops::Range;

use self::bitmap::DirtyList;
use self::large::LargeSpace;
use self::old::OldSpace;
use self::policy::Policy;
use self::settings::Settings;
use self::slot::is_young;
use self::statistics::{Pauses, Statistics};
use crate::cell::Global;
use crate::layout::NURSERY;
use crate::message::Message;
use crate::object::Object;
use crate::region::{List, Region, plan};
use crate::{clock, stack};

/// Under stress, freed memory is filled with this. As a class number or an address it is far out of range.
const POISON: u8 = 0x7b;

/// How many reads are on their way from memory while the collector works on one.
const PREFETCH_DISTANCE: usize = 8;

struct Heap {
    nursery: Region,
    /// Where allocation started after the last collection.
    nursery_top: usize,
    old: OldSpace,
    large: LargeSpace,
    dirty: DirtyList,
    work: List<usize>,
    /// Large arrays that are being marked, each with the index to go on from.
    unfinished_arrays: List<(Object, usize)>,
    /// While compacting, where the first live word of each block is going.
    destinations: List<usize>,
    policy: Policy,
    settings: Settings,
    statistics: Statistics,
}

static HEAP: Global<Heap> = Global::new(Heap {
    nursery: Region::new(plan::YOUNG),
    nursery_top: NURSERY,
    old: OldSpace::new(),
    large: LargeSpace::new(),
    dirty: DirtyList::new(),
    work: List::new(plan::WORK),
    unfinished_arrays: List::new(plan::UNFINISHED_ARRAYS),
    destinations: List::new(plan::DESTINATIONS),
    policy: Policy::INITIAL,
    settings: Settings::DEFAULT,
    statistics: Statistics::ZERO,
});

fn heap() -> &'static mut Heap {
    // SAFETY: each entry to this module takes the heap once. The statistics are printed with it taken only
    // by a program that is ending, and never returns to the first user.
    unsafe { HEAP.borrow() }
}

pub fn initialize() {
    let heap = heap();
    heap.settings = Settings::from_environment();
    heap.policy = Policy::new(&heap.settings);
}

pub fn report_statistics() {
    let heap = heap();
    if heap.settings.statistics {
        heap.statistics.print(heap.size() + heap.policy.nursery_size);
    }
}

impl Heap {
    /// The bytes in use outside the nursery.
    fn size(&self) -> usize {
        self.old.used().len() + self.large.bytes
    }

    fn make_dirty_room(&mut self) {
        self.dirty.make_room(self.old.mapped_bytes() + self.large.mapped_bytes());
    }

    fn timed(&mut self, pauses: fn(&mut Statistics) -> &mut Pauses, work: impl FnOnce(&mut Heap)) {
        let start = self.settings.statistics.then(clock::now);
        work(self);
        if let Some(start) = start {
            pauses(&mut self.statistics).add(clock::now() - start);
        }
    }

    fn poison(&self, freed: Range<usize>) {
        if self.settings.stress {
            // SAFETY: the range held only objects that have died or moved.
            unsafe { (freed.start as *mut u8).write_bytes(POISON, freed.len()) };
        }
    }

    /// Empties the nursery, and collects the rest too if it should not grow by `wanted` bytes as it is.
    fn collect(&mut self, wanted: usize, frame_pointer: usize, allocation_pointer: usize) {
        if allocation_pointer < self.nursery_top {
            self.empty_nursery(allocation_pointer..self.nursery_top, frame_pointer);
        }
        let depth = stack::depth(frame_pointer);
        if self.policy.is_full_collection_due(self.size() + wanted)
            || (self.settings.stress && self.policy.is_stress_due(self.size() + depth))
        {
            self.collect_everything(wanted, frame_pointer);
        }
        if self.settings.verify {
            self.verify(frame_pointer);
        }
    }

    fn empty_nursery(&mut self, used: Range<usize>, frame_pointer: usize) {
        let before = self.old.top;
        self.old.make_room(used.len() + minor::COPY_STEP);
        self.make_dirty_room();
        self.timed(|statistics| &mut statistics.nursery, |heap| heap.collect_nursery(frame_pointer));
        let survived = self.old.top - before;
        self.statistics.collected += used.len();
        self.statistics.promoted += survived;
        self.statistics.peak_heap = self.statistics.peak_heap.max(self.size() + self.policy.nursery_size);
        self.policy.after_nursery_collection(used.len(), survived);
        self.poison(used);
    }

    fn collect_everything(&mut self, wanted: usize, frame_pointer: usize) {
        let (before, top) = (self.size(), self.old.top);
        let is_tight = before + wanted > self.policy.capacity() / 2;
        let thorough = is_tight || self.settings.stress || self.settings.verify;
        self.timed(|statistics| &mut statistics.full, |heap| heap.collect_old(frame_pointer, thorough));
        self.poison(self.old.top..top);
        let live = self.size() + wanted;
        if live > self.policy.capacity() {
            let mut message = Message::fatal();
            message.text("内存不足：需要 ").number(live >> 10).text(" KB，堆的上限是 ");
            message.number(self.policy.limit() >> 10).text(" KB (可用 JUEJU_HEAP 调整)");
            message.exit_with_trace(frame_pointer);
        }
        let traced = self.old.used().len() + stack::depth(frame_pointer);
        self.policy.after_full_collection(before + wanted, live, traced);
        // Room that will soon be filled again is kept, in whichever space is filling the heap.
        let room = self.policy.threshold.saturating_sub(self.size());
        let large_room = if wanted > 0 { room } else { 0 };
        self.old.keep_room(room - large_room + self.policy.nursery_size);
        self.large.keep_room(large_room, wanted);
    }

    /// Starts the empty nursery afresh, with room for at least `bytes`, and gives the allocation pointer.
    fn open_nursery(&mut self, bytes: usize) -> usize {
        let size = if self.settings.stress { bytes } else { self.policy.nursery_size.max(bytes) };
        self.nursery_top = NURSERY + size;
        let end = self.nursery_top + minor::COPY_STEP;
        self.nursery.grow_to(end);
        // SAFETY: the nursery is empty.
        unsafe { self.nursery.shrink_to(end) };
        self.nursery_top
    }
}

/// Makes room for `bytes` in the nursery, and gives the new allocation pointer. `frame_pointer` is that of the
/// generated helper which the allocating function called.
#[unsafe(no_mangle)]
extern "C" fn jueju_collect(bytes: usize, frame_pointer: usize, allocation_pointer: usize) -> usize {
    let heap = heap();
    heap.collect(0, frame_pointer, allocation_pointer);
    heap.open_nursery(bytes)
}

#[repr(C)]
struct LargeArray {
    address: usize,
    allocation_pointer: usize,
}

#[unsafe(no_mangle)]
extern "C" fn jueju_allocate_large(
    header: u64,
    bytes: usize,
    frame_pointer: usize,
    mut allocation_pointer: usize,
) -> LargeArray {
    let heap = heap();
    if heap.settings.stress || heap.policy.is_full_collection_due(heap.size() + bytes) {
        heap.collect(bytes, frame_pointer, allocation_pointer);
        allocation_pointer = heap.open_nursery(0);
    }
    let address = heap.large.allocate(header, bytes);
    heap.make_dirty_room();
    heap.statistics.peak_heap = heap.statistics.peak_heap.max(heap.size() + heap.policy.nursery_size);
    LargeArray { address, allocation_pointer }
}

/// Copies elements that hold references, with the write barrier. The ranges are in bounds.
#[unsafe(no_mangle)]
extern "C" fn jueju_copy_references(from: Object, from_index: u32, to: Object, to_index: u32, count: u32) {
    let stride = to.class().stride as usize;
    let element = |array: Object, index| (array.elements() + index as usize * stride) as *mut u8;
    // SAFETY: the arrays are of one class, and the ranges are in bounds.
    unsafe { element(to, to_index).copy_from(element(from, from_index), count as usize * stride) };
    if !is_young(to.address()) {
        let dirty = &mut heap().dirty;
        to.for_each_element_slot(to_index as usize..to_index as usize + count as usize, |slot| {
            if is_young(slot.get()) {
                dirty.remember(slot);
            }
        });
    }
}
