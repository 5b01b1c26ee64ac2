//! The answer to each request.

use jueju_frontend::diagnostic::Text;
use jueju_frontend::format::format;
use jueju_frontend::ide::{Completions, Declared, Highlight, Kind};
use jueju_frontend::source::Span;
use jueju_frontend::syntax::similar::begins_by_sound;
use jueju_frontend::syntax::{Input, NoPackages};
use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::diagnostics;
use super::positions::{line_and_column, utf16_length};
use super::workspace::{Document, Workspace};
use crate::language;

pub struct Refusal(pub ErrorCode, pub String);

impl From<Text> for Refusal {
    fn from(reason: Text) -> Refusal {
        Refusal(ErrorCode::RequestFailed, reason.get(language::current()).to_owned())
    }
}

/// The legend of the semantic tokens.
pub const TOKEN_TYPES: [(Highlight, &str); 10] = [
    (Highlight::Keyword, "keyword"),
    (Highlight::Operator, "operator"),
    (Highlight::Type, "type"),
    (Highlight::Function, "function"),
    (Highlight::Property, "property"),
    (Highlight::Entry, "enumMember"),
    (Highlight::Variable, "variable"),
    (Highlight::Number, "number"),
    (Highlight::Text, "string"),
    (Highlight::Comment, "comment"),
];

type Handler = fn(&Document, &Value) -> Result<Option<Value>, Refusal>;

pub fn answer(workspace: &mut Workspace, method: &str, parameters: &Value) -> Result<Value, Refusal> {
    let handler: Handler = match method {
        "shutdown" => return Ok(Value::Null),
        "workspace/symbol" => {
            return Ok(workspace_symbols(workspace, parameters["query"].as_str().unwrap_or_default()));
        }
        "textDocument/hover" => |document, parameters| Ok(hover(document, parameters)),
        "textDocument/definition" => |document, parameters| Ok(definition(document, parameters)),
        "textDocument/references" => |document, parameters| Ok(references(document, parameters)),
        "textDocument/documentHighlight" => |document, parameters| Ok(occurrences(document, parameters)),
        "textDocument/completion" => |document, parameters| Ok(completion(document, parameters)),
        "textDocument/codeAction" => {
            |document, parameters| Ok(diagnostics::quick_fixes(document, &parameters["range"]))
        }
        "textDocument/documentSymbol" => |document, _| Ok(Some(document_symbols(document, None))),
        "textDocument/semanticTokens/full" => |document, _| Ok(Some(semantic_tokens(document))),
        "textDocument/formatting" => |document, parameters| Ok(formatting(document, parameters)),
        "textDocument/prepareRename" => prepare_rename,
        "textDocument/rename" => rename,
        _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("{method} is not supported"))),
    };
    let uri = parameters["textDocument"]["uri"].as_str().unwrap_or_default();
    let document = workspace
        .document(uri)
        .ok_or_else(|| Refusal(ErrorCode::InvalidParams, format!("{uri} is not open")))?;
    Ok(handler(&document, parameters)?.unwrap_or_default())
}

fn markdown(signature: &str, documentation: Option<&str>) -> Value {
    json!({ "kind": "markdown", "value": format!("```jueju\n{signature}\n```\n{}", documentation.unwrap_or_default()) })
}

fn hover(document: &Document, parameters: &Value) -> Option<Value> {
    let hover = document.analysis.hover(document.file, document.offset(&parameters["position"])?)?;
    Some(
        json!({ "contents": markdown(&hover.signature, hover.documentation.as_deref()), "range": document.range(hover.span) }),
    )
}

fn definition_at(document: &Document, parameters: &Value) -> Option<Span> {
    Some(document.analysis.name_at(document.file, document.offset(&parameters["position"])?)?.definition)
}

fn definition(document: &Document, parameters: &Value) -> Option<Value> {
    document.location(definition_at(document, parameters)?)
}

fn references(document: &Document, parameters: &Value) -> Option<Value> {
    let definition = definition_at(document, parameters)?;
    let with_declaration = parameters["context"]["includeDeclaration"] == true;
    let spans = document
        .analysis
        .references(definition)
        .into_iter()
        .filter(|&span| with_declaration || span != definition);
    Some(spans.filter_map(|span| document.location(span)).collect())
}

fn occurrences(document: &Document, parameters: &Value) -> Option<Value> {
    let spans = document.analysis.references(definition_at(document, parameters)?).into_iter();
    Some(
        spans
            .filter(|span| span.file == document.file)
            .map(|span| json!({ "range": document.range(span) }))
            .collect(),
    )
}

fn prepare_rename(document: &Document, parameters: &Value) -> Result<Option<Value>, Refusal> {
    let Some(offset) = document.offset(&parameters["position"]) else { return Ok(None) };
    let (span, _) = document.analysis.renamable(document.file, offset)?;
    Ok(Some(document.range(span)))
}

fn rename(document: &Document, parameters: &Value) -> Result<Option<Value>, Refusal> {
    let (Some(offset), Some(name)) =
        (document.offset(&parameters["position"]), parameters["newName"].as_str())
    else {
        return Ok(None);
    };
    Ok(Some(document.workspace_edit(&document.analysis.rename(document.file, offset, name)?)))
}

fn completion(document: &Document, parameters: &Value) -> Option<Value> {
    let Completions { typed, items } =
        document.analysis.completions(document.file, document.offset(&parameters["position"])?);
    let (range, typed) = (document.range(typed), document.source().slice(typed));
    let items = items.iter().enumerate().map(|(index, item)| {
        let mut entry = json!({
            "label": item.text,
            "kind": kind_numbers(item.kind).0,
            "sortText": format!("{index:05}"),
            // The editor knows no pinyin, so it is shown a text that it will find to match.
            "filterText": if typed.is_empty() { &item.text } else { typed },
            "textEdit": { "range": range, "newText": item.text },
        });
        for (key, text) in [("detail", &item.signature), ("documentation", &item.documentation)] {
            text.iter().for_each(|text| entry[key] = json!(text));
        }
        entry
    });
    // So the editor has to ask again after each letter.
    Some(json!({ "isIncomplete": true, "items": items.collect::<Vec<_>>() }))
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
fn kind_numbers(kind: Kind) -> (u8, u8) {
    match kind {
        Kind::Class | Kind::Alias => (7, 5),
        Kind::Interface => (8, 11),
        Kind::Enum => (13, 10),
        Kind::Object => (7, 19),
        Kind::Extension => (9, 3),
        Kind::Entry => (20, 22),
        Kind::Function => (3, 12),
        Kind::Method => (2, 6),
        Kind::Constructor => (4, 9),
        Kind::Property => (10, 7),
        Kind::Constant => (21, 14),
        Kind::Local => (6, 13),
        Kind::Notation => (24, 25),
        Kind::Keyword => (14, 20),
    }
}

/// The symbols of the members of the declaration at index `owner`, or of the top level.
fn document_symbols(document: &Document, owner: Option<usize>) -> Value {
    let all = document.analysis.declarations();
    let within = |(_, declared): &(usize, &Declared)| {
        owner.is_none_or(|owner| all[owner].span.contains(declared.span))
    };
    let candidates = all.iter().enumerate().skip(owner.map_or(0, |owner| owner + 1)).take_while(within);
    let own =
        candidates.filter(|(_, declared)| declared.owner == owner && declared.span.file == document.file);
    let symbols = own.map(|(index, declared)| {
        json!({
            "name": declared.name.as_str(),
            "detail": document.analysis.signature(declared),
            "kind": kind_numbers(declared.kind).1,
            "range": document.range(declared.span),
            "selectionRange": document.range(declared.name_span),
            "children": document_symbols(document, Some(index)),
        })
    });
    symbols.collect()
}

fn workspace_symbols(workspace: &mut Workspace, query: &str) -> Value {
    let (mut symbols, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for uri in workspace.open_documents() {
        let Some(document) = workspace.document(&uri) else { continue };
        for declared in document.analysis.declarations() {
            let source = &document.analysis.sources()[declared.span.file];
            if !source.in_library
                && begins_by_sound(query, declared.name.as_str())
                && seen.insert((source.path.clone(), declared.name_span.start))
            {
                let location = document.location(declared.name_span);
                symbols.push(json!({ "name": declared.name.as_str(), "kind": kind_numbers(declared.kind).1, "location": location }));
            }
        }
    }
    symbols.into()
}

/// Five numbers for each token: its line and column relative to the one before, its length, its type and its modifiers.
fn semantic_tokens(document: &Document) -> Value {
    let source = document.source();
    let mut data = Vec::new();
    // The start of the last token. Columns are counted on from it, so that a long line is gone over once.
    let (mut line, mut offset) = (0, 0);
    for (span, highlight, is_declaration) in document.analysis.highlights(document.file) {
        let token_type = TOKEN_TYPES.iter().position(|&(known, _)| known == highlight).unwrap_or_default();
        let mut start = span.start;
        // Not every editor takes a token of several lines.
        for piece in source.slice(span).split('\n') {
            if !piece.is_empty() {
                let lines_on = source.line(start) - 1 - line;
                let columns_on = if lines_on == 0 {
                    utf16_length(&source.text[offset as usize..start as usize])
                } else {
                    line_and_column(source, start).1
                };
                data.extend([
                    lines_on as usize,
                    columns_on,
                    utf16_length(piece),
                    token_type,
                    usize::from(is_declaration),
                ]);
                (line, offset) = (line + lines_on, start);
            }
            start += piece.len() as u32 + 1;
        }
    }
    json!({ "data": data })
}

/// One edit of the whole document; none if it is formatted already, or does not parse.
fn formatting(document: &Document, parameters: &Value) -> Option<Value> {
    let own = document.analysis.sources().iter().filter(|(_, source)| !source.in_library);
    let (this, others): (Vec<_>, Vec<_>) = own.partition(|&(file, _)| file == document.file);
    let inputs = this
        .iter()
        .chain(&others)
        .map(|(_, source)| Input { path: source.path.clone(), bytes: source.text.as_bytes().to_vec() });
    let text = format(inputs.collect(), this.len(), &mut NoPackages).files.pop()?.ok()?;
    let old = document.workspace.text(parameters["textDocument"]["uri"].as_str()?)?;
    let end =
        json!({ "line": old.matches('\n').count(), "character": utf16_length(old.rsplit('\n').next()?) });
    let edit = json!({ "range": { "start": { "line": 0, "character": 0 }, "end": end }, "newText": text });
    Some((old != text).then_some(edit).into_iter().collect())
}
