//! The session, as beans and handlers see it.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tower_sessions::session::Id;

use super::live::Live;
use crate::error::{Error, ErrorKind};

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
    live: Arc<Live>,
    id: Option<Id>,
    fate: Mutex<Fate>,
}

/// What is to happen to the session when the request ends. A later variant overrules an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Continue,
    RenewId,
    Invalidate,
}

impl Session {
    pub(super) fn new(live: Arc<Live>, id: Option<Id>) -> Self {
        let fate = Mutex::new(Fate::Continue);
        Self(Arc::new(Inner { live, id, fate }))
    }

    pub(super) fn live(&self) -> &Arc<Live> {
        &self.0.live
    }

    pub(super) fn fate(&self) -> Fate {
        *self.0.fate.lock()
    }

    fn decide(&self, fate: Fate) {
        let mut decided = self.0.fate.lock();
        *decided = fate.max(*decided);
    }

    /// The id that the request came with, or none if it came without a session. It is as secret
    /// as a password.
    pub fn id(&self) -> Option<String> {
        self.0.id.map(|id| id.to_string())
    }

    /// Whether the request came without one.
    pub(super) fn is_new(&self) -> bool {
        self.0.id.is_none()
    }

    /// Gives the session a new id when this request ends, which only this client learns. Call it
    /// at login, so that an id that someone else knew is worthless afterwards.
    pub fn renew_id(&self) {
        self.decide(Fate::RenewId);
    }

    /// Ends the session when this request ends. Its conversations and beans are destroyed once no
    /// other request uses them.
    pub fn invalidate(&self) {
        self.decide(Fate::Invalidate);
    }

    /// The attribute `key`. It is an error if that is not a `T`.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Error> {
        let value = self.live().attributes.lock().get(key).cloned();
        value
            .map(serde_json::from_value)
            .transpose()
            .map_err(|error| {
                let message = format!("the session attribute `{key}` cannot be read");
                Error::caused(ErrorKind::UnreadableState, message, error)
            })
    }

    /// Sets the attribute `key`, which other requests of the session see at once.
    pub fn insert(&self, key: &str, value: impl Serialize) -> Result<(), Error> {
        let value = serde_json::to_value(value).map_err(|error| {
            let message = format!("the session attribute `{key}` cannot be saved");
            Error::caused(ErrorKind::UnsavableState, message, error)
        })?;
        self.live().attributes.lock().set(key, Some(value));
        Ok(())
    }

    /// Removes the attribute `key`.
    pub fn remove(&self, key: &str) {
        self.live().attributes.lock().set(key, None);
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}
