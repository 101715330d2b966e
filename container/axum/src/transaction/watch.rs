//! Notices when SQLite rolls a transaction back by itself, after which each statement would commit.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sqlx::SqliteConnection;

/// Once it is dropped, its hooks do nothing. It ignores the connections of other drivers.
pub(super) struct Watch(Arc<AtomicBool>);

impl Watch {
    /// After a rollback, `connection` refuses to commit anything.
    pub(super) async fn start(connection: &mut (dyn Any + Send)) -> sqlx::Result<Self> {
        let watch = Self(Arc::default());
        let Some(connection) = connection.downcast_mut::<SqliteConnection>() else {
            return Ok(watch);
        };
        let mut handle = connection.lock_handle().await?;

        let flag = Arc::downgrade(&watch.0);
        handle.set_rollback_hook(move || {
            if let Some(flag) = flag.upgrade() {
                flag.store(true, Ordering::Release);
            }
        });
        let flag = Arc::downgrade(&watch.0);
        handle.set_commit_hook(move || flag.upgrade().is_none_or(|it| !it.load(Ordering::Acquire)));
        Ok(watch)
    }

    /// Waits for the statements whose callers have left, and then gives what `check` does.
    pub(super) async fn finish(self, connection: &mut (dyn Any + Send)) -> sqlx::Result<()> {
        if let Some(connection) = connection.downcast_mut::<SqliteConnection>() {
            connection.lock_handle().await?;
        }
        self.check()
    }

    /// Fails if the transaction is gone.
    pub(super) fn check(&self) -> sqlx::Result<()> {
        if self.0.load(Ordering::Acquire) {
            let message = "SQLite has rolled the transaction back, since a statement in it failed";
            return Err(sqlx::Error::InvalidArgument(message.to_owned()));
        }
        Ok(())
    }
}
