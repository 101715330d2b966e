//! The delivery of an event to async observers.

use std::fmt;
use std::pin::{Pin, pin};
use std::time::Duration;

use cdi_rules::model::ScopeId;
use futures_timer::Delay;
use futures_util::future::{self, Either};
use futures_util::stream::{self, StreamExt};

use super::delivery::Delivery;
use super::event::Event;
use crate::container::Container;
use crate::creation::Mode;
use crate::erased::Subject;
use crate::error::Error;

/// An event that goes to its async observers when this is awaited.
///
/// They run in the awaiting task and its contexts, and in a request context of their own if it
/// has none. To fire and forget, pass it to `cdi::spawn`.
///
/// ```standalone_crate
/// use std::time::Duration;
///
/// use cdi::prelude::*;
///
/// struct Shipped;
///
/// #[observes]
/// async fn mail(_: &Shipped) -> Result<(), &'static str> {
///     Err("the mail server is down")
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), cdi::BootError> {
/// let container = Container::builder().boot().await?;
/// let firing = container.event().fire_async(Shipped);
///
/// let failure = firing.parallel().timeout(Duration::from_secs(5)).await.unwrap_err();
/// assert_eq!(failure.errors().len(), 1);
/// # Ok(())
/// # }
/// ```
#[must_use = "nothing is delivered until this is awaited"]
pub struct Firing<T> {
    handle: Event<T>,
    event: T,
    /// How many observers run at a time.
    width: usize,
    timeout: Option<Duration>,
}

impl<T: Send + Sync + 'static> Event<T> {
    /// Notifies the async observers when it is awaited, and collects their errors. One that panics
    /// counts as failed, and the others still get the event.
    pub fn fire_async(&self, event: T) -> Firing<T> {
        Firing {
            handle: self.clone(),
            event,
            width: 1,
            timeout: None,
        }
    }
}

impl<T: Send + Sync + 'static> Firing<T> {
    /// Lets the observers run concurrently, rather than one after another by priority.
    pub fn parallel(self) -> Self {
        let width = usize::MAX;
        Self { width, ..self }
    }

    /// Cancels the observers that have not finished in this time.
    pub fn timeout(self, timeout: Duration) -> Self {
        let timeout = Some(timeout);
        Self { timeout, ..self }
    }

    async fn deliver(&self) -> DeliveryError {
        let delivery = Delivery {
            core: &self.handle.core,
            observers: &self.handle.observers,
            event: Subject::of(&self.event),
        };
        let resolved = delivery.resolved(Mode::Async);
        let notifications: Vec<_> = resolved
            .map(|it| delivery.notify_without_unwinding(it))
            .collect();
        let mut results = stream::iter(notifications).buffer_unordered(self.width);

        let mut deadline = pin!(match self.timeout {
            Some(timeout) => Either::Left(Delay::new(timeout)),
            None => Either::Right(future::pending()),
        });
        let mut errors = Vec::new();
        let has_timed_out = loop {
            match future::select(results.next(), &mut deadline).await {
                Either::Left((Some(result), _)) => errors.extend(result.err()),
                Either::Left((None, _)) => break false,
                Either::Right(_) => break true,
            }
        };
        DeliveryError {
            errors,
            has_timed_out,
        }
    }

    async fn run(self) -> Result<(), DeliveryError> {
        let core = &self.handle.core;
        let failure = if core.instances.is_closed() {
            DeliveryError {
                errors: vec![Error::shut_down()],
                has_timed_out: false,
            }
        } else if core.storage(ScopeId::REQUEST).is_some() {
            self.deliver().await
        } else {
            Container::borrowed(core)
                .with_request_async(self.deliver())
                .await
        };

        if failure.errors.is_empty() && !failure.has_timed_out {
            return Ok(());
        }
        Err(failure)
    }
}

impl<T: Send + Sync + 'static> IntoFuture for Firing<T> {
    type Output = Result<(), DeliveryError>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.run())
    }
}

impl<T> fmt::Debug for Firing<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Firing").field(&self.handle).finish()
    }
}

/// Async observers failed, or ran out of time. The first failure is its source. See [`Firing`] for
/// an example.
#[derive(Debug)]
pub struct DeliveryError {
    errors: Vec<Error>,
    has_timed_out: bool,
}

impl DeliveryError {
    /// The failure of each observer that failed, in the order in which they did.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Whether the timeout cut observers short.
    pub fn has_timed_out(&self) -> bool {
        self.has_timed_out
    }
}

impl fmt::Display for DeliveryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.errors.len(), self.has_timed_out) {
            (0, _) => f.write_str("the observers ran out of time"),
            (1, false) => f.write_str("an observer failed"),
            (count, false) => write!(f, "{count} observers failed"),
            (count, true) => write!(f, "the observers ran out of time after {count} had failed"),
        }
    }
}

impl std::error::Error for DeliveryError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.errors.first()?)
    }
}
