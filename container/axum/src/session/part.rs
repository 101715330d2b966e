//! The instances of a session or of one conversation, and how they relate to the stored state.

use std::sync::{Arc, Weak};

use cdi::context::Store;
use parking_lot::Mutex;
use serde_json::Value as Json;

use super::handle::Session;
use super::live::Live;
use super::merge::{Conflict, Sides};
use super::registry::Registry;
use super::sharing::Sharing;
use crate::error::{Error, ErrorKind};

/// When the last holder drops it, its instances are destroyed, unless they live on in the store.
pub(super) struct Part {
    pub(super) store: Store,
    /// Why it lacks some of the stored state. Only a login may then save it.
    pub(super) damage: Option<Error>,
    pub(super) sharing: Sharing,
    /// The session that its dependents see as they are destroyed.
    home: Mutex<(Weak<Registry>, Weak<Live>)>,
    saved: Mutex<Saved>,
}

#[derive(Default)]
struct Saved {
    stored: Option<Json>,
    unchanged: Option<Json>,
    condition: Condition,
}

#[derive(Default)]
enum Condition {
    #[default]
    Sound,
    /// It has the changes of a request that failed, and goes once no other request has it. The
    /// store may have taken any of these states all the same.
    Failed(Vec<Json>),
    /// It cannot be serialized.
    Spoiled,
}

impl Part {
    pub(super) fn new(store: Store) -> Self {
        Self {
            store,
            damage: None,
            sharing: Sharing::default(),
            home: Mutex::default(),
            saved: Mutex::default(),
        }
    }

    pub(super) fn of(self, registry: &Arc<Registry>, live: &Arc<Live>) -> Self {
        self.set_home(registry, live);
        self
    }

    pub(super) fn set_home(&self, registry: &Arc<Registry>, live: &Arc<Live>) {
        *self.home.lock() = (Arc::downgrade(registry), Arc::downgrade(live));
    }

    /// Fills it from `state`.
    pub(super) async fn activate(mut self, state: Option<&Json>) -> Arc<Self> {
        if let Some(state) = state {
            // First, so that a cancelled activation destroys nothing.
            self.saved.get_mut().stored = Some(state.clone());

            let cause = self.store.salvage(state).await.into_iter().next();
            let message = "stored beans cannot be read";
            self.damage = cause.map(|it| Error::caused(ErrorKind::UnreadableState, message, it));
            self.saved.get_mut().unchanged = self.store.passivate().ok();
        }
        Arc::new(self)
    }

    /// Whether `stored` is what it was last activated from or saved as.
    pub(super) fn is_at(&self, stored: Option<&Json>) -> bool {
        self.saved.lock().stored.as_ref() == stored
    }

    pub(super) fn is_stored(&self) -> bool {
        !self.is_at(None)
    }

    /// Whether it has nothing that must be kept from the store or from other requests.
    pub(super) fn is_sound(&self) -> bool {
        !self.sharing.is_reserved() && matches!(self.saved.lock().condition, Condition::Sound)
    }

    /// Whether one more request may have it. After a failed save, requests that overlap must still
    /// share their instances, or they would conflict.
    pub(super) fn is_sharable(&self, is_in_use: bool) -> bool {
        !self.sharing.is_reserved()
            && match self.saved.lock().condition {
                Condition::Sound => true,
                Condition::Failed(_) => is_in_use,
                Condition::Spoiled => false,
            }
    }

    /// Its state, if that needs saving.
    pub(super) fn change(&self) -> Result<Option<Json>, Error> {
        if self.store.is_empty() && self.damage.is_none() {
            return Ok(None);
        }

        let state = self.store.passivate().map_err(|error| {
            self.saved.lock().condition = Condition::Spoiled;
            Error::caused(ErrorKind::UnsavableState, "beans cannot be saved", error)
        })?;

        let saved = self.saved.lock();
        let is_in_doubt = matches!(&saved.condition, Condition::Failed(it) if !it.is_empty());
        let is_saved = saved.unchanged.as_ref() == Some(&state) && self.damage.is_none();
        Ok((is_in_doubt || !is_saved).then_some(state))
    }

    /// What the store is to have, given that it has `theirs` and the instances are at `state`.
    pub(super) fn merge(&self, state: &Json, theirs: Option<&Json>) -> Result<Option<Json>, Error> {
        let saved = self.saved.lock();
        let merge = |ours| {
            let sides = Sides {
                stored: saved.stored.as_ref(),
                unchanged: saved.unchanged.as_ref(),
                ours: Some(ours),
                theirs,
            };
            sides.merge().map_err(|Conflict| {
                let message = "another request has changed the same beans of the session";
                Error::new(ErrorKind::SessionConflict, message)
            })
        };

        // If the store took one of these, a field that was set back since looks unchanged.
        if let Condition::Failed(offered) = &saved.condition {
            offered.iter().try_for_each(|it| merge(it).map(drop))?;
        }
        merge(state)
    }

    pub(super) fn mark_saved(&self, state: Json) {
        *self.saved.lock() = Saved {
            stored: Some(state.clone()),
            unchanged: Some(state),
            condition: Condition::Sound,
        };
    }

    /// Notes that a request that used it has failed, perhaps after it `offered` this to the store.
    pub(super) fn mark_failed(&self, offered: Option<Json>) {
        let condition = &mut self.saved.lock().condition;
        match condition {
            Condition::Sound => *condition = Condition::Failed(offered.into_iter().collect()),
            Condition::Failed(all) => all.extend(offered.filter(|it| !all.contains(it))),
            Condition::Spoiled => {}
        }
    }

    /// Notes that the store has it no longer, so that it is to be destroyed.
    pub(super) fn mark_ended(&self) {
        self.saved.lock().stored = None;
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        if !self.is_stored() {
            return;
        }
        if self.store.has_borrowers() {
            tracing::warn!(
                "a session has left an instance behind that something still holds, so what is \
                 written to it will not be saved; a stream gets its beans in `KeptContexts::run`"
            );
        }

        let (registry, live) = self.home.get_mut();
        match registry.upgrade() {
            Some(registry) => {
                let session = Session::without_request(&registry, live.upgrade());
                session.context(None).enter(|| self.store.discard());
            }
            None => self.store.discard(),
        }
    }
}
