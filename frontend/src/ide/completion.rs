//! What could be written at the cursor. What has been typed may be Chinese, pinyin, or the initials of pinyin.

use rustc_hash::FxHashSet;

use super::{Analysis, CURSOR, Declared, Kind, spelled, unbracketed};
use crate::source::{FileId, Span};
use crate::syntax::ast::{File, ImportKind, Name};
use crate::syntax::similar::begins_by_sound;
use crate::syntax::words::{WordClass, Written};
use crate::syntax::{DEFAULT_PACKAGES, Input, NoPackages, Syntax, literate};

const OPERAND_KEYWORDS: &str = "量 变参 常参 事 物 类 例 储物 例物 况物 抽象物 扩物 伴生例 造于 属别名 对何 引 引全 引记法 定记法 \
    私下的 开放的 覆写的 实现的 内联的 算符的 断续的 若 否则 判 判断 对 重复 重复若 尝试 接迎 终焉 抛下 停下 略过 回 回交 函数 非 它 我 你 亲 真 假 空";
const CONNECTOR_KEYWORDS: &str = "的 去 是 不是 即是 大 小 不大 不小 且 或 存于 不存于 属 不属 作 试作 空则 不空 里的 为 初 代者 取者 置者";

pub struct Completions {
    /// What has been typed, which a completion replaces.
    pub typed: Span,
    /// The likeliest first.
    pub items: Vec<Completion>,
}

pub struct Completion {
    /// With `『』` if it needs them.
    pub text: String,
    pub kind: Kind,
    pub signature: Option<String>,
    pub documentation: Option<String>,
}

impl Completion {
    fn bare(text: impl Into<String>, kind: Kind) -> Completion {
        Completion { text: text.into(), kind, signature: None, documentation: None }
    }
}

impl Analysis {
    pub fn completions(&self, file: FileId, offset: u32) -> Completions {
        // With a bracket still open, the parser has read nothing of the line.
        let (before, after) = self.sources()[file].text.split_at(offset as usize);
        let closers = closers(before.rsplit('\n').next().unwrap_or_default());
        if closers.is_empty() || !after.starts_with('\n') {
            return self.completions_in_line(file, offset);
        }
        let closed = self.inputs(|other, _| (other == file).then(|| format!("{before}{closers}{after}")));
        self.analyse_again(closed).completions_in_line(file, offset)
    }

    fn completions_in_line(&self, file: FileId, offset: u32) -> Completions {
        let typed = Span { file, start: self.start_of_typed(file, offset), end: offset };
        let before = &self.sources()[file].text[..typed.start as usize];
        let mut items = if self.is_in_prose(typed) {
            Vec::new()
        } else if before.ends_with(['的', '去', '之', '.', ':']) {
            self.members(typed).unwrap_or_else(|| self.operands(typed))
        } else if self.follows_operand(typed) {
            let notations = self
                .program
                .syntax
                .notations(file)
                .into_iter()
                .map(|name| Completion::bare(name.as_str(), Kind::Notation));
            keywords(CONNECTOR_KEYWORDS).chain(notations).collect()
        } else {
            self.operands(typed)
        };
        let mut seen = FxHashSet::default();
        items.retain(|item| {
            begins_by_sound(self.text(typed), unbracketed(&item.text)) && seen.insert(item.text.clone())
        });
        Completions { typed, items }
    }

    /// Where the word before the cursor starts: the name that the parser read there, or else the Latin letters.
    fn start_of_typed(&self, file: FileId, offset: u32) -> u32 {
        let before = &self.sources()[file].text[..offset as usize];
        let latin = before.trim_end_matches(|last: char| last.is_ascii_alphabetic()).len() as u32;
        let word = self.words(file).iter().find(|word| word.span.start < offset && offset <= word.span.end);
        match word {
            Some(word)
                if matches!(word.class, WordClass::Name | WordClass::Type)
                    && !self.text(word.span).starts_with('『') =>
            {
                // An unknown name may have swallowed a connector, as in `甲的cd` with no 甲 in sight.
                let ends_in_connector = before[..latin as usize].ends_with(['的', '去']) && latin < offset;
                if ends_in_connector || self.is_name_before(word.span, latin) {
                    latin
                } else {
                    word.span.start
                }
            }
            Some(_) => latin,
            None if latin < offset => latin,
            None => before
                .trim_end_matches(|last: char| last.is_alphanumeric() && !"的去之".contains(last))
                .len() as u32,
        }
    }

    /// Whether the part of `word` before the Latin letters is a name in scope: then they start a connector, as in `甲qy`.
    fn is_name_before(&self, word: Span, latin: u32) -> bool {
        let known = |name: &str| {
            self.locals(word).any(|local| local == name)
                || self.declarations.iter().any(|declared| declared.name == name && declared.owner.is_none())
        };
        word.start < latin && latin < word.end && known(self.text(Span { end: latin, ..word }))
    }

    /// Whether the cursor is in a string, in a comment, or in the text of a Markdown page.
    fn is_in_prose(&self, typed: Span) -> bool {
        let source = &self.sources()[typed.file];
        let holds = |span: Span| span.start < typed.end && typed.end < span.end;
        let in_string = |word: &Written| {
            word.class == WordClass::Text && word.span.start < typed.end && typed.end <= word.span.end
        };
        let is_blanked = || {
            typed.start < typed.end
                && literate::code_of(&source.text).as_bytes()[typed.start as usize] == b' '
        };
        self.words(typed.file).iter().any(in_string)
            || self
                .program
                .syntax
                .recordings
                .get(&typed.file)
                .is_some_and(|recording| recording.comments.iter().any(|&comment| holds(comment)))
            || literate::is_literate(&source.path) && is_blanked()
    }

    fn follows_operand(&self, typed: Span) -> bool {
        let before = self.sources()[typed.file].text[..typed.start as usize].trim_end_matches(' ');
        let end = before.len() as u32;
        let word = self.words(typed.file).iter().find(|word| word.span.start < end && end <= word.span.end);
        let is_operand = |class| {
            matches!(class, WordClass::Name | WordClass::Number | WordClass::Declaration | WordClass::Type)
        };
        before.ends_with(|last: char| last.is_ascii_digit())
            || before.ends_with([')', ']', '」', '』', '!', '"', '\'', '它', '我'])
            || word.is_some_and(|word| is_operand(word.class))
    }

    /// The locals in scope at `place`, the innermost first.
    fn locals(&self, place: Span) -> impl Iterator<Item = &str> {
        let scopes = self
            .program
            .syntax
            .recordings
            .get(&place.file)
            .into_iter()
            .flat_map(|recording| recording.scopes.iter().rev());
        scopes
            .filter(move |(_, scope)| (scope.start..=scope.end).contains(&place.start))
            .map(|(name, _)| name.as_str())
    }

    fn operands(&self, typed: Span) -> Vec<Completion> {
        let packages = self.visible_packages(typed.file);
        let is_visible = |declared: &&Declared| match declared.owner {
            Some(owner) => self.declarations[owner].span.contains(typed),
            None => {
                packages.contains(&declared.span.file)
                    && !(declared.is_private && self.sources()[declared.span.file].in_library)
            }
        };
        let is_named = |declared: &&Declared| !matches!(declared.kind, Kind::Extension | Kind::Constructor);
        let mut visible: Vec<&Declared> =
            self.declarations.iter().filter(is_named).filter(is_visible).collect();
        visible.sort_by_key(|declared| {
            (declared.owner.is_none(), self.sources()[declared.span.file].in_library)
        });
        let imported = self
            .tree(typed.file)
            .imports
            .iter()
            .filter(|import| matches!(import.kind, ImportKind::One { alias: None }));
        let names =
            self.locals(typed).chain(imported.filter_map(|import| Some(import.path.last()?.symbol.as_str())));
        let locals = names.map(|name| Completion::bare(spelled(name), Kind::Local));
        locals
            .chain(visible.into_iter().map(|declared| self.completion(declared)))
            .chain(keywords(OPERAND_KEYWORDS))
            .collect()
    }

    fn tree(&self, file: FileId) -> &File {
        self.program.syntax.files.iter().find(|tree| tree.id == file).expect("every file has a tree")
    }

    /// The files of the packages whose names `file` can use as they are.
    fn visible_packages(&self, file: FileId) -> FxHashSet<FileId> {
        let join =
            |names: &[Name]| names.iter().map(|name| name.symbol.as_str()).collect::<Vec<_>>().join(".");
        let tree = self.tree(file);
        let mut packages: Vec<String> =
            DEFAULT_PACKAGES.map(str::to_owned).into_iter().chain([join(&tree.package)]).collect();
        let parent = &tree.package[..tree.package.len().saturating_sub(1)];
        for import in tree.imports.iter().filter(|import| matches!(import.kind, ImportKind::All { .. })) {
            packages.extend([join(&import.path), join(&[parent, &import.path].concat())]);
        }
        self.program
            .syntax
            .files
            .iter()
            .filter(|tree| packages.contains(&join(&tree.package)))
            .map(|tree| tree.id)
            .collect()
    }

    fn completion(&self, declared: &Declared) -> Completion {
        let signature = Some(self.signature(declared).to_owned());
        Completion {
            text: spelled(declared.name.as_str()),
            kind: declared.kind,
            signature,
            documentation: self.documentation(declared),
        }
    }

    /// Puts [`CURSOR`] in place of what was typed, and asks the checker which members fit there.
    fn members(&self, typed: Span) -> Option<Vec<Completion>> {
        let repaired = self.analyse_again(self.with_cursor(typed));
        let is_ours = |span: &Span| span.file == typed.file && span.start == typed.start;
        let (_, members) = repaired.program.index.receivers.iter().find(|(span, _)| is_ours(span))?;
        let mut items: Vec<Completion> = members
            .iter()
            .map(|&name| {
                repaired.declared(name).map_or_else(
                    || Completion::bare(repaired.text(name), Kind::Property),
                    |declared| repaired.completion(declared),
                )
            })
            .collect();
        // 去 calls and 的 reads, though either may do the other's work.
        let wants_call = self.sources()[typed.file].text[..typed.start as usize].ends_with('去');
        items.sort_by_key(|item| matches!(item.kind, Kind::Method | Kind::Function) != wants_call);
        Some(items)
    }

    /// The program with the cursor's name in it, and its half-typed line finished in the first way that parses.
    fn with_cursor(&self, typed: Span) -> Vec<Input> {
        let source = &self.sources()[typed.file];
        let (before, after) = (&source.text[..typed.start as usize], &source.text[typed.end as usize..]);
        let (rest_of_line, later) = after.split_at(after.find('\n').unwrap_or(after.len()));
        let closers = closers(before.rsplit('\n').next().unwrap_or_default());
        let endings =
            ["", "。", "，。", "，", "里的，。", "里的，"].map(|ending| format!("{closers}{ending}"));
        let spliced = |ending: &str| {
            self.inputs(|file, _| (file == typed.file).then(|| format!("{before}{CURSOR}{ending}{later}")))
        };
        let parses = |ending: &&str| {
            let mut diagnostics = Vec::new();
            let syntax = Syntax::parse_recording(spliced(ending), &mut NoPackages, &mut diagnostics);
            let is_on_line = |span: Span| {
                span.file == typed.file
                    && syntax.sources[span.file].line(span.start) == source.line(typed.start)
            };
            !diagnostics.iter().any(|diagnostic| diagnostic.is_error() && is_on_line(diagnostic.span))
        };
        let ending = std::iter::once(rest_of_line).chain(endings.iter().map(String::as_str)).find(parses);
        spliced(ending.unwrap_or(rest_of_line))
    }
}

fn keywords(list: &str) -> impl Iterator<Item = Completion> {
    list.split_whitespace().map(|keyword| Completion::bare(keyword, Kind::Keyword))
}

/// What would close the brackets, strings and inline blocks in brackets that are open at the end of `line`.
fn closers(line: &str) -> String {
    let mut open: Vec<char> = Vec::new();
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        let in_string = open.last() == Some(&'"');
        match character {
            _ if open.last() == Some(&character) => drop(open.pop()),
            '\\' => drop(characters.next()),
            '$' if in_string && characters.next_if_eq(&'{').is_some() => open.push('}'),
            _ if in_string => {}
            '"' => open.push('"'),
            '(' => open.push(')'),
            '[' => open.push(']'),
            '「' => open.push('」'),
            '，' if open.last().is_some_and(|&closer| closer != '。') => open.push('。'),
            _ => {}
        }
    }
    open.into_iter().rev().collect()
}
