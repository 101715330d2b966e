//! Conversations, apart from how they are stored.

mod control;
pub(crate) mod propagation;
mod roster;

pub(crate) use self::control::{Control, LongRunning};
pub(crate) use self::roster::{Roster, Turn};
use crate::error::{Error, ErrorKind};

pub(crate) fn nonexistent() -> Error {
    let message = "this conversation does not exist, or has ended";
    Error::new(ErrorKind::NonexistentConversation, message)
}

pub(crate) fn busy() -> Error {
    let message = "another request is using this conversation";
    Error::new(ErrorKind::BusyConversation, message)
}

pub(crate) fn too_many(limit: usize) -> Error {
    let message = format!("a session may have at most {limit} conversations");
    Error::new(ErrorKind::TooManyConversations, message)
}
