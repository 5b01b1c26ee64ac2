//! How far each line is indented.

use crate::syntax::words::{Line, LineRole};

pub const STEP: usize = 2;

/// How the blocks and the continuation lines of one statement lie to each other.
#[derive(Clone, Copy, Default)]
struct Shape {
    has_block: bool,
    /// Its blocks stand under its continuation lines, as those of a `置者` on its own line do.
    blocks_are_deeper: bool,
}

/// A statement that later lines may still belong to.
#[derive(Clone, Copy)]
struct Open {
    shape: Shape,
    margin: usize,
    original_indent: u32,
}

pub struct Indenter {
    shapes: std::vec::IntoIter<Shape>,
    open: Vec<Open>,
    /// In Markdown, a code block may be indented as a whole.
    keeps_outer_indent: bool,
}

impl Indenter {
    pub fn new(lines: impl Iterator<Item = Line>, keeps_outer_indent: bool) -> Indenter {
        Indenter { shapes: shapes(lines).into_iter(), open: Vec::new(), keeps_outer_indent }
    }

    /// Moves on to `line`, and gives its indentation unless brackets decide that.
    pub fn next_line(&mut self, line: Line) -> Option<usize> {
        let is_statement = line.role == LineRole::Statement;
        self.open.truncate(line.depth as usize - usize::from(is_statement));
        if is_statement {
            let margin = match self.open.last() {
                Some(parent) => parent.margin + if parent.shape.blocks_are_deeper { 2 * STEP } else { STEP },
                None if self.keeps_outer_indent => line.indent as usize,
                None => 0,
            };
            self.open.push(Open {
                shape: self.shapes.next().unwrap_or_default(),
                margin,
                original_indent: line.indent,
            });
        }
        match line.role {
            LineRole::Statement | LineRole::Clause => self.open.last().map(|statement| statement.margin),
            LineRole::Continuation => Some(self.continuation()),
            LineRole::Bracketed => None,
        }
    }

    /// A line that continues the current statement keeps clear of that statement's blocks.
    pub fn continuation(&self) -> usize {
        let steps = |shape: Shape| if shape.has_block && !shape.blocks_are_deeper { 2 } else { 1 };
        self.open.last().map_or(STEP, |statement| statement.margin + steps(statement.shape) * STEP)
    }

    /// Whether `line` is the first of a block of the current statement, or goes on with that statement.
    pub fn leads_inward(&self, line: Line) -> bool {
        line.depth as usize > self.open.len()
            || matches!(line.role, LineRole::Continuation | LineRole::Bracketed)
    }

    /// For a comment that ends a block: the margin of the statement that it stood with.
    /// It stays under that statement if it is all that the statement's block holds.
    pub fn trailing_comment(&self, original_indent: u32, after_opener: bool) -> usize {
        let Some(position) =
            self.open.iter().rposition(|statement| statement.original_indent <= original_indent)
        else {
            return 0;
        };
        let statement = self.open[position];
        let is_block =
            after_opener && position + 1 == self.open.len() && original_indent > statement.original_indent;
        statement.margin + if is_block { STEP } else { 0 }
    }
}

/// The shape of each statement, in order.
fn shapes(lines: impl Iterator<Item = Line>) -> Vec<Shape> {
    struct Seen {
        index: usize,
        /// The indentation of its last line so far, if that is a continuation.
        continuation: Option<u32>,
        block: Option<u32>,
    }
    let mut shapes: Vec<Shape> = Vec::new();
    let mut open: Vec<Seen> = Vec::new();
    for line in lines {
        open.truncate(line.depth as usize - usize::from(line.role == LineRole::Statement));
        if let Some(owner) = open.last_mut() {
            match line.role {
                LineRole::Statement => owner.block = Some(line.indent),
                LineRole::Continuation => owner.continuation = Some(line.indent),
                LineRole::Clause => (owner.continuation, owner.block) = (None, None),
                LineRole::Bracketed => {}
            }
            let shape = &mut shapes[owner.index];
            shape.has_block |= owner.block.is_some();
            shape.blocks_are_deeper |=
                owner.continuation.zip(owner.block).is_some_and(|(continuation, block)| block > continuation);
        }
        if line.role == LineRole::Statement {
            open.push(Seen { index: shapes.len(), continuation: None, block: None });
            shapes.push(Shape::default());
        }
    }
    shapes
}
