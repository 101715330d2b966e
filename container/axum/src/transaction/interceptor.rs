//! The bindings, and the interceptor that serves them.

use std::time::Duration;

use cdi::prelude::*;
use tokio_util::task::TaskTracker;

use super::manager::{TransactionError, TransactionManager};
use super::ongoing::Ongoing;
use crate::limit::within;

/// For how long a shutdown waits for transactions.
const PATIENCE: Duration = Duration::from_secs(10);

/// Runs an async method in the transaction of its caller, or else in a new one.
///
/// The call that began the transaction commits it, unless the method returns `Err`, panics or is
/// cancelled. If that happens to a call that joined, the transaction can only roll back.
///
/// A [`TransactionError`] reaches the caller as [`TransactionManager::refuse`] decides, so give the
/// method an error type that can carry it. `anyhow::Error` always can.
///
/// ```standalone_crate
/// use cdi::prelude::*;
/// use cdi_axum::transaction::{NewTransaction, Transactional};
///
/// #[interface]
/// trait Bank {
///     async fn transfer(&self, cents: u64) -> anyhow::Result<()>;
///     async fn audit(&self, line: &str) -> anyhow::Result<()>;
/// }
///
/// #[bean(scope = ApplicationScoped, bindings(Transactional))]
/// struct Ledger;
///
/// #[bean]
/// impl Bank for Ledger {
///     async fn transfer(&self, cents: u64) -> anyhow::Result<()> {
///         Ok(())
///     }
///
///     #[bindings(NewTransaction)]
///     async fn audit(&self, line: &str) -> anyhow::Result<()> {
///         Ok(())
///     }
/// }
/// # Container::builder().boot_blocking()?;
/// # Ok::<(), cdi::BootError>(())
/// ```
#[interceptor_binding]
#[derive(Clone, Copy, Debug)]
pub struct Transactional;

/// Like [`Transactional`], but always in a new transaction. The caller's is suspended meanwhile,
/// and neither depends on how the other ends.
#[interceptor_binding(bindings(Transactional))]
#[derive(Clone, Copy, Debug)]
pub struct NewTransaction;

// The manager is optional, since this is a bean in applications that use no transaction too.
// The rules know it by its path, and warn with `missing-transaction-manager`.
#[interceptor(bindings(Transactional), priority = 200)]
struct TransactionInterceptor {
    #[inject]
    manager: Option<Arc<dyn TransactionManager>>,
    #[inject]
    under_way: Arc<UnderWay>,
}

#[bean]
impl TransactionInterceptor {
    #[around_invoke]
    async fn demarcate(&self, call: Invocation<'_>) -> Outcome {
        if call.binding::<NewTransaction>().is_none()
            && let Some(ongoing) = Ongoing::current()
        {
            return ongoing.join(call.proceed()).await;
        }

        let Some(manager) = &self.manager else {
            return Outcome::fail(TransactionError::NoManager);
        };
        let token = self.under_way.0.token();
        let ended = match manager.begin().await {
            Ok(transaction) => {
                Ongoing::run(transaction, call.container(), token, call.proceed()).await
            }
            Err(cause) => Err(TransactionError::Begin(cause)),
        };
        ended.unwrap_or_else(|error| manager.refuse(error))
    }
}

/// Keeps the container, and so the observers, until the transactions have ended.
#[bean(scope = Singleton)]
struct UnderWay(TaskTracker);

#[bean]
impl UnderWay {
    #[observes(if_exists)]
    async fn finish(&self, _: &Shutdown) {
        self.0.close();
        if within(PATIENCE, self.0.wait()).await.is_none() {
            let count = self.0.len();
            tracing::error!("shutdown goes on although {count} transactions have not ended");
        }
    }
}
