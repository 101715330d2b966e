//! The settings of sessions and conversations.

use std::sync::Arc;
use std::time::Duration;

use tower_sessions::SessionStore;
use tower_sessions::cookie::{Cookie, SameSite};

#[derive(Debug)]
pub(crate) struct Settings {
    /// None if sessions are in memory, and end with the container.
    pub(crate) store: Option<Arc<dyn SessionStore>>,
    /// All but the value.
    pub(crate) cookie: Cookie<'static>,
    pub(crate) session_timeout: Duration,
    pub(crate) conversation_timeout: Duration,
    pub(crate) conversation_wait: Duration,
    pub(crate) conversation_limit: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let cookie = Cookie::build("cdi-session")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(true)
            .path("/");

        Self {
            store: None,
            cookie: cookie.build(),
            session_timeout: Duration::from_mins(30),
            conversation_timeout: Duration::from_mins(10),
            conversation_wait: Duration::from_secs(1),
            conversation_limit: 32,
        }
    }
}
