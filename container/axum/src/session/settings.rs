//! The settings of sessions and conversations.

use std::time::Duration;

use tower_sessions::cookie::{Cookie, SameSite};

use crate::limit::DESTROY_TIMEOUT;

#[derive(Debug)]
pub(crate) struct Settings {
    /// All but the value.
    pub(crate) cookie: Cookie<'static>,
    pub(crate) session_timeout: Duration,
    pub(crate) session_wait: Duration,
    pub(crate) session_limit: usize,
    pub(crate) conversation_timeout: Duration,
    pub(crate) conversation_wait: Duration,
    pub(crate) conversation_limit: usize,
    pub(crate) store_timeout: Duration,
    pub(crate) destroy_timeout: Duration,
    pub(crate) shutdown_timeout: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        let cookie = Cookie::build("cdi-session")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(true)
            .path("/");

        Self {
            cookie: cookie.build(),
            session_timeout: Duration::from_mins(30),
            session_wait: Duration::from_secs(5),
            session_limit: 100_000,
            conversation_timeout: Duration::from_mins(10),
            conversation_wait: Duration::from_secs(1),
            conversation_limit: 32,
            store_timeout: Duration::from_secs(5),
            destroy_timeout: DESTROY_TIMEOUT,
            shutdown_timeout: Duration::from_secs(10),
        }
    }
}
