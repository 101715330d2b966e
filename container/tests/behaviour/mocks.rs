//! Testing with mockall.

use cdi::prelude::*;
use cdi::{Builder, Shutdown};
use mockall::predicate::eq;

use crate::support::{Log, codes, panic_of};

#[interceptor_binding(required)]
struct Role(#[nonbinding] &'static str);

#[interceptor(bindings(Role("")), priority = 1)]
struct Porter(#[inject] Log);

#[bean]
impl Porter {
    #[around_invoke]
    async fn ask(&self, call: Invocation<'_>) -> Outcome {
        self.0.add(call.binding::<Role>().unwrap().0);
        call.proceed().await
    }
}

#[interface]
#[cfg_attr(test, mockall::automock)]
trait Mail {
    async fn send(&self, to: &str) -> u8;
    fn queued(&self) -> impl Future<Output = u8> + Send;

    #[bindings(Role("postmaster"))]
    async fn purge(&self) {}
}

#[bean(bindings(Role("clerk")))]
struct Smtp(#[inject] std::net::SocketAddr);

#[bean]
impl Mail for Smtp {
    #[bindings(Role("author"))]
    async fn send(&self, _: &str) -> u8 {
        unreachable!("there is no server at {}", self.0)
    }

    async fn queued(&self) -> u8 {
        0
    }
}

#[decorator(priority = 1)]
struct Lowercase(#[delegate] Arc<dyn Mail>);

#[bean]
impl Mail for Lowercase {
    async fn send(&self, to: &str) -> u8 {
        self.0.send(&to.to_lowercase()).await
    }
}

fn expecting(to: &'static str) -> MockMail {
    let mut mail = MockMail::new();
    mail.expect_send().with(eq(to)).times(1).returning(|_| 7);
    mail
}

#[tokio::test]
async fn a_mock_takes_the_calls_as_they_are_made() {
    let log = Log::default();
    let builder = builder!(log).mock::<dyn Mail>(Arc::new(expecting("Ada")));
    let mail = builder.boot().await.unwrap().get::<dyn Mail>().unwrap();

    assert_eq!(mail.send("Ada").await, 7);
    assert!(log.take().is_empty());
}

#[tokio::test]
async fn a_wrapped_mock_is_inside_the_wrappers_of_the_bean() {
    let (log, mut mock) = (Log::default(), expecting("ada"));
    mock.expect_queued().return_const(3);
    mock.expect_purge().return_const(());

    let builder = builder!(log).mock_wrapped::<dyn Mail>(Arc::new(mock));
    let container = builder.boot().await.unwrap();
    let mail = container.get::<dyn Mail>().unwrap();

    assert_eq!((mail.send("Ada").await, mail.queued().await), (7, 3));
    mail.purge().await;
    assert_eq!(log.take(), ["author", "clerk", "postmaster"]);
}

#[test]
fn a_wrapped_mock_needs_a_bean_to_replace() {
    let builder = Container::builder().scan("nothing");
    let builder = builder.mock_wrapped::<dyn Mail>(Arc::new(MockMail::new()));
    assert_eq!(codes(builder.boot_blocking()), ["unsatisfied-dependency"]);
}

#[interface]
trait Accounts {
    fn open(&self);
}

#[bean(scope = ApplicationScoped)]
struct Signup(#[inject] Arc<dyn Mail>, #[inject] Log);

#[bean]
impl Accounts for Signup {
    fn open(&self) {
        assert!(Arc::strong_count(&self.0) > 1);
    }
}

#[bean]
impl Signup {
    #[pre_destroy]
    fn close(&self) {
        self.1.add("signup closed");
    }
}

#[bean(scope = Singleton, eager, alternative)]
struct Job(#[inject] Log);

#[bean]
impl Job {
    #[pre_destroy]
    async fn stop(&self) {
        tokio::task::yield_now().await;
        self.0.add("job stopped");
    }
}

#[bean(alternative)]
struct Farewell;

#[bean]
impl Farewell {
    #[observes]
    async fn wave(&self, _: &Shutdown, log: Log) {
        tokio::task::yield_now().await;
        log.add("waved");
    }
}

#[bean(scope = Singleton, eager, alternative)]
struct Digest(#[inject] Current<dyn Mail>, #[inject] Log);

#[bean]
impl Digest {
    #[pre_destroy]
    async fn flush(&self) {
        tokio::task::yield_now().await;
        self.1
            .add(format!("sent {}", self.0.get().send("all").await));
    }
}

/// A container with a mock that expects a mail to `all`, and in which a bean holds that.
async fn in_use(builder: Builder) -> Container {
    let builder = builder.mock::<dyn Mail>(Arc::new(expecting("all")));
    let container = builder.boot().await.unwrap();
    container.get::<dyn Accounts>().unwrap().open();
    container
}

async fn until(log: &Log, entry: &str) -> Vec<String> {
    let mut entries = Vec::new();
    for _ in 0..1000 {
        entries.extend(log.take());
        if entries.iter().any(|it| it == entry) {
            break;
        }
        tokio::task::yield_now().await;
    }
    entries
}

#[tokio::test]
async fn an_unmet_expectation_fails_the_test_whatever_else_is_still_to_clean_up() {
    let log = Log::default();
    let container = in_use(builder!(log).alternative::<Job>()).await;
    assert!(panic_of(|| drop(container)).contains("fewer than expected 1"));
    assert_eq!(
        until(&log, "job stopped").await,
        ["signup closed", "job stopped"]
    );

    let container = in_use(builder!(log).alternative::<Farewell>()).await;
    assert!(panic_of(|| drop(container)).contains("fewer than expected 1"));
    assert_eq!(until(&log, "waved").await, ["signup closed", "waved"]);
}

#[tokio::test]
async fn a_mock_that_async_clean_up_needs_stays_for_that() {
    let log = Log::default();
    drop(in_use(builder!(log).alternative::<Digest>()).await);
    assert_eq!(until(&log, "sent 7").await, ["signup closed", "sent 7"]);
}
