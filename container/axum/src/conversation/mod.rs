//! Conversations, apart from how they are stored.

mod control;
pub(crate) mod propagation;
mod roster;

pub(crate) use self::control::{Control, LongRunning};
pub(crate) use self::roster::{Roster, Turn};
