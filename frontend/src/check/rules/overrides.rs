//! The rules of overriding, and that a class which can be made has code for every member.

use crate::check::declare::{overrides, visibility};
use crate::check::prelude::*;
use message::OverrideFault;

impl Program {
    /// An override with no visibility of its own has that of the member it overrides.
    pub(in crate::check) fn inherit_visibilities(&mut self, of_library: bool) {
        let is_checked = |&class: &ClassId| self.in_library(self.classes[class].span.file) == of_library;
        let mut classes: Vec<_> = self.classes.keys().filter(is_checked).collect();
        classes.sort_by_key(|&class| self.ancestors(class).len());
        for member in classes
            .into_iter()
            .flat_map(|class| self.declared.classes[class].items.clone())
            .collect::<Vec<_>>()
        {
            if self.header_of(member).is_some_and(|header| overrides(header) && visibility(header).is_none())
            {
                let above = self.overridden(member).into_iter().filter_map(|above| self.access_of(above));
                let widest = above.map(|access| access.visibility).max().unwrap_or(Visibility::Public);
                let setter = self.setter_of(member);
                for function in self.function_of(member).into_iter().chain(setter) {
                    let own = &mut self.declared.functions[function].access.visibility;
                    *own = widest.min(*own);
                }
            }
        }
    }

    pub(super) fn check_overrides(&mut self, class: ClassId, items: &[Item]) {
        if self.declared.broken_classes.contains(&class) {
            return;
        }
        for &member in items {
            if self.function_of(member).is_some_and(|function| self.functions[function].owner == Some(class))
            {
                self.check_override(class, member);
            }
        }
        if self.ancestors(class).len() > 2 {
            self.check_inherited(class);
        }
    }

    fn check_override(&mut self, class: ClassId, member: Item) {
        let (Some(name), Some(header)) = (self.name_of(member), self.header_of(member)) else { return };
        let (implements, replaces) = (header.find(Modifier::Implement), header.find(Modifier::Override));
        let has_modifiers = !header.modifiers.is_empty();
        let is_concrete_class = self.declared.classes[class].modality != Modality::Abstract
            && self.classes[class].kind != ClassKind::Enum;
        if self.is_abstract(member) && is_concrete_class {
            return self.report(message::abstract_in_concrete_class(name, self.classes[class].name));
        }
        let above = self.overridden(member);
        let Some(&first) = above.first() else {
            if implements.or(replaces).is_some() {
                let namesakes = self.inherited_members(class, name.symbol);
                let namesakes: Vec<_> =
                    namesakes.into_iter().map(|namesake| self.describe(namesake)).collect();
                self.report(message::overrides_nothing(name, &namesakes));
            }
            return;
        };
        let abstract_count = above.iter().filter(|&&it| self.is_abstract(it)).count();
        for &overridden in &above {
            self.mention_override(name, overridden);
            if let Some(fault) = self.override_fault(member, overridden) {
                let described = self.describe(overridden);
                return self.report(message::bad_override(name, &described, fault));
            }
        }
        match (implements, replaces) {
            (None, None) => {
                let (described, keyword) =
                    (self.describe(first), if abstract_count > 0 { "实现" } else { "覆写" });
                let start = self.keyword_start(member).filter(|_| !has_modifiers);
                self.report(message::missing_override(name, &described, keyword, start));
            }
            (Some(span), _) if abstract_count == 0 => self.report(message::wrong_override_word(span, "覆写")),
            (_, Some(span)) if abstract_count == above.len() => {
                self.report(message::wrong_override_word(span, "实现"))
            }
            _ => {}
        }
    }

    /// Where a first modifier would go.
    fn keyword_start(&self, member: Item) -> Option<Span> {
        let name = self.name_of(member)?.span;
        let before = self.syntax.sources[name.file].text[..name.start as usize].trim_end();
        let keyword = ["事", "量", "变参"].into_iter().find(|keyword| before.ends_with(keyword))?;
        let start = (before.len() - keyword.len()) as u32;
        Some(Span { start, end: start, ..name }).filter(|_| !before[..start as usize].ends_with('的'))
    }

    fn override_fault(&mut self, member: Item, overridden: Item) -> Option<OverrideFault> {
        let (own, above) = (self.function_of(member)?, self.function_of(overridden)?);
        let (result, wanted) = (self.result_type(own), self.result_as_member(own, above));
        let (own_setter, above_setter) = (self.setter_of(member), self.setter_of(overridden));
        let narrows = |own, above| self.visibility_of(own) < self.visibility_of(above);
        Some(if self.declared.functions[above].modality == Modality::Final {
            OverrideFault::Final
        } else if above_setter.is_some() && own_setter.is_none() {
            OverrideFault::ReadOnly
        } else if !self.is_subtype(result, wanted)
            || above_setter.is_some() && !self.is_subtype(wanted, result)
        {
            OverrideFault::Type { found: self.show(result), wanted: self.show(wanted) }
        } else if narrows(own, above)
            || own_setter.zip(above_setter).is_some_and(|(own, above)| narrows(own, above))
        {
            OverrideFault::Visibility
        } else if !self.have_same_bounds(member, overridden) {
            OverrideFault::Bounds
        } else if self.is_subclass(self.owner(own), self.owner(above))
            && self.shape(own).parameters.iter().any(|it| it.default.is_some())
        {
            OverrideFault::Default
        } else {
            return None;
        })
    }

    /// Checks the members that the class inherits without overriding.
    fn check_inherited(&mut self, class: ClassId) {
        let name = Name { symbol: self.classes[class].name, span: self.classes[class].span };
        let info = &self.declared.classes[class];
        let has_plain_entry = info.syntax.iter().flat_map(|it| &it.entries).any(|entry| entry.body.is_none());
        let is_made = if self.classes[class].kind == ClassKind::Enum {
            has_plain_entry
        } else {
            info.modality != Modality::Abstract
        };
        let mut missing = Vec::new();
        for member_name in self.member_names(class) {
            for member in self.members(class, member_name) {
                let namesakes = self.namesakes(class, member);
                let is_own = self.owner_of(member) == class;
                if self.preferred(&namesakes) != Some(member)
                    || is_own && self.classes[class].kind != ClassKind::Enum
                {
                    continue;
                }
                if self.is_abstract(member) {
                    missing.extend(is_made.then(|| self.describe(member)));
                } else if !is_own {
                    self.check_inherited_together(class, name, member, &namesakes);
                }
            }
        }
        if !missing.is_empty() {
            self.report(message::unimplemented_members(name, &missing));
        }
    }

    /// `member` is the one with code among those of one signature. Only a superclass's can stand for the rest.
    fn check_inherited_together(&mut self, class: ClassId, name: Name, member: Item, namesakes: &[Item]) {
        for &other in namesakes.iter().filter(|&&other| other != member) {
            let Some((own, above)) = self.function_of(member).zip(self.function_of(other)) else { continue };
            if !self.is_abstract(other) || self.is_interface(self.owner(own)) {
                let owners: Vec<_> =
                    namesakes.iter().map(|&it| self.classes[self.owner_of(it)].name).collect();
                let described = self.describe(member);
                return self.report(message::conflicting_inheritance(name.span, &described, &owners));
            }
            let [result, wanted] = [own, above].map(|function| {
                let (result, arguments) =
                    (self.result_type(function), self.arguments_as_member(Some(class), function, own));
                self.types.substitute(result, &self.functions[function].generics, &arguments)
            });
            let fault = match (self.setter_of(other), self.setter_of(member)) {
                (Some(_), None) => OverrideFault::ReadOnly,
                _ if !self.is_subtype(result, wanted) => {
                    OverrideFault::Type { found: self.show(result), wanted: self.show(wanted) }
                }
                _ => continue,
            };
            let described = self.describe(other);
            self.report(message::bad_override(
                Name { symbol: self.functions[own].name, ..name },
                &described,
                fault,
            ));
        }
    }
}
