//! The events in the life of a context, and of the container.

use std::any::type_name;
use std::fmt;
use std::marker::PhantomData;

macro_rules! events {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        ///
        /// Sync and async observers get it, in order of priority. Their errors are logged. See
        /// [`Startup`] for an example.
        pub struct $name<S>(PhantomData<fn() -> S>);

        impl<S: 'static> $name<S> {
            pub(crate) const EVENT: &Self = &Self(PhantomData);
        }

        impl<S> fmt::Debug for $name<S> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(type_name::<Self>())
            }
        }
    )*};
}

events! {
    /// A context of the scope `S` has begun, and is active.
    Initialized;
    /// A context of the scope `S` is about to be destroyed, and is still active.
    BeforeDestroyed;
    /// A context of the scope `S` has been destroyed.
    Destroyed;
}

/// The last step of boot. Sync and async observers get it, and an error from one fails the boot.
///
/// ```standalone_crate
/// use std::sync::Mutex;
///
/// use cdi::prelude::*;
///
/// static SEEN: Mutex<Vec<&str>> = Mutex::new(Vec::new());
///
/// #[observes]
/// fn started(_: &Startup) {
///     SEEN.lock().unwrap().push("started");
/// }
///
/// #[observes]
/// fn served(_: &Destroyed<RequestScoped>) {
///     SEEN.lock().unwrap().push("served");
/// }
///
/// Container::builder().boot_blocking()?.with_request(|| {});
/// assert_eq!(*SEEN.lock().unwrap(), ["started", "served"]);
/// # Ok::<(), cdi::BootError>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Startup {}

/// The first step of shutdown. Sync and async observers get it, and their errors are logged. See
/// [`Startup`] for an example.
#[derive(Debug)]
#[non_exhaustive]
pub struct Shutdown {}
