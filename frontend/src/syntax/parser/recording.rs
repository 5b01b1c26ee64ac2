//! Notes each word as it is consumed, when a tool asks for that.

use super::Parser;
use crate::source::Span;
use crate::syntax::cut::{Cutter, State, Word};
use crate::syntax::vocabulary::WordId;
use crate::syntax::words::{Line, LineRole, Recording, WordClass, Written};

/// Runs are not tried together beyond this many bytes, which keeps the work linear.
const LONGEST_JOINED_RUN: usize = 1024;

#[derive(Default)]
pub struct Recorder {
    pub recording: Recording,
    /// The index in `scopes` of each local that is in scope now.
    open_scopes: Vec<usize>,
    joined: Option<Joined>,
    /// Whether the next word depends on the space before it.
    needs_space: bool,
}

/// The last few runs, which are cut alike with and without the spaces between them.
struct Joined {
    text: String,
    start: State,
    /// Each word, and where it ends in `text`.
    words: Vec<(Word, usize)>,
    /// Where they end in the source.
    end: u32,
}

impl Parser<'_> {
    pub(super) fn record(&mut self, span: Span, class: WordClass) {
        let (indent, layout) = (self.indent(), self.layout);
        let Some(recorder) = &mut self.recorder else { return };
        let line = indent.map(|indent| {
            let role = match () {
                _ if layout.in_brackets => LineRole::Bracketed,
                _ if self.index == layout.first_line => LineRole::Statement,
                _ if indent <= layout.margin => LineRole::Clause,
                _ => LineRole::Continuation,
            };
            Line { role, indent, depth: layout.depth }
        });
        let needs_space = std::mem::take(&mut recorder.needs_space);
        recorder.recording.words.push(Written { span, class, line, needs_space });
    }

    pub(super) fn record_entry(&mut self, word: WordId) {
        let gap = self.gap();
        if let Some(Recorder { recording, open_scopes, .. }) = &mut self.recorder {
            open_scopes.push(recording.scopes.len());
            recording.scopes.push((self.vocabulary.symbol(word), gap));
        }
    }

    /// Ends the scopes of all but the first `kept` locals. They reach to the next word, over any blank line being typed on.
    pub(super) fn record_exit(&mut self, kept: usize) {
        if let Some(Recorder { recording, open_scopes, .. }) = &mut self.recorder {
            open_scopes.drain(kept..).for_each(|index| recording.scopes[index].1.end = self.offset);
        }
    }

    /// Before the first word of a cut is consumed: finds out whether the cut depends on the space before it.
    pub(super) fn record_cut(&mut self, start: State) {
        let Some(earlier) = self.recorder.as_mut().map(|recorder| recorder.joined.take()) else { return };
        let words = self.cutter.pieces.iter().map(|piece| (piece.word, piece.end));
        let alone =
            Joined { text: self.next_run().to_owned(), start, words: words.collect(), end: self.token().end };
        let earlier = earlier.filter(|earlier| earlier.end == self.previous_end && !self.starts_line());
        let follows_run = earlier.is_some();
        let joined = earlier.and_then(|earlier| self.join(earlier, &alone));
        if let Some(recorder) = &mut self.recorder {
            recorder.needs_space = follows_run && joined.is_none();
            recorder.joined = joined.or(Some(alone));
        }
    }

    fn join(&self, mut earlier: Joined, later: &Joined) -> Option<Joined> {
        let length = earlier.text.len();
        if length + later.text.len() > LONGEST_JOINED_RUN {
            return None;
        }
        earlier.text.push_str(&later.text);
        earlier.words.extend(later.words.iter().map(|&(word, end)| (word, length + end)));
        let mut cutter = Cutter::default();
        cutter.cut(&self.context(), &earlier.text, earlier.start);
        let is_same =
            cutter.pieces.iter().map(|piece| (piece.word, piece.end)).eq(earlier.words.iter().copied());
        is_same.then_some(Joined { end: later.end, ..earlier })
    }
}
