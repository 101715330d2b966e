//! What a transaction manager must do.

use std::any::Any;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use cdi::{BoxError, Outcome, async_trait, interface};

use crate::error::write_causes;

/// Begins transactions. The default bean of this type serves every
/// [`Transactional`](super::Transactional) method.
///
/// ```standalone_crate
/// use cdi::prelude::*;
/// use cdi::{BoxError, async_trait};
/// use cdi_axum::transaction::{Transaction, TransactionManager};
///
/// #[bean(scope = Singleton)]
/// struct Journal;
///
/// #[bean]
/// impl TransactionManager for Journal {
///     async fn begin(&self) -> Result<Arc<dyn Transaction>, BoxError> {
///         Ok(Arc::new(Batch))
///     }
/// }
///
/// struct Batch;
///
/// #[async_trait]
/// impl Transaction for Batch {
///     async fn commit(&self) -> Result<(), BoxError> {
///         Ok(println!("commit"))
///     }
///
///     async fn rollback(&self) -> Result<(), BoxError> {
///         Ok(println!("rollback"))
///     }
/// }
/// # Container::builder().boot_blocking()?;
/// # Ok::<(), cdi::BootError>(())
/// ```
#[interface]
pub trait TransactionManager: Send + Sync {
    /// Begins a transaction that is independent of any other.
    async fn begin(&self) -> Result<Arc<dyn Transaction>, BoxError>;

    /// Fails a call with `error`. A manager may put its own error type in its place, so that
    /// methods that return that type can tell their callers; see [`Outcome::refuse`].
    fn refuse(&self, error: TransactionError) -> Outcome {
        Outcome::fail(error)
    }
}

/// One transaction, which beans find with [`current`](super::current).
///
/// Exactly one of its methods is called, and runs to its end even if the caller is cancelled.
#[async_trait]
pub trait Transaction: Any + Send + Sync {
    /// Makes its work permanent. After an error none of it may be, unless that error is a
    /// [`TransactionError::InDoubt`].
    async fn commit(&self) -> Result<(), BoxError>;

    /// Undoes its work.
    async fn rollback(&self) -> Result<(), BoxError>;
}

/// Why a [`Transactional`](super::Transactional) call failed, when its method did not. The
/// alternate format, `{:#}`, shows the causes too.
#[derive(Debug)]
#[non_exhaustive]
pub enum TransactionError {
    /// No bean is a [`TransactionManager`]. The method was not called.
    NoManager,
    /// The transaction could not begin. The method was not called.
    Begin(BoxError),
    /// A call that had joined the transaction failed, so it was rolled back.
    RollbackOnly,
    /// A `BeforeCompletion` observer failed, so the transaction was rolled back.
    Observer(cdi::Error),
    /// The transaction could not be committed.
    Commit(BoxError),
    /// The commit got no answer, so the work may or may not be permanent. Only the
    /// `AfterCompletion` observers are notified.
    InDoubt(BoxError),
}

impl TransactionError {
    pub(super) fn of_commit(cause: BoxError) -> Self {
        match cause.downcast_ref() {
            Some(Self::InDoubt(_)) => cause.downcast().map_or_else(Self::InDoubt, |own| *own),
            _ => Self::Commit(cause),
        }
    }
}

impl fmt::Display for TransactionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoManager => "a `Transactional` method needs a `dyn TransactionManager` bean",
            Self::Begin(_) => "the transaction could not begin",
            Self::RollbackOnly => "the transaction was rolled back, since a call in it failed",
            Self::Observer(_) => "the transaction was rolled back, since an observer failed",
            Self::Commit(_) => "the transaction could not be committed",
            Self::InDoubt(_) => "it is not known whether the transaction was committed",
        })?;
        write_causes(self, f)
    }
}

impl StdError for TransactionError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        match self {
            Self::NoManager | Self::RollbackOnly => None,
            Self::Begin(cause) | Self::Commit(cause) | Self::InDoubt(cause) => Some(&**cause),
            Self::Observer(cause) => Some(cause),
        }
    }
}
