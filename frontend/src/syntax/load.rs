//! Gathers the files of a program: the library's, those given, and those of the packages that they name.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::lexer::{self, Bodies, Lexed};
use super::outline::{self, Outline};
use super::packages::{self, Package};
use super::vocabulary::{Entry, Origin, Reach, Role, Vocabulary};
use super::{Input, Loader, decode, literate};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, SourceFile, Sources};

/// The path and the text of each file of the library.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The packages that every file imports, with their notations.
pub const DEFAULT_PACKAGES: [&str; 7] =
    ["绝句", "绝句.额联", "绝句.区间", "绝句.集合", "绝句.读写", "绝句.文本", "绝句.标记"];
/// The package that only the library can import.
pub const PRIVATE_PACKAGE: &str = "绝句.内建";

/// A file after the first pass.
pub struct Outlined {
    pub id: FileId,
    pub lexed: Lexed,
    pub outline: Outline,
    /// What there is to say of its encoding.
    pub decoding: Option<Diagnostic>,
}

pub struct Program {
    pub sources: Sources,
    pub vocabulary: Vocabulary,
    pub files: Vec<Outlined>,
    pub given: Vec<FileId>,
    /// The packages that the user's files name, whether or not they exist.
    wanted: FxHashSet<Package>,
    /// The packages that the files belong to.
    packages: FxHashSet<Package>,
}

impl Program {
    pub fn load(inputs: Vec<Input>, loader: &mut dyn Loader) -> Program {
        let mut program = Program {
            sources: Sources::new(),
            vocabulary: Vocabulary::new(),
            files: Vec::new(),
            given: Vec::new(),
            wanted: FxHashSet::default(),
            packages: FxHashSet::default(),
        };
        for &(path, text) in LIBRARY {
            let id = program.sources.push(SourceFile::new(path.to_owned(), text.into(), true));
            program.add(id, text, lexer::lex(id, text, 0, Bodies::Skip), None);
        }
        program.given = inputs.into_iter().map(|input| program.add_input(input)).collect();
        let main_package =
            program.files.get(LIBRARY.len()).map(|main| main.outline.package.clone()).unwrap_or_default();
        let main_package: Vec<&str> = main_package.iter().map(String::as_str).collect();
        let mut next = LIBRARY.len();
        while next < program.files.len() {
            let file = &program.files[next];
            for candidates in packages::named_by(file, &program.sources[file.id].text, &program.vocabulary) {
                program.load_first(candidates, &main_package, loader);
            }
            next += 1;
        }
        program.declare_names();
        program
    }

    fn add(&mut self, id: FileId, text: &str, lexed: Lexed, decoding: Option<Diagnostic>) {
        let outline = outline::of_file(text, &lexed.tokens, &mut self.vocabulary);
        self.packages.insert(outline.package.clone());
        self.files.push(Outlined { id, lexed, outline, decoding });
    }

    /// Adds one of the user's files.
    fn add_input(&mut self, input: Input) -> FileId {
        let id = self.sources.next_key();
        let (mut text, decoding) = decode::decode(id, input.bytes);
        let lex = |text: &str| match &decoding {
            Some(fault) if fault.is_error() => lexer::lex(id, "", 0, Bodies::Lex),
            _ if literate::is_literate(&input.path) => {
                lexer::lex(id, &literate::code_of(text), 0, Bodies::Lex)
            }
            _ => lexer::lex(id, text, 0, Bodies::Lex),
        };
        let mut lexed = lex(&text);
        if !lexed.denormal.is_empty() {
            text = with_names_normalized(&text, &lexed);
            lexed = lex(&text);
        }
        let text: Rc<str> = text.into();
        self.sources.push(SourceFile::new(input.path, text.clone(), false));
        self.add(id, &text, lexed, decoding);
        id
    }

    /// Loads the first of `candidates` that exists.
    fn load_first(&mut self, candidates: Vec<Package>, main_package: &[&str], loader: &mut dyn Loader) {
        for package in candidates {
            let names: Vec<&str> = package.iter().map(String::as_str).collect();
            let is_folder_name = |name: &&str| !name.contains('/') && !name.starts_with('.');
            if self.wanted.insert(package.clone()) && names[0] != "绝句" && names.iter().all(is_folder_name)
            {
                for input in loader.package(main_package, &names) {
                    self.add_input(input);
                }
            }
            if self.packages.contains(&package) {
                return;
            }
        }
    }

    /// Enters what the outlines found into the vocabulary.
    fn declare_names(&mut self) {
        let imported: FxHashSet<String> = self.wanted.iter().map(|package| package.join(".")).collect();
        let vocabulary = &mut self.vocabulary;
        for Outlined { id, outline, .. } in &self.files {
            let package = outline.package.join(".");
            let is_default = DEFAULT_PACKAGES.contains(&package.as_str());
            let origin = match self.sources[*id].in_library {
                false => Origin::User,
                true if package == PRIVATE_PACKAGE => Origin::Hidden,
                true if is_default || imported.contains(&package) => Origin::Library,
                true => Origin::Unimported,
            };
            for name in &outline.names {
                let is_hidden = name.is_private && origin != Origin::User;
                vocabulary.declare(name.word, if is_hidden { Origin::Hidden } else { origin }, name.role);
            }
            for name in &outline.package {
                let word = vocabulary.word(name, true);
                vocabulary.declare(word, origin, Role::Type);
            }
            let reach = if is_default && origin == Origin::Library {
                Reach::Everywhere
            } else {
                Reach::WhereImported
            };
            for &(word, postfix) in &outline.notations {
                vocabulary.declare_notation(word, postfix, reach);
            }
        }
        for (run, role) in self.files.iter().flat_map(|file| &file.outline.typed_runs) {
            let is_type = |entry: &Entry| {
                [Origin::User, Origin::Library].iter().any(|&origin| entry.is_declared_as(origin, Role::Type))
            };
            let types = vocabulary.prefixes(run).filter(|&(_, _, entry)| is_type(entry));
            if let Some(length) = types.last().map(|(length, ..)| length).filter(|&length| length < run.len())
            {
                let word = vocabulary.word(&run[length..], false);
                vocabulary.declare(word, Origin::User, *role);
            }
        }
    }
}

/// Names are compared in NFC, while strings stay as they were written.
fn with_names_normalized(text: &str, lexed: &Lexed) -> String {
    let mut normal = String::with_capacity(text.len());
    let mut done = 0;
    for name in &lexed.denormal {
        normal.push_str(&text[done..name.start]);
        normal.extend(text[name.clone()].nfc());
        done = name.end;
    }
    normal + &text[done..]
}
