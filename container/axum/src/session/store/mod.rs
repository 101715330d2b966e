//! Where records are kept.

mod agenda;
#[cfg(any(feature = "postgres", feature = "sqlite"))]
mod database;
mod memory;
mod tower;

use std::fmt::Debug;
use std::sync::Arc;
use std::time::Duration;

use cdi::{BoxError, async_trait};
use tower_sessions::session::Id;

#[cfg(any(feature = "postgres", feature = "sqlite"))]
pub use self::database::SessionDatabase;
pub(super) use self::memory::MemoryRecords;
pub(crate) use self::tower::TowerRecords;
use super::record::Record;
use crate::error::{Error, ErrorKind};
use crate::limit::within;

/// A record that was reported as due, and has not been written since, is due again after this.
const POSTPONEMENT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// No other process has it, and its sessions end with this one.
    Memory,
    /// It cannot tell whether a record has changed since it was read.
    Unversioned,
    /// Processes take turns in it.
    Database,
}

/// How many times a record has been replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Version(i64);

impl Version {
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// A record in which something has expired.
pub(crate) struct Due {
    pub(super) id: Id,
    /// Whether the session itself has, which is known even if its record cannot be read.
    pub(super) has_expired: bool,
}

#[async_trait]
pub(crate) trait Records: Debug + Send + Sync {
    fn kind(&self) -> Kind;

    /// Whether it takes one more session.
    fn has_room(&self) -> bool {
        true
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error>;

    /// Stores a record under a new id.
    async fn create(&self, record: Arc<Record>) -> Result<Id, Error>;

    /// Replaces a record if it is at `version`, and tells whether it was.
    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error>;

    /// Removes a record for good, if it is at `version` or there is none to compare. Of all who
    /// try, one is told that it did.
    async fn remove(&self, id: Id, version: Option<Version>) -> Result<bool, Error>;

    /// Some or all of the records that are due, which it postpones.
    async fn due(&self) -> Result<Vec<Due>, Error>;
}

/// Puts a time limit on each call of a store.
#[derive(Debug)]
pub(super) struct Timed(pub(super) Arc<dyn Records>, pub(super) Duration);

impl Timed {
    async fn call<T>(&self, call: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        let late = || failed("answer", format!("it took more than {:?}", self.1));
        within(self.1, call).await.ok_or_else(late)?
    }
}

#[async_trait]
impl Records for Timed {
    fn kind(&self) -> Kind {
        self.0.kind()
    }

    fn has_room(&self) -> bool {
        self.0.has_room()
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error> {
        self.call(self.0.load(id)).await
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        self.call(self.0.create(record)).await
    }

    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        self.call(self.0.replace(id, version, record)).await
    }

    async fn remove(&self, id: Id, version: Option<Version>) -> Result<bool, Error> {
        self.call(self.0.remove(id, version)).await
    }

    async fn due(&self) -> Result<Vec<Due>, Error> {
        self.call(self.0.due()).await
    }
}

pub(super) fn failed(action: &str, cause: impl Into<BoxError>) -> Error {
    let message = format!("the session store failed to {action}");
    Error::caused(ErrorKind::SessionStore, message, cause)
}
