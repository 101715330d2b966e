//! The stored form of a session. `session-v1.json` is frozen: every release must open it.

use std::sync::Mutex;

use axum::Router;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::tower_sessions::session::{Id, Record};
use cdi_axum::tower_sessions::{MemoryStore, SessionStore};
use cdi_axum::{CdiLayer, Inject, Session};
use serde_json::{Value as Json, json};
use time::{Duration, OffsetDateTime};

use crate::support::{Browser, Journal, Server, boot, eventually};

const SAMPLE: &str = include_str!("session-v1.json");

#[bean(scope = SessionScoped, serializable)]
struct Cart {
    #[inject]
    journal: Arc<Journal>,
    items: Mutex<Vec<String>>,
    /// It is newer than the sample.
    #[init(5)]
    discount: u8,
    #[transient]
    note: Mutex<String>,
}

#[bean]
impl Cart {
    #[pre_destroy]
    fn end(&self) {
        self.journal.note(self.items.lock().unwrap().join(" "));
    }
}

#[bean(scope = ConversationScoped, serializable)]
struct Letter {
    text: String,
}

async fn show(cart: Inject<Cart>, letter: Inject<Letter>, session: Inject<Session>) -> String {
    let user: String = session.get("user").unwrap().unwrap_or_default();
    let items = cart.items.lock().unwrap().join(" ");
    format!("{} {user}: {items} {}%", letter.text, cart.discount)
}

async fn add(cart: Inject<Cart>) {
    cart.items.lock().unwrap().push("jam".to_owned());
    cart.note.lock().unwrap().push_str("not for the store");
}

async fn sign_in(_: Inject<Cart>, session: Inject<Session>) {
    session.renew_id();
    session.insert("user", "grace").unwrap();
}

async fn sign_out(_: Inject<Cart>, session: Inject<Session>) {
    session.invalidate();
}

struct Planted {
    server: Server,
    browser: Browser,
    store: MemoryStore,
    id: Id,
}

impl Planted {
    async fn new(document: &Json) -> Self {
        let (store, id) = (MemoryStore::default(), Id::default());
        let record = Record {
            id,
            data: [("cdi".to_owned(), document.clone())].into(),
            expiry_date: OffsetDateTime::now_utc() + Duration::DAY,
        };
        store.save(&record).await.unwrap();

        let container = boot(module_path!()).await;
        let layer = CdiLayer::builder(&container).session_store(store.clone());
        let routes = Router::new()
            .route("/", get(show))
            .route("/add", get(add))
            .route("/sign-in", get(sign_in))
            .route("/sign-out", get(sign_out));
        let server = Server::start(container, routes, layer.build()).await;

        let mut browser = server.browser();
        browser.cookie = Some(format!("cdi-session={id}"));
        Self {
            server,
            browser,
            store,
            id,
        }
    }

    async fn stored(&self) -> Option<Json> {
        self.store.load(&self.id).await.unwrap()?.data.remove("cdi")
    }
}

fn sample_with(pointer: &str, value: Json) -> Json {
    let mut document = sample();
    *document.pointer_mut(pointer).unwrap() = value;
    document
}

fn sample() -> Json {
    serde_json::from_str(SAMPLE).unwrap()
}

#[tokio::test]
async fn version_one_opens_although_a_field_was_added() {
    let mut planted = Planted::new(&sample()).await;
    assert_eq!(planted.browser.text("/?cid=a").await, "Dear ada: tea 5%");
    assert_eq!(planted.browser.text("/?cid=b").await, " ada: tea 5%");
}

#[tokio::test]
async fn version_one_is_written_as_two_with_all_that_was_not_touched() {
    let mut planted = Planted::new(&sample()).await;
    planted.browser.text("/add").await;

    let stored = planted.stored().await.unwrap();
    let cart = json!({ "state": { "items": ["tea", "jam"], "discount": 5 } });
    let mut expected = sample_with("/context/beans/web::format::Cart", cart);
    expected["expires"] = stored["expires"].as_u64().unwrap().into();
    expected["version"] = 2.into();
    expected["context"]["version"] = 2.into();
    assert_eq!(stored, expected);
}

fn damaged() -> impl Iterator<Item = (&'static str, Json)> {
    let damages = [
        ("", json!("text")),
        ("/version", json!(3)),
        ("/conversations", json!([1])),
        ("/context/version", json!(3)),
        ("/context/beans/web::format::Cart/state/items", json!(3)),
        ("/conversations/a/context/beans", json!(null)),
    ];
    (damages.into_iter()).map(|(pointer, value)| (pointer, sample_with(pointer, value)))
}

#[tokio::test]
async fn unreadable_state_blocks_neither_a_logout_nor_a_login() {
    for (pointer, document) in damaged() {
        let mut planted = Planted::new(&document).await;
        planted.browser.text("/sign-out?cid=a").await;
        assert_eq!(planted.stored().await, None, "{pointer}");

        let mut planted = Planted::new(&document).await;
        planted.browser.text("/sign-in").await;
        assert!(planted.browser.text("/").await.starts_with(" grace: "));
        eventually(async || planted.stored().await.is_none()).await;
    }
}

#[tokio::test]
async fn state_that_no_bean_claims_is_logged_once() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(log.reopen().unwrap());
    let _logging = tracing::subscriber::set_default(subscriber.finish());

    // With one subscriber alone, `tracing` asks only that of the thread that logs first.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());

    let mut planted = Planted::new(&sample()).await;
    planted.browser.text("/sign-in").await;
    planted.browser.text("/").await;

    let log = std::fs::read_to_string(log).unwrap();
    assert_eq!(log.matches("`web::format::Retired`").count(), 1, "{log}");
}

#[tokio::test]
async fn unreadable_state_is_an_error_and_stays_as_it_is() {
    for (pointer, document) in damaged() {
        let mut planted = Planted::new(&document).await;

        for _ in 0..2 {
            let reply = planted.browser.get("/add?cid=a").await;
            assert_eq!(
                (reply.status.as_u16(), reply.set_cookie()),
                (500, None),
                "{pointer}"
            );
        }
        planted.server.container.shutdown().await;
        assert_eq!(planted.stored().await, Some(document));
    }
}

#[tokio::test]
async fn a_session_that_expired_while_no_server_ran_is_destroyed_when_it_is_asked_for() {
    let mut planted = Planted::new(&sample_with("/expires", json!(1))).await;
    assert_eq!(planted.browser.text("/").await, " :  5%");

    planted.server.journal.wait_for("tea", 1).await;
    assert_eq!(planted.stored().await, None);
}
