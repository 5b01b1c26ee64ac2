//! The way a program travels from source files to machine code. Read it from top to bottom.
//!
//! The trees, the checked program and the module are never dropped: the process ends soon after, and
//! freeing them piece by piece would only delay that.

use std::env;
use std::mem::ManuallyDrop;
use std::time::Instant;

use jueju_backend::{self as backend, Cpu};
use jueju_frontend::program::Program;
use jueju_frontend::syntax::Syntax;
use jueju_frontend::{self as frontend, Entry};
use jueju_mir::ir::Module;
use jueju_mir::{self as mir};

use crate::cli::{self, Code, Emit};
use crate::failure::{Failure, Outcome};
use crate::inputs::Inputs;
use crate::{report, threads};

/// One compilation.
pub struct Pipeline<'a> {
    flags: &'a cli::Program,
    pub inputs: Inputs<'a>,
    stage_start: Instant,
}

impl<'a> Pipeline<'a> {
    pub fn new(flags: &'a cli::Program) -> Pipeline<'a> {
        Pipeline { flags, inputs: Inputs::new(&flags.sources), stage_start: Instant::now() }
    }

    /// Runs the frontend alone, and shows what it has to say.
    pub fn check(&mut self) -> Outcome<ManuallyDrop<Program>> {
        let program = self.analyse(Entry::Main)?;
        self.report(&program)?;
        Ok(program)
    }

    /// Runs every stage up to the one that gives `emit`.
    pub fn compile(&mut self, entry: Entry, code: &Code, default_cpu: Cpu, emit: Emit) -> Outcome<Vec<u8>> {
        let mut program = self.analyse(entry)?;
        let mut module = self.lower(&mut program, mir::lower::Options { debug_info: code.debug_info })?;

        // Only now is it known whether there is enough work to be worth a second thread.
        threads::start_workers(module.functions.len())?;
        mir::optimize(&mut module, &optimizer_options(code));
        self.finished("optimise");

        let options = backend::Options {
            target: self.flags.target,
            cpu: code.cpu.unwrap_or(default_cpu),
            optimize: code.optimize(),
            debug_info: code.debug_info,
        };
        self.generate(&module, &options, emit).map_err(backend_failure)
    }

    /// Parses the sources, the packages that they import and the library's outline, and checks them.
    fn analyse(&mut self, entry: Entry) -> Outcome<ManuallyDrop<Program>> {
        let given = self.inputs.read_given()?;
        let mut diagnostics = Vec::new();
        let syntax = Syntax::parse(given, &mut self.inputs, &mut diagnostics);
        self.inputs.finish_loading()?;
        self.finished("parse");

        // Checking goes on after a syntax error, so that one run shows every separate mistake.
        let options = frontend::Options { platform: self.flags.target.name().to_owned(), entry };
        let program = ManuallyDrop::new(frontend::check(syntax, diagnostics, options));
        self.finished("check");
        Ok(program)
    }

    /// Makes MIR of what the entry can reach. Diagnostics are shown only after it, since it can add to them:
    /// it is what first asks for the library's bodies, and what finds an instantiation without end.
    fn lower(
        &mut self,
        program: &mut Program,
        options: mir::lower::Options,
    ) -> Outcome<ManuallyDrop<Module>> {
        let lowered = (!program.has_errors()).then(|| mir::lower::lower(program, options));
        let module =
            lowered.and_then(|lowered| lowered.map_err(|refusal| program.diagnostics.push(*refusal)).ok());
        self.report(program)?;
        self.finished("lower");
        module.map(ManuallyDrop::new).ok_or(Failure::Refused)
    }

    fn generate(
        &mut self,
        module: &Module,
        options: &backend::Options,
        emit: Emit,
    ) -> Result<Vec<u8>, backend::Error> {
        let bytes = match emit {
            Emit::Mir => module.to_string().into_bytes(),
            Emit::Clif => backend::clif(module, options)?.into_bytes(),
            Emit::Asm => backend::assembly(module, options)?.into_bytes(),
            Emit::Obj => backend::compile(module, options)?.bytes,
            Emit::Exe => return self.link(module, options),
        };
        self.finished("generate");
        Ok(bytes)
    }

    fn link(&mut self, module: &Module, options: &backend::Options) -> Result<Vec<u8>, backend::Error> {
        backend::require_runtime(options.target)?;
        let object = backend::compile(module, options)?;
        self.finished("generate");
        let executable = backend::link(&object)?;
        self.finished("link");
        Ok(executable)
    }

    fn report(&self, program: &Program) -> Outcome {
        report::diagnostics(&program.diagnostics, &program.syntax.sources, &self.flags.messages)
    }

    /// Under `-verbose`, shows the time since the stage before.
    fn finished(&mut self, stage: &str) {
        if self.flags.messages.verbose {
            let milliseconds = self.stage_start.elapsed().as_secs_f64() * 1e3;
            report::print(&format!("{stage:<9}{milliseconds:>10.2} ms\n"));
            self.stage_start = Instant::now();
        }
    }
}

fn optimizer_options(code: &Code) -> mir::Options {
    mir::Options {
        optimize: code.optimize(),
        verify: cfg!(debug_assertions) || env::var_os("JUEJU_VERIFY").is_some_and(|value| value == "1"),
        dump: env::var("JUEJU_DUMP").ok(),
    }
}

fn backend_failure(error: backend::Error) -> Failure {
    Failure::WrongCall(match error {
        backend::Error::MissingRuntime(target) => say!(
            "这个编译器构建时没有带上 {target} 的运行时：请在它的源码目录里运行 `scripts/setup`，再重新构建",
            "this compiler was built without the runtime for {target}: run `scripts/setup` in its source folder, then build it again",
        ),
        // A checked program always compiles and links.
        _ => panic!("{error}"),
    })
}
