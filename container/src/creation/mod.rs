//! Creates instances with their dependents, and destroys them.
//!
//! There is one way, which a [`Creator`] goes: `contextual` finds or claims the instance in a
//! context, and `construction` makes one step by step. `plain` is the fast path, for beans that
//! need only the call of their constructor.

mod arguments;
mod claims;
mod code;
mod construction;
mod contextual;
mod creator;
mod dependents;
mod driver;
mod injected_call;
mod latch;
mod lookup_dependents;
mod plain;
mod program;
mod proxy_target;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::Origin;
pub(crate) use self::claims::{Claim, Waits};
pub(crate) use self::code::Code;
pub use self::code::{Body, Constructor};
pub(crate) use self::creator::{Creator, Injection};
pub(crate) use self::dependents::Dependents;
pub(crate) use self::driver::{Creation, Mode};
pub(crate) use self::injected_call::InjectedCall;
pub(crate) use self::latch::Latch;
pub(crate) use self::lookup_dependents::{LookedUp, LookupDependents};
pub use self::plain::Upcast;
pub(crate) use self::program::{
    Disposer, FacadePlan, InjectedFunction, Lifecycle, MethodPlan, ObserverMethod, Program,
    Wrapping,
};
pub use self::proxy_target::Proxying;
pub(crate) use self::proxy_target::{AnyProxy, Client, ProxyKind, ProxyTarget};
