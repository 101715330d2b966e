//! The keys of `#[scope]`.

use crate::key::Key;

/// How the beans of a scope are reached and kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// Injected directly.
    Pseudo,
    /// Injected as a client proxy.
    Normal,
    /// Normal, and its instances may be written to storage.
    Passivating,
}

impl ScopeKind {
    /// That of a `#[scope(..)]` that `has` some keys.
    pub fn of(has: impl Fn(Key) -> bool) -> Self {
        match (has(Key::Normal), has(Key::Passivating)) {
            (_, true) => Self::Passivating,
            (true, false) => Self::Normal,
            (false, false) => Self::Pseudo,
        }
    }
}
