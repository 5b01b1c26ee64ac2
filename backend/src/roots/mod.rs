//! Keeps references where the collector can find them.
//!
//! The collector may move objects at a *safepoint*: a call or an allocation. A reference that is needed after
//! one has a slot in the frame (`plan`). It is stored there at the first safepoint that it meets, and loaded
//! again only when it is next used (`tracker`). A loaded reference is a new value to Cranelift, which can
//! therefore never reuse an address that it worked out from the old one.
//!
//! An allocation seldom collects, so its stores and loads are left to its cold path, and a loop that calls
//! nothing keeps its references in registers.

mod plan;
mod tracker;

use smallvec::SmallVec;

pub use tracker::{Arrival, Tracker};

/// One bit for each slot that holds a live reference.
pub type Masks = SmallVec<[u32; 4]>;
