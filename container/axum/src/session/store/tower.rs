//! Records in a store of `tower-sessions`.
//!
//! Such a store has no conditional write, so a save that is under way can bring a deleted record
//! back. An ended session therefore leaves a tombstone under another id, which no save touches,
//! and a record counts only while it has none. A renewal leaves one too, which it can take back.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use cdi::async_trait;
use futures_util::future::try_join;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use time::OffsetDateTime;
use tower_sessions::session::{Id, Record as Entry};
use tower_sessions::{SessionStore, session_store};

use super::agenda::Agenda;
use super::{Due, Kind, Records, Version, failed};
use crate::error::{Error, ErrorKind};
use crate::session::clock::{Moment, Timeout};
use crate::session::record::{Record, Renewal, unreadable};

/// The keys in the data of an entry.
pub(super) const RECORD: &str = "cdi";
const TOMBSTONE: &str = "cdi-ended";

/// A store hides an expired entry, but `pre_destroy` needs its state. So entries outlive their
/// sessions by this much.
const GRACE: Duration = Duration::from_mins(5);

/// The only versions here, which tell `replace` whether it takes a renewal back.
const PLAIN: Version = Version(0);
const IN_RENEWAL: Version = Version(i64::MIN);

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Tombstone {
    renewal: Option<Renewal>,
}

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

    async fn tombstone(&self, id: Id) -> Result<Option<Tombstone>, Error> {
        let value = match self.store.load(&tombstone_of(id)).await {
            // No session is stored under that id, so this can only have been one.
            Err(session_store::Error::Decode(_)) => Some(Json::Null),
            entry => {
                (entry.map_err(failed_to("load"))?).and_then(|mut it| it.data.remove(TOMBSTONE))
            }
        };
        Ok(value.map(|it| serde_json::from_value(it).unwrap_or_default()))
    }

    /// Tells whether it was the first to. A store picks another id if that one is taken.
    async fn set_tombstone(&self, id: Id, tombstone: &Tombstone) -> Result<bool, Error> {
        // It outlasts whatever a save that began before it may yet write.
        let until = self.session_timeout.expiry().plus(GRACE);
        let mut entry = entry(tombstone_of(id), TOMBSTONE, json!(tombstone), until);
        (self.store.create(&mut entry).await).map_err(failed_to("end"))?;

        let over = until.plus(GRACE);
        self.tombstones.note(entry.id, over, over);
        Ok(entry.id == tombstone_of(id))
    }

    async fn save(&self, id: Id, record: &Record) -> Result<(), Error> {
        let entry = entry(id, RECORD, record.write(), record.expires);
        self.store.save(&entry).await.map_err(failed_to("save"))?;
        self.note(id, record);
        Ok(())
    }

    /// Not every store tells two who create one id at once which was first. So a renewal also
    /// marks the record and then reads the tombstone, and a logout does the reverse.
    async fn begin_renewal(&self, id: Id, record: &Record) -> Result<bool, Error> {
        let renewal = record.renewal.clone();
        let own = Tombstone { renewal };
        if !self.set_tombstone(id, &own).await? {
            return Ok(false);
        }

        self.save(id, record).await?;
        Ok(self.tombstone(id).await? == Some(own))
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
        let (entry, renewal) = match try_join(entry, self.tombstone(id)).await? {
            (_, Some(Tombstone { renewal: None })) => (None, None),
            (entry, tombstone) => (
                entry.map_err(failed_to("load"))?,
                tombstone.and_then(|it| it.renewal),
            ),
        };

        let Some(document) = entry.and_then(|mut it| it.data.remove(RECORD)) else {
            self.sessions.forget(id);
            return Ok(None);
        };
        // What cannot be read is left to the store's own clean-up.
        let mut record = Record::read(document).inspect_err(|_| self.sessions.forget(id))?;
        self.note(id, &record);

        let version = renewal.as_ref().map_or(PLAIN, |_| IN_RENEWAL);
        record.renewal = renewal.or(record.renewal);
        Ok(Some((Arc::new(record), version)))
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        let mut entry = entry(Id::default(), RECORD, record.write(), record.expires);
        (self.store.create(&mut entry).await).map_err(failed_to("create"))?;

        self.note(entry.id, &record);
        Ok(entry.id)
    }

    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        if record.renewal.is_some() {
            return self.begin_renewal(id, &record).await;
        }
        self.save(id, &record).await?;

        if version == IN_RENEWAL {
            self.tombstones.forget(tombstone_of(id));
            let deleted = self.store.delete(&tombstone_of(id)).await;
            deleted.map_err(failed_to("restore"))?;
        }
        Ok(true)
    }

    async fn remove(&self, id: Id, _: Option<Version>) -> Result<bool, Error> {
        let is_first = self.tombstone(id).await?.is_none()
            && self.set_tombstone(id, &Tombstone::default()).await?
            && !self.is_renewed(id).await.map_err(failed_to("load"))?;

        self.sessions.forget(id);
        self.clear(id).await;
        Ok(is_first)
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
