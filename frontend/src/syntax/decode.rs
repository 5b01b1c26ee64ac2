//! From the bytes that an editor saved to text in which every line ends in `\n`.

use encoding_rs::{Encoding, GB18030, UTF_8};

use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax as message;
use crate::source::{FileId, Span};

/// The largest source file, in bytes.
pub const MAX_FILE_SIZE: usize = 128 << 20;

/// The text of a file, and what there is to say of its encoding. After an error the text is only for display.
pub fn decode(file: FileId, bytes: Vec<u8>) -> (String, Option<Diagnostic>) {
    let start = Span { file, start: 0, end: 0 };
    if bytes.len() > MAX_FILE_SIZE {
        return (String::new(), Some(message::file_too_large(start, MAX_FILE_SIZE >> 20)));
    }
    let (text, encoding, is_damaged) = match Encoding::for_bom(&bytes) {
        Some((encoding, length)) => decode_as(encoding, &bytes[length..]),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8, false),
            Err(error) => decode_legacy(error.as_bytes()),
        },
    };
    if text.contains('\0') {
        return (String::new(), Some(message::binary_file(start)));
    }
    let mut text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    if text.starts_with('\u{FEFF}') {
        // GB18030 has a byte-order mark too, and some tools write a second one.
        text.remove(0);
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let damage = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged).map(|offset| {
        let span = Span { file, start: offset as u32, end: offset as u32 + 3 };
        message::undecodable(span, encoding.name())
    });
    let diagnostic = damage.or_else(|| (encoding == GB18030).then(|| message::legacy_encoding(start)));
    (text, diagnostic)
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> (String, &'static Encoding, bool) {
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    (text.into_owned(), encoding, is_damaged)
}

/// What is not UTF-8 is GB18030, unless it looks like UTF-8 with a few bad bytes: those could well pass for GB18030.
fn decode_legacy(bytes: &[u8]) -> (String, &'static Encoding, bool) {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|character| character.len_utf8() == 3).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    decode_as(if good > 2 * bad { UTF_8 } else { GB18030 }, bytes)
}

#[cfg(test)]
mod tests {
    use cranelift_entity::EntityRef;

    use super::*;

    const PROGRAM: &str = "量 名 = \"绝句\"\n说(名)\n";

    fn read(bytes: impl Into<Vec<u8>>) -> (String, Option<&'static str>) {
        let (text, diagnostic) = decode(FileId::new(0), bytes.into());
        (text, diagnostic.map(|diagnostic| diagnostic.code))
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let marked = format!("\u{FEFF}{PROGRAM}");
        let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let line_ends = ["\r\n", "\r"].map(|end| PROGRAM.replace('\n', end).into_bytes());
        let encodings = [marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        for bytes in encodings.into_iter().chain(line_ends) {
            assert_eq!(read(bytes), (PROGRAM.to_owned(), None));
        }
        assert_eq!(read(GB18030.encode(PROGRAM).0), (PROGRAM.to_owned(), Some("W0101")));
    }

    #[test]
    fn damaged_and_binary_files_are_refused() {
        assert_eq!(read([PROGRAM.as_bytes(), b"\xB0\xA1"].concat()).1, Some("E0002"));
        assert_eq!(read(*b"\x7FELF\x02\x01\0\0").1, Some("E0001"));
    }
}
