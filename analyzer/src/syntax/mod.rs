//! From text to a syntax tree of the parts that can matter to wiring.
//!
//! A file is [skimmed](skim) first, which costs a fraction of lexing it. Only what the skim keeps
//! goes through rust-analyzer's parser.

mod depth;
mod hints;
mod repair;
mod scan;
mod skim;
mod tree;
mod vocabulary;

pub(crate) use self::depth::check_depth;
pub(crate) use self::hints::{
    called_macros, has_our_attribute, has_token, may_call_macro, may_define_names, may_hold_wiring,
    may_write_boot,
};
pub(crate) use self::repair::Repaired;
pub(crate) use self::scan::{Lexeme, Scanner, Token};
pub(crate) use self::skim::{Sign, skim};
pub(crate) use self::tree::{Node, Tree};
pub(crate) use self::vocabulary::{
    is_declaring_attribute, is_expression_macro, is_inert_attribute,
};
