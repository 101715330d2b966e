//! How an intercepted call ends.

use std::any::Any;
use std::error::Error as StdError;
use std::fmt::{self, Debug, Display};

use crate::error::write_causes;

/// How a call went, as an interceptor gets it from `proceed` and passes it on.
///
/// The returned value itself stays with the caller. An interceptor puts something else in its
/// place by returning [`Outcome::refuse`] or [`Outcome::reply`], whether or not it proceeded.
/// See [`Invocation`](crate::Invocation) for an example.
#[must_use = "an interceptor returns the outcome"]
pub struct Outcome {
    ending: Ending,
    is_err: bool,
}

pub(crate) enum Ending {
    Returned,
    Refused(Refused),
    Replied(Box<dyn Any + Send>),
}

impl Outcome {
    pub(crate) fn returned(is_err: bool) -> Self {
        let ending = Ending::Returned;
        Self { ending, is_err }
    }

    /// Fails the call.
    ///
    /// A method that returns `Result<_, E>` gives its caller `reason` if that is an `E`, its text
    /// if `E` is `String`, and otherwise `E::from(Refused)`, which `anyhow::Error` and
    /// `Box<dyn Error>` have. Any other method cannot tell its caller, and panics.
    pub fn refuse(reason: impl Display + Send + Sync + 'static) -> Self {
        Self::refused(Box::new(reason), |_| None)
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
        Self::refused(Box::new(error), |error| error.downcast_ref::<E>()?.source())
    }

    fn refused(reason: Box<dyn Reason>, cause: Cause) -> Self {
        Self {
            ending: Ending::Refused(Refused { reason, cause }),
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

/// An interceptor refused a call.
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
}

/// Finds the source of a reason.
type Cause = fn(&dyn Any) -> Option<&(dyn StdError + 'static)>;

trait Reason: Any + Display + Send + Sync {}

impl<T: Any + Display + Send + Sync> Reason for T {}

impl Refused {
    /// What the interceptor gave as its reason, if that is a `T`.
    pub fn reason<T: Any>(&self) -> Option<&T> {
        (&*self.reason as &dyn Any).downcast_ref()
    }

    /// The reason, or its text if `E` is `String`.
    pub(crate) fn into_reason<E: Any>(self) -> Result<E, Self> {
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
