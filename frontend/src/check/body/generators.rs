//! `断续的事`. It returns a 序列 whose `迭` makes a new iterator, and its body becomes that iterator's `推进`,
//! which is suspended at each `回交`.

use super::build::{glue, named};
use super::{Checker, Frame, FrameKind, Want};
use crate::check::infer::Origin;
use crate::check::prelude::*;

impl<'a> Checker<'_, 'a> {
    /// The value that the function returns, which has its result type.
    pub(super) fn generator(
        &mut self,
        syntax: &ast::Function,
        body: &'a ast::FunctionBody,
        stated: Option<Type>,
    ) -> Expr {
        let (sequence, cursor) =
            (self.library_class("绝句.集合", "序列"), self.library_class(PRIVATE_PACKAGE, "生成器"));
        let span = glue(syntax.name.span);
        let item = match (stated, &syntax.result) {
            (Some(ty), _)
                if self.types.class_of(ty) == Some(sequence) && !self.types.contents(ty).refinements =>
            {
                self.types.arguments(ty)[0]
            }
            (Some(ty), Some(written)) if !self.is_error(ty) => {
                self.refuse(message::generator_result(written.span, &self.show(ty))).ty
            }
            (Some(_), _) => self.builtins.error,
            (None, _) => self.solver().fresh(Origin::Join, syntax.name.span),
        };
        self.fits(self.builtins.nothing, item);

        let iterator_class = self.generated_class(syntax.name);
        let (advance, iterator) = self.generated_member(iterator_class, "推进", syntax.name.span);
        // Traces show the body under the name that it was written with.
        self.functions[advance].name = syntax.name.symbol;
        self.functions[advance].kind = FunctionKind::Resumable;
        self.frames.push(Frame::new(
            advance,
            FrameKind::Generator { iterator, item },
            self.builtins.bool,
            span.start,
        ));
        self.frame().labels.push(syntax.name.symbol);
        let run = self.function_body(body, Want::NOTHING);
        self.frames.pop();
        self.flow.dead = false;
        self.solver().fix_since(0);
        self.report_failures();
        let (item, bool) = (self.resolve(item), self.builtins.bool);
        let value = self.after(vec![run], self.constant(Constant::Bool(false), span));
        self.defer_finishing(advance, vec![iterator], value, bool);
        self.extend_generated(iterator_class, self.types.class(cursor, &[item]), span);

        let sequence_class = self.generated_class(syntax.name);
        let (iterate, this) = self.generated_member(sequence_class, "迭", span);
        let [iterator_type, sequence_type] =
            [iterator_class, sequence_class].map(|class| self.declared.classes[class].ty);
        self.defer_finishing(
            iterate,
            vec![this],
            self.construct(iterator_type, Vec::new(), None, span),
            iterator_type,
        );
        let result = self.types.class(sequence, &[item]);
        self.extend_generated(sequence_class, result, span);
        Expr::new(ExprKind::Block(vec![self.construct(sequence_type, Vec::new(), None, span)]), result, span)
    }

    fn generated_class(&mut self, name: Name) -> ClassId {
        let home = self.local_home();
        self.new_class(name, ClassKind::Plain, &home)
    }

    /// A member with no parameters, and its `我`.
    fn generated_member(&mut self, class: ClassId, name: &str, span: Span) -> (FunctionId, LocalId) {
        let (name, home, ty) = (named(name, span), self.home_in(class), self.declared.classes[class].ty);
        let member = self.new_function(name, Source::Built, &home);
        self.declared.classes[class].members.insert(name.symbol, smallvec![Item::Function(member)]);
        (member, self.new_local(named("", span), ty, member))
    }

    /// Gives the class its one supertype, and a constructor that calls that of its superclass.
    fn extend_generated(&mut self, class: ClassId, supertype: Type, span: Span) {
        let above = self.types.class_of(supertype).expect("both supertypes are classes");
        let inherited = self.declared.classes[above].constructors.first().copied();
        let supertypes =
            inherited.is_none().then_some(self.builtins.any).into_iter().chain([supertype]).collect();
        self.set_supertypes(class, supertypes);
        let constructor = self.new_constructor(class, span, Source::Built);
        self.declared.classes[class].constructors.push(constructor);
        let ty = self.declared.classes[class].ty;
        let this = self.new_local(named("我", span), ty, constructor);
        let (type_arguments, arguments) =
            (self.types.arguments(supertype).to_vec(), vec![self.local(this, span)]);
        let value = match inherited {
            Some(inherited) => self.call_of(inherited, type_arguments, arguments, span),
            None => self.unit(span),
        };
        self.defer_finishing(constructor, vec![this], value, self.builtins.unit);
    }

    /// `回交`
    pub(super) fn yield_value(&mut self, value: &'a ast::Expr, span: Span) -> Expr {
        let found = self.frames.iter().enumerate().find_map(|(depth, frame)| match frame.kind {
            FrameKind::Generator { iterator, item } => Some((depth, iterator, item)),
            _ => None,
        });
        let Some((_, iterator, item)) = found.filter(|&(depth, ..)| self.can_reach(depth)) else {
            self.value(value);
            return self.refuse(if found.is_some() {
                message::jump_out_of_closure(span, "回交")
            } else {
                message::yield_outside_generator(span)
            });
        };
        let value = self.typed(value, item);
        let cursor = self.library_class(PRIVATE_PACKAGE, "生成器");
        let current =
            self.classes[cursor].fields.iter().copied().find(|&field| self.fields[field].name == "当前");
        let (object, current) =
            (Box::new(self.local(iterator, span)), current.expect("the library declares it"));
        let store = self.effect(ExprKind::SetField(object, current, Box::new(value)), span);
        self.after(vec![store], self.effect(ExprKind::Suspend, span))
    }
}
