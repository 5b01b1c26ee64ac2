//! What is known at each point of a body: smart casts, what has been assigned, and whether it is reached.

use super::Checker;
use super::build::cast;
use crate::check::prelude::*;
use crate::check::walk;

/// Smart casts follow a chain of fields, or of `?的`, only this far, so that checking one takes linear time.
const LONGEST_PATH: usize = 32;

/// Something that must be given a value before it is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Local(LocalId),
    /// Of the object under construction.
    Field(FieldId),
    Global(GlobalId),
}

/// A value that can be smart-cast: a variable, followed by fields that never change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Path {
    root: Slot,
    fields: SmallVec<[FieldId; 2]>,
}

/// The type that each value is known to have, besides its declared one.
pub type Facts = Rc<FxHashMap<Path, Type>>;
type Deductions = Vec<(Path, Type)>;

/// What follows if a 量 turns out to be 真, 假, or not 空.
pub type Implications = [Deductions; 3];

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    True,
    False,
    NotNull,
}

#[derive(Clone, Default)]
pub struct Flow {
    pub facts: Facts,
    /// What some way of getting here leaves without a value.
    pub unassigned: Rc<FxHashSet<Slot>>,
    /// The late-assigned 量 that some way of getting here has assigned, and where.
    pub assigned: Rc<FxHashMap<Slot, Span>>,
    pub dead: bool,
}

impl Flow {
    pub fn never() -> Flow {
        Flow { dead: true, ..Flow::default() }
    }

    pub fn set_unassigned(&mut self, slot: Slot, is_unassigned: bool) {
        if self.unassigned.contains(&slot) != is_unassigned {
            let unassigned = Rc::make_mut(&mut self.unassigned);
            if is_unassigned {
                unassigned.insert(slot)
            } else {
                unassigned.remove(&slot)
            };
        }
    }

    pub fn add_assigned(&mut self, other: &Flow) {
        if !Rc::ptr_eq(&self.assigned, &other.assigned) && !other.assigned.is_empty() {
            Rc::make_mut(&mut self.assigned).extend(other.assigned.iter());
        }
    }
}

impl From<Storage> for Slot {
    fn from(storage: Storage) -> Slot {
        match storage {
            Storage::Field(field) => Slot::Field(field),
            Storage::Global(global) => Slot::Global(global),
        }
    }
}

/// The expression without the smart cast that reading it may have put on it.
pub fn uncast(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Cast(inner, _) if inner.span == expr.span => inner,
        _ => expr,
    }
}

impl<'a> Checker<'_, 'a> {
    /// What is known where two ways through the code meet.
    pub(super) fn merge(&self, mut first: Flow, second: Flow) -> Flow {
        if first.dead || second.dead {
            return if second.dead { first } else { second };
        }
        if !Rc::ptr_eq(&first.facts, &second.facts) {
            let shared = first.facts.iter().filter_map(|(path, &this)| {
                let that = *second.facts.get(path)?;
                Some((path.clone(), if this == that { this } else { self.common_supertype(&[this, that]) }))
            });
            first.facts = Rc::new(shared.collect());
        }
        if !Rc::ptr_eq(&first.unassigned, &second.unassigned) {
            second.unassigned.iter().for_each(|&slot| first.set_unassigned(slot, true));
        }
        first.add_assigned(&second);
        first
    }

    /// Lets another way through the code join the current one.
    pub(super) fn join_flow(&mut self, other: Flow) {
        let current = std::mem::replace(&mut self.flow, Flow::never());
        self.flow = self.merge(current, other);
    }

    /// Where the outermost closure starts that lies between here and the local and may run at any time.
    pub(super) fn capture_point(&self, local: LocalId) -> Option<u32> {
        let owner = self.frames.iter().rposition(|frame| frame.function == self.locals[local].owner);
        self.frames[owner.map_or(0, |owner| owner + 1)..]
            .iter()
            .find(|frame| !frame.is_inlined())
            .map(|frame| frame.start)
    }

    fn is_stable(&self, local: LocalId) -> bool {
        let info = &self.declared.locals[local];
        info.delegated.is_none()
            && (!info.is_variable
                || !info.assigned_by_closure
                    && self.capture_point(local).is_none_or(|start| info.last_assignment < start))
    }

    /// Whether the expression is a variable that is not smart-cast because it may change at any time.
    pub(super) fn is_unstable(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Field(..))
            && self.path(expr).is_none()
    }

    pub(super) fn path(&self, expr: &Expr) -> Option<Path> {
        self.path_within(expr, LONGEST_PATH)
    }

    fn path_within(&self, expr: &Expr, links: usize) -> Option<Path> {
        let links = links.checked_sub(1)?;
        let root = match &expr.kind {
            ExprKind::Local(local) if self.is_stable(*local) => Slot::Local(*local),
            ExprKind::Global(global) if !self.globals[*global].mutable => Slot::Global(*global),
            ExprKind::Cast(inner, _) => return self.path_within(inner, links),
            ExprKind::Field(object, field) if !self.fields[*field].mutable => {
                let mut path = self.path_within(object, links)?;
                path.fields.push(*field);
                return Some(path);
            }
            _ => return None,
        };
        Some(Path { root, fields: SmallVec::new() })
    }

    fn can_change(&self, path: &Path) -> bool {
        matches!(path.root, Slot::Local(local) if self.declared.locals[local].is_variable)
    }

    /// Gives a variable that has just been read the narrowest type that it is known to have.
    pub(super) fn smart_cast(&self, expr: Expr) -> Expr {
        if self.flow.facts.is_empty() {
            return expr;
        }
        let Some((path, &known)) =
            self.path(&expr).and_then(|path| self.flow.facts.get(&path).map(|it| (path, it)))
        else {
            return expr;
        };
        let narrowed = self.intersect(self.resolve(expr.ty), known);
        // A closure made later in a loop can still change a variable, so that cast is tested when it runs.
        cast(expr, narrowed, if self.can_change(&path) { Cast::Checked } else { Cast::Proven })
    }

    pub(super) fn narrow(&mut self, expr: &Expr, ty: Type) {
        if let Some(path) = self.path(expr) {
            self.narrow_path(path, ty);
        }
    }

    fn narrow_path(&mut self, path: Path, ty: Type) {
        if let Slot::Local(local) = path.root
            && let Some(mut original) = self.aliases.get(&local).cloned()
        {
            original.fields.extend(path.fields.iter().copied());
            self.narrow_path(original, ty);
        }
        let known = self.flow.facts.get(&path).copied();
        let narrowed = known.map_or(ty, |known| self.intersect(known, ty));
        if known != Some(narrowed) {
            Rc::make_mut(&mut self.flow.facts).insert(path, narrowed);
        }
    }

    /// Takes it as known from here on that the expression had this outcome.
    pub(super) fn assume(&mut self, expr: &Expr, outcome: Outcome) {
        let mut deductions = Deductions::new();
        self.deduce(expr, outcome, &mut deductions);
        deductions.into_iter().for_each(|(path, ty)| self.narrow_path(path, ty));
    }

    fn deduce(&self, expr: &Expr, outcome: Outcome, found: &mut Deductions) {
        if outcome == Outcome::NotNull && self.admits_null(self.resolve(expr.ty)) {
            found.extend(self.path(expr).map(|path| (path, self.builtins.any)));
        }
        match (&expr.kind, outcome) {
            (ExprKind::Local(local), _) => found.extend(
                self.implications.get(local).into_iter().flat_map(|it| it[outcome as usize].iter().cloned()),
            ),
            (ExprKind::Not(inner), Outcome::True) => self.deduce(inner, Outcome::False, found),
            (ExprKind::Not(inner), Outcome::False) => self.deduce(inner, Outcome::True, found),
            (ExprKind::And(left, right), Outcome::True) | (ExprKind::Or(left, right), Outcome::False) => {
                self.deduce(left, outcome, found);
                self.deduce(right, outcome, found);
            }
            (ExprKind::IsNull(value), Outcome::False) => self.deduce(value, Outcome::NotNull, found),
            (ExprKind::Is(value, ty), Outcome::True) => {
                found.extend(self.path(value).map(|path| (path, *ty)));
                if !self.admits_null(*ty) {
                    self.deduce(value, Outcome::NotNull, found);
                }
            }
            (ExprKind::Equal(left, right) | ExprKind::Identical(left, right), Outcome::True) => {
                for (value, other) in [(left, right), (right, left)] {
                    if !self.admits_null(self.resolve(other.ty)) {
                        self.deduce(value, Outcome::NotNull, found);
                    }
                }
            }
            (ExprKind::Cast(inner, _), Outcome::NotNull) => self.deduce(inner, outcome, found),
            (ExprKind::Block(parts), Outcome::NotNull) if let [.., last] = &parts[..] => {
                self.deduce(last, outcome, found)
            }
            // The shape of `?的`, `?去` and `试作`: a test, then 空.
            (ExprKind::If(branches, otherwise), Outcome::NotNull)
                if let [(test, Expr { kind: ExprKind::Constant(Constant::Null), span, .. })] =
                    &branches[..]
                    && span.start == span.end =>
            {
                self.deduce(test, Outcome::False, found);
                self.deduce(otherwise, outcome, found);
            }
            _ => {}
        }
    }

    /// Remembers what a 量 was made from, so that testing it later says as much as testing that.
    pub(super) fn remember_origin(&mut self, local: LocalId, value: &Expr) {
        if let Some(path) = self.path(value) {
            // Naming the first original keeps chains of copies short.
            let first = match path.root {
                Slot::Local(root) if path.fields.is_empty() => self.aliases.get(&root).cloned(),
                _ => None,
            };
            self.aliases.insert(local, first.unwrap_or(path));
            return;
        }
        let implications = [Outcome::True, Outcome::False, Outcome::NotNull].map(|outcome| {
            let mut found = Deductions::new();
            self.deduce(value, outcome, &mut found);
            found.retain(|(path, _)| !self.can_change(path));
            found.truncate(LONGEST_PATH);
            found
        });
        if implications.iter().any(|found| !found.is_empty()) {
            self.implications.insert(local, implications);
        }
    }

    /// Drops all that is known about the variables that `is_changed` picks.
    pub(super) fn forget(&mut self, is_changed: impl Fn(&Program, LocalId) -> bool) {
        let program = &*self.program;
        let is_stale = |path: &Path| matches!(path.root, Slot::Local(local) if is_changed(program, local));
        if self.flow.facts.keys().any(is_stale) {
            Rc::make_mut(&mut self.flow.facts).retain(|path, _| !is_stale(path));
        }
        self.aliases.retain(|_, original| !is_stale(original));
    }

    /// Prepares for code that may run many times, or stop half-way: what it assigns is no longer known.
    pub(super) fn forget_assigned_in(&mut self, block: &ast::Block, condition: Option<&ast::Expr>) {
        if self.flow.facts.keys().chain(self.aliases.values()).any(|path| self.can_change(path)) {
            let names = walk::assignments(&self.syntax, &block.statements, condition);
            self.forget(|program, local| {
                program.declared.locals[local].is_variable && names.contains_key(&program.locals[local].name)
            });
        }
    }

    /// Checks a condition. The flow goes on as if it held; the flow for when it does not is returned.
    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> (Expr, Flow) {
        match &expr.kind {
            ast::ExprKind::Parenthesized(inner) => self.condition(inner),
            ast::ExprKind::Binary(binary)
                if matches!(binary.operator, ast::Operator::And | ast::Operator::Or) =>
            {
                let is_and = binary.operator == ast::Operator::And;
                let (left, mut settled) = self.condition(&binary.left);
                if !is_and {
                    std::mem::swap(&mut self.flow, &mut settled);
                }
                let (right, failed) = self.condition(&binary.right);
                let (left, right) = (Box::new(left), Box::new(right));
                if is_and {
                    return (self.test(ExprKind::And(left, right), expr.span), self.merge(settled, failed));
                }
                self.join_flow(settled);
                (self.test(ExprKind::Or(left, right), expr.span), failed)
            }
            // The subject stays in scope for the blocks that the condition leads to.
            ast::ExprKind::WithSubject { subject, chain } => {
                let definition = self.define_subject(subject);
                let (test, failed) = self.condition(chain);
                (self.after(vec![definition], test), failed)
            }
            _ => {
                let test = self.typed(expr, self.builtins.bool);
                let failed = self.split_on(&test);
                (test, failed)
            }
        }
    }

    /// Goes on as if the test held, and gives the flow for when it does not.
    pub(super) fn split_on(&mut self, test: &Expr) -> Flow {
        let before = self.flow.clone();
        self.assume(test, Outcome::False);
        let failed = std::mem::replace(&mut self.flow, before);
        self.assume(test, Outcome::True);
        failed
    }

    /// Reports a read of something that may have no value yet.
    pub(super) fn check_assigned(&mut self, slot: Slot, name: Name) {
        if self.flow.unassigned.contains(&slot) && !self.flow.dead {
            self.report(message::read_before_assignment(name));
            self.flow.set_unassigned(slot, false);
        }
    }
}
