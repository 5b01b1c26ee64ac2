//! Completes the checker's index with the links that follow from the words alone.

use rustc_hash::FxHashMap;

use super::{Analysis, Kind, Use, unbracketed};
use crate::source::{FileId, Span};
use crate::syntax::words::WordClass;

impl Analysis {
    /// Leaves the uses sorted by place, with one for each name.
    pub(super) fn complete_index(&mut self) {
        let mut index = std::mem::take(&mut self.program.index);
        index.uses.retain(|used| used.span.start < used.span.end);
        // Of the uses of one name, the first that has a type is kept.
        index.uses.sort_by_key(|used| (used.span, used.ty.is_none()));
        index.uses.dedup_by_key(|used| used.span);
        self.link_by_name(&mut index.uses);
        let unlinked: Vec<Use> =
            self.sources().keys().flat_map(|file| self.unlinked_words(file, &index.uses)).collect();
        index.uses.extend(unlinked);
        index.uses.sort_by_key(|used| used.span);
        // A member that the compiler writes, as for 代者, has no name of its own.
        index.overrides.retain(|&(member, above)| self.name(member) == self.name(above));
        index.overrides.extend(self.counterparts());
        self.program.index = index;
    }

    fn name(&self, span: Span) -> &str {
        unbracketed(self.text(span))
    }

    /// Mends the uses that lead to a declaration of another name: the checker sees through a 属别名 that is
    /// called, and finds the nameless member that it wrote for a 代者 rather than the one in the 类.
    fn link_by_name(&self, uses: &mut [Use]) {
        let mut meant: FxHashMap<(&str, bool), Vec<Span>> = FxHashMap::default();
        for declared in &self.declarations {
            let in_interface =
                declared.owner.is_some_and(|owner| self.declarations[owner].kind == Kind::Interface);
            if in_interface || declared.kind == Kind::Alias {
                meant.entry((declared.name.as_str(), in_interface)).or_default().push(declared.name_span);
            }
        }
        for used in uses.iter_mut().filter(|used| self.name(used.span) != self.name(used.definition)) {
            let is_nameless = used.definition.start == used.definition.end;
            if let Some(&[only]) = meant.get(&(self.name(used.span), is_nameless)).map(Vec::as_slice) {
                used.definition = only;
            }
        }
    }

    /// A declaration stands for itself. A label, a bound's parameter or an argument of `回重写` is no value
    /// and so has no use yet; it stands for what the same name last stood for.
    fn unlinked_words(&self, file: FileId, uses: &[Use]) -> Vec<Use> {
        let words = self.words(file);
        let mark = |index: usize| words.get(index).map_or("", |word| self.text(word.span));
        let mut latest: FxHashMap<&str, Span> = FxHashMap::default();
        let mut found = Vec::new();
        for (index, word) in words.iter().enumerate() {
            let (span, name) = (word.span, self.name(word.span));
            let is_label = || {
                index > 1
                    && mark(index - 1) == "["
                    && matches!(mark(index - 2), "回" | "停下" | "略过" | "我" | "亲" | ">")
            };
            let is_key = || {
                mark(index + 1) == "：" || mark(index + 1) == "=" && words[index + 1].class == WordClass::Mark
            };
            let definition = match (uses.binary_search_by_key(&span, |used| used.span), word.class) {
                (Ok(known), _) => {
                    latest.insert(name, uses[known].definition);
                    continue;
                }
                (_, WordClass::Declaration) => *latest.entry(name).insert_entry(span).get(),
                (_, WordClass::Name)
                    if (is_label() || is_key())
                        && let Some(&definition) = latest.get(name) =>
                {
                    definition
                }
                _ => continue,
            };
            found.push(Use { span, definition, ty: None });
        }
        found
    }

    /// Each 待例 or 实际 declaration, with the first of its name.
    fn counterparts(&self) -> Vec<(Span, Span)> {
        let mut first = FxHashMap::default();
        let own = self
            .declarations
            .iter()
            .filter(|declared| declared.has_counterpart && !self.sources()[declared.span.file].in_library);
        own.map(|declared| (declared.name_span, *first.entry(declared.name).or_insert(declared.name_span)))
            .collect()
    }
}
