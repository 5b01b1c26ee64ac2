//! The front of the compiler: it decodes, cuts, parses and checks a program, and always gives a result
//! together with its diagnostics. It does no I/O and knows nothing of MIR.

#[macro_use]
pub mod diagnostic;
mod check;
pub mod format;
pub mod ide;
pub mod program;
pub mod source;
pub mod symbol;
pub mod syntax;

/// What a program is checked for.
pub struct Options {
    /// The name that `【平台(…)】` is compared with, such as `x86_64-linux`.
    pub platform: String,
    pub entry: Entry,
}

/// Where the program starts.
pub enum Entry {
    /// At its `入口`, its 应用程序 or its top-level statements.
    Main,
    /// At each `【测试】` whose name holds the filter.
    Tests { filter: String },
}

/// Checks every body of the user's files. `diagnostics` are those that parsing gave.
pub fn check(
    syntax: syntax::Syntax,
    diagnostics: Vec<diagnostic::Diagnostic>,
    options: Options,
) -> program::Program {
    let mut program = program::Program::new(syntax, diagnostics, options);
    program.check();
    program
}
