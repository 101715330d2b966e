//! A call that has no result, and perhaps no way to say so but a panic.

use super::Proxy;
use crate::contexts::active;
use crate::error::{Error, ErrorKind};
use crate::interception::{Interceptors, NoResult, Returns};

/// What the caller gets if a client proxy has no instance to call.
///
/// A failed creation is like a refusal. A call outside its context is a bug, and panics.
#[cold]
pub fn without_instance<T: ?Sized, R>(proxy: &Proxy<T>, returns: &Returns<R>, error: Error) -> R {
    if matches!(
        error.kind(),
        ErrorKind::InactiveContext | ErrorKind::ShutDown
    ) {
        panic!("{error:#}");
    }
    let failed = returns.failed_creation(error, &proxy.target.core.plan);
    failed.unwrap_or_else(|refused| active::fail(&refused))
}

#[cold]
pub(super) fn without_result(reason: NoResult, around: Interceptors<'_>) -> ! {
    let call = around.call_name();
    match reason {
        NoResult::Foreign => panic!("an interceptor of `{call}` gave the outcome of another call"),
        NoResult::Mistyped(ty) => panic!("an interceptor replied to `{call}` with no `{ty}`"),
        NoResult::Refused(refused) => {
            active::before_panic(&refused);
            panic!(
                "an interceptor refused `{call}`: {refused:#}; to get that as an error, return a \
                 `Result` whose error type is `From<cdi::Refused>`"
            )
        }
    }
}
