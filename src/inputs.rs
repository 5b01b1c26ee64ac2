//! Finds and reads source files: those given, those under a folder given, and those of imported packages.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use jueju_frontend::syntax::{Input, Loader};
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome};

/// Reading stops here, beyond the largest file that the frontend accepts, so that `/dev/zero` is refused too.
const MOST_BYTES: u64 = 1 << 28;

/// The source files of one compilation.
pub struct Inputs<'a> {
    given: &'a [PathBuf],
    /// The device and inode of each file read, which identify it under any name.
    read: HashSet<(u64, u64)>,
    /// The first imported file that could not be read.
    failure: Option<Failure>,
}

impl<'a> Inputs<'a> {
    pub fn new(given: &'a [PathBuf]) -> Inputs<'a> {
        Inputs { given, read: HashSet::new(), failure: None }
    }

    pub fn read_given(&mut self) -> Outcome<Vec<Input>> {
        self.read_all(&source_files(self.given)?)
    }

    /// Fails if the file of an imported package could not be read.
    pub fn finish_loading(&mut self) -> Outcome {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Whether `path` names one of the files read.
    pub fn include(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|metadata| self.read.contains(&identity(&metadata)))
    }

    fn read_all(&mut self, paths: &[PathBuf]) -> Outcome<Vec<Input>> {
        let read =
            |path: &PathBuf| self.read_once(path).map_err(|error| Failure::reading(path, &error)).transpose();
        paths.iter().filter_map(read).collect()
    }

    fn read_once(&mut self, path: &Path) -> io::Result<Option<Input>> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if !self.read.insert(identity(&metadata)) {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MOST_BYTES) as usize);
        file.take(MOST_BYTES).read_to_end(&mut bytes)?;
        Ok(Some(Input { path: path.to_string_lossy().into_owned(), bytes }))
    }

    /// Where packages are looked for: each folder given, and the main file's folder less its package path.
    fn roots(&self, main_package: &[&str]) -> Vec<PathBuf> {
        let main_file = self.given.first().filter(|path| !path.is_dir());
        let folders = self.given.iter().filter(|path| path.is_dir()).cloned();
        main_file.map(|file| root_above(file, main_package)).into_iter().chain(folders).collect()
    }
}

impl Loader for Inputs<'_> {
    fn package(&mut self, main_package: &[&str], package: &[&str]) -> Vec<Input> {
        // The root package would be the main file's neighbours, which are never compiled unasked.
        if package.is_empty() {
            return Vec::new();
        }
        let relative = PathBuf::from_iter(package);
        let mut folders = self.roots(main_package).into_iter().map(|root| root.join(&relative));
        let Some(folder) = folders.find(|folder| folder.is_dir()) else { return Vec::new() };
        files_under(&folder, 1).and_then(|paths| self.read_all(&paths)).unwrap_or_else(|failure| {
            self.failure.get_or_insert(failure);
            Vec::new()
        })
    }
}

fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// The folder in which `file` would lie at `package`'s path, or its own folder if it lies elsewhere.
fn root_above(file: &Path, package: &[&str]) -> PathBuf {
    let folder = file.parent().unwrap_or(Path::new(""));
    let relative = PathBuf::from_iter(package);
    if folder.ends_with(&relative) {
        return folder.ancestors().nth(package.len()).unwrap_or(folder).to_owned();
    }
    // The path as typed may be too short to show the package, as when the command runs inside it.
    match folder.join(".").canonicalize() {
        Ok(absolute) if absolute.ends_with(&relative) => {
            package.iter().fold(folder.into(), |path, _| path.join(".."))
        }
        _ => folder.to_owned(),
    }
}

/// The files that sources on the command line stand for: a folder stands for every `.jue` file under it.
pub fn source_files(sources: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for source in sources {
        let found = if source.is_dir() { files_under(source, usize::MAX)? } else { vec![source.clone()] };
        if found.is_empty() {
            let folder = source.display();
            return Err(Failure::WrongCall(say!(
                "目录 {folder} 里没有 .jue 文件",
                "{folder} holds no .jue file"
            )));
        }
        files.extend(found);
    }
    Ok(files)
}

/// Each folder's own files come before its subfolders, in an order that does not depend on the file system.
/// Hidden names are passed over: they are editors' lock files, and folders such as `.git`.
fn files_under(folder: &Path, depth: usize) -> Outcome<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let order = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    let walk = WalkDir::new(folder).min_depth(1).max_depth(depth).sort_by_key(order);
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(is_shown) {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).to_owned();
            Failure::reading(&path, &error.into())
        })?;
        if !entry.file_type().is_dir() && is_named_as_source(entry.path()) {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

pub fn is_named_as_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "jue")
}
