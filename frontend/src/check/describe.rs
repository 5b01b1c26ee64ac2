//! Declarations as messages show them.

use super::prelude::*;
use super::scope::Search;

impl Program {
    /// An item's heading, such as `文.截取(起：数、止：数)`.
    pub(super) fn describe(&mut self, item: Item) -> String {
        let name = self.name_of(item).map(|name| name.symbol.to_string()).unwrap_or_default();
        let Some(function) = self.function_of(item) else { return self.qualified(item, name) };
        let shape = self.shape(function);
        let owner = self.functions[function]
            .owner
            .filter(|_| self.functions[function].kind != FunctionKind::Constructor);
        let heading = match shape.receiver.or(owner.map(|owner| self.declared.classes[owner].ty)) {
            Some(receiver) => format!("{}.{name}", self.show(receiver)),
            None => self.qualified(item, name),
        };
        if matches!(item, Item::Property(_)) {
            return heading;
        }
        let describe = |it: &Parameter| {
            let (before, after) =
                (if it.is_vararg { "许多的 " } else { "" }, if it.default.is_some() { " = …" } else { "" });
            format!("{before}{}：{}{after}", it.name.symbol, self.show(it.ty))
        };
        format!("{heading}({})", shape.parameters.iter().map(describe).collect::<Vec<_>>().join("、"))
    }

    /// Puts a user's package before the name, since two imports may bring the same one.
    fn qualified(&self, item: Item, name: String) -> String {
        let file = self.access_of(item).map(|access| access.file).filter(|&file| !self.in_library(file));
        match file.map(|file| &self.declared.packages[self.file_info(file).package].name) {
            Some(package) if !package.is_empty() => format!("{package}.{name}"),
            _ => name,
        }
    }

    /// The members that can follow a value of this type, then the extensions in scope that may fit it.
    pub(super) fn members_after(&mut self, scope: &Scope, ty: Type, search: Search) -> Vec<(Symbol, Item)> {
        let mut found = Vec::new();
        for class in self.classes_of(ty) {
            let names = match search {
                Search::All => self.member_names(class),
                Search::Only(name) => vec![name],
            };
            for name in names {
                found.extend(
                    self.members(class, name)
                        .into_iter()
                        .filter(|&it| self.can_see(scope, it))
                        .map(|it| (name, it)),
                );
            }
        }
        for (name, item) in self.names_in(scope, search) {
            let extension =
                self.function_of(item).filter(|&it| self.declared.functions[it].extension.is_some());
            let Some(receiver) = extension.and_then(|extension| self.shape(extension).receiver) else {
                continue;
            };
            if self.classes_of(receiver).into_iter().all(|class| self.view_as(ty, class).is_some()) {
                found.push((name, item));
            }
        }
        found
    }
}
