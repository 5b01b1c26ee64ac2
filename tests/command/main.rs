//! Tests of the `jueju` command as a user meets it. They share one executable, since each costs a link.

#[path = "../support/mod.rs"]
pub mod support;

mod building;
mod documenting;
mod explaining;
mod messages;
mod projects;
mod running;
mod sources;
mod usage;
