//! The LaTeX that `examples/rtex` writes is LaTeX that KaTeX accepts.

use crate::support::{Folder, project};

/// Typesets each formula of the Markdown on standard input, and prints how many there were.
const TYPESET: &str = r#"
const katex = require("/usr/share/javascript/katex/katex.js");
const formulas = [...require("fs").readFileSync(0, "utf8").matchAll(/(\$\$?)([^$]+)\1/g)];
for (const [, marks, formula] of formulas) {
  katex.renderToString(formula, { displayMode: marks.length == 2, strict: "error" });
}
console.log(formulas.length);
"#;

#[test]
fn katex_accepts_what_rtex_writes() {
    let folder = Folder::new();
    let sources = [project("examples/rtex"), "--".into(), project("examples/rtex/cases/report.in")];
    let markdown = folder.jueju(&["run"]).args(sources).run().success();
    assert_eq!(folder.command("node").args(["-e", TYPESET]).input(markdown).run().success(), "7\n");
}
