//! Interceptors: what they see of a call, and how it passes through them.

mod argument;
mod chain;
mod invocation;
mod method;
mod outcome;
mod returns;
mod site;
mod takes;

pub use self::argument::{Argument, Content};
pub use self::chain::AroundBody;
pub(crate) use self::chain::{Chain, Interceptors, Link};
pub use self::invocation::{AsyncInvocation, Invocation, Twin};
pub(crate) use self::method::{AsyncCallee, Hold, Method};
pub(crate) use self::outcome::Ending;
pub use self::outcome::{Attempt, Outcome, Refused};
pub use self::returns::{Downcasts, Failure, Returns};
pub(crate) use self::returns::{ErrorType, NoResult};
pub(crate) use self::site::{AsyncCallSite, CallSite, Inspected, Returned, Site};
pub(crate) use self::takes::Replacements;
pub use self::takes::{Place, Takes};
