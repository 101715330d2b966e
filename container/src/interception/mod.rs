//! What an interceptor sees of a call, and how it can end one.

mod argument;
mod chain;
mod invocation;
mod outcome;
mod site;

pub use self::argument::{Argument, Content};
pub use self::chain::AroundBody;
pub(crate) use self::chain::{Chain, Link};
pub use self::invocation::{AsyncInvocation, Invocation, Twin};
pub(crate) use self::outcome::Ending;
pub use self::outcome::{Outcome, Refused};
pub(crate) use self::site::{AsyncCallSite, CallSite, Inspect, Inspected};
