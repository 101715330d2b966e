//! Carries contexts from one task or thread to another.

use std::fmt;

use super::active::{self, Entered, Entry};
use super::storage::Holder;

/// The contexts that a task has entered, to be entered again elsewhere.
///
/// It keeps them alive: a request that ends while a task still carries it is destroyed when that
/// task is done.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = RequestScoped)]
/// struct Basket;
///
/// let container = Container::builder().boot_blocking()?;
/// let basket = container.current::<Basket>()?;
///
/// container.with_request(|| {
///     let (here, contexts) = (basket.get(), cdi::Contexts::current());
///     let there = std::thread::spawn(move || contexts.enter(|| basket.get()));
///     assert!(Arc::ptr_eq(&here, &there.join().unwrap()));
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Contexts {
    /// Outermost first.
    entries: Vec<Entry>,
    holders: Vec<Holder>,
}

impl Contexts {
    /// Those of the current task, of every container.
    pub fn current() -> Self {
        let entries = active::contexts();
        let holders = entries.iter().rev().filter_map(|entry| match entry {
            Entry::Context(_, storage) => Some(Holder::new(storage.clone())),
            _ => None,
        });
        let holders = holders.collect();
        Self { entries, holders }
    }

    /// Runs `work` with the contexts active.
    pub fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        active::enter(&self.entries, work)
    }

    /// Makes the contexts active whenever `work` is polled or dropped.
    pub fn scope<F: IntoFuture>(self, work: F) -> impl Future<Output = F::Output> + use<F> {
        let work = Entered::all(self.entries, work.into_future());
        async move {
            let output = work.await;
            for holder in self.holders {
                holder.release().await;
            }
            output
        }
    }
}

impl fmt::Debug for Contexts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contexts").finish_non_exhaustive()
    }
}

/// Spawns a tokio task that has the [`Contexts`] of the current one. It needs the `tokio` feature.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = RequestScoped)]
/// struct Basket;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), cdi::BoxError> {
/// let container = Container::builder().boot().await?;
/// let basket = container.current::<Basket>()?;
///
/// let request = container.with_request_async(async {
///     cdi::spawn(async move { basket.try_get().is_ok() }).await
/// });
/// assert!(request.await?);
/// # Ok(())
/// # }
/// ```
#[cfg(feature = "tokio")]
#[track_caller]
pub fn spawn<F>(work: F) -> tokio::task::JoinHandle<F::Output>
where
    F: IntoFuture<Output: Send + 'static, IntoFuture: Send + 'static>,
{
    tokio::spawn(Contexts::current().scope(work.into_future()))
}
