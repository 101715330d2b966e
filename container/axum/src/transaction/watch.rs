//! Notices when SQLite rolls a transaction back by itself, after which each statement would commit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sqlx::{ConnectOptions, Connection, Database, Pool};

pub(super) struct Watch {
    means: Means,
    /// Once this is dropped, the hooks do nothing.
    is_lost: Arc<AtomicBool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Means {
    Needless,
    /// They see each statement, but only a `SqliteConnection` offers them.
    #[cfg(feature = "sqlite")]
    Hooks,
    /// A question to the connection, each time that it is used.
    Probes,
}

impl Watch {
    /// One that leaves the hooks of the connection alone.
    pub(super) fn new<DB: Database>(pool: &Pool<DB>) -> Self {
        let is_sqlite = match DB::NAME {
            "Any" => pool.connect_options().to_url_lossy().scheme() == "sqlite",
            name => name == "SQLite",
        };
        Self {
            means: if is_sqlite {
                Means::Probes
            } else {
                Means::Needless
            },
            is_lost: Arc::default(),
        }
    }

    /// After a rollback, `connection` refuses to commit anything.
    #[cfg(feature = "sqlite")]
    pub(super) async fn set_hooks(
        &mut self,
        connection: &mut (dyn std::any::Any + Send),
    ) -> sqlx::Result<()> {
        let Some(connection) = connection.downcast_mut::<sqlx::SqliteConnection>() else {
            return Ok(());
        };
        let mut handle = connection.lock_handle().await?;

        let flag = Arc::downgrade(&self.is_lost);
        handle.set_rollback_hook(move || {
            if let Some(flag) = flag.upgrade() {
                flag.store(true, Ordering::Release);
            }
        });
        let flag = Arc::downgrade(&self.is_lost);
        handle.set_commit_hook(move || flag.upgrade().is_none_or(|it| !it.load(Ordering::Acquire)));

        self.means = Means::Hooks;
        Ok(())
    }

    /// If the transaction is gone, it begins another for what is written next, never to commit.
    async fn probe(&self, connection: &mut impl Connection) -> sqlx::Result<()> {
        // That is a savepoint, or else a transaction of its own.
        connection.begin().await?.commit().await?;

        if !connection.is_in_transaction() {
            self.is_lost.store(true, Ordering::Release);
            std::mem::forget(connection.begin().await?);
        }
        Ok(())
    }

    /// Comes between two statements, where nothing can be awaited. SQLite answers from a thread of
    /// its own.
    pub(super) fn interpose(&self, connection: &mut impl Connection) {
        if self.means == Means::Probes && pollster::block_on(self.probe(connection)).is_err() {
            self.is_lost.store(true, Ordering::Release);
        }
    }

    /// Fails if the transaction is gone.
    pub(super) async fn check(&self, connection: &mut impl Connection) -> sqlx::Result<()> {
        if self.means == Means::Probes {
            self.probe(connection).await?;
        }
        if self.is_lost.load(Ordering::Acquire) {
            let message = "SQLite has rolled the transaction back, since a statement in it failed";
            return Err(sqlx::Error::InvalidArgument(message.to_owned()));
        }
        Ok(())
    }

    /// Like [`Self::check`], after the statements whose callers have left.
    pub(super) async fn finish(self, connection: &mut impl Connection) -> sqlx::Result<()> {
        if self.means != Means::Needless {
            connection.ping().await?;
        }
        self.check(connection).await
    }
}
