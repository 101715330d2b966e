//! What `Conversation` acts on during one request.

use std::sync::Arc;
use std::time::Duration;

use cdi::BoxError;
use cdi::context::ConversationControl;
use parking_lot::Mutex;
use tower_sessions::session::Id;

use super::roster::{Claim, Roster};

const LONGEST_ID: usize = 64;
const OVER: &str = "its request is over";

pub(crate) struct Control {
    roster: Arc<Roster>,
    /// The id under which the request found it.
    resumed: Option<String>,
    state: Mutex<State>,
}

struct State {
    id: Option<String>,
    claim: Option<Claim>,
    timeout: Duration,
    is_closed: bool,
}

/// A conversation that outlasts the request.
pub(crate) struct LongRunning {
    pub(crate) id: String,
    pub(crate) timeout: Duration,
    _claim: Option<Claim>,
}

impl Control {
    pub(crate) fn new(roster: &Arc<Roster>, resumed: Option<&str>, timeout: Duration) -> Self {
        Self {
            roster: Arc::clone(roster),
            resumed: resumed.map(str::to_owned),
            state: Mutex::new(State {
                id: resumed.map(str::to_owned),
                claim: None,
                timeout,
                is_closed: false,
            }),
        }
    }

    /// Closes it if it is transient, and tells whether it is.
    pub(crate) fn close_if_transient(&self) -> bool {
        let mut state = self.state.lock();
        state.is_closed |= state.id.is_none();
        state.id.is_none()
    }

    /// Refuses any further change, such as from a task that outlives the request.
    pub(crate) fn close(&self) -> Option<LongRunning> {
        let mut state = self.state.lock();
        state.is_closed = true;

        Some(LongRunning {
            id: state.id.clone()?,
            timeout: state.timeout,
            _claim: state.claim.take(),
        })
    }
}

impl ConversationControl for Control {
    fn begin(&self, id: Option<&str>) -> Result<String, BoxError> {
        let mut state = self.state.lock();
        if state.is_closed {
            return Err(OVER.into());
        }
        if state.id.is_some() {
            return Err("it is long-running already".into());
        }

        // A random id needs no agreement between the processes that share a session.
        let id = id.map_or_else(|| Ok(Id::default().to_string()), valid_id)?;
        state.claim = Some(self.roster.claim(&id, self.resumed.as_deref())?);
        state.id = Some(id.clone());
        Ok(id)
    }

    fn end(&self) -> Result<(), BoxError> {
        let mut state = self.state.lock();
        if state.is_closed {
            return Err(OVER.into());
        }

        state.claim = None;
        state.id.take().ok_or("it is transient already")?;
        Ok(())
    }

    fn id(&self) -> Option<String> {
        self.state.lock().id.clone()
    }

    fn timeout(&self) -> Duration {
        self.state.lock().timeout
    }

    fn set_timeout(&self, timeout: Duration) {
        self.state.lock().timeout = timeout;
    }
}

/// Such an id goes into a URL as it is.
fn valid_id(id: &str) -> Result<String, String> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    if id.is_empty() || id.len() > LONGEST_ID || !id.bytes().all(is_plain) {
        return Err(format!(
            "an id has 1 to {LONGEST_ID} ASCII letters, digits, `-`, `_` or `.`, unlike {id:?}"
        ));
    }
    Ok(id.to_owned())
}
