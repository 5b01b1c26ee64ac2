//! Diagnostics and their fixes, in the protocol's form.

use jueju_frontend::diagnostic::Diagnostic;
use serde_json::{Value, json};

use super::workspace::Document;
use crate::language;

fn own<'a>(document: &'a Document) -> impl Iterator<Item = &'a Diagnostic> {
    document.analysis.diagnostics().iter().filter(|diagnostic| diagnostic.span.file == document.file)
}

pub fn all(document: &Document) -> Vec<Value> {
    own(document).map(|diagnostic| convert(document, diagnostic)).collect()
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> Value {
    let language = language::current();
    let sentences = std::iter::once(&diagnostic.message).chain(&diagnostic.label).chain(&diagnostic.help);
    let related = diagnostic.related.iter().filter_map(|(span, text)| {
        Some(json!({ "location": document.location(*span)?, "message": text.get(language) }))
    });
    json!({
        "range": document.range(diagnostic.span),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "jueju",
        "message": sentences.map(|text| text.get(language)).collect::<Vec<_>>().join("\n"),
        "relatedInformation": related.collect::<Vec<_>>(),
    })
}

/// The fixes of the diagnostics on the lines of `range`.
pub fn quick_fixes(document: &Document, range: &Value) -> Option<Value> {
    let line = |offset| document.source().line(offset);
    let (first, last) = (line(document.offset(&range["start"])?), line(document.offset(&range["end"])?));
    let near = own(document)
        .filter(|diagnostic| line(diagnostic.span.start) <= last && first <= line(diagnostic.span.end));
    let actions = near.flat_map(|diagnostic| {
        diagnostic.fixes.iter().map(move |fix| {
            json!({
                "title": fix.title.get(language::current()),
                "kind": "quickfix",
                "diagnostics": [convert(document, diagnostic)],
                "isPreferred": diagnostic.fixes.len() == 1,
                "edit": document.workspace_edit(&fix.edits),
            })
        })
    });
    Some(actions.collect())
}
