//! The transaction manager for sqlx.

use std::ops::{Deref, DerefMut};
use std::panic::Location;
use std::sync::Arc;
use std::{fmt, io};

use cdi::{BoxError, Outcome, async_trait};
use sqlx::error::DatabaseError;
use sqlx::pool::PoolConnection;
#[cfg(feature = "postgres")]
use sqlx::postgres::{PgDatabaseError, PgSeverity};
use sqlx::{Connection as _, Pool};
use tokio::sync::{Mutex, OwnedMappedMutexGuard, OwnedMutexGuard};

use super::manager::{Transaction, TransactionError, TransactionManager};
use super::ongoing::{Ongoing, current};
use super::origin::Origin;
use super::watch::Watch;

/// A sqlx pool that is a [`TransactionManager`]. It needs the `sqlx` feature.
///
/// A call fails with a `sqlx::Error` where its transaction does, so methods may return that type.
/// What is no failure of the database comes as `InvalidArgument`, with the text of the
/// [`TransactionError`]. A commit that got no answer comes as `Io`, around
/// [`TransactionError::InDoubt`].
///
/// ```standalone_crate
/// use cdi::prelude::*;
/// use cdi_axum::transaction::{Database, TransactionManager};
/// use sqlx::{Sqlite, SqlitePool};
///
/// #[produces(scope = Singleton)]
/// async fn database() -> sqlx::Result<Database<Sqlite>> {
///     let pool = SqlitePool::connect("sqlite::memory:").await?;
///     Ok(Database::new(pool).begin_with("BEGIN IMMEDIATE"))
/// }
///
/// #[produces]
/// fn manager(database: Arc<Database<Sqlite>>) -> Arc<dyn TransactionManager> {
///     database
/// }
///
/// # #[tokio::main] async fn main() -> anyhow::Result<()> {
/// let container = Container::builder().boot().await?;
/// let mut connection = container.get::<Database<Sqlite>>()?.connection().await?;
/// sqlx::query("CREATE TABLE notes (text)").execute(&mut *connection).await?;
/// # Ok(()) }
/// ```
pub struct Database<DB: sqlx::Database> {
    pool: Pool<DB>,
    made_at: &'static Location<'static>,
    begin: Option<&'static str>,
    #[cfg(feature = "sqlite")]
    keeps_hooks: bool,
}

impl<DB: sqlx::Database> Database<DB> {
    /// Takes its connections from `pool`.
    ///
    /// A producer without a scope makes one for each injection point, and they share their
    /// transactions; see [`connection`](Self::connection).
    #[track_caller]
    pub fn new(pool: Pool<DB>) -> Self {
        Self {
            pool,
            made_at: Location::caller(),
            begin: None,
            #[cfg(feature = "sqlite")]
            keeps_hooks: false,
        }
    }

    /// Fails where `other` may as well be this database, produced again, as another.
    fn is_same(&self, other: &Self) -> sqlx::Result<bool> {
        // The options of a pool lie in what its clones share. Those of a connection have no `Eq`.
        if std::ptr::eq(self.pool.options(), other.pool.options()) {
            return Ok(true);
        }
        let target = |it: &Self| format!("{:?}", it.pool.connect_options());
        if self.made_at != other.made_at || target(self) != target(other) {
            return Ok(false);
        }

        match Ongoing::current().map(|it| Origin::of::<Self, Pool<DB>>(it.container.wiring())) {
            Some(Origin::OneProducer) => Ok(true),
            Some(Origin::SeveralBeans) => Ok(false),
            Some(Origin::Unknown) | None => Err(sqlx::Error::InvalidArgument(format!(
                "the transaction belongs to another pool with the same options, whose `Database` \
                 was also made at {}; give the producer of the pool a scope, or, if they are \
                 meant to be apart, give each its own call of `Database::new`",
                self.made_at
            ))),
        }
    }

    /// Begins transactions with this statement. On SQLite, `BEGIN IMMEDIATE` makes one that reads
    /// before it writes wait for other writers, where it would fail.
    #[must_use]
    pub fn begin_with(mut self, statement: &'static str) -> Self {
        self.begin = Some(statement);
        self
    }

    /// Leaves the commit and rollback hooks of SQLite's connections to the application.
    ///
    /// By default they notice when SQLite ends a transaction by itself. Without them the connection
    /// is asked each time that it is borrowed, which misses what follows within one borrow.
    #[cfg(feature = "sqlite")]
    #[must_use]
    pub fn keep_hooks(mut self) -> Self {
        self.keeps_hooks = true;
        self
    }

    /// The pool, whose connections are outside any transaction.
    pub fn pool(&self) -> &Pool<DB> {
        &self.pool
    }

    /// The connection of the current transaction, or one of the pool if this database has none.
    ///
    /// A transaction has one connection, so drop this before calling a bean that needs it. That
    /// would wait for as long as the pool's `acquire_timeout`, and then fail.
    ///
    /// The transaction of another pool counts only if that has the same connection options, and one
    /// producer without a scope has opened both. Where the beans do not tell whether two such pools
    /// are meant as one, this fails.
    pub async fn connection(&self) -> sqlx::Result<Connection<DB>> {
        let transaction = match current::<SqlxTransaction<DB>>() {
            Some(own) if own.database.is_same(self)? => own,
            _ => return Ok(Connection(Source::Pool(self.pool.acquire().await?))),
        };

        let open = OwnedMutexGuard::try_map(transaction.lock().await?, Option::as_mut);
        let mut open = open.map_err(|_| ended())?;
        let Open { watch, transaction } = &mut *open;
        watch.check(&mut **transaction).await?;
        Ok(Connection(Source::Transaction {
            open,
            is_checked: true,
        }))
    }
}

#[async_trait]
impl<DB: sqlx::Database> TransactionManager for Database<DB> {
    async fn begin(&self) -> Result<Arc<dyn Transaction>, BoxError> {
        let transaction = match self.begin {
            Some(statement) => self.pool.begin_with(statement).await?,
            None => self.pool.begin().await?,
        };
        #[cfg_attr(not(feature = "sqlite"), expect(unused_mut))]
        let mut open = Open {
            watch: Watch::new(&self.pool),
            transaction,
        };
        #[cfg(feature = "sqlite")]
        if !self.keeps_hooks {
            open.watch.set_hooks(&mut *open.transaction).await?;
        }
        Ok(Arc::new(SqlxTransaction {
            database: self.clone(),
            open: Arc::new(Mutex::new(Some(open))),
        }))
    }

    fn refuse(&self, error: TransactionError) -> Outcome {
        let text = format!("{error:#}");
        let own = match error {
            TransactionError::Begin(cause) | TransactionError::Commit(cause) => {
                cause.downcast().ok().map(|own| *own)
            }
            TransactionError::InDoubt(_) => Some(sqlx::Error::Io(io::Error::other(error))),
            _ => None,
        };
        Outcome::fail(own.unwrap_or(sqlx::Error::InvalidArgument(text)))
    }
}

impl<DB: sqlx::Database> Clone for Database<DB> {
    fn clone(&self) -> Self {
        let pool = self.pool.clone();
        Self { pool, ..*self }
    }
}

impl<DB: sqlx::Database> fmt::Debug for Database<DB> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Database").field(&DB::NAME).finish()
    }
}

struct Open<DB: sqlx::Database> {
    /// First, so that it is dropped before the connection returns to the pool.
    watch: Watch,
    transaction: sqlx::Transaction<'static, DB>,
}

struct SqlxTransaction<DB: sqlx::Database> {
    database: Database<DB>,
    open: Arc<Mutex<Option<Open<DB>>>>,
}

impl<DB: sqlx::Database> SqlxTransaction<DB> {
    async fn lock(&self) -> sqlx::Result<OwnedMutexGuard<Option<Open<DB>>>> {
        let patience = self.database.pool.options().get_acquire_timeout();
        let guard = tokio::time::timeout(patience, Arc::clone(&self.open).lock_owned()).await;
        guard.map_err(|_| sqlx::Error::PoolTimedOut)
    }

    async fn take(&self) -> sqlx::Result<Open<DB>> {
        self.lock().await?.take().ok_or_else(ended)
    }
}

#[async_trait]
impl<DB: sqlx::Database> Transaction for SqlxTransaction<DB> {
    async fn commit(&self) -> Result<(), BoxError> {
        let taken = self.take().await?;
        let mut open = taken.transaction;
        taken.watch.finish(&mut *open).await?;

        // PostgreSQL answers the `COMMIT` of an aborted transaction by rolling back without an
        // error. It refuses any other statement, and a savepoint is one that every driver has.
        if matches!(DB::NAME, "PostgreSQL" | "Any") {
            open.begin().await?.commit().await?;
        }

        match open.commit().await {
            Ok(()) => Ok(()),
            Err(error) if error.as_database_error().is_some_and(is_refusal) => Err(error.into()),
            Err(silence) => Err(TransactionError::InDoubt(silence.into()).into()),
        }
    }

    async fn rollback(&self) -> Result<(), BoxError> {
        let mut open = self.take().await?;
        drop(open.watch.finish(&mut *open.transaction).await);
        Ok(open.transaction.rollback().await?)
    }
}

/// A server that ends the connection may have committed first.
fn is_refusal(error: &(dyn DatabaseError + 'static)) -> bool {
    #[cfg(feature = "postgres")]
    if let Some(error) = error.try_downcast_ref::<PgDatabaseError>()
        && matches!(error.severity(), PgSeverity::Fatal | PgSeverity::Panic)
    {
        return false;
    }

    // The SQLSTATE classes of a lost connection and of a shutdown.
    (error.code()).is_none_or(|code| !code.starts_with("08") && !code.starts_with("57P"))
}

fn ended() -> sqlx::Error {
    sqlx::Error::InvalidArgument("the transaction has ended".to_owned())
}

/// A connection of a [`Database`]. Pass `&mut *connection` to a query, as the example there does.
pub struct Connection<DB: sqlx::Database>(Source<DB>);

enum Source<DB: sqlx::Database> {
    Pool(PoolConnection<DB>),
    Transaction {
        open: OwnedMappedMutexGuard<Option<Open<DB>>, Open<DB>>,
        /// Whether no statement can have run since the transaction was known to be there.
        is_checked: bool,
    },
}

impl<DB: sqlx::Database> Deref for Connection<DB> {
    type Target = DB::Connection;

    fn deref(&self) -> &DB::Connection {
        match &self.0 {
            Source::Pool(connection) => connection,
            Source::Transaction { open, .. } => &open.transaction,
        }
    }
}

impl<DB: sqlx::Database> DerefMut for Connection<DB> {
    fn deref_mut(&mut self) -> &mut DB::Connection {
        match &mut self.0 {
            Source::Pool(connection) => connection,
            Source::Transaction { open, is_checked } => {
                let Open { watch, transaction } = &mut **open;
                if !std::mem::take(is_checked) {
                    watch.interpose(&mut **transaction);
                }
                transaction
            }
        }
    }
}

impl<DB: sqlx::Database> fmt::Debug for Connection<DB> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection").finish_non_exhaustive()
    }
}
