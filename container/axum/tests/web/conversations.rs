//! Conversations.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::response::Redirect;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Error, Inject, LayerBuilder, RequestHead, Session};

use crate::support::{Browser, Gate, Journal, Server, boot};

#[bean(scope = SessionScoped, serializable)]
struct History {
    #[inject]
    journal: Arc<Journal>,
    finished: AtomicU32,
}

#[bean]
impl History {
    #[pre_destroy]
    fn end(&self) {
        (self.journal).note(format!("{} finished", self.finished.load(Relaxed)));
    }
}

#[bean(scope = ConversationScoped, serializable)]
struct Draft {
    #[inject]
    journal: Arc<Journal>,
    #[inject]
    history: Current<History>,
    lines: AtomicU32,
}

#[bean]
impl Draft {
    #[pre_destroy]
    fn end(&self) {
        self.history.get().finished.fetch_add(1, Relaxed);
        (self.journal).note(format!("ended at {}", self.lines.load(Relaxed)));
    }
}

async fn begin(conversation: Inject<Conversation>) -> Result<String, Error> {
    Ok(conversation.begin()?)
}

async fn begin_as(Path(id): Path<String>, conversation: Inject<Conversation>) -> String {
    (conversation.begin_with_id(&id)).unwrap_or_else(|error| format!("{error:#}"))
}

async fn end(conversation: Inject<Conversation>) -> Result<Redirect, Error> {
    conversation.end()?;
    Ok(Redirect::to("/add"))
}

async fn restart(conversation: Inject<Conversation>) -> Result<String, Error> {
    conversation.end()?;
    Ok(conversation.begin()?)
}

async fn add(draft: Inject<Draft>) -> String {
    (draft.lines.fetch_add(1, Relaxed) + 1).to_string()
}

async fn add_slowly(draft: Inject<Draft>, gate: Inject<Gate>) -> String {
    let before = draft.lines.load(Relaxed);
    gate.pass().await;
    tokio::task::yield_now().await;
    draft.lines.store(before + 1, Relaxed);
    (before + 1).to_string()
}

async fn hurry(conversation: Inject<Conversation>) -> Result<(), Error> {
    Ok(conversation.set_timeout(Duration::from_millis(20))?)
}

async fn redirect(head: Inject<RequestHead>) -> Redirect {
    Redirect::to(&head.parameter("to").unwrap())
}

async fn server(configure: impl FnOnce(LayerBuilder) -> LayerBuilder) -> Server {
    let routes = Router::new()
        .route("/begin", get(begin))
        .route("/begin/{id}", get(begin_as))
        .route("/end", get(end))
        .route("/restart", get(restart))
        .route("/add", get(add))
        .route("/add-slowly", get(add_slowly))
        .route("/hurry", get(hurry))
        .route("/redirect", get(redirect))
        .route(
            "/sign-out",
            get(async |it: Inject<Session>| it.invalidate()),
        );

    let container = boot(module_path!()).await;
    let layer = configure(CdiLayer::builder(&container)).build();
    Server::start(container, routes, layer).await
}

/// A browser with the conversation `a`, whose draft has one line.
async fn in_conversation(server: &Server) -> Browser {
    let mut browser = server.browser();
    assert_eq!(browser.text("/begin/a").await, "a");
    assert_eq!(browser.text("/add?cid=a").await, "1");
    browser
}

#[tokio::test]
async fn a_transient_conversation_ends_with_its_request() {
    let server = server(|it| it).await;
    let mut browser = server.browser();
    assert_eq!(browser.text("/add").await, "1");
    assert_eq!(browser.text("/add?cid=").await, "1");
    assert_eq!(server.journal.count("ended at 1"), 2);
}

#[tokio::test]
async fn each_tab_has_a_conversation_until_it_ends() {
    let server = server(|it| it).await;
    let mut browser = in_conversation(&server).await;
    let other = format!("/add?cid={}", browser.text("/begin").await);

    assert_eq!(browser.text("/add?cid=a").await, "2");
    assert_eq!(browser.text(&other).await, "1");
    assert_eq!(browser.get("/end?cid=a").await.location(), "/add");

    assert_eq!(server.journal.lines(), ["ended at 2"]);
    assert_eq!(browser.get("/add?cid=a").await.status, 404);
    assert_eq!(browser.text(&other).await, "2");
}

#[tokio::test]
async fn a_conversation_that_ends_and_begins_again_keeps_its_beans() {
    let server = server(|it| it.conversation_limit(1)).await;
    let mut browser = in_conversation(&server).await;

    let id = browser.text("/restart?cid=a").await;
    assert_eq!(browser.text(&format!("/add?cid={id}")).await, "2");
    assert_eq!(browser.get("/add?cid=a").await.status, 404);
    assert!(server.journal.lines().is_empty());
}

#[tokio::test]
async fn misuse_of_begin_and_end_is_an_error() {
    let server = server(|it| it).await;
    let mut browser = in_conversation(&server).await;

    assert!(browser.text("/begin/a").await.contains("already has"));
    assert!(
        browser
            .text("/begin/b?cid=a")
            .await
            .contains("long-running already")
    );
    assert!(browser.text("/begin/a%26b").await.contains("ASCII letters"));
    assert_eq!(browser.get("/end").await.status, 500);
}

#[tokio::test]
async fn the_id_follows_redirects_unless_told_not_to() {
    let server = server(|it| it).await;
    let mut browser = in_conversation(&server).await;

    assert_eq!(
        browser.get("/redirect?cid=a&to=/add").await.location(),
        "/add?cid=a"
    );
    let absolute = format!("http://{}/add", server.address);
    let reply = browser.get(&format!("/redirect?cid=a&to={absolute}")).await;
    assert_eq!(reply.location(), format!("{absolute}?cid=a"));

    let none = "cid=a&conversationPropagation=none";
    assert_eq!(browser.text(&format!("/add?{none}")).await, "1");
    assert_eq!(
        browser
            .get(&format!("/redirect?{none}&to=/add"))
            .await
            .location(),
        "/add"
    );
    assert_eq!(browser.text("/add?cid=a").await, "2");
}

#[tokio::test]
async fn a_forged_or_foreign_id_is_not_found() {
    let server = server(|it| it).await;
    let mut owner = in_conversation(&server).await;

    let mut stranger = server.browser();
    assert_eq!(stranger.get("/add?cid=a").await.status, 404);
    stranger.text("/begin").await;
    for id in ["a", "%00", "%FF%3Cscript%3E", &"9".repeat(4000)] {
        let reply = stranger.get(&format!("/add?cid={id}")).await;
        assert_eq!(reply.status, 404);
        assert_eq!(reply.text, "this conversation does not exist, or has ended");
    }
    assert_eq!(owner.text("/add?cid=a").await, "2");
}

#[tokio::test]
async fn a_conversation_in_use_is_busy_and_others_are_not() {
    let server = server(|it| it.conversation_wait(Duration::from_millis(20))).await;
    let mut browser = in_conversation(&server).await;
    browser.text("/begin/b").await;

    let slow = browser.start("/add-slowly?cid=a");
    server.journal.wait_for("waiting", 1).await;
    assert_eq!(browser.get("/add?cid=a").await.status, 409);
    assert_eq!(browser.text("/add?cid=b").await, "1");

    server.gate.open();
    assert_eq!(slow.await.unwrap().text, "2");
    assert_eq!(browser.text("/add?cid=a").await, "3");
}

#[tokio::test(flavor = "multi_thread")]
async fn requests_take_turns_even_after_a_disconnect() {
    let server = server(|it| it.conversation_wait(Duration::MAX)).await;
    let mut browser = in_conversation(&server).await;

    let stream = browser.send("/add-slowly?cid=a").await;
    server.journal.wait_for("waiting", 1).await;
    let requests: Vec<_> = (0..30)
        .map(|_| browser.start("/add-slowly?cid=a"))
        .collect();

    drop(stream);
    server.journal.wait_for("waiting", 2).await;
    server.gate.open();
    for request in requests {
        assert_eq!(request.await.unwrap().status, 200);
    }
    assert_eq!(browser.text("/add?cid=a").await, "32");
}

#[tokio::test]
async fn a_conversation_times_out_while_its_session_goes_on() {
    let server = server(|it| it).await;
    let mut browser = in_conversation(&server).await;
    browser.text("/begin/b").await;
    browser.text("/hurry?cid=a").await;

    server.journal.wait_for("ended at 1", 1).await;
    assert_eq!(browser.get("/add?cid=a").await.status, 404);
    assert_eq!(browser.text("/add?cid=b").await, "1");
}

#[tokio::test]
async fn the_default_timeout_can_be_configured() {
    let server = server(|it| it.conversation_timeout(Duration::ZERO)).await;
    let mut browser = server.browser();
    browser.text("/begin/a").await;
    assert_eq!(browser.get("/add?cid=a").await.status, 404);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_session_has_no_more_conversations_than_the_limit() {
    let server = server(|it| it.conversation_limit(3)).await;
    let mut browser = in_conversation(&server).await;

    let mut statuses = Vec::new();
    for request in [(); 5].map(|()| browser.start("/begin")) {
        statuses.push(request.await.unwrap().status.as_u16());
    }
    statuses.sort();
    assert_eq!(statuses, [200, 200, 429, 429, 429]);

    browser.get("/end?cid=a").await;
    browser.text("/begin").await;
}

#[tokio::test]
async fn conversations_end_before_their_session() {
    let server = server(|it| it).await;
    let mut browser = in_conversation(&server).await;
    browser.text("/begin/b").await;
    browser.text("/add?cid=b").await;
    browser.text("/add?cid=b").await;

    browser.text("/sign-out?cid=a").await;
    assert_eq!(
        server.journal.lines(),
        ["ended at 1", "ended at 2", "2 finished"]
    );
}
