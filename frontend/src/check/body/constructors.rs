//! Code that gives objects and files their first state: constructors, `初` blocks, entries and scripts.
//!
//! A constructor stores its outer object, calls its superclass's constructor, stores its parameter properties
//! and delegates, and then runs the initializers and `初` blocks in the order written.

use super::build::glue;
use super::call::Making;
use super::flow::Slot;
use super::{Checker, FrameKind, Want};
use crate::check::prelude::*;
use crate::syntax::ast::{Declaration, StatementKind};

/// One step of an initializer.
enum Step<'a> {
    Property(PropertyId, &'a ast::Property),
    Block(&'a ast::Block),
    Statement(&'a ast::Statement),
}

impl Program {
    pub(super) fn construction(&mut self, class: ClassId) -> Rc<Construction> {
        if let Some(construction) = &self.declared.classes[class].construction {
            return construction.clone();
        }
        let info = &self.declared.classes[class];
        let (initializer, class_scope, syntax) =
            (info.initializer.expect("it has state"), info.scope.clone(), info.syntax.clone());
        let mut checker = Checker::new(self, initializer, class_scope.clone());
        let given = checker.enter();
        let (parameters, scope) = (checker.parameters, checker.scope);
        let header_scope = self.header_scope(&class_scope, &scope, class, &given);
        // Past the header, a parameter that is a property is read as the property.
        for parameter in
            syntax.iter().flat_map(|class| &class.primary).flat_map(|primary| &primary.parameters)
        {
            if parameter.property.is_some() {
                scope.names.borrow_mut().remove(&parameter.name.symbol);
            }
        }
        self.declared.classes[class]
            .construction
            .insert(Rc::new(Construction { parameters, header_scope, scope }))
            .clone()
    }

    /// What the arguments for another constructor see: the parameters in `full`, and any outer object.
    fn header_scope(
        &mut self,
        class_scope: &Rc<Scope>,
        full: &Scope,
        class: ClassId,
        given: &[Expr],
    ) -> Rc<Scope> {
        let scope = self.with_outer_object(class_scope, class, given.get(1)).child(ScopeKind::Local);
        scope.names.replace(full.names.borrow().clone());
        scope
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn class_initializer(
        &mut self,
        syntax: &'a ast::Class,
        outer: Option<&'a ast::Class>,
    ) -> Expr {
        let (function, span) = (self.function(), glue(syntax.name.span));
        let class = self.owner(function);
        let construction = self.construction(class);
        self.parameters = construction.parameters.clone();
        let given: Vec<_> = self.parameters.iter().map(|&parameter| self.local(parameter, span)).collect();
        let is_primary = self.declared.classes[class].constructors.contains(&function);

        let mut parts = Vec::new();
        self.scope = construction.header_scope.clone();
        if is_primary {
            let entry = self.declared.classes[class]
                .entry_index
                .zip(outer)
                .map(|(index, outer)| &outer.entries[index]);
            let written =
                syntax.supertypes.iter().find_map(|it| Some((&it.arguments.as_ref()?[..], it.ty.span)));
            let (arguments, at) = entry
                .map(|it| (&it.arguments[..], it.name.span))
                .or(written)
                .unwrap_or((&[], syntax.name.span));
            self.start_object(class, &given, arguments, at, &mut parts);
        }
        let first_written = given.len() - self.shape(function).parameters.len();
        let items = &self.declared.classes[class].items;
        let mut steps = self.property_steps(items, &syntax.members);
        for &item in items {
            if let Item::Property(property) = item
                && let Property {
                    source: PropertySource::Parameter(index),
                    storage: Some(Storage::Field(field)),
                    ..
                } = self.declared.properties[property]
            {
                parts.push(self.set_own_field(&given[0], field, given[first_written + index].clone()));
            }
        }
        for (index, field) in self.declared.classes[class].delegates.clone() {
            if let Some(delegate) = &syntax.supertypes[index].delegate {
                let wanted = self.field_type(field);
                let value = self.typed(delegate, wanted);
                parts.push(self.set_own_field(&given[0], field, value));
            }
        }
        self.scope = construction.scope.clone();
        steps.extend(syntax.members.iter().filter_map(|member| match member {
            Declaration::Initializer(block) => Some(Step::Block(block)),
            _ => None,
        }));
        self.run_steps(steps, &mut parts);
        if is_primary {
            self.check_initialized(span);
        } else if !self.flow.dead {
            self.declared.classes[class].unassigned = self.flow.unassigned.iter().copied().collect();
        }
        self.after(parts, self.unit(span))
    }

    fn set_own_field(&self, this: &Expr, field: FieldId, value: Expr) -> Expr {
        self.effect(ExprKind::SetField(Box::new(this.clone()), field, Box::new(value)), this.span)
    }

    /// What a constructor does first, unless it hands over to another of the same class.
    fn start_object(
        &mut self,
        class: ClassId,
        given: &[Expr],
        arguments: &'a [ast::Argument],
        span: Span,
        parts: &mut Vec<Expr>,
    ) {
        let ClassInfo { companion, outer_field, .. } = self.declared.classes[class];
        if let Some(companion) =
            companion.filter(|&it| self.classes[class].kind != ClassKind::Enum && self.has_start_up(it))
        {
            parts.extend(self.object_named_by(Item::Class(companion), glue(span)));
        }
        if let Some(field) = outer_field {
            parts.push(self.set_own_field(&given[0], field, given[1].clone()));
        }
        let superclass = self.classes[class].supertypes.first().copied();
        if let (ClassKind::Enum, Some(base)) = (self.classes[class].kind, superclass) {
            // The hidden name and number are the base class's declared parameters.
            let constructor = self.declared.classes[self.library_class("绝句", "枚举")].constructors[0];
            let type_arguments = self.types.arguments(base).to_vec();
            return parts.push(self.call_of(constructor, type_arguments, given[..3].to_vec(), glue(span)));
        }
        let is_broken = self.declared.broken_classes.contains(&class);
        if let Some(superclass) =
            superclass.filter(|&it| !is_broken && (it != self.builtins.any || !arguments.is_empty()))
        {
            parts.push(self.delegate(superclass, given, arguments, span));
        }
    }

    /// Whether making the 例 does anything that a program could see.
    fn has_start_up(&self, object: ClassId) -> bool {
        let has_blocks = |syntax: &ast::Class| {
            syntax.members.iter().any(|member| matches!(member, Declaration::Initializer(_)))
        };
        !self.classes[object].fields.is_empty()
            || self.class_chain(object).count() > 2
            || self.declared.classes[object].syntax.as_deref().is_some_and(has_blocks)
    }

    fn delegate(&mut self, ty: Type, given: &[Expr], arguments: &'a [ast::Argument], span: Span) -> Expr {
        let hidden = self.program.shape(self.frames[0].function).hidden.len();
        let making = Making::Delegation(given[0].clone(), given[1..=hidden].to_vec());
        self.closed(|checker| checker.resolve_constructor(ty, arguments, making, span))
    }

    pub(super) fn secondary_constructor(&mut self, syntax: &'a ast::Constructor) -> Expr {
        let (class_scope, given) = (self.scope.clone(), self.enter());
        let class = self.owner(self.function());
        let full = self.scope.clone();
        self.scope = self.program.header_scope(&class_scope, &full, class, &given);
        let ClassInfo { ty, initializer, .. } = self.declared.classes[class];
        let hidden_initializer =
            initializer.filter(|it| !self.declared.classes[class].constructors.contains(it));
        let (arguments, span) =
            syntax.delegation.as_ref().map_or((&[][..], syntax.keyword), |it| (&it.arguments, it.span));
        let mut parts = Vec::new();
        match (syntax.delegation.as_ref().is_some_and(|it| !it.to_super), hidden_initializer) {
            (true, _) => parts.push(self.delegate(ty, &given, arguments, span)),
            (false, None) => self.report(message::must_call_primary(span)),
            (false, Some(initializer)) => {
                self.start_object(class, &given, arguments, span, &mut parts);
                self.body(initializer);
                let type_arguments = self.types.arguments(ty).to_vec();
                parts.push(self.call_of(initializer, type_arguments, vec![given[0].clone()], span));
                for slot in self.declared.classes[class].unassigned.clone() {
                    self.deferred.insert(slot);
                    self.flow.set_unassigned(slot, true);
                }
            }
        }
        self.scope = full;
        self.frame().kind = FrameKind::Function;
        parts.extend(syntax.body.as_ref().map(|body| self.block(body, Want::NOTHING)));
        self.check_initialized(syntax.keyword);
        self.after(parts, self.unit(glue(span)))
    }

    /// Reports each property that may still have no value when construction ends.
    pub(super) fn check_initialized(&mut self, end: Span) {
        for &slot in self.flow.unassigned.clone().iter().filter(|_| !self.flow.dead).collect::<Vec<_>>() {
            let holds = match slot {
                Slot::Field(field) => self.declared.fields[field],
                Slot::Global(global) => self.declared.globals[global],
                Slot::Local(_) => continue,
            };
            if let Holds::Property(property) = holds
                && let Some(syntax) =
                    self.declared.properties[property].syntax().filter(|syntax| syntax.ty.is_some())
            {
                self.report(message::never_initialized(
                    syntax.name,
                    Some(end).filter(|end| end.start < end.end),
                ));
            }
        }
    }

    /// A step for each of the items that is a property with storage to fill. `members` declare them.
    fn property_steps(
        &self,
        items: &[Item],
        members: impl IntoIterator<Item = &'a Declaration>,
    ) -> Vec<Step<'a>> {
        let mut written = FxHashMap::default();
        for member in members {
            let inside =
                if let Declaration::Extension(extension) = member { &extension.members[..] } else { &[] };
            for declaration in inside.iter().chain([member]) {
                if let Declaration::Property(syntax) = declaration {
                    written.insert(syntax.name.span, &**syntax);
                }
            }
        }
        let step = |item: &Item| {
            let &Item::Property(property) = item else { return None };
            let Property { name, storage, .. } = self.declared.properties[property];
            let syntax = *written.get(&name.span)?;
            let is_static =
                matches!(storage?, Storage::Global(global) if self.globals[global].initial.is_some());
            (!is_static && !syntax.header.has(Modifier::Late)).then_some(Step::Property(property, syntax))
        };
        items.iter().filter_map(step).collect()
    }

    fn run_steps(&mut self, mut steps: Vec<Step<'a>>, parts: &mut Vec<Expr>) {
        steps.sort_by_key(|step| match step {
            Step::Property(_, syntax) => syntax.span.start,
            Step::Block(block) => block.span.start,
            Step::Statement(statement) => statement.span.start,
        });
        for step in &steps {
            if let &Step::Property(property, syntax) = step
                && let Some(storage) = self.declared.properties[property].storage
            {
                self.flow.set_unassigned(storage.into(), true);
                if syntax.initializer.is_none() && syntax.delegate.is_none() {
                    self.deferred.insert(storage.into());
                }
            }
        }
        for step in steps {
            match step {
                Step::Block(block) => parts.push(self.block(block, Want::NOTHING)),
                Step::Statement(statement) => self.statement(statement, parts),
                Step::Property(_, ast::Property { initializer: None, delegate: None, .. }) => {}
                Step::Property(property, syntax) => {
                    let value = self.initial_value(property, syntax);
                    parts.push(self.store(property, value, syntax.span));
                    self.declared.properties[property]
                        .storage
                        .into_iter()
                        .for_each(|it| self.flow.set_unassigned(it.into(), false));
                }
            }
        }
    }

    pub(super) fn file_initializer(&mut self, file: &'a ast::File) -> Expr {
        let span = self.functions[self.function()].span;
        let declarations = file.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Declaration(declaration) => Some(declaration),
            _ => None,
        });
        let mut steps = self.property_steps(&self.file_info(file.id).items, declarations);
        if self.declared.script == Some(file.id) {
            let statements =
                file.statements.iter().filter(|it| !matches!(it.kind, StatementKind::Declaration(_)));
            steps.extend(statements.map(Step::Statement));
        }
        let mut parts = Vec::new();
        self.block = (&file.statements, None);
        self.scoped(span, |checker| checker.run_steps(steps, &mut parts));
        self.check_initialized(span);
        self.after(parts, self.unit(span))
    }

    /// Makes the object of a 例, or the entries of a 例物 and then its companion.
    pub(super) fn static_initializer(&mut self, class: ClassId, syntax: &'a ast::Class) -> Expr {
        let ClassInfo { ty, instance, companion, .. } = self.declared.classes[class];
        let span = syntax.name.span;
        if instance.is_some() {
            return self.construct(ty, Vec::new(), instance, span);
        }
        let global_of =
            |program: &Program, property: PropertyId| match program.declared.properties[property].storage {
                Some(Storage::Global(global)) => global,
                _ => unreachable!("entries are globals"),
            };
        let subclasses = &self.declared.classes[class].subclasses;
        let bodies: FxHashMap<_, _> =
            subclasses.iter().filter_map(|&it| Some((self.declared.classes[it].entry_index?, it))).collect();
        let (mut parts, mut all) = (Vec::new(), Vec::new());
        for (index, entry) in syntax.entries.iter().enumerate() {
            let (global, span) =
                (global_of(self, self.declared.classes[class].entries[index]), entry.name.span);
            let hidden = vec![self.text(entry.name.symbol.as_str(), span), self.integer(index as i64, span)];
            parts.push(match bodies.get(&index) {
                Some(&body) => self.construct(self.declared.classes[body].ty, hidden, Some(global), span),
                None => self.closed(|checker| {
                    checker.resolve_constructor(ty, &entry.arguments, Making::Entry(global, hidden), span)
                }),
            });
            all.push(self.global(global, span));
        }
        let array = Expr::new(ExprKind::Array(all), self.array_of(ty), span);
        let list_of = self.library_items("绝句.集合", "行一").into_iter().find_map(|item| {
            let function = self.function_of(item)?;
            self.shape(function).parameters.first()?.is_vararg.then_some(function)
        });
        let list = self.call_of(list_of.expect("the library declares it"), vec![ty], vec![array], span);
        let is_list = |it: &Item| matches!(it, &Item::Property(it) if matches!(self.declared.properties[it].source, PropertySource::AllEntries(_)));
        if let Some(&Item::Property(property)) =
            self.declared.classes[class].statics[&Symbol::new("全部")].iter().find(|it| is_list(it))
        {
            parts.push(self.store(property, list, span));
        }
        parts.extend(companion.and_then(|companion| self.object_named_by(Item::Class(companion), span)));
        self.after(parts, self.unit(glue(span)))
    }
}
