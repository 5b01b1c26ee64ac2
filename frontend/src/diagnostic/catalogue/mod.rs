//! Every message, in Chinese and in English: one function each, grouped by the first two digits of its code.
//!
//! | Codes | Subject |
//! | --- | --- |
//! | 00, 01 | files, words and syntax |
//! | 02 | names and imports |
//! | 03 | types and calls |
//! | 04 | declarations |
//! | 05 | control flow |

pub mod syntax;
