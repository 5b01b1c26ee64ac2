//! Reads the declarations of a printed module.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::lexer::{Line, Parsed};
use super::parse_code;
use crate::ir::*;

/// What every module starts with, so that a test need not say it. A module may declare these ids anew.
const PRELUDE: &str = r#"field0 = field "hash" i32 mutable
class0 = class "文" (field0) of (i8)
class1 = class "文" (field0) of (i16)
class2 = class "文" (field0) of (i32)
source0 = source "test" "test.jue""#;

/// Reads a module as it is printed. Ids of each kind are declared in order, and the entry is `fn0` unless it is
/// named. The classes of text, their `field0` and a `source0` may be left out. The result is not verified.
pub fn parse(text: &str) -> Result<Module, String> {
    let tables = Tables::default();
    let mut module = Module { functions: PrimaryMap::new(), entry: FunctionId::new(0), tables };
    let mut open_function = None;
    for (index, text) in PRELUDE.lines().enumerate().chain(text.lines().enumerate()) {
        parse_line(&mut Line(text), &mut module, &mut open_function)
            .map_err(|problem| format!("line {}: {problem}", index + 1))?;
    }
    open_function.map_or(Ok(module), |id| Err(format!("{id} is not closed")))
}

fn parse_line(line: &mut Line, module: &mut Module, open_function: &mut Option<FunctionId>) -> Parsed<()> {
    if line.peek().is_empty() {
        return Ok(());
    }
    if line.eat("}") {
        *open_function = None;
    } else if let Some(id) = *open_function {
        parse_code::parse_line(line, &mut module.functions[id])?;
    } else if line.eat("entry") {
        module.entry = line.id()?;
    } else if line.peek().starts_with("fn") {
        *open_function = Some(declare(line, &mut module.functions, "function", function)?);
    } else {
        table_entry(line, &mut module.tables)?;
    }
    line.take("the end of the line", |word| word.is_empty().then_some(()))
}

fn table_entry(line: &mut Line, tables: &mut Tables) -> Parsed<()> {
    match line.peek().trim_end_matches(char::is_numeric) {
        "field" => declare(line, &mut tables.fields, "field", field).map(drop),
        "class" => declare(line, &mut tables.classes, "class", class).map(drop),
        "set" => declare(line, &mut tables.class_sets, "set", |line| line.list(Line::id)).map(drop),
        "text" => declare(line, &mut tables.texts, "text", |line| line.string()).map(drop),
        "global" => {
            let id = declare(line, &mut tables.globals, "global", global)?;
            tables.flags[id] = line.eat("behind").then(|| line.id()).transpose()?;
            Ok(())
        }
        "selector" => declare(line, &mut tables.selectors, "selector", selector).map(drop),
        "external" => declare(line, &mut tables.externals, "external", external).map(drop),
        "variable" => declare(line, &mut tables.variables, "variable", variable).map(drop),
        "source" => declare(line, &mut tables.source_functions, "source", source).map(drop),
        _ => line.take("a declaration", |_| None),
    }
}

fn declare<K: EntityRef + ToString, V>(
    line: &mut Line,
    table: &mut PrimaryMap<K, V>,
    keyword: &str,
    read: impl FnOnce(&mut Line) -> Parsed<V>,
) -> Parsed<K> {
    let id: K = line.id()?;
    line.expect("=")?;
    line.expect(keyword)?;
    let item = read(line)?;
    if table.is_valid(id) {
        table[id] = item;
    } else if table.push(item) != id {
        return Err(format!("{} is declared out of order", id.to_string()));
    }
    Ok(id)
}

fn function(line: &mut Line) -> Parsed<Function> {
    let name = line.string()?;
    line.expect("->")?;
    let signature = Signature { parameters: Vec::new(), results: line.list(Line::named)? };
    let never_returns = line.eat("never_returns");
    line.expect("{")?;
    let glue = OriginData { function: SourceFunctionId::new(0), line: 0, inlined_at: None };
    let (blocks, values, origins) = (PrimaryMap::new(), PrimaryMap::new(), PrimaryMap::from_iter([glue]));
    Ok(Function { name, signature, blocks, values, origins, never_returns })
}

fn field(line: &mut Line) -> Parsed<Field> {
    Ok(Field { name: line.string()?, ty: line.named()?, mutable: line.eat("mutable") })
}

fn class(line: &mut Line) -> Parsed<Class> {
    Ok(Class {
        name: line.string()?,
        fields: line.list(Line::id)?,
        element: line.eat("of").then(|| line.list(Line::named)).transpose()?,
        parent: line.eat("extends").then(|| line.id()).transpose()?,
    })
}

fn global(line: &mut Line) -> Parsed<Global> {
    Ok(Global { name: line.string()?, ty: line.named()?, initial: parse_code::constant(line)? })
}

fn signature(line: &mut Line) -> Parsed<Signature> {
    let parameters = line.list(Line::named)?;
    line.expect("->")?;
    Ok(Signature { parameters, results: line.list(Line::named)? })
}

fn selector(line: &mut Line) -> Parsed<Selector> {
    let target = |line: &mut Line| {
        let class = line.id()?;
        line.expect(":")?;
        Ok((class, line.id()?))
    };
    Ok(Selector { name: line.string()?, signature: signature(line)?, targets: line.list(target)? })
}

fn external(line: &mut Line) -> Parsed<External> {
    Ok(External {
        symbol: line.string()?,
        signature: signature(line)?,
        effect: line.named()?,
        library: line.eat("from").then(|| line.string()).transpose()?,
    })
}

fn variable(line: &mut Line) -> Parsed<Variable> {
    Ok(Variable { name: line.string()?, is_char: line.eat("char") })
}

fn source(line: &mut Line) -> Parsed<SourceFunction> {
    Ok(SourceFunction { name: line.string()?, file: line.string()?, in_library: line.eat("library") })
}
