//! What the checker knows about each declaration, beyond what later stages need.
//!
//! Most of it is worked out on first use. That is how declarations may come in any order, and why a program
//! pays only for the part of the library that it reaches.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::body::{Facts, Slot};
use super::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PackageId(u32);
entity_impl!(PackageId, "package");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PropertyId(u32);
entity_impl!(PropertyId, "property");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

/// Anything that a name can stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Item {
    Package(PackageId),
    Class(ClassId),
    Alias(AliasId),
    TypeParameter(TypeParameterId),
    Function(FunctionId),
    Property(PropertyId),
    Local(LocalId),
}

pub type Items = SmallVec<[Item; 2]>;
pub type Namespace = FxHashMap<Symbol, Items>;

/// A result that is worked out on first use, and that notices when it depends on itself.
#[derive(Clone, Default)]
pub enum Lazy<T> {
    #[default]
    Pending,
    Running,
    Done(T),
}

#[derive(Default)]
pub struct Declared {
    pub packages: PrimaryMap<PackageId, Package>,
    /// Everything that the default imports bring.
    pub defaults: Namespace,
    pub files: SecondaryMap<FileId, Option<FileInfo>>,
    pub classes: PrimaryMap<ClassId, ClassInfo>,
    pub functions: PrimaryMap<FunctionId, FunctionInfo>,
    pub properties: PrimaryMap<PropertyId, Property>,
    pub aliases: PrimaryMap<AliasId, Alias>,
    pub fields: PrimaryMap<FieldId, Holds>,
    pub globals: PrimaryMap<GlobalId, Holds>,
    pub locals: PrimaryMap<LocalId, LocalInfo>,
    /// Type parameters whose bounds have been read.
    pub bounded: FxHashSet<TypeParameterId>,
    /// Written types whose arguments are compared with their bounds once all bounds are known.
    pub written_types: Vec<(Type, Span)>,
    /// Each `实际的` declaration for this platform, with its package.
    pub actuals: Vec<(PackageId, Item)>,
    /// The file whose top-level statements are the program.
    pub script: Option<FileId>,
    /// Files with an import that failed, where an unknown name is no news.
    pub broken_imports: FxHashSet<FileId>,
    /// Classes with a supertype that was refused, whose members are therefore not all known.
    pub broken_classes: FxHashSet<ClassId>,
    pub reported: FxHashSet<(&'static str, Span)>,
    /// Warnings of what is unused. An error often causes them, so they are given only when there is none.
    pub advice: Vec<Diagnostic>,
    /// Each name in a user's file with what it means, kept only for editors.
    pub mentions: Vec<(Name, Item)>,
    pub loop_count: u32,
}

#[derive(Default)]
pub struct Package {
    /// In full, as `甲.乙`.
    pub name: String,
    pub parent: Option<PackageId>,
    pub children: FxHashMap<Symbol, PackageId>,
    pub names: Namespace,
}

#[derive(Clone)]
pub struct FileInfo {
    pub syntax: Rc<ast::File>,
    pub package: PackageId,
    pub scope: Rc<Scope>,
    /// Its top-level declarations, in order.
    pub items: Vec<Item>,
    /// Gives the top-level properties their values, and in a script runs the statements between them.
    pub initializer: FunctionId,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Visibility {
    Private,
    Protected,
    Internal,
    Public,
}

/// Who may use a declaration.
#[derive(Clone, Copy)]
pub struct Access {
    pub visibility: Visibility,
    pub file: FileId,
    /// The class that it is declared in.
    pub class: Option<ClassId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Modality {
    Final,
    Open,
    Abstract,
}

pub struct ClassInfo {
    /// Absent for the classes behind a generator.
    pub syntax: Option<Rc<ast::Class>>,
    pub access: Access,
    pub modality: Modality,
    /// The class with its own type parameters as arguments.
    pub ty: Type,
    /// How many of its generics belong to what encloses it.
    pub inherited_generics: usize,
    /// Sees its type parameters and its statics, but no `我`.
    pub scope: Rc<Scope>,
    /// Functions and properties, by name and by notation.
    pub members: Namespace,
    /// What is reached through the class's name: nested classes, entries and `全部`.
    pub statics: Namespace,
    /// Its members and nested classes, in order.
    pub items: Vec<Item>,
    pub constructors: Vec<FunctionId>,
    /// Runs property initializers and `初` blocks: the primary constructor, or else a hidden one.
    pub initializer: Option<FunctionId>,
    pub construction: Option<Rc<Construction>>,
    /// What the initializer leaves for the secondary constructors to assign.
    pub unassigned: Vec<Slot>,
    /// The class itself, then all its supertypes.
    pub ancestors: Lazy<Rc<[(ClassId, Type)]>>,
    pub subclasses: Vec<ClassId>,
    pub companion: Option<ClassId>,
    /// Holds the one object of a named 例.
    pub instance: Option<GlobalId>,
    pub entries: Vec<PropertyId>,
    /// For the class of an entry with a body: its position among the entries.
    pub entry_index: Option<usize>,
    /// Where an 内物 keeps its outer object.
    pub outer_field: Option<FieldId>,
    /// For each supertype with `代者`: its position as written, and the field for its delegate.
    pub delegates: Vec<(usize, FieldId)>,
    /// The members of each name that was asked for, inherited ones included.
    pub inherited: FxHashMap<Symbol, Items>,
    /// What `distinct_members` has found, for the names where that took some work.
    pub distinct: FxHashMap<Symbol, Items>,
}

/// The locals of a class's initializer, made ahead so that one property can be checked on its own.
pub struct Construction {
    pub parameters: Vec<LocalId>,
    /// Sees every parameter, but not `我`.
    pub header_scope: Rc<Scope>,
    /// Sees `我`, and the parameters that are not properties.
    pub scope: Rc<Scope>,
}

#[derive(Clone)]
pub struct FunctionInfo {
    pub source: Source,
    pub access: Access,
    pub modality: Modality,
    /// Sees its type parameters.
    pub scope: Rc<Scope>,
    pub extension: Option<Rc<ast::Extension>>,
    /// Its generics from this position on are inferred at each call.
    pub inferred_from: usize,
    /// Those from this position on may also be written at a call.
    pub written_from: usize,
    /// What `我属` stands for, if its result mentions that.
    pub self_type: Option<TypeParameterId>,
    /// The smart casts in force where a local function, or its class, is declared.
    pub captured: Option<Facts>,
    pub shape: Option<Rc<Shape>>,
    pub result: Lazy<Type>,
    pub body: Lazy<Option<Rc<Body>>>,
    pub used: bool,
}

/// Where a function's parameters and code come from.
#[derive(Clone)]
pub enum Source {
    Declared(Rc<ast::Function>),
    Getter(PropertyId),
    Setter(PropertyId),
    /// The class's initializer, which is its primary constructor if it has one.
    Initializer,
    Constructor(Rc<ast::Constructor>),
    /// The default value of a function's parameter.
    Default(FunctionId, usize),
    Derived(Derived),
    /// Hands a call of the member on to the delegate in the field.
    Forward(FieldId, FunctionId),
    FileInitializer,
    /// Makes the object of a 例, or the entries of a 例物.
    StaticInitializer(ClassId),
    /// Whoever makes it also gives it its shape, result and body.
    Built,
}

/// The members that a 储物 or a 内联物 gets unasked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Derived {
    Equals,
    Hash,
    ToText,
    Copy,
    Component(usize),
}

/// What a function takes.
#[derive(Default)]
pub struct Shape {
    /// The type of an extension's `我`.
    pub receiver: Option<Type>,
    /// What a constructor takes before its parameters: an outer object, or an entry's name and number.
    pub hidden: Vec<Type>,
    pub parameters: Vec<Parameter>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    /// For `许多`, the type of one item.
    pub ty: Type,
    pub is_vararg: bool,
    /// A closure passed to it is expanded in place.
    pub is_inlined: bool,
    pub default: Option<FunctionId>,
}

/// A property is its accessors: they carry its type, visibility and modality.
#[derive(Clone)]
pub struct Property {
    pub name: Name,
    pub source: PropertySource,
    pub mutability: Mutability,
    pub getter: FunctionId,
    pub setter: Option<FunctionId>,
    pub storage: Option<Storage>,
    /// Its initializer or delegate, checked.
    pub value: Lazy<Expr>,
}

#[derive(Clone)]
pub enum PropertySource {
    Declared(Rc<ast::Property>),
    /// The primary constructor's parameter in this position.
    Parameter(usize),
    Entry(ClassId, usize),
    /// `全部`
    AllEntries(ClassId),
    /// Stands for a property of the delegate in the field.
    Forward(FieldId, PropertyId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Field(FieldId),
    Global(GlobalId),
}

/// What a field or a global is for.
#[derive(Clone, Copy)]
pub enum Holds {
    Property(PropertyId),
    Value(Type),
}

pub struct Alias {
    pub syntax: Rc<ast::Alias>,
    pub access: Access,
    pub generics: Vec<TypeParameterId>,
    pub scope: Rc<Scope>,
    pub ty: Lazy<Type>,
}

#[derive(Clone, Default)]
pub struct LocalInfo {
    pub used: bool,
    pub is_variable: bool,
    pub is_constant: bool,
    /// Declared with `代者`: the local holds the delegate, and this is the type of its value.
    pub delegated: Option<Type>,
    /// A parameter whose closure is expanded in place, and so cannot be kept.
    pub is_inlined: bool,
    /// A closure that may run at any time assigns it.
    pub assigned_by_closure: bool,
    /// The offset of the last assignment to its name.
    pub last_assignment: u32,
    /// The span of `量`, for offering `变参` in its place.
    pub keyword: Option<Span>,
}

impl Property {
    pub fn syntax(&self) -> Option<Rc<ast::Property>> {
        match &self.source {
            PropertySource::Declared(syntax) => Some(syntax.clone()),
            _ => None,
        }
    }

    /// Whether its storage holds just its value, with no accessor, delegate or 晚成 test between.
    pub fn is_plain(&self) -> bool {
        let has_code =
            |accessor: &Option<Box<ast::Accessor>>| accessor.as_ref().is_some_and(|it| it.body.is_some());
        self.storage.is_some()
            && self.syntax().is_none_or(|syntax| {
                !has_code(&syntax.getter)
                    && !has_code(&syntax.setter)
                    && syntax.delegate.is_none()
                    && !syntax.header.has(Modifier::Late)
            })
    }
}

/// The name under which whatever is bound to a notation is filed. No ordinary name can look like it.
pub fn notation_key(name: Symbol, postfix: bool) -> Symbol {
    Symbol::new(&format!("「{}{name}」", if postfix { "~" } else { "" }))
}

pub fn is_notation_key(name: Symbol) -> bool {
    name.as_str().starts_with('「')
}

/// `取分一`, `取分二` and so on, counting from zero.
pub fn component_name(index: usize) -> Symbol {
    const DIGITS: [&str; 10] = ["", "一", "二", "三", "四", "五", "六", "七", "八", "九"];
    let number = index + 1;
    Symbol::new(&match (number / 10, number % 10) {
        (0, ones) => format!("取分{}", DIGITS[ones]),
        (1, ones) => format!("取分十{}", DIGITS[ones]),
        (tens @ 2..=9, ones) => format!("取分{}十{}", DIGITS[tens], DIGITS[ones]),
        _ => format!("取分{number}"),
    })
}

impl Program {
    /// Records a diagnostic, once however often its place is visited.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let wanted = diagnostic.is_error() || !self.in_library(diagnostic.span.file);
        if wanted && self.declared.reported.insert((diagnostic.code, diagnostic.span)) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub(super) fn in_library(&self, file: FileId) -> bool {
        self.syntax.sources[file].in_library
    }

    /// The library's files, or else the user's.
    pub(super) fn files(&self, of_library: bool) -> impl Iterator<Item = &FileInfo> {
        self.declared
            .files
            .values()
            .flatten()
            .filter(move |file| self.in_library(file.syntax.id) == of_library)
    }

    pub(super) fn file_info(&self, file: FileId) -> &FileInfo {
        self.declared.files[file].as_ref().expect("every file is declared before any is checked")
    }

    /// The function that carries a member's shape: itself, or a property's getter.
    pub(super) fn function_of(&self, item: Item) -> Option<FunctionId> {
        match item {
            Item::Function(function) => Some(function),
            Item::Property(property) => Some(self.declared.properties[property].getter),
            _ => None,
        }
    }

    pub(super) fn setter_of(&self, item: Item) -> Option<FunctionId> {
        match item {
            Item::Property(property) => self.declared.properties[property].setter,
            _ => None,
        }
    }

    /// The member that a function is, or is an accessor of.
    pub(super) fn item_of(&self, function: FunctionId) -> Item {
        match self.declared.functions[function].source {
            Source::Getter(property) | Source::Setter(property) => Item::Property(property),
            _ => Item::Function(function),
        }
    }

    pub(super) fn access_of(&self, item: Item) -> Option<Access> {
        match item {
            Item::Class(class) => Some(self.declared.classes[class].access),
            Item::Alias(alias) => Some(self.declared.aliases[alias].access),
            _ => self.function_of(item).map(|function| self.declared.functions[function].access),
        }
    }

    /// Where and as what an item is declared. A package is declared nowhere.
    pub fn name_of(&self, item: Item) -> Option<Name> {
        let (symbol, span) = match item {
            Item::Package(_) => return None,
            Item::Alias(alias) => return Some(self.declared.aliases[alias].syntax.name),
            Item::Property(property) => return Some(self.declared.properties[property].name),
            Item::Class(class) => (self.classes[class].name, self.classes[class].span),
            Item::Function(function) => (self.functions[function].name, self.functions[function].span),
            Item::Local(local) => (self.locals[local].name, self.locals[local].span),
            Item::TypeParameter(parameter) => {
                (self.type_parameters[parameter].name, self.type_parameters[parameter].span)
            }
        };
        Some(Name { symbol, span })
    }

    /// The modifiers, annotations and documentation written before an item.
    pub fn header_of(&self, item: Item) -> Option<&ast::Header> {
        let class_syntax = |class: ClassId| self.declared.classes[class].syntax.as_deref();
        let primary = |function: FunctionId| class_syntax(self.functions[function].owner?)?.primary.as_ref();
        match item {
            Item::Class(class) => Some(&class_syntax(class)?.header),
            Item::Alias(alias) => Some(&self.declared.aliases[alias].syntax.header),
            Item::Function(function) => match &self.declared.functions[function].source {
                Source::Declared(syntax) => Some(&syntax.header),
                Source::Constructor(syntax) => Some(&syntax.header),
                Source::Initializer => Some(&primary(function)?.header),
                _ => None,
            },
            Item::Property(property) => {
                let property = &self.declared.properties[property];
                match &property.source {
                    PropertySource::Declared(syntax) => Some(&syntax.header),
                    PropertySource::Parameter(index) => {
                        Some(&primary(property.getter)?.parameters[*index].header)
                    }
                    PropertySource::Entry(class, index) => {
                        Some(&class_syntax(*class)?.entries[*index].header)
                    }
                    PropertySource::AllEntries(_) | PropertySource::Forward(..) => None,
                }
            }
            Item::Package(_) | Item::TypeParameter(_) | Item::Local(_) => None,
        }
    }

    pub(super) fn has_modifier(&self, item: Item, modifier: Modifier) -> bool {
        self.header_of(item).is_some_and(|header| header.has(modifier))
    }
}
