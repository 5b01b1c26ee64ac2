//! Says why nothing, or more than one thing, applies at a site.

use super::applicability::{Applied, Mismatch, match_arguments};
use super::candidates::Candidate;
use super::{Operand, Purpose, Site};
use crate::check::body::Checker;
use crate::check::body::build::cast;
use crate::check::prelude::*;
use crate::check::scope::{Search, similar_names};

impl Mismatch {
    /// How close the candidate came to applying.
    fn nearness(self) -> u8 {
        match self {
            Mismatch::Receiver => 0,
            Mismatch::Kind => 1,
            Mismatch::Bound { .. } | Mismatch::Argument(..) => 3,
            _ => 2,
        }
    }
}

impl<'a> Checker<'_, 'a> {
    /// If the receiver's `?` is all that is wrong, reports that and takes it away.
    pub(super) fn excuse_null_receiver(&mut self, site: &mut Site<'a>) -> bool {
        let Some(receiver) = site.receiver.take_if(|it| self.admits_null(it.ty)) else { return false };
        site.receiver = Some(cast(receiver.clone(), self.not_null(receiver.ty), Cast::Proven));
        if self.named_by(site).is_empty() {
            site.receiver = Some(receiver);
            return false;
        }
        let can_be_safe = site.purpose != Purpose::Operator && !site.name.symbol.as_str().starts_with("「~");
        self.report(message::nullable_receiver(
            receiver.span,
            &self.source_text(receiver.span),
            &self.show(receiver.ty),
            self.is_unstable(&receiver),
            can_be_safe,
        ));
        true
    }

    /// Tells an editor what could stand where the site's name does.
    pub(super) fn offer_members(&mut self, site: &Site<'a>) {
        let (scope, mut offered) = (self.scope.clone(), Vec::new());
        if let Some(receiver) = &site.receiver {
            let receiver = Expr { ty: self.not_null(receiver.ty), ..self.error(site.span) };
            let mut names = self.program.members_after(&scope, receiver.ty, Search::All);
            names.dedup_by_key(|&mut (name, _)| name);
            for (symbol, _) in names {
                let probe = Site {
                    receiver: Some(receiver.clone()),
                    ..Site::new(Name { symbol, ..site.name }, Purpose::Value, site.span)
                };
                offered.extend(self.named_by(&probe));
            }
        }
        let container = site.qualifier.or_else(|| self.host_of(site.receiver.as_ref()?));
        for namespace in container.map(|container| self.namespaces_of(container)).unwrap_or_default() {
            offered.extend(self.visible_names(&scope, namespace).into_iter().map(|(_, item)| item));
        }
        let spans = offered.into_iter().filter_map(|item| Some(self.name_of(item)?.span)).collect();
        self.index.receivers.push((site.name.span, spans));
    }

    /// The class whose name was written to mean this 例 or companion.
    fn host_of(&self, object: &Expr) -> Option<Item> {
        let class = self.types.class_of(object.ty).filter(|_| matches!(object.kind, ExprKind::Global(_)))?;
        let host = self.declared.classes[class]
            .access
            .class
            .filter(|_| self.classes[class].kind == ClassKind::Companion);
        self.declared.classes[class].instance.map(|_| Item::Class(host.unwrap_or(class)))
    }

    fn has_wrong_argument(&self, site: &Site<'a>) -> bool {
        site.arguments
            .iter()
            .any(|argument| matches!(&argument.value, Operand::Checked(value) if self.is_error(value.ty)))
            || site.type_arguments.iter().any(|&ty| self.is_error(ty))
    }

    pub(super) fn explain_ambiguity(&mut self, applicable: &[Applied], site: &Site<'a>) {
        let items: Vec<_> = applicable.iter().map(|applied| applied.candidate.item).collect();
        // Two declarations that clash in one place have been reported where they stand.
        let clashes = |item: &Item| {
            self.name_of(*item)
                .is_some_and(|name| self.declared.reported.contains(&(message::DECLARED_TWICE, name.span)))
        };
        let has_wrong_signature = |item: &Item| {
            let shape = self.function_of(*item).and_then(|it| self.declared.functions[it].shape.as_ref());
            shape.is_some_and(|shape| shape.parameters.iter().any(|parameter| self.is_error(parameter.ty)))
        };
        if !self.has_wrong_argument(site)
            && !items.iter().any(|item| clashes(item) || has_wrong_signature(item))
        {
            let choices = self.describe_all(&items);
            self.report(message::ambiguous_call(site.name, &choices));
        }
    }

    fn describe_all(&mut self, items: &[Item]) -> Vec<String> {
        items.iter().map(|&item| self.describe(item)).collect()
    }

    pub(super) fn explain_failure(&mut self, candidates: &[Candidate], site: &Site<'a>) {
        let mut misses: Vec<_> =
            candidates.iter().filter_map(|it| Some((it, self.probe(it, site).err()?))).collect();
        let nearest = misses.iter().map(|(_, mismatch)| mismatch.nearness()).max().unwrap_or(0);
        if nearest == 0 {
            return self.explain_unknown(candidates, site);
        }
        let mut considered: Vec<Item> = Vec::new();
        for (candidate, mismatch) in &misses {
            self.function_of(candidate.item)
                .into_iter()
                .for_each(|it| self.declared.functions[it].used = true);
            if let Item::Local(local) = candidate.item {
                self.declared.locals[local].used = true;
            }
            if mismatch.nearness() > 1 && !considered.contains(&candidate.item) {
                considered.push(candidate.item);
            }
        }
        misses.retain(|(_, mismatch)| mismatch.nearness() == nearest);
        let level = misses[0].0.level;
        if nearest > 1 && misses.iter().filter(|(candidate, _)| candidate.level == level).count() > 1 {
            return self.explain_overloads(&considered, site);
        }
        // Applied again, so that the message can show what the other arguments had settled.
        let snapshot = self.inference.snapshot();
        if let Err(mismatch) = self.apply(misses[0].0, site) {
            self.explain_mismatch(Some(misses[0].0.item), mismatch, site);
        }
        self.inference.roll_back(snapshot);
    }

    fn argument_types(&mut self, site: &Site<'a>) -> Vec<String> {
        let describe = |argument: &super::Argument| match &argument.value {
            Operand::Checked(value) => {
                let ty = self.solver().describe(value.ty, false);
                self.show(ty)
            }
            Operand::Waiting(_) => "「…」".to_owned(),
        };
        site.arguments.iter().map(describe).collect()
    }

    fn explain_overloads(&mut self, considered: &[Item], site: &Site<'a>) {
        if self.has_wrong_argument(site) {
            return;
        }
        let given = self.argument_types(site);
        if let (Purpose::Operator, Some(receiver), [Operand::Checked(operand)]) =
            (site.purpose, &site.receiver, &site.arguments.iter().map(|it| &it.value).collect::<Vec<_>>()[..])
            && self.is_basic(receiver.ty)
            && self.is_basic(self.types.without_null(self.resolve(operand.ty)))
        {
            let (left, is_nullable) = (self.show(receiver.ty), self.admits_null(self.resolve(operand.ty)));
            return self.report(message::wrong_operands(
                site.span,
                site.name.symbol,
                &left,
                &given[0],
                is_nullable,
            ));
        }
        let choices = self.describe_all(considered);
        self.report(message::no_overload(site.name, &given, &choices));
    }

    /// `item` is absent when a closure is called.
    pub(super) fn explain_mismatch(&mut self, item: Option<Item>, mismatch: Mismatch, site: &Site<'a>) {
        let function = if let Some(Item::Function(function)) = item { Some(function) } else { None };
        let shape = function.map(|function| self.shape(function)).unwrap_or_default();
        let signature = function.map(|function| self.describe(Item::Function(function)));
        let (name, arguments) = (site.name, &site.arguments);
        let argument_name = |index: usize| arguments[index].name.unwrap_or(name);
        let diagnostic = match mismatch {
            Mismatch::Receiver | Mismatch::Kind => self.wrong_kind(item, site),
            Mismatch::NeedsOuter => message::needs_outer_object(name),
            Mismatch::TypeArgumentCount => {
                let written =
                    |it: FunctionId| &self.functions[it].generics[self.declared.functions[it].written_from..];
                let own = item.and_then(|item| self.function_of(item)).map_or(&[][..], written);
                let names: Vec<_> = own.iter().map(|&generic| self.type_parameters[generic].name).collect();
                message::type_argument_count(name.span, name.symbol, &names, site.type_arguments.len())
            }
            Mismatch::Surplus(index) => {
                let count = function.map_or(index, |_| shape.parameters.len());
                message::surplus_argument(arguments[index].span(), name.symbol, count, signature)
            }
            Mismatch::UnknownName(index) => {
                let known: Vec<_> = shape.parameters.iter().map(|parameter| parameter.name.symbol).collect();
                message::unknown_argument(argument_name(index), name.symbol, &known)
            }
            Mismatch::Repeated(index) => message::repeated_argument(argument_name(index)),
            Mismatch::MisplacedSpread(index) => message::misplaced_spread(arguments[index].span()),
            Mismatch::UnnamedAfterNamed(index) => message::unnamed_after_named(arguments[index].span()),
            Mismatch::Missing(index) => match signature {
                Some(signature) => message::missing_argument(
                    site.span,
                    name.symbol,
                    shape.parameters[index].name.symbol,
                    &signature,
                ),
                None => message::too_few_arguments(site.span, index, arguments.len()),
            },
            Mismatch::Bound { parameter, given, bound } => {
                let bound = self.solver().describe(bound, true);
                message::violated_bound(
                    site.span,
                    self.type_parameters[parameter].name,
                    &self.show(given),
                    &self.show(bound),
                )
            }
            Mismatch::Argument(index, wanted) => match &arguments[index].value {
                Operand::Checked(value)
                    if self.wanted_place(value, wanted).is_some() && self.place_type(value).is_none() =>
                {
                    message::not_a_place(value.span)
                }
                Operand::Checked(value) => {
                    let mismatch = self.mismatch(value, wanted);
                    match (signature, match_arguments(&shape.parameters, arguments)) {
                        (Some(signature), Ok(positions)) if site.purpose == Purpose::Call => {
                            message::in_argument(
                                mismatch,
                                name.symbol,
                                shape.parameters[positions[index]].name.symbol,
                                &signature,
                            )
                        }
                        _ => mismatch,
                    }
                }
                Operand::Waiting(syntax) => self.closure_mismatch(syntax, wanted),
            },
        };
        self.report(diagnostic);
    }

    fn wrong_kind(&mut self, item: Option<Item>, site: &Site<'a>) -> Diagnostic {
        let class = item.and_then(|item| self.class_named_by(item));
        match (item, class, site.purpose) {
            (_, Some(_), Purpose::Value) => message::type_as_value(site.name),
            (_, Some(class), _) if self.classes[class].kind == ClassKind::Inner => {
                message::needs_outer_object(site.name)
            }
            (_, Some(class), _) => message::cannot_construct(site.name, self.classes[class].kind),
            (Some(Item::Function(function)), ..) => {
                let takes_nothing = self.shape(function).parameters.is_empty();
                message::function_as_value(site.name, takes_nothing)
            }
            _ => {
                let Span { file, start, end } = site.name.span;
                let follows_do = self.syntax.sources[file].text[..start as usize].ends_with('去')
                    && site.receiver.is_some();
                let from = if follows_do { start - "去".len() as u32 } else { end };
                let read = if follows_do {
                    format!("的{}", self.source_text(site.name.span))
                } else {
                    String::new()
                };
                message::not_callable(
                    site.name,
                    site.arguments.is_empty().then_some((Span { start: from, ..site.span }, read)),
                )
            }
        }
    }

    fn explain_unknown(&mut self, candidates: &[Candidate], site: &Site<'a>) {
        let (name, scope) = (site.name, self.scope.clone());
        if let Some(qualifier) = site.qualifier {
            let is_member =
                matches!(qualifier, Item::Class(class) if !self.members(class, name.symbol).is_empty());
            return match self.name_of(qualifier).filter(|_| is_member) {
                Some(class) => self.report(message::needs_object(name, class.symbol)),
                None if self.failed_to_parse(name.symbol) => {}
                None => self.program.report_unknown_import(qualifier, name, &scope),
            };
        }
        let receivers: Vec<Type> = match &site.receiver {
            Some(receiver) => vec![receiver.ty],
            None => scope
                .frames()
                .flat_map(|frame| self.implicit_receivers(frame, site.span))
                .map(|it| it.ty)
                .collect(),
        };
        let is_broken = |&ty: &Type| {
            self.is_error(ty)
                || self.classes_of(ty).iter().any(|it| self.declared.broken_classes.contains(it))
        };
        if receivers.iter().any(is_broken) || self.failed_to_parse(name.symbol) {
            return;
        }
        let search = self.search_for(name.symbol);
        let mut known: Vec<_> =
            receivers.iter().flat_map(|&ty| self.program.members_after(&scope, ty, search)).collect();
        let Some(receiver) = &site.receiver else {
            if ["它", "你", "本值"].contains(&name.symbol.as_str()) {
                return self.report(message::pronoun_out_of_place(name));
            }
            if let Some(&nullable) = receivers.iter().find(|&&ty| self.admits_null(ty))
                && known.iter().any(|&(known, _)| known == name.symbol)
            {
                return self.report(message::nullable_receiver(
                    name.span,
                    "我",
                    &self.show(nullable),
                    false,
                    false,
                ));
            }
            let outer = scope.classes().find(|&class| !self.members(class, name.symbol).is_empty());
            if let Some(class) = outer {
                return self.report(message::needs_object(name, self.classes[class].name));
            }
            known.extend(self.names_in(&scope, search));
            return self.program.report_unknown(&scope, name, known);
        };
        let ty = self.show(receiver.ty);
        let is_for_places = candidates.iter().filter_map(|it| self.function_of(it.item)).any(|function| {
            let wanted = self.declared.functions[function].shape.as_ref().and_then(|shape| shape.receiver);
            wanted.is_some_and(|wanted| self.wanted_place(receiver, wanted).is_some())
        });
        let diagnostic = match site.purpose {
            _ if is_for_places && self.place_type(receiver).is_none() => message::not_a_place(receiver.span),
            Purpose::Operator => message::no_operator(name, &ty),
            _ if is_notation_key(name.symbol) => message::notation_not_bound(name, &ty),
            _ => {
                let others = candidates.iter().filter_map(|it| self.function_of(it.item));
                let wanted = others.filter_map(|it| self.declared.functions[it].shape.as_ref()?.receiver);
                let only_for: Vec<_> = wanted.map(|wanted| self.show(wanted)).take(4).collect();
                message::unknown_member(name, &ty, &similar_names(name.symbol, &known), &only_for)
            }
        };
        self.report(diagnostic);
    }
}
