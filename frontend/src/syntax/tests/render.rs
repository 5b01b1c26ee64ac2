//! Shows statements and expressions with every grouping made plain: `(…)` for an operator, `{…}` for a block.

use crate::source::{SourceFile, Span};
use crate::syntax::ast::{
    Argument, Block, BranchHead, Condition, Expr, ExprKind, Statement, StatementKind, When,
};

pub struct Renderer<'a>(pub &'a SourceFile);

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

impl Renderer<'_> {
    fn text(&self, span: Span) -> String {
        self.0.slice(span).to_owned()
    }

    fn block(&self, block: &Block) -> String {
        format!("{{{}}}", join(&block.statements, "; ", |statement| self.statement(statement)))
    }

    pub fn statement(&self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Expr(value) => self.expr(value),
            StatementKind::Assign { target, value } => {
                format!("{} = {}", self.expr(target), self.expr(value))
            }
            StatementKind::For { items, body, .. } => {
                format!("for {} {}", self.expr(items), self.block(body))
            }
            StatementKind::DoWhile { body, condition } => {
                format!("do {} while {}", self.block(body), self.expr(condition))
            }
            StatementKind::Subject { subject, body } => {
                format!("with {} {}", self.expr(subject), self.block(body))
            }
            _ => self.text(statement.span),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let show = |inner: &Expr| self.expr(inner);
        match &expr.kind {
            ExprKind::Integer { value, .. } => value.to_string(),
            ExprKind::Text(text) => format!("{text:?}"),
            ExprKind::Template(pieces) => format!("template[{}]", join(pieces, " ", show)),
            ExprKind::Name { name, .. } => name.symbol.to_string(),
            ExprKind::Parenthesized(inner) => show(inner),
            ExprKind::Member(member) => format!(
                "{}{}.{}",
                show(&member.receiver),
                if member.safe { "?" } else { "" },
                member.name.symbol
            ),
            ExprKind::Call { callee, arguments } => {
                format!("{}[{}]", show(callee), join(arguments, ", ", |argument| self.argument(argument)))
            }
            ExprKind::Prefix(prefix, operand) => format!("({prefix:?} {})", show(operand)),
            ExprKind::Binary(binary) => format!(
                "({} {} {})",
                show(&binary.left),
                self.text(binary.operator_span),
                show(&binary.right)
            ),
            ExprKind::Notation(notation) => {
                let marks = [(notation.safe, "?"), (notation.negated, "不")]
                    .map(|(is_there, mark)| if is_there { mark } else { "" });
                let right =
                    notation.right.as_ref().map(|right| format!(" {}", show(right))).unwrap_or_default();
                format!("({} {}{}{right})", show(&notation.left), marks.concat(), notation.name.symbol)
            }
            ExprKind::Is { value, ty, .. } => format!("({} is {})", show(value), self.text(ty.span)),
            ExprKind::As { value, ty, .. } => format!("({} as {})", show(value), self.text(ty.span)),
            ExprKind::Elvis(left, right) => format!("({} ?: {})", show(left), show(right)),
            ExprKind::Block(block) => self.block(block),
            ExprKind::Closure(block) => format!("fn{}", self.block(block)),
            ExprKind::WithSubject { subject, chain } => format!("(you {}: {})", show(subject), show(chain)),
            ExprKind::If { branches, otherwise } => {
                let branches = join(branches, " else ", |(condition, block)| {
                    format!("if {} {}", show(condition), self.block(block))
                });
                branches
                    + &otherwise
                        .as_ref()
                        .map(|block| format!(" else {}", self.block(block)))
                        .unwrap_or_default()
            }
            ExprKind::When(when) => self.when(when),
            _ => self.text(expr.span),
        }
    }

    fn argument(&self, argument: &Argument) -> String {
        let name = argument.name.map(|name| format!("{}=", name.symbol)).unwrap_or_default();
        format!("{name}{}{}", if argument.spread { "*" } else { "" }, self.expr(&argument.value))
    }

    fn when(&self, when: &When) -> String {
        let condition = |condition: &Condition| match condition {
            Condition::Equal(value) => format!("== {}", self.expr(value)),
            Condition::Test(test) => self.expr(test),
            Condition::Is(ty) => format!("is {}", self.text(ty.span)),
            Condition::In(range) => format!("in {}", self.expr(range)),
        };
        let branches = join(&when.branches, " | ", |branch| match &branch.head {
            BranchHead::Conditions(conditions) => {
                format!("{} {}", join(conditions, ", ", condition), self.block(&branch.body))
            }
            _ => format!("{} {}", self.text(branch.head_span), self.block(&branch.body)),
        });
        format!("when {branches}")
    }
}
