//! Literate programs: a Markdown file stands for its `jueju` code blocks.

use std::path::Path;

pub fn is_literate(path: &str) -> bool {
    Path::new(path).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md"))
}

/// The opening line of a fenced block.
struct Fence {
    mark: char,
    length: usize,
    is_code: bool,
}

impl Fence {
    fn on(line: &str) -> Option<(Fence, &str)> {
        let line = line.trim_start_matches(' ');
        let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
        let after = line.trim_start_matches(mark);
        let (length, info) = (line.len() - after.len(), after.trim());
        (length >= 3 && !(mark == '`' && info.contains('`')))
            .then_some((Fence { mark, length, is_code: info == "jueju" }, info))
    }

    fn is_closed_by(&self, line: &str) -> bool {
        Fence::on(line)
            .is_some_and(|(end, info)| end.mark == self.mark && end.length >= self.length && info.is_empty())
    }
}

/// The text with all but the code blanked out, so that every offset is still the Markdown file's own.
pub fn code_of(markdown: &str) -> String {
    let mut code = String::with_capacity(markdown.len());
    let mut open: Option<Fence> = None;
    for line in markdown.lines() {
        let mut is_code = false;
        match &open {
            None => open = Fence::on(line).map(|(fence, _)| fence),
            Some(fence) if fence.is_closed_by(line) => open = None,
            Some(fence) => is_code = fence.is_code,
        }
        if is_code {
            code.push_str(line);
        } else {
            code.extend(std::iter::repeat_n(' ', line.len()));
        }
        code.push('\n');
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_jueju_blocks_are_kept_and_in_place() {
        let markdown =
            "# 题\n```jueju\n说(1)\n```\n````text\n```jueju\n说(2)\n```\n````\n~~~jueju\n说(3)\n~~~\n";
        let code = code_of(markdown);
        assert_eq!(code.split_whitespace().collect::<Vec<_>>(), ["说(1)", "说(3)"]);
        assert_eq!(code.find("说(3)"), markdown.find("说(3)"));
    }
}
