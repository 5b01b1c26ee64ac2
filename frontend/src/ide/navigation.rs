//! From a name to its declaration, to its other uses, and to what there is to say of it.

use super::{Analysis, Declared, Use};
use crate::source::{FileId, Span};

pub struct Hover {
    pub span: Span,
    /// Jueju source.
    pub signature: String,
    pub documentation: Option<String>,
}

impl Analysis {
    /// The name at `offset`, or else the one that ends there.
    pub fn name_at(&self, file: FileId, offset: u32) -> Option<Use> {
        let is_there = |span: Span| span.file == file && (span.start..=span.end).contains(&offset);
        let declarations =
            self.declarations.iter().filter(|declared| declared.kind != super::Kind::Extension);
        let declarations = declarations.map(|declared| Use {
            span: declared.name_span,
            definition: declared.name_span,
            ty: None,
        });
        let found =
            self.program.index.uses.iter().copied().chain(declarations).filter(|used| is_there(used.span));
        found.min_by_key(|used| (used.span.end == offset, used.span.end - used.span.start))
    }

    /// Every name that stands for `definition`, or for a member that overrides it or is overridden by it. The declarations are among them.
    pub fn references(&self, definition: Span) -> Vec<Span> {
        let mut family = vec![definition];
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            for &(one, other) in &self.program.index.overrides {
                let relative = [(one, other), (other, one)]
                    .into_iter()
                    .find(|&(from, to)| from == member && !family.contains(&to));
                family.extend(relative.map(|(_, to)| to));
            }
            next += 1;
        }
        let uses = self.program.index.uses.iter().filter(|used| family.contains(&used.definition));
        let mut spans: Vec<Span> = uses.map(|used| used.span).chain(family.iter().copied()).collect();
        spans.sort();
        spans.dedup();
        spans
    }

    pub fn hover(&self, file: FileId, offset: u32) -> Option<Hover> {
        let Use { span, definition, ty } = self.name_at(file, offset)?;
        let typed = |text: &str| ty.map(|ty| format!("{text}：{}", self.program.show(ty)));
        let declared = self.declared(definition);
        let signature = match declared {
            Some(declared) => typed(self.signature(declared))
                .filter(|_| declared.is_inferred)
                .unwrap_or_else(|| self.signature(declared).to_owned()),
            None => typed(self.text(definition)).unwrap_or_else(|| self.line_of(definition).to_owned()),
        };
        Some(Hover {
            span,
            signature,
            documentation: declared.and_then(|declared| self.documentation(declared)),
        })
    }

    pub fn signature(&self, declared: &Declared) -> &str {
        self.text(declared.signature).trim().trim_end_matches('=').trim_end()
    }

    pub(super) fn documentation(&self, declared: &Declared) -> Option<String> {
        let text = self.text(declared.documentation?).strip_prefix('‘')?.strip_suffix('’')?;
        Some(text.trim().lines().map(str::trim).collect::<Vec<_>>().join("\n"))
    }

    fn line_of(&self, span: Span) -> &str {
        let source = &self.sources()[span.file];
        let start = source.line_starts()[source.line(span.start) as usize - 1];
        source.text[start as usize..].lines().next().unwrap_or_default().trim()
    }
}
