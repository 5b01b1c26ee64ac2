//! Answers an editor's questions about a program. It speaks in byte offsets, and knows no protocol.

mod completion;
mod declarations;
mod highlight;
mod index;
mod links;
mod navigation;
mod rename;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub use self::completion::{Completion, Completions};
pub use self::declarations::{Declared, Kind};
pub use self::highlight::Highlight;
pub use self::index::{CURSOR, Index, Use};
pub use self::navigation::Hover;
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use crate::source::{FileId, SourceFile, Sources, Span};
use crate::syntax::words::Written;
use crate::syntax::{Input, Loader, NoPackages, Syntax};
use crate::{Entry, Options};

/// A checked program, ready for questions.
pub struct Analysis {
    program: Program,
    platform: String,
    /// The top-level declarations and the members of every file, each before its own members.
    declarations: Vec<Declared>,
    /// Their indices, by the span of the name.
    by_name: FxHashMap<Span, usize>,
}

impl Analysis {
    pub fn new(inputs: Vec<Input>, loader: &mut dyn Loader, platform: &str) -> Analysis {
        let mut diagnostics = Vec::new();
        let syntax = Syntax::parse_recording(inputs, loader, &mut diagnostics);
        let declarations = declarations::collect(&syntax);
        let by_name =
            declarations.iter().enumerate().map(|(index, declared)| (declared.name_span, index)).collect();
        let options = Options { platform: platform.to_owned(), entry: Entry::Main };
        let program = crate::check(syntax, diagnostics, options);
        let mut analysis = Analysis { program, platform: platform.to_owned(), declarations, by_name };
        analysis.complete_index();
        analysis
    }

    pub fn sources(&self) -> &Sources {
        &self.program.syntax.sources
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.program.diagnostics
    }

    pub fn declarations(&self) -> &[Declared] {
        &self.declarations
    }

    fn text(&self, span: Span) -> &str {
        self.sources()[span.file].slice(span)
    }

    fn words(&self, file: FileId) -> &[Written] {
        self.program.syntax.recordings.get(&file).map_or(&[], |recording| &recording.words)
    }

    fn declared(&self, name: Span) -> Option<&Declared> {
        self.by_name.get(&name).map(|&index| &self.declarations[index])
    }

    /// The user's files, with the text that `change` gives for some. Parsed again, each keeps its id.
    fn inputs(&self, change: impl Fn(FileId, &SourceFile) -> Option<String>) -> Vec<Input> {
        let own = self.sources().iter().filter(|(_, source)| !source.in_library);
        let text =
            |file, source: &SourceFile| change(file, source).unwrap_or_else(|| source.text.to_string());
        own.map(|(file, source)| Input { path: source.path.clone(), bytes: text(file, source).into_bytes() })
            .collect()
    }

    fn analyse_again(&self, inputs: Vec<Input>) -> Analysis {
        Analysis::new(inputs, &mut NoPackages, &self.platform)
    }
}

/// A name without its `『』`.
fn unbracketed(text: &str) -> &str {
    text.strip_prefix('『').and_then(|text| text.strip_suffix('』')).unwrap_or(text)
}

/// A name as it has to be written.
fn spelled(name: &str) -> String {
    if crate::syntax::keywords::is_plain(name) { name.to_owned() } else { format!("『{name}』") }
}
