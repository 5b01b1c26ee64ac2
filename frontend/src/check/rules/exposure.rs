//! A declaration may not mention, in what it takes or gives, a class that fewer can see than can see it.

use crate::check::prelude::*;

impl Program {
    pub(super) fn check_exposure(&mut self, item: Item) {
        let Some(name) = self.name_of(item).filter(|name| !self.in_library(name.span.file)) else { return };
        let Some(own) = self.effective_visibility(item) else { return };
        let mut pending = match (item, self.function_of(item)) {
            (Item::Class(class), _) => self.classes[class].supertypes.iter().copied().take(1).collect(),
            (Item::Alias(alias), _) => vec![self.alias_type(alias)],
            // An entry is only as visible as its 例物.
            (Item::Property(it), _)
                if matches!(self.declared.properties[it].source, PropertySource::Entry(..)) =>
            {
                return;
            }
            (_, Some(function)) => {
                let signature = self.signature(function);
                signature.parameters.iter().copied().chain([signature.result]).collect()
            }
            _ => Vec::new(),
        };
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            self.types.kind(ty).for_each_part(|part| pending.extend(seen.insert(part).then_some(part)));
            let Some(class) = self.types.class_of(ty) else { continue };
            let is_hidden = match self.effective_visibility(Item::Class(class)) {
                Some(Visibility::Private) => own > Visibility::Private,
                Some(Visibility::Protected | Visibility::Internal) => own == Visibility::Public,
                _ => false,
            };
            if is_hidden && !self.in_library(self.classes[class].span.file) {
                let Class { name: symbol, span, .. } = self.classes[class];
                return self.report(message::exposed_type(name, Name { symbol, span }));
            }
        }
    }

    /// The narrowest visibility of an item and the classes around it. What is inside a body has none.
    fn effective_visibility(&self, item: Item) -> Option<Visibility> {
        let enclosing = match item {
            Item::Class(class) => self.classes[class].enclosing,
            _ => self.function_of(item).and_then(|function| self.functions[function].enclosing),
        };
        let access = self.access_of(item).filter(|_| enclosing.is_none())?;
        match access.class {
            Some(outer) => Some(self.effective_visibility(Item::Class(outer))?.min(access.visibility)),
            None => Some(access.visibility),
        }
    }
}
