//! A type parameter marked `出` may only be given out, and one marked `入` only taken in.

use crate::check::prelude::*;
use crate::check::signatures::compose;

impl Program {
    pub(super) fn check_variance(&mut self, class: ClassId, name: Name, items: &[Item]) {
        // The library's 试存 and its kin take an item only to compare it.
        if self.in_library(name.span.file) {
            return;
        }
        let Class { generics, supertypes, .. } = &self.classes[class];
        let in_supertype =
            supertypes.iter().find_map(|&ty| self.misplaced_parameter(ty, Variance::Out, generics));
        let mut faults: Vec<_> =
            in_supertype.map(|parameter| (name, parameter, name.span)).into_iter().collect();
        for &item in items {
            let fault = self.variance_fault(class, item, false).zip(self.name_of(item));
            faults.extend(fault.map(|((parameter, span), member)| (member, parameter, span)));
        }
        for (member, parameter, span) in faults {
            let TypeParameter { name, variance, .. } = self.type_parameters[parameter];
            self.report(message::variance_position(span, member.symbol, name, variance == Variance::Out));
        }
    }

    /// The first of the class's type parameters that the member uses the wrong way round, and where.
    pub(in crate::check) fn variance_fault(
        &mut self,
        class: ClassId,
        member: Item,
        counts_private: bool,
    ) -> Option<(TypeParameterId, Span)> {
        let generics = self.classes[class].generics.clone();
        if generics.iter().all(|&generic| self.type_parameters[generic].variance == Variance::Invariant) {
            return None;
        }
        let counts = |&function: &FunctionId| {
            self.functions[function].kind != FunctionKind::Constructor
                && (counts_private || self.visibility_of(function) != Visibility::Private)
        };
        let function = self.function_of(member).filter(counts)?;
        let position =
            if self.setter_of(member).filter(counts).is_some() { Variance::Invariant } else { Variance::Out };
        let (shape, span) = (self.shape(function), self.functions[function].span);
        let mut uses = vec![(self.result_type(function), position, span)];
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
        uses.into_iter()
            .find_map(|(ty, position, span)| Some((self.misplaced_parameter(ty, position, &generics)?, span)))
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
