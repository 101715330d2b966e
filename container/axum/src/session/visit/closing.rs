//! The steps from the end of a handler to the end of its visit.

use std::sync::Arc;

use super::saving::Saved;
use super::{Occasion, Receipt, Stage, Visit};
use crate::error::Error;
use crate::session::part::Part;

impl Visit {
    /// Saves the visit, and with `is_last` closes it. Otherwise tasks still have it.
    pub(crate) async fn answer(self: Arc<Self>, occasion: Occasion, is_last: bool) -> Receipt {
        if is_last {
            self.destroy_transient_conversation().await;
        } else {
            self.note_task();
        }
        self.user.leave();

        let mut saved = self.save(occasion, is_last).await;
        if let Err(error) = &saved {
            self.give_up();
            self.note_stopped_login();
            if occasion == Occasion::Abandonment && error.status().is_server_error() {
                tracing::warn!("the session of an unanswered request was not saved: {error:#}");
            }
        }
        let is_cookie_due =
            matches!(saved, Ok(Saved::InPlace)) && self.is_cookie_due(occasion).await;

        self.step_back(is_last);

        // Nothing may wait between a handover and the response, so that visit is closed later.
        if is_last && !matches!(saved, Ok(Saved::UnderNewId(_))) {
            let closed = self.close().await;
            saved = saved.and_then(|saved| closed.map(|()| saved));
        }
        Receipt::new(self, saved, is_cookie_due)
    }

    /// Whether the cookie has a `Max-Age` to refresh. An id that has been renewed meanwhile must
    /// not take the place of the new one.
    async fn is_cookie_due(&self, occasion: Occasion) -> bool {
        let has_max_age = self.registry().settings.cookie.max_age().is_some();
        match self.session.live() {
            Some(live) if has_max_age && occasion == Occasion::Response => {
                let read = async { live.lock().await?.read().await };
                matches!(read.await, Ok(Some(_))) && live.local.lock().state.is_open()
            }
            _ => false,
        }
    }

    /// Lets go of what only a request may hold.
    fn step_back(&self, is_last: bool) {
        self.give_back_turns(is_last);

        let mut stay = self.stay.lock();
        stay.turn = None;
        stay.stage = if is_last {
            Stage::Settled
        } else {
            Stage::Lingering
        };
        if let Some(presence) = &mut stay.presence {
            presence.set_request(false);
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.stay.lock().stage == Stage::Closed
    }

    /// Saves what tasks have changed since the answer, and closes the visit.
    pub(crate) async fn finish(self: Arc<Self>) {
        let report = |error| tracing::error!("a change to a session was not saved: {error:#}");

        if self.stay.lock().stage != Stage::Settled {
            self.destroy_transient_conversation().await;
            self.user.leave();

            let saving = self
                .registry()
                .insist(|| self.save(Occasion::Afterwards, true));
            if let Err(error) = saving.await {
                self.give_up();
                report(error);
            }
        }
        _ = self.close().await.map_err(report);
    }

    /// Before the save, since its callbacks may change the session. One that the record has is
    /// destroyed only once it is out of that, so that a failed save cannot bring it back.
    async fn destroy_transient_conversation(self: &Arc<Self>) {
        if self.control.close_if_transient() && self.stay.lock().joined.is_none() {
            self.destroy(self.conversation.get()).await;
        }
    }

    /// Tells whether there was anything to destroy.
    async fn destroy(self: &Arc<Self>, part: Option<&Arc<Part>>) -> bool {
        let Some(part) = part.filter(|it| !it.store.is_destroyed()) else {
            return false;
        };
        Box::pin(self.scope(async { part.store.destroy().await })).await;
        true
    }

    async fn close(self: &Arc<Self>) -> Result<(), Error> {
        let (is_joined, has_ended) = {
            let stay = self.stay.lock();
            (stay.joined.is_some(), stay.has_ended_conversation)
        };

        let mut saved = Ok(());
        if !is_joined && self.destroy(self.conversation.get()).await && has_ended {
            saved = self.save(Occasion::Afterwards, true).await.map(drop);
        }
        if saved.is_err() {
            self.give_up();
        }
        let own = self.used.get().and_then(Option::as_ref);
        self.destroy(own.filter(|it| !it.is_stored())).await;
        self.destroy(self.orphaned_beans()).await;

        self.give_back_turns(true);
        let presence = {
            let mut stay = self.stay.lock();
            stay.stage = Stage::Closed;
            stay.presence.take()
        };
        if let Some(presence) = presence {
            presence.leave(self.head.clone()).await;
        }
        saved
    }

    /// Its instances, if neither the store nor another request will ever have them.
    fn orphaned_beans(&self) -> Option<&Arc<Part>> {
        let beans = self.beans.get().filter(|it| !it.is_stored())?;

        if let Some(live) = self.session.live() {
            let is_last = Arc::strong_count(beans) == 2 && !beans.is_sharable(false);
            (live.local.lock().beans).take_if(|it| is_last && Arc::ptr_eq(it, beans));
        }
        (Arc::strong_count(beans) == 1).then_some(beans)
    }
}

/// One that is dropped while it opens, or outside a runtime, still has to free its session.
impl Drop for Visit {
    fn drop(&mut self) {
        if self.head.is_some() && self.stay.get_mut().stage == Stage::Serving {
            self.session.note_answer();
        }
    }
}
