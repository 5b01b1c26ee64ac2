//! The library's declarations that the compiler knows by name.

use super::prelude::*;
use super::scope::items_named;

impl Program {
    /// Fails only if the library's own text is broken, which parsing has then reported.
    pub(super) fn find_builtins(&mut self) -> bool {
        if self
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.is_error() && self.in_library(diagnostic.span.file))
        {
            return false;
        }
        let named = |name| self.declared.classes[self.library_class("绝句", name)].ty;
        let (any, nothing) = (named("值"), named("断止"));
        self.builtins = Builtins {
            byte: named("字节"),
            short: named("短数"),
            int: named("数"),
            long: named("长数"),
            float: named("短实数"),
            double: named("实数"),
            char: named("字"),
            bool: named("真假"),
            text: named("文"),
            unit: named("效果"),
            nothing,
            any,
            anything: self.types.nullable(any),
            null: self.types.nullable(nothing),
            throwable: named("可抛"),
            error: self.builtins.error,
            array: self.library_class("绝句", "组"),
        };
        true
    }

    /// The library's own items of that name, whatever a user has put in the same package.
    pub(super) fn library_items(&self, package: &str, name: &str) -> Items {
        let inside = |outer: PackageId, part| self.declared.packages[outer].children[&Symbol::new(part)];
        let package = package.split('.').fold(self.root_package(), inside);
        let mut items = items_named(&self.declared.packages[package].names, Symbol::new(name));
        items.retain(|item| self.access_of(*item).is_some_and(|access| self.in_library(access.file)));
        items
    }

    pub(super) fn library_class(&self, package: &str, name: &str) -> ClassId {
        let class = self.library_items(package, name).into_iter().find_map(|item| match item {
            Item::Class(class) => Some(class),
            _ => None,
        });
        class.unwrap_or_else(|| panic!("the library lacks the class {package}.{name}"))
    }

    /// The only function of that name in `绝句.内建`, or the member `值.试等`, `值.散列` or `值.化文`.
    pub fn library_function(&mut self, name: &str) -> FunctionId {
        let mut items = self.library_items(PRIVATE_PACKAGE, name);
        if items.is_empty() {
            items = self.members_of_type(self.builtins.any, Symbol::new(name));
        }
        let function = items.into_iter().find_map(|item| self.function_of(item));
        function.unwrap_or_else(|| panic!("the library lacks the function {name}"))
    }
}
