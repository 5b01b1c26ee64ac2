//! Builds the runtime for each target, for the compiler to embed.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let source = Path::new(&env::var("CARGO_MANIFEST_DIR")?).with_file_name("rt");
    for input in ["src", "Cargo.toml", "Cargo.lock"] {
        watch(&source.join(input));
    }
    for architecture in ["x86_64", "aarch64"] {
        let triple = format!("{architecture}-unknown-linux-gnu");
        let archive = match compiler_for(&triple) {
            Some(rustc) => trim(&build(&source, &output, &triple, &rustc)?)?,
            None => {
                println!(
                    "cargo::warning=building without the {architecture} runtime: `scripts/setup` adds it"
                );
                Vec::new()
            }
        };
        fs::write(output.join(format!("{architecture}.a")), archive)?;
    }
    Ok(())
}

/// Cargo would run this script at every build if it were told of a path that does not exist.
fn watch(path: &Path) {
    if path.exists() {
        println!("cargo::rerun-if-changed={}", path.display());
    }
}

/// The compiler in use if it has the target's library, or else the one that `scripts/setup` unpacks.
fn compiler_for(triple: &str) -> Option<PathBuf> {
    let home = env::var_os("HOME").map(|home| Path::new(&home).join(".local/share"));
    let data = env::var_os("XDG_DATA_HOME").filter(|path| !path.is_empty()).map(PathBuf::from).or(home);
    let private = data.map(|data| data.join("jueju/toolchain/rustc"));
    env::var_os("RUSTC")
        .map(PathBuf::from)
        .into_iter()
        .chain(private)
        .find(|rustc| has_library(rustc, triple))
}

fn has_library(rustc: &Path, triple: &str) -> bool {
    let Ok(output) = Command::new(rustc).args(["--print", "target-libdir", "--target", triple]).output()
    else {
        return false;
    };
    let folder = PathBuf::from(String::from_utf8_lossy(&output.stdout).trim());
    // `rustup target add` changes this file.
    watch(&folder.ancestors().nth(2).unwrap_or(&folder).join("components"));
    let mut files = fs::read_dir(folder).into_iter().flatten().flatten();
    files.any(|file| file.file_name().to_string_lossy().starts_with("libcore-"))
}

fn build(source: &Path, output: &Path, triple: &str, rustc: &Path) -> Result<Vec<u8>> {
    let folder = output.join(triple);
    let mut flags = ["-Cforce-frame-pointers=yes", "-Cforce-unwind-tables=no", "-Crelocation-model=static"]
        .map(String::from)
        .to_vec();
    // The baseline of generated code, which gives the collector its population count.
    flags.extend(triple.starts_with("x86_64").then(|| "-Ctarget-cpu=x86-64-v2".to_owned()));
    // Where the compiler was built is none of a program's business.
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from);
    flags.extend(cargo_home.map(|home| format!("--remap-path-prefix={}=cargo", home.display())));
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo
        .current_dir(source)
        .args(["build", "--quiet", "--release", "--target", triple, "--target-dir"])
        .arg(&folder);
    cargo.env("RUSTC", rustc).env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    let is_outer_setting = |name: &str| name.starts_with("CARGO_PROFILE_") || name == "CARGO_BUILD_BUILD_DIR";
    for (name, _) in env::vars_os().filter(|(name, _)| is_outer_setting(&name.to_string_lossy())) {
        cargo.env_remove(name);
    }
    if !cargo.env_remove("RUSTC_WORKSPACE_WRAPPER").env_remove("CARGO_INCREMENTAL").status()?.success() {
        return Err(format!("the runtime does not build for {triple}").into());
    }
    Ok(fs::read(folder.join(triple).join("release/libjueju_rt.a"))?)
}

struct Member<'a> {
    bytes: &'a [u8],
    defines: Vec<&'a str>,
    needs: Vec<&'a str>,
}

impl<'a> Member<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Member<'a>> {
        let mut member = Member { bytes, defines: Vec::new(), needs: Vec::new() };
        for symbol in object::File::parse(bytes)?.symbols().filter(ObjectSymbol::is_global) {
            let list = if symbol.is_undefined() { &mut member.needs } else { &mut member.defines };
            list.push(symbol.name()?);
        }
        Ok(member)
    }
}

/// Keeps, of hundreds of members, the runtime's own and the few that it needs, so that links are quick.
fn trim(archive: &[u8]) -> Result<Vec<u8>> {
    let mut members = Vec::new();
    for member in ArchiveFile::parse(archive)?.members() {
        members.push(Member::parse(member?.data(archive)?)?);
    }
    let mut kept = BTreeSet::new();
    let mut needed = vec!["_start"];
    while let Some(symbol) = needed.pop() {
        if let Some(index) = members.iter().position(|member| member.defines.contains(&symbol))
            && kept.insert(index)
        {
            needed.extend(&members[index].needs);
        }
    }
    let mut trimmed = b"!<arch>\n".to_vec();
    for (index, bytes) in kept.into_iter().map(|index| (index, members[index].bytes)) {
        let name = format!("{index}.o/");
        trimmed.extend(format!("{name:16}{0:<12}{0:<6}{0:<6}{1:<8}{2:<10}`\n", 0, 644, bytes.len()).bytes());
        trimmed.extend(bytes);
        trimmed.resize(trimmed.len().next_multiple_of(2), b'\n');
    }
    Ok(trimmed)
}
