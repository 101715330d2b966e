//! Which conversations a session has, and which request may use each.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Weak};
use std::time::Duration;

use cdi::BoxError;
use parking_lot::Mutex;
use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};

use super::{busy, too_many};
use crate::error::Error;
use crate::limit::within;

pub(crate) struct Roster {
    limit: usize,
    ids: Mutex<Ids>,
}

#[derive(Default)]
struct Ids {
    stored: BTreeSet<String>,
    /// Those that requests under way have begun.
    claimed: BTreeSet<String>,
    turns: BTreeMap<String, Weak<AsyncMutex<()>>>,
}

/// The right of one request to use a conversation.
pub(crate) type Turn = OwnedMutexGuard<()>;

/// Holds an id, and a place below the limit, for a conversation that is yet to be stored.
pub(crate) struct Claim {
    roster: Arc<Roster>,
    id: String,
}

impl Roster {
    pub(crate) fn new(limit: usize) -> Self {
        let ids = Mutex::default();
        Self { limit, ids }
    }

    pub(crate) fn set_stored<'a>(&self, ids: impl Iterator<Item = &'a String>) {
        self.ids.lock().stored = ids.cloned().collect();
    }

    pub(crate) async fn turn(&self, id: &str, wait: Duration) -> Result<Turn, Error> {
        let turn = within(wait, self.queue(id).lock_owned()).await;
        turn.ok_or_else(busy)
    }

    fn queue(&self, id: &str) -> Arc<AsyncMutex<()>> {
        let turns = &mut self.ids.lock().turns;
        turns.retain(|_, queue| queue.strong_count() > 0);

        let queue = turns.get(id).and_then(Weak::upgrade).unwrap_or_default();
        turns.insert(id.to_owned(), Arc::downgrade(&queue));
        queue
    }

    /// `ended` is a stored conversation that this request has ended, whose place is free.
    pub(super) fn claim(
        self: &Arc<Self>,
        id: &str,
        ended: Option<&str>,
    ) -> Result<Claim, BoxError> {
        let mut ids = self.ids.lock();
        let others = || (ids.stored.union(&ids.claimed)).filter(|it| Some(it.as_str()) != ended);

        if others().any(|other| other == id) {
            return Err(format!("the session already has a conversation `{id}`").into());
        }
        if others().count() >= self.limit {
            return Err(too_many(self.limit).into());
        }

        ids.claimed.insert(id.to_owned());
        Ok(Claim {
            roster: Arc::clone(self),
            id: id.to_owned(),
        })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.roster.ids.lock().claimed.remove(&self.id);
    }
}
