//! The stored form of a session, which every later release must read.
//!
//! Times are milliseconds, since the Unix epoch but for `timeout`. Each `context` is what
//! `Store::passivate` gives, and has a version of its own.
//!
//! ```json
//! {"version": 2, "expires": 1800000000000, "attributes": {"theme": "dark"}, "context": null,
//!  "conversations": {"a1": {"timeout": 600000, "expires": 1800000000000, "context": null}},
//!  "turns": [{"process": 81, "ticket": 4, "conversation": "a1", "until": 1799999000000}],
//!  "renewal": {"process": 81, "until": 1799999000000}, "predecessor": "uTq4Vd0kWcB3hZ1yNf7xRg"}
//! ```
//!
//! The last three are there only while a request needs them. Version 1 has none of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::clock::{Moment, Timeout};
use super::turns::{Process, Turns};
use crate::error::{Error, ErrorKind};

const VERSION: u64 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(super) expires: Moment,
    pub(super) attributes: BTreeMap<String, Json>,
    pub(super) context: Option<Json>,
    pub(super) conversations: BTreeMap<String, SavedConversation>,
    #[serde(default, skip_serializing_if = "Turns::is_empty")]
    pub(super) turns: Turns,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) renewal: Option<Renewal>,
    /// The id that it was copied from, for as long as that record may be there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) predecessor: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedConversation {
    pub(super) timeout: Timeout,
    pub(super) expires: Moment,
    pub(super) context: Option<Json>,
}

/// The session has been copied to a new id. Its process removes this record once the client has
/// that id, or takes the mark back if the client has left. Others wait for either. After `until`
/// the mark is void in a database, and elsewhere the record counts as gone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Renewal {
    pub(super) process: Process,
    pub(super) until: Moment,
}

impl Record {
    pub(super) fn read(document: Json) -> Result<Self, Error> {
        let version = &document["version"];
        if !matches!(version.as_u64(), Some(1..=VERSION)) {
            let reason = format!("it has version {version}, and this program reads 1 to {VERSION}");
            return Err(unreadable(reason));
        }
        serde_json::from_value(document).map_err(unreadable)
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

    /// Whether a request would find the same in both.
    pub(super) fn has_content_of(&self, other: &Self) -> bool {
        self.attributes == other.attributes
            && self.context == other.context
            && self.conversations == other.conversations
    }
}

pub(super) fn unreadable(cause: impl Into<cdi::BoxError>) -> Error {
    let message = "the stored session cannot be read";
    Error::caused(ErrorKind::UnreadableState, message, cause)
}
