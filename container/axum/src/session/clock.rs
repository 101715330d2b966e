//! Times that processes can agree on, in milliseconds.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[cfg(test)]
use super::simulation::now;
use crate::limit::{CENTURY, sleep};

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(32);

#[cfg(not(test))]
fn now() -> Duration {
    let now = std::time::SystemTime::UNIX_EPOCH.elapsed();
    now.unwrap_or_default()
}

/// Since the Unix epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Moment(u64);

impl Moment {
    pub(super) fn now() -> Self {
        Self(now().as_millis() as u64)
    }

    pub(super) fn after(duration: Duration) -> Self {
        Self::now().plus(duration)
    }

    pub(super) fn plus(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(Timeout::from(duration).0))
    }

    pub(super) fn has_passed(self) -> bool {
        self <= Self::now()
    }

    pub(super) fn since_epoch(self) -> Duration {
        Duration::from_millis(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Timeout(u64);

impl Timeout {
    /// When something that is used now expires. It is a sixteenth late, so that the next uses
    /// need not write to the store.
    pub(super) fn expiry(self) -> Moment {
        Moment(Moment::after(self.into()).0.saturating_add(self.0 / 16))
    }

    /// Whether `expires` is too early for something that is used now.
    pub(super) fn outlasts(self, expires: Moment) -> bool {
        expires < Moment::after(self.into())
    }
}

impl From<Duration> for Timeout {
    fn from(duration: Duration) -> Self {
        Self(duration.min(CENTURY).as_millis() as u64)
    }
}

impl From<Timeout> for Duration {
    fn from(timeout: Timeout) -> Self {
        Self::from_millis(timeout.0)
    }
}

/// Paces the attempts at something that may become possible before a deadline.
pub(super) struct Retries {
    deadline: Moment,
    pause: Duration,
}

impl Retries {
    pub(super) fn within(limit: Duration) -> Self {
        Self {
            deadline: Moment::after(limit),
            pause: FIRST_PAUSE,
        }
    }

    /// Waits for the next attempt, and tells whether there is one.
    pub(super) async fn again(&mut self) -> bool {
        if self.deadline.has_passed() {
            return false;
        }
        sleep(self.pause).await;
        self.pause = LONGEST_PAUSE.min(self.pause * 2);
        true
    }
}
