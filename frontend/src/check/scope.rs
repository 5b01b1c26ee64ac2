//! Scopes, and what is visible from them.
//!
//! A scope is a chain of frames, innermost first. A file's frames are its named imports, its own package, its
//! `引全` imports and the default imports, in that order.

use std::cell::RefCell;

use super::prelude::*;

pub struct Scope {
    pub parent: Option<Rc<Scope>>,
    pub kind: ScopeKind,
    pub file: FileId,
    pub names: RefCell<Namespace>,
}

pub enum ScopeKind {
    Defaults,
    Imports,
    Package(PackageId),
    /// The inside of a class: its statics and its companion.
    Class(ClassId),
    /// Locals, parameters and type parameters.
    Local,
    /// One meaning of `我`, with the names that choose it in `我[名]`.
    Receiver {
        value: Expr,
        labels: SmallVec<[Symbol; 2]>,
        class: Option<ClassId>,
    },
}

impl Scope {
    pub fn root(file: FileId) -> Rc<Scope> {
        Rc::new(Scope { parent: None, kind: ScopeKind::Defaults, file, names: RefCell::default() })
    }

    pub fn child(self: &Rc<Scope>, kind: ScopeKind) -> Rc<Scope> {
        Rc::new(Scope { parent: Some(self.clone()), kind, file: self.file, names: RefCell::default() })
    }

    pub fn frames(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |frame| frame.parent.as_deref())
    }

    pub fn add(&self, name: Symbol, item: Item) {
        let mut names = self.names.borrow_mut();
        let items = names.entry(name).or_default();
        if !items.contains(&item) {
            items.push(item);
        }
    }

    /// The classes that this scope is written inside, innermost first.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        self.frames().filter_map(|frame| match frame.kind {
            ScopeKind::Class(class) => Some(class),
            _ => None,
        })
    }
}

/// Which names a listing is to hold.
#[derive(Clone, Copy)]
pub enum Search {
    All,
    Only(Symbol),
}

pub fn items_named(namespace: &Namespace, name: Symbol) -> Items {
    namespace.get(&name).map_or_else(Items::new, |items| Items::from_slice(items))
}

impl Program {
    /// What one frame declares under `name`. The members of a receiver are not among them.
    pub(super) fn items_in(&self, frame: &Scope, name: Symbol) -> Items {
        match frame.kind {
            ScopeKind::Defaults => items_named(&self.declared.defaults, name),
            ScopeKind::Package(package) => items_named(&self.declared.packages[package].names, name),
            ScopeKind::Class(class) => self
                .class_chain(class)
                .flat_map(|class| [Some(class), self.declared.classes[class].companion])
                .flatten()
                .flat_map(|class| items_named(&self.declared.classes[class].statics, name))
                .collect(),
            _ => items_named(&frame.names.borrow(), name),
        }
    }

    /// The innermost class, alias or type parameter of that name, or else the top-level package. One that is
    /// out of reach is given only when there is no other.
    pub(super) fn find_type_name(&self, scope: &Scope, name: Symbol) -> Option<Item> {
        let is_type = |item: &Item| matches!(item, Item::Class(_) | Item::Alias(_) | Item::TypeParameter(_));
        let found = || scope.frames().flat_map(|frame| self.items_in(frame, name)).filter(is_type);
        found()
            .find(|&item| self.can_see(scope, item))
            .or_else(|| self.subpackage(self.root_package(), name, scope.file).map(Item::Package))
            .or_else(|| found().find(|&item| !self.is_library_secret(scope, item)))
    }

    /// What `outer.名` can be, where `outer` is a package or a class.
    pub(super) fn items_inside(&self, outer: Item, name: Symbol, from: FileId) -> Items {
        match outer {
            Item::Package(package) => {
                let mut items = items_named(&self.declared.packages[package].names, name);
                items.extend(self.subpackage(package, name, from).map(Item::Package));
                items
            }
            Item::Class(class) => items_named(&self.declared.classes[class].statics, name),
            _ => Items::new(),
        }
    }

    pub(super) fn subpackage(&self, package: PackageId, name: Symbol, from: FileId) -> Option<PackageId> {
        let child = *self.declared.packages[package].children.get(&name)?;
        (self.in_library(from) || self.declared.packages[child].name != PRIVATE_PACKAGE).then_some(child)
    }

    pub(super) fn can_see(&self, scope: &Scope, item: Item) -> bool {
        self.access_of(item).is_none_or(|access| self.can_access(scope, access))
    }

    pub(super) fn can_access(&self, scope: &Scope, access: Access) -> bool {
        // A class shares the private and protected members of its companion.
        let host = |class: ClassId| match self.classes[class].kind {
            ClassKind::Companion => self.declared.classes[class].access.class.unwrap_or(class),
            _ => class,
        };
        match (access.visibility, access.class) {
            (Visibility::Public, _) => true,
            (Visibility::Internal, _) => self.in_library(access.file) == self.in_library(scope.file),
            (_, None) => access.file == scope.file,
            (Visibility::Private, Some(owner)) => scope.classes().any(|class| class == host(owner)),
            (Visibility::Protected, Some(owner)) => {
                scope.classes().any(|class| self.is_subclass(class, host(owner)))
            }
        }
    }

    /// Whether the item is one of the library's workings, of which a user's program is told nothing.
    pub(super) fn is_library_secret(&self, scope: &Scope, item: Item) -> bool {
        self.access_of(item).is_some_and(|access| self.in_library(access.file))
            && !self.in_library(scope.file)
            && !self.can_see(scope, item)
    }

    /// Every name that can be written bare in this scope, apart from the members of receivers.
    pub(super) fn names_in(&self, scope: &Scope, search: Search) -> Vec<(Symbol, Item)> {
        let mut names = Vec::new();
        for frame in scope.frames() {
            let own = frame.names.borrow();
            let namespace = match frame.kind {
                ScopeKind::Defaults => &self.declared.defaults,
                ScopeKind::Package(package) => &self.declared.packages[package].names,
                ScopeKind::Class(class) => &self.declared.classes[class].statics,
                _ => &own,
            };
            names.extend(match search {
                Search::All => self.visible_names(scope, namespace),
                Search::Only(name) => self.visible_names(scope, namespace.get_key_value(&name)),
            });
        }
        names
    }

    /// Looking for a similar name goes through every name there is, so it stops once no one would read on.
    /// The name itself is always looked for, since what it stands for decides which mistake this is.
    pub(super) fn search_for(&self, unknown: Symbol) -> Search {
        const MOST_WITH_SUGGESTIONS: usize = 200;
        if self.diagnostics.len() < MOST_WITH_SUGGESTIONS { Search::All } else { Search::Only(unknown) }
    }

    /// The entries of a namespace that a program may write, in a fixed order.
    pub(super) fn visible_names<'n>(
        &self,
        scope: &Scope,
        entries: impl IntoIterator<Item = (&'n Symbol, &'n Items)>,
    ) -> Vec<(Symbol, Item)> {
        let mut names: Vec<_> = entries
            .into_iter()
            .filter(|(name, _)| !is_notation_key(**name))
            .flat_map(|(&name, items)| items.iter().map(move |&item| (name, item)))
            .filter(|&(_, item)| self.can_see(scope, item))
            .collect();
        names.sort_by_key(|(name, _)| name.as_str());
        names
    }

    /// Reports that `name` is not in scope, with the package that has it or the names that are like it.
    pub(super) fn report_unknown(&mut self, scope: &Scope, name: Name, known: Vec<(Symbol, Item)>) {
        if self.declared.broken_imports.contains(&scope.file) || self.failed_to_parse(name.symbol) {
            return;
        }
        let offers = |package: &Package| {
            package.name != PRIVATE_PACKAGE
                && items_named(&package.names, name.symbol).iter().any(|&item| self.can_see(scope, item))
        };
        let own = self.file_info(scope.file).package;
        let home = self.declared.packages.iter().find(|&(id, package)| {
            id != own && offers(package) && !known.iter().any(|&(known, _)| known == name.symbol)
        });
        let diagnostic = match home {
            Some((_, package)) => {
                message::name_not_imported(name, &package.name, self.import_position(scope.file))
            }
            None => message::unknown_name(name, &similar_names(name.symbol, &known)),
        };
        self.report(diagnostic);
    }

    /// Whether a declaration of that name had a syntax error, which explains why it is unknown.
    pub(super) fn failed_to_parse(&self, name: Symbol) -> bool {
        self.syntax.files.iter().any(|file| file.unparsed_names.contains(&name))
    }

    /// The start of the line on which a new import belongs.
    fn import_position(&self, file: FileId) -> Span {
        let (syntax, source) = (&self.file_info(file).syntax, &self.syntax.sources[file]);
        let last_header =
            syntax.imports.last().map(|import| import.span).or(syntax.package.last().map(|it| it.span));
        let line = match last_header {
            Some(span) => source.line(span.start) as usize,
            None => usize::from(source.text.starts_with("#!")),
        };
        let offset = source.line_starts().get(line).copied().unwrap_or(source.text.len() as u32);
        Span { file, start: offset, end: offset }
    }

    /// Notes that `name` means `item`, and reports it if the item is out of reach or deprecated.
    pub(super) fn record_use(&mut self, scope: &Scope, name: Name, item: Item) {
        if let Some(function) = self.function_of(item) {
            self.declared.functions[function].used = true;
        }
        if let Some(access) = self.access_of(item).filter(|&access| !self.can_access(scope, access)) {
            let declared = self.name_of(item).unwrap_or(name);
            let class = access.class.map(|class| self.classes[class].name);
            let is_protected = access.visibility == Visibility::Protected;
            self.report(message::out_of_reach(name.span, declared, class, is_protected));
        }
        if self.in_library(name.span.file) {
            return;
        }
        if let Some(advice) = self.header_of(item).and_then(|header| super::annotations::find(header, "废弃"))
        {
            self.report(message::deprecated(name, advice.first().map_or("", String::as_str)));
        }
        self.mention(name, item);
    }
}

pub fn similar_names(unknown: Symbol, known: &[(Symbol, Item)]) -> Vec<Symbol> {
    let others = known.iter().map(|&(name, _)| name).filter(|&name| name != unknown);
    crate::syntax::similar::similar(unknown.as_str(), others)
}
