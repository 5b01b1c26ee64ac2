//! Which members a class has, which overrides which, and which one a virtual call runs.

use super::prelude::*;
use super::scope::items_named;

impl Program {
    /// The members of that name that no other overrides: the class's own first, then the inherited ones.
    /// Several may have one signature, when they come from different supertypes.
    pub(super) fn members(&mut self, class: ClassId, name: Symbol) -> Items {
        if let Some(members) = self.declared.classes[class].inherited.get(&name) {
            return members.clone();
        }
        let mut members = items_named(&self.declared.classes[class].members, name);
        let own = members.len();
        let inherited = self.inherited_members(class, name);
        for &member in &inherited {
            let is_replaced = members[..own].iter().any(|&mine| self.have_one_signature(class, mine, member))
                || inherited.iter().any(|&other| other != member && self.supersedes(class, other, member));
            if !is_replaced {
                members.push(member);
            }
        }
        self.declared.classes[class].inherited.insert(name, members.clone());
        members
    }

    pub(super) fn inherited_members(&mut self, class: ClassId, name: Symbol) -> Items {
        let mut inherited = Items::new();
        for supertype in self.classes[class].supertypes.clone() {
            let Some(above) = self.types.class_of(supertype) else { continue };
            for member in self.members(above, name) {
                if self.is_inherited_by(member, class) && !inherited.contains(&member) {
                    inherited.push(member);
                }
            }
        }
        inherited
    }

    /// Private members are not inherited, nor are the library's internal ones by a user's class.
    pub(super) fn is_inherited_by(&self, member: Item, class: ClassId) -> bool {
        self.access_of(member).is_some_and(|access| match access.visibility {
            Visibility::Private => false,
            Visibility::Internal => {
                self.in_library(access.file) == self.in_library(self.classes[class].span.file)
            }
            _ => true,
        })
    }

    /// Whether one inherited member overrides another. An interface cannot take away a class's code.
    fn supersedes(&mut self, class: ClassId, lower: Item, upper: Item) -> bool {
        let (below, above) = (self.owner_of(lower), self.owner_of(upper));
        below != above
            && self.is_subclass(below, above)
            && (self.is_interface(above) || !self.is_interface(below) || !self.is_abstract(lower))
            && self.have_one_signature(class, lower, upper)
    }

    pub(super) fn owner_of(&self, member: Item) -> ClassId {
        self.owner(self.function_of(member).expect("a member is a function or a property"))
    }

    pub(super) fn is_abstract(&self, member: Item) -> bool {
        self.function_of(member).is_some_and(|it| self.declared.functions[it].modality == Modality::Abstract)
    }

    /// The members of supertypes that this one overrides directly.
    pub(super) fn overridden(&mut self, member: Item) -> Items {
        let Some(function) = self.function_of(member) else { return Items::new() };
        let Function { owner: Some(class), name, kind, .. } = self.functions[function] else {
            return Items::new();
        };
        let mut above = if kind == FunctionKind::Constructor {
            Items::new()
        } else {
            self.inherited_members(class, name)
        };
        above.retain(|other| self.have_one_signature(class, member, *other));
        above
    }

    /// The type arguments that turn `member`'s generics into those of `like`, as seen from `class`.
    pub(super) fn arguments_as_member(
        &self,
        class: Option<ClassId>,
        member: FunctionId,
        like: FunctionId,
    ) -> Vec<Type> {
        let inferred = |function: FunctionId| {
            &self.functions[function].generics[self.declared.functions[function].inferred_from..]
        };
        let fixed = &self.functions[member].generics[..self.declared.functions[member].inferred_from];
        let owner = class.zip(self.functions[member].owner);
        let seen = owner.and_then(|(class, owner)| self.supertype(self.declared.classes[class].ty, owner));
        let mut arguments =
            seen.map_or_else(|| self.identity(fixed), |seen| self.types.arguments(seen).to_vec());
        arguments.extend(self.identity(inferred(like)));
        arguments
    }

    /// Whether two functions, or two properties, take the same, as members of `class`.
    pub(super) fn have_one_signature(&mut self, class: ClassId, first: Item, second: Item) -> bool {
        self.take_the_same(Some(class), first, second)
    }

    pub(super) fn take_the_same(&mut self, class: Option<ClassId>, first: Item, second: Item) -> bool {
        let (Some(left), Some(right)) = (self.function_of(first), self.function_of(second)) else {
            return false;
        };
        let (left_shape, right_shape) = (self.shape(left), self.shape(right));
        let own_count =
            |it: FunctionId| self.functions[it].generics.len() - self.declared.functions[it].inferred_from;
        if matches!(first, Item::Property(_)) != matches!(second, Item::Property(_))
            || left_shape.parameters.len() != right_shape.parameters.len()
            || left_shape.receiver.is_some() != right_shape.receiver.is_some()
        {
            return false;
        }
        let is_constructor = self.functions[left].kind == FunctionKind::Constructor;
        if !is_constructor && own_count(left) != own_count(right) {
            return false;
        }
        let inputs = |function: FunctionId, shape: &Shape| -> Vec<Type> {
            let written =
                shape.receiver.into_iter().chain(shape.parameters.iter().map(|it| self.passed_type(it)));
            if is_constructor {
                return written.collect();
            }
            let arguments = self.arguments_as_member(class, function, left);
            written
                .map(|ty| self.types.substitute(ty, &self.functions[function].generics, &arguments))
                .collect()
        };
        let same = |(&left, &right): (&Type, &Type)| {
            left == right || self.is_subtype(left, right) && self.is_subtype(right, left)
        };
        inputs(left, &left_shape).iter().zip(&inputs(right, &right_shape)).all(same)
    }

    /// The result type of `member`, in the terms of `function`, which overrides or stands for it.
    pub(super) fn result_as_member(&mut self, function: FunctionId, member: FunctionId) -> Type {
        let result = self.result_type(member);
        let class = self.functions[function].owner;
        let mut generics = self.functions[member].generics.clone();
        let mut arguments = self.arguments_as_member(class, member, function);
        if let (Some(theirs), Some(class)) = (self.declared.functions[member].self_type, class) {
            let mine = self.declared.functions[function].self_type.map(|mine| self.types.parameter(mine));
            generics.push(theirs);
            arguments.push(mine.unwrap_or(self.declared.classes[class].ty));
        }
        self.types.substitute(result, &generics, &arguments)
    }

    /// Of members with one signature, the one whose code runs: a class's before an interface's.
    pub(super) fn preferred(&self, members: &[Item]) -> Option<Item> {
        members
            .iter()
            .copied()
            .min_by_key(|&member| (self.is_abstract(member), self.is_interface(self.owner_of(member))))
    }

    /// The members of `class` that have the signature of `member`.
    pub(super) fn namesakes(&mut self, class: ClassId, member: Item) -> Items {
        let Some(name) = self.name_of(member) else { return Items::new() };
        let mut namesakes = self.members(class, name.symbol);
        if !namesakes.contains(&member) || namesakes.len() > 1 {
            namesakes.retain(|other| *other == member || self.have_one_signature(class, *other, member));
        }
        namesakes
    }

    /// The function that a virtual call of `member` runs on an object of `class`.
    pub fn implementation(&mut self, class: ClassId, member: FunctionId) -> FunctionId {
        if self.declared.functions[member].modality == Modality::Final {
            return member;
        }
        let item = self.item_of(member);
        let heir = self.class_chain(class).find(|&heir| self.is_inherited_by(item, heir));
        let namesakes = self.namesakes(heir.unwrap_or(class), item);
        let found = match (self.preferred(&namesakes), &self.declared.functions[member].source) {
            (Some(Item::Property(property)), Source::Setter(_)) => self.declared.properties[property].setter,
            (found, _) => found.and_then(|found| self.function_of(found)),
        };
        found.unwrap_or(member)
    }

    /// The members that `名` can mean on a value of this type, one for each signature.
    pub(super) fn members_of_type(&mut self, ty: Type, name: Symbol) -> Items {
        let mut found = Items::new();
        for class in self.classes_of(ty) {
            let members = self.distinct_members(class, name);
            for &member in &members {
                if !found.contains(&member) {
                    found.push(member);
                }
            }
            if members.is_empty() {
                // A private member of a superclass is named so that its use is either allowed or explained.
                let chain = self.class_chain(class).skip(1);
                found
                    .extend(chain.flat_map(|above| items_named(&self.declared.classes[above].members, name)));
            }
        }
        found
    }

    /// The members of that name, with the preferred one standing for all that share its signature.
    fn distinct_members(&mut self, class: ClassId, name: Symbol) -> Items {
        if let Some(distinct) = self.declared.classes[class].distinct.get(&name) {
            return distinct.clone();
        }
        let mut members = self.members(class, name);
        if members.len() > usize::from(!is_notation_key(name)) {
            for member in &mut members {
                let namesakes = self.namesakes(class, *member);
                *member = self.preferred(&namesakes).unwrap_or(*member);
            }
            self.declared.classes[class].distinct.insert(name, members.clone());
        }
        members
    }

    /// The classes whose members a value of this type has.
    pub(super) fn classes_of(&self, ty: Type) -> SmallVec<[ClassId; 2]> {
        if let Some(class) = self.types.class_of(ty) {
            return smallvec![class];
        }
        let class_of = |face| self.types.class_of(face).or(self.types.class_of(self.builtins.any));
        let all: SmallVec<[ClassId; 2]> = self.faces(ty).into_iter().filter_map(class_of).collect();
        let is_implied =
            |class: ClassId| all.iter().any(|&other| other != class && self.is_subclass(other, class));
        all.iter().copied().filter(|&class| !is_implied(class)).collect()
    }

    /// Every name that a member of the class or of its supertypes has, in a fixed order.
    pub(super) fn member_names(&self, class: ClassId) -> Vec<Symbol> {
        let tables =
            self.ancestors(class).iter().map(|&(ancestor, _)| &self.declared.classes[ancestor].members);
        let mut names: Vec<_> =
            tables.flat_map(|members| members.keys().copied()).filter(|&it| !is_notation_key(it)).collect();
        names.sort_by_key(|name| name.as_str());
        names.dedup();
        names
    }

    /// Whether the function, or one that it overrides, is marked `算符`.
    pub(super) fn is_operator(&mut self, function: FunctionId) -> bool {
        let item = Item::Function(function);
        self.has_modifier(item, Modifier::Operator)
            || self.in_library(self.functions[function].span.file)
            || matches!(self.declared.functions[function].source, Source::Derived(_))
            || self
                .overridden(item)
                .into_iter()
                .any(|above| matches!(above, Item::Function(it) if self.is_operator(it)))
    }

    /// The function that gives a parameter its default, which an override inherits.
    pub(super) fn default_of(&mut self, function: FunctionId, index: usize) -> Option<FunctionId> {
        self.shape(function).parameters[index].default.or_else(|| {
            let above = self.overridden(Item::Function(function));
            above.into_iter().find_map(|member| self.default_of(self.function_of(member)?, index))
        })
    }
}
