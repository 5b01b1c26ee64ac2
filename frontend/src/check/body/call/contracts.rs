//! What a few of the library's functions promise or demand beyond their signatures.

use super::assemble::Given;
use crate::check::body::Checker;
use crate::check::body::flow::Outcome;
use crate::check::prelude::*;

impl Checker<'_, '_> {
    /// Gives what stands in place of the call, if it is rewritten.
    pub(super) fn library_contract(
        &mut self,
        function: FunctionId,
        receivers: &[Expr],
        given: &[Given],
        span: Span,
    ) -> Option<Expr> {
        let Function { name, span: declared, .. } = self.functions[function];
        let first =
            &given.iter().find(|given| given.position == 0).filter(|_| self.in_library(declared.file))?.value;
        match (name.as_str(), receivers) {
            ("需要" | "检查" | "断言", []) => self.assume(first, Outcome::True),
            ("试存" | "寻位", [items])
                if !self.functions[function].generics.is_empty()
                    && self.functions[function].owner.is_none() =>
            {
                self.check_sought(items, first, span)
            }
            _ => {}
        }
        if name == "断言" && given.len() == 1 { self.compared_assertion(first.clone(), span) } else { None }
    }

    /// Any value can be looked for among any items, as a 值. One that can never be found is a mistake.
    fn check_sought(&mut self, items: &Expr, sought: &Expr, span: Span) {
        let Some(iterable) = self.view_as(items.ty, self.library_class("绝句.集合", "可迭")) else {
            return;
        };
        let item = self.types.arguments(iterable)[0];
        if !self.types.is_projected(item) && !self.fits(sought.ty, item) {
            let sought = self.solver().describe(sought.ty, false);
            self.check_comparable(sought, item, span);
        }
    }

    /// An assertion of a comparison becomes one that shows both values when it fails.
    fn compared_assertion(&mut self, mut condition: Expr, span: Span) -> Option<Expr> {
        let mut test = &mut condition;
        while let ExprKind::Not(_) = test.kind {
            let ExprKind::Not(inner) = &mut test.kind else { return None };
            test = inner;
        }
        let (left, right) = match &mut test.kind {
            ExprKind::Compare(_, order, zero) if order.span == zero.span => match &mut order.kind {
                ExprKind::Call(call) => call.arguments.get_disjoint_mut([0, 1]).ok()?.into(),
                _ => return None,
            },
            ExprKind::Compare(_, left, right)
            | ExprKind::Equal(left, right)
            | ExprKind::Identical(left, right) => (&mut **left, &mut **right),
            _ => return None,
        };
        let mut before = Vec::new();
        let compared = [("左边是 ", left), ("，右边是 ", right)].map(|(caption, side)| {
            side.ty = self.solver().fix_type(side.ty);
            *side = self.saved(side.clone(), &mut before);
            (caption, side.clone())
        });
        let describe = self.build_closure(&[], self.builtins.text, false, span, |checker, _| {
            let mut pieces = Vec::new();
            for (caption, side) in compared {
                let caption = checker.text(caption, span);
                checker.append_piece(&mut pieces, caption);
                checker.append_piece(&mut pieces, side);
            }
            checker.concatenate(pieces, span)
        });
        let assertion = self.call_hook("断言比较", &[], vec![condition, describe], span);
        Some(self.after(before, assertion))
    }
}
