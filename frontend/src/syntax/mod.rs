//! From bytes to syntax trees, for every file of a program and of the library.

pub mod ast;

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources};

/// A file as it was read from disk.
pub struct Input {
    pub path: String,
    pub bytes: Vec<u8>,
}

/// Finds the files of imported packages, so that the frontend itself does no I/O.
pub trait Loader {
    /// The files of `package` under the source root, which may depend on the main file's own package.
    fn package(&mut self, main_package: &[&str], package: &[&str]) -> Vec<Input>;
}

/// A function's body, which in the library is parsed only when it is first asked for.
#[derive(Debug)]
pub struct LazyBody;

/// Every file that takes part in a compilation.
pub struct Syntax {
    pub sources: Sources,
    /// The library's files, then those given, then those of imported packages.
    pub files: Vec<Rc<ast::File>>,
    /// The files that were given, in order.
    pub given: Vec<FileId>,
}

impl Syntax {
    pub fn parse(
        _inputs: Vec<Input>,
        _loader: &mut dyn Loader,
        _diagnostics: &mut Vec<Diagnostic>,
    ) -> Syntax {
        todo!()
    }

    pub fn body(&self, _body: &LazyBody, _diagnostics: &mut Vec<Diagnostic>) -> Rc<ast::FunctionBody> {
        todo!()
    }
}
