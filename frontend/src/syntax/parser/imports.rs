//! The top level of a file: its package, its imports and its notations.

use rustc_hash::FxHashMap;

use super::{Parse, Parser, Place};
use crate::diagnostic::catalogue::syntax::{self as message, Expected};
use crate::symbol::Symbol;
use crate::syntax::ast::{Import, ImportKind, Name, Notation, Statement};
use crate::syntax::keywords::{self, Opener};
use crate::syntax::lexer::{Bracket, Kind};
use crate::syntax::similar::similar;
use crate::syntax::vocabulary::{Reach, Role, WordId};
use crate::syntax::words::WordClass;

/// The notations that each package offers, with whether each is postfix. A package's names are joined by `.`.
pub type Packages = FxHashMap<String, Vec<(WordId, bool)>>;

impl Parser<'_> {
    pub(super) fn top_level(&mut self, packages: &Packages) -> Vec<Statement> {
        let mut statements = Vec::new();
        let (first_line, outermost) = (self.here(), self.indent().unwrap_or(0));
        let (mut margin, mut tolerated) = (outermost, None);
        let mut after_package = false;
        while let Some(indent) = self.indent() {
            // The lines after `包 … 为` may be indented under it, or not.
            if after_package || indent == outermost {
                margin = indent;
            } else if indent < margin && tolerated.replace(indent) != Some(indent) {
                self.report(message::bad_dedent(self.here(), first_line));
                margin = if indent < outermost { indent } else { margin };
            }
            after_package = self.next_run() == "包";
            self.start_statement_line(if after_package { u32::MAX } else { margin }, |parser| {
                match parser.opener() {
                    Some((opener, _)) if opener.is_directive() => {
                        let is_first = statements.is_empty() && parser.index == 0;
                        parser.whole_line(|parser| parser.directives(packages, is_first));
                    }
                    _ => parser.statement_line(Place::TopLevel, &mut statements),
                }
            });
        }
        statements
    }

    fn directives(&mut self, packages: &Packages, is_first: bool) -> Parse<()> {
        while let Some((opener, _)) = self.opener().filter(|(opener, _)| opener.is_directive()) {
            let keyword = self.take_token(WordClass::Opener);
            match opener {
                Opener::Package if !is_first => return Err(self.fail(message::late_package(keyword))),
                Opener::Package => self.package()?,
                Opener::DefineNotation => {
                    let notations = self.notation_list()?;
                    self.notations.extend(notations);
                }
                _ => self.import(opener, keyword.start, packages)?,
            }
            if self.eat(Kind::Semicolon).is_none() {
                break;
            }
        }
        Ok(())
    }

    fn package(&mut self) -> Parse<()> {
        loop {
            let (name, _) = self.declared_name()?;
            self.package.push(name);
            if self.eat(Kind::Dot).is_none() {
                break;
            }
        }
        if self.eat_prefix("为").is_none() {
            self.fail(message::missing_body_opener(self.gap()));
        }
        Ok(())
    }

    fn import(&mut self, opener: Opener, start: u32, packages: &Packages) -> Parse<()> {
        let mut path = vec![self.path_segment()?];
        while self.eat(Kind::Dot).or_else(|| self.eat_prefix("的")).is_some() {
            // `引全 甲.乙的` is `引全 甲.乙`.
            if opener != Opener::ImportAll || !(self.at_line_end() || self.run() == "除") {
                path.push(self.path_segment()?);
            }
        }
        let kind = match opener {
            Opener::Import => ImportKind::One {
                alias: self.eat_prefix("成").map(|_| self.local_name(Role::Type)).transpose()?,
            },
            Opener::ImportAll => {
                let mut except = Vec::new();
                let mut goes_on = self.eat_prefix("除").is_some();
                while goes_on {
                    except.push(self.whole_name()?);
                    goes_on = self.eat_separator();
                }
                ImportKind::All { except }
            }
            _ => {
                let except = self.eat_prefix("除").is_some();
                let mut notations = self.notation_list()?;
                notations.retain(|&notation| self.switch_notation(&path, notation, !except, packages));
                ImportKind::Notations { notations, except }
            }
        };
        self.imports.push(Import { path, kind, span: self.since(start) });
        Ok(())
    }

    /// One name of an import's path. Unless its whole run is known, it ends before a `的`, `成` or `除`.
    fn path_segment(&mut self) -> Parse<Name> {
        let run = self.run();
        let is_known = |entry| self.view.sees(entry);
        let ends_name = |rest: &str| rest.is_empty() || rest.starts_with(['的', '成', '除']);
        let known = self
            .vocabulary
            .prefixes(run)
            .filter(|&(length, _, entry)| is_known(entry) && ends_name(&run[length..]));
        match known.last().map(|(length, ..)| length).filter(|&length| length < run.len()) {
            Some(length) => Ok(Name {
                symbol: Symbol::new(&run[..length]),
                span: self.take_prefix(length, WordClass::Name),
            }),
            None => self.whole_name(),
        }
    }

    fn notation_list(&mut self) -> Parse<Vec<Notation>> {
        let mut notations = vec![self.notation()?];
        while self.eat_separator() || self.at(Kind::Open(Bracket::Corner)) {
            notations.push(self.notation()?);
        }
        Ok(notations)
    }

    /// `「名」` or `「~名」`
    pub(super) fn notation(&mut self) -> Parse<Notation> {
        if !self.at(Kind::Open(Bracket::Corner)) {
            return Err(self.unexpected(Expected::Spelling("「")));
        }
        let close = self.tokens[self.token().last as usize];
        self.bracketed(Bracket::Corner, |parser| {
            let postfix = parser.eat(Kind::Tilde).is_some();
            let (text, span) = (parser.run(), parser.span(parser.offset, close.start));
            let is_keyword = keywords::is_connector(text) && !parser.view.in_library;
            if text.is_empty()
                || parser.token_ahead(1).start != close.start
                || is_keyword
                || text.starts_with(|first: char| first.is_ascii_digit())
            {
                return Err(parser.fail(message::bad_notation(span, parser.slice(span))));
            }
            Ok(Notation {
                name: Name { symbol: Symbol::new(text), span: parser.take_token(WordClass::Notation) },
                postfix,
            })
        })
    }

    /// Puts an imported notation in or out of force, and says whether the import is worth keeping.
    fn switch_notation(
        &mut self,
        path: &[Name],
        notation: Notation,
        is_on: bool,
        packages: &Packages,
    ) -> bool {
        let join =
            |names: &[Name]| names.iter().map(|name| name.symbol.as_str()).collect::<Vec<_>>().join(".");
        let package = join(path);
        let parent = &self.package[..self.package.len().saturating_sub(1)];
        let sibling = (path.len() == 1).then(|| join(&[parent, path].concat()));
        let offered = sibling.and_then(|sibling| packages.get(&sibling)).or_else(|| packages.get(&package));
        let Notation { name, postfix } = notation;
        let word = self.vocabulary.word(name.symbol.as_str(), true);
        if name.symbol == "之" && package == "绝句.符号" {
            self.view.has_literary_of = is_on;
        } else {
            self.view.switches.insert((word, postfix), is_on);
        }
        // An unknown package is for the checker to report.
        let Some(offered) = offered.filter(|offered| !offered.contains(&(word, postfix))) else {
            self.vocabulary.declare_notation(word, postfix, Reach::WhereImported);
            return true;
        };
        let near =
            similar(name.symbol.as_str(), offered.iter().map(|&(word, _)| self.vocabulary.symbol(word)));
        let has_other_form = offered.contains(&(word, !postfix));
        self.report(message::unknown_notation(
            name.span,
            name.symbol.as_str(),
            postfix,
            &package,
            has_other_form,
            &near,
        ));
        false
    }
}
