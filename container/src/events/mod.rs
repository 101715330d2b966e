//! Fires events, and delivers them to observers.

mod delivery;
mod event;
mod firing;
mod metadata;
mod transaction;

pub(crate) use self::delivery::Delivery;
pub use self::event::Event;
pub use self::firing::{DeliveryError, Firing};
pub use self::metadata::EventMetadata;
pub use self::transaction::DeferredObservers;
