//! Matches brackets. One that has no partner is reported here and becomes a broken token, so that the
//! lines after it keep their meaning.

use super::{Bracket, Kind, Lexer, MAX_NESTING};
use crate::diagnostic::catalogue::syntax as message;

#[derive(Default)]
pub struct Brackets {
    open: Vec<Opener>,
    /// How many of each kind are open.
    counts: [usize; Bracket::COUNT],
    /// The commas in open brackets that no `。` has followed yet.
    commas: Vec<usize>,
    braces: usize,
}

struct Opener {
    bracket: Bracket,
    token: usize,
    first_comma: usize,
}

impl Brackets {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    fn pop(&mut self) -> Option<Opener> {
        self.open.pop().inspect(|opener| self.counts[opener.bracket as usize] -= 1)
    }

    /// Drops the brackets above `depth` without a word.
    pub fn forget(&mut self, depth: usize) {
        while self.open.len() > depth {
            let first_comma = self.pop().map_or(0, |opener| opener.first_comma);
            self.commas.truncate(first_comma);
        }
    }

    /// How many brackets lie outside the innermost open `bracket`. None is sought beyond a template.
    fn find(&self, bracket: Bracket) -> Option<usize> {
        if self.counts[bracket as usize] == 0 {
            return None;
        }
        let depth = self
            .open
            .iter()
            .rposition(|opener| opener.bracket == bracket || opener.bracket == Bracket::Template)?;
        (self.open[depth].bracket == bracket).then_some(depth)
    }
}

impl Lexer<'_> {
    pub(super) fn mark(&mut self, kind: Kind, end: usize) {
        let token = self.out.tokens.len();
        self.push(kind, end);
        match (kind, self.brackets.open.last()) {
            (Kind::Open(bracket), _) => self.open(bracket, token),
            (Kind::Close(bracket), _) => self.close(bracket, token),
            (Kind::Comma, Some(_)) => self.brackets.commas.push(token),
            (Kind::FullStop, Some(opener)) => self.brackets.commas.truncate(opener.first_comma),
            _ => {}
        }
    }

    fn open(&mut self, bracket: Bracket, token: usize) {
        if self.brackets.depth() >= MAX_NESTING {
            let span = self.span(self.out.tokens[token].start as usize, self.position);
            self.report(message::too_deep(span, MAX_NESTING));
            return self.give_up();
        }
        self.brackets.counts[bracket as usize] += 1;
        self.brackets.open.push(Opener { bracket, token, first_comma: self.brackets.commas.len() });
    }

    fn close(&mut self, bracket: Bracket, token: usize) {
        let Some(depth) = self.brackets.find(bracket) else { return self.stray_closer(token) };
        self.abandon_brackets(depth + 1);
        let Some(opener) = self.brackets.pop() else { return };
        self.out.tokens[opener.token].last = token as u32;
        for comma in self.brackets.commas.drain(opener.first_comma..) {
            self.out.tokens[comma].kind = Kind::StrayComma;
        }
    }

    fn stray_closer(&mut self, token: usize) {
        self.out.tokens[token].kind = Kind::Broken;
        let closer = self.out.tokens[token];
        let span = self.span(closer.start as usize, closer.end as usize);
        self.report(message::stray_closer(span, closer.text(self.text)));
    }

    /// Reports the brackets above `depth` as never closed.
    pub(super) fn abandon_brackets(&mut self, depth: usize) {
        for index in depth..self.brackets.depth() {
            let Opener { bracket, token, .. } = self.brackets.open[index];
            self.out.tokens[token].kind = Kind::Broken;
            let opener = self.out.tokens[token];
            let span = self.span(opener.start as usize, opener.end as usize);
            self.report(message::unclosed_bracket(span, opener.text(self.text), bracket.closer()));
        }
        self.brackets.forget(depth);
    }

    pub(super) fn open_brace(&mut self) {
        self.brackets.braces += 1;
        self.push(Kind::Brace, self.position + 1);
    }

    pub(super) fn close_brace(&mut self) {
        if self.brackets.counts[Bracket::Template as usize] == 0 && self.brackets.braces > 0 {
            self.brackets.braces -= 1;
            self.position += 1;
        } else {
            self.mark(Kind::Close(Bracket::Template), self.position + 1);
        }
    }
}
