//! Stores a session under a new id: its first, or the one that it gets at login.
//!
//! None of that is final until the response is on its way, since a client that never learns the
//! id would have lost its session. In a database that holds even if the process is killed: the old
//! record comes back when its mark lapses, until the first request with the new id removes it.

use std::sync::Arc;
use std::time::Duration;

use tower_sessions::session::Id;

use super::changes::{Changes, Tickets};
use super::saving::{Saved, undeliverable};
use super::{Occasion, Visit};
use crate::error::{Error, ErrorKind};
use crate::session::clock::Moment;
use crate::session::handle::{Fate, Standing};
use crate::session::live::{Live, Locked, busy, ended};
use crate::session::record::{Record, Renewal};
use crate::session::registry::Registry;
use crate::session::state::{Permission, State};
use crate::session::store::{Kind, Records};
use crate::session::turns::Turns;

/// For how long others wait for a renewal to be completed or taken back.
const RENEWAL_TERM: Duration = Duration::from_secs(10);

pub(super) struct Handover {
    visit: Arc<Visit>,
    changes: Changes,
    record: Arc<Record>,
    draft: Draft,
}

/// What the store has of a handover. Dropping it takes that back.
struct Draft {
    registry: Arc<Registry>,
    new: Option<Id>,
    /// The session under its old id, which stays locked meanwhile.
    old: Option<Locked>,
}

impl Visit {
    pub(super) async fn create(
        self: &Arc<Self>,
        occasion: Occasion,
        standing: Standing,
    ) -> Result<Saved, Error> {
        let changes = self.changes()?;
        let is_login = self.session.view().fate == Fate::RenewId;

        let old = match (standing, self.attended()) {
            (Standing::Unreadable(_), Some(live)) if is_login => Some(live.lock().await?),
            _ if changes.is_empty() => return Ok(Saved::InPlace),
            (Standing::Unreadable(error) | Standing::Unavailable(error), _) => return Err(error),
            _ if occasion != Occasion::Response => return Err(undeliverable()),
            _ if !self.registry().records().has_room() => return Err(full()),
            _ => None,
        };

        let handover = self.draft(changes, self.tickets(), Record::default(), old);
        Ok(Saved::UnderNewId(handover.await?))
    }

    pub(super) async fn renew(
        self: &Arc<Self>,
        live: &Arc<Live>,
        tickets: Tickets,
    ) -> Result<Saved, Error> {
        self.check_privacy()?;

        let mut locked = live.lock().await?;
        let before = locked.read().await?.ok_or_else(ended)?;
        match self.permission(&locked) {
            Permission::Write => {}
            Permission::Wait => return Err(busy()),
            Permission::Needless | Permission::Refused => return Err(ended()),
        }

        let mut copy = Record::clone(&before);
        copy.predecessor = (self.registry().kind() == Kind::Database).then(|| live.id.to_string());
        let handover = self.draft(self.changes()?, tickets, copy, None);
        let mut handover = handover.await?;

        let process = self.registry().backend.process;
        let marking = handover.draft.old.insert(locked).update(|record| {
            // The copy would lack what another process has written since.
            if !record.has_content_of(&before) {
                return Err(busy());
            }
            let until = Moment::after(RENEWAL_TERM);
            record.renewal = Some(Renewal { process, until });
            Ok(())
        });
        marking.await?;
        Ok(Saved::UnderNewId(handover))
    }

    async fn draft(
        self: &Arc<Self>,
        changes: Changes,
        tickets: Tickets,
        mut record: Record,
        old: Option<Locked>,
    ) -> Result<Box<Handover>, Error> {
        self.apply(&changes, tickets, &mut record)?;
        (record.turns, record.expires) = (Turns::default(), self.timeout().expiry());

        let (registry, record) = (Arc::clone(self.registry()), Arc::new(record));
        let new = Some(registry.records().create(Arc::clone(&record)).await?);
        Ok(Box::new(Handover {
            visit: Arc::clone(self),
            changes,
            record,
            draft: Draft { registry, new, old },
        }))
    }
}

impl Handover {
    /// Makes it final, and gives the id.
    pub(super) fn complete(mut self) -> Id {
        let (visit, registry) = (&self.visit, Arc::clone(&self.draft.registry));
        let id = self.draft.new.take().expect("a handover is completed once");

        let presence = registry.attend(id);
        let live = Arc::clone(&presence.live);
        live.follow(self.record);
        visit.mark_saved(self.changes, &live);

        match self.draft.old.take() {
            Some(old) => {
                // Whatever still holds the old instances must not reach the new session.
                let conversations = std::mem::take(&mut live.local.lock().conversations);
                drop(conversations);
                retire(registry, &old.live, id);
            }
            None => live.local.lock().beans = visit.beans.get().cloned(),
        }

        let mut view = visit.session.view();
        view.fault = None;
        if view.fate == Fate::RenewId {
            view.fate = Fate::Continue;
        }
        let former = std::mem::replace(&mut view.standing, Standing::Found(live));
        drop(view);

        let mut stay = visit.stay.lock();
        let left = (
            stay.presence.replace(presence),
            std::mem::replace(&mut stay.former, former),
        );
        drop(stay);
        drop(left);
        id
    }
}

fn retire(registry: Arc<Registry>, old: &Live, new: Id) {
    old.local.lock().state.end_as(State::Renewed);

    let (old, new) = (old.id, registry.attend(new));
    let is_named = new.live.record().predecessor.is_some();
    Arc::clone(&registry).spawn(async move {
        let removal = registry.insist(|| async {
            match is_named {
                true => new.live.lock().await?.retire_predecessor().await,
                false => registry.records().remove(old, None).await.map(drop),
            }
        });
        if let Err(error) = removal.await {
            tracing::warn!("the record of a session's former id stays for now: {error:#}");
        }
    });
}

impl Drop for Draft {
    fn drop(&mut self) {
        let Some(new) = self.new else { return };
        let (registry, old) = (Arc::clone(&self.registry), self.old.take());

        self.registry.spawn(async move {
            if let Some(old) = old
                && let Err(error) = registry.insist(|| unmark(&registry, old.live.id)).await
                && error.kind() != ErrorKind::UnreadableState
            {
                tracing::error!(
                    "a login was not completed, and may have cost its session: {error:#}"
                );
            }
            if let Err(error) = (registry.insist(|| registry.records().remove(new, None))).await {
                tracing::warn!("a session that nobody has stays until it expires: {error:#}");
            }
        });
    }
}

/// Takes this process's mark of a renewal off a record, if it got there.
async fn unmark(registry: &Registry, id: Id) -> Result<(), Error> {
    let is_own = |it: &mut Renewal| it.process == registry.backend.process;

    while let Some((record, version)) = registry.records().load(id).await? {
        let mut record = Arc::unwrap_or_clone(record);
        if record.renewal.take_if(is_own).is_none()
            || (registry.records().replace(id, version, Arc::new(record))).await?
        {
            break;
        }
    }
    Ok(())
}

fn full() -> Error {
    let message = "there are as many sessions in memory as `session_limit` allows";
    Error::new(ErrorKind::TooManySessions, message)
}
