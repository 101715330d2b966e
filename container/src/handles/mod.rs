//! The built-in types that an injection point can have.

mod conversation;
mod current;
mod event;
mod firing;
mod instance;
mod metadata;

pub use self::conversation::Conversation;
pub use self::current::Current;
pub use self::event::Event;
pub use self::firing::{DeliveryError, Firing};
pub use self::instance::{Handle, Instance};
pub use self::metadata::{EventMetadata, InjectionPoint};
