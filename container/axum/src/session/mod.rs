//! Sessions.
//!
//! The store has the truth: one record for each session, with its conversations. A process keeps
//! the instances of the sessions that it has served, and activates them afresh whenever the record
//! says something else than it last read or wrote. Its requests share those instances, and take
//! turns only to read and write the record.

mod archive;
mod attributes;
mod handle;
mod live;
mod part;
mod record;
mod registry;
mod saving;
mod settings;
mod visit;

pub use self::handle::Session;
pub(crate) use self::registry::Registry;
pub(crate) use self::settings::Settings;
pub(crate) use self::visit::Visit;
