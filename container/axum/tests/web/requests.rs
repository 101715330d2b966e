//! The request context, the extractor and the head.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Router, middleware};
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Error, ErrorKind, Inject, RequestHead};

use crate::support::{Gate, Journal, Server, boot};

#[bean(scope = RequestScoped)]
struct Work {
    #[inject]
    journal: Arc<Journal>,
    steps: AtomicU32,
}

#[bean]
impl Work {
    #[post_construct]
    fn begin(&mut self) {
        self.journal.note("created");
    }

    #[pre_destroy]
    async fn end(&self) {
        tokio::task::yield_now().await;
        self.journal.note("destroyed");
    }
}

#[bean]
struct Tool {
    #[inject]
    journal: Arc<Journal>,
}

#[bean]
impl Tool {
    #[pre_destroy]
    fn end(&self) {
        self.journal.note("tool destroyed");
    }
}

#[observes]
fn initialized(_: &Initialized<RequestScoped>, journal: Arc<Journal>) {
    journal.note("request began");
}

#[observes]
fn ended(_: &Destroyed<RequestScoped>, journal: Arc<Journal>) {
    journal.note("request ended");
}

#[qualifier]
struct Parameter;

#[qualifier]
struct Loud;

#[produces(qualifiers(Parameter))]
fn parameter(head: Current<RequestHead>) -> Result<String, std::fmt::Error> {
    Ok(head.get().parameter("q").ok_or(std::fmt::Error)?.into())
}

#[produces(qualifiers(Parameter, Loud))]
const LOUD: u8 = 11;

#[produces(qualifiers(Parameter))]
const QUIET: u8 = 1;

struct Admin;

#[produces(scope = RequestScoped)]
fn admin() -> anyhow::Result<Admin> {
    Err(Error::reject(StatusCode::FORBIDDEN, "admins only").into())
}

async fn step(first: Inject<Work>, Inject(second): Inject<Work>, _: Inject<Tool>) -> String {
    first.steps.fetch_add(1, Relaxed);
    second.steps.load(Relaxed).to_string()
}

async fn hang(_work: Inject<Work>, gate: Inject<Gate>) {
    gate.pass().await;
}

async fn explode(_work: Inject<Work>) {
    panic!("this handler is meant to panic");
}

async fn detach(Inject(gate): Inject<Gate>, _work: Inject<Work>) {
    cdi::spawn(async move { gate.pass().await });
}

async fn echo(text: Inject<String, Parameter>, volume: Inject<u8, (Parameter, Loud)>) -> String {
    format!("{} {}", *text, *volume)
}

async fn describe(head: Inject<RequestHead>) -> String {
    format!("{} {:?}", head.method(), head.cookie("b"))
}

async fn recover(response: Response) -> Response {
    match Error::of(&response) {
        Some(error) if error.cause_of_type::<std::fmt::Error>().is_some() => {
            "no parameter".into_response()
        }
        Some(error) if error.kind() == ErrorKind::MissingLayer => {
            (error.status(), "no layer").into_response()
        }
        _ => response,
    }
}

async fn server() -> Server {
    let container = boot(module_path!()).await;
    let app = Router::new()
        .route("/step", get(step))
        .route("/hang", get(hang))
        .route("/explode", get(explode))
        .route("/detach", get(detach))
        .route("/echo", get(echo))
        .route("/describe", get(describe))
        .route("/admin", get(async |_: Inject<Admin>| {}))
        .route("/unsatisfied", get(async |_: Inject<u64>| {}))
        .layer(CdiLayer::new(&container))
        .route("/outside", get(step))
        .layer(middleware::map_response(recover));
    Server::serve(container, app).await
}

#[tokio::test]
async fn each_request_has_instances_that_end_before_its_reply() {
    let server = server().await;
    let mut browser = server.browser();
    assert_eq!(browser.text("/step").await, "1");
    assert_eq!(browser.text("/step").await, "1");

    let once = [
        "request began",
        "created",
        "tool destroyed",
        "destroyed",
        "request ended",
    ];
    assert_eq!(server.journal.lines(), [once, once].concat());
    assert_eq!(browser.cookie, None);
}

#[tokio::test(flavor = "multi_thread")]
async fn instances_are_destroyed_once_however_the_request_ends() {
    let server = server().await;
    let (mut browser, mut streams) = (server.browser(), Vec::new());
    for _ in 0..20 {
        streams.push(browser.send("/hang").await);
        assert!(browser.try_get("/explode").await.is_err());
        browser.text("/step").await;
    }
    server.journal.wait_for("waiting", 20).await;
    server.journal.wait_for("destroyed", 40).await;
    assert_eq!(server.journal.count("destroyed"), 40);

    drop(streams);
    server.journal.wait_for("request ended", 60).await;
    server.container.shutdown().await;
    assert_eq!(server.journal.count("created"), 60);
    assert_eq!(server.journal.count("destroyed"), 60);
}

#[tokio::test]
async fn a_task_that_carries_the_context_keeps_it() {
    let server = server().await;
    server.browser().text("/detach").await;
    server.journal.wait_for("waiting", 1).await;
    assert_eq!(server.journal.count("destroyed"), 0);

    server.gate.open();
    server.journal.wait_for("destroyed", 1).await;
}

#[tokio::test]
async fn producers_read_the_head_and_qualifiers_choose_among_them() {
    let mut browser = server().await.browser();
    assert_eq!(browser.text("/echo?q=a%26b+c").await, "a&b c 11");

    browser.cookie = Some("a=é; broken; b=2".to_owned());
    assert_eq!(browser.text("/describe").await, r#"GET Some("2")"#);
}

#[tokio::test]
async fn failures_reach_the_application_and_not_the_client() {
    let server = server().await;
    let mut browser = server.browser();
    assert_eq!(browser.get("/outside").await.text, "no layer");
    assert_eq!(server.journal.count("request began"), 0);
    assert_eq!(browser.text("/echo").await, "no parameter");

    let reply = browser.get("/unsatisfied").await;
    assert_eq!(reply.status, 500);
    assert_eq!(reply.text, "Internal Server Error");
}

#[tokio::test]
async fn a_producer_can_reject_the_request() {
    let reply = server().await.browser().get("/admin").await;
    assert_eq!(reply.status, 403);
    assert_eq!(reply.text, "admins only");
}
