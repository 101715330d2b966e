//! Calls that must not allocate.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cdi::prelude::*;

/// How often `work` allocates, once everything that is lazy has been created.
fn allocations(work: impl Fn()) -> u64 {
    work();
    allocation_counter::measure(work).count_total
}

#[interceptor_binding]
struct Counted;

#[bean(scope = Singleton)]
struct Count(AtomicU64);

#[interceptor(bindings(Counted), priority = 1)]
struct PassThrough(#[inject] Arc<Count>);

#[bean]
impl PassThrough {
    #[around_invoke]
    fn pass(&self, call: Invocation<'_>) -> Outcome {
        self.0.0.fetch_add(1, Relaxed);
        call.proceed()
    }
}

#[interface]
trait Adder {
    fn add(&self, a: u64, text: &str) -> Result<u64, String>;
}

#[bean(scope = RequestScoped, bindings(Counted))]
struct Plain;

#[bean]
impl Adder for Plain {
    fn add(&self, a: u64, text: &str) -> Result<u64, String> {
        Ok(a + text.len() as u64)
    }
}

#[test]
fn a_proxy_and_a_pass_through_interceptor() {
    let (container, _) = boot!();
    let adder = container.get::<dyn Adder>().unwrap();

    let count = container.with_request(|| allocations(|| assert_eq!(adder.add(1, "ab"), Ok(3))));
    assert_eq!(count, 0);
    assert_eq!(container.get::<Count>().unwrap().0.load(Relaxed), 2);
}

struct Tick(u64);

#[bean(scope = ApplicationScoped)]
struct Clock;

#[bean]
impl Clock {
    #[observes]
    fn tick(&self, tick: &Tick, count: Arc<Count>) {
        count.0.fetch_add(tick.0, Relaxed);
    }
}

#[test]
fn a_sync_observer() {
    let (container, _) = boot!();
    let ticks = container.event();

    assert_eq!(allocations(|| ticks.fire(Tick(5)).unwrap()), 0);
    assert_eq!(container.get::<Count>().unwrap().0.load(Relaxed), 10);
}

#[test]
fn the_lookup_of_a_singleton_or_a_proxy() {
    let (container, _) = boot!();
    assert_eq!(allocations(|| drop(black_box(container.get::<Count>()))), 0);
    assert_eq!(
        allocations(|| drop(black_box(container.get::<dyn Adder>()))),
        0
    );
}

#[bean]
struct Leaf;

#[bean]
struct Tree(
    #[inject] Arc<Leaf>,
    #[inject] Arc<Leaf>,
    #[inject] Arc<Count>,
);

#[test]
fn a_dependent_graph_allocates_only_its_instances() {
    let (container, _) = boot!();
    assert_eq!(allocations(|| drop(black_box(container.get::<Tree>()))), 3);
}

#[bean(constructor)]
struct Branch(Arc<Leaf>);

#[bean]
impl Branch {
    #[inject]
    fn new(leaf: Arc<Leaf>) -> Self {
        Self(leaf)
    }
}

#[bean]
impl Clock {
    #[produces]
    fn crown(&self, branch: Arc<Branch>) -> Arc<dyn Send + Sync> {
        Arc::new(branch)
    }
}

#[test]
fn so_does_one_of_constructors_and_producers() {
    let (container, _) = boot!();
    let look_up = || drop(black_box(container.get::<dyn Send + Sync>().unwrap()));
    assert_eq!(allocations(look_up), 3);
}
