//! Makes one well-typed program that ends, from a seed: globals, functions, generators and classes.

use crate::rules::{TYPES, Type};
use crate::twin::Twin;

#[derive(Clone)]
pub struct Variable {
    pub name: Twin,
    pub ty: Type,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    ReadOnly,
    Mutable,
    /// The counter of a short loop, which makes a likely index.
    Counter,
}

#[derive(Clone)]
pub struct Function {
    pub name: Twin,
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// What the statements being made can leave.
#[derive(Clone, Default)]
pub struct Exits {
    /// The labels of the enclosing loops.
    pub loops: Vec<Twin>,
    /// The function's name and result type.
    pub function: Option<(Twin, Type)>,
    pub in_generator: bool,
}

pub struct Generator {
    pub random: fastrand::Rng,
    pub code: Twin,
    pub indentation: usize,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub exits: Exits,
    /// A few types that this program uses most, so that its values meet each other.
    favourites: Vec<Type>,
    name_count: usize,
}

/// Blocks nest `depth` deep, which is at least 1. The Kotlin twin lacks the prelude, which is compiled once for many programs.
pub fn program(seed: u64, depth: u32) -> Twin {
    let mut random = fastrand::Rng::with_seed(seed);
    let favourites = (0..4)
        .map(|_| TYPES[random.usize(..TYPES.len())].ty)
        .chain([Type::Int, Type::Int, Type::Ints])
        .collect();
    let code = Twin::new(include_str!("prelude.jue"), "");
    let (variables, functions, exits) = Default::default();
    let mut generator =
        Generator { random, code, indentation: 0, variables, functions, exits, favourites, name_count: 0 };
    generator.whole_program(depth);
    generator.code
}

impl Generator {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    pub fn any_type(&mut self) -> Type {
        if self.chance(80) {
            self.pick(&self.favourites.clone())
        } else {
            TYPES[self.random.usize(..TYPES.len())].ty
        }
    }

    pub fn fresh_name(&mut self, prefix: char) -> Twin {
        self.name_count += 1;
        Twin::same(format!("{prefix}{}_", self.name_count))
    }

    pub fn declare(&mut self, ty: Type, kind: Kind) -> Twin {
        let name = self.fresh_name('v');
        self.variables.push(Variable { name: name.clone(), ty, kind });
        name
    }

    /// Writes one line in each language. An empty template writes none.
    pub fn line(&mut self, jueju: &str, kotlin: &str, parts: &[&Twin]) {
        let (line, margin) = (Twin::fill(jueju, kotlin, parts), "  ".repeat(self.indentation));
        for (code, line) in [(&mut self.code.jueju, line.jueju), (&mut self.code.kotlin, line.kotlin)] {
            if !line.is_empty() {
                *code += &format!("{margin}{line}\n");
            }
        }
    }

    /// Writes deeper lines, whose declarations end with them, and then Kotlin's closing brace.
    pub fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        let (variables, functions, exits) = (self.variables.len(), self.functions.len(), self.exits.clone());
        self.indentation += 1;
        write(self);
        self.indentation -= 1;
        self.variables.truncate(variables);
        self.functions.truncate(functions);
        self.exits = exits;
        self.line("", "}", &[]);
    }

    fn whole_program(&mut self, depth: u32) {
        for _ in 0..3 {
            let ty = self.any_type();
            let value = self.literal(ty);
            let name = self.declare(ty, Kind::Mutable);
            self.line("变参 #0：#1 初#2", "var #0: #1 = #2", &[&name, &type_name(ty), &value]);
        }
        for _ in 0..5 {
            if self.chance(25) { self.generator_function(depth - 1) } else { self.function(depth) }
        }
        self.shape("物 S1(量 a：数)：S() 为", "class S1(val a: Int) : S() {", &[("a", Type::Int)]);
        self.shape(
            "物 S2(量 s：S、量 p：P)：S() 为",
            "class S2(val s: S, val p: P) : S() {",
            &[("s", Type::Shape), ("p", Type::Point)],
        );
        self.line("事 入口() 为", "fun main() {", &[]);
        self.nested(|this| {
            let calls = [this.functions.clone(), this.functions.clone()].concat();
            for function in calls {
                let call = this.call(&function, 2);
                this.attempt(function.result, &call);
            }
            for global in this.variables.clone() {
                this.attempt(global.ty, &global.name);
            }
            this.line("说(\"完\")", "println(\"完\")", &[]);
        });
    }

    /// Prints a value with fresh fuel, or else the kind of error that it throws.
    fn attempt(&mut self, ty: Type, value: &Twin) {
        self.line("余量 = 40", "fuel = 40", &[]);
        let kotlin = "try { println(show(#0)) } catch (e: Exception) { println(kind(e)) }";
        self.line("尝试，说(#0)。接迎错误，说(辨(它))。", kotlin, &[&shown(ty, value)]);
    }

    fn signature(&mut self, result: Type) -> (Function, Vec<Variable>, Twin) {
        let parameter = |this: &mut Self| Variable {
            name: this.fresh_name('v'),
            ty: this.any_type(),
            kind: Kind::ReadOnly,
        };
        let parameters: Vec<_> = (0..self.random.usize(1..4)).map(|_| parameter(self)).collect();
        let list = Twin::list(
            parameters.iter().map(|it| Twin::fill("#0：#1", "#0: #1", &[&it.name, &type_name(it.ty)])),
        );
        (
            Function {
                name: self.fresh_name('f'),
                parameters: parameters.iter().map(|it| it.ty).collect(),
                result,
            },
            parameters,
            list,
        )
    }

    /// A function at any level. It may call itself, since its fuel runs out.
    pub fn function(&mut self, depth: u32) {
        let result = self.any_type();
        let (function, parameters, list) = self.signature(result);
        self.line("事 #0(#1)：#2 为", "fun #0(#1): #2 {", &[&function.name, &list, &type_name(result)]);
        self.functions.push(function.clone());
        self.nested(|this| {
            this.variables.extend(parameters);
            this.function_body(function.name, result, depth);
        });
    }

    fn function_body(&mut self, name: Twin, result: Type, depth: u32) {
        self.exits = Exits { function: Some((name, result)), ..Exits::default() };
        let fallback = self.leaf(result);
        self.line("若耗尽()，回 #0。", "if (spent()) return #0", &[&fallback]);
        (0..self.random.u32(depth..=2 * depth)).for_each(|_| self.statement(depth));
        let value = self.expression(result, 2);
        self.line("回 #0", "return #0", &[&value]);
    }

    fn generator_function(&mut self, depth: u32) {
        let (function, parameters, list) = self.signature(Type::Sequence);
        self.line(
            "断续的事 #0(#1)：序列<数> 为",
            "fun #0(#1): Sequence<Int> = sequence<Int> {",
            &[&function.name, &list],
        );
        self.nested(|this| {
            this.variables.extend(parameters);
            this.exits = Exits { in_generator: true, ..Exits::default() };
            this.line("若耗尽()，回。", "if (spent()) return@sequence", &[]);
            (0..5).for_each(|_| this.statement(depth));
        });
        self.functions.push(function);
    }

    fn shape(&mut self, jueju: &str, kotlin: &str, fields: &[(&str, Type)]) {
        self.line(jueju, kotlin, &[]);
        self.nested(|this| {
            this.line("实现的事 area(k：数)：数 为", "override fun area(k: Int): Int {", &[]);
            this.nested(|this| {
                let variable = |&(name, ty): &(&str, Type)| Variable {
                    name: Twin::same(name),
                    ty,
                    kind: Kind::ReadOnly,
                };
                this.variables.extend(fields.iter().chain(&[("k", Type::Int)]).map(variable));
                this.function_body(Twin::same("area"), Type::Int, 1);
            });
        });
    }
}

pub fn type_name(ty: Type) -> Twin {
    let [jueju, kotlin] = ty.spelling().name;
    Twin::new(jueju, kotlin)
}

/// What is printed for a value.
pub fn shown(ty: Type, value: &Twin) -> Twin {
    let [jueju, kotlin] = ty.spelling().shown;
    Twin::fill(jueju, kotlin, &[value])
}
