//! Gathers the files of a program: the library's, those given, and those of the packages that they name.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::lexer::{self, Bodies, Kind, Lexed};
use super::outline::{self, Outline};
use super::vocabulary::{Origin, Reach, Role, Vocabulary};
use super::{Input, Loader, decode, keywords, literate};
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
    wanted: FxHashSet<Vec<String>>,
}

impl Program {
    pub fn load(inputs: Vec<Input>, loader: &mut dyn Loader) -> Program {
        let mut program = Program {
            sources: Sources::new(),
            vocabulary: Vocabulary::new(),
            files: Vec::new(),
            given: Vec::new(),
            wanted: FxHashSet::default(),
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
            for package in program.packages_named_by(next) {
                let names: Vec<&str> = package.iter().map(String::as_str).collect();
                if program.wanted.insert(package.clone()) && names[0] != "绝句" {
                    for input in loader.package(&main_package, &names) {
                        program.add_input(input);
                    }
                }
            }
            next += 1;
        }
        program.declare_names();
        program
    }

    fn add(&mut self, id: FileId, text: &str, lexed: Lexed, decoding: Option<Diagnostic>) {
        let outline = outline::of_file(text, &lexed.tokens, &mut self.vocabulary);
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

    /// Every package that a file's imports or qualified names could stand for.
    fn packages_named_by(&self, index: usize) -> Vec<Vec<String>> {
        let Outlined { outline, .. } = &self.files[index];
        let parent = &outline.package[..outline.package.len().saturating_sub(1)];
        let mut packages = Vec::new();
        for path in &outline.imports {
            let Some((last, before)) = path.split_last() else { continue };
            packages.extend((1..path.len()).map(|length| path[..length].to_vec()));
            // The last run may go on with `的名`, `成名` or `除`.
            let ends = last.match_indices(['的', '成', '除']).map(|(at, _)| at).filter(|&at| at > 0).take(8);
            for name in ends.chain([last.len()]).map(|end| last[..end].to_owned()) {
                if before.is_empty() && !parent.is_empty() {
                    packages.extend([parent.to_vec(), [parent, std::slice::from_ref(&name)].concat()]);
                }
                packages.push([before, &[name]].concat());
            }
        }
        packages.extend(self.qualifiers_in(index));
        packages
    }

    /// The `甲` and `甲.乙` of each `甲.乙.丙`, unless the file declares or imports a `甲` itself.
    fn qualifiers_in(&self, index: usize) -> Vec<Vec<String>> {
        const LONGEST_PATH: usize = 16;
        let Outlined { id, lexed, outline, .. } = &self.files[index];
        let text = &self.sources[*id].text;
        let declared = outline.names.iter().map(|name| self.vocabulary.symbol(name.word).as_str());
        let own: FxHashSet<&str> =
            declared.chain(outline.imports.iter().filter_map(|path| Some(path.last()?.as_str()))).collect();
        let (mut packages, mut path) = (Vec::new(), Vec::new());
        let mut is_directive = false;
        for pair in lexed.tokens.windows(2) {
            if pair[0].indent.is_some() {
                is_directive =
                    keywords::opener(pair[0].text(text)).is_some_and(|(opener, _)| opener.is_directive());
            }
            match pair[0].name(text) {
                Some(name) if pair[1].kind == Kind::Dot && !is_directive => path.push((name, pair[0].kind)),
                _ if pair[0].kind == Kind::Dot => continue,
                _ => path.clear(),
            }
            if let Some((&(first, kind), rest)) = path.split_first().filter(|_| path.len() <= LONGEST_PATH) {
                let roots = if kind == Kind::Quoted { vec![first] } else { possible_roots(first) };
                if !roots.iter().any(|root| own.contains(root)) {
                    let names = |root| {
                        std::iter::once(root)
                            .chain(rest.iter().map(|&(name, _)| name))
                            .map(str::to_owned)
                            .collect()
                    };
                    packages.extend(roots.into_iter().map(names));
                }
            }
        }
        packages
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
            let is_type = |entry: &super::vocabulary::Entry| {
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

/// The names that a run before a `.` could end in: itself, and whatever follows a keyword in it.
fn possible_roots(run: &str) -> Vec<&str> {
    const LONGEST_NAME: usize = 24;
    let suffixes = run.char_indices().rev().take(LONGEST_NAME).map(|(at, _)| run.split_at(at));
    let follows_keyword = |before: &str| {
        before.is_empty()
            || before.ends_with(['于', '初', '变', '常'])
            || keywords::KEYWORDS.iter().any(|(text, _)| before.ends_with(text))
    };
    suffixes
        .filter(|&(before, name)| follows_keyword(before) && keywords::is_plain(name))
        .map(|(_, name)| name)
        .collect()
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
