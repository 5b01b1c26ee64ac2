//! The same code in Jueju and in Kotlin.

#[derive(Clone, Default)]
pub struct Twin {
    pub jueju: String,
    pub kotlin: String,
}

impl Twin {
    pub fn new(jueju: impl Into<String>, kotlin: impl Into<String>) -> Twin {
        Twin { jueju: jueju.into(), kotlin: kotlin.into() }
    }

    /// Text that both languages spell alike.
    pub fn same(text: impl ToString) -> Twin {
        Twin::new(text.to_string(), text.to_string())
    }

    /// Replaces `#0`, `#1` and so on in both templates by the parts.
    pub fn fill(jueju: &str, kotlin: &str, parts: &[&Twin]) -> Twin {
        Twin::new(fill(jueju, |index| &parts[index].jueju), fill(kotlin, |index| &parts[index].kotlin))
    }

    /// A list of arguments or parameters.
    pub fn list(parts: impl IntoIterator<Item = Twin>) -> Twin {
        let (jueju, kotlin): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|part| (part.jueju, part.kotlin)).unzip();
        Twin::new(jueju.join("、"), kotlin.join(", "))
    }
}

fn fill<'p>(template: &str, part: impl Fn(usize) -> &'p String) -> String {
    let mut pieces = template.split('#');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + part(usize::from(piece.as_bytes()[0] - b'0')) + &piece[1..])
}
