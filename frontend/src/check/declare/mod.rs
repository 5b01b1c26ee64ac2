//! Turns declarations into entities and files them under their names. No type is read yet.

mod classes;
mod derived;
mod imports;
mod properties;

use super::annotations;
use super::prelude::*;
use crate::syntax::ast::{Declaration, StatementKind};

/// Where a declaration stands.
#[derive(Clone)]
pub struct Home {
    pub scope: Rc<Scope>,
    pub container: Container,
    /// The type parameters in force.
    pub generics: Vec<TypeParameterId>,
    /// How many of those come from outside any 扩物.
    pub fixed_generics: usize,
    pub extension: Option<Rc<ast::Extension>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Package(PackageId),
    Class(ClassId),
    Body(FunctionId),
}

impl Home {
    pub fn new(scope: Rc<Scope>, container: Container, generics: Vec<TypeParameterId>) -> Home {
        Home { scope, container, fixed_generics: generics.len(), generics, extension: None }
    }

    pub fn class(&self) -> Option<ClassId> {
        match self.container {
            Container::Class(class) => Some(class),
            _ => None,
        }
    }

    fn function(&self) -> Option<FunctionId> {
        match self.container {
            Container::Body(function) => Some(function),
            _ => None,
        }
    }

    /// A member of a 扩物 with no visibility of its own has the block's.
    fn access(&self, header: &ast::Header) -> Access {
        let written = visibility(header).or_else(|| visibility(&self.extension.as_ref()?.header));
        Access {
            visibility: written.unwrap_or(Visibility::Public),
            file: self.scope.file,
            class: self.class(),
        }
    }
}

pub fn visibility(header: &ast::Header) -> Option<Visibility> {
    header.modifiers.iter().find_map(|(modifier, _)| match modifier {
        Modifier::Public => Some(Visibility::Public),
        Modifier::Internal => Some(Visibility::Internal),
        Modifier::Protected => Some(Visibility::Protected),
        Modifier::Private => Some(Visibility::Private),
        _ => None,
    })
}

pub fn overrides(header: &ast::Header) -> bool {
    header.has(Modifier::Override) || header.has(Modifier::Implement)
}

impl Program {
    pub(super) fn root_package(&self) -> PackageId {
        PackageId::from_u32(0)
    }

    pub(super) fn declare_files(&mut self) {
        self.declared.packages.push(Package::default());
        for syntax in self.syntax.files.clone() {
            let package = syntax
                .package
                .iter()
                .fold(self.root_package(), |outer, name| self.package(outer, name.symbol));
            let wildcards = Scope::root(syntax.id).child(ScopeKind::Imports);
            let scope = wildcards.child(ScopeKind::Package(package)).child(ScopeKind::Imports);
            let home = Home::new(scope.clone(), Container::Package(package), Vec::new());
            let name =
                Name { symbol: Symbol::new("顶层"), span: Span { file: syntax.id, start: 0, end: 0 } };
            let initializer = self.new_function(name, Source::FileInitializer, &home);
            let mut info =
                FileInfo { syntax: syntax.clone(), package, scope, items: Vec::new(), initializer };
            self.declared.files[syntax.id] = Some(info.clone());
            for statement in &syntax.statements {
                if let StatementKind::Declaration(declaration) = &statement.kind {
                    self.declare(declaration, &home, &mut info.items);
                }
            }
            self.declared.files[syntax.id] = Some(info);
        }
    }

    fn package(&mut self, parent: PackageId, name: Symbol) -> PackageId {
        let packages = &mut self.declared.packages;
        if let Some(&package) = packages[parent].children.get(&name) {
            return package;
        }
        let outer = &packages[parent].name;
        let full_name = if outer.is_empty() { name.to_string() } else { format!("{outer}.{name}") };
        let package = packages.push(Package { name: full_name, parent: Some(parent), ..Package::default() });
        packages[parent].children.insert(name, package);
        package
    }

    /// Declares whatever the declaration holds, and appends it to `items`.
    pub(super) fn declare(&mut self, declaration: &Declaration, home: &Home, items: &mut Vec<Item>) {
        let Some(header) = self.check_placement(declaration, home) else { return };
        if annotations::is_for_another_platform(header, &self.options.platform) {
            return;
        }
        let item = match declaration {
            Declaration::Class(class) => Item::Class(self.declare_class(class, home, false)),
            Declaration::Function(function) => Item::Function(self.declare_function(function, home)),
            Declaration::Property(property) => Item::Property(self.declare_property(property, home)),
            Declaration::Alias(alias) => Item::Alias(self.declare_alias(alias, home)),
            Declaration::Extension(extension) => return self.declare_extension(extension, home, items),
            Declaration::Constructor(_) | Declaration::Initializer(_) => return,
        };
        items.push(item);
        if let Container::Package(package) = home.container {
            let is_type = matches!(item, Item::Class(_) | Item::Alias(_));
            if header.has(Modifier::Actual) {
                self.declared.actuals.push((package, item));
            }
            // Calls go to the 待例 function, which has the defaults; a type is simply its 实际 one.
            if header.has(if is_type { Modifier::Expect } else { Modifier::Actual }) {
                return;
            }
        }
        self.file_item(item, &header.notations, home);
    }

    /// Files an item under its name and under each notation that is bound to it.
    fn file_item(&mut self, item: Item, notations: &[ast::Notation], home: &Home) {
        let name = self.name_of(item).expect("only packages have no name");
        self.mention(name, item);
        let keys = notations.iter().map(|notation| notation_key(notation.name.symbol, notation.postfix));
        for key in [name.symbol].into_iter().chain(keys) {
            let namespace = match home.container {
                Container::Package(package) => &mut self.declared.packages[package].names,
                Container::Class(class) if matches!(item, Item::Class(_) | Item::Alias(_)) => {
                    &mut self.declared.classes[class].statics
                }
                Container::Class(class) => &mut self.declared.classes[class].members,
                Container::Body(_) => {
                    // A local 扩物 has a frame of its own, for its type parameters.
                    let outer = home.extension.as_ref().and(home.scope.parent.as_ref());
                    outer.unwrap_or(&home.scope).add(key, item);
                    continue;
                }
            };
            namespace.entry(key).or_default().push(item);
        }
    }

    fn declare_extension(&mut self, extension: &Rc<ast::Extension>, outer: &Home, items: &mut Vec<Item>) {
        let scope = outer.scope.child(ScopeKind::Local);
        let mut home = Home { scope, extension: Some(extension.clone()), ..outer.clone() };
        home.generics.extend(self.declare_type_parameters(&extension.header, &home.scope));
        for member in &extension.members {
            self.declare(member, &home, items);
        }
    }

    fn declare_alias(&mut self, syntax: &Rc<ast::Alias>, home: &Home) -> AliasId {
        let scope = home.scope.child(ScopeKind::Local);
        let generics = self.declare_type_parameters(&syntax.header, &scope);
        let access = home.access(&syntax.header);
        self.declared.aliases.push(Alias {
            syntax: syntax.clone(),
            access,
            generics,
            scope,
            ty: Lazy::Pending,
        })
    }

    fn declare_type_parameters(&mut self, header: &ast::Header, scope: &Scope) -> Vec<TypeParameterId> {
        let declare = |&ast::TypeParameter { name, variance, reified }: &ast::TypeParameter| {
            if let Some(earlier) =
                self.items_in(scope, name.symbol).first().and_then(|&item| self.name_of(item))
            {
                self.report(message::declared_twice(name, earlier.span));
            }
            let Name { symbol, span } = name;
            let parameter =
                TypeParameter { name: symbol, span, variance, reified, is_self: false, bounds: Vec::new() };
            let parameter = self.type_parameters.push(parameter);
            self.mention(name, Item::TypeParameter(parameter));
            scope.add(symbol, Item::TypeParameter(parameter));
            parameter
        };
        header.type_parameters.iter().map(declare).collect()
    }

    /// A public, final function with no type parameters of its own.
    pub(super) fn new_function(&mut self, name: Name, source: Source, home: &Home) -> FunctionId {
        self.declared.functions.push(FunctionInfo {
            source,
            access: Access { visibility: Visibility::Public, file: home.scope.file, class: home.class() },
            modality: Modality::Final,
            scope: home.scope.clone(),
            extension: home.extension.clone(),
            inferred_from: home.fixed_generics,
            written_from: home.generics.len(),
            self_type: None,
            captured: None,
            shape: None,
            result: Lazy::Pending,
            body: Lazy::Pending,
            used: false,
        });
        let function = self.functions.push(Function {
            name: name.symbol,
            span: name.span,
            kind: FunctionKind::Plain,
            owner: home.class(),
            enclosing: home.function(),
            generics: home.generics.clone(),
            foreign: None,
        });
        if let Some(class) = home.class() {
            self.classes[class].functions.push(function);
        }
        function
    }

    fn declare_function(&mut self, syntax: &Rc<ast::Function>, home: &Home) -> FunctionId {
        let function = self.new_function(syntax.name, Source::Declared(syntax.clone()), home);
        self.apply_header(function, &syntax.header, syntax.result.as_ref(), syntax.body.is_some(), home);
        function
    }

    /// Gives a function or a getter the type parameters, visibility and modality that its header asks for.
    fn apply_header(
        &mut self,
        function: FunctionId,
        header: &ast::Header,
        result: Option<&ast::Type>,
        has_code: bool,
        home: &Home,
    ) {
        let has_self =
            result.is_some_and(mentions_self) && (home.class().is_some() || home.extension.is_some());
        if has_self || !header.type_parameters.is_empty() {
            let scope = home.scope.child(ScopeKind::Local);
            let own = self.declare_type_parameters(header, &scope);
            self.functions[function].generics.extend(own);
            if has_self {
                let (name, span) = (Symbol::new("我属"), self.functions[function].span);
                let variance = Variance::Out;
                let parameter =
                    TypeParameter { name, span, variance, reified: false, is_self: true, bounds: vec![] };
                let parameter = self.type_parameters.push(parameter);
                scope.add(name, Item::TypeParameter(parameter));
                self.declared.functions[function].self_type = Some(parameter);
            }
            self.declared.functions[function].scope = scope;
        }
        if header.has(Modifier::Expect) {
            self.functions[function].foreign = annotations::foreign(header, self.in_library(home.scope.file));
        }
        if header.has(Modifier::Inline) {
            self.functions[function].kind = FunctionKind::Inline;
        }
        let modality =
            home.class().map_or(Modality::Final, |class| self.member_modality(class, header, has_code));
        let info = &mut self.declared.functions[function];
        (info.access, info.modality) = (home.access(header), modality);
    }

    fn member_modality(&self, class: ClassId, header: &ast::Header, has_code: bool) -> Modality {
        let in_interface = self.classes[class].kind == ClassKind::Interface;
        let is_inherited = !header.has(Modifier::Expect) && !header.has(Modifier::Private);
        if header.has(Modifier::Abstract) || in_interface && !has_code && is_inherited {
            Modality::Abstract
        } else if header.has(Modifier::Final) || header.has(Modifier::Private) || self.classes[class].is_final
        {
            Modality::Final
        } else if in_interface || header.has(Modifier::Open) || overrides(header) {
            Modality::Open
        } else {
            Modality::Final
        }
    }
}

fn mentions_self(ty: &ast::Type) -> bool {
    match &ty.kind {
        ast::TypeKind::Named { path, arguments } => {
            path[0].symbol == "我属" || arguments.iter().any(mentions_self)
        }
        ast::TypeKind::Nullable(inner) | ast::TypeKind::Projection(_, inner) => mentions_self(inner),
        ast::TypeKind::Function { receiver, parameters, result } => {
            receiver.as_deref().into_iter().chain(parameters).chain([&**result]).any(mentions_self)
        }
        ast::TypeKind::Star | ast::TypeKind::Error => false,
    }
}
