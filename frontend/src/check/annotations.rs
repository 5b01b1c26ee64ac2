//! The built-in annotations, which are read from the syntax because they decide what is declared at all.

use super::prelude::*;

/// The text arguments of the annotation of that name, if the header has it.
pub fn find(header: &ast::Header, name: &str) -> Option<Vec<String>> {
    let annotation =
        header.annotations.iter().find(|it| it.path.last().is_some_and(|last| last.symbol == name))?;
    let text = |argument: &ast::Argument| match &argument.value.kind {
        ast::ExprKind::Text(text) => Some(text.clone()),
        _ => None,
    };
    Some(annotation.arguments.iter().filter_map(text).collect())
}

/// Where the code of a `待例的事` comes from, if an annotation says so.
pub fn foreign(header: &ast::Header, in_library: bool) -> Option<Foreign> {
    let pair = |name| <[String; 2]>::try_from(find(header, name)?).ok();
    if let Some([library, symbol]) = pair("动态链接") {
        return Some(Foreign::Shared { library, symbol });
    }
    if !in_library {
        return None;
    }
    let runtime = pair("运行时").map(|[symbol, effect]| Foreign::Runtime { symbol, effect });
    runtime.or_else(|| find(header, "内建")?.pop().map(Foreign::Intrinsic))
}

/// Whether `【平台(…)】` leaves the declaration out of this build.
pub fn is_for_another_platform(header: &ast::Header, platform: &str) -> bool {
    find(header, "平台").is_some_and(|platforms| platforms.iter().any(|wanted| wanted != platform))
}
