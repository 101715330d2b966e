//! The second names in `std`, and what its globs bring.

use smol_str::{SmolStr, format_smolstr};

use super::prelude_path;

const DESCRIPTORS: &str = "AsFd AsRawFd BorrowedFd FromRawFd IntoRawFd OwnedFd RawFd";

/// Each has a module, some names in it, and the module in which those are usually found.
const REEXPORTS: &[(&str, &str, &str)] = &[
    ("collections", "Bound", "ops"),
    ("collections::binary_heap", "BinaryHeap", "collections"),
    ("collections::btree_map", "BTreeMap", "collections"),
    ("collections::btree_set", "BTreeSet", "collections"),
    ("collections::hash_map", "DefaultHasher RandomState", "hash"),
    ("collections::hash_map", "HashMap", "collections"),
    ("collections::hash_set", "HashSet", "collections"),
    ("collections::linked_list", "LinkedList", "collections"),
    ("collections::vec_deque", "VecDeque", "collections"),
    (
        "ffi::c_str",
        "CStr CString FromBytesUntilNulError FromBytesWithNulError FromVecWithNulError \
         IntoStringError NulError",
        "ffi",
    ),
    ("ffi::os_str", "OsStr OsString", "ffi"),
    ("os::unix::prelude", DESCRIPTORS, "os::fd"),
    ("os::unix::prelude", "OsStrExt OsStringExt", "os::unix::ffi"),
    (
        "os::unix::prelude",
        "DirEntryExt FileExt FileTypeExt MetadataExt OpenOptionsExt PermissionsExt",
        "os::unix::fs",
    ),
    (
        "os::unix::prelude",
        "CommandExt ExitStatusExt",
        "os::unix::process",
    ),
    ("os::unix::prelude", "JoinHandleExt", "os::unix::thread"),
    ("os::wasi::prelude", DESCRIPTORS, "os::fd"),
    (
        "os::windows::prelude",
        "OsStrExt OsStringExt",
        "os::windows::ffi",
    ),
    (
        "os::windows::prelude",
        "FileExt MetadataExt OpenOptionsExt",
        "os::windows::fs",
    ),
    (
        "os::windows::prelude",
        "AsHandle AsRawHandle AsRawSocket AsSocket BorrowedHandle BorrowedSocket FromRawHandle \
         FromRawSocket HandleOrInvalid IntoRawHandle IntoRawSocket OwnedHandle OwnedSocket \
         RawHandle RawSocket",
        "os::windows::io",
    ),
];

/// The modules that have only what another has.
const SECOND_MODULES: &[(&str, &str)] = &[
    ("std::io::prelude", "std::io"),
    ("std::os::raw", "std::ffi"),
    ("std::os::unix::io", "std::os::fd"),
    ("std::os::wasi::io", "std::os::fd"),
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
    (
        "ffi",
        "CStr CString NulError OsStr OsString c_char c_double c_float c_int c_long c_longlong \
         c_schar c_short c_uchar c_uint c_ulong c_ulonglong c_ushort c_void",
    ),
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
        "NonZero NonZeroI8 NonZeroI16 NonZeroI32 NonZeroI64 NonZeroI128 NonZeroIsize NonZeroU8 \
         NonZeroU16 NonZeroU32 NonZeroU64 NonZeroU128 NonZeroUsize ParseFloatError ParseIntError \
         Saturating TryFromIntError Wrapping",
    ),
    (
        "ops",
        "Bound ControlFlow Deref DerefMut Drop Fn FnMut FnOnce Range RangeBounds RangeFrom \
         RangeFull RangeInclusive RangeTo RangeToInclusive",
    ),
    ("option::Option", "None Some"),
    ("os::fd", DESCRIPTORS),
    (
        "os::unix::net",
        "SocketAddr UnixDatagram UnixListener UnixStream",
    ),
    ("panic", "AssertUnwindSafe RefUnwindSafe UnwindSafe"),
    ("path", "Path PathBuf"),
    ("pin", "Pin"),
    ("process", "Child Command ExitCode ExitStatus Output Stdio"),
    ("rc", "Rc Weak"),
    ("result", "Result"),
    ("string", "String ToString"),
    (
        "sync",
        "Arc Barrier Condvar LazyLock LockResult Mutex MutexGuard Once OnceLock PoisonError \
         RwLock RwLockReadGuard RwLockWriteGuard TryLockError TryLockResult Weak atomic mpsc",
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

/// The usual path of `parent::name`.
pub(crate) fn member(parent: &str, name: &str) -> SmolStr {
    if parent.starts_with("std::prelude::")
        && let Some(path) = prelude_path(name)
    {
        return SmolStr::new_static(path);
    }
    if let Some(usual) = usual_module(parent, name) {
        return format_smolstr!("std::{usual}::{name}");
    }

    let path = format_smolstr!("{parent}::{name}");
    match SECOND_MODULES.iter().find(|(second, _)| *second == path) {
        Some((_, usual)) => SmolStr::new_static(usual),
        None => path,
    }
}

/// Whether `use module::*` is known to bring `name`.
pub(crate) fn has_member(module: &str, name: &str) -> bool {
    let Some(inner) = module.strip_prefix("std::") else {
        return module == "std" && MODULES.iter().any(|(known, _)| *known == name);
    };
    (MODULES.iter()).any(|(known, names)| *known == inner && lists(names, name))
        || usual_module(module, name).is_some()
}

fn usual_module(module: &str, name: &str) -> Option<&'static str> {
    let inner = module.strip_prefix("std::")?;
    let mut all = REEXPORTS.iter();
    let (.., usual) = all.find(|(second, names, _)| *second == inner && lists(names, name))?;
    Some(usual)
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}
