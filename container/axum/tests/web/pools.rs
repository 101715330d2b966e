//! Pools with equal options, of which one line of code has made databases.

use std::path::PathBuf;

use cdi::prelude::*;
use cdi_axum::transaction::{Database, TransactionManager, Transactional};
use sqlx::{Executor, Sqlite};

use crate::support::{builder, open_sqlite};

async fn open(file: &std::path::Path) -> Database<Sqlite> {
    Database::new(open_sqlite(file).await)
}

mod desk {
    use super::*;

    cdi::supplied!(PathBuf);

    #[qualifier]
    pub(super) struct Audit;

    #[produces]
    fn manager(database: Arc<Database<Sqlite>>) -> Arc<dyn TransactionManager> {
        database
    }

    #[interface]
    pub(super) trait Clerk {
        async fn write_and_fail(&self) -> sqlx::Result<()>;
    }

    #[bean(bindings(Transactional))]
    struct Desk(#[inject(Audit)] Database<Sqlite>);

    #[bean]
    impl Clerk for Desk {
        async fn write_and_fail(&self) -> sqlx::Result<()> {
            let mut connection = self.0.connection().await?;
            connection.execute("INSERT INTO notes VALUES (1)").await?;
            Err(sqlx::Error::RowNotFound)
        }
    }
}

/// The error of a call that writes and then fails, and how many rows it leaves.
async fn write_and_fail(module: &str) -> (sqlx::Error, usize) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("notes.db");
    let pool = open_sqlite(&file).await;
    pool.execute("CREATE TABLE notes (text)").await.unwrap();

    let container = builder(module)
        .scan(concat!(module_path!(), "::desk"))
        .supply(file);
    let container = container.boot().await.unwrap();
    let clerk = container.get_async::<dyn desk::Clerk>().await.unwrap();
    let error = clerk.write_and_fail().await.unwrap_err();
    (
        error,
        pool.fetch_all("SELECT * FROM notes").await.unwrap().len(),
    )
}

mod one_producer_without_a_scope {
    use super::*;

    #[produces(qualifiers(default, desk::Audit))]
    async fn database(file: PathBuf) -> Database<Sqlite> {
        open(&file).await
    }

    #[tokio::test]
    async fn has_one_transaction() {
        let outcome = write_and_fail(module_path!()).await;
        assert!(
            matches!(outcome, (sqlx::Error::RowNotFound, 0)),
            "{outcome:?}"
        );
    }
}

mod two_beans_with_scopes {
    use super::*;

    #[produces(scope = Singleton)]
    async fn main(file: PathBuf) -> Database<Sqlite> {
        open(&file).await
    }

    #[produces(scope = Singleton, qualifiers(desk::Audit))]
    async fn audit(file: PathBuf) -> Database<Sqlite> {
        open(&file).await
    }

    #[tokio::test]
    async fn stay_apart() {
        let outcome = write_and_fail(module_path!()).await;
        assert!(
            matches!(outcome, (sqlx::Error::RowNotFound, 1)),
            "{outcome:?}"
        );
    }
}

mod a_producer_that_may_tell_its_pools_apart {
    use super::*;

    #[produces(qualifiers(default, desk::Audit))]
    async fn database(file: PathBuf, _point: InjectionPoint) -> Database<Sqlite> {
        open(&file).await
    }

    #[tokio::test]
    async fn is_refused() {
        let (error, rows) = write_and_fail(module_path!()).await;
        assert!(error.to_string().contains("another pool"), "{error}");
        assert_eq!(rows, 0);
    }
}
