//! The connection of one process to the store, and all that goes wrong with it.

use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use cdi::async_trait;
use fastrand::Rng;
use parking_lot::Mutex;
use tokio::time::sleep;
use tower_sessions::session::{Id, Record as Entry};
use tower_sessions::{MemoryStore, SessionStore, session_store};

use crate::error::Error;
use crate::session::record::Record;
use crate::session::store::{Due, Kind, MemoryRecords, Records, Version, failed};

/// A guard that is taken out, to show that the model notices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sabotage {
    IgnoresVersions,
    DropsTombstones,
}

#[derive(Debug)]
pub(super) struct Line {
    pub(super) dice: Rng,
    /// How many calls in a thousand fail.
    pub(super) failures: u32,
    pub(super) is_dead: bool,
    pub(super) has_hung: bool,
}

#[derive(Debug)]
pub(super) struct Connection<S> {
    pub(super) store: S,
    pub(super) line: Arc<Mutex<Line>>,
    pub(super) sabotage: Option<Sabotage>,
}

impl<S> Connection<S> {
    /// The way there or back. Tells whether the message arrives.
    async fn travel(&self) -> bool {
        let (delay, is_lost, hangs) = {
            let line = &mut *self.line.lock();
            let is_lost = line.dice.u32(..2000) < line.failures;
            let hangs = is_lost && line.dice.u8(..16) == 0;
            line.has_hung |= hangs;

            let longest = if line.dice.u8(..20) == 0 { 300 } else { 8 };
            (line.dice.u64(..longest), is_lost, hangs)
        };

        sleep(Duration::from_millis(delay)).await;
        if hangs || self.line.lock().is_dead {
            pending().await
        }
        !is_lost
    }

    /// A call that fails may have had its effect.
    async fn call<T>(&self, call: impl Future<Output = T>) -> Option<T> {
        self.travel().await.then_some(())?;
        let answer = call.await;
        self.travel().await.then_some(answer)
    }
}

fn lost<T>() -> Result<T, Error> {
    Err(failed("answer", "the connection broke"))
}

#[async_trait]
impl Records for Connection<Arc<MemoryRecords>> {
    fn kind(&self) -> Kind {
        Kind::Database
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error> {
        self.call(self.store.load(id)).await.unwrap_or_else(lost)
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        (self.call(self.store.create(record)).await).unwrap_or_else(lost)
    }

    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        let replace = async {
            let version = match (self.sabotage, self.store.load(id).await?) {
                (Some(Sabotage::IgnoresVersions), Some((_, latest))) => latest,
                _ => version,
            };
            let reread = Record::read(record.write())?;
            self.store.replace(id, version, Arc::new(reread)).await
        };
        self.call(replace).await.unwrap_or_else(lost)
    }

    async fn remove(&self, id: Id, version: Option<Version>) -> Result<bool, Error> {
        (self.call(self.store.remove(id, version)).await).unwrap_or_else(lost)
    }

    async fn due(&self) -> Result<Vec<Due>, Error> {
        self.store.due().await
    }
}

fn broken<T>() -> session_store::Result<T> {
    Err(session_store::Error::Backend("the connection broke".into()))
}

#[async_trait]
impl SessionStore for Connection<MemoryStore> {
    async fn create(&self, entry: &mut Entry) -> session_store::Result<()> {
        if self.sabotage == Some(Sabotage::DropsTombstones) && !entry.data.contains_key("cdi") {
            return Ok(());
        }
        (self.call(self.store.create(entry)).await).unwrap_or_else(broken)
    }

    async fn save(&self, entry: &Entry) -> session_store::Result<()> {
        (self.call(self.store.save(entry)).await).unwrap_or_else(broken)
    }

    async fn load(&self, id: &Id) -> session_store::Result<Option<Entry>> {
        self.call(self.store.load(id)).await.unwrap_or_else(broken)
    }

    async fn delete(&self, id: &Id) -> session_store::Result<()> {
        (self.call(self.store.delete(id)).await).unwrap_or_else(broken)
    }
}
