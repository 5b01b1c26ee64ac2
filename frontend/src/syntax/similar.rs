//! Which known names an unknown one may have been meant as.
//!
//! Chinese names are short, so one changed character is no likeness by itself. What an input method gets wrong
//! is the character for a sound, and a traditional form sounds as its simplified form does.

use pinyin::ToPinyinMulti;

use crate::symbol::Symbol;

const MOST_SUGGESTIONS: usize = 3;

/// Ways to be alike, the closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Only this many characters differ, and each sounds the same or differs in case alone.
    /// The second number is of those that do so only in a rarer reading.
    Sound(usize, usize),
    /// Two neighbouring characters changed places.
    Swapped,
    Edits(usize),
}

/// The closest few of the `known` names, or none if none is close.
pub fn similar(unknown: &str, known: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let wanted: Vec<char> = unknown.chars().collect();
    let mut found: Vec<_> =
        known.filter_map(|name| Some((likeness(&wanted, name.as_str())?, name))).collect();
    found.sort_by_key(|&(likeness, name)| (likeness, name.as_str()));
    found.dedup();
    let best = found.first().map(|&(likeness, _)| likeness);
    let closest = found.into_iter().take_while(|&(likeness, _)| Some(likeness) == best);
    closest.map(|(_, name)| name).take(MOST_SUGGESTIONS).collect()
}

/// Whether `typed` begins `name`, with any character given by the start of its pinyin: `cd`, `chang` and `长du` all begin 长度.
pub fn begins_by_sound(typed: &str, name: &str) -> bool {
    let typed = typed.to_ascii_lowercase();
    // How much of what was typed the characters so far can account for.
    let mut reached = vec![0];
    for character in name.chars() {
        if reached.contains(&typed.len()) {
            break;
        }
        let itself = character.to_ascii_lowercase().to_string();
        let spellings: Vec<String> = readings(character).map(|reading| reading.replace('ü', "v")).collect();
        let mut next = Vec::new();
        for start in reached {
            let rest = &typed[start..];
            next.extend(rest.starts_with(&itself).then_some(start + itself.len()));
            for spelling in &spellings {
                let common = rest
                    .bytes()
                    .zip(spelling.bytes())
                    .take_while(|(one, other)| one == other && one.is_ascii())
                    .count();
                next.extend(start + 1..=start + common);
            }
        }
        next.sort_unstable();
        next.dedup();
        reached = next;
    }
    reached.contains(&typed.len())
}

/// The toneless readings of a Chinese character, the commonest first; none for any other character.
fn readings(character: char) -> impl Iterator<Item = &'static str> {
    character.to_pinyin_multi().into_iter().flatten().map(|reading| reading.plain())
}

fn likeness(wanted: &[char], name: &str) -> Option<Likeness> {
    let name: Vec<char> = name.chars().collect();
    if name == wanted || name.len().abs_diff(wanted.len()) > 2 {
        return None;
    }
    if name.len() == wanted.len() {
        let differing = || wanted.iter().zip(&name).filter(|(one, other)| one != other);
        if differing().all(|(&one, &other)| sound_alike(one, other)) {
            let rare = differing().filter(|&(&one, &other)| readings(one).next() != readings(other).next());
            return Some(Likeness::Sound(differing().count(), rare.count()));
        }
        if matches!((wanted, &name[..]), ([a, b], [c, d]) if a == d && b == c) {
            return Some(Likeness::Swapped);
        }
    }
    let longer = name.len().max(wanted.len());
    let allowed = (longer / 3).min(2);
    let edits = strsim::generic_damerau_levenshtein(wanted, &name);
    (edits <= allowed).then_some(Likeness::Edits(edits))
}

fn sound_alike(one: char, other: char) -> bool {
    // Rare readings would make too much alike, so one of the two must be read in its commonest way.
    let shares_reading =
        |one, other| readings(one).next().is_some_and(|first| readings(other).any(|any| any == first));
    one.eq_ignore_ascii_case(&other) || shares_reading(one, other) || shares_reading(other, one)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn suggest(unknown: &str, known: &[&str]) -> Vec<&'static str> {
        similar(unknown, known.iter().map(|name| Symbol::new(name))).into_iter().map(Symbol::as_str).collect()
    }

    #[test]
    fn a_traditional_form_or_the_same_sound_is_alike() {
        assert_eq!(suggest("長度", &["宽度", "长度"]), ["长度"]);
        assert_eq!(suggest("說", &["数", "说"]), ["说"]);
        assert_eq!(suggest("年令", &["年份", "年龄"]), ["年龄"]);
    }

    #[test]
    fn pinyin_or_its_initials_begin_a_name() {
        for typed in ["", "cd", "changdu", "ChD", "长", "长du", "zhang"] {
            assert!(begins_by_sound(typed, "长度"), "{typed}");
        }
        for typed in ["du", "cdx", "ang", "短"] {
            assert!(!begins_by_sound(typed, "长度"), "{typed}");
        }
        assert!(begins_by_sound("lvc", "滤出"));
    }

    #[test]
    fn one_edit_counts_only_in_a_longer_name() {
        assert!(suggest("高度", &["宽度", "度"]).is_empty());
        assert_eq!(suggest("移除首", &["移除首项", "插入"]), ["移除首项"]);
        assert_eq!(suggest("conut", &["count", "total"]), ["count"]);
    }
}
