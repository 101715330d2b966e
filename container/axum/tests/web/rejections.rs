//! A rejection is the response, however it surfaces.

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Error, Inject, RequestHead};

use crate::support::{Journal, Server, boot};

#[interface]
trait User {
    fn name(&self) -> String;
    async fn greet(&self) -> String;
    fn title(&self) -> anyhow::Result<String>;
    fn rank(&self) -> Result<String, Error>;
}

struct Bearer(String);

#[cdi::async_trait]
impl User for Bearer {
    fn name(&self) -> String {
        self.0.clone()
    }

    async fn greet(&self) -> String {
        self.name()
    }

    fn title(&self) -> anyhow::Result<String> {
        Ok(self.name())
    }

    fn rank(&self) -> Result<String, Error> {
        Ok(self.name())
    }
}

#[produces(scope = RequestScoped)]
fn user(head: Current<RequestHead>) -> Result<Arc<dyn User>, Error> {
    match head.get().parameter("token") {
        Some(token) => Ok(Arc::new(Bearer(token.into_owned()))),
        None => Err(Error::reject(StatusCode::UNAUTHORIZED, "no token")),
    }
}

#[interceptor]
struct Closed;

#[bean]
impl Closed {
    #[around_invoke]
    fn refuse(&self, _: Invocation<'_>) -> Outcome {
        Outcome::fail(Error::reject(StatusCode::FORBIDDEN, "closed"))
    }
}

#[interface]
trait Vault {
    fn count(&self) -> String;
    fn try_count(&self) -> anyhow::Result<String>;
}

#[bean(interceptors(Closed))]
struct Cellar;

#[bean]
impl Vault for Cellar {
    fn count(&self) -> String {
        String::new()
    }

    fn try_count(&self) -> anyhow::Result<String> {
        Ok(String::new())
    }
}

#[bean(scope = RequestScoped)]
struct Office {
    #[inject]
    proxy: Arc<dyn User>,
    #[inject]
    current: Current<dyn User>,
    #[inject]
    vault: Arc<dyn Vault>,
    #[inject]
    journal: Arc<Journal>,
}

#[bean]
impl Office {
    #[pre_destroy]
    fn end(&self) {
        self.journal.note("ended");
    }
}

async fn reach(way: &str, office: Arc<Office>) -> anyhow::Result<String> {
    let in_task = async |office: Arc<Office>| cdi::spawn(async move { office.proxy.name() }).await;
    Ok(match way {
        "proxy" => office.proxy.name(),
        "async" => office.proxy.greet().await,
        "anyhow" => office.proxy.title()?,
        "own" => office.proxy.rank()?,
        "current" => office.current.get().name(),
        "unwrap" => office.current.try_get().unwrap().name(),
        "try" => office.current.try_get()?.name(),
        "task" => in_task(office).await?,
        "task-unwrap" => in_task(office).await.unwrap(),
        "refusal" => office.vault.count(),
        "refusal-anyhow" => office.vault.try_count()?,
        _ => {
            let is_anonymous = office.current.try_get().is_err();
            assert!(
                way != "handled-then-panic",
                "this handler is meant to panic"
            );
            tokio::task::yield_now().await;
            anyhow::ensure!(way == "handled", "something else has failed");
            is_anonymous.to_string()
        }
    })
}

async fn server() -> Server {
    let handler = async |Path(way): Path<String>, Inject(office): Inject<Office>| {
        (reach(&way, office).await).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
    };
    let container = boot(module_path!()).await;
    let layer = CdiLayer::new(&container);
    Server::start(
        container,
        Router::new().route("/{way}", get(handler)),
        layer,
    )
    .await
}

#[tokio::test]
async fn that_of_a_producer_is_the_response() {
    let server = server().await;
    let ways = "proxy async anyhow own current unwrap try task task-unwrap".split(' ');
    for way in ways.clone() {
        let reply = server.browser().get(&format!("/{way}")).await;
        assert_eq!(
            (reply.status.as_u16(), &*reply.text),
            (401, "no token"),
            "{way}"
        );
        assert_eq!(
            server.browser().text(&format!("/{way}?token=ada")).await,
            "ada"
        );
    }
    server.journal.wait_for("ended", 2 * ways.count()).await;
}

#[tokio::test]
async fn that_of_an_interceptor_is_the_response() {
    let server = server().await;
    for path in ["/refusal", "/refusal-anyhow"] {
        let reply = server.browser().get(path).await;
        assert_eq!((reply.status.as_u16(), &*reply.text), (403, "closed"));
    }
}

#[tokio::test]
async fn one_that_was_handled_hides_no_other_failure() {
    let mut browser = server().await.browser();
    assert_eq!(browser.text("/handled").await, "true");
    assert_eq!(browser.get("/handled-then-error").await.status, 500);
    assert!(browser.try_get("/handled-then-panic").await.is_err());
}
