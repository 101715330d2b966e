//! Sessions in one process.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::tower_sessions::MemoryStore;
use cdi_axum::tower_sessions::session::Id;
use cdi_axum::{CdiLayer, Error, Inject, LayerBuilder, Session};

use crate::faults::{Call, Fault, FaultyStore};
use crate::support::{Gate, Journal, Server, boot};

#[interface]
trait Counter {
    fn add(&self) -> u32;
}

#[bean(scope = SessionScoped, serializable)]
struct Visits {
    #[inject]
    journal: Arc<Journal>,
    count: AtomicU32,
    name: Mutex<String>,
}

#[bean]
impl Visits {
    #[pre_destroy]
    fn end(&self) {
        (self.journal).note(format!("ended at {}", self.count.load(Relaxed)));
    }
}

#[bean]
impl Counter for Visits {
    fn add(&self) -> u32 {
        self.count.fetch_add(1, Relaxed) + 1
    }
}

/// Shared by all visitors, who each reach their own counter through its proxy.
#[bean(scope = ApplicationScoped)]
struct Turnstile {
    #[inject]
    counter: Arc<dyn Counter>,
}

#[bean(scope = RequestScoped)]
struct Badge {
    name: Mutex<String>,
}

#[bean(scope = RequestScoped)]
struct Farewell {
    #[inject]
    counter: Arc<dyn Counter>,
}

#[bean]
impl Farewell {
    #[pre_destroy]
    fn end(&self) {
        self.counter.add();
    }
}

#[qualifier]
struct User;

#[produces(qualifiers(User))]
fn user(session: Current<Session>) -> Result<String, Error> {
    Ok(session.get().get("user")?.unwrap_or("nobody".to_owned()))
}

async fn add(turnstile: Inject<Turnstile>) -> String {
    turnstile.counter.add().to_string()
}

async fn add_slowly(turnstile: Inject<Turnstile>, gate: Inject<Gate>) -> String {
    turnstile.counter.add();
    gate.pass().await;
    turnstile.counter.add().to_string()
}

async fn introduce(
    Path(name): Path<String>,
    visits: Inject<Visits>,
    badge: Inject<Badge>,
    gate: Inject<Gate>,
) -> String {
    visits.name.lock().unwrap().push_str(&name);
    badge.name.lock().unwrap().push_str(&name);
    gate.pass().await;
    format!(
        "{} {}",
        visits.name.lock().unwrap(),
        badge.name.lock().unwrap()
    )
}

async fn poison(visits: Inject<Visits>) {
    let _name = visits.name.lock();
    panic!("this handler is meant to panic");
}

async fn sign_in(session: Inject<Session>) -> Result<(), Error> {
    session.renew_id();
    session.insert("user", "ada")
}

async fn server(configure: impl FnOnce(LayerBuilder) -> LayerBuilder) -> Server {
    let routes = Router::new()
        .route("/add", get(add))
        .route("/add-slowly", get(add_slowly))
        .route("/add-last", get(async |_: Inject<Farewell>| {}))
        .route("/introduce/{name}", get(introduce))
        .route("/poison", get(poison))
        .route(
            "/user",
            get(async |it: Inject<String, User>| it.to_string()),
        )
        .route("/sign-in", get(sign_in))
        .route(
            "/forget",
            get(async |it: Inject<Session>| it.remove("user")),
        )
        .route(
            "/sign-out",
            get(async |it: Inject<Session>| it.invalidate()),
        );

    let container = boot(module_path!()).await;
    let layer = configure(CdiLayer::builder(&container)).build();
    Server::start(container, routes, layer).await
}

#[tokio::test]
async fn a_session_is_created_when_first_needed() {
    let mut browser = server(|it| it).await.browser();
    assert_eq!(browser.text("/user").await, "nobody");
    assert_eq!(browser.cookie, None);

    let first = browser.get("/add").await;
    let cookie = first.set_cookie().unwrap();
    assert!(
        cookie.ends_with("; HttpOnly; SameSite=Lax; Secure; Path=/"),
        "{cookie}"
    );

    let second = browser.get("/add").await;
    assert_eq!((second.text.as_str(), second.set_cookie()), ("2", None));
}

#[tokio::test]
async fn the_cookie_can_be_configured() {
    let server = server(|it| it.cookie_name("shop").cookie(|it| it.secure(false))).await;
    let mut browser = server.browser();

    let reply = browser.get("/add").await;
    let cookie = reply.set_cookie().unwrap();
    assert!(
        cookie.starts_with("shop=") && !cookie.contains("Secure"),
        "{cookie}"
    );
    assert_eq!(browser.text("/add").await, "2");
}

#[tokio::test(flavor = "multi_thread")]
async fn two_hundred_visitors_never_see_each_others_beans() {
    let server = server(|it| it).await;
    let visit = |number: u32| {
        let mut browser = server.browser();
        tokio::spawn(async move {
            let (name, path) = (format!("v{number}"), format!("/introduce/v{number}"));
            assert_eq!(browser.text(&path).await, format!("{name} {name}"));
            for count in 1..=5 {
                assert_eq!(browser.text("/add").await, count.to_string());
            }
            assert_eq!(browser.text(&path).await, format!("{name}{name} {name}"));
        })
    };
    let visitors: Vec<_> = (0..200).map(visit).collect();

    server.journal.wait_for("waiting", 200).await;
    server.gate.open();
    for visitor in visitors {
        visitor.await.unwrap();
    }

    server.container.shutdown().await;
    assert_eq!(server.journal.count("ended at 5"), 200);
}

#[tokio::test(flavor = "multi_thread")]
async fn concurrent_requests_of_one_session_lose_no_update() {
    let store = FaultyStore::default();
    let first = server(|it| it.session_store(store.clone())).await;
    let mut browser = first.browser();
    browser.text("/add").await;

    let slow = browser.start("/add-slowly");
    let requests: Vec<_> = (0..100).map(|_| browser.start("/add")).collect();
    for request in requests {
        assert_eq!(request.await.unwrap().status, 200);
    }
    first.gate.open();
    slow.await.unwrap();

    // Another container knows only what reached the store.
    let second = server(|it| it.session_store(store)).await;
    assert_eq!(browser.at(second.address).text("/add").await, "104");
}

#[tokio::test]
async fn a_request_that_changes_nothing_writes_nothing() {
    let store = FaultyStore::default();
    let mut browser = server(|it| it.session_store(store.clone())).await.browser();
    browser.text("/add").await;
    browser.text("/user").await;
    assert_eq!((store.count(Call::Create), store.count(Call::Save)), (1, 0));
}

#[tokio::test]
async fn a_failed_save_fails_the_request_and_leaves_the_session_as_it_was() {
    let store = FaultyStore::default();
    let mut browser = server(|it| it.session_store(store.clone())).await.browser();
    browser.text("/add").await;

    store.set(Call::Save, Fault::Fails);
    assert_eq!(browser.get("/add").await.status, 503);
    assert_eq!(browser.get("/sign-in").await.status, 503);

    store.repair();
    assert_eq!(browser.text("/user").await, "nobody");
    assert_eq!(browser.text("/add").await, "2");
}

#[tokio::test]
async fn a_panic_that_poisons_a_bean_does_not_ruin_the_session() {
    let mut browser = server(|it| it).await.browser();
    browser.text("/add").await;
    assert!(browser.try_get("/poison").await.is_err());
    assert_eq!(browser.text("/add").await, "2");
}

#[tokio::test]
async fn what_a_request_bean_does_as_it_ends_is_saved() {
    let mut browser = server(|it| it).await.browser();
    browser.text("/add-last").await;
    assert_eq!(browser.text("/add").await, "2");
}

#[tokio::test]
async fn a_new_session_whose_client_left_is_destroyed() {
    let server = server(|it| it).await;
    let stream = server.browser().send("/add-slowly").await;
    server.journal.wait_for("waiting", 1).await;

    drop(stream);
    server.journal.wait_for("ended at 1", 1).await;
}

#[tokio::test]
async fn a_forged_cookie_gets_a_fresh_session() {
    let server = server(|it| it).await;
    server.browser().text("/add").await;

    let well_formed = Id::default().to_string();
    for id in [&well_formed, "", "x", "../../é", "\"", &"A".repeat(4000)] {
        let forged = Some(format!("cdi-session={id}"));
        let mut browser = server.browser();
        browser.cookie.clone_from(&forged);

        assert_eq!(browser.text("/add").await, "1");
        assert_ne!(browser.cookie, forged);
    }
}

#[tokio::test]
async fn a_renewed_id_keeps_the_state_and_only_its_client_learns_it() {
    let server = server(|it| it).await;
    let mut browser = server.browser();
    browser.text("/add").await;

    let mut planter = browser.clone();
    let lurking = planter.start("/add-slowly");
    server.journal.wait_for("waiting", 1).await;
    browser.text("/sign-in").await;
    server.gate.open();

    assert_eq!(lurking.await.unwrap().set_cookie(), None);
    assert_eq!(planter.text("/user").await, "nobody");
    assert_eq!(browser.text("/user").await, "ada");
    assert_eq!(browser.text("/add").await, "2");

    browser.text("/forget").await;
    assert_eq!(browser.text("/user").await, "nobody");
}

#[tokio::test]
async fn invalidation_destroys_the_beans() {
    let server = server(|it| it).await;
    let mut browser = server.browser();
    browser.text("/add").await;

    let mut stale = browser.clone();
    browser.text("/sign-out").await;
    assert_eq!(server.journal.lines(), ["ended at 1"]);
    assert_eq!(browser.cookie, None);
    assert_eq!(stale.text("/add").await, "1");
}

#[tokio::test]
async fn a_request_under_way_outlasts_invalidation_and_does_not_undo_it() {
    let server = server(|it| it).await;
    let mut browser = server.browser();
    browser.text("/add").await;

    let slow = browser.start("/add-slowly");
    server.journal.wait_for("waiting", 1).await;
    browser.clone().text("/sign-out").await;
    server.gate.open();

    assert_eq!(slow.await.unwrap().text, "3");
    assert_eq!(server.journal.lines(), ["waiting", "ended at 3"]);
    assert_eq!(browser.text("/add").await, "1");
}

#[tokio::test]
async fn expiry_destroys_the_beans_without_a_request() {
    let server = server(|it| it.session_timeout(Duration::from_millis(50))).await;
    let mut browser = server.browser();
    browser.text("/add").await;

    server.journal.wait_for("ended at 1", 1).await;
    assert_eq!(browser.text("/add").await, "1");
}

#[tokio::test]
async fn use_puts_off_expiry() {
    let server = server(|it| it.session_timeout(Duration::from_secs(3))).await;
    let mut browser = server.browser();
    browser.text("/sign-in").await;

    for _ in 0..20 {
        tokio::time::sleep(Duration::from_millis(200)).await;
        assert_eq!(browser.text("/user").await, "ada");
    }
}

#[tokio::test]
async fn shutdown_destroys_no_session_that_a_store_keeps() {
    let server = server(|it| it.session_store(MemoryStore::default())).await;
    server.browser().text("/add").await;

    server.container.shutdown().await;
    assert_eq!(server.journal.count("ended at 1"), 0);
}
