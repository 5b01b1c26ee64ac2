//! The files that the linker sees. They exist only in memory, so a build needs no temporary folder.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use libwild::error::{Error, Result};
use libwild::{FileSystem, FileType, InputFileData, OutputFileData, OutputOptions};

pub struct MemoryFiles {
    pub inputs: Vec<(&'static str, Input)>,
    pub output: Arc<OnceLock<Vec<u8>>>,
}

/// The bytes of a file, held as words because the linker reads ELF's structures in place.
#[derive(Clone, Debug)]
pub struct Input {
    words: Arc<Vec<u64>>,
    length: usize,
}

impl Input {
    pub fn new(bytes: &[u8]) -> Input {
        let mut words = vec![0u64; bytes.len().div_ceil(size_of::<u64>())];
        object::pod::bytes_of_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        Input { words: Arc::new(words), length: bytes.len() }
    }
}

impl InputFileData for Input {
    fn bytes(&self) -> &[u8] {
        &object::pod::bytes_of_slice(&self.words)[..self.length]
    }
}

pub struct Output {
    bytes: Vec<u8>,
    finished: Arc<OnceLock<Vec<u8>>>,
}

impl OutputFileData for Output {
    fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    fn finish(self) -> Result {
        self.finished.set(self.bytes).map_err(|_| Error::with_message("the output was written twice"))
    }
}

fn absent<T>(path: &Path) -> Result<T> {
    Err(Error::with_message(format!("there is no file {}", path.display())))
}

impl MemoryFiles {
    fn find(&self, path: &Path) -> Result<&Input> {
        let found = self.inputs.iter().find(|(name, _)| path.ends_with(name));
        found.map_or_else(|| absent(path), |(_, input)| Ok(input))
    }
}

impl FileSystem for MemoryFiles {
    type Input = Input;
    type Output = Output;

    fn open_input(&self, path: &Path, _prepopulate: bool) -> Result<(Input, Option<Arc<File>>)> {
        Ok((self.find(path)?.clone(), None))
    }

    fn file_type(&self, path: &Path) -> Result<FileType> {
        self.find(path).map(|_| FileType::File)
    }

    fn canonicalize(&self, path: &Path) -> Result<PathBuf> {
        Ok(path.to_owned())
    }

    fn remove_file(&self, path: &Path) -> Result {
        absent(path)
    }

    fn rename_file(&self, path: &Path, _new_path: &Path) -> Result {
        absent(path)
    }

    fn create_output(&self, _path: Arc<Path>, options: OutputOptions) -> Result<Output> {
        Ok(Output { bytes: vec![0; options.size as usize], finished: Arc::clone(&self.output) })
    }

    fn write_auxiliary(&self, path: &Path, _bytes: &[u8]) -> Result {
        absent(path)
    }
}
