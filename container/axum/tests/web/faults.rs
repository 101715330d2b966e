//! A store that is slow, fails or stands still on demand.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cdi_axum::tower_sessions::session::{Id, Record};
use cdi_axum::tower_sessions::{MemoryStore, SessionStore, session_store};
use tokio::sync::watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    Create,
    Load,
    Save,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Fails,
    /// The call waits for as long as the fault is set.
    Hangs,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FaultyStore {
    records: MemoryStore,
    faults: watch::Sender<HashMap<Call, Fault>>,
    calls: Arc<Mutex<Vec<Call>>>,
}

impl FaultyStore {
    /// The same records, as another process reaches them.
    pub(crate) fn connect(&self) -> Self {
        let records = self.records.clone();
        Self {
            records,
            ..Self::default()
        }
    }

    pub(crate) fn set(&self, call: Call, fault: Fault) {
        self.faults.send_modify(|it| _ = it.insert(call, fault));
    }

    pub(crate) fn repair(&self) {
        self.faults.send_modify(HashMap::clear);
    }

    /// How many such calls have begun.
    pub(crate) fn count(&self, call: Call) -> usize {
        let calls = self.calls.lock().unwrap();
        calls.iter().filter(|&&it| it == call).count()
    }

    async fn pass(&self, call: Call) -> session_store::Result<()> {
        self.calls.lock().unwrap().push(call);
        tokio::time::sleep(Duration::from_millis(1)).await;

        let mut faults = self.faults.subscribe();
        let faults = faults.wait_for(|it| it.get(&call) != Some(&Fault::Hangs));
        match faults.await.unwrap().get(&call) {
            Some(_) => Err(session_store::Error::Backend("it is down".to_owned())),
            None => Ok(()),
        }
    }
}

#[cdi::async_trait]
impl SessionStore for FaultyStore {
    async fn create(&self, record: &mut Record) -> session_store::Result<()> {
        self.pass(Call::Create).await?;
        self.records.create(record).await
    }

    async fn save(&self, record: &Record) -> session_store::Result<()> {
        self.pass(Call::Save).await?;
        self.records.save(record).await
    }

    async fn load(&self, id: &Id) -> session_store::Result<Option<Record>> {
        self.pass(Call::Load).await?;
        self.records.load(id).await
    }

    async fn delete(&self, id: &Id) -> session_store::Result<()> {
        self.records.delete(id).await
    }
}
