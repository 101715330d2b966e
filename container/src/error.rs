//! What can go wrong once a container is running.

use std::any::Any;
use std::error::Error as StdError;
use std::fmt;

use cdi_rules::Code;

/// Any error, as the container keeps those of constructors, producers and observers.
pub type BoxError = Box<dyn StdError + Send + Sync>;

/// A lookup, a creation, the delivery of an event or what an interceptor asked for failed.
///
/// If the program's own code failed, its error is the [`source`](StdError::source); one that does
/// not convert into a [`BoxError`] is kept as text. The alternate format, `{:#}`, shows the whole
/// chain.
///
/// ```
/// use cdi::{Container, ErrorKind};
///
/// let container = Container::builder().boot_blocking()?;
/// let error = container.get::<String>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Unsatisfied);
/// assert_eq!(error.code(), Some("unsatisfied-dependency"));
/// assert!(format!("{error:?}").starts_with("error[unsatisfied-dependency]: no bean for"));
/// # Ok::<(), cdi::BootError>(())
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    source: Option<Box<dyn Report>>,
}

/// Something that holds an error, as a `BoxError` and an `anyhow::Error` do.
pub trait Report: AsRef<dyn StdError + Send + Sync> + Any + Send + Sync {}

impl<T: AsRef<dyn StdError + Send + Sync> + Send + Sync + 'static> Report for T {}

/// An error of the program's, whose type can be told without knowing that it is an error.
struct Typed<E>(E);

impl<E: StdError + Send + Sync + 'static> AsRef<dyn StdError + Send + Sync> for Typed<E> {
    fn as_ref(&self) -> &(dyn StdError + Send + Sync + 'static) {
        &self.0
    }
}

/// What kind of thing an [`Error`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No bean matches a lookup.
    Unsatisfied,
    /// Several beans match a lookup that takes one.
    Ambiguous,
    /// The bean needs a proxy, or has interceptors or decorators, and the type can have none.
    Unproxyable,
    /// The context of the bean's scope is not active.
    InactiveContext,
    /// The bean's creation is async, and the caller is not.
    WouldBlock,
    /// The bean was asked for by something that its own creation waits for.
    Circular,
    /// A constructor, producer or callback failed.
    Creation,
    /// An observer failed.
    Observer,
    /// The state of a bean could not be saved, loaded or shown.
    Serialization,
    /// A conversation could not be begun or ended.
    Conversation,
    /// The container has shut down.
    ShutDown,
    /// An interceptor cannot proceed again.
    Unrepeatable,
    /// An interceptor cannot replace an argument with that value.
    Argument,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            source: None,
        }))
    }

    pub(crate) fn caused_by(mut self, source: impl Into<BoxError>) -> Self {
        self.0.source = Some(Box::new(source.into()));
        self
    }

    /// The failure of the program's own code, which [`Self::explain`] has yet to place.
    pub(crate) fn of_program(source: impl Into<BoxError>) -> Self {
        Self::new(ErrorKind::Creation, String::new()).caused_by(source)
    }

    /// Like [`Self::of_program`]. Turning an `anyhow::Error` into a `BoxError` would hide the type
    /// of the error in it.
    pub(crate) fn of_report(report: impl Report) -> Self {
        let mut error = Self::new(ErrorKind::Creation, String::new());
        error.0.source = Some(Box::new(report));
        error
    }

    /// Like [`Self::of_program`], and [`Self::take_source`] gives it back.
    pub(crate) fn of_error(error: impl StdError + Send + Sync + 'static) -> Self {
        Self::of_report(Typed(error))
    }

    /// The error of the program's own code, if it is an `E`.
    pub(crate) fn take_source<E: Any>(&mut self) -> Option<E> {
        let source: Box<dyn Any> =
            (self.0.source).take_if(|it| (&**it as &dyn Any).is::<Typed<E>>())?;
        source.downcast::<Typed<E>>().ok().map(|it| it.0)
    }

    /// Says where the program's own code failed. An error that already says so stays as it is.
    #[cold]
    pub(crate) fn explain(mut self, kind: ErrorKind, message: impl FnOnce() -> String) -> Self {
        if self.0.message.is_empty() {
            (self.0.kind, self.0.message) = (kind, message());
        }
        self
    }

    #[cold]
    pub(crate) fn shut_down() -> Self {
        Self::new(ErrorKind::ShutDown, "the container has shut down")
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The code that `cdi-lint` gives a lookup which fails in this way.
    ///
    /// `Debug` starts with it, so that it shows when the error is unwrapped or returned from `main`.
    pub fn code(&self) -> Option<&'static str> {
        let code = match self.0.kind {
            ErrorKind::Unsatisfied => Code::UnsatisfiedDependency,
            ErrorKind::Ambiguous => Code::AmbiguousDependency,
            ErrorKind::Unproxyable => Code::UnproxyableDependency,
            ErrorKind::WouldBlock => Code::AsyncDependency,
            _ => return None,
        };
        Some(code.name())
    }

    /// The first error of type `E` among the causes, such as the one that an observer returned.
    pub fn cause_of_type<E: StdError + 'static>(&self) -> Option<&E> {
        causes(self).find_map(|cause| cause.downcast_ref())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        write_causes(self, f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code() {
            Some(code) => write!(f, "error[{code}]: {self:#}"),
            None => write!(f, "{:?}: {self:#}", self.0.kind),
        }
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.0.source.as_deref()?.as_ref())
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
