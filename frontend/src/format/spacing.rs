//! Whether a space stands between two words on a line.

use crate::syntax::keywords::{self, Opener};
use crate::syntax::words::WordClass;

/// A word with its text.
#[derive(Clone, Copy)]
pub struct Spelled<'a> {
    pub text: &'a str,
    pub class: WordClass,
}

impl Spelled<'_> {
    pub fn is_mark(self, marks: &[&str]) -> bool {
        self.class == WordClass::Mark && marks.contains(&self.text)
    }

    pub fn is_keyword(self, keywords: &[&str]) -> bool {
        matches!(self.class, WordClass::Keyword | WordClass::Connector | WordClass::Opener)
            && keywords.contains(&self.text)
    }

    /// Whether it is made of letters, or is a name in `『』`.
    pub fn is_wordlike(self) -> bool {
        !matches!(self.class, WordClass::Mark | WordClass::Equals | WordClass::Text)
    }

    fn is_modifier(self) -> bool {
        self.class == WordClass::Keyword
            && matches!(keywords::opener(self.text), Some((Opener::Modifier(_), _)))
    }
}

/// `in_directive` says whether the line is an import or the like.
pub fn has_space(before: Spelled, after: Spelled, in_directive: bool) -> bool {
    let is_set_off = |word: Spelled| {
        word.class == WordClass::Equals
            || word.is_keyword(&["代者"])
            || in_directive && word.is_keyword(&["成", "除"])
    };
    if is_set_off(before) || is_set_off(after) {
        return true;
    }
    if before.class == WordClass::Opener {
        return space_after_opener(before, after);
    }
    match after.class {
        WordClass::Keyword if after.is_keyword(&["为", "取者", "置者", "初"]) => {
            !before.is_keyword(&["的"]) && !before.is_mark(&["；", "】"])
        }
        WordClass::Keyword if after.is_keyword(&["皆有"]) => !before.is_mark(&[">"]) || in_directive,
        _ if before.is_keyword(&["皆有"]) || before.is_keyword(&["其中"]) && after.is_wordlike() => true,
        _ if before.is_keyword(&["许多"]) => !after.is_keyword(&["的"]) && !after.is_mark(&["、"]),
        _ if before.is_keyword(&["回重写", "出", "入"]) => {
            after.is_wordlike() || !before.is_keyword(&["回重写"])
        }
        WordClass::Declaration => {
            !before.is_keyword(&["里的", "成"]) && (before.is_wordlike() || before.is_mark(&[">", "?"]))
        }
        WordClass::Mark if after.is_mark(&["「"]) => in_directive && !before.is_mark(&["、"]),
        // `2- -3` would look like another language's `--`.
        WordClass::Mark => after.is_mark(&["-", "+"]) && before.is_mark(&[after.text]),
        _ if after.is_modifier() && after.text != "许多" => {
            before.is_wordlike() && !before.is_keyword(&["的"]) || before.is_mark(&[")", ">", "?", "\""])
        }
        _ => after.is_wordlike() && (before.class == WordClass::Declaration || would_fuse(before, after)),
    }
}

fn space_after_opener(opener: Spelled, after: Spelled) -> bool {
    match opener.text {
        // 变参 and 变量 are words of their own.
        "变" | "常" => after.text.starts_with(['参', '量']),
        "造于" | "伴生例" => after.is_wordlike(),
        _ => !after.is_keyword(&["提"]),
    }
}

/// Latin words and numbers need a space between them to be told apart, by a reader if not by the cut.
fn would_fuse(before: Spelled, after: Spelled) -> bool {
    let is_latin = |character: char| character.is_ascii_alphanumeric() || character == '_';
    before.is_wordlike() && before.text.ends_with(is_latin) && after.text.starts_with(is_latin)
}
