//! Whether a candidate accepts a site's receiver and arguments, and which of several does so best.

use super::candidates::{Candidate, Makes, Receiver};
use super::{Argument, Operand, Purpose, Site};
use crate::check::body::Checker;
use crate::check::infer::Origin;
use crate::check::prelude::*;

/// A candidate that applies, and how.
pub struct Applied {
    pub candidate: Candidate,
    pub instance: Instance,
    /// For each argument, the position of its parameter.
    pub positions: Vec<usize>,
    /// The arguments that are passed as `取置`.
    pub places: Vec<usize>,
    pub receiver_is_place: bool,
    defaults_used: usize,
}

/// A function's type parameters with their arguments at one call.
#[derive(Default)]
pub struct Instance {
    /// The function's generics, and then its `我属` if it has one.
    generics: Vec<TypeParameterId>,
    arguments: Vec<Type>,
    has_self: bool,
}

/// Why a candidate does not apply, from the farthest miss to the nearest.
#[derive(Clone, Copy)]
pub enum Mismatch {
    Receiver,
    /// A function where a value is wanted, or the other way round.
    Kind,
    NeedsOuter,
    TypeArgumentCount,
    Surplus(usize),
    UnknownName(usize),
    Repeated(usize),
    MisplacedSpread(usize),
    UnnamedAfterNamed(usize),
    Missing(usize),
    Bound {
        parameter: TypeParameterId,
        given: Type,
        bound: Type,
    },
    Argument(usize, Type),
}

impl Instance {
    pub fn substitute(&self, program: &Program, ty: Type, position: Variance) -> Type {
        program.substitute_projected(ty, &self.generics, &self.arguments, position)
    }

    pub fn function_arguments(&self) -> Vec<Type> {
        self.arguments[..self.arguments.len() - usize::from(self.has_self)].to_vec()
    }
}

impl<'a> Checker<'_, 'a> {
    /// Adds the constraints under which the candidate applies. The caller undoes them if it does not.
    pub(super) fn apply(&mut self, candidate: &Candidate, site: &Site<'a>) -> Result<Applied, Mismatch> {
        let mut applied = self.apply_receivers(candidate, site)?;
        match (candidate.item, site.purpose) {
            (Item::Function(_), Purpose::Value) => return Err(Mismatch::Kind),
            (Item::Function(function), _) => self.apply_arguments(function, site, &mut applied)?,
            (_, Purpose::Operator) => return Err(Mismatch::Receiver),
            (Item::Class(_) | Item::Alias(_), Purpose::Value)
                if self.object_named_by(candidate.item, site.span).is_none() =>
            {
                return Err(Mismatch::Kind);
            }
            (_, Purpose::Value) => {}
            (_, Purpose::Call) => self.apply_value(&applied, site)?,
        }
        Ok(applied)
    }

    pub(super) fn takes_receivers(&mut self, candidate: &Candidate, site: &Site<'a>) -> bool {
        let snapshot = self.inference.snapshot();
        let is_refused = matches!(self.apply_receivers(candidate, site), Err(Mismatch::Receiver));
        self.inference.roll_back(snapshot);
        !is_refused
    }

    fn apply_receivers(&mut self, candidate: &Candidate, site: &Site<'a>) -> Result<Applied, Mismatch> {
        let (positions, places, instance) = Default::default();
        let mut applied = Applied {
            candidate: candidate.clone(),
            instance,
            positions,
            places,
            receiver_is_place: false,
            defaults_used: 0,
        };
        let Some(function) = self.function_of(candidate.item) else { return Ok(applied) };
        let shape = self.shape(function);
        let (instance, written_fit) = self.instantiate(function, candidate, site)?;
        applied.instance = instance;
        if let (Some(wanted), Some(receiver)) =
            (shape.receiver, receiver_value(candidate.extension.as_ref(), site))
        {
            let wanted = applied.instance.substitute(self, wanted, Variance::In);
            applied.receiver_is_place = self.accepts(receiver, wanted).ok_or(Mismatch::Receiver)?;
        }
        written_fit.map(|()| applied)
    }

    /// Gives each of the function's type parameters an argument or a variable. A fault in the written ones is
    /// returned apart, since it matters only if the receiver fits.
    fn instantiate(
        &mut self,
        function: FunctionId,
        candidate: &Candidate,
        site: &Site<'a>,
    ) -> Result<(Instance, Result<(), Mismatch>), Mismatch> {
        let FunctionInfo { inferred_from, written_from, self_type, .. } = self.declared.functions[function];
        let mut generics = self.functions[function].generics.clone();
        let mut arguments = self.fixed_arguments(function, candidate, site)?;
        let written =
            if let Some(Makes::Alias(_)) = candidate.makes { &[][..] } else { &site.type_arguments };
        let first_written =
            [written_from, inferred_from].into_iter().find(|first| first + written.len() == generics.len());
        for (index, &generic) in generics.iter().enumerate().skip(inferred_from) {
            arguments.push(match first_written.filter(|&first| first <= index) {
                Some(first) => written[index - first],
                None => self.solver().fresh(Origin::Argument(generic), site.span),
            });
        }
        let mut fit = if written.is_empty() || first_written.is_some() {
            Ok(())
        } else {
            Err(Mismatch::TypeArgumentCount)
        };
        for (&parameter, &given) in generics.iter().zip(&arguments).skip(inferred_from) {
            for bound in self.type_parameters[parameter].bounds.clone() {
                let bound = self.substitute_projected(bound, &generics, &arguments, Variance::Out);
                if !self.fits(given, bound) {
                    fit = Err(Mismatch::Bound { parameter, given, bound });
                }
            }
            self.solver().end_declared_bounds(given);
        }
        if let Some(makes) = candidate.makes {
            let made = self.made_type(makes, site)?;
            for (&argument, &wanted) in
                arguments.iter().zip(self.types.arguments(made).iter()).skip(inferred_from)
            {
                self.solver().equate(argument, wanted);
            }
        }
        if let (Some(self_type), Some(receiver)) =
            (self_type, receiver_value(candidate.extension.as_ref().or(candidate.dispatch.as_ref()), site))
        {
            // After `亲` the receiver is still `我`.
            let this = if let (true, ExprKind::Cast(this, _)) = (site.is_super, &receiver.kind) {
                this
            } else {
                receiver
            };
            generics.push(self_type);
            arguments.push(this.ty);
            return Ok((Instance { generics, arguments, has_self: true }, fit));
        }
        Ok((Instance { generics, arguments, has_self: false }, fit))
    }

    /// The type arguments that come from the receiver's class, or from the code around a local function.
    fn fixed_arguments(
        &self,
        function: FunctionId,
        candidate: &Candidate,
        site: &Site<'a>,
    ) -> Result<Vec<Type>, Mismatch> {
        let Function { owner, kind, generics, .. } = &self.functions[function];
        let fixed = &generics[..self.declared.functions[function].inferred_from];
        let Some(mut class) = *owner else { return Ok(self.identity(fixed)) };
        if *kind == FunctionKind::Constructor {
            let info = &self.declared.classes[class];
            let Some(outer) = info.outer_field.and(info.access.class) else {
                return Ok(self.identity(fixed));
            };
            class = outer;
        }
        let receiver = receiver_value(candidate.dispatch.as_ref(), site).ok_or(Mismatch::NeedsOuter)?;
        Ok(self.types.arguments(self.view_as(receiver.ty, class).ok_or(Mismatch::Receiver)?).to_vec())
    }

    fn made_type(&mut self, makes: Makes, site: &Site<'a>) -> Result<Type, Mismatch> {
        let alias = match makes {
            Makes::Type(ty) => return Ok(ty),
            Makes::Alias(alias) => alias,
        };
        let (generics, ty) = (self.own_generics(Item::Alias(alias)), self.alias_type(alias));
        let arguments = match site.type_arguments.len() {
            0 => generics
                .iter()
                .map(|&generic| self.solver().fresh(Origin::Argument(generic), site.span))
                .collect(),
            count if count == generics.len() => site.type_arguments.clone(),
            _ => return Err(Mismatch::TypeArgumentCount),
        };
        Ok(self.types.substitute(ty, &generics, &arguments))
    }

    /// Whether the value can be passed where `wanted` is, and if so whether as a place.
    pub(super) fn accepts(&mut self, value: &Expr, wanted: Type) -> Option<bool> {
        if self.fits(value.ty, wanted) {
            return Some(false);
        }
        let (inner, own) = (self.wanted_place(value, wanted)?, self.place_type(value)?);
        self.solver().attempt(|solver| solver.equate(own, inner)).then_some(true)
    }

    fn apply_arguments(
        &mut self,
        function: FunctionId,
        site: &Site<'a>,
        applied: &mut Applied,
    ) -> Result<(), Mismatch> {
        let shape = self.shape(function);
        applied.positions = match_arguments(&shape.parameters, &site.arguments)?;
        for (index, parameter) in shape.parameters.iter().enumerate() {
            if !applied.positions.contains(&index) {
                match self.default_of(function, index) {
                    Some(_) => applied.defaults_used += 1,
                    None if parameter.is_vararg => {}
                    None => return Err(Mismatch::Missing(index)),
                }
            }
        }
        for (index, argument) in site.arguments.iter().enumerate() {
            let wanted = self.wanted_type(applied, &shape.parameters[applied.positions[index]], argument);
            match self.accepts_argument(argument, wanted) {
                Some(true) => applied.places.push(index),
                Some(false) => {}
                None => return Err(Mismatch::Argument(index, wanted)),
            }
        }
        Ok(())
    }

    pub(super) fn accepts_argument(&mut self, argument: &Argument<'a>, wanted: Type) -> Option<bool> {
        match &argument.value {
            Operand::Checked(value) => self.accepts(value, wanted),
            Operand::Waiting(syntax) => self.may_be_function(syntax, wanted).then_some(false),
        }
    }

    pub(super) fn wanted_type(&self, applied: &Applied, parameter: &Parameter, argument: &Argument) -> Type {
        let ty = applied.instance.substitute(self, parameter.ty, Variance::In);
        if is_whole_array(parameter, argument) {
            self.array_of(self.types.projection(Variance::Out, ty))
        } else {
            ty
        }
    }

    /// The one candidate that is at least as specific as every other.
    pub(super) fn most_specific<'c>(&mut self, applicable: &'c [Applied]) -> Option<&'c Applied> {
        let mut best: Vec<_> = applicable.iter().collect();
        keep_least(&mut best, |it| it.places.len() + usize::from(it.receiver_is_place));
        let rivals = best.clone();
        best.retain(|&one| {
            rivals.iter().all(|&other| std::ptr::eq(one, other) || self.is_as_specific(one, other))
        });
        let is_generic = |it: &Applied| {
            self.function_of(it.candidate.item).is_some_and(|it| {
                self.functions[it].generics.len() > self.declared.functions[it].inferred_from
            })
        };
        if best.is_empty() {
            // As in Kotlin, a plain function beats a generic one when neither is the more specific.
            best = rivals.iter().copied().filter(|&it| !is_generic(it)).collect();
        }
        keep_least(&mut best, |it| usize::from(is_generic(it)));
        let has_vararg = |it: &Applied| {
            let shape =
                self.function_of(it.candidate.item).and_then(|it| self.declared.functions[it].shape.as_ref());
            shape.is_some_and(|shape| shape.parameters.iter().any(|parameter| parameter.is_vararg))
        };
        keep_least(&mut best, |it| usize::from(has_vararg(it)));
        keep_least(&mut best, |it| it.defaults_used);
        match best[..] {
            [only] => Some(only),
            // Two sides of an intersection may offer the same member.
            [first, second]
                if first.candidate.dispatch.is_some() && self.are_from_different_classes(first, second) =>
            {
                Some(first)
            }
            _ => None,
        }
    }

    fn are_from_different_classes(&self, first: &Applied, second: &Applied) -> bool {
        let owner =
            |it: &Applied| self.function_of(it.candidate.item).map(|function| self.functions[function].owner);
        owner(first) != owner(second)
    }

    /// Whether `other` could be called with whatever `one` takes.
    fn is_as_specific(&mut self, one: &Applied, other: &Applied) -> bool {
        let snapshot = self.inference.snapshot();
        let (narrow, wide) = (self.compared_types(one, false), self.compared_types(other, true));
        let (int, long) = (self.builtins.int, self.builtins.long);
        let holds = narrow.into_iter().zip(wide).all(|(narrow, wide)| {
            // An integer literal prefers 数, and then 长数.
            let (plain_narrow, plain_wide) = (self.types.without_null(narrow), self.types.without_null(wide));
            let is_preferred = plain_narrow != plain_wide
                && self.is_integer(plain_wide)
                && (plain_narrow == int || plain_narrow == long && plain_wide != int);
            is_preferred || self.fits(narrow, wide)
        });
        self.inference.roll_back(snapshot);
        holds
    }

    /// The declared types that a candidate's receiver and arguments go to, with its own generics open or not.
    fn compared_types(&mut self, applied: &Applied, open: bool) -> Vec<Type> {
        let Some(function) = self.function_of(applied.candidate.item) else { return Vec::new() };
        let (shape, generics) = (self.shape(function), self.functions[function].generics.clone());
        let (first, span) = (self.declared.functions[function].inferred_from, self.functions[function].span);
        let mut arguments = applied.instance.arguments[..first].to_vec();
        for &generic in &generics[first..] {
            arguments.push(if open {
                self.solver().fresh(Origin::Argument(generic), span)
            } else {
                self.types.parameter(generic)
            });
        }
        for (&generic, &argument) in generics.iter().zip(&arguments).skip(first).filter(|_| open) {
            for bound in self.type_parameters[generic].bounds.clone() {
                self.fits(argument, self.types.substitute(bound, &generics, &arguments));
            }
        }
        let declared =
            shape.receiver.into_iter().chain(applied.positions.iter().map(|&it| shape.parameters[it].ty));
        declared.map(|ty| self.substitute_projected(ty, &generics, &arguments, Variance::In)).collect()
    }
}

pub fn receiver_value<'s>(receiver: Option<&'s Receiver>, site: &'s Site) -> Option<&'s Expr> {
    match receiver? {
        Receiver::Written => site.receiver.as_ref(),
        Receiver::Implicit(value) => Some(value),
    }
}

/// Whether the argument gives a `许多` parameter many items at once.
pub fn is_whole_array(parameter: &Parameter, argument: &Argument) -> bool {
    parameter.is_vararg && (argument.is_spread || argument.name.is_some())
}

fn keep_least(applicable: &mut Vec<&Applied>, cost: impl Fn(&Applied) -> usize) {
    let least = applicable.iter().map(|it| cost(it)).min();
    applicable.retain(|it| Some(cost(it)) == least);
}

/// The position of the parameter that each argument goes to.
pub fn match_arguments(parameters: &[Parameter], arguments: &[Argument]) -> Result<Vec<usize>, Mismatch> {
    let mut is_filled = vec![false; parameters.len()];
    // Where the next unnamed argument goes, as long as the named ones have kept their places.
    let mut next = Some(0);
    let mut positions = Vec::with_capacity(arguments.len());
    for (index, argument) in arguments.iter().enumerate() {
        let position = match argument.name {
            Some(name) => {
                let position = parameters
                    .iter()
                    .position(|it| it.name.symbol == name.symbol)
                    .ok_or(Mismatch::UnknownName(index))?;
                next = next.filter(|&next| next == position).map(|next| next + 1);
                position
            }
            None if argument.is_last => parameters.len().checked_sub(1).ok_or(Mismatch::Surplus(index))?,
            None => {
                let position = next.ok_or(Mismatch::UnnamedAfterNamed(index))?;
                let parameter = parameters.get(position).ok_or(Mismatch::Surplus(index))?;
                next = Some(position + usize::from(!parameter.is_vararg || argument.is_all_items));
                position
            }
        };
        if std::mem::replace(&mut is_filled[position], true)
            && (argument.name.is_some() || !parameters[position].is_vararg)
        {
            return Err(if argument.name.is_some() {
                Mismatch::Repeated(index)
            } else {
                Mismatch::Surplus(index)
            });
        }
        if argument.is_spread && !parameters[position].is_vararg {
            return Err(Mismatch::MisplacedSpread(index));
        }
        positions.push(position);
    }
    Ok(positions)
}
