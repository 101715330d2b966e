//! `Conversation`.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::conversation_control::ConversationControl;
use crate::annotations::ConversationScoped;
use crate::container::{Container, Core};
use crate::error::{BoxError, Error, ErrorKind};

/// A handle on the active conversation.
///
/// A conversation is transient, and ends with its request, unless it is begun. Each method fails
/// where no conversation context is active.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean]
/// struct Wizard(#[inject] Conversation);
///
/// let container = Container::builder().boot_blocking()?;
/// let error = container.get::<Wizard>()?.0.begin().unwrap_err();
/// assert_eq!(error.kind(), cdi::ErrorKind::InactiveContext); // `cdi-axum` activates one
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Conversation(Container);

impl Conversation {
    pub(crate) fn new(core: &Arc<Core>) -> Self {
        Self(Container::borrowed(core))
    }

    /// Makes the conversation outlast this request, and gives its id.
    pub fn begin(&self) -> Result<String, Error> {
        self.control()?.begin(None).map_err(failed_to("begin"))
    }

    /// Like [`begin`](Self::begin), with an id of the caller's choosing.
    pub fn begin_with_id(&self, id: &str) -> Result<String, Error> {
        self.control()?.begin(Some(id)).map_err(failed_to("begin"))
    }

    /// Lets the conversation end with this request.
    pub fn end(&self) -> Result<(), Error> {
        self.control()?.end().map_err(failed_to("end"))
    }

    /// Its id, unless it is transient.
    pub fn id(&self) -> Result<Option<String>, Error> {
        Ok(self.control()?.id())
    }

    /// Whether it will end with this request.
    pub fn is_transient(&self) -> Result<bool, Error> {
        Ok(self.id()?.is_none())
    }

    /// For how long it may be left unused.
    pub fn timeout(&self) -> Result<Duration, Error> {
        Ok(self.control()?.timeout())
    }

    /// Sets for how long it may be left unused.
    pub fn set_timeout(&self, timeout: Duration) -> Result<(), Error> {
        self.control()?.set_timeout(timeout);
        Ok(())
    }

    fn control(&self) -> Result<Arc<Arc<dyn ConversationControl>>, Error> {
        let store = self.0.active_store::<ConversationScoped>();
        store.and_then(|it| it.value()).ok_or_else(|| {
            let message = "no conversation is active; there is one while a web request is served";
            Error::new(ErrorKind::InactiveContext, message)
        })
    }
}

fn failed_to(action: &str) -> impl FnOnce(BoxError) -> Error {
    move |cause| {
        let message = format!("the conversation cannot {action}");
        Error::new(ErrorKind::Conversation, message).caused_by(cause)
    }
}

impl fmt::Debug for Conversation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Conversation")
            .field(&self.id().ok().flatten())
            .finish()
    }
}
