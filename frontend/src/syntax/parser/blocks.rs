//! Blocks: the layout form, which is the deeper lines, and the inline form, which ends in `。`.

use super::{FunctionContext, Layout, Parse, Parser, Place};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Block, Statement, StatementKind};
use crate::syntax::cut::{Expect, Head};
use crate::syntax::keywords;
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::vocabulary::Role;
use crate::syntax::words::WordClass;

/// What a `，` block is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// It belongs to a 若, a loop or the like.
    Part,
    /// A closure, and the function that it is passed to.
    Closure(Option<Symbol>),
}

impl Parser<'_> {
    pub(super) fn failed_block(span: Span) -> Block {
        let statements = vec![Statement { kind: StatementKind::Error, span }];
        Block { label: None, parameters: None, statements, is_layout: false, span }
    }

    /// `，…`
    pub(super) fn block(&mut self) -> Parse<Block> {
        self.scoped(|parser| parser.unscoped_block(Purpose::Part))
    }

    pub(super) fn closure_block(&mut self, callee: Option<Symbol>) -> Parse<Block> {
        let uses_it = self.uses_it;
        let block = self.scoped(|parser| parser.unscoped_block(Purpose::Closure(callee)));
        self.uses_it = uses_it;
        block
    }

    /// A block whose locals stay in scope after it.
    pub(super) fn unscoped_block(&mut self, purpose: Purpose) -> Parse<Block> {
        let comma = self.comma()?;
        let opens = |parser: &Self, bracket| !parser.starts_line() && parser.at(Kind::Open(bracket));
        let label = match opens(self, Bracket::Square) {
            true => Some(self.bracketed(Bracket::Square, |parser| parser.local_name(Role::Value))?),
            false => None,
        };
        let parameters = match opens(self, Bracket::Parameters) {
            true => Some(self.list(Bracket::Parameters, Self::local_pattern)?),
            false => None,
        };
        let is_layout = self.starts_line();
        let function = match purpose {
            Purpose::Part => self.function,
            Purpose::Closure(callee) => {
                let inline_closure = (!is_layout).then_some(label.map(|label| label.symbol).or(callee));
                FunctionContext { inline_closure, ..self.function }
            }
        };
        let statements = self.with_function(function, |parser| match is_layout {
            true => parser.layout_statements(comma),
            false => parser.inline_statements(comma),
        })?;
        Ok(Block { label, parameters, statements, is_layout, span: self.since(comma.start) })
    }

    /// The `，` that opens a block.
    pub(super) fn comma(&mut self) -> Parse<Span> {
        let (here, ends_line) = (self.here(), self.token_ahead(1).indent.is_some());
        match (self.kind(), self.slice(here)) {
            (Kind::Comma | Kind::StrayComma, "，") => {}
            (Kind::Comma | Kind::StrayComma, found) => self.report(message::wrong_mark(here, found, "，")),
            (Kind::Colon, "：") | (Kind::Run, "为") => {
                self.report(message::wrong_block_opener(here, self.slice(here), "，"))
            }
            (Kind::Run, run)
                if let Some(word) = ["则", "那么"].into_iter().find(|word| run.starts_with(word)) =>
            {
                let span = self.take_prefix(word.len(), WordClass::Mark);
                self.report(message::wrong_block_opener(span, word, "，"));
                return Ok(span);
            }
            (Kind::Brace, _) if ends_line => self.report(message::braces(here, Some("，"))),
            _ => return Err(self.unexpected(Expected::Spelling("，"))),
        }
        Ok(self.take_mark())
    }

    /// Whether a body opens here, with `为` or with something that was meant as one.
    pub(super) fn at_body(&self) -> bool {
        let next = self.token_ahead(1);
        let ends_line = next.indent.is_some() || next.kind == Kind::End;
        self.run().starts_with('为')
            || self.at(Kind::Brace)
            || ends_line && matches!(self.kind(), Kind::Comma | Kind::Colon)
    }

    /// The `为` that opens a body.
    pub(super) fn body_opener(&mut self) -> Parse<Span> {
        let here = self.here();
        let opener = match self.kind() {
            Kind::Run => self.take_prefix('为'.len_utf8(), WordClass::Keyword),
            kind => {
                let found = self.slice(here);
                self.fail(if kind == Kind::Brace {
                    message::braces(here, Some("为"))
                } else {
                    message::wrong_block_opener(here, found, "为")
                });
                self.take_mark()
            }
        };
        if self.starts_line() {
            Ok(opener)
        } else {
            Err(self.fail(message::body_on_same_line(self.here(), opener)))
        }
    }

    pub(super) fn layout_statements(&mut self, opener: Span) -> Parse<Vec<Statement>> {
        let mut statements = Vec::new();
        self.lines(opener, |parser| parser.statement_line(Place::Code, &mut statements))?;
        statements.shrink_to_fit();
        Ok(statements)
    }

    /// Calls `line` at the start of each of the deeper lines after `opener`.
    pub(super) fn lines(&mut self, opener: Span, mut line: impl FnMut(&mut Self)) -> Parse<()> {
        if self.layout.in_brackets {
            return Err(self.fail(message::layout_in_brackets(opener)));
        }
        let (outer, opener_indent) = (self.layout, self.line_indent);
        let first_line = self.here();
        let indent = self.indent().filter(|&indent| indent > outer.margin);
        if indent.is_none() && !self.has_deeper_comment() {
            return Err(self.fail(message::missing_block(opener, self.slice(opener))));
        }
        let mut tolerated = None;
        while let (Some(margin), Some(found)) = (indent, self.indent().filter(|&found| found > outer.margin))
        {
            if found < margin && self.dedent_continues_statement(found, opener_indent, first_line) {
                break;
            }
            if found < margin && tolerated.replace(found) != Some(found) {
                self.report(message::bad_dedent(self.here(), first_line));
            }
            self.start_statement_line(margin, &mut line);
        }
        self.closed_at = Some(self.offset);
        Ok(())
    }

    pub(super) fn start_statement_line(&mut self, margin: u32, line: impl FnOnce(&mut Self)) {
        let depth = self.layout.depth + 1;
        let layout =
            Layout { margin, line_start: self.index, first_line: self.index, depth, ..Layout::default() };
        self.with_layout(layout, line);
    }

    /// A block may hold nothing but a comment.
    fn has_deeper_comment(&self) -> bool {
        self.comments_before().iter().any(|comment| {
            let before = &self.text[..comment.start as usize];
            let indentation = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
            !indentation.is_empty()
                && indentation.trim().is_empty()
                && indentation.len() as u32 > self.layout.margin
        })
    }

    /// Whether a line between a block's indentation and its statement's goes on with that statement.
    fn dedent_continues_statement(&mut self, indent: u32, opener_indent: u32, first_line: Span) -> bool {
        if indent == opener_indent || self.next_run() == "取者" || self.next_run().ends_with("置者") {
            return true;
        }
        let is_clause = keywords::continues_construct(self.next_run());
        let statement = self.tokens[self.layout.line_start].text(self.text);
        if is_clause
            && (statement.starts_with('若')
                || statement == "尝试"
                || keywords::continues_construct(statement))
        {
            self.report(message::bad_dedent(self.here(), first_line));
        }
        is_clause
    }

    /// Parses one line of a layout block. After a mistake it skips the rest, and gives nothing.
    pub(super) fn whole_line<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Option<T> {
        let first_name = self.declaring.len();
        let result = parse(self).and_then(|result| self.end_of_line().map(|()| result)).ok();
        if result.is_none() {
            self.skip_statement();
            self.keep_unparsed_names(first_name);
        }
        self.declaring.truncate(first_name);
        result
    }

    /// The statements of one line, which `；` separates.
    pub(super) fn statement_line(&mut self, place: Place, statements: &mut Vec<Statement>) {
        let (start, before) = (self.offset, statements.len());
        let parsed = self.whole_line(|parser| {
            loop {
                statements.push(parser.statement(place, Expect::Statement)?);
                if parser.eat(Kind::Semicolon).is_none() || parser.at_line_end() {
                    return Ok(());
                }
            }
        });
        if parsed.is_none() {
            statements.truncate(before);
            statements.push(Statement { kind: StatementKind::Error, span: self.since(start) });
        }
    }

    fn inline_statements(&mut self, comma: Span) -> Parse<Vec<Statement>> {
        self.with_layout(Layout { is_inline: true, head: Head::None, ..self.layout }, |parser| {
            let mut statements = Vec::with_capacity(1);
            let mut goes_on = !parser.at(Kind::FullStop);
            while goes_on {
                statements.push(parser.statement(Place::Code, Expect::Statement)?);
                goes_on = parser.eat(Kind::Pause).or_else(|| parser.eat(Kind::Semicolon)).is_some();
            }
            parser.full_stop(comma)?;
            Ok(statements)
        })
    }

    /// The `。` of the inline block that `opener` opened, unless that of an inner block has to close this one too.
    pub(super) fn full_stop(&mut self, opener: Span) -> Parse<()> {
        if self.eat(Kind::FullStop).is_none() {
            if !self.at_block_end() {
                return Err(self.unexpected(Expected::Spelling("。")));
            }
            if !self.just_closed() {
                self.fail(message::missing_full_stop(self.gap(), opener));
            }
        }
        self.closed_at = Some(self.offset);
        Ok(())
    }

    /// Whether every open inline block has to close here.
    pub(super) fn at_block_end(&self) -> bool {
        matches!(self.kind(), Kind::End | Kind::Close(_))
            || keywords::continues_construct(self.run())
            || self.just_closed() && self.starts_line()
    }
}
