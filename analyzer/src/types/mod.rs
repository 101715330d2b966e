//! What written types and constant expressions mean.

mod evaluate;
mod lower;
mod ty;
mod value;

pub(crate) use self::lower::{Env, Semantics};
pub(crate) use self::ty::{Cause, Head, Ty};
pub(crate) use self::value::Value;
