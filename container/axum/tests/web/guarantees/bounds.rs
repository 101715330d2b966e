//! Nothing waits or grows without bound.

use std::time::Duration;

use super::*;
use crate::faults::{Call, Fault};
use crate::support::eventually;

const SHORT: Duration = Duration::from_millis(200);

#[tokio::test]
async fn a_route_that_uses_no_session_works_while_the_store_does_not() {
    for fault in [Fault::Fails, Fault::Hangs] {
        let (_server, store, browser) = shop().await;
        let hasty = server_with(|it| it.session_store(store.clone()).store_timeout(SHORT)).await;
        let mut browser = browser.at(hasty.address);

        store.set(Call::Load, fault);
        assert_eq!(browser.text("/plain").await, "plain");
        for path in ["/show", "/sign-in", "/add-slowly/jam", "/user-slowly"] {
            let reply = browser.get(path).await;
            assert_eq!((reply.status.as_u16(), reply.set_cookie()), (503, None));
        }
        assert_eq!(hasty.journal.count("waiting"), 0);
    }
}

#[tokio::test]
async fn a_save_that_hangs_fails_and_holds_up_nothing() {
    let (_server, store, browser) = shop().await;
    let hasty = server_with(|it| it.session_store(store.clone()).store_timeout(5 * SHORT)).await;
    let mut browser = browser.at(hasty.address);

    store.set(Call::Save, Fault::Hangs);
    assert_eq!(browser.get("/add/jam").await.status, 503);
    assert_eq!(browser.text("/show").await, "nobody [] tea");
}

#[tokio::test]
async fn parallel_requests_share_their_loads() {
    let (server, store, browser) = shop().await;
    let before = server.arrivals();
    store.set(Call::Load, Fault::Hangs);

    let requests = [(); 20].map(|()| browser.start("/show"));
    eventually(async || server.arrivals() == before + 20).await;
    store.repair();
    for request in requests {
        assert_eq!(request.await.unwrap().text, "nobody [] tea");
    }

    // The first request's and one for all the others, each of a record and its tombstone.
    assert_eq!(store.count(Call::Load), 4);
}

#[tokio::test]
async fn a_destructor_that_hangs_holds_up_no_other_session() {
    let server = server_with(|it| it.session_timeout(SHORT).destroy_timeout(Duration::MAX)).await;
    for item in ["glue"; 20].into_iter().chain(["tea"; 20]) {
        server.browser().text(&format!("/add/{item}")).await;
    }
    server.journal.wait_for("cart of nobody", 20).await;
}

#[tokio::test]
async fn a_destructor_that_hangs_holds_up_neither_logout_nor_shutdown() {
    let server = server_with(|it| it.destroy_timeout(SHORT)).await;
    let mut browser = server.browser();
    browser.text("/add/glue").await;
    browser.text("/sign-out").await;

    browser.text("/add/glue").await;
    server.browser().text("/add/tea").await;
    server.container.shutdown().await;
    assert_eq!(server.journal.lines(), ["cart of nobody"]);
}

#[tokio::test]
async fn a_task_that_never_ends_does_not_hold_up_shutdown() {
    let server = server_with(|it| it.shutdown_timeout(10 * SHORT)).await;
    server.browser().text("/add-in-task").await;

    server.container.shutdown().await;
    assert_eq!(server.journal.count("cart of nobody"), 1);
}

#[bean(scope = ApplicationScoped)]
struct Printer(#[inject] Arc<Journal>);

#[bean]
impl Printer {
    #[observes(if_exists)]
    async fn flush(&self, _: &Shutdown) {
        self.0.note("flushing");
        std::future::pending().await
    }

    #[pre_destroy]
    async fn end(&self) {
        self.0.note("ending");
        std::future::pending().await
    }
}

#[tokio::test]
async fn an_application_bean_that_hangs_does_not_hold_up_shutdown() {
    let server = server_with(|it| it.shutdown_timeout(SHORT)).await;
    server.container.current::<Printer>().unwrap().get();

    server.container.shutdown().await;
    assert_eq!(server.journal.lines(), ["flushing", "ending"]);
}

#[tokio::test]
async fn sessions_that_a_store_keeps_leave_memory() {
    let (server, _, mut first) = shop().await;
    let mut last = server.browser();
    for _ in 0..700 {
        last = server.browser();
        last.text("/add/jam").await;
    }

    let census = server.container.get::<Census>().unwrap();
    eventually(async || census.0.load(Relaxed) <= 512).await;
    assert_eq!(first.text("/add/bun").await, "tea bun");
    assert_eq!(last.text("/add/bun").await, "jam bun");
    assert!(server.journal.lines().is_empty());
}

#[tokio::test]
async fn a_full_memory_store_refuses_new_sessions_and_keeps_the_old() {
    let server = server_with(|it| it.session_limit(1)).await;
    let (mut first, mut second) = (server.browser(), server.browser());
    first.text("/add/tea").await;
    assert_eq!(second.get("/add/jam").await.status, 503);

    first.text("/sign-in").await;
    assert_eq!(first.text("/show").await, "ada [ada] tea");
    first.text("/sign-out").await;
    assert_eq!(second.text("/add/jam").await, "jam");
}
