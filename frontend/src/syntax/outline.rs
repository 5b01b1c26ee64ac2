//! The first pass: finds what a file declares, without a vocabulary.
//!
//! That is possible because a declared name takes the rest of its run, and because indentation says which
//! lines hold members. The pass never complains: the parser goes over the same lines again.

use rustc_hash::FxHashMap;

use super::ast::{ClassKind, Modifier};
use super::keywords::{self, Opener};
use super::lexer::{Bracket, Kind, Token};
use super::vocabulary::{Role, Vocabulary, WordId};

#[derive(Default)]
pub struct Outline {
    pub package: Vec<String>,
    /// The keyword and the path of each import.
    pub imports: Vec<(Opener, Vec<String>)>,
    /// `定记法`: each notation, and whether it is postfix.
    pub notations: Vec<(WordId, bool)>,
    /// The top-level names, and the members of every class, local and anonymous ones too.
    pub names: Vec<Declared>,
    /// The names in each `其中`, under the index of the token that starts its function's line.
    pub where_names: FxHashMap<usize, Vec<Declared>>,
    /// Each `变数甲`, in which the name cannot be told from the type until the types are known.
    pub typed_runs: Vec<(String, Role)>,
}

#[derive(Clone, Copy)]
pub struct Declared {
    pub word: WordId,
    pub role: Role,
    /// Whether it or a class around it is 私下 or 内部.
    pub is_private: bool,
}

/// What the lines under a line hold.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    TopLevel,
    Members { is_private: bool, has_entries: bool },
    Where { function: usize },
    Code,
}

/// The outline of a whole file.
pub fn of_file(text: &str, tokens: &[Token], vocabulary: &mut Vocabulary) -> Outline {
    Outliner { text, tokens, vocabulary, outline: Outline::default() }.lines(0, Place::TopLevel)
}

/// The outline of a body that was skipped, whose function's line is indented by `margin`.
pub fn of_body(text: &str, tokens: &[Token], margin: u32, vocabulary: &mut Vocabulary) -> Outline {
    Outliner { text, tokens, vocabulary, outline: Outline::default() }.lines(margin, Place::Code)
}

struct Outliner<'a> {
    text: &'a str,
    tokens: &'a [Token],
    vocabulary: &'a mut Vocabulary,
    outline: Outline,
}

struct OpenLine {
    indent: u32,
    first: usize,
    holds: Place,
}

/// A place in a run: the index of its token, and the text from there on.
type Cursor<'a> = (usize, &'a str);

impl<'a> Outliner<'a> {
    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::End, |token| token.kind)
    }

    /// The index after this token, and after all that it brackets.
    fn next(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(index, |token| token.last as usize) + 1
    }

    fn cursor(&self, index: usize) -> Cursor<'a> {
        (index, if self.kind(index) == Kind::Run { self.tokens[index].text(self.text) } else { "" })
    }

    fn advance(&self, (index, rest): Cursor<'a>, length: usize) -> Cursor<'a> {
        if length < rest.len() { (index, &rest[length..]) } else { self.cursor(self.next(index)) }
    }

    fn on_same_line(&self, index: usize) -> bool {
        self.kind(index) != Kind::End && self.tokens[index].indent.is_none()
    }

    fn lines(mut self, margin: u32, outermost: Place) -> Outline {
        let mut open: Vec<OpenLine> = Vec::new();
        let mut first = 0;
        while self.kind(first) != Kind::End {
            let indent = self.tokens[first].indent.unwrap_or(margin);
            let mut sibling = None;
            while let Some(line) = open.pop_if(|line| line.indent >= indent) {
                sibling = Some(line.first);
            }
            let start = self.cursor(first).1;
            let (end, holds) = match sibling
                .filter(|_| start == "其中" && self.kind(first + 1) == Kind::Comma)
            {
                Some(function) => (self.line(first, Place::Where { function }).0, Place::Where { function }),
                None => self.line(first, open.last().map_or(outermost, |line| line.holds)),
            };
            // A line that starts with 否则 is part of the one before it.
            let owner = sibling.filter(|_| keywords::continues_construct(start)).unwrap_or(first);
            open.push(OpenLine { indent, first: owner, holds });
            first = end;
        }
        self.outline
    }

    /// Reads the line that starts at `first`. Gives where the next one starts, and what the lines under this one hold.
    fn line(&mut self, first: usize, place: Place) -> (usize, Place) {
        let mut holds = self.declaration(first, place);
        let (mut index, mut has_object) = (first, false);
        loop {
            let (next, run) = (self.next(index), self.cursor(index).1);
            has_object |= run.ends_with("例为")
                || run.ends_with('例') && (self.kind(next) == Kind::Colon || self.cursor(next).1 == "为");
            if !self.on_same_line(next) {
                if has_object
                    && holds == Place::Code
                    && (run.ends_with('为') || self.kind(index) == Kind::Brace)
                {
                    holds = Place::Members { is_private: true, has_entries: false };
                }
                return (next, holds);
            }
            let starts_statement = match self.kind(index) {
                Kind::Semicolon => true,
                Kind::Comma | Kind::Pause => matches!(place, Place::Where { .. }),
                _ => false,
            };
            if starts_statement {
                holds = self.declaration(next, place);
            }
            index = next;
        }
    }

    /// Notes the declaration that starts at `first`, if one does, and gives what the lines under it hold.
    fn declaration(&mut self, first: usize, place: Place) -> Place {
        let (cursor, is_private) = self.skip_header(self.cursor(first));
        let is_private = is_private || matches!(place, Place::Members { is_private: true, .. });
        let Some((opener, length)) = keywords::opener(cursor.1) else { return self.entries(cursor.0, place) };
        let after = self.advance(cursor, length);
        let value = if matches!(place, Place::Members { .. }) { Role::Member } else { Role::Value };
        match opener {
            Opener::Property(_) if after.1 == "提" => self.destructured(after.0 + 1, place),
            Opener::Function | Opener::Property(_) => self.name(after, value, place, is_private),
            Opener::TypedProperty(_) if place != Place::Code => {
                self.typed_property(after, value, place, is_private)
            }
            Opener::Alias => self.name(after, Role::Type, place, is_private),
            Opener::Extension => return Place::Members { is_private, has_entries: false },
            Opener::Class(kind) => return self.class(kind, after, place, is_private),
            Opener::Package => {
                self.outline.package = self.path(after.0);
                return Place::TopLevel;
            }
            Opener::Import | Opener::ImportAll | Opener::ImportNotations => {
                self.outline.imports.push((opener, self.path(after.0)))
            }
            Opener::DefineNotation => self.notations(after.0),
            _ => {}
        }
        Place::Code
    }

    /// Passes annotations, `对何…皆有` and modifiers, and says whether one of them hides the declaration.
    fn skip_header(&self, mut cursor: Cursor<'a>) -> (Cursor<'a>, bool) {
        let (first, mut is_private) = (cursor.0, false);
        while cursor.0 == first || self.on_same_line(cursor.0) {
            cursor = match keywords::opener(cursor.1) {
                Some((Opener::Modifier(modifier), length)) => {
                    is_private |= matches!(modifier, Modifier::Private | Modifier::Internal);
                    self.advance(cursor, length)
                }
                Some((Opener::Notation, _)) => self.cursor(self.next(cursor.0 + 1)),
                Some((Opener::ForAll, _)) => self.skip_type_parameters(cursor.0),
                None if cursor.1.starts_with('的') => self.advance(cursor, '的'.len_utf8()),
                None if matches!(self.kind(cursor.0), Kind::Pause | Kind::Open(Bracket::Annotation)) => {
                    self.cursor(self.next(cursor.0))
                }
                None if cursor.1 == "其中" && self.kind(cursor.0 + 1) != Kind::Comma => {
                    self.skip_type_parameters(cursor.0)
                }
                None if cursor.1.starts_with("皆有") => self.advance(cursor, "皆有".len()),
                _ => break,
            };
        }
        // A header on a line of its own declares nothing: the next line does.
        (
            if cursor.0 == first || self.on_same_line(cursor.0) { cursor } else { (self.tokens.len(), "") },
            is_private,
        )
    }

    fn skip_type_parameters(&self, mut index: usize) -> Cursor<'a> {
        loop {
            index = self.next(index);
            let run = self.cursor(index).1;
            match run.find("皆有") {
                _ if !self.on_same_line(index) => return (index, run),
                Some(at) => return (index, &run[at..]),
                None => {}
            }
        }
    }

    fn name(&mut self, (index, rest): Cursor<'a>, role: Role, place: Place, is_private: bool) {
        let word = match self.kind(index) {
            _ if place == Place::Code => return,
            Kind::Run => self.vocabulary.word(rest, false),
            Kind::Quoted => {
                self.vocabulary.word(self.tokens[index].name(self.text).unwrap_or_default(), true)
            }
            _ => return,
        };
        let declared = Declared { word, role, is_private };
        match place {
            Place::Where { function } => self.outline.where_names.entry(function).or_default().push(declared),
            _ => self.outline.names.push(declared),
        }
    }

    /// The tokens directly inside the bracket at `open`.
    fn inside(&self, open: usize) -> Vec<usize> {
        let close = self.next(open) - 1;
        std::iter::successors(Some(open + 1), |&index| Some(self.next(index)))
            .take_while(|&index| index < close)
            .collect()
    }

    fn destructured(&mut self, open: usize, place: Place) {
        for index in self.inside(open) {
            if self.kind(index + 1) == Kind::Open(Bracket::Round) {
                self.destructured(index + 1, place);
            } else if index == open + 1 || self.kind(index - 1) == Kind::Pause {
                self.name(self.cursor(index), Role::Value, place, false);
            }
        }
    }

    /// After 变 or 常: the name is the first that follows the end of a type.
    fn typed_property(&mut self, start: Cursor<'a>, role: Role, place: Place, is_private: bool) {
        let (mut index, mut angles) = (start.0, 0);
        loop {
            let previous = self.kind(index);
            angles += i32::from(previous == Kind::Less) - i32::from(previous == Kind::Greater);
            index = self.next(index);
            let (cursor, kind) = (self.cursor(index), self.kind(index));
            if !self.on_same_line(index) || kind == Kind::Equals || cursor.1.starts_with('初') {
                return self.outline.typed_runs.push((start.1.to_owned(), role));
            }
            // After `(数)` comes the function's result, which is still part of the type.
            let ends_type = matches!(previous, Kind::Run | Kind::Quoted | Kind::Greater | Kind::Question);
            if angles == 0 && ends_type && matches!(kind, Kind::Run | Kind::Quoted) {
                return self.name(cursor, role, place, is_private);
            }
        }
    }

    fn class(&mut self, kind: ClassKind, name: Cursor<'a>, place: Place, is_private: bool) -> Place {
        let members = Place::Members {
            is_private: is_private || place == Place::Code,
            has_entries: kind == ClassKind::Enum,
        };
        if name.1 == "为" || !self.on_same_line(name.0) {
            return members;
        }
        self.name(name, Role::Type, place, is_private);
        let (constructor, _) = self.skip_header(self.cursor(name.0 + 1));
        let open = constructor.0 + usize::from(constructor.1 == "造于");
        if self.kind(open) == Kind::Open(Bracket::Round) {
            for index in self.inside(open) {
                if index == open + 1 || matches!(self.kind(index - 1), Kind::Pause | Kind::StrayComma) {
                    self.constructor_parameter(index, members);
                }
            }
        }
        members
    }

    fn constructor_parameter(&mut self, mut first: usize, members: Place) {
        while self.kind(first) == Kind::Open(Bracket::Annotation) {
            first = self.next(first);
        }
        let (cursor, is_private) = self.skip_header(self.cursor(first));
        if let Some((Opener::Property(_), length)) = keywords::opener(cursor.1) {
            let is_private = is_private || matches!(members, Place::Members { is_private: true, .. });
            self.name(self.advance(cursor, length), Role::Member, members, is_private);
        }
    }

    /// In a 例物, a line that is no declaration lists entries.
    fn entries(&mut self, mut index: usize, place: Place) -> Place {
        let Place::Members { is_private, has_entries: true } = place else { return Place::Code };
        let mut is_name = true;
        loop {
            if is_name {
                self.name(self.cursor(index), Role::Member, place, is_private);
            }
            is_name = matches!(self.kind(index), Kind::Pause | Kind::Comma | Kind::Open(Bracket::Annotation));
            let next = self.next(index);
            if !self.on_same_line(next) {
                return Place::Members { is_private, has_entries: is_name };
            }
            index = next;
        }
    }

    fn path(&self, mut index: usize) -> Vec<String> {
        let mut path = Vec::new();
        while let Some(name) = self.tokens.get(index).and_then(|token| token.name(self.text)) {
            path.push(name.to_owned());
            if self.kind(index + 1) != Kind::Dot {
                break;
            }
            index += 2;
        }
        path
    }

    fn notations(&mut self, mut index: usize) {
        while self.on_same_line(index) {
            if self.kind(index) == Kind::Open(Bracket::Corner) {
                let postfix = self.kind(index + 1) == Kind::Tilde;
                let (_, name) = self.cursor(index + 1 + usize::from(postfix));
                if !name.is_empty() {
                    self.outline.notations.push((self.vocabulary.word(name, true), postfix));
                }
            }
            index = self.next(index);
        }
    }
}
