//! A declaration on one line, as its users need it: no body, and nothing that concerns only its implementation.

use jueju_frontend::source::{SourceFile, Span};
use jueju_frontend::syntax::ast::{
    Alias, Class, ClassKind, Constructor, Extension, Function, Header, Modifier, Mutability, Parameter,
    Property, Type, TypeParameter, Variance,
};

pub struct Signatures<'a> {
    pub source: &'a SourceFile,
}

impl Signatures<'_> {
    pub fn class(&self, class: &Class) -> String {
        let keyword = class_keyword(class.kind);
        let name = Some(self.text(class.name.span)).filter(|name| name != keyword);
        let primary = class.primary.as_ref().filter(|primary| super::is_shown(&primary.header));
        let arguments =
            primary.map(|primary| list(&primary.parameters, |parameter| self.argument(parameter)));
        let supertypes = list(&class.supertypes, |supertype| self.text(supertype.ty.span));
        format!(
            "{}{keyword}{}{}{}",
            self.header(&class.header),
            name.map(|name| format!(" {name}")).unwrap_or_default(),
            arguments.map(|arguments| format!("({arguments})")).unwrap_or_default(),
            if supertypes.is_empty() { supertypes } else { format!("：{supertypes}") },
        )
    }

    pub fn extension(&self, extension: &Extension) -> String {
        format!("{}扩物 {}", self.header(&extension.header), self.text(extension.receiver.span))
    }

    pub fn function(&self, function: &Function) -> String {
        let (header, name) = (self.header(&function.header), self.text(function.name.span));
        let parameters = list(&function.parameters, |parameter| self.argument(parameter));
        format!("{header}事 {name}({parameters}){}", self.typed(function.result.as_ref()))
    }

    pub fn constructor(&self, constructor: &Constructor) -> String {
        let parameters = list(&constructor.parameters, |parameter| self.argument(parameter));
        format!("{}造于({parameters})", self.header(&constructor.header))
    }

    pub fn property(&self, property: &Property) -> String {
        let is_sealed = property.setter.as_ref().is_some_and(|setter| !super::is_shown(&setter.header));
        let keyword = property_keyword(if is_sealed { Mutability::ReadOnly } else { property.mutability });
        let constant = property.initializer.as_ref().filter(|_| property.mutability == Mutability::Constant);
        format!(
            "{}{keyword} {}{}{}",
            self.header(&property.header),
            self.text(property.name.span),
            self.typed(property.ty.as_ref()),
            self.valued(constant.map(|value| value.span)),
        )
    }

    pub fn alias(&self, alias: &Alias) -> String {
        format!(
            "{}属别名 {} = {}",
            self.header(&alias.header),
            self.text(alias.name.span),
            self.text(alias.ty.span)
        )
    }

    /// A primary constructor's parameter, as the property that it declares.
    pub fn parameter(&self, parameter: &Parameter) -> String {
        let keyword = property_keyword(parameter.property.unwrap_or(Mutability::ReadOnly));
        format!("{keyword} {}{}", self.text(parameter.name.span), self.typed(Some(&parameter.ty)))
    }

    fn argument(&self, parameter: &Parameter) -> String {
        let many = if parameter.header.has(Modifier::Vararg) { "许多的 " } else { "" };
        let default = self.valued(parameter.default.as_ref().map(|default| default.span));
        format!("{many}{}{}{default}", self.text(parameter.name.span), self.typed(Some(&parameter.ty)))
    }

    fn header(&self, header: &Header) -> String {
        let is_internal =
            |modifier| matches!(modifier, Modifier::Expect | Modifier::Actual | Modifier::TailRecursive);
        let modifiers = header.modifiers.iter().filter(|(modifier, _)| !is_internal(*modifier));
        let notations = header.notations.iter().map(|notation| {
            format!("记法「{}{}」", if notation.postfix { "~" } else { "" }, notation.name.symbol.as_str())
        });
        let words: Vec<_> = modifiers.map(|(_, span)| self.text(*span)).chain(notations).collect();
        self.generics(header) + &words.join("、") + if words.is_empty() { "" } else { "的" }
    }

    fn generics(&self, header: &Header) -> String {
        let parameters = list(&header.type_parameters, |parameter| self.type_parameter(parameter));
        let bounds = list(&header.bounds, |(name, bound)| self.text(name.span) + &self.typed(Some(bound)));
        match (parameters.is_empty(), bounds.is_empty()) {
            (true, _) => String::new(),
            (_, true) => format!("对何<{parameters}>皆有 "),
            _ => format!("对何<{parameters}>其中 {bounds} 皆有 "),
        }
    }

    fn type_parameter(&self, parameter: &TypeParameter) -> String {
        let variance = match parameter.variance {
            Variance::Invariant => "",
            Variance::Out => "出 ",
            Variance::In => "入 ",
        };
        format!("{}{variance}{}", if parameter.reified { "真 " } else { "" }, self.text(parameter.name.span))
    }

    fn typed(&self, ty: Option<&Type>) -> String {
        ty.map(|ty| format!("：{}", self.text(ty.span))).unwrap_or_default()
    }

    fn valued(&self, value: Option<Span>) -> String {
        value.map(|value| format!(" = {}", self.text(value))).unwrap_or_default()
    }

    fn text(&self, span: Span) -> String {
        self.source.slice(span).lines().map(str::trim).collect()
    }
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join("、")
}

fn property_keyword(mutability: Mutability) -> &'static str {
    match mutability {
        Mutability::ReadOnly => "量",
        Mutability::Mutable => "变参",
        Mutability::Constant => "常参",
    }
}

fn class_keyword(kind: ClassKind) -> &'static str {
    match kind {
        ClassKind::Interface => "类",
        ClassKind::Plain => "物",
        ClassKind::Abstract => "抽象物",
        ClassKind::Data => "储物",
        ClassKind::Enum => "例物",
        ClassKind::Sealed => "况物",
        ClassKind::Inner => "内物",
        ClassKind::Inline => "内联物",
        ClassKind::Annotation => "记物",
        ClassKind::Object => "例",
        ClassKind::Companion => "伴生例",
    }
}
