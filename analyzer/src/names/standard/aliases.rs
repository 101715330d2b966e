//! The aliases and default arguments of `std`, as source text over the first parameter `T`.

use super::is_integer;
use crate::cfg::{Cfg, CfgOptions, Truth};

/// The target of an alias that differs between platforms in ways that are not listed here.
const UNKNOWN: &str = "_";

/// What the alias at `path` stands for.
pub(crate) fn alias(path: &str, options: &CfgOptions) -> Option<String> {
    let (module, name) = path.strip_prefix("std::")?.rsplit_once("::")?;
    let target = match (module, name) {
        ("alloc", "LayoutErr") => "::std::alloc::LayoutError",
        ("fmt", "Result") => "Result<(), ::std::fmt::Error>",
        ("io", "Result") => "Result<T, ::std::io::Error>",
        ("string", "ParseError") => "::std::convert::Infallible",
        ("sync", "LockResult") => "Result<T, ::std::sync::PoisonError<T>>",
        ("sync", "TryLockResult") => "Result<T, ::std::sync::TryLockError<T>>",
        ("thread", "Result") => "Result<T, Box<dyn ::std::any::Any + Send>>",
        ("os::fd", "RawFd") => "i32",
        ("primitive", _) => name,
        ("ffi", _) => c_type(name.strip_prefix("c_")?, options)?,
        ("num", _) => {
            let integer = name.strip_prefix("NonZero")?.to_lowercase();
            return is_integer(&integer).then(|| format!("::std::num::NonZero<{integer}>"));
        }
        _ if module.starts_with("os::")
            && (module.ends_with("::raw") || name.starts_with("Raw")) =>
        {
            UNKNOWN
        }
        _ => return None,
    };
    Some(target.to_owned())
}

fn c_type(name: &str, options: &CfgOptions) -> Option<&'static str> {
    let is = |key: &str, value: &str| {
        options.check(&Cfg::Atom((key.into(), Some(value.into())))) == Truth::Yes
    };
    let is_windows = || is("target_family", "windows");
    let long = |wide, narrow| match (
        is("target_pointer_width", "64"),
        is("target_pointer_width", "32"),
    ) {
        (true, _) if !is_windows() => wide,
        (true, _) | (_, true) => narrow,
        _ => UNKNOWN,
    };

    Some(match name {
        "void" | "str" => return None,
        "schar" => "i8",
        "uchar" => "u8",
        "short" => "i16",
        "ushort" => "u16",
        "int" => "i32",
        "uint" => "u32",
        "long" => long("i64", "i32"),
        "ulong" => long("u64", "u32"),
        "longlong" => "i64",
        "ulonglong" => "u64",
        "float" => "f32",
        "double" => "f64",
        "char" if is("target_arch", "x86_64") || is("target_vendor", "apple") || is_windows() => {
            "i8"
        }
        "char" if is("target_arch", "aarch64") && is("target_os", "linux") => "u8",
        _ => UNKNOWN,
    })
}

/// The default for the parameter at `position` of the type at `path`.
pub(crate) fn default_argument(path: &str, position: usize) -> Option<&'static str> {
    Some(match (path.strip_prefix("std::")?, position) {
        ("collections::HashMap", 2) | ("collections::HashSet", 1) => "::std::hash::RandomState",
        ("cell::LazyCell" | "sync::LazyLock", 1) => "fn() -> T",
        ("ops::ControlFlow", 1) => "()",
        _ => return None,
    })
}
