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

/// Beans that need each other at random, without cycles. The async ones also look beans up that
/// they have not declared: several at once, in their own task and in others.
mod random_graphs {
    use std::cell::RefCell;

    use cdi::extension::{Discovery, Extension, SyntheticBean};
    use cdi::prelude::*;
    use cdi::{ErrorKind, Qualifiers};
    use futures_util::future::{BoxFuture, FutureExt, join_all};
    use tokio::task::yield_now;

    use crate::support::Log;

    const GRAPHS: u64 = 300;
    const BEANS: usize = 14;

    struct Dice(u64);

    impl Dice {
        fn below(&mut self, limit: usize) -> usize {
            self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
            (self.0 >> 33) as usize % limit
        }

        fn some_below(&mut self, limit: usize, most: usize) -> Vec<usize> {
            let count = self.below(most + 1).min(limit);
            (0..count).map(|_| self.below(limit)).collect()
        }
    }

    /// It uses only those before it.
    #[derive(Clone)]
    struct Node {
        is_dependent: bool,
        is_async: bool,
        declared: Vec<usize>,
        /// Each with the way in which it is asked for.
        undeclared: Vec<(usize, usize)>,
    }

    fn graph(dice: &mut Dice) -> Vec<Node> {
        let mut nodes: Vec<Node> = Vec::new();
        for number in 0..BEANS {
            let (is_dependent, is_async) = (dice.below(4) == 0, dice.below(5) < 2);
            let mut declared = dice.some_below(number, 2);
            declared.retain(|&it| is_async || !(nodes[it].is_dependent && nodes[it].is_async));

            let undeclared = dice.some_below(number, 4).into_iter();
            nodes.push(Node {
                is_dependent,
                is_async,
                declared,
                undeclared: undeclared.map(|it| (it, dice.below(4))).collect(),
            });
        }
        nodes
    }

    struct Made;

    fn named(number: usize) -> Qualifiers {
        Qualifiers::named(&format!("node{number}"))
    }

    /// Sync code cannot wait for an async bean, and has to be told so.
    fn is_found_or_async(found: Result<Arc<Made>, cdi::Error>) -> bool {
        found
            .err()
            .is_none_or(|it| it.kind() == ErrorKind::WouldBlock)
    }

    fn ask(container: &Container, (number, way): (usize, usize)) -> BoxFuture<'static, ()> {
        let lookup = container.instance::<Made>().select(named(number));
        let asked = async move {
            if way == 0 {
                yield_now().await;
                assert!(is_found_or_async(lookup.get()));
            }
            lookup.get_async().await.unwrap();
        };
        match way {
            1 => tokio::spawn(asked).map(Result::unwrap).boxed(),
            _ => asked.boxed(),
        }
    }

    fn bean(number: usize, node: &Node) -> SyntheticBean {
        let made = move |container: &Container| -> Result<_, cdi::BoxError> {
            container.get::<Log>()?.add(number.to_string());
            Ok(Arc::new(Made))
        };

        let own = node.clone();
        let mut bean = match node.is_async {
            true => SyntheticBean::new_async(move |container| {
                let declared = own.declared.iter().map(|&it| (it, 2));
                let all = declared.chain(own.undeclared.iter().copied());
                let asked = join_all(all.map(|it| ask(&container, it)));
                async move {
                    yield_now().await;
                    asked.await;
                    made(&container)
                }
            }),
            false => SyntheticBean::new(move |container| {
                std::thread::yield_now();
                // A sync caller may come before boot has made what a dependent needs.
                let mut found = own
                    .declared
                    .iter()
                    .map(|&it| container.get_qualified::<Made>(named(it)));
                assert!(found.all(is_found_or_async));
                made(container).unwrap()
            }),
        };

        for &it in &node.declared {
            bean = bean.depends_on::<Made>(named(it));
        }
        match node.is_dependent {
            true => bean.qualifiers(named(number)),
            false => bean.qualifiers(named(number)).scope::<Singleton>(),
        }
    }

    thread_local! {
        static NODES: RefCell<Vec<Node>> = const { RefCell::new(Vec::new()) };
    }

    #[extension]
    struct Graph;

    impl Extension for Graph {
        fn discover(&mut self, discovery: &mut Discovery<'_>) {
            // The users come first, so that boot meets them before what they look up.
            for (number, node) in NODES.take().iter().enumerate().rev() {
                discovery.add_bean(bean(number, node));
            }
        }
    }

    async fn live(seed: u64) {
        let (mut dice, log) = (Dice(seed), Log::default());
        let nodes = graph(&mut dice);
        NODES.set(nodes.clone());
        let container = builder!(log).boot().await.unwrap();

        let all = (0..3 * BEANS).map(|it| (BEANS - 1 - it / 3, dice.below(4)));
        join_all(all.map(|it| ask(&container, it))).await;

        let made = log.take();
        for (number, _) in nodes.iter().enumerate().filter(|it| !it.1.is_dependent) {
            let count = made.iter().filter(|it| **it == number.to_string()).count();
            assert_eq!(count, 1, "bean {number} of graph {seed}");
        }
    }

    #[test]
    fn make_each_singleton_once_and_never_hang() {
        for seed in 0..GRAPHS {
            super::on_both_runtimes(move || live(seed));
        }
    }
}
