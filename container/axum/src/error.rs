//! What can go wrong while a request is served, and the responses that say so.

use std::cell::Cell;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cdi::BoxError;

/// A request could not be served.
///
/// As a response it is a line of plain text. A server error is logged, and the client learns
/// nothing of its cause. To answer differently, look for it with [`Error::of`] in a middleware
/// around the layer:
///
/// ```
/// use axum::response::{IntoResponse, Redirect, Response};
/// use axum::{Router, middleware};
/// use cdi_axum::{CdiLayer, Error, ErrorKind};
///
/// async fn recover(response: Response) -> Response {
///     match Error::of(&response).map(Error::kind) {
///         Some(ErrorKind::NonexistentConversation) => Redirect::to("/").into_response(),
///         _ => response,
///     }
/// }
///
/// # let container = cdi::Container::builder().boot_blocking()?;
/// let app: Router = Router::new()
///     .layer(CdiLayer::new(&container))
///     .layer(middleware::map_response(recover));
/// # Ok::<(), cdi::BootError>(())
/// ```
#[derive(Clone)]
pub struct Error(Arc<Details>);

struct Details {
    kind: ErrorKind,
    status: StatusCode,
    message: String,
    source: Option<BoxError>,
}

thread_local! {
    static DROPPED: Cell<Option<DroppedRejection>> = const { Cell::new(None) };
}

/// A rejection that the application has let go of. Nothing else is left of one that has been
/// turned into the text of a panic or of another error.
pub(crate) struct DroppedRejection {
    details: Arc<Details>,
    pub(crate) is_in_panic: bool,
}

impl DroppedRejection {
    /// The last one on this thread, which is then forgotten.
    pub(crate) fn take() -> Option<Self> {
        DROPPED.try_with(Cell::take).ok()?
    }

    pub(crate) fn into_error(self) -> Error {
        Error(self.details)
    }
}

impl Drop for Error {
    fn drop(&mut self) {
        if self.kind() == ErrorKind::Rejected {
            let dropped = DroppedRejection {
                details: Arc::clone(&self.0),
                is_in_panic: std::thread::panicking(),
            };
            _ = DROPPED.try_with(|it| it.set(Some(dropped)));
        }
    }
}

/// What kind of thing an [`Error`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The container failed, for instance because a producer did. Status 500.
    Container,
    /// No [`CdiLayer`](crate::CdiLayer) wraps the route. Status 500.
    MissingLayer,
    /// The session store failed, or took too long. Status 503.
    SessionStore,
    /// The stored state of the session or conversation cannot be read. It is left as it is, unless
    /// the request signs in or out. Status 500.
    UnreadableState,
    /// A bean or an attribute of the session cannot be serialized. Status 500.
    UnsavableState,
    /// The session has no conversation with this `cid`, or no longer. Status 404.
    NonexistentConversation,
    /// Another request is using the conversation. Status 409.
    BusyConversation,
    /// The session has as many conversations as it may. Status 429.
    TooManyConversations,
    /// A template could not be rendered. Status 500.
    Template,
    /// The application turned the request away, with [`Error::reject`].
    Rejected,
    /// The request's changes were not saved, since a login or another process had the session for
    /// too long. Status 409.
    BusySession,
    /// The request's changes were not saved, since another changed the same field of a bean on
    /// other instances. Status 409.
    SessionConflict,
    /// The session ended or got a new id while the request was under way. Status 409.
    SessionEnded,
    /// The default store has as many sessions as it may. Status 503.
    TooManySessions,
}

impl ErrorKind {
    fn usual_status(self) -> StatusCode {
        match self {
            Self::Rejected => StatusCode::BAD_REQUEST,
            Self::NonexistentConversation => StatusCode::NOT_FOUND,
            Self::BusyConversation
            | Self::BusySession
            | Self::SessionConflict
            | Self::SessionEnded => StatusCode::CONFLICT,
            Self::TooManyConversations => StatusCode::TOO_MANY_REQUESTS,
            Self::SessionStore | Self::TooManySessions => StatusCode::SERVICE_UNAVAILABLE,
            Self::Container
            | Self::MissingLayer
            | Self::UnreadableState
            | Self::UnsavableState
            | Self::Template => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::with_source(kind, message.into(), None)
    }

    pub(crate) fn caused(
        kind: ErrorKind,
        message: impl Into<String>,
        source: impl Into<BoxError>,
    ) -> Self {
        Self::with_source(kind, message.into(), Some(source.into()))
    }

    fn with_source(kind: ErrorKind, message: String, source: Option<BoxError>) -> Self {
        Self(Arc::new(Details {
            kind,
            status: kind.usual_status(),
            message,
            source,
        }))
    }

    /// For a producer or constructor that finds fault with the request, such as a missing
    /// parameter or login. It is the response of any handler that needed the bean, also if that
    /// reached it through a proxy or [`Current::get`](cdi::Current::get), which have to unwind.
    pub fn reject(status: StatusCode, message: impl Into<String>) -> Self {
        Self(Arc::new(Details {
            kind: ErrorKind::Rejected,
            status,
            message: message.into(),
            source: None,
        }))
    }

    /// The error that `response` was made from, if any.
    pub fn of<B>(response: &Response<B>) -> Option<&Self> {
        response.extensions().get()
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The status of its response.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The one that the container has wrapped in `error`.
    pub(crate) fn within<'a>(error: &'a (dyn StdError + 'static)) -> Option<&'a Self> {
        let own = |it: &'a (dyn StdError + 'static)| {
            (it.downcast_ref()).or_else(|| it.downcast_ref::<cdi::Refused>()?.reason())
        };
        own(error).or_else(|| causes(error).find_map(own))
    }

    /// Whether it is no fault of the program, so that no panic need report it.
    pub(crate) fn is_meant_for_client(&self) -> bool {
        self.kind() == ErrorKind::Rejected || self.status() != StatusCode::INTERNAL_SERVER_ERROR
    }

    /// The first error of type `E` among the causes, such as the one that a producer returned.
    pub fn cause_of_type<E: StdError + 'static>(&self) -> Option<&E> {
        causes(self).find_map(|cause| cause.downcast_ref())
    }
}

/// An error of this crate that passed through the container, as that of `Conversation::begin`
/// does, comes out as itself.
impl From<cdi::Error> for Error {
    fn from(error: cdi::Error) -> Self {
        match Self::within(&error) {
            Some(own) => own.clone(),
            None => Self::caused(ErrorKind::Container, "the container failed", error),
        }
    }
}

/// So a method that returns this type can pass on what a proxy or an interceptor refuses it with.
impl From<cdi::Refused> for Error {
    fn from(refused: cdi::Refused) -> Self {
        match Self::within(&refused) {
            Some(own) => own.clone(),
            None => Self::caused(ErrorKind::Container, "a call was refused", refused),
        }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let status = self.status();
        let text = if status.is_server_error() {
            tracing::error!("{self:#}");
            status.canonical_reason().unwrap_or_default().to_owned()
        } else {
            self.to_string()
        };

        let mut response = (status, text).into_response();
        response.extensions_mut().insert(self);
        response
    }
}

/// The alternate format, `{:#}`, shows the causes too.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        write_causes(self, f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self:#}", self.kind())
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

fn causes(error: &dyn StdError) -> impl Iterator<Item = &(dyn StdError + 'static)> {
    std::iter::successors(error.source(), |&cause| cause.source())
}

/// What the alternate format, `{:#}`, adds to the message of `error`.
pub(crate) fn write_causes(error: &dyn StdError, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if !f.alternate() {
        return Ok(());
    }
    causes(error).try_for_each(|cause| write!(f, ": {cause}"))
}
