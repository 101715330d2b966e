//! The thread that owns the server's state, and does one job after the other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

/// Quick fixes parse users' files, which may nest deeply.
const STACK_SIZE: usize = 64 << 20;

/// What the user is told of a panic.
pub(crate) const BUG: &str = "cdi-lint ran into a bug of its own; its log has the details";

type Job<S> = Box<dyn FnOnce(&mut S) + Send>;

/// The way to the thread that owns an `S`.
pub(crate) struct Worker<S>(Sender<Job<S>>);

impl<S> Clone for Worker<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: 'static> Worker<S> {
    /// Starts the thread. It calls `when_idle` each time that it has caught up with its jobs.
    pub(crate) fn start(
        make: impl FnOnce(Self) -> S + Send + 'static,
        when_idle: fn(&mut S),
    ) -> Self {
        let (sender, jobs) = mpsc::channel();
        let own = Self(sender.clone());
        spawn(move || work(make(own), &jobs, when_idle));
        Self(sender)
    }

    /// Queues a job.
    pub(crate) fn tell(&self, job: impl FnOnce(&mut S) + Send + 'static) {
        // The thread holds a sender of its own and survives panics, so it is always there.
        _ = self.0.send(Box::new(job));
    }

    /// Queues a question now. It is skipped if the answer is dropped before its turn comes.
    pub(crate) fn ask<T, F>(&self, question: F) -> impl Future<Output = Result<T>> + use<S, T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut S) -> T + Send + 'static,
    {
        let (reply, answer) = oneshot::channel();
        self.tell(|state| {
            if !reply.is_closed() {
                _ = reply.send(question(state));
            }
        });

        async {
            answer.await.map_err(|_| Error {
                message: BUG.into(),
                ..Error::internal_error()
            })
        }
    }
}

/// Starts a thread that may use the analyzer.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
    thread
        .spawn(work)
        .expect("the system can start one more thread");
}

fn work<S>(mut state: S, jobs: &Receiver<Job<S>>, when_idle: fn(&mut S)) {
    // The panic hook has logged the cause by the time that a panic gets here.
    while let Ok(first) = jobs.recv() {
        for job in [first].into_iter().chain(jobs.try_iter()) {
            _ = catch_unwind(AssertUnwindSafe(|| job(&mut state)));
        }
        _ = catch_unwind(AssertUnwindSafe(|| when_idle(&mut state)));
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::ErrorCode;

    use super::*;

    fn counter() -> Worker<u32> {
        Worker::start(|_| 0, |_| ())
    }

    #[tokio::test]
    async fn a_panic_fails_one_request_and_no_other() {
        let worker = counter();
        worker.tell(|count| *count += 1);
        let failed = worker.ask(|_| -> u32 { panic!("on purpose") });
        let next = worker.ask(|count| *count);

        assert_eq!(failed.await.unwrap_err().code, ErrorCode::InternalError);
        assert_eq!(next.await, Ok(1));
    }

    #[tokio::test]
    async fn a_cancelled_request_does_no_work() {
        let worker = counter();
        let (release, held) = mpsc::channel();
        worker.tell(move |_| held.recv().unwrap());
        drop(worker.ask(|count| *count += 1));
        release.send(()).unwrap();

        assert_eq!(worker.ask(|count| *count).await, Ok(0));
    }
}
