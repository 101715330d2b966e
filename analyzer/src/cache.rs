//! State that lasts as long as a database, and on which no answer depends.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A query without inputs gives one, and so gives the same one for good.
#[derive(Default)]
pub(crate) struct Cache<T>(Mutex<T>);

impl<T> Cache<T> {
    pub(crate) fn new(state: T) -> Self {
        Self(Mutex::new(state))
    }

    /// No query may run under the lock, as it could wait for a thread that wants it.
    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> PartialEq for Cache<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
