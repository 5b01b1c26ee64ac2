//! Finds where a program starts, and builds the function that runs it and reports what nothing catches.

use super::annotations;
use super::body::build::{glue, named};
use super::declare::{Container, Home};
use super::prelude::*;
use crate::Entry;
use crate::program::tree::Try;
use crate::syntax::ast::StatementKind;

#[derive(Clone, Copy)]
pub enum Start {
    /// `事 入口`
    Function(FunctionId),
    /// A 例 that implements 应用程序.
    Object(ClassId),
    /// The top-level statements of this file.
    Script(FileId),
}

impl Program {
    /// Also refuses top-level statements in any file but a script.
    pub(super) fn find_start(&mut self) -> Option<Start> {
        let given: Vec<_> =
            self.syntax.given.iter().filter_map(|&file| self.declared.files[file].clone()).collect();
        let mut found: Vec<(Start, Name)> = Vec::new();
        for item in given.iter().flat_map(|file| file.items.iter().copied()) {
            found.extend(self.as_start(item).zip(self.name_of(item)));
        }
        // Beside a start in the root package, those of other packages are ordinary declarations.
        let is_in_root = |name: &Name| self.file_info(name.span.file).package == self.root_package();
        if found.iter().any(|(_, name)| is_in_root(name)) {
            found.retain(|(_, name)| is_in_root(name));
        }
        if let [(first, earlier), (second, later), ..] = found[..] {
            let clash = |program: &mut Program| match (first, second) {
                (Start::Function(first), Start::Function(second)) => {
                    program.take_the_same(None, Item::Function(first), Item::Function(second))
                }
                _ => false,
            };
            if !clash(self)
                || self.file_info(earlier.span.file).package != self.file_info(later.span.file).package
            {
                self.report(message::several_entries(later, earlier.span));
            }
        }
        let first_statement = |file: &ast::File| {
            let is_code = |it: &&ast::Statement| {
                !matches!(it.kind, StatementKind::Declaration(_) | StatementKind::Error)
            };
            file.statements.iter().find(is_code).map(|statement| statement.span)
        };
        let script =
            given.iter().find(|file| first_statement(&file.syntax).is_some()).filter(|_| found.is_empty());
        self.declared.script = script.map(|file| file.syntax.id);
        for file in self.syntax.files.clone() {
            if let Some(statement) = first_statement(&file).filter(|_| self.declared.script != Some(file.id))
            {
                self.report(message::statement_outside_script(
                    statement,
                    found.first().map(|(_, name)| name.span),
                ));
            }
        }
        let script = self.declared.script.or(given.first().map(|file| file.syntax.id));
        found.first().map(|&(start, _)| start).or(script.map(Start::Script))
    }

    fn as_start(&mut self, item: Item) -> Option<Start> {
        match item {
            Item::Function(function)
                if self.functions[function].name == "入口"
                    && self.declared.functions[function].extension.is_none() =>
            {
                self.declared.functions[function].used = true;
                let arguments =
                    self.types.class(self.library_class("绝句.集合", "行"), &[self.builtins.text]);
                let parameters = self.parameter_types(function);
                let fits = parameters.len() <= 1
                    && parameters.iter().all(|&taken| self.is_subtype(arguments, taken));
                if !fits || !self.functions[function].generics.is_empty() {
                    self.report(message::entry_signature(self.functions[function].span));
                }
                Some(Start::Function(function))
            }
            Item::Class(class) if self.declared.classes[class].instance.is_some() => self
                .is_subclass(class, self.library_class("绝句", "应用程序"))
                .then_some(Start::Object(class)),
            _ => None,
        }
    }

    pub(super) fn build_entry(&mut self, start: Option<Start>) {
        let Some(start) = start.filter(|_| !self.has_errors()) else { return };
        let file = match start {
            Start::Function(function) => self.functions[function].span.file,
            Start::Object(class) => self.classes[class].span.file,
            Start::Script(file) => file,
        };
        let FileInfo { scope, package, initializer, .. } = self.file_info(file).clone();
        let span = self.functions[initializer].span;
        let entry = self.new_function(
            named("入口", span),
            Source::Built,
            &Home::new(scope, Container::Package(package), Vec::new()),
        );
        let run = match &self.options.entry {
            Entry::Main => self.run_main(start, initializer, span),
            Entry::Tests { filter } => self.run_tests(&filter.clone(), entry, span),
        };
        let error = self.new_local(named("", span), self.builtins.throwable, entry);
        let report = self.call_hook("报未接", &[], vec![self.local(error, span)], span);
        let tried =
            Try { body: self.after(run, self.unit(span)), catches: vec![(error, report)], finally: None };
        self.set_signature(entry, &[], self.builtins.unit);
        self.set_body(entry, Vec::new(), self.effect(ExprKind::Try(Box::new(tried)), span));
        self.entry = Some(entry);
    }

    /// The main file's top level runs first, so its globals need no test on each use.
    fn run_main(&mut self, start: Start, initializer: FunctionId, span: Span) -> Vec<Expr> {
        for global in self.globals.values_mut() {
            global.initializer.take_if(|it| *it == initializer);
        }
        let mut run = vec![self.call_of(initializer, Vec::new(), Vec::new(), span)];
        match start {
            Start::Function(function) => {
                let takes_arguments = !self.shape(function).parameters.is_empty();
                let arguments = takes_arguments.then(|| self.call_hook("程序参数", &[], Vec::new(), span));
                run.push(self.call_of(function, Vec::new(), arguments.into_iter().collect(), span));
            }
            Start::Object(class) => {
                let application = self.library_class("绝句", "应用程序");
                let main = self
                    .members(application, Symbol::new("入口"))
                    .into_iter()
                    .find_map(|it| self.function_of(it));
                if let (Some(main), Some(instance)) = (main, self.declared.classes[class].instance) {
                    let object = self.global(instance, span);
                    run.push(self.call_of(main, Vec::new(), vec![object], span));
                }
            }
            Start::Script(_) => {}
        }
        run
    }

    fn run_tests(&mut self, filter: &str, entry: FunctionId, span: Span) -> Vec<Expr> {
        let files = self.files(false);
        let is_test = |&item: &Item| {
            self.header_of(item).is_some_and(|header| annotations::find(header, "测试").is_some())
        };
        let tests = files
            .flat_map(|file| file.items.iter().copied())
            .filter(is_test)
            .filter_map(|item| self.function_of(item));
        let tests: Vec<_> =
            tests.filter(|&test| self.functions[test].name.as_str().contains(filter)).collect();
        let mut run = Vec::new();
        for test in tests {
            let Function { name, span: declared, .. } = self.functions[test];
            let home =
                Home::new(self.declared.functions[test].scope.clone(), Container::Body(entry), Vec::new());
            let closure =
                self.new_function(Name { symbol: name, span: glue(declared) }, Source::Built, &home);
            self.functions[closure].kind = FunctionKind::Closure;
            let call = self.call_of(test, Vec::new(), Vec::new(), glue(declared));
            self.set_signature(closure, &[], self.builtins.unit);
            self.set_body(closure, Vec::new(), call);
            let closure =
                Expr::new(ExprKind::Closure(closure), self.types.function(&[], self.builtins.unit), span);
            run.push(self.call_hook("运行测试", &[], vec![self.text(name.as_str(), span), closure], span));
        }
        run.push(self.call_hook("结束测试", &[], Vec::new(), span));
        run
    }
}
