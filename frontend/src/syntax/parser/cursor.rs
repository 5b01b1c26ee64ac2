//! Looking at the next word, and moving past it.

use super::{Cut, Layout, Parse, Parser};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::syntax::cut::{Context, Expect, Follower, Head, Piece, State, Word};
use crate::syntax::keywords::Keyword;
use crate::syntax::lexer::{Bracket, Kind, Token};
use crate::syntax::words::WordClass;

impl<'a> Parser<'a> {
    pub(super) fn token(&self) -> Token {
        self.tokens[self.index]
    }

    pub(super) fn token_ahead(&self, distance: usize) -> Token {
        self.tokens[(self.index + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    /// From `start` to the end of what was consumed last.
    pub(super) fn since(&self, start: u32) -> Span {
        self.span(start, self.previous_end.max(start))
    }

    /// What is left of the current token.
    pub(super) fn here(&self) -> Span {
        self.span(self.offset, self.token().end)
    }

    /// The empty place after what was consumed last.
    pub(super) fn gap(&self) -> Span {
        self.span(self.previous_end, self.previous_end)
    }

    pub(super) fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The indentation of the line that starts here, if one does.
    pub(super) fn indent(&self) -> Option<u32> {
        self.token().indent.filter(|_| self.offset == self.token().start)
    }

    pub(super) fn starts_line(&self) -> bool {
        self.indent().is_some() || self.token().kind == Kind::End
    }

    pub(super) fn just_closed(&self) -> bool {
        self.closed_at == Some(self.offset)
    }

    /// Whether the statement ends here because its line does. So does an inline block after `。`.
    pub(super) fn at_line_end(&self) -> bool {
        let Some(indent) = self.indent() else { return self.token().kind == Kind::End };
        let layout = &self.layout;
        !layout.in_brackets
            && self.index != layout.line_start
            && (indent <= layout.margin || layout.is_inline && self.just_closed())
    }

    /// Makes the line that starts here part of the current statement.
    pub(super) fn join_line(&mut self) {
        if self.indent().is_some() && !self.layout.in_brackets {
            self.layout.line_start = self.index;
        }
    }

    /// Where the statement cannot end, a line at its own indentation goes on with it too.
    pub(super) fn join_aligned_line(&mut self) {
        if self.indent() == Some(self.layout.margin) {
            self.join_line();
        }
    }

    pub(super) fn kind(&self) -> Kind {
        if self.at_line_end() { Kind::End } else { self.token().kind }
    }

    pub(super) fn at(&self, kind: Kind) -> bool {
        self.token().kind == kind && !self.at_line_end()
    }

    /// What is left of the current run, on whatever line it stands.
    pub(super) fn next_run(&self) -> &'a str {
        if self.token().kind == Kind::Run { self.slice(self.here()) } else { "" }
    }

    /// What is left of the current run, if the statement goes on.
    pub(super) fn run(&self) -> &'a str {
        if self.at_line_end() { "" } else { self.next_run() }
    }

    /// Moves on to `end`, which lies in the current token.
    fn consume(&mut self, end: u32, class: WordClass) -> Span {
        let span = self.span(self.offset, end);
        let indent = self.indent();
        if let Some(indent) = indent.filter(|_| !self.layout.in_brackets) {
            self.line_indent = indent;
        }
        self.record(span, class);
        self.previous_end = end;
        self.offset = end;
        if end == self.token().end {
            self.jump_to(self.index + 1);
        }
        span
    }

    pub(super) fn jump_to(&mut self, index: usize) {
        self.index = index.min(self.tokens.len() - 1);
        self.offset = self.token().start;
        self.cut = None;
    }

    /// Consumes what is left of the current token.
    pub(super) fn take_token(&mut self, class: WordClass) -> Span {
        self.consume(self.token().end, class)
    }

    pub(super) fn take_mark(&mut self) -> Span {
        self.take_token(WordClass::Mark)
    }

    /// Consumes the next `length` bytes of a run, whatever its cut.
    pub(super) fn take_prefix(&mut self, length: usize, class: WordClass) -> Span {
        self.cut = None;
        self.consume(self.offset + length as u32, class)
    }

    pub(super) fn eat(&mut self, kind: Kind) -> Option<Span> {
        self.at(kind).then(|| self.take_mark())
    }

    /// Consumes a keyword that needs no cut to be recognised here.
    pub(super) fn eat_prefix(&mut self, keyword: &str) -> Option<Span> {
        self.run().starts_with(keyword).then(|| self.take_prefix(keyword.len(), WordClass::Keyword))
    }

    pub(super) fn expect(&mut self, kind: Kind, spelling: &'static str) -> Parse<Span> {
        self.eat(kind).ok_or_else(|| self.unexpected(Expected::Spelling(spelling)))
    }

    pub(super) fn expect_prefix(&mut self, keyword: &'static str) -> Parse<Span> {
        self.eat_prefix(keyword).ok_or_else(|| self.unexpected(Expected::Spelling(keyword)))
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context {
            vocabulary: self.vocabulary,
            view: self.view,
            follower: self.follower(),
            may_yield: self.function.may_yield,
            may_rewrite: self.function.may_rewrite,
        }
    }

    fn follower(&self) -> Follower {
        use Kind::*;
        let next = self.token_ahead(1);
        match next.kind {
            _ if !self.layout.in_brackets
                && next.indent.is_some_and(|indent| indent <= self.layout.margin) =>
            {
                Follower::Closer
            }
            Close(_) | Open(Bracket::Square) | Pause | Semicolon | FullStop | Colon | Dot | DotDot => {
                Follower::Closer
            }
            Question | Star | Slash | Equals | End => Follower::Closer,
            Comma | StrayComma => Follower::Comma,
            _ => Follower::Other,
        }
    }

    /// The next word. A run is cut when it is first looked at, by what is expected of its first word.
    pub(super) fn peek(&mut self, expect: Expect) -> Word {
        match self.kind() {
            Kind::End => return Word::LineEnd,
            Kind::Run => {}
            kind => return Word::Mark(kind),
        }
        let is_stale = match self.cut {
            None => true,
            // A run that was no connector may yet be the start of something else.
            Some(Cut { state: State { expect: Expect::Connector, .. }, consumed: 0, .. }) => {
                expect != Expect::Connector
            }
            Some(cut) => cut.consumed == self.cutter.pieces.len(),
        };
        if is_stale {
            let mut cutter = std::mem::take(&mut self.cutter);
            let state = State { expect, head: self.layout.head, in_chain: self.layout.in_chain };
            cutter.cut(&self.context(), self.next_run(), state);
            self.cutter = cutter;
            self.cut = Some(Cut { start: self.offset, state, consumed: 0 });
        }
        self.piece().map_or(Word::LineEnd, |(piece, _)| piece.word)
    }

    /// The word that [`Self::peek`] last found in a run, and its place.
    pub(super) fn piece(&self) -> Option<(Piece, Span)> {
        let Cut { start, consumed, .. } = self.cut?;
        let piece = *self.cutter.pieces.get(consumed)?;
        Some((piece, self.span(self.offset, start + piece.end as u32)))
    }

    /// Consumes the word that [`Self::peek`] just gave.
    pub(super) fn take(&mut self) -> Span {
        let Some((piece, span)) = self.piece() else { return self.take_mark() };
        if let Some(flaw) = piece.flaw {
            self.report_flaw(flaw, piece.word, span);
        }
        if let Some(cut) = self.cut {
            if cut.consumed == 0 {
                self.record_cut(cut.state);
            }
            self.cut = Some(Cut { consumed: cut.consumed + 1, ..cut });
        }
        self.consume(span.end, WordClass::of(piece.word))
    }

    pub(super) fn eat_keyword(&mut self, expect: Expect, keyword: Keyword) -> Option<Span> {
        (self.peek(expect) == Word::Keyword(keyword)).then(|| self.take())
    }

    /// Parses what stands between a pair of brackets.
    pub(super) fn bracketed<T>(
        &mut self,
        bracket: Bracket,
        inside: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        self.take_mark();
        let layout = Layout {
            in_brackets: true,
            is_inline: false,
            in_if: false,
            in_try: false,
            head: Head::None,
            ..self.layout
        };
        self.with_layout(layout, |parser| {
            let result = inside(parser)?;
            parser.expect(Kind::Close(bracket), bracket.closer())?;
            Ok(result)
        })
    }

    /// Parses a list in brackets. It may be empty, and may end in `、`.
    pub(super) fn list<T>(
        &mut self,
        bracket: Bracket,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = Vec::with_capacity(self.count_items());
        self.bracketed(bracket, |parser| {
            while !parser.at(Kind::Close(bracket)) {
                items.push(item(parser)?);
                if !parser.eat_separator() {
                    break;
                }
            }
            Ok(items)
        })
    }

    /// About how many items the brackets that open here hold. Most lists are short and their items large, so
    /// the room that a growing vector keeps in reserve would be most of the tree's memory.
    pub(super) fn count_items(&self) -> usize {
        let (mut index, close) = (self.index + 1, self.token().last as usize);
        let mut count = usize::from(index < close);
        while index < close {
            count += usize::from(self.tokens[index].kind == Kind::Pause);
            index = self.tokens[index].last as usize + 1;
        }
        count
    }

    /// Consumes a `、`, or a comma where no block can open.
    pub(super) fn eat_separator(&mut self) -> bool {
        match self.kind() {
            Kind::Pause => {}
            Kind::Comma | Kind::StrayComma => {
                self.report(message::wrong_mark(self.here(), self.slice(self.here()), "、"))
            }
            _ => return false,
        }
        self.take_mark();
        true
    }

    /// The comments between the last word and the next.
    pub(super) fn comments_before(&self) -> &'a [Span] {
        let start = if self.index == 0 && self.offset == self.token().start { 0 } else { self.previous_end };
        let after = &self.comments[self.comments.partition_point(|comment| comment.start < start)..];
        &after[..after.iter().take_while(|comment| comment.start < self.offset).count()]
    }
}
