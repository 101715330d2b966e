//! `destroy` on an instance that belongs to a context.

use std::fmt::Debug;

use cdi::prelude::*;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Level, Metadata, Subscriber};

use crate::support::Log;

#[interface]
trait Basket {
    fn size(&self) -> usize;
}

#[bean(scope = RequestScoped)]
struct Trolley(#[inject] Log);

#[bean]
impl Trolley {
    #[pre_destroy]
    fn gone(&self) {
        self.0.add("gone");
    }
}

#[bean]
impl Basket for Trolley {
    fn size(&self) -> usize {
        0
    }
}

#[bean(scope = ApplicationScoped)]
struct Shop;

#[produces(scope = Singleton)]
fn motto() -> Arc<str> {
    "open late".into()
}

#[bean]
struct Receipt;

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
fn a_normal_scoped_instance_stays_with_a_warning() {
    let (container, log) = boot!();

    container.with_request(|| {
        let proxy = container.get::<dyn Basket>().unwrap();
        let instance = container.current::<Trolley>().unwrap().get();

        for warning in [
            warnings_of(|| container.instance().destroy(&proxy)),
            warnings_of(|| container.destroy(&instance)),
        ] {
            assert!(
                warning.contains("Trolley` was not destroyed: it is `RequestScoped`"),
                "{warning}"
            );
        }
        assert_eq!(proxy.size(), 0);
        assert!(log.take().is_empty());
    });
    assert_eq!(log.take(), ["gone"]);
}

#[test]
fn so_does_one_that_is_injected_directly() {
    let (container, _) = boot!();

    let shop = container.get::<Shop>().unwrap();
    assert!(warnings_of(|| container.destroy(&shop)).contains("Shop` was not destroyed"));

    let mottos = container.instance::<str>();
    let motto = mottos.get().unwrap();
    assert!(warnings_of(|| mottos.destroy(&motto)).contains("motto` was not destroyed"));

    let handle = mottos.handles().next().unwrap();
    handle.get().unwrap();
    assert!(warnings_of(|| handle.destroy()).contains("motto` was not destroyed"));
}

#[test]
fn a_dependent_with_nothing_to_destroy_gets_no_warning() {
    let (container, _) = boot!();
    let receipts = container.instance::<Receipt>();

    let receipt = receipts.get().unwrap();
    assert_eq!(warnings_of(|| receipts.destroy(&receipt)), "");
}
