//! One request to the container, with all the creations that it sets off.
//!
//! Creation is written once, as async code. A sync caller polls it just once: it then refuses
//! async functions, and blocks where it would wait for another thread.

use std::future::poll_fn;
use std::iter::successors;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use parking_lot::Mutex;

use crate::container::Core;
use crate::contexts::active::{self, Entered, Entry};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Sync,
    Async,
}

pub(crate) struct Creation {
    pub(crate) core: Arc<Core>,
    pub(crate) mode: Mode,
    /// The creation whose constructor or callback asked for this one.
    parent: Option<Arc<Creation>>,
    /// A nested creation that is to go on from the bottom of the stack.
    lifted: Mutex<Option<BoxFuture<'static, ()>>>,
}

impl Creation {
    pub(crate) fn new(core: &Arc<Core>, mode: Mode) -> Arc<Self> {
        Arc::new(Self {
            core: Arc::clone(core),
            mode,
            parent: active::creation(),
            lifted: Mutex::new(None),
        })
    }

    /// Does the `work` of a sync creation.
    pub(crate) fn finish<T>(self: &Arc<Self>, work: impl Future<Output = T>) -> T {
        let finished = self.drive(pin!(work)).now_or_never();
        finished.expect("a sync creation awaits nothing")
    }

    /// Does the `work` of this creation, and whatever that lifts.
    pub(crate) async fn drive<T>(self: &Arc<Self>, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        let mut lifted = Lifted(Vec::new());

        let driven = poll_fn(|task| {
            loop {
                let has_advanced = match lifted.0.last_mut() {
                    Some(innermost) => innermost.as_mut().poll(task).is_ready(),
                    None => match work.as_mut().poll(task) {
                        Poll::Ready(result) => return Poll::Ready(result),
                        Poll::Pending => false,
                    },
                };

                match self.lifted.lock().take() {
                    Some(next) => lifted.0.push(next),
                    None if has_advanced => drop(lifted.0.pop()),
                    None => return Poll::Pending,
                }
            }
        });
        Entered::new(Entry::Creation(Arc::clone(self)), driven).await
    }

    /// Awaits `work` without the stack of its callers, so that a chain of beans can be any length.
    pub(super) async fn lift<T: Send + 'static>(
        &self,
        work: impl Future<Output = T> + Send + 'static,
    ) -> T {
        let result = Arc::new(Mutex::new(None));
        let sender = Arc::clone(&result);
        *self.lifted.lock() = Some(work.map(move |it| *sender.lock() = Some(it)).boxed());

        // No waker is needed: `drive` polls this again once `work` is done.
        poll_fn(|_| result.lock().take().map_or(Poll::Pending, Poll::Ready)).await
    }

    pub(super) fn is_part_of(&self, other: &Self) -> bool {
        successors(Some(self), |creation| creation.parent.as_deref())
            .any(|creation| std::ptr::eq(creation, other))
    }
}

/// Lifted creations, outermost first. When they are cancelled, the innermost goes first.
struct Lifted(Vec<BoxFuture<'static, ()>>);

impl Drop for Lifted {
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}
