//! The request context of a `post_construct`.

use cdi::prelude::*;
use cdi::{Contexts, ErrorKind};

use crate::support::{Log, panic_of};

#[interface]
trait Rows {
    fn count(&self) -> u8;
}

#[bean(scope = RequestScoped)]
struct Query(#[inject] Log);

#[bean]
impl Query {
    #[pre_destroy]
    fn close(&self) {
        self.0.add("closed");
    }
}

#[bean]
impl Rows for Query {
    fn count(&self) -> u8 {
        1
    }
}

#[bean(scope = ApplicationScoped, eager)]
struct Cache(#[inject] Arc<dyn Rows>, u8);

#[bean]
impl Cache {
    #[post_construct]
    fn warm(&mut self) {
        self.1 = self.0.count();
    }
}

#[test]
fn an_eager_bean_has_one_at_boot() {
    let (container, log) = boot!();
    assert_eq!(container.get::<Cache>().unwrap().1, 1);
    assert_eq!(log.take(), ["closed"]);
}

#[bean]
struct Report(#[inject] Current<Query>, Option<Arc<Query>>);

#[bean]
impl Report {
    #[post_construct]
    async fn fill(&mut self) {
        self.1 = Some(self.0.get());
        tokio::task::yield_now().await;
        assert!(Arc::ptr_eq(&self.0.get(), self.1.as_ref().unwrap()));
    }
}

#[tokio::test]
async fn it_lasts_across_awaits_and_is_the_callers_if_there_is_one() {
    let (container, log) = boot!();
    log.take();

    container.get_async::<Report>().await.unwrap();
    assert_eq!(log.take(), ["closed"]);

    let request = container.with_request_async(async {
        let report = container.get_async::<Report>().await.unwrap();
        assert!(Arc::ptr_eq(&report.0.get(), report.1.as_ref().unwrap()));
        assert!(log.take().is_empty());
    });
    request.await;
}

#[bean]
struct Doomed(#[inject] Arc<dyn Rows>);

#[bean]
impl Doomed {
    #[post_construct]
    fn check(&self) {
        assert_eq!(self.0.count(), 0);
    }
}

#[test]
fn it_is_destroyed_after_a_panic() {
    let (container, log) = boot!();
    log.take();

    panic_of(|| container.get::<Doomed>());
    assert_eq!(log.take(), ["closed"]);
}

#[bean]
struct Worker(#[inject] Current<Query>, Option<Contexts>);

#[bean]
impl Worker {
    #[post_construct]
    fn start(&mut self) {
        self.0.get();
        self.1 = Some(Contexts::current());
    }
}

#[test]
fn a_task_that_the_callback_starts_does_not_keep_it() {
    let (container, log) = boot!();
    log.take();

    let worker = container.get::<Worker>().unwrap();
    assert_eq!(log.take(), ["closed"]);

    let found = worker.1.as_ref().unwrap().enter(|| worker.0.try_get());
    assert_eq!(found.err().unwrap().kind(), ErrorKind::InactiveContext);
}
