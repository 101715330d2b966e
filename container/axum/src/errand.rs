//! Work that must not be left half done when a client disconnects.

use std::pin::Pin;
use std::task::{Context, Poll};

use cdi::Contexts;
use tokio::runtime::Handle;

/// A future that runs where it is awaited, and goes on in a task of its own if it is dropped.
pub(crate) struct Errand<T: Send + 'static>(Option<Pin<Box<dyn Future<Output = T> + Send>>>);

impl<T: Send + 'static> Errand<T> {
    pub(crate) fn new(work: impl Future<Output = T> + Send + 'static) -> Self {
        Self(Some(Box::pin(work)))
    }
}

impl<T: Send + 'static> Future for Errand<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<T> {
        // Taken out, so that after a panic `drop` does not resume it.
        let mut work = self.0.take().expect("a finished future is not polled");
        let polled = work.as_mut().poll(task);
        self.0 = polled.is_pending().then_some(work);
        polled
    }
}

impl<T: Send + 'static> Drop for Errand<T> {
    fn drop(&mut self) {
        if let Some(work) = self.0.take()
            && let Ok(runtime) = Handle::try_current()
        {
            runtime.spawn(Contexts::current().scope(work));
        }
    }
}
