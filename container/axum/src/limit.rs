//! Time limits.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use tokio::runtime::Handle;

/// Longer times are cut to this, so that every clock and store can hold their end.
pub(crate) const CENTURY: Duration = Duration::from_hours(100 * 365 * 24);

/// The default limit of each async `pre_destroy`.
pub(crate) const DESTROY_TIMEOUT: Duration = Duration::from_secs(10);

/// Gives nothing, and drops `work`, if that takes longer than `limit`.
pub(crate) async fn within<F: Future>(limit: Duration, work: F) -> Option<F::Output> {
    match select(pin!(work), pin!(sleep(limit))).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}

/// A container may shut down after its runtime has.
pub(crate) async fn sleep(duration: Duration) {
    match Handle::try_current() {
        Ok(_) => tokio::time::sleep(duration).await,
        Err(_) => futures_timer::Delay::new(duration.min(CENTURY)).await,
    }
}
