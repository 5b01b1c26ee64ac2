//! The automaton that says which words may follow which within a run.

use super::{Piece, Word};
use crate::syntax::ast::Operator;
use crate::syntax::keywords::Keyword;
use crate::syntax::numerals;
use crate::syntax::vocabulary::{Entry, View, Vocabulary, WordId};

/// What the grammar allows next.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Expect {
    Statement,
    /// A statement, or a connector whose `它` is implied.
    ClosureStart,
    /// An operand, or `许多`.
    Argument,
    Operand,
    /// After `回`.
    OperandOrNothing,
    /// After `且` or `或` in a `你` chain: an operand, or a connector whose `你` is implied.
    Link,
    /// After `你`: a connector makes it the pronoun, an operand is its subject.
    AfterYou,
    Connector,
    /// After `不`.
    Negated,
    Member,
    Type,
    /// The run has to end.
    Nothing,
    /// The cut stops, and the parser takes the rest of the run: it is a declared name or starts a clause.
    Anything,
}

/// The construct whose head is being read. There a `，` ends the expression.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Head {
    #[default]
    None,
    Plain,
    /// `里的` is a word only here.
    For,
    /// `成` is a word only here.
    When,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct State {
    pub expect: Expect,
    pub head: Head,
    /// Whether a `你` came before.
    pub in_chain: bool,
}

/// What comes after the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follower {
    /// Something that cannot start an operand, such as `)` or the end of the line.
    Closer,
    Comma,
    Other,
}

impl State {
    pub(super) fn bit(self) -> u128 {
        1 << (self.expect as u32 * 8 + self.head as u32 * 2 + u32::from(self.in_chain))
    }

    pub(super) fn then(self, expect: Expect) -> State {
        State { expect, ..self }
    }

    pub(super) fn may_end(self, follower: Follower) -> bool {
        use Expect::*;
        match follower {
            Follower::Closer => {
                matches!(self.expect, Connector | AfterYou | OperandOrNothing | Nothing | Anything)
            }
            Follower::Comma => self.head != Head::For || self.expect == Anything,
            Follower::Other => true,
        }
    }

    pub(super) fn allows_statement(self) -> bool {
        matches!(self.expect, Expect::Statement | Expect::ClosureStart)
    }

    pub(super) fn allows_operand(self) -> bool {
        use Expect::*;
        matches!(
            self.expect,
            Statement | ClosureStart | Argument | Operand | OperandOrNothing | Link | AfterYou
        )
    }

    pub(super) fn allows_name(self) -> bool {
        self.allows_operand() || matches!(self.expect, Expect::Member | Expect::Type)
    }

    pub(super) fn allows_connector(self) -> bool {
        use Expect::*;
        matches!(self.expect, ClosureStart | Link | AfterYou | Connector | Negated)
    }

    /// The state after `keyword`, if it may stand here.
    pub(super) fn after(self, keyword: Keyword) -> Option<State> {
        use Keyword::*;
        let head_of = |head| State { expect: Expect::Operand, head, ..self };
        let (statement, operand) = (self.allows_statement(), self.allows_operand());
        let negatable = self.allows_connector();
        let connector = negatable && self.expect != Expect::Negated;
        let after_operand = matches!(self.expect, Expect::Connector | Expect::AfterYou);
        Some(match keyword {
            For if statement => head_of(Head::For),
            While if statement => head_of(Head::Plain),
            Return if statement => self.then(Expect::OperandOrNothing),
            Yield | Rewrite | Throw if statement => self.then(Expect::Operand),
            Repeat | Break | Continue if statement => self.then(Expect::Nothing),
            If if operand => head_of(Head::Plain),
            When | WhenIs | WhenIn if operand => head_of(Head::When),
            WhenBare | Try | Closure if operand => {
                State { expect: Expect::Nothing, head: Head::None, ..self }
            }
            Not if operand => self.then(Expect::Operand),
            Spread if self.expect == Expect::Argument => self.then(Expect::Operand),
            You if operand => State { expect: Expect::AfterYou, in_chain: true, ..self },
            It | This | Super | True | False | Null | Object if operand => self.then(Expect::Connector),
            Of | LiteraryOf | Do if connector => self.then(Expect::Member),
            Negation if connector => self.then(Expect::Negated),
            Binary(Operator::And | Operator::Or) if !connector || self.expect == Expect::Link => return None,
            Binary(Operator::And | Operator::Or) if self.in_chain => self.then(Expect::Link),
            Binary(_) if negatable => self.then(Expect::Operand),
            Is if negatable => self.then(Expect::Type),
            As | AsOrNull if connector => self.then(Expect::Type),
            Elvis if connector => self.then(Expect::Operand),
            Each if after_operand && self.head == Head::For => self.then(Expect::Anything),
            Naming if after_operand && self.head == Head::When => self.then(Expect::Anything),
            Continuation if after_operand || self.expect == Expect::OperandOrNothing => {
                self.then(Expect::Anything)
            }
            Body if after_operand => self.then(Expect::Nothing),
            _ => return None,
        })
    }
}

/// All that the cut of a run depends on, besides its text.
pub struct Context<'a> {
    pub vocabulary: &'a Vocabulary,
    pub view: &'a View,
    pub follower: Follower,
    /// In a 断续的事, where `回交` is a word like any other.
    pub may_yield: bool,
    /// In a 尾递归的事, likewise for `回重写`.
    pub may_rewrite: bool,
}

/// How words of the same length rank. A member yields to the notation that is named after it, so that `「为空」` is a test of `它`.
mod rank {
    pub const LAST_RESORT: u8 = 0;
    pub const MEMBER: u8 = 1;
    pub const POSTFIX: u8 = 2;
    pub const INFIX: u8 = 3;
    pub const CONNECTOR: u8 = 4;
    pub const NAME: u8 = 5;
    pub const OPERAND: u8 = 6;
    /// Added to connectors after `你`.
    pub const PREFERRED: u8 = 10;
}

impl Context<'_> {
    /// Fills `out` with the words that may stand at `position`, the one to try first last.
    pub(super) fn candidates(&self, run: &str, position: usize, state: State, out: &mut Vec<Piece>) {
        out.clear();
        let rest = &run[position..];
        if state.allows_operand() {
            let mut add = |length, word| {
                let next = state.then(Expect::Connector);
                out.push(Piece { word, flaw: None, end: position + length, next, rank: rank::MEMBER });
            };
            match numerals::arabic_length(rest.as_bytes()) {
                0 => numerals::chinese_prefixes(rest, |length, value| add(length, Word::Numeral(value))),
                length => add(length, Word::Number),
            }
        }
        for (length, id, entry) in self.vocabulary.prefixes(rest) {
            self.readings(id, entry, state, |word, next, rank| {
                out.push(Piece { word, flaw: None, end: position + length, next, rank });
            });
        }
        if out.len() > 1 {
            out.sort_by_key(|piece| (piece.rank != rank::LAST_RESORT, piece.end, piece.rank));
        }
    }

    /// Each way that one entry of the vocabulary can be read in `state`.
    fn readings(&self, id: WordId, entry: &Entry, state: State, mut add: impl FnMut(Word, State, u8)) {
        let Some(symbol) = entry.symbol else { return };
        let bonus = if state.expect == Expect::AfterYou { rank::PREFERRED } else { 0 };
        if let Some(keyword) = entry.keyword
            && let Some(next) = state.after(keyword)
        {
            match keyword {
                Keyword::LiteraryOf if !self.view.has_literary_of => {}
                Keyword::Yield if !self.may_yield => add(Word::Keyword(keyword), next, rank::LAST_RESORT),
                Keyword::Rewrite if !self.may_rewrite => add(Word::Keyword(keyword), next, rank::LAST_RESORT),
                _ if keyword.is_connector() => add(Word::Keyword(keyword), next, rank::CONNECTOR + bonus),
                _ => add(Word::Keyword(keyword), next, rank::OPERAND),
            }
        }
        if state.allows_name() && entry.is_plain && self.sees(entry, state) {
            let rank = if self.view.sees_only_member(entry) { rank::MEMBER } else { rank::NAME };
            add(Word::Name(symbol), state.then(Expect::Connector), rank);
        }
        if state.allows_connector() {
            if self.view.has_notation(id, entry, false) {
                add(Word::Infix(symbol), state.then(Expect::Operand), rank::INFIX + bonus);
            }
            if self.view.has_notation(id, entry, true) || entry.keyword == Some(Keyword::Null) {
                add(Word::Postfix(symbol), state.then(Expect::Connector), rank::POSTFIX + bonus);
            }
        }
    }

    pub(super) fn sees(&self, entry: &Entry, state: State) -> bool {
        if state.expect == Expect::Type { self.view.sees_type(entry) } else { self.view.sees(entry) }
    }

    /// If `name` also reads as a local, a connector and an operand, the two places where that reading cuts it.
    pub fn second_reading(&self, name: &str) -> Option<(usize, usize)> {
        let start = State { expect: Expect::Connector, head: Head::None, in_chain: false };
        let (mut connectors, mut operands) = (Vec::new(), Vec::new());
        for (left, _, entry) in self.vocabulary.prefixes(name) {
            if left == name.len() || !entry.is_local_value() || !entry.is_plain {
                continue;
            }
            match name[left..].strip_prefix('不') {
                Some(rest) => self.candidates(
                    name,
                    name.len() - rest.len(),
                    start.then(Expect::Negated),
                    &mut connectors,
                ),
                None => self.candidates(name, left, start, &mut connectors),
            }
            for connector in
                connectors.iter().filter(|piece| piece.next.allows_name() && piece.end < name.len())
            {
                self.candidates(name, connector.end, connector.next, &mut operands);
                let completes =
                    |piece: &Piece| piece.end == name.len() && piece.next.expect == Expect::Connector;
                if operands.iter().any(|piece| completes(piece) && !matches!(piece.word, Word::Postfix(_))) {
                    return Some((left, connector.end));
                }
            }
        }
        None
    }
}
