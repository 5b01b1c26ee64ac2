//! The second pass: recursive descent that asks for "the next operand" or "the next connector", and adds
//! locals to the vocabulary as it meets them.
//!
//! A mistake whose meaning is plain is reported and then read as meant. Any other ends its statement: the
//! error travels up as [`Reported`] to the nearest line of a layout block, and parsing goes on after it.

mod blocks;
mod classes;
mod control;
mod cursor;
mod declarations;
mod expressions;
mod imports;
mod literals;
mod mistakes;
mod names;
mod operands;
mod properties;
mod recording;
mod statements;
mod types;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::imports::Packages;
pub use self::recording::Recorder;
use super::ast::{Expr, File, FunctionBody, Import, Name, Notation};
use super::cut::{Cutter, Head, State};
use super::lexer::{Lexed, MAX_NESTING, Token};
use super::outline::{Declared, Outline};
use super::vocabulary::{Local, Role, View, Vocabulary, WordId};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::catalogue::syntax as message;
use crate::source::{FileId, SourceFile, Span};
use crate::symbol::Symbol;

/// The proof that an error has been dealt with.
struct Reported;

type Parse<T> = Result<T, Reported>;

/// A library function's body, and all that is needed to parse it later.
#[derive(Debug)]
pub struct SkippedBody {
    pub span: Span,
    pub margin: u32,
    pub parsed: OnceCell<Rc<FunctionBody>>,
    locals: Vec<Local>,
    function: FunctionContext,
}

/// What the lines, brackets and blocks around the current place mean for it.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// The indentation of the current statement. Deeper lines continue it.
    margin: u32,
    /// The token that starts its first line, and the one that starts the last line that was joined to it.
    first_line: usize,
    line_start: usize,
    /// How many layout blocks are open, the file among them.
    depth: u32,
    /// Here line ends are spaces.
    in_brackets: bool,
    /// Whether an inline block is open in this statement.
    is_inline: bool,
    /// Whether a 若 or a 尝试 further out in this statement could take the next clause.
    in_if: bool,
    in_try: bool,
    head: Head,
    /// Whether a `你` came before, for which a link may leave out its subject.
    in_chain: bool,
}

/// What the nearest function or closure means for the jumps in it.
#[derive(Clone, Copy, Default, Debug)]
struct FunctionContext {
    may_yield: bool,
    may_rewrite: bool,
    /// In an inline closure, the label that `回` could name, if there is one.
    inline_closure: Option<Option<Symbol>>,
}

/// The cut of the current run, whose pieces the cutter holds.
#[derive(Clone, Copy)]
struct Cut {
    start: u32,
    state: State,
    /// How many of the pieces have been consumed.
    consumed: usize,
}

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    TopLevel,
    Class,
    Code,
}

/// A file or a body, ready to be parsed.
pub struct Unit<'a> {
    pub file: FileId,
    pub source: &'a SourceFile,
    pub lexed: &'a Lexed,
    pub outline: &'a Outline,
}

pub struct Parser<'a> {
    file: FileId,
    source: &'a SourceFile,
    text: &'a str,
    tokens: &'a [Token],
    comments: &'a [Span],
    where_names: &'a FxHashMap<usize, Vec<Declared>>,
    vocabulary: &'a mut Vocabulary,
    view: &'a mut View,

    /// The current token, and the place in it: a run is consumed word by word.
    index: usize,
    offset: u32,
    previous_end: u32,
    /// The indentation of the line that the last word stood on.
    line_indent: u32,
    /// The place just after the block that was closed last.
    closed_at: Option<u32>,

    cutter: Cutter,
    cut: Option<Cut>,

    layout: Layout,
    function: FunctionContext,
    depth: usize,
    scope: Vec<Local>,
    /// An operand that is implied or was read ahead, and is to start the next expression.
    pending_operand: Option<Expr>,
    /// A `?` or a `不` that waits for its connector.
    pending_safe: Option<Span>,
    pending_negation: Option<Span>,
    /// Whether the current closure has named `它`.
    uses_it: bool,

    package: Vec<Name>,
    imports: Vec<Import>,
    notations: Vec<Notation>,
    /// The names declared by the statements that are not finished yet.
    declaring: Vec<WordId>,
    unparsed_names: Vec<Symbol>,

    pub diagnostics: Vec<Diagnostic>,
    lines_with_errors: FxHashSet<u32>,
    gave_up: bool,
    pub recorder: Option<Recorder>,
}

impl<'a> Parser<'a> {
    pub fn new(unit: Unit<'a>, vocabulary: &'a mut Vocabulary, view: &'a mut View) -> Parser<'a> {
        let Unit { file, source, lexed, outline } = unit;
        let offset = lexed.tokens[0].start;
        Parser {
            file,
            source,
            text: &source.text,
            tokens: &lexed.tokens,
            comments: &lexed.comments,
            where_names: &outline.where_names,
            vocabulary,
            view,
            index: 0,
            offset,
            previous_end: offset,
            line_indent: 0,
            closed_at: None,
            cutter: Cutter::default(),
            cut: None,
            layout: Layout::default(),
            function: FunctionContext::default(),
            depth: 0,
            scope: Vec::new(),
            pending_operand: None,
            pending_safe: None,
            pending_negation: None,
            uses_it: false,
            package: Vec::new(),
            imports: Vec::new(),
            notations: Vec::new(),
            declaring: Vec::new(),
            unparsed_names: Vec::new(),
            diagnostics: Vec::new(),
            lines_with_errors: lexed.diagnostics.iter().map(|fault| source.line(fault.span.start)).collect(),
            gave_up: false,
            recorder: None,
        }
    }

    pub fn file(&mut self, packages: &Packages) -> File {
        let statements = self.scoped(|parser| parser.top_level(packages));
        File {
            id: self.file,
            package: std::mem::take(&mut self.package),
            imports: std::mem::take(&mut self.imports),
            notations: std::mem::take(&mut self.notations),
            statements,
            unparsed_names: std::mem::take(&mut self.unparsed_names),
        }
    }

    /// Parses a skipped body. `members` are those of its local and anonymous classes.
    pub fn skipped_body(&mut self, body: &SkippedBody, members: &[Declared]) -> FunctionBody {
        self.layout.margin = body.margin;
        self.line_indent = body.margin;
        self.function = body.function;
        self.scoped(|parser| {
            let members = members.iter().map(|member| Local { word: member.word, role: member.role });
            body.locals.iter().copied().chain(members).for_each(|local| parser.enter(local.word, local.role));
            let parsed = parser.function_body().and_then(|parsed| parser.end_of_line().map(|()| parsed));
            parsed.unwrap_or_else(|Reported| FunctionBody {
                block: Self::failed_block(body.span),
                where_clause: Vec::new(),
            })
        })
    }

    /// Puts a name in scope until the innermost [`Self::scoped`] ends.
    fn enter(&mut self, word: WordId, role: Role) {
        let local = Local { word, role };
        self.vocabulary.enter(local);
        self.scope.push(local);
        self.record_entry(word);
    }

    fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = parse(self);
        self.record_exit(outer);
        for local in self.scope.drain(outer..) {
            self.vocabulary.leave(local);
        }
        result
    }

    fn with_layout<T>(&mut self, layout: Layout, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.layout, layout);
        let result = parse(self);
        self.layout = outer;
        result
    }

    fn with_function<T>(&mut self, function: FunctionContext, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.function, function);
        let result = parse(self);
        self.function = outer;
        result
    }

    /// Goes one level deeper, if the limit allows. Every recursion that no bracket bounds passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= MAX_NESTING {
            self.report(message::too_deep(self.here(), MAX_NESTING));
            return Err(self.give_up());
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }
}
