//! Stand-ins for interfaces: client proxies, and the facades of intercepted or decorated beans.
//!
//! `#[interface]` implements a trait once, for [`Proxy`], and each method there calls [`call`] or
//! [`call_async`]. One type serves both purposes, so that an interface costs one vtable.

mod asynchronous;
mod failure;
mod synchronous;

use std::fmt::{self, Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub use self::asynchronous::{AsyncSignature, call_async, target_of_local};
pub use self::failure::without_instance;
pub use self::synchronous::{Signature, call};
use crate::contexts::active;
use crate::creation::{AnyProxy, Client, ProxyKind, ProxyTarget};
use crate::erased::{Cast, Typed, Value};

/// An interface that [`Proxy`] implements.
pub trait Proxyable: Send + Sync + 'static {
    /// From the proxy to the interface.
    const CAST: Cast<Self>;
}

/// A decorator whose delegate is the field of type `D`.
#[diagnostic::on_unimplemented(
    message = "the impl for `{Self}` leaves out a required method",
    note = "only a `#[decorator]` with a `#[delegate]` field may leave methods out"
)]
pub trait Delegating<D> {
    /// That field.
    fn delegate(&self) -> &D;
}

/// Stands in for a `T`.
pub struct Proxy<T: ?Sized> {
    /// From what its target leads to, to `T`.
    borrowed: fn(&Value) -> &T,
    target: ProxyTarget,
}

impl<T: ?Sized + Send + Sync + 'static> Proxy<T> {
    pub(crate) fn erased(target: ProxyTarget) -> Arc<dyn AnyProxy> {
        let borrowed = Cast::of(target.cast()).borrowed;
        Arc::new(Self { borrowed, target })
    }
}

impl<T: ?Sized + 'static> AnyProxy for Proxy<T> {
    fn target(&self) -> &ProxyTarget {
        &self.target
    }
}

impl<T: ?Sized + Send + Sync + 'static> Proxy<T> {
    /// The instance that a client proxy has `found`, which it holds on to if it may.
    fn keep(&self, client: &Client, found: Typed) -> Arc<T> {
        let instance = found.into_arc();
        if client.holds {
            self.target.held.set(Arc::clone(&instance));
        }
        instance
    }
}

impl<T: ?Sized + Debug + 'static> Debug for Proxy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Printing a bean must not create others, nor follow a cycle of proxies for ever.
        match &self.target.kind {
            ProxyKind::Facade(facade) => (self.borrowed)(facade.bare()).fmt(f),
            ProxyKind::Client(client) => {
                write!(
                    f,
                    "Proxy({})",
                    self.target.core.plan.label(client.target.bean)
                )
            }
        }
    }
}

impl<T: ?Sized + Display + Send + Sync + 'static> Display for Proxy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.target.kind {
            ProxyKind::Facade(facade) => (self.borrowed)(facade.bare()).fmt(f),
            ProxyKind::Client(client) => match self.target.core.fetch(client.target) {
                Ok(found) => self.keep(client, found).fmt(f),
                Err(error) => active::fail(&error),
            },
        }
    }
}

impl<T: ?Sized> Unpin for Proxy<T> {}
impl<T: ?Sized + UnwindSafe> UnwindSafe for Proxy<T> {}
impl<T: ?Sized + RefUnwindSafe> RefUnwindSafe for Proxy<T> {}
