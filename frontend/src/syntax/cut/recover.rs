//! Finds the likeliest reading of a run that has no cut: the cheapest path through the same automaton,
//! on which unknown pieces and well-known mistakes are allowed at a price.

use super::{Context, Expect, Flaw, Head, Piece, State, Word};
use crate::syntax::ast::Operator;
use crate::syntax::keywords::{self, KEYWORDS, Keyword};
use crate::syntax::numerals::{self, LONGEST_NUMERAL};
use crate::syntax::vocabulary::{Origin, Reach};

mod cost {
    pub const WORD: u32 = 1;
    /// So many single characters are names that finding one shows little.
    pub const SHORT_NAME: u32 = 4;
    pub const FLAW: u32 = 3;
    pub const UNKNOWN_CHARACTER: u32 = 2;
    pub const UNKNOWN_NAME: u32 = 10;
    /// Added for a piece that starts as no name can.
    pub const UNLIKE_A_NAME: u32 = 9;
    pub const UNKNOWN_INFIX: u32 = 11;
    pub const UNKNOWN_POSTFIX: u32 = 18;
    /// The run ends where an operand is still wanted.
    pub const UNFINISHED: u32 = 11;
}

/// How many places an unknown piece is tried to end at, besides the end of the run.
const UNKNOWN_LENGTHS: usize = 8;

/// Words that people expect, what each means, and how Jueju spells it.
const MISSPELLINGS: &[(&str, Keyword, &str)] = &[
    ("大于", Keyword::Binary(Operator::Greater), "大"),
    ("小于", Keyword::Binary(Operator::Less), "小"),
    ("等于", Keyword::Binary(Operator::Equal), "是"),
    ("属于", Keyword::Is, "属"),
    ("大于等于", Keyword::Binary(Operator::Less), "不小"),
    ("小于等于", Keyword::Binary(Operator::Greater), "不大"),
    ("≥", Keyword::Binary(Operator::Less), "不小"),
    ("≤", Keyword::Binary(Operator::Greater), "不大"),
    ("≠", Keyword::Binary(Operator::Equal), "不是"),
    ("×", Keyword::Binary(Operator::Multiply), "*"),
    ("÷", Keyword::Binary(Operator::Divide), "/"),
    ("−", Keyword::Binary(Operator::Subtract), "-"),
    ("并且", Keyword::Binary(Operator::And), "且"),
    ("而且", Keyword::Binary(Operator::And), "且"),
    ("或者", Keyword::Binary(Operator::Or), "或"),
    ("作为", Keyword::As, "作"),
    ("中的", Keyword::Each, "里的"),
    ("里", Keyword::Each, "里的"),
    ("则", Keyword::Continuation, "，"),
    ("那么", Keyword::Continuation, "，"),
    ("如果", Keyword::If, "若"),
    ("返回", Keyword::Return, "回"),
    ("抛出", Keyword::Throw, "抛下"),
];

/// The cheapest way found to a place and a state.
#[derive(Clone, Copy)]
struct Path {
    state: State,
    cost: u32,
    /// The last piece, where it starts, and which of the paths to that place it extends.
    last: Option<(Piece, usize, usize)>,
}

pub fn likeliest_reading(context: &Context, run: &str, start: State) -> Vec<Piece> {
    let mut paths: Vec<Vec<Path>> = vec![Vec::new(); run.len() + 1];
    paths[0].push(Path { state: start, cost: 0, last: None });
    let mut steps = Vec::new();
    let mut characters_left = run.chars().count() as u32;
    for (position, _) in run.char_indices() {
        for index in 0..paths[position].len() {
            let Path { state, cost, .. } = paths[position][index];
            known_steps(context, run, position, state, &mut steps);
            unknown_steps(run, position, characters_left, state, &mut steps);
            for (piece, price) in steps.drain(..) {
                let end = if piece.next.expect == Expect::Anything { run.len() } else { piece.end };
                let path =
                    Path { state: piece.next, cost: cost + price, last: Some((piece, position, index)) };
                match paths[end].iter_mut().find(|known| known.state == path.state) {
                    Some(known) if known.cost > path.cost => *known = path,
                    Some(_) => {}
                    None => paths[end].push(path),
                }
            }
        }
        characters_left -= 1;
    }
    let total =
        |path: &&Path| path.cost + if path.state.may_end(context.follower) { 0 } else { cost::UNFINISHED };
    let mut last = paths[run.len()].iter().min_by_key(total).and_then(|path| path.last);
    let mut pieces = Vec::new();
    while let Some((piece, position, index)) = last {
        pieces.push(piece);
        last = paths[position][index].last;
    }
    pieces.reverse();
    pieces
}

fn known_steps(context: &Context, run: &str, position: usize, state: State, steps: &mut Vec<(Piece, u32)>) {
    let rest = &run[position..];
    let mut words = Vec::new();
    context.candidates(run, position, state, &mut words);
    steps.extend(words.iter().rev().map(|&piece| {
        let text = &run[position..piece.end];
        let is_short_name = matches!(piece.word, Word::Name(_))
            && text.chars().count() == 1
            && !context
                .vocabulary
                .find(text)
                .is_some_and(|entry| entry.is_local() || entry.is_from(Origin::User));
        (piece, if is_short_name { cost::SHORT_NAME } else { cost::WORD })
    }));
    let mut add = |length: usize, word, next, flaw: Option<Flaw>| {
        steps.push((Piece { word, flaw, end: position + length, next, rank: 0 }, cost::FLAW));
    };
    let numeral =
        rest.chars().take(LONGEST_NUMERAL).take_while(|&next| numerals::is_numeral_character(next)).count();
    if numeral > 1 && state.allows_operand() {
        add(numeral * '一'.len_utf8(), Word::UnknownName, state.then(Expect::Connector), None);
    }
    for &(wrong, keyword, right) in MISSPELLINGS.iter().filter(|(wrong, ..)| rest.starts_with(wrong)) {
        let stands_for_comma = keyword == Keyword::Continuation;
        if let Some(next) = state.after(keyword).filter(|_| !stands_for_comma || state.head != Head::None) {
            add(wrong.len(), Word::Keyword(keyword), next, Some(Flaw::Misspelled(right)));
        }
    }
    for (length, id, entry) in context.vocabulary.prefixes(rest) {
        let Some(symbol) = entry.symbol else { continue };
        if state.allows_name() && !entry.is_plain && context.sees(entry, state) {
            add(length, Word::Name(symbol), state.then(Expect::Connector), Some(Flaw::Unbracketed));
        } else if state.allows_name() && entry.is_plain && entry.is_from(Origin::Unimported) {
            // It may be named in full; if not, the checker can say which import is missing.
            add(length, Word::Name(symbol), state.then(Expect::Connector), None);
        }
        let is_off = |postfix| {
            entry.reach(postfix) != Reach::Nowhere && !context.view.has_notation(id, entry, postfix)
        };
        if entry.keyword == Some(Keyword::LiteraryOf) {
            if let Some(next) = state.after(Keyword::LiteraryOf) {
                add(length, Word::Keyword(Keyword::Of), next, Some(Flaw::NotInForce));
            }
        } else if state.allows_connector() {
            if is_off(false) {
                add(length, Word::Infix(symbol), state.then(Expect::Operand), Some(Flaw::NotInForce));
            }
            if is_off(true) {
                add(length, Word::Postfix(symbol), state.then(Expect::Connector), Some(Flaw::NotInForce));
            }
        }
    }
}

fn unknown_steps(
    run: &str,
    position: usize,
    characters_left: u32,
    state: State,
    steps: &mut Vec<(Piece, u32)>,
) {
    let bytes = run.as_bytes();
    // A Latin word is unknown as a whole.
    let splits_latin = |at: usize| at > 0 && bytes[at - 1].is_ascii() && bytes[at].is_ascii();
    let keyword = keywords::strict_prefix(&run[position..])
        .and_then(|text| KEYWORDS.iter().find(|known| known.0 == text));
    let starts_with_keyword = keyword.is_some_and(|&(_, keyword)| state.after(keyword).is_some());
    let is_reachable = position == 0 || !splits_latin(position);
    let ends = run[position..].char_indices().zip(0..).skip(1).map(|((at, _), count)| (position + at, count));
    let ends =
        ends.take(if is_reachable { 8 * UNKNOWN_LENGTHS } else { 0 }).filter(|&(end, _)| !splits_latin(end));
    for (end, count) in ends.take(UNKNOWN_LENGTHS).chain([(run.len(), characters_left)]) {
        let mut add = |word, expect, price: u32| {
            let piece = Piece { word, flaw: None, end, next: state.then(expect), rank: 0 };
            steps.push((piece, price + count * cost::UNKNOWN_CHARACTER));
        };
        if state.allows_name() {
            // Digits with only Latin letters after them are a number gone wrong, and stay in one piece.
            let is_unlike = if bytes[position].is_ascii_digit() {
                !bytes[end - 1].is_ascii()
            } else {
                starts_with_keyword
            };
            add(
                Word::UnknownName,
                Expect::Connector,
                cost::UNKNOWN_NAME + if is_unlike { cost::UNLIKE_A_NAME } else { 0 },
            );
        } else {
            add(Word::UnknownConnector, Expect::Operand, cost::UNKNOWN_INFIX);
            add(Word::UnknownConnector, Expect::Connector, cost::UNKNOWN_POSTFIX);
        }
    }
}
