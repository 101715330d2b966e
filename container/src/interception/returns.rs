//! What interceptors can make of a method's return type.

use std::any::{Any, TypeId, type_name};
use std::fmt::Debug;

use super::outcome::{Ending, Outcome, Refused};
use super::site::Returned;
use crate::erased::{mistyped, peek};
use crate::error::Error;
use crate::plan::Plan;

/// What the probes found out about the return type `R`.
pub struct Returns<R> {
    /// Whether a result is an `Err`.
    pub is_err: fn(&R) -> bool,
    /// Shows a result, if it is `Debug`.
    pub debug: fn(&R) -> Option<&dyn Debug>,
    /// Turns any refusal into an `Err`.
    pub convert: Option<fn(Refused) -> R>,
    /// Set if `R` is a `Result` without lifetimes.
    pub error: Option<ErrorType<R>>,
    /// Set if `R` has no lifetimes.
    pub downcasts: Option<Downcasts<R>>,
}

/// What the error type of `R` allows.
pub struct ErrorType<R> {
    /// That of a [`Failure`] that gives such an error.
    pub(crate) ty: TypeId,
    /// Makes an `Err` of a value of that type.
    pub(crate) wrap: Adopt<R>,
    /// Turns a refusal into an `Err`, if its reason is of that type.
    pub(crate) reject: fn(Refused) -> Result<R, Refused>,
    /// Finds the error in an `R`.
    pub(crate) find: fn(&dyn Any) -> Option<&dyn Any>,
}

type Adopt<R> = fn(Box<dyn Any + Send>) -> Option<R>;

/// A way to turn a refusal into a value of the type `ty`.
///
/// The proxy of a generic interface cannot see into its type parameters, so each impl brings these
/// along for its arguments.
pub struct Failure {
    pub(crate) ty: TypeId,
    pub(crate) make: fn(Refused) -> Result<Box<dyn Any + Send>, Refused>,
}

/// Between `R` and `Any`.
pub struct Downcasts<R> {
    ty: TypeId,
    erase: fn(&R) -> &dyn Any,
    adopt: Adopt<R>,
}

impl<R: Any> Downcasts<R> {
    /// For a type that has no lifetimes.
    pub const SOME: Option<Self> = Some(Self {
        ty: TypeId::of::<R>(),
        erase: |result| result,
        adopt: |reply| Some(*reply.downcast().ok()?),
    });
}

impl Returns<()> {
    /// For a method that returns nothing.
    pub const UNIT: Self = Self {
        debug: |result| Some(result),
        downcasts: Downcasts::SOME,
        ..Self::OPAQUE
    };
}

impl<R> Returns<R> {
    /// For a type of which nothing is known.
    pub const OPAQUE: Self = Self {
        is_err: |_| false,
        debug: |_| None,
        convert: None,
        error: None,
        downcasts: None,
    };

    pub(super) fn inspect<'a>(&self, result: &'a R) -> Returned<'a> {
        let value = self.downcasts.as_ref().map(|it| (it.erase)(result));
        Returned {
            value,
            error: value.and_then(|it| self.error_in(it)),
            debug: (self.debug)(result),
        }
    }

    pub(super) fn error_in<'a>(&self, result: &'a dyn Any) -> Option<&'a dyn Any> {
        (self.error.as_ref()?.find)(result)
    }

    /// The `Err` for a failed creation, if a refusal can be one.
    pub(crate) fn failed_creation(&self, error: Error, plan: &Plan) -> Result<R, Refused> {
        self.fail(Refused::of_creation(error), plan)
    }

    /// What the caller gets, given what the method returned if it was reached.
    pub(super) fn conclude(
        &self,
        outcome: Outcome,
        result: Option<R>,
        plan: &Plan,
    ) -> Result<R, NoResult> {
        match outcome.into_ending() {
            Ending::Returned => result.ok_or(NoResult::Foreign),
            Ending::Replied(reply) => {
                let adopted = self.downcasts.as_ref().and_then(|it| (it.adopt)(reply));
                adopted.ok_or(NoResult::Mistyped(type_name::<R>()))
            }
            Ending::Refused(refused) => self.fail(refused, plan).map_err(NoResult::Refused),
        }
    }

    fn fail(&self, refused: Refused, plan: &Plan) -> Result<R, Refused> {
        let rejected = match &self.error {
            Some(error) => (error.reject)(refused),
            None => Err(refused),
        };
        match (rejected, self.convert) {
            (Err(refused), Some(convert)) => Ok(convert(refused)),
            (Err(refused), None) => self.fail_as_argument(refused, plan),
            (rejected, _) => rejected,
        }
    }

    /// Where `R`, or its error type, is a type parameter or an associated type.
    fn fail_as_argument(&self, mut refused: Refused, plan: &Plan) -> Result<R, Refused> {
        let whole = self.downcasts.as_ref().map(|it| (it.ty, it.adopt));
        let error = self.error.as_ref().map(|it| (it.ty, it.wrap));

        for (ty, adopt) in error.into_iter().chain(whole) {
            let failures = plan.catalog.failures.iter().map(|&it| peek::<Failure>(it));
            for failure in failures.filter(|it| it.ty == ty) {
                match (failure.make)(refused) {
                    Ok(made) => return Ok(adopt(made).unwrap_or_else(|| mistyped())),
                    Err(again) => refused = again,
                }
            }
        }
        Err(refused)
    }
}

/// Why a call has no value for its caller.
pub(crate) enum NoResult {
    /// An interceptor gave the outcome of another call.
    Foreign,
    /// A reply is not of the return type, which has this name.
    Mistyped(&'static str),
    Refused(Refused),
}
