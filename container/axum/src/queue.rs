//! A request context for each message of a queue. It needs the `queue` feature.
//!
//! No session or conversation context is active for a message.

use std::fmt::Display;
use std::panic::AssertUnwindSafe;
use std::pin::pin;

use cdi::{Container, RequestScoped};
use futures_util::{FutureExt, Stream, StreamExt, stream};
use tokio::sync::mpsc::Receiver;

use crate::limit::DESTROY_TIMEOUT;

/// Handles the messages of a tokio channel in order, until its senders are gone.
///
/// The request context of one message is destroyed before the next is taken. An error or a panic
/// is logged, and ends that message alone. An async `pre_destroy` is cancelled after 10 seconds.
///
/// ```standalone_crate
/// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
///
/// use cdi::prelude::*;
///
/// #[bean(scope = RequestScoped)]
/// struct Work {
///     steps: AtomicU32,
/// }
///
/// # #[tokio::main] async fn main() -> anyhow::Result<()> {
/// let container = Container::builder().boot().await?;
/// let work = &container.current::<Work>()?;
///
/// let (sender, receiver) = tokio::sync::mpsc::channel(8);
/// sender.send(2).await?;
/// sender.send(3).await?;
/// drop(sender);
///
/// let tally = cdi_axum::queue::consume(&container, receiver, |steps| async move {
///     let before = work.try_get()?.steps.fetch_add(steps, Relaxed);
///     anyhow::ensure!(before == 0, "each message has a `Work` of its own");
///     Ok(())
/// });
/// assert_eq!(tally.await.handled, 2);
/// # Ok(()) }
/// ```
pub async fn consume<M, F, E>(
    container: &Container,
    mut receiver: Receiver<M>,
    handler: impl FnMut(M) -> F,
) -> Tally
where
    F: Future<Output = Result<(), E>>,
    E: Display,
{
    let messages = stream::poll_fn(move |task| receiver.poll_recv(task));
    consume_stream(container, messages, handler).await
}

/// Like [`consume`], for the messages of any stream, such as a broker's client gives.
pub async fn consume_stream<M, F, E>(
    container: &Container,
    messages: impl Stream<Item = M>,
    mut handler: impl FnMut(M) -> F,
) -> Tally
where
    F: Future<Output = Result<(), E>>,
    E: Display,
{
    let (mut messages, mut tally) = (pin!(messages), Tally::default());

    while let Some(message) = messages.next().await {
        let handling = async { handler(message).await.map_err(|error| format!("{error:#}")) };
        let handling = AssertUnwindSafe(handling).catch_unwind();
        let handling = async {
            if let Some(request) = container.active_store::<RequestScoped>() {
                request.set_destroy_timeout(DESTROY_TIMEOUT);
            }
            handling.await
        };
        let outcome = container.with_request_async(handling).await;

        match outcome.unwrap_or_else(|_| Err("its handler panicked".to_owned())) {
            Ok(()) => tally.handled += 1,
            Err(reason) => {
                tracing::error!("a message was not handled: {reason}");
                tally.failed += 1;
            }
        }
    }
    tally
}

/// How the messages of a queue fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// For how many the handler returned `Ok`.
    pub handled: u64,
    /// For how many it returned `Err` or panicked.
    pub failed: u64,
}
