//! The session, as beans and handlers see it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Weak};

use cdi::RequestScoped;
use cdi::context::{Store, to_state};
use parking_lot::{Mutex, MutexGuard};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use tower_sessions::session::Id;

use super::live::Live;
use super::part::Part;
use super::registry::Registry;
use super::state::Writer;
use super::visit::Visit;
use crate::error::{Error, ErrorKind};
use crate::head::RequestHead;
use crate::interruption;

/// The session of the current request. It is a request-scoped bean.
///
/// To have one creates no session. That takes a session-scoped instance, a long-running
/// conversation or an attribute.
///
/// ```
/// use cdi_axum::{Error, Inject, Session};
///
/// async fn sign_in(session: Inject<Session>) -> Result<(), Error> {
///     session.renew_id();
///     session.insert("user", "ada")
/// }
///
/// async fn sign_out(session: Inject<Session>) {
///     session.invalidate();
/// }
/// ```
#[derive(Clone)]
pub struct Session(Arc<Inner>);

struct Inner {
    registry: Arc<Registry>,
    writer: Writer,
    /// Whether it is a login that could not have its instances to itself.
    is_stopped: AtomicBool,
    view: Mutex<View>,
}

/// By key, a new value or its removal.
pub(super) type Edits = BTreeMap<String, Option<Json>>;

/// What one request knows of its session, and what it wants done to it.
#[derive(Default)]
pub(super) struct View {
    /// The id that it came with, if that names a session.
    id: Option<Id>,
    pub(super) standing: Standing,
    pub(super) edits: Edits,
    pub(super) fate: Fate,
    /// Whether it has ever called `renew_id`.
    pub(super) is_login: bool,
    /// Why what it has used is not its session.
    pub(super) fault: Option<Error>,
    /// The long-running conversation that it has left.
    pub(super) conversation: Option<String>,
    /// Whether no answer is left to save its edits, so that each has to see to that itself.
    pub(super) is_answered: bool,
    parts: Vec<Weak<Part>>,
}

#[derive(Clone, Default)]
pub(super) enum Standing {
    #[default]
    Absent,
    Found(Arc<Live>),
    /// The request runs as if it had no session, so that it can sign in or out.
    Unreadable(Error),
    /// The request runs until it uses the session.
    Unavailable(Error),
}

/// What is to happen to the session when the request ends. A later variant overrules an earlier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    #[default]
    Continue,
    RenewId,
    Invalidate,
}

impl Session {
    /// The id that the request came with, or none if it came without a session. It is as secret
    /// as a password.
    pub fn id(&self) -> Option<String> {
        self.view().id.map(|id| id.to_string())
    }

    /// Gives the session a new id when this request ends, which only this client learns. Call it
    /// at login, so that an id that someone else knew is worthless afterwards.
    ///
    /// Call it before getting the session's beans, and the login has instances that nothing under
    /// the old id can reach. Those that it has got by then, such as a handler's parameters, may be
    /// shared. Another request that uses them is cancelled. If a task may have kept one, this call
    /// unwinds, and the login is answered with [`BusySession`](ErrorKind::BusySession); it succeeds
    /// when it is sent again.
    pub fn renew_id(&self) {
        let mut view = self.view();
        (view.fate, view.is_login) = (view.fate.max(Fate::RenewId), true);
        let used: Vec<_> = view.parts.iter().filter_map(Weak::upgrade).collect();
        drop(view);

        if !used.iter().all(|it| it.sharing.reserve(self.writer())) {
            // Its next line may write who the user is.
            return interruption::unwind(self.stop());
        }

        let view = self.view();
        if let (Standing::Found(live), false) = (&view.standing, view.is_answered) {
            live.local.lock().state.begin_renewal(self.writer());
        }
        self.see_to_saving(view);
    }

    /// Ends the session when this request ends. Its conversations and beans are destroyed once no
    /// other request uses them.
    pub fn invalidate(&self) {
        let mut view = self.view();
        view.fate = Fate::Invalidate;
        self.see_to_saving(view);
    }

    /// The attribute `key`. It is an error if that is not a `T`.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        let view = self.view();
        let value = match (view.edits.get(key), &view.standing) {
            (Some(edit), _) => edit.clone(),
            (None, Standing::Found(live)) => live.record().attributes.get(key).cloned(),
            (None, Standing::Unavailable(error)) => return Err(error.clone()),
            (None, Standing::Absent | Standing::Unreadable(_)) => None,
        };
        drop(view);

        (value.map(serde_json::from_value).transpose()).map_err(|error| {
            let message = format!("the session attribute `{key}` cannot be read");
            Error::caused(ErrorKind::UnreadableState, message, error)
        })
    }

    /// Sets the attribute `key`. Other requests see it once this one has been saved.
    pub fn insert(&self, key: &str, value: impl Serialize) -> Result<(), Error> {
        let value = to_state(&value).map_err(|error| {
            let message = format!("the session attribute `{key}` cannot be saved");
            Error::caused(ErrorKind::UnsavableState, message, error)
        })?;
        self.edit(key, Some(value));
        Ok(())
    }

    /// Removes the attribute `key`.
    pub fn remove(&self, key: &str) {
        self.edit(key, None);
    }

    fn edit(&self, key: &str, value: Option<Json>) {
        let mut view = self.view();
        view.edits.insert(key.to_owned(), value);
        self.see_to_saving(view);
    }

    fn see_to_saving(&self, view: MutexGuard<'_, View>) {
        let is_answered = view.is_answered;
        drop(view);
        if is_answered {
            self.registry().spawn(Visit::save_edits(self.clone()));
        }
    }
}

impl Session {
    pub(crate) fn new(registry: &Arc<Registry>) -> Self {
        Self(Arc::new(Inner {
            registry: Arc::clone(registry),
            writer: Writer(registry.serial()),
            is_stopped: AtomicBool::new(false),
            view: Mutex::default(),
        }))
    }

    /// One that saves each edit by itself.
    pub(super) fn without_request(registry: &Arc<Registry>, live: Option<Arc<Live>>) -> Self {
        let session = Self::new(registry);
        session.stand(live.map(Standing::Found).unwrap_or_default());
        session.view().is_answered = true;
        session
    }

    pub(super) fn registry(&self) -> &Arc<Registry> {
        &self.0.registry
    }

    pub(super) fn writer(&self) -> Writer {
        self.0.writer
    }

    pub(super) fn view(&self) -> MutexGuard<'_, View> {
        self.0.view.lock()
    }

    pub(super) fn live(&self) -> Option<Arc<Live>> {
        match &self.view().standing {
            Standing::Found(live) => Some(Arc::clone(live)),
            _ => None,
        }
    }

    pub(super) fn stand(&self, standing: Standing) {
        let mut view = self.view();
        if let Standing::Found(live) = &standing {
            view.id.get_or_insert(live.id);
        }

        let former = std::mem::replace(&mut view.standing, standing);
        drop(view);
        drop(former);
    }

    /// Notes that the request depends on its session.
    pub(crate) fn note_use(&self) {
        let view = &mut *self.view();
        if let Standing::Unreadable(error) | Standing::Unavailable(error) = &view.standing {
            view.fault.get_or_insert_with(|| error.clone());
        }
    }

    /// Notes that the request has reached the instances of `part`.
    pub(super) fn note_part(&self, part: &Arc<Part>) {
        let mut view = self.view();
        view.parts.retain(|it| it.strong_count() > 0);
        view.parts.push(Arc::downgrade(part));

        if let Some(damage) = &part.damage {
            view.fault.get_or_insert_with(|| damage.clone());
        }
        let is_login = view.is_login;
        drop(view);

        if is_login && !part.sharing.reserve(self.writer()) {
            self.stop();
        }
    }

    /// Fails a login that cannot have its instances to itself.
    pub(super) fn stop(&self) -> Error {
        tracing::warn!(
            "a login was stopped, since something under the old id may hold one of its beans; \
             to avoid that, call `renew_id` before getting them"
        );
        self.0.is_stopped.store(true, SeqCst);

        let message = "something else is using this session, so sign in once more";
        let error = Error::new(ErrorKind::BusySession, message);
        self.view().fault.insert(error).clone()
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(SeqCst)
    }

    /// Notes that the request has its answer.
    pub(super) fn note_answer(&self) {
        let mut view = self.view();
        view.is_answered = true;
        if let Standing::Found(live) = &view.standing {
            live.local.lock().state.give_up_renewal(self.writer());
        }
        if !view.edits.is_empty() {
            self.see_to_saving(view);
        }
    }

    /// Runs `work` in a request context of its own, in which the callbacks that it causes find
    /// this session. That context has no events unless a bean is created in it.
    pub(super) fn around<F: Future>(
        &self,
        head: Option<RequestHead>,
        work: F,
    ) -> impl Future<Output = F::Output> + use<F> {
        self.context(head).scope(work)
    }

    /// That request context.
    pub(super) fn context(&self, head: Option<RequestHead>) -> Store {
        let request = self.registry().new_store::<RequestScoped>();
        request.set_value(self.clone());
        if let Some(head) = head {
            request.set_value(head);
        }
        request
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}
