//! Creations in one task that need the same bean.

use std::sync::mpsc::channel;
use std::time::Duration;

use tokio::runtime::Builder;

/// Runs `work` on each of tokio's runtimes, and fails rather than hang.
fn on_both_runtimes<F: Future>(work: impl Fn() -> F + Send + 'static) {
    let (finished, ended) = channel::<()>();
    let thread = std::thread::spawn(move || {
        let _finished = finished;
        for mut builder in [Builder::new_current_thread(), Builder::new_multi_thread()] {
            builder.worker_threads(3).build().unwrap().block_on(work());
        }
    });

    let waited = ended.recv_timeout(Duration::from_secs(120));
    assert_ne!(
        waited,
        Err(std::sync::mpsc::RecvTimeoutError::Timeout),
        "deadlocked"
    );
    thread.join().unwrap();
}

mod parallel_observers_at_boot {
    use cdi::prelude::*;

    use crate::support::Log;

    struct Warm;
    struct Pool;

    #[bean(scope = Singleton)]
    struct Cache(#[inject] Event<Warm>);

    #[bean]
    impl Cache {
        #[post_construct]
        async fn fill(&mut self) {
            self.0.fire_async(Warm).parallel().await.unwrap();
        }
    }

    #[observes]
    async fn users(_: &Warm, _repo: Arc<Repo>) {}

    #[observes]
    async fn products(_: &Warm, _repo: Arc<Repo>) {}

    #[produces(scope = Singleton)]
    async fn pool() -> Pool {
        tokio::task::yield_now().await;
        Pool
    }

    #[bean(scope = Singleton)]
    struct Repo(#[inject] Arc<Pool>, #[inject] Log);

    #[bean]
    impl Repo {
        #[post_construct]
        fn made(&self) {
            self.1.add("made");
        }
    }

    #[test]
    fn share_a_singleton_that_is_yet_to_be_made() {
        super::on_both_runtimes(async || {
            let log = Log::default();
            builder!(log).boot().await.unwrap();
            assert_eq!(log.take(), ["made"]);
        });
    }
}
