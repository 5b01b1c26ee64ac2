//! Writes a file's words and comments out again, row by row, and breaks the rows that are too wide.

use unicode_width::UnicodeWidthStr;

use super::indentation::{Indenter, STEP};
use super::spacing::{self, Spelled};
use crate::source::{SourceFile, Span};
use crate::syntax::words::{Line, Recording, WordClass, Written};
use crate::syntax::{keywords, literate};

/// The widest a line should be, in columns: a Chinese character takes two.
const WIDTH: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Full,
    /// Removes no space between two words, and breaks no line.
    Careful,
}

/// A word or a comment.
#[derive(Clone, Copy)]
struct Item<'a> {
    /// The source text between the item before and this one.
    gap: &'a str,
    text: &'a str,
    word: Option<Written>,
}

impl<'a> Item<'a> {
    fn spelled(self) -> Option<Spelled<'a>> {
        self.word.map(|word| Spelled { text: self.text, class: word.class })
    }

    fn is_mark(self, marks: &[&str]) -> bool {
        self.spelled().is_some_and(|word| word.is_mark(marks))
    }

    fn opens(self) -> bool {
        self.is_mark(&["(", "[", "「", "【", "〖", "${"])
    }

    fn closes(self) -> bool {
        self.is_mark(&[")", "]", "」", "】", "〗", "}"])
    }
}

struct Printer {
    out: String,
    style: Style,
    indenter: Indenter,
    /// The indentation of the line being written.
    indent: usize,
    brackets: Vec<OpenBracket>,
    /// How many `${` are open. No line is broken there.
    templates: usize,
    /// Whether the last word could open a layout block.
    after_opener: bool,
}

struct OpenBracket {
    line_indent: usize,
    ends_line: bool,
}

pub fn print(source: &SourceFile, recording: &Recording, style: Style) -> String {
    let (items, end) = items(source, recording);
    let lines = recording.words.iter().filter_map(|word| word.line);
    let indenter = Indenter::new(lines, literate::is_literate(&source.path));
    let mut printer = Printer {
        out: String::new(),
        style,
        indenter,
        indent: 0,
        brackets: Vec::new(),
        templates: 0,
        after_opener: false,
    };
    let rows: Vec<&[Item]> = items.chunk_by(|_, next| !next.gap.contains('\n')).collect();
    // Comments on lines of their own are placed together with the code that follows them.
    for group in rows.split_inclusive(|row| line_of(row).is_some()) {
        printer.group(group);
    }
    printer.end_line(end, false);
    printer.out
}

/// The words and comments in order, and the text after the last.
fn items<'a>(source: &'a SourceFile, recording: &Recording) -> (Vec<Item<'a>>, &'a str) {
    let words = recording.words.iter().map(|&word| (word.span, Some(word)));
    let mut all: Vec<(Span, _)> =
        words.chain(recording.comments.iter().map(|&comment| (comment, None))).collect();
    all.sort_by_key(|(span, _)| span.start);
    let mut end = 0;
    let items = all.into_iter().map(|(span, word)| {
        let gap = &source.text[std::mem::replace(&mut end, span.end as usize)..span.start as usize];
        Item { gap, text: source.slice(span), word }
    });
    (items.collect(), &source.text[end..])
}

fn line_of(row: &[Item]) -> Option<Line> {
    row.iter().find_map(|item| item.word)?.line
}

impl Printer {
    fn group(&mut self, rows: &[&[Item]]) {
        let code = rows.last().and_then(|row| Some((*row, line_of(row)?)));
        let comments = &rows[..rows.len() - usize::from(code.is_some())];
        let leads_inward = code.is_some_and(|(_, line)| self.indenter.leads_inward(line));
        let own_indents: Vec<Option<usize>> = comments
            .iter()
            .map(|row| {
                let original = row[0].gap.rsplit('\n').next().unwrap_or_default().width() as u32;
                let belongs_to_code = leads_inward || code.is_some_and(|(_, line)| original <= line.indent);
                (!belongs_to_code).then(|| self.indenter.trailing_comment(original, self.after_opener))
            })
            .collect();
        let indent = code
            .map_or(0, |(_, line)| self.indenter.next_line(line).unwrap_or_else(|| self.bracketed_indent()));
        for (row, own) in comments.iter().zip(own_indents) {
            self.row(row, own.unwrap_or(indent));
        }
        if let Some((row, _)) = code {
            let closed = self.brackets.last().filter(|_| row[0].closes());
            self.row(row, closed.map_or(indent, |bracket| bracket.line_indent));
        }
    }

    /// Lines in a bracket that ends its line stand one step in; others two, to keep clear of a body below.
    fn bracketed_indent(&self) -> usize {
        self.brackets
            .last()
            .map_or(0, |bracket| bracket.line_indent + if bracket.ends_line { STEP } else { 2 * STEP })
    }

    /// Ends the line that `gap` follows. One blank line is kept, and so is anything that is no code: `#!`, or Markdown.
    fn end_line(&mut self, gap: &str, keeps_blank_line: bool) {
        if !gap.trim().is_empty() {
            let whole_lines = &gap[..gap.rfind('\n').map_or(0, |end| end + 1)];
            self.out +=
                if self.out.is_empty() { whole_lines } else { whole_lines.trim_start_matches([' ', '\t']) };
        } else if !self.out.is_empty() {
            self.out += if keeps_blank_line && gap.matches('\n').count() > 1 { "\n\n" } else { "\n" };
        }
    }

    fn start_line(&mut self, indent: usize) {
        self.indent = indent;
        self.out.extend(std::iter::repeat_n(' ', indent));
    }

    fn row(&mut self, row: &[Item], indent: usize) {
        self.end_line(row[0].gap, !self.after_opener || indent <= self.indent);
        self.start_line(indent);
        let spaces = self.spaces(row);
        let mut first = 0;
        loop {
            let end = first + self.next_break(&row[first..], &spaces[first..]);
            for index in first..end {
                self.out += if spaces[index] && index > first { " " } else { "" };
                self.item(row[index], row[index + 1..].iter().all(|later| later.word.is_none()));
            }
            if end == row.len() {
                return;
            }
            first = end;
            self.out.push('\n');
            self.start_line(if self.brackets.is_empty() {
                self.indenter.continuation()
            } else {
                self.bracketed_indent()
            });
        }
    }

    fn item(&mut self, item: Item, ends_line: bool) {
        self.out += item.text;
        self.templates =
            self.templates + usize::from(item.is_mark(&["${"])) - usize::from(item.is_mark(&["}"]));
        if item.opens() {
            self.brackets.push(OpenBracket { line_indent: self.indent, ends_line });
        } else if item.closes() {
            self.brackets.pop();
        }
        if let Some(word) = item.spelled() {
            let is_label_end = word.is_mark(&["]"])
                && ends_line
                && self.out.rsplit_once('[').is_some_and(|(before, _)| before.ends_with('，'));
            self.after_opener = word.is_mark(&["，", "〗"]) || word.is_keyword(&["为"]) || is_label_end;
        }
    }

    /// Whether a space stands before each item.
    fn spaces(&self, row: &[Item]) -> Vec<bool> {
        let in_directive = keywords::opener(row[0].text).is_some_and(|(opener, _)| opener.is_directive());
        let mut in_bounds = false;
        let between = row.windows(2).enumerate().map(|(index, pair)| {
            let had_space = !pair[1].gap.is_empty();
            let (Some(before), Some(after)) = (pair[0].spelled(), pair[1].spelled()) else {
                return had_space || pair[1].word.is_none() && index + 2 == row.len();
            };
            in_bounds = before.is_keyword(&["其中"]) || in_bounds && !before.is_keyword(&["皆有"]);
            let is_kept = self.style == Style::Careful && before.is_wordlike() && after.is_wordlike();
            let is_needed = is_kept || pair[1].word.is_some_and(|word| word.needs_space);
            had_space && is_needed
                || in_bounds && after.is_keyword(&["皆有"])
                || spacing::has_space(before, after, in_directive)
        });
        std::iter::once(false).chain(between).collect()
    }

    /// How many of the items go on this line. Of the breaks that fit, the last in the fewest brackets is taken.
    fn next_break(&self, items: &[Item], spaces: &[bool]) -> usize {
        let (mut column, mut depth, mut templates) = (self.indent, self.brackets.len(), self.templates);
        let mut best: Option<(usize, usize)> = None;
        for (index, &item) in items.iter().enumerate() {
            let may_break = self.style == Style::Full
                && templates == 0
                && index > 0
                && may_break(items[index - 1], item, depth);
            // A break near the margin gains too little.
            if may_break && column > self.indent + WIDTH / 4 && best.is_none_or(|(_, least)| depth <= least) {
                best = Some((index, depth));
            }
            column += usize::from(spaces[index] && index > 0)
                + item.text.lines().next().unwrap_or_default().width();
            if let Some((index, _)) = best.filter(|_| column > WIDTH && item.word.is_some()) {
                return index;
            }
            if let Some((_, last_line)) = item.text.rsplit_once('\n') {
                (column, best) = (last_line.width(), None);
            }
            depth = depth + usize::from(item.opens()) - usize::from(item.closes());
            templates = templates + usize::from(item.is_mark(&["${"])) - usize::from(item.is_mark(&["}"]));
        }
        items.len()
    }
}

/// Whether a line end between two items would change nothing.
fn may_break(before: Item, after: Item, depth: usize) -> bool {
    let (Some(first), Some(second)) = (before.spelled(), after.spelled()) else { return false };
    let ends_call = first.is_mark(&[")", "」"]);
    first.is_mark(&["、"]) && depth > 0 && !after.closes()
        || second.is_keyword(&["且", "或"]) && !first.is_mark(&["。", "「"])
        || second.is_keyword(&["去"]) && ends_call
        || second.is_mark(&["+"])
            && (ends_call
                || first.is_mark(&["]"])
                || matches!(first.class, WordClass::Name | WordClass::Number))
}
