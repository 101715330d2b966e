//! What is known of `std`, `core` and `alloc` without their source.
//!
//! Any path into them is taken to exist. The tables here are only for telling when two paths
//! mean one thing.

mod aliases;
mod paths;

use smol_str::{SmolStr, format_smolstr};

pub(crate) use self::aliases::{alias, default_argument};
pub(super) use self::paths::{has_member, member};
use super::def::{Namespace, Res};
use crate::summary::Name;

pub(crate) const ARC: &str = "std::sync::Arc";
pub(crate) const OPTION: &str = "std::option::Option";
pub(crate) const RESULT: &str = "std::result::Result";
pub(crate) const VEC: &str = "std::vec::Vec";

pub(super) fn crate_root(name: &str) -> Option<SmolStr> {
    match name {
        "std" | "core" | "alloc" => Some(SmolStr::new_static("std")),
        "proc_macro" => Some(SmolStr::new_static("proc_macro")),
        _ => None,
    }
}

pub(crate) fn is_primitive(name: &str) -> bool {
    is_integer(name) || matches!(name, "bool" | "char" | "str" | "f32" | "f64" | "!")
}

fn is_integer(name: &str) -> bool {
    let width = name.strip_prefix(['u', 'i']);
    matches!(width, Some("8" | "16" | "32" | "64" | "128" | "size"))
}

/// What `name` means where nothing else defines it.
pub(super) fn prelude(name: &Name, namespace: Namespace) -> Option<Res> {
    match namespace {
        Namespace::Macros => is_macro(name).then(|| Res::Standard(format_smolstr!("std::{name}"))),
        Namespace::Types if is_primitive(name) => Some(Res::Primitive(name.clone())),
        _ => prelude_path(name).map(|path| Res::Standard(SmolStr::new_static(path))),
    }
}

fn prelude_path(name: &str) -> Option<&'static str> {
    macro_rules! paths {
        ($($module:literal: $($item:ident)*;)*) => {
            match name {
                $($(stringify!($item) => Some(concat!("std::", $module, "::", stringify!($item))),)*)*
                _ => None,
            }
        };
    }

    paths! {
        "borrow": ToOwned;
        "boxed": Box;
        "clone": Clone;
        "cmp": Eq Ord PartialEq PartialOrd;
        "convert": AsMut AsRef From Into TryFrom TryInto;
        "default": Default;
        "future": Future IntoFuture;
        "iter": DoubleEndedIterator ExactSizeIterator Extend FromIterator IntoIterator Iterator;
        "marker": Copy Send Sized Sync Unpin;
        "ops": AsyncFn AsyncFnMut AsyncFnOnce Drop Fn FnMut FnOnce;
        "option": Option;
        "option::Option": None Some;
        "result": Result;
        "result::Result": Err Ok;
        "string": String ToString;
        "vec": Vec;
    }
}

/// The macros that can be called in place of an item, or in a value that is evaluated.
fn is_macro(name: &str) -> bool {
    matches!(
        name,
        "cfg_select"
            | "compile_error"
            | "concat"
            | "env"
            | "include"
            | "module_path"
            | "stringify"
            | "thread_local"
            | "vec"
    )
}

/// The meaning of a name in the text that [`alias`] or [`default_argument`] gives.
pub(crate) fn resolve(segments: &[Name]) -> Option<Res> {
    match segments {
        [name] => prelude(name, Namespace::Types),
        _ => Some(Res::Standard(segments.join("::").into())),
    }
}

/// Whether a trait can follow the first in `dyn A + B`.
pub(crate) fn is_auto_trait(path: &str) -> bool {
    matches!(
        path,
        "std::marker::Send"
            | "std::marker::Sync"
            | "std::marker::Unpin"
            | "std::panic::UnwindSafe"
            | "std::panic::RefUnwindSafe"
    )
}
