//! Diagnostics as people read them: a sentence, the source with its labels, hints and repairs.

use std::borrow::Cow;
use std::io;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer};
use anstream::{AutoStream, ColorChoice};
use jueju_frontend::diagnostic::{Diagnostic, Fix, Text};
use jueju_frontend::source::{FileId, Sources};

use super::excerpt::Excerpt;
use crate::language;

/// Nobody reads more than this many at once.
const MOST_DIAGNOSTICS: usize = 30;
/// A sentence is longer than this only when it quotes a huge piece of source.
const LONGEST_SENTENCE: usize = 400;

pub fn diagnostics(diagnostics: &[&Diagnostic], sources: &Sources) -> String {
    let renderer = renderer();
    let render = |diagnostic: &&Diagnostic| renderer.render(&groups(diagnostic, sources)) + "\n\n";
    let mut text: String = diagnostics.iter().take(MOST_DIAGNOSTICS).map(render).collect();
    let hidden = diagnostics.len().saturating_sub(MOST_DIAGNOSTICS);
    if hidden > 0 {
        text += &say!("另有 {hidden} 条没有显示。\n", "{hidden} more not shown.\n");
    }
    if let Some(Diagnostic { code, .. }) = diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        text += &say!(
            "运行 `jueju explain {code}` 可以看到解释和例子。\n",
            "For an explanation with examples, run `jueju explain {code}`.\n"
        );
    }
    text
}

pub fn error(message: &str) -> String {
    renderer().render(&[Group::with_title(error_level().primary_title(message))]) + "\n"
}

/// Colours a terminal, unless `NO_COLOR` or its kin say otherwise.
fn renderer() -> Renderer {
    if AutoStream::choice(&io::stderr()) == ColorChoice::Never {
        Renderer::plain()
    } else {
        Renderer::styled()
    }
}

fn error_level() -> Level<'static> {
    Level::ERROR.with_name(say!("错误", "error"))
}

fn help_level() -> Level<'static> {
    Level::HELP.with_name(say!("提示", "help"))
}

fn groups<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Vec<Group<'a>> {
    let level = if diagnostic.is_error() {
        error_level()
    } else {
        Level::WARNING.with_name(say!("警告", "warning"))
    };
    let mut labels = vec![(AnnotationKind::Primary, diagnostic.span, diagnostic.label.as_ref())];
    labels
        .extend(diagnostic.related.iter().map(|(span, label)| (AnnotationKind::Context, *span, Some(label))));
    labels.sort_by_key(|(_, span, _)| (span.file != diagnostic.span.file, span.file));
    let sections = labels.chunk_by(|left, right| left.1.file == right.1.file).flat_map(|labels| {
        let spans: Vec<_> = labels.iter().map(|(_, span, _)| *span).collect();
        let (file, start) = (&sources[spans[0].file], spans[0].start);
        let excerpt = Excerpt::around(&spans, file);
        let annotations = labels
            .iter()
            .map(|(kind, span, label)| kind.span(excerpt.range(*span)).label(label.map(sentence)));
        let snippet = excerpt.snippet().annotations(annotations);
        if !excerpt.is_abridged {
            return vec![Element::from(snippet.path(&file.path))];
        }
        // A snippet would count the column in what is left of the line.
        let place =
            Origin::path(&file.path).line(file.line(start) as usize).char_column(file.column(start) as usize);
        vec![snippet.into(), place.into()]
    });
    let hints = diagnostic.help.iter().map(|help| help_level().message(sentence(help)));
    let main = level
        .primary_title(sentence(&diagnostic.message))
        .id(diagnostic.code)
        .elements(sections)
        .elements(hints);
    [main]
        .into_iter()
        .chain(diagnostic.fixes.iter().map(|fix| repair(fix, diagnostic.span.file, sources)))
        .collect()
}

fn repair<'a>(fix: &'a Fix, file: FileId, sources: &'a Sources) -> Group<'a> {
    let title = Group::with_title(help_level().secondary_title(sentence(&fix.title)));
    let spans: Vec<_> = fix.edits.iter().map(|(span, _)| *span).collect();
    let is_huge = fix.edits.iter().any(|(_, text)| text.len() > LONGEST_SENTENCE);
    if is_huge || spans.is_empty() || spans.iter().any(|span| span.file != file) {
        return title;
    }
    let excerpt = Excerpt::around(&spans, &sources[file]);
    let patches = fix.edits.iter().map(|(span, text)| Patch::new(excerpt.range(*span), text));
    title.element(excerpt.snippet().patches(patches))
}

fn sentence(text: &Text) -> Cow<'_, str> {
    let text = text.get(language::current());
    if text.chars().count() <= LONGEST_SENTENCE {
        return text.into();
    }
    let characters: Vec<char> = text.chars().collect();
    let kept = LONGEST_SENTENCE / 4;
    characters[..kept]
        .iter()
        .chain(&['…'])
        .chain(&characters[characters.len() - kept..])
        .collect::<String>()
        .into()
}
