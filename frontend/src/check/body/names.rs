//! What a name or a member access stands for, and the meanings of `我` and `亲`.

use super::call::{Purpose, Site};
use super::variables::Location;
use super::{Checker, Want};
use crate::check::prelude::*;
use crate::syntax::ast::{Access as Connector, ExprKind as Kind};

impl<'a> Checker<'_, 'a> {
    /// A name or a member that is read.
    pub(super) fn variable(&mut self, expr: &'a ast::Expr, want: Want) -> Expr {
        self.with_site(expr, Purpose::Value, expr.span, |checker, site| {
            let name = site.name;
            let location = checker.locate(Site { want, ..site });
            if let (Kind::Member(member), Location::Property(_)) = (&expr.kind, &location)
                && member.access == Connector::Do
            {
                checker.report(message::property_after_do(member.connector, name.symbol));
            }
            checker.read(location, name, expr.span)
        })
    }

    pub(super) fn locate(&mut self, site: Site<'a>) -> Location {
        if site.receiver.is_none() && site.qualifier.is_none() && site.type_arguments.is_empty() {
            if let Some(local) = self.find_local(site.name.symbol) {
                self.note_use(site.name, Item::Local(local));
                return Location::Local(local);
            }
            if let Some(property) = self.backing.filter(|_| site.name.symbol == "本值") {
                return Location::Backing(property);
            }
        }
        self.resolve_variable(site)
    }

    pub(super) fn find_local(&self, name: Symbol) -> Option<LocalId> {
        self.scope.frames().filter(|frame| matches!(frame.kind, ScopeKind::Local)).find_map(|frame| {
            frame.names.borrow().get(&name)?.iter().rev().find_map(|item| match item {
                Item::Local(local) => Some(*local),
                _ => None,
            })
        })
    }

    /// Checks the receiver of a name or a member access, and hands the rest to `resolve`.
    pub(super) fn with_site(
        &mut self,
        expr: &'a ast::Expr,
        purpose: Purpose,
        span: Span,
        resolve: impl FnOnce(&mut Self, Site<'a>) -> Expr,
    ) -> Expr {
        let (name, type_arguments, member) = match &expr.kind {
            Kind::Name { name, type_arguments } => (*name, type_arguments, None),
            Kind::Member(member) => (member.name, &member.type_arguments, Some(member)),
            _ => return self.error(span),
        };
        let type_arguments = type_arguments.iter().map(|argument| self.written_type(argument)).collect();
        let mut site = Site { type_arguments, ..Site::new(name, purpose, span) };
        let Some(member) = member else { return resolve(self, site) };

        if let Kind::Super { ty, label } = &member.receiver.kind {
            site.is_super = true;
            site.receiver =
                Some(self.super_receiver(ty.as_deref(), *label, name.symbol, member.receiver.span));
        } else if let Some(qualifier) = self.qualifier(&member.receiver, member.access == Connector::Dot) {
            let object = self.object_named_by(qualifier, member.receiver.span);
            let is_static = self.items_inside(qualifier, name.symbol, span.file).iter().any(|&item| {
                !matches!(item, Item::Class(class) if self.classes[class].kind == ClassKind::Inner && object.is_some())
            });
            match object {
                Some(object) if !is_static => site.receiver = Some(object),
                _ => site.qualifier = Some(qualifier),
            }
        } else {
            let receiver = self.value(&member.receiver);
            if member.access == Connector::Dot && !self.is_error(receiver.ty) {
                self.report(message::dot_after_value(member.connector, purpose != Purpose::Value));
            }
            if member.safe {
                return self.unless_null(receiver, span, |checker, it| {
                    resolve(checker, Site { receiver: Some(it), ..site })
                });
            }
            site.receiver = Some(receiver);
        }
        resolve(self, site)
    }

    /// The package or class that an expression names. Before `的` and `去` a variable of that name comes first.
    pub(super) fn qualifier(&mut self, expr: &ast::Expr, prefer_type: bool) -> Option<Item> {
        let (name, item) = match &expr.kind {
            Kind::Name { name, .. } => {
                if !prefer_type && self.find_local(name.symbol).is_some() {
                    return None;
                }
                let item = self.find_type_name(&self.scope, name.symbol)?;
                if !prefer_type && self.names_a_property(*name) {
                    return None;
                }
                (*name, item)
            }
            // Only a short chain can be a qualified name, and a long one must not be walked at every link.
            Kind::Member(member)
                if !member.safe && member.access != Connector::Do && is_short_chain(expr) =>
            {
                let outer = self.qualifier(&member.receiver, member.access == Connector::Dot)?;
                (member.name, self.program.type_name_inside(outer, member.name.symbol, &self.scope)?)
            }
            _ => return None,
        };
        let qualifier = match item {
            Item::Package(_) => item,
            _ => Item::Class(self.class_named_by(item)?),
        };
        self.note_use(name, item);
        Some(qualifier)
    }

    /// The 例 that a class is, or its companion.
    pub(super) fn object_named_by(&mut self, item: Item, span: Span) -> Option<Expr> {
        let class = self.class_named_by(item)?;
        if self.declared.classes[class].ty == self.builtins.unit {
            return Some(self.unit(span));
        }
        let object = self.declared.classes[class].companion.unwrap_or(class);
        let instance = self.declared.classes[class].instance.or(self.declared.classes[object].instance)?;
        Some(self.global(instance, span))
    }

    pub(super) fn has_receiver_label(&self, label: Symbol) -> bool {
        self.scope
            .frames()
            .any(|frame| matches!(&frame.kind, ScopeKind::Receiver { labels, .. } if labels.contains(&label)))
    }

    /// `我`, or `我[名]`.
    pub(super) fn this(&mut self, label: Option<Name>, span: Span) -> Expr {
        match self.find_receiver(label, false, span) {
            Some((value, _)) => self.smart_cast(value),
            None => self.refuse(message::no_this(span)),
        }
    }

    pub(super) fn find_receiver(
        &self,
        label: Option<Name>,
        of_class: bool,
        span: Span,
    ) -> Option<(Expr, Option<ClassId>)> {
        self.scope.frames().find_map(|frame| match &frame.kind {
            ScopeKind::Receiver { value, labels, class }
                if label.is_none_or(|label| labels.contains(&label.symbol))
                    && (class.is_some() || !of_class) =>
            {
                let mut value = value.clone();
                super::constants::relocate(&mut value, span);
                Some((value, *class))
            }
            _ => None,
        })
    }

    /// `我`, with the type of the supertype whose `member` is meant.
    fn super_receiver(
        &mut self,
        written: Option<&ast::Type>,
        label: Option<Name>,
        member: Symbol,
        span: Span,
    ) -> Expr {
        let Some((this, Some(class))) = self.find_receiver(label, true, span) else {
            return self.refuse(message::no_super(span));
        };
        let mut choices = self.classes[class].supertypes.clone();
        if let Some(ast::Type { kind: ast::TypeKind::Named { path, .. }, span }) = written {
            let Some(item) = self.program.resolve_path(path, &self.scope) else { return self.error(*span) };
            let wanted = self.class_named_by(item);
            choices.retain(|&supertype| self.types.class_of(supertype) == wanted);
        }
        let mut with_code: Vec<(Type, Items)> = Vec::new();
        for &supertype in &choices {
            let mut members = self.members_of_type(supertype, member);
            members.retain(|found| !self.is_abstract(*found));
            if !members.is_empty() && with_code.iter().all(|(_, earlier)| *earlier != members) {
                with_code.push((supertype, members));
            }
        }
        // Every interface has the members of 值, which count only when nothing else offers them.
        let is_root = |members: &Items| {
            members.iter().all(|&it| self.declared.classes[self.owner_of(it)].ty == self.builtins.any)
        };
        if with_code.len() > 1 {
            with_code.retain(|(_, members)| !is_root(members));
        }
        let chosen = match &with_code[..] {
            [] => {
                let has_member =
                    choices.iter().copied().find(|&it| !self.members_of_type(it, member).is_empty());
                has_member.or(choices.first().copied())
            }
            [(only, _)] => Some(*only),
            several => {
                let names: Vec<_> = several.iter().map(|&(supertype, _)| self.show(supertype)).collect();
                return self.refuse(message::ambiguous_super(span, member, &names));
            }
        };
        match chosen {
            Some(supertype) => Expr::new(ExprKind::Cast(Box::new(this), Cast::Proven), supertype, span),
            None => self.refuse(message::not_a_direct_supertype(span, self.classes[class].name)),
        }
    }
}

fn is_short_chain(expr: &ast::Expr) -> bool {
    const LONGEST_QUALIFIED_NAME: usize = 32;
    let links = std::iter::successors(Some(expr), |link| match &link.kind {
        Kind::Member(member) => Some(&member.receiver),
        _ => None,
    });
    links.take(LONGEST_QUALIFIED_NAME).any(|link| matches!(link.kind, Kind::Name { .. }))
}
