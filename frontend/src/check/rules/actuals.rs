//! Pairs each `待例的` declaration with the `实际的` one that supplies it.

use crate::check::prelude::*;

impl Program {
    /// The function that does the work of a `待例的` function or accessor.
    pub(in crate::check) fn actual_of(&mut self, function: FunctionId) -> Option<FunctionId> {
        let expected = self.item_of(function);
        if !self.has_modifier(expected, Modifier::Expect) {
            return None;
        }
        match (*self.actuals_for(expected).first()?, &self.declared.functions[function].source) {
            (Item::Property(property), Source::Setter(_)) => self.declared.properties[property].setter,
            (actual, _) => self.function_of(actual),
        }
    }

    fn actuals_for(&mut self, expected: Item) -> Items {
        let Some(name) = self.name_of(expected) else { return Items::new() };
        let package = self.file_info(name.span.file).package;
        let is_namesake = |&&(home, actual): &&(PackageId, Item)| {
            home == package && self.name_of(actual).is_some_and(|it| it.symbol == name.symbol)
        };
        let mut found: Items =
            self.declared.actuals.iter().filter(is_namesake).map(|&(_, actual)| actual).collect();
        found.retain(|actual| match (expected, *actual) {
            (Item::Class(_), Item::Class(_) | Item::Alias(_)) => true,
            _ => self.take_the_same(None, expected, *actual),
        });
        found
    }

    pub(super) fn check_actuals(&mut self, of_library: bool) {
        let items: Vec<_> = self.files(of_library).flat_map(|file| file.items.iter().copied()).collect();
        let mut supplied = FxHashSet::default();
        for &expected in &items {
            let is_foreign =
                self.function_of(expected).is_some_and(|function| self.functions[function].foreign.is_some());
            let Some(name) = self
                .name_of(expected)
                .filter(|_| self.has_modifier(expected, Modifier::Expect) && !is_foreign)
            else {
                continue;
            };
            let actuals = self.actuals_for(expected);
            supplied.extend(actuals.iter().copied());
            match actuals.iter().filter_map(|&actual| self.name_of(actual)).collect::<Vec<_>>()[..] {
                [] => {
                    // One that only differs in its parameters is not reported a second time.
                    supplied.extend(
                        items
                            .iter()
                            .filter(|&&it| self.name_of(it).is_some_and(|it| it.symbol == name.symbol)),
                    );
                    self.report(message::missing_actual(name, &self.options.platform));
                }
                [actual] if !self.supplies(actuals[0], expected) => {
                    self.report(message::actual_differs(actual, name.span))
                }
                [_] => {}
                [first, second, ..] => self.report(message::declared_twice(second, first.span)),
            }
        }
        for actual in items.into_iter().filter(|actual| !supplied.contains(actual)) {
            if let Some(name) = self.name_of(actual).filter(|_| self.has_modifier(actual, Modifier::Actual)) {
                self.report(message::missing_expect(name));
            }
        }
    }

    fn supplies(&mut self, actual: Item, expected: Item) -> bool {
        if let Item::Class(expected) = expected {
            let Some(class) = self.class_named_by(actual) else { return false };
            let wanted: Vec<_> = self.declared.classes[expected].members.keys().copied().collect();
            return wanted.into_iter().all(|name| !self.members(class, name).is_empty());
        }
        let (Some(own), Some(wanted)) = (self.function_of(actual), self.function_of(expected)) else {
            return false;
        };
        if self.setter_of(expected).is_some() && self.setter_of(actual).is_none() {
            return false;
        }
        let (result, wanted) = (self.result_type(own), self.result_as_member(own, wanted));
        self.is_subtype(result, wanted)
    }
}
