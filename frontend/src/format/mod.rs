//! The formatter. It keeps the words, the comments and the line breaks, and decides the spaces between them.
//!
//! Spaces and indentation carry meaning in Jueju, so each result is parsed again, and is used only if it
//! reads as the same words in the same blocks.

mod indentation;
mod printer;
mod spacing;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::printer::Style;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax::WRONG_MARK;
use crate::source::{FileId, Sources, Span, edited};
use crate::syntax::words::{LineRole, WordClass};
use crate::syntax::{Input, Loader, NoPackages, Syntax};

/// Mending one mark can uncover the next, and only so many errors are reported at a time.
const MENDING_ROUNDS: usize = 64;
/// Once a space is gone, the one before it may turn out to be needless too.
const PRINTING_ROUNDS: usize = 4;

pub struct Formatted {
    /// For each file to be formatted, its new text or the errors that keep it from being parsed.
    pub files: Vec<Result<String, Vec<Diagnostic>>>,
    /// What those errors point into.
    pub sources: Sources,
}

/// Formats the first `count` inputs. The others, and the packages that any of them imports, lend their names to the cut.
pub fn format(inputs: Vec<Input>, count: usize, loader: &mut dyn Loader) -> Formatted {
    let mut reading = Reading::new(inputs, loader);
    let files = reading.syntax.given[..count].to_vec();
    // The text of a file that could not be decoded stands for nothing, and would parse all too well.
    let undecoded: FxHashMap<FileId, Vec<Diagnostic>> = files
        .iter()
        .filter(|file| !reading.syntax.recordings.contains_key(file))
        .map(|&file| (file, reading.errors(file).cloned().collect()))
        .collect();
    let readable: Vec<FileId> = files.iter().copied().filter(|file| !undecoded.contains_key(file)).collect();
    for _ in 0..MENDING_ROUNDS {
        let mended: FxHashMap<_, _> =
            readable.iter().filter_map(|&file| Some((file, reading.mended(file)?))).collect();
        if mended.is_empty() {
            break;
        }
        reading = reading.with(&mended);
    }
    let sound: Vec<FileId> =
        readable.into_iter().filter(|&file| reading.errors(file).next().is_none()).collect();
    let mut texts = settle(&reading, sound);
    let result = |file| {
        texts.remove(&file).ok_or_else(|| {
            undecoded.get(&file).cloned().unwrap_or_else(|| reading.errors(file).cloned().collect())
        })
    };
    Formatted { files: files.into_iter().map(result).collect(), sources: reading.syntax.sources }
}

/// Prints each file until that changes nothing, falling back on a more careful style if its meaning would change.
fn settle(original: &Reading, files: Vec<FileId>) -> FxHashMap<FileId, String> {
    let mut texts: FxHashMap<_, _> =
        files.iter().map(|&file| (file, original.text(file).to_owned())).collect();
    let mut unsettled: Vec<_> = files.into_iter().map(|file| (file, Style::Full)).collect();
    let mut latest = None;
    for _ in 0..PRINTING_ROUNDS {
        let current: &Reading = latest.as_ref().unwrap_or(original);
        let mut printed = texts.clone();
        unsettled.retain(|&(file, style)| {
            let text =
                printer::print(&current.syntax.sources[file], &current.syntax.recordings[&file], style);
            printed.insert(file, text) != printed.get(&file).cloned()
        });
        if unsettled.is_empty() {
            break;
        }
        let reread = original.with(&printed);
        let mut all_agree = true;
        unsettled.retain_mut(|(file, style)| {
            if reread.agrees_with(original, *file) {
                texts.extend(printed.remove_entry(file));
                return true;
            }
            all_agree = false;
            std::mem::replace(style, Style::Careful) == Style::Full
        });
        latest = Some(if all_agree { reread } else { original.with(&texts) });
    }
    texts
}

/// One parse of all the files.
struct Reading {
    syntax: Syntax,
    errors: FxHashMap<FileId, Vec<Diagnostic>>,
}

impl Reading {
    fn new(inputs: Vec<Input>, loader: &mut dyn Loader) -> Reading {
        let mut diagnostics = Vec::new();
        let syntax = Syntax::parse_recording(inputs, loader, &mut diagnostics);
        let mut errors: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for error in diagnostics.into_iter().filter(Diagnostic::is_error) {
            errors.entry(error.span.file).or_default().push(error);
        }
        Reading { syntax, errors }
    }

    /// The same files, some with new texts. Each keeps its id.
    fn with(&self, texts: &FxHashMap<FileId, String>) -> Reading {
        let own = self.syntax.sources.iter().filter(|(_, source)| !source.in_library);
        let inputs = own.map(|(file, source)| Input {
            path: source.path.clone(),
            bytes: texts.get(&file).map_or(source.text.as_bytes(), String::as_bytes).to_vec(),
        });
        Reading::new(inputs.collect(), &mut NoPackages)
    }

    fn text(&self, file: FileId) -> &str {
        &self.syntax.sources[file].text
    }

    fn errors(&self, file: FileId) -> impl Iterator<Item = &Diagnostic> {
        self.errors.get(&file).into_iter().flatten()
    }

    /// The text with the right marks in place of the wrong ones, if there are any.
    fn mended(&self, file: FileId) -> Option<String> {
        let wrong_marks = self.errors(file).filter(|error| error.code == WRONG_MARK);
        let edits: Vec<&(Span, String)> =
            wrong_marks.flat_map(|error| &error.fixes).flat_map(|fix| &fix.edits).collect();
        (!edits.is_empty()).then(|| edited(self.text(file), edits))
    }

    /// The words of a file, each with the depth of the statement that it starts.
    fn outline(&self, file: FileId) -> impl Iterator<Item = (&str, WordClass, Option<u32>)> {
        self.syntax.recordings[&file].words.iter().map(move |word| {
            let depth = word.line.filter(|line| line.role == LineRole::Statement).map(|line| line.depth);
            (self.syntax.sources[file].slice(word.span), word.class, depth)
        })
    }

    fn agrees_with(&self, other: &Reading, file: FileId) -> bool {
        self.errors(file).next().is_none() && self.outline(file).eq(other.outline(file))
    }
}
