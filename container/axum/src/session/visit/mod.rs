//! The use that one request makes of a session and a conversation.
//!
//! A visit is opened, gives the handler its contexts, and is saved before the answer. If tasks
//! still have it then, it is saved again when the last of them ends. After that it closes.

mod changes;
mod chores;
mod closing;
mod handover;
mod opening;
mod receipt;
mod saving;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use cdi::context::{LazyContexts, Store};
use cdi::{ConversationScoped, SessionScoped};
use parking_lot::Mutex;

pub(crate) use self::receipt::Receipt;
use super::clock::{Moment, Timeout};
use super::handle::{Session, Standing};
use super::live::ended;
use super::part::Part;
use super::registry::{Presence, Registry};
use super::turns::Hold;
use crate::conversation::{Control, Roster, Turn};
use crate::error::{Error, ErrorKind};
use crate::head::RequestHead;

pub(crate) struct Visit {
    pub(crate) session: Session,
    /// None for a chore, which does not put off the session's expiry.
    head: Option<RequestHead>,
    control: Arc<Control>,
    // Before `beans`, so that it is dropped first.
    conversation: OnceLock<Arc<Part>>,
    beans: OnceLock<Arc<Part>>,
    has_used_beans: AtomicBool,
    /// What it gets in place of instances that a login has shut it out of. A proxy has no way to
    /// fail but to panic, and nothing of this is saved.
    stand_in: OnceLock<Store>,
    stay: Mutex<Stay>,
}

/// What a visit holds, and lets go of as it ends.
#[derive(Default)]
struct Stay {
    stage: Stage,
    /// The long-running conversation, as the record has it.
    joined: Option<Terms>,
    /// Whether it has taken its conversation out of the record.
    has_ended_conversation: bool,
    /// Its right to the conversation in this process.
    turn: Option<Turn>,
    conversation_hold: Option<Arc<Hold>>,
    beans_hold: Option<Arc<Hold>>,
    // After the holds, so that it finds their turns to be given back.
    presence: Option<Presence>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Serving,
    /// It has been answered, and tasks may change more.
    Lingering,
    /// All that it changed has been saved or given up.
    Settled,
    Closed,
}

#[derive(Clone)]
struct Terms {
    id: String,
    timeout: Timeout,
    expires: Moment,
}

/// Who learns how a save went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// A client, which can be given a cookie.
    Response,
    /// Nobody: the client has left, or the handler panicked.
    Abandonment,
    /// The program or its log, after the response.
    Afterwards,
}

impl Visit {
    /// One that has no session, or none yet.
    pub(crate) fn new(session: Session, head: Option<RequestHead>) -> Self {
        let settings = &session.registry().settings;
        let roster = Arc::new(Roster::new(settings.conversation_limit));
        Self {
            control: Arc::new(Control::new(&roster, None, settings.conversation_timeout)),
            session,
            head,
            conversation: OnceLock::new(),
            beans: OnceLock::new(),
            has_used_beans: AtomicBool::new(false),
            stand_in: OnceLock::new(),
            stay: Mutex::default(),
        }
    }

    fn registry(&self) -> &Arc<Registry> {
        self.session.registry()
    }

    fn used_beans(&self) -> Option<&Arc<Part>> {
        (self.beans.get()).filter(|_| self.has_used_beans.load(Relaxed))
    }

    fn is_shut_out(&self) -> bool {
        (self.used_beans()).is_some_and(|it| it.shuts_out(self.session.writer()))
    }

    /// Why it cannot have its session.
    pub(crate) fn outage(&self) -> Option<Error> {
        match &self.session.view().standing {
            Standing::Unavailable(error) => Some(error.clone()),
            _ => None,
        }
    }

    /// Why its handler must not go on: it has used a session that it cannot have.
    pub(crate) fn halt(&self) -> Option<Error> {
        if self.is_shut_out() {
            return Some(ended());
        }
        let fault = self.session.view().fault.clone();
        fault.filter(|it| it.kind() != ErrorKind::UnreadableState)
    }

    /// Runs `work` in its contexts, but for a request context of its own.
    fn scope<F: Future>(self: &Arc<Self>, work: F) -> impl Future<Output = F::Output> + use<F> {
        let work = self.registry().container.scope_lazily(self.clone(), work);
        self.session.around(self.head.clone(), work)
    }
}

impl LazyContexts for Visit {
    fn session(&self) -> Option<&Store> {
        let new = || self.registry().new_store::<SessionScoped>();
        let beans = self.beans.get_or_init(|| Arc::new(Part::new(new())));

        if !self.has_used_beans.load(Relaxed) {
            self.session.note_use();
            self.session.note_part(beans);
            self.has_used_beans.store(true, Relaxed);

            let stay = self.stay.lock();
            if let Some(hold) = &stay.beans_hold {
                hold.set_renewed(stay.stage == Stage::Serving);
            }
        }

        if self.is_shut_out() {
            return Some(self.stand_in.get_or_init(new));
        }
        Some(&beans.store)
    }

    fn conversation(&self) -> Option<&Store> {
        let part = self.conversation.get_or_init(|| {
            let store = self.registry().new_store::<ConversationScoped>();
            store.set_conversation(Arc::<Control>::clone(&self.control));
            Arc::new(Part::new(store))
        });
        Some(&part.store)
    }
}
