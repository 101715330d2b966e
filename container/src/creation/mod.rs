//! Creates instances with their dependents, and destroys them.

mod arguments;
mod code;
mod construction;
mod contextual;
mod creator;
mod dependents;
mod direct;
mod driver;
mod injected_call;
mod latch;
mod lookup_cache;
mod lookup_dependents;
mod program;
mod proxy_target;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::Origin;
pub use self::code::Body;
pub(crate) use self::code::Code;
pub(crate) use self::creator::{Creator, Injection};
pub(crate) use self::dependents::Dependents;
pub use self::direct::{Direct, Literal, Made, erased};
pub(crate) use self::driver::{Claim, Creation, Mode, Waits};
pub(crate) use self::injected_call::InjectedCall;
pub(crate) use self::latch::Latch;
pub(crate) use self::lookup_cache::{Cached, LookupCache};
pub(crate) use self::lookup_dependents::{LookedUp, LookupDependents};
pub(crate) use self::program::{
    Disposer, FacadePlan, InjectedFunction, Lifecycle, MethodPlan, ObserverMethod, Program,
    Wrapping,
};
pub use self::proxy_target::Proxying;
pub(crate) use self::proxy_target::{Client, Facade, ProxyKind, ProxyTarget};
