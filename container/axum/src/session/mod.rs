//! Sessions.
//!
//! The store has the truth: one record for each session, with its conversations. A process keeps
//! instances of the beans, which its requests share, for as long as the record is what they were
//! made from. Three rules decide who may change a record:
//!
//! | Rule | Decides between | In |
//! |---|---|---|
//! | The session's state gives leave to write | a login, a logout and the other requests | `state` |
//! | A process waits for its turn | processes that share a database | `turns` |
//! | A write changes only what its writer changed, and only if nobody else has | all, whatever became of their turns | `merge` |
//!
//! From the bottom: `record` is the stored form and `store` keeps it. `part` is a set of instances,
//! `sharing` is who has those, `live` is one session in this process, and `registry` has them all.
//! `handle` is what beans see, `visit` is the use that one request makes of it, and `upkeep` is what
//! happens without requests.

mod clock;
mod ending;
mod handle;
mod live;
mod merge;
mod part;
mod record;
mod registry;
mod settings;
mod sharing;
#[cfg(test)]
mod simulation;
mod state;
mod store;
mod turns;
mod upkeep;
mod visit;

pub use self::handle::Session;
pub(crate) use self::registry::Registry;
pub(crate) use self::settings::Settings;
#[cfg(any(feature = "postgres", feature = "sqlite"))]
pub use self::store::SessionDatabase;
pub(crate) use self::store::{Records, TowerRecords};
pub(crate) use self::visit::{Occasion, Receipt, Visit, Wanted};
