//! Tests of the `jueju` command as a user meets it. They share one executable, since each costs a link.

#[path = "../support/mod.rs"]
pub mod support;

mod building;
mod debugging;
mod documenting;
mod editing;
mod explaining;
mod formatting;
mod input;
mod lowering;
mod messages;
mod projects;
mod running;
mod runtime;
mod sources;
mod typesetting;
mod usage;
mod whole_library;
