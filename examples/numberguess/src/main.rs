//! A guessing game for each visitor. Run it with `PORT=3000 cargo run -p numberguess`.

mod game;
mod numbers;
mod pages;

use anyhow::Context;
use cdi::Container;
use cdi_axum::CdiLayer;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    let port = std::env::var("PORT").map_or(Ok(3000), |port| port.parse());
    let port: u16 = port.context("PORT is not a port number")?;

    let container = Container::builder().boot().await?;
    let layer = CdiLayer::builder(&container)
        .cookie_name("numberguess")
        // This server speaks plain HTTP. Behind HTTPS, leave this line out.
        .cookie(|cookie| cookie.secure(false))
        .build();
    let app = pages::routes(&container)?.layer(layer);

    let listener = TcpListener::bind(("127.0.0.1", port)).await;
    let listener = listener.with_context(|| format!("cannot listen on port {port}"))?;
    println!("Listening on http://{}", listener.local_addr()?);
    axum::serve(listener, app)
        .with_graceful_shutdown(async { _ = tokio::signal::ctrl_c().await })
        .await?;

    container.shutdown().await;
    Ok(())
}
