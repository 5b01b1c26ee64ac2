//! Where each kind of declaration may stand, and which modifiers, annotations and type parameters it may have.

use crate::check::annotations;
use crate::check::declare::{Container, Home};
use crate::check::prelude::*;
use crate::syntax::ast::Declaration;
use Modifier::*;

const VISIBILITIES: [Modifier; 4] = [Public, Private, Protected, Internal];
const PLATFORMS: [&str; 2] = ["x86_64-linux", "aarch64-linux"];

/// Pairs that contradict each other.
const OPPOSITES: [(Modifier, Modifier); 14] = [
    (Open, Final),
    (Abstract, Final),
    (Private, Open),
    (Private, Abstract),
    (Private, Override),
    (Private, Implement),
    (Override, Implement),
    (Expect, Actual),
    (Inline, Open),
    (Inline, Abstract),
    (Inline, TailRecursive),
    (Generator, TailRecursive),
    (Generator, Inline),
    (CrossInline, NoInline),
];

impl Program {
    /// Checks what can be seen without resolving a name. Gives the header, unless the declaration is left out.
    pub(in crate::check) fn check_placement<'d>(
        &mut self,
        declaration: &'d Declaration,
        home: &Home,
    ) -> Option<&'d ast::Header> {
        let (header, span) = match declaration {
            Declaration::Class(class) => (&class.header, class.name.span),
            Declaration::Function(function) => (&function.header, function.name.span),
            Declaration::Property(property) => (&property.header, property.name.span),
            Declaration::Extension(extension) => (&extension.header, extension.receiver.span),
            Declaration::Alias(alias) => (&alias.header, alias.name.span),
            Declaration::Constructor(constructor) => (&constructor.header, constructor.keyword),
            Declaration::Initializer(block) => {
                if !self.has_state(home) {
                    self.report(message::misplaced_declaration(block.span, message::Misplaced::Construction));
                }
                return None;
            }
        };
        if self.in_library(span.file) {
            return Some(header);
        }
        if let Some(misplaced) = self.misplacement(declaration, home) {
            self.report(message::misplaced_declaration(span, misplaced));
            return matches!(declaration, Declaration::Class(_) | Declaration::Alias(_))
                .then_some(header)
                .filter(|_| home.extension.is_none());
        }
        self.check_modifiers(header, &self.allowed_modifiers(declaration, home));
        self.check_type_parameters(header, declaration, home);
        self.check_built_in_annotations(header, declaration, home);
        if let Some(notation) = header.notations.first().filter(|_| {
            !matches!(declaration, Declaration::Function(_) | Declaration::Property(_))
                || home.class().is_none() && home.extension.is_none()
        }) {
            self.report(message::notation_shape(notation.name, notation.postfix));
        }
        Some(header)
    }

    /// Whether the home is a class whose objects are constructed by code.
    fn has_state(&self, home: &Home) -> bool {
        let kind = home.class().map(|class| self.classes[class].kind);
        home.extension.is_none() && !matches!(kind, None | Some(ClassKind::Interface | ClassKind::Annotation))
    }

    fn misplacement(&self, declaration: &Declaration, home: &Home) -> Option<message::Misplaced> {
        use message::Misplaced;
        let host = home
            .class()
            .map(|class| (self.classes[class].kind, self.classes[class].enclosing.is_some(), class));
        let is_in_body = matches!(home.container, Container::Body(_));
        match declaration {
            Declaration::Function(_) | Declaration::Property(_) if home.extension.is_some() => None,
            _ if home.extension.is_some() => Some(Misplaced::InExtension),
            Declaration::Constructor(_)
                if !self.has_state(home)
                    || matches!(host, Some((ClassKind::Object | ClassKind::Companion, ..))) =>
            {
                Some(Misplaced::Construction)
            }
            Declaration::Alias(_) if is_in_body || host.is_some() => Some(Misplaced::Alias),
            Declaration::Class(class) => match (class.kind, host) {
                (ClassKind::Inner, _) if !self.has_state(home) => Some(Misplaced::Inner),
                (ClassKind::Inner, _) => None,
                (ClassKind::Companion, None | Some((ClassKind::Object | ClassKind::Companion, ..))) => {
                    Some(Misplaced::Companion)
                }
                (ClassKind::Companion, Some((.., host)))
                    if self.declared.classes[host].companion.is_some() =>
                {
                    Some(Misplaced::Companion)
                }
                (_, Some((ClassKind::Inner, ..) | (_, true, _))) => Some(Misplaced::Nested),
                (ClassKind::Plain | ClassKind::Abstract | ClassKind::Data, _) => None,
                _ => is_in_body.then_some(Misplaced::Local),
            },
            _ => None,
        }
    }

    fn allowed_modifiers(&self, declaration: &Declaration, home: &Home) -> Vec<Modifier> {
        let is_member = matches!(declaration, Declaration::Function(_) | Declaration::Property(_));
        let mut allowed = match home.container {
            Container::Body(_) => Vec::new(),
            Container::Package(_) => vec![Public, Private, Internal, Expect, Actual],
            Container::Class(class) if self.is_interface(class) => vec![Public, Private, Actual],
            Container::Class(_) => [&VISIBILITIES[..], &[Actual]].concat(),
        };
        if is_member && let Some(class) = home.class() {
            allowed.extend([Open, Abstract, Override, Implement]);
            allowed.extend((!self.is_interface(class)).then_some(Final));
        }
        let can_inline = !matches!(home.container, Container::Body(_));
        match declaration {
            Declaration::Function(_) => allowed
                .extend([Operator, TailRecursive, Generator].into_iter().chain(can_inline.then_some(Inline))),
            Declaration::Property(_) => {
                allowed.extend([Late].into_iter().chain(can_inline.then_some(Inline)))
            }
            Declaration::Class(class) => allowed.extend(match class.kind {
                ClassKind::Plain | ClassKind::Inner => &[Open, Final, Abstract][..],
                ClassKind::Abstract | ClassKind::Interface => &[Open, Abstract],
                ClassKind::Sealed => &[Abstract],
                _ => &[Final],
            }),
            Declaration::Extension(_) => allowed.retain(|modifier| VISIBILITIES.contains(modifier)),
            _ => {}
        }
        allowed
    }

    pub(super) fn check_modifiers(&mut self, header: &ast::Header, allowed: &[Modifier]) {
        for (index, &(modifier, span)) in header.modifiers.iter().enumerate() {
            let contradicts = |&&(earlier, _): &&(Modifier, Span)| {
                earlier == modifier
                    || VISIBILITIES.contains(&earlier) && VISIBILITIES.contains(&modifier)
                    || OPPOSITES.contains(&(earlier, modifier))
                    || OPPOSITES.contains(&(modifier, earlier))
            };
            let word = |span: Span| self.syntax.sources[span.file].slice(span);
            if !allowed.contains(&modifier) {
                self.report(message::misplaced_modifier(span, word(span)));
            } else if let Some(&(_, earlier)) = header.modifiers[..index].iter().find(contradicts) {
                self.report(message::conflicting_modifiers(span, word(earlier), word(span)));
            }
        }
    }

    pub(super) fn check_parameter_modifiers(&mut self, parameter: &ast::Parameter, is_inline: bool) {
        let mut allowed = vec![Vararg];
        if is_inline {
            allowed.extend([CrossInline, NoInline]);
        }
        if parameter.property.is_some() {
            allowed.extend(VISIBILITIES.into_iter().chain([Open, Final, Override, Implement, Actual]));
        }
        self.check_modifiers(&parameter.header, &allowed);
    }

    pub(super) fn check_accessor_modifiers(&mut self, accessor: &ast::Accessor, is_setter: bool) {
        self.check_modifiers(
            &accessor.header,
            if is_setter { &[Public, Private, Protected, Internal, Inline] } else { &[Inline] },
        );
    }

    fn check_type_parameters(&mut self, header: &ast::Header, declaration: &Declaration, home: &Home) {
        let is_class = matches!(declaration, Declaration::Class(_));
        let can_have_any = match declaration {
            Declaration::Class(class) => !matches!(
                class.kind,
                ClassKind::Object | ClassKind::Companion | ClassKind::Enum | ClassKind::Annotation
            ),
            Declaration::Property(_) => home.extension.is_some(),
            Declaration::Constructor(_) => false,
            _ => true,
        };
        let can_reify = matches!(declaration, Declaration::Function(_)) && header.has(Inline)
            || matches!(declaration, Declaration::Extension(_));
        for parameter in &header.type_parameters {
            if !can_have_any {
                return self.report(message::cannot_be_generic(parameter.name));
            }
            if parameter.variance != Variance::Invariant && !is_class {
                self.report(message::misplaced_variance(parameter.name));
            }
            if parameter.reified && !can_reify {
                self.report(message::misplaced_reified(parameter.name));
            }
        }
    }

    fn check_built_in_annotations(&mut self, header: &ast::Header, declaration: &Declaration, home: &Home) {
        let at_top = matches!(home.container, Container::Package(_)) && home.extension.is_none();
        let function = if let Declaration::Function(function) = declaration {
            Some(function).filter(|_| at_top)
        } else {
            None
        };
        let function = function.filter(|_| header.type_parameters.is_empty());
        for annotation in &header.annotations {
            let Some(&name) = annotation.path.last() else { continue };
            let fits = match name.symbol.as_str() {
                "测试" => function.is_some_and(|function| function.parameters.is_empty()),
                "动态链接" => function.is_some() && header.has(Expect),
                "平台" => header.has(Actual),
                _ => true,
            };
            if !fits {
                self.report(message::misplaced_annotation(name));
            }
            let platforms =
                annotations::find(header, "平台").filter(|_| name.symbol == "平台").unwrap_or_default();
            if let Some(unknown) = platforms.iter().find(|platform| !PLATFORMS.contains(&platform.as_str())) {
                self.report(message::unknown_platform(annotation.span, unknown, &PLATFORMS));
            }
        }
    }
}
