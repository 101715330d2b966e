//! The sessions that this process has served, until they end.

use std::collections::HashMap;
use std::sync::{Arc, Once, Weak};
use std::time::Duration;

use cdi::Container;
use parking_lot::Mutex;
use tower_sessions::MemoryStore;
use tower_sessions::session::Id;

use super::archive::{Archive, GRACE};
use super::live::{Backend, Live, Locked, Status};
use super::record::Timeout;
use super::saving::Outcome;
use super::settings::Settings;
use crate::error::Error;

const SWEEP_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct Registry {
    pub(super) backend: Backend,
    sessions: Mutex<HashMap<Id, Arc<Live>>>,
    sweeper: Once,
}

impl Registry {
    pub(crate) fn new(container: Container, settings: Settings) -> Self {
        let store = settings.store.clone();
        Self {
            backend: Backend {
                container,
                archive: Archive(store.unwrap_or_else(|| Arc::new(MemoryStore::default()))),
                settings,
            },
            sessions: Mutex::default(),
            sweeper: Once::new(),
        }
    }

    /// An id that the store does not know leaves no trace here.
    pub(super) async fn find(self: &Arc<Self>, id: Id) -> Result<Option<Arc<Live>>, Error> {
        if let Some(live) = self.sessions.lock().get(&id) {
            return Ok(Some(Arc::clone(live)));
        }

        let saved = self.backend.archive.load(id).await?;
        Ok(saved.map(|_| self.add(id, Live::new(&self.backend, Status::Stored(id)))))
    }

    /// Gives the session that has `id`, which is `live` unless there was one.
    fn add(self: &Arc<Self>, id: Id, live: Arc<Live>) -> Arc<Live> {
        // Not before now, since a layer may be built outside the runtime.
        (self.sweeper).call_once(|| drop(tokio::spawn(keep_sweeping(Arc::downgrade(self)))));
        Arc::clone(self.sessions.lock().entry(id).or_insert(live))
    }

    /// Files a session under the id that it has now, if any.
    pub(super) fn refile(self: &Arc<Self>, live: &Arc<Live>, before: Status, now: Status) {
        if before == now {
            return;
        }
        if let Status::Stored(id) = before {
            self.sessions.lock().remove(&id);
        }
        if let Status::Stored(id) = now {
            self.add(id, Arc::clone(live));
        }
    }

    async fn sweep(self: &Arc<Self>) {
        let is_due = |live: &&Arc<Live>| live.is_due();
        let due: Vec<_> = (self.sessions.lock().values().filter(is_due).cloned()).collect();

        for live in due {
            let mut locked = live.lock(&self.backend).await;
            let before = locked.state.status;

            if let Err(error) = self.backend.in_request(locked.sweep()).await {
                tracing::error!("a session may have expired, but stays for now: {error:#}");
                locked.state.due = Timeout::from(GRACE / 5).expiry();
            }
            self.refile(&live, before, locked.state.status);
        }
    }

    /// Destroys the sessions that are in memory, and leaves the others to their store.
    pub(crate) async fn close(self: &Arc<Self>) {
        let all: Vec<_> = self.sessions.lock().values().cloned().collect();

        for live in all {
            let mut locked = live.lock(&self.backend).await;
            let before = locked.state.status;

            if let Err(error) = self.backend.in_request(leave(&mut locked)).await {
                tracing::error!("a session was not closed: {error:#}");
            }
            locked.forget();
            self.refile(&live, before, Status::Ended);
        }
    }
}

async fn leave(locked: &mut Locked<'_>) -> Result<(), Error> {
    if locked.backend.settings.store.is_none() {
        return match locked.load().await? {
            Some(saved) => locked.end(&saved).await,
            None => Ok(()),
        };
    }

    // A task that outlived its request may have changed a bean.
    if let Some(beans) = locked.state.beans.clone()
        && beans.change()?.is_some()
    {
        locked.save(&Outcome::of(&beans)).await?;
    }
    Ok(())
}

async fn keep_sweeping(registry: Weak<Registry>) {
    loop {
        tokio::time::sleep(SWEEP_INTERVAL).await;
        let Some(registry) = registry.upgrade() else {
            return;
        };

        // In a task of its own, so that a panic in a constructor or a store ends one round only.
        _ = tokio::spawn(async move { registry.sweep().await }).await;
    }
}
