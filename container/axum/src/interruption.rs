//! Ends a handler with an error, from code that has no way to return one.

use std::any::Any;
use std::panic::resume_unwind;

use crate::error::{DroppedRejection, Error};

struct Interruption(Error);

/// Unwinds without the message of a panic. It returns only in a program that cannot unwind.
pub(crate) fn unwind(error: Error) {
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(Interruption(error)));
    }
}

/// The error behind a panic that was just caught. Any other panic goes on.
#[cold]
pub(crate) fn cause_of(panic: Box<dyn Any + Send>, known: Option<&Error>) -> Error {
    let panic = match panic.downcast::<Interruption>() {
        Ok(interruption) => return interruption.0,
        Err(panic) => panic,
    };

    let dropped = DroppedRejection::take().filter(|it| it.is_in_panic);
    let cause = dropped.map(DroppedRejection::into_error);
    (cause.or_else(|| known.cloned())).unwrap_or_else(|| resume_unwind(panic))
}
