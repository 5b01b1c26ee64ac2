//! Whether the command speaks Chinese or English.

use std::env;
use std::sync::LazyLock;

use jueju_frontend::diagnostic::Language;

/// Formats one of two sentences, in Chinese or in English, as the environment asks.
macro_rules! say {
    ($chinese:literal, $english:literal $(,)?) => {
        match $crate::language::current() {
            jueju_frontend::diagnostic::Language::Chinese => format!($chinese),
            jueju_frontend::diagnostic::Language::English => format!($english),
        }
    };
}

/// Chinese, unless the first of these variables that is set names English.
pub fn current() -> Language {
    static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
        let variables = ["JUEJU_LANG", "LC_ALL", "LC_MESSAGES", "LANG"];
        match variables.into_iter().flat_map(env::var).find(|value| !value.is_empty()) {
            Some(locale) if locale.to_ascii_lowercase().starts_with("en") => Language::English,
            _ => Language::Chinese,
        }
    });
    *LANGUAGE
}
