//! The use that one request makes of a session and a conversation.
//!
//! A visit is opened, gives the handler its contexts, and is saved before the answer. If tasks
//! still have it then, it is saved again when the last of them ends. After that it closes.

mod changes;
mod chores;
mod closing;
mod handover;
mod opening;
mod privacy;
mod receipt;
mod saving;

use std::sync::{Arc, OnceLock};

use cdi::context::Store;
use parking_lot::Mutex;

pub(crate) use self::opening::Wanted;
pub(crate) use self::receipt::Receipt;
use super::clock::{Moment, Timeout};
use super::handle::{Session, Standing};
use super::live::ended;
use super::part::Part;
use super::registry::{Presence, Registry};
use super::sharing::User;
use super::turns::Hold;
use crate::conversation::{Control, Roster, Turn};
use crate::error::{Error, ErrorKind};
use crate::head::RequestHead;

pub(crate) struct Visit {
    /// None for a chore, which does not put off the session's expiry.
    head: Option<RequestHead>,
    control: Arc<Control>,
    // Before `beans`, so that it is dropped first.
    conversation: OnceLock<Arc<Part>>,
    /// The instances that the session had for it.
    beans: OnceLock<Arc<Part>>,
    /// Set once it uses the session's beans: to those that a login has in their place, if any.
    used: OnceLock<Option<Arc<Part>>>,
    /// What it gets in place of instances that a login has shut it out of. A proxy has no way to
    /// fail but to panic, and nothing of these is saved.
    stand_in_beans: OnceLock<Store>,
    stand_in_conversation: OnceLock<Store>,
    user: Arc<User>,
    // After the parts, whose dependents see the session as they are destroyed.
    pub(crate) session: Session,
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
    /// What it stood on before a login, for the parts that it has from there.
    former: Standing,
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
            user: User::new(session.writer()),
            session,
            head,
            conversation: OnceLock::new(),
            beans: OnceLock::new(),
            used: OnceLock::new(),
            stand_in_beans: OnceLock::new(),
            stand_in_conversation: OnceLock::new(),
            stay: Mutex::default(),
        }
    }

    fn registry(&self) -> &Arc<Registry> {
        self.session.registry()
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
