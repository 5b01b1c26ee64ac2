//! Subtyping and type inference.
//!
//! An unknown type is a variable with lower and upper bounds. Asking whether one type is a subtype of another
//! adds to those bounds, and every change is logged so that a failed attempt can be undone. An integer literal
//! is a variable too, which is how `1` becomes a 长数 where one is wanted.

mod common;
mod solve;
mod subtype;

use std::ops::{Index, IndexMut};

use super::prelude::*;

#[derive(Default)]
pub struct Inference {
    variables: Vec<Unknown>,
    /// The variables that no [`Solver::fix_since`] has seen yet, oldest first.
    unfixed: Vec<Variable>,
    known_bounds: FxHashSet<(Variable, Side, Type)>,
    log: Vec<Change>,
    /// Variables that had no solution, for the checker to report.
    pub failures: Vec<Failure>,
    /// How deeply subtype tests are nested just now.
    depth: u32,
}

pub struct Unknown {
    origin: Origin,
    span: Span,
    lower: Vec<Type>,
    upper: Vec<Type>,
    /// How many of the upper bounds are just those of the type parameter, which say nothing about this call.
    declared_bounds: usize,
    solution: Option<Type>,
    is_being_fixed: bool,
}

#[derive(Clone, Copy)]
pub enum Origin {
    /// A type argument of a call.
    Argument(TypeParameterId),
    Literal(i64),
    /// The type that several branches or results have in common.
    Join,
}

pub struct Failure {
    pub origin: Origin,
    pub span: Span,
    /// The type that the lower bounds asked for, and the upper bound that it missed.
    pub conflict: Option<(Type, Type)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Lower,
    Upper,
}

enum Change {
    Created,
    Bounded(Variable, Side),
    Solved(Variable),
}

/// A state that inference can be taken back to.
#[derive(Clone, Copy)]
pub struct Snapshot(usize);

/// Inference together with the program whose types it reasons about.
pub struct Solver<'s> {
    pub program: &'s Program,
    pub state: &'s mut Inference,
}

impl Inference {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.log.len())
    }

    pub fn roll_back(&mut self, Snapshot(length): Snapshot) {
        for change in self.log.split_off(length).into_iter().rev() {
            match change {
                Change::Created => {
                    self.variables.pop();
                    self.unfixed.pop_if(|last| last.as_u32() as usize == self.variables.len());
                }
                Change::Solved(variable) => self.variables[variable].solution = None,
                Change::Bounded(variable, side) => {
                    if let Some(bound) = self.variables[variable].bounds_mut(side).pop() {
                        self.known_bounds.remove(&(variable, side, bound));
                    }
                }
            }
        }
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The type with every solved variable replaced by its solution.
    pub fn resolve(&self, types: &Types, ty: Type) -> Type {
        if !types.contents(ty).variables {
            return ty;
        }
        match types.kind(ty) {
            TypeKind::Variable(variable) => {
                self.variables[variable].solution.map_or(ty, |it| self.resolve(types, it))
            }
            _ => types.map_parts(ty, |part| self.resolve(types, part)),
        }
    }
}

impl Index<Variable> for Vec<Unknown> {
    type Output = Unknown;

    fn index(&self, variable: Variable) -> &Unknown {
        &self[variable.as_u32() as usize]
    }
}

impl IndexMut<Variable> for Vec<Unknown> {
    fn index_mut(&mut self, variable: Variable) -> &mut Unknown {
        &mut self[variable.as_u32() as usize]
    }
}

impl Unknown {
    fn bounds_mut(&mut self, side: Side) -> &mut Vec<Type> {
        if side == Side::Lower { &mut self.lower } else { &mut self.upper }
    }
}

impl Solver<'_> {
    pub fn fresh(&mut self, origin: Origin, span: Span) -> Type {
        let unknown = Unknown {
            origin,
            span,
            lower: vec![],
            upper: vec![],
            declared_bounds: 0,
            solution: None,
            is_being_fixed: false,
        };
        self.state.log.push(Change::Created);
        let variable = Variable::from_u32(self.state.variables.len() as u32);
        self.state.variables.push(unknown);
        self.state.unfixed.push(variable);
        self.program.types.intern(TypeKind::Variable(variable))
    }

    /// Notes that the variable has got the bounds of its type parameter, and no others yet.
    pub fn end_declared_bounds(&mut self, ty: Type) {
        if let Some(variable) = self.variable(ty) {
            let unknown = &mut self.state.variables[variable];
            unknown.declared_bounds = unknown.upper.len();
        }
    }

    /// Runs `attempt`, and undoes what it did if it fails.
    pub fn attempt(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let snapshot = self.state.snapshot();
        let succeeded = attempt(self);
        if !succeeded {
            self.state.roll_back(snapshot);
        }
        succeeded
    }

    fn resolve(&self, ty: Type) -> Type {
        self.state.resolve(&self.program.types, ty)
    }

    fn variable(&self, ty: Type) -> Option<Variable> {
        match self.program.types.kind(ty) {
            TypeKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    fn literal(&self, ty: Type) -> Option<i64> {
        match self.state.variables[self.variable(ty)?].origin {
            Origin::Literal(value) => Some(value),
            _ => None,
        }
    }

    fn bounds(&self, variable: Variable, side: Side) -> Vec<Type> {
        let unknown = &self.state.variables[variable];
        let bounds = if side == Side::Lower { &unknown.lower } else { &unknown.upper };
        bounds.iter().map(|&bound| self.resolve(bound)).collect()
    }

    /// The unsolved variables in a type.
    fn open_variables(&self, ty: Type) -> SmallVec<[Variable; 4]> {
        let mut found = SmallVec::new();
        let mut pending: SmallVec<[Type; 8]> = smallvec![self.resolve(ty)];
        while let Some(ty) = pending.pop() {
            match self.program.types.kind(ty) {
                TypeKind::Variable(variable) if !found.contains(&variable) => found.push(variable),
                kind if self.program.types.contents(ty).variables => {
                    kind.for_each_part(|part| pending.push(part))
                }
                _ => {}
            }
        }
        found
    }

    /// The function type that `ty` is, or that bounds it.
    pub fn function_type(&self, ty: Type) -> Option<Type> {
        let types = &self.program.types;
        let as_function = |ty| {
            Some(types.without_null(ty)).filter(|&ty| matches!(types.kind(ty), TypeKind::Function { .. }))
        };
        let ty = types.without_null(self.resolve(ty));
        match self.variable(ty) {
            Some(variable) => [Side::Upper, Side::Lower]
                .into_iter()
                .flat_map(|side| self.bounds(variable, side))
                .find_map(as_function),
            None => as_function(ty),
        }
    }

    /// Whether `ty` is a function type or has one as an upper bound, rather than only as a lower one.
    pub fn is_below_function(&self, ty: Type) -> bool {
        let ty = self.program.types.without_null(self.resolve(ty));
        let is_function = |upper: Type| self.variable(upper).is_none() && self.function_type(upper).is_some();
        self.variable(ty)
            .is_none_or(|variable| self.bounds(variable, Side::Upper).into_iter().any(is_function))
    }

    /// The type for a message: each open variable is shown as the best guess at it.
    pub fn describe(&self, ty: Type, is_wanted: bool) -> Type {
        let ty = self.resolve(ty);
        let Some(variable) = self.variable(ty) else {
            return self.program.types.map_parts(ty, |part| self.describe_part(part, 0));
        };
        let upper =
            self.bounds(variable, Side::Upper).into_iter().find(|&bound| self.variable(bound).is_none());
        self.describe_part(upper.filter(|_| is_wanted).unwrap_or(ty), 0)
    }

    fn describe_part(&self, ty: Type, depth: u32) -> Type {
        let Some(variable) = self.variable(ty) else {
            return match self.program.types.contents(ty).variables {
                true => self.program.types.map_parts(ty, |part| self.describe_part(part, depth)),
                false => ty,
            };
        };
        let is_telling = |&bound: &Type| self.variable(bound).is_none() || self.literal(bound).is_some();
        let lower = self
            .bounds(variable, Side::Lower)
            .into_iter()
            .filter(is_telling)
            .max_by_key(|&it| it != self.program.builtins.null);
        match (self.state.variables[variable].origin, lower) {
            (Origin::Literal(_), _) => self.program.builtins.int,
            (_, Some(lower)) if depth < 4 => self.describe_part(lower, depth + 1),
            (Origin::Argument(parameter), _) => self.program.types.parameter(parameter),
            _ => ty,
        }
    }
}

impl Program {
    /// Subtyping between types that hold no variables.
    pub(in crate::check) fn is_subtype(&self, sub: Type, sup: Type) -> bool {
        sub == sup || Solver { program: self, state: &mut Inference::default() }.subtype(sub, sup)
    }
}
