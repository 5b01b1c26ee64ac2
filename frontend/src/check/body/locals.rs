//! Declarations inside a body: variables, patterns, functions and classes.

use super::build::named;
use super::flow::{Slot, uncast};
use super::{Checker, Want};
use crate::check::declare::{Container, Home};
use crate::check::prelude::*;
use crate::check::walk;
use crate::syntax::ast::{Declaration, Pattern, StatementKind};

impl<'a> Checker<'_, 'a> {
    /// Declares a local that nobody has to use: a parameter, a loop's item, `它`.
    pub(super) fn implicit_local(&mut self, name: Name, ty: Type) -> LocalId {
        let local = self.declare_local(name, ty);
        self.declared.locals[local].used = true;
        local
    }

    fn declare_local(&mut self, name: Name, ty: Type) -> LocalId {
        let function = self.function();
        let local = self.new_local(name, ty, function);
        let earlier =
            self.items_in(&self.scope, name.symbol).into_iter().find(|item| matches!(item, Item::Local(_)));
        if let Some(earlier) = earlier.and_then(|it| self.name_of(it)).filter(|_| name.symbol != "你") {
            self.report(message::declared_twice(name, earlier.span));
        }
        self.scope.add(name.symbol, Item::Local(local));
        self.mention(name, Item::Local(local));
        local
    }

    /// Declares the local that takes a closure's argument or a loop's item. With no pattern it is `它`.
    /// What takes the value apart is added to `parts`.
    pub(super) fn declare_pattern(
        &mut self,
        pattern: Option<&Pattern>,
        ty: Type,
        span: Span,
        parts: &mut Vec<Expr>,
    ) -> LocalId {
        match pattern {
            None => self.implicit_local(named("它", span), ty),
            Some(Pattern::Name(name, None)) => self.implicit_local(*name, ty),
            Some(pattern) => {
                let function = self.function();
                let local = self.new_local(named("", span), ty, function);
                let first = self.locals.len();
                self.bind(pattern, self.local(local, pattern_span(pattern)), parts);
                self.declared.locals.values_mut().skip(first).for_each(|bound| bound.used = true);
                local
            }
        }
    }

    pub(super) fn bind(&mut self, pattern: &Pattern, value: Expr, parts: &mut Vec<Expr>) {
        match pattern {
            Pattern::Name(name, stated) => {
                let ty = stated.as_ref().map_or(value.ty, |stated| self.written_type(stated));
                self.require(&value, ty);
                let local = self.declare_local(*name, ty);
                parts.push(self.define(local, value));
            }
            Pattern::Destructure(inner, _) => {
                let whole = self.saved(value, parts);
                for (index, pattern) in inner.iter().enumerate() {
                    let part = self.simple_operator(
                        component_name(index).as_str(),
                        whole.clone(),
                        Vec::new(),
                        pattern_span(pattern),
                    );
                    let is_refused = self.is_error(part.ty);
                    self.bind(pattern, part, parts);
                    if is_refused {
                        return inner[index + 1..]
                            .iter()
                            .for_each(|rest| self.bind(rest, self.error(whole.span), parts));
                    }
                }
            }
        }
    }

    pub(super) fn local_declaration(&mut self, declaration: &'a Declaration, parts: &mut Vec<Expr>) {
        match declaration {
            Declaration::Property(property) => self.local_variable(declaration, property, parts),
            _ => {
                let items = self.declare_locally([declaration]);
                self.check_local_items(&items);
            }
        }
    }

    /// `其中`: its functions and classes see one another, and its 量 are evaluated in order.
    pub(super) fn where_clause(&mut self, statements: &'a [ast::Statement]) -> Vec<Expr> {
        let hoisted = |statement: &'a ast::Statement| match &statement.kind {
            StatementKind::Declaration(declaration) if !matches!(declaration, Declaration::Property(_)) => {
                Some(declaration)
            }
            _ => None,
        };
        let items = self.declare_locally(statements.iter().filter_map(hoisted));
        // A variable here may be assigned anywhere in the function, so nothing is assumed about it.
        let first = self.locals.len();
        let mut parts = Vec::new();
        for statement in statements.iter().filter(|&statement| hoisted(statement).is_none()) {
            self.statement(statement, &mut parts);
        }
        self.declared.locals.values_mut().skip(first).for_each(|local| local.last_assignment = u32::MAX);
        self.check_local_items(&items);
        parts
    }

    /// Where a local declaration stands. Its names go into the current frame.
    pub(super) fn local_home(&self) -> Home {
        let function = self.function();
        Home::new(self.scope.clone(), Container::Body(function), self.functions[function].generics.clone())
    }

    fn declare_locally(&mut self, declarations: impl IntoIterator<Item = &'a Declaration>) -> Vec<Item> {
        let (home, first_class, mut items) = (self.local_home(), self.classes.next_key(), Vec::new());
        let first_function = self.functions.len();
        for declaration in declarations {
            self.declare(declaration, &home, &mut items);
        }
        self.capture_facts(first_function);
        self.resolve_classes_from(first_class);
        items
    }

    /// Lets the functions and classes that were just declared see the smart casts in force here.
    fn capture_facts(&mut self, first_function: usize) {
        for function in self.program.declared.functions.values_mut().skip(first_function) {
            function.captured = Some(self.flow.facts.clone());
        }
    }

    fn check_local_items(&mut self, items: &[Item]) {
        for &item in items {
            let name = self.name_of(item).map(|name| self.items_in(&self.scope, name.symbol));
            self.program.check_duplicates(&name.unwrap_or_default(), None);
            self.program.check_item(item);
        }
    }

    pub(super) fn anonymous_object(&mut self, syntax: &Rc<ast::Class>) -> Expr {
        let (home, first_function) = (self.local_home(), self.functions.len());
        let class = self.declare_class(syntax, &home, true);
        self.capture_facts(first_function);
        self.resolve_classes_from(class);
        self.program.check_item(Item::Class(class));
        self.construct(self.declared.classes[class].ty, Vec::new(), None, syntax.span)
    }

    fn local_variable(
        &mut self,
        declaration: &Declaration,
        syntax: &'a ast::Property,
        parts: &mut Vec<Expr>,
    ) {
        let home = self.local_home();
        self.check_placement(declaration, &home);
        self.program.check_annotations(&syntax.header, &self.scope, self.frames[0].function);
        if let Some(accessor) = syntax.getter.as_ref().or(syntax.setter.as_ref()) {
            self.report(message::local_accessor(accessor.keyword));
        }
        let stated = syntax.ty.as_ref().map(|ty| self.written_type(ty));
        let is_late = syntax.header.has(Modifier::Late);
        let local = match (&syntax.initializer, &syntax.delegate, stated) {
            (Some(initializer), ..) if !is_late => {
                self.initialized_variable(syntax, initializer, stated, parts)
            }
            (_, Some(delegate), _) => {
                let delegate =
                    self.closed(|checker| checker.open(delegate, Want { delegated: stated, ..Want::VALUE }));
                self.delegated_variable(syntax, delegate, stated, parts)
            }
            (_, _, Some(ty)) if is_late => {
                self.program.check_late(syntax, ty);
                let holder = self.types.class(self.library_class(PRIVATE_PACKAGE, "晚成格"), &[ty]);
                let holder = self.construct(
                    holder,
                    vec![self.text(syntax.name.symbol.as_str(), syntax.span)],
                    None,
                    syntax.span,
                );
                self.delegated_variable(syntax, holder, stated, parts)
            }
            _ => {
                let ty = stated.unwrap_or_else(|| self.refuse(message::needs_type_or_value(syntax.name)).ty);
                let local = self.declare_local(syntax.name, ty);
                self.deferred.insert(Slot::Local(local));
                self.flow.set_unassigned(Slot::Local(local), stated.is_some());
                parts.push(self.effect(ExprKind::Let(local, None), syntax.span));
                local
            }
        };
        let is_variable = syntax.mutability == Mutability::Mutable;
        let last_assignment = if is_variable { self.last_assignment(local) } else { 0 };
        let info = &mut self.declared.locals[local];
        (info.is_variable, info.is_constant) = (is_variable, syntax.mutability == Mutability::Constant);
        (info.keyword, info.last_assignment) = (Some(syntax.keyword), last_assignment);
    }

    fn initialized_variable(
        &mut self,
        syntax: &ast::Property,
        initializer: &'a ast::Expr,
        stated: Option<Type>,
        parts: &mut Vec<Expr>,
    ) -> LocalId {
        let value = match stated {
            Some(ty) => self.typed(initializer, ty),
            None => self.value(initializer),
        };
        if syntax.mutability == Mutability::Constant {
            self.program.check_constant(&value);
        }
        // As in Kotlin, a copy of a smart-cast variable has the declared type and the same smart cast.
        let local = self.declare_local(syntax.name, stated.unwrap_or(self.resolve(uncast(&value).ty)));
        if stated.is_none() && value.ty != self.locals[local].ty {
            self.narrow(&self.local(local, value.span), value.ty);
        }
        if syntax.mutability != Mutability::Mutable {
            self.remember_origin(local, &value);
        }
        parts.push(self.define(local, value));
        local
    }

    fn delegated_variable(
        &mut self,
        syntax: &ast::Property,
        delegate: Expr,
        stated: Option<Type>,
        parts: &mut Vec<Expr>,
    ) -> LocalId {
        let (local, span) = (self.declare_local(syntax.name, delegate.ty), delegate.span);
        parts.push(self.define(local, delegate));
        let read = self.simple_operator("代为取", self.local(local, span), Vec::new(), span);
        let ty = stated.unwrap_or(read.ty);
        self.require(&read, ty);
        if syntax.mutability == Mutability::Mutable && !self.is_error(read.ty) {
            self.simple_operator("代为置", self.local(local, span), vec![Expr { ty, ..read }], span);
        }
        self.declared.locals[local].delegated = Some(ty);
        local
    }

    /// Where the variable is last assigned, which decides whether a closure may smart-cast it.
    fn last_assignment(&mut self, local: LocalId) -> u32 {
        let Local { name, ty, .. } = self.locals[local];
        if self.types.class_of(ty).is_some_and(|class| self.classes[class].is_final) {
            return u32::MAX;
        }
        let (statements, found) = &mut self.block;
        let found = found.get_or_insert_with(|| walk::assignments(&self.program.syntax, statements, None));
        found.get(&name).copied().unwrap_or(0)
    }

    pub(super) fn note_unused(&mut self, frame: &Scope) {
        let mut unused: Vec<Name> = Vec::new();
        for &item in frame.names.borrow().values().flatten() {
            let is_used = match item {
                Item::Local(local) => self.declared.locals[local].used,
                Item::Function(function) => self.declared.functions[function].used,
                _ => true,
            };
            unused
                .extend(self.name_of(item).filter(|name| !is_used && !name.symbol.as_str().starts_with('_')));
        }
        self.declared.advice.extend(unused.into_iter().map(message::unused_name));
    }
}

fn pattern_span(pattern: &Pattern) -> Span {
    match pattern {
        Pattern::Name(name, _) => name.span,
        Pattern::Destructure(_, span) => *span,
    }
}
