//! Transactions on a SQLite file.

use std::time::Duration;

use cdi::prelude::*;
use cdi_axum::transaction::{Database, NewTransaction, TransactionManager, Transactional};
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{Sqlite, SqlitePool};
use tempfile::TempDir;

use crate::completion::{Changed, builder};
use crate::support::{Gate, Journal};

const SCHEMA: &str = "CREATE TABLE notes (
    text TEXT PRIMARY KEY,
    parent TEXT REFERENCES notes DEFERRABLE INITIALLY DEFERRED
)";

cdi::supplied!(SqlitePool);

/// It has no scope, so each bean and the manager get one of their own.
#[produces]
fn database(pool: SqlitePool) -> Database<Sqlite> {
    Database::new(pool)
}

#[produces]
fn manager(database: Arc<Database<Sqlite>>) -> Arc<dyn TransactionManager> {
    database
}

#[derive(Clone, Copy, PartialEq)]
enum Then {
    Succeed,
    Fail,
    Panic,
    Hang,
    BreakConstraint,
    GetVetoed,
    AskTwice,
    IgnoreRollback,
}

struct Written(Then);

#[observes]
fn in_progress(_: &Written, journal: Arc<Journal>) {
    journal.note("in progress");
}

#[observes(during = BeforeCompletion)]
fn before(written: &Written, journal: Arc<Journal>) -> anyhow::Result<()> {
    journal.note("before");
    anyhow::ensure!(written.0 != Then::GetVetoed, "vetoed");
    Ok(())
}

#[interface]
trait Notes {
    async fn write(&self, text: &str, then: Then) -> sqlx::Result<()>;
    async fn write_apart(&self, text: &str, then: Then) -> sqlx::Result<()>;
}

#[bean(scope = ApplicationScoped, bindings(Transactional))]
struct Notebook {
    #[inject]
    database: Database<Sqlite>,
    #[inject]
    written: Event<Written>,
    #[inject]
    changed: Event<Changed>,
    #[inject]
    gate: Arc<Gate>,
}

#[bean]
impl Notes for Notebook {
    async fn write(&self, text: &str, then: Then) -> sqlx::Result<()> {
        let mut connection = self.database.connection().await?;
        let insert = sqlx::query("INSERT INTO notes VALUES (?, ?)").bind(text);
        let insert = insert.bind((then == Then::BreakConstraint).then_some("nothing"));
        insert.execute(&mut *connection).await?;
        self.written.fire(Written(then)).unwrap();
        self.changed.fire(Changed).unwrap();

        match then {
            Then::Fail => return Err(sqlx::Error::RowNotFound),
            Then::Panic => panic!("this method is meant to panic"),
            Then::Hang => self.gate.pass().await,
            Then::AskTwice => _ = self.database.connection().await?,
            Then::IgnoreRollback => {
                for statement in [
                    "INSERT OR ROLLBACK INTO notes SELECT * FROM notes",
                    "INSERT INTO notes VALUES ('later', NULL)",
                ] {
                    let result = sqlx::query(statement).execute(&mut *connection).await;
                    assert!(result.is_err(), "{statement}");
                }
                drop(connection);
                assert!(self.database.connection().await.is_err());
            }
            Then::Succeed | Then::BreakConstraint | Then::GetVetoed => {}
        }
        Ok(())
    }

    #[bindings(NewTransaction)]
    async fn write_apart(&self, text: &str, then: Then) -> sqlx::Result<()> {
        self.write(text, then).await
    }
}

#[interface]
trait Command<R> {
    async fn run(&self, then: Then) -> R;
}

#[bean]
impl Command<sqlx::Result<()>> for Notebook {
    async fn run(&self, then: Then) -> sqlx::Result<()> {
        self.write("a", then).await
    }
}

#[interface]
trait Query {
    type Answer;
    type Error;
    async fn ask(&self, then: Then) -> Self::Answer;
    async fn tell(&self, then: Then) -> Result<(), Self::Error>;
}

#[bean]
impl Query for Notebook {
    type Answer = anyhow::Result<()>;
    type Error = anyhow::Error;

    async fn ask(&self, then: Then) -> anyhow::Result<()> {
        Ok(self.write("a", then).await?)
    }

    async fn tell(&self, then: Then) -> anyhow::Result<()> {
        self.ask(then).await
    }
}

#[interface]
trait Copier {
    async fn copy_to(&self, other: &Database<Sqlite>) -> sqlx::Result<()>;
}

#[bean]
impl Copier for Notebook {
    async fn copy_to(&self, other: &Database<Sqlite>) -> sqlx::Result<()> {
        let insert = sqlx::query("INSERT INTO notes VALUES ('copy', NULL)");
        insert.execute(&mut *other.connection().await?).await?;
        Ok(())
    }
}

#[interface]
trait Editor {
    /// Makes an inner call, ignores how that went, and then writes a note of its own.
    async fn edit(&self, is_apart: bool, inner: Then, outer: Then) -> anyhow::Result<()>;
}

#[bean(bindings(Transactional))]
struct Desk {
    #[inject]
    notes: Arc<dyn Notes>,
}

#[bean]
impl Editor for Desk {
    async fn edit(&self, is_apart: bool, inner: Then, outer: Then) -> anyhow::Result<()> {
        if is_apart {
            _ = self.notes.write_apart("inner", inner).await;
        } else {
            _ = self.notes.write("inner", inner).await;
        }
        Ok(self.notes.write("outer", outer).await?)
    }
}

struct Office {
    notes: Arc<dyn Notes>,
    editor: Arc<dyn Editor>,
    journal: Arc<Journal>,
    database: Database<Sqlite>,
    container: Container,
    _folder: TempDir,
}

impl Office {
    async fn open() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = SqliteConnectOptions::new().filename(folder.path().join("notes.db"));
        let pool = SqlitePoolOptions::new().acquire_timeout(Duration::from_secs(5));
        let pool = pool
            .connect_with(file.create_if_missing(true))
            .await
            .unwrap();
        sqlx::query(SCHEMA).execute(&pool).await.unwrap();

        let database = Database::new(pool.clone());
        let container = builder(module_path!()).supply(pool);
        let container = container.boot().await.unwrap();
        assert!(container.wiring().warnings().is_empty());
        Self {
            notes: container.get().unwrap(),
            editor: container.get().unwrap(),
            journal: container.get().unwrap(),
            database,
            container,
            _folder: folder,
        }
    }

    async fn committed(&self) -> Vec<String> {
        let mut connection = self.database.connection().await.unwrap();
        let texts = sqlx::query_scalar("SELECT text FROM notes ORDER BY text");
        texts.fetch_all(&mut *connection).await.unwrap()
    }

    /// Also that the lock on the file is gone.
    async fn assert_rolled_back(&self, phases: &[&str]) {
        self.journal.wait_for("after", 1).await;
        assert_eq!(self.journal.lines(), phases);

        self.notes.write("next", Then::Succeed).await.unwrap();
        assert_eq!(self.committed().await, ["next"]);
    }
}

#[tokio::test]
async fn ok_commits() {
    let office = Office::open().await;
    office.notes.write("a", Then::Succeed).await.unwrap();

    assert_eq!(office.committed().await, ["a"]);
    assert_eq!(
        office.journal.lines(),
        ["in progress", "before", "success", "after"]
    );
}

#[tokio::test]
async fn err_rolls_back() {
    let office = Office::open().await;
    let error = office.notes.write("a", Then::Fail).await.unwrap_err();

    assert!(matches!(error, sqlx::Error::RowNotFound));
    (office.assert_rolled_back(&["in progress", "failure", "after"])).await;
}

#[tokio::test]
async fn err_behind_a_type_parameter_rolls_back() {
    let office = Office::open().await;
    let command = office.container.get::<dyn Command<sqlx::Result<()>>>();

    assert!(command.unwrap().run(Then::Fail).await.is_err());
    (office.assert_rolled_back(&["in progress", "failure", "after"])).await;
}

#[tokio::test]
async fn a_failed_commit_behind_a_type_parameter_is_the_callers_error() {
    type Asking = dyn Query<Answer = anyhow::Result<()>, Error = anyhow::Error>;

    let office = Office::open().await;
    let command = office.container.get::<dyn Command<sqlx::Result<()>>>();
    let query = office.container.get::<Asking>().unwrap();

    let then = Then::BreakConstraint;
    for error in [
        command.unwrap().run(then).await.unwrap_err().into(),
        query.ask(then).await.unwrap_err(),
        query.tell(then).await.unwrap_err(),
    ] {
        assert!(format!("{error:#}").contains("FOREIGN KEY"), "{error:#}");
    }
    assert!(office.committed().await.is_empty());
}

#[tokio::test]
async fn shutdown_waits_until_the_observers_of_a_transaction_know() {
    let office = Office::open().await;
    let notes = Arc::clone(&office.notes);
    tokio::spawn(async move { notes.write("a", Then::Hang).await });
    office.journal.wait_for("waiting", 1).await;

    office.container.get::<Gate>().unwrap().open();
    office.container.shutdown().await;
    assert_eq!(office.journal.count("success"), 1);
}

#[tokio::test]
async fn a_panic_rolls_back() {
    let office = Office::open().await;
    let notes = Arc::clone(&office.notes);
    let task = tokio::spawn(async move { notes.write("a", Then::Panic).await });

    assert!(task.await.unwrap_err().is_panic());
    (office.assert_rolled_back(&["in progress", "failure", "after"])).await;
}

#[tokio::test]
async fn cancellation_rolls_back() {
    let office = Office::open().await;
    let notes = Arc::clone(&office.notes);
    let task = tokio::spawn(async move { notes.write("a", Then::Hang).await });

    office.journal.wait_for("waiting", 1).await;
    assert!(office.committed().await.is_empty());
    task.abort();
    (office.assert_rolled_back(&["in progress", "waiting", "failure", "after"])).await;
}

#[tokio::test]
async fn a_failed_commit_is_the_callers_error() {
    let office = Office::open().await;
    let error = office
        .notes
        .write("a", Then::BreakConstraint)
        .await
        .unwrap_err();

    assert!(
        error
            .as_database_error()
            .unwrap()
            .is_foreign_key_violation()
    );
    (office.assert_rolled_back(&["in progress", "before", "failure", "after"])).await;
}

#[tokio::test]
async fn an_observer_can_veto_before_completion() {
    let office = Office::open().await;
    let error = office.notes.write("a", Then::GetVetoed).await.unwrap_err();

    assert!(error.to_string().ends_with("vetoed"), "{error}");
    (office.assert_rolled_back(&["in progress", "before", "failure", "after"])).await;
}

#[tokio::test]
async fn asking_for_the_connection_while_holding_it_fails_rather_than_hangs() {
    let office = Office::open().await;
    let error = office.notes.write("a", Then::AskTwice).await.unwrap_err();
    assert!(matches!(error, sqlx::Error::PoolTimedOut));
}

#[tokio::test]
async fn joined_calls_stand_or_fall_together() {
    let office = Office::open().await;
    let edit = |inner, outer| office.editor.edit(false, inner, outer);
    assert!(edit(Then::Succeed, Then::Fail).await.is_err());

    let error = edit(Then::Fail, Then::Succeed).await.unwrap_err();
    assert!(error.to_string().contains("a call in it failed"), "{error}");
    assert!(office.committed().await.is_empty());
    assert_eq!(office.journal.count("failure"), 4);

    edit(Then::Succeed, Then::Succeed).await.unwrap();
    assert_eq!(office.committed().await, ["inner", "outer"]);
}

#[tokio::test]
async fn a_new_transaction_ends_by_itself() {
    let office = Office::open().await;
    let edit = |inner, outer| office.editor.edit(true, inner, outer);

    edit(Then::Fail, Then::Succeed).await.unwrap();
    assert_eq!(office.committed().await, ["outer"]);

    // The outer call now fails, on the note that it wrote before.
    assert!(edit(Then::Succeed, Then::Succeed).await.is_err());
    assert_eq!(office.committed().await, ["inner", "outer"]);
}

#[tokio::test]
async fn another_pool_never_joins_the_transaction() {
    let open = async || {
        let pool = SqlitePoolOptions::new().max_connections(1);
        let pool = pool
            .connect_with(SqliteConnectOptions::new())
            .await
            .unwrap();
        sqlx::query(SCHEMA).execute(&pool).await.unwrap();
        pool
    };
    let count = async |pool: &SqlitePool| -> i64 {
        let count = sqlx::query_scalar("SELECT count(*) FROM notes");
        count.fetch_one(pool).await.unwrap()
    };
    let (first, second) = (open().await, open().await);
    let container = builder(module_path!()).supply(first.clone());
    let container = container.boot().await.unwrap();
    let copier = container.get::<dyn Copier>().unwrap();

    let error = copier.copy_to(&database(second.clone())).await.unwrap_err();
    assert!(error.to_string().contains("another pool"), "{error}");
    assert_eq!((count(&first).await, count(&second).await), (0, 0));

    let apart = Database::new(second.clone());
    copier.copy_to(&apart).await.unwrap();
    assert_eq!((count(&first).await, count(&second).await), (0, 1));
}

#[tokio::test]
async fn nothing_commits_once_sqlite_has_rolled_back() {
    let office = Office::open().await;
    let error = office
        .notes
        .write("a", Then::IgnoreRollback)
        .await
        .unwrap_err();
    assert!(error.to_string().contains("SQLite has rolled"), "{error}");

    // Each connection of the pool commits again outside a transaction.
    let pool = office.database.pool();
    let mut connections = Vec::new();
    for _ in 0..pool.size() {
        connections.push(pool.acquire().await.unwrap());
    }
    for mut connection in connections {
        let write = sqlx::query("PRAGMA user_version = 1");
        write.execute(&mut *connection).await.unwrap();
    }
    (office.assert_rolled_back(&["in progress", "before", "failure", "after"])).await;
}
