//! The protocol's ways to name a place: URIs, and lines with columns in UTF-16 code units.

use std::path::{Path, PathBuf};

use jueju_frontend::source::{SourceFile, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

/// A document that is no file, such as one that was never saved, goes by its URI.
pub fn path_of(uri: &str) -> PathBuf {
    match uri.strip_prefix("file://") {
        Some(path) => {
            percent_decode_str(path.trim_start_matches("localhost")).decode_utf8_lossy().into_owned().into()
        }
        None => uri.into(),
    }
}

pub fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    format!("file://{}", utf8_percent_encode(&path.to_string_lossy(), ESCAPED))
}

pub fn utf16_length(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The line and the column of an offset, both from 0.
pub fn line_and_column(source: &SourceFile, offset: u32) -> (u32, usize) {
    let line = source.line(offset) - 1;
    (line, utf16_length(&source.text[source.line_starts()[line as usize] as usize..offset as usize]))
}

pub fn range(source: &SourceFile, span: Span) -> Value {
    let [start, end] = [span.start, span.end].map(|offset| {
        let (line, character) = line_and_column(source, offset);
        json!({ "line": line, "character": character })
    });
    json!({ "start": start, "end": end })
}

/// The offset of a position in a text whose lines end in `\n`. A place past the end of a line, or of the text, is that end.
pub fn offset(text: &str, position: &Value) -> Option<usize> {
    let (line, column) = (position["line"].as_u64()? as usize, position["character"].as_u64()? as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let mut units = 0;
    let within = text[start..].find(|character: char| {
        units += character.len_utf16();
        character == '\n' || units > column
    });
    Some(within.map_or(text.len(), |within| start + within))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_code_units() {
        let source = SourceFile::new(String::new(), "a\n𠮷字b\n".into(), false);
        let at = |line: u32, character: u32| {
            offset(&source.text, &json!({ "line": line, "character": character }))
        };
        assert_eq!([at(1, 0), at(1, 2), at(1, 3), at(1, 99), at(9, 0)], [2, 6, 9, 10, 11].map(Some));
        assert_eq!(line_and_column(&source, 9), (1, 3));
    }

    #[test]
    fn a_path_survives_its_uri() {
        let path = Path::new("/我的 项目/100%.jue");
        assert_eq!(uri_of(Path::new("/a b/甲")), "file:///a%20b/%E7%94%B2");
        assert_eq!(path_of(&uri_of(path)), path);
    }
}
