//! Cuts a run into words.
//!
//! Within a run the grammar is regular: an operand is followed by a connector, `的` by a name, and so on
//! ([`grammar`]). The cut is a depth-first search through that automaton which tries the longest word first.
//! It remembers each place and state that led nowhere, so no pair is tried twice and the time is linear.
//! If there is no cut, [`recover`] finds the likeliest reading, to be shown in the error.

mod grammar;
mod recover;

pub use self::grammar::{Context, Expect, Follower, Head, State};
use super::keywords::Keyword;
use super::lexer::Kind;
use crate::symbol::Symbol;

/// What the parser reads next.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Word {
    Keyword(Keyword),
    Name(Symbol),
    /// A number in Arabic digits.
    Number,
    /// A number in Chinese.
    Numeral(i64),
    Infix(Symbol),
    Postfix(Symbol),
    /// A piece that is no word, where a name should be.
    UnknownName,
    /// A piece that is no word, where a connector should be.
    UnknownConnector,
    /// Any token but a run.
    Mark(Kind),
    /// The end of the statement: the next line does not continue it.
    LineEnd,
}

/// Why a piece can be read as its word only by overlooking a mistake.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Flaw {
    /// The name needs `『』`.
    Unbracketed,
    /// The notation is not in force in this file.
    NotInForce,
    /// The word is spelled like this.
    Misspelled(&'static str),
}

/// A word in a run, and the state that it leads to.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub word: Word,
    pub flaw: Option<Flaw>,
    /// Where it ends, from the start of the text that was cut.
    pub end: usize,
    next: State,
    /// Of two pieces that are equally long, that of the higher rank is tried first.
    rank: u8,
}

/// The result of the last cut, and the space for the next.
#[derive(Default)]
pub struct Cutter {
    pub pieces: Vec<Piece>,
    /// The words yet to be tried, the best last, each with how many pieces stand before it.
    alternatives: Vec<(usize, Piece)>,
    candidates: Vec<Piece>,
    /// For each place, a bit for each state that has been tried there.
    tried: Vec<u128>,
}

impl Cutter {
    /// Cuts `run` into at least one piece. The pieces stop short where a declared name or a clause begins.
    pub fn cut(&mut self, context: &Context, run: &str, start: State) {
        if !self.search(context, run, start) {
            self.pieces = recover::likeliest_reading(context, run, start);
        }
    }

    fn search(&mut self, context: &Context, run: &str, start: State) -> bool {
        self.pieces.clear();
        self.alternatives.clear();
        self.tried.clear();
        self.tried.resize(run.len(), 0);
        let (mut position, mut state) = (0, start);
        loop {
            if position == run.len() || state.expect == Expect::Anything {
                if state.may_end(context.follower) {
                    return true;
                }
            } else if self.tried[position] & state.bit() == 0 {
                self.tried[position] |= state.bit();
                context.candidates(run, position, state, &mut self.candidates);
                let depth = self.pieces.len();
                self.alternatives.extend(self.candidates.iter().map(|&piece| (depth, piece)));
            }
            let Some((depth, piece)) = self.alternatives.pop() else { return false };
            self.pieces.truncate(depth);
            self.pieces.push(piece);
            (position, state) = (piece.end, piece.next);
        }
    }
}
