//! The hook through which a transaction holds back observers.

use std::fmt;
use std::sync::Arc;

use cdi_rules::model::Phase;

use super::delivery::Deferrals;
use crate::contexts::active::{self, Entered, Entry};
use crate::error::Error;

/// The observers of the `during` phases that wait for one transaction.
///
/// While it is active, events reach such observers only when it says so. Where none is active
/// they are notified at once, whatever their phase. Dropping it counts as a failure.
///
/// ```standalone_crate
/// use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
///
/// use cdi::context::DeferredObservers;
/// use cdi::prelude::*;
///
/// struct Saved;
/// static MAILED: AtomicBool = AtomicBool::new(false);
///
/// #[observes(during = AfterSuccess)]
/// fn mail(_: &Saved) {
///     MAILED.store(true, Relaxed);
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let transaction = DeferredObservers::new();
/// transaction.enter(|| container.event().fire(Saved))?;
/// assert!(!MAILED.load(Relaxed));
///
/// transaction.before_completion()?;
/// transaction.after_success();
/// assert!(MAILED.load(Relaxed));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct DeferredObservers(Arc<Deferrals>);

impl DeferredObservers {
    /// For a transaction that has just begun.
    pub fn new() -> Self {
        Self::default()
    }

    fn entry(&self) -> Entry {
        Entry::Transaction(self.0.clone())
    }

    /// Runs `work` with this active, in place of any outer one.
    pub fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        active::enter(&self.entry(), work)
    }

    /// Makes this active whenever `work` is polled, in place of any outer one.
    pub fn scope<F: IntoFuture>(&self, work: F) -> impl Future<Output = F::Output> + use<F> {
        Entered::new(self.entry(), work.into_future())
    }

    /// Notifies the `BeforeCompletion` observers, those of the events that they fire included.
    /// The first error stops them, and should roll the transaction back.
    pub fn before_completion(&self) -> Result<(), Error> {
        let mut due = std::iter::from_fn(|| self.0.next_in(Phase::BeforeCompletion));
        self.enter(|| due.try_for_each(|deferred| deferred.notify()))
    }

    /// Notifies the `AfterSuccess` and `AfterCompletion` observers. Their errors are logged.
    pub fn after_success(self) {
        self.complete(Phase::AfterSuccess);
    }

    /// Notifies the `AfterFailure` and `AfterCompletion` observers. Their errors are logged.
    pub fn after_failure(self) {
        self.complete(Phase::AfterFailure);
    }

    /// Notifies only the `AfterCompletion` observers, for a transaction of which nobody knows
    /// whether it was committed. Their errors are logged.
    pub fn after_unknown_outcome(self) {
        self.complete(Phase::AfterCompletion);
    }

    fn complete(&self, outcome: Phase) {
        let phases = [outcome, Phase::AfterCompletion];
        let all = self.0.complete();

        // What they fire belongs neither to this transaction nor to one that it suspended.
        self.enter(|| {
            for deferred in all.iter().filter(|it| phases.contains(&it.phase())) {
                deferred.notify_regardless();
            }
        });
    }
}

impl Drop for DeferredObservers {
    fn drop(&mut self) {
        self.complete(Phase::AfterFailure);
    }
}

impl fmt::Debug for DeferredObservers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DeferredObservers").finish_non_exhaustive()
    }
}
