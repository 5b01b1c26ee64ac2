//! Tests of the parser as a whole. The wording of each message is kept in snapshots with the manual's error index.

mod cutting;
mod mistakes;
mod render;
mod structure;

use super::{Input, Loader, NoPackages, Syntax};
use crate::diagnostic::Diagnostic;

fn input(path: &str, source: &str) -> Input {
    Input { path: path.to_owned(), bytes: source.into() }
}

fn parse_with(source: &str, loader: &mut dyn Loader) -> (Syntax, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let syntax = Syntax::parse_recording(vec![input("例.jue", source)], loader, &mut diagnostics);
    (syntax, diagnostics)
}

fn parse(source: &str) -> (Syntax, Vec<Diagnostic>) {
    parse_with(source, &mut NoPackages)
}

/// Parses a program that must have no errors.
#[track_caller]
fn parse_sound(source: &str) -> Syntax {
    let (syntax, diagnostics) = parse(source);
    let errors: Vec<_> = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .map(|error| &error.message.english)
        .collect();
    assert!(errors.is_empty(), "{errors:?} in:\n{source}");
    syntax
}

/// The line and the code of each diagnostic.
fn faults(source: &str) -> Vec<(u32, &'static str)> {
    let (syntax, diagnostics) = parse(source);
    diagnostics
        .iter()
        .map(|fault| (syntax.sources[fault.span.file].line(fault.span.start), fault.code))
        .collect()
}
