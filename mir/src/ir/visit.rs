//! Ways to reach every operand and every edge without matching on each kind of instruction.

use super::{Call, Edge, Op, Terminator, Value};

/// Lists an operation's operands once, for shared and for exclusive references.
macro_rules! visit_operands {
    ($op:expr, $visit:ident, $($reference:tt)+) => {
        match $op {
            Op::Constant(_) | Op::Static(_) | Op::LoadGlobal(_) => {}
            Op::Unary(_, value)
            | Op::Convert(_, value)
            | Op::NewArray { length: value, .. }
            | Op::LoadField { object: value, .. }
            | Op::Length(value)
            | Op::StoreGlobal(_, value)
            | Op::InstanceOf { object: value, .. }
            | Op::Note { value, .. }
            | Op::ClassOf(value) => $visit(value),
            Op::Binary(_, left, right)
            | Op::Compare(_, left, right)
            | Op::StoreField { object: left, value: right, .. } => {
                $visit(left);
                $visit(right);
            }
            Op::Select { condition, then, otherwise } => {
                $visit(condition);
                $visit(then);
                $visit(otherwise);
            }
            Op::Call(Call { arguments, .. }) | Op::New { fields: arguments, .. } => {
                arguments.into_iter().for_each($visit)
            }
            Op::Guard { condition, arguments, .. } => {
                $visit(condition);
                arguments.into_iter().for_each($visit);
            }
            Op::LoadElement(element) => {
                $visit($($reference)+ element.array);
                $visit($($reference)+ element.index);
            }
            Op::StoreElement(element, value) => {
                $visit($($reference)+ element.array);
                $visit($($reference)+ element.index);
                $visit(value);
            }
            Op::CopyElements { from, from_index, to, to_index, count, .. } => {
                [from, from_index, to, to_index, count].into_iter().for_each($visit)
            }
        }
    };
}

/// Lists what a terminator reads itself, as opposed to what it passes along its edges.
macro_rules! visit_own_operands {
    ($terminator:expr, $visit:ident) => {
        match $terminator {
            Terminator::Jump(_) | Terminator::Unreachable => {}
            Terminator::Branch { condition: value, .. }
            | Terminator::Switch { value, .. }
            | Terminator::Throw { error: value, .. } => $visit(value),
            Terminator::Invoke { call: Call { arguments: values, .. }, .. } | Terminator::Return(values) => {
                values.into_iter().for_each($visit)
            }
        }
    };
}

macro_rules! visit_edges {
    ($terminator:expr, $visit:ident) => {
        match $terminator {
            Terminator::Return(_) | Terminator::Throw { .. } | Terminator::Unreachable => {}
            Terminator::Jump(edge) => $visit(edge),
            Terminator::Branch { then: first, otherwise: second, .. }
            | Terminator::Invoke { normal: first, unwind: second, .. } => {
                $visit(first);
                $visit(second);
            }
            Terminator::Switch { cases, otherwise, .. } => {
                for (_, edge) in cases {
                    $visit(edge);
                }
                $visit(otherwise);
            }
        }
    };
}

impl Op {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        let mut visit = |value: &Value| visit(*value);
        visit_operands!(self, visit, &)
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        visit_operands!(self, visit, &mut)
    }
}

impl Terminator {
    /// Visits what the terminator itself reads, leaving out the arguments of its edges.
    pub fn for_each_own_operand(&self, mut visit: impl FnMut(Value)) {
        let mut visit = |value: &Value| visit(*value);
        visit_own_operands!(self, visit)
    }

    pub fn for_each_own_operand_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        visit_own_operands!(self, visit)
    }

    /// Visits every value used, the arguments of edges included.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        self.for_each_own_operand(&mut visit);
        self.for_each_edge(|edge| edge.arguments.iter().copied().for_each(&mut visit));
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.for_each_own_operand_mut(&mut visit);
        self.for_each_edge_mut(|edge| edge.arguments.iter_mut().for_each(&mut visit));
    }

    /// Visits the edges in the order they are declared. Several may lead to one block.
    #[inline]
    pub fn for_each_edge<'t>(&'t self, mut visit: impl FnMut(&'t Edge)) {
        visit_edges!(self, visit)
    }

    pub fn for_each_edge_mut(&mut self, mut visit: impl FnMut(&mut Edge)) {
        visit_edges!(self, visit)
    }
}
