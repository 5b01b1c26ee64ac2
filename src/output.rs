//! Writes what the command makes. A file appears whole or not at all, and never in place of a source.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::cli::{Build, Emit};
use crate::failure::{Failure, Outcome};
use crate::inputs::{Inputs, is_named_as_source};

/// Writes the result of a build where its flags say.
pub fn deliver(bytes: &[u8], build: &Build, inputs: &Inputs) -> Outcome {
    if build.output.as_deref() == Some(Path::new("-")) {
        return print(bytes);
    }
    let path = destination(build);
    if inputs.include(&path) || is_named_as_source(&path) {
        let path = path.display();
        return Err(Failure::WrongCall(say!(
            "输出会覆盖源文件 {path}，请用 -o 另取一个名字",
            "the output would overwrite the source file {path}; choose another name with -o",
        )));
    }
    if let Some(folder) = &build.folder {
        create_folder(folder)?;
    }
    replace(&path, bytes, if build.emit == Emit::Exe { 0o777 } else { 0o666 })
}

fn destination(build: &Build) -> PathBuf {
    let folder = build.folder.as_deref().unwrap_or(Path::new(""));
    if let Some(output) = &build.output {
        return folder.join(output);
    }
    let mut name = program_name(&build.program.sources[0]).into_os_string();
    name.push(build.emit.suffix());
    // `jueju build NAME`, beside the folder NAME, cannot make a file of that name, and so writes NAME/NAME.
    let path = folder.join(&name);
    if path.is_dir() { path.join(name) } else { path }
}

/// A source's stem. For `.` it is that of the folder.
pub fn program_name(source: &Path) -> PathBuf {
    let stem = |path: &Path| path.file_stem().map(PathBuf::from);
    stem(source).or_else(|| stem(&source.canonicalize().ok()?)).unwrap_or_else(|| "program".into())
}

pub fn create_folder(folder: &Path) -> Outcome {
    fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))
}

/// Puts `bytes` at `path` in one step. `mode` is reduced by the umask.
pub fn replace(path: &Path, bytes: &[u8], mode: u32) -> Outcome {
    let write = || {
        // A device or a pipe, such as /dev/null, is written to rather than replaced.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(path, bytes);
        }
        let linked = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut draft = tempfile::Builder::new()
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(linked.parent().unwrap_or(Path::new("")))?;
        draft.write_all(bytes)?;
        draft.persist(linked).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Failure::writing(path, &error))
}

/// Writes to standard output. A reader that has stopped reading, as `head` does, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::writing(Path::new("/dev/stdout"), &error))
        }
        _ => Ok(()),
    }
}
