//! `destroy` on an instance that belongs to a context.

use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cdi::prelude::*;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Level, Metadata, Subscriber};

use crate::support::Log;

#[interface]
trait Basket {
    /// Adds an item, and gives how many there are.
    fn add(&self) -> usize;
}

#[bean]
struct Wheel(#[inject] Log);

#[bean]
impl Wheel {
    #[pre_destroy]
    fn gone(&self) {
        self.0.add("wheel gone");
    }
}

#[bean(scope = RequestScoped)]
struct Trolley(#[inject] Log, #[inject] Arc<Wheel>, AtomicUsize);

#[bean]
impl Trolley {
    #[pre_destroy]
    fn gone(&self) {
        self.0.add("gone");
    }
}

#[bean]
impl Basket for Trolley {
    fn add(&self) -> usize {
        self.2.fetch_add(1, Relaxed) + 1
    }
}

#[interface]
trait Till {
    fn ring(&self) -> usize;
}

#[bean(scope = ApplicationScoped)]
struct Shop(AtomicUsize);

#[bean]
impl Till for Shop {
    fn ring(&self) -> usize {
        self.0.fetch_add(1, Relaxed) + 1
    }
}

#[bean]
struct Receipt(#[inject] Arc<Shop>);

#[produces(scope = Singleton)]
fn motto() -> Arc<str> {
    "open late".into()
}

#[produces(scope = ApplicationScoped)]
fn prices(log: Log) -> Arc<[u8]> {
    log.add("prices");
    Arc::new([1, 2])
}

#[bean(scope = SessionScoped, serializable)]
struct Coupons(AtomicUsize);

struct Warnings(Log);

impl Subscriber for Warnings {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        *metadata.level() == Level::WARN
    }

    fn event(&self, event: &tracing::Event<'_>) {
        event.record(&mut |_: &Field, message: &dyn Debug| self.0.add(format!("{message:?}")));
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

fn warnings_of<R>(work: impl FnOnce() -> R) -> String {
    let log = Log::default();
    tracing::subscriber::with_default(Warnings(log.clone()), work);
    log.take().join("\n")
}

#[test]
fn the_next_call_through_a_proxy_makes_a_new_instance() {
    let (container, log) = boot!();
    let baskets = container.instance::<dyn Basket>();
    let basket = baskets.get().unwrap();

    container.with_request(|| {
        for _ in 0..3 {
            assert_eq!([(); 4].map(|()| basket.add()), [1, 2, 3, 4]);
            baskets.destroy(&basket);
            assert_eq!(log.take(), ["gone", "wheel gone"]);
        }

        baskets.destroy(&basket);
        assert!(log.take().is_empty());
        assert_eq!(basket.add(), 1);
    });
    assert_eq!(log.take(), ["gone", "wheel gone"]);
}

#[test]
fn only_the_active_context_loses_its_instance() {
    let (container, _) = boot!();
    let basket = container.get::<dyn Basket>().unwrap();

    container.with_request(|| {
        basket.add();
        container.with_request(|| (basket.add(), container.destroy(&basket)));
        assert_eq!(basket.add(), 2);
    });

    let warning = warnings_of(|| container.destroy(&basket));
    assert!(warning.contains("no such context is active"), "{warning}");
}

#[test]
fn an_instance_is_destroyed_once_and_never_in_place_of_its_successor() {
    let (container, log) = boot!();
    let trolley = container.current::<Trolley>().unwrap();

    container.with_request(|| {
        let first = trolley.get();
        container.destroy(&first);
        assert_eq!(log.take(), ["gone", "wheel gone"]);

        let second = trolley.get();
        container.destroy(&first);
        assert!(log.take().is_empty());

        let weak = Arc::downgrade(&second);
        container.destroy(&second);
        drop(second);
        assert_eq!(weak.strong_count(), 0);
    });
}

#[test]
fn every_way_to_an_application_scoped_bean_leads_to_the_new_instance() {
    let (container, _) = boot!();
    let till = container.get::<dyn Till>().unwrap();
    let ring_each_way = || {
        let (shop, receipt) = (container.get::<Shop>(), container.get::<Receipt>());
        [till.ring(), shop.unwrap().ring(), receipt.unwrap().0.ring()]
    };

    for _ in 0..3 {
        assert_eq!([ring_each_way(), ring_each_way()], [[1, 2, 3], [4, 5, 6]]);
        container.destroy(&till);
    }
}

#[test]
fn a_product_that_came_as_an_arc_is_found_too() {
    let (container, log) = boot!();

    container.destroy(&container.get::<[u8]>().unwrap());
    let handle = container.instance::<[u8]>().handles().next().unwrap();
    handle.get().unwrap();
    handle.destroy();
    container.get::<[u8]>().unwrap();
    assert_eq!(log.take(), ["prices"; 3]);
}

#[test]
fn a_destroyed_instance_is_not_saved_or_restored() {
    let (container, _) = boot!();
    let coupons = container.current::<Coupons>().unwrap();

    let before = container.new_store::<SessionScoped>();
    before.enter(|| coupons.get().0.store(3, Relaxed));
    let after = container.new_store::<SessionScoped>();
    pollster::block_on(after.activate(&before.passivate().unwrap())).unwrap();

    after.enter(|| container.destroy(&coupons.get()));
    assert_eq!(after.passivate().unwrap()["beans"].to_string(), "{}");
    assert_eq!(after.enter(|| coupons.get().0.load(Relaxed)), 0);
    assert!(!after.has_borrowers());
}

#[test]
fn a_singleton_stays_with_a_warning() {
    let (container, _) = boot!();
    let motto = container.get::<str>().unwrap();

    assert!(warnings_of(|| container.destroy(&motto)).contains("motto` was not destroyed"));
    assert!(Arc::ptr_eq(&motto, &container.get().unwrap()));
}

#[test]
fn a_dependent_with_nothing_to_destroy_gets_no_warning() {
    let (container, _) = boot!();
    let receipts = container.instance::<Receipt>();

    let receipt = receipts.get().unwrap();
    assert_eq!(warnings_of(|| receipts.destroy(&receipt)), "");
}
