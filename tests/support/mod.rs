//! What the integration tests share: scratch folders, and ways to run the compiler and what it builds.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

use rustix::process::{Pid, Resource, Rlimit, prlimit};
use tempfile::TempDir;

/// The compiler under test.
pub const JUEJU: &str = env!("CARGO_BIN_EXE_jueju");

/// A process that loops for ever is stopped by one of these two limits, and its test fails.
const CPU_SECONDS: u64 = 300;
const OUTPUT_BYTES: u64 = 1 << 28;

/// A path in the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files under a folder of the repository that have this extension, in order.
pub fn project_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project(folder)).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.expect("the repository is readable").into_path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Target {
    X86_64,
    Aarch64,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];
    pub const HOST: Target = if cfg!(target_arch = "aarch64") { Target::Aarch64 } else { Target::X86_64 };
    pub const FOREIGN: Target = if cfg!(target_arch = "aarch64") { Target::X86_64 } else { Target::Aarch64 };

    pub fn architecture(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64",
            Target::Aarch64 => "aarch64",
        }
    }

    /// The name that `-t` takes.
    pub fn name(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64-linux",
            Target::Aarch64 => "aarch64-linux",
        }
    }
}

/// A scratch folder, in which commands run. It is removed when dropped.
pub struct Folder(TempDir);

impl Default for Folder {
    fn default() -> Folder {
        Folder::new()
    }
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().expect("a scratch folder can be made"))
    }

    /// A folder that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("the folder can be made");
        fs::write(path, contents).expect("the file can be written");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names of what the folder holds, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).expect("the folder is readable").flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// Any program, with messages in Chinese and no switch inherited from whoever runs the tests.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Call {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("JUEJU_LANG", "zh").env("JUEJU_VERIFY", "1");
        for switch in ["JUEJU_GC", "JUEJU_HEAP", "NO_COLOR", "CLICOLOR_FORCE"] {
            command.env_remove(switch);
        }
        Call { command, input: Vec::new() }
    }

    pub fn jueju(&self, arguments: &[&str]) -> Call {
        self.command(JUEJU).args(arguments)
    }

    /// Builds `source`, which must compile, and gives the call that runs the result.
    pub fn build(&self, source: impl AsRef<OsStr>, target: Target, flags: &[&str]) -> Call {
        self.jueju(&["build", "-t", target.name(), "-o", "program"])
            .args(flags)
            .args([source])
            .run()
            .success();
        self.executable("program", target)
    }

    /// Runs a built program, under qemu-user if it is foreign.
    pub fn executable(&self, name: &str, target: Target) -> Call {
        if target == Target::HOST {
            return self.command(self.path(name));
        }
        let architecture = target.architecture();
        let c_library = format!("/usr/{architecture}-linux-gnu");
        self.command(format!("qemu-{architecture}")).env("QEMU_LD_PREFIX", c_library).args([self.path(name)])
    }
}

/// A command that is ready to run.
pub struct Call {
    pub command: Command,
    input: Vec<u8>,
}

impl Call {
    pub fn args(mut self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Call {
        self.command.args(arguments);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Call {
        self.command.env(name, value);
        self
    }

    pub fn input(mut self, bytes: impl Into<Vec<u8>>) -> Call {
        self.input = bytes.into();
        self
    }

    pub fn run(mut self) -> Outcome {
        let spawned =
            self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| {
            panic!("{:?}: {error} (scripts/setup installs what the tests need)", self.command.get_program())
        });
        let limit = Rlimit { current: Some(CPU_SECONDS), maximum: Some(CPU_SECONDS) };
        prlimit(Some(Pid::from_child(&child)), Resource::Cpu, limit).expect("a child's limit can be lowered");
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three streams are pipes")
        };
        let (stdout, stderr) = thread::scope(|scope| {
            // A program is free to leave its input unread.
            scope.spawn(move || stdin.write_all(&self.input).ok());
            let stderr = scope.spawn(|| drain(stderr));
            (drain(stdout), stderr.join().expect("standard error is readable"))
        });
        let status = child.wait().expect("the child is ours");
        Outcome {
            status: status.code().or(status.signal().map(|signal| -signal)).unwrap_or(-1),
            stdout,
            stderr,
        }
    }
}

fn drain(stream: impl Read) -> String {
    let mut bytes = Vec::new();
    stream.take(OUTPUT_BYTES).read_to_end(&mut bytes).expect("the pipe is readable");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// What a finished command did.
#[derive(Debug)]
pub struct Outcome {
    /// The exit status, or minus the number of the signal that ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Requires status 0, and gives standard output.
    #[track_caller]
    pub fn success(self) -> String {
        self.assert_status(0);
        self.stdout
    }

    /// Requires this status, and gives standard error.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        self.assert_status(status);
        self.stderr
    }

    #[track_caller]
    pub fn assert_status(&self, wanted: i32) {
        let Outcome { status, stdout, stderr } = self;
        assert!(*status == wanted, "status {status}, wanted {wanted}\n{}{stderr}", last_lines(stdout));
    }

    /// Requires exactly this output, and names the first line that differs.
    #[track_caller]
    pub fn assert_output(&self, wanted: &str) {
        let lines = |text| str::split(text, '\n').map(Some).chain([None]);
        let mut pairs = lines(wanted).zip(lines(&self.stdout)).enumerate();
        if let Some((index, (wanted, found))) = pairs.find(|(_, (wanted, found))| wanted != found) {
            let Outcome { status, stderr, .. } = self;
            panic!(
                "output line {}: wanted {wanted:?}, found {found:?}\nstatus {status}\n{stderr}",
                index + 1
            );
        }
    }
}

fn last_lines(text: &str) -> &str {
    text.rmatch_indices('\n').nth(40).map_or(text, |(offset, _)| &text[offset + 1..])
}

/// Requires that `text` holds every piece.
#[track_caller]
pub fn assert_holds(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "{piece:?} is missing from:\n{text}");
    }
}
