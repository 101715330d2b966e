//! The stored form of a session, which every later release must read.
//!
//! It is the value of the key `cdi` in the record. Times are milliseconds, since the Unix epoch
//! for `expires`. Each `context` is what `Store::passivate` gives, and has a version of its own.
//!
//! ```json
//! {"version": 1, "expires": 1800000000000, "attributes": {"theme": "dark"}, "context": null,
//!  "conversations": {"a1": {"timeout": 600000, "expires": 1800000000000, "context": null}}}
//! ```

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::error::{Error, ErrorKind};

const VERSION: u64 = 1;

/// Longer timeouts are cut to this, so that every store can hold the date.
const CENTURY: Duration = Duration::from_hours(100 * 365 * 24);

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct SavedSession {
    pub(super) expires: Moment,
    pub(super) attributes: BTreeMap<String, Json>,
    pub(super) context: Option<Json>,
    pub(super) conversations: BTreeMap<String, SavedConversation>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SavedConversation {
    pub(super) timeout: Timeout,
    pub(super) expires: Moment,
    pub(super) context: Option<Json>,
}

impl SavedSession {
    pub(super) fn read(document: Json) -> Result<Self, Error> {
        let unreadable = "the stored session cannot be read";
        let version = &document["version"];
        if *version != VERSION {
            let reason = format!("it has version {version}, and this program reads {VERSION}");
            return Err(Error::caused(
                ErrorKind::UnreadableState,
                unreadable,
                reason,
            ));
        }
        serde_json::from_value(document)
            .map_err(|error| Error::caused(ErrorKind::UnreadableState, unreadable, error))
    }

    pub(super) fn write(&self) -> Json {
        let mut document = json!(self);
        document["version"] = VERSION.into();
        document
    }

    /// When it, or one of its conversations, is the next to expire.
    pub(super) fn next_expiry(&self) -> Moment {
        let conversations = self.conversations.values().map(|it| it.expires);
        conversations.fold(self.expires, Moment::min)
    }
}

/// A time that processes can agree on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Moment(u64);

impl Moment {
    fn after(milliseconds: u64) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self((now.as_millis() as u64).saturating_add(milliseconds))
    }

    pub(super) fn plus(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(Timeout::from(duration).0))
    }

    pub(super) fn has_passed(self) -> bool {
        self <= Self::after(0)
    }

    pub(super) fn since_epoch(self) -> Duration {
        Duration::from_millis(self.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Timeout(u64);

impl Timeout {
    /// When something that is used now expires. It is a sixteenth late, so that the next uses
    /// need not write to the store.
    pub(super) fn expiry(self) -> Moment {
        Moment::after(self.0.saturating_add(self.0 / 16))
    }

    /// Whether `expires` is too early for something that is used now.
    pub(super) fn outlasts(self, expires: Moment) -> bool {
        expires < Moment::after(self.0)
    }
}

impl From<Duration> for Timeout {
    fn from(duration: Duration) -> Self {
        Self(duration.min(CENTURY).as_millis() as u64)
    }
}

impl From<Timeout> for Duration {
    fn from(timeout: Timeout) -> Self {
        Self::from_millis(timeout.0)
    }
}
