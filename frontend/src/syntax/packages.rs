//! Which packages a file names. Nothing is resolved yet, so a path gives several candidates, the likeliest first.

use rustc_hash::FxHashSet;

use super::keywords::{self, KEYWORDS, Opener};
use super::lexer::{Kind, Token};
use super::load::Outlined;
use super::vocabulary::Vocabulary;

/// A package has no more names than this, which bounds the candidates of a long chain of `.`.
const LONGEST_PATH: usize = 16;

pub type Package = Vec<String>;

/// The candidates for each import and each qualified name of a file.
pub fn named_by(file: &Outlined, text: &str, vocabulary: &Vocabulary) -> Vec<Vec<Package>> {
    let outline = &file.outline;
    let parent = &outline.package[..outline.package.len().saturating_sub(1)];
    let imported = outline.imports.iter().map(|(opener, path)| for_import(*opener, path, parent));
    let declared = outline.names.iter().map(|name| vocabulary.symbol(name.word).as_str());
    let own: FxHashSet<&str> =
        declared.chain(outline.imports.iter().filter_map(|(_, path)| Some(path.last()?.as_str()))).collect();
    let qualifiers = qualifiers(&file.lexed.tokens, text);
    imported.chain(qualifiers.iter().flat_map(|path| for_qualifier(path, text, &own))).collect()
}

/// `path` and each beginning of it, the longest first.
fn beginnings(path: &[String]) -> impl Iterator<Item = Package> {
    (1..=path.len().min(LONGEST_PATH)).rev().map(|length| path[..length].to_vec())
}

fn for_import(opener: Opener, path: &[String], parent: &[String]) -> Vec<Package> {
    let Some((last, before)) = path.split_last() else { return Vec::new() };
    // The last run may go on with `的名` or `除`. `引` names something in a package, never the package itself.
    let cuts = last.rmatch_indices(['的', '除']).map(|(at, _)| at).filter(|&at| at > 0).take(LONGEST_PATH);
    let ends = (opener != Opener::Import).then_some(last.len()).into_iter().chain(cuts);
    let mut candidates = Vec::new();
    let is_plain = before.is_empty() && !parent.is_empty();
    for name in ends.map(|end| [last[..end].to_owned()]) {
        candidates.extend(is_plain.then(|| [parent, &name].concat()));
        candidates.push([before, &name].concat());
    }
    candidates.extend(is_plain.then(|| parent.to_vec()));
    candidates.extend(beginnings(before));
    candidates
}

/// The names before the last `.` of each `甲.乙.丙` outside of the imports.
fn qualifiers(tokens: &[Token], text: &str) -> Vec<Vec<Token>> {
    let (mut paths, mut path) = (Vec::new(), Vec::new());
    let mut in_directive = false;
    for pair in tokens.windows(2) {
        if pair[0].indent.is_some() {
            in_directive =
                keywords::opener(pair[0].text(text)).is_some_and(|(opener, _)| opener.is_directive());
        }
        match (pair[0].kind, pair[1].kind) {
            (Kind::Run | Kind::Quoted, Kind::Dot) if !in_directive => path.push(pair[0]),
            (Kind::Dot, _) => {}
            _ if path.is_empty() => {}
            _ => paths.push(std::mem::take(&mut path)),
        }
    }
    paths
}

/// A run may hold the end of one qualified name and the start of the next, so every name of `path` is tried as
/// the first. That is the whole run, or what follows a keyword in it. One of the file's `own` names is no package.
fn for_qualifier(path: &[Token], text: &str, own: &FxHashSet<&str>) -> Vec<Vec<Package>> {
    let names: Vec<&str> = path.iter().take(LONGEST_PATH).filter_map(|token| token.name(text)).collect();
    let mut candidates = Vec::new();
    for (index, &name) in names.iter().enumerate() {
        let mut roots = if path[index].kind == Kind::Quoted { vec![name] } else { possible_roots(name) };
        roots.retain(|&root| index == 0 || root != name);
        if roots.iter().all(|root| !own.contains(root)) {
            for root in roots {
                let whole: Package =
                    [root].iter().chain(&names[index + 1..]).map(|&name| name.to_owned()).collect();
                candidates.push(beginnings(&whole).collect());
            }
        }
    }
    candidates
}

fn possible_roots(run: &str) -> Vec<&str> {
    const LONGEST_NAME: usize = 24;
    let follows_keyword = |before: &str| {
        before.is_empty()
            || before.ends_with(['于', '初', '变', '常'])
            || KEYWORDS.iter().any(|(keyword, _)| before.ends_with(keyword))
    };
    let splits = run.char_indices().rev().take(LONGEST_NAME).map(|(at, _)| run.split_at(at));
    splits
        .filter(|&(before, name)| follows_keyword(before) && keywords::is_plain(name))
        .map(|(_, name)| name)
        .collect()
}
