//! Clean-up that gets done even if nobody awaits it.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures_util::future::BoxFuture;
use parking_lot::Mutex;

use super::propagation::Contexts;
use crate::container::Core;
use crate::creation::Latch;

/// The destruction of some instances.
///
/// Await it to wait for async `pre_destroy` callbacks and disposers. If it is dropped instead, or
/// its task is cancelled, it still runs: on the spot for as long as nothing has to wait, and
/// then in the background, where [`Container::shutdown`](crate::Container::shutdown) waits for it.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), cdi::BootError> {
/// # let container = cdi::Container::builder().boot().await?;
/// let request = container.new_store::<cdi::RequestScoped>();
/// request.destroy().await;
/// assert!(request.is_destroyed());
/// # Ok(())
/// # }
/// ```
pub struct Destruction(Option<Pending>);

struct Pending {
    /// The container that waits for it at shutdown. The shutdown itself has none.
    core: Option<Arc<Core>>,
    work: BoxFuture<'static, ()>,
}

/// The destructions that go on in the background.
#[derive(Default)]
pub(crate) struct Background(Mutex<Vec<Arc<Latch>>>);

impl Destruction {
    /// Whether nothing is left to do, as is so from the start where no instance has a callback.
    pub fn is_finished(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) const DONE: Self = Self(None);

    pub(crate) fn new(
        core: Option<Arc<Core>>,
        work: impl Future<Output = ()> + Send + 'static,
    ) -> Self {
        let work = Box::pin(work);
        Self(Some(Pending { core, work }))
    }
}

impl Future for Destruction {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<()> {
        // Taken out, so that after a panic `drop` does not poll it again.
        let Some(mut pending) = self.0.take() else {
            return Poll::Ready(());
        };
        let polled = pending.work.as_mut().poll(task);
        self.0 = polled.is_pending().then_some(pending);
        polled
    }
}

impl Drop for Destruction {
    fn drop(&mut self) {
        let Some(Pending { core, mut work }) = self.0.take() else {
            return;
        };
        if work
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
            .is_ready()
        {
            return;
        }

        let done = Done(Arc::default());
        if let Some(core) = core {
            core.background.add(Arc::clone(&done.0));
        }
        let work = Contexts::current().scope(work);
        spawn(Box::pin(async move {
            work.await;
            drop(done);
        }));
    }
}

impl fmt::Debug for Destruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Destruction").finish_non_exhaustive()
    }
}

/// Opens its latch even if the executor drops the work.
struct Done(Arc<Latch>);

impl Drop for Done {
    fn drop(&mut self) {
        self.0.open();
    }
}

fn spawn(work: BoxFuture<'static, ()>) {
    #[cfg(feature = "tokio")]
    if let Ok(runtime) = tokio::runtime::Handle::try_current() {
        runtime.spawn(work);
        return;
    }

    let thread = std::thread::Builder::new().name("cdi-destroy".to_owned());
    if let Err(error) = thread.spawn(|| pollster::block_on(work)) {
        tracing::error!("an async `pre_destroy` was cut short, for want of a thread: {error}");
    }
}

impl Background {
    fn add(&self, pending: Arc<Latch>) {
        let mut all = self.0.lock();
        if all.len() == all.capacity() {
            all.retain(|it| !it.is_open());
        }
        all.push(pending);
    }

    pub(crate) async fn finished(&self) {
        while let Some(pending) = self.take_one() {
            pending.opened().await;
        }
    }

    fn take_one(&self) -> Option<Arc<Latch>> {
        self.0.lock().pop()
    }
}
