//! What the compiler says about a program. Each message is made by one function of the [`catalogue`].

use crate::source::Span;

/// Formats one sentence in Chinese and in English. Both are required, so no translation can be missing.
#[macro_export]
macro_rules! text {
    ($chinese:literal, $english:literal $(,)?) => {
        $crate::diagnostic::Text { chinese: format!($chinese), english: format!($english) }
    };
}

pub mod catalogue;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Language {
    Chinese,
    English,
}

/// A sentence in both languages.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Text {
    pub chinese: String,
    pub english: String,
}

impl Text {
    pub fn get(&self, language: Language) -> &str {
        match language {
            Language::Chinese => &self.chinese,
            Language::English => &self.english,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Stable across releases: `E` or `W`, then four digits.
    pub code: &'static str,
    pub message: Text,
    /// The place at fault.
    pub span: Span,
    /// What to write under that place.
    pub label: Option<Text>,
    /// Other places that explain it.
    pub related: Vec<(Span, Text)>,
    pub help: Vec<Text>,
    pub fixes: Vec<Fix>,
}

/// A repair that a tool can apply as it stands.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: Text,
    /// Each span is replaced by its text.
    pub edits: Vec<(Span, String)>,
}

impl Diagnostic {
    /// An error, or a warning if `code` starts with `W`.
    fn new(code: &'static str, span: Span, message: Text) -> Diagnostic {
        let severity = if code.starts_with('W') { Severity::Warning } else { Severity::Error };
        Diagnostic {
            severity,
            code,
            message,
            span,
            label: None,
            related: vec![],
            help: vec![],
            fixes: vec![],
        }
    }

    fn label(mut self, label: Text) -> Diagnostic {
        self.label = Some(label);
        self
    }

    fn related(mut self, span: Span, label: Text) -> Diagnostic {
        self.related.push((span, label));
        self
    }

    fn help(mut self, help: Text) -> Diagnostic {
        self.help.push(help);
        self
    }

    fn fix(mut self, title: Text, span: Span, replacement: impl Into<String>) -> Diagnostic {
        self.fixes.push(Fix { title, edits: vec![(span, replacement.into())] });
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
