//! Facts about one function's control flow. Each is a snapshot, which changing an edge makes stale.

mod cfg;
mod dominators;
mod liveness;
mod loops;

pub use cfg::Cfg;
pub use dominators::Dominators;
pub use liveness::Liveness;
pub use loops::{Loop, LoopId, Loops};
