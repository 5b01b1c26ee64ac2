//! The rules that declarations must keep, apart from those about the code in them.

mod actuals;
mod classes;
mod exposure;
mod functions;
mod modifiers;
mod overrides;
mod properties;
mod variance;

use super::annotations;
use super::body::Checker;
use super::prelude::*;

impl Program {
    /// Checks a declaration with all that is in it.
    pub(super) fn check_item(&mut self, item: Item) {
        match item {
            Item::Class(class) => self.check_class(class),
            Item::Function(function) => self.check_function(function),
            Item::Property(property) => self.check_property(property),
            Item::Alias(alias) => {
                self.alias_type(alias);
                let Alias { syntax, scope, .. } = &self.declared.aliases[alias];
                self.check_header(&syntax.clone().header, &scope.clone());
            }
            Item::Package(_) | Item::TypeParameter(_) | Item::Local(_) => {}
        }
        self.check_exposure(item);
    }

    /// Checks what concerns a package as a whole.
    pub(super) fn check_packages(&mut self, of_library: bool) {
        let is_checked =
            |item: &Item| self.access_of(*item).is_some_and(|it| self.in_library(it.file) == of_library);
        let names = self.declared.packages.values().flat_map(|package| package.names.values());
        let shared: Vec<_> =
            names.filter(|items| items.len() > 1 && items.iter().any(is_checked)).cloned().collect();
        shared.iter().for_each(|items| self.check_duplicates(items, None));
        self.check_actuals(of_library);
    }

    /// Refuses declarations of one name that no use could tell apart.
    pub(super) fn check_duplicates(&mut self, items: &[Item], class: Option<ClassId>) {
        for (index, &later) in items.iter().enumerate() {
            let clash = items[..index].iter().find(|&&earlier| self.clash(earlier, later, class));
            if let (Some(earlier), Some(later)) =
                (clash.and_then(|&it| self.name_of(it)), self.name_of(later))
            {
                // A derived member has no place of its own to point at.
                let (earlier, later) =
                    if later.span.start == later.span.end { (later, earlier) } else { (earlier, later) };
                self.report(message::declared_twice(later, earlier.span));
            }
        }
    }

    fn clash(&mut self, first: Item, second: Item, class: Option<ClassId>) -> bool {
        let (Some(one), Some(other)) = (self.access_of(first), self.access_of(second)) else { return false };
        if one.file != other.file
            && [one, other].iter().all(|access| access.visibility == Visibility::Private)
        {
            return false;
        }
        match (first, second) {
            (Item::Class(_) | Item::Alias(_), Item::Class(_) | Item::Alias(_)) => true,
            _ => self.take_the_same(class, first, second) && self.have_same_bounds(first, second),
        }
    }

    /// Two generic functions that take the same can still be told apart by their bounds.
    pub(super) fn have_same_bounds(&self, first: Item, second: Item) -> bool {
        let (Some(first), Some(second)) = (self.function_of(first), self.function_of(second)) else {
            return true;
        };
        let bounds = |function: FunctionId| -> Vec<Vec<Type>> {
            let generics = &self.functions[function].generics;
            let arguments = self.arguments_as_member(self.functions[first].owner, function, first);
            let own = generics[self.declared.functions[function].inferred_from..].iter();
            let seen = |&bound: &Type| self.types.substitute(bound, generics, &arguments);
            own.map(|&it| {
                self.type_parameters[it]
                    .bounds
                    .iter()
                    .map(seen)
                    .filter(|&it| it != self.builtins.anything)
                    .collect()
            })
            .collect()
        };
        let is_same = |(one, other): (&Vec<Type>, &Vec<Type>)| {
            one.len() == other.len() && one.iter().all(|bound| other.contains(bound))
        };
        bounds(first).iter().zip(&bounds(second)).all(is_same)
    }

    /// Checks the annotations of a declaration that has no code around it.
    fn check_header(&mut self, header: &ast::Header, scope: &Rc<Scope>) {
        self.check_annotations(header, scope, self.file_info(scope.file).initializer);
    }

    pub(super) fn check_annotations(&mut self, header: &ast::Header, scope: &Rc<Scope>, around: FunctionId) {
        for annotation in &header.annotations {
            let Some(item) = self.resolve_path(&annotation.path, scope) else { continue };
            let name = annotation.path[annotation.path.len() - 1];
            let Some(class) =
                self.class_named_by(item).filter(|&class| self.classes[class].kind == ClassKind::Annotation)
            else {
                self.report(message::not_an_annotation(name));
                continue;
            };
            let (ty, error_count) = (self.declared.classes[class].ty, self.diagnostics.len());
            Checker::new(self, around, scope.clone()).annotation_arguments(ty, annotation);
            // These two are read before any constant has a value.
            let needs_literals =
                ["平台", "动态链接"].contains(&name.symbol.as_str()) && self.diagnostics.len() == error_count;
            let literals = annotations::find(header, name.symbol.as_str()).map_or(0, |texts| texts.len());
            if needs_literals && literals < annotation.arguments.len() {
                self.report(message::annotation_needs_literals(annotation.span));
            }
        }
    }

    pub(super) fn check_constant(&mut self, value: &Expr) {
        if !self.types.contents(value.ty).errors && (!self.is_constant(value) || !self.is_basic(value.ty)) {
            self.report(message::not_constant(
                value.span,
                self.syntax.sources[value.span.file].slice(value.span),
            ));
        }
    }
}
