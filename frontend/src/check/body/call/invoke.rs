//! Calls of values: closures, and objects with an `算符` named `用`.

use super::applicability::{Applied, Mismatch, receiver_value};
use super::candidates::Receiver;
use super::{Argument, Operand, Purpose, Site};
use crate::check::body::build::{cast, named};
use crate::check::body::flow::uncast;
use crate::check::body::{Checker, Want};
use crate::check::prelude::*;

impl<'a> Checker<'_, 'a> {
    /// The function type that a value has, unless it is 空.
    pub(super) fn callable_face(&self, ty: Type) -> Option<Type> {
        self.faces(ty).into_iter().find(|&face| matches!(self.types.kind(face), TypeKind::Function { .. }))
    }

    /// Whether the written receiver is for the closure that the candidate holds, as in `拼去写(…)`.
    fn hands_on_receiver(&self, applied: &Applied) -> bool {
        let is_extension = |it: FunctionId| self.declared.functions[it].extension.is_some();
        applied.candidate.extension.is_some()
            && !self.function_of(applied.candidate.item).is_some_and(is_extension)
    }

    /// Whether a variable or a 例 can be called with the site's arguments.
    pub(super) fn apply_value(&mut self, applied: &Applied, site: &Site<'a>) -> Result<(), Mismatch> {
        let ty = match applied.candidate.item {
            Item::Local(local) => self.declared.locals[local]
                .delegated
                .unwrap_or(self.smart_cast(self.local(local, site.span)).ty),
            Item::Property(property) => {
                let getter = self.declared.properties[property].getter;
                // In `量 长度 = 名去长度()` the property is no candidate for its own value.
                if matches!(self.declared.functions[getter].result, Lazy::Running)
                    || matches!(
                        (&self.declared.functions[getter].result, &self.declared.properties[property].value),
                        (Lazy::Pending, Lazy::Running)
                    )
                {
                    return Err(Mismatch::Receiver);
                }
                self.result_of(applied, getter)
            }
            item => self.object_named_by(item, site.span).ok_or(Mismatch::Kind)?.ty,
        };
        let hands_on = self.hands_on_receiver(applied);
        let Some(TypeKind::Function { has_receiver, parameters, .. }) =
            self.callable_face(self.resolve(ty)).map(|it| self.types.kind(it))
        else {
            let operator = Site {
                receiver: Some(Expr { ty, ..self.error(site.span) }),
                ..Site::new(named("用", site.span), Purpose::Operator, site.span)
            };
            return match hands_on {
                true => Err(Mismatch::Receiver),
                false if self.is_error(ty) || !self.named_by(&operator).is_empty() => Ok(()),
                false => Err(Mismatch::Kind),
            };
        };
        if hands_on {
            let receiver =
                receiver_value(applied.candidate.extension.as_ref(), site).filter(|_| has_receiver);
            receiver.and_then(|receiver| self.accepts(receiver, parameters[0])).ok_or(Mismatch::Receiver)?;
        }
        let skipped = usize::from(hands_on || has_receiver && site.arguments.len() < parameters.len());
        self.apply_positional(&parameters[skipped..], &site.arguments).map(drop)
    }

    /// Gives the arguments that are passed as places.
    fn apply_positional(
        &mut self,
        parameters: &[Type],
        arguments: &[Argument<'a>],
    ) -> Result<Vec<usize>, Mismatch> {
        if arguments.len() < parameters.len() {
            return Err(Mismatch::Missing(parameters.len()));
        }
        let mut places = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let &wanted = parameters.get(index).ok_or(Mismatch::Surplus(index))?;
            if argument.name.is_some() {
                return Err(Mismatch::UnknownName(index));
            }
            if argument.is_spread {
                return Err(Mismatch::MisplacedSpread(index));
            }
            if self.accepts_argument(argument, wanted).ok_or(Mismatch::Argument(index, wanted))? {
                places.push(index);
            }
        }
        Ok(places)
    }

    pub(super) fn call_value(&mut self, mut applied: Applied, mut site: Site<'a>) -> Expr {
        if self.hands_on_receiver(&applied) {
            let receiver = match applied.candidate.extension.take() {
                Some(Receiver::Implicit(value)) => Some(value),
                _ => site.receiver.take(),
            };
            site.arguments.splice(0..0, receiver.map(Argument::checked));
        }
        let location = self.location(applied, &mut site);
        let mut callee = self.read(location, site.name, site.name.span);
        callee.ty = self.solver().fix_type(callee.ty);
        self.invoke(callee, site.arguments, site.want, site.span)
    }

    pub(super) fn invoke(
        &mut self,
        callee: Expr,
        mut arguments: Vec<Argument<'a>>,
        want: Want,
        span: Span,
    ) -> Expr {
        let face = self.callable_face(callee.ty);
        let Some((face, TypeKind::Function { has_receiver, parameters, result })) =
            face.map(|it| (it, self.types.kind(it)))
        else {
            return self.operator(named("用", callee.span), callee, arguments, want, span);
        };
        if self.admits_null(callee.ty) {
            self.report(message::nullable_callee(callee.span, &self.show(callee.ty)));
        }
        if has_receiver && arguments.len() + 1 == parameters.len() {
            let scope = self.scope.clone();
            let receivers: Vec<_> =
                scope.frames().flat_map(|frame| self.implicit_receivers(frame, span)).collect();
            let receiver = receivers.into_iter().find(|receiver| self.fits(receiver.ty, parameters[0]));
            arguments.splice(0..0, receiver.map(Argument::checked));
        }
        let site = Site {
            arguments,
            ..Site::new(named(&self.source_text(callee.span), callee.span), Purpose::Call, span)
        };
        let places = match self.apply_positional(&parameters, &site.arguments) {
            Ok(places) => places,
            Err(mismatch) => {
                self.explain_mismatch(None, mismatch, &site);
                return self.abandon(site);
            }
        };
        self.accept_inlined(&callee);
        let check = |(index, argument): (usize, Argument<'a>)| match argument.value {
            Operand::Checked(value) if places.contains(&index) => self.pass_place(value),
            Operand::Checked(value) => value,
            Operand::Waiting(syntax) => {
                self.function_argument(syntax, parameters[index], Some(site.name.symbol), false)
            }
        };
        let arguments = site.arguments.into_iter().enumerate().map(check).collect();
        Expr::new(ExprKind::Invoke(Box::new(cast(callee, face, Cast::Proven)), arguments), result, span)
    }

    /// Notes that an inlined parameter is being called or handed to another such parameter, as it may be.
    pub(super) fn accept_inlined(&mut self, value: &Expr) {
        if let ExprKind::Local(local) = uncast(value).kind {
            self.loose_inlined.retain(|&loose| loose != (local, value.span));
        }
    }
}
