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
        for entry in &entries {
            if let Entry::Lazy(_, lazy) = entry {
                lazy.note_carried();
            }
        }

        let holders = entries.iter().rev().filter_map(|entry| match entry {
            Entry::Context(_, storage) => Some(Holder::new(storage.clone())),
            _ => None,
        });
        let holders = holders.collect();
        Self { entries, holders }
    }

    /// Runs `work` with the contexts active.
    ///
    /// They are active on this thread, for whatever it does meanwhile. A thread of rayon that waits
    /// for a parallel iterator takes on other work, which then sees them too: use
    /// [`wrap`](Self::wrap) there.
    pub fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        active::enter_all(&self.entries, work)
    }

    /// Makes a function that calls `work` with just these contexts, on whichever thread it runs and
    /// whatever is active there. It is for the items of a parallel iterator.
    ///
    /// ```standalone_crate
    /// use cdi::Contexts;
    /// use cdi::prelude::*;
    /// use rayon::prelude::*;
    ///
    /// #[bean(scope = RequestScoped)]
    /// struct Discount(#[init(10)] u32);
    ///
    /// let container = Container::builder().boot_blocking()?;
    /// let discount = container.current::<Discount>()?;
    ///
    /// let total: u32 = container.with_request(|| {
    ///     let reduce = Contexts::current().wrap(|price: u32| price - discount.get().0);
    ///     [100, 200].into_par_iter().map(reduce).sum()
    /// });
    /// assert_eq!(total, 280);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn wrap<T, R>(self, work: impl Fn(T) -> R) -> impl Fn(T) -> R {
        move |item| active::enter(&Entry::Boundary, || self.enter(|| work(item)))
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
