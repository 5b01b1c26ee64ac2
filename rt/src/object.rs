//! Views of the objects that generated code passes to the runtime.
//!
//! Each is the object's address, and is valid for one call: no runtime function that is given an object
//! lets the collector run.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::slice;

use crate::cell::Global;
use crate::layout::{Class, LENGTH_OFFSET, Table, WORD};
use crate::tables;

/// Any object.
#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Object(usize);

impl Object {
    /// # Safety
    /// An object starts at the address, and stays there while the result is in use.
    pub unsafe fn at(address: usize) -> Object {
        Object(address)
    }

    pub fn address(self) -> usize {
        self.0
    }

    pub fn class_number(self) -> usize {
        // SAFETY: every object starts with its class number.
        unsafe { *(self.0 as *const u32) as usize }
    }

    pub fn class(self) -> &'static Class {
        // SAFETY: the table has an entry for each class number.
        unsafe { tables::classes().get_unchecked(self.class_number()) }
    }

    /// Meaningless unless this is an array.
    pub fn length(self) -> usize {
        // SAFETY: every object is at least one word long.
        unsafe { *((self.0 + LENGTH_OFFSET as usize) as *const u32) as usize }
    }

    /// The address of an array's first element.
    pub fn elements(self) -> usize {
        self.0 + self.class().size as usize
    }

    /// In bytes. The stride of an object that is not an array is zero, so one formula serves both.
    pub fn size(self) -> usize {
        let class = self.class();
        (class.size as usize + class.stride as usize * self.length() + WORD - 1) & !(WORD - 1)
    }
}

/// A 组 of numbers of type `T`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Array<T>(Object, PhantomData<T>);

impl<T> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: the library's declaration of the function gives the elements this type.
        unsafe { slice::from_raw_parts(self.0.elements() as *const T, self.0.length()) }
    }
}

impl<T> DerefMut for Array<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as above; and the library never passes one array twice to a function that writes.
        unsafe { slice::from_raw_parts_mut(self.0.elements() as *mut T, self.0.length()) }
    }
}

/// A 文.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text(Object);

/// The scalar values of a 文, as they are stored.
pub enum Units<'a> {
    Narrow(&'a [u8]),
    Medium(&'a [u16]),
    Wide(&'a [u32]),
}

impl Text {
    pub fn len(&self) -> usize {
        self.0.length()
    }

    pub fn units(&self) -> Units<'_> {
        let (start, length) = (self.0.elements(), self.len());
        // SAFETY: the class number of a 文 says how wide its elements are.
        unsafe {
            match self.0.class_number() {
                0 => Units::Narrow(slice::from_raw_parts(start as *const u8, length)),
                1 => Units::Medium(slice::from_raw_parts(start as *const u16, length)),
                _ => Units::Wide(slice::from_raw_parts(start as *const u32, length)),
            }
        }
    }

    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        let units = self.units();
        (0..self.len()).map(move |index| {
            to_char(match units {
                Units::Narrow(units) => units[index].into(),
                Units::Medium(units) => units[index].into(),
                Units::Wide(units) => units[index],
            })
        })
    }
}

pub fn to_char(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[unsafe(no_mangle)]
extern "C" fn jueju_class_name(object: Object) -> Text {
    Text(Object(tables::extent(Table::Data).address + object.class().name as usize))
}

/// Hashes come from a fixed sequence, so a program does the same on every run.
#[unsafe(no_mangle)]
extern "C" fn jueju_identity_hash(object: Object) -> u32 {
    static XORSHIFT: Global<u32> = Global::new(0x9e37_79b9);
    // SAFETY: a program that calls this function has room for a hash in every object, at first zero.
    let hash = unsafe { &mut *((object.0 + object.class().hash_offset as usize) as *mut u32) };
    while *hash == 0 {
        let mut state = XORSHIFT.get();
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        XORSHIFT.set(state);
        *hash = state >> 1;
    }
    *hash
}
