//! Diagnostics as tools read them: one JSON object a line. `docs/command.md` lists the fields.

use jueju_frontend::diagnostic::{Diagnostic, Fix, Text};
use jueju_frontend::source::{Sources, Span};
use serde_json::{Value, json};

use crate::language;

pub fn diagnostics(diagnostics: &[&Diagnostic], sources: &Sources) -> String {
    diagnostics.iter().map(|diagnostic| object(diagnostic, sources).to_string() + "\n").collect()
}

pub fn error(message: &str) -> String {
    json!({ "severity": "error", "message": message }).to_string() + "\n"
}

fn object(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let related =
        |(span, label): &(Span, Text)| json!({ "span": place(*span, sources), "label": sentence(label) });
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code,
        "message": sentence(&diagnostic.message),
        "span": place(diagnostic.span, sources),
        "label": diagnostic.label.as_ref().map(sentence),
        "related": Value::from_iter(diagnostic.related.iter().map(related)),
        "help": Value::from_iter(diagnostic.help.iter().map(sentence)),
        "fixes": Value::from_iter(diagnostic.fixes.iter().map(|fix| repair(fix, sources))),
    })
}

fn repair(fix: &Fix, sources: &Sources) -> Value {
    let edit = |(span, text): &(Span, String)| json!({ "span": place(*span, sources), "text": text });
    json!({ "title": sentence(&fix.title), "edits": Value::from_iter(fix.edits.iter().map(edit)) })
}

fn sentence(text: &Text) -> &str {
    text.get(language::current())
}

fn place(span: Span, sources: &Sources) -> Value {
    let file = &sources[span.file];
    let position = |offset| json!({ "line": file.line(offset), "column": file.column(offset) });
    json!({ "file": file.path, "start": position(span.start), "end": position(span.end) })
}
