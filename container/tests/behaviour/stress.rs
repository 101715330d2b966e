//! Races: no deadlock, no second creation, no second destruction.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use cdi::ErrorKind;
use cdi::prelude::*;

use crate::support::{Log, message_of};

const ROUNDS: usize = 200;
const THREADS: usize = 6;

/// Runs `work` on several threads that start together, and fails rather than hang.
fn race<R: Send + 'static>(
    threads: usize,
    work: impl Fn(usize) -> R + Send + Sync + 'static,
) -> Vec<thread::Result<R>> {
    let (finished, results) = channel();
    thread::spawn(move || {
        let (start, work) = (&Barrier::new(threads), &work);
        let results = thread::scope(|scope| {
            let run = |number| scope.spawn(move || (start.wait(), work(number)).1);
            let running: Vec<_> = (0..threads).map(run).collect();
            running.into_iter().map(|it| it.join()).collect()
        });
        finished.send(results)
    });
    results
        .recv_timeout(Duration::from_secs(120))
        .expect("the threads are deadlocked")
}

fn count(entries: &[String], entry: &str) -> usize {
    entries.iter().filter(|it| *it == entry).count()
}

#[interface]
trait Left {
    fn left(&self, hops: u8);
}

#[interface]
trait Right {
    fn right(&self, hops: u8);
}

/// Whether each of the two calls the other while it is being created.
#[bean(scope = Singleton)]
struct Entangled(AtomicBool);

macro_rules! side {
    ($name:ident: $own:ident $method:ident, $other:ident $next:ident) => {
        #[bean(scope = ApplicationScoped)]
        struct $name(
            #[inject] Arc<dyn $other>,
            #[inject] Log,
            #[inject] Arc<Entangled>,
        );

        #[bean]
        impl $name {
            #[post_construct]
            fn made(&self) {
                thread::yield_now();
                if self.2.0.load(Relaxed) {
                    self.0.$next(0);
                }
                self.1.add(concat!("made ", stringify!($name)));
            }

            #[pre_destroy]
            fn gone(&self) {
                self.1.add(concat!("gone ", stringify!($name)));
            }
        }

        #[bean]
        impl $own for $name {
            fn $method(&self, hops: u8) {
                if hops > 0 {
                    self.0.$next(hops - 1);
                }
            }
        }
    };
}

side!(West: Left left, Right right);
side!(East: Right right, Left left);

fn enter_cycle(container: &Container, number: usize) -> Result<(), cdi::Error> {
    match number % 2 {
        0 => container.get::<dyn Left>()?.left(3),
        _ => container.get::<dyn Right>()?.right(3),
    }
    Ok(())
}

#[test]
fn a_cycle_entered_from_both_ends_makes_each_bean_once() {
    for _ in 0..ROUNDS {
        let (container, log) = boot!();
        let results = race(THREADS, move |number| {
            enter_cycle(&container, number).unwrap()
        });
        assert!(results.iter().all(Result::is_ok));

        let entries = log.take();
        assert_eq!(
            (count(&entries, "made West"), count(&entries, "made East")),
            (1, 1)
        );
    }
}

#[test]
fn creations_that_wait_for_each_other_fail_rather_than_hang() {
    for _ in 0..ROUNDS / 10 {
        let (container, log) = boot!();
        let entangled = container.get::<Entangled>().unwrap();
        entangled.0.store(true, Relaxed);

        let racing = container.clone();
        for result in race(2, move |number| enter_cycle(&racing, number)) {
            assert!(message_of(&*result.unwrap_err()).contains("its own creation waits for"));
        }

        entangled.0.store(false, Relaxed);
        enter_cycle(&container, 0).unwrap();
        assert_eq!(log.take().len(), 2);
    }
}

#[test]
fn shutdown_during_calls_destroys_each_instance_once() {
    for _ in 0..ROUNDS / 4 {
        let (container, log) = boot!();
        let results = race(THREADS, move |number| match number {
            0 | 1 => container.shutdown_blocking(),
            _ => {
                let error = std::iter::repeat_with(|| enter_cycle(&container, number))
                    .find_map(Result::err);
                assert_eq!(error.unwrap().kind(), ErrorKind::ShutDown);
            }
        });
        for panic in results.into_iter().filter_map(Result::err) {
            assert!(message_of(&*panic).contains("has shut down"));
        }

        let entries = log.take();
        for side in ["West", "East"] {
            let [made, gone] = ["made", "gone"].map(|it| count(&entries, &format!("{it} {side}")));
            assert!(made <= 1 && made == gone, "{entries:?}");
        }
    }
}

#[bean(scope = RequestScoped)]
struct Slow(#[inject] Log);

#[bean]
impl Slow {
    #[post_construct]
    async fn made(&self) {
        tokio::task::yield_now().await;
        self.0.add("made");
    }

    #[pre_destroy]
    async fn gone(&self) {
        tokio::task::yield_now().await;
        self.0.add("gone");
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 3)]
async fn tasks_that_share_a_request_and_get_cancelled_make_one_instance() {
    let (container, log) = boot!();
    let slow = container.current::<Slow>().unwrap();

    for _ in 0..ROUNDS {
        let ask = |_| {
            let slow = slow.clone();
            cdi::spawn(async move { slow.get_async().await.unwrap() })
        };
        let tasks: Vec<_> = container.with_request(|| (0..THREADS).map(ask).collect());
        tasks.iter().step_by(2).for_each(|task| task.abort());

        let results = futures_util::future::join_all(tasks).await;
        let instances: Vec<_> = results.into_iter().flatten().collect();
        assert!(instances.len() >= THREADS / 2);
        assert!(instances.iter().all(|it| Arc::ptr_eq(it, &instances[0])));
    }

    container.shutdown().await;
    let entries = log.take();
    assert_eq!(
        (count(&entries, "made"), count(&entries, "gone")),
        (ROUNDS, ROUNDS)
    );
}
