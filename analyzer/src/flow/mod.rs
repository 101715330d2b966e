//! Follows values through function bodies, to the calls that boot a container or look a bean up.
//!
//! The [interpreter](interpreter::Interpreter) goes forwards through a function, once through each
//! arm of each branch. Every expression gets a type, from declared signatures, and as much of a
//! value as can be told: a literal, the fields of a struct, a closure, or a builder with its calls.
//! What cannot be told is unknown, and nothing is concluded from it.
//!
//! The files here need each other, as the kinds of syntax do.

mod branches;
mod builder;
mod calls;
mod closures;
mod coercion;
mod collections;
mod conditions;
mod control;
mod entry;
mod events;
mod expressions;
mod following;
mod interpreter;
mod lookups;
mod macros;
mod members;
mod methods;
mod outcomes;
mod paths;
mod patterns;
mod places;
mod qualifiers;
mod standard;
mod store;
mod trace;
mod types;
mod value;
mod ways;

pub(crate) use self::interpreter::{Leading, run, survey};
pub(crate) use self::trace::*;
