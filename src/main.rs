//! The `jueju` command. It reads files, runs the compiler's stages and prints; it holds no language logic.
//! [`pipeline`] is the place to start reading.

#[macro_use]
mod language;

mod allocator;
mod cli;
mod doc;
mod explain;
mod failure;
mod fmt;
mod inputs;
mod launch;
mod lsp;
mod new;
mod output;
mod pipeline;
mod report;
mod threads;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use jueju_backend::{Cpu, Target};
use jueju_frontend::Entry;

use cli::{Command, Emit, MessageFormat};
use failure::Outcome;
use pipeline::Pipeline;

fn main() -> ExitCode {
    let command = match cli::parse(env::args_os().skip(1)) {
        Ok(Some(command)) => command,
        Ok(None) => return ExitCode::SUCCESS,
        Err(failure) => return failure.conclude(MessageFormat::Human).into(),
    };
    let format = command.message_format();
    failure::explain_panics(format);
    match threads::on_large_stack(|| perform(command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.conclude(format).into(),
    }
}

fn perform(command: Command) -> Outcome {
    match command {
        Command::Build(build) => {
            let mut pipeline = Pipeline::new(&build.program);
            let bytes = pipeline.compile(Entry::Main, &build.code, Cpu::Baseline, build.emit)?;
            output::deliver(&bytes, &build, &pipeline.inputs)
        }
        Command::Run(run) => execute(&run.program, &run.code, Entry::Main, &run.arguments),
        Command::Test(test) => {
            execute(&test.program, &test.code, Entry::Tests { filter: test.filter.unwrap_or_default() }, &[])
        }
        Command::Check(program) => Pipeline::new(&program).check().map(drop),
        Command::Fmt(flags) => fmt::format_sources(&flags),
        Command::Lsp { .. } => lsp::serve(),
        Command::Doc(flags) => doc::document(&flags),
        Command::Explain { code } => explain::explain(&code),
        Command::New { folder } => new::create(&folder),
        Command::Completions { shell } => cli::print_completions(shell),
        Command::Version => output::print(version()),
    }
}

fn execute(program: &cli::Program, code: &cli::Code, entry: Entry, arguments: &[OsString]) -> Outcome {
    let executable = Pipeline::new(program).compile(entry, code, Cpu::Native, Emit::Exe)?;
    Err(launch::launch(&executable, program.target, &output::program_name(&program.sources[0]), arguments))
}

fn version() -> String {
    let version = env!("CARGO_PKG_VERSION");
    let available = Target::ALL.into_iter().filter(|&target| jueju_backend::require_runtime(target).is_ok());
    let targets = available.map(Target::name).collect::<Vec<_>>().join(", ");
    say!(
        "jueju {version}\n语言版本：0.1\n目标平台：{targets}\n",
        "jueju {version}\nlanguage: 0.1\ntargets: {targets}\n"
    )
}
