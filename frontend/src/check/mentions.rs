//! Fills the index that editors use: which declaration each name stands for.

use super::prelude::*;
use crate::ide::Use;

impl Program {
    fn is_indexed(&self, span: Span) -> bool {
        !self.syntax.recordings.is_empty() && span.start < span.end && !self.in_library(span.file)
    }

    pub(super) fn mention(&mut self, name: Name, item: Item) {
        if self.is_indexed(name.span) {
            self.declared.mentions.push((name, item));
        }
    }

    /// The name before the `=` of a named argument.
    pub(super) fn mention_parameter(&mut self, name: Name, parameter: &Parameter) {
        if self.is_indexed(name.span) {
            self.index.uses.push(Use {
                span: name.span,
                definition: parameter.name.span,
                ty: Some(parameter.ty),
            });
        }
    }

    pub(super) fn mention_override(&mut self, member: Name, overridden: Item) {
        if let Some(above) = self.name_of(overridden).filter(|_| self.is_indexed(member.span)) {
            self.index.overrides.push((member.span, above.span));
        }
    }

    /// Runs last, when every type is known.
    pub(super) fn fill_index(&mut self) {
        for (name, item) in std::mem::take(&mut self.declared.mentions) {
            let ty = match item {
                Item::Local(local) => {
                    Some(self.declared.locals[local].delegated.unwrap_or(self.locals[local].ty))
                }
                Item::Property(property) => Some(self.result_type(self.declared.properties[property].getter)),
                _ => None,
            };
            let definition = self.name_of(item).map(|declared| declared.span);
            self.index.uses.extend(definition.map(|definition| Use { span: name.span, definition, ty }));
        }
    }
}
