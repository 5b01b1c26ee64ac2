//! Reads the command line, in the language specification's spellings too, and explains a wrong one.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches};
use jueju_backend::{Cpu, Target};

use super::{Cli, Command};
use crate::failure::{Failure, Outcome};
use crate::output;

/// Long flags that may be written with one dash, as the specification writes them.
const ONE_DASH_FLAGS: [&str; 7] =
    ["run", "language-version", "verbose", "version", "Werror", "nowarn", "help"];

/// Gives no command if help was asked for, and has been shown.
pub fn parse(arguments: impl Iterator<Item = OsString>) -> Outcome<Option<Command>> {
    let grammar = grammar();
    let arguments = spell_out(arguments.collect(), &grammar);
    match grammar.try_get_matches_from(arguments).and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => Ok(Some(cli.command)),
        Err(error) => match error.kind() {
            ErrorKind::DisplayHelp => output::print(error.to_string()).map(|()| None),
            ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
                Err(Failure::WrongCall(say!("没有给出源文件\n\n{error}", "no source was given\n\n{error}")))
            }
            _ => Err(Failure::WrongCall(explain(&error))),
        },
    }
}

pub fn print_completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar(), "jueju", &mut script);
    output::print(script)
}

/// clap's own words are English, so every one that help would show is replaced.
fn grammar() -> clap::Command {
    let localise = |command: clap::Command| {
        let help = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort);
        let command = command.disable_help_flag(true).arg(help.help(say!("显示帮助", "Show help")));
        let template = say!(
            "{{about}}\n\n用法：{{usage}}\n\n{{all-args}}{{after-help}}",
            "{{about}}\n\nUsage: {{usage}}\n\n{{all-args}}{{after-help}}"
        );
        command.help_template(template).args_override_self(true).mut_args(|argument| {
            let heading = if argument.is_positional() {
                say!("参数", "Arguments")
            } else {
                say!("选项", "Options")
            };
            let takes_values = argument.get_action().takes_values();
            argument.help_heading(heading).hide_default_value(takes_values).hide_possible_values(takes_values)
        })
    };
    localise(Cli::command().mut_subcommands(localise))
        .no_binary_name(true)
        .bin_name("jueju")
        .disable_help_subcommand(true)
        .subcommand_help_heading(say!("命令", "Commands"))
        .override_usage(say!("jueju [命令] [选项] <源>...", "jueju [COMMAND] [OPTIONS] <SOURCE>..."))
        .after_help(say!(
            "`jueju 命令 --help` 列出该命令的选项，如 -o、-t、-d、-T、-O0、-Werror、-nowarn、-verbose。\n\
             For English, set JUEJU_LANG=en.",
            "`jueju COMMAND --help` lists that command's options, such as -o, -t, -d, -T, -O0, -Werror, -nowarn and -verbose.",
        ))
}

/// Rewrites a command line into clap's form: two dashes on long flags, and a subcommand first.
fn spell_out(mut arguments: Vec<OsString>, grammar: &clap::Command) -> Vec<OsString> {
    let passed_on =
        arguments.split_off(arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()));
    for word in &mut arguments {
        let name = word.to_str().and_then(|word| word.strip_prefix('-')?.split('=').next());
        if name.is_some_and(|name| ONE_DASH_FLAGS.contains(&name)) {
            *word = OsString::from_iter(["-".into(), word.clone()]);
        }
    }
    match arguments.first().map(|first| first.to_string_lossy()).as_deref() {
        None | Some("-h" | "--help" | "-V") => {}
        _ if arguments.iter().any(|word| word == "--version") => return vec!["version".into()],
        Some("help") => return arguments.into_iter().skip(1).chain(["--help".into()]).collect(),
        Some(_) => match subcommand_position(&arguments, grammar) {
            Some(position) => arguments[..=position].rotate_right(1),
            None => arguments.insert(0, "build".into()),
        },
    }
    if arguments.iter().any(|word| word == "--run") && arguments[0] == "build" {
        arguments.retain(|word| word != "--run");
        arguments[0] = "run".into();
    }
    arguments.into_iter().chain(passed_on).collect()
}

/// The first word that is neither a flag nor a flag's value, if that word names a subcommand.
fn subcommand_position(arguments: &[OsString], grammar: &clap::Command) -> Option<usize> {
    let takes_value = |word: &str| {
        let mut flags = grammar.get_subcommands().flat_map(clap::Command::get_arguments);
        flags.any(|flag| {
            let spellings = [
                flag.get_short().map(|short| format!("-{short}")),
                flag.get_long().map(|long| format!("--{long}")),
            ];
            flag.get_action().takes_values() && spellings.iter().flatten().any(|spelling| spelling == word)
        })
    };
    let mut position = 0;
    loop {
        let word = arguments.get(position)?.to_string_lossy();
        if !word.starts_with('-') {
            return grammar.find_subcommand(&*word).map(|_| position);
        }
        position += if takes_value(&word) { 2 } else { 1 };
    }
}

fn explain(error: &clap::Error) -> String {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let (argument, value) = (context(ContextKind::InvalidArg), context(ContextKind::InvalidValue));
    let problem = match error.kind() {
        ErrorKind::UnknownArgument => say!("不认识 {argument}", "{argument} is not understood"),
        ErrorKind::MissingRequiredArgument => say!("缺少 {argument}", "{argument} is missing"),
        ErrorKind::InvalidValue if value.is_empty() => {
            say!("{argument} 后面缺少值", "{argument} needs a value")
        }
        ErrorKind::InvalidValue | ErrorKind::ValueValidation | ErrorKind::TooManyValues => {
            say!("{argument} 不能是 `{value}`", "{argument} cannot be `{value}`")
        }
        ErrorKind::InvalidUtf8 => say!("有一个参数不是 UTF-8 文本", "an argument is not UTF-8 text"),
        _ => say!("命令行有误", "the command line is wrong"),
    };
    let choices = error.source().map_or_else(|| context(ContextKind::ValidValue), ToString::to_string);
    let similar = context(ContextKind::SuggestedArg);
    let hint = match (choices.is_empty(), similar.is_empty()) {
        (false, _) => say!("可以选：{choices}", "the choices are: {choices}"),
        (_, false) => say!("是想写 {similar} 吗？", "did you mean {similar}?"),
        _ => say!("`jueju --help` 会列出用法", "`jueju --help` shows the usage"),
    };
    format!("{problem}\n{hint}")
}

/// A value parser whose error is the list of choices.
pub fn target(text: &str) -> Result<Target, String> {
    text.parse().map_err(|_| Target::ALL.map(Target::name).join(", "))
}

/// A value parser whose error is the list of choices.
pub fn cpu(text: &str) -> Result<Cpu, &'static str> {
    text.parse().map_err(|_| "baseline, native")
}
