//! The sessions that this process has in memory.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Once};
use std::time::Duration;

use cdi::context::Store;
use cdi::{Container, ContextualScope};
use parking_lot::Mutex;
use tokio::runtime::Handle;
use tokio_util::task::TaskTracker;
use tokio_util::task::task_tracker::TaskTrackerToken;
use tower_sessions::session::Id;

use super::clock::{Moment, Retries};
use super::live::{Backend, Live};
use super::settings::Settings;
use super::state::State;
use super::store::{Kind, MemoryRecords, Records, Timed};
use super::turns::Process;
use crate::error::{Error, ErrorKind};
use crate::head::RequestHead;

/// With more sessions than this in memory, one that a store keeps leaves with its last request.
const KEPT: usize = 512;

pub(crate) struct Registry {
    pub(crate) container: Container,
    pub(super) settings: Settings,
    pub(super) backend: Arc<Backend>,
    /// All that a shutdown waits for.
    pub(super) under_way: TaskTracker,
    pub(super) upkeep: Once,
    sessions: Mutex<HashMap<Id, Arc<Live>>>,
    serials: AtomicU64,
}

/// Keeps a session in memory, and its instances from being destroyed.
pub(super) struct Presence {
    pub(super) live: Arc<Live>,
    registry: Arc<Registry>,
    is_request: bool,
    has_left: bool,
    _token: TaskTrackerToken,
}

impl Registry {
    pub(crate) fn new(
        container: Container,
        settings: Settings,
        records: Option<Arc<dyn Records>>,
    ) -> Arc<Self> {
        let records =
            records.unwrap_or_else(|| Arc::new(MemoryRecords::new(settings.session_limit)));
        let registry = Arc::new(Self {
            container,
            backend: Arc::new(Backend {
                records: Timed(records, settings.store_timeout),
                process: Process::random(),
                queue_timeout: settings.store_timeout.saturating_mul(3),
            }),
            settings,
            under_way: TaskTracker::new(),
            upkeep: Once::new(),
            sessions: Mutex::default(),
            serials: AtomicU64::new(1),
        });

        // A database has sessions that expire whether or not this process serves any.
        if registry.kind() == Kind::Database && Handle::try_current().is_ok() {
            registry.start_upkeep();
        }
        registry
    }

    pub(super) fn records(&self) -> &Timed {
        &self.backend.records
    }

    pub(super) fn kind(&self) -> Kind {
        self.records().kind()
    }

    pub(crate) fn shutdown_timeout(&self) -> Duration {
        self.settings.shutdown_timeout
    }

    /// A number that this process gives out once.
    pub(super) fn serial(&self) -> u64 {
        self.serials.fetch_add(1, Relaxed)
    }

    pub(crate) fn new_store<S: ContextualScope>(&self) -> Store {
        let store = self.container.new_store::<S>();
        store.set_destroy_timeout(self.settings.destroy_timeout);
        store
    }

    /// Runs `work` in a task that a shutdown waits for.
    pub(crate) fn spawn(&self, work: impl Future<Output = ()> + Send + 'static) {
        if let Ok(runtime) = Handle::try_current() {
            self.under_way.spawn_on(work, &runtime);
        }
    }

    pub(crate) fn token(&self) -> TaskTrackerToken {
        self.under_way.token()
    }

    /// Repeats `attempt` for a while if the store fails, for work that no client can be told of.
    pub(super) async fn insist<T, F>(&self, attempt: impl Fn() -> F) -> Result<T, Error>
    where
        F: Future<Output = Result<T, Error>>,
    {
        let mut retries = Retries::within(self.settings.store_timeout.saturating_mul(2));
        loop {
            match attempt().await {
                Err(error) if error.kind() == ErrorKind::SessionStore && retries.again().await => {}
                outcome => return outcome,
            }
        }
    }

    /// An id that the store turns out not to know leaves no trace here.
    pub(super) fn attend(self: &Arc<Self>, id: Id) -> Presence {
        self.start_upkeep();
        let mut sessions = self.sessions.lock();

        let is_over = |live: &Arc<Live>| live.local.lock().state.is_over();
        let over = (sessions.get(&id).is_some_and(is_over)).then(|| sessions.remove(&id));
        let new = || {
            Live::new(
                id,
                self.serial(),
                &self.backend,
                self.settings.conversation_limit,
            )
        };
        let live = Arc::clone(sessions.entry(id).or_insert_with(new));
        live.local.lock().presences += 1;

        drop(sessions);
        drop(over);
        Presence {
            live,
            registry: Arc::clone(self),
            is_request: false,
            has_left: false,
            _token: self.token(),
        }
    }

    /// The oldest first, so that what happens does not depend on their random ids.
    pub(super) fn all(&self) -> Vec<Arc<Live>> {
        let mut all: Vec<_> = self.sessions.lock().values().cloned().collect();
        all.sort_unstable_by_key(|it| it.serial);
        all
    }

    /// Takes `live` out of memory, unless something has it or it is to be kept.
    pub(super) fn evict(&self, live: &Arc<Live>, is_idle: bool) {
        let mut sessions = self.sessions.lock();
        let mut local = live.local.lock();

        let is_surplus = self.kind() != Kind::Memory && (is_idle || sessions.len() > KEPT);
        let is_kept = local.state == State::Open && (!is_surplus || local.has_borrowers());
        if local.presences > 0 || is_kept {
            return;
        }

        if (sessions.get(&live.id)).is_some_and(|it| Arc::ptr_eq(it, live)) {
            sessions.remove(&live.id);
        }
        if !matches!(local.state, State::Ending | State::Ended) {
            // Dropping instances runs the program's code.
            let parts = (local.beans.take(), std::mem::take(&mut local.conversations));
            drop((local, sessions));
            drop(parts);
        }
    }
}

impl Presence {
    /// Sets whether a client waits for this, so that the session must not expire.
    pub(super) fn set_request(&mut self, is_request: bool) {
        let requests = &mut self.live.local.lock().requests;
        *requests = *requests + usize::from(is_request) - usize::from(self.is_request);
        self.is_request = is_request;
    }

    /// Tells whether the session has ended, and waited only for this to be destroyed.
    fn withdraw(&mut self) -> bool {
        self.has_left = true;
        self.set_request(false);

        let mut local = self.live.local.lock();
        local.presences -= 1;
        local.last_used = Moment::now();
        let is_due = local.presences == 0 && local.state.begin_destruction();
        drop(local);

        if self.live.has_turns_to_maintain() {
            self.registry.maintain_turns(&self.live);
        }
        self.registry.evict(&self.live, false);
        is_due
    }

    /// Like dropping it, but waits for the destruction if that begins now.
    pub(super) async fn leave(mut self, head: Option<RequestHead>) {
        if self.withdraw() {
            self.registry.destroy(&self.live, head).await;
        }
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        if !self.has_left && self.withdraw() {
            let (registry, live) = (Arc::clone(&self.registry), Arc::clone(&self.live));
            (self.registry).spawn(async move { registry.destroy(&live, None).await });
        }
    }
}
