//! The container, as its users hold it.
//!
//! A method that looks beans up, or gives a store, a handle or a builder, stands with its subject.

mod core;
mod lookup_cache;
mod mocks;
mod shutdown;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::core::Core;
pub(crate) use self::mocks::{MockValue, Mocks};
use crate::creation::LookupDependents;
use crate::erased::peek;
use crate::interception::{AsyncInvocation, Invocation};
use crate::plan::Wiring;

/// A booted application: its beans, their instances and their contexts.
///
/// Clones share one container. It shuts down on [`shutdown`](Self::shutdown), or when the last
/// clone of the one that boot returned is dropped; a `Container` that was injected does not keep
/// it running. Any number of containers can live in one process.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = Singleton)]
/// struct Config;
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(Arc::ptr_eq(&container.get::<Config>()?, &container.get::<Config>()?));
///
/// container.shutdown_blocking();
/// assert!(container.get::<Config>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Container {
    core: Arc<Core>,
    /// Where the dependents that it looks up go.
    pub(crate) looked_up: Arc<LookupDependents>,
    owner: Option<Arc<Owner>>,
}

struct Owner(Arc<Core>);

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.stop_at_drop();
    }
}

impl Container {
    pub(crate) fn owning(core: &Arc<Core>) -> Self {
        Self {
            owner: Some(Arc::new(Owner(Arc::clone(core)))),
            ..Self::borrowed(core)
        }
    }

    pub(crate) fn borrowed(core: &Arc<Core>) -> Self {
        Self::looking_up_for(core, Arc::clone(&core.looked_up))
    }

    /// One whose dependents die with the owner of `looked_up`.
    pub(crate) fn looking_up_for(core: &Arc<Core>, looked_up: Arc<LookupDependents>) -> Self {
        Self {
            core: Arc::clone(core),
            looked_up,
            owner: None,
        }
    }

    #[inline]
    pub(crate) fn core(&self) -> &Arc<Core> {
        &self.core
    }

    /// Whether a bean may hold this one.
    #[inline]
    pub(crate) fn is_injected(&self) -> bool {
        self.owner.is_none()
    }

    /// Which beans there are, and what each injection point gets.
    pub fn wiring(&self) -> Wiring<'_> {
        Wiring::new(&self.core().plan)
    }

    /// Fires [`Shutdown`](crate::Shutdown), and destroys every instance that the container holds,
    /// each before those that it uses. Every caller waits until that is done.
    ///
    /// Requests that are under way are not waited for; their calls to application-scoped beans
    /// panic from then on.
    pub async fn shutdown(&self) {
        self.core().stop().await;
        self.core().stopped().await;
    }

    /// Limits for how long a shutdown waits for each async observer, `pre_destroy` or disposer. One
    /// that takes longer is cancelled and logged, and the rest go on. The default is no limit.
    pub fn set_shutdown_timeout(&self, timeout: Duration) {
        // No clock can hold the end of a much longer one.
        let is_limit = timeout.as_secs() <= u32::MAX.into();
        *self.core().shutdown_timeout.lock() = is_limit.then_some(timeout);
    }

    /// Like [`shutdown`](Self::shutdown), outside async code.
    pub fn shutdown_blocking(&self) {
        pollster::block_on(self.shutdown());
    }
}

impl fmt::Debug for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Container")
            .field("beans", &self.wiring().beans().count())
            .field("is_running", &!self.core().instances.is_closed())
            .finish()
    }
}

impl Invocation<'_> {
    /// The container of the bean.
    pub fn container(&self) -> Container {
        Container::borrowed(peek(self.core()))
    }
}

impl AsyncInvocation<'_> {
    /// The container of the bean.
    pub fn container(&self) -> Container {
        Container::borrowed(peek(self.core()))
    }
}
