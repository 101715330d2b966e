//! The instances of a session or of one conversation, and how they relate to the stored state.

use std::sync::Arc;

use cdi::context::Store;
use parking_lot::Mutex;
use serde_json::Value as Json;

use crate::error::{Error, ErrorKind};

/// When the last holder drops it, its instances are destroyed, unless they live on in the store.
pub(super) struct Part {
    pub(super) store: Store,
    saved: Mutex<Option<Saved>>,
}

struct Saved {
    stored: Json,
    /// What the instances gave when they were activated or saved. It differs from `stored` where
    /// a field was added or a set has another order, which is no reason to write.
    unchanged: Json,
}

impl Part {
    pub(super) fn new(store: Store) -> Arc<Self> {
        let saved = Mutex::new(None);
        Arc::new(Self { store, saved })
    }

    /// Fills a new store from `state`.
    pub(super) async fn activate(store: Store, state: Option<&Json>) -> Result<Arc<Self>, Error> {
        let part = Self::new(store);
        let Some(state) = state else {
            return Ok(part);
        };

        // Marked first, so that a cancelled activation destroys nothing.
        part.mark_saved(state.clone());
        part.store.activate(state).await.map_err(|error| {
            Error::caused(
                ErrorKind::UnreadableState,
                "stored beans cannot be read",
                error,
            )
        })?;

        *part.saved.lock() = Some(Saved {
            stored: state.clone(),
            unchanged: part.passivate()?,
        });
        Ok(part)
    }

    /// Whether `stored` is what it was last activated from or saved as.
    pub(super) fn is_at(&self, stored: Option<&Json>) -> bool {
        self.saved.lock().as_ref().map(|it| &it.stored) == stored
    }

    /// Whether a request holds it, besides its session.
    pub(super) fn is_in_use(self: &Arc<Self>) -> bool {
        Arc::strong_count(self) > 1
    }

    /// Its state, if that needs saving.
    pub(super) fn change(&self) -> Result<Option<Json>, Error> {
        if self.store.is_empty() {
            return Ok(None);
        }

        let state = self.passivate()?;
        let is_unchanged = (self.saved.lock().as_ref()).is_some_and(|it| it.unchanged == state);
        Ok((!is_unchanged).then_some(state))
    }

    fn passivate(&self) -> Result<Json, Error> {
        let state = self.store.passivate();
        state.map_err(|error| {
            Error::caused(ErrorKind::UnsavableState, "beans cannot be saved", error)
        })
    }

    pub(super) fn mark_saved(&self, state: Json) {
        *self.saved.lock() = Some(Saved {
            stored: state.clone(),
            unchanged: state,
        });
    }

    /// Notes that the store has it no longer, so that its last holder destroys it.
    pub(super) fn mark_ended(&self) {
        *self.saved.lock() = None;
    }

    /// Lets go, and waits for the destruction if that begins now.
    pub(super) async fn release(self: Arc<Self>) {
        let store = self.store.clone();
        drop(self);
        store.release().await;
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        if self.saved.get_mut().is_some() {
            self.store.discard();
        }
    }
}
