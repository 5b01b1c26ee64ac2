//! Everything that a name could mean at a site, nearest first.
//!
//! With a written receiver: its members, then extensions from the inside out. Without one: locals, then the
//! members and extensions of each implicit receiver in turn, then what the file sees.

use super::{Making, Purpose, Site};
use crate::check::body::Checker;
use crate::check::body::build::glue;
use crate::check::body::constants::relocate;
use crate::check::prelude::*;
use crate::check::scope::items_named;

#[derive(Clone)]
pub struct Candidate {
    /// A class stands for its 例; its constructors are functions.
    pub item: Item,
    /// The object that it is a member of, or the outer object for a constructor of an 内物.
    pub dispatch: Option<Receiver>,
    pub extension: Option<Receiver>,
    /// What a constructor must make, when that is more than its class says.
    pub makes: Option<Makes>,
    pub level: u32,
}

#[derive(Clone)]
pub enum Receiver {
    Written,
    Implicit(Expr),
}

#[derive(Clone, Copy)]
pub enum Makes {
    Type(Type),
    Alias(AliasId),
}

/// An extension in scope, with the object that it is a member of, if any.
type Extension = (Item, Option<Expr>);

#[derive(Default)]
struct Collector {
    found: Vec<Candidate>,
    level: u32,
}

impl Candidate {
    fn new(item: Item, dispatch: Option<Receiver>, extension: Option<Receiver>) -> Candidate {
        Candidate { item, dispatch, extension, makes: None, level: 0 }
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn candidates(&mut self, site: &Site<'a>) -> Vec<Candidate> {
        let mut found = self.candidates_named(site.name.symbol, site);
        let other_spelling = match site.name.symbol.as_str() {
            "取值" => Some("取"),
            "置值" => Some("置"),
            _ => None,
        };
        if let Some(name) = other_spelling.filter(|_| site.purpose == Purpose::Operator) {
            found.extend(self.candidates_named(Symbol::new(name), site));
        }
        if site.receiver.is_none() {
            self.prefer_own_top_level(&mut found);
        }
        // What is out of reach comes last, where it can still be named in a message.
        found.retain(|candidate| !self.is_library_secret(&self.scope, candidate.item));
        for candidate in &mut found {
            if !self.can_see(&self.scope, candidate.item) {
                candidate.level += u32::MAX / 2;
            }
        }
        found.sort_by_key(|candidate| candidate.level);
        found
    }

    /// A program's own top-level name wins over an extension that the library offers for `我`.
    fn prefer_own_top_level(&self, candidates: &mut [Candidate]) {
        let in_library =
            |it: &Candidate| self.access_of(it.item).is_some_and(|access| self.in_library(access.file));
        let own =
            candidates.iter().filter(|it| it.dispatch.is_none() && it.extension.is_none() && !in_library(it));
        let Some(last) = own.map(|candidate| candidate.level).max() else { return };
        for candidate in candidates {
            if candidate.level > last || candidate.extension.is_some() && in_library(candidate) {
                candidate.level += last + 1;
            }
        }
    }

    fn candidates_named(&mut self, name: Symbol, site: &Site<'a>) -> Vec<Candidate> {
        let mut collector = Collector::default();
        let scope = self.scope.clone();
        if let Some(qualifier) = site.qualifier {
            let items = self.items_inside(qualifier, name, scope.file);
            self.add_plain(&mut collector, items, site);
        } else if let Some(receiver) = &site.receiver {
            self.add_members(&mut collector, receiver.ty, Receiver::Written, name, site);
            if !site.is_super {
                let extensions = self.extensions(name, site);
                self.add_extensions(&mut collector, &extensions, Receiver::Written);
            }
        } else {
            for frame in scope.frames().filter(|frame| matches!(frame.kind, ScopeKind::Local)) {
                self.add_plain(&mut collector, self.items_in(frame, name), site);
            }
            let mut extensions = None;
            for frame in scope.frames().filter(|frame| !matches!(frame.kind, ScopeKind::Local)) {
                self.add_plain(&mut collector, self.items_in(frame, name), site);
                for receiver in self.implicit_receivers(frame, site.name.span) {
                    self.add_members(
                        &mut collector,
                        receiver.ty,
                        Receiver::Implicit(receiver.clone()),
                        name,
                        site,
                    );
                    let mut own = extensions.take().unwrap_or_else(|| self.extensions(name, site));
                    own.iter_mut().for_each(|level| level.retain(|&(item, _)| self.is_extension(item)));
                    self.add_extensions(&mut collector, &own, Receiver::Implicit(receiver));
                    extensions = Some(own);
                }
            }
        }
        collector.found
    }

    /// The objects whose members can be named bare because of this frame.
    pub(super) fn implicit_receivers(&mut self, frame: &Scope, span: Span) -> SmallVec<[Expr; 1]> {
        match &frame.kind {
            ScopeKind::Receiver { value, .. } => {
                let mut value = value.clone();
                relocate(&mut value, glue(span));
                smallvec![self.smart_cast(value)]
            }
            &ScopeKind::Class(class) => {
                let companions =
                    self.class_chain(class).filter_map(|class| self.declared.classes[class].companion);
                let objects = [class].into_iter().chain(companions);
                let instances: SmallVec<[_; 2]> =
                    objects.filter_map(|object| self.declared.classes[object].instance).collect();
                instances.into_iter().map(|instance| self.global(instance, span)).collect()
            }
            _ => SmallVec::new(),
        }
    }

    fn is_extension(&self, item: Item) -> bool {
        self.function_of(item).is_some_and(|function| self.declared.functions[function].extension.is_some())
    }

    /// Adds one level of functions, and after it one of values, which a call prefers less.
    fn add_level(&self, collector: &mut Collector, candidates: impl IntoIterator<Item = Candidate>) {
        for candidate in candidates {
            let rank = match candidate.item {
                Item::Function(_) => 0,
                Item::Class(_) | Item::Alias(_) => 2,
                _ => 1,
            };
            collector.found.push(Candidate { level: collector.level + rank, ..candidate });
        }
        collector.level += 3;
    }

    /// Adds what needs no receiver from the site. An imported member of a 例 brings its own.
    fn add_plain(&mut self, collector: &mut Collector, items: Items, site: &Site<'a>) {
        let mut level = Vec::new();
        for item in items {
            match item {
                Item::Class(_) | Item::Alias(_) => {
                    let class = self.class_named_by(item);
                    let is_inner = class.is_some_and(|class| self.classes[class].kind == ClassKind::Inner);
                    if let Some(class) = class.filter(|_| site.purpose == Purpose::Call && !is_inner) {
                        let makes =
                            if let Item::Alias(alias) = item { Some(Makes::Alias(alias)) } else { None };
                        level.extend(self.constructors_of(class, None, makes));
                    }
                    level.push(Candidate::new(item, None, None));
                }
                Item::Package(_) | Item::TypeParameter(_) => {}
                _ if self.is_extension(item) => {}
                _ => level.push(Candidate::new(
                    item,
                    self.instance_for(item, site.span).map(Receiver::Implicit),
                    None,
                )),
            }
        }
        self.add_level(collector, level);
    }

    fn instance_for(&mut self, member: Item, span: Span) -> Option<Expr> {
        let owner = self.functions[self.function_of(member)?].owner?;
        self.object_named_by(Item::Class(owner), span)
    }

    /// The constructors that a call of the class's name can reach.
    fn constructors_of(
        &self,
        class: ClassId,
        outer: Option<Receiver>,
        makes: Option<Makes>,
    ) -> Vec<Candidate> {
        let info = &self.declared.classes[class];
        let can_be_called = info.modality != Modality::Abstract
            && !matches!(
                self.classes[class].kind,
                ClassKind::Object | ClassKind::Companion | ClassKind::Enum | ClassKind::Annotation
            )
            && !self.is_library_secret(&self.scope, Item::Class(class));
        let candidate =
            |&it: &FunctionId| Candidate { makes, ..Candidate::new(Item::Function(it), outer.clone(), None) };
        info.constructors.iter().filter(|_| can_be_called).map(candidate).collect()
    }

    /// The constructors that a subclass, an entry or an annotation can call, whatever the class's kind.
    pub(super) fn constructor_candidates(
        &mut self,
        class: ClassId,
        ty: Type,
        making: &Making,
        span: Span,
    ) -> Vec<Candidate> {
        let mut outer = None;
        if let (Some(_), Some(host)) =
            (self.declared.classes[class].outer_field, self.declared.classes[class].access.class)
        {
            let scope = self.scope.clone();
            let mut receivers = making.hidden().to_vec();
            scope.frames().for_each(|frame| receivers.extend(self.implicit_receivers(frame, span)));
            outer =
                receivers.into_iter().find(|it| self.view_as(it.ty, host).is_some()).map(Receiver::Implicit);
        }
        let candidate = |&constructor: &FunctionId| Candidate {
            makes: Some(Makes::Type(ty)),
            level: u32::from(!self.can_see(&self.scope, Item::Function(constructor))),
            ..Candidate::new(Item::Function(constructor), outer.clone(), None)
        };
        let mut candidates: Vec<_> =
            self.declared.classes[class].constructors.iter().map(candidate).collect();
        candidates.sort_by_key(|candidate| candidate.level);
        candidates
    }

    fn add_members(
        &mut self,
        collector: &mut Collector,
        ty: Type,
        receiver: Receiver,
        name: Symbol,
        site: &Site<'a>,
    ) {
        let mut level = Vec::new();
        if !self.admits_null(ty) {
            let members =
                self.members_of_type(ty, name).into_iter().filter(|&member| !self.is_extension(member));
            level.extend(members.map(|member| Candidate::new(member, Some(receiver.clone()), None)));
            for class in self.classes_of(ty).into_iter().flat_map(|class| self.class_chain(class)) {
                for item in items_named(&self.declared.classes[class].statics, name) {
                    if let (Item::Class(inner), Purpose::Call) = (item, site.purpose)
                        && self.classes[inner].kind == ClassKind::Inner
                    {
                        level.extend(self.constructors_of(inner, Some(receiver.clone()), None));
                    }
                }
            }
        }
        self.add_level(collector, level);
    }

    /// The extensions of that name, by level. In a call, a variable that holds a closure may be one too.
    fn extensions(&mut self, name: Symbol, site: &Site<'a>) -> Vec<Vec<Extension>> {
        let scope = self.scope.clone();
        let mut levels = Vec::new();
        let may_extend = |checker: &Self, item| {
            checker.is_extension(item)
                || site.purpose == Purpose::Call && matches!(item, Item::Local(_) | Item::Property(_))
        };
        let mut add = |level: Vec<Extension>| levels.extend((!level.is_empty()).then_some(level));
        for frame in scope.frames() {
            let mut items = self.items_in(frame, name);
            items.retain(|item| may_extend(self, *item));
            add(items.into_iter().map(|item| (item, self.instance_for(item, site.span))).collect());
            for receiver in self.implicit_receivers(frame, site.name.span) {
                if !self.admits_null(receiver.ty) {
                    let members = self.members_of_type(receiver.ty, name).into_iter();
                    let members = members.filter(|&member| may_extend(self, member));
                    add(members.map(|member| (member, Some(receiver.clone()))).collect());
                }
            }
        }
        levels
    }

    fn add_extensions(&self, collector: &mut Collector, levels: &[Vec<Extension>], receiver: Receiver) {
        for level in levels {
            let candidate = |(item, owner): &Extension| {
                Candidate::new(*item, owner.clone().map(Receiver::Implicit), Some(receiver.clone()))
            };
            self.add_level(collector, level.iter().map(candidate));
        }
    }

    /// Whether a bare name is a variable here, whatever class may have the same name.
    pub(in crate::check::body) fn names_a_property(&mut self, name: Name) -> bool {
        let site = Site::new(name, Purpose::Value, name.span);
        let candidates = self.candidates(&site);
        let first = candidates
            .iter()
            .find(|it| matches!(it.item, Item::Class(_) | Item::Alias(_)) || self.probe(it, &site).is_ok());
        first.is_some_and(|candidate| matches!(candidate.item, Item::Property(_)))
    }

    /// The functions and properties that the site's name could be, whatever the arguments.
    pub(in crate::check::body) fn named_by(&mut self, site: &Site<'a>) -> Vec<Item> {
        let mut candidates = self.candidates(site);
        candidates.retain(|it| self.function_of(it.item).is_some() && self.takes_receivers(it, site));
        let nearest = candidates.first().map(|candidate| candidate.level);
        candidates.retain(|candidate| Some(candidate.level) == nearest);
        // An extension of a narrower type hides one of a wider type.
        let receiver_class = |candidate: &Candidate| {
            let shape = self.declared.functions[self.function_of(candidate.item)?].shape.as_ref()?;
            self.classes_of(shape.receiver?).first().copied()
        };
        let classes: Vec<_> = candidates.iter().filter_map(receiver_class).collect();
        let is_hidden =
            |wide: ClassId| classes.iter().any(|&narrow| narrow != wide && self.is_subclass(narrow, wide));
        candidates.iter().filter(|it| !receiver_class(it).is_some_and(is_hidden)).map(|it| it.item).collect()
    }
}
