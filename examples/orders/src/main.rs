//! A tea shop with an order in each browser tab. Run it with `PORT=3000 cargo run -p orders`.
//!
//! Orders and sessions are in the SQLite file `$ORDERS_DB`, by default `orders.db` beside this
//! package's manifest. They outlast a restart, and several servers can share them.

mod account;
mod book;
mod catalog;
mod database;
mod draft;
mod notices;
mod pages;

use std::time::Duration;

use anyhow::Context;
use axum::middleware;
use cdi::Container;
use cdi_axum::transaction::Database;
use cdi_axum::{CdiLayer, SessionDatabase, Templates};
use sqlx::Sqlite;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    let port = std::env::var("PORT").map_or(Ok(3000), |port| port.parse());
    let port: u16 = port.context("PORT is not a port number")?;

    let container = Container::builder().boot().await?;
    let app = pages::routes(&container)?
        .layer(layer(&container).await?)
        .layer(middleware::map_response_with_state(
            container.get::<Templates>()?,
            pages::recover,
        ));

    let listener = TcpListener::bind(("127.0.0.1", port)).await;
    let listener = listener.with_context(|| format!("cannot listen on port {port}"))?;
    println!("Listening on http://{}", listener.local_addr()?);
    axum::serve(listener, app)
        .with_graceful_shutdown(async { _ = tokio::signal::ctrl_c().await })
        .await?;

    container.shutdown().await;
    Ok(())
}

async fn layer(container: &Container) -> anyhow::Result<CdiLayer> {
    let pool = container.get::<Database<Sqlite>>()?.pool().clone();
    Ok(CdiLayer::builder(container)
        .session_database(SessionDatabase::sqlite(pool).await?)
        .conversation_timeout(Duration::from_mins(20))
        .cookie_name("orders")
        // This server speaks plain HTTP. Behind HTTPS, leave this line out.
        .cookie(|cookie| cookie.secure(false))
        .build())
}
