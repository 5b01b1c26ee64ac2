//! Prints modules and functions.

use std::fmt::{self, Display, Formatter};

use super::names::Named;
use crate::ir::*;

/// Items with commas between them.
fn list<T: Display>(items: impl IntoIterator<Item = T> + Clone) -> impl Display {
    fmt::from_fn(move |out| {
        for (index, item) in items.clone().into_iter().enumerate() {
            write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    })
}

/// A word with a space before it, or nothing.
fn flag(is_set: bool, word: &str) -> impl Display {
    fmt::from_fn(move |out| if is_set { write!(out, " {word}") } else { Ok(()) })
}

impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "{}entry {}", self.tables, self.entry)?;
        for (id, function) in &self.functions {
            write!(out, "\n{id} = {}", Printer { function, module: Some(self) })?;
        }
        Ok(())
    }
}

impl Display for Tables {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for (id, field) in &self.fields {
            writeln!(out, "{id} = field {:?} {}{}", field.name, field.ty, flag(field.mutable, "mutable"))?;
        }
        for (id, class) in &self.classes {
            write!(out, "{id} = class {:?} ({})", class.name, list(&class.fields))?;
            class.element.iter().try_for_each(|parts| write!(out, " of ({})", list(parts)))?;
            class.parent.iter().try_for_each(|parent| write!(out, " extends {parent}"))?;
            writeln!(out)?;
        }
        for (id, classes) in &self.class_sets {
            writeln!(out, "{id} = set ({})", list(classes))?;
        }
        for (id, text) in &self.texts {
            writeln!(out, "{id} = text {text:?}")?;
        }
        for (id, global) in &self.globals {
            write!(out, "{id} = global {:?} {} {}", global.name, global.ty, global.initial)?;
            self.flags[id].iter().try_for_each(|flag| write!(out, " behind {flag}"))?;
            writeln!(out)?;
        }
        for (id, selector) in &self.selectors {
            let targets = list(selector.targets.iter().map(|(class, target)| format!("{class}: {target}")));
            writeln!(out, "{id} = selector {:?} {} ({targets})", selector.name, selector.signature)?;
        }
        for (id, external) in &self.externals {
            let effect = external.effect.name();
            write!(out, "{id} = external {:?} {} {effect}", external.symbol, external.signature)?;
            external.library.iter().try_for_each(|library| write!(out, " from {library:?}"))?;
            writeln!(out)?;
        }
        for (id, variable) in &self.variables {
            writeln!(out, "{id} = variable {:?}{}", variable.name, flag(variable.is_char, "char"))?;
        }
        for (id, source) in &self.source_functions {
            let in_library = flag(source.in_library, "library");
            writeln!(out, "{id} = source {:?} {:?}{in_library}", source.name, source.file)?;
        }
        Ok(())
    }
}

impl Display for Function {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        Printer { function: self, module: None }.fmt(out)
    }
}

struct Printer<'m> {
    function: &'m Function,
    /// With a module, each line ends in a comment that names what it mentions.
    module: Option<&'m Module>,
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Function { name, signature, blocks, never_returns, .. } = self.function;
        let never_returns = flag(*never_returns, "never_returns");
        writeln!(out, "function {name:?} -> ({}){never_returns} {{", list(&signature.results))?;
        for (block, data) in blocks {
            match data.parameters.as_slice() {
                [] => writeln!(out, "{block}:{}", flag(data.is_cold, "cold"))?,
                parameters => {
                    writeln!(out, "{block}({}):{}", self.typed(parameters), flag(data.is_cold, "cold"))?
                }
            }
            for Instruction { results, op, origin } in &data.instructions {
                write!(out, "  {}{}{op}", self.typed(results), flag(!results.is_empty(), "= "))?;
                self.end_line(out, *origin, self.module.and_then(|module| name_in(module, op)))?;
            }
            write!(out, "  {}", data.terminator)?;
            let callee = match (&data.terminator, self.module) {
                (Terminator::Invoke { call, .. }, Some(module)) => Some(callee_name(module, call.callee)),
                _ => None,
            };
            self.end_line(out, data.origin, callee)?;
        }
        writeln!(out, "}}")
    }
}

impl Printer<'_> {
    fn typed(&self, values: &[Value]) -> impl Display {
        list(values.iter().map(|&value| format!("{value}: {}", self.function.values[value])))
    }

    fn end_line(&self, out: &mut Formatter, origin: Origin, comment: Option<&str>) -> fmt::Result {
        let origins = &self.function.origins;
        let chain = std::iter::successors(origins.get(origin), |inner| origins.get(inner.inlined_at?));
        for (index, origin) in chain.filter(|origin| origin.line != 0).enumerate() {
            write!(out, "{}@{}:{}", flag(index == 0, " "), origin.function, origin.line)?;
        }
        comment.iter().try_for_each(|comment| write!(out, "  ; {}", comment.escape_debug()))?;
        writeln!(out)
    }
}

fn callee_name(module: &Module, callee: Callee) -> &str {
    match callee {
        Callee::Direct(function) => &module.functions[function].name,
        Callee::Virtual(selector) => &module.tables.selectors[selector].name,
        Callee::External(external) => &module.tables.externals[external].symbol,
    }
}

fn name_in<'m>(module: &'m Module, op: &Op) -> Option<&'m str> {
    let tables = &module.tables;
    Some(match *op {
        Op::Constant(Constant::Text(text)) => &tables.texts[text],
        Op::Call(Call { callee, .. }) => callee_name(module, callee),
        Op::Guard { failure, .. } => &module.functions[failure].name,
        Op::New { class, .. } | Op::NewArray { class, .. } | Op::Static(class) => &tables.classes[class].name,
        Op::LoadField { field, .. } | Op::StoreField { field, .. } => &tables.fields[field].name,
        Op::LoadGlobal(global) | Op::StoreGlobal(global, _) => &tables.globals[global].name,
        _ => return None,
    })
}

impl Display for Op {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Op::Constant(constant) => write!(out, "const {constant}"),
            Op::Unary(op, value) => write!(out, "{} {value}", op.name()),
            Op::Binary(op, left, right) => write!(out, "{} {left}, {right}", op.name()),
            Op::Compare(op, left, right) => write!(out, "{} {left}, {right}", op.name()),
            Op::Convert(op, value) => write!(out, "{} {value}", op.name()),
            Op::Select { condition, then, otherwise } => {
                write!(out, "select {condition}, {then}, {otherwise}")
            }
            Op::Call(call) => write!(out, "call {call}"),
            Op::Guard { condition, failure, arguments } => {
                write!(out, "guard {condition}, {failure}({})", list(arguments))
            }
            Op::New { class, fields } => write!(out, "new {class}({})", list(fields)),
            Op::NewArray { class, length } => write!(out, "new_array {class}, {length}"),
            Op::Static(class) => write!(out, "static {class}"),
            Op::LoadField { object, field } => write!(out, "load_field {object}, {field}"),
            Op::StoreField { object, field, value } => write!(out, "store_field {object}, {field}, {value}"),
            Op::Length(array) => write!(out, "length {array}"),
            Op::LoadElement(element) => write!(out, "load_element {element}"),
            Op::StoreElement(element, value) => write!(out, "store_element {element}, {value}"),
            Op::CopyElements { class, from, from_index, to, to_index, count } => {
                write!(out, "copy_elements {class} {from}[{from_index}], {to}[{to_index}], {count}")
            }
            Op::LoadGlobal(global) => write!(out, "load_global {global}"),
            Op::StoreGlobal(global, value) => write!(out, "store_global {global}, {value}"),
            Op::InstanceOf { object, classes } => write!(out, "instance_of {object}, {classes}"),
            Op::Note { variable, value } => write!(out, "note {variable}, {value}"),
            Op::ClassOf(object) => write!(out, "class_of {object}"),
        }
    }
}

impl Display for Terminator {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Terminator::Jump(edge) => write!(out, "jump {edge}"),
            Terminator::Branch { condition, then, otherwise } => {
                write!(out, "branch {condition}, {then}, {otherwise}")
            }
            Terminator::Switch { value, cases, otherwise } => {
                let cases = list(cases.iter().map(|(case, edge)| format!("{case}: {edge}")));
                write!(out, "switch {value}, ({cases}), {otherwise}")
            }
            Terminator::Invoke { call, normal, unwind } => write!(out, "invoke {call}, {normal}, {unwind}"),
            Terminator::Return(values) => {
                write!(out, "return{}{}", flag(!values.is_empty(), ""), list(values))
            }
            Terminator::Throw { error, resumed } => write!(out, "throw {error}{}", flag(*resumed, "resumed")),
            Terminator::Unreachable => write!(out, "unreachable"),
        }
    }
}

impl Display for Edge {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.arguments.as_slice() {
            [] => write!(out, "{}", self.block),
            arguments => write!(out, "{}({})", self.block, list(arguments)),
        }
    }
}

impl Display for Call {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.callee {
            Callee::Direct(function) => write!(out, "{function}"),
            Callee::Virtual(selector) => write!(out, "{selector}"),
            Callee::External(external) => write!(out, "{external}"),
        }?;
        write!(out, "({})", list(&self.arguments))
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{} {}[{}]", self.class, self.array, self.index)?;
        if self.part == 0 { Ok(()) } else { write!(out, " part {}", self.part) }
    }
}

impl Display for Constant {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match *self {
            Constant::Integer(integer) => write!(out, "{integer}"),
            Constant::Real(bits) => write!(out, "{:?}", f64::from_bits(bits)),
            Constant::Null => write!(out, "null"),
            Constant::Text(text) => write!(out, "{text}"),
        }
    }
}

impl Display for Signature {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "({}) -> ({})", list(&self.parameters), list(&self.results))
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}
