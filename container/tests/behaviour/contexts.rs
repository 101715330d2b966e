//! Activating, carrying and adding contexts.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use cdi::context::{Context, ConversationControl, Store};
use cdi::prelude::*;
use cdi::{BoxError, ErrorKind};
use tokio::task::yield_now;

use crate::support::Log;

#[scope(normal)]
pub(crate) struct TenantScoped;

#[scope]
struct JobScoped;

#[bean(scope = S, each(S = [RequestScoped, ThreadScoped, TenantScoped, JobScoped]))]
struct Tally<S: 'static> {
    #[inject]
    log: Log,
    count: AtomicU32,
    scope: std::marker::PhantomData<fn(S)>,
}

#[bean(each(S = [RequestScoped, ThreadScoped, TenantScoped, JobScoped]))]
impl<S> Tally<S> {
    fn next(&self) -> u32 {
        self.count.fetch_add(1, Relaxed) + 1
    }

    #[pre_destroy]
    fn report(&self) {
        self.log
            .add(format!("counted {}", self.count.load(Relaxed)));
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn each_task_keeps_its_request_across_awaits() {
    let (container, log) = boot!();
    let tally = container.current::<Tally<RequestScoped>>().unwrap();

    let request = |_| {
        let tally = tally.clone();
        tokio::spawn(container.with_request_async(async move {
            for expected in 1..=20 {
                assert_eq!(tally.get().next(), expected);
                yield_now().await;
            }
        }))
    };
    for task in (0..50).map(request).collect::<Vec<_>>() {
        task.await.unwrap();
    }
    assert_eq!(log.take(), ["counted 20"; 50]);
}

#[tokio::test]
async fn a_spawned_task_keeps_the_request_alive() {
    let (container, log) = boot!();
    let tally = container.current::<Tally<RequestScoped>>().unwrap();

    let task = container.with_request(|| {
        tally.get().next();
        cdi::spawn(async move { tally.get().next() })
    });
    assert!(log.take().is_empty());

    assert_eq!(task.await.unwrap(), 2);
    assert_eq!(log.take(), ["counted 2"]);
}

#[test]
fn a_thread_context_ends_with_its_thread_or_the_container() {
    let (container, log) = boot!();
    let tally = container.current::<Tally<ThreadScoped>>().unwrap();
    assert_eq!((tally.get().next(), tally.get().next()), (1, 2));

    thread::spawn(move || tally.get().next()).join().unwrap();
    assert_eq!(log.take(), ["counted 1"]);

    container.shutdown_blocking();
    assert_eq!(log.take(), ["counted 2"]);
}

#[derive(Default)]
pub(crate) struct OneTenant(OnceLock<Store>);

impl Context for OneTenant {
    fn store(&self, container: &Container) -> Option<Store> {
        Some(
            self.0
                .get_or_init(|| container.new_store::<TenantScoped>())
                .clone(),
        )
    }

    fn stores(&self) -> Vec<Store> {
        self.0.get().cloned().into_iter().collect()
    }
}

#[observes]
fn began(_: &Initialized<TenantScoped>, log: Log) {
    log.add("began");
}

#[observes]
async fn ending(_: &BeforeDestroyed<TenantScoped>, tally: Current<Tally<TenantScoped>>) {
    tally.get().next();
}

#[observes]
fn ended(_: &Destroyed<TenantScoped>, log: Log) {
    log.add("ended");
}

#[test]
fn a_custom_context_has_events_and_ends_at_shutdown() {
    let log = Log::default();
    let builder = builder!(log).context::<TenantScoped>(OneTenant::default());
    let container = builder.boot_blocking().unwrap();

    container
        .current::<Tally<TenantScoped>>()
        .unwrap()
        .get()
        .next();
    container.shutdown_blocking();
    assert_eq!(log.take(), ["began", "counted 2", "ended"]);
}

#[test]
fn a_store_that_was_never_used_has_no_events() {
    let (container, log) = boot!();
    container.new_store::<TenantScoped>().destroy();
    assert!(log.take().is_empty());
}

#[test]
fn a_store_outlives_each_visit_and_is_destroyed_once() {
    let (container, log) = boot!();
    let job = container.new_store::<JobScoped>();
    let visit = || job.enter(|| container.get::<Tally<JobScoped>>().map(|it| it.next()));
    assert_eq!((visit().unwrap(), visit().unwrap()), (1, 2));

    job.clone().destroy();
    assert_eq!(visit().unwrap_err().kind(), ErrorKind::InactiveContext);

    drop(job);
    assert_eq!(log.take(), ["counted 2"]);
}

#[interface]
trait Worker {
    fn work(&self) -> u32;
    async fn work_later(&self) -> u32;
}

#[bean(bindings(ActivateRequestContext))]
struct Batch(#[inject] Current<Tally<RequestScoped>>);

#[bean]
impl Worker for Batch {
    fn work(&self) -> u32 {
        self.0.get().next()
    }

    async fn work_later(&self) -> u32 {
        yield_now().await;
        self.work()
    }
}

#[tokio::test]
async fn a_binding_activates_a_request_unless_there_is_one() {
    let (container, log) = boot!();
    let worker = container.get::<dyn Worker>().unwrap();

    assert_eq!((worker.work(), worker.work_later().await), (1, 1));
    assert_eq!(
        container.with_request(|| (worker.work(), worker.work())),
        (1, 2)
    );
    assert_eq!(log.take(), ["counted 1", "counted 1", "counted 2"]);
}

#[qualifier]
struct Scratch;

#[produces(qualifiers(Scratch))]
fn scratch(container: Container) -> String {
    let request = container.active_store::<RequestScoped>().unwrap();
    request.value::<&str>().unwrap().to_string()
}

#[disposes(qualifiers(Scratch))]
fn erase(text: &String, log: Log) {
    log.add(format!("erased {}", text.as_str()));
}

#[tokio::test]
async fn a_store_lends_dependents_and_holds_values() {
    let (container, log) = boot!();
    let request = container.new_store::<RequestScoped>();
    request.set_value("first");
    request.set_value("head");

    let text = request
        .scope(request.get_async::<String, (Scratch, ())>())
        .await
        .unwrap();
    let tally = request
        .scope(request.get_async::<Tally<RequestScoped>, ()>())
        .await
        .unwrap();
    assert_eq!((text.as_str(), tally.next()), ("head", 1));

    request.release().await;
    assert_eq!(log.take(), ["erased head", "counted 1"]);
}

#[derive(Default)]
struct Tab(Mutex<Option<String>>);

impl ConversationControl for Tab {
    fn begin(&self, id: Option<&str>) -> Result<String, BoxError> {
        Ok(self
            .0
            .lock()
            .unwrap()
            .insert(id.unwrap_or("1").to_owned())
            .clone())
    }

    fn end(&self) -> Result<(), BoxError> {
        self.0
            .lock()
            .unwrap()
            .take()
            .map(drop)
            .ok_or("it is transient".into())
    }

    fn id(&self) -> Option<String> {
        self.0.lock().unwrap().clone()
    }

    fn timeout(&self) -> Duration {
        Duration::MAX
    }

    fn set_timeout(&self, _: Duration) {}
}

#[bean]
struct Wizard(#[inject] Conversation);

#[test]
fn a_conversation_acts_on_the_active_store() {
    let (container, _) = boot!();
    let conversation = &container.get::<Wizard>().unwrap().0;
    assert_eq!(
        conversation.begin().unwrap_err().kind(),
        ErrorKind::InactiveContext
    );

    let store = container.new_store::<ConversationScoped>();
    store.set_conversation(Arc::new(Tab::default()));
    store.enter(|| {
        assert_eq!(
            conversation.end().unwrap_err().kind(),
            ErrorKind::Conversation
        );
        assert_eq!(conversation.begin_with_id("tab").unwrap(), "tab");
        assert!(!conversation.is_transient().unwrap());
    });
}

mod wrapped_items {
    use cdi::Contexts;
    use cdi::prelude::*;
    use rayon::prelude::*;

    #[bean(scope = RequestScoped)]
    struct Caller;

    #[bean(scope = SessionScoped, serializable)]
    struct Login;

    #[test]
    fn see_nothing_of_the_work_that_their_thread_has_put_aside() {
        let (container, _) = boot!();
        let (caller, login) = (container.current::<Caller>(), container.current::<Login>());
        let (caller, login) = (caller.unwrap(), login.unwrap());

        let (ours, item) = container.with_request(|| {
            let item = Contexts::current().wrap(|()| (caller.get(), login.try_get().is_ok()));
            (caller.get(), item)
        });
        let session = container.new_store::<SessionScoped>();
        let (seen, has_login) = session.enter(|| container.with_request(|| item(())));
        assert!(Arc::ptr_eq(&ours, &seen) && !has_login);
    }

    #[test]
    fn keep_to_their_request_on_a_shared_pool() {
        let (container, _) = boot!();
        let caller = container.current::<Caller>().unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build();

        let serve = |_| {
            container.with_request(|| {
                let ours = caller.get();
                let is_ours = Contexts::current().wrap(|_| Arc::ptr_eq(&ours, &caller.get()));
                (0..200).into_par_iter().all(is_ours)
            })
        };
        assert!(
            pool.unwrap()
                .install(|| (0..200).into_par_iter().all(serve))
        );
    }
}
