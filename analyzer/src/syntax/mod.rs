//! From text to a syntax tree of the parts that can matter to wiring.
//!
//! A file is [skimmed](skim) first, which costs a fraction of lexing it. Only what the skim keeps
//! goes through rust-analyzer's parser.

mod bindings;
mod builder;
mod conditions;
mod depth;
mod hints;
mod imports;
mod mentions;
mod outline;
mod repair;
mod scan;
mod sign;
mod skim;
mod tokens;
mod tree;
mod vocabulary;

pub(crate) use self::builder::{Candidate, Clue, Operand};
pub(crate) use self::depth::check_depth;
pub(crate) use self::hints::{
    called_macros, has_our_attribute, has_word, may_call_macro, may_define_names, may_hold_wiring,
    may_write_boot, starts_path_with_input, words_near_lookups,
};
pub(crate) use self::mentions::{Giver, Mention, Usage, givers_of, mentions_of};
pub(crate) use self::outline::{Home, ItemName};
pub(crate) use self::repair::Repaired;
pub(crate) use self::scan::{Lexeme, Scanner, Token};
pub(crate) use self::sign::Sign;
pub(crate) use self::skim::skim;
pub(crate) use self::tokens::{Segments, is_capitalized};
pub(crate) use self::tree::{Node, Tree};
pub(crate) use self::vocabulary::{
    BuilderCall, is_declaring_attribute, is_expression_macro, is_inert_attribute,
};
