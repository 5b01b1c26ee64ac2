//! A program checks only the library bodies that it reaches. This checks them all.

use jueju_frontend::syntax::{Input, Loader, Syntax};
use jueju_frontend::{Entry, Options};

use crate::support::Target;

struct NoPackages;

impl Loader for NoPackages {
    fn package(&mut self, _: &[&str], _: &[&str]) -> Vec<Input> {
        Vec::new()
    }
}

#[test]
fn the_whole_library_has_no_error_or_warning() {
    for target in Target::ALL {
        let mut diagnostics = Vec::new();
        let empty = Input { path: "空.jue".into(), bytes: Vec::new() };
        let syntax = Syntax::parse(vec![empty], &mut NoPackages, &mut diagnostics);
        let options = Options { platform: target.name().into(), entry: Entry::Main };
        let mut program = jueju_frontend::check(syntax, diagnostics, options);
        program.check_library();
        let faults = program.diagnostics.iter().map(|diagnostic| {
            let (file, start) = (&program.syntax.sources[diagnostic.span.file], diagnostic.span.start);
            format!(
                "{}:{}:{}: {}\n",
                file.path,
                file.line(start),
                file.column(start),
                diagnostic.message.english
            )
        });
        assert!(program.diagnostics.is_empty(), "{}", faults.collect::<String>());
    }
}
