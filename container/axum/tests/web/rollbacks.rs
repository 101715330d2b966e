//! SQLite ends a transaction by itself, on connections whose hooks are out of reach.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cdi::prelude::*;
use cdi_axum::transaction::{Database, TransactionManager, Transactional};
use sqlx::Executor;
use sqlx::any::AnyPoolOptions;
use sqlx::sqlite::SqlitePoolOptions;

use crate::support::builder;

cdi::supplied!(Arc<dyn TransactionManager>);

type Work<'a> = futures_util::future::BoxFuture<'a, sqlx::Result<()>>;

#[interface]
trait Runner {
    async fn run(&self, work: Work<'_>) -> sqlx::Result<()>;
}

#[bean(bindings(Transactional))]
struct Desk;

#[bean]
impl Runner for Desk {
    async fn run(&self, work: Work<'_>) -> sqlx::Result<()> {
        work.await
    }
}

const FIRST: &str = "INSERT INTO notes VALUES ('first')";
const CLASH: &str = "INSERT OR ROLLBACK INTO notes VALUES ('first')";
const LATER: &str = "INSERT INTO notes VALUES ('later')";

async fn assert_all_or_nothing<DB: sqlx::Database>(database: Database<DB>)
where
    for<'c> &'c mut DB::Connection: Executor<'c, Database = DB>,
{
    let manager: Arc<dyn TransactionManager> = Arc::new(database.clone());
    let container = builder(module_path!())
        .supply(manager)
        .boot()
        .await
        .unwrap();
    let runner = container.get::<dyn Runner>().unwrap();

    let pool = database.pool();
    pool.execute("CREATE TABLE notes (text TEXT PRIMARY KEY)")
        .await
        .unwrap();
    let count = async || pool.fetch_all("SELECT * FROM notes").await.unwrap().len();

    // Each list of statements runs on one `Connection`, and no error stops it.
    let run = async |lists: &[&[&'static str]]| {
        let work = async {
            for &list in lists {
                let mut connection = database.connection().await?;
                for &statement in list {
                    _ = connection.execute(statement).await;
                }
            }
            Ok(())
        };
        runner.run(Box::pin(work)).await
    };

    for lists in [
        &[&[FIRST, CLASH][..]][..],
        &[&[FIRST, CLASH, LATER]],
        &[&[FIRST, CLASH], &[LATER]],
        &[&[FIRST, CLASH, FIRST, CLASH, LATER]],
    ] {
        let error = run(lists).await.unwrap_err();
        assert!(error.to_string().contains("SQLite has rolled"), "{error}");
        assert_eq!(count().await, 0, "{lists:?}");
    }

    run(&[&[FIRST, FIRST], &[LATER]]).await.unwrap();
    assert_eq!(count().await, 2);
}

#[tokio::test]
async fn nothing_commits_through_the_any_driver() {
    sqlx::any::install_default_drivers();
    let pool = AnyPoolOptions::new().max_connections(1);
    assert_all_or_nothing(Database::new(
        pool.connect("sqlite::memory:").await.unwrap(),
    ))
    .await;
}

#[tokio::test]
async fn nothing_commits_while_the_application_keeps_its_hooks() {
    let pool = SqlitePoolOptions::new().max_connections(1);
    let pool = pool.connect("sqlite::memory:").await.unwrap();

    let commits = Arc::new(AtomicU32::new(0));
    let (mut connection, counter) = (pool.acquire().await.unwrap(), Arc::clone(&commits));
    let hook = move || counter.fetch_add(1, Relaxed) < u32::MAX;
    connection
        .lock_handle()
        .await
        .unwrap()
        .set_commit_hook(hook);
    drop(connection);

    assert_all_or_nothing(Database::new(pool).keep_hooks()).await;
    assert_eq!(commits.load(Relaxed), 2, "the table, and the last call");
}
