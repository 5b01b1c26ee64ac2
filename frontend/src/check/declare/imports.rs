//! Fills each file's scope with what it imports.

use crate::check::prelude::*;
use crate::check::scope::{items_named, similar_names};
use crate::syntax::DEFAULT_PACKAGES;
use crate::syntax::ast::ImportKind;

impl Program {
    pub(in crate::check) fn resolve_imports(&mut self) {
        let Declared { packages, defaults, .. } = &mut self.declared;
        for package in packages.values().filter(|package| DEFAULT_PACKAGES.contains(&package.name.as_str())) {
            for (&name, items) in &package.names {
                defaults.entry(name).or_default().extend(items.iter().copied());
            }
        }
        for syntax in self.syntax.files.clone() {
            let scope = self.file_info(syntax.id).scope.clone();
            for import in &syntax.imports {
                self.import(import, &scope);
            }
        }
    }

    fn import(&mut self, import: &ast::Import, scope: &Scope) {
        let Some(&last) = import.path.last() else { return };
        let Some(found) = self.follow_import(&import.path, scope) else {
            self.declared.broken_imports.insert(scope.file);
            return;
        };
        let mut containers =
            found.iter().copied().filter(|item| matches!(item, Item::Package(_) | Item::Class(_)));
        match &import.kind {
            ImportKind::One { alias } => {
                let visible: Items =
                    found.iter().copied().filter(|&item| self.can_see(scope, item)).collect();
                self.record_use(scope, last, *visible.first().unwrap_or(&found[0]));
                if let [Item::Package(package)] = found[..] {
                    let package = self.declared.packages[package].name.clone();
                    self.declared.broken_imports.insert(scope.file);
                    return self.report(message::package_imported_as_name(import.span, &package));
                }
                for &item in found.iter().filter(|item| !matches!(item, Item::Package(_))) {
                    scope.add(alias.unwrap_or(last).symbol, item);
                }
            }
            ImportKind::All { except } => match containers.next() {
                Some(container) => self.import_all(container, except, scope),
                None => self.report(message::nothing_to_import_from(last)),
            },
            ImportKind::Notations { except: true, .. } => {}
            ImportKind::Notations { notations, .. } => {
                let Some(container) = containers.next() else {
                    return self.report(message::nothing_to_import_from(last));
                };
                for notation in notations {
                    let key = notation_key(notation.name.symbol, notation.postfix);
                    self.importable(container, key, scope.file)
                        .into_iter()
                        .for_each(|item| scope.add(key, item));
                }
            }
        }
    }

    fn import_all(&mut self, container: Item, except: &[Name], scope: &Scope) {
        let wildcards = scope.frames().nth(2).expect("a file's third frame holds its 引全 imports");
        for &name in except {
            if self.importable(container, name.symbol, scope.file).is_empty() {
                self.report_unknown_import(container, name, scope);
            }
        }
        for namespace in self.namespaces_of(container) {
            for (&name, items) in namespace {
                if !is_notation_key(name) && except.iter().all(|excluded| excluded.symbol != name) {
                    items.iter().for_each(|&item| wildcards.add(name, item));
                }
            }
        }
    }

    /// The first name is looked for in the parent of the file's package, then at the root.
    fn follow_import(&mut self, path: &[Name], scope: &Scope) -> Option<Items> {
        let parent = self.declared.packages[self.file_info(scope.file).package].parent;
        let mut furthest = None;
        for start in parent.into_iter().chain([self.root_package()]) {
            match self.follow(Item::Package(start), path, scope.file) {
                Ok(items) => return Some(items),
                Err((reached, _)) if furthest.is_some_and(|(best, _)| best > reached) => {}
                Err(failure) => furthest = Some(failure),
            }
        }
        let (reached, container) = furthest?;
        self.report_unknown_import(container, path[reached], scope);
        None
    }

    /// What the path names, or else how many of its names were found and what the last of those is.
    fn follow(&self, mut container: Item, path: &[Name], file: FileId) -> Result<Items, (usize, Item)> {
        let mut items = Items::new();
        for (index, name) in path.iter().enumerate() {
            if index > 0 {
                let is_container = |item: &&Item| matches!(item, Item::Package(_) | Item::Class(_));
                container = *items.iter().find(is_container).unwrap_or(&items[0]);
            }
            items = self.importable(container, name.symbol, file);
            if items.is_empty() {
                return Err((index, container));
            }
        }
        Ok(items)
    }

    fn importable(&self, container: Item, name: Symbol, file: FileId) -> Items {
        let mut items: Items =
            self.namespaces_of(container).into_iter().flat_map(|it| items_named(it, name)).collect();
        if let Item::Package(package) = container {
            items.extend(self.subpackage(package, name, file).map(Item::Package));
        }
        items
    }

    /// What needs no object from the caller: a package's names, or a class's statics and its 例's members.
    pub(in crate::check) fn namespaces_of(&self, container: Item) -> Vec<&Namespace> {
        match container {
            Item::Package(package) => vec![&self.declared.packages[package].names],
            Item::Class(class) => {
                let info = &self.declared.classes[class];
                let object = info.instance.map(|_| class).or(info.companion);
                [&info.statics]
                    .into_iter()
                    .chain(object.map(|object| &self.declared.classes[object].members))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub(in crate::check) fn report_unknown_import(&mut self, container: Item, name: Name, scope: &Scope) {
        let mut known: Vec<_> = self
            .namespaces_of(container)
            .into_iter()
            .flat_map(|names| self.visible_names(scope, names))
            .collect();
        let place = match container {
            Item::Package(package) => {
                let package = &self.declared.packages[package];
                known.extend(package.children.iter().map(|(&name, &child)| (name, Item::Package(child))));
                known.sort_by_key(|(name, _)| name.as_str());
                package.name.clone()
            }
            _ => self.name_of(container).map(|name| name.symbol.to_string()).unwrap_or_default(),
        };
        self.report(match place.is_empty() {
            true => message::unknown_package(name),
            false => message::not_found_inside(name, &place, &similar_names(name.symbol, &known)),
        });
    }
}
