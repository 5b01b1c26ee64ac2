//! `jueju fmt`: rewrites source files in the one style, or says which of them it would rewrite.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use jueju_frontend::format::format;
use jueju_frontend::syntax::Input;

use crate::cli::{Fmt, Messages};
use crate::failure::{Failure, Outcome};
use crate::inputs::{Inputs, is_named_as_source};
use crate::{output, report};

pub fn format_sources(flags: &Fmt) -> Outcome {
    let mut is_clean = true;
    for source in &flags.sources {
        is_clean &= format_source(source, flags.check)?;
    }
    if is_clean { Ok(()) } else { Err(Failure::Refused) }
}

/// Says whether every file under `source` could be parsed and, when only checking, is formatted already.
fn format_source(source: &PathBuf, only_check: bool) -> Outcome<bool> {
    let mut loader = Inputs::new(std::slice::from_ref(source));
    let mut inputs = loader.read_given()?;
    let originals: Vec<(PathBuf, Vec<u8>)> =
        inputs.iter().map(|input| (input.path.clone().into(), input.bytes.clone())).collect();
    inputs.extend(neighbours(source));
    let formatted = format(inputs, originals.len(), &mut loader);
    loader.finish_loading()?;

    let (mut is_clean, mut errors) = (true, Vec::new());
    for ((path, original), result) in originals.into_iter().zip(formatted.files) {
        match result {
            Err(found) => errors.extend(found),
            Ok(text) if text.as_bytes() == original => {}
            Ok(_) if only_check => {
                is_clean = false;
                let path = path.display();
                output::print(say!("{path} 需要格式化\n", "{path} is not formatted\n"))?;
            }
            Ok(text) => rewrite(&path, &text)?,
        }
    }
    Ok(report::diagnostics(&errors, &formatted.sources, &Messages::default()).is_ok() && is_clean)
}

/// The other source files beside a file. It may be compiled together with them, and then their names bear on its cut.
pub fn neighbours(file: &Path) -> Vec<Input> {
    let folder = file.parent().filter(|_| file.is_file() && is_named_as_source(file));
    let entries =
        folder.and_then(|folder| fs::read_dir(folder.join(".")).ok()).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| file.with_file_name(entry.file_name())).collect();
    paths.retain(|path| path != file && is_named_as_source(path) && path.is_file());
    paths.sort();
    // One that cannot be read is no part of any program.
    paths
        .iter()
        .filter_map(|path| {
            Some(Input { bytes: fs::read(path).ok()?, path: path.to_string_lossy().into_owned() })
        })
        .collect()
}

fn rewrite(path: &Path, text: &str) -> Outcome {
    let permissions = fs::metadata(path).map_err(|error| Failure::reading(path, &error))?.permissions();
    output::replace(path, text.as_bytes(), permissions.mode())?;
    // The umask has no say over a file that exists already.
    fs::set_permissions(path, permissions).map_err(|error| Failure::writing(path, &error))
}
