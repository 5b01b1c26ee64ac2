//! Reads the lines of a printed function's body.

use cranelift_entity::EntityRef;

use super::lexer::{Line, Parsed};
use super::names::Named;
use crate::ir::*;

/// Adds a label, an instruction or a terminator to the function. Blocks come in the order of their ids.
pub(super) fn parse_line(line: &mut Line, function: &mut Function) -> Parsed<()> {
    if let Some(block) = line.try_id() {
        return label(line, function, block);
    }
    let block = function.blocks.keys().next_back().ok_or("expected a block")?;
    if let Some(terminator) = terminator(line)? {
        function.blocks[block].terminator = terminator;
        function.blocks[block].origin = origin(line, function)?.unwrap_or(Origin::new(0));
        return Ok(());
    }
    let mut results = Values::new();
    if line.peek().starts_with('v') {
        results = line.items(|line| definition(line, function))?;
        line.expect("=")?;
    }
    let op = op(line)?;
    let origin = origin(line, function)?.unwrap_or(Origin::new(0));
    function.blocks[block].instructions.push(Instruction { results, op, origin });
    Ok(())
}

fn label(line: &mut Line, function: &mut Function, block: Block) -> Parsed<()> {
    if function.add_block(Origin::new(0)) != block {
        return Err(format!("{block} is declared out of order"));
    }
    if line.peek() == "(" {
        function.blocks[block].parameters = line.list(|line| definition(line, function))?;
    }
    if block == function.entry() {
        function.signature.parameters = function.parameters().iter().map(|&v| function.values[v]).collect();
    }
    line.expect(":")?;
    function.blocks[block].is_cold = line.eat("cold");
    Ok(())
}

fn definition(line: &mut Line, function: &mut Function) -> Parsed<Value> {
    let value = line.id()?;
    line.expect(":")?;
    while !function.values.is_valid(value) {
        function.values.push(Type::Bool);
    }
    function.values[value] = line.named()?;
    Ok(value)
}

fn origin(line: &mut Line, function: &mut Function) -> Parsed<Option<Origin>> {
    if !line.eat("@") {
        return Ok(None);
    }
    let source = line.id()?;
    line.expect(":")?;
    let data = OriginData { function: source, line: line.number()?, inlined_at: origin(line, function)? };
    Ok(Some(function.origins.push(data)))
}

pub(super) fn constant(line: &mut Line) -> Parsed<Constant> {
    if let Some(text) = line.try_id() {
        return Ok(Constant::Text(text));
    }
    line.take("a constant", |word| match (word, word.parse(), word.parse::<f64>()) {
        ("null", ..) => Some(Constant::Null),
        (_, Ok(integer), _) => Some(Constant::Integer(integer)),
        (.., real) => Some(Constant::Real(real.ok()?.to_bits())),
    })
}

fn op(line: &mut Line) -> Parsed<Op> {
    Ok(match line.word() {
        "const" => Op::Constant(constant(line)?),
        "select" => Op::Select { condition: line.id()?, then: line.next_id()?, otherwise: line.next_id()? },
        "call" => Op::Call(call(line)?),
        "guard" => {
            Op::Guard { condition: line.id()?, failure: line.next_id()?, arguments: line.list(Line::id)? }
        }
        "new" => Op::New { class: line.id()?, fields: line.list(Line::id)? },
        "new_array" => Op::NewArray { class: line.id()?, length: line.next_id()? },
        "static" => Op::Static(line.id()?),
        "load_field" => Op::LoadField { object: line.id()?, field: line.next_id()? },
        "store_field" => {
            Op::StoreField { object: line.id()?, field: line.next_id()?, value: line.next_id()? }
        }
        "length" => Op::Length(line.id()?),
        "load_element" => Op::LoadElement(element(line)?),
        "store_element" => Op::StoreElement(element(line)?, line.next_id()?),
        "copy_elements" => {
            let (class, (from, from_index)) = (line.id()?, indexed(line)?);
            line.expect(",")?;
            let (to, to_index) = indexed(line)?;
            Op::CopyElements { class, from, from_index, to, to_index, count: line.next_id()? }
        }
        "load_global" => Op::LoadGlobal(line.id()?),
        "store_global" => Op::StoreGlobal(line.id()?, line.next_id()?),
        "instance_of" => Op::InstanceOf { object: line.id()?, classes: line.next_id()? },
        "note" => Op::Note { variable: line.id()?, value: line.next_id()? },
        "class_of" => Op::ClassOf(line.id()?),
        name => return arithmetic(line, name),
    })
}

fn arithmetic(line: &mut Line, name: &str) -> Parsed<Op> {
    if let Some(op) = Unary::from_name(name) {
        Ok(Op::Unary(op, line.id()?))
    } else if let Some(op) = Conversion::from_name(name) {
        Ok(Op::Convert(op, line.id()?))
    } else if let Some(op) = Binary::from_name(name) {
        Ok(Op::Binary(op, line.id()?, line.next_id()?))
    } else if let Some(op) = Comparison::from_name(name) {
        Ok(Op::Compare(op, line.id()?, line.next_id()?))
    } else {
        Err(format!("expected an operation, found `{name}`"))
    }
}

fn indexed(line: &mut Line) -> Parsed<(Value, Value)> {
    let array = line.id()?;
    line.expect("[")?;
    let index = line.id()?;
    line.expect("]")?;
    Ok((array, index))
}

fn element(line: &mut Line) -> Parsed<Element> {
    let (class, (array, index)) = (line.id()?, indexed(line)?);
    Ok(Element { class, array, index, part: if line.eat("part") { line.number()? } else { 0 } })
}

fn call(line: &mut Line) -> Parsed<Call> {
    let callee = if let Some(selector) = line.try_id() {
        Callee::Virtual(selector)
    } else if let Some(external) = line.try_id() {
        Callee::External(external)
    } else {
        Callee::Direct(line.id()?)
    };
    Ok(Call { callee, arguments: line.list(Line::id)? })
}

/// Reads a word or mark and the edge after it.
fn edge_after(line: &mut Line, word: &str) -> Parsed<Edge> {
    line.expect(word)?;
    let block = line.id()?;
    Ok(Edge { block, arguments: if line.peek() == "(" { line.list(Line::id)? } else { Values::new() } })
}

fn terminator(line: &mut Line) -> Parsed<Option<Terminator>> {
    Ok(Some(if line.peek() == "jump" {
        Terminator::Jump(edge_after(line, "jump")?)
    } else if line.eat("branch") {
        let condition = line.id()?;
        Terminator::Branch { condition, then: edge_after(line, ",")?, otherwise: edge_after(line, ",")? }
    } else if line.eat("switch") {
        let value = line.id()?;
        line.expect(",")?;
        let cases = line.list(|line| Ok((line.number()?, edge_after(line, ":")?)))?;
        Terminator::Switch { value, cases, otherwise: edge_after(line, ",")? }
    } else if line.eat("invoke") {
        Terminator::Invoke {
            call: call(line)?,
            normal: edge_after(line, ",")?,
            unwind: edge_after(line, ",")?,
        }
    } else if line.eat("return") {
        Terminator::Return(if line.peek().starts_with('v') { line.items(Line::id)? } else { Values::new() })
    } else if line.eat("throw") {
        Terminator::Throw { error: line.id()?, resumed: line.eat("resumed") }
    } else if line.eat("unreachable") {
        Terminator::Unreachable
    } else {
        return Ok(None);
    }))
}
