//! What the lexer makes.

/// A mark, a piece of a literal, or a whole run: words are cut later, when the names are known.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The indentation in columns, if this is the first token of its line.
    pub indent: Option<u32>,
    /// The index of the token that closes this bracket or string; for any other token, its own index.
    pub last: u32,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.start as usize..self.end as usize]
    }

    /// The text of a run, or of a `『』` name without its brackets.
    pub fn name(self, source: &str) -> Option<&str> {
        let text = self.text(source);
        match self.kind {
            Kind::Run => Some(text),
            Kind::Quoted => Some(&text['『'.len_utf8()..text.len() - '』'.len_utf8()]),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// A longest stretch of letters, digits and `_`, or of mathematical symbols.
    Run,
    /// `『名』`
    Quoted,
    Char,
    /// A stretch of a string with its escapes still in it.
    Chunk,
    /// The `$` of `$名`; the name is the next token.
    Dollar,
    Open(Bracket),
    Close(Bracket),
    /// `，`, or a `,` that the parser has yet to report.
    Comma,
    /// A comma in brackets that no `。` answers, and so was probably meant as `、`.
    StrayComma,
    /// `、`
    Pause,
    Semicolon,
    FullStop,
    Colon,
    ColonColon,
    Dot,
    DotDot,
    Question,
    Bang,
    Plus,
    Minus,
    Star,
    Slash,
    Equals,
    Less,
    Greater,
    Tilde,
    /// A `{`, which the parser reports, since only it knows what was meant. Its `}` is dropped.
    Brace,
    /// An operator of another language, such as `==`, which the parser reports.
    Foreign,
    /// The body of a library function, from its `=` or `为` on.
    SkippedBody,
    /// Already reported.
    Broken,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Bracket {
    /// `()`
    Round,
    /// `[]`
    Square,
    /// `「」`
    Corner,
    /// `【】`
    Annotation,
    /// `〖〗`
    Parameters,
    /// `""` or `""""""`
    Quote,
    /// `${}`
    Template,
}

impl Bracket {
    pub const COUNT: usize = 7;

    pub fn closer(self) -> &'static str {
        match self {
            Bracket::Round => ")",
            Bracket::Square => "]",
            Bracket::Corner => "」",
            Bracket::Annotation => "】",
            Bracket::Parameters => "〗",
            Bracket::Quote => "\"",
            Bracket::Template => "}",
        }
    }
}
