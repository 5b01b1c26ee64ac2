//! Declares a class with its members, constructors and entries, and what its kind adds unasked.

use super::{Container, Home, visibility};
use crate::check::prelude::*;
use crate::syntax::ast::Declaration;

fn class_modality(syntax: &ast::Class) -> Modality {
    match syntax.kind {
        ClassKind::Interface | ClassKind::Abstract | ClassKind::Sealed => Modality::Abstract,
        _ if syntax.header.has(Modifier::Abstract) => Modality::Abstract,
        ClassKind::Enum if syntax.entries.iter().any(|entry| entry.body.is_some()) => Modality::Open,
        _ if syntax.header.has(Modifier::Open) => Modality::Open,
        _ => Modality::Final,
    }
}

impl Program {
    /// A public class with no members, supertypes or type parameters of its own.
    pub(in crate::check) fn new_class(&mut self, name: Name, kind: ClassKind, home: &Home) -> ClassId {
        let is_nested = home.class().is_some() && kind != ClassKind::Inner;
        let generics = if is_nested { Vec::new() } else { home.generics.clone() };
        // The frame that a nested class skips holds the type parameters of the class around it.
        let outer = home.scope.parent.as_ref().filter(|_| is_nested).unwrap_or(&home.scope);
        let class = self.classes.next_key();
        let arguments: Vec<_> = generics.iter().map(|&generic| self.types.parameter(generic)).collect();
        self.declared.classes.push(ClassInfo {
            syntax: None,
            access: Access { visibility: Visibility::Public, file: home.scope.file, class: home.class() },
            modality: Modality::Final,
            ty: self.types.class(class, &arguments),
            inherited_generics: generics.len(),
            scope: outer.child(ScopeKind::Class(class)).child(ScopeKind::Local),
            members: Namespace::default(),
            statics: Namespace::default(),
            items: Vec::new(),
            constructors: Vec::new(),
            initializer: None,
            construction: None,
            unassigned: Vec::new(),
            ancestors: Lazy::Pending,
            subclasses: Vec::new(),
            companion: None,
            instance: None,
            entries: Vec::new(),
            entry_index: None,
            outer_field: None,
            delegates: Vec::new(),
            inherited: FxHashMap::default(),
            distinct: FxHashMap::default(),
        });
        let enclosing = home.function().or_else(|| self.classes[home.class()?].enclosing);
        let Name { symbol: name, span } = name;
        let (supertypes, fields, functions) = Default::default();
        self.classes.push(Class {
            name,
            span,
            kind,
            generics,
            supertypes,
            fields,
            functions,
            enclosing,
            is_final: true,
        })
    }

    /// Where the members of a class stand.
    pub(in crate::check) fn home_in(&self, class: ClassId) -> Home {
        let scope = self.declared.classes[class].scope.clone();
        Home::new(scope, Container::Class(class), self.classes[class].generics.clone())
    }

    /// An anonymous class, or the body of an entry, has no instance of its own.
    pub(in crate::check) fn declare_class(
        &mut self,
        syntax: &Rc<ast::Class>,
        outer: &Home,
        anonymous: bool,
    ) -> ClassId {
        let class = self.new_class(syntax.name, syntax.kind, outer);
        let scope = self.declared.classes[class].scope.clone();
        let own_generics = self.declare_type_parameters(&syntax.header, &scope);
        self.classes[class].generics.extend(own_generics);
        let ty = self.types.class(class, &self.identity(&self.classes[class].generics));
        let info = &mut self.declared.classes[class];
        info.syntax = Some(syntax.clone());
        (info.ty, info.access, info.modality) = (ty, outer.access(&syntax.header), class_modality(syntax));
        self.classes[class].is_final = info.modality == Modality::Final;

        if let (ClassKind::Inner, Some(outer)) = (syntax.kind, outer.class()) {
            let holds = Holds::Value(self.declared.classes[outer].ty);
            let field = self.new_field(self.classes[outer].name, class, false, holds);
            self.declared.classes[class].outer_field = Some(field);
        }
        if matches!(syntax.kind, ClassKind::Object | ClassKind::Companion) && !anonymous {
            let initializer = Some(self.static_initializer(class));
            let global = Global { name: syntax.name.symbol, initial: None, initializer, mutable: false };
            self.declared.classes[class].instance = Some(self.new_global(global, Holds::Value(ty)));
        }
        if let (ClassKind::Companion, Some(host)) = (syntax.kind, outer.class()) {
            self.declared.classes[host].companion = Some(class);
        }

        let home = self.home_in(class);
        let mut items = Vec::new();
        if syntax.kind != ClassKind::Interface {
            self.declare_constructors(class, syntax, &home, &mut items);
        }
        for member in &syntax.members {
            self.declare(member, &home, &mut items);
        }
        match syntax.kind {
            ClassKind::Enum => self.declare_entries(class, syntax, &mut items),
            ClassKind::Data | ClassKind::Inline => self.declare_derived(class, syntax, &home),
            _ => {}
        }
        self.declared.classes[class].items = items;
        class
    }

    fn static_initializer(&mut self, class: ClassId) -> FunctionId {
        let name = Name { symbol: self.classes[class].name, span: self.classes[class].span };
        self.new_function(name, Source::StaticInitializer(class), &self.static_home(class))
    }

    /// Where code stands that is written in a class but has no `我`.
    fn static_home(&self, class: ClassId) -> Home {
        let scope = self.declared.classes[class].scope.clone();
        let package = self.file_info(scope.file).package;
        Home::new(scope, Container::Package(package), Vec::new())
    }

    pub(in crate::check) fn new_constructor(
        &mut self,
        class: ClassId,
        span: Span,
        source: Source,
    ) -> FunctionId {
        let name = Name { symbol: self.classes[class].name, span };
        let constructor = self.new_function(name, source, &self.home_in(class));
        self.functions[constructor].kind = FunctionKind::Constructor;
        let inherited = self.declared.classes[class].inherited_generics;
        let info = &mut self.declared.functions[constructor];
        (info.inferred_from, info.written_from) = (inherited, inherited);
        constructor
    }

    fn declare_constructors(
        &mut self,
        class: ClassId,
        syntax: &ast::Class,
        home: &Home,
        items: &mut Vec<Item>,
    ) {
        let initializer = self.new_constructor(class, syntax.name.span, Source::Initializer);
        self.declared.classes[class].initializer = Some(initializer);
        let mut constructors = Vec::new();
        for member in &syntax.members {
            if let Declaration::Constructor(secondary) = member {
                let constructor =
                    self.new_constructor(class, secondary.keyword, Source::Constructor(secondary.clone()));
                self.declared.functions[constructor].access = home.access(&secondary.header);
                constructors.push(constructor);
            }
        }
        if syntax.primary.is_some() || constructors.is_empty() {
            constructors.insert(0, initializer);
        }
        self.declared.classes[class].constructors = constructors;

        let Some(primary) = &syntax.primary else { return };
        self.declared.functions[initializer].access.visibility =
            visibility(&primary.header).unwrap_or(Visibility::Public);
        for (index, parameter) in primary.parameters.iter().enumerate() {
            if let Some(mutability) = parameter.property {
                let property =
                    Item::Property(self.declare_parameter_property(parameter, index, mutability, home));
                self.file_item(property, &parameter.header.notations, home);
                items.push(property);
            }
        }
    }

    fn declare_entries(&mut self, class: ClassId, syntax: &ast::Class, items: &mut Vec<Item>) {
        let initializer = self.static_initializer(class);
        let all = Name { symbol: Symbol::new("全部"), span: syntax.name.span };
        let entries = syntax
            .entries
            .iter()
            .enumerate()
            .map(|(index, it)| (it.name, PropertySource::Entry(class, index)));
        for (name, source) in entries.chain([(all, PropertySource::AllEntries(class))]) {
            let is_entry = matches!(source, PropertySource::Entry(..));
            let property = self.new_property(name, source, Mutability::ReadOnly, &self.static_home(class));
            let global =
                Global { name: name.symbol, initial: None, initializer: Some(initializer), mutable: false };
            let global = self.new_global(global, Holds::Property(property));
            self.declared.properties[property].storage = Some(Storage::Global(global));
            let info = &mut self.declared.classes[class];
            info.statics.entry(name.symbol).or_default().push(Item::Property(property));
            if is_entry {
                info.entries.push(property);
                items.push(Item::Property(property));
                self.mention(name, Item::Property(property));
            }
        }
        for (index, entry) in syntax.entries.iter().enumerate() {
            if let Some(body) = &entry.body {
                let subclass = self.declare_class(body, &self.home_in(class), true);
                self.declared.classes[subclass].entry_index = Some(index);
                items.push(Item::Class(subclass));
            }
        }
    }
}
