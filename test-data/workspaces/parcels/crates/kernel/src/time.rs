use std::sync::atomic::{AtomicU64, Ordering};

use cdi::prelude::*;

#[interface]
pub trait Clock: Send + Sync {
    fn today(&self) -> u64;
}

#[bean(scope = ApplicationScoped)]
struct SystemClock;

#[bean]
impl Clock for SystemClock {
    fn today(&self) -> u64 {
        std::time::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs()
            / 86_400
    }
}

#[cfg(feature = "testing")]
#[bean(alternative)]
pub struct FrozenClock;

#[cfg(feature = "testing")]
#[bean]
impl Clock for FrozenClock {
    fn today(&self) -> u64 {
        100
    }
}

#[bean(scope = Singleton)]
pub struct Ids(AtomicU64);

impl Ids {
    pub fn next(&self) -> u64 {
        self.0.fetch_add(1, Ordering::Relaxed) + 1
    }
}
