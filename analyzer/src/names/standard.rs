//! What is known of `std`, `core` and `alloc` without their source.
//!
//! Any path into them is taken to exist. The tables here are only for telling when two paths
//! mean one thing.

use smol_str::{SmolStr, format_smolstr};

use super::def::{Namespace, Res};
use crate::summary::Name;

/// The paths in `std` that are a second name for another.
const REEXPORTS: &[(&str, &str)] = &[
    (
        "collections::binary_heap::BinaryHeap",
        "collections::BinaryHeap",
    ),
    ("collections::btree_map::BTreeMap", "collections::BTreeMap"),
    ("collections::btree_set::BTreeSet", "collections::BTreeSet"),
    (
        "collections::hash_map::DefaultHasher",
        "hash::DefaultHasher",
    ),
    ("collections::hash_map::HashMap", "collections::HashMap"),
    ("collections::hash_map::RandomState", "hash::RandomState"),
    ("collections::hash_set::HashSet", "collections::HashSet"),
    (
        "collections::linked_list::LinkedList",
        "collections::LinkedList",
    ),
    ("collections::vec_deque::VecDeque", "collections::VecDeque"),
    ("collections::Bound", "ops::Bound"),
    ("io::prelude", "io"),
    ("os::raw", "ffi"),
    ("os::unix::io", "os::fd"),
    ("ffi::c_str::CStr", "ffi::CStr"),
    ("ffi::c_str::CString", "ffi::CString"),
    ("ffi::os_str::OsStr", "ffi::OsStr"),
    ("ffi::os_str::OsString", "ffi::OsString"),
];

/// The types and traits of the modules that are imported with a glob in practice.
const MODULES: &[(&str, &str)] = &[
    ("any", "Any TypeId"),
    ("borrow", "Borrow BorrowMut Cow ToOwned"),
    ("boxed", "Box"),
    (
        "cell",
        "Cell LazyCell OnceCell Ref RefCell RefMut UnsafeCell",
    ),
    ("cmp", "Eq Ord Ordering PartialEq PartialOrd Reverse"),
    (
        "collections",
        "BTreeMap BTreeSet BinaryHeap Bound HashMap HashSet LinkedList VecDeque binary_heap \
         btree_map btree_set hash_map hash_set linked_list vec_deque",
    ),
    (
        "convert",
        "AsMut AsRef From Infallible Into TryFrom TryInto",
    ),
    ("error", "Error"),
    ("ffi", "CStr CString OsStr OsString c_void"),
    (
        "fmt",
        "Arguments Debug Display Error Formatter Result Write",
    ),
    (
        "fs",
        "DirEntry File Metadata OpenOptions Permissions ReadDir",
    ),
    ("future", "Future IntoFuture"),
    (
        "hash",
        "BuildHasher BuildHasherDefault DefaultHasher Hash Hasher RandomState",
    ),
    (
        "io",
        "BufRead BufReader BufWriter Cursor Error ErrorKind Read Result Seek SeekFrom Stderr \
         Stdin Stdout Write",
    ),
    (
        "marker",
        "Copy PhantomData PhantomPinned Send Sized Sync Unpin",
    ),
    (
        "net",
        "IpAddr Ipv4Addr Ipv6Addr SocketAddr SocketAddrV4 SocketAddrV6 TcpListener TcpStream \
         ToSocketAddrs UdpSocket",
    ),
    (
        "num",
        "NonZero NonZeroI32 NonZeroI64 NonZeroU8 NonZeroU16 NonZeroU32 NonZeroU64 NonZeroUsize \
         ParseFloatError ParseIntError Saturating Wrapping",
    ),
    (
        "ops",
        "Bound ControlFlow Deref DerefMut Drop Fn FnMut FnOnce Range RangeInclusive",
    ),
    ("option::Option", "None Some"),
    ("panic", "AssertUnwindSafe RefUnwindSafe UnwindSafe"),
    ("path", "Path PathBuf"),
    ("pin", "Pin"),
    ("process", "Child Command ExitCode ExitStatus Output Stdio"),
    ("rc", "Rc Weak"),
    ("result", "Result"),
    ("string", "String ToString"),
    (
        "sync",
        "Arc Barrier Condvar LazyLock Mutex MutexGuard Once OnceLock RwLock RwLockReadGuard \
         RwLockWriteGuard Weak atomic mpsc",
    ),
    (
        "sync::atomic",
        "AtomicBool AtomicI8 AtomicI16 AtomicI32 AtomicI64 AtomicIsize AtomicPtr AtomicU8 \
         AtomicU16 AtomicU32 AtomicU64 AtomicUsize Ordering",
    ),
    ("sync::mpsc", "Receiver Sender SyncSender"),
    ("task", "Context Poll Waker"),
    ("thread", "JoinHandle Result Thread ThreadId"),
    ("time", "Duration Instant SystemTime"),
    ("vec", "Vec"),
];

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

/// The usual path of `parent::name`.
pub(super) fn member(parent: &str, name: &str) -> SmolStr {
    if parent.starts_with("std::prelude::")
        && let Some(path) = prelude_path(name)
    {
        return SmolStr::new_static(path);
    }

    let path = format_smolstr!("{parent}::{name}");
    let inner = path.strip_prefix("std::").unwrap_or_default();
    match REEXPORTS.iter().find(|(second, _)| *second == inner) {
        Some((_, usual)) => format_smolstr!("std::{usual}"),
        None => path,
    }
}

/// Whether `use module::*` is known to bring `name`.
pub(super) fn has_member(module: &str, name: &str) -> bool {
    let Some(inner) = module.strip_prefix("std::") else {
        return module == "std" && MODULES.iter().any(|(known, _)| *known == name);
    };
    let members = MODULES.iter().find(|(known, _)| *known == inner);
    members.is_some_and(|(_, names)| names.split(' ').any(|known| known == name))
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
            | "stringify"
            | "thread_local"
            | "vec"
    )
}

/// What the alias at `path` stands for, as source text over the parameter `T`.
pub(crate) fn alias(path: &str) -> Option<String> {
    let (module, name) = path.strip_prefix("std::")?.rsplit_once("::")?;
    let target = match (module, name) {
        ("fmt", "Result") => "Result<(), ::std::fmt::Error>",
        ("io", "Result") => "Result<T, ::std::io::Error>",
        ("thread", "Result") => "Result<T, Box<dyn ::std::any::Any + Send>>",
        ("ffi", "c_int") | ("os::fd", "RawFd") => "i32",
        ("ffi", "c_uint") => "u32",
        ("ffi", "c_double") => "f64",
        ("primitive", _) => name,
        ("num", _) => {
            let integer = name.strip_prefix("NonZero")?.to_lowercase();
            return is_integer(&integer).then(|| format!("::std::num::NonZero<{integer}>"));
        }
        _ => return None,
    };
    Some(target.to_owned())
}

/// The meaning of a name in the text that [`alias`] gives.
pub(crate) fn resolve(segments: &[Name]) -> Option<Res> {
    match segments {
        [name] => prelude(name, Namespace::Types),
        _ => Some(Res::Standard(segments.join("::").into())),
    }
}

/// Whether `argument`, as the last argument of a type in `std`, is the default for its place.
pub(crate) fn is_default_argument(of: &str, position: usize, argument: &str) -> bool {
    match (of, position) {
        ("std::collections::HashMap", 2) | ("std::collections::HashSet", 1) => {
            argument == "std::hash::RandomState"
        }
        _ => false,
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
