//! Embeds the standard library: writes a table of every `.jue` file under `lib/`, in a fixed order.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let manifest = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = manifest.parent().ok_or("the frontend lies inside the workspace")?;
    let library = root.join("lib");
    println!("cargo::rerun-if-changed={}", library.display());

    let mut files = Vec::new();
    collect(&library, &mut files)?;
    files.sort();
    let mut table = String::from("&[\n");
    for file in &files {
        writeln!(table, "({:?}, include_str!({file:?})),", file.strip_prefix(root)?)?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), table + "]")?;
    Ok(())
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "jue") {
            files.push(path);
        }
    }
    Ok(())
}
