//! Reads and writes sessions in a store of `tower-sessions`.

use std::sync::Arc;
use std::time::Duration;

use time::OffsetDateTime;
use tower_sessions::session::{Id, Record};
use tower_sessions::{SessionStore, session_store};

use super::record::SavedSession;
use crate::error::{Error, ErrorKind};

const KEY: &str = "cdi";

/// A store hides an expired record, but `pre_destroy` needs its state, and a process must be able
/// to tell that another has ended the session. So records outlive their sessions by this much.
pub(super) const GRACE: Duration = Duration::from_mins(5);

pub(super) struct Archive(pub(super) Arc<dyn SessionStore>);

impl Archive {
    pub(super) async fn load(&self, id: Id) -> Result<Option<SavedSession>, Error> {
        let record = self.0.load(&id).await.map_err(failed_to("load"))?;
        let document = record.and_then(|mut record| record.data.remove(KEY));
        document.map(SavedSession::read).transpose()
    }

    /// Stores a session under a new id.
    pub(super) async fn create(&self, session: &SavedSession) -> Result<Id, Error> {
        let mut record = record(Id::default(), session);
        let created = self.0.create(&mut record).await;
        created.map(|()| record.id).map_err(failed_to("create"))
    }

    pub(super) async fn save(&self, id: Id, session: &SavedSession) -> Result<(), Error> {
        let record = record(id, session);
        self.0.save(&record).await.map_err(failed_to("save"))
    }

    pub(super) async fn delete(&self, id: Id) -> Result<(), Error> {
        self.0.delete(&id).await.map_err(failed_to("delete"))
    }
}

fn record(id: Id, session: &SavedSession) -> Record {
    let kept_for = (session.expires.since_epoch() + GRACE).try_into();
    let kept_for = kept_for.unwrap_or(time::Duration::MAX);
    Record {
        id,
        data: [(KEY.to_owned(), session.write())].into(),
        expiry_date: OffsetDateTime::UNIX_EPOCH.saturating_add(kept_for),
    }
}

fn failed_to(action: &'static str) -> impl FnOnce(session_store::Error) -> Error {
    move |error| {
        let kind = match error {
            session_store::Error::Decode(_) => ErrorKind::UnreadableState,
            session_store::Error::Encode(_) => ErrorKind::UnsavableState,
            session_store::Error::Backend(_) => ErrorKind::SessionStore,
        };
        Error::caused(kind, format!("the store cannot {action} a session"), error)
    }
}
