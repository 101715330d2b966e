//! A container that is dropped frees everything.

use std::sync::OnceLock;

use cdi::prelude::*;

#[interface]
trait Ping {
    fn ping(&self, hops: u8);
}

#[interface]
trait Pong {
    fn pong(&self, hops: u8);
}

#[interceptor_binding]
struct Traced;

#[interceptor(bindings(Traced), priority = 1)]
struct Tracer(#[inject] Arc<dyn Pong>);

#[bean]
impl Tracer {
    #[around_invoke]
    fn trace(&self, call: Invocation<'_>) -> Outcome {
        call.proceed()
    }
}

#[decorator(priority = 1)]
struct Wrapper(#[delegate] Arc<dyn Ping>);

#[bean]
impl Ping for Wrapper {}

/// On a cycle of proxies, and holding every kind of handle.
#[bean(scope = ApplicationScoped, bindings(Traced))]
struct Left {
    #[inject]
    right: Arc<dyn Pong>,
    #[inject]
    container: Container,
    #[inject]
    parts: Instance<Part>,
    #[inject]
    per_thread: Current<PerThread>,
    #[inject]
    event: Event<u8>,
    looked_up: OnceLock<Arc<dyn Ping>>,
    kept: OnceLock<Arc<Part>>,
}

#[bean]
impl Ping for Left {
    fn ping(&self, hops: u8) {
        self.kept.get_or_init(|| self.parts.get().unwrap());
        self.per_thread.get();

        if hops > 0 {
            self.right.pong(hops - 1);
            self.looked_up
                .get_or_init(|| self.container.get().unwrap())
                .ping(0);
        }
    }
}

#[bean(scope = ApplicationScoped)]
struct Right(#[inject] Arc<dyn Ping>, #[inject] Current<PerRequest>);

#[bean]
impl Pong for Right {
    fn pong(&self, hops: u8) {
        self.1.get();
        self.0.ping(hops);
    }
}

#[bean]
struct Part(#[inject] Container);

#[bean]
impl Part {
    #[pre_destroy]
    fn close(&self) {}
}

#[bean(scope = RequestScoped)]
struct PerRequest(#[inject] Arc<dyn Ping>, #[inject] Arc<Part>);

#[bean(scope = ThreadScoped)]
struct PerThread(#[inject] Arc<dyn Ping>);

fn live_and_die() {
    let (container, _) = boot!();
    let ping = container.get::<dyn Ping>().unwrap();
    container.with_request(|| ping.ping(3));
    container.get::<Part>().unwrap();
}

#[test]
fn cycles_handles_and_contexts_are_all_freed() {
    // The first life leaves what the thread and the process keep for good.
    live_and_die();
    let measured = allocation_counter::measure(live_and_die);

    assert!(measured.count_total > 100);
    assert_eq!(measured.bytes_current, 0);
}

#[test]
fn a_long_lived_lookup_keeps_nothing_that_is_out_of_use() {
    let (container, _) = boot!();
    let parts = container.instance::<Part>();
    let look_up = || (0..1000).for_each(|_| drop(parts.get().unwrap()));

    look_up();
    assert_eq!(allocation_counter::measure(look_up).bytes_current, 0);
}
