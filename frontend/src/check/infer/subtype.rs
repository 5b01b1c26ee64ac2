//! Whether one type is a subtype of another, and what that asks of the variables in them.

use super::{Change, Side, Solver};
use crate::check::prelude::*;

/// Inheritance that nests a class in its own supertype's arguments can make a test grow for ever.
const DEEPEST_TEST: u32 = 4000;

impl Solver<'_> {
    /// On failure some bounds may have been added already; [`Solver::attempt`] undoes them.
    pub fn subtype(&mut self, sub: Type, sup: Type) -> bool {
        let (sub, sup) = (self.resolve(sub), self.resolve(sup));
        if sub == sup || sup == self.program.builtins.anything {
            return true;
        }
        if self.state.depth > DEEPEST_TEST {
            return false;
        }
        self.state.depth += 1;
        let holds = self.distinct_subtype(sub, sup);
        self.state.depth -= 1;
        holds
    }

    fn distinct_subtype(&mut self, sub: Type, sup: Type) -> bool {
        let program = self.program;
        let builtins = &program.builtins;
        if let Some(value) = self.literal(sub) {
            return self.literal_fits(sub, value, sup);
        }
        match (program.types.kind(sub), program.types.kind(sup)) {
            (TypeKind::Error, _) | (_, TypeKind::Error) => {
                self.give_up_on(sub);
                self.give_up_on(sup);
                true
            }
            (TypeKind::Nullable(inner), TypeKind::Variable(above)) => {
                self.bound(above, Side::Lower, builtins.null) && self.subtype(inner, sup)
            }
            (TypeKind::Variable(below), TypeKind::Variable(above)) => {
                self.bound(below, Side::Upper, sup) && self.bound(above, Side::Lower, sub)
            }
            (_, TypeKind::Variable(above)) => self.bound(above, Side::Lower, sub),
            (TypeKind::Variable(_), TypeKind::Nullable(inner)) if inner == sub => true,
            (TypeKind::Variable(below), _) => self.bound(below, Side::Upper, sup),
            (_, TypeKind::Intersection(parts)) => parts.iter().all(|&part| self.subtype(sub, part)),
            (TypeKind::Nullable(inner), TypeKind::Nullable(_)) => self.subtype(inner, sup),
            (TypeKind::Nullable(_), _) => false,
            (_, TypeKind::Nullable(inner)) => self.subtype(program.not_null(sub), inner),
            _ if sub == builtins.nothing => true,
            (TypeKind::Intersection(parts), _) => {
                let fits = |solver: &mut Self, part, sup| solver.attempt(|solver| solver.subtype(part, sup));
                let relaxed = if program.admits_null(sub) { sup } else { program.types.nullable(sup) };
                parts.iter().any(|&part| match program.types.kind(part) {
                    TypeKind::Parameter(parameter) if part != sup => {
                        let bounds = &program.type_parameters[parameter].bounds;
                        bounds.iter().any(|&bound| fits(self, bound, relaxed))
                    }
                    _ => fits(self, part, sup),
                })
            }
            (TypeKind::Parameter(parameter), _) => {
                let bounds = &program.type_parameters[parameter].bounds;
                bounds.iter().any(|&bound| self.attempt(|solver| solver.subtype(bound, sup)))
            }
            _ if sup == builtins.any => true,
            (TypeKind::Class(..), TypeKind::Class(class, wanted)) => {
                program.supertype(sub, class).is_some_and(|seen| {
                    let arguments = program.types.arguments(seen);
                    (0..wanted.len())
                        .all(|index| self.argument_fits(class, index, arguments[index], wanted[index]))
                })
            }
            (
                TypeKind::Function { parameters, result, .. },
                TypeKind::Function { parameters: given, result: wanted, .. },
            ) => {
                parameters.len() == given.len()
                    && given.iter().zip(parameters.iter()).all(|(&given, &taken)| self.subtype(given, taken))
                    && self.subtype(result, wanted)
            }
            _ => false,
        }
    }

    /// Whether one argument of a class lies within what the wanted type has in that position.
    fn argument_fits(&mut self, class: ClassId, index: usize, given: Type, wanted: Type) -> bool {
        let program = self.program;
        let generics = &program.classes[class].generics;
        let declared = program.type_parameters[generics[index]].variance;
        let (variance, wanted) = match program.types.kind(wanted) {
            TypeKind::Star => return true,
            TypeKind::Projection(variance, inner) => (variance, inner),
            _ => (declared, wanted),
        };
        let upper_limit = || program.upper_limit(generics[index], generics);
        let (lowest, highest) = match program.types.kind(given) {
            TypeKind::Star => (program.builtins.nothing, upper_limit()),
            TypeKind::Projection(Variance::In, inner) => (inner, upper_limit()),
            TypeKind::Projection(_, inner) => (program.builtins.nothing, inner),
            _ if variance == Variance::Invariant => return self.equate(given, wanted),
            _ => (given, given),
        };
        match variance {
            Variance::Out => self.subtype(highest, wanted),
            Variance::In => self.subtype(wanted, lowest),
            // The unknown type behind a projection is taken as its limit; what goes in is tested when it runs.
            Variance::Invariant => {
                self.variable(self.resolve(wanted)).is_some() && self.equate(highest, wanted)
            }
        }
    }

    pub fn equate(&mut self, left: Type, right: Type) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let types = &self.program.types;
        match (types.kind(left), types.kind(right)) {
            _ if left == right => true,
            (TypeKind::Variable(_), TypeKind::Variable(_)) => {
                self.subtype(left, right) && self.subtype(right, left)
            }
            (TypeKind::Variable(variable), _) if !self.open_variables(right).contains(&variable) => {
                self.solve(variable, right)
            }
            (_, TypeKind::Variable(variable)) if !self.open_variables(left).contains(&variable) => {
                self.solve(variable, left)
            }
            (TypeKind::Class(first, these), TypeKind::Class(second, those)) => {
                first == second
                    && these.iter().zip(those.iter()).all(|(&this, &that)| self.equate(this, that))
            }
            (TypeKind::Projection(first, this), TypeKind::Projection(second, that)) => {
                first == second && self.equate(this, that)
            }
            (TypeKind::Nullable(this), TypeKind::Nullable(that))
                if self.attempt(|it| it.equate(this, that)) =>
            {
                true
            }
            (TypeKind::Star | TypeKind::Projection(..), _)
            | (_, TypeKind::Star | TypeKind::Projection(..)) => false,
            _ => self.subtype(left, right) && self.subtype(right, left),
        }
    }

    fn literal_fits(&mut self, literal: Type, value: i64, wanted: Type) -> bool {
        let program = self.program;
        let Some(variable) = self.variable(literal) else { return false };
        match program.types.kind(wanted) {
            TypeKind::Variable(above) => self.bound(above, Side::Lower, literal),
            TypeKind::Nullable(inner) => self.subtype(literal, inner),
            _ if program.is_integer(wanted) => {
                program.integer_fits(value, wanted) && self.solve(variable, wanted)
            }
            // Which 可比 a literal is depends on the type it ends up with.
            TypeKind::Class(class, _) => {
                program.supertype(program.builtins.int, class).is_some()
                    && self.bound(variable, Side::Upper, wanted)
            }
            _ => self.subtype(program.builtins.int, wanted),
        }
    }

    /// Adds a bound, and requires every lower bound of the variable to be below every upper one.
    fn bound(&mut self, variable: Variable, side: Side, bound: Type) -> bool {
        if !self.state.known_bounds.insert((variable, side, bound)) {
            return true;
        }
        self.state.variables[variable].bounds_mut(side).push(bound);
        self.state.log.push(Change::Bounded(variable, side));
        match side {
            Side::Lower => {
                self.bounds(variable, Side::Upper).into_iter().all(|upper| self.subtype(bound, upper))
            }
            Side::Upper => {
                self.bounds(variable, Side::Lower).into_iter().all(|lower| self.subtype(lower, bound))
            }
        }
    }

    /// Gives a variable its solution, which must lie between its bounds.
    pub(super) fn solve(&mut self, variable: Variable, solution: Type) -> bool {
        self.state.variables[variable].solution = Some(solution);
        self.state.log.push(Change::Solved(variable));
        solution == self.program.builtins.error
            || self.bounds(variable, Side::Lower).into_iter().all(|lower| self.subtype(lower, solution))
                && self.bounds(variable, Side::Upper).into_iter().all(|upper| self.subtype(solution, upper))
    }

    /// Closes the variables in a type that took part in a mistake, so that they cause no second error.
    pub fn give_up_on(&mut self, ty: Type) {
        for variable in self.open_variables(ty) {
            if self.state.variables[variable].solution.is_none() {
                self.solve(variable, self.program.builtins.error);
                for bound in [Side::Lower, Side::Upper]
                    .into_iter()
                    .flat_map(|side| self.bounds(variable, side))
                    .collect::<Vec<_>>()
                {
                    self.give_up_on(bound);
                }
            }
        }
    }
}

impl Program {
    pub(in crate::check) fn is_integer(&self, ty: Type) -> bool {
        let builtins = &self.builtins;
        [builtins.int, builtins.long, builtins.short, builtins.byte].contains(&ty)
    }

    pub(in crate::check) fn integer_fits(&self, value: i64, ty: Type) -> bool {
        let builtins = &self.builtins;
        ty == builtins.long
            || ty == builtins.int && i32::try_from(value).is_ok()
            || ty == builtins.short && i16::try_from(value).is_ok()
            || ty == builtins.byte && i8::try_from(value).is_ok()
    }
}
