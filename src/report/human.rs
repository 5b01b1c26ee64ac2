//! Diagnostics as people read them: a sentence, the source with its labels, hints and repairs.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use jueju_frontend::diagnostic::{Diagnostic, Fix, Text};
use jueju_frontend::source::{FileId, SourceFile, Sources, Span};

use crate::language;

/// Nobody reads more than this many at once.
const MOST_DIAGNOSTICS: usize = 30;
/// A sentence is longer than this only when it quotes a huge piece of source.
const LONGEST_SENTENCE: usize = 400;
/// A repair is shown in place only if the lines that it touches are this short. Otherwise its title has to do.
const LONGEST_REPAIRED_TEXT: usize = 400;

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
    let snippets = labels.chunk_by(|left, right| left.1.file == right.1.file).map(|labels| {
        let excerpt = Excerpt::around(labels.iter().map(|(_, span, _)| *span), labels[0].1.file, sources);
        let annotations = labels
            .iter()
            .map(|(kind, span, label)| kind.span(excerpt.range(*span)).label(label.map(sentence)));
        excerpt.snippet().path(&excerpt.file.path).annotations(annotations)
    });
    let hints = diagnostic.help.iter().map(|help| help_level().message(sentence(help)));
    let main = level
        .primary_title(sentence(&diagnostic.message))
        .id(diagnostic.code)
        .elements(snippets)
        .elements(hints);
    [main]
        .into_iter()
        .chain(diagnostic.fixes.iter().map(|fix| repair(fix, diagnostic.span.file, sources)))
        .collect()
}

fn repair<'a>(fix: &'a Fix, file: FileId, sources: &'a Sources) -> Group<'a> {
    let title = Group::with_title(help_level().secondary_title(sentence(&fix.title)));
    if fix.edits.is_empty() || fix.edits.iter().any(|(span, _)| span.file != file) {
        return title;
    }
    let excerpt = Excerpt::around(fix.edits.iter().map(|(span, _)| *span), file, sources);
    if excerpt.bytes.len() > LONGEST_REPAIRED_TEXT {
        return title;
    }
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

/// The whole lines that hold some spans, so that showing a diagnostic does not cost a pass over its file.
struct Excerpt<'a> {
    file: &'a SourceFile,
    first_line: usize,
    bytes: Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn around(spans: impl Iterator<Item = Span>, file: FileId, sources: &'a Sources) -> Excerpt<'a> {
        let file = &sources[file];
        let (start, end) =
            spans.fold((u32::MAX, 0), |(start, end), span| (start.min(span.start), end.max(span.end)));
        // The end of the file is shown as the end of its last line.
        let last_offset = (file.text.len() as u32).saturating_sub(1);
        let first_line = file.line(start.min(last_offset)) as usize;
        let starts = file.line_starts();
        let end = starts.get(file.line(end) as usize).map_or(file.text.len(), |&start| start as usize);
        let text = &file.text[starts[first_line - 1] as usize..end];
        let start = end - text.len();
        Excerpt { file, first_line, bytes: start..start + text.strip_suffix('\n').unwrap_or(text).len() }
    }

    fn range(&self, span: Span) -> Range<usize> {
        let place = |offset: u32| (offset as usize).min(self.bytes.end) - self.bytes.start;
        place(span.start)..place(span.end)
    }

    fn snippet<T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(&self.file.text[self.bytes.clone()]).line_start(self.first_line)
    }
}
