//! Named beans in templates.

use axum::Router;
use axum::extract::Path;
use axum::response::Html;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::minijinja::context;
use cdi_axum::{CdiLayer, Error, Inject, RequestHead, Templates};

use crate::support::{Browser, Server, boot};

#[bean(scope = SessionScoped, serializable, named)]
struct Basket {
    #[init(3)]
    size: u8,
}

#[produces(stereotypes(Model))]
fn search(head: Current<RequestHead>) -> String {
    head.get().parameter("q").unwrap_or_default().into_owned()
}

#[produces(named)]
async fn weather() -> String {
    tokio::task::yield_now().await;
    "fair".to_owned()
}

#[produces(named)]
fn broken() -> anyhow::Result<String> {
    anyhow::bail!("a secret")
}

#[produces(scope = Singleton)]
fn templates(container: Container) -> Result<Templates, Error> {
    let sources = [
        (
            "search.txt",
            "{{ search }}{% if false %}{{ basket }}{% endif %}",
        ),
        (
            "basket",
            "{% include 'search.txt' %}{{ basket.size }} {{ given }}",
        ),
        (
            "weather",
            "{% if not weather %}{{ broken }}{% endif %}{{ weather }}",
        ),
        ("broken", "{{ broken }}"),
        ("link", "?cid={{ conversation.id }}"),
    ];
    Templates::new(&container, |environment| {
        (sources.iter()).try_for_each(|(name, source)| environment.add_template(name, source))
    })
}

async fn page(Path(name): Path<String>, pages: Inject<Templates>) -> Result<Html<String>, Error> {
    pages.render_with(&name, context! { given => "<i>" }).await
}

async fn begin(conversation: Inject<Conversation>) -> String {
    conversation.begin().unwrap()
}

async fn browser() -> Browser {
    let container = boot(module_path!()).await;
    let routes = Router::new()
        .route("/{name}", get(page))
        .route("/begin", get(begin));
    let layer = CdiLayer::new(&container);
    Server::start(container, routes, layer).await.browser()
}

#[tokio::test]
async fn beans_are_escaped_and_made_only_when_read() {
    let mut browser = browser().await;
    assert_eq!(
        browser.text("/search.txt?q=%3Cb%3E%22").await,
        "&lt;b&gt;&quot;"
    );
    assert_eq!(browser.cookie, None);

    assert_eq!(browser.text("/basket?q=x").await, "x3 &lt;i&gt;");
    assert!(browser.cookie.is_some());
}

#[tokio::test]
async fn an_async_bean_is_awaited() {
    assert_eq!(browser().await.text("/weather").await, "fair");
}

#[tokio::test]
async fn a_bean_that_fails_or_a_missing_template_fails_the_page() {
    let mut browser = browser().await;
    assert_eq!(browser.get("/broken").await.status, 500);
    assert_eq!(browser.get("/missing").await.status, 500);
}

#[tokio::test]
async fn links_can_carry_the_conversation() {
    let mut browser = browser().await;
    assert_eq!(browser.text("/link").await, "?cid=");

    let query = format!("?cid={}", browser.text("/begin").await);
    assert_eq!(browser.text(&format!("/link{query}")).await, query);
}
