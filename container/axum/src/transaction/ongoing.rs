//! The transaction of the current task, from its beginning to its end.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cdi::context::DeferredObservers;
use cdi::{Container, Outcome};
use tokio_util::task::task_tracker::TaskTrackerToken;

use super::manager::{Transaction, TransactionError};
use crate::errand::Errand;

tokio::task_local! {
    static ONGOING: Arc<Ongoing>;
}

/// The transaction of the current task, if there is one and it is a `T`.
///
/// ```
/// use cdi_axum::transaction::{Transaction, current};
///
/// fn ongoing<T: Transaction>() -> Result<std::sync::Arc<T>, &'static str> {
///     current::<T>().ok_or("call this from a `Transactional` method")
/// }
/// ```
pub fn current<T: Transaction>() -> Option<Arc<T>> {
    let transaction: Arc<dyn Any + Send + Sync> = Ongoing::current()?.transaction.clone();
    transaction.downcast().ok()
}

pub(super) struct Ongoing {
    transaction: Arc<dyn Transaction>,
    #[cfg_attr(not(feature = "sqlx"), expect(dead_code))]
    pub(super) container: Container,
    is_doomed: AtomicBool,
}

impl Ongoing {
    pub(super) fn current() -> Option<Arc<Self>> {
        ONGOING.try_with(Arc::clone).ok()
    }

    /// Runs `call` in this transaction, which cannot commit unless the call succeeds.
    pub(super) async fn join(&self, call: impl Future<Output = Outcome>) -> Outcome {
        let mut participant = Participant(Some(self));
        let outcome = call.await;
        participant.0.take_if(|_| outcome.is_ok());
        outcome
    }

    /// Runs `call` in `transaction`, and ends that. `token` is kept until the observers know.
    pub(super) async fn run(
        transaction: Arc<dyn Transaction>,
        container: Container,
        token: TaskTrackerToken,
        call: impl Future<Output = Outcome>,
    ) -> Result<Outcome, TransactionError> {
        let is_doomed = AtomicBool::new(false);
        let ongoing = Arc::new(Self {
            transaction,
            container,
            is_doomed,
        });
        let mut ending = Ending {
            ongoing: Arc::clone(&ongoing),
            observers: Some(DeferredObservers::new()),
            token,
        };

        let outcome = ONGOING.scope(ongoing, ending.observers().scope(call)).await;
        if outcome.is_err() {
            ending.roll_back().await;
            return Ok(outcome);
        }
        match ending.prepare() {
            Ok(()) => ending.commit().await.map(|()| outcome),
            Err(error) => {
                ending.roll_back().await;
                Err(error)
            }
        }
    }
}

/// Dooms the transaction of a call that fails, panics or is cancelled.
struct Participant<'a>(Option<&'a Ongoing>);

impl Drop for Participant<'_> {
    fn drop(&mut self) {
        if let Some(ongoing) = self.0 {
            ongoing.is_doomed.store(true, Ordering::Release);
        }
    }
}

/// The duty to end a transaction. If it is dropped, it rolls back in the background.
struct Ending {
    ongoing: Arc<Ongoing>,
    observers: Option<DeferredObservers>,
    token: TaskTrackerToken,
}

impl Ending {
    fn observers(&self) -> &DeferredObservers {
        (self.observers.as_ref()).expect("a transaction ends only once")
    }

    fn take(&mut self) -> (Arc<dyn Transaction>, DeferredObservers) {
        let observers = self.observers.take().expect("a transaction ends only once");
        (Arc::clone(&self.ongoing.transaction), observers)
    }

    fn prepare(&self) -> Result<(), TransactionError> {
        if self.ongoing.is_doomed.load(Ordering::Acquire) {
            return Err(TransactionError::RollbackOnly);
        }

        let notify = || self.observers().before_completion();
        (ONGOING.sync_scope(Arc::clone(&self.ongoing), notify)).map_err(TransactionError::Observer)
    }

    fn commit(mut self) -> Errand<Result<(), TransactionError>> {
        let ((transaction, observers), token) = (self.take(), self.token.clone());
        Errand::new(async move {
            let committed = transaction
                .commit()
                .await
                .map_err(TransactionError::of_commit);
            match committed {
                Ok(()) => observers.after_success(),
                Err(TransactionError::InDoubt(_)) => observers.after_unknown_outcome(),
                Err(_) => observers.after_failure(),
            }
            drop(token);
            committed
        })
    }

    fn roll_back(&mut self) -> Errand<()> {
        let ((transaction, observers), token) = (self.take(), self.token.clone());
        Errand::new(async move {
            if let Err(error) = transaction.rollback().await {
                tracing::error!("a transaction could not be rolled back: {error}");
            }
            observers.after_failure();
            drop(token);
        })
    }
}

impl Drop for Ending {
    fn drop(&mut self) {
        if self.observers.is_some() {
            drop(self.roll_back());
        }
    }
}
