//! Writes what a visit has changed, as far as the state of its session allows.

use std::sync::Arc;

use super::changes::Tickets;
use super::handover::Handover;
use super::{Occasion, Visit};
use crate::error::{Error, ErrorKind};
use crate::session::clock::Retries;
use crate::session::handle::{Fate, Standing};
use crate::session::live::{Live, Locked, busy, ended};
use crate::session::state::Permission;
use crate::session::store::Kind;

/// What a save has done, as far as the client must know.
pub(super) enum Saved {
    InPlace,
    UnderNewId(Box<Handover>),
    Ended,
}

impl Visit {
    /// With `is_last`, it gives back its turn at the beans too.
    pub(super) async fn save(
        self: &Arc<Self>,
        occasion: Occasion,
        is_last: bool,
    ) -> Result<Saved, Error> {
        // Both are needed until the write, however often that is tried.
        let (_claim, tickets) = (self.control.close(), self.tickets());
        let mut retries = Retries::within(self.registry().settings.session_wait);

        loop {
            match self.try_save(occasion, tickets, is_last).await {
                Err(error) if error.kind() == ErrorKind::BusySession => {
                    if self.halt().is_some() || !retries.again().await {
                        return Err(error);
                    }
                }
                outcome => return outcome,
            }
        }
    }

    async fn try_save(
        self: &Arc<Self>,
        occasion: Occasion,
        tickets: Tickets,
        is_last: bool,
    ) -> Result<Saved, Error> {
        let (fate, standing, fault) = {
            let view = self.session.view();
            (view.fate, view.standing.clone(), view.fault.clone())
        };

        match (fate, standing, fault) {
            (Fate::Invalidate, ..) => self.invalidate().await.map(|()| Saved::Ended),
            (Fate::Continue, _, Some(fault)) => Err(fault),
            (_, _, Some(fault)) if fault.kind() != ErrorKind::UnreadableState => Err(fault),
            (Fate::RenewId, ..) if occasion != Occasion::Response => Err(undeliverable()),
            (Fate::RenewId, Standing::Found(live), _) => self.renew(&live, tickets).await,
            (Fate::Continue, Standing::Found(live), _) => {
                (self.write(&live, tickets, is_last).await).map(|()| Saved::InPlace)
            }
            (_, standing, _) => self.create(occasion, standing).await,
        }
    }

    async fn invalidate(&self) -> Result<(), Error> {
        let Some(live) = self.attended() else {
            return Ok(());
        };
        let mut locked = live.lock().await?;
        locked.end().await?;

        // The session that it had may go on under another id.
        match (self.session.live(), self.permission(&locked)) {
            (Some(_), Permission::Refused) => Err(ended()),
            _ => Ok(()),
        }
    }

    /// The session that its cookie names, even if that has expired or cannot be read.
    pub(super) fn attended(&self) -> Option<Arc<Live>> {
        Some(Arc::clone(&self.stay.lock().presence.as_ref()?.live))
    }

    pub(super) fn permission(&self, locked: &Locked) -> Permission {
        let local = locked.live.local.lock();
        local.state.permission(self.session.writer())
    }

    async fn write(&self, live: &Arc<Live>, tickets: Tickets, is_last: bool) -> Result<(), Error> {
        let has_turns = self.registry().kind() == Kind::Database;
        let needs_upkeep = has_turns || self.is_expiry_due(&live.record());

        // A request that has no use for the store does not fail with it.
        let has_parts = self.used_beans().is_some() || self.stay.lock().joined.is_some();
        let is_needless = !has_parts && self.changes()?.is_empty();
        if is_needless && !needs_upkeep {
            return Ok(());
        }
        let mut locked = match live.lock().await {
            Err(_) if is_needless => return Ok(()),
            locked => locked?,
        };

        let changes = self.changes()?;
        match self.permission(&locked) {
            Permission::Write if changes.is_empty() && !needs_upkeep => return Ok(()),
            Permission::Write => {}
            Permission::Needless => return Ok(()),
            _ if changes.is_empty() => return Ok(()),
            Permission::Wait => return Err(busy()),
            Permission::Refused => return Err(ended()),
        }

        self.give_back_turns(is_last);
        match locked.update(|it| self.apply(&changes, tickets, it)).await {
            Ok(()) => self.mark_saved(changes, live),
            Err(error) if changes.is_empty() => {
                tracing::debug!("the expiry of a session was not put off: {error:#}");
            }
            Err(error) => {
                if error.kind() == ErrorKind::SessionStore {
                    changes.mark_in_doubt();
                }
                return Err(error);
            }
        }
        Ok(())
    }

    /// The next write takes them out of the record. Tasks keep the beans until that turn lapses.
    pub(super) fn give_back_turns(&self, is_last: bool) {
        let mut stay = self.stay.lock();
        stay.conversation_hold = None;
        stay.beans_hold.take_if(|_| is_last);
        stay.beans_hold.iter().for_each(|it| it.set_renewed(false));
    }

    /// Keeps what a failed request has changed from being saved by a later one.
    pub(super) fn give_up(&self) {
        self.session.view().edits.clear();
        for part in self.used_parts() {
            part.mark_failed(None);
        }
    }
}

pub(super) fn undeliverable() -> Error {
    let message = "the session needs a new id, and no response is left to tell the client";
    Error::new(ErrorKind::SessionEnded, message)
}
