//! The attribute grammar that the `cdi` macros and `cdi-lint` share.
//!
//! The macros read attributes with `syn` and the analyzer with `ra_ap_syntax`. Both describe
//! what they see in the terms of this crate and let it judge, so a compile error and an
//! `invalid-declaration` are one check with one message.
//!
//! This crate is an implementation detail of `cdi` and has no stable interface.

mod arguments;
mod attribute;
mod code;
mod descriptor;
mod fault;
mod interface;
mod item;
mod key;
mod phase;
mod qualifier;
mod scope;
mod signature;
mod spelling;
mod state;

pub use self::arguments::check_keys;
pub use self::attribute::{Attribute, Place};
pub use self::code::{Code, Level, Severity};
pub use self::descriptor::{DESCRIPTOR_NAMES, find_descriptor};
pub use self::fault::{Fault, Slip};
pub use self::interface::{
    AUTOMOCK, Unproxied, hides_a_lifetime, implies_sized, mocked_too_early, outlived,
    stands_for_async,
};
pub use self::item::{Generics, check_field, check_generics};
pub use self::key::{Key, Syntax};
pub use self::phase::Phase;
pub use self::qualifier::{Keyword, check_keyword};
pub use self::scope::ScopeKind;
pub use self::signature::{Receiver, Signature, check_function, is_wrapped};
pub use self::spelling::{closest, derived_name, instantiation, names_a_function};
pub use self::state::Holding;
