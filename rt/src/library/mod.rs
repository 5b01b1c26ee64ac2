//! The runtime functions under the standard library: system calls, tables, and loops that gain from
//! vector instructions. None allocates; the library passes in whatever is to be filled.

mod files;
mod math;
mod reals;
mod search;
mod system;
mod text;
mod unicode;
mod utf8;
