//! The command line: every subcommand and flag, with its help in both languages.

mod usage;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use jueju_backend::{Cpu, Target};

pub use usage::{parse, print_completions};

#[derive(Parser)]
#[command(name = "jueju")]
#[command(about = say!("绝句编译器", "The Jueju compiler"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(about = say!("编译成可执行文件（不写命令时就是它）", "Compile to an executable (the default)"))]
    Build(Build),
    #[command(about = say!("编译并运行，不留下文件（也写作 -run）", "Compile and run, leaving no file (also -run)"))]
    Run(Run),
    #[command(about = say!("只检查，不生成代码", "Check without generating code"))]
    Check(Program),
    #[command(about = say!("运行每个【测试】", "Run each 【测试】"))]
    Test(Test),
    #[command(about = say!("把源文件整理成统一的格式", "Rewrite source files in the one style"))]
    Fmt(Fmt),
    #[command(about = say!("由 ‘’ 注释生成 Markdown 文档", "Write Markdown from ‘’ comments"))]
    Doc(Doc),
    #[command(about = say!("启动供编辑器使用的语言服务器", "Start the language server, for an editor"))]
    Lsp {
        /// Some editors pass it. There is no other channel.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    #[command(about = say!("解释一个错误或警告的代码", "Explain the code of an error or a warning"))]
    Explain {
        #[arg(value_name = say!("代码", "CODE"), help = say!("例如 E0301", "Such as E0301"))]
        code: String,
    },
    #[command(about = say!("新建一个可以直接运行和测试的项目", "Make a project that is ready to run and test"))]
    New {
        #[arg(value_name = say!("名字", "NAME"), help = say!("要新建的目录", "The folder to make"))]
        folder: PathBuf,
    },
    #[command(about = say!("输出 shell 的补全脚本", "Print a shell's completion script"))]
    Completions {
        #[arg(value_name = "SHELL", help = "bash, zsh, fish, elvish, powershell")]
        shell: clap_complete::Shell,
    },
    #[command(long_flag = "version", short_flag = 'V', about = say!("显示版本", "Show the version"))]
    Version,
}

impl Command {
    pub fn message_format(&self) -> MessageFormat {
        match self {
            Command::Build(Build { program, .. })
            | Command::Run(Run { program, .. })
            | Command::Test(Test { program, .. })
            | Command::Check(program) => program.messages.format,
            _ => MessageFormat::Human,
        }
    }
}

/// What to compile, and how to speak of it.
#[derive(Args)]
pub struct Program {
    #[arg(required = true, value_name = say!("源", "SOURCE"))]
    #[arg(help = say!("源文件（.jue 或 .md），或者目录", "A source file (.jue or .md), or a folder"))]
    pub sources: Vec<PathBuf>,
    #[arg(short, long, value_name = say!("平台", "TARGET"), default_value_t = Target::host(), value_parser = usage::target)]
    #[arg(help = say!("x86_64-linux 或 aarch64-linux（默认是本机）", "x86_64-linux or aarch64-linux (default: this machine)"))]
    pub target: Target,
    #[arg(long, value_name = say!("版本", "VERSION"), value_parser = ["0.1"])]
    #[arg(help = say!("语言版本，目前只有 0.1", "The language's version; 0.1 is the only one"))]
    language_version: Option<String>,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args, Default)]
pub struct Messages {
    #[arg(long = "Werror", help = say!("有警告就拒绝程序", "Refuse a program that has warnings"))]
    pub warnings_are_errors: bool,
    #[arg(long = "nowarn", help = say!("不显示警告", "Show no warnings"))]
    pub no_warnings: bool,
    #[arg(long, help = say!("显示每个阶段的用时", "Show the time that each stage takes"))]
    pub verbose: bool,
    #[arg(long = "message-format", value_name = say!("格式", "FORMAT"), default_value = "human")]
    #[arg(help = say!("human（默认），或每行一条的 json", "human (default), or json, one message a line"))]
    pub format: MessageFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Json,
}

/// How code is generated.
#[derive(Args)]
pub struct Code {
    #[arg(short = 'O', value_name = say!("级别", "LEVEL"), default_value = "1", value_parser = ["0", "1", "2", "3"])]
    #[arg(help = say!("-O0 关闭优化；其余级别都是默认的全部优化", "-O0 turns optimisation off; any other level is the default, all of it"))]
    level: String,
    #[arg(long, value_name = say!("处理器", "CPU"), value_parser = usage::cpu)]
    #[arg(help = say!("baseline（build 的默认）或 native（run 和 test 的默认）", "baseline (default for build) or native (default for run and test)"))]
    pub cpu: Option<Cpu>,
    #[arg(short = 'g', help = say!("加入供调试器使用的 DWARF 信息", "Add DWARF information for a debugger"))]
    pub debug_info: bool,
}

impl Code {
    pub fn optimize(&self) -> bool {
        self.level != "0"
    }
}

#[derive(Args)]
pub struct Build {
    #[arg(short, long, value_name = say!("文件", "FILE"))]
    #[arg(help = say!("输出的文件，- 是标准输出（默认取源的名字）", "The file to write, or - for standard output (default: the source's stem)"))]
    pub output: Option<PathBuf>,
    #[arg(short = 'd', long = "directory", value_name = say!("目录", "DIR"))]
    #[arg(help = say!("输出到这个目录，没有就新建", "Write into this folder, making it if need be"))]
    pub folder: Option<PathBuf>,
    #[arg(short = 'T', long, value_name = say!("形式", "FORM"), default_value = "exe")]
    #[arg(help = say!("输出 exe（默认）、obj、asm、clif 或 mir", "Write exe (default), obj, asm, clif or mir"))]
    pub emit: Emit,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub program: Program,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    Exe,
    Obj,
    Asm,
    Clif,
    Mir,
}

impl Emit {
    pub fn suffix(self) -> &'static str {
        match self {
            Emit::Exe => "",
            Emit::Obj => ".o",
            Emit::Asm => ".s",
            Emit::Clif => ".clif",
            Emit::Mir => ".mir",
        }
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub program: Program,
    #[arg(last = true, value_name = say!("参数", "ARGUMENT"))]
    #[arg(help = say!("写在 -- 之后，交给程序", "Follows --, and goes to the program"))]
    pub arguments: Vec<std::ffi::OsString>,
}

#[derive(Args)]
pub struct Test {
    #[arg(short, long, value_name = say!("文字", "TEXT"))]
    #[arg(help = say!("只运行名字里含有这段文字的测试", "Run only the tests whose names hold this text"))]
    pub filter: Option<String>,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub program: Program,
}

#[derive(Args)]
pub struct Fmt {
    #[arg(required = true, value_name = say!("源", "SOURCE"))]
    #[arg(help = say!("源文件（.jue 或 .md），或者目录", "A source file (.jue or .md), or a folder"))]
    pub sources: Vec<PathBuf>,
    #[arg(long, help = say!("不改动文件，只列出需要格式化的", "Change nothing, and list the files that are not formatted"))]
    pub check: bool,
}

#[derive(Args)]
pub struct Doc {
    #[arg(required_unless_present = "library", value_name = say!("源", "SOURCE"))]
    #[arg(help = say!("源文件或者目录", "A source file or a folder"))]
    pub sources: Vec<PathBuf>,
    #[arg(long, help = say!("为标准库生成文档", "Document the standard library"))]
    pub library: bool,
    #[arg(short = 'd', long = "directory", value_name = say!("目录", "DIR"))]
    #[arg(help = say!("每个包写成一个文件（默认全部写到标准输出）", "Write a file for each package (default: all to standard output)"))]
    pub folder: Option<PathBuf>,
}
