//! Client proxies.

use std::fmt::{self, Debug, Display};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cdi::ErrorKind;
use cdi::prelude::*;

use crate::support::{Log, panic_of};

#[interface]
trait Counter: Send + Sync + Debug + Display {
    fn next(&self) -> u32;

    fn skip(&self) -> u32 {
        self.next();
        self.next()
    }
}

#[bean(scope = RequestScoped)]
#[derive(Debug)]
struct PerRequest(AtomicU32);

#[bean]
impl Counter for PerRequest {
    fn next(&self) -> u32 {
        self.0.fetch_add(1, Relaxed) + 1
    }

    fn skip(&self) -> u32 {
        100
    }
}

impl Display for PerRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}", self.0.load(Relaxed))
    }
}

#[bean(scope = Singleton)]
struct Front {
    #[inject]
    counter: Arc<dyn Counter>,
    #[inject]
    current: Current<PerRequest>,
}

#[test]
fn a_proxy_follows_the_active_request() {
    let (container, _) = boot!();
    let front = container.get::<Front>().unwrap();

    container.with_request(|| {
        assert_eq!((front.counter.next(), front.counter.next()), (1, 2));
        assert_eq!(container.with_request(|| front.counter.next()), 1);
        assert_eq!(front.current.get().next(), 3);
    });
    assert_eq!(container.with_request(|| front.counter.next()), 1);
}

#[test]
fn a_proxy_forwards_default_methods_and_display() {
    let (container, _) = boot!();
    let counter = container.get::<dyn Counter>().unwrap();

    assert_eq!(container.with_request(|| counter.skip()), 100);
    assert_eq!(container.with_request(|| counter.to_string()), "at 0");
    assert_eq!(
        format!("{counter:?}"),
        "Proxy(behaviour::proxies::PerRequest)"
    );
}

#[test]
fn outside_its_context_a_proxy_names_bean_scope_and_remedy() {
    let (container, _) = boot!();
    let front = container.get::<Front>().unwrap();

    let message = panic_of(|| front.counter.next());
    for part in ["proxies::PerRequest", "RequestScoped", "with_request"] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(
        front.current.try_get().unwrap_err().kind(),
        ErrorKind::InactiveContext
    );
}

#[test]
fn the_request_of_another_container_does_not_count() {
    let ((first, _), (second, _)) = (boot!(), boot!());
    let current = first.current::<PerRequest>().unwrap();
    assert!(second.with_request(|| current.try_get()).is_err());
}

#[test]
fn a_lookup_refuses_a_type_that_cannot_be_proxied() {
    let (container, _) = boot!();
    let error = container
        .with_request(|| container.get::<PerRequest>())
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unproxyable);
}

#[interface]
trait Hen {
    fn lay(&self, eggs: u32) -> u32;
}

#[interface]
trait Egg {
    fn hatch(&self, eggs: u32) -> u32;
}

#[bean(scope = ApplicationScoped)]
struct Coop {
    #[inject]
    egg: Arc<dyn Egg>,
    #[inject]
    log: Log,
}

#[bean]
impl Coop {
    #[post_construct]
    fn created(&self) {
        self.log.add("coop");
    }
}

#[bean]
impl Hen for Coop {
    fn lay(&self, eggs: u32) -> u32 {
        if eggs == 3 {
            eggs
        } else {
            self.egg.hatch(eggs + 1)
        }
    }
}

#[bean(scope = ApplicationScoped)]
struct Nest(#[inject] Arc<dyn Hen>);

#[bean]
impl Egg for Nest {
    fn hatch(&self, eggs: u32) -> u32 {
        self.0.lay(eggs)
    }
}

#[test]
fn proxies_break_a_cycle_and_create_at_the_first_call() {
    let (container, log) = boot!();
    let hen = container.get::<dyn Hen>().unwrap();
    assert!(log.take().is_empty());

    assert_eq!(hen.lay(0), 3);
    assert_eq!(log.take(), ["coop"]);
}

#[test]
fn after_shutdown_a_proxy_says_so() {
    let (container, _) = boot!();
    let hen = container.get::<dyn Hen>().unwrap();
    hen.lay(3);

    container.shutdown_blocking();
    assert!(panic_of(|| hen.lay(3)).contains("has shut down"));
}

#[interface]
trait Base<K> {
    type Value;

    fn read(&self, key: K) -> Self::Value;
}

#[interface]
trait Sub: Base<u8, Value = String> {
    fn first<'a>(&self, text: &'a str, into: &mut Vec<&'a str>) -> &'a str;

    fn generic<T>(&self, _: T)
    where
        Self: Sized,
    {
    }
}

#[bean(scope = RequestScoped)]
struct Table;

#[bean]
impl Base<u8> for Table {
    type Value = String;

    fn read(&self, key: u8) -> String {
        format!("row {key}")
    }
}

#[bean]
impl Sub for Table {
    fn first<'a>(&self, text: &'a str, into: &mut Vec<&'a str>) -> &'a str {
        into.extend(text.split(' '));
        into[0]
    }
}

#[test]
fn generics_associated_types_supertraits_and_borrows_are_proxied() {
    let (container, _) = boot!();
    let base = container.get::<dyn Base<u8, Value = String>>().unwrap();
    let sub = container.get::<dyn Sub>().unwrap();

    container.with_request(|| {
        assert_eq!(
            (base.read(1), sub.read(2)),
            ("row 1".into(), "row 2".into())
        );
        assert_eq!(sub.first(&String::from("a b"), &mut Vec::new()), "a");
    });
}
