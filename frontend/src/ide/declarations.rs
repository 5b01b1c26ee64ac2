//! The top-level declarations and the members of a program, as a flat list.

use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::Syntax;
use crate::syntax::ast::{Class, ClassKind, Declaration, Header, Modifier, Mutability, Name, StatementKind};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Class,
    Interface,
    Enum,
    Object,
    Extension,
    Alias,
    Entry,
    Function,
    Method,
    Constructor,
    Property,
    Constant,
    Local,
    Notation,
    Keyword,
}

pub struct Declared {
    pub name: Symbol,
    pub name_span: Span,
    pub kind: Kind,
    /// All of it, and the part that its users need to see.
    pub span: Span,
    pub signature: Span,
    pub documentation: Option<Span>,
    /// Whether it states no type, although it has one.
    pub is_inferred: bool,
    pub is_private: bool,
    /// Whether it is 待例 or 实际.
    pub has_counterpart: bool,
    /// The index of the class or extension that it is a member of.
    pub owner: Option<usize>,
}

pub fn collect(syntax: &Syntax) -> Vec<Declared> {
    let mut list = List(Vec::new());
    for statement in syntax.files.iter().flat_map(|file| &file.statements) {
        if let StatementKind::Declaration(declaration) = &statement.kind {
            list.declaration(declaration, None, syntax);
        }
    }
    list.0
}

struct List(Vec<Declared>);

impl List {
    fn add(
        &mut self,
        name: Name,
        kind: Kind,
        header: &Header,
        span: Span,
        signature_end: u32,
        owner: Option<usize>,
    ) -> usize {
        let after_annotations = header
            .annotations
            .last()
            .map_or(span.start, |annotation| annotation.span.end + '】'.len_utf8() as u32);
        self.0.push(Declared {
            name: name.symbol,
            name_span: name.span,
            kind,
            span,
            signature: Span {
                start: after_annotations.clamp(span.start, name.span.start),
                end: signature_end,
                ..span
            },
            documentation: header.documentation,
            is_inferred: false,
            is_private: header.has(Modifier::Private) || header.has(Modifier::Internal),
            has_counterpart: header.has(Modifier::Expect) || header.has(Modifier::Actual),
            owner,
        });
        self.0.len() - 1
    }

    fn declaration(&mut self, declaration: &Declaration, owner: Option<usize>, syntax: &Syntax) {
        match declaration {
            Declaration::Class(class) => self.class(class, owner, syntax),
            Declaration::Function(function) => {
                let end = function.body.as_ref().map_or(function.span.end, |body| body.start());
                let kind = if owner.is_some() { Kind::Method } else { Kind::Function };
                self.add(function.name, kind, &function.header, function.span, end, owner);
            }
            Declaration::Property(property) => {
                let is_constant = property.mutability == Mutability::Constant;
                let head_end = property.name.span.end.max(property.ty.as_ref().map_or(0, |ty| ty.span.end));
                let (kind, end) = if is_constant {
                    (Kind::Constant, property.span.end)
                } else {
                    (Kind::Property, head_end)
                };
                let index = self.add(property.name, kind, &property.header, property.span, end, owner);
                self.0[index].is_inferred = property.ty.is_none() && !is_constant;
            }
            Declaration::Extension(extension) => {
                let span = extension.receiver.span;
                let name = Name { symbol: Symbol::new(syntax.sources[span.file].slice(span)), span };
                let index =
                    self.add(name, Kind::Extension, &extension.header, extension.span, span.end, owner);
                extension.members.iter().for_each(|member| self.declaration(member, Some(index), syntax));
            }
            Declaration::Alias(alias) => {
                self.add(alias.name, Kind::Alias, &alias.header, alias.span, alias.span.end, owner);
            }
            Declaration::Constructor(constructor) => {
                let name = Name { symbol: Symbol::new("造于"), span: constructor.keyword };
                let end = constructor.body.as_ref().map_or(constructor.span.end, |body| body.span.start);
                self.add(name, Kind::Constructor, &constructor.header, constructor.span, end, owner);
            }
            Declaration::Initializer(_) => {}
        }
    }

    fn class(&mut self, class: &Class, owner: Option<usize>, syntax: &Syntax) {
        let kind = match class.kind {
            ClassKind::Interface => Kind::Interface,
            ClassKind::Enum => Kind::Enum,
            ClassKind::Object | ClassKind::Companion => Kind::Object,
            _ => Kind::Class,
        };
        let index = Some(self.add(class.name, kind, &class.header, class.span, class.header_end, owner));
        let parameters = class.primary.iter().flat_map(|primary| &primary.parameters);
        for parameter in parameters.filter(|parameter| parameter.property.is_some()) {
            let span =
                Span { end: parameter.name.span.end.max(parameter.ty.span.end), ..parameter.name.span };
            self.add(parameter.name, Kind::Property, &parameter.header, span, span.end, index);
        }
        for entry in &class.entries {
            let span = entry.body.as_ref().map_or(entry.name.span, |body| body.span);
            let entry_index =
                self.add(entry.name, Kind::Entry, &entry.header, span, entry.name.span.end, index);
            entry
                .body
                .iter()
                .flat_map(|body| &body.members)
                .for_each(|member| self.declaration(member, Some(entry_index), syntax));
        }
        class.members.iter().for_each(|member| self.declaration(member, index, syntax));
    }
}
