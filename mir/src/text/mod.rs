//! MIR as text: printed for people, and read back for tests.
//!
//! ```text
//! field1 = field "x" i32 mutable
//! class3 = class "点" (field1)
//! entry fn0
//!
//! fn0 = function "main" -> () {
//! block0:
//!   v0: i32 = const 7
//!   v1: ref = new class3(v0)  @source0:2
//!   return
//! }
//! ```
//!
//! `;` starts a comment. `@source0:2` is a line of the source, followed by the calls it was inlined at.

mod lexer;
mod names;
mod parse;
mod parse_code;
mod print;

pub use parse::parse;
