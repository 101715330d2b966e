//! Events and observers.

use std::future::pending;
use std::time::Duration;

use cdi::context::DeferredObservers;
use cdi::prelude::*;
use tokio::sync::Barrier;

use crate::support::Log;

#[qualifier]
struct Updated;

#[qualifier]
struct By(&'static str);

struct Document(&'static str);

trait Titled {
    fn title(&self) -> &str;
}

#[event]
impl Titled for Document {
    fn title(&self) -> &str {
        self.0
    }
}

#[observes(priority = 1)]
fn first(document: &Document, log: Log) -> Result<(), &'static str> {
    log.add("first");
    if document.0.is_empty() {
        Err("no title")
    } else {
        Ok(())
    }
}

#[observes(qualifiers(Updated), priority = 2)]
fn updated(_: &Document, log: Log) {
    log.add("updated");
}

#[observes(qualifiers(Updated, By("admin")), priority = 3)]
fn by_admin(titled: &dyn Titled, metadata: EventMetadata, log: Log) {
    let point = metadata.injection_point().unwrap();
    let (member, qualifiers) = (point.member().unwrap(), metadata.qualifiers());
    log.add(format!("{} from {member}: {qualifiers}", titled.title()));
}

#[bean]
struct Editor {
    #[inject]
    any: Event<Document>,
    #[inject(Updated)]
    updates: Event<Document>,
}

#[test]
fn an_observer_gets_events_that_have_all_its_qualifiers() {
    let (container, log) = boot!();
    let editor = container.get::<Editor>().unwrap();

    editor.any.fire(Document("a")).unwrap();
    assert_eq!(log.take(), ["first"]);

    editor
        .updates
        .select(By("guest"))
        .fire(Document("b"))
        .unwrap();
    assert_eq!(log.take(), ["first", "updated"]);

    editor
        .updates
        .select(By("admin"))
        .fire(Document("c"))
        .unwrap();
    assert_eq!(
        log.take(),
        [
            "first",
            "updated",
            r#"c from updates: Updated, By("admin")"#
        ]
    );
}

#[test]
fn a_sync_error_stops_the_delivery() {
    let (container, log) = boot!();
    let error = container
        .event()
        .select(Updated)
        .fire(Document(""))
        .unwrap_err();

    assert_eq!(
        format!("{error:#}"),
        "the observer `behaviour::events::first` failed: no title"
    );
    assert_eq!(log.take(), ["first"]);
}

struct Flush;

#[bean(scope = RequestScoped)]
struct Cache(#[inject] Log);

#[bean]
impl Cache {
    #[observes(if_exists)]
    fn flush(&self, _: &Flush) {
        self.0.add("cache");
    }
}

#[bean]
struct Broom(#[inject] Log);

#[bean]
impl Broom {
    #[observes(priority = 9000)]
    fn sweep(&self, _: &Flush) {
        self.0.add("sweep");
    }

    #[pre_destroy]
    fn put_away(&self) {
        self.0.add("put away");
    }
}

#[test]
fn if_exists_creates_nothing_and_a_dependent_lives_for_one_event() {
    let (container, log) = boot!();
    let flush = container.event();

    container.with_request(|| {
        flush.fire(Flush).unwrap();
        assert_eq!(log.take(), ["sweep", "put away"]);

        container.current::<Cache>().unwrap().get();
        flush.fire(Flush).unwrap();
        assert_eq!(log.take(), ["cache", "sweep", "put away"]);
    });
}

struct Shipped(Option<Barrier>);

impl Shipped {
    async fn meet(&self) {
        match &self.0 {
            Some(barrier) => _ = barrier.wait().await,
            None => tokio::task::yield_now().await,
        }
    }
}

#[observes(priority = 1)]
async fn mail(event: &Shipped, cache: Current<Cache>) -> Result<(), &'static str> {
    event.meet().await;
    cache.get().0.add("mail");
    Err("no server")
}

#[observes(priority = 2)]
async fn text(event: &Shipped, log: Log) -> Result<(), &'static str> {
    log.add("text");
    event.meet().await;
    Err("no signal")
}

#[observes]
fn sync_only(_: &Shipped, log: Log) {
    log.add("sync");
}

#[tokio::test]
async fn async_observers_run_in_order_and_their_errors_are_collected() {
    let (container, log) = boot!();
    let failure = container
        .event()
        .fire_async(Shipped(None))
        .await
        .unwrap_err();

    assert_eq!(failure.errors().len(), 2);
    assert_eq!(log.take(), ["mail", "text"]);

    container.event().fire(Shipped(None)).unwrap();
    assert_eq!(log.take(), ["sync"]);
}

#[tokio::test]
async fn in_parallel_they_can_meet() {
    let (container, _) = boot!();
    let firing = container.event().fire_async(Shipped(Some(Barrier::new(2))));

    let failure = firing
        .parallel()
        .timeout(Duration::from_secs(60))
        .await
        .unwrap_err();
    assert!(!failure.has_timed_out());
}

struct Stuck;

#[observes]
async fn stuck(_: &Stuck) {
    pending().await
}

#[test]
fn a_timeout_needs_no_runtime() {
    let (container, _) = boot!();
    let firing = container
        .event()
        .fire_async(Stuck)
        .timeout(Duration::from_millis(1));
    assert!(
        pollster::block_on(firing.into_future())
            .unwrap_err()
            .has_timed_out()
    );
}

struct Saved;

macro_rules! phases {
    ($($name:ident $phase:ident)*) => {$(
        #[observes(during = $phase)]
        fn $name(_: &Saved, log: Log) {
            log.add(stringify!($name));
        }
    )*};
}

phases!(now InProgress before BeforeCompletion after AfterCompletion success AfterSuccess failure AfterFailure);

#[test]
fn a_transaction_defers_each_phase() {
    let (container, log) = boot!();
    let transaction = DeferredObservers::new();

    transaction.enter(|| container.event().fire(Saved)).unwrap();
    assert_eq!(log.take(), ["now"]);
    transaction.before_completion().unwrap();
    assert_eq!(log.take(), ["before"]);
    transaction.after_success();
    assert_eq!(log.take(), ["after", "success"]);
}

#[test]
fn an_abandoned_transaction_has_failed() {
    let (container, log) = boot!();
    DeferredObservers::new()
        .enter(|| container.event().fire(Saved))
        .unwrap();
    assert_eq!(log.take(), ["now", "after", "failure"]);
}

#[test]
fn without_a_transaction_every_phase_is_now() {
    let (container, log) = boot!();
    container.event().fire(Saved).unwrap();
    assert_eq!(log.take().len(), 5);
}

#[bean(scope = Singleton)]
struct Life(std::sync::Mutex<Vec<&'static str>>);

#[bean]
impl Life {
    #[observes]
    fn initialized(&self, _: &Initialized<ApplicationScoped>) {
        self.0.lock().unwrap().push("initialized");
    }

    #[observes]
    async fn started(&self, _: &Startup) {
        self.0.lock().unwrap().push("startup");
    }

    #[observes]
    fn stopping(&self, _: &Shutdown) {
        self.0.lock().unwrap().push("shutdown");
    }

    #[pre_destroy]
    fn destroyed(&self) {
        self.0.lock().unwrap().push("destroyed");
    }
}

#[test]
fn the_container_announces_its_own_life() {
    let (container, _) = boot!();
    let life = container.get::<Life>().unwrap();

    container.shutdown_blocking();
    assert_eq!(
        *life.0.lock().unwrap(),
        ["initialized", "startup", "shutdown", "destroyed"]
    );
}

mod a_panic_in_an_async_observer {
    use cdi::prelude::*;

    use crate::support::Log;

    struct Rung;

    #[observes(priority = 1)]
    async fn startled(_: &Rung) {
        tokio::task::yield_now().await;
        panic!("too loud");
    }

    #[observes(priority = 2)]
    async fn calm(_: &Rung, log: Log) {
        for _ in 0..3 {
            tokio::task::yield_now().await;
        }
        log.add("heard");
    }

    #[tokio::test]
    async fn is_an_error_and_skips_no_other() {
        let (container, log) = boot!();
        let ring = || container.event().fire_async(Rung);

        for firing in [ring(), ring().parallel()] {
            let failure = firing.await.unwrap_err();
            let [error] = failure.errors() else {
                panic!("{failure:?}");
            };
            assert!(format!("{error:#}").ends_with("startled` panicked: too loud"));
            assert_eq!(log.take(), ["heard"]);
        }
    }
}
