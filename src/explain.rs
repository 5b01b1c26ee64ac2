//! `jueju explain`: shows an entry of the manual's error index.
//!
//! An entry is a `## CODE` heading, a paragraph in Chinese, the same in English, and then its examples.

use jueju_frontend::diagnostic::Language;

use crate::failure::{Failure, Outcome};
use crate::{language, output};

const PAGES: [&str; 7] = [
    include_str!("../docs/errors/words.md"),
    include_str!("../docs/errors/syntax.md"),
    include_str!("../docs/errors/names.md"),
    include_str!("../docs/errors/types.md"),
    include_str!("../docs/errors/declarations.md"),
    include_str!("../docs/errors/flow.md"),
    include_str!("../docs/errors/classes.md"),
];

pub fn explain(code: &str) -> Outcome {
    let wanted = code.to_ascii_uppercase();
    let mut entries = PAGES.iter().flat_map(|page| page.split("\n## ").skip(1));
    let Some(entry) = entries.find_map(|entry| entry.strip_prefix(&wanted)?.strip_prefix("\n\n")) else {
        return Err(Failure::WrongCall(say!(
            "没有 {code} 这个代码。代码写在每条消息的开头，例如 E0301",
            "there is no code {code}. A code stands at the start of each message, and looks like E0301",
        )));
    };
    output::print(render(&wanted, entry))
}

fn render(code: &str, entry: &str) -> String {
    let (prose, examples) = entry.split_once("\n```").unwrap_or((entry, ""));
    let (chinese, english) = prose.split_once("\n\n").unwrap_or((prose, prose));
    let explanation = if language::current() == Language::Chinese { chinese } else { english };
    let mut text = format!("{code}\n\n{}\n", explanation.trim());
    for block in examples.split("\n```").step_by(2) {
        let (info, example) = block.split_once('\n').unwrap_or((block, ""));
        text += &format!("\n{}\n", caption(info));
        text.extend(
            example.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }),
        );
    }
    text
}

/// What a code block is, going by the words after its fence.
fn caption(info: &str) -> String {
    match info.split_once(' ') {
        Some(("jueju", path)) if path.ends_with(".jue") => say!("有文件 {path}：", "With a file {path}:"),
        Some(("sh", _)) => {
            say!("有问题的写法：用这条命令造出的文件", "Wrong: the file that this command makes")
        }
        Some(("jueju", _)) => say!("有问题的写法：", "Wrong:"),
        _ if info == "jueju" => say!("正确的写法：", "Right:"),
        _ => say!("它的输出：", "It prints:"),
    }
}
