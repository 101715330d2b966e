//! Tells types apart at compile time, whatever their spelling.
//!
//! A probe `P<T>` has inherent items for the types that it singles out, and gets items of the
//! same names from a trait for all others. Rust prefers the inherent ones, provided that it
//! knows `T` where the probe is named: hence the macros name them, not the container.

#![expect(missing_docs, reason = "each probe is described as a whole")]

mod fields;
mod parameters;
mod points;
mod returns;
mod values;

pub use self::fields::{InjectedField, Unmarked};
pub use self::parameters::{Borrowable, Readable, Repeatable, Writable};
pub use self::points::{Shares, Wants};
pub use self::returns::{Cause, Fails, Fallible, Holdable, Product, Refusable, Rejectable, Yields};
pub use self::values::{
    Debuggable, Describes, Hashable, Hooked, Proxies, Stateful, Storable, Viewable, load, save,
};

/// The traits that give each probe its items for all other types.
pub mod fallbacks {
    pub use super::parameters::{
        NotBorrowable as _, NotReadable as _, NotRepeatable as _, NotWritable as _,
    };
    pub use super::points::{NotShared as _, WantsClone as _};
    pub use super::returns::{
        ByConversion as _, ByDebug as _, ByDisplay as _, ByError as _, ByName as _, ByReport as _,
        Infallible as _, NotFailing as _, NotHoldable as _, NotRefusable as _, NotRejectable as _,
        OwnedProduct as _,
    };
    pub use super::values::{
        NotDebuggable as _, NotDescribed as _, NotHashable as _, NotHooked as _, NotProxied as _,
        NotStateful as _, NotStorable as _, NotViewable as _,
    };
}
