//! Finishes a call whose function is chosen: checks its closures, and puts its arguments in the order of the
//! parameters, with defaults and `许多` arrays filled in.

use super::applicability::{Applied, is_whole_array};
use super::{Operand, Purpose, Site};
use crate::check::body::Checker;
use crate::check::body::build::{glue, named};
use crate::check::prelude::*;

/// What a call of a constructor is for.
pub enum Making {
    New,
    /// An entry of a 例物, stored in the global. The list holds its name and number.
    Entry(GlobalId, Vec<Expr>),
    /// One constructor calls another on `我`, and hands on the hidden parameters that it got.
    Delegation(Expr, Vec<Expr>),
}

impl Making {
    pub fn hidden(&self) -> &[Expr] {
        match self {
            Making::New => &[],
            Making::Entry(_, hidden) | Making::Delegation(_, hidden) => hidden,
        }
    }
}

/// A checked argument, in the order written.
pub struct Given {
    pub position: usize,
    pub value: Expr,
    is_whole_array: bool,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn finish_call(&mut self, applied: Applied, mut site: Site<'a>, making: Making) -> Expr {
        let (Item::Function(function), span) = (applied.candidate.item, site.span) else {
            return self.error(site.span);
        };
        self.note_callee(function, &site, &making);
        let result = self.result_of(&applied, function);
        self.apply_hints(result, &site);
        let mut leading = self.receivers(&applied, &mut site);
        if leading.is_empty() {
            leading = making.hidden().iter().take(self.shape(function).hidden.len()).cloned().collect();
        }
        let given = self.check_arguments(function, &applied, &mut site);
        let type_arguments = applied.instance.function_arguments();
        if let Some(assertion) = self.library_contract(function, &leading, &given, span) {
            return assertion;
        }
        let mut before = Vec::new();
        let mut arguments = self.order_arguments(function, &applied, leading, given, &mut before, span);
        let is_constructor = self.functions[function].kind == FunctionKind::Constructor;
        if let Making::Delegation(this, _) = &making {
            arguments.insert(0, this.clone());
        }
        let is_virtual = self.dispatches(function, site.is_super, span);
        let call = Box::new(Call { function, type_arguments, arguments, is_virtual });
        let call = match making {
            Making::Delegation(..) => self.effect(ExprKind::Call(call), span),
            Making::Entry(global, _) => Expr::new(ExprKind::Construct(call, Some(global)), result, span),
            Making::New if is_constructor => Expr::new(ExprKind::Construct(call, None), result, span),
            Making::New => Expr::new(ExprKind::Call(call), result, span),
        };
        self.after(before, call)
    }

    fn note_callee(&mut self, function: FunctionId, site: &Site<'a>, making: &Making) {
        match site.purpose {
            Purpose::Operator => {
                self.declared.functions[function].used = true;
                if !self.is_operator(function) {
                    let Function { name: symbol, span, .. } = self.functions[function];
                    self.report(message::not_an_operator(site.name.span, Name { symbol, span }));
                }
            }
            _ if self.functions[function].kind != FunctionKind::Constructor => {
                self.note_use(site.name, Item::Function(function))
            }
            _ => {
                let class = self.owner(function);
                // A 况物's own cases may call its constructor, and a protected one is only for subclasses.
                let mut access = self.declared.functions[function].access;
                if access.visibility == Visibility::Protected && matches!(making, Making::New) {
                    access.visibility = Visibility::Private;
                }
                if !self.can_access(&self.scope, access) {
                    self.report(message::constructor_out_of_reach(site.name, self.functions[function].span));
                }
                if matches!(making, Making::New) {
                    self.note_use(site.name, Item::Class(class));
                }
            }
        }
    }

    /// Lets what is wanted of the result guide the type arguments, before any closure needs them.
    fn apply_hints(&mut self, result: Type, site: &Site<'a>) {
        if !self.types.contents(result).variables {
            return;
        }
        if let Some(hint) = site.want.hint {
            self.fits(result, hint);
        }
        let (Some(property), Some(class)) = (site.want.delegated, self.types.class_of(self.resolve(result)))
        else {
            return;
        };
        for (name, is_read) in [("代为取", true), ("代为置", false)] {
            let Some(&Item::Function(member)) = self.members(class, Symbol::new(name)).first() else {
                continue;
            };
            let signature = self.signature(member);
            let Some(owner) = self.view_as(self.resolve(result), self.owner(member)) else { continue };
            let generics = &self.classes[self.owner(member)].generics;
            let declared =
                if is_read { signature.result } else { signature.parameters[signature.parameters.len() - 1] };
            let ty = self.types.substitute(declared, generics, &self.types.arguments(owner));
            if is_read {
                self.fits(ty, property)
            } else {
                self.fits(property, ty)
            };
        }
    }

    /// Checks the closures, each as soon as what it takes is known, and passes the places.
    fn check_arguments(
        &mut self,
        function: FunctionId,
        applied: &Applied,
        site: &mut Site<'a>,
    ) -> Vec<Given> {
        let shape = self.shape(function);
        let label = site.name.symbol.as_str().trim_start_matches('「').trim_end_matches('」');
        let label = (site.purpose != Purpose::Operator).then(|| Symbol::new(label));
        let mut given = Vec::new();
        let mut waiting = Vec::new();
        for (index, argument) in std::mem::take(&mut site.arguments).into_iter().enumerate() {
            let position = applied.positions[index];
            let parameter = &shape.parameters[position];
            if let Some(name) = argument.name {
                self.mention_parameter(name, parameter);
            }
            let (is_whole_array, wanted) =
                (is_whole_array(parameter, &argument), self.wanted_type(applied, parameter, &argument));
            let value = match argument.value {
                Operand::Checked(value) if applied.places.contains(&index) => self.pass_place(value),
                Operand::Checked(value) => value,
                Operand::Waiting(syntax) => {
                    waiting.push((index, syntax, wanted, parameter.is_inlined));
                    self.error(syntax.span)
                }
            };
            if parameter.is_inlined {
                self.accept_inlined(&value);
            }
            given.push(Given { position, value, is_whole_array });
        }
        // Taken from the end, so that a long list of closures is linear.
        waiting.reverse();
        while !waiting.is_empty() {
            let mut soonest = waiting.iter().enumerate().rev().take(8);
            let ready = soonest
                .find(|&(_, &(_, syntax, wanted, _))| self.is_ready(syntax, wanted))
                .map(|(index, _)| index);
            let (index, syntax, wanted, is_inlined) = waiting.remove(ready.unwrap_or(waiting.len() - 1));
            given[index].value = self.function_argument(syntax, wanted, label, is_inlined);
        }
        given
    }

    /// Arguments are evaluated as written. Where that is not the order of the parameters, or a default needs
    /// them, they are saved in `before`.
    fn order_arguments(
        &mut self,
        function: FunctionId,
        applied: &Applied,
        mut arguments: Vec<Expr>,
        given: Vec<Given>,
        before: &mut Vec<Expr>,
        span: Span,
    ) -> Vec<Expr> {
        let shape = self.shape(function);
        let mut by_position: Vec<Vec<Given>> = shape.parameters.iter().map(|_| Vec::new()).collect();
        let is_absent = |index: usize| !applied.positions.contains(&index);
        let defaults: Vec<_> = (0..by_position.len())
            .map(|it| if is_absent(it) { self.default_of(function, it) } else { None })
            .collect();
        let must_save = !applied.positions.is_sorted() || defaults.iter().any(Option::is_some);
        if must_save {
            arguments = arguments.into_iter().map(|receiver| self.saved(receiver, before)).collect();
        }
        for mut given in given {
            if must_save {
                given.value = self.saved(given.value, before);
            }
            by_position[given.position].push(given);
        }
        let mut for_defaults = if must_save { arguments.clone() } else { Vec::new() };
        for ((parameter, mut given), default) in shape.parameters.iter().zip(by_position).zip(defaults) {
            let ty = applied.instance.substitute(self, parameter.ty, Variance::In);
            let mut value = match default {
                Some(default) => self.default_value(default, function, applied, for_defaults.clone(), span),
                None if parameter.is_vararg => self.vararg_array(given, ty, span),
                None => given.remove(0).value,
            };
            if must_save && !parameter.is_inlined {
                value = self.saved(value, before);
                for_defaults.push(value.clone());
            }
            arguments.push(value);
        }
        arguments.shrink_to_fit();
        arguments
    }

    /// The default may belong to a function that `function` overrides, with other type parameters.
    fn default_value(
        &mut self,
        default: FunctionId,
        function: FunctionId,
        applied: &Applied,
        earlier: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let own = applied.instance.function_arguments();
        let type_arguments = match self.declared.functions[default].source {
            Source::Default(original, _) if original != function => {
                let seen = self.arguments_as_member(self.functions[function].owner, original, function);
                seen.into_iter()
                    .map(|ty| self.types.substitute(ty, &self.functions[function].generics, &own))
                    .collect()
            }
            _ => own,
        };
        let mut value = self.call_of(default, type_arguments.clone(), earlier, span);
        let declared = self.result_type(default);
        value.ty = self.substitute_projected(
            declared,
            &self.functions[default].generics,
            &type_arguments,
            Variance::Out,
        );
        value
    }

    fn vararg_array(&mut self, given: Vec<Given>, item: Type, span: Span) -> Expr {
        let ty = self.array_of(item);
        let mut pieces = Vec::new();
        let mut singles = Vec::new();
        for Given { value, is_whole_array, .. } in given {
            if !is_whole_array {
                singles.push(value);
                continue;
            }
            if !singles.is_empty() {
                pieces.push(Expr::new(ExprKind::Array(std::mem::take(&mut singles)), ty, span));
            }
            pieces.push(value);
        }
        let rest = Expr::new(ExprKind::Array(singles), ty, span);
        if pieces.is_empty() {
            return rest;
        }
        pieces.push(rest);
        let pieces = Expr::new(ExprKind::Array(pieces), self.array_of(ty), span);
        self.call_hook("并组", &[item], vec![pieces], span)
    }

    /// `回重写(…)`: the function's arguments, with those that are not given kept as they are.
    pub(in crate::check::body) fn rewritten_arguments(
        &mut self,
        written: &'a [ast::Argument],
        current: &[LocalId],
        span: Span,
    ) -> Expr {
        let function = self.function();
        let shape = self.shape(function);
        let first = current.len() - shape.parameters.len();
        let mut arguments: Vec<_> = current.iter().map(|&local| self.local(local, glue(span))).collect();
        let mut before = Vec::new();
        let mut is_given = vec![false; shape.parameters.len()];
        for (index, argument) in written.iter().enumerate() {
            let position = match argument.name {
                Some(name) => {
                    shape.parameters.iter().position(|parameter| parameter.name.symbol == name.symbol)
                }
                None => Some(index).filter(|&index| index < shape.parameters.len()),
            };
            let name = argument.name.unwrap_or_else(|| named("", argument.value.span));
            let callee = self.functions[function].name;
            let Some(position) = position else {
                let known: Vec<_> = shape.parameters.iter().map(|parameter| parameter.name.symbol).collect();
                return self.refuse(match argument.name {
                    Some(name) => message::unknown_argument(name, callee, &known),
                    None => message::surplus_argument(name.span, callee, known.len(), None),
                });
            };
            if std::mem::replace(&mut is_given[position], true) {
                return self.refuse(message::repeated_argument(Name {
                    span: name.span,
                    ..shape.parameters[position].name
                }));
            }
            let value = self.typed(&argument.value, self.locals[current[first + position]].ty);
            arguments[first + position] = self.saved(value, &mut before);
        }
        self.after(before, Expr::new(ExprKind::Restart(arguments), self.builtins.nothing, span))
    }
}
