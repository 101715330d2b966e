//! A time limit that needs no executor.

use std::pin::pin;
use std::time::Duration;

use futures_timer::Delay;
use futures_util::future::{Either, select};

/// Gives nothing, and drops `work`, if that takes longer than `limit`.
pub(crate) async fn within<F: Future>(limit: Option<Duration>, work: F) -> Option<F::Output> {
    let Some(limit) = limit else {
        return Some(work.await);
    };

    // Work that never waits starts no timer.
    match select(pin!(work), pin!(async { Delay::new(limit).await })).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}
