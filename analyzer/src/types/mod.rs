//! What written types and constant expressions mean.

mod associated;
mod env;
mod evaluate;
mod expected;
mod impls;
mod lower;
mod macros;
mod numbers;
mod standard;
mod supertraits;
mod ty;
mod value;

pub(crate) use self::env::Env;
pub(crate) use self::lower::Semantics;
pub(crate) use self::ty::{Cause, Head, Ty, Unknown};
pub(crate) use self::value::Value;
