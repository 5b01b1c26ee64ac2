//! Compiles every example in the manual, and checks the result or the refusal that the page shows.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use serde_json::Value;

use crate::support::{Call, Folder, project, project_files};
use crate::trial;

/// The name under which an example is saved.
const MAIN: &str = "例.jue";

/// A `jueju` code block, with the blocks that belong to it.
#[derive(Clone, Default)]
struct Example {
    line: usize,
    /// The main file comes last.
    files: Vec<(String, String)>,
    /// Writes the main file, where that could not stand in a page.
    script: Option<String>,
    /// The one diagnostic that the example is there to show.
    code: Option<String>,
    input: String,
    output: String,
    status: i32,
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    let pages = project_files("docs", "md").into_iter().chain([project("README.md")]);
    for page in pages.filter(|page| !page.starts_with(project("docs/library"))) {
        let examples = examples(&fs::read_to_string(&page).expect("the page is UTF-8"));
        let is_literate = page.starts_with(project("docs/tutorial"));
        let (faulty, sound): (Vec<_>, Vec<_>) =
            examples.into_iter().partition(|example| example.code.is_some());
        for example in faulty.iter().chain(sound.iter().filter(|_| !is_literate)).cloned() {
            trials.push(trial(&page, &example.line.to_string(), move || example.verify()));
        }
        let owned = page.clone();
        if is_literate && !sound.is_empty() {
            trials.push(trial(&page, "literate", move || run_literate(&owned, &sound)));
        } else if page.starts_with(project("docs/errors")) && !faulty.is_empty() {
            trials.push(trial(&page, "messages", move || snapshot_messages(&owned, &faulty)));
        }
    }
    trials
}

/// Each fenced block of a page: its line, its info string and its text.
fn blocks(page: &str) -> Vec<(usize, &str, String)> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().enumerate();
    while let Some((index, line)) = lines.next() {
        let info = line.trim_start_matches('`');
        let fence = &line[..line.len() - info.len()];
        if fence.len() >= 3 {
            let inside = lines.by_ref().map(|(_, line)| line).take_while(|line| *line != fence);
            blocks.push((index + 1, info, inside.flat_map(|line| [line, "\n"]).collect()));
        }
    }
    blocks
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut files = Vec::new();
    for (line, info, text) in blocks(page) {
        let (kind, detail) = info.split_once(' ').map_or((info, None), |(kind, detail)| (kind, Some(detail)));
        match (kind, detail, examples.last_mut()) {
            ("jueju", Some(path), _) if path.ends_with(".jue") => files.push((path.to_owned(), text)),
            ("jueju", code, _) => {
                files.push((MAIN.to_owned(), text));
                let (files, code) = (std::mem::take(&mut files), code.map(str::to_owned));
                examples.push(Example { line, files, code, ..Example::default() });
            }
            ("sh", Some(code), _) => {
                let (script, code) = (Some(text), Some(code.to_owned()));
                examples.push(Example { line, script, code, ..Example::default() });
            }
            ("input", _, Some(example)) => example.input = text,
            ("output", status, Some(example)) => {
                example.output = text;
                example.status = status.map_or(0, |status| status.parse().expect("a status is a number"));
            }
            _ => {}
        }
    }
    examples
}

impl Example {
    fn folder(&self) -> Folder {
        let folder = Folder::new();
        self.files.iter().for_each(|(path, text)| folder.write(path, text));
        if let Some(script) = &self.script {
            folder.command("bash").args(["-c", script]).run().success();
        }
        folder
    }

    fn verify(&self) {
        let folder = self.folder();
        let Some(code) = &self.code else {
            let outcome = folder.jueju(&["run", "-Werror", MAIN]).input(self.input.clone()).run();
            outcome.assert_status(self.status);
            return outcome.assert_output(&self.output);
        };
        let found = self.diagnostics(&folder);
        let [diagnostic] = found.as_slice() else { panic!("wanted one message:\n{}", self.messages("en")) };
        assert_eq!(diagnostic["code"], *code, "{}", self.messages("en"));
        for fix in array(&diagnostic["fixes"]).iter().filter(|_| self.script.is_none()) {
            let (folder, repaired) = (self.folder(), apply(fix, &folder.read(MAIN)));
            folder.write(MAIN, &repaired);
            let is_cured = self.diagnostics(&folder).iter().all(|left| left["code"] != *code);
            assert!(is_cured, "{code} is still there after its fix:\n{repaired}");
        }
    }

    /// Goes as far as MIR, since lowering has an error of its own. Warnings would only distract from an error.
    fn compile(&self, folder: &Folder) -> Call {
        let is_error = self.code.as_ref().is_some_and(|code| code.starts_with('E'));
        folder.jueju(&["build", "-O0", "-T", "mir", MAIN]).args(is_error.then_some("-nowarn"))
    }

    fn diagnostics(&self, folder: &Folder) -> Vec<Value> {
        let outcome = self.compile(folder).args(["--message-format", "json"]).run();
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("{}", outcome.stderr));
        let diagnostics: Vec<Value> = outcome.stderr.lines().map(parse).collect();
        outcome.assert_status(diagnostics.iter().any(|diagnostic| diagnostic["severity"] == "error").into());
        diagnostics
    }

    fn messages(&self, language: &str) -> String {
        let shown = self.compile(&self.folder()).env("JUEJU_LANG", language).run().stderr;
        // What follows the last blank line only points to `jueju explain`.
        shown.rsplit_once("\n\n").map_or(shown.clone(), |(messages, _)| format!("{messages}\n"))
    }
}

fn array(value: &Value) -> &[Value] {
    value.as_array().expect("the field is an array")
}

/// Applies a fix as a tool would, from its JSON.
fn apply(fix: &Value, source: &str) -> String {
    let offset = |position: &Value| {
        let [line, column] =
            ["line", "column"].map(|key| position[key].as_u64().expect("a number") as usize - 1);
        let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
        start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut edits: Vec<_> = array(&fix["edits"]).iter().collect();
    edits.sort_by_key(|edit| offset(&edit["span"]["start"]));
    let mut repaired = source.to_owned();
    for edit in edits.into_iter().rev() {
        let range = offset(&edit["span"]["start"])..offset(&edit["span"]["end"]);
        repaired.replace_range(range, edit["text"].as_str().expect("an edit has a text"));
    }
    repaired
}

/// A literate page is one program, whose output is that of its examples in order.
fn run_literate(page: &Path, examples: &[Example]) {
    let input: String = examples.iter().map(|example| example.input.as_str()).collect();
    let output: String = examples.iter().map(|example| example.output.as_str()).collect();
    let outcome = Folder::new().jueju(&["run", "-Werror"]).args([page]).input(input).run();
    outcome.assert_status(0);
    outcome.assert_output(&output);
}

/// Keeps each wrong program of a page together with what the compiler says of it, in both languages.
fn snapshot_messages(page: &Path, examples: &[Example]) {
    let mut snapshot = String::new();
    for example in examples {
        let code = example.code.as_deref().unwrap_or_default();
        let source: String =
            example.files.iter().map(|(_, text)| text).chain(&example.script).cloned().collect();
        let (chinese, english) = (example.messages("zh"), example.messages("en"));
        writeln!(snapshot, "════ {code}\n{source}────\n{chinese}────\n{english}").expect("a string grows");
    }
    let name = page.file_stem().expect("a page has a name").to_string_lossy();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name.as_ref(), snapshot);
    });
}
