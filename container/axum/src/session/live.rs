//! A session as this process has it: how it follows its record, and how it ends.

use std::collections::BTreeMap;
use std::sync::Arc;

use cdi::{Container, ConversationScoped, RequestScoped, SessionScoped};
use parking_lot::Mutex;
use tokio::sync::{Mutex as AsyncMutex, MutexGuard};
use tower_sessions::session::Id;

use super::archive::{Archive, GRACE};
use super::attributes::Attributes;
use super::part::Part;
use super::record::{Moment, SavedConversation, SavedSession};
use super::settings::Settings;
use crate::conversation::Roster;
use crate::error::Error;

/// What the sessions of one layer share.
pub(super) struct Backend {
    pub(super) container: Container,
    pub(super) archive: Archive,
    pub(super) settings: Settings,
}

pub(super) struct Live {
    pub(super) attributes: Mutex<Attributes>,
    pub(super) roster: Arc<Roster>,
    state: AsyncMutex<State>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// Its first request is under way.
    New,
    Stored(Id),
    Ended,
}

pub(super) struct State {
    pub(super) status: Status,
    pub(super) expires: Moment,
    /// When the record next needs a look, for something that expires.
    pub(super) due: Moment,
    pub(super) beans: Option<Arc<Part>>,
    pub(super) conversations: BTreeMap<String, Arc<Part>>,
}

/// A session whose record no one else in this process reads or writes.
pub(super) struct Locked<'a> {
    pub(super) backend: &'a Backend,
    pub(super) live: &'a Live,
    pub(super) state: MutexGuard<'a, State>,
}

impl Live {
    pub(super) fn new(backend: &Backend, status: Status) -> Arc<Self> {
        Arc::new(Self {
            attributes: Mutex::default(),
            roster: Arc::new(Roster::new(backend.settings.conversation_limit)),
            state: AsyncMutex::new(State {
                status,
                expires: Moment::default(),
                due: Moment::default(),
                beans: None,
                conversations: BTreeMap::new(),
            }),
        })
    }

    pub(super) async fn lock<'a>(&'a self, backend: &'a Backend) -> Locked<'a> {
        Locked {
            backend,
            live: self,
            state: self.state.lock().await,
        }
    }

    /// Whether something may have expired. One that is locked has to wait for the next time.
    pub(super) fn is_due(&self) -> bool {
        (self.state.try_lock()).is_ok_and(|state| state.due.has_passed())
    }
}

impl Locked<'_> {
    /// Reads the record. Without one, the session has ended.
    pub(super) async fn load(&mut self) -> Result<Option<SavedSession>, Error> {
        let Status::Stored(id) = self.state.status else {
            return Ok(None);
        };

        let saved = self.backend.archive.load(id).await?;
        match &saved {
            Some(saved) => self.follow(saved),
            // The store let it lapse, as when this process was suspended for long.
            None if self.state.expires.plus(GRACE).has_passed() => self.destroy().await,
            // Another process ended it, and destroyed the beans there.
            None => self.forget(),
        }
        Ok(saved)
    }

    /// Takes on what the record says, and drops the instances that it has outdated.
    pub(super) fn follow(&mut self, saved: &SavedSession) {
        self.live.attributes.lock().stored = saved.attributes.clone();
        self.live.roster.set_stored(saved.conversations.keys());

        let state = &mut *self.state;
        (state.expires, state.due) = (saved.expires, saved.next_expiry());
        (state.beans).take_if(|beans| !beans.is_at(saved.context.as_ref()));
        state.conversations.retain(|id, part| {
            (saved.conversations.get(id)).is_some_and(|it| part.is_at(it.context.as_ref()))
        });
    }

    /// A session does not expire under a request.
    pub(super) fn has_expired(&self) -> bool {
        self.state.expires.has_passed() && !self.state.beans.as_ref().is_some_and(Part::is_in_use)
    }

    /// The session's own instances.
    pub(super) async fn beans(&mut self, saved: &SavedSession) -> Result<Arc<Part>, Error> {
        if let Some(beans) = &self.state.beans {
            return Ok(Arc::clone(beans));
        }

        let store = self.backend.container.new_store::<SessionScoped>();
        let beans = Part::activate(store, saved.context.as_ref()).await?;
        Ok(Arc::clone(self.state.beans.insert(beans)))
    }

    /// The instances of a conversation, whose constructors may use `beans`.
    pub(super) async fn conversation(
        &mut self,
        id: &str,
        saved: &SavedConversation,
        beans: &Part,
    ) -> Result<Arc<Part>, Error> {
        if let Some(part) = self.state.conversations.get(id) {
            return Ok(Arc::clone(part));
        }

        let store = self.backend.container.new_store::<ConversationScoped>();
        let part = Part::activate(store, saved.context.as_ref());
        let part = beans.store.scope(part).await?;
        (self.state.conversations).insert(id.to_owned(), Arc::clone(&part));
        Ok(part)
    }

    /// Ends whatever has expired.
    pub(super) async fn sweep(&mut self) -> Result<(), Error> {
        let (Some(saved), Status::Stored(id)) = (self.load().await?, self.state.status) else {
            return Ok(());
        };
        if self.has_expired() {
            return self.end(&saved).await;
        }

        let resident = &self.state.conversations;
        let mut kept = saved.clone();
        kept.conversations.retain(|id, conversation| {
            !conversation.expires.has_passed() || resident.get(id).is_some_and(Part::is_in_use)
        });
        if kept.conversations.len() == saved.conversations.len() {
            return Ok(());
        }

        self.backend.archive.save(id, &kept).await?;
        let is_expired = |id: &str| !kept.conversations.contains_key(id);
        self.revive(&saved, is_expired).await;
        self.destroy_conversations(is_expired).await;
        self.follow(&kept);
        Ok(())
    }

    /// Deletes the record, which is `saved`, and destroys what it had.
    pub(super) async fn end(&mut self, saved: &SavedSession) -> Result<(), Error> {
        if let Status::Stored(id) = self.state.status {
            self.backend.archive.delete(id).await?;
        }
        self.revive(saved, |_| true).await;
        self.destroy().await;
        Ok(())
    }

    /// Activates the beans and some conversations, so that they can be destroyed.
    async fn revive(&mut self, saved: &SavedSession, is_wanted: impl Fn(&str) -> bool) {
        let report = |error| tracing::error!("beans have ended without `pre_destroy`: {error:#}");
        let beans = match self.beans(saved).await {
            Ok(beans) => beans,
            Err(error) => return report(error),
        };

        for (id, conversation) in &saved.conversations {
            if is_wanted(id)
                && let Err(error) = self.conversation(id, conversation, &beans).await
            {
                report(error);
            }
        }
    }

    async fn destroy_conversations(&mut self, is_over: impl Fn(&str) -> bool) {
        let state = &mut *self.state;
        let over: Vec<_> = (state.conversations.extract_if(.., |id, _| is_over(id))).collect();

        for (_, part) in over {
            part.mark_ended();
            match &state.beans {
                Some(beans) => beans.store.scope(part.release()).await,
                None => part.release().await,
            }
        }
    }

    /// Destroys the instances, each part as soon as no request uses it.
    async fn destroy(&mut self) {
        self.destroy_conversations(|_| true).await;
        if let Some(beans) = self.state.beans.take() {
            beans.mark_ended();
            beans.release().await;
        }
        self.state.status = Status::Ended;
    }

    /// Ends it in this process alone.
    pub(super) fn forget(&mut self) {
        self.state.conversations.clear();
        self.state.beans = None;
        self.state.status = Status::Ended;
    }
}

impl Backend {
    /// Runs `work` in a request context, for the callbacks that it may cause. The context has no
    /// events unless a bean is created in it.
    pub(super) fn in_request<F: Future>(
        &self,
        work: F,
    ) -> impl Future<Output = F::Output> + use<F> {
        self.container.new_store::<RequestScoped>().scope(work)
    }
}
