//! The running container: it follows the plan to make, keep and destroy instances.

pub(crate) mod active;
mod arguments;
mod core;
mod creation;
mod delivery;
mod dependents;
mod errand;
mod job;
mod latch;
mod lender;
mod loans;
mod maker;
mod residents;
mod run;
mod shelf;
mod shortcuts;
mod storage;

pub use self::arguments::Arguments;
pub(crate) use self::arguments::Origin;
pub(crate) use self::core::Core;
pub(crate) use self::delivery::{Deferrals, Delivery};
pub(crate) use self::dependents::{Dependents, Restoring};
pub use self::errand::Destruction;
pub(crate) use self::lender::Lender;
pub(crate) use self::maker::Maker;
pub(crate) use self::run::{Mode, Run};
pub(crate) use self::storage::{Holder, Stage, Storage};
