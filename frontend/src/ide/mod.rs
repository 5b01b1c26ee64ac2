//! Answers an editor's questions about a checked program. It speaks in byte offsets, and knows no protocol.

mod index;

pub use self::index::{CURSOR, Index, Use};
