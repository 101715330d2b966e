//! Async creation, methods and destruction.

use std::future::pending;

use cdi::prelude::*;
use cdi::{ErrorKind, async_trait};
use futures_util::FutureExt;
use tokio::task::yield_now;

use crate::support::Log;

async fn boot() -> (Container, Log) {
    let log = Log::default();
    (builder!(log).boot().await.unwrap(), log)
}

struct Pool;

#[produces(scope = ApplicationScoped)]
async fn pool(log: Log, parameters: Parameters) -> anyhow::Result<Pool> {
    yield_now().await;
    anyhow::ensure!(
        !parameters.contains(&"bad-url".to_owned()),
        "bad database URL"
    );
    log.add("pool");
    Ok(Pool)
}

#[disposes]
async fn close(_: &Pool, log: Log) {
    yield_now().await;
    log.add("pool closed");
}

#[bean(scope = Singleton, eager)]
struct Early(#[inject] Log);

#[bean]
impl Early {
    #[post_construct]
    fn start(&self) {
        self.0.add("early");
    }

    #[pre_destroy]
    fn stop(&self) {
        self.0.add("early stopped");
    }
}

#[tokio::test]
async fn boot_creates_what_is_eager_or_async_and_shutdown_awaits() {
    let (container, log) = boot().await;
    assert_eq!(log.take(), ["early", "pool"]);
    assert!(container.get::<Pool>().is_ok());

    container.shutdown().await;
    assert!(log.take().contains(&"pool closed".to_owned()));
}

#[test]
fn boot_blocking_needs_no_runtime() {
    let (container, log) = boot!();
    container.shutdown_blocking();
    assert_eq!(log.take().len(), 4);
}

#[tokio::test]
async fn a_failure_is_a_boot_error_and_undoes_the_rest() {
    let log = Log::default();
    let builder = builder!(log).mock(Arc::new(Parameters::from_iter(["bad-url"])));
    let error = builder.boot().await.unwrap_err();

    assert_eq!(error.problems()[0].code(), "startup-failed");
    assert!(
        error
            .to_string()
            .contains("asynchronous::pool` failed: bad database URL")
    );
    assert_eq!(log.take(), ["early", "early stopped"]);
}

#[interface]
trait Native {
    async fn find(&self, key: &str, into: &mut Vec<String>) -> usize;

    async fn twice(&self) -> usize {
        let mut found = Vec::new();
        self.find("a", &mut found).await + self.find("b", &mut found).await
    }
}

#[async_trait]
#[interface]
trait Before<T> {
    async fn echo(&self, value: T) -> T;
}

#[interface]
#[async_trait]
trait After {
    async fn not_send(&self) -> Result<u8, Box<dyn std::error::Error>>;
}

#[interface]
#[async_trait(?Send)]
trait Local {
    async fn local(&self, value: std::rc::Rc<u8>) -> u8;
}

#[bean(scope = RequestScoped, constructor)]
struct Session(Log);

#[bean]
impl Session {
    #[inject]
    async fn open(log: Log, _: Arc<Pool>) -> Result<Self, String> {
        yield_now().await;
        log.add("opened");
        Ok(Self(log))
    }

    #[pre_destroy]
    async fn close(&self) {
        yield_now().await;
        self.0.add("closed");
    }
}

#[bean]
impl Native for Session {
    async fn find(&self, key: &str, into: &mut Vec<String>) -> usize {
        yield_now().await;
        into.push(key.to_owned());
        into.len()
    }
}

#[async_trait]
#[bean]
impl Before<u8> for Session {
    async fn echo(&self, value: u8) -> u8 {
        value
    }
}

#[bean]
#[async_trait]
impl After for Session {
    async fn not_send(&self) -> Result<u8, Box<dyn std::error::Error>> {
        Ok(2)
    }
}

#[bean]
#[async_trait(?Send)]
impl Local for Session {
    async fn local(&self, value: std::rc::Rc<u8>) -> u8 {
        *value
    }
}

#[tokio::test]
async fn an_async_method_creates_its_bean_however_it_is_spelled() {
    let (container, log) = boot().await;
    log.take();

    let calls = async {
        assert_eq!(container.get::<dyn Native>()?.twice().await, 3);
        assert_eq!(container.get::<dyn Before<u8>>()?.echo(1).await, 1);
        assert_eq!(container.get::<dyn After>()?.not_send().await.unwrap(), 2);
        assert_eq!(container.get::<dyn Local>()?.local(3.into()).await, 3);
        Ok::<_, cdi::Error>(())
    };
    container.with_request_async(calls).await.unwrap();
    assert_eq!(log.take(), ["opened", "closed"]);
}

#[tokio::test]
async fn a_sync_caller_is_refused_until_the_instance_exists() {
    let (container, _) = boot().await;
    let session = container.current::<Session>().unwrap();

    let request = async {
        assert_eq!(
            session.try_get().err().unwrap().kind(),
            ErrorKind::WouldBlock
        );
        let (first, second) = tokio::join!(session.get_async(), session.get_async());

        assert!(Arc::ptr_eq(&first.unwrap(), &second.unwrap()));
        assert!(session.try_get().is_ok());
    };
    container.with_request_async(request).await;
}

#[tokio::test]
async fn a_cancelled_request_is_destroyed_once_and_shutdown_waits_for_that() {
    let (container, log) = boot().await;
    let session = container.current::<Session>().unwrap();
    let (opened, is_open) = tokio::sync::oneshot::channel();

    let task = tokio::spawn(container.with_request_async(async move {
        opened.send(session.get_async().await.is_ok()).unwrap();
        pending::<()>().await;
    }));
    assert!(is_open.await.unwrap());
    log.take();

    task.abort();
    task.await.unwrap_err();
    container.shutdown().await;

    let entries = log.take();
    assert_eq!((&*entries[0], entries.len()), ("closed", 3));
}

#[bean]
struct Part(#[inject] Log);

#[bean]
impl Part {
    #[pre_destroy]
    fn stop(&self) {
        self.0.add("part");
    }
}

#[bean(scope = RequestScoped)]
struct Slow(#[inject] Arc<Part>);

#[bean]
impl Slow {
    #[post_construct]
    async fn start(&mut self) {
        yield_now().await;
    }
}

#[tokio::test]
async fn a_cancelled_creation_is_undone_and_can_be_retried() {
    let (container, log) = boot().await;
    let slow = container.current::<Slow>().unwrap();
    log.take();

    let request = async {
        assert!(slow.get_async().now_or_never().is_none());
        assert_eq!(log.take(), ["part"]);
        assert!(slow.get_async().await.is_ok());
    };
    container.with_request_async(request).await;
}

#[interceptor]
struct Timer(#[inject] Log);

#[bean]
impl Timer {
    #[around_post_construct]
    async fn time(&self, call: Invocation<'_>) -> Outcome {
        let outcome = call.proceed().await;
        self.0.add(format!("timed {outcome:?}"));
        outcome
    }
}

#[bean(interceptors(Timer))]
struct Broken;

#[bean]
impl Broken {
    #[post_construct]
    async fn start(&mut self) -> Result<(), &'static str> {
        yield_now().await;
        Err("broken")
    }
}

#[tokio::test]
async fn an_async_callback_is_intercepted() {
    let (container, log) = boot().await;
    log.take();

    assert!(container.get_async::<Broken>().await.is_err());
    assert_eq!(log.take(), ["timed Err"]);
}
