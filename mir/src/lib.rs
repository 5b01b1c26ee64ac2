//! The middle of the compiler: typed SSA for a whole program, how it is made, and how it is improved.
//!
//! It knows nothing of Cranelift's IR, and reports on a user's program only when it would instantiate
//! itself without end.

pub mod analysis;
pub mod ir;
pub mod lower;
mod optimize;
mod text;
mod verify;

pub use optimize::{Options, optimize};
pub use text::parse;
pub use verify::{verify, verify_function};
