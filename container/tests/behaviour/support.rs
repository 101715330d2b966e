//! What the tests share.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use cdi::{BootError, Builder, Container};

/// A builder that sees the calling module, and supplies `log` to its beans.
macro_rules! builder {
    () => {
        cdi::Container::builder().scan(module_path!())
    };
    ($log:expr) => {
        $crate::support::with_log(builder!(), &$log)
    };
}

/// Boots the calling module, and gives the container and its log.
macro_rules! boot {
    () => {{
        let log = $crate::support::Log::default();
        (builder!(log).boot_blocking().unwrap(), log)
    }};
}

/// What the beans of one container did, in order.
#[derive(Clone, Default)]
pub(crate) struct Log(Arc<Mutex<Vec<String>>>);

cdi::supplied!(Log);

impl Log {
    pub(crate) fn add(&self, entry: impl Into<String>) {
        self.0.lock().unwrap().push(entry.into());
    }

    /// The entries since the last call.
    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

pub(crate) fn with_log(builder: Builder, log: &Log) -> Builder {
    builder.scan(module_path!()).supply(log.clone())
}

/// The codes with which a boot is refused.
pub(crate) fn codes(booted: Result<Container, BootError>) -> Vec<&'static str> {
    let error = booted.unwrap_err();
    error.problems().iter().map(|it| it.code()).collect()
}

/// The message with which `work` panics.
pub(crate) fn panic_of<R>(work: impl FnOnce() -> R) -> String {
    let panicked = catch_unwind(AssertUnwindSafe(work)).err();
    message_of(&*panicked.expect("it did not panic"))
}

pub(crate) fn message_of(payload: &(dyn Any + Send)) -> String {
    let literal = payload.downcast_ref::<&str>().map(|&text| text.to_owned());
    literal.or_else(|| payload.downcast_ref().cloned()).unwrap()
}
