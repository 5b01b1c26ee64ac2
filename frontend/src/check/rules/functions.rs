//! The rules for a 事 and for parameters.

use crate::check::prelude::*;

/// How many parameters the `算符` of that name may have.
fn operator_arity(name: Symbol) -> Option<std::ops::RangeInclusive<usize>> {
    Some(match name.as_str() {
        "取负" | "取正" | "取非" | "后继" | "前驱" | "迭" | "还有" | "下一个" | "代为取" => {
            0..=0
        }
        "加" | "减" | "乘" | "除" | "取至" | "试存" | "较于" | "试等" | "代为置" => 1..=1,
        "取值" | "取" => 1..=usize::MAX,
        "置值" | "置" => 2..=usize::MAX,
        "用" => 0..=usize::MAX,
        _ if (0..99).any(|index| component_name(index) == name) => 0..=0,
        _ => return None,
    })
}

impl Program {
    pub(super) fn check_function(&mut self, function: FunctionId) {
        let FunctionInfo { source: Source::Declared(syntax), modality, scope, .. } =
            self.declared.functions[function].clone()
        else {
            return;
        };
        let (header, name) = (&syntax.header, syntax.name);
        self.check_header(header, &scope);
        self.check_parameters(function, &syntax.parameters);
        let needs_no_body = modality == Modality::Abstract || header.has(Modifier::Expect);
        match (needs_no_body, syntax.body.is_some()) {
            (false, false) => {
                self.report(message::function_without_body(name, self.functions[function].owner.is_some()))
            }
            (true, true) => self.report(message::unwanted_code(name, header.has(Modifier::Expect))),
            _ => {}
        }
        for modifier in [Modifier::Inline, Modifier::TailRecursive] {
            if let Some(span) =
                header.find(modifier).filter(|_| modality != Modality::Final && !header.has(Modifier::Open))
            {
                self.report(message::must_be_final(span, self.syntax.sources[span.file].slice(span)));
            }
        }
        if header.has(Modifier::TailRecursive) && header.has(Modifier::Open) && modality == Modality::Open {
            self.report(message::must_be_final(name.span, "尾递归"));
        }
        self.body(function);
        if header.has(Modifier::Operator) {
            self.check_operator(function, name);
        }
        let takes_one = matches!(&syntax.parameters[..], [only] if !only.header.has(Modifier::Vararg));
        self.check_notations(header, !takes_one, false);
        if let Some(Foreign::Shared { .. }) = self.functions[function].foreign {
            self.check_crossing_types(function, &syntax);
        }
        if self.functions[function].kind == FunctionKind::Inline {
            self.check_inline_recursion(function, name);
        }
    }

    pub(super) fn check_parameters(&mut self, function: FunctionId, written: &[ast::Parameter]) {
        let (shape, scope) = (self.shape(function), self.declared.functions[function].scope.clone());
        for (index, (parameter, resolved)) in written.iter().zip(&shape.parameters).enumerate() {
            self.check_parameter_modifiers(parameter, self.functions[function].kind == FunctionKind::Inline);
            self.check_header(&parameter.header, &scope);
            if let Some(earlier) =
                written[..index].iter().find(|earlier| earlier.name.symbol == parameter.name.symbol)
            {
                self.report(message::declared_twice(parameter.name, earlier.name.span));
            }
            if resolved.is_vararg && shape.parameters[..index].iter().any(|earlier| earlier.is_vararg) {
                self.report(message::second_vararg(parameter.name));
            }
            if self.declared.functions[function].self_type.is_some_and(|it| self.occurs_in(it, resolved.ty)) {
                self.report(message::misplaced_self_type(parameter.ty.span));
            }
            resolved.default.map(|default| self.body(default));
        }
    }

    pub(super) fn occurs_in(&self, parameter: TypeParameterId, ty: Type) -> bool {
        self.types.substitute(ty, &[parameter], &[self.builtins.error]) != ty
    }

    fn check_operator(&mut self, function: FunctionId, name: Name) {
        let (shape, result) = (self.shape(function), self.result_type(function));
        let wanted = match name.symbol.as_str() {
            "较于" => Some(self.builtins.int),
            "试存" | "还有" => Some(self.builtins.bool),
            _ => None,
        };
        let fault = match operator_arity(name.symbol) {
            None => message::OperatorFault::Name,
            Some(_) if shape.receiver.is_none() && self.functions[function].owner.is_none() => {
                message::OperatorFault::Receiver
            }
            Some(arity) if !arity.contains(&shape.parameters.len()) => {
                message::OperatorFault::Arity(*arity.start(), arity.end() > arity.start())
            }
            Some(_) => match wanted.filter(|&wanted| !self.is_subtype(result, wanted)) {
                Some(wanted) => message::OperatorFault::Result(self.show(wanted)),
                None => return,
            },
        };
        self.report(message::bad_operator(name, fault));
    }

    /// An infix notation is bound to a function of one parameter, and a postfix one to a property.
    pub(super) fn check_notations(&mut self, header: &ast::Header, is_misshapen: bool, postfix: bool) {
        for notation in header.notations.iter().filter(|notation| is_misshapen || notation.postfix != postfix)
        {
            self.report(message::notation_shape(notation.name, notation.postfix));
        }
    }

    /// What can be handed to C, and what can come back.
    fn check_crossing_types(&mut self, function: FunctionId, syntax: &ast::Function) {
        let signature = self.signature(function);
        let is_number = |ty: Type| self.number_rank(ty).is_some();
        let is_scalar = |ty: Type| is_number(ty) || [self.builtins.bool, self.builtins.error].contains(&ty);
        let is_array = |ty: Type| {
            self.types.class_of(ty) == Some(self.builtins.array) && is_number(self.types.arguments(ty)[0])
        };
        let parameters = syntax.parameters.iter().zip(&signature.parameters);
        let refused =
            parameters.filter(|&(_, &ty)| !is_scalar(ty) && !is_array(ty) && ty != self.builtins.text);
        let mut refused: Vec<_> = refused.map(|(written, &ty)| (written.ty.span, ty, false)).collect();
        let result = signature.result;
        let can_return = is_scalar(result) || [self.builtins.unit, self.builtins.nothing].contains(&result);
        refused.extend(
            syntax.result.as_ref().filter(|_| !can_return).map(|written| (written.span, result, true)),
        );
        for (span, ty, is_result) in refused {
            self.report(message::cannot_cross_to_c(span, &self.show(ty), is_result));
        }
    }

    /// A 内联的事 that reaches itself through others of its kind could never be expanded.
    fn check_inline_recursion(&mut self, function: FunctionId, name: Name) {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![function]);
        while let Some(body) = pending.pop() {
            let Some(body) = self.body(body) else { continue };
            let mut exprs = vec![&body.value];
            while let Some(expr) = exprs.pop() {
                expr.for_each_operand(|operand| exprs.push(operand));
                let expanded = match &expr.kind {
                    ExprKind::Call(call) if !self.in_library(self.functions[call.function].span.file) => {
                        call.function
                    }
                    ExprKind::Closure(closure) => *closure,
                    _ => continue,
                };
                if expanded == function {
                    return self.report(message::recursive_inline(name, expr.span));
                }
                if matches!(
                    self.functions[expanded].kind,
                    FunctionKind::Inline | FunctionKind::InlinedClosure
                ) && seen.insert(expanded)
                {
                    pending.push(expanded);
                }
            }
        }
    }
}
