//! Tests that take the project's own Jueju files as their material.

mod formatting;
mod fuzzing;

use std::fs;
use std::path::{Path, PathBuf};

use jueju_frontend::syntax::Input;

/// The `.jue` files under a folder of the project, in order.
fn files_under(folder: &str) -> Vec<PathBuf> {
    let walk = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder));
    let paths =
        walk.sort_by_file_name().into_iter().map(|entry| entry.expect("the project is readable").into_path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "jue")).collect()
}

fn read(path: &Path) -> Input {
    Input {
        path: path.to_string_lossy().into_owned(),
        bytes: fs::read(path).expect("the project is readable"),
    }
}

/// Runs `work` on a stack as large as the frontend expects.
fn on_large_stack(work: fn()) {
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(work).expect("a thread starts");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}
