//! Classes of characters, and the marks that an input method or a habit puts in place of Jueju's own.

use unicode_general_category::{GeneralCategory, get_general_category};

use super::token::{Bracket, Kind};

pub fn is_letter(character: char) -> bool {
    use GeneralCategory::*;
    matches!(character, '_' | 'a'..='z' | '\u{4E00}'..='\u{9FFF}')
        || matches!(
            get_general_category(character),
            UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter | LetterNumber
        )
}

pub fn continues_name(character: char) -> bool {
    use GeneralCategory::*;
    is_letter(character)
        || matches!(get_general_category(character), DecimalNumber | NonspacingMark | SpacingMark)
}

/// Whether it can be part of a notation such as `∪`.
pub fn is_symbol(character: char) -> bool {
    get_general_category(character) == GeneralCategory::MathSymbol
        && !character.is_ascii()
        && !is_full_width(character)
}

fn is_full_width(character: char) -> bool {
    ('！'..='～').contains(&character)
}

/// The ASCII character that a full-width one is a form of; any other stays as it is.
pub fn narrowed(character: char) -> char {
    if is_full_width(character) {
        char::from((character as u32 - '！' as u32) as u8 + b'!')
    } else {
        character
    }
}

pub fn mark(character: char) -> Option<Kind> {
    Some(match character {
        '(' => Kind::Open(Bracket::Round),
        ')' => Kind::Close(Bracket::Round),
        '[' => Kind::Open(Bracket::Square),
        ']' => Kind::Close(Bracket::Square),
        '「' => Kind::Open(Bracket::Corner),
        '」' => Kind::Close(Bracket::Corner),
        '【' => Kind::Open(Bracket::Annotation),
        '】' => Kind::Close(Bracket::Annotation),
        '〖' => Kind::Open(Bracket::Parameters),
        '〗' => Kind::Close(Bracket::Parameters),
        '，' | ',' => Kind::Comma,
        '、' => Kind::Pause,
        '；' => Kind::Semicolon,
        '。' => Kind::FullStop,
        '：' => Kind::Colon,
        '.' => Kind::Dot,
        '?' => Kind::Question,
        '!' => Kind::Bang,
        '+' => Kind::Plus,
        '-' => Kind::Minus,
        '*' => Kind::Star,
        '/' => Kind::Slash,
        '=' => Kind::Equals,
        '<' => Kind::Less,
        '>' => Kind::Greater,
        '~' => Kind::Tilde,
        _ => return None,
    })
}

/// The mark that `character` was typed in place of.
pub fn intended_mark(character: char) -> Option<char> {
    Some(match character {
        ';' => '；',
        ':' | '︰' | '﹕' => '：',
        '､' | '﹑' => '、',
        '｡' => '。',
        '｢' => '「',
        '｣' => '」',
        '〔' => '[',
        '〕' => ']',
        '《' | '〈' => '<',
        '》' | '〉' => '>',
        '—' | '–' => '-',
        _ => Some(narrowed(character)).filter(|&narrow| narrow != character && mark(narrow).is_some())?,
    })
}

/// The length of the operator of another language that `text` starts with.
pub fn foreign_operator(text: &[u8]) -> Option<usize> {
    match text {
        [b'=' | b'!', b'=', b'=', ..] | [b'.', b'.', b'.' | b'<', ..] => Some(3),
        [b'=' | b'!' | b'<' | b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..]
        | [b'-' | b'=', b'>', ..]
        | [b'&', b'&', ..]
        | [b'|', b'|', ..]
        | [b'+', b'+', b'\n' | b')' | b';', ..]
        | [b'-', b'-', b'\n' | b')' | b';', ..] => Some(2),
        [b'?', b':', rest @ ..] if rest.first() != Some(&b':') => Some(2),
        [b'%' | b'&' | b'|' | b'^', ..] => Some(1),
        _ => None,
    }
}
