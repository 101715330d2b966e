//! What callers and observers hear of a commit.

use std::time::Duration;

use cdi::prelude::*;
use cdi_axum::transaction::{Database, TransactionManager, Transactional};
use sqlx::{Connection, PgConnection, PgPool, Postgres};

use crate::completion::{Changed, builder};
use crate::support::{Journal, new_postgres};

#[derive(Clone)]
struct Url(String);

cdi::supplied!(Url);

#[produces(scope = Singleton)]
fn database(url: Url) -> sqlx::Result<Database<Postgres>> {
    Ok(Database::new(PgPool::connect_lazy(&url.0)?))
}

#[produces]
fn manager(database: Arc<Database<Postgres>>) -> Arc<dyn TransactionManager> {
    database
}

#[interface]
trait Clerk {
    /// Inserts each key, and ignores those that are refused.
    async fn place(&self, keys: &[&str]) -> anyhow::Result<()>;
}

#[bean(bindings(Transactional))]
struct Desk(#[inject] Database<Postgres>, #[inject] Event<Changed>);

#[bean]
impl Clerk for Desk {
    async fn place(&self, keys: &[&str]) -> anyhow::Result<()> {
        for key in keys {
            let insert = sqlx::query("INSERT INTO orders VALUES ($1)").bind(key);
            _ = insert.execute(&mut *self.0.connection().await?).await;
        }
        Ok(self.1.fire(Changed)?)
    }
}

/// A commit waits for the advisory lock 1.
const SCHEMA: &str = "
    CREATE TABLE orders (key TEXT PRIMARY KEY);
    CREATE FUNCTION queue() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
    CREATE CONSTRAINT TRIGGER queue AFTER INSERT ON orders
        DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION queue();";

struct Office {
    container: Container,
    clerk: Arc<dyn Clerk>,
    journal: Arc<Journal>,
    admin: PgConnection,
}

impl Office {
    async fn open(url: &str, through: &str) -> Self {
        let mut admin = PgConnection::connect(url).await.unwrap();
        sqlx::raw_sql(SCHEMA).execute(&mut admin).await.unwrap();

        let container = builder(module_path!()).supply(Url(through.to_owned()));
        let container = container.boot().await.unwrap();
        Self {
            clerk: container.get().unwrap(),
            journal: container.get().unwrap(),
            container,
            admin,
        }
    }

    async fn number(&mut self, query: &'static str) -> i64 {
        let number = sqlx::query_scalar(query).fetch_one(&mut self.admin);
        number.await.unwrap()
    }

    /// Starts a call, and waits until its commit is under way.
    async fn hold_commit(&mut self) -> tokio::task::JoinHandle<anyhow::Result<()>> {
        self.number("SELECT count(*) FROM pg_advisory_lock(1)")
            .await;
        let clerk = Arc::clone(&self.clerk);
        let call = tokio::spawn(async move { clerk.place(&["a"]).await });

        let waiting = "SELECT count(*) FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event = 'advisory'";
        while self.number(waiting).await == 0 {
            assert!(!call.is_finished());
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
        call
    }
}

const ORDERS: &str = "SELECT count(*) FROM orders";
const RELEASE: &str = "SELECT count(*) FROM pg_advisory_unlock(1)";

#[tokio::test]
#[ignore = "it needs PostgreSQL"]
async fn a_transaction_that_postgres_has_aborted_fails() {
    let url = new_postgres().await;
    let mut office = Office::open(&url, &url).await;

    let error = office.clerk.place(&["a", "a"]).await.unwrap_err();
    assert!(format!("{error:#}").contains("is aborted"), "{error:#}");
    assert_eq!(office.journal.lines(), ["failure", "after"]);
    assert_eq!(office.number(ORDERS).await, 0);

    office.clerk.place(&["a", "b"]).await.unwrap();
    assert_eq!(office.number(ORDERS).await, 2);
}

#[tokio::test]
#[ignore = "it needs PostgreSQL"]
async fn shutdown_waits_for_a_commit_in_postgres_whose_caller_has_left() {
    let url = new_postgres().await;
    let mut office = Office::open(&url, &url).await;
    office.hold_commit().await.abort();

    let (container, journal) = (office.container.clone(), Arc::clone(&office.journal));
    let shutdown = async {
        container.shutdown().await;
        journal.lines()
    };
    let (lines, _) = tokio::join!(shutdown, office.number(RELEASE));
    assert_eq!(lines, ["success", "after"]);
    assert_eq!(office.number(ORDERS).await, 1);
}

#[tokio::test]
#[ignore = "it needs PostgreSQL"]
async fn a_commit_that_postgres_does_not_answer_is_no_failure_to_observers() {
    let url = new_postgres().await;
    let options: sqlx::postgres::PgConnectOptions = url.parse().unwrap();
    let target = format!("{}:{}", options.get_host(), options.get_port());

    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let through = url.replace(&target, &listener.local_addr().unwrap().to_string());
    let cable = tokio::spawn(async move {
        let (mut client, _) = listener.accept().await?;
        let mut server = tokio::net::TcpStream::connect(target).await?;
        tokio::io::copy_bidirectional(&mut client, &mut server).await
    });

    let mut office = Office::open(&url, &through).await;
    let call = office.hold_commit().await;
    cable.abort();

    let error = call.await.unwrap().unwrap_err();
    assert!(error.to_string().contains("not known"), "{error}");
    assert_eq!(office.journal.lines(), ["after"]);
}

#[tokio::test]
#[ignore = "it needs PostgreSQL"]
async fn a_commit_during_which_postgres_ends_the_connection_is_in_doubt() {
    let url = new_postgres().await;
    let mut office = Office::open(&url, &url).await;
    let call = office.hold_commit().await;

    let terminate = "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
        WHERE datname = current_database() AND wait_event = 'advisory'";
    assert_eq!(office.number(terminate).await, 1);

    let error = call.await.unwrap().unwrap_err();
    assert!(error.to_string().contains("not known"), "{error}");
    assert_eq!(office.journal.lines(), ["after"]);
}
