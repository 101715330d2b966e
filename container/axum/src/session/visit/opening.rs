//! Finds the session and the conversation that a request asks for.
//!
//! That happens before the handler runs, since a bean may be reached by a call that cannot wait.

use std::sync::{Arc, OnceLock};

use axum::http::Request;
use cdi::{ConversationScoped, SessionScoped};
use tower_sessions::session::Id;

use super::{Terms, Visit};
use crate::conversation::{self, Control, propagation};
use crate::error::{Error, ErrorKind};
use crate::head::{RequestHead, cookie};
use crate::session::clock::{Moment, Retries};
use crate::session::handle::{Session, Standing};
use crate::session::live::{Live, Locked, busy, ended};
use crate::session::part::Part;
use crate::session::registry::Registry;
use crate::session::state::State;
use crate::session::store::Kind;
use crate::session::turns::{Hold, Ticket};

/// The session and the conversation that a request names.
pub(crate) struct Wanted {
    id: Option<Id>,
    cid: Option<String>,
}

impl Wanted {
    /// Nothing, if it names neither.
    pub(crate) fn by<B>(request: &Request<B>, registry: &Registry) -> Option<Self> {
        let cookie = cookie(request.headers(), registry.settings.cookie.name());
        let id = cookie.and_then(|id| id.parse().ok());
        let cid = request.uri().query().and_then(propagation::requested);
        (id.is_some() || cid.is_some()).then_some(Self { id, cid })
    }
}

impl Visit {
    /// Opens the visit that a request has asked for.
    pub(crate) async fn open(
        registry: &Arc<Registry>,
        head: &RequestHead,
        wanted: Wanted,
    ) -> Result<Arc<Self>, Error> {
        let id = wanted.id.ok_or_else(conversation::nonexistent)?;
        let mut visit = Self::new(Session::new(registry), Some(head.clone()));
        match wanted.cid {
            Some(cid) => visit.open_conversation(id, &cid).await?,
            None => visit.open_session(id).await,
        }
        Ok(Arc::new(visit))
    }

    /// Another visit for a request that has been answered, to what that request left.
    pub(crate) async fn resume(session: &Session, head: &RequestHead) -> Result<Self, Error> {
        let mut retries = Retries::within(session.registry().settings.session_wait);
        while !std::mem::take(&mut session.view().is_answered) {
            if !retries.again().await {
                return Err(busy());
            }
        }

        let mut visit = Self::new(session.clone(), Some(head.clone()));
        let cid = session.view().conversation.clone();
        let Some(live) = session.live() else {
            return Ok(visit);
        };
        match visit.enter(live.id, cid.as_deref()).await {
            Ok(true) => Ok(visit),
            Ok(false) => Err(ended()),
            Err(error) => Err(error),
        }
    }

    /// It does not fail, since the request may never use its session.
    pub(super) async fn open_session(&mut self, id: Id) {
        if let Err(error) = self.enter(id, None).await {
            self.session.stand(match error.kind() {
                ErrorKind::UnreadableState => Standing::Unreadable(error),
                _ => Standing::Unavailable(error),
            });
        }
    }

    async fn open_conversation(&mut self, id: Id, cid: &str) -> Result<(), Error> {
        match self.enter(id, Some(cid)).await {
            Ok(true) => Ok(()),
            Ok(false) => Err(conversation::nonexistent()),
            Err(error) if error.kind() == ErrorKind::UnreadableState => {
                self.session.stand(Standing::Unreadable(error));
                self.session.note_use();
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn attend(&mut self, id: Id) -> Arc<Live> {
        let presence = self.registry().attend(id);
        Arc::clone(&self.stay.get_mut().presence.insert(presence).live)
    }

    /// Tells whether there is such a session.
    async fn enter(&mut self, id: Id, cid: Option<&str>) -> Result<bool, Error> {
        let live = self.attend(id);
        let wait = self.registry().settings.conversation_wait;
        let conversation_deadline = Moment::after(wait);
        if let Some(cid) = cid {
            self.stay.get_mut().turn = Some(live.roster.turn(cid, wait).await?);
        }

        let Some(mut locked) = self.find(&live).await? else {
            return Ok(false);
        };
        if self.registry().kind() == Kind::Database {
            self.queue(&mut locked, cid).await?;
            locked = self.await_turn(locked, cid, conversation_deadline).await?;
        }

        // Constructors may read the attributes.
        self.session.stand(Standing::Found(Arc::clone(&live)));
        let beans = self.activate_beans(&locked).await;
        let timeout = self.registry().settings.conversation_timeout;
        self.control = Arc::new(Control::new(&live.roster, None, timeout));
        if let Some(cid) = cid {
            self.join(&locked, cid, &beans).await?;
        }

        self.beans = OnceLock::from(beans);
        Ok(true)
    }

    async fn find(&mut self, live: &Arc<Live>) -> Result<Option<Locked>, Error> {
        let mut retries = Retries::within(self.registry().settings.session_wait);
        let (mut locked, record) = loop {
            let mut locked = live.lock().await?;
            match locked.read().await {
                Ok(record) => break (locked, record),
                Err(error) if error.kind() != ErrorKind::BusySession => return Err(error),
                Err(error) => {
                    drop(locked);
                    retries.again().await.then_some(()).ok_or(error)?;
                }
            }
        };

        if live.local.lock().state == State::Renewed {
            // It came during the login. A new session's cookie would replace that of the login.
            return Err(ended());
        }
        if record.is_none() || live.local.lock().has_expired() {
            return Ok(None);
        }

        // To come with the new id proves that the client has it.
        locked.retire_predecessor().await?;

        if let Some(presence) = &mut self.stay.get_mut().presence {
            presence.set_request(true);
        }
        Ok(Some(locked))
    }

    /// Queues for both turns in one write, so that no two requests wait for each other.
    async fn queue(&mut self, locked: &mut Locked, cid: Option<&str>) -> Result<(), Error> {
        let registry = self.session.registry();
        let stay = self.stay.get_mut();
        let beans = &*stay.beans_hold.insert(Hold::new());
        let conversation = cid.map(|_| &*stay.conversation_hold.insert(Hold::new()));

        let holds = [(None, Some(beans)), (cid, conversation)];
        let holds = || holds.iter().filter_map(|&(part, hold)| Some((part, hold?)));
        (locked.live.local.lock().holds).extend(holds().map(|(_, it)| Arc::downgrade(it)));

        let queueing = locked.update(|record| {
            for (part, hold) in holds() {
                let ticket = Ticket(registry.serial());
                (record.turns).join(registry.backend.process, part, hold, ticket);
            }
            Ok(())
        });
        queueing.await
    }

    /// A request whose turn at the beans does not come runs without, since it may not need one.
    async fn await_turn(
        &mut self,
        mut locked: Locked,
        cid: Option<&str>,
        conversation_deadline: Moment,
    ) -> Result<Locked, Error> {
        let (live, settings) = (Arc::clone(&locked.live), &self.session.registry().settings);
        let beans_deadline = Moment::after(settings.session_wait);
        let mut retries = Retries::within(settings.session_wait.max(settings.conversation_wait));

        loop {
            let (tickets, record) = (self.tickets(), live.record());
            let has_beans = tickets.are_granted(&record, None);
            let has_conversation = cid.is_none() || tickets.are_granted(&record, cid);

            if !has_conversation && conversation_deadline.has_passed() {
                return Err(conversation::busy());
            }
            if has_conversation && (has_beans || beans_deadline.has_passed()) {
                // Its turn is renewed only once it uses the beans.
                let hold = &mut self.stay.get_mut().beans_hold;
                hold.take_if(|_| !has_beans);
                hold.iter().for_each(|it| it.set_renewed(false));
                return Ok(locked);
            }

            drop(locked);
            retries.again().await;
            locked = live.lock().await?;
            locked.read().await?.ok_or_else(ended)?;
        }
    }

    async fn activate_beans(&self, locked: &Locked) -> Arc<Part> {
        let (live, record) = (&locked.live, locked.live.record());
        let state = record.context.as_ref();
        let is_private = self.repeats_stopped_login(live);
        if !is_private && let Some(part) = shared(live.local.lock().beans.as_ref(), state) {
            return part;
        }

        let part = Part::new(self.registry().new_store::<SessionScoped>());
        let activation = part.of(self.registry(), live).activate(state);
        let part = self.session.around(self.head.clone(), activation).await;
        if is_private {
            return part;
        }

        let sound = part.damage.is_none().then(|| Arc::clone(&part));
        let outdated = std::mem::replace(&mut live.local.lock().beans, sound);
        drop(outdated);
        part
    }

    /// The constructors of the conversation may use `beans`.
    async fn join(&mut self, locked: &Locked, cid: &str, beans: &Part) -> Result<(), Error> {
        let (live, record) = (&locked.live, locked.live.record());
        let saved = record.conversations.get(cid);
        let saved = saved.filter(|it| !it.expires.has_passed());
        let saved = saved.ok_or_else(conversation::nonexistent)?;
        self.control = Arc::new(Control::new(&live.roster, Some(cid), saved.timeout.into()));

        let state = saved.context.as_ref();
        let is_private = self.repeats_stopped_login(live);
        let known = shared(live.local.lock().conversations.get(cid), state).filter(|_| !is_private);
        let store = match &known {
            Some(part) => part.store.clone(),
            None => self.registry().new_store::<ConversationScoped>(),
        };
        store.set_conversation(Arc::<Control>::clone(&self.control));

        let part = match known {
            Some(part) => part,
            None => {
                let part = Part::new(store).of(self.registry(), live);
                let activation = beans.store.scope(part.activate(state));
                self.session.around(self.head.clone(), activation).await
            }
        };
        if part.damage.is_none() && !is_private {
            let outdated = (live.local.lock().conversations).insert(cid.to_owned(), part.clone());
            drop(outdated);
        }

        self.begin_use(&part);
        self.session.view().conversation = Some(cid.to_owned());
        self.conversation = OnceLock::from(part);
        self.stay.get_mut().joined = Some(Terms {
            id: cid.to_owned(),
            timeout: saved.timeout,
            expires: saved.expires,
        });
        Ok(())
    }
}

/// The instances that a session has, if they are at `state` and one more request may have them.
fn shared(part: Option<&Arc<Part>>, state: Option<&serde_json::Value>) -> Option<Arc<Part>> {
    let is_in_use = Arc::strong_count(part?) > 1;
    (part.filter(|it| it.is_at(state) && it.is_sharable(is_in_use))).cloned()
}
