//! Chooses a type for a variable once all that bears on it is known.

use super::{Failure, Origin, Side, Solver};
use crate::check::prelude::*;

/// How many of a variable's bounds are compared with all the others. More would make long lists quadratic.
const BOUNDS_TRIED: usize = 4;

impl Solver<'_> {
    /// Fixes every variable made since there were `count`, the outermost first, since those know most.
    pub fn fix_since(&mut self, count: usize) {
        let first = self.state.unfixed.partition_point(|variable| (variable.as_u32() as usize) < count);
        let open: Vec<_> = self.state.unfixed.drain(first..).rev().collect();
        let is_literal =
            |solver: &Self, it: Variable| matches!(solver.state.variables[it].origin, Origin::Literal(_));
        for &variable in &open {
            if !is_literal(self, variable) && self.is_informed(variable) {
                self.fix(variable);
            }
        }
        open.into_iter().for_each(|variable| self.fix(variable));
    }

    /// Fixes the variables in a type, and gives what it then is.
    pub fn fix_type(&mut self, ty: Type) -> Type {
        self.open_variables(ty).into_iter().for_each(|variable| self.fix(variable));
        self.resolve(ty)
    }

    /// Whether something is known about each variable in the type.
    pub fn can_fix(&self, ty: Type) -> bool {
        self.open_variables(ty).into_iter().all(|variable| self.is_informed(variable))
    }

    fn is_informed(&self, variable: Variable) -> bool {
        let unknown = &self.state.variables[variable];
        unknown.solution.is_some()
            || matches!(unknown.origin, Origin::Literal(_))
            || unknown.lower.iter().any(|&lower| self.is_telling(self.resolve(lower)))
            || unknown
                .upper
                .iter()
                .skip(unknown.declared_bounds)
                .any(|&upper| self.is_closed(self.resolve(upper)))
    }

    /// A bound that is a bare variable says nothing by itself: its own bounds have been passed on.
    fn is_telling(&self, bound: Type) -> bool {
        self.variable(bound).is_none() || self.literal(bound).is_some()
    }

    fn is_closed(&self, ty: Type) -> bool {
        !self.program.types.contents(ty).variables
    }

    fn fix(&mut self, variable: Variable) {
        let unknown = &mut self.state.variables[variable];
        if unknown.solution.is_some() || unknown.is_being_fixed {
            return;
        }
        unknown.is_being_fixed = true;
        let (origin, span) = (unknown.origin, unknown.span);
        let from_below = match origin {
            Origin::Literal(_) => Some(self.program.builtins.int),
            _ => self.choose_from_below(variable),
        };
        let builtins = &self.program.builtins;
        // 断止 and 断止? say little, so for a type argument what is wanted from above comes first.
        let is_weak = !matches!(origin, Origin::Join)
            && from_below.is_some_and(|it| it == builtins.nothing || it == builtins.null);
        let is_solved = self.state.variables[variable].solution.is_some()
            || !is_weak && self.try_solution(variable, from_below)
            || self.solve_from_above(variable, from_below.is_none())
            || is_weak && self.try_solution(variable, from_below);
        if !is_solved {
            let upper = self.bounds(variable, Side::Upper).into_iter().find(|&upper| self.is_telling(upper));
            let conflict = from_below.zip(upper).map(|(lower, upper)| (lower, self.describe(upper, true)));
            self.state.failures.push(Failure { origin, span, conflict });
            self.give_up_on(self.program.types.intern(TypeKind::Variable(variable)));
        }
        self.state.variables[variable].is_being_fixed = false;
    }

    fn try_solution(&mut self, variable: Variable, solution: Option<Type>) -> bool {
        solution.is_some_and(|solution| self.attempt(|solver| solver.solve(variable, solution)))
    }

    fn solve_from_above(&mut self, variable: Variable, is_last_resort: bool) -> bool {
        let closed_uppers = |solver: &Self| {
            let uppers =
                solver.bounds(variable, Side::Upper).into_iter().filter(|&upper| solver.is_closed(upper));
            uppers.reduce(|left, right| solver.program.intersect(left, right))
        };
        if is_last_resort && closed_uppers(self).is_none() {
            for upper in self.bounds(variable, Side::Upper) {
                if self.can_fix(upper) {
                    self.fix_type(upper);
                }
            }
        }
        self.state.variables[variable].solution.is_some() || self.try_solution(variable, closed_uppers(self))
    }

    /// The least type above the variable's lower bounds.
    fn choose_from_below(&mut self, variable: Variable) -> Option<Type> {
        let (program, builtins) = (self.program, &self.program.builtins);
        let mut lowers = self.bounds(variable, Side::Lower);
        lowers.retain(|&lower| self.is_telling(lower));
        if lowers.is_empty() {
            return None;
        }
        let is_nullable = lowers.iter().any(|&lower| program.types.is_marked_nullable(lower));
        let finish = |ty| Some(if is_nullable { program.types.nullable(ty) } else { ty });
        lowers.iter_mut().for_each(|lower| *lower = program.types.without_null(*lower));
        lowers.retain(|&lower| lower != builtins.nothing);

        // One bound is often above all the rest, and then it also settles what is still open in them.
        if !lowers.iter().any(|&lower| self.is_closed(lower))
            && let Some(&first) =
                lowers.iter().find(|&&lower| self.literal(lower).is_none() && self.can_fix(lower))
        {
            self.fix_type(first);
        }
        let closed = lowers.iter().map(|&lower| self.resolve(lower)).filter(|&lower| self.is_closed(lower));
        for leader in closed.take(BOUNDS_TRIED).collect::<Vec<_>>() {
            if self.attempt(|solver| lowers.iter().all(|&lower| solver.subtype(lower, leader))) {
                return finish(leader);
            }
        }
        for &lower in &lowers {
            for &other in lowers.iter().take(BOUNDS_TRIED) {
                self.borrow_arguments(lower, other);
            }
        }
        let fixed: Vec<_> = lowers.iter().map(|&lower| self.fix_type(lower)).collect();
        let closed: Vec<_> = fixed.into_iter().filter(|&lower| self.is_closed(lower)).collect();
        finish(program.common_supertype(&closed))
    }

    /// Lets a type argument of which nothing is known follow its counterpart in a sibling branch.
    fn borrow_arguments(&mut self, open: Type, other: Type) {
        let (program, open, other) = (self.program, self.resolve(open), self.resolve(other));
        if open == other || self.can_fix(open) {
            return;
        }
        if self.variable(open).is_some() {
            self.attempt(|solver| solver.subtype(other, open));
        }
        let Some(class) = program.types.class_of(open) else { return };
        for &(ancestor, _) in program.ancestors(class) {
            if let (Some(mine), Some(theirs)) =
                (program.supertype(open, ancestor), program.supertype(other, ancestor))
            {
                let (mine, theirs) = (program.types.arguments(mine), program.types.arguments(theirs));
                for (&mine, &theirs) in mine.iter().zip(theirs.iter()) {
                    if mine != open && !program.types.is_projected(theirs) {
                        self.borrow_arguments(mine, theirs);
                    }
                }
            }
        }
    }
}
