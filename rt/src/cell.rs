//! Static state. A Jueju program has one thread, so it needs no locks.

use core::cell::UnsafeCell;

#[repr(transparent)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: only the program's one thread ever runs the runtime.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Global(UnsafeCell::new(value))
    }

    /// # Safety
    /// Nothing else may use the value while the result is in use.
    pub unsafe fn borrow<'a>(&self) -> &'a mut T {
        // SAFETY: the caller promises to be the only user.
        unsafe { &mut *self.0.get() }
    }
}

impl<T: Copy> Global<T> {
    pub fn get(&self) -> T {
        // SAFETY: there is one thread, and the access ends here.
        unsafe { *self.0.get() }
    }

    pub fn set(&self, value: T) {
        // SAFETY: there is one thread, and the access ends here.
        unsafe { *self.0.get() = value }
    }
}
