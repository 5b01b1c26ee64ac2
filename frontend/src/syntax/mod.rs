//! From bytes to syntax trees, for every file of a program and of the library.
//!
//! Jueju is written without spaces, so a file cannot be cut into words until its names are known. Hence the steps:
//!
//! 1. [`decode`] makes text of the bytes, and the [`lexer`] finds runs, marks and indentation in it.
//! 2. The [`outline`] of every file puts the declared names into one [`vocabulary`]; [`load`] follows the imports.
//! 3. The [`parser`] builds the [`ast`], and has each run [`cut`] when it reaches it.
//!
//! The bodies of the library's functions are skipped, until [`Syntax::body`] asks for one.

pub mod ast;
mod cut;
mod decode;
pub mod keywords;
mod lexer;
pub mod literate;
mod load;
mod numerals;
mod outline;
mod packages;
mod parser;
pub mod similar;
#[cfg(test)]
mod tests;
mod vocabulary;
pub mod words;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use self::lexer::Bodies;
pub use self::load::{DEFAULT_PACKAGES, PRIVATE_PACKAGE};
use self::load::{Outlined, Program};
use self::parser::{Packages, Parser, Recorder, SkippedBody, Unit};
use self::vocabulary::{Origin, Role, View, Vocabulary};
use self::words::Recording;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax as message;
use crate::source::{FileId, SourceFile, Sources, Span};
use crate::symbol::Symbol;

/// So many syntax errors are reported for one file.
const MAX_ERRORS: usize = 100;

/// A file as it was read from disk.
pub struct Input {
    pub path: String,
    pub bytes: Vec<u8>,
}

/// Finds the files of imported packages, so that the frontend itself does no I/O.
pub trait Loader {
    /// The files of `package` under the source root, which may depend on the main file's own package.
    /// It leaves out any file that was given or has been loaded already, under whatever path.
    fn package(&mut self, main_package: &[&str], package: &[&str]) -> Vec<Input>;
}

/// For a program that has all its files already.
pub struct NoPackages;

impl Loader for NoPackages {
    fn package(&mut self, _: &[&str], _: &[&str]) -> Vec<Input> {
        Vec::new()
    }
}

/// A function's body, which in the library is parsed only when it is first asked for.
#[derive(Debug)]
pub struct LazyBody(BodyState);

#[derive(Debug)]
enum BodyState {
    Parsed(Rc<ast::FunctionBody>),
    Skipped(SkippedBody),
}

impl LazyBody {
    /// The offset at which the body starts.
    pub fn start(&self) -> u32 {
        match &self.0 {
            BodyState::Parsed(body) => body.block.span.start,
            BodyState::Skipped(body) => body.span.start,
        }
    }

    fn parsed(body: ast::FunctionBody) -> LazyBody {
        LazyBody(BodyState::Parsed(Rc::new(body)))
    }

    fn skipped(body: SkippedBody) -> LazyBody {
        LazyBody(BodyState::Skipped(body))
    }
}

/// Every file that takes part in a compilation.
pub struct Syntax {
    pub sources: Sources,
    /// The library's files, then those given, then those of imported packages.
    pub files: Vec<Rc<ast::File>>,
    /// The files that were given, in order.
    pub given: Vec<FileId>,
    /// The words of each of the user's files that is text, if [`Syntax::parse_recording`] was used.
    pub recordings: FxHashMap<FileId, Recording>,
    vocabulary: RefCell<Vocabulary>,
    views: SecondaryMap<FileId, View>,
}

impl Syntax {
    pub fn parse(inputs: Vec<Input>, loader: &mut dyn Loader, diagnostics: &mut Vec<Diagnostic>) -> Syntax {
        Syntax::from_program(Program::load(inputs, loader), false, diagnostics)
    }

    /// Like [`Syntax::parse`], and keeps every word and comment of the user's files.
    pub fn parse_recording(
        inputs: Vec<Input>,
        loader: &mut dyn Loader,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Syntax {
        let mut program = Program::load(inputs, loader);
        let cursor = program.vocabulary.word(crate::ide::CURSOR, false);
        program.vocabulary.declare(cursor, Origin::User, Role::Member);
        Syntax::from_program(program, true, diagnostics)
    }

    fn from_program(program: Program, is_recording: bool, diagnostics: &mut Vec<Diagnostic>) -> Syntax {
        let mut packages = Packages::default();
        for file in &program.files {
            packages.entry(file.outline.package.join(".")).or_default().extend(&file.outline.notations);
        }
        let mut syntax = Syntax {
            sources: program.sources,
            files: Vec::new(),
            given: program.given,
            recordings: FxHashMap::default(),
            vocabulary: RefCell::new(program.vocabulary),
            views: SecondaryMap::new(),
        };
        for file in program.files {
            diagnostics.extend(syntax.parse_file(file, &packages, is_recording));
        }
        syntax
    }

    fn parse_file(&mut self, file: Outlined, packages: &Packages, is_recording: bool) -> Vec<Diagnostic> {
        let Outlined { id, lexed, outline, decoding } = file;
        let (source, view) = (&self.sources[id], &mut self.views[id]);
        view.in_library = source.in_library;
        view.switches.extend(outline.notations.iter().map(|&notation| (notation, true)));
        let unit = Unit { file: id, source, lexed: &lexed, outline: &outline };
        let mut parser = Parser::new(unit, self.vocabulary.get_mut(), view);
        let is_decoded = !decoding.as_ref().is_some_and(Diagnostic::is_error);
        parser.recorder = (is_recording && is_decoded && !source.in_library).then(Recorder::default);
        let tree = parser.file(packages);
        let (recorder, found) = (parser.recorder, parser.diagnostics);
        if let Some(Recorder { recording, .. }) = recorder {
            self.recordings.insert(id, Recording { comments: lexed.comments, ..recording });
        }
        let diagnostics =
            decoding.into_iter().chain(lexed.diagnostics).chain(found).chain(wrong_folder(source, &tree));
        let diagnostics = tidy(diagnostics.collect(), source);
        self.files.push(Rc::new(tree));
        diagnostics
    }

    pub fn body(&self, body: &LazyBody, diagnostics: &mut Vec<Diagnostic>) -> Rc<ast::FunctionBody> {
        match &body.0 {
            BodyState::Parsed(parsed) => parsed.clone(),
            BodyState::Skipped(skipped) => {
                skipped.parsed.get_or_init(|| self.parse_body(skipped, diagnostics)).clone()
            }
        }
    }

    /// The notations in force in a file.
    pub fn notations(&self, file: FileId) -> Vec<Symbol> {
        let vocabulary = self.vocabulary.borrow();
        let is_in_force = |word, entry| {
            [false, true].into_iter().any(|postfix| self.views[file].has_notation(word, entry, postfix))
        };
        vocabulary
            .entries()
            .filter(|&(word, entry)| is_in_force(word, entry))
            .filter_map(|(_, entry)| entry.symbol)
            .collect()
    }

    fn parse_body(&self, body: &SkippedBody, diagnostics: &mut Vec<Diagnostic>) -> Rc<ast::FunctionBody> {
        let Span { file, start, end } = body.span;
        let source = &self.sources[file];
        let text = &source.text[..source.text.len().min(end as usize)];
        let vocabulary = &mut *self.vocabulary.borrow_mut();
        let lexed = lexer::lex(file, text, start as usize, Bodies::Lex);
        let outline = outline::of_body(text, &lexed.tokens, body.margin, vocabulary);
        let mut view = self.views[file].clone();
        let mut parser =
            Parser::new(Unit { file, source, lexed: &lexed, outline: &outline }, vocabulary, &mut view);
        let parsed = parser.skipped_body(body, &outline.names);
        diagnostics.append(&mut parser.diagnostics);
        diagnostics.extend(lexed.diagnostics);
        Rc::new(parsed)
    }
}

/// The warning for a file whose path shows that it does not lie in its package's folder.
fn wrong_folder(source: &SourceFile, file: &ast::File) -> Option<Diagnostic> {
    let folders = Path::new(&source.path).parent()?.components().rev();
    let named = folders
        .map_while(|folder| matches!(folder, std::path::Component::Normal(_)).then_some(folder.as_os_str()));
    let is_wrong = named.zip(file.package.iter().rev()).any(|(folder, name)| folder != name.symbol.as_str());
    let (first, last) = (file.package.first()?, file.package.last()?);
    let names = || file.package.iter().map(|name| name.symbol.as_str()).collect::<Vec<_>>();
    is_wrong.then(|| message::wrong_folder(first.span.to(last.span), &names()))
}

/// Puts one file's diagnostics in order, and makes one of the errors that one habit caused on one line.
fn tidy(mut diagnostics: Vec<Diagnostic>, source: &SourceFile) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let mut tidied: Vec<Diagnostic> = Vec::new();
    let mut errors = 0;
    for diagnostic in diagnostics {
        let line = source.line(diagnostic.span.start);
        let mut on_line =
            tidied.iter_mut().rev().take_while(|earlier| source.line(earlier.span.start) == line);
        if let Some(earlier) = on_line.find(|earlier| message::have_one_cause(earlier, &diagnostic)) {
            message::merge(earlier, diagnostic);
            continue;
        }
        errors += usize::from(diagnostic.is_error());
        if errors > MAX_ERRORS {
            if let Some(last) = tidied.iter_mut().rfind(|earlier| earlier.is_error()) {
                message::note_too_many_errors(last, MAX_ERRORS);
            }
            break;
        }
        tidied.push(diagnostic);
    }
    tidied
}
