//! Writes what a request changed into the record, and leaves the rest as the store has it.

use std::sync::Arc;

use serde_json::Value as Json;
use tower_sessions::session::Id;

use super::attributes::Edits;
use super::live::{Locked, Status};
use super::part::Part;
use super::record::{Moment, SavedConversation, SavedSession, Timeout};
use crate::error::Error;

/// How a request leaves its session.
pub(super) struct Outcome<'a> {
    pub(super) beans: &'a Arc<Part>,
    pub(super) resumed: Option<Resumed<'a>>,
    pub(super) kept: Option<Kept<'a>>,
    pub(super) renews_id: bool,
}

/// The conversation that the request found.
pub(super) struct Resumed<'a> {
    pub(super) id: &'a str,
    pub(super) timeout: Timeout,
    pub(super) expires: Moment,
}

/// The conversation that the request leaves.
pub(super) struct Kept<'a> {
    pub(super) id: &'a str,
    pub(super) timeout: Timeout,
    pub(super) part: &'a Arc<Part>,
}

/// The states that differ from those last saved.
struct Changes {
    beans: Option<Json>,
    conversation: Option<Json>,
    attributes: Edits,
}

impl<'a> Outcome<'a> {
    /// One that has no conversation.
    pub(super) fn of(beans: &'a Arc<Part>) -> Self {
        Self {
            beans,
            resumed: None,
            kept: None,
            renews_id: false,
        }
    }

    fn alters_conversations(&self) -> bool {
        match (&self.resumed, &self.kept) {
            (Some(before), Some(after)) => {
                (before.id, before.timeout) != (after.id, after.timeout)
                    || after.timeout.outlasts(before.expires)
            }
            (before, after) => before.is_some() || after.is_some(),
        }
    }

    fn apply(&self, changes: &Changes, saved: &mut SavedSession) {
        changes.attributes.apply(&mut saved.attributes);
        if changes.beans.is_some() {
            saved.context.clone_from(&changes.beans);
        }

        let resumed = self.resumed.as_ref();
        let before = resumed.and_then(|it| saved.conversations.remove(it.id));
        let has_ended_elsewhere = |id| before.is_none() && resumed.is_some_and(|it| it.id == id);

        if let Some(kept) = self.kept.as_ref().filter(|it| !has_ended_elsewhere(it.id)) {
            let conversation = SavedConversation {
                timeout: kept.timeout,
                expires: kept.timeout.expiry(),
                context: (changes.conversation.clone()).or_else(|| before?.context),
            };
            saved.conversations.insert(kept.id.to_owned(), conversation);
        }
    }
}

impl Locked<'_> {
    /// Saves the session if it has changed or needs a later expiry. Gives its id if that is new.
    pub(super) async fn save(&mut self, outcome: &Outcome<'_>) -> Result<Option<Id>, Error> {
        let changes = Changes {
            beans: outcome.beans.change()?,
            conversation: (outcome.kept.as_ref()).map_or(Ok(None), |it| it.part.change())?,
            attributes: self.live.attributes.lock().unsaved.clone(),
        };
        if !self.needs_writing(outcome, &changes) {
            return Ok(None);
        }

        // Read again, since another process may have changed other parts, or ended the session.
        let saved = match self.state.status {
            Status::New => Some(SavedSession::default()),
            _ => self.load().await?,
        };
        let Some(mut saved) = saved else {
            return Ok(None);
        };
        outcome.apply(&changes, &mut saved);
        saved.expires = self.timeout().expiry();

        let new_id = self.write(&saved, outcome.renews_id).await?;
        self.mark_saved(outcome, changes);
        self.follow(&saved);
        Ok(new_id)
    }

    fn timeout(&self) -> Timeout {
        self.backend.settings.session_timeout.into()
    }

    fn needs_writing(&self, outcome: &Outcome<'_>, changes: &Changes) -> bool {
        let is_stored = matches!(self.state.status, Status::Stored(_));

        changes.beans.is_some()
            || changes.conversation.is_some()
            || !changes.attributes.is_empty()
            || outcome.alters_conversations()
            || is_stored && (outcome.renews_id || self.timeout().outlasts(self.state.expires))
    }

    async fn write(&mut self, saved: &SavedSession, renews_id: bool) -> Result<Option<Id>, Error> {
        let archive = &self.backend.archive;
        if let (Status::Stored(id), false) = (self.state.status, renews_id) {
            return archive.save(id, saved).await.map(|()| None);
        }

        let new_id = archive.create(saved).await?;
        if let Status::Stored(old_id) = self.state.status {
            archive.delete(old_id).await?;
        }
        self.state.status = Status::Stored(new_id);
        Ok(Some(new_id))
    }

    fn mark_saved(&mut self, outcome: &Outcome<'_>, changes: Changes) {
        self.live.attributes.lock().mark_saved(&changes.attributes);
        if let Some(state) = changes.beans {
            outcome.beans.mark_saved(state);
        }
        (self.state.beans).get_or_insert_with(|| Arc::clone(outcome.beans));

        if let Some(kept) = &outcome.kept {
            if let Some(state) = changes.conversation {
                kept.part.mark_saved(state);
            }
            (self.state.conversations).insert(kept.id.to_owned(), Arc::clone(kept.part));
        }
    }

    /// Drops what could not be saved, so that the next request finds what the store has.
    pub(super) fn revert(&mut self, conversation: Option<&str>) {
        self.live.attributes.lock().unsaved = Edits::default();
        self.state.beans = None;
        if let Some(id) = conversation {
            self.state.conversations.remove(id);
        }
    }
}
