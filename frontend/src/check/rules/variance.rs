//! A type parameter marked `出` may only be given out, and one marked `入` only taken in.

use crate::check::prelude::*;
use crate::check::signatures::compose;

impl Program {
    pub(super) fn check_variance(&mut self, class: ClassId, syntax: &ast::Class, items: &[Item]) {
        let generics = self.classes[class].generics.clone();
        // The library's 试存 and its kin take an item only to compare it.
        let is_trusted = self.in_library(syntax.name.span.file);
        if is_trusted
            || generics.iter().all(|&generic| self.type_parameters[generic].variance == Variance::Invariant)
        {
            return;
        }
        let mut uses: Vec<_> =
            self.classes[class].supertypes.iter().map(|&ty| (ty, Variance::Out, syntax.name.span)).collect();
        for &item in items {
            let Some(function) =
                self.function_of(item).filter(|&it| self.visibility_of(it) != Visibility::Private)
            else {
                continue;
            };
            let (shape, span) = (self.shape(function), self.functions[function].span);
            let setter =
                if let Item::Property(it) = item { self.declared.properties[it].setter } else { None };
            let is_assigned = setter.is_some_and(|setter| self.visibility_of(setter) != Visibility::Private);
            uses.push((
                self.result_type(function),
                if is_assigned { Variance::Invariant } else { Variance::Out },
                span,
            ));
            uses.extend(shape.receiver.map(|receiver| (receiver, Variance::In, span)));
            uses.extend(
                shape.parameters.iter().map(|parameter| (parameter.ty, Variance::In, parameter.name.span)),
            );
            let own = &self.functions[function].generics[self.declared.functions[function].inferred_from..];
            uses.extend(
                own.iter()
                    .flat_map(|&it| &self.type_parameters[it].bounds)
                    .map(|&bound| (bound, Variance::In, span)),
            );
        }
        for (ty, position, span) in uses {
            if let Some(parameter) = self.misplaced_parameter(ty, position, &generics) {
                let TypeParameter { name, variance, .. } = self.type_parameters[parameter];
                self.report(message::variance_position(span, name, variance == Variance::Out));
            }
        }
    }

    fn misplaced_parameter(
        &self,
        ty: Type,
        position: Variance,
        generics: &[TypeParameterId],
    ) -> Option<TypeParameterId> {
        let inside =
            |part: Type, variance| self.misplaced_parameter(part, compose(position, variance), generics);
        match self.types.kind(ty) {
            TypeKind::Parameter(parameter) if generics.contains(&parameter) => {
                (![Variance::Invariant, position].contains(&self.type_parameters[parameter].variance))
                    .then_some(parameter)
            }
            TypeKind::Nullable(inner) => inside(inner, Variance::Out),
            TypeKind::Function { parameters, result, .. } => parameters
                .iter()
                .find_map(|&parameter| inside(parameter, Variance::In))
                .or_else(|| inside(result, Variance::Out)),
            TypeKind::Class(class, arguments) => arguments
                .iter()
                .zip(&self.classes[class].generics)
                .find_map(|(&argument, &generic)| match self.types.kind(argument) {
                    TypeKind::Projection(variance, inner) => inside(inner, variance),
                    _ => inside(argument, self.type_parameters[generic].variance),
                }),
            _ => None,
        }
    }
}
