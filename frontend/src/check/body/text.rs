//! Templates and `+` on text, which both become one concatenation of pieces.

use super::Checker;
use crate::check::prelude::*;

impl<'a> Checker<'_, 'a> {
    pub(super) fn template(&mut self, parts: &'a [ast::Expr], span: Span) -> Expr {
        let mut pieces = Vec::new();
        for part in parts {
            let value = self.value(part);
            self.append_piece(&mut pieces, value);
        }
        self.concatenate(pieces, span)
    }

    /// `甲+乙`, where `甲` is text. A chain of these makes one list of pieces.
    pub(super) fn append_text(&mut self, left: Expr, right: Expr, span: Span) -> Expr {
        let (pair, many) = (self.library_function("连两文"), self.library_function("连文"));
        let mut pieces = Vec::new();
        match left.kind {
            ExprKind::Call(call) if call.function == pair => pieces = call.arguments,
            ExprKind::Call(mut call)
                if call.function == many && matches!(call.arguments[0].kind, ExprKind::Array(_)) =>
            {
                if let ExprKind::Array(earlier) = &mut call.arguments[0].kind {
                    pieces = std::mem::take(earlier);
                }
            }
            kind => self.append_piece(&mut pieces, Expr { kind, ..left }),
        }
        self.append_piece(&mut pieces, right);
        self.concatenate(pieces, span)
    }
}

impl Program {
    /// Adds the text of any value to a list of pieces.
    pub(in crate::check) fn append_piece(&mut self, pieces: &mut Vec<Expr>, value: Expr) {
        /// Joining constants copies them, so long ones are left apart.
        const LONGEST_JOINED: usize = 4096;
        let known = match &value.kind {
            ExprKind::Constant(Constant::Text(text)) => text.to_string(),
            ExprKind::Constant(Constant::Integer(number)) => number.to_string(),
            ExprKind::Constant(Constant::Char(character)) => character.to_string(),
            _ if value.ty == self.builtins.text => return pieces.push(value),
            _ => {
                let (ty, span) = (value.ty, value.span);
                return pieces.push(self.call_hook("化为文", &[ty], vec![value], span));
            }
        };
        match pieces.last_mut() {
            Some(Expr { kind: ExprKind::Constant(Constant::Text(earlier)), .. })
                if earlier.len() < LONGEST_JOINED =>
            {
                *earlier = format!("{earlier}{known}").into()
            }
            _ => pieces.push(self.text(&known, value.span)),
        }
    }

    pub(in crate::check) fn concatenate(&mut self, mut pieces: Vec<Expr>, span: Span) -> Expr {
        match pieces.len() {
            0 => self.text("", span),
            1 => {
                let piece = pieces.remove(0);
                match piece.kind {
                    ExprKind::Constant(_) | ExprKind::Call(_) => Expr { span, ..piece },
                    // Wrapped, so that `"$名"` is not taken for the variable itself.
                    _ => Expr::new(ExprKind::Block(vec![piece]), self.builtins.text, span),
                }
            }
            2 => self.call_hook("连两文", &[], pieces, span),
            _ => {
                let array = Expr::new(ExprKind::Array(pieces), self.array_of(self.builtins.text), span);
                self.call_hook("连文", &[], vec![array], span)
            }
        }
    }
}
