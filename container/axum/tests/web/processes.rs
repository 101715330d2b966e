//! Server processes that share one SQLite file. Each is this test binary, running `serve`.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use axum::Router;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Inject, Session};
use sqlx::SqlitePool;
use sqlx::sqlite::SqliteConnectOptions;
use tower_sessions_sqlx_store::SqliteStore;

use crate::support::{Browser, Gate, Journal, Server, boot};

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
    lines: AtomicU32,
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

#[tokio::test]
#[ignore = "it is the server that the other tests start"]
async fn serve() {
    let Some(file) = std::env::var_os(DATABASE) else {
        return;
    };
    let options = SqliteConnectOptions::new()
        .filename(file)
        .create_if_missing(true);
    let store = SqliteStore::new(SqlitePool::connect_with(options).await.unwrap());
    store.migrate().await.unwrap();

    let routes = Router::new()
        .route("/visit", get(visit))
        .route(
            "/begin",
            get(async |it: Inject<Conversation>| it.begin().unwrap()),
        )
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
    let layer = CdiLayer::builder(&container).session_store(store).build();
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
    fn start(folder: &Path) -> Self {
        let mut child = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", "processes::serve", "--ignored", "--nocapture"])
            .env(DATABASE, folder.join("sessions.db"))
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
    let (one, two) = (Process::start(folder.path()), Process::start(folder.path()));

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
    let three = Process::start(folder.path());
    assert_eq!(browser.at(three.address).text("/visit").await, "5 1");
    assert_eq!(browser.at(three.address).text(&write).await, "3");
}

#[tokio::test]
async fn overlapping_requests_keep_what_the_other_process_changed_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let (one, two) = (Process::start(folder.path()), Process::start(folder.path()));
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
    let (one, two) = (Process::start(folder.path()), Process::start(folder.path()));
    let mut browser = Browser::new(one.address);
    browser.text("/visit").await;
    let cid = browser.text("/begin").await;

    let slow = browser.start(&format!("/write-slowly?cid={cid}"));
    one.ask("/waiting").await;
    browser.at(two.address).text("/sign-out").await;
    one.ask("/open").await;
    slow.await.unwrap();

    assert_eq!(browser.text("/visit").await, "1 1");
    assert_eq!(one.ask("/journal").await, "waiting");
    assert_eq!(two.ask("/journal").await, "ended at 1");
}
