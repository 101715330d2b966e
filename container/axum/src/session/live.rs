//! A session as this process has it, and the one way in which it reads and writes its record.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::http::Method;
use parking_lot::Mutex;
use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};
use tower_sessions::session::Id;

use super::clock::Moment;
use super::part::Part;
use super::record::{Record, unreadable};
use super::state::State;
use super::store::{Kind, Records, Timed, Version, failed};
use super::turns::{Hold, Process};
use crate::conversation::Roster;
use crate::error::{Error, ErrorKind};
use crate::limit::within;

/// How often a write starts again because another process was faster.
const ATTEMPTS: usize = 100;

/// The method and the path of a request.
pub(super) type Route = (Method, String);

/// The store, as one process uses it.
pub(super) struct Backend {
    pub(super) records: Timed,
    pub(super) process: Process,
    /// For how long a caller waits for the calls that are ahead of its own.
    pub(super) queue_timeout: Duration,
}

pub(super) struct Live {
    pub(super) id: Id,
    /// Tells which of two came into memory first.
    pub(super) serial: u64,
    pub(super) roster: Arc<Roster>,
    pub(super) local: Mutex<Local>,
    backend: Arc<Backend>,
    /// Orders the arrivals of callers and the calls of the store.
    ticks: AtomicU64,
    link: Arc<AsyncMutex<Link>>,
}

pub(super) struct Local {
    pub(super) state: State,
    /// As it was last read or written.
    pub(super) record: Arc<Record>,
    pub(super) beans: Option<Arc<Part>>,
    pub(super) conversations: BTreeMap<String, Arc<Part>>,
    pub(super) holds: Vec<Weak<Hold>>,
    /// How many requests, tasks and chores have it.
    pub(super) presences: usize,
    /// How many requests were let in and await their answer. It does not expire under those.
    pub(super) requests: usize,
    pub(super) last_used: Moment,
    /// Requests for it get instances of their own, since it is a login that had to be stopped.
    pub(super) stopped_login: Option<Route>,
}

/// What the last call of the store showed.
#[derive(Default)]
struct Link {
    /// None if there is no record, or if it is not known what the store has.
    version: Option<Version>,
    /// When the last load began, if it succeeded and nothing has failed since.
    loaded_at: u64,
    /// When the last load ended, if it failed.
    failure: Option<(u64, Error)>,
}

/// A session whose record nobody else in this process reads or writes.
pub(super) struct Locked {
    pub(super) live: Arc<Live>,
    arrived_at: u64,
    link: OwnedMutexGuard<Link>,
}

impl Live {
    pub(super) fn new(
        id: Id,
        serial: u64,
        backend: &Arc<Backend>,
        conversation_limit: usize,
    ) -> Arc<Self> {
        Arc::new(Self {
            id,
            serial,
            roster: Arc::new(Roster::new(conversation_limit)),
            local: Mutex::new(Local {
                state: State::Unread,
                record: Arc::default(),
                beans: None,
                conversations: BTreeMap::new(),
                holds: Vec::new(),
                presences: 0,
                requests: 0,
                last_used: Moment::now(),
                stopped_login: None,
            }),
            backend: Arc::clone(backend),
            ticks: AtomicU64::new(1),
            link: Arc::default(),
        })
    }

    fn tick(&self) -> u64 {
        self.ticks.fetch_add(1, SeqCst)
    }

    pub(super) async fn lock(self: &Arc<Self>) -> Result<Locked, Error> {
        let (live, arrived_at) = (Arc::clone(self), self.tick());
        let link = Arc::clone(&self.link).lock_owned();
        let link = within(self.backend.queue_timeout, link).await;

        Ok(Locked {
            live,
            arrived_at,
            link: link.ok_or_else(|| failed("keep up", "earlier calls are still under way"))?,
        })
    }

    pub(super) fn record(&self) -> Arc<Record> {
        Arc::clone(&self.local.lock().record)
    }

    /// Takes on what the store has.
    pub(super) fn follow(&self, record: Arc<Record>) {
        self.roster.set_stored(record.conversations.keys());

        let mut local = self.local.lock();
        let is_over = |id: &String, _: &mut _| !record.conversations.contains_key(id);
        let over: Vec<_> = local.conversations.extract_if(.., is_over).collect();
        local.state.found();
        local.record = record;

        // Dropping instances runs the program's code.
        drop(local);
        drop(over);
    }

    fn holds(&self) -> Vec<Arc<Hold>> {
        let holds = &mut self.local.lock().holds;
        holds.retain(|it| it.strong_count() > 0);
        holds.iter().filter_map(Weak::upgrade).collect()
    }

    /// Whether a turn has to be renewed or given back.
    pub(super) fn has_turns_to_maintain(&self) -> bool {
        let record = self.record();
        let mut turns = record.turns.clone();
        turns.maintain(self.backend.process, &self.holds());
        turns != record.turns && !self.local.lock().state.is_over()
    }
}

impl Local {
    pub(super) fn has_expired(&self) -> bool {
        self.record.expires.has_passed() && self.requests == 0 && !self.record.turns.is_wanted(None)
    }

    /// Whether a stream or the like holds an instance, and may yet change it.
    pub(super) fn has_borrowers(&self) -> bool {
        let mut parts = self.beans.iter().chain(self.conversations.values());
        parts.any(|it| it.store.has_borrowers())
    }
}

impl Locked {
    fn records(&self) -> &Timed {
        &self.live.backend.records
    }

    fn known(&self) -> Option<Arc<Record>> {
        let local = self.live.local.lock();
        (!local.state.is_over()).then(|| Arc::clone(&local.record))
    }

    /// The record as it was at some time since the caller arrived, or none if the session is over.
    /// All who waited for one load share the next.
    pub(super) async fn read(&mut self) -> Result<Option<Arc<Record>>, Error> {
        match &self.link.failure {
            Some((ended_at, error)) if *ended_at > self.arrived_at => Err(error.clone()),
            _ if self.link.loaded_at > self.arrived_at => Ok(self.known()),
            _ => self.load().await,
        }
    }

    async fn load(&mut self) -> Result<Option<Arc<Record>>, Error> {
        if self.known().is_none() {
            return Ok(None);
        }

        let began_at = self.live.tick();
        *self.link = Link::default();
        let loaded = self.records().load(self.live.id).await;
        let loaded = loaded.and_then(|it| after_renewal(it, self.records().kind()));
        let loaded =
            loaded.inspect_err(|it| self.link.failure = Some((self.live.tick(), it.clone())))?;

        self.link.loaded_at = began_at;
        self.link.version = loaded.as_ref().map(|&(_, version)| version);
        match loaded {
            Some((record, _)) if record.renewal.is_none() => self.live.follow(record),
            _ => self.live.local.lock().state.end_as(State::Gone),
        }
        Ok(self.known())
    }

    /// Writes what `change` makes of the latest record, unless that is the same.
    pub(super) async fn update(
        &mut self,
        mut change: impl FnMut(&mut Record) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // With versions, the store itself refuses a write that is based on an old record.
        let has_versions = self.records().kind() != Kind::Unversioned;

        for attempt in 0..ATTEMPTS {
            let is_loaded = attempt > 0 || !has_versions || self.link.version.is_none();
            if is_loaded {
                self.load().await?;
            }
            let (before, version) = self.known().zip(self.link.version).ok_or_else(ended)?;

            let mut after = Record::clone(&before);
            match change(&mut after) {
                Err(_) if !is_loaded => continue,
                changed => changed?,
            }
            (after.turns).maintain(self.live.backend.process, &self.live.holds());

            if after == *before || self.replace(version, Arc::new(after)).await? {
                return Ok(());
            }
        }
        Err(busy())
    }

    async fn replace(&mut self, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        // Until the store answers, it is not known what it has.
        let loaded_at = std::mem::take(&mut *self.link).loaded_at;
        let id = self.live.id;
        let is_replaced = (self.records().replace(id, version, Arc::clone(&record))).await?;

        if is_replaced && record.renewal.is_none() {
            (self.link.version, self.link.loaded_at) = (Some(version.next()), loaded_at);
            self.live.follow(record);
        }
        Ok(is_replaced)
    }

    /// Removes the record that a login has copied this one from, unless that is done.
    pub(super) async fn retire_predecessor(&mut self) -> Result<(), Error> {
        let Some(former) = &self.live.record().predecessor else {
            return Ok(());
        };
        self.records()
            .remove(former.parse().map_err(unreadable)?, None)
            .await?;

        let forgetting = self.update(|record| {
            record.predecessor = None;
            Ok(())
        });
        match forgetting.await {
            Err(error) if error.kind() == ErrorKind::SessionEnded => Ok(()),
            outcome => outcome,
        }
    }

    /// Ends the session, whatever others have written.
    pub(super) async fn end(&mut self) -> Result<(), Error> {
        match self.read().await {
            Err(error) if error.kind() != ErrorKind::UnreadableState => Err(error),
            Ok(None) if self.link.version.is_none() => Ok(()),
            _ => {
                self.retire_predecessor().await?;
                self.remove(None).await
            }
        }
    }

    /// Ends the session unless its record has changed since it was read.
    pub(super) async fn end_if_unchanged(&mut self) -> Result<(), Error> {
        match self.link.version {
            Some(version) => self.remove(Some(version)).await,
            None => Ok(()),
        }
    }

    async fn remove(&mut self, version: Option<Version>) -> Result<(), Error> {
        *self.link = Link::default();
        let is_removed = self.records().remove(self.live.id, version).await?;

        // The beans of a copy that no client has come for live on in its predecessor.
        let is_copy = self.live.record().predecessor.is_some();
        let state = &mut self.live.local.lock().state;
        if is_removed && !is_copy {
            state.end_as(State::Ending);
        } else if is_removed || version.is_none() {
            state.end_as(State::Gone);
        }
        Ok(())
    }
}

type Loaded = Option<(Arc<Record>, Version)>;

/// Without a conditional write, a record that came back could outlast its removal.
fn after_renewal(mut loaded: Loaded, kind: Kind) -> Result<Loaded, Error> {
    if let Some((record, _)) = &mut loaded
        && let Some(renewal) = &record.renewal
    {
        if !renewal.until.has_passed() {
            return Err(busy());
        }
        if kind == Kind::Database {
            Arc::make_mut(record).renewal = None;
        }
    }
    Ok(loaded)
}

pub(super) fn busy() -> Error {
    let message = "another request is using this session";
    Error::new(ErrorKind::BusySession, message)
}

pub(super) fn ended() -> Error {
    let message = "the session of this request has ended, or has a new id";
    Error::new(ErrorKind::SessionEnded, message)
}
