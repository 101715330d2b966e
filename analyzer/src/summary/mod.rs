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

pub(crate) use self::arguments::{Argument, Snippet};
pub(crate) use self::attributes::{Attr, AttrKind, Attrs};
pub(crate) use self::build::{Context, Summarized, summarize};
pub(crate) use self::data::*;
pub(crate) use self::expressions::{Expr, Literal, Operator};
pub(crate) use self::members::configured;
pub(crate) use self::types::{GenericArg, Name, Path, Qualified, TypeRef};
