//! Every message, in Chinese and in English: one function each, grouped by the first two digits of its code.
//!
//! | Codes | Subject |
//! | --- | --- |
//! | 00, 01 | files, words and syntax |
//! | 02 | names and imports |
//! | 03 | types and calls |
//! | 04 | declarations |
//! | 05 | control flow |
//! | 06 | classes |

mod calls;
mod classes;
mod declarations;
mod flow;
mod names;
pub mod syntax;
pub mod types;

use std::fmt::Display;

pub use self::{calls::*, classes::*, declarations::*, flow::*, names::*, types::*};
use crate::symbol::Symbol;
use crate::syntax::keywords;

/// How many things a message lists before it leaves out the rest.
const LONGEST_LIST: usize = 8;

fn quoted(items: &[impl Display]) -> Vec<String> {
    let shown = items.iter().take(LONGEST_LIST).map(|item| format!("`{item}`"));
    shown.chain((items.len() > LONGEST_LIST).then(|| "…".to_owned())).collect()
}

/// The items in a row, as Chinese and as English writes them.
fn list(items: &[impl Display]) -> (String, String) {
    (quoted(items).join("、"), quoted(items).join(", "))
}

/// The items, each on a line of its own.
fn lines(items: &[String]) -> String {
    quoted(items).into_iter().flat_map(|item| ["\n".to_owned(), item]).collect()
}

/// A piece of source that is short enough to quote.
fn abridged(source: &str) -> String {
    const LONGEST_QUOTE: usize = 24;
    let quoted: String = source.chars().take_while(|&it| it != '\n').take(LONGEST_QUOTE).collect();
    if quoted.len() < source.len() { quoted + "…" } else { quoted }
}

/// A name as it must be written in a program.
fn spelled(name: Symbol) -> String {
    if keywords::is_plain(name.as_str()) { name.to_string() } else { format!("『{name}』") }
}
