//! The common supertype of several types, and the intersection of two.

use crate::check::prelude::*;

/// Type arguments are merged this deep; below that they become `*`. Otherwise `可比<可比<…>>` would not end.
const MERGED_DEPTH: u32 = 3;

impl Program {
    pub(in crate::check) fn common_supertype(&self, types: &[Type]) -> Type {
        self.merge(types, 0)
    }

    fn merge(&self, types: &[Type], depth: u32) -> Type {
        let builtins = &self.builtins;
        let mut seen = FxHashSet::default();
        let mut parts: Vec<_> = types.iter().map(|&ty| self.types.without_null(ty)).collect();
        parts.retain(|&part| part != builtins.nothing && seen.insert(part));
        if parts.contains(&builtins.error) {
            return builtins.error;
        }
        let highest =
            parts.iter().copied().reduce(|best, part| if self.is_subtype(best, part) { part } else { best });
        let mut is_nullable = types.iter().any(|&ty| self.types.is_marked_nullable(ty));
        let merged = match highest {
            None => builtins.nothing,
            Some(highest) if parts.iter().all(|&part| self.is_subtype(part, highest)) => highest,
            Some(_) => {
                is_nullable |= parts.iter().any(|&part| self.admits_null(part));
                self.merge_functions(&parts, depth).unwrap_or_else(|| self.merge_classes(&parts, depth))
            }
        };
        if is_nullable { self.types.nullable(merged) } else { merged }
    }

    fn merge_functions(&self, parts: &[Type], depth: u32) -> Option<Type> {
        let mut inputs: Option<Vec<Type>> = None;
        let mut results = Vec::new();
        for &part in parts {
            let TypeKind::Function { parameters, result, .. } = self.types.kind(part) else { return None };
            let inputs = inputs.get_or_insert_with(|| parameters.to_vec());
            if inputs.len() != parameters.len() {
                return None;
            }
            inputs
                .iter_mut()
                .zip(parameters.iter())
                .for_each(|(input, &other)| *input = self.intersect(*input, other));
            results.push(result);
        }
        Some(self.types.function(&inputs?, self.merge(&results, depth + 1)))
    }

    fn merge_classes(&self, parts: &[Type], depth: u32) -> Type {
        let mut shared: Vec<ClassId> = Vec::new();
        for class in self.classes_of(parts[0]) {
            for &(ancestor, _) in self.ancestors(class) {
                if !shared.contains(&ancestor)
                    && parts.iter().all(|&part| self.view_as(part, ancestor).is_some())
                {
                    shared.push(ancestor);
                }
            }
        }
        let is_lowest =
            |class: ClassId| shared.iter().all(|&other| other == class || !self.is_subclass(other, class));
        let lowest = shared.iter().copied().filter(|&class| is_lowest(class));
        let merged: Vec<_> = lowest.map(|class| self.merge_as(class, parts, depth)).collect();
        match merged[..] {
            [] => self.builtins.any,
            [one] => one,
            _ => self.types.intern(TypeKind::Intersection(merged.into())),
        }
    }

    /// The instance of `class` that is above all the parts.
    fn merge_as(&self, class: ClassId, parts: &[Type], depth: u32) -> Type {
        let views: Vec<_> = parts
            .iter()
            .filter_map(|&part| self.view_as(part, class))
            .map(|it| self.types.arguments(it))
            .collect();
        let star = self.types.intern(TypeKind::Star);
        let argument = |(index, &generic): (usize, &TypeParameterId)| {
            if views.iter().all(|view| view[index] == views[0][index]) {
                return views[0][index];
            }
            let upper = |view: &Rc<[Type]>| match self.types.kind(view[index]) {
                TypeKind::Projection(Variance::Out, inner) => Some(inner),
                TypeKind::Projection(..) | TypeKind::Star => None,
                _ => Some(view[index]),
            };
            match (
                views.iter().map(upper).collect::<Option<Vec<_>>>(),
                self.type_parameters[generic].variance,
            ) {
                (Some(uppers), Variance::Out) if depth < MERGED_DEPTH => self.merge(&uppers, depth + 1),
                (Some(uppers), Variance::Invariant) if depth < MERGED_DEPTH => {
                    self.types.projection(Variance::Out, self.merge(&uppers, depth + 1))
                }
                _ => star,
            }
        };
        self.types
            .class(class, &self.classes[class].generics.iter().enumerate().map(argument).collect::<Vec<_>>())
    }

    /// The type of a value that has both types.
    pub(in crate::check) fn intersect(&self, left: Type, right: Type) -> Type {
        if self.is_subtype(left, right) {
            return left;
        }
        if self.is_subtype(right, left) {
            return right;
        }
        if self.types.is_marked_nullable(left) || self.types.is_marked_nullable(right) {
            let both = self.intersect(self.types.without_null(left), self.types.without_null(right));
            return if self.admits_null(left) && self.admits_null(right) {
                self.types.nullable(both)
            } else {
                both
            };
        }
        let parts_of = |ty| match self.types.kind(ty) {
            TypeKind::Intersection(parts) => parts.to_vec(),
            _ => vec![ty],
        };
        let mut parts = parts_of(left);
        for part in parts_of(right) {
            if !parts.iter().any(|&known| self.is_subtype(known, part)) {
                parts.retain(|&known| !self.is_subtype(part, known));
                parts.push(part);
            }
        }
        self.types.intern(TypeKind::Intersection(parts.into()))
    }

    /// Whether some value other than 空 could have both types, judged by their classes.
    pub(in crate::check) fn can_overlap(&self, left: Type, right: Type) -> bool {
        let overlap =
            |first: Type, second: Type| match (self.types.class_of(first), self.types.class_of(second)) {
                _ if [first, second].contains(&self.builtins.nothing) => true,
                (Some(first), Some(second)) => {
                    let is_open_to =
                        |class: ClassId, other| self.is_interface(other) && !self.classes[class].is_final;
                    self.is_subclass(first, second)
                        || self.is_subclass(second, first)
                        || is_open_to(first, second)
                        || is_open_to(second, first)
                }
                (Some(_), None) => first == self.builtins.any || second == self.builtins.error,
                (None, Some(_)) => second == self.builtins.any || first == self.builtins.error,
                (None, None) => true,
            };
        self.faces(left)
            .into_iter()
            .all(|first| self.faces(right).into_iter().all(|second| overlap(first, second)))
    }
}
