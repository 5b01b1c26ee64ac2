//! Shows diagnostics on standard error, for people or for tools.

mod excerpt;
mod human;
mod json;

use std::io::{self, Write};

use jueju_frontend::diagnostic::Diagnostic;
use jueju_frontend::source::Sources;

use crate::cli::{MessageFormat, Messages};
use crate::failure::{Failure, Outcome};

/// Shows the errors and then the warnings, each in source order, and fails if they refuse the program.
pub fn diagnostics(diagnostics: &[Diagnostic], sources: &Sources, flags: &Messages) -> Outcome {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let is_refused_for_warnings = flags.warnings_are_errors && errors == 0 && !diagnostics.is_empty();
    // A program is never refused without a reason shown.
    let shows_warnings = !flags.no_warnings || is_refused_for_warnings;
    let mut shown: Vec<_> =
        diagnostics.iter().filter(|diagnostic| shows_warnings || diagnostic.is_error()).collect();
    shown.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span, diagnostic.code));
    match flags.format {
        _ if shown.is_empty() => {}
        MessageFormat::Human => print(&human::diagnostics(&shown, sources)),
        MessageFormat::Json => print(&json::diagnostics(&shown, sources)),
    }
    if is_refused_for_warnings {
        error(
            &say!("有警告，而 -Werror 不允许警告", "there are warnings, and -Werror allows none"),
            flags.format,
        );
    }
    if errors > 0 || is_refused_for_warnings { Err(Failure::Refused) } else { Ok(()) }
}

/// Shows an error that has no place in a source file.
pub fn error(message: &str, format: MessageFormat) {
    print(&match format {
        MessageFormat::Human => human::error(message),
        MessageFormat::Json => json::error(message),
    });
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn print(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}
