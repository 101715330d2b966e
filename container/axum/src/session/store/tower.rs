//! Records in a store of `tower-sessions`.
//!
//! Such a store has no conditional write, so a save that is under way can bring a deleted record
//! back. An ended session therefore leaves a tombstone under another id, which no save touches,
//! and a record counts only while it has none.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use cdi::async_trait;
use futures_util::future::try_join;
use serde_json::Value as Json;
use time::OffsetDateTime;
use tower_sessions::session::{Id, Record as Entry};
use tower_sessions::{SessionStore, session_store};

use super::agenda::Agenda;
use super::{Due, Kind, Records, Version, failed};
use crate::error::{Error, ErrorKind};
use crate::session::clock::{Moment, Timeout};
use crate::session::record::{Record, unreadable};

/// The keys in the data of an entry.
pub(super) const RECORD: &str = "cdi";
const TOMBSTONE: &str = "cdi-ended";

/// A store hides an expired entry, but `pre_destroy` needs its state. So entries outlive their
/// sessions by this much.
const GRACE: Duration = Duration::from_mins(5);

#[derive(Debug)]
pub(crate) struct TowerRecords {
    store: Arc<dyn SessionStore>,
    session_timeout: Timeout,
    /// The sessions that this process has seen.
    sessions: Agenda,
    /// Its own tombstones. Not every store clears out what has expired.
    tombstones: Agenda,
}

pub(super) fn tombstone_of(id: Id) -> Id {
    Id(!id.0)
}

impl TowerRecords {
    pub(crate) fn new(store: Arc<dyn SessionStore>, session_timeout: Duration) -> Self {
        Self {
            store,
            session_timeout: session_timeout.into(),
            sessions: Agenda::default(),
            tombstones: Agenda::default(),
        }
    }

    fn note(&self, id: Id, record: &Record) {
        self.sessions.note(id, record.next_expiry(), record.expires);
    }

    async fn has_tombstone(&self, id: Id) -> session_store::Result<bool> {
        match self.store.load(&tombstone_of(id)).await {
            Ok(entry) => Ok(entry.is_some_and(|it| it.data.contains_key(TOMBSTONE))),
            // No session is stored under that id, so this can only have been one.
            Err(session_store::Error::Decode(_)) => Ok(true),
            Err(error) => Err(error),
        }
    }

    async fn is_renewed(&self, id: Id) -> session_store::Result<bool> {
        let document = match self.store.load(&id).await {
            Err(session_store::Error::Decode(_)) => None,
            entry => entry?.and_then(|mut it| it.data.remove(RECORD)),
        };
        Ok(document.is_some_and(|it| Record::read(it).is_ok_and(|it| it.renewal.is_some())))
    }

    /// For an entry that nothing depends on any more.
    async fn clear(&self, id: Id) {
        if let Err(error) = self.store.delete(&id).await {
            tracing::warn!("an ended session stays in the store until it expires: {error}");
        }
    }
}

#[async_trait]
impl Records for TowerRecords {
    fn kind(&self) -> Kind {
        Kind::Unversioned
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error> {
        let entry = async { Ok(self.store.load(&id).await) };
        let both = try_join(entry, self.has_tombstone(id)).await;
        let entry = match both.map_err(failed_to("load"))? {
            (_, true) => None,
            (entry, false) => entry.map_err(failed_to("load"))?,
        };

        let Some(document) = entry.and_then(|mut it| it.data.remove(RECORD)) else {
            self.sessions.forget(id);
            return Ok(None);
        };
        // What cannot be read is left to the store's own clean-up.
        let record = Record::read(document).inspect_err(|_| self.sessions.forget(id))?;
        self.note(id, &record);
        Ok(Some((Arc::new(record), Version::default())))
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        let mut entry = entry(Id::default(), RECORD, record.write(), record.expires);
        (self.store.create(&mut entry).await).map_err(failed_to("create"))?;

        self.note(entry.id, &record);
        Ok(entry.id)
    }

    async fn replace(&self, id: Id, _: Version, record: Arc<Record>) -> Result<bool, Error> {
        let entry = entry(id, RECORD, record.write(), record.expires);
        self.store.save(&entry).await.map_err(failed_to("save"))?;

        self.note(id, &record);

        // A renewal and a logout each write and then look for the other, so one of them notices.
        let is_renewal = record.renewal.is_some();
        Ok(!is_renewal || !self.has_tombstone(id).await.map_err(failed_to("load"))?)
    }

    async fn remove(&self, id: Id, _: Option<Version>) -> Result<bool, Error> {
        // It outlasts whatever a save that began before it may yet write.
        let until = self.session_timeout.expiry().plus(GRACE);
        let mut tombstone = entry(tombstone_of(id), TOMBSTONE, true.into(), until);
        (self.store.create(&mut tombstone).await).map_err(failed_to("end"))?;

        let over = until.plus(GRACE);
        self.tombstones.note(tombstone.id, over, over);
        self.sessions.forget(id);
        let is_renewed = self.is_renewed(id).await;
        self.clear(id).await;

        // A store picks another id if that one is taken, as it is if another process was first.
        Ok(tombstone.id == tombstone_of(id) && !is_renewed.map_err(failed_to("load"))?)
    }

    async fn due(&self) -> Result<Vec<Due>, Error> {
        let (store, over) = (Arc::clone(&self.store), self.tombstones.due());
        over.iter().for_each(|it| self.tombstones.forget(it.id));
        if !over.is_empty() {
            tokio::spawn(async move {
                for tombstone in over {
                    // It has expired, so the store hides it whether or not this succeeds.
                    _ = store.delete(&tombstone.id).await;
                }
            });
        }
        Ok(self.sessions.due())
    }
}

fn entry(id: Id, key: &str, value: Json, expires: Moment) -> Entry {
    let kept_for = expires.plus(GRACE).since_epoch().try_into();
    let kept_for = kept_for.unwrap_or(time::Duration::MAX);
    Entry {
        id,
        data: HashMap::from([(key.to_owned(), value)]),
        expiry_date: OffsetDateTime::UNIX_EPOCH.saturating_add(kept_for),
    }
}

fn failed_to(action: &'static str) -> impl FnOnce(session_store::Error) -> Error {
    move |error| match error {
        session_store::Error::Decode(_) => unreadable(error),
        session_store::Error::Encode(_) => {
            let message = "the store cannot encode a session";
            Error::caused(ErrorKind::UnsavableState, message, error)
        }
        session_store::Error::Backend(_) => failed(&format!("{action} a session"), error),
    }
}
