//! Resolves names, checks types and every other rule, and builds the typed tree.
//!
//! 1. [`declare`] makes an entity for each declaration and resolves imports.
//! 2. [`supertypes`] relates the classes.
//! 3. [`rules`] goes through the user's declarations, and has [`body`] check their code.
//! 4. [`entry`] builds the function that the program starts in.
//!
//! Signatures and bodies are worked out on first use, so of the library only what is reached is checked.

mod annotations;
mod body;
mod declare;
pub(crate) mod declared;
mod describe;
mod entry;
mod infer;
mod library;
mod members;
mod mentions;
mod prelude;
mod rules;
mod scope;
mod signatures;
mod supertypes;
mod walk;
mod written_types;

use prelude::*;

impl Program {
    pub(crate) fn check(&mut self) {
        self.declare_files();
        if !self.find_builtins() {
            return;
        }
        self.resolve_imports();
        self.resolve_classes_from(ClassId::from_u32(0));
        let start = self.find_start();
        self.check_files(false);
        self.build_entry(start);
        if !self.has_errors() {
            self.warn_of_unused();
        }
        self.fill_index();
    }

    /// Checks every declaration of the library, reached or not, by the same rules as a user's.
    pub fn check_library(&mut self) {
        self.check_files(true);
    }

    fn check_files(&mut self, of_library: bool) {
        let files: Vec<_> = self.files(of_library).cloned().collect();
        self.inherit_visibilities(of_library);
        self.check_packages(of_library);
        for file in files {
            self.body(file.initializer);
            file.items.into_iter().for_each(|item| self.check_item(item));
        }
        self.check_written_types();
    }

    fn warn_of_unused(&mut self) {
        let mut unused = Vec::new();
        for (function, info) in &self.declared.functions {
            let item = self.item_of(function);
            let is_written = matches!(info.source, Source::Declared(_) | Source::Getter(_));
            let is_data = self.functions[function]
                .owner
                .is_some_and(|owner| self.classes[owner].kind == ClassKind::Data);
            if is_written && !is_data && !info.used && info.access.visibility == Visibility::Private {
                let is_bare = self
                    .header_of(item)
                    .is_some_and(|it| it.annotations.is_empty() && !it.has(Modifier::Actual));
                unused.extend(
                    self.name_of(item).filter(|name| is_bare && !name.symbol.as_str().starts_with('_')),
                );
            }
        }
        let mut advice = std::mem::take(&mut self.declared.advice);
        advice.extend(unused.into_iter().map(message::unused_name));
        advice.sort_by_key(|warning| warning.span);
        advice.into_iter().for_each(|warning| self.report(warning));
    }
}
