//! The database, which is also the transaction manager.

use std::path::PathBuf;

use anyhow::Context;
use cdi::prelude::*;
use cdi_axum::transaction::{Database, TransactionManager};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode};
use sqlx::{Sqlite, SqlitePool};

const DEFAULT_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/orders.db");

/// It is created during boot, so a file that cannot be opened stops the program there.
#[produces(scope = Singleton)]
async fn database() -> anyhow::Result<Database<Sqlite>> {
    let file = PathBuf::from(std::env::var_os("ORDERS_DB").unwrap_or(DEFAULT_FILE.into()));
    let options = SqliteConnectOptions::new()
        .filename(&file)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal);

    let pool = SqlitePool::connect_with(options).await;
    let pool = pool.with_context(|| format!("cannot open {}", file.display()))?;
    sqlx::raw_sql(include_str!("schema.sql"))
        .execute(&pool)
        .await?;
    Ok(Database::new(pool).begin_with("BEGIN IMMEDIATE"))
}

#[disposes]
async fn close(database: &Database<Sqlite>) {
    database.pool().close().await;
}

#[produces]
fn manager(database: Arc<Database<Sqlite>>) -> Arc<dyn TransactionManager> {
    database
}
