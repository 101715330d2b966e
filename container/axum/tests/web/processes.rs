//! Server processes that share one store. Each is this test binary, running `serve`.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use axum::Router;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Inject, LayerBuilder, Session, SessionDatabase};
use sqlx::PgPool;
use tower_sessions_sqlx_store::SqliteStore;

use crate::support::{Browser, Gate, Journal, Server, boot, eventually, new_postgres, open_sqlite};

/// `tower:FILE`, `sqlite:FILE`, or a URL of PostgreSQL.
const DATABASE: &str = "CDI_TEST_SESSIONS";
const LISTENING: &str = "listening on ";

#[bean(scope = SessionScoped, serializable)]
struct Visits {
    #[inject]
    journal: Arc<Journal>,
    count: AtomicU32,
    #[transient]
    since_activation: AtomicU32,
}

#[bean]
impl Visits {
    #[pre_destroy]
    fn end(&self) {
        (self.journal).note(format!("ended at {}", self.count.load(Relaxed)));
    }
}

#[bean(scope = ConversationScoped, serializable)]
struct Draft {
    #[inject]
    journal: Arc<Journal>,
    lines: AtomicU32,
}

#[bean]
impl Draft {
    #[pre_destroy]
    fn end(&self) {
        self.journal.note("draft ended");
    }
}

fn next(counter: &AtomicU32) -> u32 {
    counter.fetch_add(1, Relaxed) + 1
}

async fn visit(visits: Inject<Visits>) -> String {
    format!("{} {}", next(&visits.count), next(&visits.since_activation))
}

async fn write(draft: Inject<Draft>) -> String {
    next(&draft.lines).to_string()
}

async fn write_slowly(draft: Inject<Draft>, gate: Inject<Gate>) -> String {
    gate.pass().await;
    write(draft).await
}

async fn waiting(journal: Inject<Journal>) {
    journal.wait_for("waiting", 1).await;
}

async fn with_store(layer: LayerBuilder, name: &str) -> LayerBuilder {
    let database = match name.split_once(':').unwrap() {
        ("tower", file) => {
            let store = SqliteStore::new(open_sqlite(file.as_ref()).await);
            store.migrate().await.unwrap();
            return layer.session_store(store);
        }
        ("sqlite", file) => SessionDatabase::sqlite(open_sqlite(file.as_ref()).await).await,
        _ => SessionDatabase::postgres(PgPool::connect(name).await.unwrap()).await,
    };
    layer.session_database(database.unwrap())
}

fn file(kind: &str, folder: &Path) -> String {
    format!("{kind}:{}", folder.join("sessions.db").display())
}

async fn hurry(conversation: Inject<Conversation>, _: Inject<Draft>) {
    conversation.begin().unwrap();
    conversation.set_timeout(Duration::ZERO).unwrap();
}

#[tokio::test]
#[ignore = "it is the server that the other tests start"]
async fn serve() {
    let Ok(store) = std::env::var(DATABASE) else {
        return;
    };
    let routes = Router::new()
        .route("/visit", get(visit))
        .route(
            "/begin",
            get(async |it: Inject<Conversation>| it.begin().unwrap()),
        )
        .route("/hurry", get(hurry))
        .route("/write", get(write))
        .route("/write-slowly", get(write_slowly))
        .route("/waiting", get(waiting))
        .route("/open", get(async |it: Inject<Gate>| it.open()))
        .route(
            "/journal",
            get(async |it: Inject<Journal>| it.lines().join(", ")),
        )
        .route(
            "/sign-out",
            get(async |it: Inject<Session>| it.invalidate()),
        );
    let container = boot(module_path!()).await;
    let layer = with_store(CdiLayer::builder(&container), &store)
        .await
        .build();
    println!(
        "\n{LISTENING}{}",
        Server::start(container, routes, layer).await.address
    );

    // The input closes if the test dies, so that no server is left behind.
    let orphaned = tokio::task::spawn_blocking(|| std::io::stdin().lines().count());
    orphaned.await.unwrap();
}

/// Dropping it kills the server, which gets no chance to save anything.
struct Process {
    child: Child,
    address: SocketAddr,
}

impl Process {
    fn start(store: &str) -> Self {
        let mut child = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", "processes::serve", "--ignored", "--nocapture"])
            .env(DATABASE, store)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        let address = lines.find_map(|line| line.unwrap().strip_prefix(LISTENING)?.parse().ok());
        let address = address.expect("the server starts");
        Self { child, address }
    }

    async fn ask(&self, path: &str) -> String {
        Browser::new(self.address).text(path).await
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[tokio::test]
async fn two_processes_serve_one_session_and_a_restart_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let store = file("tower", folder.path());
    let (one, two) = (Process::start(&store), Process::start(&store));

    let mut browser = Browser::new(one.address);
    assert_eq!(browser.text("/visit").await, "1 1");
    assert_eq!(browser.text("/visit").await, "2 2");
    assert_eq!(browser.at(two.address).text("/visit").await, "3 1");
    assert_eq!(browser.text("/visit").await, "4 1");

    let write = format!("/write?cid={}", browser.text("/begin").await);
    assert_eq!(browser.at(two.address).text(&write).await, "1");
    assert_eq!(browser.text(&write).await, "2");
    assert_eq!(one.ask("/journal").await + &two.ask("/journal").await, "");

    drop((one, two));
    let three = Process::start(&store);
    assert_eq!(browser.at(three.address).text("/visit").await, "5 1");
    assert_eq!(browser.at(three.address).text(&write).await, "3");
}

#[tokio::test]
async fn overlapping_requests_keep_what_the_other_process_changed_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let store = file("tower", folder.path());
    let (one, two) = (Process::start(&store), Process::start(&store));
    let mut browser = Browser::new(one.address);
    browser.text("/visit").await;
    let cid = browser.text("/begin").await;

    let slow = browser.start(&format!("/write-slowly?cid={cid}"));
    one.ask("/waiting").await;
    assert_eq!(browser.at(two.address).text("/visit").await, "2 1");
    one.ask("/open").await;
    assert_eq!(slow.await.unwrap().text, "1");

    assert_eq!(browser.text("/visit").await, "3 1");
    assert_eq!(
        browser
            .at(two.address)
            .text(&format!("/write?cid={cid}"))
            .await,
        "2"
    );
}

#[tokio::test]
async fn a_session_that_one_process_ends_is_destroyed_once_and_stays_ended() {
    let folder = tempfile::tempdir().unwrap();
    let store = file("tower", folder.path());
    let (one, two) = (Process::start(&store), Process::start(&store));
    let mut browser = Browser::new(one.address);
    browser.text("/visit").await;
    let cid = browser.text("/begin").await;
    browser.text(&format!("/write?cid={cid}")).await;

    let slow = browser.start(&format!("/write-slowly?cid={cid}"));
    one.ask("/waiting").await;
    browser.at(two.address).text("/sign-out").await;
    one.ask("/open").await;
    assert_eq!(slow.await.unwrap().status, 409);

    assert_eq!(browser.text("/visit").await, "1 1");
    assert_eq!(one.ask("/journal").await, "waiting");
    assert_eq!(two.ask("/journal").await, "draft ended, ended at 1");
}

/// Two processes on `store`, and a browser that has visited the first once.
async fn pair(store: &str) -> (Process, Process, Browser) {
    let (one, two) = (Process::start(store), Process::start(store));
    let mut browser = Browser::new(one.address);
    browser.text("/visit").await;
    (one, two, browser)
}

async fn no_increment_is_lost(store: &str) {
    let (one, two, mut browser) = pair(store).await;

    let tab = |number: usize| {
        let mut tab = browser.at([one.address, two.address][number % 2]);
        tokio::spawn(async move {
            for _ in 0..10 {
                tab.text("/visit").await;
            }
        })
    };
    for tab in (0..40).map(tab).collect::<Vec<_>>() {
        tab.await.unwrap();
    }
    assert!(browser.text("/visit").await.starts_with("402 "));
}

async fn a_conversation_is_busy_until_its_process_is_killed(store: &str) {
    let (one, two, mut browser) = pair(store).await;
    let write = format!("/write?cid={}", browser.text("/begin").await);
    browser.text(&write).await;

    let _slow = browser.send(&write.replace("write", "write-slowly")).await;
    one.ask("/waiting").await;

    // Each waits for a second, so together they outlast a turn that is not renewed.
    let browser = browser.at(two.address);
    for _ in 0..5 {
        assert_eq!(browser.clone().get(&write).await.status, 409);
    }
    assert_eq!(browser.clone().text("/visit").await, "2 1");

    drop(one);
    eventually(async || browser.clone().get(&write).await.text == "2").await;
}

async fn what_expires_is_destroyed_by_a_process_that_never_served_it(store: &str) {
    let (one, two, mut browser) = pair(store).await;
    browser.text("/hurry").await;
    let has_ended = one.ask("/journal").await == "draft ended";
    drop(one);

    eventually(async || has_ended || two.ask("/journal").await == "draft ended").await;
    browser.at(two.address).text("/sign-out").await;
    assert!(two.ask("/journal").await.ends_with("ended at 1"));
}

macro_rules! on_each_database {
    ($($test:ident),*) => {$(
        mod $test {
            #[tokio::test]
            async fn sqlite() {
                let folder = tempfile::tempdir().unwrap();
                super::$test(&super::file("sqlite", folder.path())).await;
            }

            #[tokio::test]
            #[ignore = "it needs PostgreSQL"]
            async fn postgres() {
                super::$test(&super::new_postgres().await).await;
            }
        }
    )*};
}

on_each_database!(
    no_increment_is_lost,
    a_conversation_is_busy_until_its_process_is_killed,
    what_expires_is_destroyed_by_a_process_that_never_served_it
);
