//! Every word that a run can be cut into, in one trie.
//!
//! The library and the user's program share the trie but not its words: each name records who declared it,
//! and a file sees only those that its [`View`] lets through.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::keywords::{self, KEYWORDS, Keyword};
use crate::symbol::Symbol;

/// The longest name, in characters. It bounds the work that the cut does at each place in a run.
pub const MAX_NAME_LENGTH: usize = 1000;

/// A node of the trie: a word, or the beginning of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct WordId(u32);
entity_impl!(WordId);

const ROOT: WordId = WordId(0);

/// What a name stands for, as far as the cut cares.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Value = 1,
    Member = 2,
    /// A class, an alias, a type parameter or a package.
    Type = 4,
}

/// Who declared a name. Each has three bits, one for each role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Library = 0,
    /// A package of the library that the program does not import, though it may name it in full.
    Unimported = 3,
    /// What the library keeps to itself.
    Hidden = 6,
    User = 9,
}

#[derive(Default)]
pub struct Entry {
    pub symbol: Option<Symbol>,
    pub keyword: Option<Keyword>,
    /// Whether the name may be written without `『』`.
    pub is_plain: bool,
    roles: u16,
    /// How many locals and local types of this name are in scope.
    local_values: u32,
    local_types: u32,
    /// As an infix notation, then as a postfix one.
    notations: [Reach; 2],
}

/// Where a notation is in force.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Nowhere,
    WhereImported,
    Everywhere,
}

impl Entry {
    pub fn is_local(&self) -> bool {
        self.local_values + self.local_types > 0
    }

    pub fn is_local_value(&self) -> bool {
        self.local_values > 0
    }

    fn roles_from(&self, origin: Origin) -> u16 {
        (self.roles >> origin as u16) & 7
    }

    pub fn is_from(&self, origin: Origin) -> bool {
        self.roles_from(origin) != 0
    }

    pub fn is_declared_as(&self, origin: Origin, role: Role) -> bool {
        self.roles_from(origin) & role as u16 != 0
    }

    pub fn reach(&self, postfix: bool) -> Reach {
        self.notations[usize::from(postfix)]
    }
}

/// The words in force in one file.
#[derive(Clone, Default, Debug)]
pub struct View {
    pub in_library: bool,
    /// Whether `之` stands for `的`.
    pub has_literary_of: bool,
    /// The notations that the file switched on or off, each with whether it is the postfix one.
    pub switches: FxHashMap<(WordId, bool), bool>,
}

impl View {
    fn roles(&self, entry: &Entry) -> u16 {
        let own = match self.in_library {
            true => entry.roles_from(Origin::Hidden) | entry.roles_from(Origin::Unimported),
            false => entry.roles_from(Origin::User),
        };
        own | entry.roles_from(Origin::Library)
    }

    pub fn sees(&self, entry: &Entry) -> bool {
        entry.is_local() || self.roles(entry) != 0
    }

    pub fn sees_type(&self, entry: &Entry) -> bool {
        entry.local_types > 0 || self.roles(entry) & Role::Type as u16 != 0
    }

    pub fn sees_only_member(&self, entry: &Entry) -> bool {
        !entry.is_local() && self.roles(entry) == Role::Member as u16
    }

    pub fn has_notation(&self, word: WordId, entry: &Entry, postfix: bool) -> bool {
        let reach = entry.reach(postfix);
        reach != Reach::Nowhere
            && self.switches.get(&(word, postfix)).copied().unwrap_or(reach == Reach::Everywhere)
    }
}

/// A name that is in scope for a stretch of code.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    pub word: WordId,
    pub role: Role,
}

pub struct Vocabulary {
    entries: PrimaryMap<WordId, Entry>,
    edges: FxHashMap<(WordId, char), WordId>,
}

impl Vocabulary {
    /// The keywords, and the names that the compiler declares itself.
    pub fn new() -> Vocabulary {
        const EXPECTED_NODES: usize = 3000;
        let edges = FxHashMap::with_capacity_and_hasher(EXPECTED_NODES, Default::default());
        let mut vocabulary = Vocabulary { entries: PrimaryMap::with_capacity(EXPECTED_NODES), edges };
        vocabulary.entries.push(Entry::default());
        for &(text, keyword) in KEYWORDS {
            let word = vocabulary.word(text, true);
            vocabulary.entries[word].keyword = Some(keyword);
        }
        let mut supply = |text: &str, role| {
            let word = vocabulary.word(text, false);
            vocabulary.declare(word, Origin::Library, role);
        };
        supply("本值", Role::Value);
        supply("我属", Role::Type);
        supply("伴生例", Role::Type);
        supply("用", Role::Member);
        supply("复制", Role::Member);
        supply("全部", Role::Member);
        for tens in ["", "十", "二十", "三十"] {
            for ones in ["", "一", "二", "三", "四", "五", "六", "七", "八", "九"]
                .into_iter()
                .skip(usize::from(tens.is_empty()))
            {
                supply(&format!("取分{tens}{ones}"), Role::Member);
            }
        }
        vocabulary
    }

    /// The node for `text`, made if need be. A name that was declared without `『』` can be used without them
    /// even if it should have had them, so that the mistake is reported only once.
    pub fn word(&mut self, text: &str, is_quoted: bool) -> WordId {
        let mut word = ROOT;
        for character in text.chars().take(MAX_NAME_LENGTH) {
            word =
                *self.edges.entry((word, character)).or_insert_with(|| self.entries.push(Entry::default()));
        }
        let entry = &mut self.entries[word];
        entry.symbol.get_or_insert_with(|| Symbol::new(text));
        entry.is_plain = entry.is_plain || !is_quoted || keywords::is_plain(text);
        word
    }

    pub fn symbol(&self, word: WordId) -> Symbol {
        self.entries[word].symbol.expect("only a whole word is asked for its symbol")
    }

    pub fn declare(&mut self, word: WordId, origin: Origin, role: Role) {
        self.entries[word].roles |= (role as u16) << origin as u16;
    }

    pub fn declare_notation(&mut self, word: WordId, postfix: bool, reach: Reach) {
        let known = &mut self.entries[word].notations[usize::from(postfix)];
        *known = reach.max(*known);
    }

    pub fn enter(&mut self, local: Local) {
        *self.count(local) += 1;
    }

    pub fn leave(&mut self, local: Local) {
        *self.count(local) -= 1;
    }

    fn count(&mut self, local: Local) -> &mut u32 {
        let entry = &mut self.entries[local.word];
        if local.role == Role::Type { &mut entry.local_types } else { &mut entry.local_values }
    }

    /// The words that `text` starts with and their lengths, the shortest first.
    pub fn prefixes<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (usize, WordId, &'a Entry)> {
        let mut word = ROOT;
        let nodes = text.char_indices().map_while(move |(at, character)| {
            word = *self.edges.get(&(word, character))?;
            Some((at + character.len_utf8(), word, &self.entries[word]))
        });
        nodes.filter(|(_, _, entry)| entry.symbol.is_some())
    }

    pub fn find<'a>(&'a self, text: &'a str) -> Option<&'a Entry> {
        self.prefixes(text).find(|&(length, ..)| length == text.len()).map(|(.., entry)| entry)
    }

    pub fn entries(&self) -> impl Iterator<Item = (WordId, &Entry)> {
        self.entries.iter()
    }
}
