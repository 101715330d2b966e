//! What an interceptor sees of a call, and the chain that leads the call through it.

mod argument;
mod chain;
mod invocation;
mod outcome;

pub use self::argument::{Argument, Content};
pub use self::chain::AroundBody;
pub(crate) use self::chain::{AsyncCallSite, CallSite, Chain, Inspect, Inspected, Link};
pub use self::invocation::{AsyncInvocation, Invocation, Twin};
pub(crate) use self::outcome::Ending;
pub use self::outcome::{Outcome, Refused};
