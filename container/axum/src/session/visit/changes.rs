//! What a visit has changed, and how that goes into a record.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{Terms, Visit};
use crate::conversation::{self, LongRunning};
use crate::error::Error;
use crate::session::clock::Timeout;
use crate::session::handle::{Edits, Fate};
use crate::session::live::{Live, busy, ended};
use crate::session::part::Part;
use crate::session::record::{Record, SavedConversation};
use crate::session::turns::{Hold, Process, Ticket};

pub(super) struct Changes {
    attributes: Edits,
    beans: Option<(Arc<Part>, Json)>,
    /// The conversation that the visit found, and the one that it leaves.
    joined: Option<Terms>,
    kept: Option<LongRunning>,
    conversation: Option<(Arc<Part>, Json)>,
}

/// The places of a visit in the queue of its session.
#[derive(Clone, Copy)]
pub(super) struct Tickets {
    process: Process,
    beans: Option<Ticket>,
    conversation: Option<Ticket>,
}

impl Tickets {
    pub(super) fn are_granted(self, record: &Record, conversation: Option<&str>) -> bool {
        let ticket = conversation.map_or(self.beans, |_| self.conversation);
        record.turns.is_granted(self.process, conversation, ticket)
    }
}

impl Visit {
    pub(super) fn tickets(&self) -> Tickets {
        let stay = self.stay.lock();
        Tickets {
            process: self.registry().backend.process,
            beans: stay.beans_hold.as_deref().map(Hold::ticket),
            conversation: stay.conversation_hold.as_deref().map(Hold::ticket),
        }
    }

    /// No other request may be saving meanwhile: what that one writes would count as unchanged.
    pub(super) fn changes(&self) -> Result<Changes, Error> {
        let change = |part: Option<&Arc<Part>>| match part {
            Some(part) => Ok(part.change()?.map(|state| (Arc::clone(part), state))),
            None => Ok::<_, Error>(None),
        };

        // A login leaves behind what cannot be read, whether or not it has used the beans.
        let is_login = self.session.view().fate == Fate::RenewId;
        let damaged = (self.beans.get()).filter(|it| is_login && it.damage.is_some());
        let beans = change(self.used_beans().or(damaged))?;

        // After the snapshot, which may hold what that login wrote.
        if self.is_shut_out() {
            return Err(ended());
        }

        let kept = self.control.close();
        let conversation = change(self.conversation.get().filter(|_| kept.is_some()))?;
        let mut attributes = self.session.view().edits.clone();
        if self.session.live().is_none() {
            attributes.retain(|_, edit| edit.is_some());
        }

        Ok(Changes {
            attributes,
            beans,
            joined: self.stay.lock().joined.clone(),
            kept,
            conversation,
        })
    }

    /// Puts `changes` into `record`, and puts off its expiry if that is due.
    pub(super) fn apply(
        &self,
        changes: &Changes,
        tickets: Tickets,
        record: &mut Record,
    ) -> Result<(), Error> {
        for (key, edit) in &changes.attributes {
            match edit {
                Some(value) => record.attributes.insert(key.clone(), value.clone()),
                None => record.attributes.remove(key),
            };
        }

        if let Some((part, state)) = &changes.beans {
            if !tickets.are_granted(record, None) {
                return Err(busy());
            }
            record.context = part.merge(state, record.context.as_ref())?;
        }
        self.apply_conversation(changes, tickets, record)?;

        // Not only when it is due, so that the next requests that only read need not write.
        if self.head.is_some() && (!changes.is_empty() || self.is_expiry_due(record)) {
            record.expires = self.timeout().expiry();
        }
        Ok(())
    }

    fn apply_conversation(
        &self,
        changes: &Changes,
        tickets: Tickets,
        record: &mut Record,
    ) -> Result<(), Error> {
        let mut context = None;
        if let Some(joined) = &changes.joined {
            if !changes.alters_conversation() {
                let saved = record.conversations.get_mut(&joined.id);
                if let Some(saved) = saved.filter(|it| it.timeout.outlasts(it.expires)) {
                    saved.expires = saved.timeout.expiry();
                }
                return Ok(());
            }
            if !tickets.are_granted(record, Some(&joined.id)) {
                return Err(busy());
            }

            let saved = record.conversations.remove(&joined.id);
            context = saved.ok_or_else(conversation::nonexistent)?.context;
        }
        let Some(kept) = &changes.kept else {
            return Ok(());
        };

        // Another process may have begun one too.
        let limit = self.registry().settings.conversation_limit;
        if changes.joined.is_none() && record.conversations.len() >= limit {
            return Err(conversation::too_many(limit));
        }
        if record.conversations.contains_key(&kept.id) {
            return Err(conversation::busy());
        }

        if let Some((part, state)) = &changes.conversation {
            context = part.merge(state, context.as_ref())?;
        }
        let timeout = Timeout::from(kept.timeout);
        let saved = SavedConversation {
            timeout,
            expires: timeout.expiry(),
            context,
        };
        record.conversations.insert(kept.id.clone(), saved);
        Ok(())
    }

    pub(super) fn timeout(&self) -> Timeout {
        self.registry().settings.session_timeout.into()
    }

    /// Whether the session or its conversation would expire too early for one that is used now.
    pub(super) fn is_expiry_due(&self, record: &Record) -> bool {
        let joined = &self.stay.lock().joined;
        self.head.is_some()
            && (self.timeout().outlasts(record.expires)
                || (joined.as_ref()).is_some_and(|it| it.timeout.outlasts(it.expires)))
    }

    /// Notes that the record of `live` has `changes`.
    pub(super) fn mark_saved(&self, changes: Changes, live: &Arc<Live>) {
        // Edits that were made meanwhile stay unsaved.
        let mut view = self.session.view();
        (view.edits).retain(|key, edit| changes.attributes.get(key) != Some(edit));
        if changes.alters_conversation() {
            view.conversation = changes.kept.as_ref().map(|it| it.id.clone());
        }
        drop(view);

        for (part, state) in changes.beans.into_iter().chain(changes.conversation) {
            part.mark_saved(state);
            part.set_home(self.registry(), live);
        }

        let terms = changes.kept.map(|kept| Terms {
            timeout: kept.timeout.into(),
            expires: Timeout::from(kept.timeout).expiry(),
            id: kept.id,
        });
        let mut stay = self.stay.lock();
        match (self.conversation.get(), &changes.joined, &terms) {
            (Some(part), Some(_), None) => {
                part.mark_ended();
                stay.has_ended_conversation = true;
            }
            (Some(part), _, Some(kept)) => {
                let conversations = &mut live.local.lock().conversations;
                (conversations.entry(kept.id.clone())).or_insert_with(|| Arc::clone(part));
            }
            _ => {}
        }
        stay.joined = terms;
    }
}

impl Changes {
    fn alters_conversation(&self) -> bool {
        let before = self.joined.as_ref().map(|it| (&it.id, it.timeout));
        let after = self.kept.as_ref().map(|it| (&it.id, it.timeout.into()));
        self.conversation.is_some() || before != after
    }

    pub(super) fn is_empty(&self) -> bool {
        self.attributes.is_empty() && self.beans.is_none() && !self.alters_conversation()
    }

    /// Notes that the store failed, and may or may not have taken them.
    pub(super) fn mark_in_doubt(self) {
        for (part, state) in self.beans.into_iter().chain(self.conversation) {
            part.mark_failed(Some(state));
        }
    }
}
