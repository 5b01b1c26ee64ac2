//! Reads what each class extends and implements, and refuses what cannot be extended.

use super::prelude::*;

impl Program {
    /// Resolves the supertypes and bounds of every class from `first` on.
    pub(super) fn resolve_classes_from(&mut self, first: ClassId) {
        let classes: Vec<_> = (first.as_u32()..self.classes.len() as u32).map(ClassId::from_u32).collect();
        for &class in &classes {
            self.resolve_supertypes(class);
        }
        for &class in &classes {
            let info = &self.declared.classes[class];
            if let (Some(syntax), scope) = (info.syntax.clone(), info.scope.clone()) {
                self.resolve_bounds(&syntax.header, &scope);
            }
            self.withdraw_derived(class);
        }
        // A forwarder copies the members of its interface, so those higher up must be complete first.
        let mut delegating: Vec<_> =
            classes.into_iter().filter(|&it| !self.declared.classes[it].delegates.is_empty()).collect();
        delegating.sort_by_key(|&class| self.ancestors(class).len());
        for class in delegating {
            self.declare_forwarders(class);
        }
    }

    fn resolve_supertypes(&mut self, class: ClassId) {
        let info = &mut self.declared.classes[class];
        let (Lazy::Pending, Some(syntax)) = (&info.ancestors, info.syntax.clone()) else { return };
        info.ancestors = Lazy::Running;
        let scope = info.scope.clone();
        let mut superclass = self.implied_superclass(class);
        let mut interfaces: Vec<Type> = Vec::new();
        for (index, written) in syntax.supertypes.iter().enumerate() {
            let ty = self.resolve_type(&written.ty, &scope);
            let Some(above) = self.extensible_class(class, ty, written.ty.span) else {
                self.declared.broken_classes.insert(class);
                continue;
            };
            if superclass
                .iter()
                .chain(&interfaces)
                .any(|&earlier| self.types.class_of(earlier) == Some(above))
            {
                self.report(message::repeated_supertype(written.ty.span, self.classes[above].name));
            } else if self.is_interface(above) {
                interfaces.push(ty);
                if written.delegate.is_some() && !self.is_interface(class) {
                    let field = self.new_field(self.classes[above].name, class, false, Holds::Value(ty));
                    self.declared.classes[class].delegates.push((index, field));
                }
            } else if superclass.is_some() || matches!(syntax.kind, ClassKind::Interface | ClassKind::Inline)
            {
                self.declared.broken_classes.insert(class);
                self.report(message::cannot_extend_class(
                    written.ty.span,
                    syntax.name.symbol,
                    superclass.is_some(),
                ));
            } else {
                superclass = Some(ty);
            }
        }
        let root = (self.declared.classes[class].ty != self.builtins.any).then_some(self.builtins.any);
        self.set_supertypes(class, superclass.or(root).into_iter().chain(interfaces).collect());
    }

    /// 枚举 for a 例物, and the 例物 for the body of its entry.
    fn implied_superclass(&mut self, class: ClassId) -> Option<Type> {
        let info = &self.declared.classes[class];
        if self.classes[class].kind == ClassKind::Enum {
            return Some(self.types.class(self.library_class("绝句", "枚举"), &[info.ty]));
        }
        let outer = info.entry_index.and(info.access.class)?;
        self.resolve_supertypes(outer);
        Some(self.declared.classes[outer].ty)
    }

    /// The class of a written supertype, with its own supertypes resolved, unless `class` cannot extend it.
    fn extensible_class(&mut self, class: ClassId, ty: Type, span: Span) -> Option<ClassId> {
        if self.types.contents(ty).errors {
            return None;
        }
        let is_projected = |&it: &Type| self.types.is_projected(it);
        let Some(above) =
            self.types.class_of(ty).filter(|_| !self.types.arguments(ty).iter().any(is_projected))
        else {
            self.report(message::not_a_supertype(span, &self.show(ty)));
            return None;
        };
        self.resolve_supertypes(above);
        let name = Name { symbol: self.classes[above].name, span: self.classes[above].span };
        let package = |class: ClassId| self.file_info(self.classes[class].span.file).package;
        let diagnostic = match self.classes[above].kind {
            _ if matches!(self.declared.classes[above].ancestors, Lazy::Running) => {
                self.report(message::cyclic_inheritance(span, self.classes[class].name, name.symbol));
                return None;
            }
            kind if self.classes[above].is_final
                || kind == ClassKind::Enum
                || above == self.library_class("绝句", "枚举") =>
            {
                let can_open =
                    matches!(kind, ClassKind::Plain | ClassKind::Inner) && !self.in_library(name.span.file);
                message::final_supertype(span, name, can_open)
            }
            ClassKind::Sealed
                if package(above) != package(class) || self.classes[class].enclosing.is_some() =>
            {
                message::sealed_elsewhere(span, name)
            }
            _ => return Some(above),
        };
        // The supertype stands all the same, so that using the class as one is no second error.
        self.report(diagnostic);
        self.declared.broken_classes.insert(class);
        Some(above)
    }

    /// The superclass comes first.
    pub(super) fn set_supertypes(&mut self, class: ClassId, supertypes: Vec<Type>) {
        let mut ancestors = vec![(class, self.declared.classes[class].ty)];
        let mut seen: FxHashMap<ClassId, Type> = FxHashMap::default();
        for &direct in &supertypes {
            let TypeKind::Class(above, arguments) = self.types.kind(direct) else { continue };
            self.declared.classes[above].subclasses.push(class);
            if self.declared.broken_classes.contains(&above) {
                self.declared.broken_classes.insert(class);
            }
            for (ancestor, ty) in self.ancestors(above).to_vec() {
                let ty = self.types.substitute(ty, &self.classes[above].generics, &arguments);
                match seen.insert(ancestor, ty) {
                    None => ancestors.push((ancestor, ty)),
                    Some(earlier) if self.is_subtype(earlier, ty) => {}
                    Some(earlier) if self.is_subtype(ty, earlier) => {
                        ancestors
                            .iter_mut()
                            .filter(|entry| entry.0 == ancestor)
                            .for_each(|entry| entry.1 = ty);
                    }
                    Some(earlier) => {
                        let (first, second) = (self.show(earlier), self.show(ty));
                        self.report(message::inconsistent_supertypes(
                            self.classes[class].span,
                            &first,
                            &second,
                        ));
                    }
                }
            }
        }
        self.classes[class].supertypes = supertypes;
        self.declared.classes[class].ancestors = Lazy::Done(ancestors.into());
    }
}
