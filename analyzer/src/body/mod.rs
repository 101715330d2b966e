//! The code of a function, in a small form without positions.
//!
//! A [`Body`] is lowered from the text of one function when a question needs it. It refers to
//! places by [`Site`], whose ranges sit in a list beside it, so an edit that only moves code leaves
//! it equal.

mod cases;
mod control;
mod data;
mod expressions;
mod lower;
mod patterns;
mod signature;

pub(crate) use self::cases::{Case, Expectation, Given};
pub(crate) use self::data::*;
pub(crate) use self::lower::{Lowered, lower_expansion, lower_function};
pub(crate) use self::signature::{Caller, Fields, Parameter, Signature, read_fields};
