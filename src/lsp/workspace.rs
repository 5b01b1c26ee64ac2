//! The open documents, and the program that each belongs to.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs};

use jueju_backend::Target;
use jueju_frontend::ide::Analysis;
use jueju_frontend::source::{FileId, SourceFile, Span};
use jueju_frontend::syntax::ast::{Declaration, File, StatementKind};
use jueju_frontend::syntax::{Input, Loader, NoPackages, Syntax};
use serde_json::{Value, json};
use walkdir::WalkDir;

use super::positions::{self, path_of, uri_of};
use crate::inputs::is_named_as_source;

/// A folder with more entries than this is not taken for one program.
const MOST_ENTRIES: usize = 5000;

#[derive(Default)]
pub struct Workspace {
    /// The URI and the text of each open document.
    open: BTreeMap<PathBuf, (String, String)>,
    /// Kept until a file is opened, saved or closed.
    projects: HashMap<PathBuf, Project>,
    /// Kept until any text changes.
    analyses: HashMap<Project, Rc<Analysis>>,
}

/// What the command line would say to compile a document.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Project {
    root: PathBuf,
    files: Vec<PathBuf>,
}

/// An open document, as a file of its program.
pub struct Document<'a> {
    pub workspace: &'a Workspace,
    pub analysis: Rc<Analysis>,
    pub file: FileId,
}

impl Workspace {
    pub fn open(&mut self, uri: &str, text: &str) {
        self.open.insert(path_of(uri), (uri.to_owned(), String::new()));
        self.change(uri, &Value::Null, text);
        self.rescan();
    }

    /// Replaces a range of a document, or with no range all of it.
    pub fn change(&mut self, uri: &str, range: &Value, replacement: &str) {
        let Some((_, text)) = self.open.get_mut(&path_of(uri)) else { return };
        let start = positions::offset(text, &range["start"]).unwrap_or(0);
        let end = positions::offset(text, &range["end"]).unwrap_or(text.len());
        text.replace_range(start..end.max(start), &replacement.replace("\r\n", "\n").replace('\r', "\n"));
        self.analyses.clear();
    }

    pub fn close(&mut self, uri: &str) {
        self.open.remove(&path_of(uri));
        self.rescan();
    }

    pub fn rescan(&mut self) {
        self.projects.clear();
        self.analyses.clear();
    }

    pub fn open_documents(&self) -> Vec<String> {
        self.open.values().map(|(uri, _)| uri.clone()).collect()
    }

    pub fn text(&self, uri: &str) -> Option<&str> {
        self.open.get(&path_of(uri)).map(|(_, text)| text.as_str())
    }

    pub fn document(&mut self, uri: &str) -> Option<Document<'_>> {
        let path = path_of(uri);
        self.open.get(&path)?;
        // A copy of a library file stands for the file itself, in a program with nothing else.
        let in_library = library_folder().and_then(|folder| Some(path.strip_prefix(folder).ok()?.to_owned()));
        if !self.projects.contains_key(&path) {
            let empty = Project { root: PathBuf::new(), files: Vec::new() };
            self.projects
                .insert(path.clone(), if in_library.is_some() { empty } else { self.project_of(&path) });
        }
        let project = &self.projects[&path];
        if !self.analyses.contains_key(project) {
            let mut packages = Packages {
                workspace: self,
                root: &project.root,
                loaded: project.files.iter().cloned().collect(),
            };
            let analysis = Analysis::new(self.read_all(&project.files), &mut packages, Target::host().name());
            self.analyses.insert(project.clone(), Rc::new(analysis));
        }
        let analysis = self.analyses[project].clone();
        let wanted = in_library.as_deref().unwrap_or(&path);
        let (file, _) = analysis.sources().iter().find(|(_, source)| Path::new(&source.path) == wanted)?;
        Some(Document { workspace: self, analysis, file })
    }

    /// What the editor holds of each file, or else what the disk does.
    fn read_all(&self, paths: &[PathBuf]) -> Vec<Input> {
        let bytes = |path| {
            self.open.get(path).map(|(_, text)| text.clone().into_bytes()).or_else(|| fs::read(path).ok())
        };
        paths
            .iter()
            .filter_map(|path| Some(Input { path: path.to_string_lossy().into_owned(), bytes: bytes(path)? }))
            .collect()
    }

    fn trees(&self, paths: &[PathBuf]) -> Vec<Rc<File>> {
        let mut syntax = Syntax::parse(self.read_all(paths), &mut NoPackages, &mut Vec::new());
        syntax.files.split_off(syntax.files.len() - syntax.given.len())
    }

    /// The whole source root, if it holds one program. In a folder of several, a file stands alone with its package.
    fn project_of(&self, path: &Path) -> Project {
        let alone = vec![path.to_owned()];
        let folder = path.parent().unwrap_or(path);
        let package: PathBuf = self
            .trees(&alone)
            .iter()
            .flat_map(|tree| &tree.package)
            .map(|name| name.symbol.as_str())
            .collect();
        let depth = if folder.ends_with(&package) { package.components().count() } else { 0 };
        let root = folder.ancestors().nth(depth).unwrap_or(folder).to_owned();
        if !path.is_absolute() || !is_named_as_source(path) {
            return Project { root, files: alone };
        }
        let with_own = |mut files: Vec<PathBuf>| {
            files.extend((!files.iter().any(|file| file == path)).then(|| path.to_owned()));
            files
        };
        let whole = source_files(&root, usize::MAX).map(with_own);
        let files = match whole
            .filter(|files| self.trees(files).iter().filter(|tree| has_entry(tree)).count() <= 1)
        {
            Some(files) => files,
            None if depth > 0 => source_files(folder, 1).map_or(alone, with_own),
            None => alone,
        };
        Project { root, files }
    }

    fn uri(&self, source: &SourceFile) -> Option<String> {
        if source.in_library {
            return copy_of_library_file(source).map(|path| uri_of(&path));
        }
        let path = Path::new(&source.path);
        Some(self.open.get(path).map_or_else(|| uri_of(path), |(uri, _)| uri.clone()))
    }
}

impl Document<'_> {
    pub fn source(&self) -> &SourceFile {
        &self.analysis.sources()[self.file]
    }

    pub fn offset(&self, position: &Value) -> Option<u32> {
        positions::offset(&self.source().text, position).map(|offset| offset as u32)
    }

    pub fn range(&self, span: Span) -> Value {
        positions::range(&self.analysis.sources()[span.file], span)
    }

    pub fn location(&self, span: Span) -> Option<Value> {
        Some(
            json!({ "uri": self.workspace.uri(&self.analysis.sources()[span.file])?, "range": self.range(span) }),
        )
    }

    pub fn workspace_edit(&self, edits: &[(Span, String)]) -> Value {
        let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (span, text) in edits {
            let uri = self.workspace.uri(&self.analysis.sources()[span.file]).unwrap_or_default();
            changes.entry(uri).or_default().push(json!({ "range": self.range(*span), "newText": text }));
        }
        json!({ "changes": changes })
    }
}

struct Packages<'a> {
    workspace: &'a Workspace,
    root: &'a Path,
    loaded: HashSet<PathBuf>,
}

impl Loader for Packages<'_> {
    fn package(&mut self, _: &[&str], package: &[&str]) -> Vec<Input> {
        let mut files = source_files(&self.root.join(PathBuf::from_iter(package)), 1).unwrap_or_default();
        files.retain(|file| self.loaded.insert(file.clone()));
        self.workspace.read_all(&files)
    }
}

/// The source files down to `depth`, unless there is too much to look through.
fn source_files(folder: &Path, depth: usize) -> Option<Vec<PathBuf>> {
    let walk = WalkDir::new(folder).min_depth(1).max_depth(depth).sort_by_file_name().into_iter();
    let shown = walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")).flatten();
    let paths: Vec<PathBuf> = shown.take(MOST_ENTRIES).map(walkdir::DirEntry::into_path).collect();
    (paths.len() < MOST_ENTRIES)
        .then(|| paths.into_iter().filter(|path| is_named_as_source(path) && path.is_file()).collect())
}

/// Whether a program could start in this file.
fn has_entry(file: &File) -> bool {
    let is_entry = |declaration: &Declaration| matches!(declaration, Declaration::Function(function) if function.name.symbol == "入口");
    file.statements.iter().any(|statement| match &statement.kind {
        StatementKind::Declaration(Declaration::Class(class)) => class.members.iter().any(is_entry),
        StatementKind::Declaration(declaration) => is_entry(declaration),
        StatementKind::Destructure { .. } | StatementKind::Error => false,
        _ => true,
    })
}

/// Where copies of the library's files are put, since an editor can show only what is on disk.
fn library_folder() -> Option<PathBuf> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(
        cache
            .or_else(|| Some(env::home_dir()?.join(".cache")))?
            .join(concat!("jueju/", env!("CARGO_PKG_VERSION"))),
    )
}

fn copy_of_library_file(source: &SourceFile) -> Option<PathBuf> {
    let path = library_folder()?.join(&source.path);
    if fs::read(&path).ok().as_deref() != Some(source.text.as_bytes()) {
        fs::create_dir_all(path.parent()?).ok()?;
        crate::output::replace(&path, source.text.as_bytes(), 0o444).ok()?;
    }
    Some(path)
}
