//! `sessions-0.1.0.sqlite` is frozen. Release 0.1.0 wrote it through `tower-sessions-sqlx-store`,
//! with these beans, of which `Trolley` was then called `Basket`.

use std::path::Path;
use std::sync::Mutex;

use axum::Router;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::tower_sessions::SessionStore;
use cdi_axum::{CdiLayer, Inject, LayerBuilder, Session, SessionDatabase};
use sqlx::SqlitePool;
use tower_sessions_sqlx_store::{PostgresStore, SqliteStore};

use crate::support::{Browser, Server, boot, new_postgres, open_sqlite};

const FILE: &[u8] = include_bytes!("sessions-0.1.0.sqlite");
const ID: &str = "6l1VQAJkJykJxeb1Lms_7Q";
const ALL: &str = "ada: Bill St, Ship St, Post St, Mail St; 0.30000000000000004 abc Dear";

#[bean(serializable)]
struct Address(Mutex<String>);

#[bean]
struct Parcel {
    #[inject]
    sender: Arc<Address>,
}

#[bean(scope = SessionScoped, serializable)]
struct Customer {
    #[inject]
    billing: Arc<Address>,
    #[inject]
    shipping: Arc<Address>,
    #[inject]
    parcel: Arc<Parcel>,
    balance: Mutex<f64>,
}

#[bean(scope = SessionScoped, serializable, formerly("web::upgrade::Basket"))]
struct Trolley {
    items: Mutex<Vec<String>>,
}

#[produces(scope = SessionScoped, serializable)]
fn token() -> String {
    "not the saved one".to_owned()
}

#[bean(scope = ConversationScoped, serializable)]
struct Letter {
    #[inject]
    to: Arc<Address>,
    text: Mutex<String>,
}

async fn show(
    session: Inject<Session>,
    customer: Inject<Customer>,
    token: Inject<String>,
    letter: Inject<Letter>,
) -> String {
    let user: String = session.get("user").unwrap().unwrap();
    let sender = &customer.parcel.sender;
    let streets = [&customer.billing, &customer.shipping, sender, &letter.to];
    let streets = streets.map(|it| it.0.lock().unwrap().clone()).join(", ");

    let (balance, text) = (customer.balance.lock(), letter.text.lock());
    let (balance, text) = (balance.unwrap(), text.unwrap());
    format!("{user}: {streets}; {balance} {} {text}", *token)
}

async fn add(trolley: Inject<Trolley>) -> String {
    let mut items = trolley.items.lock().unwrap();
    items.push("jam".to_owned());
    items.join(" ")
}

async fn browser(configure: impl FnOnce(LayerBuilder) -> LayerBuilder) -> Browser {
    let routes = Router::new()
        .route("/", get(show))
        .route("/add", get(add))
        .route(
            "/sign-out",
            get(async |it: Inject<Session>| it.invalidate()),
        );
    let container = boot(module_path!()).await;
    let layer = configure(CdiLayer::builder(&container)).build();

    let mut browser = Server::start(container, routes, layer).await.browser();
    browser.cookie = Some(format!("cdi-session={ID}"));
    browser
}

async fn released(folder: &Path) -> SqlitePool {
    let file = folder.join("sessions.db");
    std::fs::write(&file, FILE).unwrap();
    open_sqlite(&file).await
}

/// It opens whole, does so again once it has been written, and stays ended.
async fn check(start: impl AsyncFn() -> Browser) {
    let mut browser = start().await;
    assert_eq!(browser.text("/?cid=a").await, ALL);
    assert_eq!(browser.text("/add").await, "tea jam");

    let mut browser = start().await;
    assert_eq!(browser.text("/?cid=a").await, ALL);
    assert_eq!(browser.text("/add").await, "tea jam jam");

    browser.text("/sign-out").await;
    assert_eq!(start().await.text("/add").await, "jam");
}

#[tokio::test]
async fn the_store_that_wrote_it_opens_it() {
    let folder = tempfile::tempdir().unwrap();
    let store = SqliteStore::new(released(folder.path()).await);
    check(async || browser(|it| it.session_store(store.clone())).await).await;
}

#[tokio::test]
async fn sqlite_takes_it_over() {
    let folder = tempfile::tempdir().unwrap();
    let pool = released(folder.path()).await;
    let junk = sqlx::query("INSERT INTO tower_sessions VALUES ('junk', x'00', 0)");
    junk.execute(&pool).await.unwrap();

    check(async || {
        let database = SessionDatabase::sqlite(pool.clone()).await.unwrap();
        browser(|it| it.session_database(database)).await
    })
    .await;

    let left = sqlx::query_scalar::<_, String>("SELECT id FROM tower_sessions");
    assert_eq!(left.fetch_all(&pool).await.unwrap(), ["junk"]);
}

#[tokio::test]
async fn a_session_that_a_late_save_brought_back_is_not_taken_over() {
    let folder = tempfile::tempdir().unwrap();
    let pool = released(folder.path()).await;
    let store = SqliteStore::new(pool.clone());
    let record = store.load(&ID.parse().unwrap()).await.unwrap().unwrap();

    let mut former = browser(|it| it.session_store(store.clone())).await;
    former.text("/sign-out").await;
    store.save(&record).await.unwrap();

    let database = SessionDatabase::sqlite(pool).await.unwrap();
    let mut browser = browser(|it| it.session_database(database)).await;
    assert_eq!(browser.text("/add").await, "jam");
}

#[tokio::test]
#[ignore = "it needs PostgreSQL"]
async fn postgres_takes_it_over() {
    let folder = tempfile::tempdir().unwrap();
    let file = SqliteStore::new(released(folder.path()).await);
    let record = file.load(&ID.parse().unwrap()).await.unwrap().unwrap();

    let pool = sqlx::PgPool::connect(&new_postgres().await).await.unwrap();
    let store = PostgresStore::new(pool.clone());
    store.migrate().await.unwrap();
    store.save(&record).await.unwrap();

    check(async || {
        let database = SessionDatabase::postgres(pool.clone()).await.unwrap();
        browser(|it| it.session_database(database)).await
    })
    .await;
}
