//! How an intercepted call ends.

use std::any::Any;
use std::error::Error as StdError;
use std::fmt::{self, Debug, Display};

use crate::error::{Error, write_causes};

/// How a call went, as an interceptor gets it from `proceed` and passes it on.
///
/// The returned value itself stays with the call, where [`result`](crate::Invocation::result) reads
/// it. An interceptor puts something else in its place by returning [`Outcome::refuse`] or
/// [`Outcome::reply`], whether or not it proceeded. See [`Invocation`](crate::Invocation) for an example.
#[must_use = "an interceptor returns the outcome"]
pub struct Outcome {
    ending: Ending,
    is_err: bool,
}

/// How an [`attempt`](crate::Invocation::attempt) went, which see for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    /// The method returned anything but an `Err`, or an interceptor replied.
    Succeeded,
    /// The method returned an `Err`, or an interceptor refused the call.
    Failed,
}

pub(crate) enum Ending {
    Returned,
    Refused(Refused),
    Replied(Box<dyn Any + Send>),
}

impl Outcome {
    pub(super) fn returned(is_err: bool) -> Self {
        let ending = Ending::Returned;
        Self { ending, is_err }
    }

    /// Fails the call.
    ///
    /// A method that returns `Result<_, E>` gives its caller `reason` if that is an `E`, its text
    /// if `E` is `String`, and otherwise `E::from(Refused)`, which `anyhow::Error` and
    /// `Box<dyn Error>` have. Any other method cannot tell its caller, and panics.
    pub fn refuse(reason: impl Display + Send + Sync + 'static) -> Self {
        Self::refused(Refused::new(Box::new(reason), |_| None))
    }

    /// Like [`refuse`](Self::refuse), for a reason that is an error. Its causes become those of
    /// the [`Refused`], and part of the text that a `String` gets.
    ///
    /// ```
    /// use std::io;
    ///
    /// let outcome = cdi::Outcome::fail(io::Error::other("the ledger is locked"));
    /// assert!(outcome.is_err());
    /// ```
    pub fn fail<E: StdError + Send + Sync + 'static>(error: E) -> Self {
        Self::refused(Refused::of_error(error))
    }

    fn refused(refused: Refused) -> Self {
        Self {
            ending: Ending::Refused(refused),
            is_err: true,
        }
    }

    /// Ends the call with `value`, which counts as a success.
    ///
    /// The call panics unless that is of the method's return type.
    pub fn reply(value: impl Any + Send) -> Self {
        Self {
            ending: Ending::Replied(Box::new(value)),
            is_err: false,
        }
    }

    /// Whether the method returned anything but an `Err`.
    pub fn is_ok(&self) -> bool {
        !self.is_err
    }

    /// Whether the method returned an `Err`, or an interceptor refused the call.
    pub fn is_err(&self) -> bool {
        self.is_err
    }

    pub(super) fn attempt(&self) -> Attempt {
        match self.is_err {
            true => Attempt::Failed,
            false => Attempt::Succeeded,
        }
    }

    pub(super) fn ending(&self) -> &Ending {
        &self.ending
    }

    pub(crate) fn into_ending(self) -> Ending {
        self.ending
    }
}

impl Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.ending {
            Ending::Refused(refused) => Debug::fmt(refused, f),
            _ if self.is_err => f.write_str("Err"),
            _ => f.write_str("Ok"),
        }
    }
}

/// An interceptor refused a call, or the creation of the bean behind a client proxy failed. The
/// reason of the latter is a [`cdi::Error`](Error).
///
/// Implement `From<Refused>` for the error type of a method, so that it can return any refusal:
///
/// ```
/// enum PaymentError {
///     Declined,
///     Refused(cdi::Refused),
/// }
///
/// impl From<cdi::Refused> for PaymentError {
///     fn from(refused: cdi::Refused) -> Self {
///         Self::Refused(refused)
///     }
/// }
/// ```
///
/// The alternate format, `{:#}`, shows the causes too.
pub struct Refused {
    reason: Box<dyn Reason>,
    cause: Cause,
    /// Whether the reason is an [`Error`] whose source may be of the method's error type.
    is_of_creation: bool,
}

/// Finds the source of a reason.
type Cause = fn(&dyn Any) -> Option<&(dyn StdError + 'static)>;

trait Reason: Any + Display + Send + Sync {}

impl<T: Any + Display + Send + Sync> Reason for T {}

impl Refused {
    fn new(reason: Box<dyn Reason>, cause: Cause) -> Self {
        Self {
            reason,
            cause,
            is_of_creation: false,
        }
    }

    fn of_error<E: StdError + Send + Sync + 'static>(error: E) -> Self {
        Self::new(Box::new(error), |error| error.downcast_ref::<E>()?.source())
    }

    pub(super) fn of_creation(error: Error) -> Self {
        Self {
            is_of_creation: true,
            ..Self::of_error(error)
        }
    }

    /// What the interceptor gave as its reason, if that is a `T`.
    pub fn reason<T: Any>(&self) -> Option<&T> {
        self.any_reason().downcast_ref()
    }

    pub(super) fn any_reason(&self) -> &dyn Any {
        &*self.reason
    }

    /// The reason, or its text if `E` is `String`.
    pub(crate) fn into_reason<E: Any>(mut self) -> Result<E, Self> {
        if self.is_of_creation
            && let Some(error) = (&mut *self.reason as &mut dyn Any).downcast_mut::<Error>()
            && let Some(source) = error.take_source()
        {
            return Ok(source);
        }

        let reason: Box<dyn Any> = match self.reason::<E>() {
            Some(_) => self.reason,
            None => {
                let text: Box<dyn Any> = Box::new(format!("{self:#}"));
                return text.downcast().map(|text| *text).map_err(|_| self);
            }
        };
        Ok(*reason.downcast().expect("its type was just checked"))
    }
}

impl Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.reason)?;
        write_causes(self, f)
    }
}

impl Debug for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Refused({self:#})")
    }
}

impl StdError for Refused {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        (self.cause)(&*self.reason)
    }
}
