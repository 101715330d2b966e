//! The default store.

use std::collections::HashMap;
use std::sync::Arc;

use cdi::async_trait;
use parking_lot::Mutex;
use tower_sessions::session::Id;

use super::agenda::Agenda;
use super::{Due, Kind, Records, Version};
use crate::error::Error;
use crate::session::record::Record;

#[derive(Debug)]
pub(crate) struct MemoryRecords {
    limit: usize,
    records: Mutex<HashMap<Id, (Arc<Record>, Version)>>,
    agenda: Agenda,
}

impl MemoryRecords {
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            limit,
            records: Mutex::default(),
            agenda: Agenda::default(),
        }
    }
}

#[async_trait]
impl Records for MemoryRecords {
    fn kind(&self) -> Kind {
        Kind::Memory
    }

    fn has_room(&self) -> bool {
        self.records.lock().len() < self.limit
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error> {
        Ok(self.records.lock().get(&id).cloned())
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        let (id, mut records) = (Id::default(), self.records.lock());
        self.agenda.note(id, record.next_expiry(), record.expires);
        records.insert(id, (record, Version::default()));
        Ok(id)
    }

    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        let mut records = self.records.lock();
        let Some(stored) = records.get_mut(&id).filter(|it| it.1 == version) else {
            return Ok(false);
        };

        self.agenda.note(id, record.next_expiry(), record.expires);
        *stored = (record, version.next());
        Ok(true)
    }

    async fn remove(&self, id: Id, version: Option<Version>) -> Result<bool, Error> {
        let mut records = self.records.lock();
        let is_at = |stored: &(_, Version)| version.is_none_or(|it| it == stored.1);
        if !records.get(&id).is_some_and(is_at) {
            return Ok(false);
        }

        self.agenda.forget(id);
        records.remove(&id);
        Ok(true)
    }

    async fn due(&self) -> Result<Vec<Due>, Error> {
        Ok(self.agenda.due())
    }
}
