//! `::名`, `类型::名` and `甲去::名`, each of which becomes a closure that makes the call or reads the property.

use super::call::{Argument, Purpose, Site};
use super::closures::Expected;
use super::{Checker, Want};
use crate::check::prelude::*;

/// Where the thing referred to gets its receiver.
#[derive(Clone)]
enum Receiver {
    /// It needs none, or an implicit one. It may be inside a package or a class.
    None(Option<Item>),
    Bound(Expr),
    /// From the closure's first parameter, which has this type if one is written.
    Parameter(Option<Type>),
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn reference(
        &mut self,
        function: FunctionId,
        syntax: &'a ast::Expr,
        expected: Expected,
    ) -> Expr {
        let ast::ExprKind::Reference { receiver, is_bound, name } = &syntax.kind else {
            return self.error(syntax.span);
        };
        let (name, span) = (*name, syntax.span);
        let mut before = Vec::new();
        let mut receiver = match receiver {
            None => Receiver::None(None),
            Some(value) if *is_bound => {
                let value = self.value(value);
                Receiver::Bound(self.saved(value, &mut before))
            }
            Some(ty) => self.written_receiver(ty, name, &expected),
        };
        let Some(inputs) = self.reference_inputs(&receiver, name, &expected) else {
            self.solver().give_up_on(expected.result);
            return self.error(span);
        };
        let closure = self.fill_closure(function, &inputs, expected.result, span, |checker, given| {
            if matches!(receiver, Receiver::None(None))
                && !given.is_empty()
                && checker.meaning(&receiver, name, &given).is_none()
            {
                let member = Receiver::Parameter(None);
                if checker.meaning(&member, name, &given).is_some()
                    || checker.named_by(&site(&receiver, name, &[], Purpose::Call)).is_empty()
                {
                    receiver = member;
                }
            }
            let purpose = checker.meaning(&receiver, name, &given).unwrap_or(Purpose::Call);
            let is_dropped = checker.resolve(expected.result) == checker.builtins.unit;
            let want = if is_dropped { Want::NOTHING } else { Want::of(expected.result) };
            let site = Site { want, span, ..checker.spread_if_needed(&receiver, name, &given, purpose) };
            let value = match purpose {
                Purpose::Value => {
                    let location = checker.locate(site);
                    checker.read(location, name, span)
                }
                _ => checker.resolve_call(site),
            };
            if !is_dropped {
                checker.require(&value, expected.result);
            }
            value
        });
        self.after(before, closure)
    }

    /// What stands before `::`, when that is a package, a 例 or a type.
    fn written_receiver(&mut self, written: &'a ast::Expr, name: Name, expected: &Expected) -> Receiver {
        let (last, type_arguments) = match &written.kind {
            ast::ExprKind::Name { name, type_arguments } => (*name, &type_arguments[..]),
            ast::ExprKind::Member(member) => (member.name, &member.type_arguments[..]),
            _ => (name, &[][..]),
        };
        let by_name = self
            .find_type_name(&self.scope, last.symbol)
            .filter(|_| matches!(written.kind, ast::ExprKind::Name { .. }));
        let Some(item) = self.qualifier(written, true).map(|found| by_name.unwrap_or(found)).or(by_name)
        else {
            let value = self.value(written);
            if !self.is_error(value.ty) {
                self.report(message::reference_after_value(written.span));
            }
            return Receiver::Bound(self.error(written.span));
        };
        let is_inner =
            |it: Item| matches!(it, Item::Class(class) if self.classes[class].kind == ClassKind::Inner);
        if matches!(item, Item::Package(_))
            || self.items_inside(item, name.symbol, name.span.file).into_iter().any(|it| !is_inner(it))
        {
            return Receiver::None(Some(item));
        }
        let ty = match (type_arguments, self.own_generics(item).len()) {
            ([], 1..) if expected.inputs.as_ref().is_some_and(|inputs| !inputs.is_empty()) => {
                return Receiver::Parameter(None);
            }
            _ => self.program.apply_type_name(item, last, type_arguments, written.span, &self.scope),
        };
        let on_type = Receiver::Parameter(Some(ty));
        let example = [Expr { ty, ..self.error(written.span) }];
        let is_object =
            self.types.class_of(ty).is_some_and(|class| self.declared.classes[class].instance.is_some());
        match self.object_named_by(item, written.span) {
            Some(object)
                if is_object || self.named_by(&site(&on_type, name, &example, Purpose::Call)).is_empty() =>
            {
                Receiver::Bound(object)
            }
            _ => on_type,
        }
    }

    /// What the closure takes: what is expected, or else what the only thing of that name takes.
    fn reference_inputs(
        &mut self,
        receiver: &Receiver,
        name: Name,
        expected: &Expected,
    ) -> Option<Vec<Type>> {
        let written = if let Receiver::Parameter(ty) = receiver { *ty } else { None };
        if let Some(mut inputs) = expected.inputs.clone() {
            if let (Some(ty), Some(first)) = (written, inputs.first_mut()) {
                *first = ty;
            }
            if inputs.iter().all(|&input| self.solver().can_fix(input))
                && (written.is_none() || !inputs.is_empty())
            {
                return Some(inputs.into_iter().map(|input| self.solver().fix_type(input)).collect());
            }
        }
        if expected.result == self.builtins.error
            || matches!(receiver, Receiver::Bound(value) if self.is_error(value.ty))
        {
            return None;
        }
        let example: Vec<_> = written.into_iter().map(|ty| Expr { ty, ..self.error(name.span) }).collect();
        let site = site(receiver, name, &example, Purpose::Call);
        let mut items = self.named_by(&site);
        if let (Some(inputs), [_, _, ..]) = (&expected.inputs, &items[..]) {
            let count = inputs.len().saturating_sub(example.len());
            items.retain(|&item| {
                self.function_of(item).is_some_and(|it| self.shape(it).parameters.len() == count)
            });
        }
        let inputs = match items[..] {
            [] => {
                self.resolve_call(site);
                return None;
            }
            [only] => self.declared_inputs(only, &site),
            _ => None,
        };
        if inputs.is_none() {
            self.report(message::ambiguous_reference(name));
        }
        Some(written.into_iter().chain(inputs?).collect())
    }

    /// The parameter types of a function, unless they depend on type parameters that nothing settles.
    fn declared_inputs(&mut self, item: Item, site: &Site<'a>) -> Option<Vec<Type>> {
        let function = self.function_of(item)?;
        let shape = self.shape(function);
        let (generics, inferred_from) =
            (&self.functions[function].generics, self.declared.functions[function].inferred_from);
        let owner = self.functions[function].owner.zip(site.receiver.as_ref());
        let seen = owner.and_then(|(owner, receiver)| self.view_as(receiver.ty, owner));
        let mut arguments = seen.map_or_else(
            || self.identity(&generics[..inferred_from]),
            |seen| self.types.arguments(seen).to_vec(),
        );
        arguments.resize(generics.len(), self.builtins.error);
        let input = |parameter| {
            self.substitute_projected(self.passed_type(parameter), generics, &arguments, Variance::In)
        };
        let inputs: Vec<_> = shape.parameters.iter().map(input).collect();
        inputs.iter().all(|&input| !self.types.contents(input).errors).then_some(inputs)
    }

    /// Whether the name can be called with these values, or else read with them.
    fn meaning(&mut self, receiver: &Receiver, name: Name, given: &[Expr]) -> Option<Purpose> {
        let can_be_read = given.len() == usize::from(matches!(receiver, Receiver::Parameter(_)));
        let purposes = if can_be_read { &[Purpose::Call, Purpose::Value][..] } else { &[Purpose::Call] };
        purposes.iter().copied().find(|&purpose| {
            let site = self.spread_if_needed(receiver, name, given, purpose);
            self.can_resolve(&site)
        })
    }

    /// A reference takes a `许多` parameter either as single items or as one 组.
    fn spread_if_needed(
        &mut self,
        receiver: &Receiver,
        name: Name,
        given: &[Expr],
        purpose: Purpose,
    ) -> Site<'a> {
        let plain = site(receiver, name, given, purpose);
        let operands = &given[given.len() - plain.arguments.len()..];
        let arrays = (0..operands.len())
            .filter(|&index| self.types.class_of(operands[index].ty) == Some(self.builtins.array));
        let spreading = |array: usize| {
            let argument =
                |(index, it): (usize, &Expr)| Argument::checked(it.clone()).giving_all_items(index == array);
            Site {
                arguments: operands.iter().enumerate().map(argument).collect(),
                ..site(receiver, name, given, purpose)
            }
        };
        let spread: Vec<_> = arrays.map(spreading).collect();
        spread.into_iter().find(|site| self.can_resolve(site)).unwrap_or(plain)
    }
}

fn site<'a>(receiver: &Receiver, name: Name, given: &[Expr], purpose: Purpose) -> Site<'a> {
    let mut given = given.iter().cloned();
    let mut site = Site::new(name, purpose, name.span);
    match receiver {
        Receiver::None(qualifier) => site.qualifier = *qualifier,
        Receiver::Bound(value) => site.receiver = Some(value.clone()),
        Receiver::Parameter(_) => site.receiver = given.next(),
    }
    site.arguments = given.map(Argument::checked).collect();
    site
}
