//! What interceptors can make of a method's return type.

use std::any::{Any, type_name};

use crate::container::Core;
use crate::interception::{Chain, Ending, Outcome, Refused};

/// Turns a refusal into an `Err`, if its reason is of the error type.
pub(crate) type Reject<R> = fn(Refused) -> Result<R, Refused>;

/// Turns a reply into an `R`, if it is one.
type Adopt<R> = fn(Box<dyn Any + Send>) -> Option<R>;

/// What the probes found out about the return type `R`.
pub struct Returns<R> {
    /// Whether a result is an `Err`.
    pub is_err: fn(&R) -> bool,
    /// Turns any refusal into an `Err`.
    pub convert: Option<fn(Refused) -> R>,
    /// Turns a refusal into an `Err`, if its reason is of the error type.
    pub reject: Option<Reject<R>>,
    /// Set if `R` has no lifetimes.
    pub adopt: Option<Adopt<R>>,
}

/// Downcasts a reply.
pub fn adopt<R: Any>(reply: Box<dyn Any + Send>) -> Option<R> {
    Some(*reply.downcast().ok()?)
}

impl Returns<()> {
    /// For a method that returns nothing.
    pub const UNIT: Self = Self {
        adopt: Some(adopt),
        ..Self::OPAQUE
    };
}

impl<R> Returns<R> {
    /// For a type of which nothing is known.
    pub const OPAQUE: Self = Self {
        is_err: |_| false,
        convert: None,
        reject: None,
        adopt: None,
    };

    /// What the caller gets, given what the method returned if it was reached.
    pub(super) fn conclude(
        &self,
        outcome: Outcome,
        result: Option<R>,
        core: &Core,
        chain: &Chain,
    ) -> R {
        let problem = match (outcome.into_ending(), result) {
            (Ending::Returned, Some(result)) => return result,
            (Ending::Returned, None) => Problem::Foreign,
            (Ending::Replied(reply), _) => match self.adopt.and_then(|adopt| adopt(reply)) {
                Some(result) => return result,
                None => Problem::Mistyped,
            },
            (Ending::Refused(refused), _) => match self.fail(refused) {
                Ok(result) => return result,
                Err(refused) => Problem::Refused(refused),
            },
        };
        problem.panic(core, chain, type_name::<R>())
    }

    fn fail(&self, refused: Refused) -> Result<R, Refused> {
        let rejected = match self.reject {
            Some(reject) => reject(refused),
            None => Err(refused),
        };
        match (rejected, self.convert) {
            (Err(refused), Some(convert)) => Ok(convert(refused)),
            (rejected, _) => rejected,
        }
    }
}

/// Why a call has no value for its caller.
enum Problem {
    Foreign,
    Mistyped,
    Refused(Refused),
}

impl Problem {
    #[cold]
    fn panic(self, core: &Core, chain: &Chain, returns: &str) -> ! {
        let call = format!("{}::{}", core.plan.label(chain.bean), chain.method);
        match self {
            Self::Foreign => panic!("an interceptor of `{call}` gave the outcome of another call"),
            Self::Mistyped => panic!("an interceptor replied to `{call}` with no `{returns}`"),
            Self::Refused(refused) => panic!(
                "an interceptor refused `{call}`: {refused:#}; to get that as an error, return a \
                 `Result` whose error type is `From<cdi::Refused>`"
            ),
        }
    }
}
