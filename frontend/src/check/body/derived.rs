//! The bodies of the members that a 储物 or a 内联物 gets unasked.

use super::Checker;
use super::build::{cast, choose};
use crate::check::prelude::*;
use crate::program::tree::Arithmetic;

/// Odd and large, so that the points of a grid get different hashes.
const HASH_MULTIPLIER: i64 = -1_640_531_535;

impl Checker<'_, '_> {
    pub(super) fn derived(&mut self, derived: Derived) -> Expr {
        let mut given = self.enter();
        let (this, class) = (given.remove(0), self.owner(self.function()));
        let (count, span) = (self.components(class).len(), this.span);
        match derived {
            Derived::Component(index) => self.component(this, index),
            Derived::Copy => self.construct(this.ty, given, None, span),
            Derived::Equals => self.derived_equals(class, this, given.remove(0)),
            Derived::Hash => (0..count).fold(self.integer(0, span), |hash, index| {
                let component = self.component(this.clone(), index);
                let own = self.call_hook("求散列", &[component.ty], vec![component], span);
                let combine = |operator, left, right| {
                    Expr::new(
                        ExprKind::Arithmetic(operator, Box::new(left), Box::new(right)),
                        self.builtins.int,
                        span,
                    )
                };
                match index {
                    0 => own,
                    _ => combine(
                        Arithmetic::Add,
                        combine(Arithmetic::Multiply, hash, self.integer(HASH_MULTIPLIER, span)),
                        own,
                    ),
                }
            }),
            Derived::ToText => {
                let mut pieces = vec![self.text(&format!("{}(", self.classes[class].name), span)];
                for (index, component) in self.components(class).into_iter().enumerate() {
                    let (separator, name) =
                        (if index > 0 { "、" } else { "" }, self.declared.properties[component].name.symbol);
                    for piece in
                        [self.text(&format!("{separator}{name}="), span), self.component(this.clone(), index)]
                    {
                        self.append_piece(&mut pieces, piece);
                    }
                }
                let close = self.text(")", span);
                self.append_piece(&mut pieces, close);
                self.concatenate(pieces, span)
            }
        }
    }

    /// One property of the primary constructor, of an object whose type arguments may be `*`.
    pub(super) fn component(&mut self, object: Expr, index: usize) -> Expr {
        let class = self.types.class_of(object.ty).expect("the object is of the class itself");
        let Some(Storage::Field(field)) = self.declared.properties[self.components(class)[index]].storage
        else {
            return self.error(object.span);
        };
        let arguments = self.types.arguments(object.ty);
        let value = self.own_field(object, field);
        Expr {
            ty: self.substitute_projected(value.ty, &self.classes[class].generics, &arguments, Variance::Out),
            ..value
        }
    }

    fn derived_equals(&mut self, class: ClassId, this: Expr, other: Expr) -> Expr {
        let span = this.span;
        let stars = vec![self.types.intern(TypeKind::Star); self.classes[class].generics.len()];
        let any_instance = self.types.class(class, &stars);
        let mut equal = self.test(ExprKind::Is(Box::new(other.clone()), any_instance), span);
        equal = self.same_components(equal, &this, cast(other.clone(), any_instance, Cast::Proven));
        if self.classes[class].kind == ClassKind::Inline {
            return equal;
        }
        if !stars.is_empty() {
            // Another object of this very instantiation is compared without boxing what it holds.
            let mut before = Vec::new();
            let twin = self.call_hook("恰为", &[this.ty], vec![other.clone()], span);
            let twin = self.saved(twin, &mut before);
            let always = self.constant(Constant::Bool(true), span);
            let unboxed = self.same_components(always, &this, cast(twin.clone(), this.ty, Cast::Proven));
            equal = self.after(before, choose(self.is_null(twin), equal, unboxed, self.builtins.bool, span));
        }
        let is_itself = self.test(ExprKind::Identical(Box::new(this), Box::new(other)), span);
        choose(is_itself, self.constant(Constant::Bool(true), span), equal, self.builtins.bool, span)
    }

    fn same_components(&mut self, first_test: Expr, this: &Expr, other: Expr) -> Expr {
        let count = self.types.class_of(this.ty).map_or(0, |class| self.components(class).len());
        (0..count).fold(first_test, |so_far, index| {
            let [mine, theirs] = [this, &other].map(|object| Box::new(self.component(object.clone(), index)));
            let equal = self.test(ExprKind::Equal(mine, theirs), this.span);
            self.test(ExprKind::And(Box::new(so_far), Box::new(equal)), this.span)
        })
    }
}
