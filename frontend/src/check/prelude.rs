//! The names that nearly every part of the checker uses.

pub(super) use std::rc::Rc;

pub(super) use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use smallvec::{SmallVec, smallvec};

pub(super) use super::declared::*;
pub(super) use super::scope::{Scope, ScopeKind};
pub(super) use crate::diagnostic::{Diagnostic, catalogue as message};
pub(super) use crate::program::tree::{Call, Cast, Comparison, Expr, ExprKind};
pub(super) use crate::program::*;
pub(super) use crate::source::{FileId, Span};
pub(super) use crate::symbol::Symbol;
pub(super) use crate::syntax::PRIVATE_PACKAGE;
pub(super) use crate::syntax::ast::{self, Modifier, Mutability, Name};
