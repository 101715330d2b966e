//! Records in PostgreSQL or SQLite. Each change is one statement that compares a version, so no
//! connection or lock is held while a request runs.

use std::sync::Arc;

use cdi::async_trait;
use sqlx::AssertSqlSafe;
use tower_sessions::session::{Id, Record as Entry};

use super::tower::{RECORD, tombstone_of};
use super::{Due, Kind, POSTPONEMENT, Records, Version, failed};
use crate::error::Error;
use crate::session::clock::Moment;
use crate::session::record::{Record, unreadable};

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS cdi_sessions (
        id TEXT PRIMARY KEY,
        version BIGINT NOT NULL,
        due BIGINT NOT NULL,
        expires BIGINT NOT NULL,
        record TEXT NOT NULL
    );
    CREATE INDEX IF NOT EXISTS cdi_sessions_due ON cdi_sessions (due);";

const INSERT: &str = "
    INSERT INTO cdi_sessions (id, version, due, expires, record) VALUES ($1, 0, $2, $3, $4)";

const REPLACE: &str = "
    UPDATE cdi_sessions SET version = version + 1, due = $2, expires = $3, record = $4
    WHERE id = $1 AND version = $5";

const POSTPONE: &str = "
    UPDATE cdi_sessions SET due = $2
    WHERE due <= $1 AND id IN (SELECT id FROM cdi_sessions WHERE due <= $1 ORDER BY due LIMIT 1000)
    RETURNING id, expires";

/// Sessions in PostgreSQL or SQLite, which any number of processes share without losing a write.
/// It needs the feature `postgres` or `sqlite`.
///
/// They are in the table `cdi_sessions`, which is created if need be. Those that a store of
/// `tower-sessions-sqlx-store` has in its default table are [taken over](Self::take_over).
///
/// ```
/// # #[cfg(feature = "sqlite")]
/// # #[tokio::main] async fn main() -> anyhow::Result<()> {
/// use cdi_axum::{CdiLayer, SessionDatabase};
///
/// # let container = cdi::Container::builder().boot().await?;
/// let pool = sqlx::SqlitePool::connect("sqlite::memory:").await?;
/// let sessions = SessionDatabase::sqlite(pool).await?;
/// let layer = CdiLayer::builder(&container).session_database(sessions).build();
/// # Ok(()) }
/// # #[cfg(not(feature = "sqlite"))] fn main() {}
/// ```
#[derive(Clone, Debug)]
pub struct SessionDatabase(Pool);

#[derive(Clone, Debug)]
enum Pool {
    #[cfg(feature = "postgres")]
    Postgres(sqlx::PgPool),
    #[cfg(feature = "sqlite")]
    Sqlite(sqlx::SqlitePool),
}

/// The statements are the same for both, but sqlx's types are not.
macro_rules! on {
    ($database:expr, |$pool:ident| $body:expr) => {
        match &$database.0 {
            #[cfg(feature = "postgres")]
            Pool::Postgres($pool) => $body,
            #[cfg(feature = "sqlite")]
            Pool::Sqlite($pool) => $body,
        }
    };
}

/// A statement whose first four parameters are a row.
macro_rules! with_row {
    ($statement:expr, $id:expr, $record:expr) => {
        sqlx::query($statement)
            .bind($id.to_string())
            .bind(column($record.next_expiry()))
            .bind(column($record.expires))
            .bind($record.write().to_string())
    };
}

impl SessionDatabase {
    /// Keeps sessions in the first schema of the pool's `search_path`.
    #[cfg(feature = "postgres")]
    pub async fn postgres(pool: sqlx::PgPool) -> sqlx::Result<Self> {
        let exists = |table: &'static str| {
            let query = sqlx::query_scalar::<_, bool>("SELECT to_regclass($1) IS NOT NULL");
            query.bind(table).fetch_one(&pool)
        };

        // A role that uses the table need not be allowed to create it. Without the lock, two
        // processes that start together collide.
        if !exists("cdi_sessions").await? {
            let lock = "SELECT pg_advisory_xact_lock(hashtext('cdi_sessions'));";
            let statements = AssertSqlSafe([lock, SCHEMA].concat());
            sqlx::raw_sql(statements).execute(&pool).await?;
        }

        let (database, former) = (Self(Pool::Postgres(pool.clone())), "tower_sessions.session");
        if exists(former).await? {
            database.take_over(former).await?;
        }
        Ok(database)
    }

    /// Keeps sessions in the pool's file. Processes that share it should use the journal mode WAL.
    #[cfg(feature = "sqlite")]
    pub async fn sqlite(pool: sqlx::SqlitePool) -> sqlx::Result<Self> {
        sqlx::raw_sql(SCHEMA).execute(&pool).await?;

        let (database, former) = (Self(Pool::Sqlite(pool.clone())), "tower_sessions");
        let table = sqlx::query("SELECT 1 FROM sqlite_master WHERE name = $1").bind(former);
        if table.fetch_optional(&pool).await?.is_some() {
            database.take_over(former).await?;
        }
        Ok(database)
    }

    /// Moves the sessions that a store of `tower-sessions-sqlx-store` has in `table`, and gives
    /// their number. The name goes into the SQL as it is. Stop the processes that use that store
    /// first.
    ///
    /// A row that has no session of this crate, or one that cannot be read, stays where it is.
    pub async fn take_over(&self, table: &'static str) -> sqlx::Result<u64> {
        let page = format!("SELECT id, data FROM {table} WHERE id > $1 ORDER BY id LIMIT 500");
        let (mut last, mut moved) = (String::new(), 0);

        loop {
            let rows: Vec<(String, Vec<u8>)> = on!(self, |pool| {
                let query = sqlx::query_as(AssertSqlSafe(&*page)).bind(&last);
                query.fetch_all(pool).await?
            });
            let Some((id, _)) = rows.last() else {
                return Ok(moved);
            };
            last.clone_from(id);

            let sessions = rows.iter().filter_map(|(_, data)| decode(table, data));
            moved += self.move_from(table, sessions.collect()).await?;
        }
    }

    /// Only the process that deletes a row inserts it, so no session comes back after a logout.
    async fn move_from(&self, table: &str, sessions: Vec<(Id, Record)>) -> sqlx::Result<u64> {
        let delete = format!(
            "DELETE FROM {table} WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM {table} WHERE id = $2)"
        );
        let insert = format!("{INSERT} ON CONFLICT (id) DO NOTHING");
        let mut moved = 0;

        on!(self, |pool| {
            let mut transaction = pool.begin().await?;
            for (id, record) in sessions {
                let delete = sqlx::query(AssertSqlSafe(&*delete)).bind(id.to_string());
                let delete = delete.bind(tombstone_of(id).to_string());
                if delete.execute(&mut *transaction).await?.rows_affected() == 1 {
                    let insert = with_row!(AssertSqlSafe(&*insert), id, record);
                    moved += insert.execute(&mut *transaction).await?.rows_affected();
                }
            }
            transaction.commit().await?;
        });
        Ok(moved)
    }
}

/// The session in a row of `tower-sessions-sqlx-store`.
fn decode(table: &str, data: &[u8]) -> Option<(Id, Record)> {
    let entry = rmp_serde::from_slice::<Entry>(data).map_err(unreadable);
    let session = entry.and_then(|mut entry| {
        let record = entry.data.remove(RECORD).map(Record::read).transpose()?;
        Ok(record.map(|it| (entry.id, it)))
    });

    let report = |error: &Error| tracing::warn!("a row stays in `{table}`: {error:#}");
    session.inspect_err(report).ok()?
}

fn column(moment: Moment) -> i64 {
    let milliseconds = moment.since_epoch().as_millis();
    milliseconds.try_into().unwrap_or(i64::MAX)
}

#[async_trait]
impl Records for SessionDatabase {
    fn kind(&self) -> Kind {
        Kind::Database
    }

    async fn load(&self, id: Id) -> Result<Option<(Arc<Record>, Version)>, Error> {
        let row: sqlx::Result<Option<(String, i64)>> = on!(self, |pool| {
            let query = sqlx::query_as("SELECT record, version FROM cdi_sessions WHERE id = $1");
            query.bind(id.to_string()).fetch_optional(pool).await
        });
        let Some((text, version)) = row.map_err(|it| failed("load a session", it))? else {
            return Ok(None);
        };

        let record = Record::read(serde_json::from_str(&text).map_err(unreadable)?)?;
        Ok(Some((Arc::new(record), Version(version))))
    }

    async fn create(&self, record: Arc<Record>) -> Result<Id, Error> {
        let id = Id::default();
        let done = on!(self, |pool| {
            with_row!(INSERT, id, record).execute(pool).await.map(drop)
        });
        (done.map(|()| id)).map_err(|it| failed("create a session", it))
    }

    async fn replace(&self, id: Id, version: Version, record: Arc<Record>) -> Result<bool, Error> {
        let done = on!(self, |pool| {
            let query = with_row!(REPLACE, id, record).bind(version.0);
            query.execute(pool).await.map(|it| it.rows_affected() == 1)
        });
        done.map_err(|it| failed("save a session", it))
    }

    async fn remove(&self, id: Id, version: Option<Version>) -> Result<bool, Error> {
        let delete = "DELETE FROM cdi_sessions WHERE id = $1 AND version = coalesce($2, version)";
        let done = on!(self, |pool| {
            let query = sqlx::query(delete).bind(id.to_string());
            let query = query.bind(version.map(|it| it.0));
            query.execute(pool).await.map(|it| it.rows_affected() == 1)
        });
        done.map_err(|it| failed("end a session", it))
    }

    async fn due(&self) -> Result<Vec<Due>, Error> {
        let (now, later) = (column(Moment::now()), column(Moment::after(POSTPONEMENT)));
        let failed = |error| failed("list what has expired", error);

        // A look first, since on SQLite any update takes the lock of the file.
        let rows: Vec<(String, i64)> = on!(self, |pool| {
            let any = sqlx::query("SELECT 1 FROM cdi_sessions WHERE due <= $1 LIMIT 1").bind(now);
            if any.fetch_optional(pool).await.map_err(failed)?.is_none() {
                return Ok(Vec::new());
            }
            let postpone = sqlx::query_as(POSTPONE).bind(now).bind(later);
            postpone.fetch_all(pool).await.map_err(failed)?
        });

        let due = |(id, expires): (String, i64)| {
            let (id, has_expired) = (id.parse().ok()?, expires <= now);
            Some(Due { id, has_expired })
        };
        Ok(rows.into_iter().filter_map(due).collect())
    }
}
