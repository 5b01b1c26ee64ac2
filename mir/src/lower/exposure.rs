//! Finds the fields that can be read before their constructor has stored to them.
//!
//! That takes `我` getting out of a constructor early, so most fields cannot be, and need no test for null.

use jueju_frontend::program::tree::{Call, Expr, ExprKind};
use jueju_frontend::program::{ClassId, FieldId, FunctionId, FunctionKind, LocalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::assumptions::Assumption;
use super::captures::capturer_of;

/// For each constructor studied, published or not: whether other code can see the object while it runs.
pub type Constructors = FxHashMap<(FunctionId, bool), bool>;

impl Lowering<'_> {
    /// Refutes [`Assumption::FieldReady`] for each field that the constructor exposes, and says whether it
    /// lets the object out. A `published` object is in a global already, where any call may find it.
    pub fn study_constructor(&mut self, constructor: FunctionId, published: bool) -> bool {
        if let Some(&leaks) = self.constructors.get(&(constructor, published)) {
            return leaks;
        }
        self.constructors.insert((constructor, published), true);
        let Some(body) = self.body(constructor) else { return false };
        let mut study = Study {
            class: self.program.functions[constructor].owner.expect("a constructor has an owner"),
            lowering: self,
            object: body.parameters[0],
            published,
            has_delegated: false,
            has_leaked: false,
            stored: FxHashSet::default(),
            ever_stored: FxHashSet::default(),
        };
        study.walk(&body.value, true);
        let leaks = study.finish();
        self.constructors.insert((constructor, published), leaks);
        leaks
    }
}

/// A walk over one constructor, in the order that it runs.
struct Study<'l, 'p> {
    lowering: &'l mut Lowering<'p>,
    class: ClassId,
    object: LocalId,
    published: bool,
    /// The inherited fields have their values.
    has_delegated: bool,
    has_leaked: bool,
    /// The fields stored to on every path so far.
    stored: FxHashSet<FieldId>,
    /// Those stored to on some path. The checker sees to it that by the end they are on all.
    ever_stored: FxHashSet<FieldId>,
}

impl Study<'_, '_> {
    fn walk(&mut self, expr: &Expr, always_runs: bool) {
        match &expr.kind {
            ExprKind::SetField(object, field, value) if self.is_object(object) => {
                self.walk(value, always_runs);
                self.ever_stored.insert(*field);
                if always_runs {
                    self.stored.insert(*field);
                }
            }
            ExprKind::Field(object, field) if self.is_object(object) => {
                let is_inherited = self.lowering.program.fields[*field].owner != self.class;
                if !(is_inherited && self.has_delegated || self.stored.contains(field)) {
                    self.expose(*field);
                }
            }
            ExprKind::Call(call) if self.is_delegation(call) => self.delegate(call, always_runs),
            kind => {
                let branches = matches!(
                    kind,
                    ExprKind::If(..)
                        | ExprKind::And(..)
                        | ExprKind::Or(..)
                        | ExprKind::Loop(_)
                        | ExprKind::Count(_)
                        | ExprKind::Try(_)
                );
                expr.for_each_operand(|operand| self.walk(operand, always_runs && !branches));
                if self.lets_object_out(expr) {
                    self.leak();
                }
            }
        }
    }

    fn is_object(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Local(local) if local == self.object)
    }

    fn is_delegation(&self, call: &Call) -> bool {
        self.lowering.program.functions[call.function].kind == FunctionKind::Constructor
    }

    fn lets_object_out(&mut self, expr: &Expr) -> bool {
        // Throwing counts too: the object stays in its global, unfinished.
        let is_inert = matches!(expr.kind, ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Block(_));
        self.is_object(expr)
            || self.published && !is_inert
            || capturer_of(self.lowering.program, expr)
                .is_some_and(|capturer| self.lowering.captured_by(capturer).contains(&self.object))
    }

    fn delegate(&mut self, call: &Call, always_runs: bool) {
        call.arguments[1..].iter().for_each(|argument| self.walk(argument, always_runs));
        let leaks = self.lowering.study_constructor(call.function, self.published);
        self.has_delegated = true;
        let program = &self.lowering.program;
        if program.functions[call.function].owner == Some(self.class) {
            self.stored.extend(&program.classes[self.class].fields);
            self.ever_stored.extend(&program.classes[self.class].fields);
        }
        if leaks {
            self.leak();
        }
    }

    fn leak(&mut self) {
        if std::mem::replace(&mut self.has_leaked, true) {
            return;
        }
        let program = &self.lowering.program;
        let parent = |&class: &ClassId| program.types.class_of(*program.classes[class].supertypes.first()?);
        let lineage = std::iter::successors(Some(self.class), parent);
        let unfinished = lineage.take(if self.has_delegated { 1 } else { usize::MAX });
        let fields = unfinished.flat_map(|class| &program.classes[class].fields);
        let exposed: Vec<_> = fields.filter(|field| !self.stored.contains(field)).copied().collect();
        exposed.into_iter().for_each(|field| self.expose(field));
    }

    fn expose(&mut self, field: FieldId) {
        self.lowering.assumptions.refute(Assumption::FieldReady(field));
    }

    fn finish(mut self) -> bool {
        for field in self.lowering.program.classes[self.class].fields.clone() {
            if !self.ever_stored.contains(&field) {
                self.expose(field);
            }
        }
        self.has_leaked
    }
}
