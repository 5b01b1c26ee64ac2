//! Random expressions. Each is a name, a literal or in brackets, so it can be an operand of any other.

use crate::generator::{Function, Generator, Kind, type_name};
use crate::rules::{Operand, RULES, Type};
use crate::twin::Twin;

impl Generator {
    pub fn expression(&mut self, ty: Type, depth: u32) -> Twin {
        if depth == 0 || self.chance(20) {
            return self.leaf(ty);
        }
        let functions: Vec<_> =
            self.functions.iter().filter(|function| function.result == ty).cloned().collect();
        if !functions.is_empty() && self.chance(20) {
            let function = self.pick(&functions);
            return self.call(&function, depth - 1);
        }
        if self.chance(8) {
            let [test, then, otherwise] = [Type::Bool, ty, ty].map(|ty| self.expression(ty, depth - 1));
            return Twin::fill("(若#0，#1。否则，#2。)", "(if (#0) #1 else #2)", &[&test, &then, &otherwise]);
        }
        let rules: Vec<_> = RULES.iter().filter(|rule| rule.0 == ty).collect();
        let &(_, jueju, kotlin, operands) = self.pick(&rules);
        let operands: Vec<_> = operands.iter().map(|&operand| self.operand(operand, depth - 1)).collect();
        Twin::fill(&format!("({jueju})"), &format!("({kotlin})"), &operands.iter().collect::<Vec<_>>())
    }

    pub fn call(&mut self, function: &Function, depth: u32) -> Twin {
        let arguments =
            Twin::list(function.parameters.iter().map(|&ty| self.expression(ty, depth)).collect::<Vec<_>>());
        Twin::fill("#0(#1)", "#0(#1)", &[&function.name, &arguments])
    }

    pub fn leaf(&mut self, ty: Type) -> Twin {
        match self.variable(|it, _| it == ty) {
            Some((name, _)) if self.chance(80) => name,
            _ => self.literal(ty),
        }
    }

    pub fn literal(&mut self, ty: Type) -> Twin {
        let [jueju, kotlin] = self.pick(ty.spelling().leaves);
        Twin::new(format!("({jueju})"), format!("({kotlin})"))
    }

    /// A variable in scope, more likely a recent one.
    pub fn variable(&mut self, fits: impl Fn(Type, Kind) -> bool) -> Option<(Twin, Type)> {
        let fitting: Vec<_> = self.variables.iter().filter(|it| fits(it.ty, it.kind)).collect();
        let [first, second] = [(); 2].map(|()| self.random.usize(..fitting.len().max(1)));
        fitting.get(first.max(second)).map(|variable| (variable.name.clone(), variable.ty))
    }

    pub fn operand(&mut self, operand: Operand, depth: u32) -> Twin {
        match operand {
            Operand::Of(ty) => self.expression(ty, depth),
            Operand::Small if self.chance(50) => Twin::same(format!("({})", self.random.u32(..8))),
            Operand::Small => Twin::fill("(#0位交7)", "(#0 and 7)", &[&self.expression(Type::Int, depth)]),
            Operand::Index => match self.variable(|_, kind| kind == Kind::Counter) {
                Some((counter, _)) if self.chance(80) => {
                    let template = self.pick(&["#0", "#0", "#0", "#0", "(#0+1)", "(#0-1)", "(#0/2)"]);
                    Twin::fill(template, template, &[&counter])
                }
                _ if self.chance(5) => self.expression(Type::Int, depth),
                _ => Twin::fill("(#0取模3)", "(#0.mod(3))", &[&self.expression(Type::Int, depth)]),
            },
            Operand::Closure(inputs, result) => self.closure(inputs, result, depth),
        }
    }

    fn closure(&mut self, inputs: &[Type], result: Type, depth: u32) -> Twin {
        let outer = self.variables.len();
        let parameter =
            |&ty: &Type| Twin::fill("#0：#1", "#0: #1", &[&self.declare(ty, Kind::ReadOnly), &type_name(ty)]);
        let parameters = Twin::list(inputs.iter().map(parameter).collect::<Vec<_>>());
        let (value, fallback) = (self.expression(result, depth + 1), self.literal(result));
        // A closure can reach itself through a variable, so it burns fuel as a function does.
        let mut body = Twin::fill("若耗尽()，#1。否则，#0", "if (spent()) #1 else #0", &[&value, &fallback]);
        if let Some((variable, _)) =
            self.variable(|ty, kind| ty == Type::Int && kind == Kind::Mutable).filter(|_| self.chance(30))
        {
            body = Twin::fill("#0 = #0*3+1、#1", "#0 = #0*3 + 1; #1", &[&variable, &body]);
        }
        self.variables.truncate(outer);
        Twin::fill("(函数，〖#0〗#1。)", "{ #0 -> #1 }", &[&parameters, &body])
    }
}
