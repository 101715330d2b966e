//! Contexts that are kept for after the response.

use axum::body::Body;
use cdi_axum::{ErrorKind, KeptContexts};
use futures_util::{StreamExt, stream};

use super::*;

#[bean(scope = RequestScoped)]
struct Feed {
    #[inject]
    cart: Current<Cart>,
    lines: AtomicU32,
}

#[bean]
impl Feed {
    #[pre_destroy]
    fn end(&self) {
        let cart = self.cart.get();
        cart.add("fed");
        cart.journal.note("feed ended");
    }
}

#[bean(scope = Singleton)]
struct Socket {
    #[inject]
    feed: Current<Feed>,
    contexts: Mutex<Option<KeptContexts>>,
}

impl Socket {
    async fn send(&self, contexts: &KeptContexts) -> Result<String, Error> {
        let step = async {
            let feed = self.feed.get();
            let line = feed.lines.fetch_add(1, Relaxed);
            format!("{};", feed.cart.get().add(&line.to_string()))
        };
        contexts.run(step).await
    }
}

async fn feed(contexts: KeptContexts, socket: Inject<Socket>, feed: Inject<Feed>) -> Body {
    feed.lines.store(7, Relaxed);
    Body::from_stream(stream::iter(0..2).then(move |_| {
        let (socket, contexts) = (socket.clone(), contexts.clone());
        async move { socket.send(&contexts).await }
    }))
}

async fn connect(contexts: KeptContexts, socket: Inject<Socket>) {
    *socket.contexts.lock().unwrap() = Some(contexts);
}

pub(super) fn routes() -> Router {
    Router::new()
        .route("/feed", get(feed))
        .route("/connect", get(connect))
}

#[tokio::test]
async fn a_stream_has_the_beans_of_its_request_and_saves_what_it_changes() {
    let (server, store, mut browser) = shop().await;
    assert_eq!(browser.text("/feed").await, "tea 7;tea 7 8;");

    server.container.shutdown().await;
    assert_eq!(server.journal.lines(), ["feed ended"]);
    assert!(
        stored(&store, &browser, "/show")
            .await
            .ends_with("tea 7 8 fed")
    );
}

#[tokio::test]
async fn a_connection_follows_other_processes_until_its_id_is_worthless() {
    for ending in ["/sign-in", "/sign-out"] {
        let (server, store, mut browser) = shop().await;
        browser.text("/connect").await;
        let socket = server.container.get::<Socket>().unwrap();
        let contexts = socket.contexts.lock().unwrap().take().unwrap();

        stored(&store, &browser, "/add/jam").await;
        assert_eq!(socket.send(&contexts).await.unwrap(), "tea jam 0;");
        assert!(stored(&store, &browser, "/show").await.ends_with("jam 0"));

        stored(&store, &browser, ending).await;
        for _ in 0..2 {
            let error = socket.send(&contexts).await.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::SessionEnded);
        }
    }
}
