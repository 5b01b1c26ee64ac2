//! `JUEJU_GC=verify`: after each collection, checks that every reference is to the start of an object.
//!
//! The nursery is empty then, so a store that missed the write barrier shows as a reference into it.

use super::slot::{Slot, is_in_heap};
use super::{Heap, bitmap, major, old};
use crate::layout::{Table, WORD};
use crate::message::Message;
use crate::object::Object;
use crate::tables;

fn fail(problem: &str, address: usize, frame_pointer: usize) -> ! {
    Message::fatal()
        .text("heap verification failed: ")
        .text(problem)
        .number(address)
        .exit_with_trace(frame_pointer)
}

impl Heap {
    pub(super) fn verify(&self, frame_pointer: usize) {
        let used = self.old.used();
        let mut address = used.start;
        while address < used.end {
            // SAFETY: it is checked to be an object before its size is believed.
            let object = unsafe { Object::at(address) };
            if object.class_number() >= tables::classes().len() || address + object.size() > used.end {
                fail("no object starts at ", address, frame_pointer);
            }
            bitmap::set(address);
            address += object.size();
        }
        let mut check = |slot: Slot| {
            if !self.is_object(slot.get()) {
                fail("no object is referred to by the slot at ", slot.address(), frame_pointer);
            }
        };
        major::for_each_root(frame_pointer, &mut check);
        let mut check_object = |object: Object| object.for_each_slot(&mut check as &mut dyn FnMut(Slot));
        // SAFETY: the loop above has checked the objects.
        unsafe { old::for_each_object(used.clone(), &mut check_object) };
        self.large.objects().for_each(check_object);
        bitmap::clear(used);
    }

    fn is_object(&self, address: usize) -> bool {
        let statics = tables::extent(Table::Data);
        if !address.is_multiple_of(WORD) {
            false
        } else if !is_in_heap(address) {
            address == 0 || (statics.address..statics.address + statics.bytes).contains(&address)
        } else if self.old.used().contains(&address) {
            bitmap::is_set(address)
        } else {
            self.large.objects().any(|array| array.address() == address)
        }
    }
}
