//! The running container: it follows the plan to make, keep and destroy instances.
//!
//! Its files refer to each other, because what they describe is recursive. Generated code is
//! called with [`Arguments`], an [`Invocation`] or a [`Route`]. Each of those leads to the
//! [`Core`], to get more beans, and the core holds the [`Recipes`] that point to that code. To cut
//! this loop would take a dynamic call for each argument, or a type parameter on every declaration.
//!
//! So the loop is kept in here. What the core only reads, such as the plan, is in a layer before
//! this one; what only calls the core, such as a proxy or a handle, is in one after it.

pub(crate) mod active;
mod arguments;
mod carried;
mod chain;
mod code;
mod core;
mod creation;
mod delivery;
mod dependents;
mod errand;
mod invocation;
mod job;
mod latch;
mod ledger;
mod lender;
mod literal;
mod loans;
mod maker;
pub(crate) mod patience;
mod recipes;
mod residents;
mod route;
mod run;
mod shelf;
mod shortcuts;
mod storage;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::Origin;
pub(crate) use self::carried::Carried;
pub use self::chain::AroundBody;
pub(crate) use self::chain::{Chain, Link};
pub use self::code::Body;
pub(crate) use self::code::Code;
pub(crate) use self::core::Core;
pub(crate) use self::delivery::{Deferrals, Delivery};
pub(crate) use self::dependents::Dependents;
pub use self::errand::Destruction;
pub use self::invocation::{AsyncInvocation, Invocation, Twin};
pub(crate) use self::ledger::{Dormant, SavedDependents};
pub(crate) use self::lender::Lender;
pub use self::literal::{Direct, Literal, Made, erased};
pub(crate) use self::maker::Maker;
pub(crate) use self::recipes::{
    Disposal, FacadePlan, MethodPlan, Reaction, Recipe, Recipes, Routine, Wrapping,
};
pub use self::route::Proxying;
pub(crate) use self::route::{Client, Destination, Facade, Route};
pub(crate) use self::run::{Mode, Run};
pub(crate) use self::storage::{
    Holder, LazyStorages, Stage, Storage, StorageSource, StorageSources,
};
