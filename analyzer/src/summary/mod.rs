//! What a file declares, without positions.
//!
//! A [`Summary`] refers to places by [`Anchor`]; their ranges sit in a list beside it. An edit that
//! only moves code therefore leaves the summary equal, and nothing that reads it runs again.

mod arguments;
mod attributes;
mod borrows;
mod build;
mod data;
mod expressions;
mod members;
mod signs;
mod types;

/// The readers of single nodes, which bodies are lowered with too.
pub(crate) mod read {
    pub(crate) use super::attributes::{conditions_on, parse_condition, predicates};
    pub(crate) use super::expressions::{inside, is_expr};
    pub(crate) use super::members::{generics, receiver};
    pub(crate) use super::types::{name, type_child};
}

pub(crate) use self::arguments::{Argument, Snippet};
pub(crate) use self::attributes::{Attr, AttrKind, Attrs};
pub(crate) use self::build::{Context, Summarized, summarize};
pub(crate) use self::data::*;
pub(crate) use self::expressions::{Expr, Literal, Operator};
pub(crate) use self::members::configured;
pub(crate) use self::types::{GenericArg, Name, Path, Qualified, TypeRef};
