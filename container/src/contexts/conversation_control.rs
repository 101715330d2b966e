//! What stands behind a conversation.

use std::time::Duration;

use crate::error::BoxError;

/// One conversation, as a web integration implements it. It attaches this with
/// [`Store::set_conversation`](crate::context::Store::set_conversation).
pub trait ConversationControl: Send + Sync + 'static {
    /// Makes it long-running, under `id` or a new id, and gives that id.
    fn begin(&self, id: Option<&str>) -> Result<String, BoxError>;

    /// Makes it transient again.
    fn end(&self) -> Result<(), BoxError>;

    /// Its id, while it is long-running.
    fn id(&self) -> Option<String>;

    /// For how long it may be left unused.
    fn timeout(&self) -> Duration;

    /// Sets for how long it may be left unused.
    fn set_timeout(&self, timeout: Duration);
}
