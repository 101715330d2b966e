//! Measures the requests per second of axum on loopback, with and without cdi.
//!
//! Each server has one thread, and the client has another. An argument sets the number of rounds.

mod client;

use std::hint::black_box;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::num::NonZeroUsize;
use std::thread;

use axum::Router;
use axum::extract::Request;
use axum::middleware::{self, Next};
use axum::response::Response;
use axum::routing::get;
use cdi::prelude::*;
use cdi_axum::{CdiLayer, Inject};

use self::client::Client;

const ROUNDS: usize = 61;
const BODY: &str = "done";

#[bean(scope = RequestScoped)]
struct Visitor {
    id: u64,
}

#[bean(scope = RequestScoped)]
struct Basket {
    items: u64,
}

#[bean(scope = RequestScoped)]
struct Trail {
    steps: u64,
}

async fn bare() -> &'static str {
    BODY
}

async fn pass(request: Request, next: Next) -> Response {
    next.run(request).await
}

async fn injected(
    visitor: Inject<Visitor>,
    basket: Inject<Basket>,
    trail: Inject<Trail>,
) -> &'static str {
    black_box(visitor.id + basket.items + trail.steps);
    BODY
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rounds = match std::env::args().nth(1) {
        Some(rounds) => rounds.parse::<NonZeroUsize>()?.get(),
        None => ROUNDS,
    };
    let container = Container::builder().boot_blocking()?;
    let layer = CdiLayer::new(&container);
    let routers = [
        ("bare axum", Router::new().route("/", get(bare))),
        (
            "an empty middleware",
            Router::new()
                .route("/", get(bare))
                .layer(middleware::from_fn(pass)),
        ),
        (
            "the layer alone",
            Router::new().route("/", get(bare)).layer(layer.clone()),
        ),
        (
            "the layer and three beans",
            Router::new().route("/", get(injected)).layer(layer),
        ),
    ];

    let mut servers = Vec::new();
    for (name, router) in routers {
        servers.push((
            name,
            Client::connect(serve(name, router)?, BODY)?,
            Vec::new(),
        ));
    }

    // Taking turns spreads whatever else the machine does over all of them.
    for _ in 0..rounds {
        for (_, client, rates) in &mut servers {
            rates.push(client.requests_per_second()?);
        }
    }
    for (name, _, mut rates) in servers {
        rates.sort_by(f64::total_cmp);
        println!("{name}\t{}", rates[rounds / 2]);
    }
    Ok(())
}

/// Serves `router` on a thread of this name, until the process ends.
fn serve(name: &str, router: Router) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;

    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let server = async { axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await };
    thread::Builder::new()
        .name(name.to_owned())
        .spawn(move || runtime.block_on(server))?;
    Ok(address)
}
