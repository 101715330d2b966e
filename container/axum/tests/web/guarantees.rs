//! The guarantees of docs/web.md, under disconnects, failed saves and restarts.

mod bounds;
mod keepers;
mod logins;
mod restoring;
mod streams;
mod writes;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use axum::Router;
use axum::extract::Path;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Error, Inject, LayerBuilder, Session};

use crate::faults::FaultyStore;
use crate::support::{Browser, Gate, Journal, Server, boot};

/// How many carts there are in memory.
#[bean(scope = Singleton)]
struct Census(AtomicU32);

#[bean(scope = SessionScoped, serializable)]
struct Cart {
    #[inject]
    journal: Arc<Journal>,
    #[inject]
    census: Arc<Census>,
    #[inject]
    session: Current<Session>,
    items: Mutex<Vec<String>>,
    owner: Mutex<String>,
}

#[bean]
impl Cart {
    #[inject]
    fn arrive(&mut self) {
        self.census.0.fetch_add(1, Relaxed);
    }

    #[pre_destroy]
    async fn end(&self) {
        if self.add("").contains("glue") {
            std::future::pending().await
        }
        (self.journal).note(format!("cart of {}", user(&self.session.get())));
    }

    /// Gives all items.
    fn add(&self, item: &str) -> String {
        let mut items = self.items.lock().unwrap();
        items.extend((!item.is_empty()).then(|| item.to_owned()));
        items.join(" ")
    }
}

impl Drop for Cart {
    fn drop(&mut self) {
        self.census.0.fetch_sub(1, Relaxed);
    }
}

fn user(session: &Session) -> String {
    session.get("user").unwrap().unwrap_or("nobody".to_owned())
}

async fn add(Path(item): Path<String>, cart: Inject<Cart>) -> String {
    cart.add(&item)
}

async fn add_slowly(item: Path<String>, cart: Inject<Cart>, gate: Inject<Gate>) -> String {
    gate.pass().await;
    add(item, cart).await
}

async fn show(cart: Inject<Cart>, session: Inject<Session>) -> String {
    let owner = cart.owner.lock().unwrap().clone();
    format!("{} [{owner}] {}", user(&session), cart.add(""))
}

async fn sign_in(cart: Inject<Cart>, session: Inject<Session>) -> Result<(), Error> {
    session.renew_id();
    *cart.owner.lock().unwrap() = "ada".to_owned();
    session.insert("user", "ada")
}

async fn sign_out(_: Inject<Cart>, session: Inject<Session>) {
    session.invalidate();
}

async fn server_with(configure: impl FnOnce(LayerBuilder) -> LayerBuilder) -> Server {
    let routes = Router::new()
        .route("/plain", get(async || "plain"))
        .route("/add/{item}", get(add))
        .route("/add-slowly/{item}", get(add_slowly))
        .route("/show", get(show))
        .route("/sign-in", get(sign_in))
        .route("/sign-out", get(sign_out))
        .merge(keepers::routes())
        .merge(logins::routes())
        .merge(restoring::routes())
        .merge(streams::routes())
        .merge(writes::routes());

    let container = boot(module_path!()).await;
    let layer = configure(CdiLayer::builder(&container)).build();
    Server::start(container, routes, layer).await
}

async fn server_on(store: &FaultyStore) -> Server {
    server_with(|it| it.session_store(store.clone())).await
}

/// A server, its store, and a browser that has tea in its cart.
async fn shop() -> (Server, FaultyStore, Browser) {
    let store = FaultyStore::default();
    let server = server_on(&store).await;

    let mut browser = server.browser();
    browser.text("/add/tea").await;
    (server, store, browser)
}

/// What a process that knows only the store shows.
async fn stored(store: &FaultyStore, browser: &Browser, path: &str) -> String {
    let address = server_on(&store.connect()).await.address;
    browser.at(address).text(path).await
}
