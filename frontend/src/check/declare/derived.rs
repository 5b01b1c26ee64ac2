//! Members that nobody wrote: those of a 储物 or a 内联物, and those that `代者` forwards.

use super::{Home, overrides};
use crate::check::body::build::glue;
use crate::check::prelude::*;
use crate::check::scope::items_named;
use crate::syntax::ast::Declaration;

const FROM_ROOT: [(&str, Derived); 3] =
    [("试等", Derived::Equals), ("散列", Derived::Hash), ("化文", Derived::ToText)];

impl Program {
    pub(super) fn declare_derived(&mut self, class: ClassId, syntax: &ast::Class, home: &Home) {
        let is_written = |name: &str, arity: usize| {
            syntax.members.iter().any(|member| {
                matches!(member, Declaration::Function(written)
                    if written.name.symbol == name && written.parameters.len() == arity && (arity == 0 || overrides(&written.header)))
            })
        };
        let mut wanted = FROM_ROOT.to_vec();
        wanted.retain(|&(name, derived)| !is_written(name, usize::from(derived == Derived::Equals)));
        if syntax.kind == ClassKind::Data {
            let parameters = syntax.primary.iter().flat_map(|primary| &primary.parameters);
            let count = parameters.filter(|parameter| parameter.property.is_some()).count();
            wanted.push(("复制", Derived::Copy));
            wanted
                .extend((0..count).map(|index| (component_name(index).as_str(), Derived::Component(index))));
        }
        for (name, derived) in wanted {
            let name = Name { symbol: Symbol::new(name), span: glue(syntax.name.span) };
            let function = self.new_function(name, Source::Derived(derived), home);
            self.declared.classes[class]
                .members
                .entry(name.symbol)
                .or_default()
                .push(Item::Function(function));
        }
    }

    /// A 储物 keeps what a superclass has made `终定`.
    pub(in crate::check) fn withdraw_derived(&mut self, class: ClassId) {
        for (name, _) in
            FROM_ROOT.into_iter().filter(|_| self.classes[class].kind == ClassKind::Data).collect::<Vec<_>>()
        {
            let name = Symbol::new(name);
            let mut above = self
                .class_chain(class)
                .skip(1)
                .flat_map(|it| items_named(&self.declared.classes[it].members, name));
            let is_final = above.any(|member| self.has_modifier(member, Modifier::Final));
            drop(above);
            let Declared { classes, functions, .. } = &mut self.declared;
            if let Some(own) = classes[class].members.get_mut(&name).filter(|_| is_final) {
                own.retain(|member| !matches!(member, Item::Function(it) if matches!(functions[*it].source, Source::Derived(_))));
            }
        }
    }

    /// The properties of the primary constructor, which are what the derived members look at.
    pub(in crate::check) fn components(&self, class: ClassId) -> Vec<PropertyId> {
        let component = |item: &Item| match *item {
            Item::Property(it)
                if matches!(self.declared.properties[it].source, PropertySource::Parameter(_)) =>
            {
                Some(it)
            }
            _ => None,
        };
        self.declared.classes[class].items.iter().filter_map(component).collect()
    }

    pub(in crate::check) fn derived_parameters(
        &mut self,
        function: FunctionId,
        derived: Derived,
    ) -> Vec<Parameter> {
        match derived {
            Derived::Equals => {
                let name = Name { symbol: Symbol::new("另"), span: self.functions[function].span };
                vec![Parameter::plain(name, self.builtins.anything)]
            }
            Derived::Copy => {
                let components = self.components(self.owner(function)).into_iter().enumerate();
                let parameter = |(index, component): (usize, PropertyId)| {
                    let Property { name, getter, .. } = self.declared.properties[component];
                    let default = Some(self.declare_default(function, index));
                    Parameter { default, ..Parameter::plain(name, self.result_type(getter)) }
                };
                components.map(parameter).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(in crate::check) fn derived_result(&mut self, function: FunctionId, derived: Derived) -> Type {
        let class = self.owner(function);
        match derived {
            Derived::Equals => self.builtins.bool,
            Derived::Hash => self.builtins.int,
            Derived::ToText => self.builtins.text,
            Derived::Copy => self.declared.classes[class].ty,
            Derived::Component(index) => {
                self.result_type(self.declared.properties[self.components(class)[index]].getter)
            }
        }
    }

    /// Adds a member for each one of a delegated interface that the class does not write itself.
    pub(in crate::check) fn declare_forwarders(&mut self, class: ClassId) {
        for (_, field) in self.declared.classes[class].delegates.clone() {
            let delegate = self.field_type(field);
            let Some(interface) = self.types.class_of(delegate) else { continue };
            for name in self.member_names(interface) {
                for member in self.members_of_type(delegate, name) {
                    if !self.is_inherited_by(member, class) || !self.is_interface(self.owner_of(member)) {
                        continue;
                    }
                    let own = items_named(&self.declared.classes[class].members, name);
                    match own.into_iter().find(|&own| self.have_one_signature(class, own, member)) {
                        None => {
                            let forwarder = self.declare_forwarder(class, field, member);
                            self.declared.classes[class].members.entry(name).or_default().push(forwarder);
                        }
                        Some(own)
                            if self.header_of(own).is_none()
                                && self.function_of(own).is_some_and(|it| {
                                    !matches!(self.declared.functions[it].source, Source::Derived(_))
                                }) =>
                        {
                            let (span, member) = (self.classes[class].span, self.describe(member));
                            self.report(message::conflicting_inheritance(span, &member, &[]));
                        }
                        Some(_) => {}
                    }
                }
            }
        }
    }

    fn declare_forwarder(&mut self, class: ClassId, field: FieldId, member: Item) -> Item {
        let home = self.home_in(class);
        let Some(original) = self.function_of(member) else { return member };
        let name = Name { symbol: self.functions[original].name, span: glue(self.classes[class].span) };
        let Item::Property(property) = member else {
            let function = self.new_function(name, Source::Forward(field, original), &home);
            self.imitate(function, original);
            return Item::Function(function);
        };
        let Property { mutability, setter, .. } = self.declared.properties[property];
        let forwarder = self.new_property(name, PropertySource::Forward(field, property), mutability, &home);
        let Property { getter: own_getter, setter: own_setter, .. } = self.declared.properties[forwarder];
        self.imitate(own_getter, original);
        if let Some((own, original)) = own_setter.zip(setter) {
            self.imitate(own, original);
        }
        Item::Property(forwarder)
    }

    /// Gives a forwarder the original's own type parameters and what it takes, as seen from the forwarder's class.
    fn imitate(&mut self, forwarder: FunctionId, original: FunctionId) {
        let (shape, class) = (self.shape(original), self.owner(forwarder));
        let FunctionInfo { inferred_from, written_from, extension, .. } =
            self.declared.functions[original].clone();
        let generics = self.functions[original].generics.clone();
        self.functions[forwarder].generics.extend(&generics[inferred_from..]);
        let arguments = self.arguments_as_member(Some(class), original, forwarder);
        let seen = |ty| self.types.substitute(ty, &generics, &arguments);
        let parameters = shape
            .parameters
            .iter()
            .map(|it| Parameter { ty: seen(it.ty), default: None, ..it.clone() })
            .collect();
        let shape = Shape { receiver: shape.receiver.map(seen), hidden: Vec::new(), parameters };
        let info = &mut self.declared.functions[forwarder];
        info.modality = if self.classes[class].is_final { Modality::Final } else { Modality::Open };
        (info.shape, info.extension) = (Some(Rc::new(shape)), extension);
        info.written_from += written_from - inferred_from;
    }
}
