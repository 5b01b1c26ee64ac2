//! Looks ahead in syntax that has not been checked yet: what it assigns, returns and mentions.

use super::prelude::*;
use crate::syntax::Syntax;
use crate::syntax::ast::{BranchHead, Condition, Declaration, ExprKind as Kind, StatementKind};

enum Node<'a> {
    Statement(&'a ast::Statement),
    Expr(&'a ast::Expr),
}

struct Walker<'s, F> {
    syntax: &'s Syntax,
    /// Is given each node, and whether a closure or a declaration lies between it and the start.
    visit: F,
    nested: bool,
}

/// The offset of the last assignment to each plain name.
pub type Assignments = FxHashMap<Symbol, u32>;

pub fn assignments(
    syntax: &Syntax,
    statements: &[ast::Statement],
    condition: Option<&ast::Expr>,
) -> Assignments {
    let mut found = Assignments::default();
    let visit = |node: Node, _| {
        if let Node::Statement(ast::Statement { kind: StatementKind::Assign { target, .. }, span }) = node
            && let Kind::Name { name, .. } = &target.kind
        {
            found.insert(name.symbol, span.end);
        }
    };
    let mut walker = Walker { syntax, visit, nested: false };
    walker.exprs(condition);
    walker.statements(statements);
    found
}

/// Whether some `回` or `回重写` gives the function of that name a value.
pub fn returns_value(syntax: &Syntax, function: Symbol, body: &ast::Block) -> bool {
    let mut found = false;
    let visit = |node: Node, nested: bool| {
        if let Node::Statement(ast::Statement {
            kind: StatementKind::Return { label, value: Some(_) }, ..
        }) = node
        {
            found |= label.map_or(!nested, |label| label.symbol == function);
        }
    };
    Walker { syntax, visit, nested: false }.statements(&body.statements);
    found
}

pub fn mentions(
    syntax: &Syntax,
    statements: &[ast::Statement],
    expr: Option<&ast::Expr>,
    wanted: &str,
) -> bool {
    let mut found = false;
    let visit = |node: Node, _| {
        found |= matches!(node, Node::Expr(ast::Expr { kind: Kind::Name { name, .. }, .. }) if name.symbol == wanted);
    };
    let mut walker = Walker { syntax, visit, nested: false };
    walker.statements(statements);
    walker.exprs(expr);
    found
}

impl<F: FnMut(Node, bool)> Walker<'_, F> {
    fn nest(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.nested, true);
        walk(self);
        self.nested = outer;
    }

    fn blocks<'a>(&mut self, blocks: impl IntoIterator<Item = &'a ast::Block>) {
        blocks.into_iter().for_each(|block| self.statements(&block.statements));
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn arguments(&mut self, arguments: &[ast::Argument]) {
        self.exprs(arguments.iter().map(|argument| &argument.value));
    }

    fn statements(&mut self, statements: &[ast::Statement]) {
        for statement in statements {
            (self.visit)(Node::Statement(statement), self.nested);
            match &statement.kind {
                StatementKind::Declaration(declaration) => self.declaration(declaration),
                StatementKind::Destructure { value, .. }
                | StatementKind::Expr(value)
                | StatementKind::Yield(value)
                | StatementKind::Throw(value) => self.expr(value),
                StatementKind::Assign { target, value } => self.exprs([&**target, value]),
                StatementKind::For { items: head, body, .. }
                | StatementKind::While { condition: head, body }
                | StatementKind::DoWhile { condition: head, body }
                | StatementKind::Subject { subject: head, body } => {
                    self.expr(head);
                    self.blocks([&**body]);
                }
                StatementKind::Return { value, .. } => self.exprs(value),
                StatementKind::Rewrite { arguments, .. } => self.arguments(arguments),
                StatementKind::Break(_) | StatementKind::Continue(_) | StatementKind::Error => {}
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Property(property) => {
                self.exprs(property.initializer.iter().chain(&property.delegate));
                let accessors = property.getter.iter().chain(&property.setter);
                self.nest(|walker| walker.blocks(accessors.flat_map(|accessor| &accessor.body)));
            }
            Declaration::Function(function) => {
                let Some(body) = &function.body else { return };
                let body = self.syntax.body(body, &mut Vec::new());
                self.nest(|walker| {
                    walker.statements(&body.where_clause);
                    walker.blocks([&body.block]);
                });
            }
            Declaration::Class(class) => self.members(&class.members),
            Declaration::Extension(extension) => self.members(&extension.members),
            Declaration::Constructor(constructor) => self.blocks(&constructor.body),
            Declaration::Initializer(block) => self.blocks([&**block]),
            Declaration::Alias(_) => {}
        }
    }

    fn members(&mut self, members: &[Declaration]) {
        self.nest(|walker| members.iter().for_each(|member| walker.declaration(member)));
    }

    fn expr(&mut self, expr: &ast::Expr) {
        (self.visit)(Node::Expr(expr), self.nested);
        match &expr.kind {
            Kind::Template(parts) => self.exprs(parts),
            Kind::Parenthesized(value)
            | Kind::NotNull(value)
            | Kind::Prefix(_, value)
            | Kind::Is { value, .. }
            | Kind::As { value, .. } => self.expr(value),
            Kind::Member(member) => self.expr(&member.receiver),
            Kind::Call { callee, arguments } => {
                self.expr(callee);
                self.arguments(arguments);
            }
            Kind::Index { receiver, indices } => self.exprs([&**receiver].into_iter().chain(indices)),
            Kind::Reference { receiver, .. } => self.exprs(receiver.as_deref()),
            Kind::Binary(binary) => self.exprs([&binary.left, &binary.right]),
            Kind::Notation(notation) => self.exprs([&notation.left].into_iter().chain(&notation.right)),
            Kind::Elvis(left, right) | Kind::WithSubject { subject: left, chain: right } => {
                self.exprs([&**left, &**right])
            }
            Kind::Block(block) => self.blocks([&**block]),
            Kind::Closure(block) => self.nest(|walker| walker.blocks([&**block])),
            Kind::If { branches, otherwise } => {
                for (condition, block) in branches {
                    self.expr(condition);
                    self.blocks([block]);
                }
                self.blocks(otherwise.as_deref());
            }
            Kind::When(when) => self.when(when),
            Kind::Try(tried) => {
                let handlers = tried.catches.iter().map(|catch| &catch.body);
                self.blocks([&tried.body].into_iter().chain(handlers).chain(&tried.finally));
            }
            Kind::Object(class) => self.members(&class.members),
            _ => {}
        }
    }

    fn when(&mut self, when: &ast::When) {
        self.exprs(&when.subject);
        for branch in &when.branches {
            if let BranchHead::Conditions(conditions) = &branch.head {
                self.exprs(conditions.iter().filter_map(|condition| match condition {
                    Condition::Equal(value) | Condition::Test(value) | Condition::In(value) => Some(value),
                    Condition::Is(_) => None,
                }));
            }
            self.blocks([&branch.body]);
        }
    }
}
