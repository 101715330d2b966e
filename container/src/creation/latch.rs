//! Something that happens once, and that tasks and threads can wait for.

use std::future::poll_fn;
use std::task::{Poll, Waker};

use parking_lot::Mutex;

/// Holds those who wait, until it opens.
pub(crate) struct Latch(Mutex<Option<Vec<Waker>>>);

impl Default for Latch {
    fn default() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }
}

impl Latch {
    pub(crate) fn open(&self) {
        let waiting = self.0.lock().take();
        waiting.into_iter().flatten().for_each(Waker::wake);
    }

    pub(crate) fn is_open(&self) -> bool {
        self.0.lock().is_none()
    }

    /// Opens it when the guard is dropped, so also after a panic or a cancellation.
    pub(crate) fn open_on_drop(&self) -> impl Drop + Send {
        struct Guard<'a>(&'a Latch);

        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.open();
            }
        }
        Guard(self)
    }

    pub(crate) fn opened(&self) -> impl Future<Output = ()> + Send {
        poll_fn(|task| {
            let mut waiting = self.0.lock();
            let Some(waiting) = &mut *waiting else {
                return Poll::Ready(());
            };
            if !waiting.iter().any(|it| it.will_wake(task.waker())) {
                waiting.push(task.waker().clone());
            }
            Poll::Pending
        })
    }
}
