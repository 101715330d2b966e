//! The functions of a crate: finding them, and reading one when a question needs it.
//!
//! A summary has only their names. Everything here reads the text of a file, which is
//! [of low durability](crate::db::durability_of) only while an editor has that file.

mod crates;
mod function;
mod index;
mod macros;
mod search;

pub(crate) use self::crates::{names_crate, user_crates};
pub(crate) use self::function::{Function, FunctionId, fields};
pub(crate) use self::index::{asking, members, of_def};
pub(crate) use self::macros::{expansion, find_macro};
pub(crate) use self::search::{has_word, mentioning, spellings};
